//! A figure as a PNG or SVG file.
//!
//! An SVG holds each panel as an embedded PNG: one rectangle a cell would run to megabytes.

use std::fmt::{Display, Write};

use plotters::prelude::*;

use super::draw::{Colour, FONT, Figure};
use super::error::MapError;

const FONT_FILE: &[u8] = include_bytes!("../../../assets/DejaVuSans-subset.ttf");

/// The drawing library puts glyphs on whole pixels, so a PNG is drawn this much larger and averaged.
const OVERSAMPLING: usize = 3;

fn failed(error: impl Display) -> MapError {
    MapError::Drawing(error.to_string())
}

fn load_font() -> Result<(), MapError> {
    plotters::style::register_font(FONT, FontStyle::Normal, FONT_FILE)
        .map_err(|_| failed("the embedded font is damaged"))
}

pub(super) fn png(figure: &Figure) -> Result<Vec<u8>, MapError> {
    load_font()?;
    let (width, height) = figure.size();
    let (side, stride) = (figure.side() as usize, width as usize * OVERSAMPLING);
    let mut large = vec![[255; 3]; stride * height as usize * OVERSAMPLING];
    for (index, panel) in figure.panels.iter().enumerate() {
        let (left, top) = figure.origin(index);
        for y in 0..side * OVERSAMPLING {
            let row = &mut large
                [(top as usize * OVERSAMPLING + y) * stride + left as usize * OVERSAMPLING..];
            for (x, pixel) in row[..side * OVERSAMPLING].iter_mut().enumerate() {
                *pixel = panel.pixels[y / OVERSAMPLING * side + x / OVERSAMPLING];
            }
        }
    }
    let size = (stride as u32, height * OVERSAMPLING as u32);
    let area = BitMapBackend::with_buffer(large.as_flattened_mut(), size).into_drawing_area();
    figure.annotate(&area, OVERSAMPLING as i32).and_then(|()| area.present()).map_err(failed)?;
    drop(area);

    let average = |index: usize| {
        let corner = (index / width as usize * stride + index % width as usize) * OVERSAMPLING;
        let block =
            || (0..OVERSAMPLING).flat_map(|y| &large[corner + y * stride..][..OVERSAMPLING]);
        std::array::from_fn(|channel| {
            (block().map(|pixel| usize::from(pixel[channel])).sum::<usize>() / OVERSAMPLING.pow(2))
                as u8
        })
    };
    compress(&(0..(width * height) as usize).map(average).collect::<Vec<_>>(), width)
}

pub(super) fn svg(figure: &Figure) -> Result<String, MapError> {
    load_font()?;
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, figure.size()).into_drawing_area();
    figure.annotate(&area, 1).and_then(|()| area.present()).map_err(failed)?;
    drop(area);

    let side = figure.side();
    let mut beneath = "\n<rect width=\"100%\" height=\"100%\" fill=\"#FFFFFF\"/>".to_owned();
    for (index, panel) in figure.panels.iter().enumerate() {
        let ((x, y), image) =
            (figure.origin(index), base64(&compress(&panel.pixels, side as u32)?));
        let place = format!("x=\"{x}\" y=\"{y}\" width=\"{side}\" height=\"{side}\"");
        write!(beneath, "\n<image {place} href=\"data:image/png;base64,{image}\"/>")
            .map_err(failed)?;
    }
    let opening_tag = text.find('>').ok_or_else(|| failed("the SVG has no opening tag"))?;
    text.insert_str(opening_tag + 1, &beneath);
    Ok(text)
}

fn compress(pixels: &[Colour], width: u32) -> Result<Vec<u8>, MapError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, pixels.len() as u32 / width);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    // Flat bands of colour compress best as they are.
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header().map_err(failed)?;
    writer
        .write_image_data(pixels.as_flattened())
        .and_then(|()| writer.finish())
        .map_err(failed)?;
    Ok(file)
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut text = String::new();
    for chunk in bytes.chunks(3) {
        let group =
            (0..3).fold(0, |group, n| group << 8 | usize::from(*chunk.get(n).unwrap_or(&0)));
        text.extend((0..4).map(|n| {
            if n <= chunk.len() { char::from(DIGITS[group >> (18 - 6 * n) & 63]) } else { '=' }
        }));
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn base64_gives_the_vectors_of_rfc_4648() {
        for (plain, encoded) in [("", ""), ("f", "Zg=="), ("fo", "Zm8="), ("foobar", "Zm9vYmFy")] {
            assert_eq!(super::base64(plain.as_bytes()), encoded);
        }
    }
}

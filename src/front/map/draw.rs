//! Lays out a figure, and draws everything but the panels' pixels: title, axes, marks and key.

use std::fmt::Display;

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::plane::{Axis, DEFAULT_SAMPLES, Grid};
use crate::Equation;
use crate::base::suggest::printable;
use crate::equation::Preset;
use crate::number::{Libm, Shortest};

pub(super) type Colour = [u8; 3];

pub(super) const GREY: Colour = [190, 190, 190];

/// The side in pixels of a panel that stands alone, and of one among several.
pub(super) const LARGE_PANEL: u32 = DEFAULT_SAMPLES;
const SMALL_PANEL: u32 = 300;

/// The embedded font's name. In SVG it is a list, so that a viewer without the font has another.
pub(super) const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

const TITLE_HEIGHT: i32 = 36;
const CAPTION_HEIGHT: i32 = 26;
const LEFT_MARGIN: i32 = 76;
const BOTTOM_MARGIN: i32 = 48;
const KEY_WIDTH: i32 = 190;
const KEY_ROW: i32 = 23;

#[derive(Clone, Debug)]
pub(super) struct Panel {
    pub caption: String,
    /// A square, in rows from the top.
    pub pixels: Vec<Colour>,
}

#[derive(Clone, Debug)]
pub(super) struct Figure {
    pub title: String,
    pub panels: Vec<Panel>,
    /// How many panels stand abreast.
    pub columns: usize,
    pub grid: Grid,
    pub key_title: String,
    /// From the top down.
    pub key: Vec<(Colour, String)>,
    /// A labelled dotted line at this value of the parameter.
    pub guide: Option<(f64, &'static str)>,
    /// A point to mark.
    pub center: Option<(f64, f64)>,
}

pub(super) fn panel_side(panels: usize) -> u32 {
    if panels == 1 { LARGE_PANEL } else { SMALL_PANEL }
}

/// A title that names the equation.
pub(super) fn heading(equation: &Equation, subject: impl Display) -> String {
    let name = match equation.preset() {
        Some(Preset::Kepler) => "Kepler's equation".to_owned(),
        Some(Preset::Gke) => "GKE".to_owned(),
        Some(Preset::Hyperbolic) => "Hyperbolic equation".to_owned(),
        _ => shorten(&equation.to_string(), 32),
    };
    format!("{name}: {subject}")
}

/// The colour at `fraction` of the way along the viridis scale, which reads in grey and to the
/// colour-blind.
pub(super) fn ramp(fraction: f64) -> Colour {
    const STOPS: [Colour; 9] = [
        [68, 1, 84],
        [71, 45, 123],
        [59, 82, 139],
        [44, 114, 142],
        [33, 145, 140],
        [40, 174, 128],
        [94, 201, 98],
        [173, 220, 48],
        [253, 231, 37],
    ];
    let position = fraction * (STOPS.len() - 1) as f64;
    let stop = (position as usize).min(STOPS.len() - 2);
    std::array::from_fn(|channel| {
        let (from, to) = (f64::from(STOPS[stop][channel]), f64::from(STOPS[stop + 1][channel]));
        (from + (to - from) * (position - stop as f64)).round() as u8
    })
}

/// Text cut to `most` characters, without those that XML forbids.
fn shorten(text: &str, most: usize) -> String {
    let kept = if text.chars().count() > most { most - 1 } else { most };
    text.chars().take(kept).map(printable).chain((kept < most).then_some('…')).collect()
}

/// A drawing area whose every length is multiplied by `scale`.
struct Pen<'a, B: DrawingBackend> {
    area: &'a DrawingArea<B, Shift>,
    scale: i32,
}

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

impl<B: DrawingBackend> Pen<'_, B> {
    fn at(&self, (x, y): (i32, i32)) -> (i32, i32) {
        (x * self.scale, y * self.scale)
    }

    fn text(&self, text: &str, at: (i32, i32), size: i32, align: HPos) -> Drawn<B> {
        let style =
            (FONT, size * self.scale).into_font().color(&BLACK).pos(Pos::new(align, VPos::Center));
        self.area.draw_text(text, &style, self.at(at))
    }

    fn block(&self, (x, y): (i32, i32), (width, height): (i32, i32), colour: RGBColor) -> Drawn<B> {
        self.area.draw(&Rectangle::new(
            [self.at((x, y)), self.at((x + width, y + height))],
            colour.filled(),
        ))
    }
}

impl Figure {
    pub fn side(&self) -> i32 {
        panel_side(self.panels.len()) as i32
    }

    /// The top left corner of a panel's pixels.
    pub fn origin(&self, panel: usize) -> (i32, i32) {
        let (column, row) = ((panel % self.columns) as i32, (panel / self.columns) as i32);
        let y =
            TITLE_HEIGHT + CAPTION_HEIGHT + row * (CAPTION_HEIGHT + self.side() + BOTTOM_MARGIN);
        (LEFT_MARGIN + column * (LEFT_MARGIN + self.side()), y)
    }

    pub fn size(&self) -> (u32, u32) {
        let right = self.origin(self.columns - 1).0 + self.side() + KEY_WIDTH;
        let bottom = self.origin(self.panels.len() - 1).1 + self.side() + BOTTOM_MARGIN + 4;
        (right as u32, bottom as u32)
    }

    /// Draws over the panels' pixels, at `scale` times the figure's size.
    pub fn annotate<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: i32,
    ) -> Drawn<B> {
        let (pen, width) = (Pen { area, scale }, self.size().0 as i32);
        pen.text(
            &shorten(&self.title, width as usize / 9),
            (width / 2, TITLE_HEIGHT / 2 + 2),
            19,
            HPos::Center,
        )?;
        for (index, panel) in self.panels.iter().enumerate() {
            let (x, y) = self.origin(index);
            let caption = shorten(&panel.caption, self.side() as usize / 7);
            pen.text(&caption, (x + self.side() / 2, y - CAPTION_HEIGHT / 2), 16, HPos::Center)?;
            self.draw_axes(&pen, (x, y))?;
            self.draw_marks(&pen, (x, y))?;
        }
        let (x, top) = (width - KEY_WIDTH + 24, self.origin(0).1);
        pen.text(&self.key_title, (x, top - CAPTION_HEIGHT / 2), 16, HPos::Left)?;
        for (row, &([red, green, blue], ref label)) in (0..).zip(&self.key) {
            let y = top + row * KEY_ROW;
            pen.block((x, y), (22, KEY_ROW - 1), RGBColor(red, green, blue))?;
            pen.text(label, (x + 29, y + KEY_ROW / 2), 15, HPos::Left)?;
        }
        Ok(())
    }

    /// The pixels from the lower end of `axis` to `value`, if that is on it.
    fn offset(&self, axis: &Axis, value: f64) -> Option<i32> {
        axis.fraction(value).map(|fraction| (fraction * f64::from(self.side() - 1)).round() as i32)
    }

    fn draw_axes<B: DrawingBackend>(&self, pen: &Pen<B>, (x, y): (i32, i32)) -> Drawn<B> {
        let (side, Grid { across, up, .. }) = (self.side(), &self.grid);
        for edge in [-1, side] {
            pen.block((x - 1, y + edge), (side + 2, 1), BLACK)?;
            pen.block((x + edge, y), (1, side), BLACK)?;
        }
        let placed = |axis| {
            ticks(axis)
                .into_iter()
                .filter_map(move |tick| Some((self.offset(axis, tick)?, label(tick))))
        };
        for (offset, label) in placed(across) {
            pen.block((x + offset, y + side), (1, 6), BLACK)?;
            pen.text(&label, (x + offset, y + side + 16), 14, HPos::Center)?;
        }
        for (offset, label) in placed(up) {
            pen.block((x - 6, y + side - 1 - offset), (6, 1), BLACK)?;
            pen.text(&label, (x - 9, y + side - 1 - offset), 14, HPos::Right)?;
        }
        pen.text(&shorten(&across.name, 30), (x + side / 2, y + side + 35), 17, HPos::Center)?;
        pen.text(&shorten(&up.name, 7), (x - 9, y - CAPTION_HEIGHT / 2 - 6), 17, HPos::Right)
    }

    fn draw_marks<B: DrawingBackend>(&self, pen: &Pen<B>, (x, y): (i32, i32)) -> Drawn<B> {
        let (side, Grid { across, up, .. }) = (self.side(), &self.grid);
        if let Some((offset, label)) =
            self.guide.and_then(|(value, label)| Some((self.offset(across, value)?, label)))
        {
            for (dash, colour) in (0..side - 4).step_by(5).zip([BLACK, WHITE].into_iter().cycle()) {
                pen.block((x + offset, y + dash), (1, 5), colour)?;
            }
            let left = x + if offset > 100 { offset - 96 } else { offset + 5 };
            pen.block((left, y + 5), (92, 18), WHITE)?;
            pen.text(label, (left + 46, y + 14), 14, HPos::Center)?;
        }
        let place = |(parameter, given)| {
            Some((x + self.offset(across, parameter)?, y + side - 1 - self.offset(up, given)?))
        };
        if let Some(place) = self.center.and_then(place) {
            for (radius, colour) in [(5, BLACK), (3, WHITE)] {
                pen.area.draw(&Circle::new(pen.at(place), radius * pen.scale, colour.filled()))?;
            }
        }
        Ok(())
    }
}

/// Round values along an axis: whole decades where a logarithmic one has some, else steps of 1, 2 or 5.
fn ticks(axis: &Axis) -> Vec<f64> {
    let decimal =
        |digits: f64, exponent: f64| format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
    let (first, last) =
        ((axis.low.libm_log10() - 1e-3).ceil(), (axis.high.libm_log10() + 1e-3).floor());
    if axis.logarithmic && last > first {
        let stride = ((last - first) / 6.0).ceil() as usize;
        return (first as i32..=last as i32)
            .step_by(stride)
            .map(|decade| decimal(1.0, decade.into()))
            .collect();
    }
    let span = axis.high - axis.low;
    // Long labels need more room.
    let most = if span < 1e-3 * axis.high.abs().max(1.0) { 3.0 } else { 7.0 };
    let exponent = (span / most).libm_log10().floor();
    let digit = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|&digit| decimal(digit, exponent) * most >= span)
        .unwrap_or(10.0);
    let first = (axis.low / decimal(digit, exponent) - 0.01).ceil();
    (0..=8).map(|n| decimal((first + f64::from(n)) * digit, exponent) + 0.0).dedup().collect()
}

fn label(tick: f64) -> String {
    let (plain, scientific) = (Shortest(tick).to_string(), format!("{tick:e}"));
    if plain.len() > 5 && scientific.len() < plain.len() { scientific } else { plain }
}

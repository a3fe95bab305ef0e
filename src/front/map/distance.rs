//! A propagator's distance from a numerical integration, against time.

use itertools::Itertools;

use super::draw::{Figure, LARGE_PANEL, Panel, ramp};
use super::picture::Map;
use super::plane::{Axis, Grid};
use crate::number::Libm;
use crate::satellite::Comparison;

/// The units of time, each with its seconds, from the largest.
const UNITS: [(&str, f64); 3] = [("days", 86_400.0), ("hours", 3600.0), ("s", 1.0)];

/// Plots the distance between the positions. Where many times share a column of pixels, it shows
/// their whole range.
pub fn distance(comparison: &Comparison) -> Map {
    let (side, [first, last], colour) = (LARGE_PANEL as usize, comparison.ends, ramp(0.25));
    let (unit, seconds) =
        UNITS.into_iter().find_or_last(|unit| last - first > 3.0 * unit.1).expect("a unit");
    let axis = |name: &str, low, high| Axis {
        name: name.to_owned(),
        low,
        high,
        logarithmic: false,
        count: side,
    };
    let end = if last > first { last } else { first + first.abs().max(1.0) };
    let across = axis(&format!("t in {unit}"), first / seconds, end / seconds);
    let top = 1.05 * comparison.position().max(1e-12);

    let mut pixels = vec![[255; 3]; side * side];
    let mut stroke = |from: (f64, f64), to: (f64, f64)| {
        let place = |(share, distance): (f64, f64)| {
            [share, 1.0 - distance / top].map(|x| x * (side - 2) as f64)
        };
        let (from, to) = (place(from), place(to));
        let steps = (to[0] - from[0]).libm_hypot(to[1] - from[1]).ceil().max(1.0);
        for step in 0..=steps as usize {
            let [x, y] = [0, 1]
                .map(|i| (from[i] + (to[i] - from[i]) * step as f64 / steps).round() as usize);
            [0, 1, side, side + 1]
                .into_iter()
                .for_each(|offset| pixels[y * side + x + offset] = colour);
        }
    };
    let mut previous = None;
    for (index, bin) in comparison.bins.iter().enumerate() {
        let Some([least, most]) = *bin else { continue };
        let share = index as f64 / (comparison.bins.len() - 1) as f64;
        stroke((share, least), (share, most));
        stroke(previous.unwrap_or((share, most)), (share, most));
        previous = Some((share, most));
    }
    let figure = Figure {
        title: "Distance from a numerical integration".to_owned(),
        panels: vec![Panel { caption: comparison.model.clone(), pixels }],
        columns: 1,
        grid: Grid { across, up: axis("metres", 0.0, top * 1e3), parameter: 0 },
        key_title: String::new(),
        key: vec![(colour, "position".to_owned())],
        guide: None,
        center: None,
    };
    Map { figure, summary: comparison.to_string() }
}

//! The region that is mapped, its grid, and sampling that grid on every core.
//!
//! A parameter runs across and the given angle runs up. Work is shared out by columns, so what
//! depends on the parameters alone is done once for each.

use std::f64::consts::PI;
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::thread;

use super::error::MapError;
use crate::base::suggest::excerpt;
use crate::equation::{Assignments, Preset};
use crate::limits::LimitError;
use crate::number::{Libm, Shortest};
use crate::solve::SolveError;
use crate::{Context, Equation, UnknownName};

/// The most points in one panel: five times López's grid.
const MAX_POINTS: u64 = 16_000_000;
/// Points along each axis unless the caller says otherwise.
pub(super) const DEFAULT_SAMPLES: u32 = 500;

/// The region to map and how finely. By default it suits the equation.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Plane {
    domain: Assignments<RangeInclusive<f64>>,
    logarithmic: bool,
    spacing: Option<Spacing>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Spacing {
    Step(f64),
    Samples(u32),
}

impl Plane {
    /// Sets the range of the given angle, or of the one parameter that runs across.
    pub fn range(mut self, name: &str, range: RangeInclusive<f64>) -> Self {
        self.domain.set(name, range);
        self
    }

    /// Makes both axes logarithmic.
    pub fn logarithmic(self, logarithmic: bool) -> Self {
        Self { logarithmic, ..self }
    }

    /// Spaces the points by `step` along both axes, from the lower ends.
    pub fn step(self, step: f64) -> Self {
        Self { spacing: Some(Spacing::Step(step)), ..self }
    }

    /// Puts this many points along each axis, both ends included.
    pub fn samples(self, samples: u32) -> Self {
        Self { spacing: Some(Spacing::Samples(samples)), ..self }
    }

    /// This plane with `step` as its spacing, if nothing about it has been chosen.
    pub(super) fn or_step(&self, step: f64) -> Self {
        if *self == Self::default() { Self::default().step(step) } else { self.clone() }
    }

    /// Lays out the grid. A default range that would miss `center` (the parameters, then the given
    /// angle) moves to it.
    pub(super) fn grid(
        &self,
        equation: &Equation,
        center: Option<&[f64]>,
    ) -> Result<Grid, MapError> {
        let (given, parameters) = (equation.given(), equation.parameters());
        let mut varied = self.domain.iter().map(|(name, _)| name).filter(|&name| name != given);
        let parameter = match (varied.next(), varied.next()) {
            _ if parameters.is_empty() => {
                return Err(MapError::Plane(
                    "a map needs a parameter to vary; write one, such as e, in place of a number"
                        .to_owned(),
                ));
            }
            (None, _) => equation.preset_place(0),
            (Some(name), None) => {
                parameters.iter().position(|own| own == name).ok_or_else(|| {
                    let known = parameters.iter().map(String::as_str).chain([given]);
                    SolveError::from(UnknownName::new("symbol", name, known))
                })?
            }
            _ => {
                return Err(MapError::Plane(format!(
                    "a map varies {given} and one parameter; fix the others with --at"
                )));
            }
        };
        let hyperbolic = equation.preset() == Some(Preset::Hyperbolic);
        let least = if self.logarithmic { 1e-4 } else { 0.0 };
        let (across, up) =
            if hyperbolic { (1.001..=4.0, least..=2.0) } else { (least..=0.999, least..=PI) };
        let axis = |name: &str, usual: RangeInclusive<f64>, index: usize| {
            let missed = center.map(|center| center[index]).filter(|x| {
                !self.logarithmic && !(usual.start() - 0.01..=usual.end() + 0.01).contains(x)
            });
            let usual = missed.map_or(usual, |x| x - 1.0..=x + 1.0);
            self.axis(name, self.domain.get(name).cloned().unwrap_or(usual))
        };
        let (across, up) =
            (axis(&parameters[parameter], across, parameter)?, axis(given, up, parameters.len())?);
        let points = (across.count as u64).saturating_mul(up.count as u64);
        LimitError::check(
            "the number of grid points",
            points,
            MAX_POINTS,
            "use a longer --step or fewer --samples",
        )?;
        Ok(Grid { across, up, parameter })
    }

    fn axis(&self, name: &str, range: RangeInclusive<f64>) -> Result<Axis, MapError> {
        let (low, high) = range.into_inner();
        let refuse = |reason: &str| {
            Err(MapError::Plane(format!(
                "the range {}={}..{} {reason}",
                excerpt(name),
                Shortest(low),
                Shortest(high)
            )))
        };
        if !(low < high && (high - low).is_normal()) {
            return refuse("is empty, reversed or too wide; write LOW..HIGH with LOW below HIGH");
        } else if self.logarithmic && low <= 0.0 {
            return refuse("cannot be logarithmic; begin it above zero");
        }
        let (count, high) = match self.spacing.unwrap_or(Spacing::Samples(DEFAULT_SAMPLES)) {
            Spacing::Samples(0 | 1) => return refuse("needs two --samples or more"),
            Spacing::Samples(samples) => (samples as usize, high),
            Spacing::Step(_) if self.logarithmic => {
                return refuse("is logarithmic, so it has no even --step; use --samples");
            }
            Spacing::Step(step) if step > 0.0 && step <= high - low => {
                // The margin keeps an end that is a whole number of steps away, but for rounding.
                let steps = ((high - low) / step + 1e-9).floor();
                ((steps + 1.0) as usize, high.min(low + steps * step))
            }
            Spacing::Step(_) => {
                return refuse("needs a --step that is positive and no longer than it");
            }
        };
        Ok(Axis { name: name.to_owned(), low, high, logarithmic: self.logarithmic, count })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub name: String,
    pub low: f64,
    pub high: f64,
    pub logarithmic: bool,
    pub count: usize,
}

impl Axis {
    pub fn point(&self, index: usize) -> f64 {
        let fraction = index as f64 / (self.count - 1) as f64;
        let point = if self.logarithmic {
            (self.low.libm_ln() * (1.0 - fraction) + self.high.libm_ln() * fraction).libm_exp()
        } else {
            self.low * (1.0 - fraction) + self.high * fraction
        };
        point.clamp(self.low, self.high)
    }

    /// How far along the axis `value` lies, from 0 to 1; `None` if it is outside.
    pub fn fraction(&self, value: f64) -> Option<f64> {
        let scale = |x: f64| if self.logarithmic { x.libm_ln() } else { x };
        let fraction = (scale(value) - scale(self.low)) / (scale(self.high) - scale(self.low));
        (-0.002..=1.002).contains(&fraction).then(|| fraction.clamp(0.0, 1.0))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub across: Axis,
    pub up: Axis,
    /// The index of the parameter that runs across.
    pub parameter: usize,
}

impl Grid {
    pub fn points(&self) -> u64 {
        (self.across.count * self.up.count) as u64
    }

    /// Refuses a map whose points cost `work` each, in about nanoseconds, if that is too much in all.
    pub fn afford(&self, work: u64, context: &Context) -> Result<(), LimitError> {
        let remedy = "use fewer --samples, or raise --max-work";
        LimitError::check(
            "the estimated work",
            self.points().saturating_mul(work),
            context.limits().work,
            remedy,
        )
    }

    /// The values of the two axes at the cell with this index.
    pub fn place(&self, index: usize) -> (f64, f64) {
        (self.across.point(index / self.up.count), self.up.point(index % self.up.count))
    }

    /// The cells, column after column. `fill` gets all the parameters of a column, and its cells
    /// with their given angles; `report` gets the number of columns done.
    pub fn sample<T: Clone + Default + Send>(
        &self,
        parameters: &[f64],
        fill: impl Fn(&[f64], &mut dyn Iterator<Item = (f64, &mut T)>) + Sync,
        report: impl Fn(u64) + Sync,
    ) -> Vec<T> {
        let mut cells = vec![T::default(); self.points() as usize];
        let angles: Vec<_> = (0..self.up.count).map(|row| self.up.point(row)).collect();
        let columns = Mutex::new(cells.chunks_mut(self.up.count).enumerate());
        let take = || columns.lock().ok()?.next().inspect(|&(index, _)| report(index as u64));
        let work = || {
            let mut parameters = parameters.to_vec();
            while let Some((index, column)) = take() {
                parameters[self.parameter] = self.across.point(index);
                fill(&parameters, &mut angles.iter().copied().zip(column));
            }
        };
        thread::scope(|scope| {
            for _ in 1..thread::available_parallelism().map_or(1, usize::from) {
                // If a thread cannot start, the others do its share.
                drop(thread::Builder::new().spawn_scoped(scope, work));
            }
            work();
        });
        report(self.across.count as u64);
        cells
    }

    /// The nearest cell for each pixel of a square, in rows from the top.
    pub fn pixels<'a, T>(&self, cells: &'a [T], side: u32) -> impl Iterator<Item = &'a T> {
        let nearest = move |pixel: u32, count: usize| {
            (f64::from(pixel) / f64::from(side - 1) * (count - 1) as f64).round() as usize
        };
        let (columns, rows) = (self.across.count, self.up.count);
        (0..side).rev().flat_map(move |y| {
            (0..side).map(move |x| &cells[nearest(x, columns) * rows + nearest(y, rows)])
        })
    }
}

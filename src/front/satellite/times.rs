//! The times of an ephemeris: a list, or a range that is never held in memory.

use super::error::SatelliteError;
use crate::equation::Assigned;

/// The most times in a range.
const MOST: f64 = 1e12;

#[derive(Clone, Debug, PartialEq)]
enum Form {
    List(Vec<f64>),
    /// (`start` + n·`step`)/`scale`. The scale makes short decimals whole, so that none drifts.
    Range {
        start: f64,
        step: f64,
        scale: f64,
        count: u64,
    },
}

/// One time or more, in seconds from the given state.
#[derive(Clone, Debug, PartialEq)]
pub struct Times(Form);

fn refuse<T>(reason: impl ToString) -> Result<T, SatelliteError> {
    Err(SatelliteError::Times(reason.to_string()))
}

impl Times {
    /// These times, in this order.
    ///
    /// # Errors
    /// If there is none, or one is not finite.
    pub fn list(times: impl Into<Vec<f64>>) -> Result<Self, SatelliteError> {
        let times = times.into();
        if times.is_empty() || times.iter().any(|time| !time.is_finite()) {
            return refuse("give finite numbers of seconds, as in --times 60,3600");
        }
        Ok(Self(Form::List(times)))
    }

    /// From `start` toward `end`, which may be earlier. `end` is included if a step falls on it.
    ///
    /// # Errors
    /// If a number is not finite, the step is zero or leads away, or there are over 10¹² times.
    pub fn range(start: f64, end: f64, step: f64) -> Result<Self, SatelliteError> {
        if !(end - start).is_finite() {
            return refuse("a range has finite ends, as in --times 0..86400");
        } else if !step.is_normal() || (step < 0.0 && end > start) {
            return refuse("the step must be a number of seconds above 0, as in --step 60");
        }
        let step = step.copysign(end - start);
        let is_whole =
            |scale: &f64| [start, step].iter().all(|x| (x * scale).round() / scale == *x);
        let scaled = [1.0, 1e3, 1e6, 1e9].into_iter().find(is_whole);
        // A step that falls on the end but for rounding counts.
        let slack = 4.0 * f64::EPSILON * start.abs().max(end.abs());
        let steps = (((end - start).abs() + slack.min(step.abs() / 2.0)) / step.abs()).floor();
        if steps >= MOST {
            return refuse(format!(
                "there are {steps:.1e} of them, past the limit of {MOST:e}; use a larger --step"
            ));
        }
        let [start, step] = [start, step].map(|x| scaled.map_or(x, |scale| (x * scale).round()));
        Ok(Self(Form::Range { start, step, scale: scaled.unwrap_or(1.0), count: steps as u64 + 1 }))
    }

    /// As the command line has them: `0..86400` with a step, or `60,3600` without.
    ///
    /// # Errors
    /// If the text is neither, or as [`Self::list`] and [`Self::range`].
    pub fn read(text: &str, step: Option<f64>) -> Result<Self, SatelliteError> {
        let number = |text: &str| {
            f64::read(text.trim()).or_else(|reason| {
                refuse(format!(
                    "{reason}; write seconds, as in --times 0..86400 or --times 60,3600"
                ))
            })
        };
        match (text.split_once(".."), step) {
            (Some((_, end)), _) if end.starts_with('.') => {
                refuse("a range has two dots, as in --times 0..86400")
            }
            (Some((start, end)), Some(step)) => {
                Self::range(number(start)?, number(end.trim_start_matches('='))?, step)
            }
            (Some(_), None) => refuse("a range needs a step; add --step 60"),
            (None, Some(_)) => {
                refuse("a step goes with a range; leave out --step, or write --times 0..86400")
            }
            (None, None) => Self::list(text.split(',').map(number).collect::<Result<Vec<_>, _>>()?),
        }
    }

    pub(super) fn count(&self) -> u64 {
        match &self.0 {
            Form::List(times) => times.len() as u64,
            Form::Range { count, .. } => *count,
        }
    }

    fn get(&self, index: u64) -> f64 {
        match self.0 {
            Form::List(ref times) => times[index as usize],
            Form::Range { start, step, scale, .. } => (start + index as f64 * step) / scale,
        }
    }

    /// Each time in turn.
    pub fn iter(&self) -> impl Iterator<Item = f64> {
        (0..self.count()).map(|index| self.get(index))
    }

    /// The earliest and the latest.
    pub(super) fn ends(&self) -> [f64; 2] {
        let outer = [self.get(0), self.get(self.count() - 1)];
        let all = if let Form::List(times) = &self.0 { &times[..] } else { &outer };
        [f64::min, f64::max].map(|choose| all.iter().copied().fold(outer[0], choose))
    }

    /// The same times, with a list in the order that takes an integration the shortest way.
    pub(super) fn in_order(&self) -> Self {
        let mut times = self.clone();
        if let Form::List(list) = &mut times.0 {
            list.sort_by(f64::total_cmp);
        }
        times
    }
}

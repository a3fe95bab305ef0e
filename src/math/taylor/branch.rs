//! Which root is meant, where an equation has several.
//!
//! It is the one in the range that was given for the unknown. With no range, a root on this side of
//! the equation's poles and jumps comes before those beyond them, and a distant rival gives way only
//! to a root nearer to 0, so the choice does not depend on where a search begins. This only chooses
//! a root: that a polynomial stays with it is proven.

use itertools::Itertools;

use crate::Equation;
use crate::math::calculus::model::PRECISION;
use crate::number::image::{Image, Regularity};
use crate::number::{Ball, Interval, Real};
use crate::solve::{Reference, Roots, Solution, SolveError, Solver};

/// No pole is sought beyond this value of the unknown, or with more than this many steps.
const SEARCH: (f64, usize) = (1e6, 300);
/// A step this small a part of its start has met a pole.
const SMALLEST_STEP: f64 = 1e-13;
/// Roots whose sizes differ by no more than this part are equally near to 0.
const TIE: f64 = 1e-9;

pub(crate) struct Chooser<'a> {
    equation: &'a Equation,
    /// The range that was given.
    range: Option<Interval>,
    /// What lies between the nearest poles, if there are any and no range was given.
    stretch: Option<Interval>,
}

/// A root in hardware arithmetic.
pub(crate) struct Choice {
    pub root: f64,
    /// Whether other roots were passed over with no range to say so.
    pub has_rivals: bool,
}

impl<'a> Chooser<'a> {
    /// The nearest poles are those on either side of `home`, at these `parameters`.
    pub fn new(
        equation: &'a Equation,
        range: Option<Interval>,
        parameters: &[f64],
        home: f64,
    ) -> Self {
        let is_open = range.is_none() && equation.preset().is_none();
        let stretch = is_open.then(|| continuous_stretch(equation, parameters, home)).flatten();
        Self { equation, range, stretch }
    }

    /// What `find` gives for the range that holds the root that is meant.
    fn choose<T>(
        &self,
        find: impl Fn(Option<Interval>) -> Result<T, SolveError>,
    ) -> Result<T, SolveError> {
        match self.stretch.map(|stretch| find(Some(stretch))) {
            None | Some(Err(SolveError::NoRootWithin { .. })) => find(self.range),
            Some(found) => found,
        }
    }

    /// What `find` gives with a reference that keeps to the root that is meant.
    pub fn precisely(
        &self,
        find: impl Fn(Reference) -> Result<Real, SolveError>,
    ) -> Result<Real, SolveError> {
        self.choose(|range| {
            let whole = Reference::new(self.equation);
            find(
                range
                    .into_iter()
                    .try_fold(whole, |all, range| all.within(range.low..=range.high))?,
            )
        })
    }

    /// `None` for a preset, all of whose roots the reference knows.
    pub fn roughly(&self, given: f64, parameters: &[f64]) -> Result<Option<Choice>, SolveError> {
        if self.equation.preset().is_some() {
            return Ok(None);
        }
        let solve = |range: Option<Interval>| {
            let whole = Solver::new(self.equation);
            let solver =
                range.into_iter().try_fold(whole, |all, range| all.within(range.low..=range.high));
            solver?.solve(given, parameters)
        };
        let Solution { root, other_root, .. } = self.choose(solve)?;
        if let Some(other) = other_root.filter(|other| other.abs() < (1.0 - TIE) * root.abs()) {
            let listed = vec![root.min(other), root.max(other)];
            return Err(SolveError::NotUnique(Roots { listed, count: None, limit: None }));
        }
        let is_alone = || solve(None).is_ok_and(|solution| solution.other_root.is_none());
        let has_rivals = other_root.is_some() || (self.stretch.is_some() && !is_alone());
        Ok(Some(Choice { root, has_rivals }))
    }
}

/// The interval about `home` on which the equation is continuous, if one is found that has an end.
fn continuous_stretch(equation: &Equation, parameters: &[f64], home: f64) -> Option<Interval> {
    let everywhere = Image::of(Interval::within(SEARCH.0) + home);
    let plain = parameters.iter().copied().map(Image::of).collect_vec();
    let image = equation.evaluate(equation.right_side(), &everywhere, &plain);
    if image.regularity == Regularity::Continuous {
        return None;
    }
    let parameters = parameters.iter().map(|&p| Ball::from_f64(p, PRECISION)).collect_vec();
    let values = |middle: f64, radius: f64| {
        let unknown = Ball::from_f64(middle, PRECISION).widened(radius);
        equation.evaluate(equation.right_side(), &unknown, &parameters)
    };
    let end = |direction: f64| {
        let (mut reached, mut step) = (home, direction);
        for _ in 0..SEARCH.1 {
            if step.abs() < SMALLEST_STEP * reached.abs() {
                return reached;
            }
            let values = values(reached + 0.5 * step, 0.5 * step.abs());
            if !values.is_defined() {
                step /= 4.0;
            } else if (reached - home).abs() > SEARCH.0
                || values.largest().abs() > f64::MAX_EXP.into()
            {
                // An overflow or an underflow farther on would pass for a pole.
                break;
            } else {
                (reached, step) = (reached + step, 1.5 * step);
            }
        }
        direction * f64::INFINITY
    };
    let stretch = values(home, 0.0).is_defined().then(|| Interval::new(end(-1.0), end(1.0)));
    stretch.filter(|&stretch| stretch != Interval::WHOLE)
}

//! The terms that were chosen for an evaluator, and what they leave out.

use itertools::{Itertools, chain};

use super::phase::Waves;
use super::terms::{Basis, Shape, Terms, total_size};
use crate::compiler::ir::Module;
use crate::compiler::plan::Plan;
use crate::limits::LimitError;
use crate::methods::design::check_operations;
use crate::number::{Float, Interval};
use crate::series::Trig;
use crate::verify::Allowance;

/// Past this harmonic, a polynomial in the cosine cancels too badly to be worth trying.
pub(super) const MOST_POWERS: u32 = 24;
/// Sums of products with more terms than this are cut into passes.
pub(super) const LONG_SUM: usize = 400;
/// Up to this many terms, the reduction of the angle is a good part of the work.
const SHORT_SUM: usize = 200;

/// What a program is to sum. All have the same frequencies.
#[derive(Clone)]
pub(super) struct Sums {
    pub results: Vec<Terms>,
    /// An equation's root, if the results are series in that and not in the given angle.
    pub root: Option<Terms>,
}

impl Sums {
    pub fn of(results: Vec<Terms>) -> Self {
        Self { results, root: None }
    }

    pub fn all(&self) -> impl Iterator<Item = &Terms> {
        chain(&self.results, &self.root)
    }

    /// The same sums in variables near to 1, if one may overflow or underflow as it is.
    pub fn scaled(&self, float: Float) -> Option<Self> {
        let scaled = self.all().map(|terms| terms.scaled(float)).collect_vec();
        scaled.iter().any(Option::is_some).then(|| {
            let all = scaled.into_iter().zip(self.all());
            let mut results =
                all.map(|(new, old)| new.unwrap_or_else(|| old.clone())).collect_vec();
            Self { root: results.pop_if(|_| self.root.is_some()), results }
        })
    }

    pub fn frequency(&self, angle: usize) -> u32 {
        self.results[0].frequencies[angle]
    }

    pub fn is_long(&self) -> bool {
        let products = self.all().filter(|terms| terms.basis == Basis::Products);
        products.map(|terms| terms.items.len()).sum::<usize>() > LONG_SUM
    }

    /// Refuses, before they are lowered, sums that are sure to take too many operations.
    pub fn check_length(&self) -> Result<(), LimitError> {
        let steps = |terms: &Terms| match terms.basis {
            Basis::Products => terms.items.len(),
            _ => terms.items.len().max(terms.highest_index() as usize),
        };
        check_operations(self.all().map(steps).sum(), self.is_long())
    }

    /// Whether the reduction of the one angle should have a pass to itself. In one loop with the
    /// sum, the chain of dependent operations is too long for a processor to overlap enough of them.
    pub fn is_short(&self) -> bool {
        let terms: usize = self.all().map(|terms| terms.items.len()).sum();
        self.results[0].frequencies.len() == 1 && terms <= SHORT_SUM
    }

    /// Bounds how much more than the root a result changes, if the root does.
    pub fn gain(result: &Terms) -> f64 {
        let lead = f64::from(u8::from(result.has_lead));
        (Interval::from(result.steepness(0)) * f64::from(result.frequencies[0]) + lead).high
    }

    pub fn waves(&self, result: &Terms, angle: usize) -> Waves {
        let (mut steepness, mut size) = (result.steepness(angle), total_size(&result.items));
        if let Some(root) = &self.root {
            steepness = (Interval::from(root.steepness(0)) * Self::gain(result) + steepness).high;
            size = (Interval::from(total_size(&root.items)) + size).high;
        }
        Waves { steepness, size, frequency: self.frequency(angle), has_lead: result.has_lead }
    }

    /// About how much the results change with an angle's sine, and with its cosine. This only sizes
    /// their polynomials; the bound does not rest on it.
    pub fn sensitivities(&self, angle: usize) -> [f64; 2] {
        let of = |terms: &Terms| {
            if terms.basis == Basis::Products || self.root.is_some() {
                return [self.waves(terms, angle).steepness * 1.5; 2];
            }
            let index = |shape: &Shape| f64::from(shape.index());
            let growth =
                |shape: &Shape| if terms.basis == Basis::Powers { 1.0 } else { index(shape) };
            let sines = |shape: &Shape| f64::from(u8::from(shape.trig == Trig::Sin));
            [
                terms.weighted_size(|shape| growth(shape) * sines(shape)),
                terms.weighted_size(|shape| growth(shape) * (index(shape) - sines(shape))),
            ]
        };
        let all = self.results.iter().map(of).collect_vec();
        [0, 1].map(|part| all.iter().map(|pair| pair[part]).fold(0.0, f64::max))
    }
}

pub(super) struct Summed {
    /// One routine, as yet without documentation or labels.
    pub module: Module,
    pub operations: usize,
    /// Each input's range: the declared one, or as much as can be reduced accurately enough.
    pub domain: Vec<Interval>,
    /// For each result, all that execution adds to the truncation error.
    pub rounding: Vec<Allowance>,
}

impl Summed {
    /// The largest of the results' errors that do not grow with the angle.
    pub fn worst_rounding(&self) -> f64 {
        self.rounding.iter().map(|rounding| rounding.absolute).fold(0.0, f64::max)
    }

    pub fn check_length(&self) -> Result<(), LimitError> {
        check_operations(self.operations, Plan::is_long(&self.module))
    }

    pub fn drifts(&self) -> bool {
        self.rounding.iter().any(|rounding| rounding.per_radian > 0.0)
    }
}

/// The terms of a whole series that an evaluator leaves out.
#[derive(Clone, Copy, Default)]
pub(super) struct Omitted {
    /// Bounds those that were derived.
    pub listed: f64,
    /// Bounds all the others; infinite if the series is not shown to converge.
    pub tail: f64,
}

impl Omitted {
    pub fn total(self) -> f64 {
        (Interval::from(self.listed) + self.tail).high
    }
}

/// A lowered series, and what it leaves out.
pub(super) struct Choice {
    pub lowered: Summed,
    /// One for each result.
    pub omitted: Vec<Omitted>,
    /// A sentence on its orders.
    pub description: String,
}

impl Choice {
    /// The bound of each result, but for what grows with the angle.
    pub fn bounds(&self) -> impl Iterator<Item = f64> {
        let parts = self.omitted.iter().zip(&self.lowered.rounding);
        parts.map(|(omitted, rounding)| (Interval::from(omitted.total()) + rounding.absolute).high)
    }
}

//! The least precision that keeps the last step's rounding well inside the promise.
//!
//! How much cancels in a residual depends on how the equation was written. So each precision is
//! tried in turn: the program is interpreted, with and without fused operations, at points where
//! the true values are known.

use itertools::Itertools;

use super::contract::GeneralContract;
use super::curve::Place;
use super::inexact::Working;
use super::lower::FINEST;
use super::nearby::Nearby;
use super::problem::{BranchProblem, Demand};
use super::steps::Care;
use crate::Context;
use crate::compiler::functions::{Pairs, Precision};
use crate::compiler::ir::Value;
use crate::compiler::run::{Arithmetic, Interpreter};
use crate::math::calculus::tape::Tape;
use crate::number::Float;
use crate::verify::{Cases, Expected, Point};

const POINTS: usize = 480;
/// The derivatives are checked at one point in this many.
const DERIVATIVE_STRIDE: usize = 5;
/// A sample misses the worst case, so only this share of a limit is accepted on it.
pub(super) const ACCEPTED_SHARE: f64 = 0.5;
/// A function in high precision takes as long as this many operations of a proof.
const FUNCTION_WORK: usize = 4_000;
const TASK: &str = "measuring the rounding";

/// The cheapest first.
pub(super) fn cares(float: Float) -> impl Iterator<Item = Care> {
    let paired = |tolerance, is_slope_paired| Care {
        residual: Precision::paired(tolerance),
        is_slope_paired,
    };
    let residual = Precision { tolerance: Working::FULL.tolerance, pairs: Pairs::Offsets };
    let offsets = Care { residual, is_slope_paired: false };
    let short = (float == Float::F32).then(|| Working::SHORT.into());
    let rest = [
        Working::FULL.into(),
        offsets,
        paired(1e-17, false),
        paired(1e-20, true),
        paired(FINEST.tolerance, true),
    ];
    short.into_iter().chain(rest)
}

/// Points, and what the root and its derivatives must be at each.
pub(super) struct Sample(Vec<(Point, Vec<Expected>)>);

/// The worst result on a sample.
pub(super) struct Worst {
    /// Its error over its limit.
    pub share: f64,
    pub place: Place,
}

impl Sample {
    /// About what one takes, in operations of a proof.
    pub fn work(tape: &Tape) -> u64 {
        (POINTS * FUNCTION_WORK * (1 + tape.functions())) as u64
    }

    pub fn new(
        demand: &Demand<'_>,
        problem: &BranchProblem,
        contract: &GeneralContract,
        context: &Context,
    ) -> Self {
        demand.meter.add(Self::work(&problem.curve.tape));
        let (float, nearby) = (demand.float, Nearby::new(problem));
        let points = contract.inside(POINTS).collect_vec();
        let count = points.len() as u64;
        let known = points.into_iter().enumerate().filter_map(|(turn, point)| {
            context.report(TASK, turn as u64, count);
            let point = point.into_iter().map(|x| float.narrow(x)).collect_vec();
            let wanted = demand.has_derivatives && turn % DERIVATIVE_STRIDE == 0;
            let expected = contract.truth(&point, nearby.root(&point), wanted).ok()?;
            (!expected.is_empty()).then(|| (point, expected[1..].to_vec()))
        });
        let sample = Self(known.collect());
        context.report(TASK, count, count);
        sample
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// `results` stand for the root and its derivatives, from the one at place `first` on.
    pub fn worst(&self, first: usize, results: &[Value<'_>]) -> Option<Worst> {
        let (program, ids) = (results[0].program(), results.iter().map(|x| x.id()).collect_vec());
        let cases = self.0.iter().filter(|case| case.1.len() > first).collect_vec();
        let points = cases.iter().map(|case| &case.0).collect_vec();
        let [fused, portable] = [Arithmetic::Fused, Arithmetic::Portable].map(|arithmetic| {
            Interpreter::of_values(&program.graph(), &ids, arithmetic).at(&points)
        });
        let each = cases.iter().flat_map(|case| [case; 2]).zip(fused.iter().interleave(&portable));
        let judged = each.map(|((point, expected), found)| {
            let shares = found
                .iter()
                .zip(&expected[first..])
                .map(|(&x, expected)| expected.share(x, program.float()));
            let root = match &expected[0] {
                Expected::InUnits { value, .. } => value.to_f64(),
                _ => f64::NAN,
            };
            Worst {
                share: shares.fold(0.0, f64::max),
                place: Place { root, parameters: point[1..].to_vec() },
            }
        });
        judged.max_by(|a, b| a.share.total_cmp(&b.share))
    }
}

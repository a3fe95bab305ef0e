//! An expression that is computed as it was typed, since its series would lose digits.
//!
//! No origin helps (x - y)³ where x is near y, nor (1 - cos a)⁵ where a is small. The sines and
//! cosines are still a series', so that an angle of any size is reduced as well as ever.

use itertools::Itertools;
use num_traits::Signed;

use super::terms::{Basis, Term, Terms};
use crate::bound::Rounding;
use crate::equation::{Expr, ExprKind};
use crate::number::{Interval, to_f64};
use crate::program::{Program, Signature, Value};
use crate::series::Series;

/// Multiplying out may make the rounding error so many times larger.
const HARMLESS_LOSS: f64 = 4.0;
/// A wave's symbol is this and its number. No symbol of the user's starts so.
const WAVE: char = '#';

/// `text` as operations on the program's inputs and on `waves`; none if it has any other function.
pub(super) fn lowered<'p>(
    program: &'p Program,
    text: &Expr,
    waves: &[Value<'p>],
) -> Option<Value<'p>> {
    let value = |name: &str| match name.strip_prefix(WAVE).and_then(|n| n.parse::<usize>().ok()) {
        Some(number) => waves[number],
        None => program.input(program.signature().place_of(name).unwrap_or(0)),
    };
    program.expr(text, &value).ok()
}

/// What stands for `expr` among a program's sums, unless its `series` is as accurate or it cannot
/// be computed as typed. Errors are bounded on `checked`, but the code serves all of `domain`.
pub(super) fn terms(
    expr: &Expr,
    series: &Series,
    signature: &Signature,
    domain: &[Interval],
    checked: &[Interval],
) -> Option<Terms> {
    // A divisor that the series lacks has cancelled, and may vanish where the series has a value.
    let divides = |name: &str| series.terms().any(|term| term.signed_power(name) < 0);
    let is_sound = |part: &Expr| match part.kind() {
        ExprKind::Power(base, power) if power.is_negative() => {
            let is_sum = |part: &Expr| matches!(part.kind(), ExprKind::Sum(_));
            let symbols = base.symbols();
            symbols.is_empty() || (symbols.into_iter().all(divides) && !base.parts().any(is_sum))
        }
        _ => true,
    };
    if !expr.parts().all(is_sound) {
        return None;
    }
    let (mut calls, mut waves) = (Vec::new(), Vec::new());
    for call in expr.parts().filter(|part| matches!(part.kind(), ExprKind::Call(..))) {
        if !calls.contains(&call) {
            waves.push(series.ring().expand(call).ok()?);
            calls.push(call);
        }
    }
    let name = |number: usize| format!("{WAVE}{number}");
    let symbol = |number| Expr::symbol(&name(number));
    let text = expr.rewrite(&|part| calls.iter().position(|&call| call == part).map(symbol));
    if Ranges::new(signature, domain, waves.len()).loss(&text, false)? <= HARMLESS_LOSS {
        return None;
    }

    let mut ranges = Ranges::new(signature, checked, waves.len());
    let mut parts = waves.iter().map(|wave| Terms::new(wave, signature, checked)).collect_vec();
    Terms::align(&mut parts);
    let mut all = Terms::new(&series.ring().zero(), signature, checked);
    for (number, part) in parts.into_iter().enumerate() {
        let is_wave = |term: &Term| term.shape.index() > 0 && term.size == 1.0;
        let wave = part.items.into_iter().exactly_one().ok().filter(is_wave)?;
        let slope = ranges.of(&text.derivative(&name(number)))?;
        all.items.push(Term { size: slope.magnitude(), ..wave });
        all.frequencies = part.frequencies;
    }
    Some(Terms { basis: Basis::Products, text: Some(text), ..all })
}

/// Encloses the parts of a text.
struct Ranges {
    program: Program,
    known: Rounding,
    waves: usize,
}

impl Ranges {
    fn new(signature: &Signature, inputs: &[Interval], waves: usize) -> Self {
        let (program, mut known) = (Program::new(signature.clone()), Rounding::default());
        // The waves are further inputs here.
        let all = inputs.iter().copied().pad_using(inputs.len() + waves, |_| Interval::within(1.0));
        all.enumerate().for_each(|(place, range)| known.given(program.input(place), range));
        Self { program, known, waves }
    }

    fn of(&mut self, part: &Expr) -> Option<Interval> {
        let first = self.program.signature().inputs.len();
        let waves = (0..self.waves).map(|number| self.program.input(first + number)).collect_vec();
        Some(self.known.of(lowered(&self.program, part, &waves)?).range)
    }

    /// How many times larger than their sum the sizes of `terms` can be.
    fn cancellation(&mut self, terms: &[Expr]) -> Option<f64> {
        let ranges: Vec<_> = terms.iter().map(|term| self.of(term)).collect::<Option<_>>()?;
        if ranges.iter().all(|range| range.low >= 0.0)
            || ranges.iter().all(|range| range.high <= 0.0)
        {
            return Some(1.0);
        }
        let size: Interval = ranges.iter().map(|range| range.abs()).sum();
        Some((size / ranges.into_iter().sum::<Interval>().least_magnitude()).high)
    }

    /// How many times larger the rounding error of `part` can become if it is multiplied out. If it
    /// `is_inner`, its own terms are parted too.
    fn loss(&mut self, part: &Expr, is_inner: bool) -> Option<f64> {
        let has_wave = |part: &&Expr| part.symbols().iter().any(|name| name.starts_with(WAVE));
        let mut each = |parts: &[Expr]| -> Option<Vec<f64>> {
            parts.iter().map(|part| self.loss(part, true)).collect()
        };
        Some(match part.kind() {
            ExprKind::Negation(inner) => self.loss(inner, is_inner)?,
            ExprKind::Sum(terms) => {
                let inner = each(terms)?.into_iter().fold(1.0, f64::max);
                // The difference in `x - 1 + y` is exact, which a sum in another order is not.
                let is_bare = |term: &Expr| match term.kind() {
                    ExprKind::Negation(inner) => inner.children().is_empty(),
                    _ => term.children().is_empty(),
                };
                let is_ordered =
                    terms.len() > 2 && terms[..2].iter().all(is_bare) && part.symbols().len() > 1;
                let parted = if is_inner { terms } else { &terms[..2 * usize::from(is_ordered)] };
                inner * self.cancellation(parted)?
            }
            // A product of waves becomes a sum of them, which cancels where one is small.
            ExprKind::Product(all) if all.iter().filter(has_wave).count() > 1 => f64::INFINITY,
            ExprKind::Power(..) if has_wave(&part) => f64::INFINITY,
            ExprKind::Product(factors) => each(factors)?.into_iter().product(),
            ExprKind::Power(base, power) => {
                let power = to_f64(power).abs().ceil() as u32;
                Interval::from(self.loss(base, true)?).powi(power).high
            }
            _ => 1.0,
        })
    }
}

//! An expression that is computed as it was typed, since its series would lose digits.
//!
//! No origin helps (x - y)³ where x is near y, nor (1 - cos a)⁵ where a is small. The sines and
//! cosines are still a series', so that an angle of any size is reduced as well as ever.

use itertools::{Itertools, chain};
use num_traits::{One, Signed};

use super::terms::{Basis, Term, Terms, Text};
use crate::compiler::ir::{Program, Signature, Value};
use crate::compiler::rounding::Rounding;
use crate::equation::{Expr, ExprKind};
use crate::number::{Float, Interval, Real, exact, to_f64};
use crate::series::{Series, Trig};

/// Multiplying out may make the rounding error so many times larger.
const HARMLESS_LOSS: f64 = 4.0;
/// Far more than a reduced angle can be off (see `phase`), in roundoffs of 1 plus the angle.
const PHASE_ROUNDOFFS: f64 = 64.0;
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
    let text = with_long_constants(&text, signature.float);
    let any = vec![Interval::within(1.0); waves.len()];
    if Ranges::new(signature, domain, &any).loss(&text, false)? <= HARMLESS_LOSS {
        return None;
    }

    let own = waves.iter().map(|wave| wave_range(wave, signature, checked));
    let text = Text { expr: text, waves: own.collect::<Option<_>>()? };
    let mut ranges = Ranges::new(signature, checked, &text.waves);
    let mut parts = waves.iter().map(|wave| Terms::new(wave, signature, checked)).collect_vec();
    Terms::align(&mut parts);
    let mut all = Terms::new(&series.ring().zero(), signature, checked);
    for (number, mut part) in parts.into_iter().enumerate() {
        let slope = ranges.of(&text.expr.derivative(&name(number)))?;
        all.items.push(Term { size: slope.magnitude(), ..part.items.pop()? });
        all.frequencies = part.frequencies;
    }
    Some(Terms { basis: Basis::Products, text: Some(text), ..all })
}

/// `text` with the number in each `x - 0.1` in two parts, so that its rounding moves no root.
fn with_long_constants(text: &Expr, float: Float) -> Expr {
    text.rewrite(&|part| {
        let ExprKind::Sum(terms) = part.kind() else { return None };
        let (a, b) = terms.iter().collect_tuple().filter(|_| terms.iter().all(is_bare))?;
        let (symbol, number) = if a.symbols().is_empty() { (b, a) } else { (a, b) };
        let number = number.to_rational().ok()??;
        let leading = exact(Some(float.round(&number)).filter(|x| x.is_finite())?);
        let trailing = Some(number - &leading).filter(|rest| float.round(rest) != 0.0)?;
        let difference = symbol.clone() + Expr::number(leading);
        Some(difference + Expr::number(trailing))
    })
}

/// Whether a term is a number or a symbol, with any sign.
fn is_bare(term: &Expr) -> bool {
    match term.kind() {
        ExprKind::Negation(inner) => inner.children().is_empty(),
        _ => term.children().is_empty(),
    }
}

/// The values of a series that is one sine or cosine, with room for the errors of phase; none if it
/// is any other.
fn wave_range(wave: &Series, signature: &Signature, inputs: &[Interval]) -> Option<Interval> {
    let term = wave.terms().exactly_one().ok().filter(|term| term.coefficient().abs().is_one())?;
    if term.multipliers().next().is_none() || term.signed_powers().next().is_some() {
        return None;
    }
    let slip = PHASE_ROUNDOFFS * signature.float.unit_roundoff();
    let part = |(name, multiplier): (&str, i32)| {
        let range = inputs[signature.place_of(name)?];
        let reach = (Interval::from(range.magnitude()) + 1.0) * slip;
        Some((range + Interval::within(reach.high)) * f64::from(multiplier))
    };
    let phases = term.multipliers().map(part).sum::<Option<Interval>>()?;
    let middle = phases.low.midpoint(phases.high);
    let radius = (phases - middle).magnitude();
    if phases == Interval::WHOLE || radius > 2.0 {
        return Some(Interval::within(1.0));
    }
    let (sin, cos) = Real::from_f64(middle, 128).sin_cos();
    let (value, slope) = if term.trig() == Trig::Sin { (sin, cos) } else { (cos, sin) };
    // Taylor's theorem; the last term covers the rounding of these two to doubles.
    let swing = (Interval::from(radius) / 2.0 + slope.to_f64().abs()) * radius + 2.0 * f64::EPSILON;
    let range = (Interval::within(swing.high) + value.to_f64()) * &term.coefficient();
    Some(Interval::new(range.low.max(-1.0), range.high.min(1.0)))
}

/// Encloses the parts of a text.
struct Ranges {
    program: Program,
    known: Rounding,
    waves: usize,
}

impl Ranges {
    fn new(signature: &Signature, inputs: &[Interval], waves: &[Interval]) -> Self {
        let (program, mut known) = (Program::new(signature.clone()), Rounding::default());
        // The waves are further inputs here.
        let all = chain(inputs, waves).enumerate();
        all.for_each(|(place, &range)| known.given(program.input(place), range));
        Self { program, known, waves: waves.len() }
    }

    fn of(&mut self, part: &Expr) -> Option<Interval> {
        let first = self.program.signature().inputs.len();
        let waves = (0..self.waves).map(|number| self.program.input(first + number)).collect_vec();
        Some(self.known.of(lowered(&self.program, part, &waves)?).range)
    }

    /// A product of waves becomes a sum of them, which cancels where such a factor is small.
    fn may_vanish(&mut self, factor: &Expr) -> bool {
        self.of(factor).is_none_or(|range| range.contains(0.0))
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
                let is_ordered =
                    terms.len() > 2 && terms[..2].iter().all(is_bare) && part.symbols().len() > 1;
                let parted = if is_inner { terms } else { &terms[..2 * usize::from(is_ordered)] };
                inner * self.cancellation(parted)?
            }
            ExprKind::Product(factors) => {
                let own = each(factors)?.into_iter().product();
                let waves = factors.iter().filter(has_wave).collect_vec();
                let is_lost = waves.len() > 1 && waves.into_iter().any(|own| self.may_vanish(own));
                if is_lost { f64::INFINITY } else { own }
            }
            ExprKind::Power(base, _) if has_wave(&part) && self.may_vanish(base) => f64::INFINITY,
            ExprKind::Power(base, power) => {
                let power = to_f64(power).abs().ceil() as u32;
                Interval::from(self.loss(base, true)?).powi(power).high
            }
            _ => 1.0,
        })
    }
}

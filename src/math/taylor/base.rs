//! The base point of an expansion, exactly where that can be known and to any precision always.

use itertools::{Itertools, chain};
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::TaylorError;
use super::branch::Chooser;
use super::exact::Exact;
use crate::base::suggest::{UnknownName, excerpt};
use crate::equation::{Assignments, Equation, Expr, ExprKind};
use crate::limits::LimitError;
use crate::math::calculus::replay::Replay;
use crate::math::calculus::tape::Tape;
use crate::number::{Ball, Interval, Real, Scalar, bits, integer};

/// The most bits in a number of the base point: about 1,200 digits, or a factor of 1e±1200.
const MAX_BITS: u64 = 4096;

pub(super) struct Base<'a> {
    tape: &'a Tape,
    parameters: Vec<Expr>,
    anchor: Anchor,
    /// How many bits the inputs span. A cancellation that loses many times more is a true zero.
    pub bits: usize,
}

/// The angle by which the base point was given.
enum Anchor {
    Unknown(Expr),
    /// The given angle, and an approximate root.
    Given(Expr, Real),
}

/// A base point in one arithmetic.
pub(super) struct Point<T> {
    /// The parameters, the given angle and the unknown.
    pub center: Vec<T>,
    pub nodes: Vec<T>,
}

/// A base point as it was typed, for messages.
pub(super) fn point_text(at: &Assignments<Expr>) -> String {
    excerpt(&at.iter().map(|(name, value)| format!("{name}={value}")).join(","))
}

/// Fails if `at` names anything but the parameters and the `angles`.
pub(super) fn check_names<T>(
    equation: &Equation,
    at: &Assignments<T>,
    angles: &[&str],
) -> Result<(), UnknownName> {
    let symbols =
        || chain(equation.parameters().iter().map(String::as_str), angles.iter().copied());
    let stray = at.iter().find(|(name, _)| !symbols().contains(name));
    stray.map_or(Ok(()), |(stray, _)| Err(UnknownName::new("symbol", stray, symbols())))
}

/// The value of each parameter in `at`, which may also name the `angles` but nothing else.
pub(super) fn parameter_values<'a, T>(
    equation: &Equation,
    at: &'a Assignments<T>,
    angles: &[&str],
) -> Result<Vec<&'a T>, TaylorError> {
    check_names(equation, at, angles)?;
    let value = |name: &String| at.get(name).ok_or_else(|| TaylorError::MissingValue(name.clone()));
    equation.parameters().iter().map(value).collect()
}

impl<'a> Base<'a> {
    pub fn new(
        equation: &Equation,
        tape: &'a Tape,
        at: &Assignments<Expr>,
        branch: Option<Interval>,
    ) -> Result<Self, TaylorError> {
        let angles = [equation.given(), equation.unknown()];
        let parameters =
            parameter_values(equation, at, &angles)?.into_iter().cloned().collect_vec();
        let typed = at.iter().map(|(_, value)| span(value)).max().unwrap_or(0);
        let remedy = "use shorter numbers, nearer to 1";
        LimitError::check("the size of a base value in bits", typed, MAX_BITS, remedy)?;
        let written = tape.constants.iter().map(span).max().unwrap_or(0).min(MAX_BITS);
        let bits = (typed + written) as usize;
        let anchor = match (at.get(equation.unknown()), at.get(equation.given())) {
            (Some(unknown), None) => Anchor::Unknown(unknown.clone()),
            (None, Some(given)) => {
                let real = |value: &Expr| value.to_real(256 + 3 * bits);
                let reals = parameters.iter().map(real).collect_vec();
                let rounded = reals.iter().map(Real::to_f64).collect_vec();
                let root = Chooser::new(equation, branch, &rounded, 0.0)
                    .precisely(|reference| reference.root_to(&real(given), &reals, 128 + bits))?;
                match exact_root(tape, &parameters, given, &root) {
                    Some(unknown) => Anchor::Unknown(unknown),
                    None => Anchor::Given(given.clone(), root),
                }
            }
            _ => {
                let (given, unknown) = (equation.given().into(), equation.unknown().into());
                return Err(TaylorError::OneAngle { given, unknown });
            }
        };
        Ok(Self { tape, parameters, anchor, bits })
    }

    pub fn exactly(&self) -> Point<Exact> {
        let parameters = self.parameters.iter().map(Exact::of).collect();
        let replay = self.tape.replay(&Exact::Other);
        match &self.anchor {
            Anchor::Unknown(unknown) => self.point(&replay, parameters, None, Exact::of(unknown)),
            Anchor::Given(given, _) => {
                self.point(&replay, parameters, Some(Exact::of(given)), Exact::Other)
            }
        }
    }

    /// `None` if this precision cannot show that the root is simple.
    pub fn approximately(&self, precision: usize) -> Option<Point<Ball>> {
        let like = Ball::from_f64(0.0, precision);
        let ball = |value: &Expr| value.evaluate(&like, &|_| like.clone());
        let parameters = self.parameters.iter().map(ball).collect_vec();
        let replay = self.tape.replay(&like);
        Some(match &self.anchor {
            Anchor::Unknown(unknown) => self.point(&replay, parameters, None, ball(unknown)),
            Anchor::Given(given, near) => {
                let (given, near) = (ball(given), near.with_precision(precision));
                let root = enclose_root(self.tape, &replay, &parameters, &given, near)?;
                self.point(&replay, parameters, Some(given), root)
            }
        })
    }

    fn point<T: Scalar>(
        &self,
        replay: &Replay<T>,
        mut center: Vec<T>,
        given: Option<T>,
        unknown: T,
    ) -> Point<T> {
        let nodes = replay.run(&center, &unknown);
        center.extend([given.unwrap_or_else(|| nodes[self.tape.value].clone()), unknown]);
        Point { center, nodes }
    }
}

/// The bits in the longest number of a constant, or in its largest or smallest function value.
fn span(constant: &Expr) -> u64 {
    let size = |part: &Expr| match part.kind() {
        ExprKind::Number(value) => bits(value),
        ExprKind::Power(..) | ExprKind::Call(..) => {
            part.to_real(64).exponent().map_or(0, |exponent| exponent.unsigned_abs() as u64)
        }
        _ => 0,
    };
    constant.parts().map(size).max().unwrap_or(0)
}

/// A simple closed form near `root` that solves the equation exactly.
fn exact_root(tape: &Tape, parameters: &[Expr], given: &Expr, root: &Real) -> Option<Expr> {
    let target = Exact::of(given);
    let twelfths = (root * 12.0 / Real::pi(root.precision())).round().to_rational()?;
    let candidates = [
        target.clone(),
        Exact::multiple_of_pi(twelfths / integer(12)),
        Exact::rational(simple_fraction(root.to_rational()?)),
    ];
    let parameters = parameters.iter().map(Exact::of).collect_vec();
    let replay = tape.replay_for(&Exact::Other, &[tape.value]);
    let solves =
        |x: &Exact| target != Exact::Other && replay.run(&parameters, x)[tape.value] == target;
    // A candidate may be another of the equation's roots.
    let is_near = |x: &Expr| (x.to_real(root.precision()) - root).abs() <= root.abs() * 1e-30;
    candidates.into_iter().filter(solves).filter_map(|x| x.to_expr()).find(is_near)
}

/// The last convergent of `x` whose denominator has at most 32 bits.
fn simple_fraction(x: BigRational) -> BigRational {
    let (mut previous, mut best) = ((Zero::zero(), One::one()), (One::one(), Zero::zero()));
    let (mut top, mut bottom) = x.into_raw();
    while !bottom.is_zero() {
        let (whole, rest) = num_integer::Integer::div_mod_floor(&top, &bottom);
        let next: (num_bigint::BigInt, num_bigint::BigInt) =
            (&whole * &best.0 + &previous.0, &whole * &best.1 + &previous.1);
        if next.1.bits() > 32 {
            break;
        }
        previous = std::mem::replace(&mut best, next);
        (top, bottom) = (bottom, rest);
    }
    BigRational::new(best.0, best.1)
}

/// Refines `near` by Newton's method to a ball that is sure to hold a root.
fn enclose_root(
    tape: &Tape,
    replay: &Replay<Ball>,
    parameters: &[Ball],
    given: &Ball,
    mut near: Real,
) -> Option<Ball> {
    const MOST_STEPS: usize = 40;
    for _ in 0..MOST_STEPS {
        let nodes = replay.run(parameters, &Ball::exact(near.clone()));
        let residual = nodes[tape.value].minus(given);
        let step = residual.over(&nodes[tape.slope()]);
        let next = &near - step.middle();
        if !residual.excludes_zero() || next == near {
            // The mean value theorem, with the slope taken over the whole ball.
            let root = Ball::around(near, step.largest() + 4.0);
            let reach = residual.over(&replay.run(parameters, &root)[tape.slope()]);
            return (reach.is_defined() && reach.largest() <= root.radius()).then_some(root);
        }
        near = next;
    }
    None
}

//! Further results: expressions in the root and the inputs.

use std::collections::HashSet;

use itertools::{Itertools, chain};

use super::angles::{Angles, is_angle, phase_symbols, term_symbols};
use super::anomaly::Conic;
use super::calculation::{Kind, Variable};
use super::gauge::Gauge;
use super::safeguard::Estimate;
use super::scaled::Scaled;
use super::sides::lifted;
use super::written::defined_or;
use crate::base::suggest::printable;
use crate::equation::{Preset, TextError};
use crate::number::{Ball, Bounded, Double, Float, Function, Libm, integer, ratio};
use crate::{Equation, Expr};

/// A bound of so many ulp is accepted, since it is itself several times too large.
const MOST_ULPS: f64 = 4.0;
/// The bits after the point with which a result in doubt is computed. The second reaches below
/// every double.
const FINE_BITS: [usize; 2] = [128, 1200];

/// The distance over the semi-major axis, and the true anomaly.
const ORBIT_NAMES: [&str; 2] = ["r", "f"];

#[derive(Clone, Debug)]
pub(super) struct Derived {
    /// As it was typed.
    name: String,
    expr: Expr,
    kind: Kind,
}

/// The names that the equation gives a value, be they inputs or not.
fn bound_names(equation: &Equation) -> HashSet<&str> {
    let is_orbit = matches!(equation.preset(), Some(Preset::Kepler | Preset::Hyperbolic));
    let orbit = ORBIT_NAMES.into_iter().filter(|_| is_orbit);
    chain!([equation.unknown(), equation.given()], equation.inputs(), orbit).collect()
}

impl Derived {
    pub fn new(text: &str, equation: &Equation) -> Result<Self, TextError> {
        let expr = Expr::parse_naming(text, &Vec::from_iter(bound_names(equation)))?;
        let own = Angles::of(equation);
        let mut angles = own.given();
        angles.extend((own.unknown().kind == Kind::Angle).then_some(equation.unknown()));
        if bound_names(equation).contains("f") && !equation.inputs().contains(&"f") {
            angles.push("f");
        }
        let kind = if is_angle(&expr, &angles) { Kind::Angle } else { Kind::Number };
        Ok(Self { name: text.trim().chars().map(printable).collect(), expr, kind })
    }

    pub fn result(&self) -> Variable<'_> {
        Variable { name: &self.name, kind: self.kind }
    }

    /// The symbols that the equation does not have, which are further inputs.
    pub fn inputs(&self, equation: &Equation) -> Vec<Variable<'_>> {
        // What is added to an angle is one.
        let terms = term_symbols(&self.expr).filter(|_| self.kind == Kind::Angle);
        let angles = phase_symbols(&self.expr).chain(terms).collect_vec();
        let kind = |name| if angles.contains(&name) { Kind::Angle } else { Kind::Distance };
        let bound = bound_names(equation);
        let free = self.expr.symbols().into_iter().filter(|name| !bound.contains(name));
        free.map(|name| Variable { name, kind: kind(name) }).collect()
    }

    /// The value, if this is `f` alone. No rounding is magnified then, so a quicker form serves.
    fn true_anomaly(&self, Scope { equation, known }: Scope, root: Double) -> Option<Double> {
        let is_f =
            |name: &&str| *name == "f" && *name != equation.unknown() && known(name).is_none();
        self.expr.as_symbol().filter(is_f)?;
        let e = known(&equation.parameters()[0])?.high;
        let conic = if e <= 1.0 { Conic::Ellipse(e) } else { Conic::Hyperbola(e) };
        let (whole, rest) = conic.split(root);
        Some(whole + conic.true_from_eccentric(rest))
    }

    /// The value at the root. Where its rounding would show, as in the sine of a huge angle, or
    /// where terms cancel or overflow, `fine_root` is asked for the root to so many bits.
    pub fn value(
        &self,
        scope: Scope,
        Estimate { root, doubt, .. }: Estimate,
        fine_root: impl Fn(usize) -> Option<Ball>,
    ) -> Double {
        if let Some(f) = self.true_anomaly(scope, root) {
            return f;
        }
        let wide = Bounded { value: root, radius: doubt };
        let Bounded { value, radius: error } = scope.evaluate(&self.expr, &wide, &Bounded::exact);
        if error <= MOST_ULPS * Float::F64.ulp(value.high) && value.high.is_finite() {
            return value;
        }
        let is_lacking = |name| (scope.known)(name).is_some_and(|input| input.high.is_nan());
        if self.expr.symbols().into_iter().any(is_lacking) {
            return f64::NAN.into();
        }
        let whole_bits = root.high.abs().libm_log2().max(0.0) as usize;
        let mut fine = None;
        for root in FINE_BITS.into_iter().map_while(|bits| fine_root(bits + whole_bits)) {
            let lift = |x| Ball::from_f64(x, root.middle().precision());
            let value_of = |name: &str| scope.value_of(name, &root, &lift);
            let scaled = || Scaled::of(&self.expr, &root, &value_of).whole().value();
            let ball = fine.insert(defined_or(self.expr.evaluate(&root, &value_of), scaled));
            if ball.has_bits(60) || ball.is_exact() {
                break;
            }
        }
        let is_small = |error: f64| error < 1e-9 * value.high.abs().max(1.0);
        let strays = |ball: &Ball| {
            !ball.middle().is_nan() && !is_small((ball.middle() - value.high).to_f64().abs())
        };
        match fine {
            Some(ball) if ball.has_bits(60) || ball.radius() < -60.0 => {
                (&ball.sure_middle()).into()
            }
            Some(ball) if strays(&ball) => f64::NAN.into(),
            // The ball about a root on an edge reaches past it.
            _ if error.is_nan() || is_small(error) => value,
            _ => f64::NAN.into(),
        }
    }
}

/// The names that a result may use.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub equation: &'a Equation,
    /// The value of each input and parameter.
    pub known: &'a dyn Fn(&str) -> Option<Double>,
}

impl Scope<'_> {
    fn evaluate<T: Gauge>(self, expr: &Expr, root: &T, lift: &impl Fn(f64) -> T) -> T {
        expr.evaluate(root, &|name| self.value_of(name, root, lift))
    }

    fn value_of<T: Gauge>(self, name: &str, root: &T, lift: &impl Fn(f64) -> T) -> T {
        let equation = self.equation;
        match ((self.known)(name), equation.given_quantity()) {
            (Some(value), _) => lifted(value, lift),
            _ if name == equation.unknown() => root.clone(),
            (_, Some(quantity)) if name == equation.given() => self.evaluate(quantity, root, lift),
            _ => on_orbit(name, &self.value_of(&equation.parameters()[0], root, lift), root),
        }
    }
}

/// The value of one of the `ORBIT_NAMES` at the eccentric anomaly `root`, in forms that do not
/// cancel beside e = 1. With k² = |1 - e|/(1 + e), k tan(f/2) is tan(E/2) or tanh(E/2).
fn on_orbit<T: Gauge>(name: &str, e: &T, root: &T) -> T {
    use Function::{Atan, Cos, Cosh, Sin, Sinh};
    let (one, is_open) = (e.constant(&integer(1)), e.span().low > 1.0);
    let twice = |x: T| x.plus(&x);
    let half = root.times(&root.constant(&ratio(1, 2)));
    let gap = if is_open { e.plus(&one.negated()) } else { one.plus(&e.negated()) };
    let sin = half.apply(if is_open { Sinh } else { Sin });
    if name == "r" {
        return twice(sin.squared().times(e)).plus(&gap);
    } else if root.span().magnitude() == 0.0 {
        return root.clone();
    }
    let cos = half.apply(if is_open { Cosh } else { Cos });
    let k = gap.over(&one.plus(e)).power(&ratio(1, 2));
    if is_open {
        return twice(sin.over(&cos).over(&k).apply(Atan));
    }
    let rise = one.plus(&k.negated()).times(&sin).times(&cos);
    let run = k.times(&cos.squared()).plus(&sin.squared());
    root.plus(&twice(rise.over(&run).apply(Atan)))
}

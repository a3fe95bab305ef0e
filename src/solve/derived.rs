//! Further results: expressions in the root and the inputs.

use std::collections::HashSet;

use itertools::{Itertools, chain};

use super::angles::{given_angles, is_angle, phase_symbols, term_symbols};
use super::anomaly::{Conic, gap};
use super::calculation::{Kind, Variable};
use crate::equation::{Preset, TextError};
use crate::number::{Double, Function, Scalar};
use crate::suggest::printable;
use crate::{Equation, Expr};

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
        let expr: Expr = text.parse()?;
        let mut angles = given_angles(equation);
        angles.push(equation.unknown());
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

    /// The value at `root`, where `known` gives that of the given angle and of each input.
    pub fn value(
        &self,
        equation: &Equation,
        root: Double,
        known: &dyn Fn(&str) -> Option<Double>,
    ) -> Double {
        self.expr.evaluate(&root, &|name| match known(name) {
            Some(value) => value,
            None if name == equation.unknown() => root,
            None => {
                let e = known(&equation.parameters()[0]).map_or(f64::NAN, |e| e.high);
                on_orbit(name, e, root)
            }
        })
    }
}

/// The value of one of the `ORBIT_NAMES` at the eccentric anomaly `root`.
fn on_orbit(name: &str, e: f64, root: Double) -> Double {
    let conic = if e <= 1.0 { Conic::Ellipse(e) } else { Conic::Hyperbola(e) };
    let (whole, rest) = conic.split(root);
    if name == "f" {
        return whole + conic.true_from_eccentric(rest);
    }
    let half = (rest * 0.5).apply(if e <= 1.0 { Function::Sin } else { Function::Sinh });
    half * half * (2.0 * e) + gap(e)
}

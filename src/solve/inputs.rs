//! From named values with units to the arguments of a solver, and on to its results.
//!
//! A given quantity that is an expression takes a value for each of its symbols. The generalized
//! equation takes an orbit's `a` and `i` in place of `eps`.

use std::collections::HashSet;

use itertools::{Itertools, chain};

use super::advice::Adviser;
use super::angles::{given_angles, is_periodic};
use super::calculation::{Calculation, Kind, Offer, Variable};
use super::error::SolveError;
use super::method::Method;
use super::quantity::{Quantity, Unit, Units};
use super::solution::Solution;
use super::solver::Solver;
use crate::UnknownName;
use crate::equation::{Assignments, Preset};
use crate::number::{Double, Float};
use crate::suggest::excerpt;

const ORBIT: [Variable; 2] =
    [Variable { name: "a", kind: Kind::Length }, Variable { name: "i", kind: Kind::Angle }];

/// The arguments of one solve.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The given angle in radians.
    pub given: f64,
    /// The parameters, in the equation's order.
    pub parameters: Vec<f64>,
}

impl Point {
    /// Reads a list such as `M=1,e=0.01,a=7200,i=98.7deg`.
    ///
    /// # Errors
    /// If a name is unknown or missing, or `a` or `i` is out of range.
    pub fn read(
        solver: &Solver,
        at: &Assignments<Quantity>,
        units: Units,
    ) -> Result<Self, SolveError> {
        Ok(Inputs::at(solver, at, units)?.point)
    }
}

/// The named values that a point is made from, and the last point made.
#[derive(Debug)]
pub(crate) struct Inputs<'a> {
    solver: &'a Solver,
    units: Units,
    inputs: Vec<Variable<'a>>,
    /// The generalized equation's name for eps, if an orbit could stand in for it.
    eps: Option<&'a str>,
    /// One for each of the inputs.
    values: Vec<Double>,
    pub point: Point,
    solution: Option<Solution>,
}

impl<'a> Inputs<'a> {
    /// Chooses the inputs by what is offered; eps itself is preferred to an orbit in columns.
    pub fn new(solver: &'a Solver, units: Units, offer: impl Fn(&str) -> Offer) -> Self {
        let (equation, eps) = (solver.equation(), Self::eps_name(solver));
        let mut angles = given_angles(equation);
        let mut names = equation.inputs();
        if equation.given_quantity().is_some() && offer(equation.given()) > Offer::Column {
            angles.push(equation.given());
            names = chain([equation.given()], equation.parameters().iter().map(String::as_str))
                .collect();
        }
        let angles: HashSet<&str> = angles.into_iter().collect();
        let parameters: HashSet<&str> = equation.parameters().iter().map(String::as_str).collect();
        let kind = |name: &str| match name {
            _ if angles.contains(name) => Kind::Angle,
            _ if parameters.contains(name) => Kind::Number,
            _ => Kind::Distance,
        };
        let mut inputs =
            names.iter().map(|&name| Variable { name, kind: kind(name) }).collect_vec();
        let orbit = Self::orbit_names(solver).map(&offer).max().unwrap_or(Offer::Absent);
        let own = eps.map_or(Offer::Constant, &offer);
        if orbit > own && (own == Offer::Absent || orbit == Offer::Constant) {
            inputs.retain(|input| Some(input.name) != eps);
            inputs.extend(ORBIT);
        }
        let inputs = chain(inputs, Self::further(solver)).unique_by(|input| input.name).collect();
        let (values, point) = Default::default();
        Self { solver, units, inputs, eps, values, point, solution: None }
    }

    /// The point of `at`.
    pub(super) fn at(
        solver: &'a Solver,
        at: &Assignments<Quantity>,
        units: Units,
    ) -> Result<Self, SolveError> {
        Self::check_names(solver, &at.iter().map(|(name, _)| name).collect_vec())?;
        let mut inputs = Self::new(solver, units, |name| Offer::among(at, name));
        inputs.fill(&inputs.gather(at)?)?;
        Ok(inputs)
    }

    /// The inputs that only the further results need.
    fn further(solver: &Solver) -> impl Iterator<Item = Variable<'_>> {
        solver.derived().iter().flat_map(|derived| derived.inputs(solver.equation()))
    }

    fn eps_name(solver: &Solver) -> Option<&str> {
        let equation = solver.equation();
        if equation.preset() != Some(Preset::Gke) {
            return None;
        }
        let free = ORBIT.iter().all(|orbit| !equation.inputs().contains(&orbit.name));
        let eps = &equation.parameters()[equation.preset_place(1)];
        let is_given = equation.given_quantity().is_some_and(|quantity| quantity.contains(eps));
        (free && !is_given).then_some(eps)
    }

    /// The names whose only use would be to stand in for eps.
    fn orbit_names(solver: &Solver) -> impl Iterator<Item = &str> {
        let names = Self::eps_name(solver).into_iter().flat_map(|_| ORBIT.map(|orbit| orbit.name));
        names.filter(|&name| Self::further(solver).all(|input| input.name != name))
    }

    /// Every name that can be an input.
    pub fn known_names(solver: &Solver) -> Vec<&str> {
        let further = Self::further(solver).map(|input| input.name);
        chain!(solver.equation().inputs(), Self::orbit_names(solver), further).unique().collect()
    }

    /// Fails if one of `names` is no input, or if two of them say the same.
    pub fn check_names(solver: &Solver, names: &[&str]) -> Result<(), SolveError> {
        let (equation, known) = (solver.equation(), Self::known_names(solver));
        let is_known = |name: &&&str| known.contains(name) || **name == equation.given();
        if let Some(name) = names.iter().find(|name| !is_known(name)) {
            return Err(UnknownName::new("input", name, known).into());
        }
        let both = |one: &str, other: &str| {
            Err(SolveError::Input(format!("give either {} or {other}, not both", excerpt(one))))
        };
        let is_part = |name: &&str| {
            let is_parameter = equation.parameters().iter().any(|own| own == name);
            !is_parameter && equation.given_quantity().is_some_and(|given| given.contains(name))
        };
        match Self::eps_name(solver).filter(|eps| names.contains(eps)) {
            Some(eps) if Self::orbit_names(solver).any(|name| names.contains(&name)) => {
                both(eps, "the orbit's a and i")
            }
            _ if names.contains(&equation.given()) && names.iter().any(is_part) => {
                both(equation.given(), "the symbols that it stands for")
            }
            _ => Ok(()),
        }
    }

    fn value(&self, name: &str) -> Option<Double> {
        self.inputs.iter().position(|input| input.name == name).map(|index| self.values[index])
    }

    /// Makes the point from one value for each input.
    fn fill(&mut self, quantities: &[Quantity]) -> Result<(), SolveError> {
        let equation = self.solver.equation();
        self.values.clear();
        for (input, &quantity) in self.inputs.iter().zip(quantities) {
            // A result is of the very numbers that were solved for.
            self.values.push(input.read(quantity, self.units)?.high.into());
        }
        let value = |name: &str| self.value(name).unwrap_or(f64::NAN.into());
        let given = match (self.value(equation.given()), equation.given_quantity()) {
            (None, Some(quantity)) => {
                let given = quantity.evaluate(&Double::default(), &value).high;
                Some(given).filter(|given| given.is_finite()).ok_or_else(|| {
                    let shown = excerpt(&quantity.to_string());
                    SolveError::Input(format!("`{shown}` has no finite value; check its inputs"))
                })?
            }
            _ => value(equation.given()).high,
        };
        let mut parameters = std::mem::take(&mut self.point.parameters);
        parameters.clear();
        for name in equation.parameters() {
            parameters.push(match self.value(name) {
                Some(value) => value.high,
                None => self.eps_of_orbit(quantities)?,
            });
        }
        self.point = Point { given, parameters };
        Ok(())
    }

    fn eps_of_orbit(&self, quantities: &[Quantity]) -> Result<f64, SolveError> {
        let [a, i] = ORBIT.map(|own| self.inputs.iter().position(|input| input.name == own.name));
        let (a, i) = a.zip(i).expect("an orbit stands in for the parameter that is no input");
        let in_degrees = quantities[i].unit.map_or(self.units.degrees, |unit| unit == Unit::Degree);
        if in_degrees && quantities[i].value.abs() > 180.0 {
            return Err(SolveError::out_of_range("i", quantities[i].value, "it is at most 180deg"));
        }
        self.units.planet.eps(self.values[a].high, self.values[i].high)
    }

    /// A root of the point, and the further results there.
    pub(super) fn at_root(&self, root: f64) -> impl Iterator<Item = Double> {
        let (equation, options) = (self.solver.equation(), self.solver.options());
        let Point { given, parameters } = &self.point;
        let known = move |name: &str| {
            let parameter = equation.parameters().iter().position(|own| own == name);
            let own = parameter
                .map(|index| parameters[index])
                .or((name == equation.given()).then_some(*given));
            own.map(Double::from).or_else(|| self.value(name))
        };
        let mut wide = Double::from(root);
        if !self.solver.derived().is_empty() && options.method == Method::Safeguarded {
            // The root's own rounding would show in a difference such as E - M.
            let step = self.solver.newton_step(*given, parameters, root);
            wide = wide + if step.abs() <= Float::F64.ulp(root) { step } else { 0.0 };
        }
        let derived = self.solver.derived().iter();
        chain([root.into()], derived.map(move |derived| derived.value(equation, wide, &known)))
    }

    pub(super) fn adviser(&self) -> Adviser<'_> {
        let Point { given, parameters } = &self.point;
        Adviser { solver: self.solver, given: *given, parameters, units: self.units }
    }
}

impl<'a> Calculation<'a> for Inputs<'a> {
    fn inputs(&self) -> &[Variable<'a>] {
        &self.inputs
    }

    fn results(&self) -> Vec<Variable<'a>> {
        let root = Variable { name: self.solver.equation().unknown(), kind: Kind::Angle };
        chain([root], self.solver.derived().iter().map(|derived| derived.result())).collect()
    }

    fn alternative(&self, name: &str) -> Option<&'static str> {
        (self.eps == Some(name)).then_some("the orbit's a and i")
    }

    fn run(&mut self, values: &[Quantity], results: &mut Vec<Double>) -> Result<(), SolveError> {
        self.fill(values)?;
        let solution = self.solver.solve(self.point.given, &self.point.parameters)?;
        results.extend(self.at_root(solution.root));
        self.solution = Some(solution);
        Ok(())
    }

    fn is_periodic(&self) -> bool {
        is_periodic(self.solver.equation())
    }

    fn caveat(&self) -> Option<String> {
        self.adviser().caveat(self.solution.as_ref()?)
    }

    fn advice(&self, error: &SolveError) -> Option<String> {
        self.adviser().advice(error)
    }

    /// Which inputs are read as degrees, where an equation leaves that in doubt.
    fn note(&self) -> Option<String> {
        let equation = self.solver.equation();
        let names = |angles: bool| {
            let inputs = self.inputs.iter().filter(|input| (input.kind == Kind::Angle) == angles);
            excerpt(&inputs.map(|input| input.name).join(", "))
        };
        let (angles, others) = (names(true), names(false));
        let is_plain = equation.preset().is_some() || others.is_empty();
        if !self.units.degrees || is_plain && equation.given_quantity().is_none() {
            return None;
        }
        let angles = if angles.is_empty() { "no input" } else { &angles };
        let others = if others.is_empty() { others } else { format!("{others} and ") };
        Some(format!(
            "--degrees reads {angles} as degrees; {others}the equation's own numbers are taken as they are"
        ))
    }
}

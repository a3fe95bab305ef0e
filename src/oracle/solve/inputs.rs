//! From named values with units to the arguments of a solver, and on to its results.
//!
//! A given quantity that is an expression takes a value for each of its symbols. The generalized
//! equation takes an orbit's `a` and `i` in place of `eps`.

use std::collections::HashSet;

use itertools::{Itertools, chain};

use super::advice::Adviser;
use super::angles::{Angles, is_periodic, phase_symbols};
use super::calculation::{Calculation, Kind, Offer, Variable};
use super::derived::Scope;
use super::error::SolveError;
use super::quantity::{Quantity, Unit, Units};
use super::safeguard::Estimate;
use super::sides::Symbols;
use super::solution::Solution;
use super::solver::Solver;
use super::typed::RootProblem;
use crate::UnknownName;
use crate::base::suggest::excerpt;
use crate::equation::{Assignments, Preset};
use crate::number::{Ball, Double};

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
    /// The symbols of the given quantity, unless it is one symbol or has a value of its own.
    symbols: Option<Vec<(&'a str, Double)>>,
    solution: Option<Solution>,
}

impl<'a> Inputs<'a> {
    /// Chooses the inputs by what is offered; eps itself is preferred to an orbit in columns.
    pub fn new(solver: &'a Solver, units: Units, offer: impl Fn(&str) -> Offer) -> Self {
        let (equation, eps) = (solver.equation(), Self::eps_name(solver));
        let mut names = equation.inputs();
        let mut quantity = equation.given_quantity();
        if quantity.is_some() && offer(equation.given()) > Offer::Column {
            quantity = None;
            names = chain([equation.given()], equation.parameters().iter().map(String::as_str))
                .collect();
        }
        let angles: HashSet<&str> = Angles::of(equation).given().into_iter().collect();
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
        let unset = |name| (name, Double::default());
        let symbols = quantity.map(|quantity| quantity.symbols().into_iter().map(unset).collect());
        Self { solver, units, inputs, eps, values, point, symbols, solution: None }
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
            self.values.push(input.read(quantity, self.units)?);
        }
        let mut parameters = std::mem::take(&mut self.point.parameters);
        parameters.clear();
        for name in equation.parameters() {
            parameters.push(match self.value(name) {
                Some(value) => value.high,
                None => self.eps_of_orbit(quantities)?,
            });
        }
        self.point.parameters = parameters;
        // A result is of the very numbers that are solved for. Only a symbol of the given quantity
        // keeps the digits past a double's that an angle in degrees has. Those symbols come first.
        let symbols = self.symbols.as_deref_mut().unwrap_or_default();
        for (place, value) in self.values.iter_mut().enumerate() {
            let symbol = symbols.get_mut(place);
            if symbol
                .as_ref()
                .is_none_or(|(name, _)| equation.parameters().iter().any(|own| own == name))
            {
                *value = value.high.into();
            }
            symbol.into_iter().for_each(|(_, own)| *own = *value);
        }
        self.point.given = self.given()?;
        Ok(())
    }

    /// The nearest double to the given side.
    fn given(&self) -> Result<f64, SolveError> {
        let (equation, symbols) = (self.solver.equation(), self.symbols());
        let Some(quantity) = equation.given_quantity().filter(|_| symbols.is_some()) else {
            return Ok(self.values[0].high);
        };
        let given =
            RootProblem { equation, parameters: &[], given: 0.0, symbols }.wide_given().value.high;
        // A typed equation's other side may be as far past the doubles.
        if given.is_nan() || given.is_infinite() && equation.preset().is_some() {
            let shown = excerpt(&quantity.to_string());
            return Err(SolveError::Input(format!(
                "`{shown}` has no finite value; check its inputs"
            )));
        }
        Ok(given.clamp(f64::MIN, f64::MAX))
    }

    pub(super) fn symbols(&self) -> Option<Symbols<'_>> {
        self.symbols.as_deref()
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

    /// Adds a root of the point to `results`, and the further results there. `reached` is how the
    /// solver came to it, if that is known.
    pub(super) fn at_root(&self, root: f64, reached: Option<Estimate>, results: &mut Vec<Double>) {
        results.push(self.adviser().widened(root));
        if self.solver.derived().is_empty() {
            return;
        }
        let (equation, Point { given, parameters }) = (self.solver.equation(), &self.point);
        let Ok(fixed) = self.solver.fix_with(parameters, self.symbols()) else { return };
        let known = |name: &str| {
            let parameter = || equation.parameters().iter().position(|own| own == name);
            self.value(name).or_else(|| Some(parameters[parameter()?].into()))
        };
        let sharp = fixed.sharpened(*given, root, reached);
        let fine_root = |bits| match sharp {
            Some(sharp) => fixed.enclose_root(*given, sharp, bits),
            None => Some(Ball::from_f64(root, bits)),
        };
        let (scope, wide) =
            (Scope { equation, known: &known }, sharp.unwrap_or(Estimate::direct(root, true)));
        results.extend(self.solver.derived().iter().map(|own| own.value(scope, wide, fine_root)));
    }

    pub(super) fn adviser(&self) -> Adviser<'_> {
        let (Point { given, parameters }, symbols) = (&self.point, self.symbols());
        Adviser { solver: self.solver, given: *given, parameters, symbols, units: self.units }
    }
}

impl<'a> Calculation<'a> for Inputs<'a> {
    fn inputs(&self) -> &[Variable<'a>] {
        &self.inputs
    }

    fn results(&self) -> Vec<Variable<'a>> {
        let root = Angles::of(self.solver.equation()).unknown();
        chain([root], self.solver.derived().iter().map(|derived| derived.result())).collect()
    }

    fn alternative(&self, name: &str) -> Option<&'static str> {
        (self.eps == Some(name)).then_some("the orbit's a and i")
    }

    fn may_lack(&self, name: &str) -> bool {
        let equation = self.solver.equation();
        let is_orbit = self.eps.is_some_and(|eps| self.inputs.iter().all(|own| own.name != eps))
            && ORBIT.iter().any(|own| own.name == name);
        !(is_orbit || name == equation.given() || equation.inputs().contains(&name))
    }

    fn run(&mut self, values: &[Quantity], results: &mut Vec<Double>) -> Result<(), SolveError> {
        self.fill(values)?;
        let fixed = self.solver.fix_with(&self.point.parameters, self.symbols())?;
        let (solution, reached) = fixed.solve(self.point.given, None)?;
        self.at_root(solution.root, Some(reached), results);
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

    /// What `--degrees` scales, where an equation leaves that in doubt, and how to say otherwise.
    fn note(&self) -> Option<String> {
        let equation = self.solver.equation();
        if !self.units.degrees || equation.preset().is_some() && self.symbols.is_none() {
            return None;
        }
        let (inputs, others): (Vec<Variable>, Vec<_>) =
            self.inputs.iter().partition(|input| input.kind == Kind::Angle);
        let results = self.results().into_iter().filter(|result| result.kind == Kind::Angle);
        let scaled = chain(inputs.iter().copied(), results).map(|angle| angle.name).join(", ");
        let mut note = match excerpt(&scaled).as_str() {
            "" => "--degrees scales nothing here, since nothing is seen to be an angle".to_owned(),
            scaled => format!("--degrees scales only {scaled}"),
        };
        // A term of a side is an angle only by the look of the equation, and one in a sine surely is.
        let quantity = equation.given_quantity().into_iter();
        let sure = quantity.flat_map(phase_symbols).collect_vec();
        let is_assumed = |input: &&Variable| {
            equation.preset().is_none()
                && equation.inputs().contains(&input.name)
                && !sure.contains(&input.name)
        };
        if let Some(name) = inputs.iter().find(is_assumed).map(|input| excerpt(input.name)) {
            note += &format!(
                "; a bare {name} is assumed to be an angle in degrees: to have it taken as it is, write `rad` after its value, or head its column `{name} (rad)`"
            );
        }
        if !others.is_empty() {
            note += "; to give another input in degrees, write `deg` after its value";
        }
        if Angles::of(equation).unknown().kind != Kind::Angle {
            let name = excerpt(equation.unknown());
            note += &format!("; if {name} is an angle, --of '{name}*180/pi' gives it in degrees");
        }
        Some(note)
    }
}

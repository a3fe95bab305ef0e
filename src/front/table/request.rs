//! What is asked of a table, and where the caller says that its inputs are.

use itertools::{Itertools, chain};
use num_traits::ToPrimitive;

use super::catalogue::Catalogue;
use super::measure::{Measure, Span};
use crate::Expr;
use crate::equation::{Assignments, ExprKind};
use crate::solve::anomaly::{Conversion, Dated};
use crate::solve::{Calculation, Date, Inputs, Offer, Quantity, SolveError, Solver, Unit, Units};

#[derive(Clone, Copy, Debug)]
pub(super) enum Job<'a> {
    Solve(&'a Solver),
    Anomalies,
    Dated(Date),
}

#[derive(Clone, Debug)]
pub(super) struct Request<'a> {
    pub job: Job<'a>,
    pub constants: Assignments<Quantity>,
    /// An input's name, and the header or the number of its column.
    pub renamed: Vec<(String, String)>,
    pub units: Units,
    /// The labels whose units the file's layout states.
    pub measures: Vec<(String, Measure)>,
}

impl<'a> Request<'a> {
    /// Fails if a name is no input, or two do not go together.
    pub fn check_names(&self) -> Result<(), SolveError> {
        let constants = self.constants.iter().map(|(name, _)| name);
        let renamed = self.renamed.iter().map(|(name, _)| name.as_str());
        match self.job {
            Job::Solve(solver) => {
                Inputs::check_names(solver, &constants.collect_vec())?;
                renamed.into_iter().try_for_each(|name| Inputs::check_names(solver, &[name]))
            }
            Job::Anomalies => Conversion::check_names(&constants.chain(renamed).collect_vec()),
            Job::Dated(_) => Dated::check_names(&constants.chain(renamed).collect_vec()),
        }
    }

    /// The calculation that suits a table for whose inputs `has_column` holds.
    pub fn calculation(
        &self,
        catalogue: Option<&Catalogue>,
        has_column: impl Fn(&str) -> bool,
    ) -> Box<dyn Calculation<'a> + 'a> {
        let offer = |name: &str| match Offer::among(&self.constants, name) {
            Offer::Absent if self.header_of(name).is_some() => Offer::Named,
            Offer::Absent if has_column(name) => Offer::Column,
            offer => offer,
        };
        let is_in_km = self.measures.iter().any(|own| own.1 == Measure::Length(Unit::Kilometre));
        match self.job {
            Job::Solve(solver) => Box::new(Inputs::new(solver, self.units, offer)),
            Job::Anomalies => Box::new(Conversion::new(self.units, offer)),
            Job::Dated(date) => {
                let centre = catalogue.and_then(|catalogue| catalogue.centre);
                Box::new(Dated::new(date, self.units, centre, is_in_km, offer))
            }
        }
    }

    /// The inputs to be read from a table whose header says nothing.
    pub fn wanted(&self) -> Vec<&'a str> {
        let calculation = self.calculation(None, |_| false);
        let names = calculation.inputs().iter().map(|input| input.name);
        names.filter(|name| self.constants.get(name).is_none()).collect()
    }

    /// What the caller has called the column of the input `name`.
    pub fn header_of(&self, name: &str) -> Option<&str> {
        self.renamed.iter().rfind(|(own, _)| own == name).map(|(_, header)| header.as_str())
    }

    /// The labels that have a meaning of their own, and so never stand for an input in another case.
    pub fn symbols(&self) -> Vec<&'a str> {
        match self.job {
            Job::Solve(solver) => Inputs::known_names(solver)
                .into_iter()
                .chain([solver.equation().unknown()])
                .collect(),
            // Elsewhere these are the hyperbolic anomaly, the period and the apoapsis.
            Job::Anomalies => Conversion::NAMES.into_iter().chain(["F", "T", "Q"]).collect(),
            // And these the apoapsis, the semi-latus rectum, an anomaly and a mass.
            Job::Dated(_) => Dated::NAMES.into_iter().chain(["Q", "p", "E", "m"]).collect(),
        }
    }

    /// Whether a column that the caller has named is in radians, whatever a catalogue has it in.
    pub fn names_radians(&self) -> bool {
        matches!(self.job, Job::Solve(solver) if solver.equation().given_quantity().is_none())
    }

    /// Every part of the equation, if there is one.
    fn parts(&self) -> impl Iterator<Item = &'a Expr> {
        let equation =
            if let Job::Solve(solver) = self.job { Some(solver.equation()) } else { None };
        let sides =
            equation.into_iter().flat_map(|own| chain(own.given_quantity(), [own.right_side()]));
        sides.flat_map(Expr::parts)
    }

    /// Whether the input `name` is wanted only by a further result.
    pub fn is_further(&self, name: &str) -> bool {
        matches!(self.job, Job::Solve(solver) if !solver.equation().inputs().contains(&name))
    }

    /// Whether the equation multiplies the input `name` by π, and so makes radians of it itself.
    pub fn converts_angle(&self, name: &str) -> bool {
        let has_pi = |factors: &[Expr]| factors.iter().any(|own| *own.kind() == ExprKind::Pi);
        self.parts().any(|part| {
            matches!(part.kind(), ExprKind::Product(factors) if has_pi(factors))
                && part.contains(name)
        })
    }

    /// Whether the equation has a number such as 86400, and so converts times itself.
    pub fn converts_times(&self) -> bool {
        self.parts().any(|part| match part.kind() {
            ExprKind::Number(number) => number.to_f64().is_some_and(Span::is_ratio),
            _ => false,
        })
    }
}

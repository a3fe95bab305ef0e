//! What is asked of a table, and where the caller says that its inputs are.

use itertools::Itertools;

use crate::equation::Assignments;
use crate::solve::anomaly::Conversion;
use crate::solve::{Calculation, Inputs, Offer, Quantity, SolveError, Solver, Units};

#[derive(Clone, Copy, Debug)]
pub(super) enum Job<'a> {
    Solve(&'a Solver),
    Anomalies,
}

#[derive(Clone, Debug)]
pub(super) struct Request<'a> {
    pub job: Job<'a>,
    pub constants: Assignments<Quantity>,
    /// An input's name, and the header or the number of its column.
    pub renamed: Vec<(String, String)>,
    pub units: Units,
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
        }
    }

    /// The calculation that suits a table for whose inputs `has_column` holds.
    pub fn calculation(&self, has_column: impl Fn(&str) -> bool) -> Box<dyn Calculation<'a> + 'a> {
        let offer = |name: &str| match Offer::among(&self.constants, name) {
            Offer::Absent if self.header_of(name).is_some() => Offer::Named,
            Offer::Absent if has_column(name) => Offer::Column,
            offer => offer,
        };
        match self.job {
            Job::Solve(solver) => Box::new(Inputs::new(solver, self.units, offer)),
            Job::Anomalies => Box::new(Conversion::new(self.units, offer)),
        }
    }

    /// The inputs to be read from a table whose header says nothing.
    pub fn wanted(&self) -> Vec<&'a str> {
        let calculation = self.calculation(|_| false);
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
        }
    }

    /// Whether a column that the caller has named is in radians, whatever a catalogue has it in.
    pub fn names_radians(&self) -> bool {
        matches!(self.job, Job::Solve(solver) if solver.equation().given_quantity().is_none())
    }
}

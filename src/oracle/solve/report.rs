//! One solved point as text, CSV or JSON.

use std::fmt::{self, Write};

use itertools::{Itertools, chain};
use serde_json::{Value, json};

use super::angles::Angles;
use super::calculation::{Calculation, Variable, delimited};
use super::error::SolveError;
use super::gke;
use super::inputs::Inputs;
use super::quantity::{Quantity, Units};
use super::solution::{Solution, Step};
use super::solver::Solver;
use crate::equation::{Assignments, Preset};
use crate::number::Shortest;

/// The outcome at one point, ready to print.
#[derive(Debug)]
pub struct Report<'a> {
    solver: &'a Solver,
    at: &'a Assignments<Quantity>,
    units: Units,
    inputs: Inputs<'a>,
    /// Empty unless a trace was asked for.
    trace: Vec<Step>,
    outcome: Result<Solution, SolveError>,
}

impl<'a> Report<'a> {
    /// Solves at `at`, keeping every step if `traced`.
    ///
    /// # Errors
    /// If the point is refused. A sound point without a single root still has a report.
    pub fn new(
        solver: &'a Solver,
        at: &'a Assignments<Quantity>,
        units: Units,
        traced: bool,
    ) -> Result<Self, SolveError> {
        let inputs = Inputs::at(solver, at, units)?;
        match solver.trace_with(inputs.point.given, &inputs.point.parameters, inputs.symbols()) {
            (_, Err(error)) if error.is_refusal() => Err(error),
            (trace, outcome) => {
                let trace = if traced { trace } else { Vec::new() };
                Ok(Self { solver, at, units, inputs, trace, outcome })
            }
        }
    }

    /// The solution, or why there is none.
    pub fn outcome(&self) -> Result<&Solution, &SolveError> {
        self.outcome.as_ref()
    }

    /// The root and then each further result, by name and in the unit for output. An equation with
    /// several roots has them all in turn.
    pub fn results(&self) -> Vec<(&str, f64)> {
        let names = self.inputs.results().into_iter().map(|result| result.name);
        names.cycle().zip(self.rows().concat()).collect()
    }

    /// What the user should know beside the results: how degrees were read, any unit in doubt, and any
    /// other roots.
    pub fn warnings(&self) -> Vec<String> {
        let solution = self.outcome.as_ref().ok();
        let caveat = solution.and_then(|solution| self.inputs.adviser().caveat(solution));
        chain!(self.inputs.note(), self.inputs.slips(self.at, self.units), caveat).collect()
    }

    /// Why a result is missing, if one is, with a remedy that has been tried.
    pub fn failure(&self) -> Option<String> {
        match &self.outcome {
            Err(error) => Some(self.inputs.explain(error)),
            Ok(_) => {
                let mut results = self.inputs.results().into_iter().zip(self.rows().concat());
                results.find(|(_, value)| !value.is_finite()).map(|(result, _)| result.undefined())
            }
        }
    }

    /// The results at the one root, or at each of several, in the unit for output.
    fn rows(&self) -> Vec<Vec<f64>> {
        let roots = match &self.outcome {
            Ok(solution) => std::slice::from_ref(&solution.root),
            Err(SolveError::NotUnique(roots)) => &roots.listed,
            Err(_) => &[],
        };
        let written = |(result, value): (Variable, _)| result.written(value, self.units);
        let row = |&root| {
            let mut values = Vec::new();
            self.inputs.at_root(root, None, &mut values);
            self.inputs.results().into_iter().zip(values).map(written).collect()
        };
        roots.iter().map(row).collect()
    }

    /// The units of the root, and of a residual.
    fn own_units(&self) -> (Units, Units) {
        let angles = Angles::of(self.solver.equation());
        (angles.root_units(self.units), angles.side_units(self.units))
    }

    /// What an engineer asks of the generalized equation: JSON key, label and value.
    fn orbit_facts(&self) -> Vec<(&'static str, &'static str, f64)> {
        let values = self.solver.equation().preset_values(&self.inputs.point.parameters);
        let (Some(Preset::Gke), [Some(&e), Some(&eps)]) = (self.solver.equation().preset(), values)
        else {
            return Vec::new();
        };
        let facts = [
            ("eps", "eps", Some(eps)),
            ("kappa", "kappa", Some(gke::kappa(e, eps))),
            ("slope", "slope", Some(gke::slope(e, eps))),
            ("uniqueness_limit", "unique up to e", gke::uniqueness_limit(eps)),
            ("e_p", "e_p", gke::periodic_eccentricity(eps)),
        ];
        facts.into_iter().filter_map(|(key, label, value)| Some((key, label, value?))).collect()
    }

    /// The trace's header and rows. The first row has no change.
    fn trace_table(&self) -> (Vec<String>, Vec<Vec<Option<f64>>>) {
        let unknown = self.solver.equation().unknown();
        let mut header = ["step", unknown, "residual", "change"].map(str::to_owned).to_vec();
        if self.trace.iter().any(|step| step.perturbed.is_some()) {
            header.extend([format!("{unknown}_perturbed"), "residual_perturbed".to_owned()]);
        }
        let (root, side) = self.own_units();
        let row = |(index, step): (usize, &Step)| {
            let change = index.checked_sub(1).map(|before| step.value - self.trace[before].value);
            let pair =
                |(x, residual): (f64, f64)| [Some(root.written(x)), Some(side.written(residual))];
            let (own, change) =
                (pair((step.value, step.residual)), change.map(|x| root.written(x)));
            chain!([Some(index as f64)], own, [change], step.perturbed.into_iter().flat_map(pair))
                .collect()
        };
        (header, self.trace.iter().enumerate().map(row).collect())
    }

    /// The trace if there is one; otherwise the inputs and the results, a row for each root.
    pub fn to_delimited(&self, delimiter: char) -> String {
        if !self.trace.is_empty() {
            let (header, rows) = self.trace_table();
            let row = |row: Vec<Option<f64>>| row.iter().map(|x| x.unwrap_or(f64::NAN)).collect();
            return delimited(&header, &rows.into_iter().map(row).collect_vec(), delimiter);
        }
        let (mut header, inputs): (Vec<_>, Vec<_>) =
            self.inputs.echo(self.at, self.units).into_iter().unzip();
        header.extend(self.inputs.results().iter().map(|result| result.name));
        let rows = self.rows().into_iter().map(|row| [&inputs[..], &row].concat());
        delimited(&header, &rows.collect_vec(), delimiter)
    }

    /// An object with the request, then `root`, `steps` and `residual`, or `error` and any `roots`.
    /// Each further result stands in `of`, and under its own name.
    pub fn to_json(&self) -> String {
        let equation = self.solver.equation();
        let at = self.inputs.echo(self.at, self.units);
        let (root, side) = self.own_units();
        let mut object = json!({
            "format": 1,
            "equation": equation.to_string(),
            "unknown": equation.unknown(),
            "at": Value::from_iter(at),
            "unit": root.name(),
            "method": self.solver.options().method.to_string(),
        });
        match &self.outcome {
            Ok(solution) => {
                object["root"] = root.written(solution.root).into();
                object["steps"] = solution.steps.into();
                object["residual"] = side.written(solution.residual).into();
            }
            Err(error) => {
                object["error"] = error.to_string().into();
                object["roots"] = self.rows().iter().map(|row| row[0]).collect();
            }
        }
        for (key, _, value) in self.orbit_facts() {
            object[key] = value.into();
        }
        if !self.trace.is_empty() {
            let (header, rows) = self.trace_table();
            let entry = |(index, row): (usize, Vec<_>)| {
                let mut entry = Value::from_iter(header.iter().zip(row));
                entry["step"] = index.into();
                entry
            };
            object["trace"] = rows.into_iter().enumerate().map(entry).collect();
        }
        if self.outcome.is_ok() {
            let results = self.results();
            if results.len() > 1 {
                object["of"] = results[1..].iter().copied().collect();
            }
            // Each result also stands under its own name, as it does in CSV.
            for (name, value) in results {
                if object.get(name).is_none() {
                    object[name] = value.into();
                }
            }
        }
        format!("{object:#}")
    }

    fn write_trace(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (header, rows) = self.trace_table();
        let cell = |(column, cell): (usize, &Option<f64>)| match (column, *cell) {
            (_, None) => String::new(),
            (0 | 1 | 4, Some(value)) => Shortest(value).to_string(),
            (_, Some(small)) => format!("{small:.5e}"),
        };
        let rows = rows.iter().map(|row| row.iter().enumerate().map(cell).collect_vec());
        let table = std::iter::once(header).chain(rows).collect_vec();
        let width = |column: usize| table.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let widths = (0..table[0].len()).map(width).collect_vec();
        for row in &table {
            let mut line = String::new();
            for (column, (text, &width)) in row.iter().zip(&widths).enumerate() {
                match column {
                    0 | 1 | 4 => write!(line, "{text:<width$}  ")?,
                    _ => write!(line, "{text:>width$}  ")?,
                }
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

/// The trace, if any, then one `name = value` a line.
impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let results = self.inputs.results().into_iter().cycle().zip(self.rows().concat());
        let mut lines = results.map(|(result, value)| result.line(value, self.units)).collect_vec();
        if let Ok(solution) = &self.outcome {
            lines.push(format!("steps = {}", solution.steps));
            lines.push(format!("residual = {:.1e}", self.own_units().1.written(solution.residual)));
        }
        lines.extend(
            self.orbit_facts()
                .into_iter()
                .map(|(_, label, value)| format!("{label} = {}", Shortest(value))),
        );
        if !self.trace.is_empty() {
            self.write_trace(f)?;
            writeln!(f)?;
        }
        f.write_str(&lines.join("\n"))
    }
}

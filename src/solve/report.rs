//! One solved point as text, CSV or JSON.

use std::fmt::{self, Write};

use itertools::Itertools;
use serde_json::{Value, json};

use super::error::SolveError;
use super::gke;
use super::inputs::{Point, Quantity, Unit, Units, radians};
use super::solver::{Solution, Solver, Step};
use crate::equation::{Assignments, Preset};
use crate::number::Shortest;

/// The outcome at one point, ready to print.
#[derive(Debug)]
pub struct Report<'a> {
    solver: &'a Solver,
    at: &'a Assignments<Quantity>,
    units: Units,
    point: Point,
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
        let point = Point::read(solver, at, units)?;
        match solver.trace(point.given, &point.parameters) {
            (_, Err(error)) if error.is_refusal() => Err(error),
            (trace, outcome) => {
                let trace = if traced { trace } else { Vec::new() };
                Ok(Self { solver, at, units, point, trace, outcome })
            }
        }
    }

    /// The solution, or why there is none.
    pub fn outcome(&self) -> Result<&Solution, &SolveError> {
        self.outcome.as_ref()
    }

    /// The one root, or all of several, in the unit for output.
    fn roots(&self) -> Vec<f64> {
        let roots = match &self.outcome {
            Ok(solution) => std::slice::from_ref(&solution.root),
            Err(SolveError::NotUnique(roots)) => &roots.listed,
            Err(_) => &[],
        };
        roots.iter().map(|&root| self.units.written(root)).collect()
    }

    /// What an engineer asks of the generalized equation: JSON key, label and value.
    fn orbit_facts(&self) -> Vec<(&'static str, &'static str, f64)> {
        let values = self.solver.equation().preset_values(&self.point.parameters);
        let (Some(Preset::Gke), [Some(&e), Some(&eps)]) = (self.solver.preset(), values) else {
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
        let row = |(index, step): (usize, &Step)| {
            let change = index.checked_sub(1).map(|before| step.value - self.trace[before].value);
            let angles = [Some(step.value), Some(step.residual), change].into_iter();
            let perturbed =
                step.perturbed.into_iter().flat_map(|(x, residual)| [Some(x), Some(residual)]);
            let written = angles.chain(perturbed).map(|angle| angle.map(|x| self.units.written(x)));
            std::iter::once(Some(index as f64)).chain(written).collect()
        };
        (header, self.trace.iter().enumerate().map(row).collect())
    }

    /// The trace if there is one; otherwise the inputs and the unknown, a row for each root.
    pub fn to_delimited(&self, delimiter: char) -> String {
        let (header, rows) = if self.trace.is_empty() {
            let names =
                self.at.iter().map(|(name, _)| name).chain([self.solver.equation().unknown()]);
            let inputs = self.at.iter().map(|(name, quantity)| Some(self.echo(name, *quantity)));
            let row = |root| inputs.clone().chain([Some(root)]).collect();
            (names.map_into().collect(), self.roots().into_iter().map(row).collect())
        } else {
            self.trace_table()
        };
        let delimiter = delimiter.to_string();
        let cell = |cell: &Option<f64>| cell.map(|x| Shortest(x).to_string()).unwrap_or_default();
        let lines = rows.iter().map(|row| row.iter().map(cell).join(&delimiter));
        std::iter::once(header.join(&delimiter)).chain(lines).join("\n")
    }

    /// An input as a bare number that would be read back the same.
    fn echo(&self, name: &str, quantity: Quantity) -> f64 {
        let is_angle = name == self.solver.equation().given()
            || !self.solver.equation().parameters().iter().any(|own| own == name);
        match (quantity.unit, is_angle && self.units.degrees) {
            (Some(Unit::Degree), false) => radians(quantity.value),
            (Some(Unit::Radian), true) => self.units.written(quantity.value),
            (Some(Unit::Metre), _) => quantity.value / 1000.0,
            _ => quantity.value,
        }
    }

    /// An object with the request, then `root`, `steps` and `residual`, or `error` and any `roots`.
    pub fn to_json(&self) -> String {
        let equation = self.solver.equation();
        let at = self.at.iter().map(|(name, quantity)| (name, self.echo(name, *quantity)));
        let mut object = json!({
            "format": 1,
            "equation": equation.to_string(),
            "unknown": equation.unknown(),
            "at": Value::from_iter(at),
            "unit": if self.units.degrees { "deg" } else { "rad" },
            "method": self.solver.options().method.to_string(),
        });
        match &self.outcome {
            Ok(solution) => {
                object["root"] = self.units.written(solution.root).into();
                object["steps"] = solution.steps.into();
                object["residual"] = self.units.written(solution.residual).into();
            }
            Err(error) => {
                object["error"] = error.to_string().into();
                object["roots"] = self.roots().into();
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
        // The root also stands under the unknown's own name, as it does in CSV.
        if let (Some(root), None) = (object.get("root").cloned(), object.get(equation.unknown())) {
            object[equation.unknown()] = root;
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
        let unknown = self.solver.equation().unknown();
        let unit = if self.units.degrees { " deg" } else { "" };
        let mut lines = self
            .roots()
            .into_iter()
            .map(|root| format!("{unknown} = {}{unit}", Shortest(root)))
            .collect_vec();
        if let Ok(solution) = &self.outcome {
            lines.push(format!("steps = {}", solution.steps));
            lines.push(format!("residual = {:.1e}", self.units.written(solution.residual)));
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

//! The generator's calls: each reads its options as text, and makes one call of the library.

use std::fmt::Display;
use std::str::FromStr;

use keplergen::equation::{Assigned, Assignments, read_source};
use keplergen::frontend::{Caller, Kind, SETTINGS, Subject, Value};
use keplergen::lie::Inversion;
use keplergen::series::{Expand, Grouping, Orders};
use keplergen::taylor::{Expansion, SymbolicExpansion};
use keplergen::{Equation, Evaluator, Expr, Progress};
use pyo3::prelude::*;

use crate::job::{self, Line, Raised, Refusal, Warned};

/// An exact result as text, LaTeX and JSON.
type Printed = (String, String, String);

/// Options by their names on the command line, in the order given.
#[derive(FromPyObject)]
pub struct Options(Vec<(String, String)>);

impl Options {
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.iter().find(|option| option.0 == name).map(|option| option.1)
    }

    fn parse<T: FromStr<Err: Display> + Default>(&self, name: &str) -> Result<T, Refusal> {
        let parsed = self.get(name).map_or_else(|| Ok(T::default()), str::parse);
        parsed.map_err(|reason| Refusal::of_option(name, reason))
    }

    fn count(&self, name: &str) -> Result<Option<u32>, Refusal> {
        let count = self.get(name).map(u32::read).transpose();
        count.map_err(|reason| Refusal::of_option(name, reason))
    }

    fn orders(&self) -> Result<Orders, Refusal> {
        Ok(self.parse::<Orders>("order")?.with_total(self.count("total")?))
    }

    /// `named` are the symbols that the other options name.
    fn equation(&self, source: &str, named: &[&str], line: &Line) -> Result<Equation, Refusal> {
        let equation = Equation::read_naming(source, self.get("for"), self.get("given"), named)?;
        equation.given_note().inspect(|note| line.warn(note));
        Ok(equation)
    }
}

/// Each option of `emit`: its name, whether it may be given again, and whether it is an operation.
pub fn options() -> Vec<(&'static str, bool, bool)> {
    let repeats = |value| matches!(value, Value::Each(_) | Value::Step(_));
    SETTINGS.iter().map(|option| (option.name, repeats(option.value), option.is_step())).collect()
}

#[pyfunction]
pub fn series(
    py: Python<'_>,
    equation: String,
    options: Options,
    limits: Raised,
) -> PyResult<Warned<Printed>> {
    job::run(py, &limits, move |context, line| {
        let orders = options.orders()?;
        let named = orders.listed.names();
        let mut request =
            Inversion::new(options.equation(&equation, &named, line)?, orders.clone());
        if let Some(of) = options.get("of") {
            request.of = Some(Expr::parse_naming(&read_source(of)?, &named)?);
        }
        request.secular = options.parse("secular")?;
        request.method = options.parse("method")?;
        let grouping: Grouping = options.parse("group")?;
        let inverse = request.run(context)?;
        Ok((inverse.to_text(grouping), inverse.to_latex(grouping), inverse.to_json()))
    })
}

#[pyfunction]
pub fn expand(
    py: Python<'_>,
    source: String,
    options: Options,
    limits: Raised,
) -> PyResult<Warned<Printed>> {
    job::run(py, &limits, move |context, _| {
        let grouping: Grouping = options.parse("group")?;
        let is_step = |(name, _): &(&str, &str)| !["order", "total", "group"].contains(name);
        let steps: Vec<_> = options.iter().filter(is_step).collect();
        let series = Expand::read(&source, options.orders()?, &steps, context)?.run(context)?;
        Ok((series.to_text(grouping), series.to_latex(grouping), series.to_json()))
    })
}

#[pyfunction]
pub fn taylor(
    py: Python<'_>,
    equation: String,
    options: Options,
    limits: Raised,
) -> PyResult<Warned<Printed>> {
    job::run(py, &limits, move |context, line| {
        let at: Assignments<Expr> = options.parse("at")?;
        let equation = options.equation(&equation, &at.names(), line)?;
        let degree = options.count("degree")?;
        let degree = degree.ok_or_else(|| Refusal::of_option("degree", "give a whole number"))?;
        Ok(if equation.parameters().iter().all(|name| at.get(name).is_some()) {
            let found = Expansion::new(&equation, &at, degree, context)?;
            (found.to_string(), found.to_latex(), found.to_json())
        } else {
            let found = SymbolicExpansion::new(&equation, &at, degree, context)?;
            (found.to_string(), found.to_latex(), found.to_json())
        })
    })
}

#[pyfunction]
pub fn emit(
    py: Python<'_>,
    kind: String,
    subjects: Vec<String>,
    verify: bool,
    options: Options,
    limits: Raised,
) -> PyResult<Warned<String>> {
    job::run(py, &limits, move |context, line| {
        let kind: Kind = kind.parse()?;
        let (fits, wanted) = match kind.description().subject {
            Subject::Equation => (subjects.len() == 1, "one equation"),
            Subject::Expressions => (!subjects.is_empty(), "one expression or more"),
            _ => (subjects.is_empty(), "keyword arguments alone"),
        };
        if !fits {
            return Err(Refusal(format!("`emit(\"{kind}\")` takes {wanted} after the kind")));
        }
        let request = Evaluator::new(kind, subjects).context(context).options(options.iter())?;
        let generated = if verify { request.verify() } else { request }.try_generate()?;
        generated.warnings_for(Caller::Python).iter().for_each(|warning| line.warn(warning));
        Ok(generated.source().to_owned())
    })
}

//! The anomalies of one point as text, CSV or JSON.

use std::fmt;

use itertools::Itertools;
use serde_json::{Value, json};

use super::conversion::Conversion;
use super::dated::Dated;
use crate::equation::Assignments;
use crate::solve::calculation::{Calculation, Offer, Variable, delimited};
use crate::solve::date::Date;
use crate::solve::error::SolveError;
use crate::solve::quantity::{Quantity, Unit, Units};

/// The anomalies at one point, ready to print.
#[derive(Clone, Debug)]
pub struct Report {
    at: Vec<(String, f64)>,
    results: Vec<(Variable<'static>, f64)>,
    units: Units,
    warnings: Vec<String>,
}

impl Report {
    /// From a list such as `M=30deg,e=0.1` or `t=100,q=0.586,e=0.967,mu=2.959e-4`.
    ///
    /// # Errors
    /// If a name is unknown, missing or one too many, or a value is out of range.
    pub fn new(at: &Assignments<Quantity>, units: Units) -> Result<Self, SolveError> {
        Conversion::check_names(&at.iter().map(|(name, _)| name).collect_vec())?;
        Self::of(Conversion::new(units, |name| Offer::among(at, name)), at, units)
    }

    /// The true anomaly and the distance at `date`, from a list such as
    /// `q=0.586,e=0.967,tp=1986-02-05,mu=2.959e-4`.
    ///
    /// It has `e`; then `tp`, or `M` with its `epoch`; and two of a size (`q` or `a`), a motion (`n`
    /// by the day, or `P` in days) and `mu`. A motion alone gives no distance.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn at_date(
        date: Date,
        at: &Assignments<Quantity>,
        units: Units,
    ) -> Result<Self, SolveError> {
        Dated::check_names(&at.iter().map(|(name, _)| name).collect_vec())?;
        let is_in_km = at.iter().any(|(_, own)| own.unit == Some(Unit::Kilometre));
        Self::of(Dated::new(date, units, None, is_in_km, |name| Offer::among(at, name)), at, units)
    }

    fn of(
        mut calculation: impl Calculation<'static>,
        at: &Assignments<Quantity>,
        units: Units,
    ) -> Result<Self, SolveError> {
        let mut values = Vec::new();
        calculation.run(&calculation.gather(at)?, &mut values)?;
        let results = calculation.results().into_iter().zip(values);
        let results = results.map(|(result, value)| (result, result.written(value, units)));
        let results = results.collect_vec();
        if let Some((result, _)) = results.iter().find(|(_, value)| !value.is_finite()) {
            return Err(SolveError::Input(format!("`{}` overflows; check the units", result.name)));
        }
        Ok(Self {
            at: calculation.echo(at, units).into_iter().map(|(name, x)| (name.into(), x)).collect(),
            results,
            units,
            warnings: calculation.note().into_iter().chain(calculation.slips(at, units)).collect(),
        })
    }

    /// What the user should know beside the results: what was assumed, and any unit that is in doubt.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// The results by name, in the unit for output.
    pub fn results(&self) -> impl Iterator<Item = (&str, f64)> {
        self.results.iter().map(|(result, value)| (result.name, *value))
    }

    /// A header and one row: the inputs, then the results.
    pub fn to_delimited(&self, delimiter: char) -> String {
        let inputs = self.at.iter().map(|(name, value)| (name.as_str(), *value));
        let (header, row): (Vec<_>, Vec<_>) = inputs.chain(self.results()).unzip();
        delimited(&header, &[row], delimiter)
    }

    /// An object with the inputs in `at`, the `unit` of angles, and each result under its name.
    pub fn to_json(&self) -> String {
        let at = Value::from_iter(self.at.iter().cloned());
        let mut object = json!({ "format": 1, "at": at, "unit": self.units.name() });
        for (name, value) in self.results() {
            object[name] = value.into();
        }
        format!("{object:#}")
    }
}

/// One `name = value` a line.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.results.iter().map(|(result, value)| result.line(*value, self.units));
        f.write_str(&lines.join("\n"))
    }
}

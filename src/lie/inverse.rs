//! The result of an inversion, and its three printed forms.

use super::{Inversion, Secular};
use crate::equation::Expr;
use crate::series::json::{Quoted, Writer};
use crate::series::notation::Notation;
use crate::series::{Grouping, Printer, Series, SeriesError};

/// The series solution of an equation.
#[derive(Clone, Debug, PartialEq)]
pub struct Inverse {
    pub(super) request: Inversion,
    pub(super) series: Series,
    pub(super) slope: Option<Expr>,
}

impl Inverse {
    /// The series, in the equation's parameters and one angle that has the given angle's name.
    /// If there is a [slope](Self::slope), that angle is the given one divided by it.
    pub fn series(&self) -> &Series {
        &self.series
    }

    /// The closed form of what the equation was divided by; none if that is 1.
    pub fn slope(&self) -> Option<&Expr> {
        self.slope.as_ref()
    }

    /// The value in doubles at a given angle, with the parameters in the equation's order.
    pub fn evaluate(&self, given: f64, parameters: &[f64]) -> Result<f64, SeriesError> {
        let equation = &self.request.equation;
        let names = equation.parameters().iter().map(String::as_str);
        if names.len() != parameters.len() {
            return Err(SeriesError::Dimension { expected: names.len(), found: parameters.len() });
        }
        let slope = self.slope().map_or(1.0, |slope| equation.evaluate(slope, &given, parameters));
        let values =
            names.zip(parameters.iter().copied()).chain([(equation.given(), given / slope)]);
        self.series.evaluate(&values.collect::<Vec<_>>())
    }

    /// Readable text. The given angle has a prime if it is divided by a slope.
    pub fn to_text(&self, grouping: Grouping) -> String {
        let mut lines = self.lines(Notation::Text, grouping);
        if let Some(slope) = &self.slope {
            let given = self.request.equation.given();
            lines.push(format!("where {given}' = {given}/slope and slope = {slope}"));
        }
        lines.join("\n")
    }

    /// An `aligned` environment of amsmath.
    pub fn to_latex(&self, grouping: Grouping) -> String {
        let latex = Notation::Latex;
        let mut lines = self.lines(latex, grouping);
        if let Some(slope) = &self.slope {
            let (given, slope) =
                (latex.symbol(self.request.equation.given()), latex.expression(slope));
            lines.push(format!("{given}' = {{}} & {given} \\Big/ \\left({slope}\\right)"));
        }
        Printer::aligned(&lines)
    }

    /// The request and the series as JSON, which [`Series::from_json`] reads.
    pub fn to_json(&self) -> String {
        let Inversion { equation, of, secular, .. } = &self.request;
        let mut writer = Writer::new();
        writer.field("equation", Quoted(&equation.to_string()));
        writer.field("unknown", Quoted(equation.unknown()));
        if let Some(of) = of {
            writer.field("of", Quoted(&of.to_string()));
        }
        writer.field("secular", Quoted(&secular.to_string()));
        if *secular == Secular::Rescale {
            writer.field("slope", Quoted(&self.slope().map_or("1".into(), Expr::to_string)));
        }
        self.series.write_json(writer)
    }

    fn lines(&self, notation: Notation, grouping: Grouping) -> Vec<String> {
        let unknown = Expr::symbol(self.request.equation.unknown());
        let left = notation.expression(self.request.of.as_ref().unwrap_or(&unknown));
        let mut printer = Printer::new(&self.series, notation);
        if self.slope.is_some() {
            printer.prime_angles();
        }
        printer.lines(Some(&left), grouping)
    }
}

//! The result of an inversion, and its three printed forms.

use super::request::{Inversion, Secular};
use crate::equation::Expr;
use crate::math::notation::Notation;
use crate::math::notation::layout::Layout;
use crate::number::{Scalar, integer};
use crate::series::json::{Quoted, Writer};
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
    /// If there is a [slope](Self::slope), that angle is the given one divided by it. Any further
    /// angles of the function follow it.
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
        let slope = self.slope_at(&given, parameters);
        let values =
            names.zip(parameters.iter().copied()).chain([(equation.given(), given / slope)]);
        self.series.evaluate(&values.collect::<Vec<_>>())
    }

    /// The slope for these parameters, in the arithmetic of `like`.
    pub(crate) fn slope_at<T: Scalar>(&self, like: &T, parameters: &[T]) -> T {
        match &self.slope {
            Some(slope) => self.request.equation.evaluate(slope, like, parameters),
            None => like.constant(&integer(1)),
        }
    }

    /// Readable text. The given angle has a prime if it is divided by a slope.
    pub fn to_text(&self, grouping: Grouping) -> String {
        self.laid_out(Notation::Text, grouping)
    }

    /// An `aligned` environment of amsmath.
    pub fn to_latex(&self, grouping: Grouping) -> String {
        self.laid_out(Notation::Latex, grouping)
    }

    /// The request and the series as JSON, which [`Series::from_json`] reads.
    pub fn to_json(&self) -> String {
        let Inversion { equation, of, secular, .. } = &self.request;
        let mut writer = Writer::for_series([&self.series]);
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

    fn laid_out(&self, notation: Notation, grouping: Grouping) -> String {
        let Inversion { equation, of, .. } = &self.request;
        let left = notation.expression(of.as_ref().unwrap_or(&Expr::symbol(equation.unknown())));
        let mut printer = Printer::new(&self.series, notation);
        if self.slope.is_some() {
            printer.prime(equation.given());
        }
        let layout = Layout::new(notation).formula(Some(&left), &printer.rows(grouping));
        let Some(slope) = &self.slope else { return layout.finish() };
        let (given, slope) = (notation.symbol(equation.given()), notation.expression(slope));
        let meaning = match notation {
            Notation::Text => format!("where {given}' = {given}/slope and slope = {slope}"),
            Notation::Latex => format!("{given}' = {{}} & {given} \\Big/ \\left({slope}\\right)"),
        };
        layout.line(meaning).finish()
    }
}

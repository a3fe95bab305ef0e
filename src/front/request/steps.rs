//! The builder's methods for the operations on an expression's series.

use itertools::Itertools;

use super::builder::Evaluator;

/// The operations of an [`expression`](Self::expression), applied in the order of the calls. An
/// operand is a text, the JSON of a series, or `@FILE` holding either.
///
/// ```
/// let mean = keplergen::Evaluator::expression("x*cos(a)").multiply("cos(a)").average("a");
/// assert!(mean.to_source()?.contains("--multiply 'cos(a)' --average a"));
/// # Ok::<(), keplergen::Error>(())
/// ```
impl Evaluator {
    /// Takes the derivative by a symbol.
    pub fn differentiate(self, symbol: &str) -> Self {
        self.step("differentiate", symbol)
    }

    /// Integrates over a symbol, keeping secular terms.
    pub fn integrate(self, symbol: &str) -> Self {
        self.step("integrate", symbol)
    }

    /// Replaces each symbol by its operand, all at once.
    pub fn substitute<'a>(self, values: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut items = values.into_iter().map(|(symbol, operand)| format!("{symbol}={operand}"));
        self.step("substitute", &items.join(","))
    }

    /// Multiplies by an operand.
    pub fn multiply(self, operand: &str) -> Self {
        self.step("multiply", operand)
    }

    /// Takes the mean over an angle.
    pub fn average(self, angle: &str) -> Self {
        self.step("average", angle)
    }

    /// Takes the factor of a term such as `e^2`, `sin(3*M)` or `e*cos(0)`.
    pub fn coefficient(self, term: &str) -> Self {
        self.step("coefficient", term)
    }

    /// As [`coefficient`](Self::coefficient), but keeps the angles that the term does not name.
    pub fn factor(self, term: &str) -> Self {
        self.step("factor", term)
    }

    /// Takes the Poisson bracket with an operand, over the [`pairs`](Self::pairs).
    pub fn bracket(self, operand: &str) -> Self {
        self.step("bracket", operand)
    }

    /// Gives the conjugate pairs of a [`bracket`](Self::bracket), each (coordinate, momentum).
    pub fn pairs<'a>(self, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        self.step("pairs", &pairs.into_iter().map(|(q, p)| format!("{q}:{p}")).join(","))
    }

    pub(super) fn step(mut self, option: &'static str, value: &str) -> Self {
        self.problem.steps.push((option, value.trim().to_owned()));
        self
    }
}

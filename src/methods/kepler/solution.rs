//! What a solver gives: the root, and the quantities that follow from it.

use crate::compiler::functions::economized::atan2;
use crate::compiler::ir::{Type, Value};
use crate::number::Float;

/// The root and its companions, as values of a program or as their high-precision reference.
#[derive(Clone, Copy)]
pub(crate) struct Solution<T> {
    pub anomaly: T,
    /// On a hyperbola, the hyperbolic sine.
    pub sin: T,
    pub cos: T,
    /// |1 - cos|, with its relative accuracy.
    pub versine: T,
    pub true_anomaly: T,
    /// r/|a|
    pub radius: T,
    pub by_m: T,
    pub by_e: T,
    /// Only the generalized equation has it.
    pub by_eps: Option<T>,
    /// Only an ellipse has it.
    pub direction: Option<Direction<T>>,
}

/// The sine and cosine of the true anomaly, and that angle's derivatives.
#[derive(Clone, Copy)]
pub(crate) struct Direction<T> {
    pub sin: T,
    pub cos: T,
    pub by_m: T,
    pub by_e: T,
    pub by_eps: Option<T>,
}

/// One field of a [`Solution`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    Anomaly,
    Sin,
    Cos,
    Versine,
    TrueAnomaly,
    Radius,
    ByM,
    ByE,
    ByEps,
    SinTrue,
    CosTrue,
    TrueByM,
    TrueByE,
    TrueByEps,
}

impl<T> Solution<T> {
    pub fn get(&self, quantity: Quantity) -> &T {
        let direction = || self.direction.as_ref().expect("only asked of an ellipse");
        let generalized = "only asked of the generalized equation";
        match quantity {
            Quantity::Anomaly => &self.anomaly,
            Quantity::Sin => &self.sin,
            Quantity::Cos => &self.cos,
            Quantity::Versine => &self.versine,
            Quantity::TrueAnomaly => &self.true_anomaly,
            Quantity::Radius => &self.radius,
            Quantity::ByM => &self.by_m,
            Quantity::ByE => &self.by_e,
            Quantity::ByEps => self.by_eps.as_ref().expect(generalized),
            Quantity::SinTrue => &direction().sin,
            Quantity::CosTrue => &direction().cos,
            Quantity::TrueByM => &direction().by_m,
            Quantity::TrueByE => &direction().by_e,
            Quantity::TrueByEps => direction().by_eps.as_ref().expect(generalized),
        }
    }

    pub fn map<U>(self, mut change: impl FnMut(Quantity, T) -> U) -> Solution<U> {
        Solution {
            anomaly: change(Quantity::Anomaly, self.anomaly),
            sin: change(Quantity::Sin, self.sin),
            cos: change(Quantity::Cos, self.cos),
            versine: change(Quantity::Versine, self.versine),
            true_anomaly: change(Quantity::TrueAnomaly, self.true_anomaly),
            radius: change(Quantity::Radius, self.radius),
            by_m: change(Quantity::ByM, self.by_m),
            by_e: change(Quantity::ByE, self.by_e),
            by_eps: self.by_eps.map(|by_eps| change(Quantity::ByEps, by_eps)),
            direction: self.direction.map(|direction| Direction {
                sin: change(Quantity::SinTrue, direction.sin),
                cos: change(Quantity::CosTrue, direction.cos),
                by_m: change(Quantity::TrueByM, direction.by_m),
                by_e: change(Quantity::TrueByE, direction.by_e),
                by_eps: direction.by_eps.map(|by_eps| change(Quantity::TrueByEps, by_eps)),
            }),
        }
    }
}

impl Quantity {
    /// Whether it changes sign with M. Where M is tiny, these are proportional to it.
    pub fn is_odd(self) -> bool {
        !matches!(
            self,
            Self::Cos | Self::Versine | Self::Radius | Self::ByM | Self::CosTrue | Self::TrueByM
        )
    }
}

impl<'p> Solution<Value<'p>> {
    /// The solution for `factor` times the given angle: a sign, or a scale in the linear range.
    pub fn scaled(self, factor: Value<'p>) -> Self {
        self.map(|quantity, value| if quantity.is_odd() { value * factor } else { value })
    }

    /// NaN in every field unless `inside` holds.
    pub fn guarded(self, inside: Value<'p>) -> Self {
        self.map(|_, value| inside.select(value, value.nan()))
    }

    /// With the direction on the ellipse of eccentricity `e`, which is right unless r is zero.
    pub(super) fn with_direction(self, e: Value<'p>) -> Self {
        let program = e.program();
        program.section("sin f = (b/r) sin E and cos f = ((1 - e) - (1 - cos E)) a/r.");
        let inverse = (1.0 / self.radius).named("inverse_radius").min(e.float().largest());
        let rate = (minor_axis(e) * inverse).named("f_by_anomaly");
        let sin = within_one(rate * self.sin).named("sin_f");
        let cos = within_one(((1.0 - e) - self.versine) * inverse).named("cos_f");
        program.section("f changes with E at the rate b/r, and with e itself.");
        let direct = self.sin * inverse * (1.0 / minor_axis(e)).named("inverse_minor_axis");
        let direction = Direction {
            sin,
            cos,
            by_m: (rate * self.by_m).named("f_by_m"),
            by_e: rate.mul_add(self.by_e, direct).named("f_by_e"),
            by_eps: self.by_eps.map(|by_eps| (rate * by_eps).named("f_by_eps")),
        };
        Self { direction: Some(direction), ..self }
    }
}

/// A solver's program.
pub(crate) struct Lowered<'p> {
    pub solution: Solution<Value<'p>>,
    /// Taken where `solution` gives NaN.
    pub detour: Option<Solution<Value<'p>>>,
    /// The root for a routine that gives nothing else, where that needs fewer checks.
    pub bare_root: Value<'p>,
}

/// The inputs in double precision.
pub(super) fn widened<'p, const COUNT: usize>(
    inputs: [(Value<'p>, &str); COUNT],
) -> [Value<'p>; COUNT] {
    inputs.map(|(input, name)| {
        input.program().section("Work in double precision.");
        match input.float() {
            Float::F64 => input,
            Float::F32 => input.cast(Type::Float(Float::F64)).named(format!("wide_{name}")),
        }
    })
}

/// A result in the type of the inputs that were widened.
pub(super) fn narrowed(result: Value<'_>, float: Float) -> Value<'_> {
    result.cast(Type::Float(float))
}

/// A sine or cosine that rounding may have taken past 1 in size. NaN stays.
pub(super) fn within_one(x: Value<'_>) -> Value<'_> {
    x.constant(-1.0).max(x.constant(1.0).min(x))
}

/// b/a on an ellipse.
pub(super) fn minor_axis(e: Value<'_>) -> Value<'_> {
    ((1.0 - e) * (1.0 + e)).sqrt().named("minor_axis")
}

/// The radius r/a and the true anomaly on an ellipse, from E, `sin E` and `1 - cos E`.
pub(super) fn on_ellipse<'p>(
    e: Value<'p>,
    anomaly: Value<'p>,
    sin: Value<'p>,
    versine: Value<'p>,
) -> (Value<'p>, Value<'p>) {
    e.program().section("r/a = (1 - e) + e (1 - cos E).");
    let gap = (1.0 - e).named("gap");
    let radius = e.mul_add(versine, gap).named("radius");
    e.program().section("tan((f - E)/2) = e sin E / (b/a + r/a), in which nothing cancels.");
    // The floor averts 0/0 at e = 1 and E = 0, and is lost in rounding beside any other radius.
    let minor = minor_axis(e).max(4.0 / e.float().largest()).named("floored_minor_axis");
    (radius, atan2(e * sin, minor + radius).mul_add(2.0, anomaly).named("true_anomaly"))
}

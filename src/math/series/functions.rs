//! The elementary functions of a series.
//!
//! Each obeys a differential equation in θ (see [`super::graded`]) and is found from it, so it
//! costs about one product however many degrees there are.

use num_traits::{Signed, ToPrimitive};

use super::budget::exponent_error;
use super::{Series, SeriesError, Trig};
use crate::number::ratio;

impl Series {
    /// The exponential of a series that vanishes with the small parameters: θy = y·θu.
    pub fn exp(&self) -> Result<Self, SeriesError> {
        self.require_leading("exp", 0)?;
        self.expect_powers()?;
        let (ring, rate) = (&self.ring, self.theta(self.ring.small())?);
        let feedback = |_, y: &[Self]| Ok(vec![y[0].try_mul(&rate)?]);
        Ok(ring
            .solve_by_degree(ring.small(), vec![ring.integer(1)], |n| n.max(1), feedback)?
            .remove(0))
    }

    /// The hyperbolic sine of a series that vanishes with the small parameters.
    pub fn sinh(&self) -> Result<Self, SeriesError> {
        self.require_leading("sinh", 0)?;
        self.exp()?.try_sub(&(-self).exp()?)?.over(2)
    }

    /// The hyperbolic cosine of a series that vanishes with the small parameters.
    pub fn cosh(&self) -> Result<Self, SeriesError> {
        self.require_leading("cosh", 0)?;
        self.exp()?.try_add(&(-self).exp()?)?.over(2)
    }

    /// The logarithm of a series that is 1 when the small parameters vanish: θy = θu/u.
    pub fn log(&self) -> Result<Self, SeriesError> {
        self.require_leading("log", 1)?;
        self.quadrature(&self.above_degree(self.ring.small(), 0))
    }

    /// The arctangent of a series that vanishes with the small parameters: θy = θu/(1 + u²).
    pub fn atan(&self) -> Result<Self, SeriesError> {
        self.require_leading("atan", 0)?;
        self.quadrature(&self.try_mul(self)?)
    }

    /// The arcsine of a series that vanishes with the small parameters: θy = θu/√(1 - u²).
    pub fn asin(&self) -> Result<Self, SeriesError> {
        self.require_leading("asin", 0)?;
        self.root_quadrature(&-self.try_mul(self)?)
    }

    /// The inverse hyperbolic sine of a series that vanishes with the small parameters.
    pub fn asinh(&self) -> Result<Self, SeriesError> {
        self.require_leading("asinh", 0)?;
        self.root_quadrature(&self.try_mul(self)?)
    }

    /// The inverse hyperbolic tangent of a series that vanishes with the small parameters.
    pub fn atanh(&self) -> Result<Self, SeriesError> {
        self.require_leading("atanh", 0)?;
        self.quadrature(&-self.try_mul(self)?)
    }

    /// The real cube root, if the series is the cube of a rational other than zero when the small
    /// parameters vanish.
    pub fn cbrt(&self) -> Result<Self, SeriesError> {
        match self.of_degree(self.ring.small(), 0).to_rational() {
            Some(leading) if leading.is_negative() => Ok(-(-self).cbrt()?),
            _ => self.pow_rational(&ratio(1, 3)),
        }
    }

    /// The y with θy = θself/√(1 + excess).
    fn root_quadrature(&self, excess: &Self) -> Result<Self, SeriesError> {
        let root = self.ring.integer(1).try_add(excess)?.sqrt()?;
        self.quadrature(&root.above_degree(self.ring.small(), 0))
    }

    /// The y with θy = θself/(1 + excess).
    fn quadrature(&self, excess: &Self) -> Result<Self, SeriesError> {
        excess.expect_powers()?;
        let (ring, small) = (&self.ring, self.ring.small());
        let feedback = |_, y: &[Self]| Ok(vec![-y[0].theta(small)?.try_mul(excess)?]);
        Ok(ring.solve_by_degree(small, vec![self.theta(small)?], |n| n, feedback)?.remove(0))
    }

    /// The sine; see [`Self::sin_cos`].
    pub fn sin(&self) -> Result<Self, SeriesError> {
        Ok(self.sin_cos()?.0)
    }

    /// The cosine; see [`Self::sin_cos`].
    pub fn cos(&self) -> Result<Self, SeriesError> {
        Ok(self.sin_cos()?.1)
    }

    /// The sine and cosine of a series that is an integer combination of bare angles when the
    /// small parameters vanish: θsin = cos·θu and θcos = -sin·θu.
    pub fn sin_cos(&self) -> Result<(Self, Self), SeriesError> {
        let (ring, small) = (&self.ring, self.ring.small());
        let leading = self.of_degree(small, 0);
        let angle = leading.angle_combination()?;
        let (sin, cos) = (ring.trig(Trig::Sin, &angle)?, ring.trig(Trig::Cos, &angle)?);
        if leading.len() == self.len() {
            return Ok((sin, cos));
        }
        self.expect_powers()?;
        let rate = self.theta(small)?;
        let feedback = |_, y: &[Self]| Ok(vec![y[1].try_mul(&rate)?, -y[0].try_mul(&rate)?]);
        let mut both = ring.solve_by_degree(small, vec![sin, cos], |n| n.max(1), feedback)?;
        Ok((both.remove(0), both.remove(0)))
    }

    /// The multipliers of a sum of whole multiples of bare angles.
    fn angle_combination(&self) -> Result<Vec<(&str, i32)>, SeriesError> {
        let is_angle = |name: &str| self.ring.angles().iter().any(|angle| angle == name);
        let mut combination = Vec::new();
        for term in self.terms() {
            let (multiple, powers) = (term.coefficient(), term.signed_powers().collect::<Vec<_>>());
            match powers[..] {
                [(name, 1)]
                    if is_angle(name)
                        && multiple.is_integer()
                        && term.multipliers().next().is_none() =>
                {
                    let multiplier = multiple.to_i32().ok_or_else(|| exponent_error(&multiple))?;
                    combination.push((name, multiplier));
                }
                _ => {
                    return Err(
                        self.bad_argument("sin or cos", "a sum of whole multiples of angles")
                    );
                }
            }
        }
        Ok(combination)
    }

    fn require_leading(&self, function: &'static str, value: i64) -> Result<(), SeriesError> {
        let leading = self.of_degree(self.ring.small(), 0);
        if leading == self.ring.integer(value) {
            return Ok(());
        }
        Err(leading.bad_argument(function, if value == 0 { "0" } else { "1" }))
    }

    fn bad_argument(&self, function: &'static str, needed: &'static str) -> SeriesError {
        SeriesError::Argument { function, needed, found: self.excerpt() }
    }
}

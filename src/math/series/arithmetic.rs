//! Scalar multiples, and the operators.
//!
//! Like the integers' operators, these panic where there is no result; each has a `try_` method
//! that returns the error instead.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use dashu_int::{IBig, UBig};
use num_rational::BigRational;

use super::table::Table;
use super::{Series, SeriesError, integer};

impl Series {
    /// The sum. `&a + &b` does the same, and panics where this fails.
    pub fn try_add(&self, other: &Self) -> Result<Self, SeriesError> {
        self.ring.sum([self, other])
    }

    /// The difference. `&a - &b` does the same, and panics where this fails.
    pub fn try_sub(&self, other: &Self) -> Result<Self, SeriesError> {
        self.try_add(&-other)
    }

    /// The quotient, if `other` has a reciprocal (see [`Self::pow`]) or divides the series exactly.
    /// `&a / &b` does the same, and panics where this fails.
    pub fn try_div(&self, other: &Self) -> Result<Self, SeriesError> {
        match other.pow(-1) {
            Err(no_reciprocal @ SeriesError::VariableBase(_)) => {
                self.exact_quotient(other)?.ok_or(no_reciprocal)
            }
            reciprocal => self.try_mul(&reciprocal?),
        }
    }

    /// The series times a number.
    pub fn scale(&self, factor: &BigRational) -> Result<Self, SeriesError> {
        let (numerator, denominator) = integer::split(factor);
        self.weigh(|_| numerator.clone(), &denominator)
    }

    /// Each term times the weight of its key, over `divisor`.
    pub(super) fn weigh(
        &self,
        weight: impl Fn(&[i32]) -> IBig,
        divisor: &UBig,
    ) -> Result<Self, SeriesError> {
        let mut table = Table::with_capacity(self.ring.key_width(), self.len());
        for (key, numerator) in self.table.iter() {
            let weight = weight(key);
            if !weight.is_zero() {
                table.push(key, numerator * weight);
            }
        }
        Self::new(self.ring.clone(), table, &self.denominator * divisor)
    }
}

impl Neg for Series {
    type Output = Series;

    fn neg(mut self) -> Series {
        for numerator in self.table.numerators_mut() {
            *numerator = -std::mem::take(numerator);
        }
        self
    }
}

impl Neg for &Series {
    type Output = Series;

    fn neg(self) -> Series {
        -self.clone()
    }
}

/// An operator for every mix of series, references and integers.
macro_rules! operator {
    ($Trait:ident $method:ident, $Assign:ident $assign:ident, $checked:ident) => {
        impl $Trait<&Series> for &Series {
            type Output = Series;

            #[track_caller]
            fn $method(self, other: &Series) -> Series {
                match self.$checked(other) {
                    Ok(result) => result,
                    Err(error) => panic!("{error}"),
                }
            }
        }
        operator!($Trait $method, |a: Series, b: &Series| (&a, b));
        operator!($Trait $method, |a: &Series, b: Series| (a, &b));
        operator!($Trait $method, |a: Series, b: Series| (&a, &b));
        operator!($Trait $method, |a: &Series, b: i64| (a, &a.ring.integer(b)));
        operator!($Trait $method, |a: Series, b: i64| (&a, b));
        operator!($Trait $method, |a: i64, b: &Series| (&b.ring.integer(a), b));
        operator!($Trait $method, |a: i64, b: Series| (a, &b));

        impl<T> $Assign<T> for Series
        where
            for<'a> &'a Series: $Trait<T, Output = Series>,
        {
            #[track_caller]
            fn $assign(&mut self, other: T) {
                *self = $Trait::$method(&*self, other);
            }
        }
    };
    ($Trait:ident $method:ident, |$a:ident: $Left:ty, $b:ident: $Right:ty| ($left:expr, $right:expr)) => {
        impl $Trait<$Right> for $Left {
            type Output = Series;

            #[track_caller]
            fn $method(self, $b: $Right) -> Series {
                let $a = self;
                $Trait::$method($left, $right)
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, try_add);
operator!(Sub sub, SubAssign sub_assign, try_sub);
operator!(Mul mul, MulAssign mul_assign, try_mul);
operator!(Div div, DivAssign div_assign, try_div);

//! Sums, scalar multiples, and the operators.
//!
//! Like the integers' operators, these panic where there is no result; each has a `try_` method
//! that returns the error instead.

use std::borrow::Cow;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use num_rational::BigRational;

use super::table::Table;
use super::{Ring, Series, SeriesError, integer};

impl Ring {
    /// The sum of any number of series of this ring, in one pass.
    pub fn sum<'a>(
        &self,
        series: impl IntoIterator<Item = &'a Series>,
    ) -> Result<Series, SeriesError> {
        self.sum_over(series.into_iter().map(Cow::Borrowed).collect(), 1)
    }

    /// The sum over a positive integer. Parts that are owned give up their integers to it.
    pub(crate) fn sum_over(
        &self,
        parts: Vec<Cow<Series>>,
        divisor: u32,
    ) -> Result<Series, SeriesError> {
        let ring = parts.iter().try_fold(self.clone(), |ring, part| ring.meet(&part.ring))?;
        let terms = parts.iter().map(|part| part.len()).sum();
        let denominator =
            ring.common_denominator(parts.iter().map(|part| &part.denominator), terms)?;
        let mut table = Table::with_capacity(ring.key_width(), terms);
        for part in parts {
            let factor = &denominator / &part.denominator;
            let mut kept = match part.ring == ring {
                true => part.into_owned().table,
                false => part.table.filter(|key| ring.keeps(key)),
            };
            if !factor.is_one() {
                kept.numerators_mut().iter_mut().for_each(|numerator| *numerator *= &factor);
            }
            table.append(&mut kept);
        }
        Series::new(ring, table, denominator * divisor)
    }

    /// The least common multiple, if that many terms over it are within the limits.
    pub(super) fn common_denominator<'a>(
        &self,
        denominators: impl Iterator<Item = &'a UBig>,
        terms: usize,
    ) -> Result<UBig, SeriesError> {
        let mut common = UBig::ONE;
        for denominator in denominators {
            let missing = denominator / (&common).gcd(denominator);
            common *= missing;
            self.budget().check_size(terms / 2, self.key_width(), common.bit_len())?;
        }
        Ok(common)
    }
}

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

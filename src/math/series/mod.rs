//! Exact Poisson series: sums of terms
//!
//! ```text
//! rational × powers of parameters and bare angles × sin or cos of an integer combination of angles
//! ```
//!
//! A [`Ring`] names the symbols and says where series are truncated. The powers of its exact
//! parameters may be negative. A [`Series`] is always in one canonical form, so equal series
//! compare equal.
//!
//! ```
//! use keplergen::series::Ring;
//!
//! let ring = Ring::builder().small("e", 4).angle("E").build()?;
//! let r = ring.parse("1 - e*cos(E)")?;
//! assert_eq!(&r * &r.pow(-1)?, ring.integer(1));
//! assert_eq!((&r * &r).average("E")?.to_string(), "1 + 1/2*e^2");
//! # Ok::<(), keplergen::Error>(())
//! ```

mod arithmetic;
mod breadth;
mod budget;
mod calculus;
mod division;
mod error;
mod evaluate;
mod expand;
mod expression;
mod forecast;
mod functions;
mod graded;
mod integer;
pub(crate) mod json;
mod operation;
mod orders;
mod parts;
mod power;
mod print;
mod product;
mod ring;
mod source;
mod stored;
mod substitute;
mod sum;
mod table;
mod term;
mod trig;

use std::fmt;

use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use num_rational::BigRational;

pub use self::error::SeriesError;
pub(crate) use self::evaluate::Numeric;
pub use self::expand::Expand;
pub use self::operation::Operation;
pub use self::orders::Orders;
pub use self::print::Grouping;
pub(crate) use self::print::Printer;
pub(crate) use self::ring::Grading;
pub use self::ring::{Ring, RingBuilder};
pub use self::source::Source;
use self::table::Table;
pub use self::term::Term;
pub use self::trig::Trig;
use crate::limits::MAX_EXPONENT;

/// A truncated Poisson series with exact rational coefficients.
///
/// Operands must come from rings with the same symbols. If their orders differ, the result has
/// the lower ones. The operators panic where their `try_` methods return an error.
#[derive(Clone, PartialEq, Eq)]
pub struct Series {
    ring: Ring,
    /// Consolidated; every term is one that the ring keeps.
    table: Table,
    /// Common to all terms; no factor of it divides every numerator.
    denominator: UBig,
}

impl Series {
    /// Brings terms that the ring keeps to the canonical form, and holds them to the limits.
    fn new(ring: Ring, mut table: Table, denominator: UBig) -> Result<Self, SeriesError> {
        let pushed = table.len();
        table.consolidate();
        let series = Self::reduced(ring, table, denominator);
        let (budget, width, bits) = (series.ring.budget(), series.ring.key_width(), series.bits());
        if u64::from(series.table.magnitudes()) > MAX_EXPONENT {
            budget::check_exponents(series.table.keys().flatten().copied())?;
        }
        budget.check_size(series.len(), width, bits)?;
        budget.spend(budget::handling_work(pushed as f64, width, bits as f64))?;
        Ok(series)
    }

    /// Cancels the common factor of a consolidated table and its denominator.
    fn reduced(ring: Ring, mut table: Table, denominator: UBig) -> Self {
        let mut common = denominator.clone();
        // High orders come last and tend to need the whole denominator.
        for numerator in table.numerators().iter().rev() {
            if common.is_one() {
                break;
            }
            let remainder = numerator % &common;
            if !remainder.is_zero() {
                common = (&common).gcd(&remainder);
            }
        }
        if !common.is_one() {
            table.numerators_mut().iter_mut().for_each(|numerator| *numerator /= &common);
        }
        Self { ring, table, denominator: denominator / common }
    }

    /// The terms whose keys pass a test.
    fn filter(&self, keep: impl Fn(&[i32]) -> bool) -> Self {
        Self::reduced(self.ring.clone(), self.table.filter(keep), self.denominator.clone())
    }

    /// The same terms in a ring with the same layout, which must keep them all.
    pub(crate) fn relabelled(self, ring: &Ring) -> Self {
        Self { ring: ring.clone(), ..self }
    }

    /// The length of the longest integer.
    fn bits(&self) -> usize {
        self.table.bits().max(self.denominator.bit_len())
    }

    /// The memory that the terms take.
    fn bytes(&self) -> f64 {
        budget::bytes(self.len(), self.ring.key_width(), self.bits())
    }

    fn has_harmonics(&self) -> bool {
        let multipliers = self.ring.multiplier_fields();
        self.table.keys().any(|key| key[multipliers.clone()].iter().any(|&k| k != 0))
    }

    /// Whether a term has a negative power, which only [`Term::signed_powers`] shows.
    pub fn has_negative_powers(&self) -> bool {
        let parameters = self.ring.parameters().len();
        self.table.keys().any(|key| key[..parameters].iter().any(|&power| power < 0))
    }

    /// The symbols and truncation.
    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    /// The number of terms.
    #[expect(clippy::len_without_is_empty, reason = "a series without terms `is_zero`")]
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether there is no term.
    pub fn is_zero(&self) -> bool {
        self.len() == 0
    }
}

/// The series that a ring can make from nothing.
impl Ring {
    /// The series with no terms.
    pub fn zero(&self) -> Series {
        self.integer(0)
    }

    /// A whole number.
    pub fn integer(&self, value: i64) -> Series {
        let mut table = Table::new(self.key_width());
        if value != 0 {
            table.push(&vec![0; self.key_width()], value.into());
        }
        Series { ring: self.clone(), table, denominator: UBig::ONE }
    }

    /// A rational number.
    pub fn number(&self, value: &BigRational) -> Result<Series, SeriesError> {
        self.integer(1).scale(value)
    }

    /// A parameter, or a bare angle.
    pub fn symbol(&self, name: &str) -> Result<Series, SeriesError> {
        let mut key = vec![0; self.key_width()];
        key[self.field(name)?] = 1;
        self.unit(&key)
    }

    /// The sine or cosine of Σ multiplier·angle.
    pub fn trig(&self, trig: Trig, multipliers: &[(&str, i32)]) -> Result<Series, SeriesError> {
        let mut key = vec![0; self.key_width()];
        for &(name, multiplier) in multipliers {
            let field = &mut key[self.angle_field(name)?.1];
            budget::check_exponents([*field, multiplier])?;
            *field += multiplier;
        }
        key[self.trig_field()] = trig.field();
        self.unit(&key)
    }

    /// The term with this key and the coefficient 1.
    fn unit(&self, key: &[i32]) -> Result<Series, SeriesError> {
        let mut table = Table::new(self.key_width());
        if self.keeps(key) {
            table.push_oriented(key, self.multiplier_fields().start, IBig::ONE);
        }
        Series::new(self.clone(), table, UBig::ONE)
    }
}

impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} in {}", self.ring)
    }
}

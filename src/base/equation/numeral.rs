//! A number as it is typed, and its exact value.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use super::token::Cursor;
use crate::number::integer;

/// `whole.fraction` times ten to the `exponent`.
pub(super) struct Numeral<'a> {
    whole: &'a str,
    fraction: &'a str,
    pub exponent: i64,
}

impl<'a> Numeral<'a> {
    /// Takes `12`, `.5`, `1.5e-3` or Mathematica's `1.5*^-3`.
    pub fn take(cursor: &mut Cursor<'a>) -> Self {
        let digits = |cursor: &mut Cursor<'a>| cursor.take_while(|c| c.is_ascii_digit());
        let whole = digits(cursor);
        let fraction = if cursor.take(".") { digits(cursor) } else { "" };
        let (mut ahead, mut exponent) = (*cursor, 0);
        if ahead.take_one("eE") || ahead.take("*^") {
            let sign = if !ahead.take("+") && ahead.take_one("-−") { -1 } else { 1 };
            let size = digits(&mut ahead);
            if !size.is_empty() {
                (*cursor, exponent) = (ahead, sign * i64::from(size.parse().unwrap_or(u32::MAX)));
            }
        }
        Self { whole, fraction, exponent }
    }

    /// How many digits it has when it is written out.
    pub fn digits(&self) -> u64 {
        (self.whole.len() + self.fraction.len()) as u64 + self.exponent.unsigned_abs()
    }

    /// The value, whose [`digits`](Self::digits) must be within the limit.
    pub fn value(&self) -> BigRational {
        let digits = [self.whole, self.fraction].concat();
        let mut top: BigInt = digits
            .parse::<u64>()
            .map_or_else(|_| digits.parse(), |x| Ok(x.into()))
            .unwrap_or_default();
        let scale = self.exponent - self.fraction.len() as i64;
        let power = scale.unsigned_abs() as u32;
        if scale == 0 || top.is_zero() {
            return integer(top);
        } else if scale > 0 {
            return integer(top * BigInt::from(10).pow(power));
        }
        // Only twos and fives can cancel. A greatest common divisor would take far longer.
        let twos = top.trailing_zeros().unwrap_or(0).min(power.into());
        top >>= twos;
        let (five, mut fives) = (BigInt::from(5), power);
        for count in [1024, 32, 1] {
            while fives >= count && top.is_multiple_of(&five) {
                let (quotient, rest) = top.div_rem(&five.pow(count));
                if !rest.is_zero() {
                    break;
                }
                (top, fives) = (quotient, fives - count);
            }
        }
        BigRational::new_raw(top, five.pow(fives) << (u64::from(power) - twos))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_in_lowest_terms() {
        for (twos, fives, places) in
            itertools::iproduct!([0, 3, 50], [0, 2, 70, 1100], [1, 40, 1200])
        {
            let top = (BigInt::from(5).pow(fives) * 21u8) << twos;
            let value = Numeral::take(&mut Cursor::new(&format!("{top}e-{places}"))).value();
            let reduced = BigRational::new(top, BigInt::from(10).pow(places));
            assert_eq!(value.into_raw(), reduced.into_raw());
        }
    }
}

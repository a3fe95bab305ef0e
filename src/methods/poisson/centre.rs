//! A sum of terms, expanded about a point by the domain where its powers of an input would cancel.
//!
//! About 0, the terms of (t - 2451545)³ are near 10¹⁹ however small their sum is. An origin moves
//! only if that is better all over the input's range: powers about 0 keep a small value's digits.

use std::collections::BTreeMap;

use itertools::{Itertools, chain};
use num_rational::BigRational;
use num_traits::Zero;

use super::terms::{Shape, Term, Terms, size, total_size};
use crate::number::{Float, Interval, exact, integer, power_of_two};
use crate::series::Trig;

/// The subtractions must make the rounding about so many times smaller, unless they are of a root.
const LEAST_GAIN: f64 = 16.0;
/// The most products of rationals in one shift.
const MOST_WORK: usize = 200_000;

/// The coefficients, by the power of one variable, of each shape without that variable.
type Rows = BTreeMap<Shape, BTreeMap<usize, BigRational>>;

impl Shape {
    fn exponent_mut(&mut self, place: usize) -> &mut u32 {
        match place.checked_sub(self.secular.len()) {
            Some(place) => &mut self.powers[place],
            None => &mut self.secular[place],
        }
    }
}

fn degree(row: &BTreeMap<usize, BigRational>) -> usize {
    row.keys().next_back().copied().unwrap_or(0)
}

fn is_quick(rows: &Rows) -> bool {
    rows.values().map(|row| (degree(row) + 1).pow(2) / 2).sum::<usize>() <= MOST_WORK
}

/// The coefficients of a polynomial about `origin`, by Horner's rule.
fn shifted(row: &BTreeMap<usize, BigRational>, origin: &BigRational) -> Vec<BigRational> {
    let mut all = (0..=degree(row)).map(|n| row.get(&n).cloned().unwrap_or_default()).collect_vec();
    for done in 0..degree(row) {
        for power in (done..degree(row)).rev() {
            all[power] = &all[power] + &all[power + 1] * origin;
        }
    }
    all
}

/// A short number near the middle of a range.
fn middle(Interval { low, high }: Interval) -> f64 {
    let step = Float::F64.ulp(high - low) * power_of_two(48);
    Some((low.midpoint(high) / step).round() * step).filter(|x| x.is_finite()).unwrap_or(low)
}

impl Terms {
    /// Each angle and parameter that is `movable` may get an origin.
    pub fn centred(self, movable: &[bool], float: Float) -> Self {
        let places = movable.iter().positions(|&is_movable| is_movable).collect_vec();
        if places.is_empty() {
            return self;
        }
        let mut best = self.without_lead();
        let (before, mut is_at_root, mut is_behind) = (best.roughness(), false, Vec::new());
        // Beside a far larger part, the gain of an input shows only once that part is centred.
        for is_last in [false, true] {
            for place in if is_last { is_behind.split_off(0) } else { places.clone() } {
                match best.moved(place, float) {
                    Some((terms, is_root)) => (best, is_at_root) = (terms, is_at_root || is_root),
                    None => is_behind.push(place),
                }
            }
            if is_behind.len() == places.len() {
                break;
            }
        }
        let best = best.moved_together(&places, float).unwrap_or(best);
        if is_at_root || LEAST_GAIN * best.roughness() < before { best } else { self }
    }

    /// About in proportion to the rounding error.
    fn roughness(&self) -> f64 {
        total_size(&self.items) * self.items.len() as f64
    }

    /// The same sum, with its leading term as one of the items.
    fn without_lead(&self) -> Self {
        let mut terms = Self { has_lead: false, ..self.clone() };
        if self.has_lead {
            let powers = vec![0; self.ranges.len() - 1];
            let shape = Shape { secular: vec![1], trig: Trig::Cos, multipliers: vec![0], powers };
            terms.push(shape, integer(1));
        }
        terms
    }

    /// The sum as polynomials in one variable, over the highest power of it that divides a term.
    fn rows(&self, place: usize) -> Rows {
        let angles = self.frequencies.len();
        let divisor = self.divisors.iter().position(|&own| angles + own == place);
        let reciprocal = divisor.map(|number| self.ranges.len() - self.divisors.len() + number);
        let below =
            |shape: &Shape| reciprocal.and_then(|at| shape.exponents().nth(at)).unwrap_or(0);
        let common = self.items.iter().map(|term| below(&term.shape)).max().unwrap_or(0);
        let mut rows = Rows::new();
        for term in &self.items {
            let mut rest = term.shape.clone();
            let power = std::mem::take(rest.exponent_mut(place)) + common - below(&term.shape);
            reciprocal.into_iter().for_each(|at| *rest.exponent_mut(at) = common);
            rows.entry(rest).or_default().insert(power as usize, term.coefficient.clone());
        }
        rows
    }

    fn about(&self, rows: &Rows, place: usize, origin: BigRational) -> Self {
        let mut terms = self.with_items(Vec::new());
        terms.ranges[place] = self.ranges[place] - &origin;
        for (rest, row) in rows {
            for (power, coefficient) in (0..).zip(shifted(row, &origin)) {
                let mut shape = rest.clone();
                *shape.exponent_mut(place) = power;
                if !coefficient.is_zero() {
                    terms.push(shape, coefficient);
                }
            }
        }
        terms.origins[place] = origin;
        terms
    }

    /// The sum about the middles of all the narrow ranges, if it cancels there: as (x - y)³ does,
    /// which gains nothing from either origin alone.
    fn moved_together(&self, places: &[usize], float: Float) -> Option<Self> {
        let is_narrow = |&place: &usize| {
            let range = self.ranges[place];
            self.origins[place].is_zero() && range.magnitude() < 2.0 * range.least_magnitude()
        };
        let origin = |place: usize| (place, float.narrow(middle(self.ranges[place])));
        let origins = places.iter().copied().filter(is_narrow).map(origin).collect_vec();
        let mut sums = BTreeMap::<Shape, Interval>::new();
        for term in self.items.iter().filter(|_| origins.len() > 1) {
            let mut rest = term.shape.clone();
            let value =
                origins.iter().fold(Interval::from(&term.coefficient), |value, &(place, x)| {
                    value * Interval::from(x).powi(std::mem::take(rest.exponent_mut(place)))
                });
            sums.entry(rest).and_modify(|sum| *sum = *sum + value).or_insert(value);
        }
        let part = |(rest, sum): (&Shape, &Interval)| {
            sum.magnitude() * size(rest, &integer(1), &self.ranges)
        };
        let there = sums.iter().map(part).reduce(|a, b| a + b)?;
        let start = (LEAST_GAIN * there < total_size(&self.items)).then(|| self.clone())?;
        let all = origins.iter().try_fold(start, |terms, &(place, origin)| {
            let rows = Some(terms.rows(place)).filter(is_quick)?;
            Some(terms.about(&rows, place, exact(origin)))
        })?;
        let places = origins.iter().map(|origin| origin.0).collect_vec();
        (total_size(&all.items) < self.least_size(&places)).then_some(all)
    }

    /// A little below the terms' size where the inputs at `places` are nearest to 0.
    fn least_size(&self, places: &[usize]) -> f64 {
        let mut nearest = self.ranges.clone();
        places.iter().for_each(|&place| nearest[place] = nearest[place].least_magnitude().into());
        let sizes = self.items.iter().map(|term| size(&term.shape, &term.coefficient, &nearest));
        sizes.sum::<f64>() * (1.0 - 1e-9)
    }

    /// The sum about a better origin for one input, and whether that is a root inside its range.
    fn moved(&self, place: usize, float: Float) -> Option<(Self, bool)> {
        let (range, rows) = (self.ranges[place], self.rows(place));
        let longest = rows.values().filter(|row| row.len() > 1).max_by_key(|row| degree(row))?;
        if !is_quick(&rows) || !self.origins[place].is_zero() || range.magnitude().is_infinite() {
            return None;
        }
        // The mean of its roots, which for a power of a difference is the very one.
        let top = degree(longest);
        let mean = longest.get(&(top - 1)).map(|next| -next / (&longest[&top] * integer(top)));
        let mean = mean.filter(|mean| {
            float.round(mean).abs() <= (2.0 * range.magnitude()).min(float.largest())
        });

        let at_origin = |terms: &Self| {
            let is_free = |term: &&Term| term.shape.exponents().nth(place) == Some(0);
            total_size(terms.items.iter().filter(is_free))
        };
        let is_root = |mean: &&BigRational| {
            let value = longest.iter().map(|(&n, factor)| factor * mean.pow(n as i32));
            range.contains(float.round(mean)) && value.sum::<BigRational>().is_zero()
        };
        let rooted =
            mean.as_ref().filter(is_root).map(|root| self.about(&rows, place, root.clone()));
        let is_plainer = |terms: &Self| {
            terms.items.len() < self.items.len() && at_origin(terms) <= at_origin(self)
        };
        if let Some(terms) = rooted.filter(is_plainer) {
            return Some((terms, true));
        } else if range.contains(0.0) {
            return None;
        }

        let least = self.least_size(&[place]);
        let origins = chain(mean, [exact(float.narrow(middle(range)))]);
        let best = origins
            .map(|origin| self.about(&rows, place, origin))
            .filter(|terms| total_size(&terms.items) < least)
            .min_by(|a, b| a.roughness().total_cmp(&b.roughness()))?;
        Some((best, false))
    }
}

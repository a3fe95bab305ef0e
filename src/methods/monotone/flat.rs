//! Points where the slope vanishes, and the series that gives the root beside one.
//!
//! There `y - y* = a·tᵐ·P(t)`, with `t = x - x*` and `P(0) = 1`. So `s = ((y - y*)/a)^(1/m)` is
//! `t·P(t)^(1/m)`, an equation in `t` with a slope of 1, which Tommasini's series inverts about 0.
//! Close by, that series is the result. Further off, it is the start for the usual steps.

use itertools::{Itertools, chain};
use num_rational::BigRational;

use super::curve::{Curve, Place, Region, grid, middle, width};
use super::inexact::{Inexact, Working};
use super::series::{self, HIGHEST_DEGREE};
use crate::equation::Expr;
use crate::math::calculus::leibniz::Leibniz;
use crate::math::calculus::replay::CONSTANT_BITS;
use crate::math::calculus::tape::Tape;
use crate::number::{Interval, Real, Scalar, integer, power_of_two, ratio};

const HIGHEST_POWER: usize = 7;
/// The most places that are examined in high precision. A flat point past them fails the proof.
const MOST_EXAMINED: usize = 32;
/// A derivative vanishes if it is this small beside the first that does not.
const VANISHING: f64 = 1e-60;
/// The relative error up to which the series serves as a start.
const START_ERROR: f64 = 1.0 / 64.0;
/// The radii are chosen so that the series would serve this much further out.
const ROOM: f64 = 1.3;

pub(super) struct Flat {
    /// x*, to hundreds of bits.
    pub root: BigRational,
    /// m
    pub power: usize,
    /// The sign of `t` where m is even, so that the roots lie on one side only.
    pub side: f64,
    /// `(t₀ + t)·(b₀ + b₁t + …)^(1/m)`, with t₀ and the b as its parameters.
    pub straightened: Tape,
    /// The sizes of `s` below which the series is the result, and below which it is the start.
    pub final_radius: f64,
    pub start_radius: f64,
    /// Holds x*.
    near: Interval,
    inexact: Leibniz<Inexact>,
}

/// What is known of a region beside a flat point.
pub(super) struct Approach {
    /// Holds |s|. Its upper end is infinite where the region reaches far.
    pub radii: Interval,
    /// At most |a|.
    pub leading: f64,
}

/// Whether the slope at `guess` is tiny beside that a little way to one `side`.
fn looks_flat(curve: &Curve, guess: f64, side: f64) -> bool {
    let slope = |x: f64| curve.floats.at(&curve.samples[0], &x, 1)[1].abs();
    !(slope(guess).is_nan() || slope(guess) > 1e-4 * slope(guess + side / 16.0))
}

impl Flat {
    /// The flat points in and just beside `roots` that do not move with the parameters.
    pub fn all(curve: &Curve, roots: Interval, tolerance: f64) -> Vec<Self> {
        let centre = &curve.samples[0];
        let moderate = Interval::new(roots.low.max(-1e6), roots.high.min(1e6));
        let points = if roots.least_magnitude() < 1e6 { grid(moderate) } else { Vec::new() };
        let slopes = points.iter().map(|x| (*x, curve.floats.at(centre, x, 1)[1]));
        let dips = slopes.tuple_windows().filter(|(a, b, c)| b.1 < a.1 && b.1 <= c.1);
        let seeds = chain([roots.low, roots.high], dips.map(|(_, dip, _)| dip.0));
        let around = roots + Interval::within(width(moderate).min(4.0) / 16.0);
        let side = |guess: f64| (middle(roots) - guess).signum();
        let mut tried: Vec<f64> = Vec::new();
        let guesses = chain([0.0], seeds.filter_map(|seed| zero_of_slope(curve, seed)));
        let distinct = guesses.filter(|&guess| {
            let is_new = around.contains(guess) && tried.iter().all(|x| (x - guess).abs() > 1e-2);
            tried.extend(is_new.then_some(guess));
            is_new
        });
        let likely = distinct.filter(|&guess| looks_flat(curve, guess, side(guess)));
        let flat = |guess| Self::at(curve, guess, side(guess))?.sized(curve, tolerance);
        likely.take(MOST_EXAMINED).filter_map(flat).collect()
    }

    /// The flat point that `guess` stands for, with no radii yet.
    pub fn at(curve: &Curve, guess: f64, side: f64) -> Option<Self> {
        if !looks_flat(curve, guess, side) {
            return None;
        }
        let real = |x: f64| Real::from_f64(x, CONSTANT_BITS);
        let leibniz = Leibniz::new(&curve.tape, &real(0.0), HIGHEST_POWER);
        let rates = |p: &[f64], x: &Real, order| {
            leibniz.at(&p.iter().copied().map(real).collect_vec(), x, order)
        };
        let (root, power) = (2..=HIGHEST_POWER).rev().find_map(|power| {
            let mut root = real(guess);
            for _ in 0..if guess == 0.0 { 0 } else { 7 } {
                let rates = rates(&curve.samples[0], &root, power);
                root = root - &rates[power - 1] / &rates[power];
                ((root.to_f64() - guess).abs() < 1e-2).then_some(())?;
            }
            let is_flat = |p: &Vec<f64>| {
                let sizes = rates(p, &root, power).iter().map(|x| x.abs().to_f64()).collect_vec();
                sizes[1..power].iter().all(|&size| size < VANISHING * sizes[power])
            };
            curve.samples.iter().all(is_flat).then_some((root.to_rational()?, power))
        })?;
        let names = (0..=HIGHEST_DEGREE + 2).map(|place| format!("p{place}")).collect_vec();
        let (t, symbols) = (Expr::symbol("t"), names.iter().map(|name| Expr::symbol(name)));
        let factor = symbols.skip(1).rev().reduce(|sum, b| sum * t.clone() + b)?;
        let expr = (Expr::symbol(&names[0]) + t) * factor.pow(ratio(1, power as i64));
        let straightened = Tape::of(&expr, &names);
        let like = Working::FULL.exact(Interval::ZERO);
        Some(Self {
            inexact: Leibniz::new(&straightened, &like, HIGHEST_DEGREE + 1),
            near: (&root).into(),
            final_radius: 0.0,
            start_radius: 0.0,
            root,
            power,
            side,
            straightened,
        })
    }

    /// With the largest radii that the samples allow.
    fn sized(self, curve: &Curve, tolerance: f64) -> Option<Self> {
        let sides = if self.power.is_multiple_of(2) { vec![self.side] } else { vec![-1.0, 1.0] };
        let largest = |allowed: &dyn Fn(f64) -> f64| {
            let serves = |t: f64, parameters: &Vec<f64>| {
                let place = Place { root: self.position() + t, parameters: parameters.clone() };
                self.error(curve, &(&place).into()).is_some_and(|error| error <= allowed(t.abs()))
            };
            let cases = sides.iter().cartesian_product(&curve.samples);
            let mut radii = (0..80).map(|n| power_of_two(-n / 2) * [1.0, 0.75][n as usize % 2]);
            radii.find(|radius| cases.clone().all(|(side, p)| serves(ROOM * radius * side, p)))
        };
        let final_radius = largest(&|t| tolerance * self.size(t))?;
        let start_radius = largest(&|t| START_ERROR * t)?.max(final_radius);
        Some(Self { final_radius, start_radius, ..self })
    }

    pub fn position(&self) -> f64 {
        middle(self.near)
    }

    /// At most the size of a root at this distance. At x* = 0, errors are relative to the distance.
    pub fn size(&self, distance: f64) -> f64 {
        if self.near == Interval::ZERO {
            distance
        } else {
            (self.near + Interval::within(distance)).least_magnitude()
        }
    }

    pub fn offsets(&self, region: &Region) -> Interval {
        region.roots - self.near
    }

    /// Encloses `a`, and `P` with its Taylor coefficients up to `order` from x* across `offsets`.
    fn factors(
        &self,
        curve: &Curve,
        region: &Region,
        offsets: Interval,
        order: usize,
    ) -> Option<(Interval, Vec<Interval>)> {
        let enclose = |roots, order| {
            let rates = curve.enclose(&region.over(roots), Working::FULL, 1.0, self.power + order);
            rates.iter().all(|rate| rate.is_defined()).then(|| taylor(&rates, self.power))
        };
        let leading = enclose(self.near, 0)?[0].range;
        let wide = enclose(self.near + offsets.hull(Interval::ZERO), order)?;
        let factors = wide.iter().map(|term| term.range / leading).collect_vec();
        let sign = if self.power.is_multiple_of(2) { self.side } else { 1.0 };
        (factors[0].low > 0.0 && (leading * sign).low > 0.0).then_some((leading, factors))
    }

    /// With a finite upper end, this also proves that the curve rises all over the region.
    pub fn approach(&self, curve: &Curve, region: &Region) -> Option<Approach> {
        // Past this distance it is enough that |s| goes on growing.
        let (offsets, far) = (self.offsets(region), ROOM * ROOM * self.start_radius);
        let nearer = Interval::new(offsets.low.clamp(-far, far), offsets.high.clamp(-far, far));
        let (leading, factors) = self.factors(curve, region, nearer, 0)?;
        let mut radii =
            nearer.abs() * factors[0].root(self.power as u32) * Interval::new(0.999, 1.001);
        if nearer != offsets {
            radii.high = f64::INFINITY;
        }
        Some(Approach { radii, leading: leading.least_magnitude() })
    }

    /// Bounds the series' remainder on a region. It shrinks faster than the distance from x*.
    pub fn error(&self, curve: &Curve, region: &Region) -> Option<f64> {
        let offsets = self.offsets(region);
        let (_, factors) = self.factors(curve, region, offsets, HIGHEST_DEGREE + 1)?;
        let inputs = chain([offsets.hull(Interval::ZERO)], factors);
        let inputs = inputs.map(|range| Working::FULL.exact(range)).collect_vec();
        let rates =
            self.inexact.at(&inputs, &Working::FULL.exact(Interval::ZERO), HIGHEST_DEGREE + 1);
        series::remainder(&rates, offsets.magnitude())
    }
}

/// The Taylor coefficients from degree `first` on, given the value and the derivatives.
pub(super) fn taylor<T: Scalar>(rates: &[T], first: usize) -> Vec<T> {
    let weight = |n: usize| integer((1..=n as u64).product::<u64>()).recip();
    (first..rates.len()).map(|n| rates[n].times(&rates[n].constant(&weight(n)))).collect()
}

/// Where Schröder's method, which takes a multiple zero in its stride, goes from `seed`.
fn zero_of_slope(curve: &Curve, seed: f64) -> Option<f64> {
    let rates = |x: &f64| curve.floats.at(&curve.samples[0], x, 3);
    let next = |x: &f64| {
        let f = rates(x);
        Some(x - f[1] * f[2] / (f[2] * f[2] - f[1] * f[3])).filter(|x| x.is_finite())
    };
    let size = |x: &f64| rates(x)[1].abs();
    std::iter::successors(Some(seed), next).take(12).min_by(|a, b| size(a).total_cmp(&size(b)))
}

//! Where solvers fail: the points on which a generated one is checked.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use itertools::{Itertools, iproduct};

use super::scope::{Scope, Solver, is_narrowed, least_eps};
use crate::number::{Float, Interval, Libm, Random};
use crate::verify::{Point, Points, past_ends};

/// The exponents of two at which some solver changes its method.
const SEAMS: [i32; 12] = [-750, -600, -450, -60, 1, 14, 28, 45, 50, 53, 100, 1000];

pub(super) struct Sampler {
    float: Float,
    pub random: Random,
}

impl Sampler {
    pub fn new(float: Float) -> Self {
        Self { float, random: Random::default() }
    }

    /// A whole number below `count`.
    pub fn choice(&mut self, count: u32) -> u32 {
        self.random.between(0.0, f64::from(count)) as u32 % count
    }

    /// A power of ten from the least subnormal to `10^high`, or to the largest float.
    pub fn any_size(&mut self, high: f64) -> f64 {
        let (least, largest) = (self.float.ulp(0.0), self.float.largest());
        self.random
            .decades(least.libm_log10(), high.min(largest.libm_log10()))
            .clamp(least, largest)
    }

    /// A power of ten from the roundoff to 1.
    pub fn gap(&mut self) -> f64 {
        self.random.decades(self.float.unit_roundoff().libm_log10(), 0.0)
    }

    pub fn angle(&mut self) -> f64 {
        let size = match self.choice(10) {
            0..=2 => self.random.between(0.0, TAU),
            3 => self.random.between(0.0, 100.0),
            4 => self.random.decades(-26.0, 0.0),
            5 => self.random.decades(0.0, 18.0),
            6 => self.any_size(if self.float == Float::F64 { 308.3 } else { 38.6 }),
            7 => self.random.decades(0.0, 9.0).floor() * PI,
            _ => self.random.decades(0.0, 3.0).floor() * PI + self.random.sign() * self.gap(),
        };
        self.random.sign() * size
    }

    pub fn elliptic(&mut self) -> f64 {
        self.float.narrow(match self.choice(16) {
            0..=5 => self.random.between(0.0, 1.0),
            6..=12 => 1.0 - self.gap(),
            13 => 1.0,
            14 => self.gap(),
            _ => self.any_size(0.0),
        })
    }

    pub fn hyperbolic(&mut self) -> f64 {
        let excess = match self.choice(8) {
            0..=2 => self.random.between(0.0, 9.0),
            3..=5 => self.gap(),
            6 => self.random.decades(0.0, 20.0),
            _ => self.any_size(f64::INFINITY),
        };
        1.0 + excess.max(self.float.ulp(1.0))
    }

    /// An eccentricity below 1.
    pub fn bound(&mut self) -> f64 {
        self.elliptic().min(1.0 - self.float.unit_roundoff())
    }

    fn generalized(&mut self) -> Point {
        let e = self.bound();
        let cube = ((1.0 - e) * (1.0 + e)).libm_powi(3);
        let of_strength = |strength: f64| strength / (1.0 + e) * cube / 4.0;
        let eps = match self.choice(10) {
            0..=4 => of_strength(self.random.between(-0.5, 0.5)),
            5 => of_strength(self.gap() - 1.0),
            6 => of_strength(self.random.decades(-1.0, 6.0)),
            7 => self.random.between(-5.42e-4, 2.71e-4),
            8 => least_eps(e, self.float),
            _ => self.any_size(f64::INFINITY),
        };
        let eps = self.float.narrow(eps).max(least_eps(e, self.float));
        let stretched = self.angle() * (1.0 + 4.0 * eps / cube * (1.0 + e * e / 2.0));
        let m = if stretched.abs() < self.float.largest() { stretched } else { self.angle() };
        vec![m, e, eps]
    }
}

/// Angles that every check includes.
pub(super) fn hard_angles(float: Float) -> Vec<f64> {
    let (least, largest) = (float.ulp(0.0), float.largest());
    // Of all doubles, and of the small ones, these are nearest to a multiple of π/2.
    let nearest = [6_381_956_970_095_103.0 * 2_f64.libm_powi(797), 29.0 * FRAC_PI_2];
    let beside_pi = iproduct!(nearest, [2.0, 4.0]).map(|(angle, factor)| angle * factor);
    let seams = SEAMS.map(|exponent| 2_f64.libm_powi(exponent));
    let below_seams = seams.map(|seam| seam * (1.0 - float.unit_roundoff()));
    let plain = [least, -least, 1.0, FRAC_PI_2, PI, -PI, TAU, -TAU, 3.0 * PI, largest, -largest];
    let all = plain.into_iter().chain(beside_pi).chain(seams).chain(below_seams);
    all.filter(|angle| (least..=largest).contains(&angle.abs())).chain([0.0, -0.0]).collect()
}

/// The edges of the parameters' domain.
fn hard_parameters(solver: Solver, float: Float) -> Vec<Vec<f64>> {
    let (below_one, largest) = (1.0 - float.unit_roundoff(), float.largest());
    match solver {
        Solver::Elliptic => [0.0, -0.0, 0.5, below_one, 1.0].map(|e| vec![e]).to_vec(),
        Solver::Hyperbolic => {
            [1.0 + float.ulp(1.0), 2.0, largest / 4.0, largest].map(|e| vec![e]).to_vec()
        }
        Solver::Generalized => [0.0, 0.5, below_one]
            .into_iter()
            .flat_map(|e| [least_eps(e, float), 0.0, 2e-4, largest].map(|eps| vec![e, eps]))
            .collect(),
    }
}

/// Where `benches/run search` found the worst error of each output, on each path.
fn worst_known(solver: Solver, float: Float) -> impl Iterator<Item = Point> {
    let module = match (solver, float) {
        (Solver::Elliptic, Float::F64) => "kepler",
        (Solver::Elliptic, Float::F32) => "kepler_f32",
        (Solver::Hyperbolic, Float::F64) => "hyperbolic",
        (Solver::Generalized, Float::F64) => "gke",
        // These only round a double's result.
        (_, Float::F32) => "",
    };
    let rows = include_str!("worst.csv").lines().map(|line| line.split(',').collect_vec());
    let number = |field: &&str| field.parse().expect("the search writes numbers");
    rows.filter(move |row| row[0] == module).map(move |row| row[4..].iter().map(number).collect())
}

/// Roots about π/2, where the sine is at its largest and the elliptic solver changes apsis.
fn quarter_turns(solver: Solver, float: Float) -> impl Iterator<Item = Point> {
    let grid = iproduct!([0.1, 0.43, 0.48, 0.55, 0.99], [-1e-3, 0.0, float.ulp(1.0), 6e-4, 0.03]);
    grid.filter_map(move |(e, past): (f64, f64)| {
        let m = FRAC_PI_2 + past - e * past.libm_cos();
        match solver {
            Solver::Elliptic => Some(vec![m, e]),
            Solver::Hyperbolic => None,
            Solver::Generalized => Some(vec![m, e, 0.0]),
        }
    })
}

/// `count` random points, every hard angle with every edge of the domain, and the weak places.
pub(super) fn inside(scope: &Scope, count: usize) -> Points<'_> {
    let all = on_whole_domain(scope.solver, scope.float, count);
    if !is_narrowed(&scope.narrowing) {
        return Box::new(all);
    }
    let rises = |at: &Point| at.get(2).is_none_or(|&eps| eps >= least_eps(at[1], scope.float));
    let all = confined(all, &scope.ranges, scope.float);
    let all = all.filter(move |point| rises(point) && has_reference(point));
    Box::new(all.chain([corner(scope)]))
}

/// One point that is surely in the domain: e is at its least, and eps at its largest.
fn corner(scope: &Scope) -> Point {
    let wishes = [1.0, 0.0, scope.float.largest()].into_iter();
    wishes.zip(&scope.ranges).map(|(wish, range)| wish.clamp(range.low, range.high)).collect()
}

/// `points` moved into `ranges`, and then the corners of those.
pub(super) fn confined(
    points: impl Iterator<Item = Point>,
    ranges: &[Interval],
    float: Float,
) -> impl Iterator<Item = Point> {
    // A value outside its range moves to an end of it, or anywhere between them.
    let mut sampler = Sampler::new(float);
    let mut moved = move |(x, range): (f64, &Interval)| {
        let x = match !range.contains(x) && sampler.choice(3) > 0 {
            true if range.magnitude().is_finite() => sampler.random.between(range.low, range.high),
            true => -x,
            false => x,
        };
        float.narrow(x.clamp(range.low, range.high))
    };
    // A plain value stands for an end that is infinite.
    let ends = move |range: &Interval| {
        [range.low, range.high]
            .map(|end| if end.is_finite() { end } else { 0_f64.clamp(range.low, range.high) })
    };
    let points = points.map(move |point| point.into_iter().zip(ranges).map(&mut moved).collect());
    points.chain(ranges.iter().map(ends).multi_cartesian_product())
}

/// A negative eps makes the root larger than M, and no reference root lies past the doubles.
fn has_reference(point: &Point) -> bool {
    point[0].abs() < 1e290 || point.get(2).is_none_or(|&eps| eps >= 0.0)
}

fn on_whole_domain(solver: Solver, float: Float, count: usize) -> impl Iterator<Item = Point> {
    let mut sampler = Sampler::new(float);
    let random = (0..count).map(move |_| match solver {
        Solver::Elliptic => vec![sampler.angle(), sampler.elliptic()],
        Solver::Hyperbolic => vec![sampler.angle(), sampler.hyperbolic()],
        Solver::Generalized => sampler.generalized(),
    });
    let hard = iproduct!(hard_angles(float), hard_parameters(solver, float));
    let all = random.chain(hard.map(|(m, parameters)| [vec![m], parameters].concat()));
    let all = all.chain(quarter_turns(solver, float));
    all.filter(has_reference).chain(worst_known(solver, float))
}

/// Points just outside the domain and far outside it, with angles for every branch of a solver.
pub(super) fn outside(scope: &Scope) -> Vec<Point> {
    let &Scope { solver, float, .. } = scope;
    let (least, largest) = (float.ulp(0.0), float.largest());
    let (below_one, above_one) = (1.0 - float.unit_roundoff(), 1.0 + float.ulp(1.0));
    let parameters = match solver {
        Solver::Elliptic => [-least, -0.5, above_one, largest].map(|e| vec![e]).to_vec(),
        Solver::Hyperbolic => [1.0, below_one, 0.0, -2.0].map(|e| vec![e]).to_vec(),
        Solver::Generalized => {
            let past_limit = [0.0, 0.25, 0.5, float.narrow(0.93)].into_iter().flat_map(|e| {
                let limit = least_eps(e, float);
                [limit - float.ulp(limit), -largest].map(|eps| vec![e, eps])
            });
            past_limit.chain([-least, 1.0, 2.0].map(|e| vec![e, 1e-4])).collect_vec()
        }
    };
    let all = iproduct!([0.0, least, 1.0, -largest], parameters);
    let past_ends = past_ends(&corner(scope), &scope.ranges, float);
    all.map(|(m, parameters)| [vec![m], parameters].concat()).chain(past_ends).collect()
}

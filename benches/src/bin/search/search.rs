//! The sweep and the hill climbing.
//!
//! Rounding errors are noise under a smooth envelope, so a climber steps by every distance from
//! an ulp to a few binades: long steps find the envelope's peak, and short ones draw again there.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;

use crate::functions::reduce;
use crate::solver::{Errors, Point, Solver, single_errors};
use crate::truth::Outputs;

/// The random points that choose a round's starts, and then the steps of each of its climbers.
const STEPS: u64 = 4000;

#[derive(Clone, Copy, Default)]
pub struct Record {
    pub error: f64,
    pub point: Point,
}

/// The worst so far, by path and then by output.
#[derive(Clone, Copy, Default)]
pub struct Records(pub [Outputs<Record>; 2]);

impl Records {
    fn note(&mut self, point: Point, errors: &Errors) {
        for (record, &error) in self.0.as_flattened_mut().iter_mut().zip(errors.as_flattened()) {
            if error > record.error {
                *record = Record { error, point };
            }
        }
    }
}

pub struct Search {
    solver: Solver,
    random: Rng,
    pub records: Records,
}

impl Search {
    pub fn new(solver: Solver, seed: u64) -> Self {
        Self { solver, random: Rng::with_seed(seed), records: Records::default() }
    }

    pub fn visit(&mut self, point: Point) -> Errors {
        let errors = self.solver.errors(point);
        self.records.note(point, &errors);
        errors
    }

    /// About `count` points of `kepler_f32`: floats M in order, each with several e.
    pub fn sweep(&mut self, count: u64) {
        let bands = [(0.125, 8.0, 0.75), (1e-19, 32768.0, 0.2), (1e-45, f32::MAX, 0.05)];
        for (low, high, share) in bands {
            let floats = f32::to_bits(low)..f32::to_bits(high);
            let per_float = share * count as f64 / floats.len() as f64;
            let stride = (3.0 / per_float).ceil();
            for m in floats.step_by(stride as usize).map(f32::from_bits) {
                let reduced = reduce(m.into());
                for _ in 0..(per_float * stride).round() as u64 {
                    let e = self.elliptic() as f32;
                    self.records.note([m.into(), e.into(), 0.0], &single_errors(m, reduced, e));
                }
            }
        }
    }

    /// About `count` points, in rounds. Each output and path has a climber in each round.
    pub fn climb(&mut self, count: u64) {
        let outputs = self.solver.outputs();
        for round in 0..count.div_ceil(STEPS * (2 * outputs as u64 + 1)) {
            let mut starts = if round % 4 == 3 { self.records } else { Records::default() };
            for _ in 0..STEPS {
                let point = self.anywhere();
                starts.note(point, &self.visit(point));
            }
            for (path, output) in (0..2 * outputs).map(|i| (i % 2, i / 2)) {
                for _ in 0..STEPS {
                    let point = self.near(starts.0[path][output].point);
                    starts.note(point, &self.visit(point));
                }
            }
        }
    }

    fn near(&mut self, point: Point) -> Point {
        let is_single = self.solver == Solver::KeplerF32;
        let (dropped, longest) = if is_single { (29, 25) } else { (0, 54) };
        let bits = self.random.u32(0..=longest);
        let mut moved = point;
        for x in &mut moved[..self.solver.inputs()] {
            let bits = if self.random.bool() { bits } else { self.random.u32(0..=bits) };
            let step = self.random.i64(-1 << bits..=1 << bits) << dropped;
            *x = f64::from_bits(x.to_bits().wrapping_add_signed(step));
        }
        self.narrowed(moved)
    }

    fn narrowed(&self, point: Point) -> Point {
        if self.solver == Solver::KeplerF32 { point.map(|x| (x as f32).into()) } else { point }
    }

    fn decades(&mut self, low: f64, high: f64) -> f64 {
        10_f64.powf(low + (high - low) * self.random.f64())
    }

    /// From 1 down to the solver's roundoff.
    fn gap(&mut self) -> f64 {
        self.decades(if self.solver == Solver::KeplerF32 { -8.0 } else { -16.5 }, 0.0)
    }

    fn elliptic(&mut self) -> f64 {
        if self.random.u8(..4) == 0 { 1.0 - self.gap() } else { self.random.f64() }
    }

    fn anywhere(&mut self) -> Point {
        let m = match self.random.u8(..8) {
            0..=2 => TAU * self.random.f64(),
            3 => self.decades(-26.0, 0.0),
            4 => self.decades(-3.0, 16.0),
            5 if self.solver == Solver::KeplerF32 => self.decades(-45.0, 38.5),
            5 => self.decades(-235.0, 290.0),
            _ => self.decades(0.0, 6.0).floor() * PI + self.gap() * (self.random.f64() - 0.5),
        };
        let point = match self.solver {
            Solver::Kepler | Solver::KeplerF32 => [m, self.elliptic(), 0.0],
            Solver::Hyperbolic => {
                let (low, high) = [(-16.0, 0.0), (-2.0, 1.0), (0.0, 290.0)][self.random.usize(..3)];
                let e = 1.0 + self.decades(low, high);
                [if self.random.bool() { m } else { m * e }, e, 0.0]
            }
            Solver::Gke => {
                let e = self.elliptic();
                let strength = match self.random.u8(..4) {
                    0 => self.random.f64() - 0.5,
                    1 => self.gap() - 1.0,
                    2 => self.decades(-6.0, 3.0),
                    _ => self.decades(0.0, 60.0),
                };
                let kappa = strength / (1.0 + e);
                let eps = kappa * ((1.0 - e) * (1.0 + e)).powi(3) / 4.0;
                [m * (1.0 + kappa * (1.0 + e * e / 2.0)), e, eps]
            }
        };
        self.narrowed(point)
    }
}

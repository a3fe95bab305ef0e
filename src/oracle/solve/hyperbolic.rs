//! The hyperbolic equation M = e sinh E - E at a fixed e.
//!
//! Divided by e it reads (1 - 1/e)·E + (sinh E - E) = M/e, which neither cancels near e = 1 nor
//! overflows for a huge e.

use super::cubic::cubic_root;
use super::jet::Jet;
use super::safeguard::{Bracket, Estimate, Frame, Search, magnify};
use crate::number::tails::sinh_tail;
use crate::number::{Double, Libm, power_of_two};

#[derive(Clone, Copy, Debug)]
pub(super) struct Hyperbolic {
    pub e: f64,
}

impl Hyperbolic {
    /// The equation as the papers write it, in plain `f64`.
    pub fn jet(self, given: f64, x: f64) -> Jet<f64> {
        let (e_sinh, e_cosh) = (self.e * x.libm_sinh(), self.e * x.libm_cosh());
        Jet { value: (e_sinh - given) - x, slope: e_cosh - 1.0, curvature: e_sinh, third: e_cosh }
    }

    /// The root of the equation with sinh E cut after its cubic term. It is never too small.
    pub fn cubic(self, given: f64) -> f64 {
        // Past this the cubic's own formula would overflow, and its root is far beyond any true one.
        let target = (given / self.e).clamp(-1e300, 1e300);
        cubic_root((self.e - 1.0) / self.e, 1.0, target)
    }

    /// The cubic, improved by one turn of E = asinh((M + E)/e), which is what serves for large M.
    pub fn guess(self, given: f64) -> f64 {
        let sinh = given / self.e + self.cubic(given) / self.e;
        if sinh.abs() > 1e8 {
            (sinh.abs().libm_ln() + 2f64.libm_ln()).copysign(sinh)
        } else {
            sinh.libm_asinh()
        }
    }

    pub fn root(self, given: f64, search: &mut Search) -> Estimate {
        if given == 0.0 {
            search.record(Frame::scaled(1.0), given.into());
            return Estimate::direct(given, true);
        }
        let (size, gain) = magnify(given.abs(), 1.0, self.e - 1.0);
        // Scaled so that the products inside a double-double division stay in range.
        let shrink = if size.max(self.e) > power_of_two(1000) { power_of_two(-32) } else { 1.0 };
        let over_e = |x: Double| x * shrink / (self.e * shrink);
        let linear = over_e(Double::from(self.e) - 1.0);
        let target = over_e(size.into());
        let sample = |x: f64| {
            let (half_sinh, half_cosh) = ((0.5 * x).libm_sinh(), (0.5 * x).libm_cosh());
            // Everything is halved, so that sinh E stays finite beside the largest root.
            let (sinh, cosh_less_one) = (half_sinh * half_cosh, half_sinh * half_sinh);
            let value = if x <= 4.0 {
                0.5 * (linear * x + sinh_tail(x) - target).high
            } else {
                // Here a relative error in sinh E is a small absolute one in E: `f64` is enough.
                let sinh = if x < 700.0 { 0.5 * x.libm_sinh() } else { sinh };
                (sinh - 0.5 * target.high) - 0.5 * (target.low + x / self.e)
            };
            let slope = 0.5 * linear.high + cosh_less_one;
            (Jet { value, slope, curvature: sinh, third: 0.5 + cosh_less_one }, 0.0)
        };
        let bracket = Bracket { low: 0.0, high: 710.6, rising: true };
        search.run(Frame::scaled(gain.copysign(given)), bracket, self.guess(size), sample)
    }
}

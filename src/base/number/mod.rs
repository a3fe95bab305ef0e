//! Numbers: exact rationals, floats of any precision, and the one rounding between them.

mod ball;
pub(crate) mod digits;
mod double;
mod float;
pub(crate) mod image;
mod interval;
mod libm;
mod noisy;
mod random;
mod rational;
mod real;
mod scalar;
mod shortest;

pub(crate) use self::libm::Libm;
pub(crate) use ball::Ball;
pub(crate) use double::{Bounded, Double, tails};
pub use float::Float;
pub(crate) use float::{boundary, power_of_two};
pub(crate) use interval::Interval;
pub(crate) use noisy::Noisy;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub(crate) use random::Random;
pub(crate) use rational::{
    bits, exact, excess, factorial, integer, ratio, rational_power, to_f64, two_to,
};
pub use real::Real;
pub(crate) use real::pi;
pub(crate) use scalar::{Function, InverseRate, Quadratic, Scalar, by_operators};
pub(crate) use shortest::Shortest;

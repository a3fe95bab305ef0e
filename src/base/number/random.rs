//! Points that are scattered, yet the same on every run.

use crate::number::Libm;

/// A seeded stream of numbers (SplitMix64).
#[derive(Default)]
pub(crate) struct Random(u64);

impl Random {
    /// Uniform from `low` to `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        let unit = ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64;
        (low * (1.0 - unit) + high * unit).clamp(low, high)
    }

    /// A power of ten with a uniform exponent.
    pub fn decades(&mut self, low: f64, high: f64) -> f64 {
        10_f64.libm_powf(self.between(low, high))
    }

    pub fn sign(&mut self) -> f64 {
        self.between(-1.0, 1.0).signum()
    }
}

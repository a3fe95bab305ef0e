//! A numerical integration of the zonal problem, by Taylor's method. It is the oracle of the
//! satellite theory, so it takes plain numbers and uses nothing else of this crate.
//!
//! With Gₙ = (α/r)ⁿ⁻¹·Pₙ′(z/r), the acceleration is
//!
//! ```text
//! (μ/r³)·[(Σ JₙGₙ₊₁ - 1)·x - α·Σ JₙGₙ·ẑ],    n·Gₙ₊₁ = (2n + 1)(αz/r²)·Gₙ - (n + 1)(α/r)²·Gₙ₋₁.
//! ```
//!
//! Each step's polynomial is right to rounding, so it also gives every time within the step.

use std::array::from_fn;

use crate::number::Libm;

const DEGREE: usize = 22;
/// A step's last terms, as a share of the distance.
const TOLERANCE: f64 = 1e-19;
/// A strong field can draw a satellite to the centre, where the steps vanish. At this share of the
/// radius it is given up.
const FALLEN: f64 = 0.5;

/// Taylor coefficients in the time.
type Jet = [f64; DEGREE + 1];
const ZERO: Jet = [0.0; DEGREE + 1];

/// The coefficient `k` of a product.
fn product(a: &Jet, b: &Jet, k: usize) -> f64 {
    a[..=k].iter().zip(b[..=k].iter().rev()).map(|(a, b)| a * b).sum()
}

/// The coefficient `k` of `base` to the power `exponent`, from the lower ones in `known`.
fn power(base: &Jet, exponent: f64, known: &Jet, k: usize) -> f64 {
    if k == 0 {
        return base[0].libm_powf(exponent);
    }
    let term = |i: usize| (exponent * (k - i) as f64 - i as f64) * base[k - i] * known[i];
    (0..k).map(term).sum::<f64>() / (k as f64 * base[0])
}

#[derive(Clone, Debug)]
pub(crate) struct Integrator {
    mu: f64,
    radius: f64,
    j: Vec<f64>,
    /// The time and the state about which `jets` expand, and what rounding took from that state.
    time: f64,
    state: [f64; 6],
    lost: [f64; 6],
    /// Of the position, in units of `pace`.
    jets: [Jet; 3],
    /// About the time of a radian here. It keeps the coefficients within range in any units.
    pace: f64,
    /// How far the jets hold, each way.
    step: f64,
}

impl Integrator {
    /// `j` starts from J₂, and `state` is that at the time 0.
    pub fn new(mu: f64, radius: f64, j: &[f64], state: [f64; 6]) -> Self {
        let (j, lost, jets) = (j.to_vec(), [0.0; 6], [ZERO; 3]);
        let mut integrator =
            Self { mu, radius, j, time: 0.0, state, lost, jets, pace: 0.0, step: 0.0 };
        integrator.expand();
        integrator
    }

    /// The state at a finite `time`; none if the satellite falls into the planet on the way. The
    /// work goes as the distance from the time last asked for.
    pub fn state(&mut self, time: f64) -> Option<[f64; 6]> {
        while (time - self.time).abs() > self.step {
            // The step is taken as the difference of two doubles, so the time gains no error.
            let next = self.time + self.step.copysign(time - self.time);
            let change = self.change(next - self.time);
            let state: [f64; 6] = from_fn(|i| self.state[i] + change[i]);
            if state[0].libm_hypot(state[1]).libm_hypot(state[2]) < FALLEN * self.radius {
                return None;
            }
            self.lost = from_fn(|i| change[i] - (state[i] - self.state[i]));
            (self.time, self.state) = (next, state);
            self.expand();
        }
        let change = self.change(time - self.time);
        Some(from_fn(|i| self.state[i] + change[i]))
    }

    /// What the state gains in the time `span`.
    fn change(&self, span: f64) -> [f64; 6] {
        let x = span / self.pace;
        let gain = |i: usize| {
            let terms = self.jets[i % 3].iter().enumerate().rev();
            match i {
                0..3 => terms.take(DEGREE).fold(0.0, |sum, (_, c)| (sum + c) * x),
                _ => {
                    terms.take(DEGREE - 1).fold(0.0, |sum, (k, c)| (sum + k as f64 * c) * x)
                        / self.pace
                }
            }
        };
        from_fn(|i| gain(i) + self.lost[i])
    }

    fn expand(&mut self) {
        let Self { mu, radius, ref j, state, ref mut jets, .. } = *self;
        let distance = state[0].libm_hypot(state[1]).libm_hypot(state[2]);
        // A power of two rounds nothing.
        let pace = (distance * (distance / mu).sqrt()).libm_log2().round().libm_exp2();
        for (i, jet) in jets.iter_mut().enumerate() {
            (jet[0], jet[1]) = (state[i], state[i + 3] * pace);
        }
        let [mut square, mut inverse, mut cube, mut height] = [ZERO; 4];
        let [mut radial, mut axial, mut central] = [ZERO; 3];
        let mut g = vec![ZERO; j.len() + 3];
        g[1][0] = 1.0;
        for k in 0..DEGREE - 1 {
            square[k] = jets.iter().map(|jet| product(jet, jet, k)).sum();
            inverse[k] = power(&square, -1.0, &inverse, k);
            cube[k] = power(&square, -1.5, &cube, k);
            height[k] = product(&jets[2], &inverse, k);
            for n in 1..g.len() - 1 {
                let rise = (2 * n + 1) as f64 * product(&height, &g[n], k);
                let fall = (n + 1) as f64 * radius * product(&inverse, &g[n - 1], k);
                g[n + 1][k] = radius * (rise - fall) / n as f64;
            }
            radial[k] = j.iter().zip(&g[3..]).map(|(j, g)| j * g[k]).sum();
            axial[k] = j.iter().zip(&g[2..]).map(|(j, g)| j * g[k]).sum();
            central[k] = product(&cube, &radial, k) - cube[k];
            let along_axis = [0.0, 0.0, radius * product(&cube, &axial, k)];
            for (jet, along_axis) in jets.iter_mut().zip(along_axis) {
                let acceleration = mu * (product(&central, jet, k) - along_axis);
                jet[k + 2] = acceleration * pace * pace / ((k + 1) * (k + 2)) as f64;
            }
        }
        let reach = |k: usize| {
            let size = jets.iter().map(|jet| jet[k].abs()).fold(0.0, f64::max);
            (TOLERANCE * distance / size).libm_powf(1.0 / k as f64)
        };
        // Within a radian the terms fall from the first, and so do not cancel.
        (self.pace, self.step) = (pace, pace * reach(DEGREE).min(reach(DEGREE - 1)).min(0.5));
    }
}

#[cfg(test)]
mod tests {
    use super::Integrator;

    /// The positions are from another program's Taylor integration, in 80-bit floats.
    #[test]
    fn a_day_there_and_back() {
        let start = [7000.0, 1000.0, 2000.0, -1.5, 6.0, 4.5];
        let j = [
            1.082_626_836_196e-3,
            -2.532_656_49e-6,
            -1.619_621_59e-6,
            -2.272_960_83e-7,
            5.406_812_39e-7,
        ];
        for (j, expected) in [
            (&j[..1], [-414.947_971_219, 6_672.327_861_009, 5_110.640_553_248]),
            (&j[..], [-414.403_721_591, 6_672.362_876_323, 5_110.646_792_835]),
        ] {
            let mut integrator = Integrator::new(398_600.441_8, 6378.137, j, start);
            for (time, expected) in [(86_400.0, &expected[..]), (0.0, &start)] {
                let state = integrator.state(time).unwrap();
                assert!(state.iter().zip(expected).all(|(a, b)| (a - b).abs() < 5e-9), "{state:?}");
            }
        }
    }
}

//! First iterates: the starters of López's table 1 and of the lecture notes.
//!
//! The papers define most of them for 0 ≤ M ≤ π. Any other M is brought there by the equation's
//! symmetry and period, and the starter is carried back.

use std::f64::consts::{PI, TAU};
use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use super::cubic::cubic_root;
use super::periodic::Periodic;
use super::safeguard::Search;
use crate::UnknownName;
use crate::equation::Assigned;
use crate::number::Libm;

/// Where an iteration begins.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Starter {
    /// The given angle M itself: López's S1.
    Given,
    /// M + e²(∛(6M) - M) below M = 0.1 and M + 0.85e above: López's S2.
    Danby,
    /// The root of Kepler's equation: López's S3, for the generalized equation.
    Kepler,
    /// M + e in the first half of a revolution and M - e in the second.
    Vallado,
    /// M(1 + e + e² + e³).
    Polynomial,
    /// The real root of the equation with the sine cut after its cubic term.
    Cubic,
    /// [`Cubic`](Self::Cubic) within 0.25 rad of perigee and [`Vallado`](Self::Vallado) elsewhere.
    Hybrid,
    /// Interpolation in a table of M against e and E.
    Table,
    /// Bessel's Fourier series, to this many terms.
    Bessel(u32),
    /// This very value, in radians.
    Value(f64),
}

impl Starter {
    /// The most terms of [`Bessel`](Self::Bessel). The work grows as their square.
    pub const MAX_BESSEL_TERMS: u32 = 500;

    const NAMES: [(&str, Self); 12] = [
        ("M", Self::Given),
        ("danby", Self::Danby),
        ("kepler", Self::Kepler),
        ("vallado", Self::Vallado),
        ("polynomial", Self::Polynomial),
        ("cubic", Self::Cubic),
        ("hybrid", Self::Hybrid),
        ("table", Self::Table),
        ("bessel", Self::Bessel(3)),
        ("s1", Self::Given),
        ("s2", Self::Danby),
        ("s3", Self::Kepler),
    ];
}

impl FromStr for Starter {
    type Err = UnknownName;

    /// Reads a name in any letter case, `bessel:N`, or a number with an optional `deg`.
    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let text = text.trim();
        let named = Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let terms = || {
            text.to_lowercase().strip_prefix("bessel")?.trim_start_matches([':', '=']).parse().ok()
        };
        let value = || f64::read(text).ok();
        named
            .map(|&(_, starter)| starter)
            .or_else(|| terms().map(Self::Bessel))
            .or_else(|| value().map(Self::Value))
            .ok_or_else(|| UnknownName::new("starter", text, Self::NAMES.map(|(name, _)| name)))
    }
}

impl fmt::Display for Starter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bessel(terms) => write!(f, "bessel:{terms}"),
            Self::Value(value) => write!(f, "{value:?}"),
            _ => f.write_str(
                Self::NAMES.iter().find(|(_, s)| s == self).map_or("", |(name, _)| name),
            ),
        }
    }
}

/// A starter for Kepler's or the generalized equation, with what depends on e alone worked out.
pub(super) struct EllipticStarter {
    starter: Starter,
    equation: Periodic,
    /// (2/n)·Jₙ(ne) for n = 1, 2, ...
    harmonics: Vec<f64>,
}

impl EllipticStarter {
    pub fn new(starter: Starter, equation: Periodic) -> Self {
        let terms = if let Starter::Bessel(terms) = starter { terms } else { 0 };
        let harmonic = |n| 2.0 / f64::from(n) * bessel(n, f64::from(n) * equation.e);
        Self { starter, equation, harmonics: (1..=terms).map(harmonic).collect() }
    }

    pub fn at(&self, given: f64) -> f64 {
        match self.starter {
            Starter::Given => given,
            Starter::Value(value) => value,
            _ if given.abs() <= PI => self.on_first_revolution(given),
            _ => {
                let mean = Some(given / self.equation.slope()).filter(|mean| mean.is_finite());
                let mean = mean.unwrap_or(given);
                let rest = mean.rem_euclid(TAU);
                let rest = if rest > PI { rest - TAU } else { rest };
                (mean - rest) + self.on_first_revolution(rest)
            }
        }
    }

    fn on_first_revolution(&self, given: f64) -> f64 {
        let (m, e) = (given.abs(), self.equation.e);
        let start = match self.starter {
            Starter::Danby if m < 0.1 => m + e * e * ((6.0 * m).libm_cbrt() - m),
            Starter::Danby => m + 0.85 * e,
            Starter::Kepler => {
                Periodic::new(e, 0.0).root(m, true, &mut Search::default()).root.high
            }
            Starter::Hybrid if m <= 0.25 => cubic_root(1.0 - e, e, m),
            Starter::Vallado | Starter::Hybrid => m + e,
            Starter::Polynomial => m * (1.0 + e * (1.0 + e * (1.0 + e))),
            Starter::Cubic => cubic_root(1.0 - e, e, m),
            Starter::Table => interpolate(e, m),
            Starter::Bessel(_) => {
                m + (1..)
                    .zip(&self.harmonics)
                    .map(|(n, c)| c * (f64::from(n) * m).libm_sin())
                    .sum::<f64>()
            }
            Starter::Given | Starter::Value(_) => m,
        };
        if given < 0.0 { -start } else { start }
    }
}

/// Jₙ(z) for 0 ≤ z ≤ n, from Bessel's integral. The power series cancels badly at large n, whereas
/// the midpoint rule on a periodic integrand converges geometrically.
fn bessel(n: u32, z: f64) -> f64 {
    let points = 2 * n + 12;
    let integrand = |index| {
        let angle = PI * (f64::from(index) + 0.5) / f64::from(points);
        (f64::from(n) * angle - z * angle.libm_sin()).libm_cos()
    };
    (0..points).map(integrand).sum::<f64>() / f64::from(points)
}

const TABLE_CELLS: usize = 64;

/// M at evenly spaced e in [0, 1] (rows) and E in [0, π] (columns).
static FORWARD: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    let fractions = || (0..=TABLE_CELLS).map(|index| index as f64 / TABLE_CELLS as f64);
    fractions().map(|e| fractions().map(|t| PI * t - e * (PI * t).libm_sin()).collect()).collect()
});

/// Reads the table backwards in the two rows beside `e`, and blends them.
fn interpolate(e: f64, m: f64) -> f64 {
    let along = |row: &[f64]| {
        let cell = row.partition_point(|&entry| entry <= m).clamp(1, TABLE_CELLS) - 1;
        let within = (m - row[cell]) / (row[cell + 1] - row[cell]);
        PI * (cell as f64 + within) / TABLE_CELLS as f64
    };
    let position = e * TABLE_CELLS as f64;
    let row = (position as usize).min(TABLE_CELLS - 1);
    let (lower, upper) = (along(&FORWARD[row]), along(&FORWARD[row + 1]));
    lower + (position - row as f64) * (upper - lower)
}

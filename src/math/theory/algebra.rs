//! The functions on a satellite's phase space that the theory is made of.
//!
//! A quantity is rʲΘʷ·A, where A is a series in the symbols that the [module](super) lists and in
//! the small parameter k. Every s² is written as (D + 4)/5, so that equal functions are equal
//! series. Negative powers of e and s come and go within a bracket; only those of D stay.

use std::ops::RangeInclusive;

use itertools::{Itertools, chain};

use crate::Context;
use crate::number::{factorial, integer, ratio};
use crate::series::{Grading, Ring, RingBuilder, Series, SeriesError};

pub(super) type Result<T> = std::result::Result<T, SeriesError>;

/// The name of the symbol for the harmonic Jₙ.
pub(super) fn lambda(n: u32) -> String {
    format!("lambda{n}")
}

/// The harmonics up to `degree` that have a symbol of their own.
pub(super) fn higher_harmonics(degree: u32) -> RangeInclusive<u32> {
    3..=degree
}

/// Σ image(part, n), where `series` is Σ part·symbolⁿ.
pub(super) fn with_powers(
    series: &Series,
    symbol: &str,
    image: impl Fn(Series, i32) -> Result<Series>,
) -> Result<Series> {
    let parts = series.by_power(series.ring().field(symbol)?).into_iter();
    series.ring().sum(&parts.map(|(n, part)| image(part, n)).collect::<Result<Vec<_>>>()?)
}

/// The series up to one order in k.
#[derive(Clone)]
pub(super) struct Algebra {
    pub ring: Ring,
    pub order: u32,
    degree: u32,
    /// The ring of the results, which has no k.
    plain: Ring,
    /// The power of Θ in each symbol that has one.
    weights: Vec<(usize, i32)>,
}

impl Algebra {
    /// For the harmonics up to `degree`.
    pub fn new(degree: u32, context: &Context) -> Result<Self> {
        let lambdas = higher_harmonics(degree).map(lambda).collect_vec();
        let ring = |start: RingBuilder| {
            let names = chain(lambdas.iter().map(String::as_str), ["x", "s", "e", "D"]);
            names.fold(start, RingBuilder::exact).angle("f").angle("g").build()
        };
        let plain = ring(Ring::builder().context(context))?;
        // The theory reports its own progress, rather than that of each triangle.
        let silent = Context::default().with_limits(context.limits());
        let ring = ring(Ring::builder().small("k", 0).context(&silent))?;
        let mut weights = vec![(ring.field("k")?, -4)];
        for n in higher_harmonics(degree) {
            weights.push((ring.field(&lambda(n))?, 8 - 2 * n.cast_signed()));
        }
        Ok(Self { ring, order: 0, degree, plain, weights })
    }

    pub fn to_order(&self, order: u32) -> Self {
        Self { ring: self.ring.with_orders(|_, _| order, None), order, ..self.clone() }
    }

    pub fn grading(&self) -> &Grading {
        self.ring.small()
    }

    pub fn parse(&self, text: &str) -> Result<Series> {
        self.ring.series_of(&text.parse()?)
    }

    /// A series of any order at this one: higher terms are dropped, and missing ones are zero.
    pub fn adopt(&self, series: &Series) -> Result<Series> {
        Ok(self.ring.sum([series])?.relabelled(&self.ring))
    }

    /// Aₙ, where `series` is Σ kⁿ/n!·Aₙ.
    pub fn term(&self, series: &Series, n: u32) -> Result<Series> {
        self.adopt(&series.coefficient("k", n)?.scale(&integer(factorial(n)))?)
    }

    /// kⁿ/m! times a series.
    pub fn lifted(&self, series: &Series, n: u32, m: u32) -> Result<Series> {
        self.adopt(series)?.try_mul(&self.parse(&format!("k^{n}/{}", factorial(m)))?)
    }

    /// A term as a result.
    pub fn export(&self, term: &Series) -> Result<Series> {
        term.to_ring(&self.plain)
    }

    /// The function with no power of s but 0 and 1.
    pub fn reduce(&self, series: &Series) -> Result<Series> {
        let (s, u) = (self.parse("s")?, self.parse("(D + 4)/5")?);
        with_powers(series, "s", |part, n| {
            let part = if n % 2 == 0 { part } else { part.try_mul(&s)? };
            match n.div_euclid(2) {
                0 => Ok(part),
                pairs @ 1.. => part.try_mul(&u.pow(pairs)?),
                pairs => part.exact_div(&u.pow(-pairs)?),
            }
        })
    }

    /// Θ∂/∂Θ of Θʷ·A, over Θʷ, as far as A depends on Θ through k and the λₙ.
    pub fn weighted(&self, series: &Series, w: i32) -> Result<Series> {
        series.by_weight(w, &self.weights)
    }

    /// The perturbation over (Θ/r)²: Σ Jₙ(α/p)ⁿ·qⁿ⁻¹·Pₙ(s sin θ), with q = p/r.
    pub fn perturbation(&self) -> Result<Series> {
        let (q, latitude) = (self.parse("1 + e*cos(f)")?, self.parse("s*sin(f + g)")?);
        let (mut previous, mut legendre) = (self.ring.integer(1), latitude.clone());
        let mut parts = Vec::new();
        for n in 2..=self.degree {
            // Bonnet's recursion.
            let m = i64::from(n);
            let next = legendre.try_mul(&latitude)?.scale(&ratio(2 * m - 1, m))?;
            let next = next.try_sub(&previous.scale(&ratio(m - 1, m))?)?;
            previous = std::mem::replace(&mut legendre, self.reduce(&next)?);
            let size = if n == 2 { "k".to_owned() } else { format!("k^2*{}", lambda(n)) };
            let radial = self.parse(&size)?.try_mul(&q.pow(n.cast_signed() - 1)?)?;
            parts.push(radial.try_mul(&legendre)?);
        }
        self.ring.sum(&parts)
    }
}

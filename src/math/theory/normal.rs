//! The normal form, one order at a time.
//!
//! The term Vₙ of the generator enters the new Hamiltonian at order n as -∂Vₙ/∂f, so it can cancel
//! whatever is periodic in f. It is made to leave one periodic part, Iₙ: what the lower Fₘ gain when
//! their e² becomes x = e² + 2q²·(the new perturbation), which is constant along the orbit.
//!
//! A function of g that is added to Vₙ₋₁ changes nothing at order n - 1. At order n it turns with
//! the perigee, at a rate that goes as D, and so can cancel what depends on g.

use super::algebra::{Algebra, Result, with_powers};
use super::flow::{Flow, Scale, Top};
use super::meter::Meter;
use crate::base::words::words;
use crate::series::Series;

/// What becomes of the terms that depend on the argument of the perigee.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Perigee {
    /// They stay in the Hamiltonian, and the theory holds at every inclination.
    #[default]
    Keep,
    /// They go into the generator, which is then singular at the critical inclination.
    Remove,
}

words!(Perigee, "treatment of the perigee": Keep = "keep", Remove = "remove");

/// Fₙ and Bₙ up to one order, and Vₙ up to the order before; each list starts from n = 1.
#[derive(Default)]
pub(super) struct NormalForm {
    pub secular: Vec<Series>,
    pub long_period: Vec<Series>,
    pub generator: Vec<Series>,
}

impl NormalForm {
    /// The number of columns of each triangle that [`Self::new`] runs.
    pub fn triangles(last: u32, perigee: Perigee) -> impl Iterator<Item = u32> {
        (1..=last).chain((2..=last).filter(move |_| perigee == Perigee::Remove))
    }

    pub fn new(algebra: &Algebra, last: u32, perigee: Perigee, meter: &Meter) -> Result<Self> {
        let mut form = Self::default();
        for n in 1..=last {
            let algebra = algebra.to_order(n);
            if perigee == Perigee::Remove && n > 1 {
                let (_, long_period) = means(&form.remainder(&algebra, Top::Mean, meter)?)?;
                let rate = algebra.parse(&format!("-3/4*{n}*D"))?;
                let gain = long_period.integral("g")?.try_div(&rate)?;
                let previous = &mut form.generator[n as usize - 2];
                *previous = algebra.adopt(previous)?.try_add(&gain)?;
            }
            let top = if n < last { Top::Whole } else { Top::Mean };
            let remainder = form.remainder(&algebra, top, meter)?;
            let (secular, long_period) = means(&remainder)?;
            if n < last {
                form.generator.push(remainder.try_sub(&remainder.average("f")?)?.integral("f")?);
            }
            let x = algebra.parse("x")?;
            form.secular.push(with_powers(&secular, "e", |part, n| part.try_mul(&x.pow(n / 2)?))?);
            form.long_period.push(long_period);
        }
        Ok(form)
    }

    /// The new Hamiltonian's term of the algebra's order n while Vₙ is zero, less Iₙ.
    fn remainder(&self, algebra: &Algebra, top: Top, meter: &Meter) -> Result<Series> {
        let flow = Flow::new(algebra, &self.generator, top)?;
        let scale = Scale { j: -2, w: 2 };
        let new = flow.carry(&flow.of_kepler()?, algebra.perturbation()?, scale, meter)?;
        let mut parts = vec![new.clone()];
        for (m, secular) in (1..).zip(&self.secular) {
            // Fₘ stands behind kᵐ, so x is needed to so many orders less.
            let lower = algebra.to_order(algebra.order - m);
            let shift = lower.adopt(&new)?.try_mul(&lower.parse("2*(1 + e*cos(f))^2")?)?;
            let x = shift.try_add(&lower.parse("e^2")?)?;
            let value = lower.reduce(&lower.adopt(secular)?.substitute(&[("x", &x)])?)?;
            parts.push(-algebra.lifted(&value, m, m)?);
        }
        algebra.term(&algebra.ring.sum(&parts)?, algebra.order)
    }
}

/// The mean over f: its part that is free of g, and the rest.
fn means(series: &Series) -> Result<(Series, Series)> {
    let mean = series.average("f")?;
    let secular = mean.average("g")?;
    Ok((secular.clone(), mean.try_sub(&secular)?))
}

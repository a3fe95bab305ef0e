//! The cheapest evaluator within a tolerance.
//!
//! The series is derived far enough for Cauchy's estimate to be negligible. The tolerance is then
//! spent on a shorter sine and cosine, on rounding, and on dropping the smallest terms. Of several
//! ways to share it out, the one with the fewest operations wins.

use itertools::Itertools;

use super::source::{HIGHEST_ORDER, Source, is_affordable};
use super::terms::{Basis, Shape, Terms};
use super::{Choice, MOST_POWERS, Omitted};
use crate::Error;
use crate::bound::{Cauchy, Truncation, figure, rounded_up};
use crate::evaluator::EvaluatorError;
use crate::number::Interval;

/// The part of the tolerance that Cauchy's estimate may take.
const TAIL_SHARE: f64 = 0.04;
/// The parts that the sine and cosine are tried with.
const TRIG_SHARES: [f64; 3] = [0.6, 0.15, 0.0];

/// `first` is the series to a low order.
pub(super) fn choose(source: &Source<'_>, first: &Terms, tolerance: f64) -> Result<Choice, Error> {
    source.require_angle_for(first)?;
    let out_of_reach = |remedy| Error::from(EvaluatorError::OutOfReach { tolerance, remedy });
    // Rounding is at least that of the first terms; there is no use in deriving far below it.
    let floor = source.setting.lower(first, 0.0)?.rounding.absolute / 4.0;
    let aim = if floor.is_finite() { tolerance.max(floor) } else { tolerance };
    let Some(truncation) = truncation_for(&source.cauchy, aim) else {
        let remedy = smaller_domain(source, aim);
        let diverges = source.cauchy.reach() <= 1.0;
        return Err(if diverges {
            EvaluatorError::Divergent { remedy }.into()
        } else {
            out_of_reach(remedy)
        });
    };
    let terms = source.extended(&truncation, &source.request.options.context)?;
    source.require_angle_for(&terms)?;
    let planner = Planner { source, terms, tail: source.cauchy.tail(&truncation), tolerance };

    let plans = [Basis::Powers, Basis::Harmonics].into_iter().cartesian_product(TRIG_SHARES);
    let plans: Vec<_> = plans.map(|(basis, share)| planner.plan(basis, share)).try_collect()?;
    let plans = plans.into_iter().flatten().collect_vec();
    // The last plan sums harmonics, whose coefficients are the smallest.
    plans.last().map(|plan| source.check_constants(&plan.lowered.module)).transpose()?;
    let least =
        plans.iter().map(|plan| plan.lowered.rounding.absolute).fold(f64::INFINITY, f64::min);
    let drifts = plans.iter().all(|plan| plan.lowered.rounding.per_radian > 0.0);
    // An evaluator for every angle is worth more than a few operations.
    let cost =
        |plan: &Choice| (plan.lowered.angle != source.request.domain[0], plan.lowered.operations);
    let within =
        |plan: &Choice| plan.bound() <= tolerance && plan.lowered.rounding.per_radian == 0.0;
    plans.into_iter().filter(within).min_by_key(cost).ok_or_else(|| {
        let (given, float) = (source.request.equation.given(), source.setting.float);
        out_of_reach(if drifts {
            format!("the rounding error grows with {given}: give {given} a range in --domain")
        } else {
            format!(
                "rounding in {float} alone is bounded by {}: ask for {}, or use a smaller domain{}",
                figure(least),
                figure(rounded_up(least) * 1.5),
                source.solver_remedy(),
            )
        })
    })
}

fn truncation_for(cauchy: &Cauchy, tolerance: f64) -> Option<Truncation> {
    cauchy.truncation_for(tolerance * TAIL_SHARE, HIGHEST_ORDER).filter(is_affordable)
}

/// The largest domain, of the same proportions, that would serve.
fn smaller_domain(source: &Source<'_>, tolerance: f64) -> String {
    let reach = source.cauchy.reach();
    let serves = |factor: f64| truncation_for(&source.cauchy.scaled(factor), tolerance).is_some();
    let (mut good, mut bad) = (0.0, reach.min(1.0));
    for _ in 0..10 {
        let middle = f64::midpoint(good, bad);
        *(if serves(middle) { &mut good } else { &mut bad }) = middle;
    }
    let solver = source.solver_remedy();
    if good == 0.0 {
        return format!("give the angle a range in --domain, or use --order{solver}");
    }
    let cause = if reach <= 1.0 {
        format!("convergence is proven only within {}", source.scaled_domain(reach))
    } else {
        "the series converges too slowly".to_owned()
    };
    // A margin, since a new request makes a new search for its estimates.
    format!(
        "{cause}: use --domain {} for this tolerance{solver}",
        source.scaled_domain(good * 0.995)
    )
}

struct Planner<'a> {
    source: &'a Source<'a>,
    terms: Terms,
    tail: f64,
    tolerance: f64,
}

impl Planner<'_> {
    /// Drops what the tolerance leaves room for. The result may still be past it.
    fn plan(&self, basis: Basis, trig_share: f64) -> Result<Option<Choice>, Error> {
        let room = self.tolerance - self.tail;
        let Some(trial) = self.with_dropped(basis, trig_share, room * (1.0 - trig_share))? else {
            return Ok(None);
        };
        // Now the rounding is known, and it changes little with a term more or less.
        let left = (room - trial.lowered.rounding.absolute * 1.02) * 0.999;
        if left <= 0.0 {
            return Ok(Some(trial));
        }
        self.with_dropped(basis, trig_share, left)
    }

    fn with_dropped(
        &self,
        basis: Basis,
        trig_share: f64,
        budget: f64,
    ) -> Result<Option<Choice>, Error> {
        let (terms, listed) = match basis {
            Basis::Harmonics => self.terms.without_smallest(budget, Shape::clone),
            Basis::Powers => {
                // As powers, one monomial's terms cancel, so they are best dropped all together.
                let monomial = |shape: &Shape| (shape.secular, shape.powers.clone());
                let (terms, first) = self.terms.without_smallest(budget, monomial);
                if terms.highest_index() > MOST_POWERS {
                    return Ok(None);
                }
                let (terms, second) =
                    terms.to_powers().without_smallest(budget - first, Shape::clone);
                (terms, (Interval::from(first) + second).high)
            }
        };
        let lowered = self.source.setting.lower(&terms, self.tolerance * trig_share)?;
        let mut orders =
            self.source.request.equation.parameters().iter().enumerate().map(|(i, name)| {
                let highest = terms.items.iter().map(|term| term.shape.powers[i]).max();
                format!("`{name}^{}`", highest.unwrap_or(0))
            });
        let description = format!(
            "Series through {}, with the {} terms that a tolerance of {:e} needs.",
            orders.join(", "),
            terms.items.len() + usize::from(terms.has_lead),
            self.tolerance,
        );
        Ok(Some(Choice { lowered, omitted: Omitted { listed, tail: self.tail }, description }))
    }
}

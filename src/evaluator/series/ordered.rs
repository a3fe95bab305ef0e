//! An evaluator for given orders: every term is kept, and the bound follows.

use itertools::Itertools;

use super::source::{Source, is_affordable};
use super::terms::{Terms, total_size};
use super::{Choice, MOST_POWERS, Omitted};
use crate::bound::Truncation;
use crate::evaluator::generated::check_operations;
use crate::{Context, Error};

/// The most orders that are derived past the kept ones, to tighten the bound.
const MOST_EXTRA: u32 = 64;
/// And the most work, about a second: without them the bound is looser, but still holds.
const MOST_EXTRA_WORK: u64 = 1_000_000_000;

pub(super) fn choose(source: &Source<'_>, terms: &Terms) -> Result<Choice, Error> {
    source.require_angle_for(terms)?;
    check_operations(terms.items.len().max(terms.highest_index() as usize))?;
    let omitted = omitted(source, terms)?;

    // An order is asked for to get that series, so its sine and cosine cost no visible digit.
    let setting = &source.setting;
    let is_declared = setting.domain[1..] == setting.checked[1..];
    let roundoff = setting.float.unit_roundoff();
    let trig_budget = if is_declared { roundoff / 16.0 } else { 0.0 };
    let mut lowered = setting.lower(terms, trig_budget)?;
    // Without a domain, only a short sum is sure not to cancel as a polynomial.
    if terms.highest_index() <= if is_declared { MOST_POWERS } else { 8 } {
        let powers = setting.lower(&terms.to_powers(), trig_budget)?;
        let harmless = (1.5 * lowered.rounding.absolute).max(roundoff / 4.0);
        if powers.operations < lowered.operations
            && powers.rounding.absolute <= harmless
            && powers.angle == lowered.angle
        {
            lowered = powers;
        }
    }
    let orders = &source.request.options.orders;
    let listed = orders.listed.iter().map(|(name, order)| format!("`{name}^{order}`"));
    let total = orders.total.map(|total| format!("total order {total}"));
    let reach = match listed.chain(total).join(", ") {
        none if none.is_empty() => "The series is complete.".to_owned(),
        orders => format!("Series through {orders}."),
    };
    Ok(Choice { lowered, omitted, description: reach })
}

/// The first omitted orders exactly, and Cauchy's estimate, which is loose, for the rest.
fn omitted(source: &Source<'_>, kept: &Terms) -> Result<Omitted, Error> {
    let (orders, parameters) =
        (&source.request.options.orders, source.request.equation.parameters());
    let order_of = |&place: &usize| orders.of(&parameters[place]).unwrap_or(0);
    let each = source.small.iter().map(order_of).collect_vec();
    let context = &source.request.options.context;
    let measure = |truncation: Truncation, context: &Context| -> Result<Omitted, Error> {
        let mut terms = source.extended(&truncation, context)?;
        terms.items.retain(|term| {
            let powers = source.small.iter().map(|&place| term.shape.powers[place]);
            powers.clone().zip(&each).any(|(power, &order)| power > order)
                || orders.total.is_some_and(|total| powers.sum::<u32>() > total)
        });
        Ok(Omitted { listed: total_size(&terms.items), tail: source.cauchy.tail(&truncation) })
    };
    let past = |extra: u32| Truncation {
        each: each.iter().map(|order| order + extra).collect(),
        total: orders.total.map(|total| total + extra),
    };
    // An order at the engine's limits has no next one, and Cauchy's estimate stands alone.
    let near = measure(past(2), context)
        .unwrap_or_else(|_| Omitted { listed: 0.0, tail: source.cauchy.tail(&past(0)) });

    let amplitude = total_size(&kept.items);
    let floor = source.setting.float.unit_roundoff() * amplitude / 16.0;
    let highest = each.iter().max().map_or(0, |order| order + MOST_EXTRA);
    let targets =
        std::iter::successors(Some(floor.max(near.listed / 16.0).max(1e-300)), |target| {
            Some(target * 4.0)
        });
    let far = targets.take_while(|&target| target < near.tail.min(1e6)).find_map(|target| {
        let mut truncation = source.cauchy.truncation_for(target, highest)?;
        // The kept terms must all be among those that Cauchy's estimate does not cover.
        truncation.each.iter_mut().zip(&each).for_each(|(far, &kept)| *far = kept.max(*far));
        let kept_total = orders.total.unwrap_or(each.iter().sum());
        truncation.total = truncation.total.map(|total| total.max(kept_total));
        is_affordable(&truncation).then_some(truncation)
    });
    let mut limits = context.limits();
    limits.work = limits.work.min(MOST_EXTRA_WORK);
    let brief = context.clone().with_limits(limits);
    let far = far.and_then(|truncation| measure(truncation, &brief).ok());
    Ok(far.filter(|far| far.total() < near.total()).unwrap_or(near))
}

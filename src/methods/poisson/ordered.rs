//! An evaluator for given orders: every term is kept, and the bound follows.

use itertools::{Itertools, izip};

use super::choice::{Choice, MOST_POWERS, Omitted, Summed, Sums};
use super::derivation::{Derivation, Whole, is_affordable};
use super::lower::Interface;
use super::terms::{Basis, Terms, total_size};
use super::typed;
use crate::math::convergence::{Cauchy, Truncation};
use crate::methods::digits::emulated;
use crate::{Context, Expr, Refusal};

/// The most orders that are derived past the kept ones, to tighten the bound.
const MOST_EXTRA: u32 = 64;
/// And the most work, about a second: without them the bound is looser, but still holds.
const MOST_EXTRA_WORK: u64 = 1_000_000_000;

pub(super) fn ordered(derivation: &Derivation<'_>) -> Result<Choice, Refusal> {
    let mut sums = Sums::of(derivation.first_terms()?);
    sums.check_length()?;
    let omitted =
        izip!(&derivation.wholes, &derivation.first, &sums.results).map(|(whole, series, kept)| {
            match whole {
                Whole::Endless { cauchy, .. } => omitted(derivation, whole, cauchy, kept),
                Whole::Finite(all) => Omitted {
                    listed: derivation.interface.distance(all, series).unwrap_or(f64::INFINITY),
                    tail: 0.0,
                },
            }
        });
    let omitted = omitted.collect();

    // An order is asked for to get that series, so its sine and cosine cost no visible digit.
    let interface = &derivation.interface;
    let is_declared = interface.domain == interface.checked;
    let roundoff = interface.signature.float.unit_roundoff();
    sums.results = sums.results.into_iter().map(|terms| derivation.centred(terms)).collect();
    let visible = roundoff * visible_size(derivation, &sums);
    let trig_budget = if is_declared { visible / 16.0 } else { 0.0 };
    let mut lowered = interface.lower(&sums, trig_budget)?;
    for place in 0..sums.results.len() {
        // Without a domain, only a short sum is sure not to cancel as a polynomial.
        let (terms, most) = (&sums.results[place], if is_declared { MOST_POWERS } else { 8 });
        if terms.basis != Basis::Harmonics || terms.highest_index() > most {
            continue;
        }
        let mut trial = sums.clone();
        trial.results[place] = terms.to_powers();
        let powers = interface.lower(&trial, trig_budget)?;
        let harmless = (1.5 * lowered.rounding[place].absolute).max(visible / 4.0);
        if powers.operations < lowered.operations
            && powers.rounding[place].absolute <= harmless
            && powers.domain == lowered.domain
        {
            (sums, lowered) = (trial, powers);
        }
    }
    let kept = as_typed(derivation, &sums, &lowered)?;
    let orders = &derivation.problem.orders;
    let listed = orders.listed.iter().map(|(name, order)| format!("`{name}^{order}`"));
    let total = orders.total.map(|total| format!("total order {total}"));
    let description = match listed.chain(total).join(", ") {
        none if none.is_empty() => "Every term of the series is summed.".to_owned(),
        orders => format!("Series through {orders}."),
    };
    Ok(match kept {
        Some(lowered) => {
            let note = "What would lose digits if it were multiplied out is computed as typed.";
            Choice { lowered, omitted, description: format!("{description} {note}") }
        }
        None => Choice { lowered, omitted, description },
    })
}

/// The size, at most 1, beside which the error of a sine must not show. Where nothing is truncated
/// that is near each wave's own; else it is well above a result's.
fn visible_size(derivation: &Derivation<'_>, sums: &Sums) -> f64 {
    let is_exact = derivation.texts.iter().any(Option::is_some);
    let sizes = |terms: &Terms| match is_exact {
        true => (0..terms.frequencies.len()).map(|angle| 16.0 * terms.steepness(angle)).collect(),
        false => vec![if terms.has_lead { 1.0 } else { 1024.0 * total_size(&terms.items) }],
    };
    sums.results.iter().flat_map(sizes).filter(|&size| size > 0.0).fold(1.0, f64::min)
}

/// The program with some results as they were typed, if multiplying out may cost one its digits.
///
/// The series of such a result stays only where it is shown to be the better: terms that cancel in
/// the text, and are gone from the series, make the two differ by more than the series' bound.
fn as_typed(
    derivation: &Derivation<'_>,
    sums: &Sums,
    series: &Summed,
) -> Result<Option<Summed>, Refusal> {
    let Interface { signature, domain, checked, .. } = &derivation.interface;
    let terms = |(text, series): (&Option<Expr>, _)| {
        typed::terms(text.as_ref()?, series, signature, domain, checked)
    };
    let mut chosen = izip!(&derivation.texts, &derivation.first).map(terms).collect_vec();
    while chosen.iter().any(Option::is_some) {
        let results = izip!(&chosen, &sums.results).map(|(new, old)| new.as_ref().unwrap_or(old));
        let mut trial = Sums::of(results.cloned().collect());
        Terms::align(&mut trial.results);
        let typed = derivation.interface.lower(&trial, 0.0)?;
        let is_worse = |&place: &usize| {
            let (own, limit) =
                (typed.rounding[place].absolute, 4.0 * series.rounding[place].absolute);
            let [ours, theirs] = [&typed, series].map(|one| emulated(&one.module, checked, place));
            let mut gaps = izip!(ours, theirs).map(|(a, b)| (a.1 - b.1).abs());
            own > limit && (own.is_infinite() || gaps.any(|gap| gap > limit))
        };
        let worse = chosen.iter().positions(Option::is_some).filter(is_worse).collect_vec();
        if worse.is_empty() {
            return Ok(Some(typed));
        }
        worse.into_iter().for_each(|place| chosen[place] = None);
    }
    Ok(None)
}

/// The first omitted orders exactly, and Cauchy's estimate, which is loose, for the rest.
fn omitted(derivation: &Derivation<'_>, whole: &Whole, cauchy: &Cauchy, kept: &Terms) -> Omitted {
    let (orders, context) = (&derivation.problem.orders, &derivation.problem.context);
    let each = derivation.small_symbols().map(|name| orders.of(name).unwrap_or(0)).collect_vec();
    let measure = |truncation: Truncation, context: &Context| -> Result<Omitted, Refusal> {
        let mut terms = derivation.extended(whole, &truncation, context)?;
        terms.items.retain(|term| {
            let powers = derivation.small.iter().map(|&place| term.shape.powers[place]);
            powers.clone().zip(&each).any(|(power, &order)| power > order)
                || orders.total.is_some_and(|total| powers.sum::<u32>() > total)
        });
        Ok(Omitted { listed: total_size(&terms.items), tail: whole.tail(&truncation) })
    };
    let past = |extra: u32| Truncation {
        each: each.iter().map(|order| order + extra).collect(),
        total: orders.total.map(|total| total + extra),
    };
    // An order at the engine's limits has no next one, and Cauchy's estimate stands alone.
    let near = measure(past(2), context)
        .unwrap_or_else(|_| Omitted { listed: 0.0, tail: cauchy.tail(&past(0)) });

    let amplitude = total_size(&kept.items);
    let floor = derivation.interface.signature.float.unit_roundoff() * amplitude / 16.0;
    let highest = each.iter().max().map_or(0, |order| order + MOST_EXTRA);
    let targets =
        std::iter::successors(Some(floor.max(near.listed / 16.0).max(1e-300)), |target| {
            Some(target * 4.0)
        });
    let far = targets.take_while(|&target| target < near.tail.min(1e6)).find_map(|target| {
        let mut truncation = cauchy.truncation_for(target, highest)?;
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
    far.filter(|far| far.total() < near.total()).unwrap_or(near)
}

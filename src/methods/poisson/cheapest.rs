//! The cheapest evaluator within a tolerance.
//!
//! Each series is derived far enough for Cauchy's estimate to be negligible. The tolerance is then
//! spent on a shorter sine and cosine, on rounding, and on dropping the smallest terms. Of several
//! ways to share it out, the one with the fewest operations wins.

use itertools::{Itertools, chain, iproduct, izip};

use super::choice::{Choice, MOST_POWERS, Omitted, Sums};
use super::derivation::{
    Composition, Derivation, HIGHEST_ORDER, Whole, check_constants, is_affordable, term_count,
};
use super::terms::{Basis, Shape, Terms};
use crate::Refusal;
use crate::math::convergence::Truncation;
use crate::number::Interval;

/// The part of the tolerance that Cauchy's estimate may take.
const TAIL_SHARE: f64 = 0.04;
/// The parts that the sine and cosine are tried with.
const TRIG_SHARES: [f64; 3] = [0.6, 0.15, 0.0];
/// The part of the dropped terms that a series in the root may have; the root has the rest.
const OUTER_SHARE: f64 = 0.25;

/// A tolerance within this factor of the first terms' rounding is rehearsed with half the digits.
const DOUBTFUL: f64 = 1024.0;
/// Rounding may fall a little as terms are added, but not by this factor.
const REHEARSAL_MARGIN: f64 = 1.1;
/// The most that a trial for advice may take, in terms times angles times the square of the order.
/// It is about a second.
const TRIAL_EFFORT: f64 = 4e8;

/// Which evaluator within the tolerance is sought.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Cheapest,
    /// The first that is found, which is enough to show that a piece of advice serves.
    Any,
}

/// Why a tolerance is not met.
pub(super) enum Obstacle {
    /// The series is not shown to converge, however the domain is shrunk.
    Singular,
    /// The series needs too many terms, or is not shown to converge.
    Slow {
        /// If it is not, the domain on which it is.
        converges_within: Option<String>,
        /// Domains that look small enough, the largest last.
        smaller: Vec<String>,
    },
    /// The rounding error grows with this angle, which has no range.
    Drifts(String),
    /// Rounding alone is bounded by this.
    Rounding(f64),
    /// The series is too long to derive for advice alone.
    Untried,
}

pub(super) fn cheapest(
    derivation: &Derivation<'_>,
    tolerance: f64,
    goal: Goal,
) -> Result<Result<Choice, Obstacle>, Refusal> {
    // Rounding is at least that of the first terms; there is no use in deriving far below it.
    let first = Sums::of(derivation.first_terms()?);
    let floor = derivation.interface.lower(&first, 0.0)?.worst_rounding() / 4.0;
    let floor = if derivation.is_off_centre() { f64::INFINITY } else { floor };
    let aim = if floor.is_finite() { tolerance.max(floor) } else { tolerance };
    let Some(needed) = truncations(&derivation.wholes, aim) else {
        return Ok(Err(too_slow(derivation, aim)));
    };
    let angles = derivation.interface.angles().count();
    let effort = |truncation: &Truncation| {
        let order = f64::from(truncation.each.iter().copied().max().unwrap_or(0));
        term_count(truncation, angles) * angles.max(1) as f64 * order * order
    };
    if goal == Goal::Any && needed.iter().map(effort).sum::<f64>() > TRIAL_EFFORT {
        return Ok(Err(Obstacle::Untried));
    }
    if floor.is_finite() && tolerance < DOUBTFUL * floor && goal == Goal::Cheapest {
        let rough = floor / derivation.interface.signature.float.unit_roundoff().sqrt();
        match obstacle(derivation, &plans(derivation, rough, rough, &[0.0], |_| false)?) {
            Obstacle::Rounding(least) if least <= tolerance * REHEARSAL_MARGIN => {}
            obstacle => return Ok(Err(obstacle)),
        }
    }
    let within =
        |plan: &Choice| plan.bounds().all(|bound| bound <= tolerance) && !plan.lowered.drifts();
    let suffices =
        |plan: &Choice| goal == Goal::Any && within(plan) && plan.lowered.check_length().is_ok();
    let plans = plans(derivation, tolerance, aim, &TRIG_SHARES, suffices)?;
    let obstacle = obstacle(derivation, &plans);
    // An evaluator for every angle is worth more than a few operations.
    let cost = |plan: &Choice| {
        (plan.lowered.domain != derivation.interface.domain, plan.lowered.operations)
    };
    Ok(plans.into_iter().filter(within).min_by_key(cost).ok_or(obstacle))
}

/// Each way to spend `tolerance` on series that are derived as far as `aim` needs, until one
/// `suffices`.
fn plans(
    derivation: &Derivation<'_>,
    tolerance: f64,
    aim: f64,
    trig_shares: &[f64],
    suffices: impl Fn(&Choice) -> bool,
) -> Result<Vec<Choice>, Refusal> {
    let Some(mut results) = derived(derivation, &derivation.wholes, aim)? else {
        return Ok(Vec::new());
    };
    Terms::align(results.iter_mut().map(|part| &mut part.terms));
    let direct = Planner { derivation, results, root: None, tolerance };
    // This route is only an economy, so whatever stops it is no failure.
    let composed = derivation
        .composition
        .as_ref()
        .and_then(|c| Planner::composed(derivation, c, tolerance, aim));
    let mut ways = Vec::new();
    let mut refusal = Ok(());
    for (planner, basis) in
        iproduct!(chain(&composed, [&direct]), [Basis::Powers, Basis::Harmonics])
    {
        // No plan keeps fewer terms than one that spends all on dropping them.
        match planner.trimmed(basis, &planner.rooms()).map(|(sums, _)| sums.check_length()) {
            Some(Ok(())) => ways.push((planner, basis)),
            Some(too_long) => refusal = too_long,
            None => {}
        }
    }
    if ways.is_empty() {
        refusal?;
    }
    // The last are the most accurate, and so the likeliest to suffice.
    let mut plans = Vec::new();
    for ((planner, basis), &share) in iproduct!(ways.into_iter().rev(), trig_shares.iter().rev()) {
        plans.extend(planner.plan(basis, share)?);
        if plans.last().is_some_and(&suffices) {
            break;
        }
    }
    plans.reverse();
    // The last plan sums harmonics, whose coefficients are the smallest.
    plans.last().map(|plan| check_constants(&plan.lowered.module)).transpose()?;
    Ok(plans)
}

/// What keeps `plans` from a tolerance, if none meets it.
fn obstacle(derivation: &Derivation<'_>, plans: &[Choice]) -> Obstacle {
    match derivation.interface.angles().next() {
        Some(place) if plans.iter().all(|plan| plan.lowered.drifts()) => {
            Obstacle::Drifts(derivation.interface.signature.inputs[place].symbol.clone())
        }
        _ => {
            let roundings = plans.iter().map(|plan| plan.lowered.worst_rounding());
            Obstacle::Rounding(roundings.fold(f64::INFINITY, f64::min))
        }
    }
}

/// How far `aim` needs each of `wholes`; none if that is too far for one of them.
fn truncations(wholes: &[Whole], aim: f64) -> Option<Vec<Truncation>> {
    let truncation = |whole: &Whole| match whole.cauchy() {
        Some(cauchy) => {
            cauchy.truncation_for(aim * TAIL_SHARE, HIGHEST_ORDER).filter(is_affordable)
        }
        None => Some(Truncation { each: Vec::new(), total: None }),
    };
    wholes.iter().map(truncation).collect()
}

/// The terms of a series, and a bound on all that come after them.
struct Part {
    terms: Terms,
    tail: f64,
}

/// Each of `wholes`, as far as `aim` needs; none if that is too far for one of them.
fn derived(
    derivation: &Derivation<'_>,
    wholes: &[Whole],
    aim: f64,
) -> Result<Option<Vec<Part>>, Refusal> {
    let part = |(whole, truncation): (&Whole, Truncation)| {
        let terms = derivation.extended(whole, &truncation, &derivation.problem.context)?;
        let mut terms = derivation.centred(terms);
        // Each plan sorts them so, which is then quick.
        terms.items.sort_unstable_by(|a, b| a.shape.cmp(&b.shape));
        Ok(Part { terms, tail: whole.tail(&truncation) })
    };
    truncations(wholes, aim).map(|all| wholes.iter().zip(all).map(part).try_collect()).transpose()
}

/// With the largest domain, of the same proportions, whose series is quick to derive and try.
fn too_slow(derivation: &Derivation<'_>, tolerance: f64) -> Obstacle {
    const QUICK_ORDER: u32 = 48;
    const QUICK_TERMS: f64 = 25_000.0;
    let (reach, angles) = (derivation.reach(), derivation.interface.angles().count());
    if reach == 0.0 {
        return Obstacle::Singular;
    }
    let serves = |factor: f64| {
        derivation.wholes.iter().filter_map(Whole::cauchy).all(|cauchy| {
            let needed = cauchy.scaled(factor).truncation_for(tolerance * TAIL_SHARE, QUICK_ORDER);
            needed.is_some_and(|truncation| term_count(&truncation, angles) <= QUICK_TERMS)
        })
    };
    let (mut good, mut bad) = (0.0, reach.min(1.0));
    for _ in 0..10 {
        let middle = f64::midpoint(good, bad);
        *(if serves(middle) { &mut good } else { &mut bad }) = middle;
    }
    Obstacle::Slow {
        converges_within: (reach <= 1.0).then(|| derivation.scaled_domain(reach)),
        // A margin, since a new request makes a new search for its estimates.
        smaller: [0.1, 0.5, 0.995]
            .iter()
            .filter(|_| good > 0.0)
            .map(|part| derivation.scaled_domain(good * part))
            .collect(),
    }
}

struct Planner<'a> {
    derivation: &'a Derivation<'a>,
    results: Vec<Part>,
    /// The root, if the results are series in it.
    root: Option<Part>,
    tolerance: f64,
}

impl<'a> Planner<'a> {
    fn composed(
        derivation: &'a Derivation<'a>,
        route: &Composition,
        tolerance: f64,
        aim: f64,
    ) -> Option<Self> {
        let mut results = derived(derivation, &route.results, aim).ok()??;
        let gain = results.iter().map(|part| Sums::gain(&part.terms)).fold(1.0, f64::max);
        let mut root =
            derived(derivation, std::slice::from_ref(&route.root), aim / gain).ok()??.pop()?;
        Terms::align(chain(&mut results, [&mut root]).map(|part| &mut part.terms));
        let is_periodic = chain(&results, [&root]).all(|part| !part.terms.grows_with(0));
        let suits = is_periodic && root.terms.has_lead;
        suits.then_some(Self { derivation, results, root: Some(root), tolerance })
    }

    /// Bounds what the terms that were not derived add to each result.
    fn tails(&self) -> impl Iterator<Item = f64> {
        let inherited = Interval::from(self.root.as_ref().map_or(0.0, |root| root.tail));
        self.results.iter().map(move |part| (self.carried(inherited, part) + part.tail).high)
    }

    /// What those leave of the tolerance.
    fn rooms(&self) -> Vec<f64> {
        self.tails().map(|tail| self.tolerance - tail).collect()
    }

    /// What an `error` of the root does to a result.
    fn carried(&self, error: Interval, result: &Part) -> Interval {
        if self.root.is_some() { error * Sums::gain(&result.terms) } else { Interval::ZERO }
    }

    /// Drops what the tolerance leaves room for. The result may still be past it.
    fn plan(&self, basis: Basis, trig_share: f64) -> Result<Option<Choice>, Refusal> {
        let rooms = self.rooms();
        let budgets = rooms.iter().map(|room| room * (1.0 - trig_share)).collect_vec();
        let Some(trial) = self.with_dropped(basis, trig_share, &budgets)? else {
            return Ok(None);
        };
        // Now the rounding is known, and it changes little with a term more or less.
        let left = izip!(&rooms, &trial.lowered.rounding);
        let left =
            left.map(|(room, rounding)| (room - rounding.absolute * 1.02) * 0.999).collect_vec();
        if left.iter().any(|&left| left <= 0.0) {
            return Ok(Some(trial));
        }
        self.with_dropped(basis, trig_share, &left)
    }

    /// The sums without terms that come to `budgets`, and what each result loses by that.
    fn trimmed(&self, basis: Basis, budgets: &[f64]) -> Option<(Sums, Vec<f64>)> {
        let (own, share) =
            if self.root.is_some() { (Basis::Harmonics, OUTER_SHARE) } else { (basis, 1.0) };
        let results = izip!(&self.results, budgets)
            .map(|(part, budget)| trim(&part.terms, own, budget * share));
        let (results, mut lost): (Vec<_>, Vec<_>) = results.collect::<Option<_>>()?;
        let Some(root) = &self.root else { return Some((Sums::of(results), lost)) };
        let rooms = izip!(&self.results, budgets, &lost);
        let room = rooms.map(|(part, budget, lost)| (budget - lost) / Sums::gain(&part.terms));
        let (root, error) = trim(&root.terms, basis, room.fold(f64::MAX, f64::min))?;
        for (lost, part) in lost.iter_mut().zip(&self.results) {
            *lost = (self.carried(error.into(), part) + *lost).high;
        }
        Some((Sums { results, root: Some(root) }, lost))
    }

    fn with_dropped(
        &self,
        basis: Basis,
        trig_share: f64,
        budgets: &[f64],
    ) -> Result<Option<Choice>, Refusal> {
        let Some((sums, lost)) = self.trimmed(basis, budgets) else { return Ok(None) };
        let interface = &self.derivation.interface;
        let lowered = interface.lower(&sums, self.tolerance * trig_share)?;
        let orders =
            self.derivation.parameters().into_iter().enumerate().map(|(parameter, place)| {
                let powers =
                    sums.all().flat_map(|terms| &terms.items).map(|t| t.shape.powers[parameter]);
                format!(
                    "`{}^{}`",
                    interface.signature.inputs[place].symbol,
                    powers.max().unwrap_or(0)
                )
            });
        let description = format!(
            "Series{}, with the {} terms that a tolerance of {:e} needs.{}",
            Some({ orders }.join(", "))
                .filter(|all| !all.is_empty())
                .map_or(String::new(), |all| format!(" through {all}")),
            sums.all().map(|terms| terms.items.len() + usize::from(terms.has_lead)).sum::<usize>(),
            self.tolerance,
            if self.root.is_some() {
                " The root is summed once, and each result follows from it."
            } else {
                ""
            },
        );
        let omitted =
            izip!(lost, self.tails()).map(|(listed, tail)| Omitted { listed, tail }).collect();
        Ok(Some(Choice { lowered, omitted, description }))
    }
}

/// `terms` less those that come to at most `budget`, and what they come to. As powers if `basis`
/// says so, or none if they cannot be.
fn trim(terms: &Terms, basis: Basis, budget: f64) -> Option<(Terms, f64)> {
    if basis != Basis::Powers {
        return Some(terms.without_smallest(budget, Shape::cmp));
    }
    // As powers, one monomial's terms cancel, so they are best dropped all together.
    let monomial = |a: &Shape, b: &Shape| (&a.secular, &a.powers).cmp(&(&b.secular, &b.powers));
    let (terms, first) = terms.without_smallest(budget, monomial);
    (terms.basis == Basis::Harmonics && terms.highest_index() <= MOST_POWERS).then(|| {
        let (terms, second) = terms.to_powers().without_smallest(budget - first, Shape::cmp);
        (terms, (Interval::from(first) + second).high)
    })
}

//! A refusal: what is wrong and where, and a smaller domain on which a solver has been made.

use itertools::{Itertools, chain, iproduct, izip};

use super::accuracy::Sample;
use super::curve::{Curve, Place, middle, overlap, width};
use super::problem::{BranchProblem, Demand, inward};
use super::solver::Solver;
use super::trouble::Trouble;
use crate::Context;
use crate::base::refusal::{Message, message};
use crate::compiler::ir::Signature;
use crate::math::calculus::tape::Tape;
use crate::number::digits::{self, range_text, typed};
use crate::number::{Float, Interval, Shortest};
use crate::solve::Reference;

/// The shares of a range that are given up, in turn.
const CUTS: [f64; 4] = [0.01, 0.1, 0.5, 0.9];
/// The sizes to which an unbounded unknown is confined, in turn.
const SIZES: [f64; 4] = [1e6, 100.0, 10.0, 1.0];
/// The room that is left past the outermost roots, in turn, as a share of their size.
const ROOMS: [f64; 2] = [1.0, 0.02];
/// The most domains that are tried.
const TRIALS: usize = 12;
/// As shares of the limit on work: a proof on one trial domain, all trials, and those together with
/// the request itself.
const TRIAL_SHARE: f64 = 1.0 / 16.0;
const ADVICE_SHARE: f64 = 0.7;
const TOTAL_SHARE: f64 = 1.25;

/// `work` is the most that a proof for the request itself could take.
pub(super) fn refusal(
    demand: &Demand<'_>,
    signature: &Signature,
    trouble: &Trouble,
    work: u64,
) -> Message {
    let unknown = demand.equation.unknown();
    let remedy = match search(demand, signature, trouble, work) {
        Some(Advice { trial, losses }) => {
            let domain = Message::tried("domain", text(&trial, signature));
            match losses.is_empty() {
                true => message!("{} works", domain),
                false => message!(
                    "if the roots with {} are given up, {} works",
                    losses.join(" or "),
                    domain
                ),
            }
        }
        None if matches!(trouble, Trouble::Rootless(_)) => {
            message!("change the range of `{}` or of `{}`", demand.equation.given(), unknown)
        }
        None => message!(
            "no smaller domain was found to work, so choose ranges in --domain, `{}`'s among \
             them, on which the right side only rises or only falls, or use `emit spline`",
            unknown
        ),
    };
    message!("{}; {}", cause(demand, trouble), remedy)
}

fn cause(demand: &Demand<'_>, trouble: &Trouble) -> Message {
    let (given, unknown) = (demand.equation.given(), demand.equation.unknown());
    let short = |x: f64| Shortest(digits::rounded(x, 5));
    let at = |Place { root, parameters }: &Place| {
        let names = chain([unknown], demand.equation.parameters().iter().map(String::as_str));
        let root = if root.abs() < 1e-9 && !matches!(trouble, Trouble::Unreached(..)) {
            &0.0
        } else {
            root
        };
        names
            .zip(chain([root], parameters))
            .map(|(name, &x)| format!("{name}={}", short(x)))
            .join(",")
    };
    let plain = match trouble {
        Trouble::Nowhere => {
            format!("no `{unknown}` was found at which the equation is defined and has a slope")
        }
        Trouble::Turn(place) => {
            format!("the slope d{given}/d{unknown} vanishes or changes sign near {}", at(place))
        }
        Trouble::Break(place) => {
            format!("the equation or its slope is undefined or infinite near {}", at(place))
        }
        Trouble::Unreached(place, value) => {
            format!(
                "the branch can be followed only to {}, where {given} is {}",
                at(place),
                short(*value)
            )
        }
        Trouble::Rootless(values) => {
            let (low, high) = (short(values.low), short(values.high));
            format!(
                "no point of it has a root: on the branch of `{unknown}`, {given} runs only from \
                 about {low} to {high}"
            )
        }
        Trouble::Unproven(place) => format!("no steps are proven to converge near {}", at(place)),
        Trouble::Exhausted(place) => {
            return message!(
                "the proof would pass its limit, which --max-work raises, near {}",
                at(place)
            );
        }
        Trouble::Inaccurate(place, units) => {
            format!("rounding puts the root {} units off near {}", short(*units), at(place))
        }
    };
    plain.into()
}

/// A domain that works, and what it lacks of the one that was asked for.
struct Advice<'a> {
    trial: Demand<'a>,
    losses: Vec<String>,
}

/// The first domain that works: of those that keep every root, and then of those that give up more
/// and more around each trouble.
fn search<'a>(
    demand: &Demand<'a>,
    signature: &Signature,
    trouble: &Trouble,
    work: u64,
) -> Option<Advice<'a>> {
    let (meter, share) = (&demand.meter, |share: f64| (share * work as f64) as u64);
    let tape = Tape::of(demand.equation.right_side(), demand.equation.parameters());
    // A trial begins only if work would be left to measure its solver.
    let end = meter.read().saturating_add(share(ADVICE_SHARE)).min(share(TOTAL_SHARE));
    let last_start = end.saturating_sub(Sample::work(&tape));

    let plain = Demand { has_derivatives: false, ..demand.clone() };
    let keeping = fitted(&plain, trouble).into_iter().map(|trial| (trial, false)).collect_vec();
    let trials = TRIALS + keeping.len();
    let first = retreats(&plain, trouble).into_iter().map(|trial| (trial, true));
    let mut pending = chain(keeping, first).rev().collect_vec();
    for _ in 0..trials {
        let (trial, is_first) = pending.pop().filter(|_| meter.read() < last_start)?;
        match Solver::new(&trial, signature, share(TRIAL_SHARE), &Context::default()) {
            Ok(solver) if !serves_constant(demand, &trial, &solver.problem) => {}
            Ok(solver) => {
                let losses = losses(demand, &trial, &solver.problem, trouble);
                return Some(Advice { trial, losses });
            }
            // With this trouble behind it, another may have come to light elsewhere.
            Err(next) if is_first && is_elsewhere(trouble, &next, &trial) => {
                let further = retreats(&trial, &next).into_iter().take(2).rev();
                pending.extend(further.map(|trial| (trial, false)));
            }
            Err(_) => {}
        }
    }
    None
}

/// Whether a trial has some root of an equation that was typed with no given symbol.
fn serves_constant(demand: &Demand<'_>, trial: &Demand<'_>, problem: &BranchProblem) -> bool {
    demand.constant().is_none_or(|given| {
        let is_short = |(end, outward): (f64, f64)| {
            end.is_finite() && problem.ends_past(given.into(), end, -outward)
        };
        problem.served.contains(given) && !sides(trial.branch).into_iter().any(is_short)
    })
}

/// Each end of a range, and the way out of it there.
fn sides(range: Interval) -> [(f64, f64); 2] {
    [(range.low, -1.0), (range.high, 1.0)]
}

/// Each part of `demand` that has roots, or may have, and that `trial` leaves out.
fn losses(
    demand: &Demand<'_>,
    trial: &Demand<'_>,
    problem: &BranchProblem,
    trouble: &Trouble,
) -> Vec<String> {
    let equation = demand.equation;
    let parameters = equation.parameters().iter().map(String::as_str);
    let names = chain!([equation.unknown(), equation.given()], parameters);
    let old = chain!([demand.branch, demand.asked()], demand.domain[1..].iter().copied());
    let new = chain([trial.branch], trial.domain.iter().copied());
    let mut losses = Vec::new();
    for (place, (name, old, new)) in izip!(names, old, new).enumerate() {
        for ((old, outward), (new, _)) in izip!(sides(old), sides(new)) {
            // Past a turn or a pole, a range that was typed may hold a second root.
            let may_return =
                old.is_finite() && matches!(trouble, Trouble::Turn(_) | Trouble::Break(_));
            let is_spare = || {
                matches!(trouble, Trouble::Rootless(_))
                    || (!may_return && problem.ends_past(demand.asked(), new, outward))
            };
            if (old - new) * outward > 0.0 && !(place == 0 && is_spare()) {
                let side = if outward < 0.0 { "below" } else { "above" };
                losses.push(format!("{name} {side} {}", typed(new, demand.float)));
            }
        }
    }
    losses
}

/// Domains that keep every input, with a range for the unknown about the roots at samples of them.
fn fitted<'a>(demand: &Demand<'a>, trouble: &Trouble) -> Vec<Demand<'a>> {
    let (equation, Interval { low, high }) = (demand.equation, demand.asked());
    let limits =
        if matches!(trouble, Trouble::Rootless(_)) { Interval::WHOLE } else { demand.branch };
    let mut reference = Reference::new(equation);
    if limits != Interval::WHOLE {
        reference = reference.clone().within(limits.low..=limits.high).unwrap_or(reference);
    }
    let right = equation.right_side().clone();
    let curve = Curve::new(right, equation.parameters(), &demand.domain[1..], &demand.meter);
    let root = |(given, p): (f64, &Vec<f64>)| Some(reference.root(given, p).ok()?.to_f64().into());
    let roots: Option<Vec<Interval>> =
        iproduct!([low, high].into_iter().dedup(), &curve.samples).map(root).collect();
    let Some(roots) = roots.into_iter().flatten().reduce(Interval::hull) else { return Vec::new() };

    let branch = |share: f64| {
        let [low, high] = sides(roots).map(|(end, outward)| {
            // An end stays on its side of 0, where many an equation is singular.
            let size = if end == 0.0 { width(roots).max(f64::MIN_POSITIVE) } else { end.abs() };
            let step = size * if end * outward < 0.0 { share / (1.0 + share) } else { share };
            rounded(end + outward * step, 2.0 * step.min((end + outward * step).abs()))
        });
        overlap(Interval::new(low, high), limits).filter(|&branch| branch != demand.branch)
    };
    // A solver for one given value is harder to prove than one for all.
    let givens = chain([demand.domain[0]], (low == high).then_some(Interval::WHOLE)).dedup();
    let trial = |(branch, given): (Interval, Interval)| Demand {
        branch,
        domain: [&[given], &demand.domain[1..]].concat(),
        ..demand.clone()
    };
    iproduct!(ROOMS.into_iter().filter_map(branch).dedup(), givens).map(trial).collect()
}

fn is_elsewhere(first: &Trouble, next: &Trouble, trial: &Demand<'_>) -> bool {
    first.place().zip(next.place()).is_some_and(|(first, next)| {
        (first.root - next.root).abs() > 0.5 * width(trial.branch).min(first.root.abs().max(1e-3))
    })
}

/// Smaller domains that keep away from a trouble, the largest first.
fn retreats<'a>(demand: &Demand<'a>, trouble: &Trouble) -> Vec<Demand<'a>> {
    let Some(place) = trouble.place() else { return Vec::new() };
    let in_given = match *trouble {
        Trouble::Unreached(_, reached) => {
            let sides = [
                Interval::new(inward(reached, -1.0, demand.ceiling), f64::INFINITY),
                Interval::new(f64::NEG_INFINITY, inward(reached, 1.0, demand.ceiling)),
            ];
            sides
                .iter()
                .filter_map(|&side| overlap(side, demand.domain[0]))
                .map(|given| Demand {
                    domain: [&[given], &demand.domain[1..]].concat(),
                    ..demand.clone()
                })
                .collect()
        }
        _ => Vec::new(),
    };
    // A proof that ran out of work needs much less to do.
    let skipped = if matches!(trouble, Trouble::Exhausted(_)) { 2 } else { 0 };
    let in_parameters = CUTS.iter().skip(skipped).map(|&cut| {
        let ranges = demand.domain[1..].iter().zip(&place.parameters);
        let kept = ranges.map(|(&range, &value)| away(range, value, cut));
        Demand { domain: chain([demand.domain[0]], kept).collect(), ..demand.clone() }
    });
    let in_unknown = CUTS.iter().zip(SIZES).skip(skipped).map(|(&cut, size)| Demand {
        branch: short_of(demand.branch, place.root, cut, size),
        ..demand.clone()
    });
    let is_new =
        |trial: &Demand<'_>| trial.domain != demand.domain || trial.branch != demand.branch;
    // The parameters give way first, unless the unknown's range was asked for and may be the cause.
    let in_parameters = in_parameters.filter(is_new);
    let trials: Vec<_> = match demand.branch == Interval::WHOLE {
        true if place.root.abs() < SIZES[1] => in_parameters.chain(in_unknown).collect(),
        true => in_parameters.interleave(in_unknown).collect(),
        false => in_unknown.interleave(in_parameters).collect(),
    };
    chain(in_given, trials).filter(is_new).collect()
}

/// The shortest decimal within an eighth of `step` from `x`.
fn rounded(x: f64, step: f64) -> f64 {
    let short = |decimals| digits::rounded(x, decimals);
    if x.abs() < step / 8.0 {
        0.0
    } else {
        (0..17).map(short).find(|short: &f64| (short - x).abs() <= step / 8.0).unwrap_or(x)
    }
}

/// The part of a parameter's range that is a share `cut` short of `value`.
fn away(range: Interval, value: f64, cut: f64) -> Interval {
    if width(range) == 0.0 {
        return range;
    }
    // A range about 0 shrinks toward 0; any other toward its further end.
    let is_centred = range.low < 0.0 && range.high > 0.0;
    let kept = if is_centred {
        0.0
    } else if value < middle(range) {
        range.high
    } else {
        range.low
    };
    let value = if is_centred { range.magnitude() } else { value };
    let end = rounded(value + (kept - value) * cut, (kept - value).abs() * cut.min(1.0 - cut));
    overlap(
        range,
        if is_centred { Interval::within(end) } else { Interval::from(kept).hull(end.into()) },
    )
    .unwrap_or(range)
}

/// The part of the unknown's range on the side of `root` toward 0, a share `cut` short of it.
fn short_of(branch: Interval, root: f64, cut: f64, size: f64) -> Interval {
    let moderate = overlap(branch, Interval::within(size.max(2.0 * branch.least_magnitude())))
        .unwrap_or(branch);
    if root.abs() > SIZES[1] && width(branch) > SIZES[1] {
        return moderate;
    }
    let inner = if root.abs() > 1e-6 && branch.contains(0.0) {
        0.0
    } else if width(branch).is_finite() {
        middle(branch)
    } else {
        middle(moderate)
    };
    let inner = if (inner - root).abs() < 1e-6 { moderate.high.min(1.0) } else { inner };
    let end = rounded(root + (inner - root) * cut, (inner - root).abs() * cut.min(1.0 - cut));
    if inner < root { Interval::new(branch.low, end) } else { Interval::new(end, branch.high) }
}

/// A domain as the command line spells it.
fn text(demand: &Demand<'_>, signature: &Signature) -> String {
    let names = chain(signature.symbols(), [demand.equation.unknown()]);
    let ranges = names
        .zip(chain(&demand.domain, [&demand.branch]))
        .filter(|(_, range)| **range != Interval::WHOLE);
    ranges.map(|(name, range)| range_text(name, *range, Float::F64)).join(",")
}

//! Says why a spline is refused, and finds a change to the request under which it is not.
//!
//! A change is named only once its spline has been built and proven. All trials share a small
//! budget, so the advice is for a modest table, and comes promptly.

use itertools::{Itertools, chain, izip};

use super::demand::{ALL_TRIALS, CONSTANT_BYTES, Demand, Effort, Surface, USUAL_DEGREE};
use super::failure::{Cause, Failure, Place};
use super::formula::reduction_limit;
use super::table::Spline;
use crate::Context;
use crate::base::refusal::{Message, Part, Refusal, message};
use crate::equation::Preset;
use crate::number::digits::{range_text, roundest, shortened, typed, widened};
use crate::number::{Float, Interval, Libm};
use crate::solve::SolveError;
use crate::taylor::TaylorError;

/// The part of the work that is left which one trial may take.
const TRIAL_SHARE: f64 = 0.8;
/// The work of finding a trial's first roots, in proofs of a patch.
const SETUP_PROOFS: f64 = 5.0;
/// Bytes of source beside the table, at most.
const FRAME_BYTES: u64 = 60_000;

#[derive(Clone, Copy, PartialEq)]
enum Change {
    /// The range of this input.
    Input(usize, Interval),
    Branch(Interval),
    Tolerance(f64),
    UsualDegree,
    Double,
}

impl Change {
    fn applied<'a>(self, demand: &Demand<'a>) -> Demand<'a> {
        // The usual degree is the quickest to prove, and the one that a request falls back on.
        let mut demand =
            Demand { degree: demand.degree.or(Some(USUAL_DEGREE as u32)), ..demand.clone() };
        match self {
            Self::Input(input, range) => demand.ranges[input] = range,
            Self::Branch(range) => demand.branch = Some(range),
            Self::Tolerance(tolerance) => demand.tolerance = tolerance,
            Self::UsualDegree => demand.degree = Some(USUAL_DEGREE as u32),
            Self::Double => demand.float = Float::F64,
        }
        demand
    }

    /// A range comes with the rest of the domain, which the option would otherwise drop.
    fn option(self, demand: &Demand) -> Message {
        let (Demand { equation, ranges, branch, float, .. }, old) = (self.applied(demand), demand);
        let names = chain([equation.given()], equation.parameters().iter().map(String::as_str));
        let inputs = izip!(names, ranges, &old.ranges).filter(|input| input.1 != Interval::WHOLE);
        let inputs = inputs.map(|(name, new, &old)| {
            range_text(name, new, if new == old { Float::F64 } else { float })
        });
        let branch = branch.map(|range| range_text(equation.unknown(), range, Float::F64));
        match self {
            Self::Input(..) | Self::Branch(_) => {
                Message::tried("domain", chain(inputs, branch).join(","))
            }
            Self::Tolerance(tolerance) => Message::tried("tolerance", format!("{tolerance:e}")),
            Self::UsualDegree => Message::tried("degree", USUAL_DEGREE),
            Self::Double => Message::tried("float", Float::F64),
        }
    }
}

pub(super) fn refusal(surface: &Surface, failure: &Failure) -> Refusal {
    let (demand, cause) = (&surface.demand, &failure.cause);
    let mut limits = surface.context.limits();
    limits.source_bytes = limits.source_bytes.saturating_sub(FRAME_BYTES);
    let quiet = Context::default().with_limits(limits);
    let effort = Effort::new(ALL_TRIALS);
    let fits = |change: &Change| {
        let allowed = TRIAL_SHARE * effort.left() - SETUP_PROOFS * surface.proof_work(USUAL_DEGREE);
        let own = Effort::new(allowed);
        let built = allowed > 0.0
            && Surface::new(change.applied(demand), &quiet)
                .is_ok_and(|changed| Spline::new(&changed, &own).is_ok());
        effort.spend(TRIAL_SHARE * effort.left() - own.left());
        built
    };
    let first = |changes: Vec<Change>| changes.into_iter().dedup().find(fits);

    let mut found = Vec::from_iter(first(branches(surface, cause)));
    if found.is_empty() {
        found.extend(first(parameter_ranges(surface, failure)));
    }
    let is_fold =
        matches!(cause, Cause::Stalled(place, root) if surface.is_flat(place.parameter, *root));
    let is_precision = matches!(cause, Cause::TooLarge | Cause::Stalled(..) | Cause::Unreduced);
    if is_precision && !is_fold {
        found.extend(first(precisions(demand, cause)));
    }
    if found.is_empty() {
        // More precision seldom helps at a fold, so there it is tried last.
        let last = if is_fold { precisions(demand, cause) } else { Vec::new() };
        found.extend(first([smaller_ranges(surface, cause), last].concat()));
    }

    let mut remedy = if found.is_empty() {
        let subject = match cause {
            Cause::NoSingleRoot(_, SolveError::NotUnique(_)) => {
                message!("a range for `{}` in --domain chooses a root", demand.equation.unknown())
            }
            Cause::Unreduced => "it takes smaller angles".into(),
            _ => "it takes a smaller --domain or a looser --tolerance".into(),
        };
        message!("{}, but no one change that was tried is enough", subject)
    } else {
        message!(
            "{} would fit",
            Message::join(found.iter().map(|change| change.option(demand)), " or ")
        )
    };
    // A preset's solver covers every point at which the root is unique.
    let preset = demand.equation.preset().filter(|_| !matches!(cause, Cause::NoSingleRoot(..)));
    if let Some(preset @ (Preset::Kepler | Preset::Hyperbolic | Preset::Gke)) = preset {
        remedy = message!("{}; or use {}", remedy, Part::Emit(format!("solver {preset}")));
    }
    let reason = reason(surface, cause, is_fold);
    let error = TaylorError::SplineOutOfReach { reason: reason.text(), remedy: remedy.text() };
    Refusal::new(error, message!("{}; {}", reason, remedy))
}

fn reason(surface: &Surface, cause: &Cause, is_fold: bool) -> Message {
    let Demand { equation, float, .. } = surface.demand;
    let (given, unknown) = (equation.given(), equation.unknown());
    let text = |place: Place| {
        let name = surface.input.map(|input| &equation.parameters()[input - 1]);
        let parameter = name.map(|name| format!("{name}={}", typed(place.parameter, float)));
        let angle = surface.inside(place.given).unwrap_or(place.given);
        chain(parameter, [format!("{given}={}", typed(angle, float))]).join(",")
    };
    // Where a search ended, only the first digits mean anything.
    let near = |Place { parameter, given }: Place| {
        let short = |x: f64, Interval { low, high }: Interval| {
            shortened(x, 1e-5 * x.abs().min(high - low)).clamp(low, high)
        };
        let given = surface.inside(given).unwrap_or(given);
        text(Place {
            parameter: short(parameter, surface.across),
            given: short(given, surface.along),
        })
    };
    let plain = match cause {
        Cause::NoSingleRoot(place, error) => {
            return message!("at {}, {}", text(*place), error.message());
        }
        Cause::Singular(place) => {
            format!("d{given}/d{unknown} = 0 at {}, where no polynomial fits", text(*place))
        }
        Cause::Stalled(place, _) => format!(
            "no patch meets the tolerance in {float} near {}, where {}",
            near(*place),
            match is_fold {
                true =>
                    format!("d{given}/d{unknown} nears 0: the root folds back or turns vertical"),
                false => "the root jumps or ends, or rounding is too large".to_owned(),
            }
        ),
        Cause::Parted(place) => format!(
            "the patches on the two sides of {} hold different roots, so no one branch covers the domain",
            near(*place)
        ),
        Cause::Strayed(Interval::WHOLE) => {
            format!("`{given}` has no range, so `{unknown}` leaves its own")
        }
        Cause::Strayed(_) => format!("the root leaves the range of `{unknown}` within the domain"),
        Cause::Unreduced => format!(
            "{float} cannot find an angle's place in its turn beyond {given}={}",
            typed(reduction_limit(float), Float::F64)
        ),
        Cause::TooLarge => {
            return message!(
                "the table would have more than {} constants, which is past --max-source-bytes at \
             {} bytes each",
                surface.room(),
                CONSTANT_BYTES
            );
        }
    };
    plain.into()
}

/// Ranges of the unknown about each of the roots nearest to 0, as it moves over the domain.
fn branches(surface: &Surface, cause: &Cause) -> Vec<Change> {
    let extents = match cause {
        Cause::Strayed(values) => vec![*values],
        Cause::NoSingleRoot(place, SolveError::NotUnique(roots)) => {
            let nearest = roots.listed.iter().sorted_by(|a, b| a.abs().total_cmp(&b.abs()));
            nearest.take(4).filter_map(|&root| extent(surface, *place, root)).collect()
        }
        _ => Vec::new(),
    };
    let finite = extents.into_iter().filter(|extent| extent.magnitude().is_finite());
    let ranges = finite.cartesian_product([0.1, 1e-3]).map(|(extent, share)| {
        let margin = share * (extent.high - extent.low).max(1e-3 * extent.magnitude());
        Change::Branch(widened(extent + Interval::within(0.01 * margin), margin))
    });
    ranges.collect()
}

/// The hull of `root`, which is at `from`, and of what it becomes at the domain's corners.
fn extent(surface: &Surface, from: Place, root: f64) -> Option<Interval> {
    let follow = |(parameter, given)| surface.follow(from, root, Place { parameter, given });
    let ends = |range: Interval| [range.low, range.high];
    let mut corners = ends(surface.across).into_iter().cartesian_product(ends(surface.along));
    corners.try_fold(root.into(), |hull: Interval, corner| Some(hull.hull(follow(corner)?.into())))
}

/// Ranges of the parameter that the plan covered with ever fewer patches.
fn parameter_ranges(surface: &Surface, failure: &Failure) -> Vec<Change> {
    let (Some(input), [(start, _), .., (_, all)]) = (surface.input, &failure.reached[..]) else {
        return Vec::new();
    };
    let affordable = 0.55 * surface.trial_patches();
    let reach = |patches: f64| {
        let within = failure.reached.iter().take_while(|(_, count)| *count as f64 <= patches);
        within.last().map_or(*start, |&(value, _)| value)
    };
    let range = |share: f64| {
        let patches = share * affordable.min(0.7 * *all as f64);
        let far = Some(reach(patches)).filter(|far| far != start).unwrap_or(failure.reached[1].0);
        let near = Some(reach(0.5 * patches)).filter(|&near| near != far && near != *start);
        let end = roundest(near.unwrap_or(0.5 * (start + far)), far);
        Change::Input(input, Interval::from(*start).hull(end.into()))
    };
    [1.0, 0.3, 0.05].map(range).into()
}

/// A higher degree, looser tolerances and a wider float.
fn precisions(demand: &Demand, cause: &Cause) -> Vec<Change> {
    let double = (demand.float != Float::F64).then_some(Change::Double);
    if *cause == Cause::Unreduced {
        return Vec::from_iter(double);
    }
    let is_low = demand.degree.is_some_and(|degree| (degree as usize) < USUAL_DEGREE);
    let next =
        (1.01 * demand.tolerance.max(demand.float.unit_roundoff())).libm_log10().ceil() as i32;
    let exponents = [0, 2, 5, 9].into_iter().map(|step| next + step).filter(|&n| n < -1);
    let looser = exponents.filter_map(|n| format!("1e{n}").parse().ok()).map(Change::Tolerance);
    chain!(is_low.then_some(Change::UsualDegree), looser, double).collect()
}

/// Ranges that keep clear of the place of the failure, and then ever smaller ones.
fn smaller_ranges(surface: &Surface, cause: &Cause) -> Vec<Change> {
    let place = cause.place();
    let along =
        if surface.along == Interval::WHOLE { Interval::within(3.0) } else { surface.along };
    let angles = parts(along, place.and_then(|place| surface.inside(place.given)));
    let angles = chain((along != surface.along).then_some(along), angles);
    let values = surface.input.into_iter().flat_map(|input| {
        let ranges = parts(surface.across, place.map(|place| place.parameter));
        ranges.into_iter().map(move |range| Change::Input(input, range))
    });
    angles.map(|range| Change::Input(0, range)).interleave(values).collect()
}

/// Parts of `whole` with round ends: beside `cut`, without the ends, at the ends, and short ones near 0.
fn parts(whole @ Interval { low, high }: Interval, cut: Option<f64>) -> Vec<Interval> {
    // An end that moves toward `other` by between a tenth of `share` and all of it.
    let moved = |end: f64, other: f64, share: f64| {
        roundest(end + share * (other - end), end + 0.1 * share * (other - end))
    };
    let between = |one: f64, other: f64| Interval::from(one).hull(other.into());
    let beside = cut.filter(|&cut| whole.contains(cut)).into_iter().flat_map(|cut| {
        let ends = if cut - low > high - cut { [low, high] } else { [high, low] };
        let distant = ends.into_iter().filter(move |end| (cut - end).abs() > 0.01 * (high - low));
        distant.map(move |end| between(end, moved(cut, end, 0.2)))
    });
    let inner = between(moved(low, high, 0.2), moved(high, low, 0.2));
    let outer = |share: f64| {
        [(low, high), (high, low)].map(|(end, other)| {
            between(end, roundest(end + 0.7 * share * (other - end), end + share * (other - end)))
        })
    };
    let origin = 0.0_f64.clamp(low, high);
    let short = [1e6, 1e3, 10.0, 1.0, 0.1, 1e-3].map(|size| {
        let end = |sign: f64| roundest(origin + 0.5 * sign * size, origin + sign * size);
        between(low.max(end(-1.0)), high.min(end(1.0)))
    });
    let parts = chain!(beside, [inner], outer(0.45), outer(0.2), short);
    parts.filter(|part| *part != whole && part.low < part.high).collect()
}

//! The cheapest scheme whose convergence can be proven.
//!
//! Schemes are tried in order of cost. Nearly all fail at once, at a place where an earlier one
//! did. One that passes every sample goes to the proof, which can add such a place.

use itertools::{Itertools, iproduct};

use super::bracket::{Bracket, diagnosis};
use super::certificate::{Certificate, Scheme};
use super::cover::{Cover, Gap};
use super::curve::{Place, Region, grid, width};
use super::inexact::Working;
use super::problem::BranchProblem;
use super::series::{self, HIGHEST_DEGREE};
use super::steps::cost;
use super::trouble::Trouble;
use crate::Context;
use crate::number::{Interval, power_of_two};

const MOST_BISECTIONS: u32 = 40;
/// The degrees of the steps between the bisections and the last.
const STEPS: [&[usize]; 10] =
    [&[], &[2], &[3], &[4], &[2, 2], &[3, 2], &[3, 3], &[4, 3], &[4, 4], &[3, 3, 3]];
/// A scheme must pass at points with one of these factors on each bound. Once a proof has run out
/// of work the next is taken, which asks for dearer steps and so for fewer parts.
const MARGINS: [f64; 4] = [1.2, 2.0, 4.0, 8.0];
pub(super) const TASK: &str = "proving that the steps converge";

/// A scheme, and the number of regions on which it is proven.
pub(super) struct Proof {
    pub scheme: Scheme,
    pub regions: usize,
}

/// `work` is the most that the search may take.
pub(super) fn cheapest(
    problem: &BranchProblem,
    bracket: &Bracket,
    tolerance: f64,
    work: u64,
    context: &Context,
) -> Result<Proof, Trouble> {
    let curve = &problem.curve;
    let (begun, whole) = (curve.meter.read(), curve.over(problem.roots));
    let mut places = places(problem);
    let mut margins = MARGINS.iter().zip([work / 32, work / 10, work / 3, work]).peekable();
    for scheme in &schemes(problem, bracket, tolerance) {
        let Some(&(&margin, share)) = margins.peek().filter(|_| curve.meter.read() < begun + work)
        else {
            break;
        };
        let certificate = |margin| Certificate { problem, bracket, scheme, tolerance, margin };
        let (strict, exact) = (certificate(margin), certificate(1.0));
        if let Some(failed) = places.iter().position(|place| !strict.holds(&place.into())) {
            places[..=failed].rotate_right(1);
            continue;
        }
        let cover = Cover { curve, scale: bracket.scale, order: 1, limit: begun + share };
        let centres = certificate(margin.sqrt());
        let covered = cover.prove(&whole, |region, is_centre| {
            context.report(TASK, (curve.meter.read() - begun).min(work - 1), work);
            if is_centre { centres.holds(region) } else { exact.holds(region) }
        });
        match covered {
            Ok(regions) => return Ok(Proof { scheme: scheme.clone(), regions }),
            Err(Gap::False(place)) => places.insert(0, place),
            Err(Gap::Exhausted(place)) => {
                places.insert(0, place);
                margins.next();
            }
        }
    }
    // A turn or a break explains more than the place where the last scheme failed.
    let is_apart = |place: &&Place| problem.is_apart(place.root);
    let mut troubles = places.iter().filter(is_apart).map(|place| diagnosis(curve, place.clone()));
    let plain = troubles.find(|trouble| !matches!(trouble, Trouble::Unproven(_)));
    let has_work = margins.peek().is_some() && curve.meter.read() < begun + work;
    let last = if has_work { Trouble::Unproven } else { Trouble::Exhausted };
    Err(plain.unwrap_or_else(|| last(places.swap_remove(0))))
}

/// Places to try a scheme at. Each root has a few of the parameters' samples, in turn.
fn places(problem: &BranchProblem) -> Vec<Place> {
    let samples = &problem.curve.samples;
    let beside = problem.flats.iter().flat_map(|flat| {
        let offsets = iproduct!([flat.final_radius, flat.start_radius], [-1.1, -0.6, 0.6, 1.1]);
        offsets.map(|(radius, share)| flat.position() + radius * share)
    });
    let roots = beside.filter(|&root| problem.roots.contains(root)).chain(grid(problem.roots));
    let roots = roots.flat_map(|root| std::iter::repeat_n(root, samples.len().min(3)));
    let at_zero = samples.iter().filter(|_| problem.roots.contains(0.0)).map(|p| (0.0, p));
    let places = at_zero.chain(roots.zip(samples.iter().cycle()));
    places.map(|(root, parameters)| Place { root, parameters: parameters.clone() }).collect()
}

/// Every scheme, the cheapest first.
fn schemes(problem: &BranchProblem, bracket: &Bracket, tolerance: f64) -> Vec<Scheme> {
    let costs =
        |working| (0..=HIGHEST_DEGREE).map(|n| cost(problem, bracket, working, n)).collect_vec();
    let workings =
        [Working::SINGLE, Working::SHORT, Working::FULL].map(|working| (working, costs(working)));
    let lasts =
        (2..=HIGHEST_DEGREE).map(|degree| (degree, snap(problem, degree, tolerance))).collect_vec();
    let all = iproduct!(&workings, 0..=MOST_BISECTIONS, STEPS, lasts);
    let priced = all.map(|((working, costs), bisections, steps, (degree, snap))| {
        let stepping: usize = steps.iter().map(|&degree| costs[degree]).sum();
        let cost = bisections as usize * costs[0] + stepping + workings[2].1[degree];
        (cost, Scheme { working: *working, bisections, steps: steps.to_vec(), degree, snap })
    });
    priced.sorted_by_key(|(cost, _)| *cost).map(|(_, scheme)| scheme).collect()
}

/// The size below which a last step of this degree can start from 0, with room; or else 0.
fn snap(problem: &BranchProblem, degree: usize, tolerance: f64) -> f64 {
    let (curve, roots) = (&problem.curve, problem.roots);
    if roots.least_magnitude() > 1e-3 * width(roots).min(1.0) {
        return 0.0;
    }
    let serves = |size: f64, parameters: &Vec<f64>| {
        let origin = Place { root: 0.0, parameters: parameters.clone() };
        let region = Region::from(&origin).over(Interval::within(size));
        let rates = curve.enclose(&region, Working::FULL, 1.0, degree + 1);
        series::remainder(&rates, size).is_some_and(|left| 8.0 * left <= tolerance * size)
    };
    let mut sizes = (4..100).map(|halvings| power_of_two(-halvings));
    sizes.find(|&size| curve.samples.iter().all(|p| serves(1.5 * size, p))).unwrap_or(0.0)
}

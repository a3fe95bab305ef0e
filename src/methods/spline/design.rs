//! `emit spline`: a table of Taylor polynomials, and the code that finds and evaluates one.
//!
//! The polynomial's operations come from `taylor::spline`, which has bounded their rounding.

use std::f64::consts::TAU;

use itertools::{Itertools, chain};

use super::{Demand, Locator, Side, Spline, formula};
use crate::Refusal;
use crate::base::refusal::{Message, message};
use crate::compiler::functions::revolutions;
use crate::compiler::ir::{Module, Output, Program, Routine, Table, TableId, Type, Value};
use crate::compiler::rounding::{figure, rounded_up};
use crate::methods::design::Design;
use crate::methods::digits::{Digits, Loss};
use crate::methods::domain;
use crate::methods::error::EvaluatorError;
use crate::methods::parsed::Parsed;
use crate::number::digits::range_text;
use crate::number::{Float, Interval, Shortest};
use crate::verify::{Allowance, BoxContract, Branch, Claim, Roots};

pub(crate) fn design(request: &Parsed<'_>) -> Result<Design, Refusal> {
    let (problem, equation) = (request.problem, &request.equation);
    let example = "--tolerance and --domain, as in --tolerance 1e-12 --domain e=0..0.9";
    let tolerance = problem.tolerance.ok_or_else(|| problem.missing(example))?;
    let (float, degree) = (problem.float, problem.degree);
    if degree == Some(0) {
        return Err(EvaluatorError::invalid("degree", "a spline's degree is at least 1").into());
    }
    let typed =
        |symbol: &str| problem.domain.get(symbol).map(|r| Interval::new(*r.start(), *r.end()));
    let ranges = request
        .signature
        .symbols()
        .map(|symbol| typed(symbol).unwrap_or(Interval::WHOLE))
        .collect();
    let branch = request.branch;
    let demand = Demand { equation, ranges, branch, tolerance, degree, float };
    let spline = super::build(demand, &problem.context)?;

    let program = Program::new(request.signature.clone());
    let domain = [&[spline.angles], &request.domain[1..]].concat();
    let Lookup { result, comparisons } = lower(&program, &spline);
    let output = Output::new("out", equation.unknown(), program.guard(&domain, result));
    let bound = rounded_up(spline.error());
    let bound = if bound < tolerance { figure(bound) } else { format!("{tolerance:e}") };
    let doc = vec![
        format!("Solves for `{}` in", equation.unknown()),
        request.equation_doc(),
        format!(
            "It is a spline of Taylor polynomials of degree {}, with no loop and no transcendental \
             call. Patches: {}. Strips: {}. Comparisons to find a patch, after a grid: {comparisons}.",
            spline.degree,
            spline.patches().count(),
            spline.strips.len(),
        ),
        domain::doc(&request.signature, &domain),
        branch_doc(request, &spline),
        format!(
            "Error: at most {bound} plus 2 ulp of the result. All of this bound is proven and none \
             of it measured: on each patch, the equation's residual over its least slope, plus \
             every rounding. Neighbouring patches may differ by twice as much at their seam."
        ),
    ];
    let (mut warnings, hard) = (warnings(request, &spline), corners(&spline, &domain, float));
    // A range for the whole domain could hold other roots, where a pole moves with the parameter.
    let branch = (!spline.periodic).then(|| Box::new(move |at: &[f64]| spline.tube(at)) as Branch);
    let contract = BoxContract {
        signature: request.signature.clone(),
        oracle: Box::new(Roots::of(equation, branch)),
        hard,
        claims: vec![Claim::proven(Allowance::constant(bound.parse().unwrap_or(tolerance)))],
        checked: domain.clone(),
        domain,
    };
    let routine = Routine::new("solve", doc, vec![output]);
    let module = Module::new(&program, vec![routine]);
    // Its rounding is within the tolerance, which is the user's own choice.
    let digits = Digits { module: &module, contract: &contract, result: 0 };
    warnings.extend(digits.judge(0.0, contract.claims[0].checked.absolute)?.map(Loss::warning));
    Ok(Design { module, contract: contract.into(), warnings })
}

/// The paragraph of documentation that says which root is meant.
fn branch_doc(request: &Parsed<'_>, spline: &Spline) -> String {
    let unknown = request.equation.unknown();
    if spline.periodic {
        return format!("Branch: the only one. It is proven that `{unknown}` has no other root.");
    }
    let (root, place) = &spline.anchor;
    let place =
        request.signature.symbols().zip(place).map(|(name, &x)| format!("{name}={}", Shortest(x)));
    format!(
        "Branch: the root in `{}` that is {} at `{}`. It is proven to be one \
         continuous root on the whole domain, which crosses no pole, jump or fold.",
        range_text(unknown, spline.extent(), Float::F64),
        Shortest(*root),
        { place }.join(","),
    )
}

/// What was decided for the user.
fn warnings(request: &Parsed<'_>, spline: &Spline) -> Vec<Message> {
    let (given, unknown) = (request.equation.given(), request.equation.unknown());
    let narrowed = (spline.angles != request.domain[0]).then(|| {
        let reason = match spline.periodic {
            true => {
                message!("{} cannot find a larger angle's place in its turn", request.problem.float)
            }
            false => message!(
                "the root does not repeat every 2 pi, and --domain has no range for `{}`",
                given
            ),
        };
        let covered = domain::text(&request.signature, &[spline.angles]);
        message!("the spline covers only {} and is NaN beyond, since {}", covered, reason)
    });
    let chosen = spline.has_rivals.then(|| {
        message!(
            "the equation has other roots; the spline follows the one in \
             {}, and a range for `{}` in --domain chooses another",
            range_text(unknown, spline.extent(), Float::F64),
            unknown
        )
    });
    chain(narrowed, chosen).collect()
}

struct Lookup<'p> {
    result: Value<'p>,
    comparisons: u32,
}

fn lower<'p>(program: &'p Program, spline: &Spline) -> Lookup<'p> {
    let (float, given) = (program.float(), program.input(0));
    program.pass(if spline.periodic { "reduce" } else { "locate" });
    let (across, along) = spline.locators(float);
    let zero = given.bits().constant(0_u64);
    let numbers = |name, doc: &str, rows: Vec<Vec<f64>>| {
        program.add_table(Table { name, doc: doc.to_owned(), ty: Type::Float(float), rows })
    };
    let indices = |name, doc: &str, entries: &[usize]| {
        let rows = entries.iter().map(|&entry| vec![entry as f64]).collect();
        program.add_table(Table { name, doc: doc.to_owned(), ty: Type::Bits(float), rows })
    };
    let scaling = |side: Side| [side.center, side.unit().recip()];

    let (mut strip, mut offset) = (zero, given.constant(0.0));
    if let Some(input) = spline.input {
        program.section("Find the strip that holds the parameter.");
        let rows =
            spline.strips.iter().map(|s| chain([s.side.span.low], scaling(s.side)).collect());
        let strips = numbers("STRIPS", "Each strip's lower end, centre and scale.", rows.collect());
        let starts = indices("STRIP_GRID", "The first strip in each cell.", &across.starts);
        let (parameter, last) =
            (program.input(input), zero.constant(spline.strips.len() as u64 - 1));
        strip = search(&across, parameter, zero, [starts, strips], last).named("strip");
        offset = formula::offset(parameter, |i| strip.load(strips, 1 + i)).named("across");
    }

    // Past this limit, an ulp of the angle is more than the solution's whole swing.
    let limit = formula::reduction_limit(float);
    let reduced = if spline.periodic { revolutions::single(given, limit) } else { given };
    // The reduction, the search and the polynomial run a third faster as passes of their own.
    if spline.periodic {
        program.pass("locate");
    }
    program.section("Find the patch of that strip that holds the angle.");
    let angle = if spline.odd { reduced.abs().named("size") } else { reduced };
    let counts = spline.strips.iter().scan(0, |count, strip| {
        *count += strip.patches.len();
        Some(*count - 1)
    });
    let lasts = indices("LAST_PATCHES", "The last patch of each strip.", &counts.collect_vec());
    let starts =
        indices("PATCH_GRID", "The first patch in each cell of each strip.", &along.starts);
    let lows = spline.patches().map(|patch| vec![patch.angle.span.low]).collect();
    let lows = numbers("SEAMS", "The lower end of each patch.", lows);
    let patch = search(&along, angle, strip, [starts, lows], strip.load(lasts, 0)).named("patch");

    // Where each strip is one patch, the angle has no search.
    let is_searched = spline.patches().count() > spline.strips.len();
    if is_searched {
        program.pass("evaluate");
    }

    program.section("Its polynomial, by Horner's rule; the constant term comes last.");
    // Plain loads from one row beat a vector gather for each coefficient.
    let patch = if is_searched { patch.opaque() } else { patch };
    let rows = spline.patches().map(|p| chain(scaling(p.angle), p.coefficients.clone()).collect());
    let doc = "Each patch's centre and scale, then its coefficients by rising degree.";
    let patches = numbers("PATCHES", doc, rows.collect());
    let step = formula::offset(angle, |i| patch.load(patches, i)).named("along");
    let coefficient = |term| patch.load(patches, 2 + term);
    let change = formula::change(&spline.powers, offset, step, coefficient);
    let mut value = (change + coefficient(0)).named("value");
    if spline.odd {
        let sign = reduced.bits() ^ angle.bits();
        value = (value.bits() ^ sign).as_float().named("signed");
    }
    Lookup {
        result: if spline.periodic { given + value } else { value },
        comparisons: across.steps + along.steps,
    }
}

/// The interval of row `row` that holds `x`. The tables are the locator's starts and one whose
/// first column is the intervals' lower ends; `last` is the row's last interval.
fn search<'p>(
    locator: &Locator,
    x: Value<'p>,
    row: Value<'p>,
    [starts, lows]: [TableId; 2],
    last: Value<'p>,
) -> Value<'p> {
    let (_, place) = (x - locator.origin).nearest_integer(locator.scale);
    let cells = locator.cells as u64;
    let cell = if cells == 1 { row } else { (place & (cells - 1)) + row * cells };
    (0..locator.steps).rev().fold(cell.load(starts, 0), |found, step| {
        let next = (found + (1_u64 << step)).min(last).named("next");
        next.load(lows, 0).le(x).select(next, found)
    })
}

/// Each patch's own corners and the middles of its sides, so both sides of every seam; and a
/// mirrored or distant copy of each corner.
fn corners(spline: &Spline, domain: &[Interval], float: Float) -> Vec<Vec<f64>> {
    let marks = |side: Side| {
        let Interval { low, high } = side.span;
        let below =
            if float == Float::F64 { high.next_down() } else { (high as f32).next_down().into() };
        [low, below.max(low), side.center]
    };
    let point = |angle: f64, parameter: f64| {
        let value = |i: usize| if Some(i) == spline.input { parameter } else { domain[i].low };
        chain([angle], (1..domain.len()).map(value)).collect()
    };
    let mut points = Vec::new();
    for strip in &spline.strips {
        for (number, patch) in strip.patches.iter().enumerate() {
            let grid = marks(patch.angle).into_iter().cartesian_product(marks(strip.side));
            for (index, (angle, parameter)) in grid.enumerate() {
                let turns = if spline.periodic { [0.0, 1.0, -3.0, 1e3][number % 4] } else { 0.0 };
                let copy = turns * TAU + if spline.odd { -angle } else { angle };
                let angles = chain([angle], (index < 2).then_some(float.narrow(copy)));
                let inside = angles.filter(|&angle| domain[0].contains(angle));
                points.extend(inside.map(|angle| point(angle, parameter)));
            }
        }
    }
    points
}

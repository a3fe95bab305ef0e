//! `emit spline`: a table of Taylor polynomials, and the code that finds and evaluates one.
//!
//! The proof in `taylor::spline` counts the roundings of the operations made here, in this order.

use std::f64::consts::TAU;

use itertools::{Itertools, chain};

use super::{Design, EvaluatorError, Request};
use crate::bound::{figure, rounded_up};
use crate::number::{Float, Interval, exact, integer, pi};
use crate::program::{Module, Output, Program, Routine, Table, TableId, Type, Value};
use crate::taylor::spline::{Demand, Locator, Side, Spline};
use crate::verify::{Allowance, BoxContract};
use crate::{Error, Expr};

pub(super) fn design(request: &Request<'_>) -> Result<Design, Error> {
    let (options, equation) = (request.options, &request.equation);
    let example = "--tolerance and --domain, as in --tolerance 1e-12 --domain e=0..0.9";
    let tolerance = options.tolerance.ok_or_else(|| request.missing(example))?;
    let (float, degree) = (options.float, options.degree);
    if degree == Some(0) {
        return Err(EvaluatorError::invalid("degree", "a spline's degree is at least 1").into());
    }
    let demand = Demand { equation, ranges: &request.domain, tolerance, degree, float };
    let spline = Spline::new(demand, &options.context)?;

    let program = Program::new(float);
    let domain = [&[spline.angles], &request.domain[1..]].concat();
    let Lowered { result, comparisons } = lower(&program, &spline, domain.len() > 1);
    let output = Output::new("out", equation.unknown(), program.guard(&domain, result));
    let bound = rounded_up(spline.patches().map(|patch| patch.error).fold(0.0, f64::max));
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
        request.domain_doc(&domain),
        format!(
            "Error: at most {bound} plus 2 ulp of the result. All of this bound is proven and none \
             of it measured: on each patch, the equation's residual over its least slope, plus \
             every rounding. Neighbouring patches may differ by twice as much at their seam."
        ),
    ];
    let contract = BoxContract {
        branch: request.branch,
        equation: equation.clone(),
        function: Expr::symbol(equation.unknown()),
        float,
        hard: corners(&spline, &domain, float),
        allowance: Allowance { absolute: bound.parse().unwrap_or(tolerance), per_radian: 0.0 },
        checked: domain.clone(),
        domain,
    };
    let routine = Routine::new("solve", doc, vec![output]);
    let module = Module::new(&program, vec![routine]);
    Ok(Design { module, contract: Box::new(contract), warnings: Vec::new() })
}

struct Lowered<'p> {
    result: Value<'p>,
    comparisons: u32,
}

fn lower<'p>(program: &'p Program, spline: &Spline, has_parameter: bool) -> Lowered<'p> {
    let (float, given) = (program.float(), program.input(0));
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
    if has_parameter {
        program.section("Find the strip that holds the parameter.");
        let rows =
            spline.strips.iter().map(|s| chain([s.side.span.low], scaling(s.side)).collect());
        let strips = numbers("STRIPS", "Each strip's lower end, centre and scale.", rows.collect());
        let starts = indices("STRIP_GRID", "The first strip in each cell.", &across.starts);
        let (parameter, last) = (program.input(1), zero.constant(spline.strips.len() as u64 - 1));
        strip = search(&across, parameter, zero, [starts, strips], last).named("strip");
        offset = ((parameter - strip.load(strips, 1)) * strip.load(strips, 2)).named("across");
    }

    let reduced = if spline.periodic { reduce(given) } else { given };
    // The reduction, the search and the polynomial run a third faster as passes of their own.
    if spline.periodic {
        program.end_pass();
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
        program.end_pass();
    }

    program.section("Its polynomial, by Horner's rule; the constant term comes last.");
    // Plain loads from one row beat a vector gather for each coefficient.
    let patch = if is_searched { patch.opaque() } else { patch };
    let rows = spline.patches().map(|p| chain(scaling(p.angle), p.coefficients.clone()).collect());
    let doc = "Each patch's centre and scale, then its coefficients by rising degree.";
    let patches = numbers("PATCHES", doc, rows.collect());
    let step = ((angle - patch.load(patches, 0)) * patch.load(patches, 1)).named("along");
    let by_power = (0..=spline.degree).map(|power| {
        let columns = spline.powers.iter().positions(|powers| powers.last() == Some(&power));
        let load =
            |term| if term == 0 { step.constant(0.0) } else { patch.load(patches, 2 + term) };
        offset.horner(columns.map(load).collect_vec())
    });
    let mut value = (step.horner(by_power.collect_vec()) + patch.load(patches, 2)).named("value");
    if spline.odd {
        let sign = reduced.bits() ^ angle.bits();
        value = (value.bits() ^ sign).as_float().named("signed");
    }
    Lowered {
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

/// `angle` less the nearest multiple of 2π, right to three roundings of the result.
fn reduce(angle: Value<'_>) -> Value<'_> {
    let float = angle.float();
    angle.program().section("Reduce the angle by the nearest multiple of 2 pi.");
    let turn = pi() * integer(2);
    let leading = exact(float.round(&turn));
    let (minus_leading, trailing) = (-&leading, &leading - &turn);
    // Past this, an ulp of the angle is more than the solution's whole swing.
    let limit = Spline::reduction_limit(float);
    let angle = angle.min(limit).max(-limit).named("clamped");
    let turns = angle.nearest_integer(&turn.recip()).0.named("turns");
    let rest = turns.mul_add(&trailing, turns.exact_mul_add(&minus_leading, angle)).named("rest");
    // The count is one off where the quotient's rounding crosses a half.
    let extra = rest.nearest_integer(&turn.recip()).0.named("extra");
    extra.mul_add(&trailing, extra.mul_add(&minus_leading, rest)).named("reduced")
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
    let mut points = Vec::new();
    for strip in &spline.strips {
        for (number, patch) in strip.patches.iter().enumerate() {
            let grid = marks(patch.angle).into_iter().cartesian_product(marks(strip.side));
            for (index, (angle, parameter)) in grid.enumerate() {
                let turns = if spline.periodic { [0.0, 1.0, -3.0, 1e3][number % 4] } else { 0.0 };
                let copy = turns * TAU + if spline.odd { -angle } else { angle };
                let angles = chain([angle], (index < 2).then_some(float.narrow(copy)));
                let inside = angles.filter(|&angle| domain[0].contains(angle));
                points.extend(inside.map(|angle| [angle, parameter][..domain.len()].to_vec()));
            }
        }
    }
    points
}

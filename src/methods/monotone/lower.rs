//! A proven scheme as a program: start, bisections, steps, and the derivatives of the root.

use itertools::{Itertools, chain};

use super::bracket::Bracket;
use super::certificate::Scheme;
use super::flat::{Flat, taylor};
use super::inexact::Working;
use super::period::Period;
use super::problem::BranchProblem;
use super::scale::Scale;
use super::series::HIGHEST_DEGREE;
use super::start::Line;
use super::steps::{Care, Stepper};
use crate::compiler::functions::{Correction, Pair, Precise, Precision, revolutions};
use crate::compiler::ir::{Program, Type, Value};
use crate::math::calculus::leibniz::Leibniz;
use crate::math::calculus::tape::Tape;
use crate::number::{Float, Interval, exact, integer, power_of_two};

/// All that two doubles hold.
pub(super) const FINEST: Precision = Precision::paired(1e-30);
/// From 2 to this power on, an angle has lost so much of its phase that it has no derivatives.
pub(super) const PHASE_EXPONENT: i32 = 40;
/// Past this size an angle's ulp is a radian or more, and it is not reduced.
const LARGEST_ANGLE: f64 = power_of_two(53) * 1.5;
/// A given value may pass a closed end by this many ulps, and has that end for its root.
pub(super) const END_ULPS: f64 = 2.0;
/// Bisections share a pass until it has this many operations.
const PASS_LENGTH: usize = 40;

const PLAIN: Precision = Precision::plain(Working::FULL.tolerance);

/// The root, and what its derivatives are made from.
pub(super) struct Stepped<'a, 'p> {
    /// In the program's own type, and NaN outside the domain.
    pub root: Value<'p>,
    stepper: Stepper<'a, 'p>,
    reduction: Option<Reduction<'p>>,
    /// The root of the reduced equation, in double precision.
    reduced: Value<'p>,
    /// The given value, with the curve's sign.
    given: Value<'p>,
}

/// A given value in one period, and what is needed to go back.
#[derive(Clone, Copy)]
struct Reduction<'p> {
    /// The given value over the rate, and that less its whole periods.
    mean: Precise<'p>,
    start: Precise<'p>,
    /// The mean in radians.
    angle: Value<'p>,
    is_first: Value<'p>,
    /// What the reduced equation is solved for: the rate times the start.
    given: Value<'p>,
}

/// The root beside a flat point, and the size of the variable of its series.
struct Cap<'a, 'p> {
    flat: &'a Flat,
    root: Value<'p>,
    radius: Value<'p>,
}

impl<'a, 'p> Stepped<'a, 'p> {
    pub fn new(
        program: &'p Program,
        problem: &'a BranchProblem,
        bracket: &'a Bracket,
        scheme: &Scheme,
        care: Care,
    ) -> Self {
        program.pass("start");
        let symbols = program.signature().symbols().enumerate();
        let inputs = symbols
            .map(|(place, symbol)| cast(program.input(place), Float::F64, symbol))
            .collect_vec();
        let given = inputs[0] * problem.sign;
        let mut wide = Stepper { problem, bracket, given, parameters: inputs[1..].to_vec() };
        let reduction = problem.period.as_ref().map(|period| Reduction::new(&wide, period));
        wide.given = match &reduction {
            Some(reduction) => reduction.given,
            None if problem.is_mirrored => given.abs(),
            None => given,
        };
        let start = match (&reduction, &bracket.line) {
            (Some(reduction), _) => reduction.start.pair.high,
            (_, Some(line)) => wide.clamped(along(line, &wide)).named("start"),
            (None, None) => wide.given,
        };
        let caps = problem.flats.iter().map(|flat| Cap::new(&wide, flat)).collect_vec();
        let estimate = estimate(&wide, scheme, start, &caps);

        program.pass("correct");
        let mut base = cast(estimate, Float::F64, "estimate");
        if scheme.snap > 0.0 {
            program.section("A tiny root keeps its relative accuracy only from a base point of 0.");
            base = base.abs().lt(scheme.snap).select(base.constant(0.0), base).named("base");
        }
        let stepped = wide.step(base, scheme.degree, care, scheme.snap > 0.0).named("stepped");
        let capped =
            |root, cap: &Cap<'_, 'p>| cap.radius.lt(cap.flat.final_radius).select(cap.root, root);
        let reduced = caps.iter().fold(stepped, capped).named("root");
        let root = match &reduction {
            Some(reduction) => reduction.undo(reduced),
            None if problem.is_mirrored => confined(&wide, reduced).copysign(given),
            None => confined(&wide, reduced),
        };
        let domain =
            chain([problem.served], problem.curve.parameters.iter().copied()).collect_vec();
        Self {
            root: program.guard(&domain, root.cast(Type::Float(program.float()))),
            stepper: wide,
            reduction,
            reduced,
            given,
        }
    }

    /// The derivatives of the root by the given value and by each parameter.
    pub fn derivatives(&self, precision: Precision) -> Vec<Value<'p>> {
        let (program, Stepper { problem, .. }) = (self.root.program(), &self.stepper);
        program.pass("derivatives");
        program.section("The partial derivatives of the equation at the root.");
        let tape = &problem.curve.tape;
        let (x, parameters) = (precision.of(self.reduced), self.stepper.parameters(precision));
        let partials = |tape: &Tape| {
            let nodes = tape.rounded_replay(&x, &tape.partials).run(&parameters, &x);
            tape.partials.iter().map(|&node| nodes[node]).collect_vec()
        };
        let mut rates = partials(tape);
        let by_given = (1.0 / rates.swap_remove(parameters.len()).rounded()).named("by_given");
        let mut is_known = self.root.equals(self.root);
        if let Some((period, reduction)) = problem.period.as_ref().zip(self.reduction) {
            is_known = is_known & reduction.angle.abs().lt(power_of_two(PHASE_EXPONENT.into()));
            // The whole periods depend on the parameters through the rate.
            let whole = (reduction.mean - reduction.start).to(precision);
            let whole = Precise::select(reduction.is_first, whole.number(&integer(0)), whole);
            for (sum, own) in rates.iter_mut().zip(partials(&period.rate)) {
                *sum = *sum + own * whole;
            }
        }
        let side = self.given.constant(1.0).copysign(self.given);
        let factor = if problem.is_mirrored { -by_given * side } else { -by_given };
        let by_parameters = rates.iter().map(|rate| rate.rounded() * factor);
        let all = chain([by_given * problem.sign], by_parameters);
        all.map(|value| is_known.select(value.cast(Type::Float(program.float())), self.root.nan()))
            .collect()
    }
}

/// `value` in another float type, named after `name`.
fn cast<'p>(value: Value<'p>, float: Float, name: &str) -> Value<'p> {
    let prefix = if float == Float::F64 { "wide" } else { "narrow" };
    if value.float() == float {
        value
    } else {
        value.cast(Type::Float(float)).named(format!("{prefix}_{name}"))
    }
}

impl<'p> Reduction<'p> {
    fn new(wide: &Stepper<'_, 'p>, period: &Period) -> Self {
        let given = FINEST.of(wide.given);
        let rate = Leibniz::new(&period.rate, &given, 0).value(&wide.parameters(FINEST), &given);
        let (mean, frequency) = ((given / rate).named("mean"), given.number(&period.frequency));
        let Pair { high: angle, low } = (mean * frequency).named("angle").pair;
        let rest = revolutions::single(angle, LARGEST_ANGLE);
        let is_first = rest.equals(angle).named("is_first");
        if period.is_plain {
            return Self { mean, start: FINEST.of(rest), angle, is_first, given: rest };
        }
        wide.given.program().section("The given value in the first period.");
        let start =
            ((FINEST.of(rest) + FINEST.of(low.min(0.25).max(-0.25))) / frequency).named("start");
        let given = is_first.select(wide.given, (start * rate).rounded()).named("given");
        Self { mean, start, angle, is_first, given }
    }

    fn undo(&self, root: Value<'p>) -> Value<'p> {
        root.program().section("In a later period, add the root's small excess to the mean.");
        let (mean, start) = (self.mean.pair, self.start.pair);
        let excess = ((root - start.high) - start.low + mean.low).named("excess");
        self.is_first.select(root, mean.high + excess).named("unwrapped")
    }
}

/// The broken line at the given value.
fn along<'p>(line: &Line, wide: &Stepper<'_, 'p>) -> Value<'p> {
    wide.given.program().section("Start from a broken line through the curve.");
    let u = line.given_scale.lower(wide.given, wide.problem.givens).named("place");
    let first = [line.pieces[0].slope, line.pieces[0].intercept].map(|x| u.constant(x));
    let [slope, intercept] = line.pieces[1..].iter().fold(first, |[slope, intercept], piece| {
        let is_past = u.gt(piece.from).named("is_past");
        let choose = |own: f64, earlier| is_past.select(u.constant(own), earlier);
        [
            choose(piece.slope, slope).named("rate"),
            choose(piece.intercept, intercept).named("intercept"),
        ]
    });
    slope.mul_add(u, intercept)
}

impl<'a, 'p> Cap<'a, 'p> {
    fn new(wide: &Stepper<'_, 'p>, flat: &'a Flat) -> Self {
        let (program, zero) = (wide.given.program(), PLAIN.of(wide.given.constant(0.0)));
        program.pass("flat");
        program.section(&format!(
            "The slope vanishes at {}. Take the root of degree {} there.",
            flat.position(),
            flat.power
        ));
        let origin = zero.to(FINEST).number(&flat.root);
        let rates = wide.curve(origin, flat.power + HIGHEST_DEGREE - 1);
        let terms = taylor(&rates, flat.power).iter().map(|term| term.to(PLAIN)).collect_vec();
        let mut rise = ((wide.given - rates[0].pair.high) - rates[0].pair.low).named("rise");
        let is_fold = flat.power.is_multiple_of(2);
        if is_fold {
            rise = (rise * flat.side).max(0.0);
        }
        let radius =
            PLAIN.of(rise).root_of_quotient(terms[0], flat.power as u32).rounded().named("radius");
        program.pass("flat_series");
        let s =
            if is_fold { radius * flat.side } else { radius.copysign(rise) }.named("straightened");

        let factors = terms[1..].iter().map(|&term| term / terms[0]);
        let inputs = chain!([zero, zero.number(&integer(1))], factors, [zero; 2]).collect_vec();
        let rates = Leibniz::new(&flat.straightened, &zero, HIGHEST_DEGREE).at(
            &inputs,
            &zero,
            HIGHEST_DEGREE,
        );
        let bends = rates[2..].iter().map(|rate| rate.rounded()).collect_vec();
        let root = Correction::new(s, &bends).plus(origin.pair.low) + origin.pair.high;
        Self { flat, root: root.named("flat_root"), radius }
    }
}

/// All the steps but the last, from the coordinate `start`.
fn estimate<'p>(
    wide: &Stepper<'_, 'p>,
    scheme: &Scheme,
    start: Value<'p>,
    caps: &[Cap<'_, 'p>],
) -> Value<'p> {
    let (program, float) = (start.program(), scheme.working.float);
    let names = program.signature().symbols().skip(1);
    let parameters =
        wide.parameters.iter().zip(names).map(|(&p, name)| cast(p, float, name)).collect();
    let stepper = Stepper { given: cast(wide.given, float, "given"), parameters, ..*wide };
    let mut v =
        if wide.bracket.scale == Scale::Linear { cast(start, float, "start") } else { start };
    let mut stride = wide.bracket.reach;
    for count in 0..scheme.bisections {
        if count == 0 || program.pass_length() > PASS_LENGTH {
            program.pass("bisect");
        }
        stride /= 2.0;
        v = stepper.bisect(v, stride, scheme.working).named("middle");
    }
    let started = |x, cap: &Cap<'_, 'p>| {
        cap.radius.lt(cap.flat.start_radius).select(cast(cap.root, float, "flat_root"), x)
    };
    let first = caps.iter().fold(stepper.estimate(v), started).named("estimate");
    scheme.steps.iter().fold(first, |x, &degree| {
        program.pass("step");
        stepper.step(x, degree, scheme.working.into(), false).named("estimate")
    })
}

/// `root`, held to each closed end of the roots; NaN if the given value is past one.
fn confined<'p>(wide: &Stepper<'_, 'p>, root: Value<'p>) -> Value<'p> {
    let (program, problem) = (root.program(), wide.problem);
    program.section("Past an end of the branch there is no root.");
    let Interval { low, high } = problem.roots;
    let is_closed = [problem.is_closed[0] && !problem.is_mirrored, problem.is_closed[1]];
    let ends = [(low, -1.0), (high, 1.0)].into_iter().zip(is_closed).filter(|end| end.1);
    ends.fold(root, |root, ((end, outward), _)| {
        let at = FINEST.of(root).number(&exact(end));
        let value = wide.curve(at, 0)[0].to(PLAIN);
        let slack = value.abs() * (2.0 * END_ULPS * program.float().unit_roundoff());
        let last = (value * outward + slack).rounded().named("last_given");
        let held = (root * outward).gt(end * outward).select(root.constant(end), root);
        (wide.given * outward).le(last).select(held, root.nan())
    })
}

//! `emit taylor`: one Taylor polynomial as an evaluator, with a proven bound on its error.

use itertools::{Itertools, chain};
use num_rational::BigRational;
use num_traits::Zero;

use super::design::{Design, check_operations};
use super::digits::{Digits, Loss};
use super::domain;
use super::kind::Kind;
use super::method::Method;
use super::parsed::Parsed;
use crate::base::refusal::{Message, message};
use crate::compiler::functions::Polynomial;
use crate::compiler::ir::{Module, Output, Program, Routine};
use crate::compiler::rounding::{Enclosure, Rounding, Scaling, figure, rounded_up};
use crate::number::digits::range_text;
use crate::number::{Float, Interval, Libm};
use crate::solve::SolveError;
use crate::taylor::{Accuracy, Expansion};
use crate::verify::{Allowance, BoxContract, Branch, Claim, Roots};
use crate::{Context, Refusal};

/// The sizes of the boxes that are tried for advice, in comfortable radii about the base point.
const ADVISED_RADII: [f64; 3] = [8.0, 1.0, 1.0 / 16.0];

pub(super) const METHOD: Method =
    Method::new(Kind::Taylor, |question| question.of_equation(design));

fn design(request: &Parsed<'_>) -> Result<Design, Refusal> {
    let (problem, equation) = (request.problem, &request.equation);
    let at = problem.base_point()?;
    let (false, Some(degree)) = (at.is_empty(), problem.degree) else {
        return Err(problem.missing("--at and --degree, as in --at e=1/2,E=pi/2 --degree 5"));
    };
    check_operations(Expansion::most_terms(equation, degree)?, false)?;
    let expansion = Expansion::within(equation, &at, request.branch, degree, &problem.context)?;
    let values =
        expansion.center().map(|(_, value)| value).chain(expansion.terms().map(|term| term.1));
    if let Some(huge) = values.map(|x| x.to_f64()).find(|&x| problem.float.narrow(x).is_infinite())
    {
        let reason = message!(
            "the polynomial has a number ({}) past the range of {}; lower --degree, or \
             move the base point away from where the equation is singular",
            format!("{huge:.0e}"),
            problem.float
        );
        return Err(Refusal::invalid("at", reason));
    }

    let nearby = nearby(request, &expansion, 1.0);
    let given = |(&range, near)| if range == Interval::WHOLE { near } else { range };
    let checked = request.domain.iter().zip(nearby).map(given).collect_vec();
    let (mut module, rounding) = lower(request, &expansion, &checked);
    let accuracy = accuracy(request, &expansion, &checked, rounding, &problem.context);
    if let Some(fault) = fault(request, &expansion, &accuracy) {
        let reason = message!("{}; {}", fault, advice(request, &expansion));
        return Err(Refusal::invalid("domain", reason));
    }
    let (claim, statement) = claim(request, &checked, &accuracy, rounding);
    let doubt = accuracy.doubt.iter().map(|error| {
        let error = error.message();
        message!(
            "near the base point or in the domain, {}; the polynomial follows one branch",
            error
        )
    });
    let divergence = claim.stated.is_none().then(|| {
        message!(
            "no error bound can be proven on this domain, where the series may diverge (its error \
             reaches {}); {}",
            format!("{:.1e}", accuracy.measured),
            advice(request, &expansion)
        )
    });
    let mut warnings = chain(doubt, divergence).collect_vec();
    module.routines[0].doc = vec![
        format!(
            "Evaluates the Taylor polynomial of degree {degree} of `{}` in",
            equation.unknown()
        ),
        request.equation_doc(),
        "about the point".to_owned(),
        format!("    {}", expansion.place()),
        domain::doc(&request.signature, &request.domain),
        statement,
    ];
    let branch = match claim.stated {
        Some(bound) => Some(near_polynomial(&expansion, bound.absolute)),
        None => request.branch.map(|range| Box::new(move |_: &[f64]| range) as Branch),
    };
    let contract = BoxContract {
        signature: request.signature.clone(),
        oracle: Box::new(Roots::of(equation, branch)),
        domain: request.domain.clone(),
        checked,
        claims: vec![claim],
        hard: Vec::new(),
    };
    let bound = claim.stated.map_or(f64::INFINITY, |bound| bound.absolute);
    let loss = Digits { module: &module, contract: &contract, result: 0 }.judge(rounding, bound)?;
    warnings.extend(loss.map(Loss::warning));
    Ok(Design { module, contract: contract.into(), warnings })
}

/// For each input, a range of this many comfortable radii about the base point, with round ends.
fn nearby(request: &Parsed<'_>, expansion: &Expansion, radii: f64) -> Vec<Interval> {
    let radius = radii * expansion.comfortable_radius();
    let decimals = (1.0 - radius.libm_log10()).ceil().clamp(0.0, 300.0) as usize;
    let short =
        |x: f64| request.problem.float.narrow(format!("{x:.decimals$}").parse().unwrap_or(x));
    let mut center = expansion.center().map(|(_, value)| value.to_f64()).collect_vec();
    center.pop();
    center.rotate_right(1);
    center.into_iter().map(|x| Interval::new(short(x - radius), short(x + radius))).collect()
}

fn accuracy(
    request: &Parsed<'_>,
    expansion: &Expansion,
    checked: &[Interval],
    rounding: f64,
    context: &Context,
) -> Accuracy {
    let ranges = [&checked[1..], &checked[..1]].concat();
    let accuracy = expansion.accuracy(&ranges, request.branch, rounding, context);
    Accuracy { proven: accuracy.proven.filter(|_| rounding.is_finite()), ..accuracy }
}

/// Why the polynomial cannot stand for the root that was asked for, even without a bound.
fn fault(request: &Parsed<'_>, expansion: &Expansion, accuracy: &Accuracy) -> Option<Message> {
    let (unknown, root) = expansion.center().last()?;
    let has_range = request.branch.is_some();
    match &accuracy.doubt {
        _ if request.branch.is_some_and(|range| !range.contains(root.to_f64())) => {
            Some(message!("the base point is outside the range of `{}`", unknown))
        }
        _ if !request.problem.float.narrow(accuracy.measured).is_finite() => {
            Some("the polynomial overflows there".into())
        }
        // Where an input has no range, the polynomial is not held to the unknown's either.
        Some(error @ SolveError::NoRootWithin { .. })
            if has_range && !request.domain.contains(&Interval::WHOLE) =>
        {
            Some(message!("at some of its points, {}", error.message()))
        }
        Some(error) if accuracy.proven.is_none() => Some(message!(
            "no one branch is proven to cover it, and at some of its points {}",
            error.message()
        )),
        _ => None,
    }
}

/// Names a domain nearer to the base point on which a bound has been proven.
fn advice(request: &Parsed<'_>, expansion: &Expansion) -> Message {
    let domain = |radii: f64| {
        let inside = |(near, range): (Interval, &Interval)| {
            let (low, high) = (near.low.max(range.low), near.high.min(range.high));
            if low <= high { Interval::new(low, high) } else { near }
        };
        nearby(request, expansion, radii).into_iter().zip(&request.domain).map(inside).collect_vec()
    };
    let is_proven = |domain: &Vec<Interval>| {
        let (_, rounding) = lower(request, expansion, domain);
        let accuracy = accuracy(request, expansion, domain, rounding, &Context::default());
        let strays = matches!(accuracy.doubt, Some(SolveError::NoRootWithin { .. }));
        accuracy.proven.is_some() && !strays && fault(request, expansion, &accuracy).is_none()
    };
    let Some(domain) = ADVISED_RADII.into_iter().map(domain).dedup().find(is_proven) else {
        return "no domain near the base point was found to have a proven bound".into();
    };
    let unknown = request.equation.unknown();
    let branch = request.branch.map(|range| format!(",{}", range_text(unknown, range, Float::F64)));
    let domain = domain::text(&request.signature, &domain) + &branch.unwrap_or_default();
    message!("{} would have a proven bound", Message::tried("domain", domain))
}

/// The range in which the proof places the root, with room for the rounding of this estimate of it.
fn near_polynomial(expansion: &Expansion, bound: f64) -> Branch {
    let polynomial = expansion.polynomial();
    Box::new(move |point| {
        let at = |given: f64| polynomial.truncation(polynomial.degree(), given, &point[1..]);
        // The base point's angle was rounded too.
        let values = Interval::from(at(point[0].next_down())).hull(at(point[0].next_up()).into());
        values + Interval::within(bound + 1e-9 * values.magnitude())
    })
}

/// The polynomial, as yet without documentation, and a bound on `checked` of every rounding but
/// the last.
fn lower(request: &Parsed<'_>, expansion: &Expansion, checked: &[Interval]) -> (Module, f64) {
    let float = request.signature.float;
    let mut center = expansion.center().map(|(_, value)| value.to_rational()).collect_vec();
    let constant = center.pop().unwrap_or_default();
    // The angle is outermost, so that a fixed orbit leaves a polynomial in it alone.
    center.rotate_right(1);
    let mut terms =
        expansion.terms().map(|(powers, own)| (powers, own.to_rational())).collect_vec();
    terms.iter_mut().for_each(|(powers, _)| powers.rotate_right(1));

    let lower_in = |scaling: Option<&Scaling>| {
        let (program, mut rounding) =
            (Program::new(request.signature.clone()), Rounding::default());
        program.section("The offsets from the base point.");
        let offset = |(input, place): (usize, &BigRational)| {
            rounding.given(program.input(input), checked[input]);
            let offset = program.input(input).offset(place);
            let offset =
                if place.is_zero() { offset } else { offset.named(format!("delta{input}")) };
            scaling.map_or(offset, |scaling| scaling.variable(input, offset))
        };
        let offsets = center.iter().enumerate().map(offset).collect_vec();
        let mut polynomial = Polynomial::default();
        for (powers, own) in &terms {
            let scaled = scaling.map(|scaling| scaling.coefficient(powers.iter().copied(), own));
            polynomial.add_term(powers, scaled.as_ref().unwrap_or(own));
        }
        program.section("Horner's rule; the constant term comes last.");
        let change = program.polynomial(&polynomial, &offsets);
        let error = rounding.of(change).widened(Enclosure::constant(&constant, float).error).error;
        let result = program.guard(&request.domain, change + &constant);
        let output = Output::new("out", request.equation.unknown(), result);
        (Module::new(&program, vec![Routine::new("eval", Vec::new(), vec![output])]), error)
    };
    let offsets = checked.iter().zip(&center).map(|(&range, place)| range - place).collect_vec();
    let (plain, scaling) = (lower_in(None), Scaling::new(&offsets, float));
    let suits = scaling.suits(terms.iter().map(|(powers, own)| (powers.iter().copied(), own)));
    let scaled = suits.then(|| lower_in(Some(&scaling)));
    scaled.filter(|scaled| Scaling::pays(scaled.1, plain.1)).unwrap_or(plain)
}

/// What `--verify` holds the result to, and the paragraph that says so.
fn claim(
    request: &Parsed<'_>,
    checked: &[Interval],
    accuracy: &Accuracy,
    rounding: f64,
) -> (Claim, String) {
    let place = if checked == request.domain {
        String::new()
    } else {
        domain::trial_doc(&request.signature, checked)
    };
    let measured = format!("{:.1e}", accuracy.measured);
    let Some(truncation) = accuracy.proven else {
        let statement = format!(
            "Error{place}: no bound is proven, nor that one branch covers the domain. The largest \
             error measured on a grid, rounding aside, is {measured}; that is a sample, not a bound."
        );
        let estimate = Allowance::constant(2.0 * accuracy.measured + rounding);
        return (Claim::estimated(estimate, None), statement);
    };
    let allowed = rounded_up((Interval::from(truncation) + rounding).high);
    let statement = format!(
        "Error{place}: at most {} plus 2 ulp of the result. This bound is proven: {} for the \
         omitted terms (the equation's residual over its least slope) and {} for rounding. The \
         largest error measured on a grid, rounding aside, is {measured}. Branch: the root through \
         the base point, which is proven to cross no pole, jump or fold there.",
        figure(allowed),
        figure(truncation),
        figure(rounding),
    );
    (Claim::proven(Allowance::constant(allowed)), statement)
}

//! `emit taylor`: one Taylor polynomial as an evaluator, with a proven bound on its error.

use itertools::Itertools;
use num_traits::Zero;

use super::generated::check_operations;
use super::{Design, EvaluatorError, Request};
use crate::bound::{Enclosure, Rounding, figure, rounded_up};
use crate::number::{Interval, exact};
use crate::program::{Module, Output, Polynomial, Program, Routine};
use crate::taylor::{Accuracy, Expansion};
use crate::verify::{Allowance, BoxContract};
use crate::{Error, Expr};

pub(super) fn design(request: &Request<'_>) -> Result<Design, Error> {
    let (options, equation) = (request.options, &request.equation);
    let (false, Some(degree)) = (request.at.is_empty(), options.degree) else {
        return Err(request
            .missing("--at and --degree, as in --at e=1/2,E=pi/2 --degree 5")
            .into());
    };
    check_operations(Expansion::most_terms(equation, degree)?)?;
    let expansion = Expansion::new(equation, &request.at, degree, &options.context)?;
    let values =
        expansion.center().map(|(_, value)| value).chain(expansion.terms().map(|term| term.1));
    if let Some(huge) = values.map(|x| x.to_f64()).find(|&x| options.float.narrow(x).is_infinite())
    {
        let reason = format!(
            "the polynomial has a number ({huge:.0e}) past the range of {}; lower --degree, or \
             move the base point away from where the equation is singular",
            options.float
        );
        return Err(EvaluatorError::invalid("at", reason).into());
    }

    let checked = checked_ranges(request, &expansion);
    let program = Program::new(options.float);
    let (output, rounding) = lower(&program, request, &expansion, &checked);
    let ranges = [&checked[1..], &checked[..1]].concat();
    let accuracy = expansion.accuracy(&ranges, rounding, &options.context);
    if !options.float.narrow(accuracy.measured).is_finite() {
        let reason = "the polynomial overflows there; keep it near the base point";
        return Err(EvaluatorError::invalid("domain", reason).into());
    }
    let (absolute, statement, warnings) = claim(request, &checked, &accuracy, rounding);
    let doc = vec![
        format!(
            "Evaluates the Taylor polynomial of degree {degree} of `{}` in",
            equation.unknown()
        ),
        request.equation_doc(),
        "about the point".to_owned(),
        format!("    {}", expansion.place()),
        request.domain_doc(&request.domain),
        statement,
    ];
    let contract = BoxContract {
        branch: request.branch,
        equation: equation.clone(),
        function: Expr::symbol(equation.unknown()),
        float: options.float,
        domain: request.domain.clone(),
        checked,
        allowance: Allowance { absolute, per_radian: 0.0 },
        hard: Vec::new(),
    };
    let module = Module::new(&program, vec![Routine::new("eval", doc, vec![output])]);
    Ok(Design { module, contract: Box::new(contract), warnings })
}

/// The domain, with a neighbourhood of the base point for each input that has no range.
fn checked_ranges(request: &Request<'_>, expansion: &Expansion) -> Vec<Interval> {
    let radius = expansion.comfortable_radius();
    let decimals = (1.0 - radius.log10()).ceil().clamp(0.0, 300.0) as usize;
    let short =
        |x: f64| request.options.float.narrow(format!("{x:.decimals$}").parse().unwrap_or(x));
    let range = |(symbol, &range): (&String, &Interval)| match expansion
        .center()
        .find(|(name, _)| name == symbol)
    {
        Some((_, center)) if range == Interval::WHOLE => {
            Interval::new(short(center.to_f64() - radius), short(center.to_f64() + radius))
        }
        _ => range,
    };
    request.symbols.iter().zip(&request.domain).map(range).collect()
}

/// The polynomial, and a bound on `checked` of every rounding but the last.
fn lower(
    program: &Program,
    request: &Request<'_>,
    expansion: &Expansion,
    checked: &[Interval],
) -> (Output, f64) {
    let float = program.float();
    let center = expansion.center().map(|(_, value)| value.to_rational()).collect_vec();
    let (count, constant) = (checked.len(), &center[checked.len()]);
    let mut rounding = Rounding::default();
    program.section("The offsets from the base point.");
    let offset = |input: usize| {
        // Taking the centre in two parts keeps a small offset right to its last bits.
        let place = &center[(input + count - 1) % count];
        let leading = exact(float.round(place));
        let trailing = Some(place - &leading).filter(|rest| !float.round(rest).is_zero());
        rounding.given(program.input(input), checked[input]);
        let offset = program.input(input) - &leading - &trailing.unwrap_or_default();
        if place.is_zero() { offset } else { offset.named(format!("delta{input}")) }
    };
    let offsets = (0..count).map(offset).collect_vec();

    // The angle is outermost, so that a fixed orbit leaves a polynomial in it alone.
    let mut polynomial = Polynomial::default();
    for (mut powers, coefficient) in expansion.terms() {
        powers.rotate_right(1);
        polynomial.add_term(&powers, &coefficient.to_rational());
    }
    program.section("Horner's rule; the constant term comes last.");
    let change = program.polynomial(&polynomial, &offsets);
    let error = rounding.of(change).widened(Enclosure::constant(constant, float).error).error;
    let result = program.guard(&request.domain, change + constant);
    (Output::new("out", request.equation.unknown(), result), error)
}

/// What `--verify` allows, the paragraph that says so, and the warnings.
fn claim(
    request: &Request<'_>,
    checked: &[Interval],
    accuracy: &Accuracy,
    rounding: f64,
) -> (f64, String, Vec<String>) {
    let place = if checked == request.domain { String::new() } else { request.trial_doc(checked) };
    let doubt = accuracy.doubt.iter().map(|error| {
        format!("near the base point or in the domain, {error}; the polynomial follows one branch")
    });
    let mut warnings = doubt.collect_vec();
    let measured = format!("{:.1e}", accuracy.measured);
    let proven = accuracy.proven.filter(|_| rounding.is_finite());
    let Some(truncation) = proven else {
        let statement = format!(
            "Error{place}: no bound is proven. The largest error measured on a grid, rounding \
             aside, is {measured}; that is a sample, not a bound."
        );
        warnings.push(format!(
            "no error bound can be proven on this domain, where the series may diverge (its error \
             reaches {measured}); use a smaller domain, or `emit spline`"
        ));
        return (2.0 * accuracy.measured + rounding, statement, warnings);
    };
    let bound = rounded_up((Interval::from(truncation) + rounding).high);
    let statement = format!(
        "Error{place}: at most {} plus 2 ulp of the result. This bound is proven: {} for the \
         omitted terms (the equation's residual over its least slope) and {} for rounding. The \
         largest error measured on a grid, rounding aside, is {measured}.",
        figure(bound),
        figure(truncation),
        figure(rounding),
    );
    (bound, statement, warnings)
}

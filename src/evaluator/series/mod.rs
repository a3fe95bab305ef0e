//! `emit series`: a Poisson series as an evaluator, with a proven bound on its error.

mod cheapest;
mod lower;
mod ordered;
mod phase;
mod source;
mod sum;
mod terms;

use lower::Lowered;
use source::Source;

use super::{Design, EvaluatorError, Request};
use crate::Error;
use crate::bound::{figure, rounded_up};
use crate::number::Interval;
use crate::series::Orders;
use crate::verify::{Allowance, BoxContract};

/// Past this harmonic, a polynomial in the cosine cancels too badly to be worth trying.
const MOST_POWERS: u32 = 24;

/// The terms of the whole series that an evaluator leaves out.
#[derive(Clone, Copy)]
struct Omitted {
    /// Bounds those that were derived.
    listed: f64,
    /// Bounds all the others; infinite if the series is not shown to converge.
    tail: f64,
}

impl Omitted {
    fn total(self) -> f64 {
        (Interval::from(self.listed) + self.tail).high
    }
}

/// A lowered series, and what it leaves out.
struct Choice {
    lowered: Lowered,
    omitted: Omitted,
    /// A sentence on its orders.
    description: String,
}

impl Choice {
    fn bound(&self) -> f64 {
        (Interval::from(self.omitted.total()) + self.lowered.rounding.absolute).high
    }
}

pub(super) fn design(request: &Request<'_>) -> Result<Design, Error> {
    let (options, parameters) = (request.options, request.equation.parameters());
    let (source, choice) = match (options.tolerance, options.orders.is_empty()) {
        (Some(_), false) => {
            let reason = "it chooses the orders; give --tolerance or --order, not both";
            return Err(EvaluatorError::invalid("tolerance", reason).into());
        }
        (None, true) => return Err(request.missing("--order, or --tolerance and --domain").into()),
        (None, false) => {
            let (source, terms) = Source::new(request, options.orders.clone())?;
            let choice = ordered::choose(&source, &terms)?;
            (source, choice)
        }
        (Some(tolerance), true) => {
            let mut ranges = parameters.iter().zip(&request.domain[1..]);
            if let Some((free, _)) = ranges.find(|(_, range)| **range == Interval::WHOLE) {
                let what = format!("{free} in --domain for a tolerance, as in {free}=0..0.01");
                return Err(request.missing(what).into());
            }
            let (source, first) = Source::new(request, Orders::default().with_total(2))?;
            let choice = cheapest::choose(&source, &first, tolerance)?;
            (source, choice)
        }
    };
    source.check_constants(&choice.lowered.module)?;
    Ok(finish(&source, choice))
}

/// Writes the documentation, and the contract that holds the code to it.
fn finish(source: &Source<'_>, choice: Choice) -> Design {
    let (request, equation) = (source.request, &source.request.equation);
    let with_angle = |ranges: &[Interval]| [&[choice.lowered.angle], &ranges[1..]].concat();
    let (domain, checked) = (with_angle(&request.domain), with_angle(&source.setting.checked));
    let label = request.of.as_ref().map_or(equation.unknown().to_owned(), ToString::to_string);

    let mut doc = vec![format!("Evaluates `{label}` at the solution of"), request.equation_doc()];
    doc.push(choice.description.clone());
    if let Some(slope) = &source.setting.slope {
        doc.push(format!("Its angle is `{}` over the slope", equation.given()));
        doc.push(format!("    {slope}"));
    }
    doc.push(request.domain_doc(&domain));
    let (allowance, statement, warning) = claim(source, &choice, &checked);
    doc.push(statement);
    if choice.lowered.module.routines[0].detour.is_some() {
        doc.push("A huge angle takes a slower detour, one element at a time.".to_owned());
    }

    let narrowed = (domain[0] != request.domain[0]).then(|| {
        format!(
            "the result is NaN outside {}, where rounding would lose the angle's phase; \
             give it a range in --domain to choose for yourself",
            request.domain_text(&domain[..1]),
        )
    });

    let mut module = choice.lowered.module;
    module.routines[0].doc = doc;
    module.routines[0].outputs[0].label = crate::suggest::excerpt(&label);
    let contract = BoxContract {
        branch: None,
        equation: equation.clone(),
        function: source.function.clone(),
        float: module.float,
        domain,
        checked,
        allowance,
        hard: Vec::new(),
    };
    Design {
        module,
        contract: Box::new(contract),
        warnings: warning.into_iter().chain(narrowed).collect(),
    }
}

/// What `--verify` allows, the paragraph that says so, and a warning if little is proven.
fn claim(
    source: &Source<'_>,
    choice: &Choice,
    checked: &[Interval],
) -> (Allowance, String, Option<String>) {
    let (request, rounding) = (source.request, choice.lowered.rounding);
    let tolerance = request.options.tolerance;
    let bound = rounded_up(choice.bound()).min(tolerance.unwrap_or(f64::INFINITY));
    let per_radian = rounded_up(rounding.per_radian);
    // Where Cauchy's estimate is weak or missing, a check against it could hardly fail.
    let estimate = 10.0 * choice.omitted.listed + rounding.absolute;
    let is_bounded = rounding.absolute.is_finite() && per_radian.is_finite();
    let is_weak =
        tolerance.is_none() && estimate < bound && choice.omitted.listed > rounding.absolute;
    let is_proven = bound.is_finite() && is_bounded;
    let allowance = if is_bounded {
        Allowance { absolute: if is_weak || !is_proven { estimate } else { bound }, per_radian }
    } else {
        // The slope has a zero or a pole on the domain, and only ordinary rounding is excused.
        let roundoff = 64.0 * source.setting.float.unit_roundoff();
        Allowance { absolute: 10.0 * choice.omitted.listed + roundoff, per_radian: roundoff }
    };

    let place = if checked[1..] == request.domain[1..] {
        String::new()
    } else {
        request.trial_doc(&[&[Interval::WHOLE], &checked[1..]].concat())
    };
    if !is_proven {
        let reach = source.cauchy.reach();
        let shown = if reach > 0.0 && reach <= 1.0 {
            format!(" (only within {})", source.scaled_domain(reach))
        } else {
            String::new()
        };
        let statement = format!(
            "Error{place}: no bound is proven, since the series is not shown to converge. \
             The next omitted terms reach {}; that is an estimate, not a bound.",
            figure(choice.omitted.listed),
        );
        let warning = format!(
            "the series cannot be shown to converge on this domain{shown}, so its error has no \
             bound; use a smaller domain{}",
            source.solver_remedy(),
        );
        return (allowance, statement, Some(warning));
    }
    let drift = match per_radian {
        0.0 => String::new(),
        rate => format!(" plus {} times `|{}|`", figure(rate), request.equation.given()),
    };
    let statement = format!(
        "Error{place}: at most {}{drift} plus 2 ulp of the result. All of this bound is proven \
         and none of it measured: {} for the omitted terms (the first exactly, the rest by \
         Cauchy's estimate) and {} for the sine, the cosine and rounding.",
        if Some(bound) == tolerance { format!("{bound:e}") } else { figure(bound) },
        figure(choice.omitted.total()),
        figure(rounding.absolute),
    );
    let warning = is_weak.then(|| {
        format!(
            "the domain is so near the limit of convergence that the proven bound is {}; \
             use a smaller domain{}",
            figure(bound),
            source.solver_remedy(),
        )
    });
    (allowance, statement, warning)
}

//! What has been shown of a chosen series: its documentation, and the contract that holds it to that.

use itertools::{Itertools, izip};

use super::cheapest::Goal;
use super::choice::{Choice, Omitted};
use super::derivation::{Derivation, check_constants, loses_a_constant};
use crate::Refusal;
use crate::base::refusal::{Message, message};
use crate::base::suggest::excerpt;
use crate::compiler::rounding::{figure, rounded_up};
use crate::methods::design::Design;
use crate::methods::digits::{Digits, Loss, Measured};
use crate::methods::domain;
use crate::methods::error::EvaluatorError;
use crate::number::Interval;
use crate::verify::{Allowance, BoxContract, Claim, Oracle};

/// Where Cauchy's estimate is weak or missing, a check allows this many times the derived terms.
const ESTIMATE_FACTOR: f64 = 10.0;
/// Where even rounding has no bound, it allows this many roundoffs.
const ORDINARY_ROUNDOFFS: f64 = 64.0;
/// A slice is named for its result if that is written in no more than this.
const LONGEST_NAME: usize = 20;

/// What a kind of evaluator has to say of its series.
pub(super) struct Telling {
    /// What each result is, in the user's symbols.
    pub labels: Vec<String>,
    /// The paragraphs before the sentence on the orders, and after it.
    pub opening: Vec<String>,
    pub remarks: Vec<String>,
    pub oracle: Box<dyn Oracle>,
}

/// `` `a` `` for one result, `` `(a, b)` `` for several.
pub(super) fn listed(labels: &[String]) -> String {
    if let [only] = labels { format!("`{only}`") } else { format!("`({})`", labels.join(", ")) }
}

pub(super) fn finish(
    derivation: &Derivation<'_>,
    choice: Choice,
    telling: Telling,
    goal: Goal,
) -> Result<Design, Refusal> {
    check_constants(&choice.lowered.module)?;
    choice.lowered.check_length()?;
    let (interface, signature) = (&derivation.interface, &derivation.interface.signature);
    let covered = choice.lowered.domain.clone();
    let trial = izip!(&interface.domain, &interface.checked);
    let trial =
        trial.map(|(declared, &checked)| Some(checked).filter(|checked| checked != declared));
    let checked = trial.clone().zip(&covered).map(|(trial, &own)| trial.unwrap_or(own)).collect();
    let trial = trial.map(|range| range.unwrap_or(Interval::WHOLE)).collect_vec();
    let has_trial = interface.domain != interface.checked;
    let place = if has_trial { domain::trial_doc(signature, &trial) } else { String::new() };

    let mut doc = [telling.opening, vec![choice.description.clone()], telling.remarks].concat();
    doc.push(domain::doc(signature, &covered));
    let labels = telling.labels.iter().map(|label| excerpt(label)).collect_vec();
    let (oracle, claims, hard) = (telling.oracle, Vec::new(), Vec::new());
    let mut contract = BoxContract {
        signature: signature.clone(),
        oracle,
        domain: covered.clone(),
        checked,
        claims,
        hard,
    };
    let mut warnings = Vec::new();
    for (result, (label, bound)) in labels.iter().zip(choice.bounds()).enumerate() {
        let (omitted, rounding) = (choice.omitted[result], choice.lowered.rounding[result]);
        let digits = Digits { module: &choice.lowered.module, contract: &contract, result };
        let errors = Errors { derivation, digits, bound, omitted, rounding };
        let (claim, statement, warning) = errors.claim();
        let warning = match digits.judge(rounding.absolute, bound)? {
            // Advice must not lead to such an evaluator.
            Some(Loss::All(reason)) if goal == Goal::Any => {
                return Err(EvaluatorError::invalid("tolerance", reason).into());
            }
            loss => warning.or(loss.map(Loss::warning)),
        };
        let of = if labels.len() > 1 { format!(" of `{label}`") } else { String::new() };
        doc.push(format!("Error{of}{place}: {statement}"));
        contract.claims.push(claim);
        warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
    }
    if derivation.is_arbitrary && has_trial && loses_a_constant(&choice.lowered.module) {
        warnings.push(message!(
            "a coefficient underflows {}, and its term is lost; give each input a range in \
             --domain, so that it can be scaled",
            signature.float
        ));
    }
    if covered != interface.domain {
        let ended = izip!(&covered, &interface.domain);
        let ended =
            ended.map(|(&own, declared)| if own == *declared { Interval::WHOLE } else { own });
        warnings.push(message!(
            "the result is NaN outside {}, where rounding would lose the angle's phase; \
             give it a range in --domain to choose for yourself",
            domain::text(signature, &ended.collect_vec()),
        ));
    }

    let mut module = choice.lowered.module;
    let routine = &mut module.routines[0];
    if routine.detour.is_some() {
        doc.push("A huge angle takes a slower detour, one element at a time.".to_owned());
    }
    routine.doc = doc;
    let has_several = labels.len() > 1;
    for (number, output, label) in izip!(1.., &mut routine.outputs, labels) {
        let is_name = label.len() <= LONGEST_NAME && label.starts_with(char::is_alphabetic);
        if has_several {
            output.name = if is_name { label.clone() } else { format!("out{number}") };
        }
        output.label = label;
    }
    Ok(Design { module, contract: contract.into(), warnings })
}

/// The errors of one result.
struct Errors<'a> {
    derivation: &'a Derivation<'a>,
    digits: Digits<'a>,
    /// The sum of the next two, but for what grows with the angle.
    bound: f64,
    omitted: Omitted,
    rounding: Allowance,
}

impl Errors<'_> {
    /// What `--verify` holds the result to, the words that say so, and a warning if little is proven.
    fn claim(&self) -> (Claim, String, Option<Message>) {
        let Self { derivation, omitted, rounding, .. } = *self;
        let tolerance = derivation.problem.tolerance;
        let bound = rounded_up(self.bound).min(tolerance.unwrap_or(f64::INFINITY));
        let per_radian = rounded_up(rounding.per_radian);
        let terms = ESTIMATE_FACTOR * omitted.listed;
        let estimate = Allowance { absolute: terms + rounding.absolute, per_radian };
        if !(rounding.absolute.is_finite() && per_radian.is_finite()) {
            let roundoff =
                ORDINARY_ROUNDOFFS * derivation.interface.signature.float.unit_roundoff();
            let estimate = Allowance { absolute: terms + roundoff, per_radian: roundoff };
            let cause = "a value may overflow on this domain, or a divisor vanish";
            return self.unproven(estimate, cause, String::new());
        }
        if !bound.is_finite() {
            let reach = derivation.reach();
            let is_some = reach > 0.0 && reach <= 1.0;
            let shown =
                is_some.then(|| format!(" (only within {})", derivation.scaled_domain(reach)));
            let cause = "the series cannot be shown to converge on this domain";
            return self.unproven(estimate, cause, shown.unwrap_or_default());
        }

        let mut angles = derivation
            .interface
            .angles()
            .map(|place| &derivation.interface.signature.inputs[place].symbol);
        let drift = match per_radian {
            0.0 => String::new(),
            rate => format!(" plus {} times `|{}|`", figure(rate), angles.join("| + |")),
        };
        let method = if derivation.wholes[self.digits.result].cauchy().is_some() {
            " (the first exactly, the rest by Cauchy's estimate)"
        } else {
            ""
        };
        let terms = match omitted.total() {
            0.0 => String::new(),
            total => format!("{} for the omitted terms{method} and ", figure(total)),
        };
        let statement = format!(
            "at most {}{drift} plus 2 ulp of the result. All of this bound is proven and none of \
             it measured: {terms}{} for the sine, the cosine and rounding.",
            if Some(bound) == tolerance { format!("{bound:e}") } else { figure(bound) },
            figure(rounding.absolute),
        );
        let proven = Allowance { absolute: bound, per_radian };
        if tolerance.is_some() || bound <= estimate.absolute || omitted.listed <= rounding.absolute
        {
            return (Claim::proven(proven), statement, None);
        }
        let warning = message!(
            "the domain is so near the limit of convergence that the proven bound is {}; \
             use a smaller domain{}",
            figure(bound),
            Message::own(derivation.alternative),
        );
        (Claim::estimated(estimate, Some(proven)), statement, Some(warning))
    }

    fn unproven(
        &self,
        mut estimate: Allowance,
        cause: &str,
        detail: String,
    ) -> (Claim, String, Option<Message>) {
        let mut statement = format!(
            "no bound is proven, since {cause}. The next omitted terms reach {}; that is an \
             estimate, not a bound.",
            figure(self.omitted.listed),
        );
        let measured = self.derivation.is_arbitrary.then(|| self.digits.measure()).flatten();
        if let Some(Measured { error: distance, count, .. }) =
            measured.filter(|measured| measured.error.is_finite())
        {
            estimate.absolute = estimate.absolute.max(2.0 * distance);
            statement += &format!(
                " The largest distance of this code from the untruncated expression, measured at \
                 {count} points, is {}.",
                figure(distance),
            );
        }
        let alternative = Message::own(self.derivation.alternative);
        let warning = message!(
            "{}{}, so its error has no bound; use a smaller domain{}",
            cause,
            detail,
            alternative
        );
        (Claim::estimated(estimate, None), statement, Some(warning))
    }
}

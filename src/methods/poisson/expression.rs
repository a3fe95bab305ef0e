//! `emit expression`: the series of any expressions, or series that were stored, in any angles.

use std::path::Path;
use std::sync::{Arc, Mutex};

use itertools::{Itertools, chain};

use super::{Attempt, Derivation, Goal, Interface, Obstacle, Setback, Telling, Whole};
use crate::base::suggest::{excerpt, plain};
use crate::compiler::ir::{Role, Signature};
use crate::compiler::rounding::figure;
use crate::limits::{LimitError, MAX_PARAMETERS};
use crate::methods::design::Design;
use crate::methods::domain;
use crate::methods::error::EvaluatorError;
use crate::methods::problem::Problem;
use crate::number::Interval;
use crate::series::{self, Expand, Orders, Series};
use crate::verify::{Claim, Formula, Formulas};
use crate::{Context, Expr, Progress, Refusal, UnknownName};

/// A longer expression is not repeated in the file, if it has a file of its own to name.
const LONGEST_SHOWN: usize = 2000;
/// The series of a longer expression is quicker to evaluate, and the same if nothing is truncated.
const MOST_PARTS: usize = 2000;

/// The most work that goes into seeing whether an expression's series ends.
const BRIEF_WORK: u64 = 20_000_000;

/// An angle that stands bare, and has no range, has its error bounded within this of zero.
const TRIAL_ANGLE: f64 = 7.0;

/// One of the expressions, as it was read.
#[derive(Clone)]
struct Item {
    request: Expand,
    /// How a command line gives it.
    word: String,
    /// What reading it had to say.
    cautions: Vec<String>,
}

#[derive(Clone, Default)]
struct Cautions(Arc<Mutex<Vec<String>>>);

impl Progress for Cautions {
    fn report(&self, _: &str, _: u64, _: u64) {}

    fn warn(&self, message: &str) {
        self.0.lock().iter_mut().for_each(|all| all.push(plain(message)));
    }
}

impl Item {
    fn read(text: &str, problem: &Problem) -> Result<Self, Refusal> {
        let angles = problem.angles.iter().map(|angle| ("angles", angle.as_str()));
        let angles =
            angles.chain(problem.named_symbols().into_iter().map(|name| ("symbols", name)));
        let steps = problem.steps.iter().map(|(name, value)| (*name, value.as_str()));
        let cautions = Cautions::default();
        let context = problem.context.clone().with_progress(cautions.clone());
        let request =
            Expand::read(text, Orders::default(), &chain(angles, steps).collect_vec(), &context)?;
        let whole = match &request.source {
            series::Source::Expr(expr) => expr.to_string(),
            series::Source::Series(series) => series.to_json().split_whitespace().join(" "),
        };
        let is_short =
            matches!(request.source, series::Source::Expr(_)) && whole.len() <= LONGEST_SHOWN;
        // The folder is left out, so that the file is the same wherever it is made.
        let file = text.strip_prefix('@').and_then(|path| Path::new(path).file_name());
        let word = file
            .filter(|_| !is_short)
            .map_or(whole, |name| format!("@{}", plain(&name.to_string_lossy())));
        let cautions = cautions.0.lock().map(|all| all.clone()).unwrap_or_default();
        Ok(Self { request, word, cautions })
    }

    /// The expression, if nothing is done to its series.
    fn closed_form(&self) -> Option<&Expr> {
        match &self.request.source {
            series::Source::Expr(expr) if self.request.operations.is_empty() => Some(expr),
            _ => None,
        }
    }

    /// The series to those of `orders` that it has the parameters of.
    fn expand(&self, orders: &Orders, problem: &Problem) -> Result<Series, Refusal> {
        let mut request = self.request.clone();
        request.orders = orders.among(&request.symbols());
        Ok(request.run(&problem.context)?)
    }

    /// Whether the orders of `series` have cut nothing from the expression.
    fn ends(&self, series: &Series, problem: &Problem) -> bool {
        let mut limits = problem.context.limits();
        limits.work = limits.work.min(BRIEF_WORK);
        let brief = Context::default().with_limits(limits);
        let whole = || self.request.run(&brief).ok();
        problem.tolerance.is_none()
            && self.closed_form().is_some()
            && whole().is_some_and(|whole| {
                whole.len() == series.len() && whole.ring().angles() == series.ring().angles()
            })
    }

    fn label(&self) -> String {
        match self.closed_form() {
            Some(expr) if self.word.len() <= LONGEST_SHOWN && !self.word.starts_with('@') => {
                expr.to_string()
            }
            _ => excerpt(self.word.strip_prefix('@').unwrap_or("the series")),
        }
    }
}

/// The design, and the expressions as a command line gives them.
pub(crate) fn design(problem: &Problem) -> Result<(Design, Vec<String>), Refusal> {
    if problem.subjects.is_empty() {
        return Err(problem.missing("an expression"));
    }
    let items: Vec<_> =
        problem.subjects.iter().map(|text| Item::read(text, problem)).try_collect()?;
    let design = super::advised(problem, &|problem, goal| {
        Ok(attempt(items.clone(), problem, goal)?
            .or_else(|setback| whole(&items, problem, setback)))
    })?;
    Ok((design, items.into_iter().map(|item| item.word).collect()))
}

/// A tolerance has every parameter small. Where that is refused, series that end may still serve
/// whole, since they can be expanded about the domain or computed as typed.
fn whole(items: &[Item], problem: &Problem, setback: Setback) -> Result<Design, Setback> {
    let mut plain = problem.clone();
    let tolerance = plain.tolerance.take().unwrap_or(0.0);
    let Ok(Ok(design)) = attempt(items.to_vec(), &plain, Goal::Cheapest) else {
        return Err(setback);
    };
    let bound = |claim: Claim| match claim.stated {
        Some(bound) if bound.per_radian == 0.0 => bound.absolute,
        _ => f64::INFINITY,
    };
    let worst = design.contract.claims.iter().copied().map(bound).fold(0.0, f64::max);
    match setback {
        _ if worst <= tolerance => Ok(design),
        (Obstacle::Rounding(least), rest) => Err((Obstacle::Rounding(least.min(worst)), rest)),
        setback => Err(setback),
    }
}

/// Each item's series. A symbol that is an angle in one is an angle in all.
fn expand(items: &mut [Item], orders: &Orders, problem: &Problem) -> Result<Vec<Series>, Refusal> {
    let known = items.iter().flat_map(|item| item.request.symbols()).unique().collect_vec();
    if let Some((stray, _)) = orders.listed.iter().find(|(name, _)| !known.contains(name)) {
        return Err(UnknownName::new("parameter", stray, known).into());
    }
    let mut all: Vec<Series> =
        items.iter().map(|item| item.expand(orders, problem)).try_collect()?;
    let angles =
        all.iter().flat_map(|series| series.ring().angles()).unique().cloned().collect_vec();
    for (item, series) in items.iter_mut().zip(&mut all) {
        item.request.angles.clone_from(&angles);
        if series.ring().parameters().iter().any(|name| angles.contains(name)) {
            *series = item.expand(orders, problem)?;
        }
    }
    Ok(all)
}

/// The angles and then the parameters, each in order of appearance, unless `--inputs` orders them.
fn signature(items: &[Item], all: &[Series], problem: &Problem) -> Result<Signature, Refusal> {
    let angles = all.iter().flat_map(|series| series.ring().angles()).cloned().collect_vec();
    let symbols = items.iter().zip(all).flat_map(|(item, series)| {
        // An operation may have taken a symbol away.
        let stays = |name: &&str| item.request.operations.is_empty() || series.has(name);
        item.request.symbols().into_iter().filter(stays).map(str::to_owned).collect_vec()
    });
    let mut symbols = symbols.unique().sorted_by_key(|name| !angles.contains(name)).collect_vec();
    let remedy = "write numbers in place of some";
    LimitError::check("the number of inputs", symbols.len() as u64, MAX_PARAMETERS, remedy)?;
    if !problem.inputs.is_empty() {
        if let Some(stray) = problem.inputs.iter().find(|name| !symbols.contains(name)) {
            return Err(UnknownName::new("input", stray, &symbols).into());
        }
        if problem.inputs.len() != symbols.len() || !problem.inputs.iter().all_unique() {
            let reason =
                format!("it must name each input once: {} in any order", symbols.join(","));
            return Err(EvaluatorError::invalid("inputs", reason).into());
        }
        symbols.clone_from(&problem.inputs);
    }
    Ok(Signature::new(problem.float, &symbols, &angles))
}

fn attempt(mut items: Vec<Item>, problem: &Problem, goal: Goal) -> Attempt {
    let has_closed_form = items.iter().any(|item| item.closed_form().is_some());
    let orders =
        if has_closed_form { super::first_orders(problem)? } else { problem.orders.clone() };
    let first = expand(&mut items, &orders, problem)?;
    super::check_terms(problem, &first, true)?;
    let signature = signature(&items, &first, problem)?;
    let domain = domain::read(&signature, problem.domain.iter())?;
    let is_small = |place: usize| {
        let mut orders = first.iter().flat_map(|series| series.ring().orders());
        orders.any(|(name, _)| name == signature.inputs[place].symbol)
    };
    let small = signature.places(Role::Fixed).positions(is_small).collect_vec();
    let mut checked = super::trial_ranges(problem, &signature, &domain, &small, &first)?;
    for place in signature.places(Role::Varying).filter(|_| problem.tolerance.is_none()) {
        let is_alone = signature.places(Role::Varying).count() == 1;
        if checked[place] == Interval::WHOLE
            && first.iter().any(|s| grows_with(s, &signature.inputs[place].symbol, is_alone))
        {
            checked[place] = Interval::within(TRIAL_ANGLE);
        }
    }
    let interface = Interface { signature, slope: None, domain, checked };
    let signature = &interface.signature;

    let (mut wholes, mut formulas, mut remarks) = (Vec::new(), Vec::new(), Vec::new());
    let mut texts = Vec::new();
    for (item, series) in items.iter().zip(&first) {
        let is_truncated = series.ring().orders().next().is_some() && !item.ends(series, problem);
        let is_short = |expr: &&Expr| expr.parts().count() <= MOST_PARTS;
        texts.push(item.closed_form().filter(is_short).filter(|_| !is_truncated).cloned());
        let (whole, formula) = match item.closed_form() {
            Some(expr) if is_truncated => {
                let whole =
                    Whole::of_expression(expr.clone(), signature, &interface.checked, &small);
                (whole, Formula::Closed(expr.clone()))
            }
            Some(expr) if is_short(&expr) => {
                (Whole::Finite(series.clone()), Formula::Closed(expr.clone()))
            }
            // All that is known is the series itself, which `--order` may have cut shorter.
            _ => {
                let is_stored = item.request.operations.is_empty();
                let known = if is_stored {
                    item.expand(&Orders::default(), problem)?
                } else {
                    series.clone()
                };
                remarks.extend(
                    is_truncated.then(|| beyond(item, &known, &interface, problem)).flatten(),
                );
                (Whole::Finite(known.clone()), Formula::of_series(&known))
            }
        };
        wholes.push(whole);
        formulas.push(formula);
    }
    let cautions = items.iter().flat_map(|item| &item.cautions).unique().cloned().collect_vec();
    remarks.extend(cautions.iter().map(|caution| format!("Note that {caution}.")));
    let labels = items.iter().map(Item::label).collect_vec();
    let telling = Telling {
        opening: opening(&items, &labels, problem),
        remarks: remarks.into_iter().unique().collect(),
        labels,
        oracle: Box::new(Formulas { signature: signature.clone(), formulas }),
    };
    let derivation = Derivation {
        problem,
        interface,
        small,
        first,
        wholes,
        composition: None,
        texts,
        is_arbitrary: true,
        alternative: "",
    };
    Ok(derivation.design(telling, goal)?.map(|mut design| {
        design.warnings.extend(cautions.into_iter().map(Into::into));
        design
    }))
}

/// Whether `angle` stands bare in a term. If it is the only one, it may lead the series as it is.
fn grows_with(series: &Series, angle: &str, is_alone: bool) -> bool {
    series.terms().any(|term| term.power(angle) > 0 && !(is_alone && super::is_lead(&term, angle)))
}

/// What can be said of the terms past a `known` series that has no closed form.
fn beyond(item: &Item, known: &Series, interface: &Interface, problem: &Problem) -> Option<String> {
    const FURTHER: u32 = 2;
    let ring = known.ring();
    ring.orders().next()?;
    let higher =
        ring.orders().fold(Orders::default(), |all, (name, order)| all.with(name, order + FURTHER));
    let more = item.expand(&higher.with_total(ring.total().map(|total| total + FURTHER)), problem);
    let next =
        more.ok().and_then(|more| interface.distance(&more, known)).filter(|&size| size > 0.0);
    let distance = next.map_or("is not known".to_owned(), |size| {
        format!(
            "is not bounded: the next {FURTHER} orders reach {}, which is an estimate",
            figure(size)
        )
    });
    Some(format!(
        "The error below is from the truncated series itself, since there is no closed form to \
         compare with. Its distance from the untruncated function {distance}."
    ))
}

fn opening(items: &[Item], labels: &[String], problem: &Problem) -> Vec<String> {
    let after =
        if problem.steps.is_empty() { "" } else { ", after the operations of the command above," };
    let head = match items.len() {
        1 => format!("Evaluates{after} the series of"),
        _ => format!("Evaluates{after} the series of each of these, with shared work:"),
    };
    let shown = items.iter().zip(labels).map(|(item, label)| match &item.request.source {
        series::Source::Expr(_) if item.word.len() <= LONGEST_SHOWN => format!("    {}", item.word),
        _ => format!("    {label}"),
    });
    chain([head], shown).collect()
}

//! The exact series of a request, to whatever orders a bound needs.

use itertools::Itertools;
use num_traits::Zero;

use super::choice::LONG_SUM;
use super::lower::Interface;
use super::terms::{Basis, Terms};
use crate::base::refusal::message;
use crate::compiler::ir::{Module, Op, Role, Signature, Type};
use crate::limits::LimitError;
use crate::math::convergence::{Cauchy, Truncation};
use crate::methods::design::check_operations;
use crate::methods::domain;
use crate::methods::error::EvaluatorError;
use crate::methods::problem::Problem;
use crate::number::{Interval, Libm};
use crate::series::{Orders, RingBuilder, Series};
use crate::{Context, Expr, Refusal};

/// No series is derived past this order only to bound or to choose another.
pub(super) const HIGHEST_ORDER: u32 = 200;
/// Nor to more than about this many monomials times harmonics.
const MOST_TERMS: f64 = 120_000.0;

type Derive = Box<dyn Fn(&Orders, &Context) -> Result<Series, Refusal>>;

/// All of one result's series.
pub(super) enum Whole {
    Finite(Series),
    Endless {
        /// Bounds the terms past any orders of the small parameters.
        cauchy: Cauchy,
        /// The series to those orders.
        derive: Derive,
    },
}

impl Whole {
    /// The series of an expression in the inputs, which lie in `ranges`.
    pub fn of_expression(
        expr: Expr,
        signature: &Signature,
        ranges: &[Interval],
        small: &[usize],
    ) -> Self {
        let parameters = signature.places(Role::Fixed).collect_vec();
        let small = small.iter().map(|&place| parameters[place]).collect_vec();
        let cauchy =
            Cauchy::of_expression(&expr, &signature.symbols().collect_vec(), ranges, &small);
        let signature = signature.clone();
        let derive = move |orders: &Orders, context: &Context| {
            let symbols =
                |role| signature.places(role).map(|place| &signature.inputs[place].symbol);
            let ring = orders.declare(&symbols(Role::Fixed).collect_vec())?.context(context);
            Ok(symbols(Role::Varying).fold(ring, RingBuilder::angle).build()?.expand(&expr)?)
        };
        Self::Endless { cauchy, derive: Box::new(derive) }
    }

    pub(super) fn cauchy(&self) -> Option<&Cauchy> {
        match self {
            Self::Finite(_) => None,
            Self::Endless { cauchy, .. } => Some(cauchy),
        }
    }

    pub(super) fn tail(&self, truncation: &Truncation) -> f64 {
        self.cauchy().map_or(0.0, |cauchy| cauchy.tail(truncation))
    }
}

/// The results of an equation by another route: as series in its root. Each of those is short, so
/// several results cost little more than the root does.
pub(super) struct Composition {
    pub root: Whole,
    /// In these the given angle's symbol stands for the root.
    pub results: Vec<Whole>,
}

pub(super) struct Derivation<'a> {
    pub problem: &'a Problem,
    pub interface: Interface,
    /// The places, among the parameters, of the small ones.
    pub small: Vec<usize>,
    /// Each result's series to the orders asked for; for a tolerance, to a low order.
    pub first: Vec<Series>,
    pub wholes: Vec<Whole>,
    pub composition: Option<Composition>,
    /// For each result, the expression that its series equals, if nothing is truncated.
    pub texts: Vec<Option<Expr>>,
    /// Whether a series in one angle may be long or have wide gaps, as an equation's never has.
    pub is_arbitrary: bool,
    /// Another way out, for the end of a list of remedies; it may be empty.
    pub alternative: &'static str,
}

impl Derivation<'_> {
    /// The places of the parameters among the inputs.
    pub(super) fn parameters(&self) -> Vec<usize> {
        self.interface.signature.places(Role::Fixed).collect()
    }

    /// The symbols of the small parameters.
    pub(super) fn small_symbols(&self) -> impl Iterator<Item = &str> {
        let (inputs, places) = (&self.interface.signature.inputs, self.parameters());
        self.small.iter().map(move |&place| inputs[places[place]].symbol.as_str())
    }

    /// Refuses terms that have no bound on the domain.
    pub(super) fn terms(&self, series: &Series) -> Result<Terms, Refusal> {
        let Interface { signature, checked, .. } = &self.interface;
        let mut terms = Terms::new(series, signature, &self.interface.scaled_ranges()?);
        let mut angles = self.interface.angles().enumerate();
        if let Some((_, place)) =
            angles.find(|&(i, at)| terms.grows_with(i) && checked[at] == Interval::WHOLE)
        {
            let angle = &signature.inputs[place].symbol;
            let what = message!(
                "{} in --domain, as in {}=0..100: the series has secular terms",
                angle,
                angle
            );
            return Err(self.problem.missing(what));
        }
        let mut divisors = terms.divisors.iter().map(|&place| self.parameters()[place]);
        if let Some(place) = divisors.find(|&place| checked[place].contains(0.0)) {
            let name = &signature.inputs[place].symbol;
            let reason = format!(
                "the series divides by {name}; give it a range without 0, as in {name}=1..2"
            );
            return Err(EvaluatorError::invalid("domain", reason).into());
        }
        // The truncation is read from the small parameters' powers, and an equation's root leads
        // with its angle.
        let (mut movable, angles) = (self.interface.declared(), self.interface.angles().count());
        self.small.iter().for_each(|&place| movable[angles + place] = false);
        movable[..angles].iter_mut().for_each(|angle| *angle &= self.is_arbitrary);
        terms = terms.centred(&movable, signature.float);
        let count = terms.items.len();
        if self.is_arbitrary && (count > LONG_SUM || terms.highest_index() as usize > 3 * count + 8)
        {
            terms.basis = Basis::Products;
        }
        Ok(terms)
    }

    /// Once their truncation is settled, an expression's small parameters may have origins too.
    pub(super) fn centred(&self, terms: Terms) -> Terms {
        let (movable, float) = (self.interface.declared(), self.interface.signature.float);
        if self.is_arbitrary { terms.centred(&movable, float) } else { terms }
    }

    /// Whether such a parameter is never 0, so that the first terms may be far larger than the sum.
    pub(super) fn is_off_centre(&self) -> bool {
        let (places, ranges) = (self.parameters(), &self.interface.checked);
        self.is_arbitrary && self.small.iter().any(|&small| !ranges[places[small]].contains(0.0))
    }

    /// The terms of [`Self::first`].
    pub(super) fn first_terms(&self) -> Result<Vec<Terms>, Refusal> {
        let mut all: Vec<Terms> =
            self.first.iter().map(|series| self.terms(series)).try_collect()?;
        Terms::align(&mut all);
        Ok(all)
    }

    /// The terms of `whole` up to `truncation`; all of them, if it is finite.
    pub(super) fn extended(
        &self,
        whole: &Whole,
        truncation: &Truncation,
        context: &Context,
    ) -> Result<Terms, Refusal> {
        let orders = (self.small_symbols().zip(&truncation.each))
            .fold(Orders::default(), |orders, (name, &order)| orders.with(name, order));
        match whole {
            Whole::Finite(series) => self.terms(series),
            Whole::Endless { derive, .. } => {
                self.terms(&derive(&orders.with_total(truncation.total), context)?)
            }
        }
    }

    /// The factor on the domain up to which every result's series is shown to converge.
    pub(super) fn reach(&self) -> f64 {
        let estimates = self.wholes.iter().filter_map(Whole::cauchy);
        estimates.map(Cauchy::reach).fold(f64::INFINITY, f64::min)
    }

    /// The same request's domain with the small parameters' ranges times `factor`, as text.
    pub(super) fn scaled_domain(&self, factor: f64) -> String {
        let shrink = |end: f64| {
            let unit = 10_f64.libm_powf((end * factor).abs().libm_log10().floor() - 4.0);
            let cut = format!("{:.4e}", (end * factor / unit).trunc() * unit).parse();
            cut.ok().filter(|cut: &f64| cut.is_finite()).unwrap_or(0.0)
        };
        let (mut ranges, parameters) = (self.interface.domain.clone(), self.parameters());
        for place in self.small.iter().map(|&small| parameters[small]) {
            let range = self.interface.checked[place];
            ranges[place] = Interval::new(shrink(range.low), shrink(range.high));
        }
        domain::text(&self.interface.signature, &ranges)
    }
}

/// The orders of [`Derivation::first`].
pub(super) fn first_orders(problem: &Problem) -> Result<Orders, Refusal> {
    match (problem.tolerance, problem.orders.is_empty()) {
        (Some(_), false) => {
            let reason = "it chooses the orders; give --tolerance or --order, not both";
            Err(Refusal::invalid("tolerance", reason))
        }
        (Some(_), true) => Ok(Orders::default().with_total(2)),
        (None, _) => Ok(problem.orders.clone()),
    }
}

/// Refuses, before anything is bounded, series that are to be summed whole and have too many terms.
pub(super) fn check_terms(
    problem: &Problem,
    all: &[Series],
    may_be_split: bool,
) -> Result<(), LimitError> {
    let kept = all.iter().filter(|_| problem.tolerance.is_none());
    // A leading term is not summed.
    check_operations(kept.map(|series| series.len().saturating_sub(1)).sum(), may_be_split)
}

/// `domain`, with a trial range for each parameter that has none. A tolerance takes no trial.
pub(super) fn trial_ranges(
    problem: &Problem,
    signature: &Signature,
    domain: &[Interval],
    small: &[usize],
    first: &[Series],
) -> Result<Vec<Interval>, Refusal> {
    let mut checked = domain.to_vec();
    for (number, place) in signature.places(Role::Fixed).enumerate() {
        let name = &signature.inputs[place].symbol;
        let divides =
            || first.iter().flat_map(Series::terms).any(|term| term.signed_power(name) < 0);
        let (low, high) = match small.contains(&number) {
            _ if domain[place] != Interval::WHOLE => continue,
            true => (0.0, 0.01),
            false if divides() => (1.0, 2.0),
            false => (0.0, 0.5),
        };
        if problem.tolerance.is_some() {
            let what =
                message!("{} in --domain for a tolerance, as in {}={}..{}", name, name, low, high);
            return Err(problem.missing(what));
        }
        checked[place] = Interval::new(low, signature.float.narrow(high));
    }
    Ok(checked)
}

/// Refuses a program with a constant that its float type cannot hold.
pub(super) fn check_constants(module: &Module) -> Result<(), EvaluatorError> {
    let float = module.signature.float;
    let overflows = |op: &Op| matches!(op, Op::Constant(value) if float.round(value).is_infinite());
    if module.graph.nodes.iter().any(|node| overflows(&node.op)) {
        let reason = format!("a coefficient overflows {float}; scale the parameters nearer to 1");
        return Err(EvaluatorError::invalid("float", reason));
    }
    Ok(())
}

/// Whether a program has a constant that is not 0, but is in its float type.
pub(super) fn loses_a_constant(module: &Module) -> bool {
    let float = module.signature.float;
    let is_lost = |op: &Op| matches!(op, Op::Constant(c) if !c.is_zero() && float.round(c) == 0.0);
    module.graph.nodes.iter().any(|node| node.ty == Type::Float(float) && is_lost(&node.op))
}

/// About how many monomials times harmonics a series in so many `angles` has, up to `truncation`.
pub(super) fn term_count(truncation: &Truncation, angles: usize) -> f64 {
    let in_box: f64 = truncation.each.iter().map(|&order| f64::from(order + 1)).product();
    let in_simplex = truncation.total.map_or(f64::INFINITY, |total| {
        (1..=truncation.each.len()).map(|k| (f64::from(total) + k as f64) / k as f64).product()
    });
    let harmonics = f64::from(truncation.each.iter().max().map_or(1, |order| order + 1));
    // The angles share a monomial's order, so each further one adds fewer.
    let further = (harmonics / 4.0).max(1.0).libm_powi(angles.saturating_sub(1) as i32);
    in_box.min(in_simplex) * harmonics * further
}

/// Whether the series is worth deriving to `truncation`. If it has several angles, the limits on
/// terms and work may still refuse it.
pub(super) fn is_affordable(truncation: &Truncation) -> bool {
    term_count(truncation, 1) <= MOST_TERMS
}

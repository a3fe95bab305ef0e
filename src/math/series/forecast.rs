//! Refusing a request before it has cost much.
//!
//! A request is first rehearsed at a fraction of its orders, then at twice that, and so on for as
//! long as this is quick. Cost grows like a power of the order, so the rehearsals add little, and
//! their ratios tell what the full run would take. With many symbols even one doubling is too
//! much, so the low orders are rehearsed one by one. For many harmonics, see [`super::breadth`].
//!
//! A long sum or product needs no rehearsal: its own first steps set its [`Pace`].

use num_traits::ToPrimitive;

use super::budget::Budget;
use super::{Ring, Series, SeriesError};
use crate::Context;
use crate::equation::{Expr, ExprKind};
use crate::limits::LimitError;
use crate::number::Libm;

/// The most work that a rehearsal is expected to take, and the work at which it is stopped.
const BRIEF: f64 = 4e8;
const OVERLONG: f64 = 3.0 * BRIEF;
/// The largest series that is quickly made.
const BRIEF_BYTES: f64 = 2.5e7;
/// How far a run may pass the limit on work if its forecast, which is rough, was within it.
const GRACE: f64 = 10.0;
/// The most that the growth of work is taken to quicken from one doubling to the next.
const MAX_QUICKENING: f64 = 1.5;
/// With more than so many symbols, the orders up to this one are rehearsed one by one.
const FEW_SYMBOLS: usize = 8;
const LOW_ORDER: u32 = 8;
/// The fewest steps that have a pace.
const MANY_STEPS: usize = 32;

/// What one run of a request took.
#[derive(Clone, Copy)]
struct Cost {
    work: f64,
    terms: f64,
    bytes: f64,
}

impl Cost {
    fn of(result: &Series, work: f64) -> Self {
        let [work, terms, bytes] = [work, result.len() as f64, result.bytes()].map(|x| x.max(1.0));
        Self { work, terms, bytes }
    }

    /// Each quantity from its values in three runs.
    fn following(runs: [Self; 3], next: impl Fn([f64; 3]) -> f64) -> Self {
        let each = |of: fn(Self) -> f64| next(runs.map(of));
        Self { work: each(|c| c.work), terms: each(|c| c.terms), bytes: each(|c| c.bytes) }
    }

    /// The cost when the orders of the last of three runs are doubled so many more times.
    fn after(doublings: u32, runs: [Self; 3]) -> Self {
        let (n, [a, b, c]) = (doublings.cast_signed(), runs.map(|run| run.work));
        let steady = Self::following(runs, |[_, b, c]| c * (c / b).libm_powi(n));
        // Integers get longer too, so the ratio itself rises.
        let quickening = ((c / b) / (b / a)).clamp(1.0, MAX_QUICKENING);
        Self { work: steady.work * quickening.libm_powi(n * (n + 1) / 2), ..steady }
    }

    fn is_brief(self) -> bool {
        self.work <= BRIEF && self.bytes <= BRIEF_BYTES
    }
}

/// How a rehearsal ended.
enum Rehearsal {
    Done(Cost),
    /// It would have taken this work, or more.
    Stopped(f64),
    /// Whether its error matters at the full orders, the full run will tell.
    Failed,
}

/// A request, which can run in a ring with lower orders too.
type Compute<'a> = &'a dyn Fn(&Ring) -> Result<Series, SeriesError>;

impl Ring {
    /// Runs `compute` as one request, unless rehearsals show that it would pass a limit.
    /// `reach` is a degree that no term can pass whatever the orders, or else `u32::MAX`. The
    /// request is known to take `least_work` or more.
    pub(crate) fn request(
        &self,
        reach: u32,
        least_work: f64,
        compute: impl Fn(&Self) -> Result<Series, SeriesError>,
    ) -> Result<Series, SeriesError> {
        let admitted = self.admit(0.0, least_work)?;
        let top = self.top_degree(self.small()).min(reach);
        if self.symbols().len() > FEW_SYMBOLS && top > 2 {
            self.forecast_low_orders(top.min(LOW_ORDER), &compute)?;
        }
        let metered = match self.forecast(top, &compute)? {
            Some(forecast) => {
                self.budget().check_bulk(forecast.terms, forecast.bytes)?;
                self.admit(forecast.terms, forecast.work)?
            }
            None if least_work > BRIEF => admitted,
            None => self.metered(1.0),
        };
        let result = compute(&metered)?;
        let unmetered = result.ring.with_budget(self.budget().clone());
        Ok(result.relabelled(&unmetered))
    }

    /// The ring in which the work of a request adds up, unless its rough forecast is past a limit.
    pub(crate) fn admit(&self, terms: f64, work: f64) -> Result<Self, SeriesError> {
        self.budget().check_bulk(terms, 0.0)?;
        self.budget().expect(work)?;
        Ok(self.metered(GRACE))
    }

    /// The ring of a request that is stopped at so many times the limit on work.
    fn metered(&self, times: f64) -> Self {
        let allowance = times * self.context().limits().work as f64;
        self.with_budget(Budget::metered(self.context().clone(), allowance))
    }

    /// Runs `compute` in this ring silently, and stops it at the work `most`.
    fn rehearse(&self, compute: Compute, most: f64) -> Result<Rehearsal, SeriesError> {
        let limits = self.context().limits();
        let silent = Context::default().with_limits(limits);
        let silent = Budget::metered(silent, most.min(limits.work as f64));
        match compute(&self.with_budget(silent.clone())) {
            Ok(result) => Ok(Rehearsal::Done(Cost::of(&result, silent.spent()))),
            Err(_) if silent.spent() > most && silent.spent() <= limits.work as f64 => {
                Ok(Rehearsal::Stopped(silent.spent()))
            }
            Err(limit @ SeriesError::Limit(_)) => Err(limit),
            Err(_) => Ok(Rehearsal::Failed),
        }
    }

    /// The cost of a long request of degree `top`; none for one that is quick enough to just try.
    fn forecast(&self, top: u32, compute: Compute) -> Result<Option<Cost>, SeriesError> {
        let mut costs = Vec::<Cost>::new();
        for halvings in (1..=top.max(1).ilog2()).rev() {
            let order = |_, order: u32| order.min(top).div_ceil(1 << halvings);
            let ring = self.with_orders(order, Some(top >> halvings));
            let mut rehearsal = ring.rehearse(compute, OVERLONG)?;
            if let Rehearsal::Stopped(work) = rehearsal {
                // Before it is run to its end, look for a quicker reason to refuse: in its work so
                // far, or in the opening of the full run.
                let growth = match costs[..] {
                    [] => 1.0,
                    // A leap may not recur, but pairs of terms go as the square of the order.
                    [only] => (work / only.work).min(4.0),
                    [.., last] => work / last.work,
                };
                self.budget().expect(work * growth.libm_powi(halvings.cast_signed()))?;
                self.rehearse(compute, BRIEF)?;
                rehearsal = ring.rehearse(compute, f64::INFINITY)?;
            }
            let Rehearsal::Done(cost) = rehearsal else { continue };
            costs.push(cost);
            let Some(&last) = costs.last_chunk() else { continue };
            let (next, full) = (Cost::after(1, last), Cost::after(halvings, last));
            if next.work > BRIEF {
                return Ok(Some(full));
            }
            if halvings <= 2 && full.work < BRIEF {
                break;
            }
        }
        Ok(None)
    }

    /// Fails if the result at the order `last` would be too large. It is taken to grow as the
    /// number of monomials in some d symbols does: at the order n, by the factor 1 + d/n.
    fn forecast_low_orders(&self, last: u32, compute: Compute) -> Result<(), SeriesError> {
        let mut costs = vec![Cost::of(&self.integer(1), 0.0)];
        for order in 1..last {
            let ring = self.with_orders(|_, own| own.min(order), Some(order));
            let Rehearsal::Done(cost) = ring.rehearse(compute, OVERLONG)? else { break };
            costs.push(cost);
            let (Some(&runs), n) = (costs.last_chunk(), f64::from(order)) else { continue };
            let at = |later: u32| {
                Cost::following(runs, |[a, b, c]| {
                    let symbols = (n * (c / b - 1.0)).min((n - 1.0) * (b / a - 1.0)).max(0.0);
                    (order + 1..=later).fold(c, |size, n| size * (1.0 + symbols / f64::from(n)))
                })
            };
            // While the next order is surely quick, it is better to see it than to guess.
            if !Cost::following(runs, |[_, b, c]| c * c / b).is_brief() {
                self.budget().check_bulk(at(last).terms, at(last).bytes)?;
            }
            if !at(order + 1).is_brief() {
                break;
            }
        }
        Ok(())
    }

    /// The degree of an expression that is a polynomial in the small parameters, or `u32::MAX`.
    pub(super) fn reach(&self, expr: &Expr) -> u32 {
        let parts = expr.children().iter().map(|part| self.reach(part));
        match expr.kind() {
            ExprKind::Symbol(name) => self.orders().any(|(small, _)| small == name).into(),
            ExprKind::Product(_) => parts.fold(0, u32::saturating_add),
            ExprKind::Power(_, power) => {
                let natural = power.is_integer().then(|| power.to_u32()).flatten();
                parts.fold(natural.unwrap_or(u32::MAX), u32::saturating_mul)
            }
            ExprKind::Call(..) => parts.fold(u32::MAX, u32::saturating_mul),
            _ => parts.max().unwrap_or(0),
        }
    }
}

/// The cost of a long sum or product, noted each time that the number of its steps has doubled.
pub(super) struct Pace<'a> {
    budget: &'a Budget,
    /// The request's work before the first step.
    begun: f64,
    steps: usize,
    costs: Vec<Cost>,
}

impl<'a> Pace<'a> {
    pub(super) fn new(ring: &'a Ring, steps: usize) -> Self {
        Self { budget: ring.budget(), begun: ring.budget().spent(), steps, costs: Vec::new() }
    }

    /// Whether the result of so many steps is wanted.
    pub(super) fn is_due(&self, done: usize) -> bool {
        self.steps >= MANY_STEPS && (2..self.steps).contains(&done) && done.is_power_of_two()
    }

    /// Fails if going on like this would pass a limit, once that is too long to wait and see.
    pub(super) fn note(&mut self, done: usize, so_far: &Series) -> Result<(), LimitError> {
        if !self.is_due(done) {
            return Ok(());
        }
        self.costs.push(Cost::of(so_far, self.budget.spent() - self.begun));
        let Some(&runs) = self.costs.last_chunk() else { return Ok(()) };
        // By the lesser ratio, so that one heavy step does not set the pace.
        let after = |doublings| {
            Cost::following(runs, |[a, b, c]| c * (c / b).min(b / a).libm_powf(doublings))
        };
        if after(1.0).is_brief() {
            return Ok(());
        }
        let all = after((self.steps as f64 / done as f64).libm_log2());
        self.budget.check_bulk(all.terms, all.bytes)?;
        self.budget.expect(all.work - runs[2].work)
    }
}

//! Refusing a request before it has cost much.
//!
//! A request is first rehearsed at a fraction of its orders, then at twice that, and so on for as
//! long as this is quick. Cost grows like a power of the order, so the rehearsals add little, and
//! their ratios tell what the full run would take. Low orders leave no room for that; see
//! [`super::breadth`].

use num_traits::ToPrimitive;

use super::budget::{Budget, bytes};
use super::{Ring, Series, SeriesError};
use crate::Context;
use crate::equation::{Expr, ExprKind};

/// The most work that a rehearsal is expected to take.
const BRIEF: f64 = 4e8;
/// How far a run may pass the limit on work if its forecast, which is rough, was within it.
const GRACE: u64 = 10;
/// The most that the growth of work is taken to quicken from one doubling to the next.
const MAX_QUICKENING: f64 = 1.5;

/// What one run of a request took.
#[derive(Clone, Copy)]
struct Cost {
    work: f64,
    terms: f64,
    bytes: f64,
}

impl Cost {
    fn of(result: &Series, budget: &Budget) -> Self {
        let terms = result.len().max(1);
        let bytes = bytes(terms, result.ring.key_width(), result.bits());
        Self { work: budget.spent().max(1.0), terms: terms as f64, bytes }
    }

    /// The cost when the orders of the last of three runs are doubled so many more times.
    fn after(doublings: u32, [first, second, third]: [Self; 3]) -> Self {
        let n = doublings.cast_signed();
        let grow = |of: fn(Self) -> f64| of(third) * (of(third) / of(second)).powi(n);
        // Integers get longer too, so the ratio itself rises.
        let quickening = (third.work / second.work) / (second.work / first.work);
        let extra = quickening.clamp(1.0, MAX_QUICKENING).powi(n * (n + 1) / 2);
        Self { work: grow(|c| c.work) * extra, terms: grow(|c| c.terms), bytes: grow(|c| c.bytes) }
    }
}

impl Ring {
    /// Runs `compute` as one request, unless rehearsals show that it would pass a limit.
    /// `reach` is a degree that no term can pass whatever the orders, or else `u32::MAX`.
    pub(crate) fn request(
        &self,
        reach: u32,
        compute: impl Fn(&Self) -> Result<Series, SeriesError>,
    ) -> Result<Series, SeriesError> {
        self.request_of_work(0.0, reach, compute)
    }

    /// As [`Self::request`], for a request that is expected to take `least_work` or more.
    pub(crate) fn request_of_work(
        &self,
        least_work: f64,
        reach: u32,
        compute: impl Fn(&Self) -> Result<Series, SeriesError>,
    ) -> Result<Series, SeriesError> {
        let admitted = self.admit(0.0, least_work)?;
        let metered = match self.forecast(reach, &compute)? {
            Some(forecast) => {
                self.budget().check_bulk(forecast.terms, forecast.bytes)?;
                self.admit(forecast.terms, forecast.work)?
            }
            None if least_work > BRIEF => admitted,
            None => self.with_budget(Budget::metered(self.context().clone())),
        };
        let result = compute(&metered)?;
        let unmetered = result.ring.with_budget(self.budget().clone());
        Ok(result.relabelled(&unmetered))
    }

    /// The ring in which the work of a request adds up, unless its rough forecast is past a limit.
    pub(crate) fn admit(&self, terms: f64, work: f64) -> Result<Self, SeriesError> {
        self.budget().check_bulk(terms, 0.0)?;
        self.budget().expect(work)?;
        let mut limits = self.context().limits();
        limits.work = limits.work.saturating_mul(GRACE);
        Ok(self.with_budget(Budget::metered(self.context().clone().with_limits(limits))))
    }

    /// The cost of a long request; none for one that is quick enough to just try.
    fn forecast(
        &self,
        reach: u32,
        compute: &impl Fn(&Self) -> Result<Series, SeriesError>,
    ) -> Result<Option<Cost>, SeriesError> {
        let top = self.top_degree(self.small()).min(reach);
        let mut costs = Vec::new();
        for halvings in (1..=top.max(1).ilog2()).rev() {
            let silent = Budget::metered(Context::default().with_limits(self.context().limits()));
            let ring = self.with_orders(
                |_, order| order.min(top).div_ceil(1 << halvings),
                Some(top >> halvings),
            );
            match compute(&ring.with_budget(silent.clone())) {
                Ok(result) => costs.push(Cost::of(&result, &silent)),
                Err(limit @ SeriesError::Limit(_)) => return Err(limit),
                // Whether this matters at the full orders, the full run will tell.
                Err(_) => continue,
            }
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

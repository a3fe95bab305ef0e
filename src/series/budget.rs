//! Limits on series, and forecasts that refuse a request before it has cost much.
//!
//! Work is counted in products of machine words, never in seconds, so a refusal is reproducible.
//! Each operation checks its own size and work. A whole request is first rehearsed at half, a
//! quarter, ... of its orders: cost grows like a power of the order, so those runs are cheap, and
//! their ratio tells what the full one would take.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Ring, Series, SeriesError};
use crate::Context;
use crate::limits::{LimitError, Limits, MAX_EXPONENT, MAX_INTEGER_BITS, MAX_ORDER};

/// Most symbols of a ring.
const MAX_SYMBOLS: u64 = 1_000;
/// The memory that the limit on terms allows for each, in bytes.
const BYTES_PER_TERM: u64 = 96;
/// Work that is done before anyone would notice.
const BRIEF: f64 = 3e8;

/// The work of sorting, adding and reducing terms.
pub(super) fn handling_work(terms: f64, key_width: usize, bits: f64) -> f64 {
    terms * (60.0 + 2.0 * key_width as f64 + bits / 8.0)
}

/// A context and, within one request, the work done so far.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    context: Context,
    spent: Option<Arc<AtomicU64>>,
}

impl Budget {
    pub(super) fn new(context: Context) -> Self {
        Self { context, spent: None }
    }

    fn metered(context: Context) -> Self {
        Self { context, spent: Some(Arc::default()) }
    }

    pub(super) fn context(&self) -> &Context {
        &self.context
    }

    fn spent(&self) -> f64 {
        self.spent.as_ref().map_or(0, |spent| spent.load(Ordering::Relaxed)) as f64
    }

    pub(super) fn check_symbols(&self, count: usize) -> Result<(), LimitError> {
        LimitError::check("the number of symbols", count as u64, MAX_SYMBOLS, "use fewer")
    }

    pub(super) fn check_order(&self, order: u32) -> Result<(), LimitError> {
        LimitError::check("the order", order.into(), MAX_ORDER, "ask for a lower one")
    }

    pub(super) fn check_exponents(
        &self,
        fields: impl IntoIterator<Item = i32>,
    ) -> Result<(), LimitError> {
        let largest = fields.into_iter().map(i32::unsigned_abs).max().unwrap_or(0);
        if u64::from(largest) > MAX_EXPONENT { Err(exponent_error(largest)) } else { Ok(()) }
    }

    /// Fails if a series of so many terms, with integers of so many bits, is too large.
    pub(super) fn check_size(
        &self,
        terms: usize,
        key_width: usize,
        bits: usize,
    ) -> Result<(), LimitError> {
        let remedy = "use lower powers or shorter numbers";
        LimitError::check("the integer size in bits", bits as u64, MAX_INTEGER_BITS, remedy)?;
        self.check_bulk(terms as f64, terms as f64 * (4 * key_width + 24 + bits / 8) as f64)
    }

    fn check_bulk(&self, terms: f64, bytes: f64) -> Result<(), LimitError> {
        let most = self.context.limits().terms;
        check_estimate("number of terms", terms, most, "--max-terms")?;
        let most_bytes = most.max(Limits::default().terms).saturating_mul(BYTES_PER_TERM);
        check_estimate("size of the terms in bytes", bytes, most_bytes, "--max-terms")
    }

    /// Fails if there is no room left for `work`.
    pub(super) fn expect(&self, work: f64) -> Result<(), LimitError> {
        check_estimate("work", self.spent() + work, self.context.limits().work, "--max-work")
    }

    /// Counts `work`, if there is room left for it.
    pub(super) fn spend(&self, work: f64) -> Result<(), LimitError> {
        self.expect(work)?;
        if let Some(spent) = &self.spent {
            spent.fetch_add(work as u64, Ordering::Relaxed);
        }
        Ok(())
    }
}

pub(super) fn exponent_error(found: impl std::fmt::Display) -> LimitError {
    let found = crate::suggest::excerpt(&found.to_string());
    LimitError::new(
        "an exponent or an angle's multiplier",
        found,
        MAX_EXPONENT,
        "use a smaller one",
    )
}

fn check_estimate(
    quantity: &str,
    estimate: f64,
    limit: u64,
    option: &str,
) -> Result<(), LimitError> {
    if estimate <= limit as f64 {
        return Ok(());
    }
    let remedy = format!("lower the orders or powers, or raise the limit with {option}");
    let found = if estimate < 1e7 { format!("{estimate:.0}") } else { format!("{estimate:.1e}") };
    Err(LimitError::new(format!("the estimated {quantity}"), found + " or more", limit, remedy))
}

/// What one run of a request took.
#[derive(Clone, Copy)]
struct Cost {
    work: f64,
    terms: f64,
    bytes: f64,
}

impl Cost {
    fn of(result: &Series, budget: &Budget) -> Self {
        let terms = result.len().max(1) as f64;
        let bytes = terms * (4 * result.ring.key_width() + 24 + result.bits() / 8) as f64;
        Self { work: budget.spent().max(1.0), terms, bytes }
    }

    /// The cost after so many more doublings like the one since `before`.
    fn after(self, doublings: u32, before: Self) -> Self {
        let grow = |now: f64, before: f64| now * (now / before).powi(doublings.cast_signed());
        Self {
            work: grow(self.work, before.work),
            terms: grow(self.terms, before.terms),
            bytes: grow(self.bytes, before.bytes),
        }
    }
}

impl Ring {
    /// Runs `compute` as one request, in which the work of all operations adds up, unless
    /// rehearsals at lower orders show that it would pass a limit.
    pub(crate) fn request(
        &self,
        compute: impl Fn(&Self) -> Result<Series, SeriesError>,
    ) -> Result<Series, SeriesError> {
        self.rehearse(&compute)?;
        let result = compute(&self.with_budget(Budget::metered(self.context().clone())))?;
        let unmetered = result.ring.with_budget(self.budget().clone());
        Ok(result.relabelled(&unmetered))
    }

    fn rehearse(
        &self,
        compute: &impl Fn(&Self) -> Result<Series, SeriesError>,
    ) -> Result<(), SeriesError> {
        let (budget, limits) = (self.budget(), self.context().limits());
        let top = self.top_degree(self.small());
        let mut previous: Option<Cost> = None;
        for halvings in (1..=(top / 2).max(1).ilog2()).rev() {
            let silent = Budget::metered(Context::default().with_limits(limits));
            let ring = self.with_orders(|_, order| order >> halvings, Some(top >> halvings));
            let cost = match compute(&ring.with_budget(silent.clone())) {
                Ok(result) => Cost::of(&result, &silent),
                Err(limit @ SeriesError::Limit(_)) => return Err(limit),
                // Whether this matters at the full orders, the full run will tell.
                Err(_) => continue,
            };
            let Some(before) = previous.replace(cost) else { continue };
            let (next, full) = (cost.after(1, before), cost.after(halvings, before));
            // A forecast from afar is rough: go nearer for as long as that is cheap.
            if next.work > BRIEF {
                budget.check_bulk(full.terms, full.bytes)?;
                budget.expect(full.work)?;
            }
            let is_small = halvings <= 2 && full.work < limits.work as f64 / 100.0;
            let has_levelled_off = cost.work > BRIEF / 10.0 && next.work < 2.0 * cost.work;
            if is_small || has_levelled_off {
                break;
            }
        }
        Ok(())
    }
}

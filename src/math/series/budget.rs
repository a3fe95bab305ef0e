//! The limits on the size of a series and on the work of making it.
//!
//! Work is counted in products of machine words, never in seconds, so a refusal is reproducible.
//! Each operation checks its own size and work; within one request the work adds up.

use crate::Context;
use crate::base::refusal::{Message, message};
use crate::base::work::Meter;
use crate::limits::{LimitError, Limits, MAX_EXPONENT, MAX_INTEGER_BITS, MAX_ORDER};

/// Most symbols of a ring.
pub(super) const MAX_SYMBOLS: u64 = 1_000;
/// The memory that the limit on terms allows for each, in bytes.
const BYTES_PER_TERM: u64 = 96;

/// The work of sorting, adding and reducing terms.
pub(super) fn handling_work(terms: f64, key_width: usize, bits: f64) -> f64 {
    terms * (60.0 + 2.0 * key_width as f64 + bits / 8.0)
}

/// The memory that terms take.
pub(super) fn bytes(terms: usize, key_width: usize, bits: usize) -> f64 {
    terms as f64 * (4 * key_width + 24 + bits / 8) as f64
}

/// A context and, within one request, the account of its work.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    context: Context,
    /// The work so far, and that at which the request is stopped. Once it is stopped, the work that
    /// it was stopped for counts too.
    account: Option<(Meter, f64)>,
}

impl Budget {
    pub(super) fn new(context: Context) -> Self {
        Self { context, account: None }
    }

    /// For one request, which is stopped once its work adds up to `allowance`.
    pub(super) fn metered(context: Context, allowance: f64) -> Self {
        Self { context, account: Some((Meter::default(), allowance)) }
    }

    pub(super) fn context(&self) -> &Context {
        &self.context
    }

    pub(super) fn spent(&self) -> f64 {
        self.account.as_ref().map_or(0, |(spent, _)| spent.read()) as f64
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
        self.check_bulk(terms as f64, bytes(terms, key_width, bits))
    }

    pub(super) fn check_bulk(&self, terms: f64, bytes: f64) -> Result<(), LimitError> {
        let most = self.context.limits().terms;
        let most_bytes = most.max(Limits::default().terms).saturating_mul(BYTES_PER_TERM);
        if terms > most as f64 {
            return Err(estimate_error("number of terms", terms, most, "--max-terms"));
        } else if bytes > most_bytes as f64 {
            return Err(estimate_error(
                "size of the terms in bytes",
                bytes,
                most_bytes,
                "--max-terms",
            ));
        }
        Ok(())
    }

    /// Fails if `work` is past the limit by itself, or the request has no room left for it.
    pub(super) fn expect(&self, work: f64) -> Result<(), LimitError> {
        let (limit, total) = (self.context.limits().work, self.spent() + work);
        let has_room = self.account.as_ref().is_none_or(|&(_, allowance)| total <= allowance);
        if has_room && work <= limit as f64 {
            return Ok(());
        }
        self.count(work);
        Err(estimate_error("work", total, limit, "--max-work"))
    }

    /// Counts `work`, if there is room left for it.
    pub(super) fn spend(&self, work: f64) -> Result<(), LimitError> {
        self.context.checkpoint();
        self.expect(work)?;
        self.count(work);
        Ok(())
    }

    fn count(&self, work: f64) {
        self.account.iter().for_each(|(spent, _)| spent.add(work as u64));
    }
}

pub(super) fn check_symbols(count: usize) -> Result<(), LimitError> {
    LimitError::check("the number of symbols", count as u64, MAX_SYMBOLS, "use fewer")
}

pub(super) fn check_order(order: u32) -> Result<(), LimitError> {
    LimitError::check("the order", order.into(), MAX_ORDER, "ask for a lower one")
}

pub(super) fn check_exponents(fields: impl IntoIterator<Item = i32>) -> Result<(), LimitError> {
    let largest = fields.into_iter().map(i32::unsigned_abs).max().unwrap_or(0);
    if u64::from(largest) > MAX_EXPONENT { Err(exponent_error(largest)) } else { Ok(()) }
}

pub(super) fn exponent_error(found: impl std::fmt::Display) -> LimitError {
    let found = crate::base::suggest::excerpt(&found.to_string());
    LimitError::new(
        "an exponent or an angle's multiplier",
        found,
        MAX_EXPONENT,
        "use a smaller one",
    )
}

fn estimate_error(quantity: &str, estimate: f64, limit: u64, option: &str) -> LimitError {
    let remedy =
        message!("lower the orders or powers, or raise the limit with {}", Message::own(option));
    let found = if estimate < 1e7 { format!("{estimate:.0}") } else { format!("{estimate:.1e}") };
    LimitError::new(format!("the estimated {quantity}"), found + " or more", limit, remedy)
}

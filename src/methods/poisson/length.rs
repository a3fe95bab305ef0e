//! Refuses a series of given orders that is too long to emit, before the seconds that deriving it
//! would take. Lower orders, which are quick, show how long it will be.

use std::iter::successors;

use itertools::Itertools;

use super::term_count;
use crate::lie::{Inversion, Method};
use crate::limits::{LimitError, MAX_OPERATIONS, MAX_ORDER};
use crate::math::convergence::Truncation;
use crate::methods::design::check_operations;
use crate::number::Libm;
use crate::series::{Orders, Series};
use crate::{Context, Error};

/// Kepler's series has too many terms by this order, and takes many seconds at a much higher one.
const REHEARSED_ORDER: u32 = 300;
/// A forecast must pass the limit by this factor. The series itself decides a nearer case.
const MARGIN: f64 = 1.25;
/// A series with no more monomials times harmonics than this is quick to derive.
const QUICK_ROOM: f64 = 20_000.0;
/// So many take any order to 1.
const HALVINGS: usize = 12;

pub(super) fn check(inversion: &Inversion, small: &[&str], context: &Context) -> Result<(), Error> {
    let orders = &inversion.orders;
    let each = small.iter().map(|name| orders.of(name).unwrap_or(0)).collect_vec();
    if each.iter().any(|&order| u64::from(order) > MAX_ORDER) {
        return Ok(());
    }
    // If a lower order fails, the request will fail too, with a message about itself.
    let derive = |Truncation { each, total }: &Truncation| -> Option<Series> {
        let orders = small.iter().zip(each).fold(Orders::default(), |all, (s, &n)| all.with(s, n));
        let (orders, method) = (orders.with_total(*total), Method::Lagrange);
        Some(Inversion { orders, method, ..inversion.clone() }.run(context).ok()?.series().clone())
    };
    if let [own] = each[..] {
        let is_high = orders.total.map_or(own, |total| total.min(own)) > REHEARSED_ORDER;
        let lower =
            is_high.then(|| derive(&Truncation { each: vec![REHEARSED_ORDER], total: None }));
        // A leading term is not summed.
        let summed = lower.flatten().map_or(0, |series| series.len().saturating_sub(1));
        return Ok(check_operations(summed, false)?);
    }
    match forecast(&Truncation { each, total: orders.total }, derive) {
        Some(terms) if terms > MARGIN * MAX_OPERATIONS as f64 => {
            let (quantity, found) =
                ("the evaluator's operation count", format!("about {terms:.1e}"));
            Err(LimitError::new(quantity, found, MAX_OPERATIONS, "lower the order").into())
        }
        _ => Ok(()),
    }
}

/// The number of terms, if there is room for too many. They fill the share of that room that they
/// do at lower orders, or less if the share is falling.
fn forecast(whole: &Truncation, derive: impl Fn(&Truncation) -> Option<Series>) -> Option<f64> {
    let halved = |Truncation { each, total }: &Truncation| Truncation {
        each: each.iter().map(|order| order.div_ceil(2)).collect(),
        total: total.map(|order| order.div_ceil(2)),
    };
    let room = |truncation: &Truncation| term_count(truncation, 1);
    if room(whole) <= MARGIN * MAX_OPERATIONS as f64 {
        return None;
    }
    let halves = successors(Some(halved(whole)), |last| Some(halved(last))).take(HALVINGS);
    let (upper, lower) = halves.tuple_windows().find(|(upper, _)| room(upper) <= QUICK_ROOM)?;
    // Without a sine or cosine the series may be a polynomial, and end at any order.
    let is_endless = |series: &Series| series.terms().any(|term| term.multipliers().count() > 0);
    let share =
        |part: &Truncation| Some(derive(part).filter(is_endless)?.len() as f64 / room(part));
    let first = share(&lower).filter(|_| room(&lower) < room(&upper))?;
    let second = share(&upper)?;
    // A falling share is taken to be a power of the room.
    let steps = (room(whole) / room(&upper)).libm_ln() / (room(&upper) / room(&lower)).libm_ln();
    Some(room(whole) * second * (second / first).min(1.0).libm_powf(steps))
}

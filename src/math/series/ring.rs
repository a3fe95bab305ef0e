//! The ring of a series: its symbols, and which terms it keeps.
//!
//! Truncation lives here and nowhere else, so two computations never disturb each other.
//! The ring also fixes the layout of a term's key, one `i32` a field:
//!
//! ```text
//! powers of the parameters | powers of the bare angles | multipliers of the angles | cos 0, sin 1
//! ```
//!
//! Terms are sorted by this key, so their order follows the declarations, not the alphabet.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::SeriesError;
use super::budget::{Budget, check_order, check_symbols};
use crate::base::suggest::excerpt;
use crate::{Context, UnknownName};

/// The symbols of a [`Series`](super::Series) and its truncation. Cheap to clone.
///
/// A *small* parameter has an order, past which its powers are dropped. An *exact* parameter has
/// any whole power, negative ones too. An *angle* stands inside sines and cosines, and bare in
/// secular terms.
///
/// ```
/// use keplergen::series::Ring;
///
/// let ring = Ring::builder().small("e", 2).angle("M").build()?;
/// let series = ring.parse("1/(1 - e*cos(M))")?;
/// assert_eq!(series.to_string(), "1 + e*cos(M) + 1/2*e^2 + 1/2*e^2*cos(2*M)");
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ring(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    /// The parameters, then the angles.
    symbols: Vec<String>,
    /// One entry a parameter.
    orders: Vec<Option<u32>>,
    total: Option<u32>,
    small: Grading,
    budget: Budget,
}

/// Declares the symbols of a [`Ring`], in the order that its terms will be sorted by.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RingBuilder {
    parameters: Vec<(String, Option<u32>)>,
    angles: Vec<String>,
    total: Option<u32>,
    context: Context,
}

impl RingBuilder {
    /// Adds a parameter whose powers are kept up to and including `order`.
    pub fn small(self, name: impl Into<String>, order: u32) -> Self {
        self.parameter(name, Some(order))
    }

    /// Adds a parameter that is never truncated.
    pub fn exact(self, name: impl Into<String>) -> Self {
        self.parameter(name, None)
    }

    /// Adds a parameter: small if it has an order, exact otherwise.
    pub fn parameter(mut self, name: impl Into<String>, order: Option<u32>) -> Self {
        self.parameters.push((name.into(), order));
        self
    }

    /// Adds an angle.
    pub fn angle(mut self, name: impl Into<String>) -> Self {
        self.angles.push(name.into());
        self
    }

    /// Caps the sum of the small parameters' powers.
    pub fn total(mut self, total: impl Into<Option<u32>>) -> Self {
        self.total = total.into();
        self
    }

    /// Sets the limits that operations in the ring obey, and where they report progress.
    pub fn context(mut self, context: &Context) -> Self {
        self.context = context.clone();
        self
    }

    /// Fails if a name is declared twice or an order is past the limit.
    pub fn build(self) -> Result<Ring, SeriesError> {
        let (mut symbols, orders): (Vec<_>, Vec<_>) = self.parameters.into_iter().unzip();
        symbols.extend(self.angles);
        if let Some(name) = symbols.iter().duplicates().next() {
            return Err(SeriesError::DeclaredTwice(name.clone()));
        }
        check_symbols(symbols.len())?;
        for &order in orders.iter().chain([&self.total]).flatten() {
            check_order(order)?;
        }
        Ok(Ring::assemble(symbols, orders, self.total, Budget::new(self.context)))
    }
}

impl Ring {
    /// Starts a ring with no symbols.
    pub fn builder() -> RingBuilder {
        RingBuilder::default()
    }

    fn assemble(
        symbols: Vec<String>,
        orders: Vec<Option<u32>>,
        total: Option<u32>,
        budget: Budget,
    ) -> Self {
        let small = Grading(orders.iter().positions(Option::is_some).collect());
        let total = total.filter(|_| !small.0.is_empty());
        Self(Arc::new(Shared { symbols, orders, total, small, budget }))
    }

    /// The parameters, then the angles.
    pub fn symbols(&self) -> &[String] {
        &self.0.symbols
    }

    /// The parameters, small and exact, as declared.
    pub fn parameters(&self) -> &[String] {
        &self.0.symbols[..self.0.orders.len()]
    }

    /// The angles, as declared.
    pub fn angles(&self) -> &[String] {
        &self.0.symbols[self.0.orders.len()..]
    }

    /// The small parameters and their orders.
    pub fn orders(&self) -> impl Iterator<Item = (&str, u32)> {
        let orders = self.parameters().iter().zip(&self.0.orders);
        orders.filter_map(|(name, order)| Some((name.as_str(), (*order)?)))
    }

    /// The cap on the sum of the small parameters' powers.
    pub fn total(&self) -> Option<u32> {
        self.0.total
    }

    /// The limits, and where progress goes.
    pub(crate) fn context(&self) -> &Context {
        self.budget().context()
    }

    pub(super) fn budget(&self) -> &Budget {
        &self.0.budget
    }

    /// The field of a symbol's power.
    pub(crate) fn field(&self, name: &str) -> Result<usize, SeriesError> {
        let field = self.symbols().iter().position(|symbol| symbol == name);
        field.ok_or_else(|| UnknownName::new("symbol", name, self.symbols()).into())
    }

    /// The order of the symbol in `field`, if it is a small parameter.
    pub(crate) fn order(&self, field: usize) -> Option<u32> {
        self.0.orders.get(field).copied().flatten()
    }

    /// Whether the symbol in `field` is an exact parameter, and so may have negative powers.
    pub(super) fn is_exact(&self, field: usize) -> bool {
        self.0.orders.get(field) == Some(&None)
    }

    /// Fails if a key has a negative power that the ring does not allow.
    pub(super) fn check_signs(&self, key: &[i32]) -> Result<(), SeriesError> {
        match (0..self.symbols().len()).find(|&field| key[field] < 0 && !self.is_exact(field)) {
            Some(field) => Err(SeriesError::NegativePower(self.symbols()[field].clone())),
            None => Ok(()),
        }
    }

    /// The field of the multiplier of the symbol in `field`, if it is an angle.
    pub(super) fn multiplier_field(&self, field: usize) -> Option<usize> {
        (field >= self.parameters().len()).then(|| field + self.angles().len())
    }

    pub(super) fn angle_field(&self, name: &str) -> Result<(usize, usize), SeriesError> {
        let bare = self.field(name)?;
        let multiplier = self.multiplier_field(bare);
        Ok((bare, multiplier.ok_or_else(|| SeriesError::NotAnAngle(name.into()))?))
    }

    pub(super) fn multiplier_fields(&self) -> Range<usize> {
        self.symbols().len()..self.trig_field()
    }

    pub(super) fn trig_field(&self) -> usize {
        self.symbols().len() + self.angles().len()
    }

    pub(super) fn key_width(&self) -> usize {
        self.trig_field() + 1
    }

    /// The grading by all small parameters.
    pub(crate) fn small(&self) -> &Grading {
        &self.0.small
    }

    /// The grading by some of the small parameters.
    pub(crate) fn grading(&self, names: &[&str]) -> Result<Grading, SeriesError> {
        let small_field = |name: &&str| {
            let field = self.field(name)?;
            let order = self.order(field);
            order.map(|_| field).ok_or_else(|| SeriesError::NotSmall((*name).into()))
        };
        Ok(Grading(names.iter().unique().map(small_field).try_collect()?))
    }

    /// The highest degree that a kept term can have.
    pub(crate) fn top_degree(&self, grading: &Grading) -> u32 {
        let orders = grading.0.iter().filter_map(|&field| self.order(field));
        orders.fold(0, u32::saturating_add).min(self.total().unwrap_or(u32::MAX))
    }

    /// The first field at which a term with these powers passes the truncation, if it does.
    pub(super) fn excess(&self, power: impl Fn(usize) -> i32) -> Option<usize> {
        let mut room = self.total().map_or(i64::MAX, i64::from);
        self.small().0.iter().copied().find(|&field| {
            let power = i64::from(power(field));
            room -= power;
            room < 0 || self.0.orders[field].is_some_and(|order| power > order.into())
        })
    }

    pub(super) fn keeps(&self, key: &[i32]) -> bool {
        self.excess(|field| key[field]).is_none()
    }

    /// The same symbols, with each small parameter's order and the total changed.
    pub(crate) fn with_orders(
        &self,
        order: impl Fn(usize, u32) -> u32,
        total: Option<u32>,
    ) -> Self {
        let orders = self.0.orders.iter().enumerate();
        let orders = orders.map(|(field, old)| old.map(|old| order(field, old))).collect();
        Self::assemble(self.0.symbols.clone(), orders, total, self.budget().clone())
    }

    /// The same symbols and truncation under another budget.
    pub(super) fn with_budget(&self, budget: Budget) -> Self {
        Self::assemble(self.0.symbols.clone(), self.0.orders.clone(), self.total(), budget)
    }

    /// The ring in which a result of operands from both rings is known: the lower orders hold.
    pub(super) fn meet(&self, other: &Self) -> Result<Self, SeriesError> {
        if self == other {
            return Ok(self.clone());
        }
        if self.symbols() != other.symbols()
            || self.angles() != other.angles()
            || self.small() != other.small()
        {
            return Err(SeriesError::DifferentRings(
                excerpt(&self.to_string()),
                excerpt(&other.to_string()),
            ));
        }
        let total = self.total().into_iter().chain(other.total()).min();
        Ok(self.with_orders(|field, order| order.min(other.order(field).unwrap_or(order)), total))
    }
}

/// Rings are equal if their symbols and truncation are; limits do not count.
impl PartialEq for Ring {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b) || (a.orders == b.orders && a.total == b.total && a.symbols == b.symbols)
    }
}

impl Eq for Ring {}

/// As in `[e^6, eps^3, x, angle M, total 8]`.
impl fmt::Display for Ring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters = self.parameters().iter().zip(&self.0.orders).map(|(name, order)| {
            order.map_or_else(|| name.clone(), |order| format!("{name}^{order}"))
        });
        let angles = self.angles().iter().map(|name| format!("angle {name}"));
        let total = self.total().map(|total| format!("total {total}"));
        write!(f, "[{}]", parameters.chain(angles).chain(total).format(", "))
    }
}

/// Small parameters that one bookkeeping parameter scales. A term's degree is its power of that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Grading(Vec<usize>);

impl Grading {
    pub(super) fn degree(&self, key: &[i32]) -> u32 {
        self.0.iter().map(|&field| key[field].unsigned_abs()).sum()
    }

    /// How many leading fields of a key hold all of these parameters.
    pub(super) fn span(&self) -> usize {
        self.0.iter().max().map_or(0, |field| field + 1)
    }
}

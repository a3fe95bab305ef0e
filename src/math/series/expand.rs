//! The request behind `keplergen expand`: choose a ring, make a series in it, apply operations.

use itertools::Itertools;

use super::budget::check_symbols;
use super::operation::Operation;
use super::source::Source;
use super::{Orders, Ring, Series, SeriesError};
use crate::Context;
use crate::equation::{Expr, ExprKind, canonical_name};

/// A request for the series of an expression, and for operations on it.
///
/// ```
/// use keplergen::series::{Expand, Operation, Source};
///
/// let mut request = Expand::new(Source::Expr("1/(1 - e*cos(E))".parse()?));
/// request.orders = "e=4".parse()?;
/// request.operations.push(Operation::Average("E".into()));
/// assert_eq!(request.run(&Default::default())?.to_string(), "1 + 1/2*e^2 + 3/8*e^4");
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expand {
    /// What to start from.
    pub source: Source,
    /// The angles. With none, they are the symbols without an order inside sines and cosines, and
    /// those that are summed to replace an angle.
    pub angles: Vec<String>,
    /// The small parameters' orders.
    pub orders: Orders,
    /// What to do with the series, first to last.
    pub operations: Vec<Operation>,
}

impl Expand {
    /// A request with no truncation and no operations.
    pub fn new(source: Source) -> Self {
        Self { source, angles: Vec::new(), orders: Orders::default(), operations: Vec::new() }
    }

    /// Reads a request as it is typed: an expression, stored JSON or `@FILE`, and the names and
    /// values of `--angles`, `--pairs` and the operations, which apply in the order given.
    /// `symbols` lists those that other options name.
    ///
    /// ```
    /// use keplergen::series::{Expand, Orders};
    ///
    /// let (options, context) = ([("substitute", "M=a-b")], Default::default());
    /// let request = Expand::read("cos(M)", Orders::default(), &options, &context)?;
    /// assert_eq!(request.run(&context)?.to_string(), "cos(a - b)");
    /// # Ok::<(), keplergen::Error>(())
    /// ```
    #[doc(hidden)]
    pub fn read(
        source: &str,
        orders: Orders,
        options: &[(&str, &str)],
        context: &Context,
    ) -> Result<Self, SeriesError> {
        let named = options.iter().flat_map(|(option, value)| Operation::named_by(option, value));
        let named = named.collect_vec();
        let named = named.iter().map(String::as_str).chain(orders.listed.names()).collect_vec();
        let source = Source::read_naming(source, &named, context)?;
        let named = [named, source.symbols()].concat();
        let items = |wanted| {
            let lists = options.iter().filter(move |(option, _)| *option == wanted);
            lists.flat_map(|(_, list)| list.split(',')).filter(|item| !item.trim().is_empty())
        };
        let pairs = items("pairs").collect_vec();
        let steps =
            options.iter().filter(|(option, _)| !["angles", "pairs", "symbols"].contains(option));
        let operations = steps
            .map(|(option, value)| Operation::read(option, value, &pairs, &named, context))
            .try_collect()?;
        Ok(Self {
            source,
            angles: items("angles").map(canonical_name).collect(),
            orders,
            operations,
        })
    }

    /// Computes the series.
    pub fn run(&self, context: &Context) -> Result<Series, SeriesError> {
        let ring = self.ring(context)?;
        // Neither a product nor a substitution goes past the product of the degrees, each plus one.
        let reaches = self.sources().map(|source| source.reach(&ring).saturating_add(1));
        ring.request(reaches.fold(1, u32::saturating_mul), 0.0, |ring| {
            // Work to higher orders if derivatives will use some up.
            let spare = self.operations.iter().filter(|step| step.loses_order(ring)).count() as u32;
            let wide =
                ring.with_orders(|_, order| order + spare, ring.total().map(|total| total + spare));
            let start = self.source.series(&wide)?;
            let result = self
                .operations
                .iter()
                .try_fold(start, |series, step| step.apply(&series, &wide))?;
            if spare == 0 { Ok(result) } else { ring.sum([&result]) }
        })
    }

    fn sources(&self) -> impl Iterator<Item = &Source> {
        [&self.source].into_iter().chain(self.operations.iter().flat_map(Operation::sources))
    }

    /// Every symbol that the request holds, in the order of first appearance.
    pub(crate) fn symbols(&self) -> Vec<&str> {
        let variables = self.operations.iter().flat_map(Operation::variables);
        self.sources().flat_map(Source::symbols).chain(variables).unique().collect()
    }

    fn ring(&self, context: &Context) -> Result<Ring, SeriesError> {
        let symbols = self.symbols();
        check_symbols(symbols.len())?;
        let angles = self.angles();
        if let Some((name, _)) = self.orders.listed.iter().find(|(name, _)| angles.contains(name)) {
            return Err(SeriesError::DeclaredTwice(name.into()));
        }
        let parameters = symbols.into_iter().filter(|name| !angles.contains(name)).collect_vec();

        let mut orders = self.orders.clone();
        for ring in self.sources().filter_map(Source::ring) {
            orders = orders.with_total(ring.total());
            if self.orders.listed.is_empty() && self.orders.total.is_some() {
                continue;
            }
            for (name, order) in ring.orders() {
                orders
                    .listed
                    .set(name, orders.listed.get(name).map_or(order, |&own| own.min(order)));
            }
        }
        let builder = orders.declare(&parameters)?.context(context);
        angles.into_iter().fold(builder, |builder, name| builder.angle(name)).build()
    }

    fn angles(&self) -> Vec<&str> {
        let rings = || self.sources().filter_map(Source::ring);
        let declared = self.angles.iter().chain(rings().flat_map(Ring::angles)).map(String::as_str);
        let is_parameter = |name: &str| {
            self.orders.listed.get(name).is_some()
                || rings().any(|ring| ring.parameters().iter().any(|own| own == name))
        };
        let has_bare_order = self.orders.listed.is_empty() && self.orders.total.is_some();
        let inside = self.sources().flat_map(|source| match source {
            Source::Expr(expr) if has_bare_order => expr.innermost_angles(),
            Source::Expr(expr) => expr.angle_symbols(),
            Source::Series(_) => Vec::new(),
        });
        let mut guessed = inside.filter(|name| !is_parameter(name)).collect_vec();
        // One total order needs some symbol to be small: in `sin(x)`, that can only be x.
        let takes_all = self.sources().flat_map(Source::symbols).all(|x| guessed.contains(&x));
        if !self.angles.is_empty() || (has_bare_order && takes_all) {
            guessed.clear();
        }
        let mut angles = declared.chain(guessed).collect_vec();
        // Under one total order, `M=a+x` may as well ask for a power series in a and x.
        for step in self.operations.iter().filter(|_| self.angles.is_empty() && !has_bare_order) {
            let Operation::Substitute(values) = step else { continue };
            for (name, value) in values {
                if let (true, Source::Expr(value)) = (angles.contains(&name.as_str()), value) {
                    angles.extend(summed(value).into_iter().filter(|name| !is_parameter(name)));
                }
            }
        }
        angles.into_iter().unique().collect()
    }
}

/// The symbols that `expr` sums, each times a number: a and b in `2*(a - b) + e*p`.
fn summed(expr: &Expr) -> Vec<&str> {
    let varying = expr.children().iter().filter(|part| !part.symbols().is_empty()).collect_vec();
    match (expr.kind(), &varying[..]) {
        (ExprKind::Symbol(name), _) => vec![name],
        (ExprKind::Sum(_) | ExprKind::Negation(_), _) | (ExprKind::Product(_), [_]) => {
            varying.into_iter().flat_map(summed).collect()
        }
        _ => Vec::new(),
    }
}

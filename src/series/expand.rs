//! The request behind `keplergen expand`: choose a ring, make a series in it, apply operations.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::{Orders, Ring, Series, SeriesError, Term, json};
use crate::Context;
use crate::equation::{Expr, ExprKind, read_source};
use crate::file::FileError;

/// An expression, or a series that was computed before.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// An expression, to be expanded.
    Expr(Expr),
    /// A series, which brings its own symbols and orders.
    Series(Series),
}

impl Source {
    /// Reads an expression or the JSON of a series, or `@FILE` holding either.
    pub fn read(source: &str, context: &Context) -> Result<Self, SeriesError> {
        let text = match read_source(source) {
            Err(FileError::TooLarge(path)) => json::read_long_file(path)?,
            text => text?,
        };
        if json::is_json(&text) {
            return Ok(Self::Series(Series::from_json(&text, context)?));
        }
        Ok(Self::Expr(text.parse()?))
    }

    fn symbols(&self) -> Vec<&str> {
        match self {
            Self::Expr(expr) => expr.symbols(),
            Self::Series(series) => series.ring.symbols().iter().map(String::as_str).collect(),
        }
    }

    fn ring(&self) -> Option<&Ring> {
        match self {
            Self::Expr(_) => None,
            Self::Series(series) => Some(&series.ring),
        }
    }

    fn reach(&self, ring: &Ring) -> u32 {
        match self {
            Self::Expr(expr) => ring.reach(expr),
            Self::Series(series) => {
                let degree = |term: Term| term.powers().map(|(_, power)| power).sum();
                series.terms().map(degree).max().unwrap_or(0)
            }
        }
    }

    fn series(&self, ring: &Ring) -> Result<Series, SeriesError> {
        match self {
            Self::Expr(expr) => ring.series_of(expr),
            Self::Series(series) => {
                // Never claim an order that the series does not have.
                let known = |field: usize| {
                    series.ring.orders().find(|(name, _)| *name == ring.symbols()[field])
                };
                let order =
                    |field, order: u32| known(field).map_or(order, |(_, own)| order.min(own));
                let total = ring.total().into_iter().chain(series.ring.total()).min();
                series.to_ring(&ring.with_orders(order, total))
            }
        }
    }
}

/// A step from one series to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Operation {
    /// The derivative by a symbol.
    Differentiate(String),
    /// The integral over a symbol, with its secular terms.
    Integrate(String),
    /// Values for symbols, all at once.
    Substitute(Vec<(String, Source)>),
    /// The product with another series.
    Multiply(Source),
    /// The mean over an angle.
    Average(String),
    /// The Poisson bracket with another series, over conjugate pairs (coordinate, momentum).
    Bracket(Source, Vec<(String, String)>),
    /// The factor of a product of powers and at most one sine or cosine, such as `e^2*sin(3*M)`.
    Coefficient(Expr),
}

impl Operation {
    fn sources(&self) -> Vec<&Source> {
        match self {
            Self::Substitute(values) => values.iter().map(|(_, value)| value).collect(),
            Self::Multiply(other) | Self::Bracket(other, _) => vec![other],
            _ => Vec::new(),
        }
    }

    /// The symbols that the operation may bring in: ∫1 dM is M even though 1 does not hold M.
    fn variables(&self) -> Vec<&str> {
        match self {
            Self::Integrate(name) => vec![name],
            Self::Bracket(_, pairs) => pairs.iter().flat_map(|(q, p)| [q.as_str(), p]).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether the operation takes a derivative by a small parameter, and so loses an order.
    fn loses_order(&self, ring: &Ring) -> bool {
        let is_small = |name: &String| ring.orders().any(|(own, _)| own == name);
        match self {
            Self::Differentiate(name) => is_small(name),
            Self::Bracket(_, pairs) => pairs.iter().any(|(q, p)| is_small(q) || is_small(p)),
            _ => false,
        }
    }

    fn apply(&self, series: &Series, ring: &Ring) -> Result<Series, SeriesError> {
        match self {
            Self::Differentiate(symbol) => series.derivative(symbol),
            Self::Integrate(symbol) => series.integral(symbol),
            Self::Substitute(values) => {
                let made: Vec<_> =
                    values.iter().map(|(_, value)| value.series(&series.ring)).try_collect()?;
                series.substitute(
                    &values.iter().map(|(name, _)| name.as_str()).zip(&made).collect_vec(),
                )
            }
            Self::Multiply(other) => series.try_mul(&other.series(ring)?),
            Self::Average(angle) => series.average(angle),
            Self::Bracket(other, pairs) => {
                let pairs = pairs.iter().map(|(q, p)| (q.as_str(), p.as_str())).collect_vec();
                series.poisson_bracket(&other.series(ring)?, &pairs)
            }
            Self::Coefficient(term) => coefficient(series, term),
        }
    }
}

/// Takes each factor of `term` out of the series in turn.
fn coefficient(series: &Series, term: &Expr) -> Result<Series, SeriesError> {
    let factors = if let ExprKind::Product(factors) = term.kind() {
        factors
    } else {
        std::slice::from_ref(term)
    };
    let mut taken = Vec::new();
    factors.iter().try_fold(series.clone(), |rest, factor| {
        let (symbol, result) = take_factor(&rest, factor).map_err(|error| error.at(factor))?;
        if taken.contains(&symbol) {
            return Err(SeriesError::NotATerm.at(factor));
        }
        taken.push(symbol);
        Ok(result)
    })
}

/// The symbol of a factor (none for a sine or cosine), and the series' coefficient of that factor.
fn take_factor<'a>(
    series: &Series,
    factor: &'a Expr,
) -> Result<(Option<&'a str>, Series), SeriesError> {
    let (base, power) = match factor.kind() {
        ExprKind::Call(..) => {
            let harmonic = series.ring.series_of(factor)?;
            let is_harmonic = |term: &Term| term.powers().next().is_none();
            let term = harmonic
                .terms()
                .exactly_one()
                .ok()
                .filter(is_harmonic)
                .ok_or(SeriesError::NotATerm)?;
            let part = series.harmonic(term.trig(), &term.multipliers().collect_vec())?;
            return Ok((None, part.scale(&term.coefficient().recip())?));
        }
        ExprKind::Power(base, power) if power.is_integer() => (&**base, power.to_u32()),
        _ => (factor, Some(1)),
    };
    let (name, power) = base.as_symbol().zip(power).ok_or(SeriesError::NotATerm)?;
    Ok((Some(name), series.coefficient(name, power)?))
}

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
    /// The angles. With none, they are the symbols without an order inside sines and cosines.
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

    /// Computes the series.
    pub fn run(&self, context: &Context) -> Result<Series, SeriesError> {
        let ring = self.ring(context)?;
        // Neither a product nor a substitution goes past the product of the degrees, each plus one.
        let reaches = self.sources().map(|source| source.reach(&ring).saturating_add(1));
        ring.request(reaches.fold(1, u32::saturating_mul), |ring| {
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

    fn ring(&self, context: &Context) -> Result<Ring, SeriesError> {
        let variables = self.operations.iter().flat_map(Operation::variables);
        let symbols =
            self.sources().flat_map(Source::symbols).chain(variables).unique().collect_vec();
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
        declared.chain(guessed).unique().collect()
    }
}

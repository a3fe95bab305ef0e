//! The Taylor coefficients of the solution about a base point, exact or right to every digit.

use std::fmt;

use num_rational::BigRational;
use num_traits::Zero;

use super::TaylorError;
use super::base::{Base, Point, point_text};
use super::exact::Exact;
use super::mixed::Mixed;
use crate::Context;
use crate::equation::{Assignments, Equation, Expr};
use crate::limits::{LimitError, MAX_DEGREE};
use crate::math::calculus::monomials::{self, Monomials};
use crate::math::calculus::recursion::{self, Coefficient};
use crate::math::calculus::tape::Tape;
use crate::number::{Ball, Interval, Real, bits, integer, to_f64};

/// Significant digits of a printed decimal.
const DIGITS: usize = 32;
/// Bits of a decimal that are known to be right: 40 digits.
const RIGHT_BITS: u32 = 136;

/// The work of a product beside that of its words, for fractions and for balls.
const EXACT_OVERHEAD: f64 = 200.0;
const BALL_OVERHEAD: f64 = 600.0;
/// With more functions than this the base point takes long, so the least cost is checked before it.
const MANY_FUNCTIONS: usize = 100;
/// A function's series gains at most about this many bits with each product.
const BITS_A_PRODUCT: f64 = 16.0;

/// A coefficient, or a coordinate of the base point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An exact rational.
    Exact(BigRational),
    /// A number that is right to 40 significant digits. It prints 32.
    Decimal(Real),
}

impl Value {
    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Exact(value) => to_f64(value),
            Self::Decimal(value) => value.to_f64(),
        }
    }

    /// The rational itself, or the one that the decimal is stored as.
    pub fn to_rational(&self) -> BigRational {
        match self {
            Self::Exact(value) => value.clone(),
            Self::Decimal(value) => value.to_rational().unwrap_or_default(),
        }
    }

    /// Whether this is zero, which is always exact.
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Exact(value) if value.is_zero())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(value) => value.fmt(f),
            Self::Decimal(value) => f.write_str(&value.to_decimal(DIGITS)),
        }
    }
}

/// One symbol's place in the base point.
#[derive(Clone, Debug)]
pub(super) struct Coordinate {
    pub name: String,
    pub value: Value,
    pub closed_form: Option<Expr>,
}

/// The Taylor polynomial of the unknown in the offsets of the parameters and the given angle.
///
/// It prints as text; see also [`to_latex`](Self::to_latex) and [`to_json`](Self::to_json).
///
/// ```
/// use keplergen::{Context, taylor::Expansion};
///
/// let at = "e=1/2,E=pi/2".parse()?;
/// let expansion = Expansion::new(&"kepler".parse()?, &at, 5, &Context::default())?;
/// // The coefficient of (e - 1/2)^3 (M - (pi - 1)/2).
/// assert_eq!(expansion.coefficient(&[3, 1]).unwrap().to_string(), "61/48");
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expansion {
    pub(super) equation: Equation,
    pub(super) tape: Tape,
    pub(super) monomials: Monomials,
    /// The parameters, the given angle and the unknown.
    pub(super) center: Vec<Coordinate>,
    /// One for each monomial; the first is the unknown at the base point.
    pub(super) coefficients: Vec<Value>,
}

impl Expansion {
    /// Expands the solution to total degree `degree` about the point `at`, which gives every
    /// parameter and either the unknown or the given angle.
    ///
    /// # Errors
    /// If the point is incomplete or singular, the equation is undefined or has no single root
    /// there, or the work would be past a limit.
    pub fn new(
        equation: &Equation,
        at: &Assignments<Expr>,
        degree: u32,
        context: &Context,
    ) -> Result<Self, TaylorError> {
        Self::within(equation, at, None, degree, context)
    }

    /// As [`new`](Self::new). If the point is given by the given angle, its root is in `branch`.
    pub(crate) fn within(
        equation: &Equation,
        at: &Assignments<Expr>,
        branch: Option<Interval>,
        degree: u32,
        context: &Context,
    ) -> Result<Self, TaylorError> {
        Self::most_terms(equation, degree)?;
        let tape = Tape::new(equation)?;
        if tape.functions() > MANY_FUNCTIONS {
            check_cost(&tape, degree as usize, EXACT_OVERHEAD, 0.0, context)?;
        }
        let base = Base::new(equation, &tape, at, branch)?;
        let exact = base.exactly();
        let job = Job { equation, at, tape: &tape, degree: degree as usize, context, exact };

        // Most requests are settled by the first precision. Only a cancellation needs more.
        let first = 2 * RIGHT_BITS as usize + 4 * job.degree + base.bits;
        let thorough = first + 768 + 8 * base.bits;
        let mut precision = first;
        let (monomials, center, mut coefficients) = loop {
            let negligible = (precision >= thorough).then_some(384.0 + 4.0 * base.bits as f64);
            if let Some(settled) = job.attempt(&base, precision, negligible)? {
                break settled;
            }
            precision = thorough.max(2 * precision);
            let (remedy, limit) = ("move the base point or lower --degree", 8 * thorough as u64);
            LimitError::check("the precision needed in bits", precision as u64, limit, remedy)?;
        };
        coefficients[0] = center[center.len() - 1].clone();

        let names = equation.parameters().iter().map(String::as_str);
        let names = names.chain([equation.given(), equation.unknown()]);
        let center = itertools::izip!(names, center, &job.exact.center)
            .map(|(name, value, exact)| Coordinate {
                name: name.to_owned(),
                value,
                closed_form: exact.to_expr().or_else(|| at.get(name).cloned()),
            })
            .collect();
        Ok(Self { equation: equation.clone(), tape, monomials, center, coefficients })
    }

    /// The number of terms if none is zero. Fails if the degree is past its limit.
    pub(crate) fn most_terms(equation: &Equation, degree: u32) -> Result<usize, LimitError> {
        LimitError::check("the degree", degree.into(), MAX_DEGREE, "lower --degree")?;
        Ok(monomials::count(equation.parameters().len() + 1, degree as usize) as usize)
    }

    /// The equation that this solves.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The highest total degree.
    pub fn degree(&self) -> u32 {
        self.monomials.degree() as u32
    }

    /// The base point: each parameter, the given angle, and the unknown.
    pub fn center(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.center.iter().map(|coordinate| (coordinate.name.as_str(), &coordinate.value))
    }

    /// The coefficient of the offsets to these powers: one for each parameter, then the given
    /// angle's. `None` past the degree or for the wrong number of powers.
    pub fn coefficient(&self, powers: &[u32]) -> Option<&Value> {
        self.monomials.find(powers).map(|monomial| &self.coefficients[monomial])
    }

    /// The powers and coefficient of each term that is neither constant nor zero, by rising degree.
    pub fn terms(&self) -> impl Iterator<Item = (Vec<u32>, &Value)> {
        let terms = self.coefficients.iter().enumerate().skip(1).filter(|(_, c)| !c.is_zero());
        terms.map(|(monomial, value)| (self.monomials.exponents(monomial).collect(), value))
    }
}

struct Job<'a> {
    equation: &'a Equation,
    at: &'a Assignments<Expr>,
    tape: &'a Tape,
    degree: usize,
    context: &'a Context,
    exact: Point<Exact>,
}

/// The monomials, the base point and the coefficients.
type Settled = (Monomials, Vec<Value>, Vec<Value>);

impl Job<'_> {
    /// Runs the recursion at one precision; `None` if that leaves a number unsettled. With
    /// `negligible`, what cancels to that many bits below its neighbours counts as zero.
    fn attempt(
        &self,
        base: &Base,
        precision: usize,
        negligible: Option<f64>,
    ) -> Result<Option<Settled>, TaylorError> {
        let doubt = |error| if negligible.is_some() { Err(error) } else { Ok(None) };
        let place = || point_text(self.at);
        let singular = || TaylorError::Singular {
            at: place(),
            slope: format!("d{}/d{}", self.equation.given(), self.equation.unknown()),
        };
        self.check_functions(precision)?;
        let Some(near) = base.approximately(precision) else { return doubt(singular()) };
        let mut needed = self.tape.needed(&self.tape.partials, true);
        needed[self.tape.value] = true;
        if near.nodes.iter().zip(needed).any(|(node, needed)| needed && !node.is_defined()) {
            return doubt(TaylorError::Undefined(place()));
        }
        let slope = self.tape.slope();
        match self.exact.nodes[slope].as_rational() {
            Some(slope) if slope.is_zero() => return Err(singular()),
            None if !near.nodes[slope].excludes_zero() => return doubt(singular()),
            _ => {}
        }
        let nodes = mix(&self.exact.nodes, near.nodes);
        self.check_cost(&nodes, precision)?;

        let monomials = Monomials::new(self.tape.parameters() + 1, self.degree);
        let units = vec![Mixed::integer(1); monomials.variables()];
        let size = |degree| monomials.of_degree(degree).end.pow(2) as u64;
        let report = |n| self.context.report("Taylor coefficients", size(n), size(self.degree));
        let found = recursion::expand(self.tape, &monomials, &nodes, &units, &report);

        let center = settle(&mix(&self.exact.center, near.center), negligible);
        let by_degree =
            (0..=self.degree).map(|n| settle(&found[monomials.of_degree(n)], negligible));
        let coefficients = by_degree.collect::<Option<Vec<_>>>().map(|parts| parts.concat());
        Ok(center.zip(coefficients).map(|(center, all)| (monomials, center, all)))
    }

    fn check_cost(&self, nodes: &[Mixed], precision: usize) -> Result<(), LimitError> {
        // A fraction grows with its degree, by about twice the base values' length each time.
        // A few long ones among very many, as in a long sum, do not make all the others long.
        let lengths = self.exact.nodes.iter().filter_map(Exact::as_rational).map(bits);
        let mean = lengths.clone().sum::<u64>().div_ceil(nodes.len() as u64);
        let longest = lengths.max().unwrap_or(0).min(4 * mean);
        let fraction = (self.degree as u64 * (2 * longest + 4)) as f64 / 64.0;
        let ball = precision as f64 / 64.0;
        let (overhead, words) = match nodes.iter().all(|node| matches!(node, Mixed::Exact(..))) {
            true => (EXACT_OVERHEAD, fraction),
            false => (BALL_OVERHEAD, ball.max(fraction)),
        };
        check_cost(self.tape, self.degree, overhead, words, self.context)
    }

    /// Fails if the equation's functions at the base point would take too long.
    fn check_functions(&self, precision: usize) -> Result<(), LimitError> {
        let products = self.tape.functions() as f64 * precision as f64 / BITS_A_PRODUCT;
        let work = products * product_work(BALL_OVERHEAD, precision as f64 / 64.0);
        let remedy = "use shorter numbers in --at, shorten the equation, or raise --max-work";
        LimitError::check("the estimated work", work as u64, self.context.limits().work, remedy)
    }
}

fn product_work(overhead: f64, words: f64) -> f64 {
    overhead + 2.0 * words * words
}

/// Fails if the recursion is past a limit, with coefficients of this many `words`.
fn check_cost(
    tape: &Tape,
    degree: usize,
    overhead: f64,
    words: f64,
    context: &Context,
) -> Result<(), LimitError> {
    let (cost, limits) = (recursion::cost(tape, degree), context.limits());
    // A coefficient of many words counts as several terms.
    let terms = cost.terms * (1.0 + words / 16.0);
    let remedy = "lower --degree, or raise --max-terms";
    LimitError::check("the estimated number of terms", terms as u64, limits.terms, remedy)?;
    let work = cost.products * product_work(overhead, words);
    let remedy = "lower --degree, or raise --max-work";
    LimitError::check("the estimated work", work as u64, limits.work, remedy)
}

fn mix(exact: &[Exact], near: Vec<Ball>) -> Vec<Mixed> {
    let choose =
        |(exact, ball): (&Exact, Ball)| exact.as_rational().map_or(Mixed::Near(ball), Mixed::from);
    exact.iter().zip(near).map(choose).collect()
}

/// The values of numbers of a kind, if each is exact, right to [`RIGHT_BITS`], or negligible.
fn settle(numbers: &[Mixed], negligible: Option<f64>) -> Option<Vec<Value>> {
    let sizes = numbers.iter().filter_map(|number| match number {
        Mixed::Near(ball) if ball.has_bits(RIGHT_BITS) => Some(ball.largest()),
        _ => None,
    });
    let floor = negligible.map(|bits| sizes.reduce(f64::max).unwrap_or(0.0) - bits);
    let value = |number: &Mixed| match number {
        Mixed::Exact(fraction, _) => Some(Value::Exact(fraction.to_rational())),
        Mixed::Near(ball) if ball.has_bits(RIGHT_BITS) => {
            Some(Value::Decimal(ball.middle().with_precision(RIGHT_BITS as usize + 8)))
        }
        Mixed::Near(ball) => (ball.is_defined() && !ball.excludes_zero() && ball.radius() < floor?)
            .then(|| Value::Exact(integer(0))),
    };
    numbers.iter().map(value).collect()
}

//! Why an operation has no Poisson series as its result.

use crate::UnknownName;
use crate::base::refusal::{Message, message};
use crate::equation::TextError;
use crate::file::FileError;
use crate::limits::LimitError;

/// An operation has no Poisson series as its result, or the result is past a limit.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[error("{}", self.message().text())]
pub enum SeriesError {
    /// Another of these errors, at a place in an expression. See [`SeriesError::reason`].
    #[error("{place}")]
    At {
        /// The message, and the place.
        place: TextError,
        /// What went wrong there.
        reason: Box<SeriesError>,
    },
    /// An expression is malformed.
    #[error(transparent)]
    Text(#[from] TextError),
    /// An `@FILE` cannot be read.
    #[error(transparent)]
    File(#[from] FileError),
    /// The result is too large.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// A name is no symbol of the ring.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// A ring has two symbols of one name.
    #[error("`{0}` is declared twice; a symbol is either a parameter or an angle, and only once")]
    DeclaredTwice(String),
    /// The rings of two operands have different symbols.
    #[error("the rings {0} and {1} have different symbols; convert one series with `to_ring`")]
    DifferentRings(String, String),
    /// A parameter stands where an angle is needed.
    NotAnAngle(String),
    /// A symbol without an order stands where a small parameter is needed.
    #[error("`{0}` is not a small parameter; give it an order")]
    NotSmall(String),
    /// A small parameter is a variable of a Lie transformation.
    #[error("the variable `{0}` has an order, which each derivative would lower; make it exact")]
    SmallVariable(String),
    /// A vector has the wrong number of components.
    #[error("{found} values were given for {expected} symbols; give one for each")]
    Dimension {
        /// The number of symbols.
        expected: usize,
        /// The number of components.
        found: usize,
    },
    /// A transformation moves this variable even when the Lie parameter vanishes.
    #[error("the transformation of `{0}` must be `{0}` itself when the Lie parameter vanishes")]
    NotNearIdentity(String),
    /// The bracket of a Lie triangle does not raise the degree.
    #[error("the bracket must vanish with the Lie parameter; multiply the generator by it")]
    FlatBracket,
    /// A Hamiltonian is not one that can be normalised; its part at fault is given.
    #[error(
        "a Hamiltonian must be periodic in the coordinates, and free of them when the Lie \
         parameter vanishes, but this has {0}; write it in actions and angles"
    )]
    NotActionAngle(String),
    /// A normalisation must divide by this sum of frequencies.
    #[error(
        "the normalisation divides by the frequency {0}, which gives no Poisson series; write \
         the frequencies as multiples of one symbol"
    )]
    Frequency(String),
    /// A symbol has no value to evaluate with.
    #[error("`{0}` has no value; give it one")]
    NoValue(String),
    /// The divisor is zero.
    #[error("division by zero (to the orders that are kept); check the divisor")]
    DivisionByZero,
    /// A negative or fractional power of a series that vanishes with the small parameters.
    #[error(
        "division by a small parameter, or a root of one, is no Poisson series; \
         rewrite this so that it is not zero when the small parameters vanish"
    )]
    VanishingBase,
    /// A negative or fractional power of a series whose leading part, given here, has none.
    VariableBase(String),
    /// A division by this series leaves a remainder.
    #[error("the division by {0} leaves a remainder; check the divisor, or expand its reciprocal")]
    Remainder(String),
    /// A small parameter or an angle would have a negative power.
    #[error("`{0}` has a negative power, which only a parameter with no order may have")]
    NegativePower(String),
    /// The integral of a term with the power -1 of this symbol.
    #[error(
        "the integral of 1/{0} is a logarithm, which no Poisson series holds; take that term out"
    )]
    Logarithm(String),
    /// This number, which a coefficient would hold, is not rational.
    #[error(
        "{0} is not a rational number, as coefficients must be; write a parameter in its place"
    )]
    Irrational(String),
    /// A function's argument is not what it must be when the small parameters vanish.
    Argument {
        /// The function.
        function: &'static str,
        /// What the argument's leading part must be.
        needed: &'static str,
        /// What it is.
        found: String,
    },
    /// A series that is secular in this angle has no average.
    #[error(
        "the series grows with `{0}`, so it has no average; take the coefficient of {0}^0 first"
    )]
    SecularAverage(String),
    /// A derivative or a coefficient needs a power that was truncated.
    #[error("{symbol}^{power} is needed, but the series ends at {symbol}^{order}; raise the order")]
    BeyondOrder {
        /// The small parameter.
        symbol: String,
        /// The power that is needed.
        power: u32,
        /// The highest power that is kept.
        order: u32,
    },
    /// A value for this small parameter would bring back terms that were truncated.
    #[error(
        "with this value for `{0}`, terms that were dropped past its order would count again; \
         use a value that is as small as `{0}`, or one total order for all parameters"
    )]
    LostOrders(String),
    /// The expression after `--coefficient` is not a term.
    #[error("expected powers of symbols and at most one sine or cosine, as in e^2*sin(3*M)")]
    NotATerm,
    /// An option's value does not have the shape that the message shows.
    Usage(&'static str),
    /// JSON does not hold a series.
    Json(String),
}

impl SeriesError {
    /// The variants that name an option or a kind have their words here.
    pub(crate) fn message(&self) -> Message {
        match self {
            Self::NotAnAngle(name) => message!(
                "`{}` is a parameter, but an angle is needed here; list it in --angles",
                name
            ),
            Self::VariableBase(base) => message!(
                "when the small parameters vanish, the base of a root must be a number, and a divisor a \
                 number times powers of exact parameters, but this is then {}; give its parameters an \
                 order with --order",
                base
            ),
            Self::Argument { function, needed, found } => message!(
                "{} gives a Poisson series only if its argument is {} when the small \
                 parameters vanish, but it is then {}; check the argument, and which symbols have an \
                 --order or are in --angles",
                function,
                needed,
                found
            ),
            Self::Json(cause) => {
                message!("this is not the JSON of a series, as --format json writes it: {}", cause)
            }
            Self::Usage(shape) => Message::own(shape),
            Self::At { place, reason } => message!("{}{}", reason.message(), place.picture()),
            Self::Limit(error) => error.message.clone(),
            _ => self.to_string().into(),
        }
    }

    /// What went wrong, without the place in an expression.
    pub fn reason(&self) -> &Self {
        match self {
            Self::At { reason, .. } => reason,
            _ => self,
        }
    }
}

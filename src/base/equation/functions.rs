//! The names of functions, and what each stands for in the few that the tree has.

use num_rational::BigRational;

use super::expr::{Expr, ExprKind};
use super::span::Span;
use crate::base::suggest::{excerpt, suggest};
use crate::number::{Function, integer, ratio};

use Function::*;
use Meaning::*;

/// A function of one argument x.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Plain(Function),
    /// 1/f(x).
    Reciprocal(Function),
    /// f(x)/g(x).
    Quotient(Function, Function),
    /// f(1/x).
    OfReciprocal(Function),
    LogToBase(u8),
    SquareRoot,
}

const KNOWN: &[(&str, Meaning)] = &[
    ("sin", Plain(Sin)),
    ("cos", Plain(Cos)),
    ("tan", Quotient(Sin, Cos)),
    ("sinh", Plain(Sinh)),
    ("cosh", Plain(Cosh)),
    ("tanh", Quotient(Sinh, Cosh)),
    ("exp", Plain(Exp)),
    ("log", Plain(Log)),
    ("ln", Plain(Log)),
    ("sqrt", SquareRoot),
    ("cbrt", Plain(Cbrt)),
    ("asin", Plain(Asin)),
    ("acos", Plain(Acos)),
    ("atan", Plain(Atan)),
    ("asinh", Plain(Asinh)),
    ("acosh", Plain(Acosh)),
    ("atanh", Plain(Atanh)),
    ("sec", Reciprocal(Cos)),
    ("csc", Reciprocal(Sin)),
    ("cosec", Reciprocal(Sin)),
    ("cot", Quotient(Cos, Sin)),
    ("sech", Reciprocal(Cosh)),
    ("csch", Reciprocal(Sinh)),
    ("coth", Quotient(Cosh, Sinh)),
    ("asec", OfReciprocal(Acos)),
    ("acsc", OfReciprocal(Asin)),
    ("acot", OfReciprocal(Atan)),
    ("asech", OfReciprocal(Acosh)),
    ("acsch", OfReciprocal(Asinh)),
    ("acoth", OfReciprocal(Atanh)),
    ("cuberoot", Plain(Cbrt)),
    ("log10", LogToBase(10)),
    ("log_10", LogToBase(10)),
    ("log2", LogToBase(2)),
    ("log_2", LogToBase(2)),
];

/// The functions of 0.1.0, which have never been symbols. This list must never grow: the name of a
/// later function, such as `sec`, may be a symbol of a manifest or a series that is already stored.
pub(crate) const FIRST_FUNCTIONS: [&str; 12] =
    ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "ln", "sqrt", "atan", "arctan"];

/// Functions that people write and that are not served. These may still name a parameter.
const OTHERS: &[&str] = &[
    "abs", "fabs", "sign", "sgn", "floor", "ceil", "round", "trunc", "mod", "min", "max", "erf",
    "erfc", "sinc", "hypot", "expm1", "log1p", "lg", "tg", "ctg", "cotan", "arctg", "arcctg", "sh",
    "ch", "sn", "cn", "deg2rad", "rad2deg", "radians", "degrees",
];

/// The function that is called `name`, in any mix of capitals, and with `arcsinh` and `arsinh` as
/// `asinh`.
pub(super) fn meaning(name: &str) -> Option<Meaning> {
    let find = |prefix: &str, stem: &str| {
        let is_own =
            |own: &str| own.strip_prefix(prefix).is_some_and(|x| x.eq_ignore_ascii_case(stem));
        KNOWN.iter().find(|(own, _)| is_own(own)).map(|&(_, meaning)| meaning)
    };
    let inverse = |prefix: &str| {
        let (start, stem) = name.split_at_checked(prefix.len())?;
        start.eq_ignore_ascii_case(prefix).then(|| find("a", stem))?
    };
    (name.len() > 1)
        .then(|| find("", name).or_else(|| ["arc", "ar", "arg"].into_iter().find_map(inverse)))?
}

/// Whether `name` is that of a function which is not served, as `abs` and `atan2` are.
pub(super) fn is_unserved(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    meaning(stem).is_some() || OTHERS.iter().any(|other| other.eq_ignore_ascii_case(name))
}

/// Whether `name(a, b)` is a power, as in Python and Mathematica.
pub(super) fn is_power(name: &str) -> bool {
    ["pow", "power", "Power"].contains(&name)
}

/// The functions whose names are near `name`, or else a list of them.
pub(super) fn near(name: &str) -> String {
    suggest(name.rsplit(['.', '\\']).next().unwrap_or(name), KNOWN.iter().map(|(own, _)| own))
}

/// The refusal of a name that is surely a function's.
pub(super) fn unknown(name: &str) -> String {
    format!("unknown function `{}`; {}", excerpt(name), near(name))
}

impl Meaning {
    /// How many parts [`of`](Self::of) adds to those of the argument and its copy.
    pub fn parts(self) -> u64 {
        match self {
            Plain(_) | SquareRoot => 1,
            Reciprocal(_) | OfReciprocal(_) => 2,
            Quotient(..) => 4,
            LogToBase(_) => 5,
        }
    }

    /// The function of `argument`, each new part of it placed at `span`.
    pub fn of(self, argument: Expr, span: &Span) -> Expr {
        let node = |kind| Expr::at(kind, span.clone());
        let call = |function, x| node(ExprKind::Call(function, Box::new(x)));
        let power = |x, exponent: BigRational| node(ExprKind::Power(Box::new(x), exponent));
        let over = |top, bottom| node(ExprKind::Product(vec![top, power(bottom, integer(-1))]));
        match self {
            Plain(function) => call(function, argument),
            Reciprocal(function) => power(call(function, argument), integer(-1)),
            Quotient(top, bottom) => over(call(top, argument.clone()), call(bottom, argument)),
            OfReciprocal(function) => call(function, power(argument, integer(-1))),
            LogToBase(base) => over(call(Log, argument), call(Log, Expr::number(integer(base)))),
            SquareRoot => power(argument, ratio(1, 2)),
        }
    }
}

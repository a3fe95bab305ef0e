//! Every option of an evaluator, in one table.
//!
//! The command line takes its flags and help from here, a manifest its keys, and an emitted file
//! the command that reproduces it.

use std::fmt::Display;

use itertools::Itertools;

use super::builder::Evaluator;
use super::files::without_folders;
use crate::base::suggest::plain;
use crate::compiler::backend::{Language, Runtime};
use crate::equation::{Assigned, Assignments, Expr, canonical_name};
use crate::methods::{EvaluatorError, Kind, Subject};
use crate::number::Shortest;
use crate::series::Orders;
use crate::{Error, Float, UnknownName};

/// What follows an option's name. Each placeholder is as the help shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// Nothing on the command line, and elsewhere `true` or `false`.
    Flag,
    /// One value.
    One(&'static str),
    /// One value, and the option may be given again.
    Each(&'static str),
    /// The same, for an operation: their order among one another counts.
    Step(&'static str),
}

/// One option.
pub struct Setting {
    /// Its flag without the dashes, and its key in a manifest.
    pub name: &'static str,
    /// What follows the name.
    pub value: Value,
    /// One line.
    pub help: &'static str,
    applies: fn(Kind) -> bool,
    read: fn(Evaluator, Text<'_>) -> Result<Evaluator, Error>,
    /// Its values as they were understood; none if it is not set. That of a flag is empty.
    show: fn(&Evaluator) -> Result<Vec<String>, Error>,
}

/// The value of an option, as it was typed.
#[derive(Clone, Copy)]
struct Text<'a> {
    option: &'static str,
    value: &'a str,
}

impl<'a> Text<'a> {
    fn names(self) -> impl Iterator<Item = &'a str> {
        self.value.split(',').map(str::trim).filter(|name| !name.is_empty())
    }

    fn check<T>(self, read: Result<T, impl Display>) -> Result<T, EvaluatorError> {
        read.map_err(|reason| EvaluatorError::invalid(self.option, reason))
    }

    fn number<T: Assigned>(self) -> Result<T, EvaluatorError> {
        self.check(T::read(self.value.trim()))
    }

    fn numbers(self) -> Result<Vec<f64>, EvaluatorError> {
        self.value.split(',').map(|value| Self { value, ..self }.number()).collect()
    }

    /// `request`, changed by `set` if this is `true`.
    fn flag(self, request: Evaluator, set: fn(Evaluator) -> Evaluator) -> Result<Evaluator, Error> {
        let is_set = UnknownName::find("value", self.value, &[true, false])?;
        Ok(if is_set { set(request) } else { request })
    }
}

fn shown(value: Option<impl ToString>) -> Result<Vec<String>, Error> {
    Ok(value.iter().map(ToString::to_string).collect())
}

fn joined(names: &[String]) -> Option<String> {
    (!names.is_empty()).then(|| plain(&names.join(",")))
}

fn list<T, U: Display>(items: &Assignments<T>, show: impl Fn(&T) -> U) -> Option<String> {
    let shown = items.iter().map(|(name, value)| format!("{name}={}", show(value))).join(",");
    (!items.is_empty()).then_some(shown)
}

fn has_equation(kind: Kind) -> bool {
    kind.description().subject == Subject::Equation
}

fn is_series(kind: Kind) -> bool {
    kind == Kind::Series
}

fn is_expression(kind: Kind) -> bool {
    kind == Kind::Expression
}

fn is_poisson(kind: Kind) -> bool {
    is_series(kind) || is_expression(kind)
}

fn is_propagator(kind: Kind) -> bool {
    kind == Kind::Propagator
}

fn is_evaluator(kind: Kind) -> bool {
    kind != Kind::Dispatch
}

/// An operation on an expression's series. These are kept, and shown, in the order given.
const fn step(name: &'static str, value: &'static str, help: &'static str) -> Setting {
    Setting {
        name,
        value: Value::Step(value),
        help,
        applies: is_expression,
        read: |request, text| Ok(request.step(text.option, text.value)),
        show: |_| Ok(Vec::new()),
    }
}

/// Every option, in the order of the help and of an emitted file's command.
pub const SETTINGS: &[Setting] = &[
    Setting {
        name: "for",
        value: Value::One("SYMBOL"),
        help: "The unknown [default: the symbol inside the sines and cosines]",
        applies: has_equation,
        read: |request, text| Ok(request.unknown(text.value)),
        show: |request| shown(request.problem.unknown.as_deref().map(canonical_name)),
    },
    Setting {
        name: "given",
        value: Value::One("SYMBOL"),
        help: "The given symbol [default: the terms without the unknown]",
        applies: has_equation,
        read: |request, text| Ok(request.given(text.value)),
        show: |request| shown(request.problem.given.as_deref().map(canonical_name)),
    },
    Setting {
        name: "order",
        value: Value::One("ORDERS"),
        help: "The highest power kept of each small parameter (e=6,eps=1), or one total order (6)",
        applies: |kind| is_poisson(kind) || is_propagator(kind),
        read: |mut request, text| {
            let orders: Orders = text.check(text.value.parse())?;
            request.problem.orders = orders.with_total(request.problem.orders.total);
            Ok(request)
        },
        show: |request| {
            let orders = &request.problem.orders;
            shown(list(&orders.listed, |&order| order).or(orders.total.map(|n| n.to_string())))
        },
    },
    Setting {
        name: "total",
        value: Value::One("N"),
        help: "Also cap the sum of the small parameters' powers",
        applies: is_poisson,
        read: |request, text| Ok(request.total(text.number()?)),
        show: |request| {
            let orders = &request.problem.orders;
            shown(orders.total.filter(|_| !orders.listed.is_empty()))
        },
    },
    Setting {
        name: "tolerance",
        value: Value::One("T"),
        help: "The largest error, besides 2 ulp of the result, anywhere in the domain",
        applies: |kind| is_poisson(kind) || kind == Kind::Spline,
        read: |request, text| Ok(request.tolerance(text.number()?)),
        show: |request| shown(request.problem.tolerance.map(Shortest)),
    },
    Setting {
        name: "domain",
        value: Value::One("RANGES"),
        help: "The inputs' ranges, ends included (e=0..0.01,eps=-6e-4..3e-4); outside, the result is NaN",
        applies: |kind| is_evaluator(kind) && !is_propagator(kind),
        read: |mut request, text| {
            request.problem.domain = text.check(text.value.parse())?;
            Ok(request)
        },
        show: |request| shown(request.problem.domain_text()),
    },
    Setting {
        name: "of",
        value: Value::Each("EXPR"),
        help: "A function of the solution to evaluate in its place, and one more each time it is \
               given; kepler also knows r (r/a) and f",
        applies: is_series,
        read: |request, text| Ok(request.also_of(text.value)),
        show: |request| Ok(request.problem.functions()?.iter().map(Expr::to_string).collect()),
    },
    Setting {
        name: "secular",
        value: Value::One("rescale|expand"),
        help: "`rescale` (the default) holds for all time; `expand` needs the angle in --domain",
        applies: is_series,
        read: |request, text| Ok(request.secular(text.value.parse()?)),
        show: |request| shown(request.problem.secular),
    },
    Setting {
        name: "method",
        value: Value::One("lie|lagrange"),
        help: "The route to a series of given order; both give the same [default: lie, up to order 40]",
        applies: is_series,
        read: |request, text| Ok(request.method(text.value.parse()?)),
        show: |request| shown(request.problem.method),
    },
    Setting {
        name: "at",
        value: Value::One("POINT"),
        help: "The base point: every parameter, and the unknown or the given angle",
        applies: |kind| kind == Kind::Taylor,
        read: |mut request, text| {
            let point: Assignments<Expr> = text.check(text.value.parse())?;
            request.problem.at = Assignments::default();
            Ok(point.iter().fold(request, |request, (symbol, value)| request.at(symbol, value)))
        },
        show: |request| shown(list(&request.problem.base_point()?, Expr::to_string)),
    },
    Setting {
        name: "degree",
        value: Value::One("N"),
        help: "The total degree. For a spline, a higher one makes a smaller table [default: 10 or less]",
        applies: |kind| matches!(kind, Kind::Taylor | Kind::Spline),
        read: |request, text| Ok(request.degree(text.number()?)),
        show: |request| shown(request.problem.degree),
    },
    Setting {
        name: "angles",
        value: Value::Each("NAMES"),
        help: "The angles [default: the symbols without an order inside sines and cosines]",
        applies: is_expression,
        read: |request, text| Ok(request.angles(text.names())),
        show: |request| shown(joined(&request.problem.angles)),
    },
    Setting {
        name: "inputs",
        value: Value::One("NAMES"),
        help: "The order of the arguments [default: the angles, then the parameters, as they appear]",
        applies: is_expression,
        read: |request, text| Ok(request.inputs(text.names())),
        show: |request| shown(joined(&request.problem.inputs)),
    },
    Setting {
        name: "theory",
        value: Value::One("zonal|gke"),
        help: "`gke` is the first-order theory of J2 whose time equation is the GKE [default: zonal]",
        applies: is_propagator,
        read: |request, text| Ok(request.theory(text.value.parse()?)),
        show: |request| shown(request.problem.orbit.theory),
    },
    Setting {
        name: "zonal",
        value: Value::One("N"),
        help: "The highest harmonic, from 2 (J2 alone) to 10 [default: all of --j, or the planet's up to 6]",
        applies: is_propagator,
        read: |request, text| Ok(request.zonal(text.number()?)),
        show: |request| shown(request.problem.orbit.zonal),
    },
    Setting {
        name: "planet",
        value: Value::One("earth|mars"),
        help: "Whose constants to take where none is given [default: earth]",
        applies: is_propagator,
        read: |request, text| Ok(request.planet(text.value.parse()?)),
        show: |request| shown(request.problem.orbit.planet),
    },
    Setting {
        name: "mu",
        value: Value::One("MU"),
        help: "The gravitational parameter, in km^3/s^2",
        applies: is_propagator,
        read: |request, text| Ok(request.mu(text.number()?)),
        show: |request| shown(request.problem.orbit.mu.map(Shortest)),
    },
    Setting {
        name: "radius",
        value: Value::One("R"),
        help: "The radius that the harmonics refer to, in km",
        applies: is_propagator,
        read: |request, text| Ok(request.radius(text.number()?)),
        show: |request| shown(request.problem.orbit.radius.map(Shortest)),
    },
    Setting {
        name: "j",
        value: Value::One("J2,J3,..."),
        help: "The zonal harmonics, unnormalised",
        applies: is_propagator,
        read: |request, text| Ok(request.j(text.numbers()?)),
        show: |request| {
            shown(
                request.problem.orbit.j.as_ref().map(|j| j.iter().copied().map(Shortest).join(",")),
            )
        },
    },
    Setting {
        name: "float",
        value: Value::One("f64|f32"),
        help: "The type of the inputs and results [default: f64]",
        applies: |kind| is_evaluator(kind) && !is_propagator(kind),
        read: |request, text| Ok(request.float(text.value.parse()?)),
        show: |request| {
            shown(Some(request.problem.float).filter(|&float| float != Float::default()))
        },
    },
    Setting {
        name: "language",
        value: Value::One("rust|c"),
        help: "A Rust module, or a header for C, C++, CUDA and OpenCL [default: rust, or c for NAME.h]",
        applies: is_evaluator,
        read: |request, text| Ok(request.language(text.value.parse()?)),
        show: |request| shown(request.language.filter(|&language| language != Language::Rust)),
    },
    Setting {
        name: "prefix",
        value: Value::One("NAME"),
        help: "What starts every name in C [default: the output's name, or keplergen]",
        applies: is_evaluator,
        read: |request, text| Ok(request.prefix(text.value)),
        show: |request| shown(request.prefix.as_ref()),
    },
    Setting {
        name: "no-std",
        value: Value::Flag,
        help: "Use `core` alone; the code then has the portable path only",
        applies: |_| true,
        read: |request, text| text.flag(request, Evaluator::no_std),
        show: |request| shown((request.rust.runtime == Runtime::Core).then_some("")),
    },
    Setting {
        name: "std-feature",
        value: Value::One("FEATURE"),
        help: "Use `std` only where the including crate has this Cargo feature on",
        applies: |_| true,
        read: |request, text| Ok(request.std_feature(text.value)),
        show: |request| match &request.rust.runtime {
            Runtime::Feature(name) => shown(Some(name)),
            Runtime::Std | Runtime::Core => Ok(Vec::new()),
        },
    },
    Setting {
        name: "no-unsafe",
        value: Value::Flag,
        help: "Keep `std` but use no `unsafe`; the code then has the instructions of the build's target",
        applies: |_| true,
        read: |request, text| text.flag(request, Evaluator::no_unsafe),
        show: |request| shown(request.rust.forbids_unsafe.then_some("")),
    },
    Setting {
        name: "shared-dispatch",
        value: Value::Flag,
        help: "Take `Path` from `crate::dispatch`, which `emit dispatch` writes",
        applies: is_evaluator,
        read: |request, text| text.flag(request, Evaluator::shared_dispatch),
        show: |request| shown(request.rust.shares_dispatch.then_some("")),
    },
    step("differentiate", "SYMBOL", "Take the derivative by a symbol"),
    step("integrate", "SYMBOL", "Integrate over a symbol, keeping secular terms"),
    step("substitute", "NAME=EXPR,...", "Replace symbols, all at once; a value may be @FILE"),
    step("multiply", "EXPR", "Multiply by an expression or @FILE"),
    step("average", "ANGLE", "Take the mean over an angle"),
    step("coefficient", "TERM", "Take the factor of a term such as e^2, sin(3*M) or e*cos(0)"),
    step("factor", "TERM", "As --coefficient, but keep the angles that the term does not name"),
    step("bracket", "EXPR", "Take the Poisson bracket with an expression or @FILE; needs --pairs"),
    step("pairs", "q:p,...", "The conjugate pairs of --bracket, each coordinate:momentum"),
];

impl Setting {
    /// Whether it has a meaning for this kind.
    pub fn applies_to(&self, kind: Kind) -> bool {
        (self.applies)(kind)
    }

    /// Whether it is an operation on a series.
    pub fn is_step(&self) -> bool {
        matches!(self.value, Value::Step(_))
    }

    pub(super) fn find(name: &str) -> Result<&'static Self, UnknownName> {
        let found = SETTINGS.iter().find(|setting| setting.name == name);
        found.ok_or_else(|| UnknownName::new("option", name, SETTINGS.iter().map(|s| s.name)))
    }
}

impl Evaluator {
    /// Sets an option from text, as the command line spells both: `option("order", "e=6,eps=3")`.
    ///
    /// # Errors
    /// If there is no such option, or the value is malformed.
    pub fn option(self, name: &str, value: &str) -> Result<Self, Error> {
        // Like the method of that name, and unlike the command line, a second `of` replaces the first.
        if name == "of" { Ok(self.of(value)) } else { self.options([(name, value)]) }
    }

    /// Sets options from text, as a command line with these in this order would.
    ///
    /// # Errors
    /// As [`option`](Self::option).
    #[doc(hidden)]
    pub fn options<'a>(
        self,
        options: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, Error> {
        options.into_iter().try_fold(self, |request, (name, value)| {
            let setting = Setting::find(name)?;
            (setting.read)(request, Text { option: setting.name, value })
        })
    }

    /// The options that are set, each with its value. Refuses one that this kind does not take.
    pub(super) fn settings(&self) -> Result<Vec<(&'static str, String)>, Error> {
        let mut settings = Vec::new();
        for setting in SETTINGS {
            settings.extend((setting.show)(self)?.into_iter().map(|value| (setting.name, value)));
        }
        settings.extend(
            self.problem.steps.iter().map(|(name, value)| (*name, plain(&without_folders(value)))),
        );
        for &(option, _) in &settings {
            if !Setting::find(option)?.applies_to(self.problem.kind) {
                return Err(EvaluatorError::NotApplicable {
                    kind: self.problem.kind.to_string(),
                    option,
                }
                .into());
            }
        }
        Ok(settings)
    }
}

/// The command that makes an evaluator, for a POSIX shell. Its words are printed from what was
/// parsed, so it is one line of plain text whatever was typed.
pub(super) fn command(kind: Kind, subjects: &[String], settings: &[(&str, String)]) -> String {
    let quoted = |word: &String| {
        let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "=,.-/_@".contains(c));
        if is_plain { format!(" {word}") } else { format!(" '{}'", word.replace('\'', r"'\''")) }
    };
    let option = |(name, value): &(&str, String)| {
        format!(" --{name}{}", if value.is_empty() { String::new() } else { quoted(value) })
    };
    let words: String = subjects.iter().map(quoted).chain(settings.iter().map(option)).collect();
    format!("keplergen emit {kind}{words}")
}

//! A request's options as text: read from the command line and manifests, and written back as the
//! command that reproduces a file.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::{Evaluator, EvaluatorError, Request};
use crate::emit::Runtime;
use crate::equation::{Assigned, Assignments, Expr};
use crate::series::Orders;
use crate::{Error, Float, UnknownName};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Series,
    Taylor,
    Spline,
    Solver,
}

impl Kind {
    /// Whether `option` has a meaning for this kind.
    fn takes(self, option: &str) -> bool {
        match option {
            "order" | "total" | "of" | "secular" | "method" => self == Self::Series,
            "tolerance" => matches!(self, Self::Series | Self::Spline),
            "at" => self == Self::Taylor,
            "degree" => matches!(self, Self::Taylor | Self::Spline),
            "domain" => self != Self::Solver,
            _ => true,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Kind {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("kind", name, &[Self::Series, Self::Taylor, Self::Spline, Self::Solver])
    }
}

impl Evaluator {
    /// The names that [`option`](Self::option) knows.
    pub(crate) const OPTIONS: [&str; 13] = [
        "for",
        "order",
        "total",
        "tolerance",
        "domain",
        "of",
        "secular",
        "method",
        "at",
        "degree",
        "float",
        "no-std",
        "std-feature",
    ];

    /// Sets an option from text, as the command line spells both: `option("order", "e=6,eps=3")`.
    ///
    /// # Errors
    /// If there is no such option, or the value is malformed.
    pub fn option(mut self, name: &str, value: &str) -> Result<Self, Error> {
        let name = UnknownName::find("option", name, &Self::OPTIONS)?;
        let invalid = |reason: &dyn fmt::Display| EvaluatorError::invalid(name, reason);
        let whole = || u32::read(value.trim()).map_err(|reason| invalid(&reason));
        Ok(match name {
            "for" => self.unknown(value),
            "order" => {
                let orders: Orders = value.parse().map_err(|reason| invalid(&reason))?;
                Self { orders: orders.with_total(self.orders.total), ..self }
            }
            "total" => self.total(whole()?),
            "tolerance" => self.tolerance(f64::read(value).map_err(|reason| invalid(&reason))?),
            "domain" => Self { domain: value.parse().map_err(|reason| invalid(&reason))?, ..self },
            "of" => self.of(value),
            "secular" => self.secular(value.parse()?),
            "method" => self.method(value.parse()?),
            "at" => {
                let point: Assignments<Expr> = value.parse().map_err(|reason| invalid(&reason))?;
                self.at = Assignments::default();
                point.iter().fold(self, |request, (symbol, value)| request.at(symbol, value))
            }
            "degree" => self.degree(whole()?),
            "float" => self.float(value.parse()?),
            "no-std" if UnknownName::find("value", value, &[true, false])? => self.no_std(),
            "no-std" => self,
            _ => self.std_feature(value),
        })
    }
}

/// The shortest text that reads back as `value`.
pub(super) fn number(value: f64) -> String {
    format!("{value:?}").trim_end_matches(".0").to_owned()
}

fn list<T>(items: &Assignments<T>, show: impl Fn(&T) -> String) -> Option<String> {
    let shown = items.iter().map(|(name, value)| format!("{name}={}", show(value))).join(",");
    (!items.is_empty()).then_some(shown)
}

impl Request<'_> {
    /// The options that are set, in canonical text. A flag has an empty value.
    fn settings(&self) -> Vec<(&'static str, String)> {
        let options = self.options;
        let Orders { listed, total, .. } = &options.orders;
        let total = total.map(|total| total.to_string());
        let orders = list(listed, u32::to_string);
        let range = |range: &std::ops::RangeInclusive<f64>| {
            format!("{}..{}", number(*range.start()), number(*range.end()))
        };
        let values = [
            options.unknown.as_ref().map(|_| self.equation.unknown().to_owned()),
            orders.clone().or(total.clone()),
            orders.and(total),
            options.tolerance.map(number),
            list(&options.domain, range),
            self.of.as_ref().map(Expr::to_string),
            options.secular.map(|secular| secular.to_string()),
            options.method.map(|method| method.to_string()),
            list(&self.at, Expr::to_string),
            options.degree.map(|degree| degree.to_string()),
            (options.float != Float::default()).then(|| options.float.to_string()),
            (options.runtime == Runtime::Core).then(String::new),
            if let Runtime::Feature(name) = &options.runtime { Some(name.clone()) } else { None },
        ];
        let named = Evaluator::OPTIONS.into_iter().zip(values);
        named.filter_map(|(name, value)| Some((name, value?))).collect()
    }

    pub(super) fn check_options_apply(&self) -> Result<(), EvaluatorError> {
        let kind = self.options.kind;
        match self.settings().into_iter().find(|(option, _)| !kind.takes(option)) {
            Some((option, _)) => {
                Err(EvaluatorError::NotApplicable { kind: kind.to_string(), option })
            }
            None => Ok(()),
        }
    }

    /// The command that makes this evaluator, for a POSIX shell. It is printed from what was
    /// parsed, so it is one line of plain text whatever was typed, and it needs no file.
    pub(super) fn command(&self) -> String {
        let preset = self.equation.preset().filter(|&preset| self.equation == preset.into());
        let equation = preset.map_or(self.equation.to_string(), |preset| preset.to_string());
        let quoted = |word: &str| {
            let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "=,.-/_".contains(c));
            if is_plain { word.to_owned() } else { format!("'{word}'") }
        };
        let options = self.settings().into_iter().map(|(name, value)| match value.as_str() {
            "" => format!(" --{name}"),
            value => format!(" --{name} {}", quoted(value)),
        });
        format!(
            "keplergen emit {} {}{}",
            self.options.kind,
            quoted(&equation),
            { options }.join("")
        )
    }
}

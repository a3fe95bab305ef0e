//! A request once its texts are parsed and its values checked, as every kind of evaluator reads it.

use itertools::Itertools;

use super::options::number;
use super::{Evaluator, EvaluatorError, Kind};
use crate::emit::Runtime;
use crate::equation::{Assignments, Equation, Expr, read_source};
use crate::number::Interval;
use crate::suggest::excerpt;
use crate::{Error, Float, UnknownName};

pub(super) struct Request<'a> {
    pub options: &'a Evaluator,
    pub equation: Equation,
    /// The given angle, then the parameters: the evaluator's inputs.
    pub symbols: Vec<String>,
    /// Each input's range, its ends rounded to the float type; [`Interval::WHOLE`] if it has none.
    pub domain: Vec<Interval>,
    /// The range of the unknown, which chooses among several roots. Its ends are as typed.
    pub branch: Option<Interval>,
    pub of: Option<Expr>,
    pub at: Assignments<Expr>,
}

impl<'a> Request<'a> {
    pub fn new(options: &'a Evaluator) -> Result<Self, Error> {
        let mut equation = Equation::read(&options.equation, options.unknown.as_deref())?;
        if options.kind == Kind::Solver {
            // A preset has one solver, with one signature, however it was typed.
            equation = equation.in_preset_form();
        }
        equation.check_parameter_count()?;
        let symbols = [&[equation.given().to_owned()], equation.parameters()].concat();

        let mut domain = vec![Interval::WHOLE; symbols.len()];
        let mut branch = None;
        for (name, range) in options.domain.iter() {
            let place = symbols.iter().position(|symbol| symbol == name);
            // A series has the one root that tends to the given angle, so it has no choice.
            if place.is_none() && (name != equation.unknown() || options.kind == Kind::Series) {
                return Err(UnknownName::new("input", name, &symbols).into());
            }
            let (low, high) = (*range.start(), *range.end());
            let ends = Interval::new(options.float.narrow(low), options.float.narrow(high));
            if low > high || !ends.magnitude().is_finite() {
                let (name, float) = (excerpt(name), options.float);
                let fault = if low > high { "reversed" } else { &format!("not finite in {float}") };
                let (low, high) = (number(low), number(high));
                let reason = format!("{name}={low}..{high} is {fault}; a range reads low..high");
                return Err(EvaluatorError::invalid("domain", reason).into());
            }
            match place {
                Some(place) => domain[place] = ends,
                None => branch = Some(Interval::new(low, high)),
            }
        }
        if options.tolerance.is_some_and(|tolerance| !(tolerance > 0.0 && tolerance.is_finite())) {
            let reason = "it must be a number above 0, such as 1e-12";
            return Err(EvaluatorError::invalid("tolerance", reason).into());
        }
        if let Runtime::Feature(name) = &options.runtime {
            let is_allowed = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
            if !(1..=24).contains(&name.len()) || !name.chars().all(is_allowed) {
                let reason = "a feature's name has 1 to 24 letters, digits, `_` and `-`";
                return Err(EvaluatorError::invalid("std-feature", reason).into());
            }
        }
        let of = options.of.as_deref().map(read_source).transpose()?;
        let of = of.as_deref().map(str::parse).transpose()?;
        let mut at = Assignments::default();
        for (name, value) in options.at.iter() {
            at.set(name, Expr::parse_constant(value)?);
        }
        let request = Self { options, equation, symbols, domain, branch, of, at };
        request.check_options_apply()?;
        Ok(request)
    }

    /// The refusal of a request that lacks `what`.
    pub fn missing(&self, what: impl Into<String>) -> EvaluatorError {
        EvaluatorError::Missing { kind: self.options.kind.to_string(), what: what.into() }
    }

    /// `ranges`, one for each input, as `--domain` would give them. Unbounded ones are left out.
    pub fn domain_text(&self, ranges: &[Interval]) -> String {
        let typed = |end: f64| match self.options.float {
            Float::F64 => number(end),
            Float::F32 => number(format!("{:e}", end as f32).parse().unwrap_or(end)),
        };
        let bounded = self.symbols.iter().zip(ranges).filter(|(_, r)| **r != Interval::WHOLE);
        bounded.map(|(name, r)| format!("{name}={}..{}", typed(r.low), typed(r.high))).join(",")
    }

    /// The words that confine a stated error to `trial` ranges, one for each input.
    pub fn trial_doc(&self, trial: &[Interval]) -> String {
        format!(" where `{}` (nothing is known elsewhere: give a domain)", self.domain_text(trial))
    }

    /// The paragraph of documentation that shows the equation.
    pub fn equation_doc(&self) -> String {
        format!("    {}", self.equation)
    }

    /// The paragraph of documentation that gives the domain, one range for each input.
    pub fn domain_doc(&self, ranges: &[Interval]) -> String {
        let free = self.symbols.iter().zip(ranges).filter(|(_, r)| **r == Interval::WHOLE);
        let bounded = self.domain_text(ranges);
        let bounded = bounded.split_terminator(',').map(|range| format!("`{range}`"));
        let mut parts = bounded.chain(free.map(|(name, _)| format!("any finite `{name}`")));
        format!("Domain, ends included: {}. Elsewhere the result is NaN.", parts.join(", "))
    }
}

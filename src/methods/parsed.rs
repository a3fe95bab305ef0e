//! A request about an equation, once its texts are parsed and its values checked.

use super::domain;
use super::kind::Kind;
use super::problem::Problem;
use crate::Error;
use crate::compiler::ir::Signature;
use crate::equation::{Equation, Preset};
use crate::number::Interval;

pub(super) struct Parsed<'a> {
    pub problem: &'a Problem,
    pub equation: Equation,
    /// The given angle, which varies, then the parameters.
    pub signature: Signature,
    /// Each input's range, its ends rounded to the float type; [`Interval::WHOLE`] if it has none.
    pub domain: Vec<Interval>,
    /// The range of the unknown, which chooses among several roots. Its ends are as typed.
    pub branch: Option<Interval>,
}

impl<'a> Parsed<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        let (unknown, given) = (problem.unknown.as_deref(), problem.given.as_deref());
        let (source, named) = (problem.subjects.concat(), problem.named_symbols());
        let mut equation = Equation::read_naming(&source, unknown, given, &named)?;
        let has_roles =
            matches!(equation.preset(), Some(Preset::Kepler | Preset::Hyperbolic | Preset::Gke));
        if problem.kind == Kind::Solver && has_roles {
            // Each of these has one solver, with one signature, however it was typed.
            equation = equation.in_preset_form();
        }
        equation.check_parameter_count()?;
        let symbols = [&[equation.given().to_owned()], equation.parameters()].concat();
        let signature = Signature::new(problem.float, &symbols, &symbols[..1]);

        // A series has the one root that tends to the given angle, so it has no choice.
        let is_branch = |name: &str| name == equation.unknown() && problem.kind != Kind::Series;
        // Only a solver serves a range without an end, which is checked as one to the largest float.
        let (largest, is_solver) = (problem.float.largest(), problem.kind == Kind::Solver);
        let close =
            |end: f64| if is_solver && end.is_infinite() { largest.copysign(end) } else { end };
        let open =
            |end: f64| if is_solver && end.abs() == largest { end * f64::INFINITY } else { end };
        let reopen = |range: Interval| Interval::new(open(range.low), open(range.high));
        let ranges =
            problem.domain.iter().map(|(name, r)| (name, close(*r.start())..=close(*r.end())));
        let (branch, inputs): (Vec<_>, Vec<_>) = ranges.partition(|(name, _)| is_branch(name));
        let domain = domain::read(&signature, inputs.iter().map(|(name, range)| (*name, range)))?;
        let domain = domain.into_iter().map(reopen).collect();
        let branch =
            branch.first().map(|(name, range)| domain::checked(name, range, problem.float));
        Ok(Self { problem, equation, signature, domain, branch: branch.transpose()?.map(reopen) })
    }

    /// The equation as a command line gives it, with no need of a file.
    pub fn words(&self) -> Vec<String> {
        let equation = &self.equation;
        let preset = equation.preset().filter(|&preset| *equation == preset.into());
        let text = preset.map_or(equation.to_string(), |preset| preset.to_string());
        // As it is printed, the equation may not show its unknown as it did when it was typed.
        let is_clear = self.problem.unknown.is_some()
            || Equation::read(&text, None).is_ok_and(|read| read.unknown() == equation.unknown());
        let text = if text.starts_with('-') { format!(" {text}") } else { text };
        let unknown = ["--for", equation.unknown()].into_iter().filter(|_| !is_clear);
        [text].into_iter().chain(unknown.map(str::to_owned)).collect()
    }

    /// The paragraph of documentation that shows the equation.
    pub fn equation_doc(&self) -> String {
        format!("    {}", self.equation)
    }
}

//! A solver's public functions: what each returns, and what its documentation promises.

use itertools::Itertools;

use super::gke::PHASE_EXPONENT;
use super::scope::{Scope, Solver, within_doc};
use super::solution::{Lowered, Quantity};
use crate::compiler::ir::{Output, Routine};
use crate::methods::parsed::Parsed;
use crate::number::Float;

impl Solver {
    /// Each function's name and outputs.
    pub(super) fn functions(self) -> Vec<(&'static str, Vec<Quantity>)> {
        use Quantity::{Anomaly, ByE, ByEps, ByM, Cos, Radius, Sin, TrueAnomaly};
        use Quantity::{CosTrue, SinTrue, TrueByE, TrueByEps, TrueByM};
        let trig = if self == Self::Hyperbolic { "solve_sinh_cosh" } else { "solve_sin_cos" };
        let inputs = if self == Self::Generalized { 3 } else { 2 };
        let partials = &[ByM, ByE, ByEps][..inputs];
        let mut functions = vec![
            ("solve", vec![Anomaly]),
            (trig, vec![Anomaly, Sin, Cos]),
            ("solve_polar", vec![Anomaly, TrueAnomaly, Radius]),
            ("solve_derivatives", [&[Anomaly], partials].concat()),
            ("solve_all", [&[Anomaly, Sin, Cos, TrueAnomaly, Radius], partials].concat()),
        ];
        if self != Self::Hyperbolic {
            let with_partials = [SinTrue, CosTrue, TrueByM, TrueByE, TrueByEps];
            functions.push(("solve_sin_cos_true", vec![SinTrue, CosTrue]));
            functions.push(("solve_true_derivatives", with_partials[..2 + inputs].to_vec()));
        }
        functions
    }

    /// The name of a quantity's slice, and its symbol.
    fn names(self, quantity: Quantity) -> (&'static str, &'static str) {
        match (quantity, self == Self::Hyperbolic) {
            (Quantity::Anomaly, _) => ("anomaly", "E"),
            (Quantity::Sin, false) => ("sin_e", "sin E"),
            (Quantity::Sin, true) => ("sinh_e", "sinh E"),
            (Quantity::Cos, false) => ("cos_e", "cos E"),
            (Quantity::Cos, true) => ("cosh_e", "cosh E"),
            (Quantity::TrueAnomaly, _) => ("f", "f"),
            (Quantity::Radius, false) => ("r_over_a", "r/a"),
            (Quantity::Radius, true) => ("r_over_a", "r/|a|"),
            (Quantity::ByM, _) => ("de_dm", "dE/dM"),
            (Quantity::ByE, _) => ("de_de", "dE/de"),
            (Quantity::ByEps, _) => ("de_deps", "dE/deps"),
            (Quantity::SinTrue, _) => ("sin_f", "sin f"),
            (Quantity::CosTrue, _) => ("cos_f", "cos f"),
            (Quantity::TrueByM, _) => ("df_dm", "df/dM"),
            (Quantity::TrueByE, _) => ("df_de", "df/de"),
            (Quantity::TrueByEps, _) => ("df_deps", "df/deps"),
            (Quantity::Versine, _) => unreachable!("no function returns it"),
        }
    }

    fn root_doc(self, scope: &Scope, request: &Parsed<'_>) -> Vec<String> {
        let limit = self.limit(Quantity::Anomaly);
        let (domain, error) = match self {
            Self::Elliptic => ("`0 <= e <= 1`", format!("{limit} ulp")),
            Self::Hyperbolic => ("`e > 1`", format!("{limit} ulp")),
            Self::Generalized => (
                "`0 <= e < 1`, `4 eps (1 + e) >= -(1 - e^2)^3` (so that M increases with E)",
                format!("{limit} times `ulp(E) + ulp(M)/(dM/dE)`"),
            ),
        };
        let method = match (self, scope.float) {
            (Self::Elliptic, _) => {
                " An element takes a slower detour if M is huge, or within rounding of a whole \
                 revolution, zero included."
            }
            (_, Float::F32) => " The work is done in double precision.",
            _ => "",
        };
        let within = within_doc(&scope.narrowing, request);
        vec![
            "The root E, in radians, of".to_owned(),
            request.equation_doc(),
            format!("Domain: {domain} and any finite M{within}. Elsewhere the result is NaN."),
            format!(
                "Error: at most {error}. This is measured against high-precision roots, not proven."
            ),
            format!(
                "The method is a starter and one step of Tommasini's series about it, with no loop. \
                 The result is never wrapped to one revolution.{method}"
            ),
        ]
    }

    fn companion_doc(self, scope: &Scope, quantities: &[Quantity]) -> Vec<String> {
        let symbol = |quantity: &Quantity| self.names(*quantity).1;
        let limit = |q: &Quantity| format!("{} for `{}`", self.limit(*q), symbol(q));
        let mut doc = vec![
            format!(
                "The values `({})`, from one solution. The domain and E are as for [`solve`].",
                quantities.iter().map(symbol).join(", ")
            ),
            format!(
                "Measured errors, in ulps, are within {}.",
                quantities.iter().filter(|&&q| q != Quantity::Anomaly).map(limit).join(", ")
            ),
        ];
        doc.extend(quantities.iter().filter_map(|&quantity| self.remark(quantity)).map_into());
        if self == Self::Generalized {
            let span = if scope.is_perturbed {
                "twice the error unit of [`solve`]"
            } else {
                "the error unit of [`solve`], as that is on the first revolution"
            };
            doc.push(format!(
                "Here an ulp is widened by the quantity's change over {span}. \
                 With `s` the mean of dM/dE, all but E are NaN \
                 once `|M|/s` or `|M|/s^2` reaches 2^{PHASE_EXPONENT}."
            ));
        }
        doc
    }

    fn remark(self, quantity: Quantity) -> Option<&'static str> {
        Some(match (self, quantity) {
            (Self::Hyperbolic, Quantity::TrueAnomaly) => "The true anomaly `f` has the sign of M.",
            (Self::Hyperbolic, _) => return None,
            (_, Quantity::Sin) => "Neither `sin E` nor `cos E` ever exceeds 1 in size.",
            (_, Quantity::Cos) => "The error of `cos E` is absolute: in ulps of 1.",
            (_, Quantity::TrueAnomaly) => "The true anomaly `f` is on the same revolution as E.",
            (Self::Elliptic, Quantity::ByM) => {
                "At e = 1 and M = 0, `dE/dM` is infinite and `dE/de` zero."
            }
            (Self::Generalized, Quantity::ByE) => {
                "`dE/de` is at fixed eps. Its terms can cancel, and its ulp is that of their sizes' sum."
            }
            (_, Quantity::SinTrue) => {
                "Here `f` is the true anomaly. Neither `sin f` nor `cos f` ever exceeds 1 in size. \
                 Their errors are in ulps of 1; a small `sin f` is also within 16 of its own."
            }
            (Self::Elliptic, Quantity::TrueByM) => {
                "At e = 1, `df/dM` is zero and `df/de` infinite; if M = 0 too, it is the reverse."
            }
            (Self::Generalized, Quantity::TrueByM) => {
                "Where a derivative of E underflows, that of `f` loses as many digits."
            }
            (Self::Generalized, Quantity::TrueByE) => {
                "`df/de` is at fixed eps. Its terms can cancel, and its ulp is that of their sizes' sum."
            }
            _ => return None,
        })
    }
}

pub(super) fn build(scope: &Scope, lowered: &Lowered<'_>, request: &Parsed<'_>) -> Vec<Routine> {
    let solver = scope.solver;
    let routine = |(name, quantities): (&'static str, Vec<Quantity>)| {
        let is_bare = quantities.len() == 1;
        let output = |&quantity: &Quantity| {
            let (name, label) = solver.names(quantity);
            let value = if is_bare { lowered.bare_root } else { *lowered.solution.get(quantity) };
            Output::new(name, label, value)
        };
        let doc = if is_bare {
            solver.root_doc(scope, request)
        } else {
            solver.companion_doc(scope, &quantities)
        };
        let mut routine = Routine::new(name, doc, quantities.iter().map(output).collect());
        routine.record = (name == "solve_all").then_some("Solution");
        routine.detour =
            lowered.detour.map(|detour| quantities.iter().map(|&q| detour.get(q).id()).collect());
        routine
    };
    solver.functions().into_iter().map(routine).collect()
}

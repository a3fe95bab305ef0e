//! The kinds of evaluator, and what the command line says of each.

use std::fmt;
use std::str::FromStr;

use crate::UnknownName;

/// A kind of evaluator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// [`Evaluator::series`](crate::Evaluator::series)
    #[default]
    Series,
    /// [`Evaluator::expression`](crate::Evaluator::expression)
    Expression,
    /// [`Evaluator::taylor`](crate::Evaluator::taylor)
    Taylor,
    /// [`Evaluator::spline`](crate::Evaluator::spline)
    Spline,
    /// [`Evaluator::solver`](crate::Evaluator::solver)
    Solver,
    /// [`Evaluator::dispatch`](crate::Evaluator::dispatch)
    Dispatch,
    /// [`Evaluator::propagator`](crate::Evaluator::propagator)
    Propagator,
}

/// What a kind makes its evaluator from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// One equation.
    Equation,
    /// One expression or more.
    Expressions,
    /// Its options alone.
    Nothing,
}

/// What there is to say of a kind.
#[non_exhaustive]
pub struct Description {
    name: &'static str,
    /// What it is made from.
    pub subject: Subject,
    /// One line.
    pub about: &'static str,
    /// Command lines, from after the kind's name.
    pub examples: &'static [&'static str],
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Series,
        Self::Expression,
        Self::Taylor,
        Self::Spline,
        Self::Solver,
        Self::Propagator,
        Self::Dispatch,
    ];

    /// Its subcommand of `emit`, and its `kind` in a manifest.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// What there is to say of it.
    pub fn description(self) -> Description {
        let (name, subject, about, examples): (_, _, _, &[_]) = match self {
            Self::Series => (
                "series",
                Subject::Equation,
                "A series in the small parameters: the fastest, where they are small",
                &[
                    "gke --order e=6,eps=3 --domain e=0..0.01,eps=-6e-4..3e-4 --verify -o gke.rs",
                    "kepler --of \"f - M\" --tolerance 1e-12 --domain e=0..0.1",
                    "kepler --of \"r*cos(f)\" --of \"r*sin(f)\" --tolerance 1e-12 --domain e=0..0.1",
                ],
            ),
            Self::Expression => (
                "expression",
                Subject::Expressions,
                "Any expression's series, or a stored one, in any number of angles",
                &[
                    "\"1/(1 - e*cos(a))\" --order e=8 --domain e=0..0.1 --verify -o inverse.rs",
                    "\"x*cos(a + b)\" \"x*sin(a + b)\" --inputs x,a,b",
                    "@series.json --domain e=0..0.1",
                ],
            ),
            Self::Taylor => (
                "taylor",
                Subject::Equation,
                "A Taylor polynomial about one point",
                &["kepler --at e=1/2,E=pi/2 --degree 5 --domain e=0.4..0.6,M=1..1.2 --verify"],
            ),
            Self::Spline => (
                "spline",
                Subject::Equation,
                "A table of Taylor polynomials that covers a range of e, with no sine or cosine",
                &["kepler --domain e=0..0.9 --tolerance 1e-12 --verify -o spline.rs"],
            ),
            Self::Solver => (
                "solver",
                Subject::Equation,
                "A solver to the last bits: for any monotone equation, a preset's whole domain, conic or radial-velocity",
                &[
                    "kepler --verify -o kepler.rs",
                    "conic -o conic.rs",
                    "\"y = x*exp(x)\" --domain y=0..1e6 --verify -o lambert.rs",
                ],
            ),
            Self::Propagator => (
                "propagator",
                Subject::Nothing,
                "A satellite's state at any time, by an analytical theory of the zonal harmonics",
                &["--verify -o earth.rs", "--planet mars --order 3 -o mars.rs", "--theory gke"],
            ),
            Self::Dispatch => (
                "dispatch",
                Subject::Nothing,
                "The choice of instructions, for a crate's evaluators to share by --shared-dispatch",
                &["-o src/dispatch.rs"],
            ),
        };
        Description { name, subject, about, examples }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Kind {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("kind", name, Self::ALL)
    }
}

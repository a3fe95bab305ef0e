//! `emit propagator`: from a satellite's osculating state to its state at any time.
//!
//! `zonal` and `gke` lower their theories from the series of [`crate::theory`]. Both take the
//! state in `start`, move it by `motion`, and add `corrections`, whose coefficients are tables of
//! `amplitude`s that are folded once for each orbit.

mod amplitude;
mod contract;
mod corrections;
mod drift;
mod elements;
mod frame;
mod gke;
mod motion;
mod request;
mod start;
mod zonal;

use itertools::Itertools;

use super::design::Design;
use super::field::TheoryKind;
use super::kind::Kind;
use super::method::Method;
use super::problem::Problem;
use crate::compiler::ir::{Holder, Module, Output, Program, Routine, Signature};
use crate::limits::LimitError;
use crate::number::{Float, Shortest};
use crate::{Context, Error, Refusal};
use contract::Integrated;
pub use elements::{Elements, ElementsError};
pub(crate) use frame::COORDINATES;
pub(crate) use motion::LONGEST;
pub(crate) use request::Request;
pub(crate) use start::Checks;
use start::Start;

fn holder(Request { theory, order, field, .. }: &Request) -> Holder {
    let theory = match theory {
        TheoryKind::Gke => "the first-order theory of the generalized Kepler equation".to_owned(),
        TheoryKind::Zonal => format!("an analytical theory of order {order}"),
    };
    let harmonics = (2..).zip(&field.j).map(|(n, &j)| format!(", J{n}={}", Shortest(j))).join("");
    let doc = vec![
        format!("A satellite's orbit, by {theory}, in the zonal field"),
        format!("    mu={}, radius={}{harmonics}", Shortest(field.mu), Shortest(field.radius)),
        "Units are km and s. The frame is inertial, with z along the planet's axis. There is no \
         drag, no tesseral harmonic and no third body."
            .to_owned(),
    ];
    let new_doc = [
        "The orbit with the osculating state `[x, y, z, vx, vy, vz]` at `t = 0`.",
        "If it is not bound, as with metres for km, or its perigee is inside the planet, every \
         result is NaN.",
    ];
    Holder {
        name: "Propagator",
        argument: "state",
        doc,
        new_doc: new_doc.map(str::to_owned).into(),
    }
}

/// The program of a request.
pub(crate) fn lower(request: &Request, context: &Context) -> Result<(Module, Checks), Error> {
    lower_with(request, zonal::CRITICAL_BAND, context)
}

fn lower_with(
    request: &Request,
    band: (f64, f64),
    context: &Context,
) -> Result<(Module, Checks), Error> {
    let symbols = Start::symbols();
    let signature = Signature::new(Float::F64, &symbols, &symbols[..1]);
    let program = Program::new(Signature { holder: Some(holder(request)), ..signature });
    let (state, checks) = match request.theory {
        TheoryKind::Zonal => zonal::lower(&program, &request.field, request.order, band, context)?,
        TheoryKind::Gke => gke::lower(&program, &request.field)?,
    };
    let output = |i: usize| {
        let (name, unit) = (COORDINATES[i], ["km", "km/s"][i / 3]);
        Output::new(name, format!("{name} in {unit}"), state[i].renamed(format!("new_{name}")))
    };
    let doc = vec![
        "The osculating state `[x, y, z, vx, vy, vz]` at the time `t`, which may be negative. Past \
         40 million revolutions it is NaN."
            .to_owned(),
        Integrated(request.clone()).doc(),
    ];
    let routine = Routine::new("state", doc, (0..6).map(output).collect());
    Ok((Module::new(&program, vec![routine]), checks))
}

pub(super) const METHOD: Method =
    Method::new(Kind::Propagator, |question| Ok((design(question.problem)?, Vec::new())));

fn design(Problem { orbit, orders, context, .. }: &Problem) -> Result<Design, Refusal> {
    let request = Request::new(orbit, orders)?;
    let (size, limit) = (request.least_source_bytes(), context.limits().source_bytes);
    let remedy = "lower --zonal or --order, or raise the limit with --max-source-bytes";
    LimitError::check("the estimated source size in bytes", size, limit, remedy)?;
    let (module, warnings) = (lower(&request, context)?.0, request.warnings());
    Ok(Design { module, contract: Integrated(request).contract(), warnings })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::run::{Arithmetic, Interpreter};

    /// The position is another program's for the same theory, with the drift forced on an orbit far
    /// from the critical inclination, where every one of its terms counts.
    #[test]
    fn the_drift_is_that_of_another_program() {
        let request = Request::new(&Default::default(), &Default::default()).unwrap();
        let module = lower_with(&request, (5.0, 0.0), &Context::default()).unwrap().0;
        let start = [7000.0, 1000.0, 2000.0, -1.5, 6.0, 4.5];
        let given = module.signature.with_fixed(&start);
        let state =
            Interpreter::new(&module, 0, &given, &[], Arithmetic::Portable).at(&[[86_400.0]]);
        let expected = [-414.403_023_024, 6_672.362_650_010, 5_110.647_032_651];
        assert!(state[0].iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-8), "{state:?}");
    }
}

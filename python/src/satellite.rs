//! Satellites' states at many times: by the Earth's kernel, or by a theory derived on demand.

use keplergen::frontend::Caller;
use keplergen::{Evaluator, Progress};
use keplergen_kernels::propagator::Propagator;
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray3};
use pyo3::prelude::*;

use crate::generator::Options;
use crate::job::{self, Raised, Warned};

type State = [f64; 6];

/// So many states are computed between two looks for Ctrl-C.
const BATCH: usize = 1 << 16;
/// About what it costs to start an orbit, in states.
const START: usize = 256;

#[pyclass(frozen, module = "keplergen._native")]
pub struct Model(keplergen::satellite::Model);

#[pymethods]
impl Model {
    /// Why this state has no orbit, if it has none.
    fn fault(&self, state: State) -> Option<String> {
        Some(self.0.propagator(state).err()?.to_string())
    }

    /// What the user should know of this state's orbit, if it has one.
    fn warnings(&self, state: State) -> Vec<String> {
        self.0.propagator(state).map(|orbit| orbit.warnings()).unwrap_or_default()
    }
}

#[pyfunction]
pub fn model(py: Python<'_>, options: Options, limits: Raised) -> PyResult<Warned<Model>> {
    job::run(py, &limits, move |context, line| {
        let request = Evaluator::propagator().context(context).options(options.iter())?;
        let model = keplergen::satellite::Model::try_new(&request)?;
        model.warnings_for(Caller::Python).iter().for_each(|warning| line.warn(warning));
        Ok(Model(model))
    })
}

/// Fills `out[i, j]` with the state of orbit `i` at time `j`. With no model, the kernel serves.
#[pyfunction]
pub fn propagate(
    py: Python<'_>,
    model: Option<&Model>,
    starts: PyReadonlyArray2<'_, f64>,
    times: PyReadonlyArray1<'_, f64>,
    mut out: PyReadwriteArray3<'_, f64>,
) -> PyResult<()> {
    let (starts, times) = (starts.as_slice()?.as_chunks().0, times.as_slice()?);
    let out = out.as_slice_mut()?.as_chunks_mut().0;
    py.detach(|| match model {
        None => fill(starts, times, out, Propagator::new, Propagator::state_slice),
        Some(Model(model)) => {
            let advance = |orbit: &Option<keplergen::satellite::Propagator>,
                           times: &_,
                           out: &mut [State]| match orbit {
                Some(orbit) => orbit.state_slice(times, out),
                None => out.fill([f64::NAN; 6]),
            };
            fill(starts, times, out, |state| model.propagator(state).ok(), advance)
        }
    })
}

fn fill<Orbit>(
    starts: &[State],
    times: &[f64],
    out: &mut [State],
    begin: impl Fn(State) -> Orbit,
    advance: impl Fn(&Orbit, &[f64], &mut [State]),
) -> PyResult<()> {
    let mut unwatched = 0;
    for (&start, row) in starts.iter().zip(out.chunks_mut(times.len().max(1))) {
        let orbit = begin(start);
        for (times, states) in times.chunks(BATCH).zip(row.chunks_mut(BATCH)) {
            advance(&orbit, times, states);
            unwatched += START + times.len();
            if unwatched >= BATCH {
                unwatched = 0;
                Python::attach(|py| py.check_signals())?;
            }
        }
    }
    Ok(())
}

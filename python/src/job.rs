//! A call of the generator, on a thread of its own.
//!
//! Python sees Ctrl-C only when its main thread asks, so the caller waits and asks while another
//! thread works. An interrupted caller leaves at once, and the worker unwinds at its next
//! checkpoint. That is sound, as a job owns all that it touches and changes no file of the user's.

use std::collections::HashMap;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use keplergen::frontend::Caller;
use keplergen::limits::Limits;
use keplergen::{Context, Progress};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    keplergen,
    Error,
    PyValueError,
    "A request was refused. The message names the cause and the remedy."
);

const PATIENCE: Duration = Duration::from_millis(20);
/// As a main thread's, for which the limit on nesting was chosen.
const STACK_BYTES: usize = 8 << 20;

/// The limits that the caller has set, by their Python names.
pub type Raised = HashMap<String, u64>;
/// A result, and the warnings that go with it.
pub type Warned<T> = (T, Vec<String>);

/// Why a job has no result, in the words of a Python caller.
pub struct Refusal(pub String);

impl<E: Into<keplergen::Refusal>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(error.into().message_for(Caller::Python))
    }
}

impl Refusal {
    pub fn of_option(name: &str, reason: impl std::fmt::Display) -> Self {
        Self(format!("bad `{name}`: {reason}"))
    }
}

/// What a worker and its caller share.
#[derive(Default)]
struct Shared {
    is_abandoned: AtomicBool,
    warnings: Mutex<Vec<String>>,
}

/// The worker's line to its caller.
#[derive(Clone, Default)]
pub struct Line(Arc<Shared>);

impl Line {
    fn warnings(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress for Line {
    fn report(&self, _task: &str, _done: u64, _total: u64) {}

    fn checkpoint(&self) {
        if self.0.is_abandoned.load(Ordering::Relaxed) {
            // Unlike a panic, this prints nothing.
            resume_unwind(Box::new(()));
        }
    }

    fn warn(&self, message: &str) {
        self.warnings().push(message.to_owned());
    }
}

/// Runs `job` without the GIL, until it ends or a signal handler raises.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    raised: &Raised,
    job: impl FnOnce(&Context, &Line) -> Result<T, Refusal> + Send + 'static,
) -> PyResult<Warned<T>> {
    let line = Line::default();
    let context = Context::default().with_limits(limits(raised)).with_progress(line.clone());
    // Nothing is sent: the channel closes when the worker ends, in whatever way.
    let (alive, mut watch) = mpsc::channel::<()>();
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn({
        let line = line.clone();
        move || {
            let _alive = alive;
            job(&context, &line)
        }
    })?;
    let wait = |watch: &mut Receiver<()>| py.detach(move || watch.recv_timeout(PATIENCE));
    while wait(&mut watch) == Err(RecvTimeoutError::Timeout) {
        py.check_signals().inspect_err(|_| line.0.is_abandoned.store(true, Ordering::Relaxed))?;
    }
    match worker.join() {
        Ok(Ok(result)) => Ok((result, line.warnings().clone())),
        Ok(Err(Refusal(message))) => Err(Error::new_err(message)),
        Err(_) => {
            Err(PyRuntimeError::new_err("keplergen met a bug of its own; see standard error"))
        }
    }
}

fn limits(raised: &Raised) -> Limits {
    let mut limits = Limits::default();
    let Limits { terms, work, source_bytes, .. } = &mut limits;
    for (name, limit) in
        [("max_terms", terms), ("max_work", work), ("max_source_bytes", source_bytes)]
    {
        *limit = raised.get(name).copied().unwrap_or(*limit);
    }
    limits
}

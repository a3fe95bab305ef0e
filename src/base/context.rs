//! What a long computation needs besides its request: its limits, and someone to report to.

use std::fmt;
use std::sync::Arc;

use crate::limits::Limits;

/// Receives news of a long computation.
pub trait Progress: Send + Sync {
    /// `done` of `total` steps of `task` are finished. The last call has `done == total`.
    fn report(&self, task: &str, done: u64, total: u64);

    /// The result will be right as documented, but perhaps not what the user expects.
    fn warn(&self, _message: &str) {}

    /// Called with each report, and between the operations on a series. To stop the computation,
    /// unwind from here, as by [`std::panic::resume_unwind`]; later ones are not affected.
    fn checkpoint(&self) {}
}

/// Limits and a progress receiver. Neither changes a result.
#[derive(Clone, Default)]
pub struct Context {
    limits: Limits,
    progress: Option<Arc<dyn Progress>>,
}

impl Context {
    /// Replaces the default limits.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Sends progress to `progress`; by default it goes nowhere.
    #[must_use]
    pub fn with_progress(mut self, progress: impl Progress + 'static) -> Self {
        self.progress = Some(Arc::new(progress));
        self
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Tells the progress receiver, if any, that `done` of `total` steps of `task` are finished.
    pub(crate) fn report(&self, task: &str, done: u64, total: u64) {
        if let Some(progress) = &self.progress {
            progress.checkpoint();
            progress.report(task, done, total);
        }
    }

    pub(crate) fn checkpoint(&self) {
        if let Some(progress) = &self.progress {
            progress.checkpoint();
        }
    }

    pub(crate) fn warn(&self, message: &str) {
        if let Some(progress) = &self.progress {
            progress.warn(message);
        }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("limits", &self.limits).finish_non_exhaustive()
    }
}

//! A count of work. It stands in for time, so that a request has the same outcome on every machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The work so far, in its user's own unit. Clones share one count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meter(Arc<AtomicU64>);

impl Meter {
    pub fn read(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    pub fn add(&self, work: u64) {
        self.0.store(self.read().saturating_add(work), Ordering::Relaxed);
    }

    /// Does `task` without counting its work.
    pub fn unmetered<T>(&self, task: impl FnOnce() -> T) -> T {
        let (before, result) = (self.read(), task());
        self.0.store(before, Ordering::Relaxed);
        result
    }
}

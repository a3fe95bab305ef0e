//! A progress bar on standard error, drawn only on a terminal and only for a long task.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);

pub struct Bar {
    started: Instant,
    shown: Mutex<Option<ProgressBar>>,
}

impl Default for Bar {
    fn default() -> Self {
        Self { started: Instant::now(), shown: Mutex::new(None) }
    }
}

impl keplergen::Progress for Bar {
    fn report(&self, task: &str, done: u64, total: u64) {
        let Ok(mut shown) = self.shown.lock() else { return };
        if done >= total {
            *shown = None;
        } else if self.started.elapsed() > PATIENCE {
            let bar = shown.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {elapsed}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(total).with_style(style).with_finish(ProgressFinish::AndClear)
            });
            bar.set_message(task.to_owned());
            bar.set_length(total);
            bar.set_position(done);
        }
    }

    fn warn(&self, message: &str) {
        super::output::warn(message);
    }
}

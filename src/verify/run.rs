//! Compiles an evaluator with its driver, in a folder of its own, and runs it.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::{env, fs, io};

use itertools::Itertools;

use super::contract::Point;
use super::{Subject, VerifyError};
use crate::emit::{self, Runtime};

/// The order in which the driver numbers the entry points of one path.
const FORMS: [&str; 4] = ["scalar", "slice", "Fixed scalar", "Fixed slice"];

/// A result, and the entry point that gave it.
#[derive(Clone, Copy)]
pub(super) struct Observed {
    pub value: f64,
    entry: usize,
}

/// What the entry points gave.
pub(super) struct Results {
    /// The default path, then each that was asked for by name.
    pub paths: Vec<String>,
    /// For each point and output, the least and the greatest result. NaN counts as greatest.
    pub extremes: Vec<[Observed; 2]>,
}

impl Results {
    pub fn entry_name(&self, observed: Observed) -> String {
        format!("{}, {}", FORMS[observed.entry % 4], self.paths[observed.entry / 4])
    }
}

/// A new folder that is removed with its content. The `tempfile` crate would cost every build
/// script seven more dependencies.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> io::Result<Self> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        loop {
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            let name = format!("keplergen-{}-{serial}", std::process::id());
            let path = std::path::absolute(env::temp_dir().join(name))?;
            match fs::create_dir(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => return made.map(|()| Self(path)),
            }
        }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// A compiled driver.
pub(super) struct Driver {
    scratch: Scratch,
    executable: PathBuf,
}

impl Driver {
    pub fn compile(subject: &Subject<'_>) -> Result<Self, VerifyError> {
        let scratch = Scratch::new()?;
        let folder = &scratch.0;
        fs::write(folder.join("evaluator.rs"), subject.source)?;
        fs::write(folder.join("main.rs"), emit::driver(subject.module, subject.symbols.len()))?;
        let executable = folder.join(format!("driver{}", env::consts::EXE_SUFFIX));
        let rustc = env::var_os("RUSTC").unwrap_or_else(|| OsString::from("rustc"));
        let mut command = Command::new(&rustc);
        command.args(["--edition=2021", "-Copt-level=3", "--cap-lints=allow", "-o"]);
        command.arg(&executable).arg(folder.join("main.rs")).stdin(Stdio::null());
        if let Runtime::Feature(name) = subject.runtime {
            command.arg("--cfg").arg(format!("feature={name:?}"));
        }
        let output = command
            .output()
            .map_err(|error| VerifyError::NoCompiler(rustc.to_string_lossy().into(), error))?;
        if !output.status.success() {
            return Err(VerifyError::Compile(first_lines(&output.stderr)));
        }
        Ok(Self { scratch, executable })
    }

    pub fn run(&self, points: &[Point], outputs: usize) -> Result<Results, VerifyError> {
        let folder = &self.scratch.0;
        let bytes = points.iter().flatten().flat_map(|number| number.to_le_bytes()).collect_vec();
        fs::write(folder.join("points"), bytes)?;
        let output = Command::new(&self.executable).current_dir(folder).output()?;
        if !output.status.success() {
            return Err(VerifyError::Crash(first_lines(&output.stderr)));
        }
        let bytes = fs::read(folder.join("results"))?;
        let numbers = bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes);
        let observed =
            numbers.tuples().map(|(value, entry)| Observed { value, entry: entry as usize });
        let extremes = observed.tuples().map(|(low, high)| [low, high]).collect_vec();
        if extremes.len() != points.len() * outputs {
            return Err(VerifyError::Crash("it gave too few results".to_owned()));
        }
        let paths = String::from_utf8_lossy(&output.stdout).lines().map_into().collect();
        Ok(Results { paths, extremes })
    }
}

fn first_lines(messages: &[u8]) -> String {
    String::from_utf8_lossy(messages).lines().take(20).join("\n")
}

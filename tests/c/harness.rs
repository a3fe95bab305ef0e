//! Requests, and a folder in which to compile their headers.

use std::process::Command;
use std::{env, fs};

use keplergen::{Evaluator, Language};
use tempfile::TempDir;

pub const STRICT: &str = "-std=c99 -Wall -Wextra -pedantic -Werror";

/// `start` with options as the command line gives them: `"order e=6; domain e=0..0.1"`.
pub fn with(start: Evaluator, options: &str) -> Evaluator {
    start.options(options.split("; ").filter_map(|option| option.split_once(' '))).unwrap()
}

pub fn series() -> Evaluator {
    with(Evaluator::series("kepler"), "order e=3; domain e=0..0.1")
}

/// A sum of so many terms that its kernels are compiled apart.
pub fn long() -> Evaluator {
    let term = |k: u32| format!("x^{}*cos({}*a + {}*b)/{k}", k % 5, k % 21, k / 21);
    let sum = (1..450).map(term).collect::<Vec<_>>().join(" + ");
    Evaluator::expression(sum).also("cos(a)").domain("x", 0.0..=1.0)
}

pub fn in_c(request: &Evaluator) -> Evaluator {
    request.clone().language(Language::C)
}

pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn header(self, name: &str, request: &Evaluator) -> Self {
        request.write_to(self.0.path().join(name)).unwrap();
        self
    }

    pub fn file(self, name: &str, text: &str) -> Self {
        fs::write(self.0.path().join(name), text).unwrap();
        self
    }

    /// What a command prints; or its messages, if it fails.
    pub fn try_run(&self, line: &str) -> Result<String, String> {
        let output = Command::new("sh").args(["-c", line]).current_dir(&self.0).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        output.status.success().then(|| text(&output.stdout)).ok_or_else(|| text(&output.stderr))
    }

    pub fn try_compile(&self, arguments: &str) -> Result<String, String> {
        self.try_run(&format!("{} {arguments}", env::var("CC").unwrap_or("cc".to_owned())))
    }

    pub fn compile(&self, arguments: &str) -> String {
        self.try_compile(arguments).unwrap_or_else(|messages| panic!("{arguments}\n{messages}"))
    }

    /// Builds a program with no warning, runs it, and returns what it prints.
    pub fn run(&self, arguments: &str) -> String {
        self.compile(&format!("{STRICT} {arguments} -lm -o main && ./main"))
    }
}

//! Compiles C, with `$CC` or `cc`.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use itertools::Itertools;

use super::error::VerifyError;
use super::run::{Build, Runner, output_of};
use crate::backend::C;

/// The compiler and its flags: the words of `$CC`, unless the whole of it is a file's path.
fn compiler() -> Vec<OsString> {
    let given = env::var_os("CC").unwrap_or_default();
    let words = given.to_string_lossy().split_whitespace().map_into().collect_vec();
    match (Path::new(&given).is_file(), words.is_empty()) {
        (true, _) => vec![given],
        (false, true) => vec!["cc".into()],
        (false, false) => words,
    }
}

impl Runner for C {
    fn build(&self, source: &str, driver: &str, folder: &Path) -> Result<Vec<Build>, VerifyError> {
        fs::write(folder.join("evaluator.h"), source)?;
        fs::write(folder.join("main.c"), driver)?;
        let words = compiler();
        let compiler = words.iter().map(|word| word.to_string_lossy()).join(" ");
        let has_level = words.iter().any(|word| word.as_encoded_bytes().starts_with(b"-O"));
        let build = |name: &str, flag: Option<String>, suffix| {
            let executable = folder.join(format!("{name}{}", env::consts::EXE_SUFFIX));
            let mut command = Command::new(&words[0]);
            command.args(&words[1..]).args((!has_level).then_some("-O2")).args(flag);
            output_of(command.arg("-o").arg(&executable).arg(folder.join("main.c")).arg("-lm"))
                .map_err(|error| VerifyError::NoCCompiler(compiler.clone(), error))?
                .map_err(|messages| VerifyError::CompileC(compiler.clone(), messages))?;
            Ok::<_, VerifyError>(Build { compiler: compiler.clone(), executable, suffix })
        };
        let plain = format!("-D{}", self.macro_name("PLAIN"));
        Ok(vec![build("driver", None, "")?, build("plain", Some(plain), " in plain loops")?])
    }
}

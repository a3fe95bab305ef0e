//! Compiles Rust, with `$RUSTC` or `rustc`.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use super::error::VerifyError;
use super::run::{Build, Runner, output_of};
use crate::backend::{Runtime, Rust};

impl Runner for Rust {
    fn build(&self, source: &str, driver: &str, folder: &Path) -> Result<Vec<Build>, VerifyError> {
        fs::write(folder.join("evaluator.rs"), source)?;
        fs::write(folder.join("dispatch.rs"), self.dispatch(""))?;
        fs::write(folder.join("main.rs"), driver)?;
        // A test program has `std` in any case, so only a crate without it shows that none is used.
        fs::write(folder.join("core.rs"), "#![no_std]\npub mod dispatch;\npub mod evaluator;\n")?;
        let rustc = env::var_os("RUSTC").unwrap_or_else(|| OsString::from("rustc"));
        let compiler = rustc.to_string_lossy().into_owned();
        let compile = |flags: &[&str], output: &Path, root: &str| {
            let mut command = Command::new(&rustc);
            command.args(["--edition=2021", "--cap-lints=allow"]).args(flags);
            output_of(command.arg("-o").arg(output).arg(folder.join(root)))
                .map_err(|error| VerifyError::NoCompiler(compiler.clone(), error))?
                .map_err(VerifyError::Compile)
        };
        let build = |name: &str, flags: &[&str], suffix| {
            let executable = folder.join(format!("{name}{}", env::consts::EXE_SUFFIX));
            compile(&[&["-Copt-level=3"], flags].concat(), &executable, "main.rs")?;
            Ok::<_, VerifyError>(Build { compiler: "rustc".to_owned(), executable, suffix })
        };
        if self.runtime != Runtime::Std {
            let check = ["--crate-type=lib", "--crate-name=bare", "--emit=metadata"];
            compile(&check, &folder.join("bare.rmeta"), "core.rs")?;
        }
        Ok(match &self.runtime {
            Runtime::Feature(name) => vec![
                build("driver", &["--cfg", &format!("feature={name:?}")], "")?,
                build("bare", &[], " without std")?,
            ],
            Runtime::Std | Runtime::Core => vec![build("driver", &[], "")?],
        })
    }
}

//! Compiles Rust, with `$RUSTC` or `rustc`.

use std::path::Path;
use std::{env, fs};

use super::compiler::Compiler;
use super::error::VerifyError;
use super::run::{Build, Runner};
use crate::compiler::backend::{Runtime, Rust};

impl Runner for Rust {
    fn build(&self, source: &str, driver: &str, folder: &Path) -> Result<Vec<Build>, VerifyError> {
        fs::write(folder.join("evaluator.rs"), source)?;
        fs::write(folder.join("dispatch.rs"), self.dispatch(""))?;
        fs::write(folder.join("main.rs"), driver)?;
        // A test program has `std` in any case, so only a crate without it shows that none is used.
        fs::write(folder.join("core.rs"), "#![no_std]\npub mod dispatch;\npub mod evaluator;\n")?;
        let compiler = Compiler::from_env("RUSTC", "rustc");
        let compile = |flags: &[&str], output: &Path, root: &str| {
            let flags = [&["--edition=2021", "--cap-lints=allow"], flags].concat();
            compiler
                .run(|rustc| rustc.args(&flags).arg("-o").arg(output).arg(folder.join(root)))
                .map_err(|error| VerifyError::NoCompiler(compiler.to_string(), error))?
                .map_err(VerifyError::Compile)
        };
        let build = |name: &str, flags: &[&str], suffix| {
            let executable = folder.join(format!("{name}{}", env::consts::EXE_SUFFIX));
            compile(&[&["-Copt-level=3"], flags].concat(), &executable, "main.rs")?;
            let (name, compiler) = ("rustc".to_owned(), compiler.clone());
            Ok::<_, VerifyError>(Build { name, compiler, executable, suffix })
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

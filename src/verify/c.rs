//! Compiles C, with `$CC` or `cc`.

use std::path::Path;
use std::{env, fs};

use super::compiler::Compiler;
use super::error::VerifyError;
use super::run::{Build, Runner};
use crate::compiler::backend::C;

impl Runner for C {
    fn build(&self, source: &str, driver: &str, folder: &Path) -> Result<Vec<Build>, VerifyError> {
        fs::write(folder.join("evaluator.h"), source)?;
        fs::write(folder.join("main.c"), driver)?;
        let compiler = Compiler::from_env("CC", "cc");
        let level = (!compiler.has_flag("-O")).then_some("-O2");
        let build = |name: &str, flag: Option<&str>, suffix| {
            let executable = folder.join(format!("{name}{}", env::consts::EXE_SUFFIX));
            let (name, main) = (compiler.to_string(), folder.join("main.c"));
            compiler
                .run(|cc| cc.args(level).args(flag).arg("-o").args([&executable, &main]).arg("-lm"))
                .map_err(|error| VerifyError::NoCCompiler(name.clone(), error))?
                .map_err(|messages| VerifyError::CompileC(name.clone(), messages))?;
            Ok::<_, VerifyError>(Build { name, compiler: compiler.clone(), executable, suffix })
        };
        let plain = format!("-D{}", self.macro_name("PLAIN"));
        Ok(vec![build("driver", None, "")?, build("plain", Some(&plain), " in plain loops")?])
    }
}

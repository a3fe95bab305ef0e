//! The compiler that a variable such as `CC` names, and what it says.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::{env, fmt};

use itertools::Itertools;

use super::error::VerifyError;

/// A program and its flags.
#[derive(Clone)]
pub(crate) struct Compiler {
    variable: &'static str,
    words: Vec<OsString>,
}

impl Compiler {
    /// The words of `variable`, unless the whole of it is a file's path; with none, `default`.
    pub fn from_env(variable: &'static str, default: &str) -> Self {
        let given = env::var_os(variable).unwrap_or_default();
        let words = match Path::new(&given).is_file() {
            true => vec![given],
            false => words(&given.to_string_lossy()).into_iter().map_into().collect(),
        };
        Self { variable, words: if words.is_empty() { vec![default.into()] } else { words } }
    }

    pub fn has_flag(&self, start: &str) -> bool {
        self.words.iter().any(|word| word.as_encoded_bytes().starts_with(start.as_bytes()))
    }

    /// Runs it with the arguments that `add` gives. If it fails, its first messages are given.
    pub fn run(
        &self,
        add: impl Fn(&mut Command) -> &mut Command,
    ) -> io::Result<Result<(), String>> {
        let mut command = Command::new(&self.words[0]);
        let output = add(command.args(&self.words[1..])).stdin(Stdio::null()).output()?;
        // Some compilers, as Microsoft's, complain on standard output.
        let streams = [&output.stderr[..], &output.stdout];
        Ok(output.status.success().then_some(()).ok_or_else(|| messages(&output, &streams)))
    }

    /// Runs a `program` that it has made, and gives what that prints.
    pub fn run_made(&self, program: &mut Command) -> Result<String, VerifyError> {
        let outcome = program.stdin(Stdio::null()).output();
        let path = Path::new(program.get_program());
        let own = env::current_exe().ok().and_then(|own| machine(&own));
        let is_foreign = machine(path).zip(own).is_some_and(|(made, own)| made != own);
        let other_machine = || VerifyError::OtherMachine(self.to_string(), self.variable);
        match outcome {
            Ok(output) if output.status.success() => {
                Ok(String::from_utf8_lossy(&output.stdout).into())
            }
            _ if is_foreign => Err(other_machine()),
            Ok(output) => Err(VerifyError::Crash(messages(&output, &[&output.stderr]))),
            Err(_) if !path.is_file() => {
                Err(VerifyError::NoProgram(self.to_string(), self.variable))
            }
            Err(error) if is_of_format(&error) => Err(other_machine()),
            Err(error) => Err(VerifyError::Crash(format!(
                "it cannot be started: {error}; see that {} makes a whole program, \
                 and set TMPDIR to a folder where programs may run",
                self.variable
            ))),
        }
    }
}

impl fmt::Display for Compiler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.words.iter().map(|word| word.to_string_lossy()).format(" "))
    }
}

/// Splits as a shell does, but expands nothing. On Windows a backslash is part of a path.
fn words(line: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut letters = line.chars().peekable();
    while let Some(letter) = letters.next() {
        let is_escaped =
            |next: &char| quote.is_none_or(|open| open == '"' && "\"\\".contains(*next));
        let escaped = letters.next_if(|next| letter == '\\' && !cfg!(windows) && is_escaped(next));
        match (letter, quote) {
            (_, None) if letter.is_whitespace() => words.extend(word.take()),
            ('"' | '\'', None) => quote = Some(letter),
            (_, Some(open)) if letter == open => quote = None,
            _ => word.get_or_insert_default().push(escaped.unwrap_or(letter)),
        }
    }
    words.into_iter().chain(word).collect()
}

/// The first lines of each stream, or else how the program ended.
fn messages(output: &Output, streams: &[&[u8]]) -> String {
    let first =
        |bytes: &&[u8]| String::from_utf8_lossy(bytes).trim_end().lines().take(20).join("\n");
    let text = streams.iter().map(first).filter(|text| !text.is_empty()).join("\n");
    if text.is_empty() { format!("it ended with no message ({})", output.status) } else { text }
}

/// The word size and the processor of an ELF file. An emulator may start it and then fail.
fn machine(path: &Path) -> Option<[u8; 3]> {
    let mut head = [0; 20];
    File::open(path).and_then(|mut file| file.read_exact(&mut head)).ok()?;
    head.starts_with(b"\x7fELF").then_some([head[4], head[18], head[19]])
}

/// Whether the system does not know a program's format, or lacks the loader that it names.
fn is_of_format(error: &io::Error) -> bool {
    // ERROR_BAD_EXE_FORMAT and ERROR_EXE_MACHINE_TYPE_MISMATCH; ENOEXEC and macOS's EBADARCH.
    let codes = if cfg!(windows) { [193, 216] } else { [8, 86] };
    error.kind() == io::ErrorKind::NotFound
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_hold_a_word_together() {
        let line = r#" "/my tools/cc"  -DA='b "c"' -O2 "#;
        assert_eq!(super::words(line), ["/my tools/cc", r#"-DA=b "c""#, "-O2"]);
        #[cfg(unix)]
        assert_eq!(super::words(r#"my\ cc "-D\"a\b\"" '\'"#), ["my cc", r#"-D"a\b""#, r"\"]);
    }
}

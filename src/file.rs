//! Reading text as people save it, and writing so that nothing is lost.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::limits::MAX_INPUT_BYTES;

/// A file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The system refused to read the file.
    #[error("cannot read {0}: {1}; check the path")]
    Read(PathBuf, #[source] io::Error),
    /// The system refused to write the file. Its old content, if any, is intact.
    #[error("cannot write {0}: {1}; check that its folder exists and is writable")]
    Write(PathBuf, #[source] io::Error),
    /// The file is past [`MAX_INPUT_BYTES`].
    #[error("{0} is past the input size limit of {MAX_INPUT_BYTES} bytes; is it the right file?")]
    TooLarge(PathBuf),
    /// The file is not text in a Unicode encoding.
    #[error("{0} is neither UTF-8 nor UTF-16 text; save it as UTF-8")]
    Encoding(PathBuf),
}

/// Reads a UTF-8 or UTF-16 file, with or without a byte-order mark; line ends become `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_INPUT_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| FileError::Read(path.into(), error))?;
    if bytes.len() as u64 > MAX_INPUT_BYTES {
        return Err(FileError::TooLarge(path.into()));
    }
    let text = decode(&bytes).ok_or_else(|| FileError::Encoding(path.into()))?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => u16::from_be_bytes,
        _ => return String::from_utf8(bytes.to_vec()).ok(),
    };
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

/// Replaces the file in one step, unless it already holds `content`. Returns whether it changed.
///
/// Links are followed, even to a file that does not exist yet. A stream such as `/dev/stdout`, a
/// device or a pipe is written to, and keeps what it holds.
///
/// # Errors
/// If the file cannot be written; it is then as it was.
pub fn write_if_changed(path: &Path, content: &[u8]) -> Result<bool, FileError> {
    let written = destination(path).and_then(|destination| match destination {
        Destination::StandardOutput => send(io::stdout().lock(), content),
        Destination::StandardError => send(io::stderr().lock(), content),
        Destination::Stream(path) => send(File::options().append(true).open(path)?, content),
        Destination::File(path) if fs::read(&path).is_ok_and(|old| old == content) => Ok(false),
        Destination::File(path) => {
            let permissions = fs::metadata(&path).ok().map(|old| old.permissions());
            replace(&path, content, permissions).map(|()| true)
        }
    });
    written.map_err(|error| FileError::Write(path.into(), error))
}

/// What a path names, once its links are followed.
enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or whatever an open descriptor leads to. It is not ours to replace.
    Stream(PathBuf),
    /// A plain file, or none yet.
    File(PathBuf),
}

fn destination(path: &Path) -> io::Result<Destination> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(path.parent().unwrap_or(&path))?;
        // A descriptor looks like a link to its file, which a shell may have opened to append.
        let is_own = fs::canonicalize("/dev/fd").is_ok_and(|own| own == folder);
        if is_own || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            return Ok(match path.file_name().and_then(|name| name.to_str()) {
                Some("1") if is_own => Destination::StandardOutput,
                Some("2") if is_own => Destination::StandardError,
                _ => Destination::Stream(path),
            });
        }
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => path = folder.join(fs::read_link(&path)?),
            Ok(found) if !found.is_file() => return Ok(Destination::Stream(path)),
            _ => return Ok(Destination::File(path)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

fn send(mut stream: impl Write, content: &[u8]) -> io::Result<bool> {
    stream.write_all(content).and_then(|()| stream.flush()).map(|()| true)
}

fn replace(path: &Path, content: &[u8], permissions: Option<fs::Permissions>) -> io::Result<()> {
    static DRAFTS: AtomicU64 = AtomicU64::new(0);
    let serial = DRAFTS.fetch_add(1, Ordering::Relaxed);
    let draft = path.with_file_name(format!(".keplergen-{}-{serial}.tmp", std::process::id()));
    let mut file = File::create_new(&draft)?;
    let written = file
        .write_all(content)
        .and_then(|()| permissions.map_or(Ok(()), |kept| file.set_permissions(kept)))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| {
        let _ = fs::remove_file(&draft);
    })
}

/// Makes the folders that are to hold the file at `path`, which must not be a folder itself.
pub(crate) fn create_folder_for(path: &Path) -> Result<(), FileError> {
    let made = match path.parent() {
        _ if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        folder => folder.map_or(Ok(()), fs::create_dir_all),
    };
    made.map_err(|error| FileError::Write(path.into(), error))
}

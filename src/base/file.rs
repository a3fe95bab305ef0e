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
        Destination::File(path) if fs::read(&path).is_ok_and(|old| old == content) => {
            path.parent().into_iter().for_each(Draft::remove_abandoned);
            Ok(false)
        }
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
        // Some virtual drives of Windows have no canonical paths, and can be written to all the same.
        let folder = path.parent().unwrap_or(&path);
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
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
    let mut draft = Draft::new(path.parent().unwrap_or(path))?;
    draft.file.write_all(content)?;
    permissions.map_or(Ok(()), |kept| draft.file.set_permissions(kept))?;
    draft.file.sync_all()?;
    fs::rename(&draft.path, path)
}

/// A temporary file, perhaps with a folder beside it; both are removed when it is dropped.
///
/// A process that is killed drops nothing, but loses its lock on the file, by which the next one
/// knows what to remove. The `tempfile` crate does not do that.
pub(crate) struct Draft {
    path: PathBuf,
    file: File,
}

impl Draft {
    const START: &str = ".keplergen-";
    const END: &str = ".tmp";

    fn new(place: &Path) -> io::Result<Self> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        Self::remove_abandoned(place);
        loop {
            let (id, serial) = (std::process::id(), SERIAL.fetch_add(1, Ordering::Relaxed));
            let path = place.join(format!("{}{id}-{serial}{}", Self::START, Self::END));
            let file = match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => continue,
                file => file?,
            };
            // Where there are no locks, nothing is taken for abandoned either.
            let _ = file.lock();
            // Until it was locked, another process could remove it.
            if path.try_exists()? {
                return Ok(Self { path, file });
            }
        }
    }

    /// A draft in `place` whose [`folder`](Self::folder) is new and empty.
    pub fn with_folder(place: &Path) -> io::Result<Self> {
        loop {
            let draft = Self::new(place)?;
            match fs::create_dir(draft.folder()) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => return made.map(|()| draft),
            }
        }
    }

    pub fn folder(&self) -> PathBuf {
        self.path.with_extension("dir")
    }

    fn remove_abandoned(place: &Path) {
        let is_draft = |entry: &fs::DirEntry| {
            let name = entry.file_name();
            let numbers = name.to_str().and_then(|name| {
                name.strip_prefix(Self::START)?.strip_suffix(Self::END)?.split_once('-')
            });
            numbers.is_some_and(|(id, serial)| {
                id.parse::<u32>().is_ok() && serial.parse::<u64>().is_ok()
            }) && entry.file_type().is_ok_and(|kind| kind.is_file())
        };
        for entry in fs::read_dir(place).into_iter().flatten().flatten().filter(is_draft) {
            let path = entry.path();
            // NFS locks only a file that is open for writing.
            let opened = File::options().write(true).open(&path).or_else(|_| File::open(&path));
            if let Some(file) = opened.ok().filter(|file| file.try_lock().is_ok()) {
                drop(Self { path, file });
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.folder());
        let _ = fs::remove_file(&self.path);
    }
}

/// Makes the folders that are to hold the file at `path`, which must not be a folder itself.
pub(crate) fn create_folder_for(path: &Path) -> Result<(), FileError> {
    let made = match path.parent() {
        _ if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        folder => folder.map_or(Ok(()), fs::create_dir_all),
    };
    made.map_err(|error| FileError::Write(path.into(), error))
}

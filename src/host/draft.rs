//! Files that are written whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::atomic::{AtomicU64, Ordering};

use tempfile::{NamedTempFile, TempPath};

use crate::error::{Error, Result};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The next content of a file. The file stays as it is until [`commit`](Self::commit), and a draft that is dropped
/// leaves nothing behind.
///
/// A device, a pipe or an open descriptor such as `/dev/stdout` cannot be replaced, and is appended to directly.
pub struct Draft {
    path: PathBuf,
    out: BufWriter<File>,
    /// The temporary file, and the file that it replaces. `None` for a stream.
    replacement: Option<(NamedTempFile, PathBuf)>,
    /// Whether a rename would cost the file its owner or its other names, so that it must be overwritten.
    is_copied: bool,
}

impl Draft {
    /// Fails if a draft for `path` could not be made or committed. It changes nothing.
    pub fn check(path: &Path) -> Result<()> {
        let try_folder = |target: Option<PathBuf>| match target {
            Some(target) => temporary_beside(&target).map(drop),
            None => Ok(()),
        };
        target_of(path).and_then(try_folder).map_err(unwritable(path))
    }

    /// Starts an empty draft beside `path`.
    pub fn new(path: &Path) -> Result<Self> {
        let start = || {
            let (file, replacement, is_copied) = match target_of(path)? {
                None => (File::options().append(true).open(path)?, None, false),
                Some(target) => {
                    let draft = temporary_beside(&target)?;
                    let old = fs::metadata(&target).ok();
                    let is_copied = old.is_some_and(|old| !inherit(draft.as_file(), &old));
                    (draft.as_file().try_clone()?, Some((draft, target)), is_copied)
                }
            };
            Ok(Self { path: path.to_owned(), out: BufWriter::new(file), replacement, is_copied })
        };
        start().map_err(unwritable(path))
    }

    /// The temporary file, for a program that must remove it on a signal.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.replacement.as_ref().map(|(draft, _)| draft.path())
    }

    /// Where the content goes.
    pub(crate) fn out(&mut self) -> &mut dyn Write {
        &mut self.out
    }

    /// Has `content` write the rest, and writes it all through to the disk.
    pub fn fill(&mut self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let sync = || self.replacement.iter().try_for_each(|(draft, _)| draft.as_file().sync_all());
        let written = content(&mut self.out).and_then(|()| self.out.flush());
        written.and_then(|()| sync()).map_err(unwritable(&self.path))
    }

    /// Puts the draft in the place of the file.
    pub fn commit(self) -> Result<()> {
        let replace = |(draft, target): (NamedTempFile, PathBuf)| {
            if self.is_copied {
                return io::copy(&mut draft.reopen()?, &mut File::create(target)?).map(drop);
            }
            draft.persist(target).map(drop).map_err(io::Error::from)
        };
        self.replacement.map_or(Ok(()), replace).map_err(unwritable(&self.path))
    }
}

/// Writes one file through a [`Draft`].
pub fn write_file(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut draft = Draft::new(path)?;
    draft.fill(content).and_then(|()| draft.commit())
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::Io { file: format!("cannot write {}", path.display()), cause }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file, which is removed when it is dropped. It has the mode of any new file, and not a private one.
///
/// The name is not random: `tempfile` seeds its names from the thread's handle, which would stay allocated in a C host's
/// thread, and would keep the library from being unloaded.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    loop {
        let name = format!(".cvd-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let path = std::path::absolute(folder_of(target).join(name))?;
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => return Ok(NamedTempFile::from_parts(file?, TempPath::try_from_path(path)?)),
        }
    }
}

/// The file that `path` leads to, or would. `None` for a stream.
fn target_of(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&target).canonicalize()?;
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return fs::metadata(&target).map(|_| None);
        }
        let Ok(next) = fs::read_link(&target) else { break };
        target = folder.join(next);
    }
    let names_folder =
        path.to_string_lossy().ends_with(std::path::is_separator) || path.file_name().is_none();
    match fs::metadata(&target) {
        old if names_folder || old.as_ref().is_ok_and(Metadata::is_dir) => {
            Err(io::ErrorKind::IsADirectory.into())
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Some(target)),
        Ok(old) if !old.is_file() => Ok(None),
        // A rename needs no right to write the file, and the superuser needs none at all.
        Ok(old) if old.permissions().readonly() => Err(io::Error::other("it is read-only")),
        _ => File::options().append(true).open(&target).map(|_| Some(target)),
    }
}

/// Gives `draft` the owner and the permissions of `old`. Tells whether a rename then loses nothing.
fn inherit(draft: &File, old: &Metadata) -> bool {
    #[cfg(unix)]
    let is_alike = {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(draft, Some(old.uid()), Some(old.gid())).is_ok() && old.nlink() == 1
    };
    #[cfg(not(unix))]
    let is_alike = true;
    draft.set_permissions(old.permissions()).is_ok() && is_alike
}

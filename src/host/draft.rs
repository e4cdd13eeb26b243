//! Atomic replacement of files: an output file is written whole or not at all.
//!
//! The content goes to a temporary file in the same folder, which is synced to the disk and then renamed over the target.
//! Two kinds of target cannot be replaced like that, so a failure may leave them partly written:
//! - A *stream* (a device, a pipe or an open descriptor) is appended to directly.
//! - A file that has hard links, or whose owner or permissions we cannot give to a new file, is overwritten with a copy of
//!   the finished temporary file.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::atomic::{AtomicU64, Ordering};

use tempfile::{NamedTempFile, TempPath};

use crate::error::{Error, Result};

/// The longest chain of symbolic links that is followed, so that a loop of links ends. Linux has the same limit.
const MAX_SYMLINKS: usize = 40;

/// The next content of a file. The file stays as it is until [`commit`](Self::commit), and a draft that is dropped
/// leaves nothing behind.
///
/// A device, a pipe or an open descriptor such as `/dev/stdout` cannot be replaced, and is appended to directly.
pub struct Draft {
    /// The path as the caller gave it, for error messages.
    path: PathBuf,
    /// Writes to the temporary file, or straight to the stream.
    out: BufWriter<File>,
    /// The temporary file, and the file that it replaces. `None` for a stream.
    replacement: Option<(NamedTempFile, PathBuf)>,
    /// Whether `commit` copies into the old file, because a rename would lose its owner, permissions or hard links.
    must_overwrite: bool,
}

impl Draft {
    /// Tests in advance that the file at `path` may be written, and that its folder takes a temporary file. A stream is not
    /// opened, and nothing is changed.
    pub fn check(path: &Path) -> Result<()> {
        let try_folder = |target: Option<PathBuf>| match target {
            Some(target) => temporary_beside(&target).map(drop),
            None => Ok(()),
        };
        resolve_target(path).and_then(try_folder).map_err(unwritable(path))
    }

    /// Starts an empty draft beside `path`.
    pub fn new(path: &Path) -> Result<Self> {
        let start = || {
            let (file, replacement, must_overwrite) = match resolve_target(path)? {
                None => (File::options().append(true).open(path)?, None, false),
                Some(target) => {
                    let temporary = temporary_beside(&target)?;
                    let old = fs::metadata(&target).ok();
                    let must_overwrite =
                        old.is_some_and(|old| !inherit_metadata(temporary.as_file(), &old));
                    (temporary.as_file().try_clone()?, Some((temporary, target)), must_overwrite)
                }
            };
            Ok(Self {
                path: path.to_owned(),
                out: BufWriter::new(file),
                replacement,
                must_overwrite,
            })
        };
        start().map_err(unwritable(path))
    }

    /// The temporary file, for a program that must remove it on a signal. `None` for a stream.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.replacement.as_ref().map(|(temporary, _)| temporary.path())
    }

    /// The writer, for a caller that fills several drafts at once. The caller must still end with `fill`, which flushes.
    pub(crate) fn out(&mut self) -> &mut dyn Write {
        &mut self.out
    }

    /// Lets `content` write to the draft, and then flushes and syncs everything to the disk. Call this before
    /// [`commit`](Self::commit).
    pub fn fill(&mut self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let sync = || {
            self.replacement.iter().try_for_each(|(temporary, _)| temporary.as_file().sync_all())
        };
        let written = content(&mut self.out).and_then(|()| self.out.flush());
        written.and_then(|()| sync()).map_err(unwritable(&self.path))
    }

    /// Puts the draft in the place of the file.
    pub fn commit(self) -> Result<()> {
        let replace = |(temporary, target): (NamedTempFile, PathBuf)| {
            if self.must_overwrite {
                return io::copy(&mut temporary.reopen()?, &mut File::create(target)?).map(drop);
            }
            temporary.persist(target).map(drop).map_err(io::Error::from)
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

/// Makes the library's error from a failure to write `path`.
fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::Io { file: format!("cannot write {}", path.display()), cause }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Creates an empty file in the folder of `target`, which is removed when it is dropped. The file has the default
/// permissions, and not the private ones that are usual for temporary files, since it will become the output.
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

/// Follows symbolic links to the regular file that writing to `path` would create or replace. Returns `None` for a stream,
/// and fails for a folder or a file that may not be written.
fn resolve_target(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut target = path.to_owned();
    for _ in 0..MAX_SYMLINKS {
        let folder = folder_of(&target).canonicalize()?;
        // An entry here stands for an open descriptor, as `/dev/stdout` does, even if it links on to a regular file.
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
        // Checked by hand: a rename would replace a read-only file, and the superuser could even open it.
        Ok(old) if old.permissions().readonly() => Err(io::Error::other("it is read-only")),
        // Opening the file tests our right to write it, and changes nothing.
        _ => File::options().append(true).open(&target).map(|_| Some(target)),
    }
}

/// Gives `temporary` the owner and the permissions of the `old` file. Returns whether a rename then loses nothing: both
/// were set, and the old file has no other hard link.
fn inherit_metadata(temporary: &File, old: &Metadata) -> bool {
    #[cfg(unix)]
    let keeps_owner_and_links = {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(temporary, Some(old.uid()), Some(old.gid())).is_ok() && old.nlink() == 1
    };
    #[cfg(not(unix))]
    let keeps_owner_and_links = true;
    temporary.set_permissions(old.permissions()).is_ok() && keeps_owner_and_links
}

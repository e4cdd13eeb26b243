//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::base::graph::Graph;
use crate::error::{Error, Result};
use crate::proof::Proof;

/// Writes `content` into a new file beside `path`, which then takes its place. If anything fails,
/// `path` is as it was. A device or a pipe cannot be replaced, and is written to directly.
pub fn write_file(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::new(file);
        content(&mut writer)?;
        writer.flush()
    };
    let replace = || {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fill(&File::create(path)?);
        }
        let target = if existing.is_some() { path.canonicalize()? } else { path.to_owned() };
        let (file, draft) = Draft::beside(&target)?;
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        fill(&file)?;
        file.sync_all()?;
        fs::rename(&draft.0, target)
    };
    replace().map_err(|cause| Error::Io { file: format!("cannot write {}", path.display()), cause })
}

/// The two files of [`write_veripb`].
pub fn veripb_paths(prefix: &Path) -> [PathBuf; 2] {
    [".opb", ".pbp"].map(|ending| {
        let mut name = prefix.as_os_str().to_owned();
        name.push(ending);
        PathBuf::from(name)
    })
}

/// Writes `PREFIX.opb` and `PREFIX.pbp`, as [`write_file`] does. See [`Proof::write_veripb`].
pub fn write_veripb(prefix: &Path, graph: &Graph, proof: &Proof) -> Result<()> {
    let [model_path, steps_path] = veripb_paths(prefix);
    // The first fault is the cause, and the outer files only pass it on.
    let mut fault = None;
    let written = write_file(&model_path, |model| {
        let inner = write_file(&steps_path, |steps| {
            let outcome = proof.write_veripb(graph, model, steps);
            outcome.map_err(|error| pass_on(error, &mut fault)).and_then(|()| model.flush())
        });
        inner.map_err(|error| pass_on(error, &mut fault))
    });
    fault.map_or(written, Err)
}

fn pass_on(error: Error, first: &mut Option<Error>) -> io::Error {
    first.get_or_insert(error);
    io::ErrorKind::Other.into()
}

/// A file that is removed unless it has been renamed.
struct Draft(PathBuf);

impl Draft {
    fn beside(target: &Path) -> io::Result<(File, Self)> {
        // No name is used twice, so a draft that is dropped after its rename removes no other.
        static DRAFTS: AtomicU64 = AtomicU64::new(0);
        loop {
            let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
            let path = target.with_file_name(format!(".cvd-{}-{number}.part", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                created => return Ok((created?, Self(path))),
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}

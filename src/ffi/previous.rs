//! Earlier runs: reading them from the clusters CSV files that they wrote, and how the clusters of a solution have
//! merged and split since.
//!
//! The caller passes what `cvd_read_previous` found to `cvd_options_set_previous`, which is in `clusters.rs`.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{Handle, new_handle, read};
use super::diagnostics::{Diagnostics, cvd_diagnostic};
use super::files::{cvd_read_options, with_read_options};
use super::pointer::{self, Output, array, strings, write_required};
use super::solution::cvd_solution;
use super::status::{Failure, cvd_status};
use super::text::TextTable;
use crate::formats::{Input, PreviousFiles};
use crate::{Changes, Previous};

/// What the clusters CSV files of earlier runs say of the vertices of the present graph.
pub struct cvd_previous {
    /// The cluster and group numbers, indexed by the vertices of the present graph. The readers mark every number as used, so here
    /// `greatest_used` covers all of `numbers`.
    run: Previous,
    /// The names in the last file that the present graph lacks.
    vanished: TextTable,
    /// The first vanished name that the last file has as deleted, if there is one. Only Python asks for it. The table lends
    /// the name as a C string.
    pub(super) vanished_deletion: TextTable,
    notes: Diagnostics,
}

impl Handle for cvd_previous {
    const ARGUMENT: &str = "previous";
}

impl cvd_previous {
    pub(super) fn new(files: PreviousFiles) -> Box<Self> {
        let (vanished, notes) = (TextTable::new(files.vanished()), Diagnostics::new(&files.notes));
        new_handle(Self {
            run: files.previous,
            vanished,
            vanished_deletion: TextTable::new(files.vanished_deletion.iter()),
            notes,
        })
    }
}

/// Reads `path_count` files that `cvd solve --clusters` wrote, the oldest first, and gives what
/// cvd_options_set_previous takes. The last file gives the clusters. An older file only keeps its numbers from
/// being used again, and gives the groups if no later file has any. `names` has the name of each of the `count`
/// vertices, in UTF-8. Of `options`, which may be NULL, the call heeds "accept", and the encoding for a file
/// that is not UTF-8.
///
/// The strings are not kept. The caller owns `*out` and frees it with cvd_previous_free.
/// Errors: NULL_POINTER, IO, FORMAT (also if the last file has none of the names, or names look respelt),
/// INVALID_ARGUMENT (a name is given twice), TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_read_previous(
    paths: *const *const c_char,
    path_count: size_t,
    names: *const *const c_char,
    count: size_t,
    options: Option<&cvd_read_options>,
    out: *mut Box<cvd_previous>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_read_options(options, |options| {
        // SAFETY: the header asks for so many NUL-terminated strings.
        let (paths, names) =
            unsafe { (array(paths, path_count, "paths")?, strings(names, count, "names")?) };
        // SAFETY: as above.
        let open = |&path| Ok(Input::open(unsafe { pointer::path(path, "a path") }?)?);
        write_required(out, || {
            let inputs = paths.iter().map(open).collect::<Result<_, Failure>>()?;
            Ok(cvd_previous::new(PreviousFiles::read(inputs, &names, options)?))
        })
    })
}

/// Frees what cvd_read_previous made, with the arrays and strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_free(previous: Option<Box<cvd_previous>>) {
    drop(previous);
}

/// For each vertex, its cluster's number, CVD_DELETED or CVD_NEW; NULL if `previous` is NULL.
///
/// The handle owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_clusters(previous: Option<&cvd_previous>) -> *const u32 {
    read(previous, ptr::null(), |previous| previous.run.clusters.numbers.as_ptr())
}

/// As cvd_previous_clusters, for groups; also NULL if no file has groups.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_groups(previous: Option<&cvd_previous>) -> *const u32 {
    read(previous, ptr::null(), |previous| {
        let numbers = &previous.run.groups.numbers;
        if numbers.is_empty() { ptr::null() } else { numbers.as_ptr() }
    })
}

/// The greatest number of a cluster in any of the files; 0 if `previous` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_greatest_cluster(previous: Option<&cvd_previous>) -> u32 {
    read(previous, 0, |previous| previous.run.clusters.greatest_used)
}

/// As cvd_previous_greatest_cluster, for groups.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_greatest_group(previous: Option<&cvd_previous>) -> u32 {
    read(previous, 0, |previous| previous.run.groups.greatest_used)
}

/// A name in the last file that no vertex has, counting from 0; NULL past the last, or if `previous` is NULL.
///
/// The handle owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_vanished(
    previous: Option<&cvd_previous>,
    index: size_t,
) -> *const c_char {
    read(previous, ptr::null(), |previous| previous.vanished.lend(index))
}

/// As cvd_file_note, for the files of the earlier runs.
///
/// The handle owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_note(
    previous: Option<&cvd_previous>,
    index: size_t,
) -> *const c_char {
    read(previous, ptr::null(), |previous| previous.notes.sentence(index))
}

/// As cvd_previous_note, but as data. The handle owns the diagnostic.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_diagnostic(
    previous: Option<&cvd_previous>,
    index: size_t,
) -> *const cvd_diagnostic {
    read(previous, ptr::null(), |previous| previous.notes.lend(index))
}

/// The number of pairs in cvd_solution_merges; 0 without an earlier run, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_merge_count(solution: Option<&cvd_solution>) -> size_t {
    read(solution, 0, |solution| {
        solution.answer.changes().map_or(0, |changes| changes.merged.len())
    })
}

/// Pairs of cluster numbers, ascending. In each pair, the first is a present cluster that has vertices of
/// several earlier clusters, and the second is one of those earlier clusters. NULL without an earlier run, or
/// if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_merges(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |solution| lend_pairs(solution, |changes| &changes.merged))
}

/// The number of pairs in cvd_solution_splits; 0 without an earlier run, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_split_count(solution: Option<&cvd_solution>) -> size_t {
    read(solution, 0, |solution| solution.answer.changes().map_or(0, |changes| changes.split.len()))
}

/// As cvd_solution_merges, for splits. In each pair, the first is an earlier cluster whose vertices are now in
/// several clusters, and the second is one of those present clusters.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_splits(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |solution| lend_pairs(solution, |changes| &changes.split))
}

/// The list that `pairs` picks from the changes, as a flat array. NULL if the solve had no earlier run.
fn lend_pairs(solution: &cvd_solution, pairs: fn(&Changes) -> &[[u32; 2]]) -> *const u32 {
    solution.answer.changes().map_or(ptr::null(), |changes| pairs(changes).as_flattened().as_ptr())
}

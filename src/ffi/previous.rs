//! Earlier runs from files, and how a solution differs from one.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{status_of, value_or};
use super::files::{cvd_read_options, with_read_options};
use super::pointer::{self, Output, array, required, strings, write_out};
use super::solution::{cvd_solution, read};
use super::status::{Failure, cvd_status};
use super::text::TextTable;
use crate::formats::{Input, PreviousFiles, find_respelling};
use crate::{Changes, Previous};

/// What the clusters CSV files of earlier runs say of today's vertices. Since 0.1.3.
pub struct cvd_previous {
    previous: Previous,
    vanished: TextTable,
    notes: TextTable,
}

/// Reads `path_count` files that `cvd solve --clusters` wrote, the oldest first, and gives what
/// cvd_options_set_previous takes. The last file gives the clusters. The others only keep their numbers from being
/// used again, and give the groups if no later one has any. `names` has the name of each of the `count` vertices,
/// in UTF-8. `options` may be NULL; of them it heeds the encoding, for a file that is not UTF-8.
///
/// The strings are not kept. The caller owns `*out` and frees it with cvd_previous_free. Since 0.1.3.
/// Errors: those of cvd_options_read_previous.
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
    let out = unsafe { Output::optional(out) };
    with_read_options(options, |options| {
        // SAFETY: the header asks for so many NUL-terminated strings.
        let (paths, names) =
            unsafe { (array(paths, path_count, "paths")?, strings(names, count, "names")?) };
        // SAFETY: as above.
        let open = |&path| Ok(Input::open(unsafe { pointer::path(path, "a path") }?));
        write_out(out, || {
            let inputs = paths.iter().map(open).collect::<Result<_, Failure>>()?;
            let read = PreviousFiles::read(inputs, &names, options)?;
            let (vanished, notes) =
                (TextTable::new(read.vanished()), TextTable::new(read.notes.iter()));
            Ok(Box::new(cvd_previous { previous: read.previous, vanished, notes }))
        })
    })
}

/// Frees it, with the arrays and strings it lent. NULL is fine. Never fails. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_free(previous: Option<Box<cvd_previous>>) {
    drop(previous);
}

/// For each vertex, its cluster's number, CVD_DELETED or CVD_NEW; NULL if `previous` is NULL.
///
/// The handle owns the array. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_clusters(previous: Option<&cvd_previous>) -> *const u32 {
    value_or(ptr::null(), || Ok(required(previous, "previous")?.previous.clusters.numbers.as_ptr()))
}

/// The same for groups; also NULL if no file has any. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_groups(previous: Option<&cvd_previous>) -> *const u32 {
    value_or(ptr::null(), || {
        let numbers = &required(previous, "previous")?.previous.groups.numbers;
        Ok(if numbers.is_empty() { ptr::null() } else { numbers.as_ptr() })
    })
}

/// The greatest number of a cluster in any of the files; 0 if `previous` is NULL. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_greatest_cluster(previous: Option<&cvd_previous>) -> u32 {
    value_or(0, || Ok(required(previous, "previous")?.previous.clusters.greatest_used))
}

/// The same for groups. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_greatest_group(previous: Option<&cvd_previous>) -> u32 {
    value_or(0, || Ok(required(previous, "previous")?.previous.groups.greatest_used))
}

/// A name in the last file that no vertex has, counting from 0; NULL past the last, or if `previous` is NULL.
///
/// The handle owns the string. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_vanished(
    previous: Option<&cvd_previous>,
    index: size_t,
) -> *const c_char {
    value_or(ptr::null(), || Ok(required(previous, "previous")?.vanished.lend(index)))
}

/// As cvd_file_note. A warning says that numbers may not last, such as when names look respelt.
///
/// The handle owns the string. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_previous_note(
    previous: Option<&cvd_previous>,
    index: size_t,
) -> *const c_char {
    value_or(ptr::null(), || Ok(required(previous, "previous")?.notes.lend(index)))
}

/// For a caller that matches names itself: looks for a new name and a vanished one that are probably two spellings of
/// one, such as "0412" and "412". It stores their indices in `out[0]` and `out[1]`, or SIZE_MAX in both.
///
/// The strings are not kept. Since 0.1.3.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (a name is not UTF-8), TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_find_respelling(
    new_names: *const *const c_char,
    new_count: size_t,
    vanished_names: *const *const c_char,
    vanished_count: size_t,
    out: *mut size_t,
) -> cvd_status {
    // SAFETY: the header asks for room for two indices.
    let out = unsafe { Output::optional(out.cast::<[size_t; 2]>()) };
    status_of(|| {
        // SAFETY: the header asks for so many NUL-terminated strings.
        let (new, vanished) = unsafe {
            (
                strings(new_names, new_count, "new_names")?,
                strings(vanished_names, vanished_count, "vanished_names")?,
            )
        };
        write_out(out, || Ok(find_respelling(&new, &vanished)?.unwrap_or([size_t::MAX; 2])))
    })
}

/// The number of pairs in cvd_solution_merges; 0 without an earlier run, or if `solution` is NULL. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_merge_count(solution: Option<&cvd_solution>) -> size_t {
    read(solution, 0, |it| it.answer.changes().map_or(0, |changes| changes.merged.len()))
}

/// Pairs of cluster numbers, ascending: a cluster that has vertices of several earlier ones, and one of those.
/// NULL without an earlier run, or if `solution` is NULL.
///
/// The solution owns the array. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_merges(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |it| lend(it, |changes| &changes.merged))
}

/// The number of pairs in cvd_solution_splits; 0 without an earlier run, or if `solution` is NULL. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_split_count(solution: Option<&cvd_solution>) -> size_t {
    read(solution, 0, |it| it.answer.changes().map_or(0, |changes| changes.split.len()))
}

/// As cvd_solution_merges: an earlier cluster whose vertices are now in several, and one of those. Since 0.1.3.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_splits(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |it| lend(it, |changes| &changes.split))
}

fn lend(solution: &cvd_solution, pairs: fn(&Changes) -> &[[u32; 2]]) -> *const u32 {
    solution.answer.changes().map_or(ptr::null(), |changes| pairs(changes).as_flattened().as_ptr())
}

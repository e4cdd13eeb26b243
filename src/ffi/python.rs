//! What only the Python package calls. `python/private.h` declares it, and any release may change it.
//!
//! A list of names crosses as `size` bytes of UTF-8, with a NUL after each name.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{read, status_of};
use super::columns::Columns;
use super::files::{cvd_file, cvd_read_options, with_read_options};
use super::flag::Flag;
use super::graph::cvd_graph;
use super::options::{cvd_options, with_options_mut};
use super::pointer::{self, Output, array, output, write_required};
use super::previous::cvd_previous;
use super::proofs::write_proofs;
use super::solution::cvd_solution;
use super::status::{Failure, cvd_status};
use super::survey::cvd_survey;
use super::sweep::cvd_sweep;
use crate::base::sort::SharedSort;
use crate::formats::{Draft, PreviousFiles, check_names, name_sort_key, write_file};
use crate::host::memory::{List, vec_of};
use crate::{DELETED, Error, Numbering, Previous, Table};

/// Borrows the names of a list of `size` bytes.
///
/// # Safety
/// As for [`array`](fn@array).
unsafe fn names_in<'a>(texts: *const c_char, size: usize) -> Result<List<&'a str>, Failure> {
    // SAFETY: passed on to the caller.
    let texts = str::from_utf8(unsafe { array(texts.cast(), size, "names") }?);
    Ok(texts
        .map_err(|cause| Error::InvalidArgument(cause.to_string()))?
        .split_terminator('\0')
        .collect())
}

/// Whether the file gives its pairs values that no limit looked at, unless the caller accepted that doubt.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_py_file_has_ignored_values(file: Option<&cvd_file>) -> bool {
    read(file, false, |file| file.contents.reading.has_ignored_values)
}

/// The vertices in the order of the list that the read option "items" named; NULL if there was no such list.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_py_file_items(file: Option<&cvd_file>) -> *const u32 {
    read(file, ptr::null(), |file| file.contents.items().first().map_or(ptr::null(), ptr::from_ref))
}

/// The first name that the last file has as deleted and that the present graph lacks; NULL if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_py_previous_vanished_deletion(
    previous: Option<&cvd_previous>,
) -> *const c_char {
    // `previous` may come from several files of earlier runs. Its table `vanished_deletion` holds one name at most.
    read(previous, ptr::null(), |previous| previous.vanished_deletion.lend(0))
}

/// Computes columns of the table from labels alone, since a Python solution may have been pickled and so has no
/// handle. `labels` and `group_labels` have `count` labels each, and `group_labels` may be NULL. `out` has room
/// for three columns of `count` cells, end to end: the size, the representative and, with groups, the role.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_py_table(
    labels: *const u32,
    group_labels: *const u32,
    count: size_t,
    out: *mut u32,
) -> cvd_status {
    status_of(|| {
        let group_count = if group_labels.is_null() { 0 } else { count };
        // SAFETY: the header asks for arrays of these sizes.
        let (labels, groups) = unsafe {
            (array(labels, count, "labels")?, array(group_labels, group_count, "group_labels")?)
        };
        let kept_labels = labels.iter().filter(|&&label| label != DELETED);
        if kept_labels.chain(groups).any(|&label| label as usize >= count) {
            return Err(Error::InvalidArgument(
                "a label is past the number of vertices".to_owned(),
            )
            .into());
        }
        // `Table::new` wants a lasting number for each label. The three columns do not use those, so zeros will do.
        let numbers = List::filled(count, 0);
        let Columns { table, roles } = Columns::new(Table::new(
            (labels, &numbers),
            (group_count > 0).then_some((groups, &numbers)),
        ));
        let cells = table.sizes.iter().chain(&table.representatives).chain(roles.iter().flatten());
        for (place, &cell) in cells.enumerate() {
            // SAFETY: the header asks for room for three columns.
            unsafe { output(out.wrapping_add(place), "out") }?.write(cell);
        }
        Ok(())
    })
}

/// As cvd_py_file_has_ignored_values, for a survey that is finished.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_py_survey_has_ignored_values(survey: Option<&cvd_survey>) -> bool {
    read(survey, false, |survey| survey.has_ignored_values)
}

/// Checks a list of names as the reader of a table would, and fails if the reader would have a doubt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_py_check_names(
    names: *const c_char,
    size: size_t,
    options: Option<&cvd_read_options>,
) -> cvd_status {
    with_read_options(options, |options| {
        // SAFETY: the header asks for `size` bytes.
        Ok(check_names(&unsafe { names_in(names, size) }?, options)?)
    })
}

/// As cvd_options_set_attach_order, with the vertices sorted by their `names` as the reader of a file sorts
/// them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_py_attach_by_names(
    options: Option<&mut cvd_options>,
    names: *const c_char,
    size: size_t,
) -> cvd_status {
    with_options_mut(options, |options| {
        // SAFETY: the header asks for `size` bytes.
        let names = unsafe { names_in(names, size) }?;
        let mut order = vec_of(0..names.len() as u32);
        order.shared_sort_by_key(|&vertex| {
            (name_sort_key(names[vertex as usize].as_bytes()), vertex)
        });
        options.attach_order = order;
        Ok(())
    })
}

/// As cvd_read_previous, for an earlier run that Python holds. Each of the `row_count` rows has three numbers:
/// a vertex of the present graph, its earlier cluster, and its earlier group. The vertex is CVD_DELETED if the
/// present graph lacks it. `names` lists the present vertices, and `vanished` the names of the rows without a
/// vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_py_previous_from_rows(
    rows: *const u32,
    row_count: size_t,
    vertex_count: u32,
    has_groups: Flag,
    names: *const c_char,
    names_size: size_t,
    vanished: *const c_char,
    vanished_size: size_t,
    options: Option<&cvd_read_options>,
    out: *mut Box<cvd_previous>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_read_options(options, |options| {
        // SAFETY: the header asks for arrays of these sizes.
        let (rows, names, vanished) = unsafe {
            let rows = array(rows.cast::<[u32; 3]>(), row_count, "rows")?;
            (rows, names_in(names, names_size)?, names_in(vanished, vanished_size)?)
        };
        let group_count = if has_groups.is_set() { vertex_count } else { 0 };
        let [clusters, groups] = [vertex_count, group_count].map(Numbering::all_new);
        // CVD_DELETED is past every vertex, so such a row only marks its numbers as used.
        let rows = rows.iter().map(|&[vertex, cluster, group]| (Some(vertex), [cluster, group]));
        let run = PreviousFiles::of_rows(
            Previous { clusters, groups },
            rows,
            [&names, &vanished],
            options,
        )?;
        write_required(out, || Ok(cvd_previous::new(run)))
    })
}

/// The SVG text that cvd_sweep_write_plot writes; NULL if memory runs out. The sweep owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_py_sweep_plot(sweep: Option<&cvd_sweep>) -> *const c_char {
    read(sweep, ptr::null(), |sweep| sweep.plot.lend(sweep.found.plot()))
}

/// Tests, before a long solve, whether a file can be written at `path`, and fails if not. It changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_py_check_output(path: *const c_char) -> cvd_status {
    // SAFETY: the header asks for a NUL-terminated string.
    status_of(|| Ok(Draft::check(unsafe { pointer::path(path, "path") }?)?))
}

/// Writes `size` bytes to a file, whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_py_write_file(
    path: *const c_char,
    bytes: *const c_char,
    size: size_t,
) -> cvd_status {
    status_of(|| {
        // SAFETY: the header asks for a NUL-terminated path, and for `size` bytes.
        let (path, bytes) =
            unsafe { (pointer::path(path, "path")?, array(bytes.cast(), size, "bytes")?) };
        Ok(write_file(path, |out| out.write_all(bytes))?)
    })
}

/// Does both cvd_solution_write_proof and cvd_solution_write_veripb. A NULL `path` or `prefix` skips that call.
/// No file is replaced until all are written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_py_write_proofs(
    solution: Option<&cvd_solution>,
    graph: Option<&cvd_graph>,
    path: *const c_char,
    prefix: *const c_char,
) -> cvd_status {
    let [path, prefix] = [path, prefix].map(|name| (!name.is_null()).then_some(name));
    // SAFETY: the header asks for NUL-terminated strings.
    unsafe { write_proofs(solution, path, prefix.map(|prefix| (graph, prefix))) }
}

//! Groups, reasons, ties and lasting numbers: asking for them, and reading them.

use std::ptr;

use libc::size_t;

use super::flag::Flag;
use super::options::{change, cvd_options, set};
use super::pointer::array;
use super::solution::{cvd_solution, read};
use super::status::cvd_status;
use crate::host::memory::vec_of;
use crate::{Numbering, Previous, Tie};

/// The fate of a vertex over all optimal solutions: a CVD_TIE_ value.
pub type cvd_tie = i32;

/// It is kept in all of them.
pub const CVD_TIE_KEPT: cvd_tie = 1;
/// It is deleted in all of them.
pub const CVD_TIE_FORCED: cvd_tie = 2;
/// It is deleted in some, and kept in others.
pub const CVD_TIE_EITHER: cvd_tie = 3;
/// A limit came first.
pub const CVD_TIE_UNKNOWN: cvd_tie = 4;

/// The number of a vertex that an earlier run did not have.
pub const CVD_NEW: u32 = 0;
const _: () = assert!(CVD_NEW == crate::NEW);

pub(super) fn tie_code(tie: Tie) -> cvd_tie {
    match tie {
        Tie::Kept => CVD_TIE_KEPT,
        Tie::Forced => CVD_TIE_FORCED,
        Tie::Either => CVD_TIE_EITHER,
        Tie::Unknown => CVD_TIE_UNKNOWN,
    }
}

/// Makes each solve also put every vertex in a group: see cvd_solution_group_labels.
/// The default is false.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_attach(
    options: Option<&mut cvd_options>,
    attach: Flag,
) -> cvd_status {
    set(options, |options| options.attach = attach.is_set())
}

/// Lists all `count` vertices in the order that settles ties among the merges of groups. Give one that rests on their
/// names, and the groups of a solution no longer depend on their ids. With none, the default, the ids are that order.
/// cvd_solve refuses a list that does not have each vertex once.
///
/// The array is copied.
/// Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_set_attach_order(
    options: Option<&mut cvd_options>,
    vertices: *const u32,
    count: size_t,
) -> cvd_status {
    change(options, |options| {
        // SAFETY: the header asks for `count` ids.
        options.attach_order =
            vec_of(unsafe { array(vertices, count, "vertices") }?.iter().copied());
        Ok(())
    })
}

/// Makes each solve also find why each vertex was deleted: see cvd_solution_reasons.
/// The default is false.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_explain(
    options: Option<&mut cvd_options>,
    explain: Flag,
) -> cvd_status {
    set(options, |options| options.explain = explain.is_set())
}

/// Makes each solve also find which deletions all optima share: see cvd_solution_ties. That solves
/// each component exactly, and so goes on until it is done or a limit ends it. cvd_solve refuses it in
/// CVD_MODE_APPROX and CVD_MODE_LP. The default is false.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_ties(
    options: Option<&mut cvd_options>,
    ties: Flag,
) -> cvd_status {
    set(options, |options| options.ties = ties.is_set())
}

/// Gives each solve an earlier run. Its numbers are kept, and its choices win among equally cheap ones.
///
/// `clusters` has, for each of the first `count` vertices, its cluster's number from 1, CVD_DELETED or CVD_NEW.
/// `groups` has the same for groups, and may be NULL. A new cluster gets a number above all of these and
/// above `greatest_cluster`, which is for clusters that have no vertex left; likewise a new group. cvd_solve
/// refuses a run that has more vertices than the graph, or shares none with it.
///
/// The arrays are copied.
/// Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_set_previous(
    options: Option<&mut cvd_options>,
    clusters: *const u32,
    groups: *const u32,
    count: size_t,
    greatest_cluster: u32,
    greatest_group: u32,
) -> cvd_status {
    change(options, |options| {
        let group_count = if groups.is_null() { 0 } else { count };
        // SAFETY: the header asks for `count` numbers in each array that is there.
        let (clusters, groups) =
            unsafe { (array(clusters, count, "clusters")?, array(groups, group_count, "groups")?) };
        let numbering = |numbers: &[u32], greatest_used| Numbering {
            numbers: vec_of(numbers.iter().copied()),
            greatest_used,
        };
        options.previous = Some(Previous {
            clusters: numbering(clusters, greatest_cluster),
            groups: numbering(groups, greatest_group),
        });
        Ok(())
    })
}

/// Removes the earlier run.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_clear_previous(options: Option<&mut cvd_options>) -> cvd_status {
    set(options, |options| options.previous = None)
}

/// For each of the cvd_solution_cluster_count labels, a number from 1. It is the label plus one, unless there was
/// an earlier run. A cluster then has the number of the one that it shares most with, unless another shares
/// more with that one, and otherwise a number that has not been used. NULL if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_cluster_numbers(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |it| it.answer.cluster_numbers().as_ptr())
}

/// The greatest cluster number of the earlier runs, if no cluster has one as great now. A later run needs it as
/// `greatest_cluster`. Otherwise 0, as also if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_retired_cluster(solution: Option<&cvd_solution>) -> u32 {
    read(solution, 0, |it| it.answer.retired_numbers()[0].unwrap_or(0))
}

/// The same for groups.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_retired_group(solution: Option<&cvd_solution>) -> u32 {
    read(solution, 0, |it| it.answer.retired_numbers()[1].unwrap_or(0))
}

/// The number of groups; 0 if they were not asked for, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_group_count(solution: Option<&cvd_solution>) -> u32 {
    read(solution, 0, |it| it.answer.groups().map_or(0, |groups| groups.numbers().len() as u32))
}

/// Each vertex's group, in an array of cvd_solution_label_count labels, each below cvd_solution_group_count. No
/// cluster is split. NULL if groups were not asked for, or if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_group_labels(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |it| {
        it.answer.groups().map_or(ptr::null(), |groups| groups.labels().as_ptr())
    })
}

/// As cvd_solution_cluster_numbers, for the groups. NULL if they were not asked for, or if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_group_numbers(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |it| {
        it.answer.groups().map_or(ptr::null(), |groups| groups.numbers().as_ptr())
    })
}

/// Three vertices for each of cvd_solution_vertices: an induced path through it and two kept ones, with the
/// middle second. All three are CVD_DELETED if it is deleted only because it was fixed. NULL if reasons were not
/// asked for, or if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_reasons(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |it| {
        it.reasons.as_ref().map_or(ptr::null(), |paths| paths.as_flattened().as_ptr())
    })
}

/// The fate of each of the cvd_solution_label_count vertices over all optimal solutions. NULL if ties were not
/// asked for, or if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_ties(solution: Option<&cvd_solution>) -> *const cvd_tie {
    read(solution, ptr::null(), |it| it.ties.as_ref().map_or(ptr::null(), |ties| ties.as_ptr()))
}

//! What a solve can find besides the clusters: the setters that ask for each finding, and the getters that read it.
//!
//! - A *group* is a set of whole clusters and deleted vertices. Every vertex is in one group.
//! - A *reason* is an induced path that shows why a vertex was deleted.
//! - A *tie* says whether a vertex has the same fate in all optimal solutions.
//! - A *label* indexes the clusters or groups of one solution, from 0. A *number* counts from 1, and lasts from one run
//!   to the next.

use std::ptr;

use libc::size_t;

use super::boundary::read;
use super::flag::Flag;
use super::options::{cvd_options, set_option, with_options_mut};
use super::pointer::array;
use super::solution::cvd_solution;
use super::status::cvd_status;
use super::tie::cvd_tie;
use crate::host::memory::vec_of;
use crate::{Numbering, Previous};

/// In place of a cluster or group number: the earlier run did not have this vertex.
pub const CVD_NEW: u32 = 0;
const _: () = assert!(CVD_NEW == crate::NEW);

/// Makes each solve also put every vertex in a group: see cvd_solution_group_labels.
/// The default is false.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_attach(
    options: Option<&mut cvd_options>,
    attach: Flag,
) -> cvd_status {
    set_option(options, |options| options.attach = attach.is_set())
}

/// With cvd_options_set_attach, groups are merged in turn, and two merges may be equally good. The solve then
/// chooses as if the vertices had their ids in the order of `vertices`. Sort them by name, and the groups of a
/// solution no longer depend on the ids. By default, or if `count` is 0, the order is by id. cvd_solve refuses
/// any other list that does not have each vertex once.
///
/// The array is copied.
/// Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_set_attach_order(
    options: Option<&mut cvd_options>,
    vertices: *const u32,
    count: size_t,
) -> cvd_status {
    with_options_mut(options, |options| {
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
    set_option(options, |options| options.explain = explain.is_set())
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
    set_option(options, |options| options.ties = ties.is_set())
}

/// Gives each solve an earlier run. Clusters and groups keep that run's numbers, and among equally cheap
/// solutions the solve prefers that run's choices.
///
/// `clusters` has, for each of the first `count` vertices, its cluster's number from 1, CVD_DELETED or CVD_NEW.
/// `groups` has each of those vertices' group number from 1, or CVD_NEW. It is NULL if the run had no groups.
/// cvd_solve refuses a run that has more vertices than the graph, or shares none with it.
///
/// A new cluster gets a number above all in `clusters`, and above `greatest_cluster`. So pass the greatest number
/// that was ever used, or 0 if `clusters` has that number. `greatest_group` does this for groups.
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
    with_options_mut(options, |options| {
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
    set_option(options, |options| options.previous = None)
}

/// The lasting number, from 1, of each of the cvd_solution_cluster_count labels; NULL if `solution` is NULL.
/// Without an earlier run, the number is the label plus one. With an earlier run, a cluster takes the number of
/// the earlier cluster with which it shares most vertices. It takes an unused number if there is no such cluster,
/// or if another present cluster shares more with that one.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_cluster_numbers(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |solution| solution.answer.cluster_numbers().as_ptr())
}

/// The greatest cluster number of the earlier runs, if it is above every number now in use. Pass it to
/// cvd_options_set_previous as `greatest_cluster`, so that a later run does not use it again. Otherwise 0, as
/// also if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_retired_cluster(solution: Option<&cvd_solution>) -> u32 {
    read(solution, 0, |solution| {
        let [cluster, _] = solution.answer.retired_numbers();
        cluster.unwrap_or(0)
    })
}

/// As cvd_solution_retired_cluster, for groups and `greatest_group`.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_retired_group(solution: Option<&cvd_solution>) -> u32 {
    read(solution, 0, |solution| {
        let [_, group] = solution.answer.retired_numbers();
        group.unwrap_or(0)
    })
}

/// The number of groups; 0 if they were not asked for, or if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_group_count(solution: Option<&cvd_solution>) -> u32 {
    read(solution, 0, |solution| {
        solution.answer.groups().map_or(0, |groups| groups.numbers().len() as u32)
    })
}

/// Each vertex's group, in an array of cvd_solution_label_count labels, each below cvd_solution_group_count. No
/// cluster is split. NULL if groups were not asked for, or if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_group_labels(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |solution| {
        solution.answer.groups().map_or(ptr::null(), |groups| groups.labels().as_ptr())
    })
}

/// As cvd_solution_cluster_numbers, for the groups. NULL if they were not asked for, or if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_group_numbers(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |solution| {
        solution.answer.groups().map_or(ptr::null(), |groups| groups.numbers().as_ptr())
    })
}

/// An induced path for each deleted vertex, in the order of cvd_solution_vertices. A path is three ids: an end,
/// the middle, the other end. The deleted vertex is the first or the middle, and the other two are kept. All three
/// are CVD_DELETED if the vertex is deleted only because it was fixed. NULL if reasons were not asked for, or if
/// `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_reasons(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |solution| {
        solution.reasons.as_ref().map_or(ptr::null(), |paths| paths.as_flattened().as_ptr())
    })
}

/// The fate of each of the cvd_solution_label_count vertices over all optimal solutions. NULL if ties were not
/// asked for, or if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_ties(solution: Option<&cvd_solution>) -> *const cvd_tie {
    read(solution, ptr::null(), |solution| {
        solution.ties.as_ref().map_or(ptr::null(), |ties| ties.as_ptr())
    })
}

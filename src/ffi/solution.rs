//! `cvd_solve`, the solution handle, and the getters for the deleted set, the cost, the bound and the clusters.
//!
//! The getters for further results are in `clusters`, `previous`, `proofs`, `statistics`, `steps` and `table`. What
//! they lend is stored in the handle here.

use std::ptr;
use std::sync::OnceLock;

use libc::{c_char, size_t};

use super::boundary::{Handle, new_handle, read};
use super::columns::Columns;
use super::graph::cvd_graph;
use super::last_error::HandleError;
use super::options::{cvd_options, with_graph_and_options};
use super::pointer::{Output, write_required};
use super::status::cvd_status;
use super::text::{LazyText, TextTable};
use super::tie::{cvd_tie, tie_code};
use crate::host::memory::List;
use crate::{Reason, Solution, StopReason};

/// The answer of a solve. It never changes, and does not depend on the graph or the options.
pub struct cvd_solution {
    pub(super) answer: Solution,
    pub(super) error: HandleError,
    // The other fields hold parts of `answer` in the form that C reads.
    /// `cost` and `lower_bound` are converted in advance: converting a long fraction allocates, and their getters
    /// cannot fail.
    cost: f64,
    lower_bound: f64,
    /// Each `LazyText` is written when C first asks for it.
    cost_text: LazyText,
    lower_bound_text: LazyText,
    pub(super) proof_text: LazyText,
    /// One string.
    stop_reason_text: TextTable,
    pub(super) technique_names: TextTable,
    /// An induced path for each deleted vertex, or three times `CVD_DELETED` if only a fixing deleted the vertex.
    pub(super) reasons: Option<List<[u32; 3]>>,
    /// Indexed by vertex.
    pub(super) ties: Option<List<cvd_tie>>,
    /// Made on first use.
    pub(super) columns: OnceLock<Columns>,
    /// `step_cases` and `step_multipliers` are indexed by the steps of the 2-approximation.
    pub(super) step_cases: TextTable,
    pub(super) step_multipliers: TextTable,
}

impl Handle for cvd_solution {
    const ARGUMENT: &str = "solution";
}

impl cvd_solution {
    pub(super) fn new(answer: Solution) -> Box<Self> {
        let path = |reason: &Reason| match *reason {
            Reason::Path(path) => path,
            Reason::Fixed => [CVD_DELETED; 3],
        };
        let steps = || answer.steps().unwrap_or_default().iter();
        new_handle(Self {
            columns: OnceLock::new(),
            step_cases: TextTable::new(steps().map(|step| step.case.name())),
            step_multipliers: TextTable::new(steps().map(|step| &step.multiplier)),
            reasons: answer.reasons().map(|reasons| reasons.iter().map(path).collect()),
            ties: answer.ties().map(|ties| ties.iter().copied().map(tie_code).collect()),
            cost: answer.cost().to_f64(),
            lower_bound: answer.lower_bound().to_f64_down(),
            cost_text: LazyText::default(),
            lower_bound_text: LazyText::default(),
            proof_text: LazyText::default(),
            stop_reason_text: TextTable::new([answer.stop_reason().name()].into_iter()),
            technique_names: TextTable::new(
                answer.statistics().iter().map(|statistic| statistic.technique.name()),
            ),
            error: HandleError::default(),
            answer,
        })
    }
}

/// Why a solve stopped: a CVD_STOP_ value. Later versions may add reasons.
pub type cvd_stop_reason = i32;

/// The solution is proved optimal.
pub const CVD_STOP_OPTIMAL: cvd_stop_reason = 1;
/// The mode did all its work without proving the solution optimal.
pub const CVD_STOP_FINISHED: cvd_stop_reason = 2;
/// The time limit passed, or would have within the next step of a relaxation.
pub const CVD_STOP_TIME_LIMIT: cvd_stop_reason = 3;
/// The work limit was used up.
pub const CVD_STOP_WORK_LIMIT: cvd_stop_reason = 4;
/// The cost came within the relative or the absolute gap of the lower bound.
pub const CVD_STOP_GAP: cvd_stop_reason = 5;
/// cvd_cancel was called.
pub const CVD_STOP_CANCELLED: cvd_stop_reason = 6;
/// A callback asked to stop.
pub const CVD_STOP_CALLBACK: cvd_stop_reason = 7;
/// cvd_relax did not reach its value to a relative 1e-6, for lack of floating-point precision. Its
/// bound is still valid.
pub const CVD_STOP_IMPRECISE: cvd_stop_reason = 8;
/// The lower bound reached the cutoff: no solution is cheaper than that.
pub const CVD_STOP_CUTOFF: cvd_stop_reason = 9;
/// The solution costs no more than the target.
pub const CVD_STOP_TARGET: cvd_stop_reason = 10;

/// The cluster label of a deleted vertex.
pub const CVD_DELETED: u32 = u32::MAX;
const _: () = assert!(CVD_DELETED == crate::DELETED);

/// Finds a cheap set of vertices whose deletion leaves disjoint cliques, and a lower bound on the
/// cost of every such set. NULL `options` means the defaults. Many threads may solve one graph.
/// A limit or a cancellation is no error: the solution is then the best so far.
///
/// The caller owns `*out` and frees it with cvd_solution_free.
/// Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY; and for fixings or a start, VERTEX_OUT_OF_RANGE,
/// INVALID_ARGUMENT (a vertex fixed both ways), INFEASIBLE, INVALID_START.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_solve(
    graph: Option<&cvd_graph>,
    options: Option<&cvd_options>,
    out: *mut Box<cvd_solution>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph_and_options(graph, options, |graph, options| {
        write_required(out, || Ok(cvd_solution::new(crate::solve(graph, options)?)))
    })
}

/// Frees a solution, with the arrays and strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_free(solution: Option<Box<cvd_solution>>) {
    drop(solution);
}

/// The number of deleted vertices; 0 if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_size(solution: Option<&cvd_solution>) -> size_t {
    read(solution, 0, |solution| solution.answer.deleted().len())
}

/// The cvd_solution_size deleted vertices, ascending; NULL if `solution` is NULL.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_vertices(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |solution| solution.answer.deleted().as_ptr())
}

/// The double nearest to the total cost of the deleted vertices; NaN if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_cost(solution: Option<&cvd_solution>) -> f64 {
    read(solution, f64::NAN, |solution| solution.cost)
}

/// The lower bound, rounded down so that it is never above the optimum; NaN if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_lower_bound(solution: Option<&cvd_solution>) -> f64 {
    read(solution, f64::NAN, |solution| solution.lower_bound)
}

/// The exact cost in lowest terms, such as "7" or "22/3"; NULL if memory runs out, or if `solution` is NULL.
///
/// The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_cost_exact(solution: Option<&cvd_solution>) -> *const c_char {
    read(solution, ptr::null(), |solution| solution.cost_text.lend(solution.answer.cost()))
}

/// The exact lower bound in lowest terms, such as "7" or "22/3"; NULL if memory runs out, or if `solution` is NULL.
///
/// The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_lower_bound_exact(solution: Option<&cvd_solution>) -> *const c_char {
    read(solution, ptr::null(), |solution| {
        solution.lower_bound_text.lend(solution.answer.lower_bound())
    })
}

/// Whether the solution is proved optimal; false if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_is_optimal(solution: Option<&cvd_solution>) -> bool {
    read(solution, false, |solution| solution.answer.is_optimal())
}

/// Whether CVD_MODE_LP gave the 2-approximation's answer, because a limit or the precision of floats kept the
/// rounding from reaching the factor of 5/2; false if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_used_fallback(solution: Option<&cvd_solution>) -> bool {
    read(solution, false, |solution| solution.answer.used_fallback())
}

/// The work that the solve did, in the unit of cvd_options_set_work_limit; 0 if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_work(solution: Option<&cvd_solution>) -> u64 {
    read(solution, 0, |solution| solution.answer.work())
}

/// Why the solve stopped; 0 if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_stop_reason(solution: Option<&cvd_solution>) -> cvd_stop_reason {
    read(solution, 0, |solution| stop_reason_code(solution.answer.stop_reason()))
}

pub(super) fn stop_reason_code(reason: StopReason) -> cvd_stop_reason {
    match reason {
        StopReason::Optimal => CVD_STOP_OPTIMAL,
        StopReason::Finished => CVD_STOP_FINISHED,
        StopReason::TimeLimit => CVD_STOP_TIME_LIMIT,
        StopReason::WorkLimit => CVD_STOP_WORK_LIMIT,
        StopReason::Gap => CVD_STOP_GAP,
        StopReason::Cancelled => CVD_STOP_CANCELLED,
        StopReason::Callback => CVD_STOP_CALLBACK,
        StopReason::Imprecise => CVD_STOP_IMPRECISE,
        StopReason::Cutoff => CVD_STOP_CUTOFF,
        StopReason::Target => CVD_STOP_TARGET,
    }
}

/// Why the solve stopped, as a name such as "optimal"; NULL if `solution` is NULL.
///
/// The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_stop_reason_name(solution: Option<&cvd_solution>) -> *const c_char {
    read(solution, ptr::null(), |solution| solution.stop_reason_text.lend(0))
}

/// The number of vertices the graph had when it was solved; 0 if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_label_count(solution: Option<&cvd_solution>) -> size_t {
    read(solution, 0, |solution| solution.answer.cluster_labels().len())
}

/// Each vertex's cluster, in an array of cvd_solution_label_count labels; NULL if `solution` is
/// NULL. A label is below cvd_solution_cluster_count, or is CVD_DELETED.
///
/// The solution owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_cluster_labels(solution: Option<&cvd_solution>) -> *const u32 {
    read(solution, ptr::null(), |solution| solution.answer.cluster_labels().as_ptr())
}

/// The number of cliques that remain, lone vertices included; 0 if `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_cluster_count(solution: Option<&cvd_solution>) -> u32 {
    read(solution, 0, |solution| solution.answer.cluster_count())
}

/// As cvd_options_error, for the calls that write a solution's proof.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_error(solution: Option<&cvd_solution>) -> *const c_char {
    read(solution, ptr::null(), |solution| solution.error.message())
}

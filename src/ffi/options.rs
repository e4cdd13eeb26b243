//! The options of a solve: the handle, and the setters for modes, limits, callbacks and fixed vertices.
//!
//! A setter that asks for a further result stands beside the getters of that result, in `clusters`, `proofs` or
//! `steps`. All setters go through the helpers at the end of this file.

use std::ptr;

use libc::{c_char, c_int, c_void, size_t};

use super::boundary::{Handle, new_handle, read, status_of};
use super::canceller::cvd_canceller;
use super::graph::cvd_graph;
use super::last_error::{HandleError, copy_failure_to};
use super::pointer::{Output, array, required, string, write_required};
use super::status::{Failure, cvd_status};
use crate::host::float_state::in_hosts_state;
use crate::host::memory::{List, vec_of};
use crate::{Callback, Error, Graph, Mode, Options, SolutionCallback, Vertex};

/// How to solve. One handle may serve many solves, on any graphs.
#[derive(Default)]
pub struct cvd_options {
    options: Options,
    pub(super) error: HandleError,
}

impl Handle for cvd_options {
    const ARGUMENT: &str = "options";
}

/// A way to solve: a CVD_MODE_ value.
pub type cvd_mode = i32;

/// The 2-approximation alone: a minimal solution whose cost is at most twice the lower bound.
pub const CVD_MODE_APPROX: cvd_mode = 1;
/// Reductions, local search and stronger bounds on top of CVD_MODE_APPROX, and never dearer. It runs until a
/// time or work limit. Without a limit, it runs while more work pays.
pub const CVD_MODE_IMPROVE: cvd_mode = 2;
/// CVD_MODE_IMPROVE, and a search until the answer is proved optimal or a limit ends the solve.
pub const CVD_MODE_EXACT: cvd_mode = 3;
/// The rounding of one Sherali-Adams round: the cost is at most 5/2 of the lower bound. A graph that is
/// too large for cvd_relax is too large for this.
pub const CVD_MODE_LP: cvd_mode = 4;

/// Receives the best cost and lower bound so far, and the seconds since cvd_solve began. It returns 0
/// to go on, and anything else to stop the solve. It must not throw or jump out.
pub type cvd_progress_callback = Option<
    unsafe extern "C" fn(cost: f64, lower_bound: f64, seconds: f64, context: *mut c_void) -> c_int,
>;

/// Receives a solution that is cheaper than any before it: its `count` deleted vertices, ascending, and its
/// cost. The array lasts only for the call. It returns 0 to go on, and anything else to stop the solve. It
/// must not throw or jump out.
pub type cvd_solution_callback = Option<
    unsafe extern "C" fn(
        deleted: *const u32,
        count: size_t,
        cost: f64,
        context: *mut c_void,
    ) -> c_int,
>;

/// Makes options that hold the defaults.
///
/// The caller owns `*out` and frees it with cvd_options_free.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_new(out: *mut Box<cvd_options>) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| write_required(out, || Ok(new_handle(cvd_options::default()))))
}

/// Frees options. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_free(options: Option<Box<cvd_options>>) {
    drop(options);
}

/// As cvd_last_error, for the last call that failed with these options, on any thread. NULL if `options` is NULL.
///
/// A call that returns a status also leaves its failure in a handle, if it was given one of these: the first among options
/// or read options, a solution, and a graph. So a call gets its own error if no other call can fail with that handle
/// meanwhile. Give each concurrent call options of its own.
///
/// The options own the string. It lasts until another call fails with them.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_error(options: Option<&cvd_options>) -> *const c_char {
    read(options, ptr::null(), |options| options.error.message())
}

/// As cvd_last_error_path, for the failure that cvd_options_error describes. NULL if `options` is NULL.
///
/// The options own the array. It lasts as long as that text.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_error_path(options: Option<&cvd_options>) -> *const u32 {
    read(options, ptr::null(), |options| options.error.path())
}

/// Chooses the mode. The default is CVD_MODE_IMPROVE.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (not a mode of this version).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_mode(
    options: Option<&mut cvd_options>,
    mode: cvd_mode,
) -> cvd_status {
    with_options_mut(options, |options| {
        options.mode = match mode {
            CVD_MODE_APPROX => Mode::Approx,
            CVD_MODE_IMPROVE => Mode::Improve,
            CVD_MODE_EXACT => Mode::Exact,
            CVD_MODE_LP => Mode::Lp,
            _ => return Err(Error::InvalidArgument(format!("mode {mode} is unknown")).into()),
        };
        Ok(())
    })
}

/// Stops each solve this long after its call began. Only the first 2-approximation may outlast the
/// limit. INFINITY, the default, means none.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (negative or NaN).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_time_limit(
    options: Option<&mut cvd_options>,
    seconds: f64,
) -> cvd_status {
    with_options_mut(options, |options| Ok(options.set_time_limit_seconds(seconds)?))
}

/// Stops each solve after this much work, on all threads together. A unit is about a nanosecond of
/// one core, but no clock is involved, so the answer can be repeated. UINT64_MAX, the default, means
/// no limit.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_work_limit(
    options: Option<&mut cvd_options>,
    work: u64,
) -> cvd_status {
    set_option(options, |options| options.work_limit = (work != u64::MAX).then_some(work))
}

/// Stops each solve once cost - lower bound <= gap * cost. The default is 0.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (not from 0 to 1).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_gap(options: Option<&mut cvd_options>, gap: f64) -> cvd_status {
    set_checked(options, |options| options.gap = gap)
}

/// Stops each solve once cost - lower bound <= gap. The default is 0.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (negative or NaN).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_absolute_gap(
    options: Option<&mut cvd_options>,
    gap: f64,
) -> cvd_status {
    set_checked(options, |options| options.absolute_gap = gap)
}

/// Only solutions cheaper than this matter. The search prunes with it, and stops with CVD_STOP_CUTOFF
/// when the lower bound reaches it. INFINITY, the default, means none.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (NaN).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_cutoff(
    options: Option<&mut cvd_options>,
    cutoff: f64,
) -> cvd_status {
    set_checked(options, |options| options.cutoff = (cutoff != f64::INFINITY).then_some(cutoff))
}

/// Stops each solve with CVD_STOP_TARGET at the first solution whose cvd_solution_cost is at most this.
/// -INFINITY, the default, means none.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (NaN).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_target(
    options: Option<&mut cvd_options>,
    target: f64,
) -> cvd_status {
    set_checked(options, |options| options.target = (target != f64::NEG_INFINITY).then_some(target))
}

/// Seeds the random choices. The default is 0.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_seed(options: Option<&mut cvd_options>, seed: u64) -> cvd_status {
    set_option(options, |options| options.seed = seed)
}

/// Lets each solve use this many threads, the caller's among them. The default is 1. They are joined
/// before cvd_solve returns; if one cannot start, the others do its work.
///
/// Errors: NULL_POINTER, INVALID_ARGUMENT (not from 1 to 1024).
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_threads(
    options: Option<&mut cvd_options>,
    threads: u32,
) -> cvd_status {
    set_checked(options, |options| options.threads = threads as usize)
}

/// Switches off the techniques with these names, such as "cover,dolls", in place of any before. The names are
/// near_cliques, reductions, folding, annealing, cover, packing, cycles, regions, dolls and tree. "", the default, is none.
/// Without the tree, CVD_MODE_EXACT may end with no proof, or not at all.
///
/// The string is not kept.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (not such a name).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_set_without(
    options: Option<&mut cvd_options>,
    names: *const c_char,
) -> cvd_status {
    with_options_mut(options, |options| {
        // SAFETY: the header asks for a NUL-terminated string.
        let names = unsafe { string(names, "names") }?.split_terminator(',');
        options.without =
            names.map(|name| name.trim().parse()).collect::<crate::Result<List<_>>>()?.into_vec();
        Ok(())
    })
}

/// Lets `canceller` stop each solve. NULL, the default, removes it.
///
/// The options share the flag; the caller still frees its own handle.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_canceller(
    options: Option<&mut cvd_options>,
    canceller: Option<&cvd_canceller>,
) -> cvd_status {
    set_option(options, |options| {
        options.canceller = canceller.map(|canceller| canceller.0.clone())
    })
}

/// Calls `callback` with `context` after the first answer, after improvements, and about ten times a
/// second in between, always on the thread that called cvd_solve. NULL, the default, removes it.
///
/// The caller keeps `context` alive while solves use these options.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_set_progress_callback(
    options: Option<&mut cvd_options>,
    callback: cvd_progress_callback,
    context: *mut c_void,
) -> cvd_status {
    // A closure with a raw pointer could not be sent between threads, so `context` is kept as an integer.
    let address = context.expose_provenance();
    set_option(options, |options| {
        options.callback = callback.map(|call| {
            Callback::new(move |progress| {
                let (seconds, context) =
                    (progress.elapsed.as_secs_f64(), ptr::with_exposed_provenance_mut(address));
                in_hosts_state(|| {
                    // SAFETY: the header asks for a function of this type, and a context that lasts.
                    unsafe { call(progress.cost, progress.lower_bound, seconds, context) != 0 }
                })
            })
        });
    })
}

/// Calls `callback` with `context` for the first solution and for each better one, always on the thread
/// that called cvd_solve. On a large graph, improvements that follow closely come as one. NULL, the
/// default, removes it.
///
/// The caller keeps `context` alive while solves use these options.
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_set_solution_callback(
    options: Option<&mut cvd_options>,
    callback: cvd_solution_callback,
    context: *mut c_void,
) -> cvd_status {
    let address = context.expose_provenance();
    set_option(options, |options| {
        options.solution_callback = callback.map(|call| {
            SolutionCallback::new(move |deleted, cost| {
                let (cost, context) = (cost.to_f64(), ptr::with_exposed_provenance_mut(address));
                // SAFETY: the header asks for a function of this type, and a context that lasts.
                in_hosts_state(|| unsafe {
                    call(deleted.as_ptr(), deleted.len(), cost, context) != 0
                })
            })
        });
    })
}

/// Starts each solve from the solution that deletes these `count` vertices. The answer is then no
/// dearer, unless the start deletes a vertex fixed as kept: such a start is repaired. cvd_solve
/// checks the ids, and that the start leaves no induced path.
///
/// The array is copied.
/// Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_set_start(
    options: Option<&mut cvd_options>,
    deleted: *const u32,
    count: size_t,
) -> cvd_status {
    // SAFETY: the header asks for `count` ids.
    unsafe { set_vertices(options, deleted, count, |options, copy| options.start = Some(copy)) }
}

/// Removes the starting solution.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_clear_start(options: Option<&mut cvd_options>) -> cvd_status {
    set_option(options, |options| options.start = None)
}

/// Fixes these `count` vertices as kept, in place of any fixed as kept before. The lower bound then holds for
/// the solutions that keep them. cvd_solve checks the ids.
///
/// The array is copied.
/// Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_fix_kept(
    options: Option<&mut cvd_options>,
    vertices: *const u32,
    count: size_t,
) -> cvd_status {
    // SAFETY: the header asks for `count` ids.
    unsafe { set_vertices(options, vertices, count, |options, copy| options.keep = copy) }
}

/// Fixes these `count` vertices as deleted, in place of any fixed as deleted before. They count in the
/// cost and in the lower bound. cvd_solve checks the ids.
///
/// The array is copied.
/// Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_options_fix_deleted(
    options: Option<&mut cvd_options>,
    vertices: *const u32,
    count: size_t,
) -> cvd_status {
    // SAFETY: the header asks for `count` ids.
    unsafe { set_vertices(options, vertices, count, |options, copy| options.delete = copy) }
}

/// Runs a long call on a graph, such as a solve, with the options of `handle`, or with the defaults if that is NULL. A
/// failure is also left in the options, or in the graph if there are no options.
pub(super) fn with_graph_and_options(
    graph: Option<&cvd_graph>,
    handle: Option<&cvd_options>,
    body: impl FnOnce(&Graph, &Options) -> Result<(), Failure>,
) -> cvd_status {
    let status = status_of(|| {
        let defaults = Options::default();
        let options = handle.map_or(&defaults, |handle| &handle.options);
        body(&required(graph, "graph")?.graph, options)
            .map_err(|failure| locate_in_fixings(failure, options))
    });
    copy_failure_to(handle.map(|handle| &handle.error).or(graph.map(|graph| &graph.error)), status)
}

/// If `failure` is about a vertex out of range, adds where the vertex stands in the fixings or the start. Their setters
/// cannot check the ids, since options belong to no graph.
fn locate_in_fixings(failure: Failure, options: &Options) -> Failure {
    let Failure::Library(error) = failure else { return failure };
    let start = options.start.as_deref().unwrap_or_default();
    Failure::locate_vertex(
        error,
        &[("kept", &options.keep), ("deleted", &options.delete), ("start", start)],
    )
}

/// Runs a call that changes options. A failure is also left in the handle, for `cvd_options_error`.
pub(super) fn with_options_mut(
    mut handle: Option<&mut cvd_options>,
    edit: impl FnOnce(&mut Options) -> Result<(), Failure>,
) -> cvd_status {
    let status = status_of(|| edit(&mut required(handle.as_deref_mut(), "options")?.options));
    copy_failure_to(handle.as_deref().map(|handle| &handle.error), status)
}

/// As [`with_options_mut`], for an edit that cannot fail.
pub(super) fn set_option(
    options: Option<&mut cvd_options>,
    edit: impl FnOnce(&mut Options),
) -> cvd_status {
    with_options_mut(options, |options| {
        edit(options);
        Ok(())
    })
}

/// As [`set_option`], for a value that `Options::validate` may refuse. The edit is tried on the defaults first, so that
/// a bad value changes nothing, and only this value is judged. A conflict with another option is left to `cvd_solve`.
fn set_checked(options: Option<&mut cvd_options>, edit: impl Fn(&mut Options)) -> cvd_status {
    with_options_mut(options, |options| {
        let mut trial = Options::default();
        edit(&mut trial);
        trial.validate()?;
        edit(options);
        Ok(())
    })
}

/// Copies `count` ids from C, and has `store` put the copy in the options.
///
/// # Safety
/// As for [`array`](fn@array).
unsafe fn set_vertices(
    options: Option<&mut cvd_options>,
    vertices: *const u32,
    count: size_t,
    store: fn(&mut Options, Vec<Vertex>),
) -> cvd_status {
    with_options_mut(options, |options| {
        // SAFETY: passed on to the caller.
        let vertices = unsafe { array(vertices, count, "vertices") }?;
        store(options, vec_of(vertices.iter().copied()));
        Ok(())
    })
}

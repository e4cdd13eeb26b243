//! The handle of a `Solver`, which remembers its work, so that solving a graph again after edits is quicker.

use libc::size_t;

use super::boundary::{Handle, new_handle, read, status_of};
use super::graph::cvd_graph;
use super::options::{cvd_options, with_graph_and_options};
use super::pointer::{Output, required, write_required};
use super::solution::cvd_solution;
use super::status::cvd_status;
use crate::Solver;

/// Solves one graph after another, and reuses what still holds. One thread at a time may use it.
#[derive(Default)]
pub struct cvd_solver(Solver);

impl Handle for cvd_solver {
    const ARGUMENT: &str = "solver";
}

/// Makes a solver that remembers nothing yet.
///
/// The caller owns `*out` and frees it with cvd_solver_free.
/// Errors: NULL_POINTER, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_solver_new(out: *mut Box<cvd_solver>) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    status_of(|| write_required(out, || Ok(new_handle(cvd_solver::default()))))
}

/// Frees a solver. Its solutions stay valid. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solver_free(solver: Option<Box<cvd_solver>>) {
    drop(solver);
}

/// Solves as cvd_solve does, with the same promises, and remembers the work for later solves. Pass the same
/// graph after edits, or any other graph: the solver finds out what changed. It keeps no pointer to the graph
/// or the options.
///
/// The caller owns `*out` and frees it with cvd_solution_free.
/// Errors: those of cvd_solve. The solver stays usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_solver_solve(
    solver: Option<&mut cvd_solver>,
    graph: Option<&cvd_graph>,
    options: Option<&cvd_options>,
    out: *mut Box<cvd_solution>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph_and_options(graph, options, |graph, options| {
        let solver = &mut required(solver, "solver")?.0;
        write_required(out, || Ok(cvd_solution::new(solver.solve(graph, options)?)))
    })
}

/// Caps what the solver holds between two solves; the default is 512 MiB. What does not fit is
/// forgotten, now and later. Answers stay valid, but take longer, and earlier bounds may be lost.
/// 0 forgets everything.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solver_set_memory_limit(
    solver: Option<&mut cvd_solver>,
    bytes: size_t,
) -> cvd_status {
    status_of(|| required(solver, "solver").map(|solver| solver.0.set_memory_limit(bytes)))
}

/// About how many bytes the solver holds; 0 if `solver` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solver_memory_used(solver: Option<&cvd_solver>) -> size_t {
    read(solver, 0, |solver| solver.0.memory_used())
}

//! Asking a solve for a proof of its bound, and writing the proof as our own text or for VeriPB. `verification` checks
//! a proof.

use std::ptr;

use libc::c_char;

use super::boundary::{read, status_of, value_or};
use super::flag::Flag;
use super::graph::cvd_graph;
use super::last_error::copy_failure_to;
use super::options::{cvd_options, set_option};
use super::pointer::{self, required};
use super::solution::cvd_solution;
use super::status::{Failure, cvd_status};
use crate::formats::Draft;
use crate::{Error, Proof};

/// Makes each solve also prove its bound, for cvd_verify. The solution then has the bound that is proved, which
/// under a short limit may be less than half of the cost. cvd_solve refuses a proof in CVD_MODE_APPROX and
/// CVD_MODE_LP, with ties, and with two limits. A cvd_solver reuses nothing in a solve with a proof. The
/// default is false.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_proof(
    options: Option<&mut cvd_options>,
    proof: Flag,
) -> cvd_status {
    set_option(options, |options| options.proof = proof.is_set())
}

/// As cvd_options_set_proof, but by steps that VeriPB can follow too: see cvd_solution_write_veripb. The bound
/// may be weaker.
///
/// Errors: NULL_POINTER.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_options_set_veripb(
    options: Option<&mut cvd_options>,
    veripb: Flag,
) -> cvd_status {
    set_option(options, |options| options.veripb = veripb.is_set())
}

/// The text of the proof; NULL if the solve was not asked for one, if memory runs out, or if `solution` is NULL.
///
/// The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_proof(solution: Option<&cvd_solution>) -> *const c_char {
    value_or(ptr::null(), || {
        let proof = proof_of(solution)?;
        Ok(required(solution, "solution")?.proof_text.lend(proof))
    })
}

/// Whether the bound might have been better, but for a limit on the size of its proof; false if there is no
/// proof or `solution` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_solution_proof_is_weakened(solution: Option<&cvd_solution>) -> bool {
    read(solution, false, |solution| solution.answer.proof().is_some_and(Proof::is_weakened))
}

/// Writes the text of the proof to a file, whole or not at all.
///
/// The path is not kept.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (the solve was not asked for a proof), IO, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_solution_write_proof(
    solution: Option<&cvd_solution>,
    path: *const c_char,
) -> cvd_status {
    // SAFETY: the header asks for a NUL-terminated string.
    unsafe { write_proofs(solution, Some(path), None) }
}

/// Writes PREFIX.opb and PREFIX.pbp, with which VeriPB 3 checks the bound. `graph` must be as it was in the
/// solve. Variable x1 is 1 if vertex 0 is deleted, and costs are multiplied by the least number that makes them
/// all whole.
///
/// The prefix is not kept.
/// Errors: NULL_POINTER, INVALID_ARGUMENT (no cvd_options_set_veripb, or another graph), IO, OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_solution_write_veripb(
    solution: Option<&cvd_solution>,
    graph: Option<&cvd_graph>,
    prefix: *const c_char,
) -> cvd_status {
    // SAFETY: the header asks for a NUL-terminated string.
    unsafe { write_proofs(solution, None, Some((graph, prefix))) }
}

/// Writes our own proof if there is a `path`, and the two files for VeriPB if `veripb` has a graph and a prefix. Each
/// is first a `Draft`, a temporary file beside its target, so no file is replaced until all are written. A failure is
/// also left in the solution, for `cvd_solution_error`.
///
/// # Safety
/// As for [`pointer::path`], for the path and the prefix.
pub(super) unsafe fn write_proofs(
    solution: Option<&cvd_solution>,
    path: Option<*const c_char>,
    veripb: Option<(Option<&cvd_graph>, *const c_char)>,
) -> cvd_status {
    let status = status_of(|| {
        let (proof, mut drafts) = (proof_of(solution)?, Vec::new());
        if let Some(path) = path {
            // SAFETY: passed on to the caller.
            let mut draft = Draft::new(unsafe { pointer::path(path, "path") }?)?;
            draft.fill(|out| proof.write(out))?;
            drafts.push(draft);
        }
        if let Some((graph, prefix)) = veripb {
            let graph = &required(graph, "graph")?.graph;
            // SAFETY: passed on to the caller.
            let [model, steps] = Proof::veripb_paths(unsafe { pointer::path(prefix, "prefix") }?);
            let mut both = [Draft::new(&model)?, Draft::new(&steps)?];
            proof.draft_veripb(graph, &mut both)?;
            drafts.extend(both);
        }
        Ok(drafts.into_iter().try_for_each(Draft::commit)?)
    });
    copy_failure_to(solution.map(|solution| &solution.error), status)
}

fn proof_of(solution: Option<&cvd_solution>) -> Result<&Proof, Failure> {
    let proof = required(solution, "solution")?.answer.proof();
    Ok(proof
        .ok_or_else(|| Error::InvalidArgument("the solve was not asked for a proof".to_owned()))?)
}

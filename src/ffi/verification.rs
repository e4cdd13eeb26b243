//! Checking a proof against a graph, and reading what the proof certifies or where it is wrong. Writing is in `proofs.rs`.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{Handle, new_handle, read};
use super::graph::cvd_graph;
use super::options::{cvd_options, with_graph_and_options};
use super::pointer::{self, Output, array, write_required};
use super::status::{Failure, cvd_status};
use super::text::LazyText;
use crate::formats::read_whole;
use crate::host::memory::vec_of;
use crate::{Certified, Graph, Options, Verification, VerifyOptions};

/// What cvd_verify found. It never changes, and does not depend on the graph or the proof.
pub struct cvd_verification {
    finding: Verification,
    /// `cost` and `lower_bound` are NaN for an invalid proof. They are converted in advance: converting a long fraction
    /// allocates, and their getters cannot fail.
    cost: f64,
    lower_bound: f64,
    /// Each text is written when C first asks for it. If memory has run out by then, its getter gives NULL.
    cost_text: LazyText,
    lower_bound_text: LazyText,
    cause_text: LazyText,
}

impl Handle for cvd_verification {
    const ARGUMENT: &str = "verification";
}

impl cvd_verification {
    /// Checks `proof`. Only the fixings, the work limit and the canceller of `options` matter.
    fn new(graph: &Graph, proof: &[u8], options: &Options) -> Result<Box<Self>, Failure> {
        let options = VerifyOptions {
            keep: vec_of(options.keep.iter().copied()),
            delete: vec_of(options.delete.iter().copied()),
            work_limit: options.work_limit,
            canceller: options.canceller.clone(),
        };
        let finding = crate::verify(graph, proof, &options)?;
        let (cost, lower_bound) = match &finding {
            Verification::Valid(certified) => {
                (certified.cost.to_f64(), certified.lower_bound.to_f64_down())
            }
            Verification::Invalid { .. } => (f64::NAN, f64::NAN),
        };
        let [cost_text, lower_bound_text, cause_text] = Default::default();
        Ok(new_handle(Self { finding, cost, lower_bound, cost_text, lower_bound_text, cause_text }))
    }

    fn certified(&self) -> Option<&Certified> {
        match &self.finding {
            Verification::Valid(certified) => Some(certified),
            Verification::Invalid { .. } => None,
        }
    }
}

/// Checks the `size` bytes of a proof, gzipped or not, against a graph and its costs, in exact arithmetic. A proof that is false,
/// cut short or for another problem is not an error: the verification says so.
///
/// `options` may be NULL. Of them it heeds the fixed vertices, which must be those of the solve, the canceller,
/// and the work limit. Without a work limit, the check gives up after about a minute of work, or more for
/// a large graph or proof.
///
/// The text is not kept. The caller owns `*out` and frees it with cvd_verification_free.
/// Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_ARGUMENT (two limits), TOO_LARGE (a limit on work or
/// memory, or a cancellation), OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_verify(
    graph: Option<&cvd_graph>,
    proof: *const c_char,
    size: size_t,
    options: Option<&cvd_options>,
    out: *mut Box<cvd_verification>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph_and_options(graph, options, |graph, options| {
        // SAFETY: the header asks for `size` bytes.
        let proof = unsafe { array(proof.cast(), size, "proof") }?;
        write_required(out, || cvd_verification::new(graph, proof, options))
    })
}

/// As cvd_verify, for a proof in a file.
///
/// The path is not kept. Errors: those of cvd_verify, and IO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvd_verify_file(
    graph: Option<&cvd_graph>,
    path: *const c_char,
    options: Option<&cvd_options>,
    out: *mut Box<cvd_verification>,
) -> cvd_status {
    // SAFETY: the header asks for room for the result.
    let out = unsafe { Output::new(out) };
    with_graph_and_options(graph, options, |graph, options| {
        // SAFETY: the header asks for a NUL-terminated string.
        let path = unsafe { pointer::path(path, "path") }?;
        write_required(out, || cvd_verification::new(graph, &read_whole(path)?, options))
    })
}

/// Frees a verification, with the arrays and strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_free(verification: Option<Box<cvd_verification>>) {
    drop(verification);
}

/// Whether the proof's solution is valid, and its bound holds; false if `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_is_valid(verification: Option<&cvd_verification>) -> bool {
    read(verification, false, |verification| verification.certified().is_some())
}

/// Whether the proof is valid, and its bound equals its cost; false if `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_is_optimal(verification: Option<&cvd_verification>) -> bool {
    read(verification, false, |verification| {
        verification.certified().is_some_and(|certified| certified.cost == certified.lower_bound)
    })
}

/// The line at fault, from 1; 0 if the proof is valid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_line(verification: Option<&cvd_verification>) -> u64 {
    read(verification, 0, |verification| match verification.finding {
        Verification::Invalid { line, .. } => line,
        Verification::Valid(_) => 0,
    })
}

/// What is wrong on the line of cvd_verification_line; NULL if the proof is valid, if memory runs out, or if
/// `verification` is NULL.
///
/// The verification owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_cause(verification: Option<&cvd_verification>) -> *const c_char {
    read(verification, ptr::null(), |verification| match &verification.finding {
        Verification::Invalid { cause, .. } => verification.cause_text.lend(cause),
        Verification::Valid(_) => ptr::null(),
    })
}

/// The number of vertices that the solution deletes; 0 if the proof is invalid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_size(verification: Option<&cvd_verification>) -> size_t {
    read_certified(verification, 0, |_, certified| certified.deleted.len())
}

/// The deleted vertices, ascending; NULL if the proof is invalid or `verification` is NULL.
///
/// The verification owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_vertices(verification: Option<&cvd_verification>) -> *const u32 {
    read_certified(verification, ptr::null(), |_, certified| certified.deleted.as_ptr())
}

/// The double nearest to the solution's cost; NaN if the proof is invalid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_cost(verification: Option<&cvd_verification>) -> f64 {
    read(verification, f64::NAN, |verification| verification.cost)
}

/// The certified bound, rounded down to a double; NaN if the proof is invalid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_lower_bound(verification: Option<&cvd_verification>) -> f64 {
    read(verification, f64::NAN, |verification| verification.lower_bound)
}

/// The exact cost, such as "7" or "22/3"; NULL if the proof is invalid, if memory runs out, or if
/// `verification` is NULL.
///
/// The verification owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_cost_exact(
    verification: Option<&cvd_verification>,
) -> *const c_char {
    read_certified(verification, ptr::null(), |verification, certified| {
        verification.cost_text.lend(&certified.cost)
    })
}

/// As cvd_verification_cost_exact, for the bound.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_lower_bound_exact(
    verification: Option<&cvd_verification>,
) -> *const c_char {
    read_certified(verification, ptr::null(), |verification, certified| {
        verification.lower_bound_text.lend(&certified.lower_bound)
    })
}

/// The work that the check took; 0 if the proof is invalid or `verification` is NULL. Another check of this proof
/// finishes under a work limit of that much.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_work(verification: Option<&cvd_verification>) -> u64 {
    read_certified(verification, 0, |_, certified| certified.work)
}

/// What `get` finds in a valid proof; `fallback` if the proof is invalid or `verification` is NULL.
fn read_certified<T: Copy>(
    verification: Option<&cvd_verification>,
    fallback: T,
    get: impl FnOnce(&cvd_verification, &Certified) -> T,
) -> T {
    read(verification, fallback, |verification| {
        verification.certified().map_or(fallback, |certified| get(verification, certified))
    })
}

//! Checking a proof.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::value_or;
use super::graph::cvd_graph;
use super::options::{cvd_options, under};
use super::pointer::{self, Output, array, required, write_out};
use super::status::{Failure, cvd_status};
use super::text::LazyText;
use crate::formats::read_whole;
use crate::host::memory::vec_of;
use crate::{Certified, Graph, Options, Verification, VerifyOptions};

/// What cvd_verify found. It never changes, and does not depend on the graph or the proof.
pub struct cvd_verification {
    finding: Verification,
    cost: f64,
    lower_bound: f64,
    cost_text: LazyText,
    lower_bound_text: LazyText,
    cause_text: LazyText,
}

impl cvd_verification {
    fn new(graph: &Graph, proof: &[u8], options: &Options) -> Result<Box<Self>, Failure> {
        let options = VerifyOptions {
            keep: vec_of(options.keep.iter().copied()),
            delete: vec_of(options.delete.iter().copied()),
            work_limit: options.work_limit,
            canceller: options.canceller.clone(),
        };
        let finding = crate::verify(graph, proof, &options)?;
        let (cost, lower_bound) = match &finding {
            Verification::Valid(it) => (it.cost.to_f64(), it.lower_bound.to_f64_down()),
            Verification::Invalid { .. } => (f64::NAN, f64::NAN),
        };
        let [cost_text, lower_bound_text, cause_text] = Default::default();
        Ok(Box::new(Self { finding, cost, lower_bound, cost_text, lower_bound_text, cause_text }))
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
/// and the work limit. Without one, that is about a minute, and more for a large graph or proof.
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
    let out = unsafe { Output::optional(out) };
    under(graph, options, |graph, options| {
        // SAFETY: the header asks for `size` bytes.
        let proof = unsafe { array(proof.cast(), size, "proof") }?;
        write_out(out, || cvd_verification::new(graph, proof, options))
    })
}

/// The same for a proof in a file.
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
    let out = unsafe { Output::optional(out) };
    under(graph, options, |graph, options| {
        // SAFETY: the header asks for a NUL-terminated string.
        let path = unsafe { pointer::path(path, "path") }?;
        write_out(out, || cvd_verification::new(graph, &read_whole(path)?, options))
    })
}

/// Frees a verification, with the arrays and strings it lent. NULL is fine. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_free(verification: Option<Box<cvd_verification>>) {
    drop(verification);
}

/// Whether the proof's solution is one, and its bound holds; false if `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_is_valid(verification: Option<&cvd_verification>) -> bool {
    read(verification, false, |it| it.certified().map(|_| true))
}

/// Whether it is valid, and the bound is the cost; false if `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_is_optimal(verification: Option<&cvd_verification>) -> bool {
    read(verification, false, |it| it.certified().map(|it| it.cost == it.lower_bound))
}

/// The line at fault, from 1; 0 if the proof is valid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_line(verification: Option<&cvd_verification>) -> u64 {
    read(verification, 0, |it| match it.finding {
        Verification::Invalid { line, .. } => Some(line),
        Verification::Valid(_) => None,
    })
}

/// What is wrong on that line; NULL if the proof is valid or `verification` is NULL.
///
/// The verification owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_cause(verification: Option<&cvd_verification>) -> *const c_char {
    read(verification, ptr::null(), |it| match &it.finding {
        Verification::Invalid { cause, .. } => Some(it.cause_text.lend(cause)),
        Verification::Valid(_) => None,
    })
}

/// The number of vertices that the solution deletes; 0 if the proof is invalid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_size(verification: Option<&cvd_verification>) -> size_t {
    read(verification, 0, |it| Some(it.certified()?.deleted.len()))
}

/// Those vertices, ascending; NULL if the proof is invalid or `verification` is NULL.
///
/// The verification owns the array.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_vertices(verification: Option<&cvd_verification>) -> *const u32 {
    read(verification, ptr::null(), |it| Some(it.certified()?.deleted.as_ptr()))
}

/// The double nearest to the solution's cost; NaN if the proof is invalid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_cost(verification: Option<&cvd_verification>) -> f64 {
    read(verification, f64::NAN, |it| Some(it.cost))
}

/// The certified bound, rounded down to a double; NaN if the proof is invalid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_lower_bound(verification: Option<&cvd_verification>) -> f64 {
    read(verification, f64::NAN, |it| Some(it.lower_bound))
}

/// The exact cost, such as "7" or "22/3"; NULL if the proof is invalid or `verification` is NULL.
///
/// The verification owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_cost_exact(
    verification: Option<&cvd_verification>,
) -> *const c_char {
    read(verification, ptr::null(), |it| Some(it.cost_text.lend(&it.certified()?.cost)))
}

/// The same for the bound.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_lower_bound_exact(
    verification: Option<&cvd_verification>,
) -> *const c_char {
    read(verification, ptr::null(), |it| {
        Some(it.lower_bound_text.lend(&it.certified()?.lower_bound))
    })
}

/// The work that the check took, which is enough as its work limit; 0 if the proof is invalid or `verification` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_verification_work(verification: Option<&cvd_verification>) -> u64 {
    read(verification, 0, |it| Some(it.certified()?.work))
}

fn read<T: Copy>(
    verification: Option<&cvd_verification>,
    fallback: T,
    get: fn(&cvd_verification) -> Option<T>,
) -> T {
    value_or(fallback, || Ok(get(required(verification, "verification")?).unwrap_or(fallback)))
}

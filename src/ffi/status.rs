//! The status codes that C sees, and `Failure`, the Rust error from which a status and a message are made.

use std::fmt;

use libc::c_char;

use crate::{Diagnostic, Error};

/// The outcome of a call: CVD_OK or a CVD_ERROR_ value. Later versions may add errors.
pub type cvd_status = i32;

/// The call succeeded.
pub const CVD_OK: cvd_status = 0;
/// A required pointer is NULL.
pub const CVD_ERROR_NULL_POINTER: cvd_status = 1;
/// A vertex id is not below the graph's vertex count.
pub const CVD_ERROR_VERTEX_OUT_OF_RANGE: cvd_status = 2;
/// A cost is negative, not finite, malformed, or has a zero denominator.
pub const CVD_ERROR_INVALID_COST: cvd_status = 3;
/// Any other argument makes no sense.
pub const CVD_ERROR_INVALID_ARGUMENT: cvd_status = 4;
/// The input is past one of the library's limits.
pub const CVD_ERROR_TOO_LARGE: cvd_status = 5;
/// Memory ran out.
pub const CVD_ERROR_OUT_OF_MEMORY: cvd_status = 6;
/// The library has a bug. Please report it, with the text of cvd_last_error.
pub const CVD_ERROR_INTERNAL: cvd_status = 7;
/// The vertices fixed as kept hold an induced path, so there is no solution. See cvd_last_error_path.
pub const CVD_ERROR_INFEASIBLE: cvd_status = 8;
/// The starting solution leaves an induced path. See cvd_last_error_path.
pub const CVD_ERROR_INVALID_START: cvd_status = 9;
/// A file cannot be opened, read or written.
pub const CVD_ERROR_IO: cvd_status = 10;
/// A file is broken or ambiguous, or may not mean what it would be read as.
pub const CVD_ERROR_FORMAT: cvd_status = 11;

/// Why a C call failed. `Display` gives the text of `cvd_last_error`.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// The argument of this name is NULL.
    #[error("{0} is NULL")]
    Null(&'static str),
    #[error(transparent)]
    Library(#[from] Error),
    #[error("internal error: {0}")]
    Panic(String),
    /// One item of an array is at fault. `place` names the item, such as `costs[3]` or `edge 7`.
    #[error("{place}: {cause}")]
    Item { place: String, cause: Box<Self> },
}

impl Failure {
    pub(super) fn at_item(place: fmt::Arguments, cause: impl Into<Self>) -> Self {
        Self::Item { place: place.to_string(), cause: Box::new(cause.into()) }
    }

    /// If `error` is about a vertex out of range, adds where that vertex first stands in `arrays`. Each array comes
    /// with the name that the message gives it.
    pub(super) fn locate_vertex(error: Error, arrays: &[(&str, &[u32])]) -> Self {
        match arrays.iter().find_map(|&(name, ids)| Some((name, index_of_bad_vertex(&error, ids)?)))
        {
            Some((name, index)) => Self::at_item(format_args!("{name}[{index}]"), error),
            None => error.into(),
        }
    }

    /// As [`Self::locate_vertex`], for one array of pairs. The message calls a pair `noun`.
    pub(super) fn locate_pair(error: Error, noun: &str, pairs: &[[u32; 2]]) -> Self {
        match index_of_bad_vertex(&error, pairs.as_flattened()) {
            Some(index) => Self::at_item(format_args!("{noun} {}", index / 2), error),
            None => error.into(),
        }
    }

    /// The diagnostic with which the input was refused, if this failure is a refusal. Unlike `status`, this does not look
    /// inside an `Item`.
    pub(super) fn diagnostic(&self) -> Option<&Diagnostic> {
        if let Self::Library(Error::Refused(refusal)) = self { Some(refusal) } else { None }
    }

    pub(super) fn status(&self) -> cvd_status {
        match self {
            Self::Item { cause, .. } => cause.status(),
            Self::Null(_) => CVD_ERROR_NULL_POINTER,
            Self::Library(Error::VertexOutOfRange { .. }) => CVD_ERROR_VERTEX_OUT_OF_RANGE,
            Self::Library(Error::InvalidCost { .. }) => CVD_ERROR_INVALID_COST,
            Self::Library(Error::InvalidArgument(_)) => CVD_ERROR_INVALID_ARGUMENT,
            Self::Library(Error::TooLarge(_)) => CVD_ERROR_TOO_LARGE,
            Self::Library(Error::OutOfMemory) => CVD_ERROR_OUT_OF_MEMORY,
            Self::Library(Error::Infeasible { .. }) => CVD_ERROR_INFEASIBLE,
            Self::Library(Error::InvalidStart { .. }) => CVD_ERROR_INVALID_START,
            Self::Library(Error::Io { .. }) => CVD_ERROR_IO,
            // A refusal that names a file faults that file's contents. Any other refusal faults an argument.
            Self::Library(Error::Refused(refusal)) if refusal.place.file.is_some() => {
                CVD_ERROR_FORMAT
            }
            Self::Library(Error::Refused(_)) => CVD_ERROR_INVALID_ARGUMENT,
            Self::Library(Error::Internal(_)) | Self::Panic(_) => CVD_ERROR_INTERNAL,
        }
    }
}

fn index_of_bad_vertex(error: &Error, ids: &[u32]) -> Option<usize> {
    let Error::VertexOutOfRange { vertex, .. } = error else { return None };
    ids.iter().position(|id| id == vertex)
}

/// The name of a status's constant, such as "CVD_OK", or "unknown status".
///
/// The string is static. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_status_name(status: cvd_status) -> *const c_char {
    match status {
        CVD_OK => c"CVD_OK",
        CVD_ERROR_NULL_POINTER => c"CVD_ERROR_NULL_POINTER",
        CVD_ERROR_VERTEX_OUT_OF_RANGE => c"CVD_ERROR_VERTEX_OUT_OF_RANGE",
        CVD_ERROR_INVALID_COST => c"CVD_ERROR_INVALID_COST",
        CVD_ERROR_INVALID_ARGUMENT => c"CVD_ERROR_INVALID_ARGUMENT",
        CVD_ERROR_TOO_LARGE => c"CVD_ERROR_TOO_LARGE",
        CVD_ERROR_OUT_OF_MEMORY => c"CVD_ERROR_OUT_OF_MEMORY",
        CVD_ERROR_INTERNAL => c"CVD_ERROR_INTERNAL",
        CVD_ERROR_INFEASIBLE => c"CVD_ERROR_INFEASIBLE",
        CVD_ERROR_INVALID_START => c"CVD_ERROR_INVALID_START",
        CVD_ERROR_IO => c"CVD_ERROR_IO",
        CVD_ERROR_FORMAT => c"CVD_ERROR_FORMAT",
        _ => c"unknown status",
    }
    .as_ptr()
}

//! The version of the running library, and its limit on the size of a graph.

use libc::c_char;

/// The version of the library that is running, as "MAJOR.MINOR.PATCH".
///
/// The string is static. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The most vertices a graph can have in this version. Never fails.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_max_vertices() -> u32 {
    crate::MAX_VERTICES
}

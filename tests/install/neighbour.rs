//! Another Rust library in the same program, with a runtime of its own.

/// Returns true, by way of unwinding.
#[unsafe(no_mangle)]
pub extern "C" fn neighbour_unwinds() -> bool {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).is_err()
}

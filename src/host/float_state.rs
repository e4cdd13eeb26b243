//! Saves and restores the processor's floating-point state: traps, rounding mode, flush-to-zero and the exception flags.
//!
//! Rust code may only run in the default state, but a C or Fortran host may have set any other. So the C layer switches to
//! the default on entry, and gives the host its own state back, flags included, on return and during callbacks.

#![allow(unsafe_code)]

use std::cell::Cell;

use registers::{DEFAULT, State};

thread_local! {
    /// The state to give back to the host, while this thread is inside a C call.
    static HOST_STATE: Cell<State> = const { Cell::new(DEFAULT) };
}

/// Runs the body of a C function in the default state, and then restores the host's. `work` must not unwind. Calls may
/// nest, since a callback may call the library again.
pub(crate) fn in_default_state<T>(work: impl FnOnce() -> T) -> T {
    let outer_call_state = HOST_STATE.replace(registers::replace(DEFAULT));
    let result = out_of_line(work);
    registers::replace(HOST_STATE.replace(outer_call_state));
    result
}

/// Runs a callback of the host in the host's state. `call` must do no floating-point arithmetic in Rust. If the callback
/// changes the state, the host keeps that change after the C call.
pub(crate) fn in_hosts_state<T>(call: impl FnOnce() -> T) -> T {
    registers::replace(HOST_STATE.get());
    let result = out_of_line(call);
    HOST_STATE.set(registers::replace(DEFAULT));
    result
}

/// Runs `work` behind a barrier to optimisation. The compiler takes arithmetic to be free of side effects, and could
/// otherwise move it across a change of state.
#[inline(never)]
fn out_of_line<T>(work: impl FnOnce() -> T) -> T {
    std::hint::black_box(std::hint::black_box(work)())
}

/// The state is the SSE register MXCSR. The x87 unit has a state too, but our arithmetic never uses that unit.
#[cfg(target_arch = "x86_64")]
mod registers {
    use std::arch::asm;

    pub type State = u32;
    /// All traps off, rounding to nearest, no flush-to-zero, and no flag raised.
    pub const DEFAULT: State = 0x1f80;

    /// Sets the state, and returns the previous state.
    pub fn replace(state: State) -> State {
        let mut before = 0;
        // SAFETY: this writes four bytes to a `u32`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut before, options(nostack)) };
        if before != state {
            // SAFETY: the value is the default, or one that this register has held.
            unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const state, options(nostack)) };
        }
        before
    }
}

#[cfg(target_arch = "aarch64")]
mod registers {
    use std::arch::asm;

    /// The control register FPCR and the status register FPSR.
    pub type State = [u64; 2];
    pub const DEFAULT: State = [0, 0];

    /// Sets the state, and returns the previous state.
    pub fn replace([control, status]: State) -> State {
        let mut before = DEFAULT;
        // SAFETY: the values are the defaults, or ones that these registers have held.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) before[0], out(reg) before[1]);
            asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) status);
        }
        before
    }
}

/// On other processors the host must call in the default state.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod registers {
    pub type State = ();
    pub const DEFAULT: State = ();

    pub fn replace(_: State) -> State {}
}

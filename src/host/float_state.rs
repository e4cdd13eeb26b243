//! The processor's floating-point state: traps, rounding, flush-to-zero and the sticky flags.
//!
//! Rust code may only run in the default state. A C or Fortran host may have any, and gets its own
//! back, flags included, whenever it has control.

#![allow(unsafe_code)]

use std::cell::Cell;

use registers::{DEFAULT, State};

thread_local! {
    /// The host's state, while this thread is inside a call.
    static HOSTS: Cell<State> = const { Cell::new(DEFAULT) };
}

pub(crate) fn in_default_state<T>(work: impl FnOnce() -> T) -> T {
    let outer = HOSTS.replace(registers::replace(DEFAULT));
    let result = out_of_line(work);
    registers::replace(HOSTS.replace(outer));
    result
}

/// For a callback. It must do no arithmetic on our side, and what it changes stays changed.
pub(crate) fn in_hosts_state<T>(call: impl FnOnce() -> T) -> T {
    registers::replace(HOSTS.get());
    let result = out_of_line(call);
    HOSTS.set(registers::replace(DEFAULT));
    result
}

/// The compiler takes arithmetic to be free of effects, and could move it across a change of state.
#[inline(never)]
fn out_of_line<T>(work: impl FnOnce() -> T) -> T {
    std::hint::black_box(std::hint::black_box(work)())
}

/// Doubles never pass through the x87 unit here, so MXCSR is all that counts.
#[cfg(target_arch = "x86_64")]
mod registers {
    use std::arch::asm;

    pub type State = u32;
    pub const DEFAULT: State = 0x1f80;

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

    pub type State = [u64; 2];
    pub const DEFAULT: State = [0, 0];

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

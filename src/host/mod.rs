//! What keeps the *host* safe: the program, in any language, that has loaded this library.
//!
//! | module | promise to the host |
//! | --- | --- |
//! | `memory` | Running out of memory is an error, and never an abort. |
//! | `threads` | No thread outlives the call that started it. |
//! | `float_state` | A C call leaves the floating-point settings and flags as they were. |
//! | `silence` | A panic inside a C call prints nothing. |
//! | `draft` | No file is left half written. |

pub mod draft;
pub mod float_state;
pub mod memory;
pub mod silence;
pub mod threads;

//! What keeps the process that hosts the library safe: no abort when memory runs out, no thread left
//! behind, no change to its floating-point state, nothing on its standard error, and no file half written.

pub mod draft;
pub mod float_state;
pub mod memory;
pub mod silence;
pub mod threads;

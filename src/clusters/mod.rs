//! What is made of a solution's clusters: groups, reasons and lasting numbers. None of it changes the solution.

mod attach;
mod changes;
mod numbers;
mod reasons;

pub(crate) use attach::attach;
pub use changes::Changes;
pub(crate) use numbers::lasting_numbers;
pub use numbers::{NEW, Numbering, Previous};
pub use reasons::Reason;
pub(crate) use reasons::reasons;

//! What is made of a solution's clusters: groups, reasons, lasting numbers and the table. None of it changes the solution.

mod attach;
mod changes;
mod numbers;
mod reasons;
mod spread;
mod table;

pub(crate) use attach::attach;
pub use changes::Changes;
pub(crate) use numbers::lasting_numbers;
pub use numbers::{NEW, Numbering, Previous};
pub use reasons::Reason;
pub(crate) use reasons::reasons;
pub(crate) use spread::Spread;
pub(crate) use table::by_vertex;
pub use table::{Role, Table};

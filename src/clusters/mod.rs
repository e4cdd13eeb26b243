//! What is reported about the clusters of a finished solution. `Solution` calls these functions, and none of them changes
//! the solution.
//!
//! A cluster goes by two kinds of id. Its *label* is an index from 0, within one solution: `labels[vertex]` is the label of
//! the vertex's cluster, or `DELETED`. Its *number* starts from 1, is shown to the user, and lasts from one run to the
//! next. Groups have labels and numbers in the same way.
//!
//! | file | job |
//! | --- | --- |
//! | `attach.rs` | Merges clusters and deleted vertices into *groups*, so that every vertex belongs somewhere. |
//! | `numbers.rs`, `changes.rs` | Carries the numbers over from an earlier run, and lists the merges and splits since. |
//! | `reasons.rs` | Says why each vertex was deleted. |
//! | `table.rs`, `spread.rs` | The table of results, and its columns that come from distances or scores. |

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
pub use table::{Role, Table};
pub(crate) use table::{by_vertex, cluster_sizes};

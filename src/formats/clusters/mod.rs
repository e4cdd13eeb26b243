//! The clusters CSV: the table of results, with a row for each vertex.
//!
//! Users open the file in spreadsheets, add columns, and give it back to a later run, which may replace it. So `read` must
//! cope with whatever a spreadsheet saves, and `write` must keep what the user added. *Our* columns are those that `write`
//! makes, and the *own* columns are the user's. `derived` tells the two apart where the heading does not, and `field` quotes
//! names.

mod derived;
mod field;
mod read;
mod write;

pub(super) use field::NameField;
pub(super) use read::{EarlierRun, has_header};

use crate::base::graph::Vertex;
use crate::host::memory::List;

/// The headings of the columns that carry the greatest cluster and group numbers ever used, so that no number is used again.
/// They are columns, and not a comment, because a column survives the sorting and filtering of rows.
const GREATEST: [&str; 2] = ["greatest_cluster", "greatest_group"];
/// Stands in the column `cluster` for a name that the graph no longer has. Such a row stays only for the user's cells.
const VANISHED: &str = "vanished";
/// Stands between the vertices of a path in the column `reason`.
const PATH_LINK: &str = " - ";
/// The `reason` of a vertex that is deleted only because the user fixed it.
const FIXED: &str = "fixed";

/// What a user has added to a clusters CSV: titles and columns. The file that replaces it must keep them.
#[derive(Debug, Default)]
pub struct OwnColumns {
    /// The lines above the header, each with its line feed.
    titles: List<u8>,
    /// The user's cells of the header. Here and below, the cells of a row are one string, with a NUL before each cell. No
    /// text file holds a NUL.
    headings: List<u8>,
    /// An empty cell for each of the user's columns, for a vertex that is not in `rows`.
    blanks: List<u8>,
    /// The user's cells of each row that has any, sorted by the vertex of the present graph. A vertex may have several rows.
    rows: List<(Vertex, List<u8>)>,
    /// The name and the user's cells of each row that has such cells, but whose name the present graph lacks.
    vanished: List<[List<u8>; 2]>,
}

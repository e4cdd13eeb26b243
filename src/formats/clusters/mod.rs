//! The clusters CSV, which users open in spreadsheets, add columns to, and give back to a later run.

mod derived;
mod field;
mod read;
mod write;

pub(super) use field::Field;
pub(super) use read::{Run, has_header};

use crate::base::graph::Vertex;
use crate::host::memory::List;

/// The headings of the greatest numbers that were ever used. A column survives the sorting and filtering of rows.
const GREATEST: [&str; 2] = ["greatest_cluster", "greatest_group"];
/// In place of a cluster, on a row that stays only for the user's cells.
const VANISHED: &str = "vanished";
/// In the column `reason`: what stands between the vertices of a path, and what stands for no path.
const PATH_LINK: &str = " - ";
const FIXED: &str = "fixed";

/// What a user has added to a clusters CSV: titles and columns. The file that replaces it must keep them.
///
/// The cells of a row are held in one string, each behind a NUL, which no text file holds.
#[derive(Debug, Default)]
pub struct OwnColumns {
    titles: List<u8>,
    /// The user's part of the header, and of a row without cells.
    headings: List<u8>,
    blanks: List<u8>,
    /// The same for each row with cells, in the order of the vertices.
    rows: List<(Vertex, List<u8>)>,
    /// The same for the rows whose name the graph lacks, after that name.
    vanished: List<[List<u8>; 2]>,
}

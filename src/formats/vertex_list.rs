//! Reads a list of vertices, such as a solution or the vertices to keep. The graph's own file decides the layout:
//!
//! - If the graph's file names its vertices, as a table does, each line of the list has one name, since a name may hold blanks and
//!   commas. That is so even for a table whose names are all numbers. A name may be quoted as in CSV.
//! - If the graph's file only numbers its vertices, as METIS and DIMACS do, a line may have several numbers, separated by blanks.
//!
//! Blank lines are skipped. So is a line that starts with `#`, unless the whole line is the name of a vertex.

use super::csv::record::Record;
use super::lines::Lines;
use super::{Names, Separator};
use crate::base::graph::Vertex;
use crate::error::Result;
use crate::host::memory::List;

/// The vertices in the order of the file, with any repeats. A name that is not among the graph's `names` is an error.
pub(super) fn read(lines: &mut Lines, names: &Names) -> Result<Vec<Vertex>> {
    // A line has no line feed in it, so with that separator the whole line is one field.
    let separator = if names.are_text() { Separator::Byte(b'\n') } else { Separator::Blanks };
    let (mut vertices, mut record) = (List::new(), Record::default());
    while lines.advance()? {
        let line = lines.text().trim_ascii();
        let is_comment = line.starts_with(b"#") && names.resolve(line).is_err();
        if is_comment {
            continue;
        }
        // This strips quotes and outer blanks, and reads further lines while a quote is open. A blank line gives no field.
        record.read(lines, separator)?;
        for name in record.fields() {
            vertices.push(names.resolve(name)?);
        }
    }
    Ok(vertices.into_vec())
}

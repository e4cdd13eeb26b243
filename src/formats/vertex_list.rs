//! Reads a list of vertices, such as a solution or the vertices to keep. If the graph's names are text, each line has one
//! name. If they are numbers, a line may have several.

use super::csv::record::Record;
use super::lines::Lines;
use super::{Names, Separator};
use crate::base::graph::Vertex;
use crate::error::Result;
use crate::host::memory::List;

pub(super) fn read(lines: &mut Lines, names: &Names) -> Result<Vec<Vertex>> {
    // A line feed as the separator never splits a line.
    let separator = if names.are_text() { Separator::Byte(b'\n') } else { Separator::Blanks };
    let (mut vertices, mut record) = (List::new(), Record::default());
    while lines.advance()? {
        let line = lines.text().trim_ascii();
        // `#` starts a comment, unless the line is the name of a vertex.
        if line.starts_with(b"#") && names.resolve(line).is_err() {
            continue;
        }
        record.read(lines, separator)?;
        for name in record.fields() {
            vertices.push(names.resolve(name)?);
        }
    }
    Ok(vertices.into_vec())
}

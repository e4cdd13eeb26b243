//! A list of vertices, one on each line.

use super::Names;
use super::fields::words;
use super::lines::Lines;
use crate::error::Result;
use crate::graph::Vertex;
use crate::memory::List;

pub(super) fn read(lines: &mut Lines, names: &Names) -> Result<Vec<Vertex>> {
    let mut vertices = List::new();
    while lines.advance()? {
        for word in words(lines.text()).take_while(|word| !word.starts_with(b"#")) {
            vertices.push(names.resolve(word).map_err(|cause| lines.fault(cause))?);
        }
    }
    Ok(vertices.into_vec())
}

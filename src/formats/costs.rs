//! A vertex and its cost on each line.

use super::GraphFile;
use super::fields::{Parsed, cost, quoted, words};
use super::lines::Lines;
use crate::cost::Cost;
use crate::error::Result;
use crate::memory::List;

pub(super) fn read(lines: &mut Lines, file: &mut GraphFile) -> Result<()> {
    let mut given: List<Option<Cost>> = List::filled(file.names.count() as usize, None);
    let mut read_line = |line: &[u8]| -> Parsed<()> {
        let mut words = words(line);
        match [words.next(), words.next(), words.next()] {
            [None | Some([b'#' | b'%', ..]), ..] => Ok(()),
            [Some(name), Some(value), None] => {
                let value = cost(value)?;
                match given[file.names.resolve(name)? as usize].replace(value.clone()) {
                    Some(earlier) if earlier != value => {
                        Err(format!("vertex {} already costs {earlier}", quoted(name)))
                    }
                    _ => Ok(()),
                }
            }
            _ => Err(format!("{} is not a vertex and its cost", quoted(line))),
        }
    };
    while lines.advance()? {
        read_line(lines.text()).map_err(|cause| lines.fault(cause))?;
    }
    file.graph.overlay_costs(given);
    Ok(())
}

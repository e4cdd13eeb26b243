//! A vertex and a value on each line.

use std::fmt::Display;

use super::Names;
use super::fields::{Parsed, quoted, words};
use super::lines::Lines;
use crate::error::Result;
use crate::memory::List;

pub(super) fn read<T: Clone + Display + PartialEq>(
    lines: &mut Lines,
    names: &Names,
    parse: fn(&[u8]) -> Parsed<T>,
) -> Result<List<Option<T>>> {
    let mut given = List::filled(names.count() as usize, None);
    let mut read_line = |line: &[u8]| -> Parsed<()> {
        let mut words = words(line);
        match [words.next(), words.next(), words.next()] {
            [None | Some([b'#' | b'%', ..]), ..] => Ok(()),
            [Some(name), Some(value), None] => {
                let value = parse(value)?;
                match given[names.resolve(name)? as usize].replace(value.clone()) {
                    Some(earlier) if earlier != value => {
                        Err(format!("vertex {} already has the value {earlier}", quoted(name)))
                    }
                    _ => Ok(()),
                }
            }
            _ => Err(format!("{} is not a vertex and its value", quoted(line))),
        }
    };
    while lines.advance()? {
        read_line(lines.text()).map_err(|cause| lines.fault(cause))?;
    }
    Ok(given)
}

//! The clusters CSV of an earlier run, as we wrote it or as a spreadsheet saved it again.

use super::decode::text_of;
use super::fields::{Parsed, quoted, whole_number};
use super::lines::Lines;
use super::table::record::Record;
use super::{Input, ReadOptions, Separator};
use crate::base::graph::{DELETED, Vertex};
use crate::clusters::{NEW, Numbering, Previous};
use crate::error::Result;
use crate::host::memory::{guard, vec_of};

const LAST_HEADER_LINE: u64 = 20;

/// The places of the columns `vertex`, `cluster` and `group`.
struct Header {
    separator: Separator,
    vertex: usize,
    cluster: usize,
    group: Option<usize>,
}

impl Previous {
    /// Reads a clusters CSV for a graph of `vertex_count` vertices, of which `find` gives the one of a name. Rows of
    /// other vertices only use up their numbers. It fails if all rows are such.
    pub fn read(
        input: Input,
        vertex_count: u32,
        find: &dyn Fn(&str) -> Option<Vertex>,
    ) -> Result<Self> {
        guard(|| {
            let mut lines = Lines::new(input, &ReadOptions::default())?;
            let (header, mut record) = (read_header(&mut lines)?, Record::default());
            let unknown = |count| Numbering {
                numbers: vec_of(std::iter::repeat_n(NEW, count)),
                greatest_used: 0,
            };
            let count = vertex_count as usize;
            let mut previous = Self {
                clusters: unknown(count),
                groups: unknown(header.group.map_or(0, |_| count)),
            };
            let mut first_name = None;
            while lines.advance()? {
                record.read(&mut lines, header.separator)?;
                if record.len() == 0 {
                    continue;
                }
                let name = record.get(header.vertex);
                first_name.get_or_insert_with(|| quoted(name));
                // The writer guards a name from spreadsheets with an apostrophe.
                let vertex = find(&text_of(name.strip_prefix(b"'").unwrap_or(name)))
                    .filter(|&vertex| vertex < vertex_count);
                let columns = [
                    (&mut previous.clusters, Some(header.cluster)),
                    (&mut previous.groups, header.group),
                ];
                for (numbering, column) in columns {
                    let entered = column
                        .map_or(Ok(()), |column| enter(numbering, vertex, record.get(column)));
                    entered.map_err(|cause| {
                        lines.fault(format_args!("vertex {} {cause}", quoted(name)))
                    })?;
                }
            }
            if vertex_count > 0 && previous.clusters.numbers.iter().all(|&number| number == NEW) {
                let example = first_name
                    .map_or("it has no rows".to_owned(), |name| format!("its first is {name}"));
                return Err(
                    lines.file_fault(format_args!("it shares no vertex with the graph: {example}"))
                );
            }
            Ok(previous)
        })
    }
}

/// A title, or a spreadsheet's `sep=` line, may come first.
fn read_header(lines: &mut Lines) -> Result<Header> {
    while lines.advance()? && lines.number() <= LAST_HEADER_LINE {
        if let Some(header) =
            b",;\t".iter().find_map(|&byte| header_of(lines.text(), Separator::Byte(byte)))
        {
            return Ok(header);
        }
    }
    Err(lines.file_fault(
        "there is no header with \"vertex\" and \"cluster\": give a file that --clusters wrote",
    ))
}

fn header_of(line: &[u8], separator: Separator) -> Option<Header> {
    let mut record = Record::default();
    record.feed(line, b"", separator).ok()?;
    let place = |heading: &str| {
        record.fields().position(|field| field.eq_ignore_ascii_case(heading.as_bytes()))
    };
    Some(Header {
        separator,
        vertex: place("vertex")?,
        cluster: place("cluster")?,
        group: place("group"),
    })
}

fn enter(numbering: &mut Numbering, vertex: Option<Vertex>, field: &[u8]) -> Parsed<()> {
    let number = match whole_number(field) {
        _ if field.eq_ignore_ascii_case(b"deleted") => DELETED,
        Some(number @ 1..0x8000_0000) => {
            numbering.greatest_used = numbering.greatest_used.max(number as u32);
            number as u32
        }
        _ => {
            return Err(format!(
                "has {}, which is neither a number from 1 nor \"deleted\"",
                quoted(field)
            ));
        }
    };
    match vertex.map(|vertex| std::mem::replace(&mut numbering.numbers[vertex as usize], number)) {
        Some(earlier) if earlier != NEW && earlier != number => {
            Err("is listed twice, with different numbers".to_owned())
        }
        _ => Ok(()),
    }
}

//! Matrix Market coordinate files: a banner, a line `ROWS COLUMNS ENTRIES`, and an entry on each line.
//!
//! An entry off the diagonal is an edge unless it is zero, whichever symmetry the banner declares.

use super::collector::{Collector, declared_vertices};
use super::fields::{Parsed, count, quoted, score, two_numbers, words};
use super::lines::Lines;
use super::text::lower_case;
use super::{GraphFile, Names, ReadOptions};
use crate::error::Result;

pub(super) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let mut collector = Collector::new(options);
    let banner = lines
        .head_lines()
        .map(<[u8]>::trim_ascii)
        .find(|line| !line.is_empty())
        .filter(|line| is_banner(line));
    let mut values = banner.map(parse_banner).transpose().map_err(|cause| lines.fault(cause))?;
    if values.is_none() {
        collector.notes.push("read it as Matrix Market, although it has no banner".to_owned());
    }
    let is_remark = |line: &[u8]| matches!(line.trim_ascii_start(), [] | [b'%', ..]);
    let (names, promised) = lines.parse_first(is_remark, parse_size)?;
    let (mut found, mut zeros) = (0, 0);
    while lines.advance()? {
        if !is_remark(lines.text()) {
            let is_stored = read_entry(lines.text(), &names, &mut values, &mut collector)
                .map_err(|cause| lines.fault(cause))?;
            found += 1;
            zeros += u64::from(!is_stored);
        }
    }
    if found != promised {
        return Err(lines.file_fault(format_args!(
            "the size line promises {promised} entries, but {found} were found"
        )));
    }
    collector.note_dropped(zeros, "stored zero");
    collector.finish(lines, names)
}

pub(super) fn is_banner(line: &[u8]) -> bool {
    let word = words(line).next().unwrap_or_default();
    word.eq_ignore_ascii_case(b"%%MatrixMarket") || word.eq_ignore_ascii_case(b"%MatrixMarket")
}

/// How many numbers follow the two indices of an entry.
fn parse_banner(line: &[u8]) -> Parsed<usize> {
    match words(&lower_case(line)).skip(1).take(3).collect::<Vec<_>>()[..] {
        [b"matrix", b"coordinate", b"pattern"] => Ok(0),
        [b"matrix", b"coordinate", b"real" | b"double" | b"integer"] => Ok(1),
        [b"matrix", b"coordinate", b"complex"] => Ok(2),
        _ => Err(format!("only coordinate matrices are read, not {}", quoted(line))),
    }
}

fn parse_size(line: &[u8]) -> Parsed<(Names, u64)> {
    let mut words = words(line);
    let [rows, columns, entries] =
        ["rows", "columns", "entries"].map(|what| count(words.next(), what));
    match (rows?, columns?) {
        (rows, columns) if rows == columns => Ok((declared_vertices(rows)?, entries?)),
        (rows, columns) => {
            Err(format!("the matrix is not square: it has {rows} rows and {columns} columns"))
        }
    }
}

/// Tells whether the entry is other than a zero. Without a banner, the first entry sets `values`.
#[inline]
fn read_entry(
    line: &[u8],
    names: &Names,
    values: &mut Option<usize>,
    collector: &mut Collector,
) -> Parsed<bool> {
    if let (Some(0), Some([u, v])) = (*values, two_numbers(line, b' ')) {
        return collector
            .add_scored(names.numbered_vertex(u)?, names.numbered_vertex(v)?, None)
            .map(|()| true);
    }
    let mut words = words(line);
    let fields: [_; 5] = std::array::from_fn(|_| words.next());
    let given = fields[2..].iter().flatten().count();
    let ([Some(u), Some(v), real, imaginary, None], true) =
        (fields, given == *values.get_or_insert(given))
    else {
        return Err(format!(
            "{} is not two indices and {} values",
            quoted(line),
            values.unwrap_or(0)
        ));
    };
    let (u, v) = (names.resolve(u)?, names.resolve(v)?);
    let is_zero =
        real.map(score).transpose()? == Some(0.0) && imaginary.map_or(Ok(0.0), score)? == 0.0;
    if !is_zero {
        // A complex number is no score.
        collector.add_scored(u, v, real.filter(|_| imaginary.is_none()))?;
    }
    Ok(!is_zero)
}

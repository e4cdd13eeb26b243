//! A table with a vertex and its value in each row.

use std::fmt::Display;

use super::headings::{COSTS, first_named, names_vertices};
use super::layout::Layout;
use super::record::Record;
use super::sample::Sample;
use crate::error::Result;
use crate::formats::fields::{Comma, Parsed, is_number, quoted, with_decimal_point};
use crate::formats::lines::Lines;
use crate::formats::notes::Notes;
use crate::formats::{Names, ReadOptions};
use crate::host::memory::{self, List};

pub(in crate::formats) fn read<T: Clone + Display + PartialEq>(
    lines: &mut Lines,
    options: &ReadOptions,
    names: &Names,
    parse: fn(&[u8]) -> Parsed<T>,
    notes: &mut Notes,
) -> Result<List<Option<T>>> {
    let sample = Sample::new(lines, options, 1)?;
    let layout =
        Layout::new(sample, lines, options, 1, &|name| names.resolve(name).is_ok(), notes)?;
    let first = layout.first_after_index();
    let (name_column, value_column) = match first_named(&layout.headings, &COSTS) {
        Some(named)
            if named == first && first > 0 && is_index_the_vertex(&layout, first, names, notes) =>
        {
            (first - 1, named)
        }
        Some(named) => (first + usize::from(named == first), named),
        None if layout.width <= first + 2 => (first, first + 1),
        None => {
            return Err(lines.fault(format_args!(
                "there are {} columns, and no header calls one of them \"cost\"",
                layout.width
            )));
        }
    };
    let (mut given, mut record) =
        (List::filled(names.count() as usize, None), layout.blank.clone());
    let comma = Comma::among(layout.rows.iter().map(|row| row.get(value_column)), None);
    let mut take = |record: &Record| {
        let (name, value) = (record.get(name_column), record.get(value_column));
        if value.is_empty() || record.len() > layout.width {
            return Err(format!("the row of {} is not a vertex and its value", quoted(name)));
        }
        memory::require(memory::SMALL_BYTES + value.len());
        let is_settled = comma == Comma::Decimal && is_number(value);
        let value = if is_settled { parse(&with_decimal_point(value)) } else { parse(value) }?;
        match given[names.resolve(name)? as usize].replace(value.clone()) {
            Some(earlier) if earlier != value => {
                Err(format!("vertex {} already has the value {earlier}", quoted(name)))
            }
            _ => Ok(()),
        }
    };
    layout.skip_to_data(lines)?;
    while lines.advance()? {
        if layout.read_row(lines, &mut record)? && !layout.is_header_again(&record) {
            take(&record).map_err(|cause| lines.fault(cause))?;
        }
    }
    Ok(given)
}

/// With the values right after an index, the vertex is that index or the column after them.
fn is_index_the_vertex(layout: &Layout, values: usize, names: &Names, notes: &mut Notes) -> bool {
    let holds_vertices =
        |column| layout.rows.iter().all(|row| names.resolve(row.get(column)).is_ok());
    let is_next_headed =
        layout.headings.get(values + 1).is_some_and(|heading| names_vertices(heading));
    let next_holds_vertices = holds_vertices(values + 1);
    if !holds_vertices(values - 1) || (is_next_headed && next_holds_vertices) {
        return false;
    }
    if next_holds_vertices {
        notes.warn(format_args!(
            "took the index as the vertex: if that is column {}, head it \"vertex\"",
            values + 2
        ));
    }
    true
}

//! Reads a table with a vertex and a number in each row: a file of costs, or a fractional solution.
//!
//! The *index* is any first columns that pandas or R added to label the rows. It may hold the vertices, or only row numbers.

use std::fmt::Display;

use super::column_profile::ColumnProfile;
use super::layout::Layout;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::csv::headings::{COSTS, first_named, names_vertices};
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::{Sample, is_comment};
use crate::formats::fields::{Comma, is_number, malformed, with_decimal_point};
use crate::formats::lines::Lines;
use crate::formats::notes::Notes;
use crate::formats::{Names, ReadOptions};
use crate::host::memory::{self, List};

/// Returns the value of each vertex of `names`, or `None` where the table has no row. `parse` converts one field. A vertex
/// may be listed twice only with the same value.
pub(in crate::formats) fn read<T: Clone + Display + PartialEq>(
    lines: &mut Lines,
    options: &ReadOptions,
    names: &Names,
    parse: fn(&[u8]) -> Result<T>,
    notes: &mut Notes,
) -> Result<List<Option<T>>> {
    // The sample comes from the buffered start of the file, which must reach past any leading comments.
    lines.widen_head(|line| is_comment(line, options))?;
    let names_per_row = 1;
    let sample = Sample::new(lines, options, names_per_row)?;
    let layout =
        Layout::new(sample, options, names_per_row, &|name| names.resolve(name).is_ok(), notes)?;
    let first = layout.first_after_index();
    // A heading such as `cost` marks the values. The names are then in the first other column after the index, or in the
    // index itself. Without such a heading, the table must have just two columns after the index.
    let (name_column, value_column) = match first_named(&layout.headings, &COSTS) {
        Some(named)
            if named == first && first > 0 && is_index_the_vertex(&layout, first, names)? =>
        {
            (first - 1, named)
        }
        Some(named) => (first + usize::from(named == first), named),
        None if layout.width <= first + 2 => (first, first + 1),
        None => {
            let refusal = Kind::Ambiguous.says(format!("there are {} columns", layout.width));
            return refusal.edit("head the one with the values \"cost\"").refuse();
        }
    };
    let (mut given, mut record) =
        (List::filled(names.count() as usize, None), layout.empty_record.clone());
    let comma = Comma::infer(layout.rows.iter().map(|row| row.get(value_column)), None);
    let mut take = |record: &Record| {
        let (name, value) = (record.get(name_column), record.get(value_column));
        if value.is_empty() || record.len() > layout.width {
            return malformed(format!("the row of {} is not a vertex and its value", quoted(name)));
        }
        // An exact cost is a big number, whose allocation cannot fail softly.
        memory::require(memory::SMALL_BYTES + value.len());
        // `parse` refuses `1,234` as ambiguous, so the comma becomes a point if the column has shown decimal commas.
        let is_decimal = comma == Comma::Decimal && is_number(value);
        let value = if is_decimal { parse(&with_decimal_point(value)) } else { parse(value) }?;
        match given[names.resolve(name)? as usize].replace(value.clone()) {
            Some(earlier) if earlier != value => {
                malformed(format!("vertex {} already has the value {earlier}", quoted(name)))
            }
            _ => Ok(()),
        }
    };
    lines.skip_to(layout.lines_before_data)?;
    while lines.advance()? {
        // `read_row` is false for a blank line or a comment.
        if layout.read_row(lines, &mut record)? && !layout.is_header_again(&record) {
            take(&record)?;
        }
    }
    Ok(given)
}

/// For a table whose column `values` comes right after an index: whether the vertices are in that index, and not in the
/// next column after the values. If both hold vertices, a heading such as `id` picks the next column. Fails if nothing decides.
fn is_index_the_vertex(layout: &Layout, values: usize, names: &Names) -> Result<bool> {
    let holds_vertices =
        |column| layout.rows.iter().all(|row| names.resolve(row.get(column)).is_ok());
    let next = layout.headings.get(values + 1).map_or(&[][..], |heading| heading);
    let [index_fits, next_fits] = [values - 1, values + 1].map(holds_vertices);
    if !index_fits || !next_fits || names_vertices(next) {
        return Ok(index_fits && !next_fits);
    }
    let is_attribute =
        matches!(next, b"group" | b"cluster" | b"class" | b"type" | b"rank" | b"degree");
    // Small numbers easily pass for vertices. The next column is only an attribute if its heading says so, or if it has repeats.
    if is_attribute || !ColumnProfile::of(&layout.rows, values + 1).never_repeats() {
        return Ok(true);
    }
    let cause = format!("the vertex could be the index or column {}", layout.name(values + 1));
    Kind::Ambiguous.says(cause).edit("head the right one \"vertex\", and remove the other").refuse()
}

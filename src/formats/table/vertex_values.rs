//! Reads a table with a vertex and a number in each row: a file of costs, or a fractional solution.
//!
//! The *index* is the first columns, if pandas or R added them to label the rows. They have no heading, or one like `Unnamed: 0`.
//! An index may hold the vertices, or only row numbers. In a table of two columns, neither counts as an index.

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
    let is_vertex = |name: &[u8]| names.resolve(name).is_ok();
    let layout = Layout::new(sample, options, names_per_row, &is_vertex, notes)?;
    let (name_column, value_column) = name_and_value_columns(&layout, names)?;
    let (mut given, mut record) =
        (List::filled(names.count() as usize, None), layout.empty_record.clone());
    let comma = Comma::infer(layout.rows.iter().map(|row| row.get(value_column)), None);
    let mut take = |record: &Record| {
        let (name, value) = (record.get(name_column), record.get(value_column));
        // A row with too many fields may have had its value cut in two, as in `ann,2,5`.
        if value.is_empty() || record.len() > layout.width {
            return malformed(format!("the row of {} is not a vertex and its value", quoted(name)));
        }
        // `parse` may make a big number, whose crate aborts if memory runs out.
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

/// The columns of the vertices and of the values. A heading such as `cost` marks the values. The examples are header lines.
fn name_and_value_columns(layout: &Layout, names: &Names) -> Result<(usize, usize)> {
    let first = layout.first_after_index();
    let has_index = first > 0;
    match first_named(&layout.headings, &COSTS) {
        // `id,colour,cost`
        Some(values) if values != first => Ok((first, values)),
        // `,cost,colour`
        Some(values) if has_index && is_index_the_vertex(layout, values, names)? => {
            Ok((first - 1, values))
        }
        // `cost,id` or `,cost,id`
        Some(values) => Ok((first + 1, values)),
        // `id,x` or `,id,x`, or two columns without a header
        None if layout.width <= first + 2 => Ok((first, first + 1)),
        None => {
            let refusal = Kind::Ambiguous.says(format!("there are {} columns", layout.width));
            refusal.edit("head the one with the values \"cost\"").refuse()
        }
    }
}

/// The column `values` stands between an index and a *next* column. Returns true if the vertices are in the index, and false if
/// they are in the next column. Only the sampled rows are looked at. Fails if nothing decides.
fn is_index_the_vertex(layout: &Layout, values: usize, names: &Names) -> Result<bool> {
    let (index, next) = (values - 1, values + 1);
    let holds_vertices =
        |column| layout.rows.iter().all(|row| names.resolve(row.get(column)).is_ok());
    let [index_fits, next_fits] = [index, next].map(holds_vertices);
    if !(index_fits && next_fits) {
        // If neither fits, the next column is read, and its first unknown vertex is the error.
        return Ok(index_fits);
    }
    // Both fit, as small numbers easily do. A heading such as `id` speaks for the next column. The heading of an attribute
    // speaks against it, and so does a repeated entry, since a table seldom lists a vertex twice.
    let heading = layout.headings.get(next).map_or(&[][..], |heading| heading);
    if names_vertices(heading) {
        return Ok(false);
    }
    let is_attribute =
        matches!(heading, b"group" | b"cluster" | b"class" | b"type" | b"rank" | b"degree");
    if is_attribute || !ColumnProfile::of(&layout.rows, next).never_repeats() {
        return Ok(true);
    }
    let cause = format!("the vertex could be the index or column {}", layout.name(next));
    Kind::Ambiguous.says(cause).edit("head the right one \"vertex\", and remove the other").refuse()
}

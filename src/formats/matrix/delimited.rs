//! Reads a matrix as pandas, R and spreadsheets save it, with a row on each line.
//!
//! `outline` has found from the first rows where the labels and the cells are. This module holds every row to that outline,
//! matches the labels of the rows to those of the columns, and hands the values to `cells`.
//!
//! A row's *place* is its position among the rows of the file, from 0. That is also its index in the matrix, with one exception:
//! the labelled rows of a square may come in any order, and each then *moves* to the index of the column with its label.

use super::Form;
use super::cells::{CellCollector, is_mark};
use super::labels::{add_label, are_counted, is_same_label, repeated_label};
use super::outline::Outline;
use crate::base::sort::SharedSort;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::{Sample, is_comment};
use crate::formats::fields::{Comma, counted, malformed, value_of};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::{GraphFile, ReadOptions};
use crate::host::memory::List;

/// Whether the numbers have decimal commas is guessed from this many cells of each sampled row. A whole row may be very long.
const COMMA_SAMPLE_CELLS: usize = 50;

/// What the header says about the labels of the rows. A header such as `0,1,2` or `V1,V2,V3` may name the vertices, or may only
/// count the columns, and the rows decide which.
#[derive(Clone, Copy, PartialEq)]
enum HeaderRole {
    /// It names the vertices, so every row must match a column. Example: `0,1,2` above the rows `2`, `0` and `1`.
    Names,
    /// It only counts, so a row may have any label, and no row moves. Example: `0,1,2` above the rows `2`, `17` and `0`.
    Counts,
    /// It looks like a count, and no row has decided yet. `assign_row` has the cases that decide.
    Undecided,
}

struct MatrixReader {
    outline: Outline,
    cells: CellCollector,
    /// The labels read so far, by the row's index in the matrix. A move can leave gaps, which later rows fill.
    row_labels: List<Option<List<u8>>>,
    /// The indices of the columns, sorted by their labels.
    by_label: List<usize>,
    /// Without a header it has no effect, since there is no column label to match.
    header_role: HeaderRole,
    /// How many rows have been read, which is the place of the next row.
    row_count: usize,
}

pub(in crate::formats) fn read(
    lines: &mut Lines,
    options: &ReadOptions,
    outline: Outline,
    sample: &Sample,
) -> Result<GraphFile> {
    if outline.is_diagonal_in_doubt {
        let refusal =
            Kind::Ambiguous.says("the values leave open whether this triangle has its diagonal");
        // The two remedies need no stated purpose, so that argument is empty.
        return refusal.set("diagonal", true, "").set("diagonal", false, "").refuse();
    }
    lines.skip_to(outline.lines_before_data)?;
    // A real matrix can pack as well as a gzip bomb does, so the guard against those is off. The text is held a row at a time.
    lines.may_expand_freely = true;
    let (mut reader, mut record) =
        (MatrixReader::new(outline, sample, options), sample.empty_record());
    while lines.advance()? {
        if is_comment(lines.text(), options) {
            continue;
        }
        record.read(lines, sample.separator)?;
        // The margin is the blank or numbering columns before the labels.
        record.drop_leading(reader.outline.margin);
        // A line that is blank apart from its margin is skipped.
        if record.len() > 0 {
            reader.add_row(&record)?;
        }
    }
    let order = reader.order()?;
    let labels = reader.labels()?;
    reader.cells.finish(order, labels)
}

/// The sampled rows that hold cells, which leaves out the titles and the header. They still have their margins.
fn sampled_rows<'s>(
    outline: &'s Outline,
    sample: &'s Sample,
) -> impl Iterator<Item = &'s Record> + Clone {
    let body = sample.rows.iter().filter(move |(line, _)| *line > outline.lines_before_data);
    body.map(|(_, row)| row)
}

/// An empty collector. Its `reading` tells the user how the file was understood, and which options would select that.
fn new_cells(outline: &Outline, sample: &Sample, options: &ReadOptions) -> CellCollector {
    let has_header = !outline.column_labels.is_empty();
    let labels = match (outline.has_row_labels, has_header) {
        (true, false) => "labels on its rows",
        (true, true) => "labels on its rows and columns",
        (false, false) => "its vertices numbered from 1",
        (false, true) => "labels on its columns",
    };
    let mut reading = outline.form.reading(options, "", &format!(", with {labels}"));
    sample.describe(&mut reading, outline.last_title_line);
    reading.set("header", has_header);
    // The option `labels` counts columns from 1.
    let label_column = outline.has_row_labels.then(|| (outline.margin + 1).to_string());
    reading.set("labels", label_column.as_deref().unwrap_or("none"));
    let first_cell = outline.margin + usize::from(outline.has_row_labels);
    let sampled_cells = sampled_rows(outline, sample)
        .flat_map(|row| row.fields().skip(first_cell).take(COMMA_SAMPLE_CELLS));
    let comma = Comma::infer(sampled_cells, options.decimal_comma);
    reading.set_comma(comma);

    let mut cells = CellCollector::new(options, reading);
    cells.collector.comma = comma;
    if outline.title_count > 0 {
        let titles = counted(outline.title_count as u64, "line");
        cells.collector.notes.note(format!("took {titles} as a title"));
    }
    cells
}

impl MatrixReader {
    fn new(outline: Outline, sample: &Sample, options: &ReadOptions) -> Self {
        let cells = new_cells(&outline, sample, options);
        let mut by_label: List<usize> = (0..outline.column_labels.len()).collect();
        by_label.shared_sort_by_key(|&column| &outline.column_labels[column][..]);
        let is_column_label = |label: &[u8]| {
            by_label.binary_search_by_key(&label, |&column| &outline.column_labels[column]).is_ok()
        };
        // The sample is consulted first, since a move cannot be undone: the row `2` must not move if a row `17` follows.
        let header_role = if !are_counted(&outline.column_labels) {
            HeaderRole::Names
        } else if sampled_rows(&outline, sample).all(|row| is_column_label(row.get(outline.margin)))
        {
            HeaderRole::Undecided
        } else {
            HeaderRole::Counts
        };
        // A lower triangle without labels or diagonal has a blank first row. `read` skips blank lines, so it is counted here.
        let is_first_row_blank =
            !outline.has_row_labels && outline.form == Form::Lower { has_diagonal: false };
        let row_count = usize::from(is_first_row_blank);
        Self { outline, cells, row_labels: List::new(), by_label, header_role, row_count }
    }

    fn add_row(&mut self, record: &Record) -> Result<()> {
        // Only a lower triangle without a header has no order yet, and its rows' lengths do not depend on the order.
        let (order, label_fields) =
            (self.outline.order.unwrap_or(usize::MAX), usize::from(self.outline.has_row_labels));
        if self.row_count == order {
            let cause = format!("the matrix is not square: it has {order} columns, but more rows");
            return Kind::Malformed.says(cause).edit("remove any totals and footers").refuse();
        }
        let row = if self.outline.has_row_labels {
            self.assign_row(record.get(0))?
        } else {
            self.row_count
        };
        let columns = self.outline.form.columns(row, order);
        // An empty field at the end of a row may be a cell or may be padding, so a record can have several widths.
        if !record.can_have_width(label_fields + columns.len()) {
            let (count, form) =
                (counted((record.len() - label_fields) as u64, "value"), self.outline.form.name());
            return malformed(format!("this row has {count}, where {form} has {}", columns.len()));
        }
        self.row_count += 1;
        for (position, column) in (label_fields..).zip(columns) {
            let value = match value_of(record.get(position), self.cells.collector.comma) {
                // A mark is a field without digits, such as `*`. It is allowed on the diagonal, whose cells make no edges.
                Err(_) if row == column && is_mark(record.get(position)) => None,
                Err(_) if is_mark(record.get(position)) => {
                    let (field, column) =
                        (quoted(record.get(position)), self.outline.margin + position + 1);
                    let refusal =
                        Kind::Malformed.says(format!("{field} in column {column} is not a number"));
                    return refusal
                        .edit("remove any column that is no part of the matrix")
                        .refuse();
                }
                value => value?,
            };
            self.cells.add(row, column, value)?;
        }
        Ok(())
    }

    /// Records a row's label, and returns the row's index in the matrix. The first case that applies decides. A *loose* match
    /// allows another letter case or spelling. It comes second, so the row `a` goes to the column `a` even from the place of `A`.
    ///
    /// | form | header role | the label matches | index | new role |
    /// | --- | --- | --- | --- | --- |
    /// | square | `Names`, `Undecided` | any column, exactly | that column's | `Names`, if the row moves |
    /// | any | any | the column at its place, at least loosely, or there is no header | its place | unchanged |
    /// | any | `Counts`, `Undecided` | otherwise | its place | `Counts` |
    /// | any | `Names` | otherwise | an error | |
    fn assign_row(&mut self, label: &[u8]) -> Result<usize> {
        let (columns, place) = (&self.outline.column_labels, self.row_count);
        // In a triangle the length of a row depends on its place, so only the rows of a square can move.
        let may_move = self.outline.form == Form::Square && self.header_role != HeaderRole::Counts;
        let exact_match = self.by_label.binary_search_by_key(&label, |&column| &columns[column]);
        let row = match exact_match {
            Ok(rank) if may_move => self.by_label[rank],
            _ if columns.get(place).is_none_or(|column| is_same_label(column, label)) => place,
            // The mismatch shows that the header only counts.
            _ if self.header_role != HeaderRole::Names => {
                self.header_role = HeaderRole::Counts;
                place
            }
            _ => {
                let [row, column] = [label, &columns[place]].map(quoted);
                let refusal = Kind::Malformed
                    .says(format!("the row {row} does not match the column {column}"));
                return refusal
                    .edit("give both the same labels")
                    .set("format", "edges", "for a list of pairs")
                    .refuse();
            }
        };
        if row != place {
            self.header_role = HeaderRole::Names;
        }
        self.row_labels.resize(self.row_labels.len().max(row + 1), None);
        match self.row_labels[row].replace(label.into()) {
            // Two rows have matched one column. Their labels are equal, or one of the matches was loose.
            Some(_) => repeated_label(label),
            None => Ok(row),
        }
    }

    /// The number of vertices, once all rows are read. Fails if the rows do not match the columns in number.
    fn order(&self) -> Result<usize> {
        // An upper triangle without labels or diagonal has a blank last row, which `read` has skipped.
        let is_last_row_blank = !self.outline.has_row_labels
            && self.outline.form == Form::Upper { has_diagonal: false };
        let rows = self.row_count + usize::from(is_last_row_blank);
        match self.outline.order {
            Some(order) if order != rows => malformed(format!(
                "the matrix is not square, or is cut short: it has {rows} rows and {order} columns"
            )),
            _ => Ok(rows),
        }
    }

    /// The names of the vertices: the labels of the rows, or else those of the columns, if there are any. `order` must have
    /// succeeded, so that `row_labels` has no gaps.
    fn labels(&self) -> Result<Option<Interner>> {
        let mut labels = Interner::default();
        let given: List<&List<u8>> =
            match (self.outline.has_row_labels, self.outline.column_labels.is_empty()) {
                (true, _) => self.row_labels.iter().flatten().collect(),
                (false, false) => self.outline.column_labels.iter().collect(),
                (false, true) => return Ok(None),
            };
        for (vertex, label) in given.iter().enumerate() {
            add_label(&mut labels, label, vertex)?;
        }
        Ok(Some(labels))
    }
}

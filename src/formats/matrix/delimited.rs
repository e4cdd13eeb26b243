//! Reads a matrix as pandas, R and spreadsheets save it, with a row on each line.
//!
//! `outline` has found from the first rows where the labels and the cells are. This module holds every row to that outline,
//! matches the labels of the rows to those of the columns, and hands the values to `cells`.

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

struct MatrixReader {
    outline: Outline,
    cells: CellCollector,
    /// The labels read so far, indexed by the row of the matrix, which `assign_row` chooses.
    row_labels: List<Option<List<u8>>>,
    /// The indices of the columns, sorted by their labels. It is emptied once a row has a label that a counting header lacks:
    /// in `,0,1,2` above the rows `2`, `17` and `0`, the header only counts, and the rows are in the order of the columns.
    by_label: List<usize>,
    /// Whether the header is absent or only counts, as `0,1,2` or `V1,V2` do. A row may then have any label.
    are_columns_counted: bool,
    /// Whether a row has been matched to a column at another place, so that the header is known to hold labels.
    has_moved_row: bool,
    /// How many rows have been read.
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
        return refusal.set("diagonal", true, "").set("diagonal", false, "").refuse();
    }
    lines.skip_to(outline.lines_before_data)?;
    // Memory does not grow with the text, so the guard against gzip bombs is not needed.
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
        if record.len() > 0 {
            reader.add_row(&record)?;
        }
    }
    let order = reader.order()?;
    let labels = reader.labels()?;
    reader.cells.finish(order, labels)
}

impl MatrixReader {
    fn new(outline: Outline, sample: &Sample, options: &ReadOptions) -> Self {
        let labels = match (outline.has_row_labels, outline.column_labels.is_empty()) {
            (true, true) => "labels on its rows",
            (true, false) => "labels on its rows and columns",
            (false, true) => "its vertices numbered from 1",
            (false, false) => "labels on its columns",
        };
        let mut reading = outline.form.reading(options, "", &format!(", with {labels}"));
        let titles = outline.title_count;
        sample.describe(&mut reading, outline.last_title_line);
        reading.set("header", !outline.column_labels.is_empty());
        let column = outline.has_row_labels.then(|| (outline.margin + 1).to_string());
        reading.set("labels", column.as_deref().unwrap_or("none"));
        let body = sample.rows.iter().filter(|(line, _)| *line > outline.lines_before_data);
        let first_cell = outline.margin + usize::from(outline.has_row_labels);
        let comma = Comma::infer(
            body.clone()
                .flat_map(|(_, row)| row.fields().skip(first_cell).take(COMMA_SAMPLE_CELLS)),
            options.decimal_comma,
        );
        reading.set_comma(comma);

        let mut cells = CellCollector::new(options, reading);
        cells.collector.comma = comma;
        if titles > 0 {
            cells
                .collector
                .notes
                .note(format!("took {} as a title", counted(titles as u64, "line")));
        }
        let mut by_label: List<usize> = (0..outline.column_labels.len()).collect();
        by_label.shared_sort_by_key(|&column| &outline.column_labels[column][..]);
        let are_columns_counted = are_counted(&outline.column_labels);
        let is_column_label = |label: &[u8]| {
            by_label.binary_search_by_key(&label, |&column| &outline.column_labels[column]).is_ok()
        };
        let mut row_labels = body.map(|(_, row)| row.get(outline.margin));
        if are_columns_counted && !row_labels.all(is_column_label) {
            by_label.clear();
        }
        Self {
            cells,
            row_labels: List::new(),
            by_label,
            are_columns_counted,
            has_moved_row: false,
            // A lower triangle without labels or diagonal has nothing in its first row, so that row counts as read.
            row_count: usize::from(
                !outline.has_row_labels && outline.form == Form::Lower { has_diagonal: false },
            ),
            outline,
        }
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
        if !record.can_have_width(label_fields + columns.len()) {
            let (count, form) =
                (counted((record.len() - label_fields) as u64, "value"), self.outline.form.name());
            return malformed(format!("this row has {count}, where {form} has {}", columns.len()));
        }
        self.row_count += 1;
        for (place, column) in (label_fields..).zip(columns) {
            let value = match value_of(record.get(place), self.cells.collector.comma) {
                // A mark is a field without digits, such as `*`. It is allowed on the diagonal, whose cells make no edges.
                Err(_) if row == column && is_mark(record.get(place)) => None,
                Err(_) if is_mark(record.get(place)) => {
                    let (field, column) =
                        (quoted(record.get(place)), self.outline.margin + place + 1);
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

    /// Records a row's label, and returns the row's index in the matrix. In a square, a label that is exactly a column's gets
    /// that column's index. Any other row gets its place in the file, and must match the column there unless columns are counted.
    fn assign_row(&mut self, label: &[u8]) -> Result<usize> {
        let columns = &self.outline.column_labels;
        let found = self.by_label.binary_search_by_key(&label, |&column| &columns[column]);
        let row = match found {
            Ok(place) if self.outline.form == Form::Square => self.by_label[place],
            _ if columns.get(self.row_count).is_none_or(|column| is_same_label(column, label)) => {
                self.row_count
            }
            _ if self.are_columns_counted && !self.has_moved_row => {
                self.by_label.clear();
                self.row_count
            }
            _ => {
                let [row, column] = [label, &columns[self.row_count]].map(quoted);
                let refusal = Kind::Malformed
                    .says(format!("the row {row} does not match the column {column}"));
                return refusal
                    .edit("give both the same labels")
                    .set("format", "edges", "for a list of pairs")
                    .refuse();
            }
        };
        self.has_moved_row |= row != self.row_count;
        self.row_labels.resize(self.row_labels.len().max(row + 1), None);
        match self.row_labels[row].replace(label.into()) {
            Some(_) => repeated_label(label),
            None => Ok(row),
        }
    }

    /// The number of vertices, once all rows are read. Fails if the rows do not match the columns in number.
    fn order(&self) -> Result<usize> {
        // An upper triangle without labels or diagonal has nothing in its last row.
        let lacks_last = !self.outline.has_row_labels
            && self.outline.form == Form::Upper { has_diagonal: false };
        let rows = self.row_count + usize::from(lacks_last);
        match self.outline.order {
            Some(order) if order != rows => malformed(format!(
                "the matrix is not square, or is cut short: it has {rows} rows and {order} columns"
            )),
            _ => Ok(rows),
        }
    }

    /// The names of the vertices: the labels of the rows, or else those of the columns, if there are any.
    fn labels(&self) -> Result<Option<Interner>> {
        let mut labels = Interner::default();
        let given: List<&List<u8>> =
            match (self.outline.has_row_labels, self.outline.column_labels.is_empty()) {
                (true, _) => self.row_labels.iter().flatten().collect(),
                (false, false) => self.outline.column_labels.iter().collect(),
                (false, true) => return Ok(None),
            };
        for (place, label) in given.iter().enumerate() {
            add_label(&mut labels, label, place)?;
        }
        Ok(Some(labels))
    }
}

//! A matrix as pandas, R and spreadsheets save it: a row on each line.

use super::Form;
use super::cells::{Cells, add_label, is_mark, repeated_label};
use super::outline::{Outline, are_counted, is_same_label};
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

/// What a comma means is told from this many cells of each sampled row.
const SETTLING_CELLS: usize = 50;

struct Reader {
    outline: Outline,
    cells: Cells,
    /// The label of the row that has been read for each column.
    row_labels: List<Option<List<u8>>>,
    /// The columns, sorted by their labels.
    by_label: List<usize>,
    are_columns_counted: bool,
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
    lines.skip_to(outline.skip)?;
    lines.may_expand_freely = true;
    let (mut reader, mut record) = (Reader::new(outline, sample, options), sample.record());
    while lines.advance()? {
        if is_comment(lines.text(), options) {
            continue;
        }
        record.read(lines, sample.separator)?;
        record.drop_leading(reader.outline.margin);
        if record.len() > 0 {
            reader.add_row(&record)?;
        }
    }
    let order = reader.order()?;
    let labels = reader.labels()?;
    reader.cells.finish(order, labels)
}

impl Reader {
    fn new(outline: Outline, sample: &Sample, options: &ReadOptions) -> Self {
        let labels = match (outline.has_row_labels, outline.columns.is_empty()) {
            (true, true) => "labels on its rows",
            (true, false) => "labels on its rows and columns",
            (false, true) => "its vertices numbered from 1",
            (false, false) => "labels on its columns",
        };
        let mut reading = outline.form.reading(options, "", &format!(", with {labels}"));
        let (titles, title_line) = outline.titles;
        sample.describe(&mut reading, title_line);
        reading.set("header", !outline.columns.is_empty());
        let column = outline.has_row_labels.then(|| (outline.margin + 1).to_string());
        reading.set("labels", column.as_deref().unwrap_or("none"));
        let body = sample.rows.iter().filter(|(line, _)| *line > outline.skip);
        let first_cell = outline.margin + usize::from(outline.has_row_labels);
        let comma = Comma::among(
            body.flat_map(|(_, row)| row.fields().skip(first_cell).take(SETTLING_CELLS)),
            options.decimal_comma,
        );
        reading.comma(comma);

        let mut cells = Cells::new(options, reading);
        cells.collector.comma = comma;
        if titles > 0 {
            cells
                .collector
                .notes
                .note(format!("took {} as a title", counted(titles as u64, "line")));
        }
        let mut by_label: List<usize> = (0..outline.columns.len()).collect();
        by_label.shared_sort_by_key(|&column| &outline.columns[column][..]);
        Self {
            cells,
            row_labels: List::new(),
            by_label,
            are_columns_counted: are_counted(&outline.columns),
            // Without a label or a value, the first row is a blank line.
            row_count: usize::from(
                !outline.has_row_labels && outline.form == Form::Lower { has_diagonal: false },
            ),
            outline,
        }
    }

    fn add_row(&mut self, record: &Record) -> Result<()> {
        let (order, first) =
            (self.outline.order.unwrap_or(usize::MAX), usize::from(self.outline.has_row_labels));
        if self.row_count == order {
            let cause = format!("the matrix is not square: it has {order} columns, but more rows");
            return Kind::Malformed.says(cause).edit("remove any totals and footers").refuse();
        }
        let row = if first == 1 { self.place_row(record.get(0))? } else { self.row_count };
        let columns = self.outline.form.columns(row, order);
        if !record.holds(first + columns.len()) {
            let (count, form) =
                (counted((record.len() - first) as u64, "value"), self.outline.form.name());
            return malformed(format!("this row has {count}, where {form} has {}", columns.len()));
        }
        self.row_count += 1;
        for (place, column) in (first..).zip(columns) {
            let value = match value_of(record.get(place), self.cells.collector.comma) {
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

    /// The column of the same label. The rows of a square may come in another order.
    fn place_row(&mut self, label: &[u8]) -> Result<usize> {
        let columns = &self.outline.columns;
        let found = self.by_label.binary_search_by_key(&label, |&column| &columns[column]);
        let row = match found {
            Ok(place) if self.outline.form == Form::Square => self.by_label[place],
            _ if columns.get(self.row_count).is_none_or(|column| is_same_label(column, label)) => {
                self.row_count
            }
            _ if self.are_columns_counted => self.row_count,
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
        self.row_labels.resize(self.row_labels.len().max(row + 1), None);
        match self.row_labels[row].replace(label.into()) {
            Some(_) => repeated_label(label),
            None => Ok(row),
        }
    }

    fn order(&self) -> Result<usize> {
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

    fn labels(&self) -> Result<Option<Interner>> {
        let mut labels = Interner::default();
        let given: List<&List<u8>> =
            match (self.outline.has_row_labels, self.outline.columns.is_empty()) {
                (true, _) => self.row_labels.iter().flatten().collect(),
                (false, false) => self.outline.columns.iter().collect(),
                (false, true) => return Ok(None),
            };
        for (place, label) in given.iter().enumerate() {
            add_label(&mut labels, label, place)?;
        }
        Ok(Some(labels))
    }
}

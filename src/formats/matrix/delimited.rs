//! A matrix as pandas, R and spreadsheets save it: a row on each line.

use super::Form;
use super::cells::{Cells, add_label, repeated_label, value_of};
use super::shape::{Shape, are_counted, is_same_label};
use crate::error::Result;
use crate::formats::fields::{Parsed, counted, quoted};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::table::record::Record;
use crate::formats::table::sample::is_comment;
use crate::formats::{GraphFile, ReadOptions, Separator};
use crate::host::memory::List;

struct Reader {
    shape: Shape,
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
    shape: Shape,
    separator: Separator,
) -> Result<GraphFile> {
    while lines.number() < shape.skip && lines.advance()? {}
    let (mut reader, mut record) = (Reader::new(shape, options), Record::default());
    while lines.advance()? {
        if is_comment(lines.text(), options) {
            continue;
        }
        record.read(lines, separator)?;
        if record.len() > 0 {
            reader.add_row(&record).map_err(|cause| lines.fault(cause))?;
        }
    }
    let order = reader.order().map_err(|cause| lines.file_fault(cause))?;
    let labels = reader.labels().map_err(|cause| lines.file_fault(cause))?;
    reader.cells.finish(lines, order, labels)
}

impl Reader {
    fn new(shape: Shape, options: &ReadOptions) -> Self {
        let mut cells = Cells::new(options);
        let labels = match (shape.has_row_labels, shape.columns.is_empty()) {
            (true, true) => "labels on its rows",
            (true, false) => "labels on its rows and columns",
            (false, true) => "its vertices numbered from 1",
            (false, false) => "labels on its columns",
        };
        let notes = &mut cells.collector.notes;
        notes.extend(
            (shape.titles > 0)
                .then(|| format!("took {} as a title", counted(shape.titles as u64, "line"))),
        );
        notes.push(format!("read it as {}, with {labels} (see --format)", shape.form.name()));
        let mut by_label: List<usize> = (0..shape.columns.len()).collect();
        by_label.sort_unstable_by_key(|&column| &shape.columns[column][..]);
        Self {
            cells,
            row_labels: List::new(),
            by_label,
            are_columns_counted: are_counted(&shape.columns),
            // Without a label or a value, the first row is a blank line.
            row_count: usize::from(
                !shape.has_row_labels && shape.form == Form::Lower { has_diagonal: false },
            ),
            shape,
        }
    }

    fn add_row(&mut self, record: &Record) -> Parsed<()> {
        let (order, first) =
            (self.shape.order.unwrap_or(usize::MAX), usize::from(self.shape.has_row_labels));
        if self.row_count == order {
            return Err(format!(
                "the matrix is not square: it has {order} columns, but more rows (see --format)"
            ));
        }
        let row = if first == 1 { self.place_row(record.get(0))? } else { self.row_count };
        let columns = self.shape.form.columns(row, order);
        if !record.holds(first + columns.len()) {
            return Err(format!(
                "this row has {}, where {} has {} (see --separator and --format)",
                counted((record.len() - first) as u64, "value"),
                self.shape.form.name(),
                columns.len()
            ));
        }
        self.row_count += 1;
        (first..).zip(columns).try_for_each(|(field, column)| {
            self.cells.add(row, column, value_of(record.get(field))?)
        })
    }

    /// The column of the same label. The rows of a square may come in another order.
    fn place_row(&mut self, label: &[u8]) -> Parsed<usize> {
        let columns = &self.shape.columns;
        let found = self.by_label.binary_search_by_key(&label, |&column| &columns[column]);
        let row = match found {
            Ok(place) if self.shape.form == Form::Square => self.by_label[place],
            _ if columns.get(self.row_count).is_none_or(|column| is_same_label(column, label)) => {
                self.row_count
            }
            _ if self.are_columns_counted => self.row_count,
            _ => {
                return Err(format!(
                    "the row {} does not match the column {}: a matrix needs the same labels on \
                     both (for a list of pairs, give --format edges)",
                    quoted(label),
                    quoted(&columns[self.row_count])
                ));
            }
        };
        self.row_labels.resize(self.row_labels.len().max(row + 1), None);
        match self.row_labels[row].replace(label.into()) {
            Some(_) => Err(repeated_label(label)),
            None => Ok(row),
        }
    }

    fn order(&self) -> Parsed<usize> {
        let lacks_last =
            !self.shape.has_row_labels && self.shape.form == Form::Upper { has_diagonal: false };
        let rows = self.row_count + usize::from(lacks_last);
        match self.shape.order {
            Some(order) if order != rows => Err(format!(
                "the matrix is not square, or is cut short: it has {rows} rows and {order} columns"
            )),
            _ => Ok(rows),
        }
    }

    fn labels(&self) -> Parsed<Option<Interner>> {
        let mut labels = Interner::default();
        let given: List<&List<u8>> =
            match (self.shape.has_row_labels, self.shape.columns.is_empty()) {
                (true, _) => self.row_labels.iter().flatten().collect(),
                (false, false) => self.shape.columns.iter().collect(),
                (false, true) => return Ok(None),
            };
        for (place, label) in given.iter().enumerate() {
            add_label(&mut labels, label, place)?;
        }
        Ok(Some(labels))
    }
}

//! PHYLIP distance matrices: the number of rows, and then each row's name and values.
//!
//! A row starts on a new line, and may go on over several. The file does not say which cells it
//! holds or how its names end, so each reading is tried on the first lines.

use std::ops::Range;

use super::Form;
use super::cells::{Cells, add_label, value_of};
use crate::error::Result;
use crate::formats::fields::{Parsed, counted, is_number, whole_number, words};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::names::MAX_VERTICES;
use crate::formats::{GraphFile, ReadOptions};

const STRICT_NAME_BYTES: usize = 10;

/// A square comes last, since numbers that are names would pass for its wrapped values.
const FORMS: [Form; 5] = [
    Form::Lower { has_diagonal: false },
    Form::Lower { has_diagonal: true },
    Form::Upper { has_diagonal: false },
    Form::Upper { has_diagonal: true },
    Form::Square,
];

#[derive(Clone, Copy, PartialEq)]
enum Naming {
    OneWord,
    UpToTab,
    TenBytes,
    Unnamed,
}

impl Naming {
    /// A row's name, and its values.
    fn split(self, line: &[u8]) -> (&[u8], &[u8]) {
        let text = if self == Self::TenBytes { line } else { line.trim_ascii_start() };
        let len = match self {
            Self::OneWord => text.iter().position(u8::is_ascii_whitespace),
            Self::UpToTab => text.iter().position(|&byte| byte == b'\t'),
            Self::TenBytes => Some(text.len().min(STRICT_NAME_BYTES)),
            Self::Unnamed => Some(0),
        };
        let (name, values) = text.split_at(len.unwrap_or(text.len()));
        (name.trim_ascii(), values)
    }
}

/// One reading of a file, and how far it has come.
#[derive(Clone)]
pub(in crate::formats) struct Reading {
    order: usize,
    form: Form,
    naming: Naming,
    rows_started: usize,
    /// The columns that the current row still lacks.
    awaited: Range<usize>,
}

fn is_remark(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'#', b' ', ..])
}

impl Reading {
    /// The reading that fits the first lines. If none does, the one that comes furthest, so that a
    /// broken matrix is reported as such.
    pub fn find(lines: &Lines) -> Option<Self> {
        let mut body = lines.head_lines().filter(|line| !is_remark(line));
        let order = whole_number(body.next()?.trim_ascii())
            .filter(|order| (1..=MAX_VERTICES).contains(order))? as usize;
        let has_numbers_for_names = words(body.clone().next()?).all(is_number);
        // Pairs below their count would pass for wrapped rows.
        let is_list_of =
            |width| width < order && body.clone().all(|line| words(line).count() == width);
        if has_numbers_for_names && (is_list_of(2) || is_list_of(3)) {
            return None;
        }
        // With numbers for names, the count may be the first value of a bare triangle.
        let last_value = |row| body.clone().nth(row).and_then(|line| words(line).last());
        if has_numbers_for_names
            && words(body.clone().next()?).count() == 2
            && last_value(0) != last_value(1)
        {
            return None;
        }
        let mut furthest: Option<(usize, Self)> = None;
        for naming in [Naming::OneWord, Naming::UpToTab, Naming::TenBytes, Naming::Unnamed] {
            // Bare numbers in a triangle would fit too many files.
            for form in
                FORMS.into_iter().filter(|&form| naming != Naming::Unnamed || form == Form::Square)
            {
                let start = Self { order, form, naming, rows_started: 0, awaited: 0..0 };
                let mut trial = start.clone();
                let fits = body.clone().all(|line| trial.feed(line, |_, _, _| Ok(())).is_ok());
                if fits && (trial.is_complete() || (!lines.is_whole() && trial.rows_started > 1)) {
                    return Some(start);
                }
                if trial.rows_started > furthest.as_ref().map_or(2, |best| best.0) {
                    furthest = Some((trial.rows_started, start));
                }
            }
        }
        furthest.filter(|_| !has_numbers_for_names).map(|(_, reading)| reading)
    }

    fn is_complete(&self) -> bool {
        self.rows_started == self.order && self.awaited.is_empty()
    }

    /// Hands each value to `take` with its row and column. Returns the name, if the line has one.
    fn feed<'l>(
        &mut self,
        line: &'l [u8],
        mut take: impl FnMut(usize, usize, Option<f64>) -> Parsed<()>,
    ) -> Parsed<Option<&'l [u8]>> {
        if self.is_complete() {
            return Err(format!(
                "the first line promises {}, but here is another: give one matrix to a file",
                counted(self.order as u64, "row")
            ));
        }
        let (mut name, mut values) = (None, line);
        if self.awaited.is_empty() {
            self.awaited = self.form.columns(self.rows_started, self.order);
            self.rows_started += 1;
            let parts = self.naming.split(line);
            (name, values) = ((self.naming != Naming::Unnamed).then_some(parts.0), parts.1);
        }
        let (row, form) = (self.rows_started, self.form.name());
        for word in words(values) {
            let column = self
                .awaited
                .next()
                .ok_or_else(|| format!("row {row} has too many values for {form}"))?;
            let value = value_of(word)
                .map_err(|cause| format!("row {row} of {form} lacks a value: {cause}"))?;
            take(row - 1, column, value)?;
        }
        Ok(name)
    }

    pub fn read(mut self, lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
        let (mut cells, mut labels) = (Cells::new(options), Interner::default());
        cells.collector.notes.push(format!("read it as PHYLIP, {}", self.form.name()));
        lines.parse_first(is_remark, |_| Ok(()))?;
        while lines.advance()? {
            if is_remark(lines.text()) {
                continue;
            }
            let name = self.feed(lines.text(), |row, column, value| cells.add(row, column, value));
            if let Some(name) = name.map_err(|cause| lines.fault(cause))? {
                add_label(&mut labels, name, self.rows_started - 1)
                    .map_err(|cause| lines.fault(cause))?;
            }
        }
        if !self.is_complete() {
            return Err(lines.file_fault(format_args!(
                "the first line promises {} rows, but the matrix is cut short at row {}",
                self.order, self.rows_started
            )));
        }
        cells.finish(lines, self.order, (self.naming != Naming::Unnamed).then_some(labels))
    }
}

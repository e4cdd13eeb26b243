//! Reads PHYLIP distance matrices: a line with the *order* (the number of rows), and then each row's name and values.
//!
//! A row starts on a new line, and may go on over several. The file says neither which cells it holds (its `Form`) nor where
//! its names end (its `Naming`). So [`PhylipParser::find`] tries every combination on the buffered first lines, and
//! [`PhylipParser::read`] then reads the file with the one that fits.

use std::ops::Range;

use super::Form;
use super::cells::{CellCollector, add_label};
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::fields::{Comma, counted, is_number, malformed, value_of, whole_number, words};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::names::MAX_VERTICES;
use crate::formats::{GraphFile, Labels, ReadOptions};

/// In strict PHYLIP a name is padded to this width, and the first value may follow without a blank.
const STRICT_NAME_BYTES: usize = 10;

/// The forms in the order in which they are tried. A square comes last, since names that are numbers would pass for the
/// wrapped values of its rows.
const FORMS: [Form; 5] = [
    Form::Lower { has_diagonal: false },
    Form::Lower { has_diagonal: true },
    Form::Upper { has_diagonal: false },
    Form::Upper { has_diagonal: true },
    Form::Square,
];

/// Where the name at the start of a row ends.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    OneWord,
    UpToTab,
    TenBytes,
    Unnamed,
}

/// Each naming with its value of the option `labels`, parsed and as text. They are tried in this order, which must be that of
/// the enum, since a `Naming` indexes this table.
const NAMINGS: [(Naming, Labels, &str); 4] = [
    (Naming::OneWord, Labels::Word, "word"),
    (Naming::UpToTab, Labels::Tab, "tab"),
    (Naming::TenBytes, Labels::Ten, "ten"),
    (Naming::Unnamed, Labels::None, "none"),
];

impl Naming {
    /// Splits the first line of a row into the name and the values.
    fn split(self, line: &[u8]) -> (&[u8], &[u8]) {
        let text = if self == Self::TenBytes { line } else { line.trim_ascii_start() };
        let len = match self {
            Self::OneWord => text.iter().position(u8::is_ascii_whitespace),
            Self::UpToTab => text.iter().position(|&byte| byte == b'\t'),
            // Cut at the start of a character. UTF-8's continuation bytes are those below -0x40 as `i8`.
            Self::TenBytes => (STRICT_NAME_BYTES..text.len()).find(|&at| text[at] as i8 >= -0x40),
            Self::Unnamed => Some(0),
        };
        let (name, values) = text.split_at(len.unwrap_or(text.len()));
        (name.trim_ascii(), values)
    }
}

/// A parser for one combination of form and naming, and its position in the matrix.
#[derive(Clone)]
pub(in crate::formats) struct PhylipParser {
    order: usize,
    form: Form,
    naming: Naming,
    rows_started: usize,
    /// The columns that the current row still lacks.
    missing_columns: Range<usize>,
    comma: Comma,
}

/// Whether a line before the order is blank or a comment. There, any line that starts with `#` is a comment.
fn is_opening_remark(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'#', ..])
}

/// The order that the first line states, and the lines after it.
fn opening<'l>(lines: &'l Lines) -> Option<(usize, impl Iterator<Item = &'l [u8]> + Clone)> {
    let mut body = lines
        .head_lines()
        .skip_while(|line| is_opening_remark(line))
        .filter(|line| !is_remark(line));
    let order = whole_number(body.next()?.trim_ascii())
        .filter(|order| (1..=MAX_VERTICES).contains(order))?;
    Some((order as usize, body))
}

/// Refuses the output of PHYLIP's option S, which puts a count of subreplicates after each distance.
pub(in crate::formats) fn refuse_subreplicates(lines: &Lines) -> Result<()> {
    let Some((order, body)) = opening(lines) else { return Ok(()) };
    let has_counts = |(row, line): (usize, &[u8])| {
        let values = || words(line).skip(1);
        FORMS
            .iter()
            .any(|form| values().count() == 2 * form.columns(row.min(order - 1), order).len())
            && values().all(is_number)
            && values().skip(1).step_by(2).all(|count| whole_number(count).is_some())
    };
    if body.clone().any(|line| words(line).count() > 3) && body.enumerate().all(has_counts) {
        let cause = "this is PHYLIP with a count of subreplicates after each distance";
        return Kind::ForeignFormat.says(cause).edit("save it without them").refuse();
    }
    Ok(())
}

/// Whether a line after the order is blank or a comment. A name may start with `#`, so a comment needs a space after its
/// mark.
fn is_remark(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'#', b' ', ..])
}

impl PhylipParser {
    /// A parser at the start of the matrix, or `None` if the file is not PHYLIP.
    ///
    /// The first combination that fits the buffered lines and has a constant diagonal, or no diagonal, wins. The diagonal
    /// matters because the end of a name such as `strain 7` can pass for a value. Next comes any combination that fits. If
    /// none fits, the one that gets furthest past two rows is taken, so that a broken matrix is reported as such.
    pub fn find(lines: &Lines, options: &ReadOptions) -> Option<Self> {
        let (order, body) = opening(lines)?;
        let is_phylip_demanded =
            matches!(options.labels, Some(Labels::Word | Labels::Tab | Labels::Ten));
        let has_numbers_for_names =
            words(body.clone().next()?).all(is_number) && !is_phylip_demanded;
        let comma = Comma::infer(
            body.clone().take(200).flat_map(|line| words(line).skip(1).take(50)),
            options.decimal_comma,
        );
        // An edge list below its number of vertices would pass for wrapped rows.
        let is_list_of =
            |width| width < order && body.clone().all(|line| words(line).count() == width);
        if has_numbers_for_names && (is_list_of(2) || is_list_of(3)) {
            return None;
        }
        // With numbers for names, the supposed order may be the first value of a triangle without labels.
        let last_value = |row| body.clone().nth(row).and_then(|line| words(line).last());
        if has_numbers_for_names
            && words(body.clone().next()?).count() == 2
            && last_value(0) != last_value(1)
        {
            return None;
        }
        let (mut first_fitting, mut furthest, mut most_rows) = (None, None, 2);
        let allowed = NAMINGS
            .into_iter()
            .filter(|&(_, labels, _)| options.labels.is_none_or(|given| given == labels));
        for (naming, ..) in allowed {
            // Bare numbers in a triangle would fit too many files.
            let is_allowed = |&form: &Form| {
                form.is_allowed_by(options) && (naming != Naming::Unnamed || form == Form::Square)
            };
            for form in FORMS.into_iter().filter(is_allowed) {
                let start =
                    Self { order, form, naming, rows_started: 0, missing_columns: 0..0, comma };
                let (mut trial, mut diagonal, mut is_diagonal_constant) =
                    (start.clone(), None, true);
                let mut see = |row, column, value| {
                    is_diagonal_constant &=
                        row != column || *diagonal.get_or_insert(value) == value;
                    Ok(())
                };
                let fits = body.clone().all(|line| trial.feed(line, &mut see).is_ok());
                if fits
                    && (trial.is_complete() || (!lines.is_all_in_head() && trial.rows_started > 1))
                {
                    if is_diagonal_constant {
                        return Some(start);
                    }
                    first_fitting.get_or_insert(start);
                } else if trial.rows_started > most_rows {
                    (furthest, most_rows) = (Some(start), trial.rows_started);
                }
            }
        }
        first_fitting.or(furthest.filter(|_| !has_numbers_for_names))
    }

    fn is_complete(&self) -> bool {
        self.rows_started == self.order && self.missing_columns.is_empty()
    }

    /// Parses one line, and hands each value to `take` with its row and column from 0. Returns the row's name if the line
    /// starts a named row.
    fn feed<'l>(
        &mut self,
        line: &'l [u8],
        mut take: impl FnMut(usize, usize, Option<f64>) -> Result<()>,
    ) -> Result<Option<&'l [u8]>> {
        if self.is_complete() {
            return malformed(format!(
                "the first line promises {}, but here is another: give one matrix to a file",
                counted(self.order as u64, "row")
            ));
        }
        let (mut name, mut values) = (None, line);
        if self.missing_columns.is_empty() {
            self.missing_columns = self.form.columns(self.rows_started, self.order);
            self.rows_started += 1;
            let (label, rest) = self.naming.split(line);
            (name, values) = ((self.naming != Naming::Unnamed).then_some(label), rest);
        }
        let (row, form) = (self.rows_started, self.form.name());
        for word in words(values) {
            let Some(column) = self.missing_columns.next() else {
                return malformed(format!("row {row} has too many values for {form}"));
            };
            let value = value_of(word, self.comma).or_else(|cause| {
                malformed(format!("row {row} of {form} lacks a value: {cause}"))
            })?;
            take(row - 1, column, value)?;
        }
        Ok(name)
    }

    pub fn read(mut self, lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
        let mut reading = self.form.reading(options, "PHYLIP, ", "");
        let (.., labels_option) = NAMINGS[self.naming as usize];
        reading.set("labels", labels_option);
        reading.set_comma(self.comma);
        let (mut cells, mut labels) = (CellCollector::new(options, reading), Interner::default());
        lines.may_expand_freely = true;
        // PHYLIP's own programs write -1 for an infinite distance. Under a threshold or a negative limit, -1 is an ordinary
        // value.
        let may_be_infinite =
            options.threshold.is_none() && options.max_distance.is_none_or(|most| most >= 0.0);
        let mut infinite = 0;
        lines.parse_header_line(is_opening_remark, |_| Ok(()))?;
        while lines.advance()? {
            if is_remark(lines.text()) {
                continue;
            }
            let name = self.feed(lines.text(), |row, column, value| {
                let is_infinite = may_be_infinite && value == Some(-1.0);
                infinite += u64::from(is_infinite);
                cells.add(row, column, if is_infinite { Some(f64::INFINITY) } else { value })
            });
            if let Some(name) = name? {
                add_label(&mut labels, name, self.rows_started - 1)?;
            }
        }
        if !self.is_complete() {
            let (order, last) = (self.order, self.rows_started);
            return malformed(format!(
                "the first line promises {order} rows, but the matrix is cut short at row {last}"
            ));
        }
        if infinite > 0 {
            cells
                .collector
                .notes
                .note(format!("took -1 as an infinite distance in {}", counted(infinite, "cell")));
        }
        cells.finish(self.order, (self.naming != Naming::Unnamed).then_some(labels))
    }
}

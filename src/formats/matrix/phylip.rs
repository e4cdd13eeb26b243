//! Reads PHYLIP distance matrices: a line with the *order* (the number of rows), and then each row's name and values.
//!
//! A row starts on a new line, and may be *wrapped* over several. The file says neither which cells it holds (its `Form`) nor
//! where its names end (its `Naming`). So [`PhylipParser::find`] tries forms and namings on the *head*, which is the buffered
//! first lines. [`PhylipParser::read`] then holds the whole file to the choice, and refuses a row that does not fit.

use std::ops::Range;

use super::Form;
use super::cells::CellCollector;
use super::labels::add_label;
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::fields::{Comma, counted, is_number, malformed, value_of, whole_number, words};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::names::MAX_VERTICES;
use crate::formats::{GraphFile, Labels, ReadOptions};

/// In strict PHYLIP a name is padded to this width, and the first value may follow without a blank.
const STRICT_NAME_BYTES: usize = 10;
/// Whether numbers have decimal commas is guessed from this many lines, and this many words of each. More would be surer, but
/// slow on a large matrix.
const COMMA_SAMPLE_LINES: usize = 200;
const COMMA_SAMPLE_WORDS: usize = 50;

/// The forms in the order in which they are tried. A square comes last, since its long rows can swallow the start of a
/// triangle whose names are numbers. At order 5, the lines `1`, `2 0.5` and `3 0.7 0.2` are also one wrapped row named `1`.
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

/// Whether a line after the order is blank or a comment. A name may start with `#`, so a comment needs a space after its
/// mark.
fn is_remark(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'#', b' ', ..])
}

/// The order that the first line states, and the *body*: the head's later lines, without blank lines and comments.
fn opening<'l>(lines: &'l Lines) -> Option<(usize, impl Iterator<Item = &'l [u8]> + Clone)> {
    let mut body = lines
        .head_lines()
        .skip_while(|line| is_opening_remark(line))
        .filter(|line| !is_remark(line));
    let order = whole_number(body.next()?.trim_ascii())
        .filter(|order| (1..=MAX_VERTICES).contains(order))?;
    Some((order as usize, body))
}

/// Refuses the output of PHYLIP's option S, which puts a count of subreplicates after each distance, as in
/// `ann 0.0 5 0.3 5`. Every row then has twice the numbers that some form needs, and every second number is whole.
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
    // A name and two numbers, as in `ann 0.3 5`, could be any table. So some row must have at least two distances.
    let has_two_distances = |line| words(line).skip(1).count() > 2;
    if body.clone().any(has_two_distances) && body.enumerate().all(has_counts) {
        let cause = "this is PHYLIP with a count of subreplicates after each distance";
        return Kind::ForeignFormat.says(cause).edit("save it without them").refuse();
    }
    Ok(())
}

/// For a body whose first line is all numbers: whether the file is better read as something other than PHYLIP.
fn is_other_table_of_numbers<'l>(
    order: usize,
    body: impl Iterator<Item = &'l [u8]> + Clone,
) -> bool {
    // An edge list below its number of vertices would pass for wrapped rows. Its lines all have two words, or all have three.
    let is_list_of = |width| width < order && body.clone().all(|line| words(line).count() == width);
    // The lines `3`, `1 2`, `4 5 6`, `7 8 9 9` are a bare triangle, but would pass for order 3 with the names 1, 4 and 7. As
    // PHYLIP, they would be a lower triangle in which each line ends with the diagonal. A real diagonal is constant, and 2 ≠ 6.
    let starts_with_two_words = body.clone().next().is_some_and(|line| words(line).count() == 2);
    let diagonal = |row| body.clone().nth(row).and_then(|line| words(line).last());
    is_list_of(2) || is_list_of(3) || starts_with_two_words && diagonal(0) != diagonal(1)
}

impl PhylipParser {
    /// A parser at the start of the matrix, or `None` if the file is not PHYLIP.
    ///
    /// Of the namings and forms that the options allow, the choice is:
    ///
    /// 1. The first that fits the head, and whose diagonal is constant or absent. With names of ten bytes, the rows `Wolf 1` and
    ///    `Wolf 2    0.4` also fit with `Wolf` as each name, but the supposed diagonal is then 1 and 0.4.
    /// 2. Or else the first that fits the head at all.
    /// 3. Or else the one that starts the most rows before it fails, so that `read` can name the broken row. This needs three
    ///    rows, and names that are not numbers. With less, the file is probably not PHYLIP.
    pub fn find(lines: &Lines, options: &ReadOptions) -> Option<Self> {
        let (order, body) = opening(lines)?;
        let is_phylip_demanded =
            matches!(options.labels, Some(Labels::Word | Labels::Tab | Labels::Ten));
        let may_be_other_table = words(body.clone().next()?).all(is_number) && !is_phylip_demanded;
        if may_be_other_table && is_other_table_of_numbers(order, body.clone()) {
            return None;
        }
        let comma = Comma::infer(
            body.clone()
                .take(COMMA_SAMPLE_LINES)
                .flat_map(|line| words(line).skip(1).take(COMMA_SAMPLE_WORDS)),
            options.decimal_comma,
        );
        let (mut first_fitting, mut furthest) = (None, None);
        // The rows that `furthest` started, or at first the count that a failed trial must exceed.
        let mut most_rows = 2;
        let allowed = NAMINGS
            .into_iter()
            .filter(|&(_, labels, _)| options.labels.is_none_or(|given| given == labels));
        for (naming, ..) in allowed {
            // Without names only a square is tried, since a triangle of bare numbers would fit too many files.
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
                // If the file goes on past the head, one finished row must do as evidence.
                let may_go_on = !lines.is_all_in_head() && trial.rows_started > 1;
                if fits && (trial.is_complete() || may_go_on) {
                    if is_diagonal_constant {
                        return Some(start);
                    }
                    first_fitting.get_or_insert(start);
                } else if trial.rows_started > most_rows {
                    (furthest, most_rows) = (Some(start), trial.rows_started);
                }
            }
        }
        first_fitting.or(furthest.filter(|_| !may_be_other_table))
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
        // Only the edges take memory, so the guard against gzip bombs is not needed.
        lines.may_expand_freely = true;
        // PHYLIP's own programs write -1 for an infinite distance. Under a threshold or a negative limit, -1 is an ordinary
        // value.
        let may_be_infinite =
            options.threshold.is_none() && options.max_distance.is_none_or(|most| most >= 0.0);
        let mut infinite = 0;
        // Pass over the line of the order, which `find` has parsed.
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

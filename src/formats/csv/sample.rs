//! Reads ahead the first rows of a table, and guesses its separator and whether it uses quotes.
//!
//! Every later guess about a table or a matrix is made from this sample. The rows come from the head of `Lines`, the buffered
//! text that is not yet consumed, so the reader still sees them afterwards.
//!
//! The quotes are guessed first, from the raw lines, since splitting a row depends on them. The separator is then that of the
//! options, or else of a `sep=` line, or else the one that splits the rows best. `Blanks` means any run of spaces and tabs.

use super::record::Record;
use crate::base::text::lower_case;
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::fields::{is_number, words};
use crate::formats::lines::Lines;
use crate::formats::{ReadOptions, Reading, Separator};

/// More rows make the guesses surer, but the sample is split again for each separator that is tried.
const SAMPLED_ROWS: usize = 200;
/// This many unsplit rows at the top may be titles, and so do not count against a separator.
const MOST_TITLES: usize = 5;

/// Rows that are not blank, each with the number of its last line. A plain `Vec` will do, since there are few.
pub(in crate::formats) type NumberedRows = Vec<(u64, Record)>;

pub(in crate::formats) struct Sample {
    pub separator: Separator,
    /// Whether a quote is a character like any other.
    pub ignores_quotes: bool,
    /// How many lines come before the sample: those that the user skips, and a spreadsheet's `sep=` line.
    pub preamble_lines: u64,
    /// The last comment before the rows, without its mark, since it may be a header. Empty if there is none.
    pub last_comment: Record,
    pub last_comment_line: u64,
    /// The first rows, including any titles and header, but no comments. Empty if their quotes are malformed: the reader of a
    /// table then reports the fault when it reaches that row, and no matrix fits.
    pub rows: NumberedRows,
    /// Whether the sample reaches to the end of the table. This says nothing if malformed quotes have left `rows` empty.
    pub has_all_rows: bool,
}

pub(in crate::formats) fn is_comment(line: &[u8], options: &ReadOptions) -> bool {
    line.trim_ascii_start()
        .first()
        .is_some_and(|first| options.comment.as_deref().unwrap_or("#%").as_bytes().contains(first))
}

impl Sample {
    /// `name_count` is how many names a row starts with: 2 for pairs, and 1 for a vertex and its cost.
    pub fn new(lines: &Lines, options: &ReadOptions, name_count: usize) -> Result<Self> {
        lines.check_head_has_row(|line| is_comment(line, options))?;
        let hint = separator_hint(lines.head_lines().next().unwrap_or_default());
        let preamble_lines = lines.number() + u64::from(hint.is_some());
        // The lines after the preamble, each with its number. `lines.number()` is the last line that was consumed.
        let body =
            || (lines.number() + 1..).zip(lines.head_lines()).skip(usize::from(hint.is_some()));
        let row_lines = body()
            .map(|(_, line)| line)
            .filter(|line| !line.is_empty() && !is_comment(line, options));
        let ignores_quotes =
            options.quotes.map_or_else(|| has_stray_quotes(row_lines), |quotes| !quotes);
        // The sampled rows as a separator splits them, or `None` if their quotes are then malformed.
        let rows_by = |separator| {
            let (mut rows, mut record) = (NumberedRows::new(), Record::new(ignores_quotes));
            for (number, line) in body() {
                // Inside an open quote, a line that looks like a comment is part of the field.
                if record.is_complete() && is_comment(line, options) {
                    continue;
                }
                record.feed(line, b"\n", separator).ok()?;
                rows.extend(
                    (record.is_complete() && record.len() > 0).then(|| (number, record.clone())),
                );
                if rows.len() == SAMPLED_ROWS {
                    break;
                }
            }
            Some(rows)
        };
        let separator = match options.separator.or(hint) {
            Some(given) => given,
            None => choose_separator(rows_by, name_count).ok_or_else(|| {
                let refusal =
                    Kind::Ambiguous.says("both commas and semicolons could divide the fields");
                refusal.set("separator", ",", "").set("separator", ";", "")
            })?,
        };
        let (mut last_comment, mut last_comment_line) = (Record::default(), 0);
        let non_blank = body()
            .map(|(number, line)| (number, line.trim_ascii()))
            .filter(|(_, line)| !line.is_empty());
        if let Some((number, comment)) =
            non_blank.take_while(|(_, line)| is_comment(line, options)).last()
        {
            // Marks are ASCII, as `ReadOptions::set` demands, so one byte. Malformed quotes in a comment are no error.
            _ = last_comment.feed(&comment[1..], b"", separator);
            last_comment_line = number;
        }
        let rows = rows_by(separator).unwrap_or_default();
        let has_all_rows = lines.is_all_in_head() && rows.len() < SAMPLED_ROWS;
        Ok(Self {
            separator,
            ignores_quotes,
            preamble_lines,
            last_comment,
            last_comment_line,
            rows,
            has_all_rows,
        })
    }

    /// An empty record that treats quotes as the sample did.
    pub fn empty_record(&self) -> Record {
        Record::new(self.ignores_quotes)
    }

    /// Records the options that repeat these guesses. `title_line` is the number of the last line before the header or the data.
    pub fn describe(&self, reading: &mut Reading, title_line: u64) {
        reading.set_separator(self.separator);
        reading.set("skip", title_line.to_string());
        if self.ignores_quotes {
            reading.set("quotes", false);
        }
    }
}

/// The separator that Excel names in a first line such as `sep=;`, which may be in quotes.
fn separator_hint(first_line: &[u8]) -> Option<Separator> {
    match lower_case(first_line)[..] {
        [b's', b'e', b'p', b'=', byte, ..] | [b'"', b's', b'e', b'p', b'=', byte, ..] => {
            byte.is_ascii().then_some(Separator::Byte(byte))
        }
        _ => None,
    }
}

/// Whether this is a table with tabs in which a quote is part of a name, as in `"big<tab>b`. Programs that write tabs seldom quote.
fn has_stray_quotes<'l>(lines: impl Iterator<Item = &'l [u8]> + Clone) -> bool {
    let count = |line: &[u8], wanted: u8| line.iter().filter(|&&byte| byte == wanted).count();
    let leaves_quote_open = |line: &[u8]| {
        // The first test only saves time.
        line.contains(&b'"')
            && line.split(|&byte| byte == b'\t').any(|field| field.starts_with(b"\""))
            && count(line, b'"') % 2 == 1
    };
    let tabs = lines.clone().next().map_or(0, |line| count(line, b'\t'));
    // A true open quote would spread one row's tabs over several lines.
    let is_each_line_a_row = || lines.clone().all(|line| count(line, b'\t') == tabs);
    // The first line is left out, since it may be a header.
    let quotes_by_habit = || lines.clone().skip(1).all(|line| line.contains(&b'"'));
    tabs > 0 && lines.clone().any(leaves_quote_open) && !quotes_by_habit() && is_each_line_a_row()
}

/// Picks among the separators that split most rows into two or more fields. Blanks win if the rows are plainly names and numbers.
/// Otherwise the order is tabs, semicolons, commas and bars. Blanks are the last resort, since names often hold them. `None` if
/// either `,` or `;` could be meant.
fn choose_separator(
    rows_by: impl Fn(Separator) -> Option<NumberedRows>,
    name_count: usize,
) -> Option<Separator> {
    // The rows without their titles, if this separator splits most of them. The other rows may be broken.
    let splits = |separator| {
        let mut rows = rows_by(separator)?;
        let titles = rows.iter().take(MOST_TITLES).take_while(|(_, row)| row.len() < 2).count();
        rows.drain(..titles);
        let split_count = rows.iter().filter(|(_, row)| row.len() >= 2).count();
        (2 * split_count > rows.len()).then_some(rows)
    };
    let (by_blanks, by_tabs) = (splits(Separator::Blanks), splits(Separator::Byte(b'\t')));
    if by_blanks.as_ref().is_some_and(|rows| are_plain(rows, by_tabs.as_ref(), name_count)) {
        return Some(Separator::Blanks);
    }
    if by_tabs.is_some() {
        return Some(Separator::Byte(b'\t'));
    }
    match [b';', b',', b'|'].map(|byte| splits(Separator::Byte(byte))) {
        [Some(semicolons), Some(commas), _] => semicolon_or_comma(&semicolons, &commas),
        [Some(_), ..] => Some(Separator::Byte(b';')),
        [_, Some(_), _] => Some(Separator::Byte(b',')),
        [.., Some(_)] if !by_blanks.as_ref().is_some_and(are_bars_in_names) => {
            Some(Separator::Byte(b'|'))
        }
        _ => Some(Separator::Blanks),
    }
}

/// Decides between two separators that both split most rows. Semicolons win if all commas look like part of a field, or if commas
/// give rows of unequal widths, even where semicolons do too. `None` if each gives one width, and that of commas is no greater.
fn semicolon_or_comma(by_semicolons: &NumberedRows, by_commas: &NumberedRows) -> Option<Separator> {
    // The number of fields, if all rows have the same.
    let even_width = |rows: &NumberedRows| {
        let width = rows.first().map_or(0, |(_, row)| row.len());
        rows.iter().all(|(_, row)| row.len() == width).then_some(width)
    };
    // A comma is natural in a number or at the end of a word, as in `Lee, Ann;0,5`.
    let has_natural_commas = |field: &[u8]| {
        is_number(field) || words(field).all(|word| !word[..word.len() - 1].contains(&b','))
    };
    if by_semicolons.iter().all(|(_, row)| row.fields().all(has_natural_commas)) {
        return Some(Separator::Byte(b';'));
    }
    match (even_width(by_semicolons), even_width(by_commas)) {
        (_, None) => Some(Separator::Byte(b';')),
        (None, Some(_)) => Some(Separator::Byte(b',')),
        // Commas win if they give more fields, as in `a;x,b,1`. But `a;x,b;y` is ambiguous.
        (Some(semicolon_width), Some(comma_width)) => {
            (comma_width > semicolon_width).then_some(Separator::Byte(b','))
        }
    }
}

/// Whether bars are part of the names, as in `sp|P1 sp|P2`: blanks split every row, and no bar stands alone, as in `a | b`.
fn are_bars_in_names(by_blanks: &NumberedRows) -> bool {
    by_blanks.iter().all(|(_, row)| row.len() >= 2 && row.fields().all(|field| field != b"|"))
}

/// Whether each row that blanks give is only numbers, or is names and one value. Blanks must then win over the tab of `1 2<tab>5`,
/// the comma of `a b 0,5`, and the commas in NetworkX's `a b {'weight': 2, 'year': 1999}`. `by_tabs` is `None` unless tabs split
/// most rows too.
fn are_plain(by_blanks: &NumberedRows, by_tabs: Option<&NumberedRows>, name_count: usize) -> bool {
    if by_tabs.is_some_and(has_gaps) {
        return false;
    }
    // `1, 2` and `a;b c 5` are meant to be split at their punctuation.
    let has_plain_names = |row: &Record| {
        row.fields().take(name_count).all(|field| !field.iter().any(|byte| b",;|".contains(byte)))
    };
    let ends_in_value = |row: &Record| {
        row.len() == name_count + 1
            && (row.get(name_count).starts_with(b"{") || is_number(row.get(name_count)))
    };
    // With tabs, a blank is part of a name: `a b<tab>5` is the pair of `a b` and `5`. But a decimal is no name. So where two names
    // are needed, `a b<tab>0.5` is the pair of `a` and `b`, with its value. A row of only numbers is exempt from this test.
    let may_blanks_divide_names = by_tabs.is_none_or(|rows| {
        let has_two_columns = rows.iter().all(|(_, row)| row.len() == 2);
        let has_decimal = rows.iter().any(|(_, row)| row.get(1).contains(&b'.'));
        name_count == 2 && has_two_columns && has_decimal
    });
    by_blanks.iter().all(|(_, row)| {
        has_plain_names(row)
            && (row.fields().all(is_number) || may_blanks_divide_names && ends_in_value(row))
    })
}

/// Whether rows that were split at tabs form a grid with some empty fields, as in `1<tab>2<tab><tab>5`. Splitting at blanks
/// would close those gaps, and shift the later values.
fn has_gaps(by_tabs: &NumberedRows) -> bool {
    let rows = || by_tabs.iter().map(|(_, row)| row);
    let width = rows().next().map_or(0, Record::written_len);
    let is_grid = rows().all(|row| row.written_len() == width);
    // In `1 2<tab><tab>5` the spaces divide fields too, so the tabs mark no columns.
    let has_spaces = rows().any(|row| row.fields().any(|field| field.contains(&b' ')));
    // `width` includes the empty fields at the end of a row, which `fields` leaves out. So those count as gaps too.
    let has_empty_field =
        rows().any(|row| row.fields().filter(|field| !field.is_empty()).count() < width);
    // In `<tab>1<tab>2` and `1<tab><tab>2`, the tabs only indent or align.
    let is_padded = (0..2).any(|column| rows().all(|row| row.get(column).is_empty()));
    is_grid && !has_spaces && has_empty_field && !is_padded
}

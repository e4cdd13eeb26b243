//! The first rows of a table, and the separator that makes sense of them.

use super::record::Record;
use crate::base::text::lower_case;
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::formats::fields::{is_number, words};
use crate::formats::lines::Lines;
use crate::formats::{ReadOptions, Reading, Separator};

const SAMPLED_ROWS: usize = 200;

/// Rows that are not blank, each with the number of its last line.
pub(in crate::formats) type Rows = Vec<(u64, Record)>;

pub(in crate::formats) struct Sample {
    pub separator: Separator,
    pub ignores_quotes: bool,
    /// The lines up to this one are skipped, or only announce the separator.
    pub hint_line: u64,
    /// The last comment before the rows, without its mark.
    pub last_comment: Record,
    pub last_comment_line: u64,
    pub rows: Rows,
    /// Whether the table has no other rows.
    pub is_whole: bool,
}

pub(in crate::formats) fn is_comment(line: &[u8], options: &ReadOptions) -> bool {
    line.trim_ascii_start()
        .first()
        .is_some_and(|first| options.comment.as_deref().unwrap_or("#%").as_bytes().contains(first))
}

impl Sample {
    /// A row has `leading_words` words at least before a number can come.
    pub fn new(lines: &Lines, options: &ReadOptions, leading_words: usize) -> Result<Self> {
        lines.refuse_head_of(|line| is_comment(line, options))?;
        let hint = match lower_case(lines.head_lines().next().unwrap_or_default())[..] {
            [b's', b'e', b'p', b'=', byte, ..] | [b'"', b's', b'e', b'p', b'=', byte, ..] => {
                byte.is_ascii().then_some(Separator::Byte(byte))
            }
            _ => None,
        };
        let hint_line = lines.number() + u64::from(hint.is_some());
        let body =
            || (lines.number() + 1..).zip(lines.head_lines()).skip(usize::from(hint.is_some()));
        let filled = body()
            .map(|(_, line)| line)
            .filter(|line| !line.is_empty() && !is_comment(line, options));
        let ignores_quotes =
            options.quotes.map_or_else(|| has_stray_quotes(filled), |quotes| !quotes);
        let rows_by = |separator| {
            let (mut rows, mut record) = (Rows::new(), Record::new(ignores_quotes));
            for (number, line) in body() {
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
            None => choose_separator(rows_by, leading_words).ok_or_else(|| {
                let refusal =
                    Kind::Ambiguous.says("both commas and semicolons could divide the fields");
                refusal.set("separator", ",", "").set("separator", ";", "")
            })?,
        };
        let (mut last_comment, mut last_comment_line) = (Record::default(), 0);
        let filled =
            body().map(|(number, line)| (number, line.trim_ascii())).filter(|it| !it.1.is_empty());
        if let Some((number, comment)) = filled.take_while(|it| is_comment(it.1, options)).last() {
            _ = last_comment.feed(&comment[1..], b"", separator);
            last_comment_line = number;
        }
        let rows = rows_by(separator).unwrap_or_default();
        let is_whole = lines.is_whole() && rows.len() < SAMPLED_ROWS;
        Ok(Self {
            separator,
            ignores_quotes,
            hint_line,
            last_comment,
            last_comment_line,
            rows,
            is_whole,
        })
    }

    /// One to read the rows into.
    pub fn record(&self) -> Record {
        Record::new(self.ignores_quotes)
    }

    /// Adds the flags for what it has found. The titles end at `title_line`.
    pub fn describe(&self, reading: &mut Reading, title_line: u64) {
        reading.separator(self.separator);
        reading.set("skip", title_line.to_string());
        if self.ignores_quotes {
            reading.set("quotes", false);
        }
    }
}

/// Programs that write tabs seldom know of quotes. If each line is a whole row, a quote that it leaves open is part of a
/// name.
fn has_stray_quotes<'l>(lines: impl Iterator<Item = &'l [u8]> + Clone) -> bool {
    let count = |line: &[u8], wanted: u8| line.iter().filter(|&&byte| byte == wanted).count();
    let opens_quote = |line: &[u8]| {
        line.split(|&byte| byte == b'\t').any(|field| field.starts_with(b"\""))
            && count(line, b'"') % 2 == 1
    };
    let tabs = lines.clone().next().map_or(0, |line| count(line, b'\t'));
    tabs > 0
        && lines.clone().any(|line| line.contains(&b'"') && opens_quote(line))
        && lines.clone().skip(1).any(|line| !line.contains(&b'"'))
        && lines.into_iter().all(|line| count(line, b'\t') == tabs)
}

fn choose_separator(
    rows_by: impl Fn(Separator) -> Option<Rows>,
    leading_words: usize,
) -> Option<Separator> {
    // Titles come first, so the rows that decide are the later ones. A few may be broken.
    let splits = |separator| {
        let mut rows = rows_by(separator)?;
        rows.drain(..rows.iter().take(5).take_while(|(_, row)| row.len() < 2).count());
        let split_count = rows.iter().filter(|(_, row)| row.len() >= 2).count();
        (2 * split_count > rows.len()).then_some(rows)
    };
    let by_blanks = splits(Separator::Blanks);
    let all_blank_rows = |test: &dyn Fn(&Record) -> bool| {
        by_blanks.as_ref().is_some_and(|rows| rows.iter().all(|(_, row)| test(row)))
    };
    // "1 2<tab>5" and "a b 0,5" have no field with a space in it, and NetworkX's dictionaries have commas.
    let is_plain = |row: &Record| {
        row.fields()
            .take(leading_words)
            .all(|field| !field.iter().any(|byte| b",;|".contains(byte)))
    };
    let ends_in_value = |row: &Record| {
        row.len() == leading_words + 1
            && (row.get(leading_words).starts_with(b"{") || is_number(row.get(leading_words)))
    };
    let by_tabs = splits(Separator::Byte(b'\t'));
    // Blanks would close the gap that a missing value leaves between tabs.
    let has_gaps = by_tabs.as_ref().is_some_and(|rows| {
        let width = rows[0].1.written_len();
        rows.iter().all(|(_, row)| {
            row.written_len() == width && row.fields().all(|field| !field.contains(&b' '))
        }) && rows
            .iter()
            .any(|(_, row)| row.fields().filter(|field| !field.is_empty()).count() < width)
            && rows.iter().any(|(_, row)| !row.get(0).is_empty())
            && rows.iter().any(|(_, row)| !row.get(1).is_empty())
    });
    // "a b<tab>0.5" is a pair and its value, since a fraction names no vertex.
    let has_one_tab = by_tabs.as_ref().is_some_and(|rows| {
        rows.iter().all(|(_, row)| row.len() == 2)
            && rows.iter().any(|(_, row)| row.get(1).contains(&b'.'))
    });
    if !has_gaps
        && all_blank_rows(&|row| {
            is_plain(row)
                && (row.fields().all(is_number)
                    || ((by_tabs.is_none() || has_one_tab && leading_words == 2)
                        && ends_in_value(row)))
        })
    {
        return Some(Separator::Blanks);
    }
    if by_tabs.is_some() {
        return Some(Separator::Byte(b'\t'));
    }
    let is_even = |rows: &Rows| rows.iter().all(|(_, row)| row.len() == rows[0].1.len());
    // Between semicolons, a comma is natural in a number or before a space.
    let is_natural = |field: &[u8]| {
        is_number(field) || words(field).all(|word| !word[..word.len() - 1].contains(&b','))
    };
    Some(match [b';', b',', b'|'].map(|byte| splits(Separator::Byte(byte))) {
        [Some(semicolons), Some(commas), _]
            if is_even(&commas)
                && !semicolons.iter().all(|(_, row)| row.fields().all(is_natural)) =>
        {
            (!is_even(&semicolons) || semicolons[0].1.len() < commas[0].1.len())
                .then_some(Separator::Byte(b','))?
        }
        [Some(_), ..] => Separator::Byte(b';'),
        [_, Some(_), _] => Separator::Byte(b','),
        [.., Some(_)]
            if by_blanks.is_none()
                || !all_blank_rows(&|row| {
                    row.len() >= 2 && row.fields().all(|field| field != b"|")
                }) =>
        {
            Separator::Byte(b'|')
        }
        _ => Separator::Blanks,
    })
}

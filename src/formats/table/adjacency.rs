//! Reads an adjacency list: each row has a vertex, and then its neighbours. The names are any text. There are no values, so a
//! limit is refused. A first row is a header only if the user says so, and `check_neighbour_header` objects if it looks like one.

use super::checks::check_neighbour_header;
use crate::diagnostic::quoted;
use crate::error::Result;
use crate::formats::collector::Collector;
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::{Sample, is_comment};
use crate::formats::fields::malformed;
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::{GraphFile, ReadOptions, Reading, Separator};

pub(in crate::formats) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    options.refuse_limit("an adjacency list has none")?;
    let reading = Reading::of("a vertex and its neighbours in each row", "adjacency");
    let mut collector = Collector::new(options, reading);
    // The sample holds the first rows, and consumes no line. It guesses the separator as for a table of pairs.
    let names_per_row = 2;
    let sample = Sample::new(lines, options, names_per_row)?;
    let separator = separator_of(&sample, lines, options);
    let header = sample.rows.first().filter(|_| options.header == Some(true));
    // Each sampled row comes with the number of its last line. The preamble is the lines that are skipped before the sample.
    let lines_before_data = header.map_or(sample.preamble_lines, |&(line, _)| line);
    let (mut interner, mut record) = (Interner::default(), sample.empty_record());
    collector.reading.set_separator(separator);
    collector.reading.set("header", header.is_some());
    while lines.advance()? {
        if lines.number() > lines_before_data && !is_comment(lines.text(), options) {
            record.read(lines, separator)?;
            // A trailing comment may start at field 1 or later, since field 0 is always a name.
            record.drop_comment(1, options);
            add_row(&record, &mut interner, &mut collector)?;
        }
    }
    let file = collector.finish_named(interner)?;
    // This check comes last, since it looks at the degrees of the first row's names in the finished graph.
    check_neighbour_header(&sample, options, &file).map(|()| file)
}

/// The user's separator, or else the sample's guess, with two corrections. The sample falls back to blanks if no separator splits
/// most rows, but here most rows may be a lone vertex. And it takes tabs for the only separator, even in `ann<tab>bob cy`. So a
/// guess of blanks or tabs is made again, and a single line that shows a separator decides.
fn separator_of(sample: &Sample, lines: &Lines, options: &ReadOptions) -> Separator {
    let is_doubtful = matches!(sample.separator, Separator::Blanks | Separator::Byte(b'\t'));
    if options.separator.is_some() || !is_doubtful {
        return sample.separator;
    }
    // Tabs come first, as in the sample: beside them, a comma is part of a name.
    separator_by_tabs(lines, options)
        .or_else(|| separator_by_punctuation(sample))
        .unwrap_or(Separator::Blanks)
}

/// Chooses between tabs alone and *blanks*, which are both spaces and tabs. `None` if the first lines have no inner tab.
fn separator_by_tabs(lines: &Lines, options: &ReadOptions) -> Option<Separator> {
    // The sampled rows are split already, so the tabs are counted in the raw lines.
    let body =
        || lines.head_lines().filter(|line| !is_comment(line, options)).map(<[u8]>::trim_ascii);
    let tabs = |line: &[u8]| line.iter().filter(|&&byte| byte == b'\t').count();
    if body().all(|line| tabs(line) == 0) {
        return None;
    }
    // In `ann<tab>bob cy`, the space is taken to divide two neighbours. Spaces belong to the names instead if some line has tabs
    // between its neighbours too, or a space in its first name, as `Ann Lee<tab>bob` and a lone `Ann Lee` have.
    let has_spaced_name =
        |line: &[u8]| line.iter().take_while(|&&byte| byte != b'\t').any(|&byte| byte == b' ');
    let are_spaces_in_names = body().any(|line| tabs(line) > 1 || has_spaced_name(line));
    Some(if are_spaces_in_names { Separator::Byte(b'\t') } else { Separator::Blanks })
}

/// A comma, or else a semicolon, if the sample has left one inside a first field, as it does with `ann,bob,cy`. Between quotes
/// it is part of a name.
fn separator_by_punctuation(sample: &Sample) -> Option<Separator> {
    let rows = || sample.rows.iter().map(|(_, row)| row);
    let divides = |byte: &u8| rows().any(|row| !row.is_quoted(0) && row.get(0).contains(byte));
    b",;".iter().copied().find(divides).map(Separator::Byte)
}

/// Adds the row's vertex, even if it has no neighbour, and its edges. Blank rows and empty fields of neighbours are skipped.
fn add_row(record: &Record, interner: &mut Interner, collector: &mut Collector) -> Result<()> {
    if record.len() == 0 {
        return Ok(());
    }
    // Drop the colon of the common form `a: b c`. Between quotes, a colon is part of the name.
    let name =
        record.get(0).strip_suffix(b":").filter(|_| !record.is_quoted(0)).unwrap_or(record.get(0));
    if name.is_empty() {
        return malformed(format!("no vertex stands before {}", quoted(record.get(1))));
    }
    let vertex = interner.name(name)?;
    for neighbour in record.fields().skip(1).filter(|field| !field.is_empty()) {
        collector.add(vertex, interner.name(neighbour)?);
    }
    Ok(())
}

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
    // The sample is the first rows. The 2 is the number of names that start a row, as in a table of pairs.
    let sample = Sample::new(lines, options, 2)?;
    let separator = separator_of(&sample, lines, options);
    let header = sample.rows.first().filter(|_| options.header == Some(true));
    // The last line before the data.
    let skip = header.map_or(sample.preamble_lines, |&(line, _)| line);
    let (mut interner, mut record) = (Interner::default(), sample.empty_record());
    collector.reading.set_separator(separator);
    collector.reading.set("header", header.is_some());
    while lines.advance()? {
        if lines.number() > skip && !is_comment(lines.text(), options) {
            record.read(lines, separator)?;
            // A trailing comment may start at field 1 or later, since field 0 is always a name.
            record.drop_comment(1, options);
            add_row(&record, &mut interner, &mut collector)?;
        }
    }
    let file = collector.finish_named(interner)?;
    check_neighbour_header(&sample, options, &file).map(|()| file)
}

/// The sample chooses the separator that splits most rows, but here most rows may be a lone vertex. So a guess of blanks or
/// tabs is made again, from any row that shows a separator.
fn separator_of(sample: &Sample, lines: &Lines, options: &ReadOptions) -> Separator {
    let rows = || sample.rows.iter().map(|(_, row)| row);
    if options.separator.is_some()
        || !matches!(sample.separator, Separator::Blanks | Separator::Byte(b'\t'))
    {
        return sample.separator;
    }
    let body =
        || lines.head_lines().filter(|line| !is_comment(line, options)).map(<[u8]>::trim_ascii);
    let tabs = |line: &[u8]| line.iter().filter(|&&byte| byte == b'\t').count();
    if body().any(|line| tabs(line) > 0) {
        // In `ann<tab>bob cy`, blanks divide the neighbours. A second tab, or `Ann Lee<tab>`, shows that only tabs divide names.
        let has_spaced_name =
            |line: &[u8]| line.iter().take_while(|&&byte| byte != b'\t').any(|&byte| byte == b' ');
        let divides_names = body().any(|line| tabs(line) > 1 || has_spaced_name(line));
        return if divides_names { Separator::Byte(b'\t') } else { Separator::Blanks };
    }
    // Split at blanks, a row such as `ann,bob,cy` has its separator inside its first field.
    let divides = |byte: &u8| rows().any(|row| !row.is_quoted(0) && row.get(0).contains(byte));
    match b",;".iter().copied().find(divides) {
        Some(byte) => Separator::Byte(byte),
        None => Separator::Blanks,
    }
}

fn add_row(record: &Record, interner: &mut Interner, collector: &mut Collector) -> Result<()> {
    if record.len() == 0 {
        return Ok(());
    }
    // Drop the colon of the common form "a: b c".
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

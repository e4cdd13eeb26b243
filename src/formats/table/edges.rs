//! A table with an edge in each row.

use super::headings::{SCORES, end_columns, first_named, index_columns};
use super::layout::{Layout, counts_rows};
use super::record::Record;
use crate::error::Result;
use crate::formats::collector::Collector;
use crate::formats::fields::{Parsed, is_number, quoted, score, two_numbers, whole_number};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::text::joined;
use crate::formats::{GraphFile, Name, Names, ReadOptions, Separator};
use crate::memory::List;

/// Plain numbers are looked up this many rows at a time, so that their cache misses overlap.
const BATCH: usize = 4096;

struct Columns {
    ends: [usize; 2],
    score: Option<usize>,
    /// How many fields a row may have.
    widths: std::ops::RangeInclusive<usize>,
    /// KONECT numbers the two sides of a bipartite graph apart.
    is_bipartite: bool,
}

pub(in crate::formats) fn read(lines: &mut Lines, options: &ReadOptions) -> Result<GraphFile> {
    let mut collector = Collector::new(options);
    let layout = Layout::new(lines, options, 2, |_| false, &mut collector.notes)?;
    let columns = Columns::choose(&layout, lines, options, &mut collector.notes)?;
    let is_bare = layout.width == 2
        && columns.ends == [0, 1]
        && !columns.is_bipartite
        && options.threshold.is_none();
    let separator = if let Separator::Byte(byte) = layout.separator { byte } else { b' ' };
    let (mut interner, mut record) = (Interner::default(), Record::default());
    layout.skip_to_data(lines)?;
    let mut batch = List::with_capacity(BATCH);
    while lines.advance()? {
        let added = match two_numbers(lines.text(), separator).filter(|_| is_bare) {
            Some(pair) if batch.len() < BATCH => {
                batch.push(pair);
                continue;
            }
            Some(pair) => add_numbered(
                std::mem::replace(&mut batch, List::filled(1, pair)),
                &mut interner,
                &mut collector,
            ),
            None if layout.read_row(lines, &mut record)? => {
                columns.add(&record, &mut interner, &mut collector)
            }
            None => Ok(()),
        };
        added.map_err(|cause| lines.fault(cause))?;
    }
    add_numbered(batch, &mut interner, &mut collector).map_err(|cause| lines.fault(cause))?;
    if interner.has_guessed_encoding {
        collector
            .notes
            .push("read the names that are not UTF-8 as Windows-1252 (see --encoding)".to_owned());
    }
    let (names, numbers) = interner.finish();
    collector.renumber(&numbers);
    let row_count = collector.listed();
    let mut file = collector.finish(lines, names)?;
    if let (Some(first), [], None) = (layout.rows.first(), &layout.headings[..], options.header) {
        doubt_first_row(first, row_count, lines, &mut file)?;
    }
    file.notes.extend(look_alike(&file.names));
    Ok(file)
}

fn add_numbered(
    pairs: List<[u64; 2]>,
    interner: &mut Interner,
    collector: &mut Collector,
) -> Parsed<()> {
    pairs.iter().try_for_each(|&[u, v]| {
        collector.add_scored(interner.number(u)?, interner.number(v)?, None)
    })
}

/// A note on two names that were probably meant to be one.
fn look_alike(names: &Names) -> Option<String> {
    names.iter().find_map(|name| {
        let Name::Text(text) = name else { return None };
        let bare = text.strip_suffix(".0").unwrap_or(text);
        if bare == text && !text.contains(char::is_whitespace) {
            return None;
        }
        let plain = joined(bare.split_whitespace().map(str::as_bytes), b" ");
        (*plain != *text.as_bytes() && names.resolve(&plain).is_ok()).then(|| {
            let (text, plain) = (quoted(text.as_bytes()), quoted(&plain));
            format!("names are text, so {text} and {plain} are two vertices")
        })
    })
}

/// Without a header that could be told, the first row may still be one, or a line of sizes.
fn doubt_first_row(
    first: &Record,
    row_count: u64,
    lines: &Lines,
    file: &mut GraphFile,
) -> Result<()> {
    let sizes = match first.fields().map(whole_number).collect::<Option<List<_>>>().as_deref() {
        Some(&[vertices, edges]) => Some([vertices, edges]),
        Some(&[vertices, columns, edges]) if vertices == columns => Some([vertices, edges]),
        _ => None,
    };
    if let Some([vertices, edges]) = sizes
        && edges > 2
        && edges == row_count - 1
        && file.names.iter().all(|name| {
            let id = match name {
                Name::Number(number) => Some(number.into()),
                Name::Text(text) => whole_number(text.as_bytes()),
            };
            id.is_some_and(|id| id <= vertices || id == edges)
        })
    {
        return Err(lines.file_fault(
            "the first row could be an edge or the graph's size: give --no-header or --header",
        ));
    }
    let is_lone = |field: &[u8]| {
        !is_number(field)
            && file
                .names
                .resolve(field)
                .is_ok_and(|vertex| file.graph.neighbours(vertex).is_ok_and(|near| near.len() <= 1))
    };
    if first.fields().take(2).all(is_lone) {
        file.notes.push(
            "took the first row as an edge, although its names stand nowhere else (see --header)"
                .to_owned(),
        );
    }
    Ok(())
}

impl Columns {
    fn choose(
        layout: &Layout,
        lines: &Lines,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let index_count = index_columns(&layout.headings).min(layout.width.saturating_sub(2));
        let ends = match (&options.columns, end_columns(&layout.headings)) {
            (Some([first, second]), _) => {
                [layout.column(first, lines)?, layout.column(second, lines)?]
            }
            (None, Some(ends)) => ends,
            (None, None) => match doubt_about(layout, index_count) {
                Some(doubt) => {
                    return Err(lines.fault(format_args!(
                        "{doubt}: give --columns with the two that name an edge's ends"
                    )));
                }
                None => [index_count, index_count + 1],
            },
        };
        if ends[0] == ends[1] {
            return Err(lines.file_fault("--columns names one column twice"));
        }
        if layout.width > 2 {
            notes.push(format!(
                "took columns {} and {} of {} as the ends of each edge (see --columns)",
                ends[0] + 1,
                ends[1] + 1,
                layout.width
            ));
        }
        let numeric: List<usize> = (index_count..layout.width)
            .filter(|column| !ends.contains(column) && layout.is_numeric(*column))
            .collect();
        let score =
            match (&options.score_column, first_named(&layout.headings, &SCORES), &numeric[..]) {
                (Some(name), ..) => Some(layout.column(name, lines)?),
                (None, Some(named), _) => Some(named),
                (None, None, [_, _, ..]) if options.threshold.is_some() => {
                    return Err(
                        lines.fault("several columns could be the score: give --score-column")
                    );
                }
                (None, None, _) => numeric
                    .first()
                    .copied()
                    .or((layout.width == 3 && ends == [0, 1] && options.threshold.is_some())
                        .then_some(2)),
            };
        // Rows of uneven width may be adjacency lists, or names with the separator in them.
        let widths = match layout.separator {
            _ if options.columns.is_some() => 0..=usize::MAX,
            Separator::Blanks => layout.width..=layout.width,
            Separator::Byte(_) => 0..=layout.width,
        };
        let is_bipartite = lines.head().starts_with(b"% bip");
        notes.extend(is_bipartite.then(|| {
            "named the two sides of this bipartite graph L1, L2, ... and R1, R2, ...".to_owned()
        }));
        Ok(Self { ends, score, widths, is_bipartite })
    }

    fn add(
        &self,
        record: &Record,
        interner: &mut Interner,
        collector: &mut Collector,
    ) -> Parsed<()> {
        let mut vertex = |side: usize| match record.get(self.ends[side]) {
            [] => Err(format!(
                "column {} is empty, but an edge has two ends (see --separator and --columns)",
                self.ends[side] + 1
            )),
            name if self.is_bipartite => interner.name(&joined([&b"LR"[side..=side], name], b"")),
            name => interner.name(name),
        };
        let (u, v) = (vertex(0)?, vertex(1)?);
        if !self.widths.contains(&record.len()) {
            let (found, usual) = (record.len(), self.widths.end());
            return Err(format!(
                "this row has {found} fields, and others {usual}: give --separator, or --columns to ignore the rest"
            ));
        }
        collector.add_scored(
            u,
            v,
            self.score
                .map(|column| weight_in(record.get(column)))
                .filter(|field| !field.is_empty()),
        )
    }
}

/// Why the first two columns after the row numbers may not be the ends of edges.
fn doubt_about(layout: &Layout, first: usize) -> Option<&'static str> {
    let rows = &layout.rows;
    let column = |index: usize| rows.iter().map(move |row| row.get(index));
    let is_fraction = |field: &[u8]| score(field).is_ok_and(|value| value.fract() != 0.0);
    let is_bit = |field: &[u8]| score(field).is_ok_and(|value| value == 0.0 || value == 1.0);
    let has_third = layout.width >= first + 3;
    if rows.len() < 3 {
        None
    } else if (first..first + 2)
        .any(|index| column(index).all(is_number) && column(index).any(is_fraction))
        || (has_third
            && layout.width - first <= rows.len() + 1
            && rows.iter().all(|row| row.fields().skip(1).all(is_bit)))
    {
        Some("this looks like a matrix or a column of scores, not like pairs of names")
    } else if !has_third {
        None
    } else if first == 0
        && counts_rows(rows)
        && column(2).any(|end| end != rows[0].get(2))
        && column(2).any(|end| column(1).any(|other| other == end))
    {
        Some("the first column may only count the rows")
    } else if column(first + 1).all(|kind| kind == rows[0].get(first + 1))
        && !layout.is_numeric(first + 1)
        && !layout.is_numeric(first + 2)
    {
        Some("the second column is the same in every row")
    } else {
        None
    }
}

/// The `weight` of a NetworkX dictionary, or any other field as it is.
fn weight_in(field: &[u8]) -> &[u8] {
    const KEY: &[u8] = b"'weight':";
    if !field.starts_with(b"{") {
        return field;
    }
    let value = field
        .windows(KEY.len())
        .position(|window| window == KEY)
        .map_or(&[][..], |start| &field[start + KEY.len()..]);
    let value = value.split(|byte| b",})".contains(byte)).next().unwrap_or_default();
    value.rsplit(|&byte| byte == b'(').next().unwrap_or_default().trim_ascii()
}

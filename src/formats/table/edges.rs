//! A table with an edge in each row.

use super::checks::Oddities;
use super::columns::{Columns, Qualifiers, columns_flag};
use super::layout::Layout;
use super::record::Record;
use super::sample::Sample;
use crate::base::graph::Vertex;
use crate::base::text::joined;
use crate::error::Result;
use crate::formats::collector::Collector;
use crate::formats::fields::{Parsed, is_missing, quoted, score_with, two_numbers, words};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::notes::Notes;
use crate::formats::{Arrangement, GraphFile, ReadOptions, Reading, Separator};
use crate::host::memory::List;

/// Plain numbers are looked up this many rows at a time, so that their cache misses overlap.
const BATCH: usize = 4096;

struct Reader<'a> {
    layout: &'a Layout<'a>,
    columns: Columns<'a>,
    /// KONECT numbers the two sides of a bipartite graph apart.
    is_bipartite: bool,
    /// R quotes every name, so that a bare NA is none.
    are_names_quoted: bool,
    interner: Interner,
    /// For each vertex, the first that stood beside it, if they are watched.
    qualifiers: List<Option<List<u8>>>,
    collector: Collector,
    oddities: Oddities,
}

pub(super) fn read(lines: &mut Lines, options: &ReadOptions, sample: Sample) -> Result<GraphFile> {
    let mut collector = Collector::new(options, Reading::default());
    let mut notes = Notes::default();
    let layout = Layout::new(sample, lines, options, 2, &|_| false, &mut notes)?;
    collector.notes = notes.sentences;
    collector.opening_notes = collector.notes.len();
    collector.reading = layout.reading.clone();
    collector.survey.arrangement =
        if layout.width > 3 { Arrangement::WidePairs } else { Arrangement::Pairs };
    let columns = Columns::choose(&layout, lines, options, &mut collector)?;
    let is_bipartite = lines.head_lines().next().is_some_and(marks_bipartite);
    collector.notes.extend(is_bipartite.then(|| {
        "named the two sides of this bipartite graph L1, L2, ... and R1, R2, ...".to_owned()
    }));
    let is_quoted = |row: &Record, end| row.is_quoted(end) || is_missing(row.get(end));
    let are_names_quoted =
        layout.rows.iter().all(|row| columns.ends.iter().all(|&end| is_quoted(row, end)));
    let (interner, oddities) = Default::default();
    let mut reader = Reader {
        layout: &layout,
        columns,
        is_bipartite,
        are_names_quoted,
        interner,
        qualifiers: List::new(),
        collector,
        oddities,
    };
    reader.read_rows(lines)?;

    let Reader { columns, interner, collector, mut oddities, .. } = reader;
    (oddities.pairs, oddities.loops) = (collector.listed(), collector.loops);
    let mut file = collector.finish_named(lines, interner)?;
    oddities
        .check(&layout, columns.ends, options, &mut file)
        .map_err(|cause| lines.file_fault(cause))?;
    Ok(file)
}

/// KONECT's first line has the kind of graph, and then the kind of its weights.
fn marks_bipartite(line: &[u8]) -> bool {
    let is_kind_of_weights = |word: &[u8]| {
        word.ends_with(b"weighted")
            || word.ends_with(b"signed")
            || matches!(word, b"positive" | b"dynamic")
    };
    let mut words = words(line);
    words.by_ref().take(2).eq([&b"%"[..], b"bip"]) && words.next().is_none_or(is_kind_of_weights)
}

impl Reader<'_> {
    fn read_rows(&mut self, lines: &mut Lines) -> Result<()> {
        let layout = self.layout;
        let is_bare = layout.width == 2
            && self.columns.ends == [0, 1]
            && self.columns.conditions.is_empty()
            && !self.is_bipartite
            && matches!(self.columns.qualifiers, Qualifiers::None)
            && self.collector.limit.is_none();
        let separator = if let Separator::Byte(byte) = layout.separator { byte } else { b' ' };
        let (mut batch, mut record) = (List::with_capacity(BATCH), layout.blank.clone());
        layout.skip_to_data(lines)?;
        while lines.advance()? {
            let added = match two_numbers(lines.text(), separator).filter(|_| is_bare) {
                Some(pair) if batch.len() < BATCH => {
                    batch.push(pair);
                    continue;
                }
                Some(pair) => {
                    self.add_numbered(&std::mem::replace(&mut batch, List::filled(1, pair)))
                }
                None if layout.read_row(lines, &mut record)? => {
                    self.add_row(&record, lines.number())
                }
                None => {
                    self.oddities.see_comment(layout, lines);
                    Ok(())
                }
            };
            added.map_err(|cause| lines.fault(cause))?;
        }
        self.add_numbered(&batch).map_err(|cause| lines.fault(cause))
    }

    fn add_numbered(&mut self, pairs: &[[u64; 2]]) -> Parsed<()> {
        for &[u, v] in pairs {
            self.collector.add(self.interner.number(u)?, self.interner.number(v)?);
        }
        Ok(())
    }

    fn add_row(&mut self, record: &Record, line: u64) -> Parsed<()> {
        let ends = self.columns.ends;
        let names = ends.map(|end| record.get(end));
        if self.layout.is_header_again(record) {
            self.oddities.repeated_headers += 1;
            return Ok(());
        }
        let is_absent = |side: usize| {
            names[side].is_empty()
                || (self.are_names_quoted && names[side] == b"NA" && !record.is_quoted(ends[side]))
        };
        if is_absent(0) || is_absent(1) {
            return self.add_lone(record, [0, 1].into_iter().find(|&side| !is_absent(side)), line);
        }
        if !self.columns.widths.contains(&record.len()) {
            return Err(format!(
                "this row has {} fields, and others {}: give --format adjacency if they are neighbours, \
                 or --separator, or --columns to ignore the rest",
                record.len(),
                self.layout.width
            ));
        }
        let (u, v) = (self.vertex(0, record)?, self.vertex(1, record)?);
        if !self.meets_conditions(record)? {
            self.collector.excluded += 1;
            return Ok(());
        }
        self.collector.add_scored(u, v, self.columns.score.map(|score| score.of(record)))
    }

    #[inline]
    fn vertex(&mut self, side: usize, record: &Record) -> Parsed<Vertex> {
        let name = record.get(self.columns.ends[side]);
        match self.columns.qualifiers {
            _ if self.is_bipartite => self.interner.name(&joined([&b"LR"[side..=side], name], b"")),
            Qualifiers::None => self.interner.name(name),
            Qualifiers::Joined(columns) => {
                self.interner.name(&joined([record.get(columns[side]), name], b":"))
            }
            Qualifiers::Watched(columns) => {
                self.watched_vertex(name, record.get(columns[side]), columns)
            }
        }
    }

    fn watched_vertex(
        &mut self,
        name: &[u8],
        qualifier: &[u8],
        columns: [usize; 2],
    ) -> Parsed<Vertex> {
        let vertex = self.interner.name(name)?;
        self.qualifiers.resize(self.qualifiers.len().max(vertex as usize + 1), None);
        let first = self.qualifiers[vertex as usize].get_or_insert_with(|| qualifier.into());
        if **first == *qualifier {
            return Ok(vertex);
        }
        let [name, first, second] = [name, first, qualifier].map(quoted);
        let [apart, together] = [Qualifiers::Joined(columns), Qualifiers::None]
            .map(|it| columns_flag(self.columns.ends, it));
        Err(format!(
            "the id {name} stands beside both {first} and {second}: give --columns {apart} if those are two vertices, or \
             --columns {together} if they are one"
        ))
    }

    fn meets_conditions(&self, record: &Record) -> Parsed<bool> {
        for (value, condition) in &self.columns.conditions {
            let field = value.of(record);
            if is_missing(field) || !condition.admits(score_with(field, self.collector.comma)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A row that lacks an end gives the other as a vertex, if nothing suggests a broken pair.
    #[cold]
    fn add_lone(&mut self, record: &Record, given: Option<usize>, line: u64) -> Parsed<()> {
        let ends = self.columns.ends;
        if let Some(&empty) = ends.iter().find(|&&end| record.get(end).is_empty()) {
            let name = given.map_or(&[][..], |side| record.get(ends[side]));
            let may_be_pair = record.len() == 1
                && !record.is_quoted(0)
                && name.iter().any(|byte| b"\t,;".contains(byte));
            let is_ornament = name.iter().all(u8::is_ascii_punctuation);
            if is_ornament || may_be_pair || record.len() > ends[0].max(ends[1]) + 1 {
                return Err(format!(
                    "column {} is empty beside {}, but an edge has two ends (see --separator and --columns)",
                    empty + 1,
                    quoted(name)
                ));
            }
            self.oddities.see_lone_name(name, line);
        } else {
            self.oddities.missing_ends += 1;
        }
        given.map_or(Ok(()), |side| self.vertex(side, record).map(drop))
    }
}

//! Reads a list of pairs: a table with an edge in each row.
//!
//! `layout` and `columns` have guessed from the first rows where the data starts and what each column holds. This module
//! holds every row to those guesses. Any text is a valid name, so a footer or a broken row would silently add vertices. Most
//! of the code here looks for such *stray rows*, by heuristics that refuse the file or raise a doubt. The only stray rows that
//! are dropped are repeats of the header.

use super::checks::check_first_row;
use super::columns::{ColumnRoles, QUOTE_FIELDS, Qualifiers, columns_flag};
use super::ends::ask_for_columns;
use super::layout::Layout;
use super::style::{lacks_trait, shared_style, style};
use crate::base::graph::Vertex;
use crate::base::text::joined;
use crate::diagnostic::{Diagnostic, Kind, quoted};
use crate::error::{Error, Result};
use crate::formats::collector::Collector;
use crate::formats::csv::record::Record;
use crate::formats::csv::sample::Sample;
use crate::formats::fields::{counted, is_missing, is_number, table_value, whole_number, words};
use crate::formats::interner::Interner;
use crate::formats::lines::Lines;
use crate::formats::{Arrangement, GraphFile, ReadOptions, Reading, Separator};
use crate::host::memory::List;

/// Names that are plain numbers are looked up this many rows at a time, so that their cache misses overlap.
const BATCH: usize = 4096;

struct PairReader<'a> {
    layout: &'a Layout<'a>,
    columns: ColumnRoles<'a>,
    /// Whether this is a bipartite graph from the KONECT collection, whose two sides are each numbered from 1.
    is_bipartite: bool,
    /// Whether the sampled names are all in quotes, as R writes them. An `NA` without quotes is then a missing end, and not a
    /// name.
    are_names_quoted: bool,
    interner: Interner,
    /// A *qualifier* is what an id is unique within, such as a person's family. Under `Qualifiers::Watched`, ids are assumed to
    /// be unique without it. This then has the first qualifier of each vertex of the interner, to check that.
    qualifiers: List<Option<List<u8>>>,
    collector: Collector,
    /// For each end, the traits that all its sampled names have, such as a digit or a capital. The last sampled row is left
    /// out, since it may be a footer.
    shared_styles: [u8; 2],
    repeated_headers: u64,
    /// The rows that have only one end.
    lone_names: u64,
    /// The latest row that looked like a footer: its doubt, and the number of pairs once that row has been added. The doubt is
    /// raised only if no pair follows.
    footer: Option<(Diagnostic, u64)>,
}

pub(super) fn read(lines: &mut Lines, options: &ReadOptions, sample: Sample) -> Result<GraphFile> {
    let mut collector = Collector::new(options, Reading::default());
    // A row has two names, and no vertex is known yet that could tell a name from a heading.
    let (name_count, is_known_vertex) = (2, |_: &[u8]| false);
    let layout = Layout::new(sample, options, name_count, &is_known_vertex, &mut collector.notes)?;
    collector.reading = layout.reading.clone();
    collector.statistics.arrangement =
        if layout.width > 3 { Arrangement::WidePairs } else { Arrangement::Pairs };
    let columns = ColumnRoles::choose(&layout, options, &mut collector)?;
    let (ends, is_bipartite) =
        (columns.ends, lines.head_lines().next().is_some_and(marks_bipartite));
    if is_bipartite {
        collector.notes.note("named the sides of this bipartite graph L1, ... and R1, ...");
    }
    let is_quoted = |row: &Record, end| row.is_quoted(end) || is_missing(row.get(end));
    let above_last = &layout.rows[..layout.rows.len().saturating_sub(1)];
    let mut reader = PairReader {
        layout: &layout,
        columns,
        is_bipartite,
        are_names_quoted: layout.rows.iter().all(|row| ends.iter().all(|&end| is_quoted(row, end))),
        interner: Interner::default(),
        qualifiers: List::new(),
        collector,
        shared_styles: ends.map(|end| shared_style(above_last, end)),
        repeated_headers: 0,
        lone_names: 0,
        footer: None,
    };
    reader.read_rows(lines)?;
    reader.review_all_rows(options)?;
    let pairs = reader.collector.listed();
    let mut file = reader.collector.finish_named(reader.interner)?;
    if options.header.is_none() {
        check_first_row(&layout, ends, pairs, &mut file)?;
    }
    Ok(file)
}

/// Whether this is KONECT's first line for a bipartite graph: `% bip`, and perhaps the kind of its weights.
fn marks_bipartite(line: &[u8]) -> bool {
    let is_kind_of_weights = |word: &[u8]| {
        word.ends_with(b"weighted")
            || word.ends_with(b"signed")
            || matches!(word, b"positive" | b"dynamic")
    };
    let mut words = words(line);
    words.by_ref().take(2).eq([&b"%"[..], b"bip"]) && words.next().is_none_or(is_kind_of_weights)
}

fn stray_row(cause: String, line: u64) -> Diagnostic {
    Kind::StrayRows.says(cause).edit("mend or remove the row").at_line(line)
}

impl PairReader<'_> {
    fn read_rows(&mut self, lines: &mut Lines) -> Result<()> {
        let layout = self.layout;
        // In a *bare* table a row is just two names. `advance_over_pairs` then consumes each run of rows with two plain numbers,
        // and leaves any other line for `read_row`, which is false for a blank line or a comment.
        let is_bare = layout.width == 2
            && self.columns.ends == [0, 1]
            && self.columns.conditions.is_empty()
            && !self.is_bipartite
            && matches!(self.columns.qualifiers, Qualifiers::None)
            && self.collector.limit.is_none();
        let separator = if let Separator::Byte(byte) = layout.separator { byte } else { b' ' };
        let (mut batch, mut record) = (List::with_capacity(BATCH), layout.empty_record.clone());
        lines.skip_to(layout.lines_before_data)?;
        loop {
            if is_bare {
                lines.advance_over_pairs((b"", separator), |pair| {
                    if batch.len() == BATCH {
                        self.add_numbered(&batch)?;
                        batch.clear();
                    }
                    batch.push(pair);
                    Ok(())
                })?;
            }
            if !lines.advance()? {
                return self.add_numbered(&batch);
            }
            if layout.read_row(lines, &mut record)? {
                // The earlier rows go first, since `add_row` asks which names are new.
                self.add_numbered(&batch)?;
                batch.clear();
                let added = self.add_row(&record, lines.number());
                added.map_err(|error| self.suggest_units_row(error, lines.number()))?;
            }
        }
    }

    /// Adds a remedy to the error of a malformed row right below the header, since that row may give the columns' units.
    #[cold]
    fn suggest_units_row(&self, error: Error, line: u64) -> Error {
        match error {
            Error::Refused(refusal)
                if line == self.layout.lines_before_data + 1
                    && !self.layout.headings.is_empty()
                    && refusal.kind == Kind::Malformed =>
            {
                refusal.set("skip", line.to_string(), "if this row only gives units").into()
            }
            other => other,
        }
    }

    /// Raises the doubts and writes the notes that depend on all rows.
    fn review_all_rows(&mut self, options: &ReadOptions) -> Result<()> {
        let (pairs, loops, notes) =
            (self.collector.listed(), self.collector.loops, &mut self.collector.notes);
        if pairs == 0 && self.lone_names > 0 {
            let refusal = Kind::Ambiguous.says("no row has two names").give("separator", "");
            return refusal.set("format", "adjacency", "for lone vertices").refuse();
        }
        if pairs == 0 && (options.format.is_none() || !self.layout.headings.is_empty()) {
            notes.list.push(Kind::NoEdges.says("it has no rows of data, so the graph is empty"));
        }
        // If about nine in ten pairs are self-loops, the guessed columns are probably not the ends. One pair is left out of
        // the count, since it may be an unrecognised header.
        if loops >= 2 && 10 * loops >= 9 * (pairs - 1) && options.columns.is_none() {
            let cause = format!("{loops} of {pairs} pairs are self-loops");
            return ask_for_columns(Kind::Ambiguous.says(cause), self.layout);
        }
        notes.dropped(self.repeated_headers, "repeated header", "");
        if self.lone_names > 0 {
            notes.note(format!(
                "took {} with one name as a vertex each",
                counted(self.lone_names, "row")
            ));
        }
        match self.footer.take() {
            Some((doubt, pairs_up_to_footer)) if pairs_up_to_footer == pairs => notes.doubt(doubt),
            _ => Ok(()),
        }
    }

    /// Adds edges whose ends are named by plain numbers.
    fn add_numbered(&mut self, pairs: &[[u64; 2]]) -> Result<()> {
        for &[u, v] in pairs {
            self.collector.add(self.interner.number(u)?, self.interner.number(v)?);
        }
        Ok(())
    }

    fn add_row(&mut self, record: &Record, line: u64) -> Result<()> {
        let ends = self.columns.ends;
        let names = ends.map(|end| record.get(end));
        if self.layout.is_header_again(record) {
            self.repeated_headers += 1;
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
            let cause =
                format!("this row has {} fields, and others {}", record.len(), self.layout.width);
            let refusal = Kind::Ambiguous.says(cause).edit(QUOTE_FIELDS);
            return match self.collector.limit {
                Some(_) => refusal.refuse(),
                None => refusal
                    .set("format", "adjacency", "if they are neighbours")
                    .give("columns", "to ignore the rest")
                    .refuse(),
            };
        }
        // The interner numbers names as they first appear, so a vertex from this count on is new.
        let known = self.interner.count();
        let (u, v) = (self.vertex(0, record)?, self.vertex(1, record)?);
        if u.max(v) as usize >= known {
            self.check_new_names(record, [u, v].map(|end| end as usize >= known), line)?;
        }
        for (value, condition) in &self.columns.conditions {
            let value = table_value(value.of(record), self.collector.comma)?;
            if !value.is_some_and(|value| condition.admits(value)) {
                self.collector.excluded += 1;
                return Ok(());
            }
        }
        self.collector.add_with_field(u, v, self.columns.score.map(|score| score.of(record)))
    }

    /// Checks a row that brings a new name. The row may have lost a field, as `ann 0.5` has among rows like `ann bob 0.5`. Or it
    /// may be a footer, such as `Total 57` or `Exported today` below rows like `s1 s2`. `are_new` tells which ends are new.
    #[inline]
    fn check_new_names(&mut self, record: &Record, are_new: [bool; 2], line: u64) -> Result<()> {
        let [first, second] = self.columns.ends.map(|end| record.get(end));
        let lacks_value = self.columns.score.is_none_or(|score| score.of(record).is_empty());
        let may_be_value =
            || is_number(second) && (whole_number(second).is_none() || !is_number(first));
        if record.written_len() < self.layout.width && lacks_value && may_be_value() {
            let cause =
                format!("this row is short, and its end {} looks like a value", quoted(second));
            self.collector.notes.doubt(stray_row(cause, line))?;
        }
        let has_other_style =
            |side: usize| lacks_trait([first, second][side], self.shared_styles[side]);
        let is_total = || (has_other_style(0) || has_other_style(1)) && is_number(second);
        let is_prose = || are_new[1] && lacks_value && has_other_style(0) && has_other_style(1);
        if are_new[0] && self.shared_styles != [0; 2] && (is_total() || is_prose()) {
            let cause = format!("the last row, of {}, is unlike the others", quoted(first));
            self.footer = Some((stray_row(cause, line), self.collector.listed() + 1));
        }
        Ok(())
    }

    /// The vertex at one end of a row. `side` is 0 for the first end and 1 for the second.
    #[inline]
    fn vertex(&mut self, side: usize, record: &Record) -> Result<Vertex> {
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

    /// The vertex with the id `name`. Fails if the id had another qualifier before, since it may then stand for two vertices.
    fn watched_vertex(
        &mut self,
        name: &[u8],
        qualifier: &[u8],
        columns: [usize; 2],
    ) -> Result<Vertex> {
        let vertex = self.interner.name(name)?;
        self.qualifiers.resize(self.qualifiers.len().max(vertex as usize + 1), None);
        let first = self.qualifiers[vertex as usize].get_or_insert_with(|| qualifier.into());
        if **first == *qualifier {
            return Ok(vertex);
        }
        let [name, first, second] = [name, first, qualifier].map(quoted);
        let [apart, together] = [Qualifiers::Joined(columns), Qualifiers::None]
            .map(|choice| columns_flag(self.columns.ends, choice));
        let refusal =
            Kind::Ambiguous.says(format!("the id {name} stands beside both {first} and {second}"));
        refusal
            .set("columns", apart, "if those are two vertices")
            .set("columns", together, "if they are one")
            .refuse()
    }

    /// Takes a row that lacks an end as a vertex without edges, unless the row looks like a broken pair, a ruled line or
    /// prose. `given` is the side that has a name, if either has.
    #[cold]
    fn add_lone(&mut self, record: &Record, given: Option<usize>, line: u64) -> Result<()> {
        let (ends, rows) = (self.columns.ends, &self.layout.rows);
        let name = given.map_or(&[][..], |side| record.get(ends[side]));
        // No end is empty if the absent end is R's `NA`, which needs no check.
        if let Some(&empty) = ends.iter().find(|&&end| record.get(end).is_empty()) {
            // One field with another separator in it, such as `ann;bob`.
            let may_be_pair = record.len() == 1
                && !record.is_quoted(0)
                && name.iter().any(|byte| b"\t,;".contains(byte));
            let is_ruled_line = name.iter().all(u8::is_ascii_punctuation);
            let goes_on_past_ends = record.len() > ends[0].max(ends[1]) + 1;
            if is_ruled_line || may_be_pair || goes_on_past_ends {
                let cause = format!(
                    "column {} is empty beside {}, but an edge has two ends",
                    empty + 1,
                    quoted(name)
                );
                return Kind::Malformed.says(cause).edit("mend or remove the row").refuse();
            }
            let is_alike = |row: &Record| {
                row.len() > 1 && ends.iter().any(|&end| style(row.get(end)) == style(name))
            };
            // A phrase unlike any sampled name is probably prose, and a number alone on the first line is probably a count.
            if name.contains(&b' ') && !rows.iter().any(is_alike) || line == 1 && is_number(name) {
                let cause = format!("{} is alone on its line, and is unlike a name", quoted(name));
                self.collector.notes.doubt(stray_row(cause, line))?;
            }
        }
        self.lone_names += 1;
        given.map_or(Ok(()), |side| self.vertex(side, record).map(drop))
    }
}

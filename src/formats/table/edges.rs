//! Reads a list of pairs: a table with an edge in each row.
//!
//! `layout` and `columns` have guessed from the first rows where the data starts and what each column holds. This module
//! holds every row to those guesses. Any text is a valid name, so a footer or a broken row would silently add vertices. Most
//! of the code here looks for such *stray rows*, by heuristics that refuse the file or raise a doubt. The only stray rows that
//! are dropped are repeats of the header.
//!
//! The *ends* are the two columns with the names, and a *side* is 0 for the first end or 1 for the second. A *lone* row has a
//! name on one side only, and stands for a vertex. A name's *style* is a set of traits, such as having a digit or a capital.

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
    /// For each side, a bit for each trait that all its sampled names have. The last sampled row is left out, since it may be a
    /// footer.
    shared_styles: [u8; 2],
    repeated_headers: u64,
    /// The number of lone rows.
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
    // R leaves only its missing values without quotes.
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
    // Unless the user has said whether there is a header, the first row may be one that was read as a pair.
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
    /// Whether every row of two plain numbers is simply an edge between those numbers. Such rows then bypass `add_row`, for speed.
    fn is_bare(&self) -> bool {
        let has_only_ends = self.layout.width == 2 && self.columns.ends == [0, 1];
        let uses_names_as_written =
            !self.is_bipartite && matches!(self.columns.qualifiers, Qualifiers::None);
        let tests_values = !self.columns.conditions.is_empty() || self.collector.limit.is_some();
        has_only_ends && uses_names_as_written && !tests_values
    }

    fn read_rows(&mut self, lines: &mut Lines) -> Result<()> {
        let (layout, is_bare) = (self.layout, self.is_bare());
        let separator = if let Separator::Byte(byte) = layout.separator { byte } else { b' ' };
        let (mut batch, mut record) = (List::with_capacity(BATCH), layout.empty_record.clone());
        lines.skip_to(layout.lines_before_data)?;
        loop {
            if is_bare {
                // This consumes the lines of two plain numbers, and stops before the first line of any other form.
                let no_prefix: &[u8] = b"";
                lines.advance_over_pairs((no_prefix, separator), |pair| {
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
            // Blank lines and comments are no rows.
            let is_row = layout.read_row(lines, &mut record)?;
            if is_row {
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
        // An empty graph gets a warning, unless the user has named the format and the file has not even a header.
        let may_be_meant_empty = options.format.is_some() && self.layout.headings.is_empty();
        if pairs == 0 && !may_be_meant_empty {
            notes.list.push(Kind::NoEdges.says("it has no rows of data, so the graph is empty"));
        }
        // If nine in ten pairs are self-loops, guessed columns are probably not the ends. One pair is left out of the count, since
        // it may be an unrecognised header, and a single loop is no evidence.
        let are_mostly_loops = loops >= 2 && 10 * loops >= 9 * (pairs - 1);
        let are_ends_guessed = options.columns.is_none();
        if are_mostly_loops && are_ends_guessed {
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

    /// Adds any row. Repeated headers and lone rows are dealt with first, since they need not have the table's width.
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
            let named_side = [0, 1].into_iter().find(|&side| !is_absent(side));
            return self.add_lone(record, named_side, line);
        }
        if !self.columns.widths.contains(&record.len()) {
            let cause =
                format!("this row has {} fields, and others {}", record.len(), self.layout.width);
            let refusal = Kind::Ambiguous.says(cause).edit(QUOTE_FIELDS);
            return match self.collector.limit {
                // The other remedies do not suit a limit: adjacency lists have no values, and an extra field may be part of one.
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
        // A row of two known names adds no vertex, and is trusted.
        if u.max(v) as usize >= known {
            self.check_for_lost_name(record, line)?;
            self.watch_for_footer(record, [u, v].map(|end| end as usize >= known), line);
        }
        // A row that fails a condition of the option `where` makes no edge, but its names have become vertices.
        for (value, condition) in &self.columns.conditions {
            let value = table_value(value.of(record), self.collector.comma)?;
            if !value.is_some_and(|value| condition.admits(value)) {
                self.collector.excluded += 1;
                return Ok(());
            }
        }
        self.collector.add_with_field(u, v, self.columns.score.map(|score| score.of(record)))
    }

    #[inline]
    fn lacks_value(&self, record: &Record) -> bool {
        self.columns.score.is_none_or(|score| score.of(record).is_empty())
    }

    /// Raises a doubt if the row seems to have lost a name, so that its value has moved into the second end: `ann 0.5` among rows
    /// like `ann bob 0.5`.
    #[inline]
    fn check_for_lost_name(&mut self, record: &Record, line: u64) -> Result<()> {
        let [first, second] = self.columns.ends.map(|end| record.get(end));
        // `ann,7,` is not short, since it has an empty field for its value.
        let is_short = record.written_len() < self.layout.width;
        // A number is unlike a name, except for a whole number after another number, as in `3 7`.
        let ends_in_value =
            || is_number(second) && (whole_number(second).is_none() || !is_number(first));
        if is_short && self.lacks_value(record) && ends_in_value() {
            let cause =
                format!("this row is short, and its end {} looks like a value", quoted(second));
            self.collector.notes.doubt(stray_row(cause, line))?;
        }
        Ok(())
    }

    /// Sets `footer` if the row looks like one below rows such as `s1 s2`. `are_new` tells on which sides the name is new.
    #[inline]
    fn watch_for_footer(&mut self, record: &Record, are_new: [bool; 2], line: u64) {
        // A footer does not start with a known name. The second test is only for speed: without shared traits, no name is odd.
        if !are_new[0] || self.shared_styles == [0; 2] {
            return;
        }
        let [first, second] = self.columns.ends.map(|end| record.get(end));
        let is_odd = |side: usize| lacks_trait([first, second][side], self.shared_styles[side]);
        // As `Total 57`. The number may equal a known name.
        let is_total = || (is_odd(0) || is_odd(1)) && is_number(second);
        // As `Exported today`. Two words are weaker evidence, so both must be new and odd, and no value may follow.
        let is_prose = || are_new[1] && self.lacks_value(record) && is_odd(0) && is_odd(1);
        if is_total() || is_prose() {
            let cause = format!("the last row, of {}, is unlike the others", quoted(first));
            self.footer = Some((stray_row(cause, line), self.collector.listed() + 1));
        }
    }

    /// The vertex on one side of a row, which is added if its name is new. In a bipartite graph the name gets `L` or `R` in front.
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

    /// Takes a lone row as a vertex. `named_side` is `None` if neither side has a name.
    #[cold]
    fn add_lone(&mut self, record: &Record, named_side: Option<usize>, line: u64) -> Result<()> {
        let ends = self.columns.ends;
        // R's `NA` says outright that an end is missing. Only an empty field may be a mistake.
        if let Some(&empty_column) = ends.iter().find(|&&end| record.get(end).is_empty()) {
            let name = named_side.map_or(&[][..], |side| record.get(ends[side]));
            self.check_lone(record, name, empty_column, line)?;
        }
        self.lone_names += 1;
        named_side.map_or(Ok(()), |side| self.vertex(side, record).map(drop))
    }

    /// Refuses a lone row that looks broken, and raises a doubt if its `name` looks like something else.
    fn check_lone(
        &mut self,
        record: &Record,
        name: &[u8],
        empty_column: usize,
        line: u64,
    ) -> Result<()> {
        let (ends, sampled_rows) = (self.columns.ends, &self.layout.rows);
        // As `-----`. This also holds for an empty name.
        let is_ruled_line = name.iter().all(u8::is_ascii_punctuation);
        // As `ann;bob` in a table with commas. Quotes would show that the one field is meant.
        let has_other_separator = record.len() == 1
            && !record.is_quoted(0)
            && name.iter().any(|byte| b"\t,;".contains(byte));
        // As `ann,,0.5`, which has the value of a pair.
        let goes_on_past_ends = record.len() > ends[0].max(ends[1]) + 1;
        if is_ruled_line || has_other_separator || goes_on_past_ends {
            let cause = format!(
                "column {} is empty beside {}, but an edge has two ends",
                empty_column + 1,
                quoted(name)
            );
            return Kind::Malformed.says(cause).edit("mend or remove the row").refuse();
        }
        // Several words are prose, unless a sampled name has their style. Rows of one field do not count, as this row may be one.
        let has_same_style = |row: &Record| {
            row.len() > 1 && ends.iter().any(|&end| style(row.get(end)) == style(name))
        };
        let is_prose = name.contains(&b' ') && !sampled_rows.iter().any(has_same_style);
        let is_leading_count = line == 1 && is_number(name);
        if is_prose || is_leading_count {
            let cause = format!("{} is alone on its line, and is unlike a name", quoted(name));
            self.collector.notes.doubt(stray_row(cause, line))?;
        }
        Ok(())
    }
}

//! Reads the file of `--items`, which lists every item, including those that are in no pair and so not yet in the graph.
//!
//! The missing items become vertices without edges, and the list gives the order of the rows of the clusters CSV. The file
//! may be a table of the items' records. Every separator and column is then tried, and the names are the column that holds
//! every vertex of the graph.
//!
//! A *numbered* format, such as PACE, declares all its vertices. There no item can be new, and the list gives only the order.

use super::csv::headings::is_vertex_noun;
use super::csv::record::Record;
use super::fields::{counted, is_number, malformed, text};
use super::input::{in_file, read_all, unreadable};
use super::interner::Interner;
use super::lines::Lines;
use super::{GraphFile, Input, Name, Names, Separator};
use crate::base::graph::Vertex;
use crate::diagnostic::{Kind, quoted};
use crate::error::Result;
use crate::host::memory::{List, guard, vec_of};

/// The separators to try. No line holds a line feed, so that separator makes each whole line one name.
const SEPARATORS: [u8; 4] = *b"\t,;\n";

/// One column of the file, without the rows that are wholly blank. A cell may still be empty.
struct ItemColumn {
    /// Each name, with the number of its line.
    cells: List<(List<u8>, u64)>,
    /// Whether the file has no other column.
    is_alone: bool,
    /// How many titles above the table were dropped.
    title_count: usize,
}

/// How badly a column suits as the list of items. The fields are compared in order, and the first column of the least rank wins.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// How many vertices of the graph the column lacks.
    missing_count: usize,
    /// Several columns may hold all vertices, such as a row index and the ids. A heading such as `id` then decides.
    lacks_heading: bool,
    /// Whole lines win a tie, so that a name with a comma in it stays whole.
    splits_lines: bool,
}

struct Candidate {
    rank: Rank,
    /// A vertex that the column lacks, for the message.
    first_missing: Option<Vertex>,
    column: ItemColumn,
}

impl GraphFile {
    /// Reads the names of all items, one on each line or as a column of a table. Items that the graph lacks become vertices
    /// without edges, and the vertices are numbered anew. So call this before anything else that names vertices. A failure
    /// changes nothing.
    pub fn read_items(&mut self, mut input: Input) -> Result<()> {
        guard(|| {
            let bytes =
                read_all(&mut input.reader).map_err(|cause| unreadable(&input.name, cause))?;
            let column = self.column_of_items(&input.name, &bytes);
            column
                .and_then(|column| self.take_items(&column, &input.name))
                .map_err(|error| in_file(error, &input.name, None))
        })
    }

    /// The vertices in the order of the items, or none if no items were read.
    pub fn items(&self) -> &[Vertex] {
        &self.items
    }

    /// The column that names every vertex of the graph. If there is none, the error describes the column that lacks the
    /// fewest.
    fn column_of_items(&self, name: &str, bytes: &[u8]) -> Result<ItemColumn> {
        let mut best: Option<Candidate> = None;
        let mut last_fault = None;
        for separator in SEPARATORS {
            let rows =
                Lines::read_companion(Input::new(name, bytes), self.options.encoding, |lines| {
                    rows_of(lines, separator)
                });
            // A wrong separator may cause a fault, such as an open quote. So a fault counts only if no separator gives a column.
            let Ok(rows) = rows.map_err(|fault| last_fault = Some(fault)) else { continue };
            let title_count = count_titles(&rows);
            let rows = &rows[title_count..];
            // `written_len` counts the empty fields at the end of a row, and `len` does not.
            let width = rows.first().map_or(0, |(row, _)| row.written_len());
            let is_table = width >= 2 && rows.iter().all(|(row, _)| row.len() <= width);
            let splits_lines = separator != b'\n';
            if splits_lines && !is_table {
                continue;
            }
            // An empty file has the width 0, and gives one empty column.
            for place in 0..width.max(1) {
                let has_heading = rows.first().is_some_and(|(row, _)| is_heading(row.get(place)));
                let missing = missing_from(rows.iter().map(|(row, _)| row.get(place)), &self.names);
                let rank = Rank {
                    missing_count: missing.len(),
                    lacks_heading: !has_heading,
                    splits_lines,
                };
                if best.as_ref().is_none_or(|best| rank < best.rank) {
                    let cells =
                        rows.iter().map(|(row, line)| (row.get(place).into(), *line)).collect();
                    let column = ItemColumn { cells, is_alone: width < 2, title_count };
                    best =
                        Some(Candidate { rank, first_missing: missing.first().copied(), column });
                }
            }
        }
        // The line feed always gives a column, unless reading with it has failed and set `last_fault`.
        let Some(Candidate { rank, first_missing, column }) = best else {
            return Err(last_fault.expect("a list of names always has a column"));
        };
        let Some(name) = first_missing.and_then(|vertex| self.names.get(vertex)) else {
            return Ok(column);
        };
        let cause = format!(
            "it lacks {} of the graph's vertices, such as {}",
            rank.missing_count,
            quoted(name.to_string())
        );
        Kind::Malformed.says(cause).edit("list every item, spelt as in the pairs").refuse()
    }

    /// Adds the column's new names to the graph, and records the order of the items. The column must hold every vertex.
    fn take_items(&mut self, column: &ItemColumn, file_name: &str) -> Result<()> {
        let cells = &column.cells[usize::from(self.has_header(column)?)..];
        let mut interner = Interner::default();
        for (place, (name, line)) in (0..).zip(cells) {
            // The interner numbers names as they first appear, so only a repeated name gets a number other than its place.
            let checked = self.intern_item(name, &mut interner).and_then(|number| {
                if number == place {
                    Ok(())
                } else {
                    malformed(format!("{} is listed twice", quoted(text(name))))
                }
            });
            checked.map_err(|error| in_file(error, file_name, Some(*line)))?;
        }
        // `finish` sorts the names, and `items` has each item's index among them, which is its new vertex. In a numbered format
        // the sorted names are the vertices 0, 1 and so on, so the graph stays as it is.
        let (names, items) = interner.finish();
        if self.names.are_text() {
            let image = |name| names.find(name).expect("the column holds every vertex");
            let images: List<Vertex> = self.names.texts().map(image).collect();
            self.graph = self.graph.embedded(names.count(), &images)?;
            // The report of how the file was read quotes one pair, whose ends are renumbered too.
            if let Some((pair, _)) = &mut self.reading.first_pair {
                *pair = pair.map(|end| images[end as usize]);
            }
            self.names = names;
        }
        self.items = vec_of(items.iter().copied());
        if column.title_count > 0 {
            let titles = counted(column.title_count as u64, "line");
            self.notes.push(
                Kind::Reading.says(format!("items: took {titles} above the header as a title")),
            );
        }
        Ok(())
    }

    /// Gives the item `name` to `interner`, and returns the interner's number for it.
    fn intern_item(&self, name: &[u8], interner: &mut Interner) -> Result<Vertex> {
        if name.is_empty() {
            return malformed("this row has no name");
        }
        if !self.names.are_text() {
            // The item must be a declared vertex, and is interned under that vertex's index.
            return self.names.resolve(name).and_then(|vertex| interner.number(vertex.into()));
        }
        match self.names.find(text(name)).and_then(|vertex| self.names.get(vertex)) {
            // The graph's spelling stays, if the file has another Unicode form.
            Some(Name::Text(known)) => interner.name(known.as_bytes()),
            _ => interner.name(name),
        }
    }

    /// Whether the column's first cell is a heading. A vertex of the graph is none. Any other cell could be an item that is in no
    /// pair, so the signs of a heading are tried, then those of an item, and a cell with neither is refused.
    fn has_header(&self, ItemColumn { cells, is_alone, .. }: &ItemColumn) -> Result<bool> {
        let Some(((first, first_line), rest)) = cells.split_first() else { return Ok(false) };
        if self.names.find(text(first)).is_some() {
            return Ok(false);
        }
        let stands_over_numbers =
            !is_number(first) && !rest.is_empty() && rest.iter().all(|(name, _)| is_number(name));
        // An item cannot be empty, but a heading can, as above the row index of pandas.
        if first.is_empty() || is_heading(first) || stands_over_numbers {
            return Ok(true);
        }
        // A plain list need have no heading, and a cell with a digit, such as `S12`, is taken for an id.
        if *is_alone || first.iter().any(u8::is_ascii_digit) {
            return Ok(false);
        }
        let cause = format!("{} could be a heading or an item", quoted(text(first)));
        Kind::Ambiguous
            .says(cause)
            .edit("head the column of the items \"id\"")
            .at_line(*first_line)
            .refuse()
    }
}

/// Whether the last word of `cell` is a usual noun for vertices, as in `id`, `sample_name` or `genes`.
fn is_heading(cell: &[u8]) -> bool {
    let word = text(cell).rsplit(['_', ' ', '.']).next().unwrap_or_default();
    is_vertex_noun(word.as_bytes()) || is_vertex_noun(word.trim_end_matches('s').as_bytes())
}

/// How many rows of a single field stand above a table's header, as `sep=,` or `Report of May` does above `id,note`. Zero unless
/// the first wider row has a heading for vertices.
fn count_titles(rows: &[(Record, u64)]) -> usize {
    let first_wide_row = rows.iter().position(|(row, _)| row.len() >= 2);
    first_wide_row.filter(|&index| rows[index].0.fields().any(is_heading)).unwrap_or(0)
}

/// The rows that are not blank, each with the number of its first line.
fn rows_of(lines: &mut Lines, separator: u8) -> Result<List<(Record, u64)>> {
    let mut rows = List::new();
    while lines.advance()? {
        let (mut record, line) = (Record::default(), lines.number());
        record.read(lines, Separator::Byte(separator))?;
        rows.extend((record.len() > 0).then_some((record, line)));
    }
    Ok(rows)
}

/// The vertices that no cell names.
fn missing_from<'c>(cells: impl Iterator<Item = &'c [u8]>, names: &Names) -> List<Vertex> {
    let mut is_named = List::filled(names.count() as usize, false);
    cells
        .filter_map(|cell| names.find(text(cell)))
        .for_each(|vertex| is_named[vertex as usize] = true);
    (0..names.count()).filter(|&vertex| !is_named[vertex as usize]).collect()
}

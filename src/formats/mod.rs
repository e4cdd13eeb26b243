//! Graphs, costs and solutions as files.
//!
//! A reader never guesses in silence. What it assumed or dropped is in [`GraphFile::notes`]. What it cannot settle, and any
//! sign that the graph is not the one that was meant, is [`Error::Refused`](crate::Error::Refused).

// The way of a graph file through this folder:
//
// 1. `input` unpacks the bytes, and `lines` decodes them into numbered lines.
// 2. `detect` tells the format from the first lines, and `foreign` refuses the formats that we do not read.
// 3. The reader of the format (`dimacs`, `metis`, `matrix_market`, `table`, `matrix`) hands each listed pair to a `collector`.
//    Tables and matrices share `csv`. `graph6` needs no collector.
// 4. The collector decides which pairs are edges, has `survey` and `name_checks` look for signs of a misreading, and
//    builds the graph.
//
// A new format needs a variant of `Format`, a test in `detect`, and a reader that `GraphFile::parse` calls.

mod clusters;
mod collector;
mod condition;
mod csv;
mod detect;
mod dimacs;
mod fields;
mod foreign;
mod graph6;
mod in_memory;
mod induced_paths;
mod input;
mod interner;
mod items;
mod lines;
mod lp;
pub(crate) mod lp_costs;
mod matrix;
mod matrix_market;
mod metis;
mod name_checks;
mod names;
mod notes;
mod options;
mod previous;
mod reading;
mod respelling;
mod survey;
mod table;
mod vertex_list;
mod writers;

pub use crate::host::draft::{Draft, write_file};
pub use clusters::OwnColumns;
pub(crate) use in_memory::check_names;
pub use in_memory::{Survey, Surveyed};
pub use input::Input;
pub(crate) use input::read_whole;
pub use lp::LpFile;
pub(crate) use names::name_sort_key;
pub use names::{Name, Names};
pub use options::{Format, Labels, ReadOptions, Separator, Shape};
pub use previous::PreviousFiles;
pub use reading::Reading;
pub use survey::{Arrangement, Bin};

use crate::base::graph::{Graph, Vertex};
use crate::diagnostic::{Diagnostic, Kind};
use crate::error::Result;
use crate::host::memory::{List, guard};
use lines::Lines;
use notes::Notes;

/// A graph as a file gave it.
///
/// ```
/// use cvd::formats::{GraphFile, Input, ReadOptions};
///
/// let table = "from,to,distance\nann,bob,3\nbob,cy,4\nann,cy,20\n";
/// let options = ReadOptions::default().with("max-distance", 10)?;
/// let file = GraphFile::read(Input::new("pairs.csv", table.as_bytes()), &options)?;
/// assert_eq!((file.graph.edge_count()?, file.names.find("cy")), (2, Some(2)));
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct GraphFile {
    /// The graph, with its vertices numbered from 0.
    pub graph: Graph,
    /// What the file calls each vertex.
    pub names: Names,
    /// What was assumed or dropped, and the warnings.
    pub notes: Vec<Diagnostic>,
    /// What the file was taken to be.
    pub reading: Reading,
    /// The vertices in the order of the list that `read_items` read, or empty.
    items: Vec<Vertex>,
    /// The options that the graph was read with. Its files of costs, vertices and earlier runs follow them too.
    options: ReadOptions,
}

/// One of the graphs of a file in graph6 or sparse6.
#[derive(Debug)]
#[non_exhaustive]
pub struct Streamed<'a> {
    /// The graph.
    pub file: &'a GraphFile,
    /// The graph's line in the file, without nauty's header.
    pub code: &'a str,
    /// Whether the next graph's line has yet to arrive. A caller should then flush its answers, since a pipe may block.
    pub may_block_next: bool,
}

impl GraphFile {
    /// Reads a graph, gzipped or not.
    pub fn read(input: Input, options: &ReadOptions) -> Result<Self> {
        options.check()?;
        guard(|| {
            Lines::read(input, options.encoding, |lines| {
                Self::parse(format_of(lines, options)?, lines, options)
            })
        })
    }

    /// As [`read`](Self::read), for a file that may hold many graphs. If the file is in graph6 or sparse6, `take` gets each
    /// graph as soon as its line has come, and returns whether to go on. The result is then `None`. The graph of any other
    /// file is returned.
    ///
    /// ```
    /// use cvd::formats::{GraphFile, Input, ReadOptions, Streamed};
    ///
    /// let mut sizes = Vec::new();
    /// let mut take = |graph: Streamed| graph.file.graph.edge_count().map(|size| sizes.push(size)).is_ok();
    /// GraphFile::read_each(Input::new("small", &b"Bw\n:Fa@x^\n"[..]), &ReadOptions::default(), &mut take)?;
    /// assert_eq!(sizes, [3, 4]);
    /// # Ok::<(), cvd::Error>(())
    /// ```
    pub fn read_each(
        input: Input,
        options: &ReadOptions,
        take: &mut dyn FnMut(Streamed) -> bool,
    ) -> Result<Option<Self>> {
        options.check()?;
        let may_be_graph6 =
            options.format.is_none_or(|format| format == Format::Graph6) && options.skip.is_none();
        // A writer to a pipe may wait for the answer to its first graph. So `Lines` asks `can_stop_filling`, with the text
        // buffered so far (the *head*), before it reads more. At first that tests whether the head starts as graph6.
        let can_stop_filling: fn(&[u8]) -> bool = if may_be_graph6 {
            |head| graph6::is_start(head, /* is_whole */ false)
        } else {
            |_| false
        };
        let read = |lines: &mut Lines| {
            let is_graph6 = can_stop_filling(lines.head());
            // The other formats are guessed from a full buffer.
            lines.can_stop_filling = |_| false;
            let format = if is_graph6 { Format::Graph6 } else { format_of(lines, options)? };
            if format != Format::Graph6 {
                return Self::parse(format, lines, options).map(Some);
            }
            options.refuse_conditions()?;
            // Only one graph is held at a time, so a gzipped file may unpack to any size. Each line is answered as it comes.
            lines.may_expand_freely = true;
            lines.can_stop_filling = |_| true;
            while let Some(file) = graph6::next(lines, options)? {
                let code = fields::text(graph6::code_of(lines.text()));
                if !take(Streamed { file: &file, code, may_block_next: !lines.has_line_at_hand() })
                {
                    break;
                }
            }
            Ok(None)
        };
        guard(|| Lines::read_interactively(input, options.encoding, can_stop_filling, read))
    }

    /// Calls the reader of `format`, and completes the reading and the notes with what no reader knows.
    fn parse(format: Format, lines: &mut Lines, options: &ReadOptions) -> Result<Self> {
        if format != Format::Edges {
            options.refuse_conditions()?;
        }
        let mut file = match format {
            Format::Dimacs => dimacs::read(lines, options),
            Format::Metis => metis::read(lines, options),
            Format::MatrixMarket => matrix_market::read(lines, options),
            Format::Edges | Format::Matrix => table::read(lines, options),
            Format::Adjacency => table::adjacency::read(lines, options),
            Format::Graph6 => graph6::read(lines, options),
        }?;
        file.reading.add_given_options(options);
        file.notes.iter_mut().for_each(|note| note.place.file = Some(lines.name.clone()));
        Ok(file)
    }

    /// Sets costs from a table with a vertex and its cost in each row. Vertices that are not listed keep their costs. A
    /// failure changes nothing.
    pub fn read_costs(&mut self, input: Input) -> Result<()> {
        let options = ReadOptions { comment: self.options.comment.clone(), ..Default::default() };
        let (encoding, mut notes) = (self.options.encoding, Notes::new(&self.options));
        let read = |lines: &mut Lines| {
            let given =
                table::vertex_values::read(lines, &options, &self.names, fields::cost, &mut notes)?;
            let (unlisted, all) = (given.iter().filter(|cost| cost.is_none()).count(), given.len());
            if unlisted > 0 && unlisted == all {
                notes.doubt(Kind::MissingCosts.says("it has no costs").edit("save it again"))?;
            } else if unlisted > 0 {
                notes.note(format!(
                    "{unlisted} of {all} vertices are not listed, and keep their costs"
                ));
            }
            self.graph.overlay_costs(given);
            self.notes.extend(notes.located_in(&lines.name, "costs: "));
            Ok(())
        };
        guard(|| Lines::read_companion(input, encoding, read))
    }

    /// Reads a fractional solution: a vertex and how much of it is deleted in each row, 0 for the others.
    pub fn read_point(&self, input: Input) -> Result<Vec<f64>> {
        let (options, mut notes) = Default::default();
        let read = |lines: &mut Lines| {
            let given = table::vertex_values::read(
                lines,
                &options,
                &self.names,
                fields::share,
                &mut notes,
            )?;
            Ok(given.iter().map(|share| share.unwrap_or(0.0)).collect::<List<_>>().into_vec())
        };
        guard(|| Lines::read_companion(input, self.options.encoding, read))
    }

    /// Reads the deleted vertices of a solution: a list of them, or a table that [`write_solution`](Self::write_solution) wrote.
    pub fn read_solution(&self, input: Input) -> Result<Vec<Vertex>> {
        let read = |lines: &mut Lines| match clusters::has_header(lines) {
            true => clusters::EarlierRun::read(lines, &self.names, &mut Notes::new(&self.options))?
                .deleted(),
            false => vertex_list::read(lines, &self.names),
        };
        guard(|| Lines::read_companion(input, self.options.encoding, read))
    }

    /// Reads a list of this graph's vertices.
    pub fn read_vertices(&self, input: Input) -> Result<Vec<Vertex>> {
        let read = |lines: &mut Lines| vertex_list::read(lines, &self.names);
        guard(|| Lines::read_companion(input, self.options.encoding, read))
    }
}

/// The format that `options` name, or else the detected one. Also passes over the lines to skip, and makes the head (the
/// buffered text, from which readers guess) reach past any opening comments.
fn format_of(lines: &mut Lines, options: &ReadOptions) -> Result<Format> {
    lines.skip_to(options.skip.unwrap_or(0))?;
    lines.widen_head(|line| {
        matches!(line, [b'c'] | [b'c', b' ', ..]) || csv::sample::is_comment(line, options)
    })?;
    options.format.map_or_else(|| detect::detect(lines, options), Ok)
}

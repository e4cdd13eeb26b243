//! Graphs, costs and solutions as files.
//!
//! A reader never guesses in silence. What it assumed or dropped is in [`GraphFile::notes`]. What it cannot settle, and
//! any sign that the graph is not the one that was meant, is [`Error::Refused`](crate::Error::Refused).

mod clusters;
mod collector;
mod condition;
mod detect;
mod dimacs;
mod fields;
mod foreign;
mod induced_paths;
mod input;
mod interner;
mod lines;
mod lp;
pub(crate) mod lp_costs;
mod matrix;
mod matrix_market;
mod metis;
mod names;
mod notes;
mod options;
mod previous;
mod reading;
mod respelling;
mod solution;
mod spelling;
mod survey;
mod table;
mod writers;

pub use crate::host::draft::{Draft, write_file};
pub use clusters::OwnColumns;
pub use input::Input;
pub(crate) use input::read_whole;
pub use lp::LpFile;
pub(crate) use names::sort_key;
pub use names::{Name, Names};
pub use options::{Format, Labels, ReadOptions, Separator, Shape};
pub use previous::PreviousFiles;
pub use reading::Reading;
pub(crate) use survey::check_names;
pub use survey::{Arrangement, Bin, Survey, Surveyed};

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
    options: ReadOptions,
}

impl GraphFile {
    /// Reads a graph, gzipped or not.
    pub fn read(input: Input, options: &ReadOptions) -> Result<Self> {
        options.check()?;
        let read = |lines: &mut Lines| {
            lines.skip_to(options.skip.unwrap_or(0))?;
            lines.widen_head(|line| {
                matches!(line, [b'c'] | [b'c', b' ', ..])
                    || table::sample::is_comment(line, options)
            })?;
            let format = options.format.map_or_else(|| detect::detect(lines, options), Ok)?;
            if format != Format::Edges {
                options.refuse_conditions()?;
            }
            let mut file = match format {
                Format::Dimacs => dimacs::read(lines, options),
                Format::Metis => metis::read(lines, options),
                Format::MatrixMarket => matrix_market::read(lines, options),
                Format::Edges | Format::Matrix => table::read(lines, options),
                Format::Adjacency => table::adjacency::read(lines, options),
            }?;
            file.reading.repeat(options);
            file.notes.iter_mut().for_each(|note| note.place.file = Some(lines.name.clone()));
            Ok(file)
        };
        guard(|| Lines::read(input, options.encoding, read))
    }

    /// Sets costs from a table with a vertex and its cost in each row. Other vertices keep theirs.
    /// If it fails, nothing has changed.
    pub fn read_costs(&mut self, input: Input) -> Result<()> {
        let options = ReadOptions { comment: self.options.comment.clone(), ..Default::default() };
        let (encoding, mut notes) = (self.options.encoding, Notes::new(&self.options));
        let read = |lines: &mut Lines| {
            let given =
                table::values::read(lines, &options, &self.names, fields::cost, &mut notes)?;
            let (unlisted, all) = (given.iter().filter(|cost| cost.is_none()).count(), given.len());
            if unlisted > 0 && unlisted == all {
                notes.doubt(Kind::MissingCosts.says("it has no costs").edit("save it again"))?;
            } else if unlisted > 0 {
                notes.note(format!(
                    "{unlisted} of {all} vertices are not listed, and keep their costs"
                ));
            }
            self.graph.overlay_costs(given);
            self.notes.extend(notes.about(&lines.name, "costs: "));
            Ok(())
        };
        guard(|| Lines::read_companion(input, encoding, read))
    }

    /// Reads a fractional solution: a vertex and how much of it is deleted in each row, 0 for the others.
    pub fn read_point(&self, input: Input) -> Result<Vec<f64>> {
        let (options, mut notes) = Default::default();
        let read = |lines: &mut Lines| {
            let given =
                table::values::read(lines, &options, &self.names, fields::share, &mut notes)?;
            Ok(given.iter().map(|share| share.unwrap_or(0.0)).collect::<List<_>>().into_vec())
        };
        guard(|| Lines::read_companion(input, self.options.encoding, read))
    }

    /// Reads a list of this graph's vertices, such as a solution.
    pub fn read_vertices(&self, input: Input) -> Result<Vec<Vertex>> {
        let read = |lines: &mut Lines| solution::read(lines, &self.names);
        guard(|| Lines::read_companion(input, self.options.encoding, read))
    }
}

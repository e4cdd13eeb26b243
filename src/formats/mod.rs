//! Graphs, costs and solutions as files.
//!
//! A reader never guesses in silence: what it assumed or dropped is in [`GraphFile::notes`], and
//! what it cannot settle is an error with the line and the cause.

mod collector;
mod decode;
mod detect;
mod dimacs;
mod fields;
mod foreign;
mod input;
mod interner;
mod kept_values;
mod limit;
mod lines;
mod lp;
pub(crate) mod lp_costs;
mod matrix;
mod matrix_market;
mod metis;
mod names;
mod notes;
mod options;
mod output;
mod previous;
mod reading;
mod solution;
mod spelling;
mod survey;
mod table;
mod writers;

pub use input::Input;
pub(crate) use input::read_whole;
pub use lp::LpFile;
pub use names::{Name, Names};
pub use notes::WARNING;
pub use options::{Format, Labels, ReadOptions, Separator, Shape};
pub use output::{veripb_paths, write_file, write_veripb};
pub use previous::{PreviousFiles, find_respelling};
pub use reading::Reading;
pub use survey::{Arrangement, Bin, Doubt, Survey};

use crate::base::graph::{Graph, Vertex};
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
    /// What was assumed or dropped, a sentence each. One that starts with [`WARNING`] says that
    /// the graph may not be what was meant.
    pub notes: Vec<String>,
    /// What the file was taken to be.
    pub reading: Reading,
    has_limit: bool,
    /// The options that also hold for the files that go with it.
    companion_options: ReadOptions,
}

impl GraphFile {
    /// Reads a graph, gzipped or not.
    pub fn read(input: Input, options: &ReadOptions) -> Result<Self> {
        guard(|| {
            options.check()?;
            let mut lines = Lines::new(input, options)?;
            while lines.number() < options.skip.unwrap_or(0) && lines.advance()? {}
            lines.widen_head()?;
            let format = options.format.map_or_else(|| detect::detect(&lines), Ok)?;
            if format != Format::Edges {
                options.refuse_conditions(&lines)?;
            }
            let read = match format {
                Format::Dimacs => dimacs::read,
                Format::Metis => metis::read,
                Format::MatrixMarket => matrix_market::read,
                Format::Edges | Format::Matrix => table::read,
                Format::Adjacency => table::adjacency::read,
            };
            let mut file = read(&mut lines, options)?;
            file.reading.repeat(options);
            file.companion_options.comment.clone_from(&options.comment);
            file.companion_options.encoding.clone_from(&options.encoding);
            Ok(file)
        })
    }

    /// Sets costs from a table with a vertex and its cost in each row. Other vertices keep theirs.
    /// If it fails, nothing has changed.
    pub fn read_costs(&mut self, input: Input) -> Result<()> {
        guard(|| {
            let (options, mut notes) = (&self.companion_options, Notes::about("costs"));
            let given = table::values::read(
                &mut Lines::new(input, options)?,
                options,
                &self.names,
                fields::cost,
                &mut notes,
            )?;
            let unlisted = given.iter().filter(|cost| cost.is_none()).count();
            if unlisted > 0 {
                notes.note(format_args!(
                    "{unlisted} of {} vertices are not listed, and keep their costs",
                    given.len()
                ));
            }
            self.graph.overlay_costs(given);
            self.notes.extend(notes.sentences);
            Ok(())
        })
    }

    /// Reads a fractional solution: a vertex and how much of it is deleted in each row, 0 for the others.
    pub fn read_point(&self, input: Input) -> Result<Vec<f64>> {
        guard(|| {
            let options = ReadOptions::default();
            let given = table::values::read(
                &mut Lines::of_our_output(input, &self.companion_options)?,
                &options,
                &self.names,
                fields::share,
                &mut Notes::default(),
            )?;
            Ok(given.iter().map(|share| share.unwrap_or(0.0)).collect::<List<_>>().into_vec())
        })
    }

    /// Reads a list of this graph's vertices, such as a solution.
    pub fn read_vertices(&self, input: Input) -> Result<Vec<Vertex>> {
        guard(|| {
            solution::read(&mut Lines::of_our_output(input, &self.companion_options)?, &self.names)
        })
    }
}

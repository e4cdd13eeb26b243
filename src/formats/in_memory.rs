//! Builds a graph from values that the caller holds in memory, such as a NumPy matrix or a data frame.
//!
//! The values go through the same `Collector` as those of a file. It makes an edge of each pair whose value passes the limit, and
//! gathers statistics, from which `finish` raises the doubts. The C layer wraps [`Survey`], and Python calls the C layer.

use super::matrix::cells::CellCollector;
use super::notes::Notes;
use super::{Arrangement, ReadOptions, Reading, name_checks};
use crate::base::graph::{Graph, Vertex};
use crate::diagnostic::{Diagnostic, Remedy, Severity};
use crate::error::Result;
use crate::host::memory::guard;

/// Makes a graph from the distances or scores of pairs, by the rules and with the checks that a file gets.
///
/// ```
/// use cvd::formats::{Arrangement, ReadOptions, Survey};
///
/// let mut survey = Survey::new(Arrangement::Pairs, &ReadOptions::default().with("threshold", 0.9)?)?;
/// survey.add_pairs(&[[0, 1], [1, 2]], &[0.95, 0.4])?;
/// assert_eq!(survey.finish("")?.graph.edge_count()?, 1);
/// # Ok::<(), cvd::Error>(())
/// ```
pub struct Survey {
    /// The `Collector`, inside a wrapper that only a matrix needs. A triangle is often stored as a square with zeros in its other
    /// half, so the wrapper holds zeros back until `finish` can tell whether they are values.
    cells: CellCollector,
    /// One more than the greatest vertex so far.
    order: u32,
}

/// What a [`Survey`] has made.
#[derive(Debug)]
#[non_exhaustive]
pub struct Surveyed {
    /// The graph. Its vertices go up to the greatest that was named.
    pub graph: Graph,
    /// What is right, but may be a surprise.
    pub warnings: Vec<Diagnostic>,
    /// As [`Reading::has_ignored_values`].
    pub has_ignored_values: bool,
}

impl Survey {
    /// Starts without pairs. The `arrangement` decides how values are treated, whichever method adds them.
    ///
    /// Only the limits, `mutual`, `values` and `accept` of `options` apply, and for a matrix `shape`.
    pub fn new(arrangement: Arrangement, options: &ReadOptions) -> Result<Self> {
        options.check()?;
        let mut cells = CellCollector::new(options, Reading::default());
        // `CellCollector::new` has assumed a matrix.
        cells.collector.statistics.arrangement = arrangement;
        Ok(Self { cells, order: 0 })
    }

    /// Adds pairs in the order in which they were listed. A pair has no value if its entry in `values` is NaN, or if `values`
    /// ends before it.
    pub fn add_pairs(&mut self, pairs: &[[Vertex; 2]], values: &[f64]) -> Result<()> {
        let values = values.iter().copied().chain(std::iter::repeat(f64::NAN));
        self.add(pairs.iter().copied().zip(values))
    }

    /// Adds the cells of one row, from `first_column` on. NaN marks a cell without a value.
    pub fn add_row(&mut self, row: Vertex, first_column: Vertex, values: &[f64]) -> Result<()> {
        // A number that saturates, here or in `add`, is too great for a vertex, so `finish` then fails.
        let pair = |offset: usize| [row, first_column.saturating_add(offset as Vertex)];
        self.add(values.iter().enumerate().map(|(offset, &value)| (pair(offset), value)))
    }

    fn add(&mut self, listed: impl Iterator<Item = ([Vertex; 2], f64)>) -> Result<()> {
        let is_matrix = self.cells.collector.statistics.arrangement == Arrangement::Matrix;
        // `guard` turns a lack of memory into an error.
        guard(|| {
            for ([u, v], value) in listed {
                let value = Some(value).filter(|value| !value.is_nan());
                self.order = self.order.max(u.max(v).saturating_add(1));
                match is_matrix {
                    true => self.cells.add(u as usize, v as usize, value)?,
                    false => self.cells.collector.add_valued(u, v, value),
                }
            }
            Ok(())
        })
    }

    /// Makes the graph, or fails with a doubt. `heading` is the name of the values, or empty. It helps to detect
    /// distances that are taken for scores, or the reverse.
    pub fn finish(self, heading: &str) -> Result<Surveyed> {
        // `collector.graph` does not check the number of vertices. This call does, and its graph is not used.
        Graph::new(self.order)?;
        guard(|| {
            let mut collector = self.cells.into_collector();
            collector.heading = heading.as_bytes().into();
            for mut doubt in collector.statistics.doubts(&collector.heading)? {
                doubt.remedies.retain(|remedy| !is_for_files(remedy));
                // This fails, unless the caller accepts the doubt. The doubt is then listed with the severity `Note`.
                collector.notes.doubt(doubt)?;
            }
            let graph = collector.graph(self.order)?;
            // The list also has notes on how the input was read, which a survey does not report.
            let mut warnings = collector.notes.list;
            warnings.retain(|diagnostic| diagnostic.severity == Severity::Warning);
            Ok(Surveyed {
                graph,
                warnings,
                has_ignored_values: collector.reading.has_ignored_values,
            })
        })
    }
}

/// Whether `remedy` asks to read other columns or another shape. A caller with values in memory would pass other values instead.
fn is_for_files(remedy: &Remedy) -> bool {
    remedy.give.as_ref().is_some_and(|setting| matches!(setting.option, "columns" | "shape"))
}

/// Fails if these distinct names of vertices raise a doubt, as they would in a table of pairs. A [`Survey`] sees only vertex
/// numbers, so its caller checks the names here.
pub(crate) fn check_names(names: &[&str], options: &ReadOptions) -> Result<()> {
    let are_labels_of_matrix = false;
    name_checks::check_names(names.iter().copied(), are_labels_of_matrix, &mut Notes::new(options))
}

//! [`sweep`]: solves one table of distances or similarities at several limits, to help a user choose among them.
//!
//! A *limit* here is the threshold at which a pair becomes an edge. Each limit gives another graph, which is solved from
//! scratch.

mod plot;

use crate::base::cost::Cost;
use crate::base::graph::{Graph, Measure};
use crate::clusters::cluster_sizes;
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::host::memory::{List, guard};
use crate::solve::{Options, solve};
use crate::work::control::StopReason;

/// The solve at one limit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepRow {
    /// The threshold at which a pair is an edge.
    pub limit: f64,
    /// How many pairs meet the limit.
    pub edges: usize,
    /// How many vertices are deleted.
    pub deleted: usize,
    /// What the deleted vertices cost together.
    pub cost: Cost,
    /// No solution costs less than this.
    pub lower_bound: Cost,
    /// The number of clusters, single vertices included.
    pub clusters: u32,
    /// The size of the largest cluster.
    pub largest: u32,
    /// Why the solve stopped.
    pub stop_reason: StopReason,
}

/// What [`sweep`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// A row for each limit, in the order given. The rows end early if a solve was cancelled, or stopped by a callback.
    pub rows: Vec<SweepRow>,
    /// The number of vertices.
    pub vertex_count: u32,
    /// Whether the limits are on distances or on similarities.
    pub measure: Measure,
    /// Set if the table seems to have been cut off: some pairs have no value, and the listed values end before the loosest
    /// limit. The rows past that end are then all alike, whatever the full data would give.
    pub warning: Option<Diagnostic>,
}

/// Solves at each of `limits`, on the [values](Graph::set_values) and the costs of `graph`, and with its
/// [`within`](Graph::within) if it has one. Each solve gets the whole time and work limit of `options`. `on_row` is
/// called with each row as soon as that row is known.
///
/// ```
/// use cvd::{Graph, Measure, Options};
///
/// let mut graph = Graph::new(3)?;
/// graph.set_values(Measure::Distance, &[[0, 1], [1, 2], [0, 2]], &[4.0, 5.0, 9.0], false)?;
/// let sweep = cvd::sweep(&graph, &[4.0, 5.0, 9.0], &Options::new(), |_| ())?;
/// assert!(sweep.rows.iter().map(|row| row.deleted).eq([0, 1, 0]));
/// # Ok::<(), cvd::Error>(())
/// ```
pub fn sweep(
    graph: &Graph,
    limits: &[f64],
    options: &Options,
    mut on_row: impl FnMut(&SweepRow),
) -> Result<Sweep> {
    sweep_each(graph, limits, options, &mut on_row)
}

/// The body of [`sweep`]. It is not generic, so it is compiled only once.
fn sweep_each(
    graph: &Graph,
    limits: &[f64],
    options: &Options,
    on_row: &mut dyn FnMut(&SweepRow),
) -> Result<Sweep> {
    let (values, within) = (graph.values()?, graph.within());
    if limits.is_empty() {
        return Err(Error::InvalidArgument("a sweep needs a limit".to_owned()));
    }
    limits.iter().try_for_each(|&limit| graph.check_limit(limit))?;
    guard(|| {
        let (mut at_limit, mut rows) = (graph.without_edges(), List::new());
        for &limit in limits {
            at_limit.set_limit(limit, within)?;
            let row = row_at(&at_limit, limit, options)?;
            on_row(&row);
            let is_last = matches!(row.stop_reason, StopReason::Cancelled | StopReason::Callback)
                || options.canceller.as_ref().is_some_and(|canceller| canceller.is_cancelled());
            rows.push(row);
            if is_last {
                break;
            }
        }
        // `meets(a, b)` says that the limit `a` is at least as tight as `b`.
        let looser = |a: f64, b: f64| if values.measure.meets(a, b) { b } else { a };
        let loosest = limits.iter().copied().fold(limits[0], looser);
        Ok(Sweep {
            warning: values.cut_warning(loosest, graph.vertex_count()),
            rows: rows.into_vec(),
            vertex_count: graph.vertex_count(),
            measure: values.measure,
        })
    })
}

fn row_at(graph: &Graph, limit: f64, options: &Options) -> Result<SweepRow> {
    let solution = solve(graph, options)?;
    let sizes = cluster_sizes(solution.cluster_labels(), solution.cluster_count() as usize);
    Ok(SweepRow {
        limit,
        edges: graph.edge_count()?,
        deleted: solution.deleted().len(),
        cost: solution.cost().clone(),
        lower_bound: solution.lower_bound().clone(),
        clusters: solution.cluster_count(),
        largest: sizes.into_iter().max().unwrap_or(0),
        stop_reason: solution.stop_reason(),
    })
}

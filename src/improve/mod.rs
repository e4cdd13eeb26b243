//! Local search.

mod anneal;
mod compound;
mod crossover;
mod focus;
mod forest;
mod kept;
mod large_moves;
mod luck;
mod mean_field;
mod rounding;
mod schedule;

use crate::base::graph::{Jagged, Weighted, label_clusters};
use crate::host::memory::{List, boxed};
use crate::work::control::Meter;
use anneal::Annealer;
pub(crate) use crossover::{Islands, cross_over};
use kept::{KeptLists, KeptTable};

/// Past this many clusters, a table prices a vertex no faster than a scan of its neighbours.
const TABLE_CLUSTERS: usize = 100;
/// Enough for one short run from a rounded solution.
const POLISH_WORK_PER_VERTEX: u64 = 1000;

/// A local search that can pause, whatever the form of the graph under it.
pub(crate) trait Improver: Send {
    fn advance(&mut self, meter: &mut Meter);

    /// Whether a run has ended, or found a better solution, since the last call.
    fn take_news(&mut self) -> bool;

    /// The best solution so far. Runs start from it, so a better one may be put in its place.
    fn best(&mut self) -> &mut [bool];

    /// Offers a fractional solution for runs to start from.
    fn suggest(&mut self, point: &[f64]);

    /// Offers cliques of which a good solution deletes few wholly.
    fn focus_on(&mut self, cliques: &Jagged, meter: &mut Meter);
}

/// An annealer on the form that suits `problem`, which has a vertex. `start` is a solution.
pub(crate) fn new_annealer<'g>(
    problem: &'g Weighted<i64>,
    start: &[bool],
    seed: u64,
    meter: &mut Meter,
) -> Box<dyn Improver + 'g> {
    meter.charge(15_000 + 4 * problem.size());
    let cluster_count = label_clusters(&problem.graph, start).1 as usize;
    match &problem.rows {
        Some(rows) if cluster_count <= TABLE_CLUSTERS => {
            boxed(Annealer::new(problem, KeptTable::new(problem, rows), start, seed))
        }
        _ => boxed(Annealer::new(
            problem,
            KeptLists::new(&problem.graph, &problem.weights),
            start,
            seed,
        )),
    }
}

/// A quick solution near the fractional `point`.
pub(crate) fn round_and_polish(
    problem: &Weighted<i64>,
    point: &[f64],
    seed: u64,
    meter: &mut Meter,
) -> List<bool> {
    let start = rounding::round(problem, point, 0.15, &mut fastrand::Rng::with_seed(seed), meter);
    let mut annealer = new_annealer(problem, &start, seed, meter);
    annealer.suggest(point);
    meter.lend(POLISH_WORK_PER_VERTEX * problem.order() as u64, |meter| annealer.advance(meter));
    List::from(&*annealer.best())
}

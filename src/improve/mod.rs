//! Local search by simulated annealing. Every state is a solution, and no bound depends on this module.
//!
//! | file | job |
//! | --- | --- |
//! | `anneal.rs` | The annealer and its runs. Start reading here. |
//! | `schedule.rs` | The start, temperature and length of each run. |
//! | `rounding.rs`, `mean_field.rs` | Starts from fractional solutions. |
//! | `kept/` | The state, and the basic move: keep a deleted vertex, and evict what conflicts with it. |
//! | `noise.rs` | The rule that accepts a move. |
//! | `large_moves.rs` | How much work goes to `compound.rs` and `forest.rs`, the moves that change many vertices. |
//! | `focus.rs` | Where compound moves start once the bound is nearly tight. |
//! | `crossover.rs` | Merges the result of a run into the best solution. |
//!
//! A solution is a flag for each vertex, which is set if the vertex is deleted. A point gives the deleted share of each vertex.

mod anneal;
mod compound;
mod crossover;
mod focus;
mod forest;
mod kept;
mod large_moves;
mod mean_field;
mod noise;
mod rounding;
mod schedule;

use crate::base::graph::{Jagged, Weighted, label_clusters};
use crate::host::memory::{List, boxed};
use crate::work::control::Meter;
use anneal::Annealer;
pub(crate) use crossover::{Islands, cross_over};
use kept::{KeptLists, KeptTable};

/// With more clusters than this, [`KeptTable`] prices a vertex no faster than [`KeptLists`] does by a scan of the neighbours.
const MOST_TABLE_CLUSTERS: usize = 100;
/// The work of [`round_and_polish`]. It is enough for one short run from a rounded solution.
const POLISH_WORK_PER_VERTEX: u64 = 1000;
/// The noise of its rounding. More noise gives solutions that vary more with the seed, and lie further from the point.
const POLISH_ROUNDING_NOISE: f64 = 0.15;

/// A local search that can pause. The trait hides which form of the graph the annealer works on.
pub(crate) trait Improver: Send {
    /// Searches until the meter stops. The next call goes on from there.
    fn advance(&mut self, meter: &mut Meter);

    /// Whether a run has ended, or has found a better solution, since the last call.
    fn take_has_result(&mut self) -> bool;

    /// The best solution so far. New runs start from it, so the caller may overwrite it with a better solution.
    fn best(&mut self) -> &mut [bool];

    /// Offers a fractional solution for runs to start from.
    fn suggest(&mut self, point: &[f64]);

    /// Offers cliques such that a good solution keeps a vertex of nearly every clique. See `focus.rs`.
    fn focus_on(&mut self, cliques: &Jagged, meter: &mut Meter);
}

/// An annealer on the form of the graph that suits `problem`. `problem` must have a vertex, and `start` must be a solution.
pub(crate) fn new_annealer<'g>(
    problem: &'g Weighted<i64>,
    start: &[bool],
    seed: u64,
    meter: &mut Meter,
) -> Box<dyn Improver + 'g> {
    meter.charge(15_000 + 4 * problem.size());
    let (_, cluster_count) = label_clusters(&problem.graph, start);
    match &problem.rows {
        Some(rows) if cluster_count as usize <= MOST_TABLE_CLUSTERS => {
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

/// A quick solution near `point`: a randomised rounding, followed by a little annealing.
pub(crate) fn round_and_polish(
    problem: &Weighted<i64>,
    point: &[f64],
    seed: u64,
    meter: &mut Meter,
) -> List<bool> {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let start = rounding::round(problem, point, POLISH_ROUNDING_NOISE, rng, meter);
    let mut annealer = new_annealer(problem, &start, seed, meter);
    annealer.suggest(point);
    meter.with_allowance(POLISH_WORK_PER_VERTEX * problem.order() as u64, |meter| {
        annealer.advance(meter)
    });
    List::from(&*annealer.best())
}

//! Decides how many *large moves* follow each *sweep*, a pass of the annealer that moves one vertex at a time. A *run* is one
//! cooling, with a sweep at each temperature. A *compound move* keeps one deleted vertex, *evicts* (deletes) those in its way, and
//! repairs the surroundings. A *forest move* solves an induced forest exactly. Both leave a solution, so every threshold and
//! condition here is tuning, and affects only how fast the search gains.
//!
//! A sweep gives each kind of move a *credit* of work: the sweep's own work, times that kind's *ratio*. Compound moves run while
//! their credit is positive, and a forest move waits until the credit covers it. What is left or owed carries over.

use super::compound::CompoundMoves;
use super::focus::Focus;
use super::forest::ForestMoves;
use super::kept::Kept;
use super::noise::Noise;
use crate::base::bits::BitSet;
use crate::base::graph::{Adjacency, Weighted};
use crate::work::control::Meter;

/// Compound moves pay where the degrees are uneven, whereas on a mesh, sweeps do better with the same work. So the ratio of
/// compound moves is this factor times the graph's [`unevenness`], clamped to the range `COMPOUND_RATIOS`.
const RATIO_PER_UNEVENNESS: f64 = 10.0;
const COMPOUND_RATIOS: [f64; 2] = [0.1, 6.0];
/// Sweeps descend fastest from a poor solution. So the ratio of compound moves is at most this in the first run, and that cap
/// rises by 1 with each run.
const FIRST_RATIO: f64 = 0.3;
/// A [`Focus`] knows the cliques that a tight bound says should keep a vertex, and starts compound moves in those that keep
/// none. While there is a focus, this ratio replaces the rules above.
const FOCUSED_RATIO: f64 = 8.0;
/// Focused moves disturb only the few spots that are wrong anyway, so their temperature can be this many times as high.
const FOCUSED_HEAT: f32 = 4.0;
/// Above this clustering coefficient, too few clusters are small for forest moves to pay during a run.
const MOST_FOREST_CLUSTERING: f64 = 0.05;

pub(super) struct LargeMoves<'g> {
    problem: &'g Weighted<i64>,
    /// The vertices that every optimum keeps. No compound move evicts them.
    always_kept: BitSet,
    compound: CompoundMoves,
    /// The ratio that the graph's degrees suggest, before the cap of the early runs.
    compound_ratio: f64,
    forest: ForestMoves,
    /// Whether sweeps earn credit for forest moves. If not, only `request_forest_move` causes one.
    sweeps_credit_forests: bool,
    /// Set once a bound shows where the solution can still gain.
    pub focus: Option<Focus>,
    /// The credit of each kind of move, in units of work.
    compound_credit: f64,
    forest_credit: f64,
}

impl<'g> LargeMoves<'g> {
    /// `has_equal_weights` says that most vertices have one and the same weight.
    pub fn new(problem: &'g Weighted<i64>, always_kept: BitSet, has_equal_weights: bool) -> Self {
        let [least, most] = COMPOUND_RATIOS;
        let has_few_triangles = || problem.graph.clustering() < MOST_FOREST_CLUSTERING;
        Self {
            problem,
            always_kept,
            compound: CompoundMoves::new(problem),
            compound_ratio: (RATIO_PER_UNEVENNESS * unevenness(&problem.graph)).clamp(least, most),
            forest: ForestMoves::default(),
            sweeps_credit_forests: !has_equal_weights
                && is_large_and_sparse(problem)
                && has_few_triangles(),
            focus: None,
            compound_credit: 0.0,
            forest_credit: 0.0,
        }
    }

    /// Credits the moves for a sweep that has taken `work`. `run_number` counts from zero, and `deleted` is the current state.
    pub fn add_credit(&mut self, work: u64, run_number: u32, deleted: &[u64], meter: &mut Meter) {
        let unfocused_ratio = self.compound_ratio.min(FIRST_RATIO + f64::from(run_number));
        let ratio = if self.focus.is_some() { FOCUSED_RATIO } else { unfocused_ratio };
        self.compound_credit += ratio * work as f64;
        if self.sweeps_credit_forests {
            // As much as the sweep and its compound moves would take together without a focus.
            self.forest_credit += (1.0 + unfocused_ratio) * work as f64;
        }
        // Only compound moves report their evictions to the focus, so it must look for those of the other moves.
        if let Some(focus) = &mut self.focus {
            meter.charge(focus.scan(deleted));
        }
    }

    /// Sets the credit to exactly one forest move, if the graph is large and sparse. The annealer asks for that when a run has
    /// cooled. The move solves long paths, on which annealing is slow.
    pub fn request_forest_move(&mut self) {
        if is_large_and_sparse(self.problem) {
            self.forest_credit = ForestMoves::work(&self.problem.graph) as f64;
        }
    }

    /// Makes moves until the credit is spent, and adds their changes to `cost`. Returns false if the meter stopped first.
    #[inline(always)]
    pub fn spend_credit(
        &mut self,
        kept: &mut impl Kept,
        cost: &mut i64,
        temperature: f32,
        noise: &mut Noise,
        meter: &mut Meter,
    ) -> bool {
        while self.compound_credit > 0.0 {
            if !meter.is_running() {
                return false;
            }
            let spent_before = meter.spent();
            // `first` is the vertex that the move keeps. A focus offers none while each of its cliques keeps a vertex.
            let focused =
                self.focus.as_mut().and_then(|focus| focus.draw(kept.deleted(), &mut noise.rng));
            let (first, temperature) = match focused {
                Some(vertex) => (vertex, FOCUSED_HEAT * temperature),
                None => (self.compound.draw(&mut noise.rng), temperature),
            };
            // The greatest rise in cost that is accepted. It is never negative, so a move without loss always passes. A sweep
            // must refuse some of those, or its fixed order would undo each at once. Compound moves come in random order.
            let threshold = (temperature * noise.sample()).max(0.0);
            *cost += self.compound.attempt(
                kept,
                self.problem,
                &self.always_kept,
                (first, threshold),
                &mut noise.rng,
                meter,
            );
            if let Some(focus) = &mut self.focus {
                meter.charge(focus.note_evictions(self.compound.lasting_evictions()));
            }
            self.compound_credit -= (meter.spent() - spent_before) as f64;
        }
        let forest_work = ForestMoves::work(&self.problem.graph);
        while self.forest_credit >= forest_work as f64 {
            // A forest move cannot pause, so it starts only if it can end before the deadline.
            if !meter.is_running() || !meter.has_time_for(forest_work) {
                return false;
            }
            *cost += self.forest.make(self.problem, kept, temperature, noise);
            let work = forest_work + kept.take_work();
            meter.charge(work);
            self.forest_credit -= work as f64;
        }
        true
    }
}

/// A graph has bit rows if it is small or dense.
fn is_large_and_sparse(problem: &Weighted<i64>) -> bool {
    problem.rows.is_none()
}

/// The squared coefficient of variation of the degrees: their variance over the square of their mean, or `n·Σd² / (2m)² − 1`.
fn unevenness(graph: &Adjacency) -> f64 {
    let squares: f64 =
        graph.vertices().map(|vertex| num_traits::pow(graph.degree(vertex) as f64, 2)).sum();
    squares * graph.order() as f64 / num_traits::pow(2.0 * graph.edge_count().max(1) as f64, 2)
        - 1.0
}

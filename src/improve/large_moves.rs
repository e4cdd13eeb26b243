//! Decides how many *large moves* follow each *sweep*, a pass of the annealer that moves one vertex at a time. A *run* is one
//! cooling, with a sweep at each temperature. A *compound move* keeps one deleted vertex, *evicts* (deletes) those in its way, and
//! repairs the surroundings. A *forest move* solves an induced forest exactly. Both leave a solution, so their number affects
//! only how fast the search gains.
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
/// Sweeps descend fastest from a poor solution. So the ratio of compound moves is at most this in the first run, and that limit
/// rises by 1 with each run.
const FIRST_RATIO: f64 = 0.3;
/// The ratio of compound moves while there is a [`Focus`], which then chooses their first vertices.
const FOCUSED_RATIO: f64 = 8.0;
/// Focused moves disturb only the few places that are wrong anyway, so their temperature can be this many times as high.
const FOCUSED_HEAT: f32 = 4.0;
/// Above this clustering coefficient, too few clusters are small for forest moves to pay during a run.
const MOST_FOREST_CLUSTERING: f64 = 0.05;

pub(super) struct LargeMoves<'g> {
    problem: &'g Weighted<i64>,
    /// The vertices that every optimum keeps. No compound move evicts them.
    always_kept: BitSet,
    compound: CompoundMoves,
    compound_ratio: f64,
    forest: ForestMoves,
    /// Whether forest moves are made after sweeps too, and not only at the end of a run.
    suits_forests: bool,
    /// Set once a bound shows where the solution can still gain.
    pub focus: Option<Focus>,
    /// The credit of each kind of move, in units of work.
    compound_credit: f64,
    forest_credit: f64,
}

impl<'g> LargeMoves<'g> {
    pub fn new(problem: &'g Weighted<i64>, always_kept: BitSet, has_equal_weights: bool) -> Self {
        let [least, most] = COMPOUND_RATIOS;
        let is_sparse = problem.rows.is_none();
        Self {
            problem,
            always_kept,
            compound: CompoundMoves::new(problem),
            compound_ratio: (RATIO_PER_UNEVENNESS * unevenness(&problem.graph)).clamp(least, most),
            forest: ForestMoves::default(),
            suits_forests: !has_equal_weights
                && is_sparse
                && problem.graph.clustering() < MOST_FOREST_CLUSTERING,
            focus: None,
            compound_credit: 0.0,
            forest_credit: 0.0,
        }
    }

    /// Credits the moves for a sweep that has taken `work`. `run_number` counts from zero, and `deleted` is the current state.
    pub fn add_credit(&mut self, work: u64, run_number: u32, deleted: &[u64], meter: &mut Meter) {
        let unfocused_ratio = self.compound_ratio.min(FIRST_RATIO + f64::from(run_number));
        let ratio = match &mut self.focus {
            Some(focus) => {
                meter.charge(focus.scan(deleted));
                FOCUSED_RATIO
            }
            None => unfocused_ratio,
        };
        self.compound_credit += ratio * work as f64;
        if self.suits_forests {
            // As much as the sweep and its unfocused compound moves together.
            self.forest_credit += (1.0 + unfocused_ratio) * work as f64;
        }
    }

    /// Sets the credit to one forest move, unless the graph is dense. That move solves long paths, on which annealing is slow.
    pub fn request_forest_move(&mut self) {
        if self.problem.rows.is_none() {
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
            let (first, temperature) = match self
                .focus
                .as_mut()
                .and_then(|focus| focus.draw(kept.deleted(), &mut noise.rng))
            {
                Some(vertex) => (vertex, FOCUSED_HEAT * temperature),
                None => (self.compound.draw(&mut noise.rng), temperature),
            };
            // The greatest rise in cost that is accepted. Unlike a sweep's threshold it is never negative, so a move without
            // loss always passes. These moves come in random order, so it is not undone at once, as it would be in a sweep.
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

/// The squared coefficient of variation of the degrees: their variance over the square of their mean, or `n·Σd² / (2m)² − 1`.
fn unevenness(graph: &Adjacency) -> f64 {
    let squares: f64 =
        graph.vertices().map(|vertex| num_traits::pow(graph.degree(vertex) as f64, 2)).sum();
    squares * graph.order() as f64 / num_traits::pow(2.0 * graph.edge_count().max(1) as f64, 2)
        - 1.0
}

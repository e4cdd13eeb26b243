//! Shares the work of a run between sweeps and the larger moves, which are made after each sweep.

use super::compound::CompoundMoves;
use super::focus::Focus;
use super::forest::ForestMoves;
use super::kept::Kept;
use super::luck::Luck;
use crate::base::bits::BitSet;
use crate::base::graph::{Adjacency, Weighted};
use crate::work::control::Meter;

// A *ratio* is the work of one kind of move for each unit of work in sweeps.

/// Compound moves pay where the degrees are uneven. On a mesh, sweeps do better with the same work. So their ratio is the
/// first value times the squared coefficient of variation of the degrees, within the range.
const RATIO_PER_UNEVENNESS: f64 = 10.0;
const COMPOUND_RATIOS: [f64; 2] = [0.1, 6.0];
/// Sweeps descend fastest from a poor solution. So a ratio is at most this in the first run, and one more in each later one.
const FIRST_RATIO: f64 = 0.3;
/// With a [`Focus`], compound moves start only there, with this ratio.
const FOCUSED_RATIO: f64 = 8.0;
/// Focused moves disturb only the few places that are wrong anyway, so they can be this many times as hot.
const FOCUSED_HEAT: f32 = 4.0;
/// With more triangles than this, too few clusters are small for forest moves to pay during a run.
const MOST_FOREST_CLUSTERING: f64 = 0.05;

pub(super) struct LargeMoves<'g> {
    problem: &'g Weighted<i64>,
    anchored: BitSet,
    compound: CompoundMoves,
    compound_ratio: f64,
    forest: ForestMoves,
    /// Whether forest moves are made after sweeps too, and not only at the end of a run.
    suits_forests: bool,
    pub focus: Option<Focus>,
    /// The work that each kind of move has earned, and not yet done.
    compound_credit: f64,
    forest_credit: f64,
}

impl<'g> LargeMoves<'g> {
    /// No compound move evicts an `anchored` vertex.
    pub fn new(problem: &'g Weighted<i64>, anchored: BitSet, has_even_weights: bool) -> Self {
        let [least, most] = COMPOUND_RATIOS;
        Self {
            problem,
            anchored,
            compound: CompoundMoves::new(problem),
            compound_ratio: (RATIO_PER_UNEVENNESS * unevenness(&problem.graph)).clamp(least, most),
            forest: ForestMoves::default(),
            suits_forests: !has_even_weights
                && problem.rows.is_none()
                && problem.graph.clustering() < MOST_FOREST_CLUSTERING,
            focus: None,
            compound_credit: 0.0,
            forest_credit: 0.0,
        }
    }

    /// A sweep of the run with this number, from zero, has taken `work`.
    pub fn earn(&mut self, work: u64, run: u32, deleted: &[u64], meter: &mut Meter) {
        let ratio = match &mut self.focus {
            Some(focus) => {
                meter.charge(focus.scan(deleted));
                FOCUSED_RATIO
            }
            None => self.compound_ratio.min(FIRST_RATIO + f64::from(run)),
        };
        self.compound_credit += ratio * work as f64;
        if self.suits_forests {
            self.forest_credit +=
                (1.0 + self.compound_ratio.min(FIRST_RATIO + f64::from(run))) * work as f64;
        }
    }

    /// Asks for one forest move, unless the graph is dense. It straightens long paths, on which annealing is slow.
    pub fn earn_a_forest_move(&mut self) {
        if self.problem.rows.is_none() {
            self.forest_credit = ForestMoves::work(&self.problem.graph) as f64;
        }
    }

    /// Spends the credit, and adds what the moves lose to `cost`. Tells whether that was done before the meter stopped.
    #[inline(always)]
    pub fn make(
        &mut self,
        kept: &mut impl Kept,
        cost: &mut i64,
        temperature: f32,
        luck: &mut Luck,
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
                .and_then(|focus| focus.draw(kept.deleted(), &mut luck.rng))
            {
                Some(vertex) => (vertex, FOCUSED_HEAT * temperature),
                None => (self.compound.draw(&mut luck.rng), temperature),
            };
            // These moves come in random order, so every level one can stand.
            let leeway = (temperature * luck.sample()).max(0.0);
            *cost += self.compound.attempt(
                kept,
                self.problem,
                &self.anchored,
                (first, leeway),
                &mut luck.rng,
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
            *cost += self.forest.make(self.problem, kept, temperature, luck);
            let work = forest_work + kept.take_work();
            meter.charge(work);
            self.forest_credit -= work as f64;
        }
        true
    }
}

/// The variance of the degrees, over the square of their mean.
fn unevenness(graph: &Adjacency) -> f64 {
    let squares: f64 =
        graph.vertices().map(|vertex| num_traits::pow(graph.degree(vertex) as f64, 2)).sum();
    squares * graph.order() as f64 / num_traits::pow(2.0 * graph.edge_count().max(1) as f64, 2)
        - 1.0
}

//! The adapter for the [`Cover`] bound, which puts dual prices on cliques and is solved by column generation.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::cover::Cover;
use crate::host::memory::{List, boxed};
use crate::schedule::blackboard::Blackboard;
use crate::schedule::tuning::GAP_FOR_A_FOCUS;
use crate::search::SavedRelaxation;
use crate::work::round::{Allowance, Round};
use crate::work::statistics::Technique;

#[derive(Default)]
struct CoverEngine {
    /// `None` until the first job.
    cover: Option<Box<Cover>>,
    /// Whether an iteration has ended since the last `collect`.
    has_new_bound: bool,
}

pub(in crate::schedule) fn start<'g, W: Weight>(
    _: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    Some(boxed(CoverEngine::default()))
}

/// A cover that is warm-started with the rows of the part's *ancestors*, the overlapping parts of a `Solver`'s last solve. Their
/// prices are adjusted to the new weights. `floors` are the coarse weights rounded down, so the bound holds for the exact weights.
fn new_cover<W: Weight>(board: &Blackboard<W>) -> Cover {
    let Blackboard { problem, coarse, inheritance, settings, .. } = board;
    let mut cover = Cover::new(&problem.graph, coarse.floors(), settings.seed);
    for ancestor in &inheritance.ancestors {
        if let Some(SavedRelaxation::Cover(record)) = ancestor.record.rows_of(Technique::Cover) {
            cover.inherit(record, &ancestor.images, ancestor.price_scale(coarse.shift));
        }
    }
    if !inheritance.ancestors.is_empty() {
        let old_weights: List<f64> = inheritance.old_weights(coarse);
        cover.follow_weights(&old_weights, coarse.floors());
    }
    cover.best_bounds.keep_certificates(settings.checker.is_some());
    cover
}

impl<'g, W: Weight> Engine<'g, W> for CoverEngine {
    /// Adds one job, which builds the cover if need be and iterates until the allowance is spent. Returns the number of jobs.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            if self.cover.is_none() && !meter.has_time_for(Cover::setup_work(&board.problem.graph))
            {
                return;
            }
            let cover = self.cover.get_or_insert_with(|| boxed(new_cover(board)));
            // `advance` is true when an iteration has ended, and false if the meter stops first.
            while cover.advance(board.coarse.positive.topology(), meter) {
                self.has_new_bound = true;
            }
        });
        1
    }

    /// Posts the best bound, and two hints for local search: the point and, once the gap is small, the cliques with a high price.
    /// Returns the last iteration's unrounded bound for the progress curve, from which the scheduler forecasts the cover's gains.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let cover = self.cover.as_ref().filter(|_| std::mem::take(&mut self.has_new_bound))?;
        let coarse = board.coarse;
        board.post_bound(coarse.exact_bound(cover.bound()), || {
            Some(cover.best_bounds.all_evidence(coarse.shift))
        });
        board.post_relaxation(cover.ascent.value(), cover.point());
        if board.relative_gap() <= GAP_FOR_A_FOCUS && !cover.point().is_empty() {
            cover.list_dear_cliques(&mut board.focus_cliques);
            board.versions.focus_cliques += 1;
        }
        // Two kinds of value stay off the curve, where they would look like a stall. The first iteration, which has no point
        // yet, bounds by guessed prices, and later iterations may take long to pass that bound. And a *dip*, a value below the
        // one before, is only a swing of the prices.
        (!cover.point().is_empty() && !cover.ascent.has_dipped()).then_some(cover.ascent.last)
    }

    /// The rows and prices for a tree or a later solve. A cover that has not run hands on what it inherited, if anything.
    fn rows(&self, board: &Blackboard<'g, W>) -> Option<SavedRelaxation> {
        let mut ancestors = board.inheritance.ancestors.iter();
        let has_inherited =
            ancestors.any(|ancestor| ancestor.record.rows_of(Technique::Cover).is_some());
        let own = self.cover.as_ref().map(|cover| cover.record());
        own.or_else(|| has_inherited.then(|| new_cover(board).record())).map(SavedRelaxation::Cover)
    }
}

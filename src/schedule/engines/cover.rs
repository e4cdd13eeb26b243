//! The adapter for the [`Cover`] bound, which puts dual prices on cliques and is solved by column generation.
//!
//! The cover works in *iterations*, and each ends with a bound in coarse weights. A bound may be below the one before, when the
//! prices swing: that is a *dip*. So `cover.ascent` has both the last bound and the best, unrounded, and `cover.bound()` is the
//! whole number that is proved. The cover's *rows* are the constraints of its LP, which are mostly cliques.
//!
//! A part's *ancestors* are the parts of a `Solver`'s last solve that overlap it. Their rows and prices give a warm start.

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
    /// `None` until a job has built it.
    cover: Option<Box<Cover>>,
    /// Whether an iteration has ended since the last `collect`.
    has_new_bound: bool,
}

pub(in crate::schedule) fn start<'g, W: Weight>(
    _: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    Some(boxed(CoverEngine::default()))
}

/// A cover with the rows of the part's ancestors, if there are any. It gets `floors`, the coarse weights rounded down, so that
/// its bound holds for the exact weights too.
fn new_cover<W: Weight>(board: &Blackboard<W>) -> Cover {
    let Blackboard { problem, coarse, inheritance, settings, .. } = board;
    let mut cover = Cover::new(&problem.graph, coarse.floors(), settings.seed);
    for ancestor in &inheritance.ancestors {
        if let Some(SavedRelaxation::Cover(record)) = ancestor.record.rows_of(Technique::Cover) {
            // `images` maps the ancestor's vertices to the part's, and the scale converts its prices to the part's unit.
            cover.inherit(record, &ancestor.images, ancestor.price_scale(coarse.shift));
        }
    }
    if !inheritance.ancestors.is_empty() {
        // Single costs may have changed too, so each price is scaled as the weight of its row's members has changed.
        let old_weights: List<f64> = inheritance.old_weights(coarse);
        cover.follow_weights(&old_weights, coarse.floors());
    }
    let wants_proof = settings.checker.is_some();
    cover.best_bounds.keep_certificates(wants_proof);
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
            // Building cannot pause. If it would overrun the deadline, `has_time_for` ends the whole solve.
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

    /// Posts the best bound, and two hints for local search: the point, and the *dear* cliques, which have a high price. Returns
    /// the last iteration's bound, from which the scheduler forecasts the cover's gains, or `None` if that would mislead it.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let cover = self.cover.as_ref()?;
        if !std::mem::take(&mut self.has_new_bound) {
            return None;
        }
        let coarse = board.coarse;
        // The board asks for the evidence only if it needs a proof of this bound.
        board.post_bound(coarse.exact_bound(cover.bound()), || {
            Some(cover.best_bounds.all_evidence(coarse.shift))
        });
        // The board keeps the point of the relaxation with the greatest value, and ignores an empty point.
        board.post_relaxation(cover.ascent.value(), cover.point());

        // Without a warm start, the first iteration only guesses its prices, and leaves no point.
        let are_prices_guessed = cover.point().is_empty();
        // Only good prices tell local search where it can gain, and a small gap shows that they are good.
        if !are_prices_guessed && board.relative_gap() <= GAP_FOR_A_FOCUS {
            cover.list_dear_cliques(&mut board.focus_cliques);
            // The new version tells local search that the list has changed.
            board.versions.focus_cliques += 1;
        }
        // A dip would look like a stall to the forecast. So would the iterations after a guess, which may take long to pass it.
        let would_mislead = cover.ascent.has_dipped() || are_prices_guessed;
        (!would_mislead).then_some(cover.ascent.last)
    }

    /// The rows and prices, to warm-start a tree or a later solve.
    fn rows(&self, board: &Blackboard<'g, W>) -> Option<SavedRelaxation> {
        if let Some(cover) = &self.cover {
            return Some(SavedRelaxation::Cover(cover.record()));
        }
        // No job has built the cover. It is built here only to pass on the ancestors' rows, which would otherwise be lost.
        let mut ancestors = board.inheritance.ancestors.iter();
        let has_inherited =
            ancestors.any(|ancestor| ancestor.record.rows_of(Technique::Cover).is_some());
        has_inherited.then(|| SavedRelaxation::Cover(new_cover(board).record()))
    }
}

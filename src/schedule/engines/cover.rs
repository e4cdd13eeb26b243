//! The bound from priced cliques.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::cover::Cover;
use crate::host::memory::{List, boxed};
use crate::schedule::board::Board;
use crate::schedule::tuning::GAP_FOR_A_FOCUS;
use crate::search::Rows;
use crate::work::round::{Allowance, Round};
use crate::work::statistics::Technique;

#[derive(Default)]
struct Covering {
    cover: Option<Box<Cover>>,
    has_news: bool,
}

pub(in crate::schedule) fn start<'g, W: Weight>(_: &Board<'g, W>) -> Option<BoxedEngine<'g, W>> {
    Some(boxed(Covering::default()))
}

/// It has the rows of all the part's ancestors.
fn new_cover<W: Weight>(board: &Board<W>) -> Cover {
    let Board { problem, coarse, inheritance, settings, .. } = board;
    let mut cover = Cover::new(&problem.graph, coarse.floors(), settings.seed);
    for ancestor in &inheritance.ancestors {
        if let Some(Rows::Cover(record)) = ancestor.record.rows_of(Technique::Cover) {
            cover.inherit(record, &ancestor.images, ancestor.price_scale(coarse.shift));
        }
    }
    if !inheritance.ancestors.is_empty() {
        let old_weights: List<f64> = inheritance.old_weights(coarse);
        cover.follow_weights(&old_weights, coarse.floors());
    }
    cover.ledger.keep_certificates(settings.checker.is_some());
    cover
}

impl<'g, W: Weight> Engine<'g, W> for Covering {
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            if self.cover.is_none() && !meter.has_time_for(Cover::setup_work(&board.problem.graph))
            {
                return;
            }
            let cover = self.cover.get_or_insert_with(|| boxed(new_cover(board)));
            while cover.advance(board.coarse.positive.topology(), meter) {
                self.has_news = true;
            }
        });
        1
    }

    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64> {
        let cover = self.cover.as_ref().filter(|_| std::mem::take(&mut self.has_news))?;
        let coarse = board.coarse;
        board.post_bound(coarse.exact(cover.bound()), || {
            Some(cover.ledger.all_evidence(coarse.shift))
        });
        board.post_relaxation(cover.ascent.value(), cover.point());
        if board.relative_gap() <= GAP_FOR_A_FOCUS && !cover.point().is_empty() {
            cover.list_dear_cliques(&mut board.tight_cliques);
            board.versions.tight_cliques += 1;
        }
        // The first cycle only prices a guess, which later ones may take long to pass. A dip is a swing of the prices, and must not pass for a stall.
        (!cover.point().is_empty() && !cover.ascent.has_dipped()).then_some(cover.ascent.last)
    }

    fn rows(&self, board: &Board<'g, W>) -> Option<Rows> {
        let mut ancestors = board.inheritance.ancestors.iter();
        let has_inherited = ancestors.any(|it| it.record.rows_of(Technique::Cover).is_some());
        let own = self.cover.as_ref().map(|cover| cover.record());
        own.or_else(|| has_inherited.then(|| new_cover(board).record())).map(Rows::Cover)
    }
}

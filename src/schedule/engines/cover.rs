//! The bound from priced cliques.

use super::{Engine, Shape};
use crate::base::cost::Weight;
use crate::bound::cover::Cover;
use crate::host::memory::boxed;
use crate::schedule::board::{Board, Relaxation};
use crate::schedule::record::RowRecords;
use crate::work::round::{Allowance, Round};

#[derive(Default)]
struct Covering {
    cover: Option<Box<Cover>>,
    has_news: bool,
}

pub(super) fn start<'g, W: Weight>(_: &Board<'g, W>) -> Option<Box<dyn Engine<'g, W> + 'g>> {
    Some(boxed(Covering::default()))
}

/// It needs cliques that stand out. In a random graph the clustering equals the density.
pub(super) fn urgency(shape: Shape) -> f64 {
    if shape.clustering >= 0.03 + 1.3 * shape.density { 1.0 } else { 0.05 }
}

impl<'g, W: Weight> Engine<'g, W> for Covering {
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            let Board { coarse, inheritance, settings, .. } = board;
            let topology = coarse.positive.topology();
            let cover = self.cover.get_or_insert_with(|| {
                let mut cover = boxed(inheritance.cover(topology.graph, coarse, settings.seed));
                cover.ledger.keep_sheets(settings.checker.is_some());
                cover
            });
            while cover.advance(topology, meter) {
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
        board.post_relaxation(Relaxation::Cover, cover.ascent.value(), cover.point());
        // The first cycle only prices a guess.
        (!cover.point().is_empty()).then(|| cover.ascent.value())
    }

    fn record(&self, rows: &mut RowRecords) {
        rows.cover = self.cover.as_ref().map(|cover| cover.record());
    }
}

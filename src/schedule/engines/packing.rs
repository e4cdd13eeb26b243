//! The bound from a packing of inequalities.

use super::{Engine, Shape};
use crate::base::cost::Weight;
use crate::bound::packing::{Packer, Packing};
use crate::host::memory::{List, boxed};
use crate::schedule::board::{Board, Relaxation};
use crate::schedule::record::RowRecords;
use crate::work::round::{Allowance, Round};

#[derive(Default)]
struct Packed {
    packer: Option<Box<Packer>>,
    has_news: bool,
}

pub(super) fn start<'g, W: Weight>(_: &Board<'g, W>) -> Option<Box<dyn Engine<'g, W> + 'g>> {
    Some(boxed(Packed::default()))
}

/// It waits where the cover is urgent.
pub(super) fn urgency(shape: Shape) -> f64 {
    if super::cover::urgency(shape) < 1.0 { 1.0 } else { 0.2 + shape.density }
}

impl<'g, W: Weight> Engine<'g, W> for Packed {
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            let Board { coarse, inheritance, settings, .. } = board;
            let (topology, order) = (coarse.positive.topology(), coarse.floors().len());
            let packer = self.packer.get_or_insert_with(|| {
                let packing =
                    inheritance.packing(order, coarse.shift).unwrap_or_else(|| Packing::new(order));
                let mut packer = boxed(Packer::new(
                    topology,
                    coarse.floors().into(),
                    List::new(),
                    packing,
                    settings.seed,
                ));
                packer.ledger.keep_sheets(settings.checker.is_some());
                packer
            });
            while packer.advance(topology, meter) {
                self.has_news = true;
            }
        });
        1
    }

    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64> {
        let packer = self.packer.as_ref()?;
        // Greedy squares give a bound before the first cycle ends.
        let coarse = board.coarse;
        board.post_bound(coarse.exact(packer.bound()), || {
            Some(packer.ledger.all_evidence(coarse.shift))
        });
        std::mem::take(&mut self.has_news).then(|| {
            board.post_relaxation(Relaxation::Packing, packer.ascent.value(), packer.point());
            packer.ascent.value()
        })
    }

    fn record(&self, rows: &mut RowRecords) {
        rows.packing = self.packer.as_ref().map(|packer| packer.packing.clone());
    }
}

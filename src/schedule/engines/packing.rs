//! The bound from a packing of inequalities.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::packing::{Image, Packer, Packing};
use crate::host::memory::{List, boxed};
use crate::schedule::board::Board;
use crate::search::Rows;
use crate::work::round::{Allowance, Round};
use crate::work::statistics::Technique;

#[derive(Default)]
struct Packed {
    packer: Option<Box<Packer>>,
    has_news: bool,
}

pub(in crate::schedule) fn start<'g, W: Weight>(_: &Board<'g, W>) -> Option<BoxedEngine<'g, W>> {
    Some(boxed(Packed::default()))
}

/// The rows of the part's parent, or none.
fn first_rows<W: Weight>(board: &Board<W>) -> Packing {
    let order = board.problem.order();
    if let Some(parent) = board.inheritance.parent(order)
        && let Some(Rows::Packing(packing)) = parent.record.rows_of(Technique::Packing)
    {
        let images: List<Image> =
            parent.images.iter().map(|image| image.map_or(Image::Deleted, Image::Free)).collect();
        return packing.inherit(&images, order, parent.price_scale(board.coarse.shift));
    }
    Packing::new(order)
}

impl<'g, W: Weight> Engine<'g, W> for Packed {
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            let Board { coarse, settings, .. } = board;
            let topology = coarse.positive.topology();
            if self.packer.is_none() && !meter.has_time_for(15 * topology.graph.size()) {
                return;
            }
            let packer = self.packer.get_or_insert_with(|| {
                let mut packer = boxed(Packer::new(
                    topology,
                    coarse.floors().into(),
                    List::new(),
                    first_rows(board),
                    settings.seed,
                ));
                packer.ledger.keep_certificates(settings.checker.is_some());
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
            board.post_relaxation(packer.ascent.value(), packer.point());
            packer.ascent.value()
        })
    }

    /// A tree can start from no rows at all, so there always are some.
    fn rows(&self, board: &Board<'g, W>) -> Option<Rows> {
        let own = self.packer.as_ref().map(|packer| packer.packing.clone());
        Some(Rows::Packing(own.unwrap_or_else(|| first_rows(board))))
    }
}

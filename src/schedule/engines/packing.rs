//! The adapter for the [`Packer`], whose bound is a fractional packing of valid inequalities: a dual solution of their LP.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::packing::{Image, Packer, Packing};
use crate::host::memory::{List, boxed};
use crate::schedule::blackboard::Blackboard;
use crate::search::SavedRelaxation;
use crate::work::round::{Allowance, Round};
use crate::work::statistics::Technique;

/// The estimated work of building a packer, for each vertex and edge. Building cannot pause.
const SETUP_WORK: usize = 15;

#[derive(Default)]
struct PackingEngine {
    /// `None` until the first job.
    packer: Option<Box<Packer>>,
    /// Whether an iteration has ended since the last `collect`.
    has_new_bound: bool,
}

pub(in crate::schedule) fn start<'g, W: Weight>(
    _: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    Some(boxed(PackingEngine::default()))
}

/// The packing to start from. That is empty, unless a `Solver`'s last solve had a *parent*: a part that shares most of this
/// part's vertices, with the same edges. The parent's inequalities (*rows*) stay valid if its other vertices count as deleted.
fn first_rows<W: Weight>(board: &Blackboard<W>) -> Packing {
    let order = board.problem.order();
    if let Some(parent) = board.inheritance.parent(order)
        && let Some(SavedRelaxation::Packing(packing)) = parent.record.rows_of(Technique::Packing)
    {
        let images: List<Image> =
            parent.images.iter().map(|image| image.map_or(Image::Deleted, Image::Free)).collect();
        return packing.inherit(&images, order, parent.price_scale(board.coarse.shift));
    }
    Packing::new(order)
}

/// `floors` are the coarse weights rounded down, so the bound holds for the exact weights, which are about `2^shift` times those.
fn new_packer<W: Weight>(board: &Blackboard<W>) -> Packer {
    let Blackboard { coarse, settings, .. } = board;
    let (topology, weights) = (coarse.positive.topology(), coarse.floors().into());
    let none_kept = List::new();
    let mut packer = Packer::new(topology, weights, none_kept, first_rows(board), settings.seed);
    let needs_proof = settings.checker.is_some();
    packer.best_bounds.keep_certificates(needs_proof);
    packer
}

impl<'g, W: Weight> Engine<'g, W> for PackingEngine {
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            let topology = board.coarse.positive.topology();
            // If the time is too short for building, `has_time_for` ends the solve.
            if self.packer.is_none() && !meter.has_time_for(SETUP_WORK * topology.graph.size()) {
                return;
            }
            let packer = self.packer.get_or_insert_with(|| boxed(new_packer(board)));
            // `advance` returns true at the end of an iteration, and false if the meter stops first.
            while packer.advance(topology, meter) {
                self.has_new_bound = true;
            }
        });
        1
    }

    /// Posts the bound. After an iteration it also posts the LP's point, and returns that iteration's unrounded bound.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let packer = self.packer.as_ref()?;
        // The bound is posted even before the first iteration ends, since the greedy packing of 4-cycles already gives one.
        let coarse = board.coarse;
        board.post_bound(coarse.exact_bound(packer.bound()), || {
            Some(packer.best_bounds.all_evidence(coarse.shift))
        });
        std::mem::take(&mut self.has_new_bound).then(|| {
            board.post_relaxation(packer.ascent.value(), packer.point());
            packer.ascent.value()
        })
    }

    /// The packing for a tree or a later solve. Never `None`, since a tree can start from an empty packing.
    fn rows(&self, board: &Blackboard<'g, W>) -> Option<SavedRelaxation> {
        let own = self.packer.as_ref().map(|packer| packer.packing.clone());
        Some(SavedRelaxation::Packing(own.unwrap_or_else(|| first_rows(board))))
    }
}

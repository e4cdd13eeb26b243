//! The bound from exactly solved regions.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::regions::{FIRST_REGION_SIZE, Regions, suits_regions};
use crate::host::memory::boxed;
use crate::schedule::board::Board;
use crate::search::{MOST_DOLL_ORDER, Subsolver};
use crate::work::round::{Allowance, Round};

#[derive(Default)]
struct Passes {
    regions: Option<Box<Regions<Subsolver>>>,
    has_news: bool,
}

pub(in crate::schedule) fn start<'g, W: Weight>(
    board: &Board<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    // There are two regions at least, and the dolls solve those of a proof.
    let order = board.problem.order();
    (suits_regions(order) && (board.settings.checker.is_none() || order <= 2 * MOST_DOLL_ORDER))
        .then(|| boxed(Passes::default()) as _)
}

impl<'g, W: Weight> Engine<'g, W> for Passes {
    fn has_work(&self) -> bool {
        !self.regions.as_deref().is_some_and(Regions::is_exhausted)
    }

    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            let (problem, floors) = (&board.coarse.positive, board.coarse.floors());
            let regions = self.regions.get_or_insert_with(|| {
                let mut regions =
                    boxed(Regions::new(problem, floors, FIRST_REGION_SIZE, board.settings.seed));
                regions.proof_shift = board.settings.checker.map(|_| board.coarse.shift);
                regions
            });
            while regions.advance(problem, meter) {
                self.has_news = true;
            }
        });
        1
    }

    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64> {
        let regions = self.regions.as_ref().filter(|_| std::mem::take(&mut self.has_news))?;
        board.post_bound(board.coarse.exact(regions.bound()), || Some(regions.evidence.clone()));
        Some(regions.bound() as f64)
    }
}

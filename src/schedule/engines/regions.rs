//! The adapter for the [`Regions`] bound: the sum of the exact optima of disjoint induced subgraphs.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::regions::{FIRST_REGION_SIZE, Regions, suits_regions};
use crate::host::memory::boxed;
use crate::schedule::blackboard::Blackboard;
use crate::search::{MOST_DOLL_ORDER, Subsolver};
use crate::work::round::{Allowance, Round};

#[derive(Default)]
struct RegionsEngine {
    /// `None` until the first job. `Subsolver` is the exact search that solves each region.
    regions: Option<Box<Regions<Subsolver>>>,
    /// Whether a pass over all regions has ended since the last `collect`, as `Regions::advance` reports.
    has_new_bound: bool,
}

pub(in crate::schedule) fn start<'g, W: Weight>(
    board: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    // For a proof, the Russian dolls must solve each region, and they take at most `MOST_DOLL_ORDER` vertices. A part is
    // always split into two regions or more, so it may have twice as many.
    let order = board.problem.order();
    (suits_regions(order) && (board.settings.checker.is_none() || order <= 2 * MOST_DOLL_ORDER))
        .then(|| boxed(RegionsEngine::default()) as _)
}

impl<'g, W: Weight> Engine<'g, W> for RegionsEngine {
    fn has_work(&self) -> bool {
        !self.regions.as_deref().is_some_and(Regions::is_exhausted)
    }

    /// Adds one job, which solves regions until the allowance is spent. Returns the number of jobs.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            // The bound is on `floors`, the coarse weights rounded down. The weights of `problem` only guide the partition.
            let (problem, floors) = (&board.coarse.positive, board.coarse.floors());
            let regions = self.regions.get_or_insert_with(|| {
                let mut regions =
                    boxed(Regions::new(problem, floors, FIRST_REGION_SIZE, board.settings.seed));
                // A shift asks for evidence, and says how to scale that evidence from coarse weights to exact ones.
                regions.proof_shift = board.settings.checker.map(|_| board.coarse.shift);
                regions
            });
            while regions.advance(problem, meter) {
                self.has_new_bound = true;
            }
        });
        1
    }

    /// After a pass, posts the bound, and returns it as the next value of the progress curve.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let regions = self.regions.as_ref().filter(|_| std::mem::take(&mut self.has_new_bound))?;
        board.post_bound(board.coarse.exact_bound(regions.bound()), || {
            Some(regions.evidence.clone())
        });
        Some(regions.bound() as f64)
    }
}

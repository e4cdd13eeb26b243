//! The adapter for local search: independent runs of simulated annealing, each in a job of its own.
//!
//! Before an annealer runs, it is given whatever is new on the blackboard, which the part's techniques share: the incumbent, a
//! fractional solution to round, and the *focus cliques*, which have a high price in the cover and so should each keep a vertex.

use fastrand::Rng;

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::host::memory::{List, boxed};
use crate::improve::{Improver, new_annealer};
use crate::schedule::blackboard::{Blackboard, Versions};
use crate::work::round::{Allowance, Round};

struct AnnealingEngine<'g> {
    /// Each is `None` until its first job.
    annealers: List<Option<Box<dyn Improver + 'g>>>,
    /// The state of the blackboard when the annealers last ran.
    versions_seen: Versions,
    /// By how much the annealers have lowered the part's cost so far, in coarse weights.
    gain: f64,
}

pub(in crate::schedule) fn start<'g, W: Weight>(
    board: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    let annealers = (0..board.settings.annealers).map(|_| None).collect();
    Some(boxed(AnnealingEngine { annealers, versions_seen: Versions::default(), gain: 0.0 }))
}

impl<'g, W: Weight> Engine<'g, W> for AnnealingEngine<'g> {
    /// Adds a job for each annealer, and returns their number.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        let seen = std::mem::replace(&mut self.versions_seen, board.versions);
        let (count, mut seeds) = (self.annealers.len(), Rng::with_seed(board.settings.seed));
        for slot in &mut self.annealers {
            // Each slot draws the same seed in every round, and uses it only in its first job.
            let seed = seeds.u64(..);
            round.add(allowance, move |meter| {
                let annealer = slot.get_or_insert_with(|| {
                    new_annealer(&board.coarse.positive, &board.solution, seed, meter)
                });
                // This loses nothing, since `collect` has merged the annealer's own best solution into the incumbent.
                if seen.solution != board.versions.solution {
                    annealer.best().copy_from_slice(&board.solution);
                }
                if seen.point != board.versions.point {
                    annealer.suggest(&board.point);
                }
                if seen.focus_cliques != board.versions.focus_cliques {
                    annealer.focus_on(&board.focus_cliques, meter);
                }
                annealer.advance(meter);
            });
        }
        count
    }

    /// Merges the annealers' solutions into the incumbent. Returns their gain over all rounds so far, or `None` if no annealer
    /// has ended a run or found a better solution since the last call.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let (old_cost, mut has_posted) = (board.cost.clone(), false);
        for annealer in self.annealers.iter_mut().flatten() {
            if annealer.take_has_result() {
                board.post_solution(annealer.best());
                has_posted = true;
            }
        }
        self.gain += board.to_coarse(&old_cost.minus(&board.cost));
        has_posted.then_some(self.gain)
    }
}

//! The adapter for local search. A part has one or more *annealers*, which differ only in their seeds. Each lasts from round to
//! round, keeps a best solution of its own, and gets one job in each round that the policy gives to local search.
//!
//! Annealers communicate only through the *blackboard*, which the part's techniques share. A job first hands its annealer whatever
//! has been written there since the annealer's last job:
//!
//! - the *incumbent*, which is the part's best solution;
//! - the point of the best relaxation, to round;
//! - the *focus cliques*, which have a high price in the cover, so that a good solution keeps a vertex of nearly every one.
//!
//! After the round, `collect` merges the annealers' best solutions into the incumbent.

use fastrand::Rng;

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::host::memory::{List, boxed};
use crate::improve::{Improver, new_annealer};
use crate::schedule::blackboard::{Blackboard, Versions};
use crate::work::round::{Allowance, Round};

struct AnnealingEngine<'g> {
    /// Each is `None` until its first job builds it. So the building is metered, and runs on any thread.
    annealers: List<Option<Box<dyn Improver + 'g>>>,
    /// How often each of the three items had been written when the annealers last ran. Zero before their first round.
    versions_seen: Versions,
    /// By how much the annealers have lowered the part's cost so far, in coarse weights.
    gain: f64,
}

/// Never `None`: local search suits every part.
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
        let has_new_incumbent = seen.solution != board.versions.solution;
        let has_new_point = seen.point != board.versions.point;
        let has_new_focus = seen.focus_cliques != board.versions.focus_cliques;
        let (count, mut seeds) = (self.annealers.len(), Rng::with_seed(board.settings.seed));
        for slot in &mut self.annealers {
            // Each slot draws the same seed in every round, and uses it only in its first job.
            let seed = seeds.u64(..);
            round.add(allowance, move |meter| {
                let annealer = slot.get_or_insert_with(|| {
                    // An annealer needs positive weights. These are the coarse weights, each raised to at least 1.
                    new_annealer(&board.coarse.positive, &board.solution, seed, meter)
                });
                if has_new_incumbent {
                    // Overwriting loses nothing, since `collect` has merged the annealer's best solution into the incumbent.
                    annealer.best().copy_from_slice(&board.solution);
                }
                if has_new_point {
                    annealer.suggest(&board.point);
                }
                if has_new_focus {
                    annealer.focus_on(&board.focus_cliques, meter);
                }
                annealer.advance(meter);
            });
        }
        count
    }

    /// Returns `gain`, from which the policy forecasts further gains, or `None` if no annealer has a *result*. An annealer has
    /// one if it has finished a cooling or found a better solution since the last call. So a cooling that ends without a gain
    /// is reported, and one that is merely still under way is not.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let (old_cost, mut has_posted) = (board.cost.clone(), false);
        for annealer in self.annealers.iter_mut().flatten() {
            if annealer.take_has_result() {
                // The incumbent takes each island in which this solution is no dearer, so `board.cost` never rises.
                board.post_solution(annealer.best());
                has_posted = true;
            }
        }
        self.gain += board.to_coarse(&old_cost.minus(&board.cost));
        has_posted.then_some(self.gain)
    }
}

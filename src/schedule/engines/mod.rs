//! The trait [`Engine`], through which the scheduler runs a technique, and an adapter for each technique.
//!
//! The algorithms live in `bound`, `improve` and `search`, and know nothing of the scheduler. An adapter builds its algorithm
//! from the part's blackboard, advances it in jobs, and posts the results. Each adapter has a `start` function for the
//! [`portfolio`](super::portfolio).

pub(super) mod annealing;
pub(super) mod cover;
pub(super) mod cycles;
pub(super) mod packing;
pub(super) mod regions;
pub(super) mod searches;

use super::blackboard::Blackboard;
use crate::search::SavedRelaxation;
use crate::work::round::{Allowance, Round};

pub(super) type BoxedEngine<'g, W> = Box<dyn Engine<'g, W> + 'g>;

/// A technique at work on one part. An engine builds its data in its first job, so an engine that never runs costs nothing.
pub(super) trait Engine<'g, W>: Send {
    /// Whether more work could achieve anything now. Asked before each round.
    fn has_work(&self) -> bool {
        true
    }

    /// Called for a round in which the policy gives the technique work. Adds the jobs and returns their number. Each job
    /// gets the whole `allowance`, and may run on any thread.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize;

    /// Called after such a round, to post what the jobs have found. Returns the technique's progress, from which the policy
    /// forecasts its gains, or `None` if there is nothing new to measure:
    ///
    /// - A bound returns its own value in coarse weights, even if another bound is ahead.
    /// - Local search returns the coarse weight that it has saved so far.
    /// - The doll search returns the fraction of its dolls that it has solved. A tree returns `None`.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64>;

    /// A copy of a relaxation's LP rows and prices, to warm-start a tree or a later solve. An engine that has not run gives
    /// the rows that it inherited.
    fn rows(&self, _board: &Blackboard<'g, W>) -> Option<SavedRelaxation> {
        None
    }

    /// Gives a tree the rows of its root relaxation. Called once, when the policy decides to branch.
    fn set_root(&mut self, _rows: SavedRelaxation) {}
}

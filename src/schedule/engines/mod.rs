//! What the scheduler asks of a technique, and an adapter for each.

pub(super) mod annealing;
pub(super) mod cover;
pub(super) mod cycles;
pub(super) mod packing;
pub(super) mod regions;
pub(super) mod searches;

use super::board::Board;
use crate::search::Rows;
use crate::work::round::{Allowance, Round};

pub(super) type BoxedEngine<'g, W> = Box<dyn Engine<'g, W> + 'g>;

/// A technique at work on one part. It sets itself up in its first job, so one that never runs costs nothing.
pub(super) trait Engine<'g, W>: Send {
    /// Asked before each round.
    fn has_work(&self) -> bool {
        true
    }

    /// Called for a round in which it has earned work. Adds its jobs, each of which gets the whole allowance, and
    /// counts them. They may run on any thread.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize;

    /// Called after such a round, to post what the jobs have found. If they ended a step, it gives the next value of
    /// its curve, in coarse weights. A bound gives its own value even if another is ahead, local search gives what it
    /// has saved, and enumeration gives the share of its steps that it has done.
    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64>;

    /// A copy of a relaxation's rows, for the root of a tree or for a later solve. If it has not run, they are the
    /// inherited ones.
    fn rows(&self, _board: &Board<'g, W>) -> Option<Rows> {
        None
    }

    /// Called once for a tree, when it is time to branch.
    fn set_root(&mut self, _rows: Rows) {}
}

//! The trait [`Engine`], through which the scheduler runs a technique, and an adapter for each technique.
//!
//! The algorithms live in `bound`, `improve` and `search`, and know nothing of the scheduler. The techniques of one part meet on
//! its [`Blackboard`], which holds the part's graph, best solution and best bound. In each round the scheduler calls:
//!
//! 1. [`Engine::has_work`], to plan the round;
//! 2. [`Engine::add_jobs`], if the technique gets work. The jobs only read the blackboard, and leave their results in the engine;
//! 3. [`Engine::collect`], once all jobs have ended. Only this writes to the blackboard, so timing cannot affect the result.
//!
//! A *relaxation* is a bound that solves an LP, and a *tree* is an exact search that branches on one. The cover and the packing
//! hand their LPs to their trees through [`Engine::rows`] and [`Engine::set_root`].
//!
//! Each adapter has a function for the [`portfolio`](super::portfolio), which makes its engine, or gives `None` if the technique
//! does not apply to the part.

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

/// A technique at work on one part, whose graph lives for `'g` and has weights of type `W`. An engine builds its data only when it
/// first gets work, so an engine that never runs costs nothing.
pub(super) trait Engine<'g, W>: Send {
    /// Whether the engine could use work now. False for the regions after their last pass, and for a tree until `set_root`.
    fn has_work(&self) -> bool {
        true
    }

    /// Adds the jobs of this round, and returns their number. Each job gets the whole `allowance`, and may run on any thread.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize;

    /// Writes what the jobs have found to the blackboard. Called only after a round in which the engine had a job.
    ///
    /// Returns the technique's progress in total, and not in this round alone. The policy forecasts further gains from how that
    /// figure has grown with the technique's work. `None` adds no measurement, as in the middle of an iteration. The figure is:
    ///
    /// - for a bound, its own value in coarse weights, even if another bound is ahead;
    /// - for local search, the coarse weight that it has saved;
    /// - for the doll search, the fraction of its *dolls* (nested subgraphs) that it has solved;
    /// - for a tree, always `None`.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64>;

    /// A copy of the LP's rows and prices, to warm-start a tree or a later solve. An engine that has not run gives the rows that
    /// it would start from, which may come from a `Solver`'s last solve. `None` if it has none, or is not the cover or the packing.
    fn rows(&self, _board: &Blackboard<'g, W>) -> Option<SavedRelaxation> {
        None
    }

    /// Gives a tree the `rows` of its relaxation, as the LP of its root node. Called at most once, and only for a tree.
    fn set_root(&mut self, _rows: SavedRelaxation) {}
}

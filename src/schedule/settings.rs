//! The options of a solve, as far as the scheduler needs them. The *default budget* is the rule in
//! [`stopping`](super::stopping), which ends `improve` when more work no longer pays.

use crate::evidence::Checker;
use crate::work::statistics::TechniqueSet;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// How many annealers run side by side on a part.
    pub annealers: usize,
    /// How many workers each exact search has.
    pub search_workers: usize,
    pub seed: u64,
    /// The techniques that are switched off.
    pub without: TechniqueSet,
    /// The vertices plus edges of all parts together.
    pub reduced_size: usize,
    /// Which program will check the proof, or `None` if no proof is asked for.
    pub checker: Option<Checker>,
    /// True in `exact`, where proving optimality counts for more than a small gap on the way.
    pub must_prove: bool,
    /// Whether the solve runs until the caller's time or work limit. Otherwise `improve` ends by the default budget.
    pub has_limit: bool,
    /// Whether the parts will be recorded, with their LP rows, for the next solve of a `Solver`.
    pub keeps_records: bool,
    /// Whether the last solve of a `Solver` used its whole budget, and this solve ends by the default budget. A part that has
    /// not changed then gets no more work, and a changed part gets a smaller budget.
    pub continues_last_solve: bool,
    /// The gap, in weights, of the unchanged components that a `Solver` does not schedule. It lowers the parts' budget.
    pub settled_gap: f64,
}

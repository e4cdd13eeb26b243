//! What the caller of the scheduler decides.

use crate::evidence::Checker;
use crate::work::statistics::TechniqueSet;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// How many jobs the local search runs side by side, and how many each exact search does.
    pub annealers: usize,
    pub search_workers: usize,
    pub seed: u64,
    pub without: TechniqueSet,
    /// The vertices and edges that the reductions have left.
    pub reduced_size: usize,
    /// Who checks the bound, if a proof is asked for.
    pub checker: Option<Checker>,
    /// Whether a proof counts for more than a small gap on the way to it.
    pub must_prove: bool,
    /// Whether it goes on until it is stopped from outside, and not only while work pays.
    pub has_limit: bool,
    /// Whether the parts will be recorded, with their rows.
    pub remembers: bool,
    /// Whether a part that has not changed since the last solve has had its work.
    pub may_rest: bool,
    /// The gap of what has been left out for that reason, in weights.
    pub resting_gap: f64,
}

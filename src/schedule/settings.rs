//! The options of a solve, as far as the scheduler needs them. `solve::pipeline::by_parts` fills them in.
//!
//! The *default budget* is the rule in [`stopping`](super::stopping), which ends `improve` when more work no longer pays. A
//! `Solver` keeps a *record* of each solve, from which its next solve starts. The last three fields are for that.

use crate::evidence::Checker;
use crate::work::statistics::TechniqueSet;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// How many annealers run side by side on a part.
    pub annealers: usize,
    /// How many workers each exact search has.
    pub search_workers: usize,
    /// The scheduler draws from this a seed for each part's own copy of the settings.
    pub seed: u64,
    /// The techniques that are switched off.
    pub without: TechniqueSet,
    /// The vertices plus edges of all parts together. A part gets room in a VeriPB proof by its fraction of this.
    pub reduced_size: usize,
    /// Which program will check the written proof, or `None` if none is asked for.
    pub checker: Option<Checker>,
    /// True in `exact`, which aims at raising the bound to the cost, with or without a written proof.
    pub must_prove: bool,
    /// Whether a time or work limit replaces the default budget. False if the limit is only a cap, as in an inner solve.
    pub has_limit: bool,
    /// Whether the parts will be recorded, and so must save their LP rows when they close.
    pub keeps_records: bool,
    /// Whether the recorded solve was not cut short, and this solve has the default budget. The recorded work then counts: an
    /// unchanged part gets no more work, and a changed part gets a smaller budget.
    pub continues_last_solve: bool,
    /// The cost less the bound, in weights, of the *settled* components, which keep their recorded answer and are not scheduled.
    /// The budget's fixed amount, `BASE_WORK`, is divided by gap, so the parts get less of it if this is large.
    pub settled_gap: f64,
}

//! The techniques that work on a part. A new one is a file here, and a line in [`list`].

mod annealing;
mod cover;
mod packing;
mod regions;
mod searches;

use super::board::Board;
use super::record::RowRecords;
use crate::base::cost::Weight;
use crate::evidence::Checker;
use crate::work::round::{Allowance, Round};
use crate::work::statistics::Technique;

/// A technique at work on one part. It sets itself up in its first job.
pub(super) trait Engine<'g, W>: Send {
    /// Zero while it has nothing to do. The searches of one role share their work in proportion to it.
    fn odds(&self, _board: &Board<'g, W>) -> f64 {
        1.0
    }

    /// Adds its jobs, each of which gets the whole allowance, and counts them.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize;

    /// Posts what the jobs have found. If they ended a step, it tells how far it has come, in coarse weights: a
    /// bound gives its own value, even if another is ahead. A search that can tell gives the share that it has done.
    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64>;

    /// Leaves what a later solve can start from.
    fn record(&self, _rows: &mut RowRecords) {}
}

/// How a technique gains, and so how it earns its work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Solution,
    Bound,
    /// It gains nothing until it ends. It needs a good bound, or does without one.
    SearchOnBound,
    SearchAlone,
}

impl Role {
    pub fn is_search(self) -> bool {
        matches!(self, Self::SearchOnBound | Self::SearchAlone)
    }
}

type Start<'g, W> = fn(&Board<'g, W>) -> Option<Box<dyn Engine<'g, W> + 'g>>;

/// Tells the entries apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Name {
    pub technique: Technique,
    /// The bound whose rows it starts from.
    pub source: Option<Technique>,
}

impl Name {
    /// A tree counts as the bound whose rows it starts from.
    pub fn bound(self) -> Technique {
        self.source.unwrap_or(self.technique)
    }
}

pub(super) struct Entry<'g, W> {
    pub name: Name,
    pub role: Role,
    /// `None` if it cannot work on such a part.
    pub start: Start<'g, W>,
    /// How soon it gets its first look, from 0 to 1. This is all that the shape of a part decides.
    pub urgency: fn(Shape) -> f64,
    /// Who can check its evidence. It is off if a proof is asked for that another must check.
    pub checkers: &'static [Checker],
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub density: f64,
    pub clustering: f64,
}

pub(super) fn list<'g, W: Weight>() -> [Entry<'g, W>; 7] {
    const BOTH: &[Checker] = &[Checker::Verifier, Checker::Veripb];
    const OURS: &[Checker] = &[Checker::Verifier];
    let entry = |technique, role, start, urgency, checkers| Entry {
        name: Name { technique, source: None },
        role,
        start,
        urgency,
        checkers,
    };
    let tree_on = |bound, start, checkers| Entry {
        name: Name { technique: Technique::Tree, source: Some(bound) },
        role: Role::SearchOnBound,
        start,
        urgency: |_| 1.0,
        checkers,
    };
    let at_once: fn(Shape) -> f64 = |_| 1.0;
    [
        entry(Technique::Annealing, Role::Solution, annealing::start as Start<W>, at_once, BOTH),
        entry(Technique::Cover, Role::Bound, cover::start, cover::urgency, BOTH),
        entry(Technique::Packing, Role::Bound, packing::start, packing::urgency, BOTH),
        entry(Technique::Regions, Role::Bound, regions::start, regions::urgency, OURS),
        entry(Technique::Dolls, Role::SearchAlone, searches::start_dolls, at_once, OURS),
        tree_on(Technique::Packing, searches::start_packed_tree as Start<W>, BOTH),
        tree_on(Technique::Cover, searches::start_covered_tree, OURS),
    ]
}

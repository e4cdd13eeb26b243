//! The bound of a node: a packing or a cover behind one interface. All nodes use the kind that the root was given.
//!
//! Both kinds work in iterations, each of which ends with a valid bound and a fractional solution, the *point*. The *target* is
//! the least bound that prunes the node. Bounds and targets are in the node's coarse weights, and leave out what its decisions
//! and reductions have cost.

use crate::base::graph::{Adjacency, Components, Topology, Vertex};
use crate::bound::cover::{Cover, CoverRecord};
use crate::bound::packing::{Packer, Packing};
use crate::bound::{Ascent, ComponentBounds};
use crate::evidence::{Checker, Steps};
use crate::host::memory::List;
use crate::work::control::Meter;

/// In the test for a stall, the gap counts as at least this fraction of the bound per vertex. Otherwise the gain that counts
/// as a stall would shrink with the gap, and a bound that creeps up to just short of its target would never stall.
const LEAST_GAP: f64 = 0.1;

/// The rows of a bound with their dual values, as a warm start: for a node's children, for the root of a tree, or for a
/// later solve.
#[derive(Clone)]
pub(crate) enum SavedRelaxation {
    Packing(Packing),
    Cover(CoverRecord),
}

impl SavedRelaxation {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Packing(packing) => packing.bytes(),
            Self::Cover(record) => record.bytes(),
        }
    }
}

#[expect(clippy::large_enum_variant, reason = "a tree has one, in a box")]
pub(super) enum NodeBound {
    Packing(Packer),
    Cover(Cover),
}

impl NodeBound {
    /// Works until an iteration ends or the meter stops. Returns whether an iteration ended.
    pub fn advance(&mut self, topology: Topology, meter: &mut Meter) -> bool {
        match self {
            Self::Packing(packer) => packer.advance(topology, meter),
            Self::Cover(cover) => cover.advance(topology, meter),
        }
    }

    pub fn components(&self) -> &Components {
        match self {
            Self::Packing(packer) => &packer.components,
            Self::Cover(cover) => &cover.components,
        }
    }

    pub fn best_bounds(&self) -> &ComponentBounds {
        match self {
            Self::Packing(packer) => &packer.best_bounds,
            Self::Cover(cover) => &cover.best_bounds,
        }
    }

    /// For a proof. It must be called before the first `advance`.
    pub fn keep_certificates(&mut self, are_wanted: bool) {
        match self {
            Self::Packing(packer) => packer.best_bounds.keep_certificates(are_wanted),
            Self::Cover(cover) => cover.best_bounds.keep_certificates(are_wanted),
        }
    }

    /// The sum of each component's best bound so far.
    pub fn bound(&self) -> i64 {
        self.best_bounds().total()
    }

    /// The share of each vertex. An iteration must have ended.
    pub fn point(&self) -> &[f64] {
        match self {
            Self::Packing(packer) => packer.point(),
            Self::Cover(cover) => cover.point(),
        }
    }

    /// Whether further iterations are unlikely to prune the node. That affects only when the tree branches.
    ///
    /// The *gap* is what the unrounded bound lacks of `enough`, the value above which it would round up to the target. The bound
    /// has stalled if, after `least_iterations` or more, their second half has gained at most `least_gain` times the gap.
    pub fn has_stalled(&self, enough: i64, least_iterations: usize, least_gain: f64) -> bool {
        let ascent: &Ascent = match self {
            Self::Packing(packer) => &packer.ascent,
            Self::Cover(cover) => &cover.ascent,
        };
        let order = self.point().len() as f64;
        let gap = (enough as f64 - ascent.value()).max(LEAST_GAP * ascent.value() / order);
        ascent.iterations() >= least_iterations && ascent.late_gain() <= least_gain * gap
    }

    /// Reduced-cost fixing. Gives each vertex the flags `[may be kept, may be deleted]`. A flag is false only if no solution
    /// lighter than `target` gives the vertex that fate. An iteration must just have ended.
    ///
    /// `checker` is the reader of the proof, if one is written. Nothing is ruled out that it could not check.
    pub fn possible_fates(
        &mut self,
        target: i64,
        checker: Option<Checker>,
        meter: &mut Meter,
    ) -> List<(Vertex, [bool; 2])> {
        let may_fix = match checker {
            None => true,
            // The proof's rule `fix` takes no certificate with priced cliques, which a cover's has.
            Some(Checker::Verifier) => matches!(self, Self::Packing(_)),
            // The rule `fix` has no translation.
            Some(Checker::Veripb) => false,
        };
        if !may_fix {
            return (0..self.point().len() as Vertex).map(|vertex| (vertex, [true; 2])).collect();
        }
        match self {
            Self::Packing(packer) => packer
                .conditional_bounds()
                .map(|(vertex, bounds)| (vertex, bounds.map(|bound| bound < target)))
                .collect(),
            // A cover can show only that a vertex must be deleted.
            Self::Cover(cover) => (0..)
                .zip(cover.survivors(target, meter))
                .map(|(vertex, survives)| (vertex, [survives, true]))
                .collect(),
        }
    }

    /// The dual certificate that justifies the fixings of [`Self::possible_fates`]. `graph` must be connected, as it is when a
    /// node branches.
    pub fn last_certificate(&self, graph: &Adjacency) -> Steps {
        let Self::Packing(packer) = self else {
            unreachable!("a cover rules nothing out in a proof")
        };
        packer.last_certificate(graph)
    }

    pub fn into_saved(self) -> SavedRelaxation {
        match self {
            Self::Packing(packer) => SavedRelaxation::Packing(packer.packing),
            Self::Cover(cover) => SavedRelaxation::Cover(cover.record()),
        }
    }

    /// The warm start for the component on `members`, whose vertex `i` is `members[i]`.
    pub fn restrict(&self, members: &[Vertex], meter: &mut Meter) -> SavedRelaxation {
        match self {
            Self::Packing(packer) => {
                meter.charge(packer.packing.pass_work());
                SavedRelaxation::Packing(packer.packing.restrict(members))
            }
            // A cover charges the meter itself.
            Self::Cover(cover) => SavedRelaxation::Cover(cover.restrict(members, meter)),
        }
    }
}

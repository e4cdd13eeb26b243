//! The bound of a node: a packing or a cover behind one interface. All nodes use the kind that the root was given.
//!
//! Bounds and targets here are in the node's coarse weights, and leave out what its decisions and reductions have cost.

use crate::base::graph::{Adjacency, Components, Topology, Vertex};
use crate::bound::cover::{Cover, CoverRecord};
use crate::bound::packing::{Packer, Packing};
use crate::bound::{Ascent, ComponentBounds};
use crate::evidence::{Checker, Steps};
use crate::host::memory::List;
use crate::work::control::Meter;

/// In the test for a stall, the gap counts as at least `LEAST_GAP × bound / order`. Otherwise a bound that creeps up
/// to just short of its target would never stall.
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

    pub fn keep_certificates(&mut self, are_wanted: bool) {
        match self {
            Self::Packing(packer) => packer.best_bounds.keep_certificates(are_wanted),
            Self::Cover(cover) => cover.best_bounds.keep_certificates(are_wanted),
        }
    }

    pub fn bound(&self) -> i64 {
        self.best_bounds().total()
    }

    pub fn point(&self) -> &[f64] {
        match self {
            Self::Packing(packer) => packer.point(),
            Self::Cover(cover) => cover.point(),
        }
    }

    /// Whether there have been `least_iterations`, and their second half has gained no more than `least_gain` times the gap
    /// that is left to `target`.
    pub fn has_stalled(&self, target: i64, least_iterations: usize, least_gain: f64) -> bool {
        let ascent: &Ascent = match self {
            Self::Packing(packer) => &packer.ascent,
            Self::Cover(cover) => &cover.ascent,
        };
        let least_gap = LEAST_GAP * ascent.value() / self.point().len() as f64;
        ascent.iterations() >= least_iterations
            && ascent.late_gain() <= least_gain * (target as f64 - ascent.value()).max(least_gap)
    }

    /// Reduced-cost fixing. Gives each vertex the flags `[keep, delete]`. A flag is false if no solution lighter than `target`
    /// gives the vertex that fate. An iteration must just have ended.
    ///
    /// A proof can justify a fixing only from a packing, and only to our own verifier. In any other proof nothing is ruled
    /// out.
    pub fn possible_fates(
        &mut self,
        target: i64,
        checker: Option<Checker>,
        meter: &mut Meter,
    ) -> List<(Vertex, [bool; 2])> {
        if let (Some(Checker::Veripb), _) | (Some(_), Self::Cover(_)) = (checker, &self) {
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

    /// The dual certificate that justifies the fixings of [`Self::possible_fates`].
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
            Self::Cover(cover) => SavedRelaxation::Cover(cover.restrict(members, meter)),
        }
    }
}

//! The bound of a node: a packing or a cover, whichever the root was given.

use crate::base::graph::{Adjacency, Components, Topology, Vertex};
use crate::bound::cover::{Cover, CoverRecord};
use crate::bound::packing::{Packer, Packing};
use crate::bound::{Ascent, Ledger};
use crate::evidence::{Checker, Steps};
use crate::host::memory::List;
use crate::work::control::Meter;

/// A gap counts as at least this share of a vertex's part in the bound. Otherwise a bound that creeps
/// up to just short of its target would never stall.
const LEAST_GAP: f64 = 0.1;

/// What a node's children start from.
#[derive(Clone)]
pub(crate) enum Rows {
    Packing(Packing),
    Cover(CoverRecord),
}

impl Rows {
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
    /// Whether a cycle came to its end before the meter stopped.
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

    pub fn ledger(&self) -> &Ledger {
        match self {
            Self::Packing(packer) => &packer.ledger,
            Self::Cover(cover) => &cover.ledger,
        }
    }

    pub fn keep_certificates(&mut self, are_wanted: bool) {
        match self {
            Self::Packing(packer) => packer.ledger.keep_certificates(are_wanted),
            Self::Cover(cover) => cover.ledger.keep_certificates(are_wanted),
        }
    }

    pub fn bound(&self) -> i64 {
        self.ledger().total()
    }

    pub fn point(&self) -> &[f64] {
        match self {
            Self::Packing(packer) => packer.point(),
            Self::Cover(cover) => cover.point(),
        }
    }

    /// Whether, after `least_cycles`, the second half of the cycles has closed less than the share
    /// `least_gain` of what is left of the gap to `target`.
    pub fn has_stalled(&self, target: i64, least_cycles: usize, least_gain: f64) -> bool {
        let ascent: &Ascent = match self {
            Self::Packing(packer) => &packer.ascent,
            Self::Cover(cover) => &cover.ascent,
        };
        let least_gap = LEAST_GAP * ascent.value() / self.point().len() as f64;
        ascent.cycles() >= least_cycles
            && ascent.late_gain() <= least_gain * (target as f64 - ascent.value()).max(least_gap)
    }

    /// For each vertex, whether a solution lighter than `target` may keep it, and may delete it. A cycle must just
    /// have ended. Only our verifier can check why not, and only for a packing.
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
            Self::Cover(cover) => (0..)
                .zip(cover.survivors(target, meter))
                .map(|(vertex, survives)| (vertex, [survives, true]))
                .collect(),
        }
    }

    /// The certificate that rules fates out.
    pub fn last_certificate(&self, graph: &Adjacency) -> Steps {
        let Self::Packing(packer) = self else {
            unreachable!("a cover rules nothing out in a proof")
        };
        packer.last_certificate(graph)
    }

    pub fn into_rows(self) -> Rows {
        match self {
            Self::Packing(packer) => Rows::Packing(packer.packing),
            Self::Cover(cover) => Rows::Cover(cover.record()),
        }
    }

    /// The rows of one component.
    pub fn restrict(&self, members: &[Vertex], meter: &mut Meter) -> Rows {
        match self {
            Self::Packing(packer) => {
                meter.charge(packer.packing.pass_work());
                Rows::Packing(packer.packing.restrict(members))
            }
            Self::Cover(cover) => Rows::Cover(cover.restrict(members, meter)),
        }
    }
}

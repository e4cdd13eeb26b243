//! A subproblem of branch and reduce: the root's graph after some decisions and reductions.
//!
//! Only solutions cheaper than the incumbent matter. So a vertex is deleted by paying for it and
//! giving it weight zero, and kept by giving it a weight that no such solution can pay.

use crate::bound::{Bounder, Image, Packing};
use crate::control::Meter;
use crate::cost::{WORD_WEIGHT_BITS, Weight, search_weight_bits};
use crate::graph::{Clusters, Vertex, Weighted};
use crate::memory::{List, Shared, shared};
use crate::reduce::{Reduction, reduce};

pub(super) struct Node<W> {
    pub problem: Weighted<W>,
    /// What the decisions and reductions have cost.
    pub offset: W,
    /// The bound works on weights divided by two to this power.
    pub shift: u64,
    trail: Option<Shared<Trail<W>>>,
}

/// A node that has been bounded, with the packing that its children start from.
pub(super) struct Parent<W> {
    pub node: Node<W>,
    pub packing: Packing,
}

/// A node that is yet to be made.
pub(super) struct Branch<W> {
    pub parent: Shared<Parent<W>>,
    pub keep: List<Vertex>,
    pub delete: List<Vertex>,
    /// No solution in it costs less, in the root's terms.
    pub bound: W,
}

/// The reductions from the root down, newest first.
struct Trail<W> {
    reduction: Reduction<W>,
    earlier: Option<Shared<Trail<W>>>,
}

/// A long trail must not be dropped by recursion.
impl<W> Drop for Trail<W> {
    fn drop(&mut self) {
        let mut next = self.earlier.take();
        while let Some(mut trail) = next.and_then(Shared::into_unique) {
            next = trail.earlier.take();
        }
    }
}

impl<W: Weight> Node<W> {
    pub fn root(problem: Weighted<W>, shift: u64) -> Self {
        Self { problem, offset: W::zero(), shift, trail: None }
    }

    /// The root's solution for one of this node.
    pub fn lift(&self, deleted: List<bool>) -> List<bool> {
        let trails = std::iter::successors(self.trail.as_deref(), |trail| trail.earlier.as_deref());
        trails.fold(deleted, |deleted, trail| trail.reduction.lift(&deleted))
    }

    /// The least coarse bound that leaves no room below `cutoff`, which is above the offset.
    pub fn coarse_target(&self, cutoff: &W) -> i64 {
        cutoff.minus(&self.offset).minus(&W::one()).coarse(self.shift) + 1
    }

    /// A coarse bound on this node, in the root's terms.
    pub fn total_bound(&self, coarse: i64) -> W {
        self.offset.plus(&W::from_coarse(coarse, self.shift))
    }
}

impl<W: Weight> Branch<W> {
    /// Applies the decisions, what they imply, and the reductions. `None` if that reaches `cutoff`.
    pub fn make_node(&self, cutoff: &W, meter: &mut Meter) -> Option<Node<W>> {
        let parent = &self.parent.node;
        cutoff.require_room_for(2 * parent.problem.order());
        let (graph, mut weights, mut offset) =
            (&parent.problem.graph, parent.problem.weights.clone(), parent.offset.clone());
        let mut pay = |weight: &mut W| offset += &std::mem::replace(weight, W::zero());
        self.delete.iter().for_each(|&vertex| pay(&mut weights[vertex as usize]));
        let budget = cutoff.minus(&parent.offset);
        self.keep.iter().for_each(|&vertex| weights[vertex as usize] = budget.clone());

        let mut kept = Clusters::new(graph);
        let mut kept_count = 0;
        for vertex in graph.vertices().filter(|&vertex| weights[vertex as usize] >= budget) {
            kept.try_keep(vertex).then_some(())?;
            kept_count += 1;
        }
        if kept_count > 1 {
            for (vertex, weight) in (0..).zip(&mut weights).filter(|(_, weight)| **weight < budget)
            {
                if !kept.admits(vertex) {
                    pay(weight);
                }
            }
        }
        meter.charge(2000 + 4 * parent.problem.size());
        if offset >= *cutoff {
            return None;
        }

        let (mut problem, reduction) = meter.lend(u64::MAX, |meter| reduce(graph, weights, meter));
        offset += &reduction.offset;
        let budget = Some(cutoff.minus(&offset)).filter(W::is_positive)?;
        problem
            .weights
            .iter_mut()
            .filter(|weight| **weight > budget)
            .for_each(|weight| *weight = budget.clone());
        Some(Node {
            problem,
            offset,
            shift: budget
                .bit_length()
                .saturating_sub(search_weight_bits(parent.problem.order()).into()),
            trail: Some(shared(Trail { reduction, earlier: parent.trail.clone() })),
        })
    }

    /// A bounder for the node that this branch made, starting from the parent's packing.
    /// `None` if the vertices that are too dear to delete hold a P3.
    pub fn make_bounder(
        &self,
        node: &Node<W>,
        cutoff: &W,
        seed: u64,
        meter: &mut Meter,
    ) -> Option<Bounder> {
        let budget = cutoff.minus(&node.offset);
        let kept: List<bool> =
            node.problem.weights.iter().map(|weight| *weight >= budget).collect();
        let mut clusters = Clusters::new(&node.problem.graph);
        node.problem
            .graph
            .vertices()
            .all(|vertex| !kept[vertex as usize] || clusters.try_keep(vertex))
            .then_some(())?;

        let image = |image: Option<Vertex>| match image {
            Some(vertex) if kept[vertex as usize] => Image::Kept,
            Some(vertex) => Image::Free(vertex),
            None => Image::Deleted,
        };
        let images: List<Image> =
            node.trail.as_ref()?.reduction.images().into_iter().map(image).collect();
        let scale = (self.parent.node.shift as f64 - node.shift as f64)
            .min(f64::from(WORD_WEIGHT_BITS))
            .exp2();
        let packing = self.parent.packing.inherit(&images, kept.len(), scale);
        meter.charge(2 * self.parent.packing.pass_work() + 2 * node.problem.size());
        Some(Bounder::new(
            &node.problem,
            node.problem.coarse_weights(node.shift),
            kept,
            packing,
            seed,
        ))
    }
}

//! A subproblem of branch and reduce: the root's graph after some decisions and reductions.
//!
//! Only solutions cheaper than the incumbent matter. So a vertex is deleted by paying for it and
//! giving it weight zero, and kept by giving it a weight that no such solution can pay.

use super::journal::Page;
use super::node_bound::{NodeBound, Rows};
use crate::base::cost::{WORD_WEIGHT_BITS, Weight, search_weight_bits};
use crate::base::graph::{Adjacency, Clusters, Vertex, Weighted};
use crate::bound::cover::Cover;
use crate::bound::packing::{Image, Packer, Packing};
use crate::evidence::{Checker, Rule, Steps};
use crate::host::memory::{List, Shared, shared};
use crate::reduce::{Reducer, Reduction};
use crate::work::control::Meter;

/// What the allocations of a node cost on the meter.
const NODE_WORK: usize = 2000;

pub(super) struct Node<W> {
    pub problem: Weighted<W>,
    /// What the decisions and reductions have cost.
    pub offset: W,
    /// The bound works on weights divided by two to this power.
    pub shift: u64,
    trail: Option<Shared<Trail<W>>>,
}

/// A node that has been bounded, with the rows that its children start from.
pub(super) struct Parent<W> {
    pub node: Node<W>,
    pub rows: Rows,
}

/// A node that is yet to be made.
pub(super) struct Branch<W> {
    pub parent: Shared<Parent<W>>,
    pub keep: List<Vertex>,
    pub delete: List<Vertex>,
    /// What is kept of components that have been solved.
    pub solved: List<Vertex>,
    pub page: Page,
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
        assert!(*cutoff > self.offset, "a node that has reached the cutoff is pruned");
        cutoff.minus(&self.offset).minus(&W::one()).coarse(self.shift) + 1
    }

    /// A coarse bound on this node, in the root's terms.
    pub fn total_bound(&self, coarse: i64) -> W {
        self.offset.plus(&W::from_coarse(coarse, self.shift))
    }
}

impl<W: Weight> Branch<W> {
    /// One that decides nothing. A proof has no evidence for the `bound`, and so does without.
    pub fn new(parent: Shared<Parent<W>>, bound: W, page: Page) -> Self {
        let (keep, delete, solved) = Default::default();
        let bound = if page.checker().is_some() { W::zero() } else { bound };
        Self { parent, keep, delete, solved, page, bound }
    }

    /// Applies the decisions, what they imply, and the reductions. `None` if that reaches `cutoff`.
    pub fn make_node(&self, cutoff: &W, page: &mut Page, meter: &mut Meter) -> Option<Node<W>> {
        let parent = &self.parent.node;
        cutoff.require_room_for(2 * parent.problem.order());
        meter.charge(NODE_WORK + 4 * parent.problem.size());
        let budget = Some(cutoff.minus(&parent.offset)).filter(W::is_positive)?;
        let (weights, decided_cost) = self.decide(&budget, page)?;
        let mut offset = parent.offset.plus(&decided_cost);
        if offset >= *cutoff {
            return None;
        }

        let mut reducer =
            Reducer::new(&parent.problem.graph, weights).with_evidence(page.checker().is_some());
        self.solved.iter().for_each(|&vertex| reducer.remove(vertex));
        match page.checker() {
            Some(Checker::Veripb) => reducer.remove_cliques(),
            _ => meter.lend(u64::MAX, |meter| reducer.apply_rules(meter)),
        }
        let (mut problem, mut reduction) = reducer.finish();
        let evidence = std::mem::take(&mut reduction.steps);
        page.write(|steps| steps.append(&evidence));
        page.restrict(reduction.originals());
        offset += &reduction.offset;
        if offset >= *cutoff {
            return None;
        }

        // Any weight from the budget up means "kept", and the least of them spares the precision.
        let budget = cutoff.minus(&offset);
        for weight in problem.weights.iter_mut().filter(|weight| **weight > budget) {
            weight.clone_from(&budget);
        }
        page.write(|steps| steps.line(Rule::Cap).number(&budget));
        let shift =
            budget.bit_length().saturating_sub(search_weight_bits(parent.problem.order()).into());
        let trail = Some(shared(Trail { reduction, earlier: parent.trail.clone() }));
        Some(Node { problem, offset, shift, trail })
    }

    /// The parent's weights under the decisions, and what those cost. A vertex that makes a P3 with the
    /// kept ones is deleted too. `None` if the kept ones hold a P3 themselves.
    fn decide(&self, budget: &W, page: &mut Page) -> Option<(List<W>, W)> {
        let problem = &self.parent.node.problem;
        let (mut weights, mut cost) = (problem.weights.clone(), W::zero());
        let mut delete = |weight: &mut W| cost += &std::mem::replace(weight, W::zero());
        self.delete.iter().for_each(|&vertex| delete(&mut weights[vertex as usize]));
        self.keep.iter().for_each(|&vertex| weights[vertex as usize] = budget.clone());
        let is_paid = |&vertex: &Vertex| weights[vertex as usize].is_zero();
        assert!(self.delete.iter().all(is_paid), "no vertex is both kept and deleted");
        weights
            .iter_mut()
            .filter(|weight| **weight > *budget)
            .for_each(|weight| weight.clone_from(budget));
        page.write(|steps| steps.line(Rule::Cap).number(budget));

        let is_kept: List<bool> = weights.iter().map(|weight| weight == budget).collect();
        let kept = clusters_of(&problem.graph, &is_kept, page)?;
        if is_kept.iter().filter(|&&is_kept| is_kept).count() > 1 {
            for vertex in problem.graph.vertices() {
                if !is_kept[vertex as usize]
                    && !weights[vertex as usize].is_zero()
                    && !kept.admits(vertex)
                {
                    page.write(|steps| force(steps, &kept, vertex));
                    delete(&mut weights[vertex as usize]);
                }
            }
        }
        Some((weights, cost))
    }

    /// A bound for the node that this branch made, starting from the parent's rows.
    /// `None` if the vertices that are too dear to delete hold a P3.
    pub fn make_bound(
        &self,
        node: &Node<W>,
        cutoff: &W,
        seed: u64,
        page: &mut Page,
        meter: &mut Meter,
    ) -> Option<NodeBound> {
        let budget = cutoff.minus(&node.offset);
        let is_kept: List<bool> =
            node.problem.weights.iter().map(|weight| *weight >= budget).collect();
        clusters_of(&node.problem.graph, &is_kept, page)?;
        let (weights, topology) =
            (node.problem.coarse_weights(node.shift), node.problem.topology());
        let reduction = &node.trail.as_ref().expect("a branch's node has been reduced").reduction;
        let finer_by = self.parent.node.shift as f64 - node.shift as f64;
        let scale = libm::exp2(finer_by.min(WORD_WEIGHT_BITS.into()));
        meter.charge(2 * node.problem.size());
        let mut relaxation = match &self.parent.rows {
            Rows::Packing(packing) => {
                meter.charge(2 * packing.pass_work());
                let packing = inherited_packing(packing, &reduction.images(), &is_kept, scale);
                NodeBound::Packing(Packer::new(topology, weights, is_kept, packing, seed))
            }
            Rows::Cover(record) => {
                meter.charge(record.bytes());
                // The rules leave an induced subgraph, on which the parent's rows hold.
                let mut images = List::filled(self.parent.node.problem.order(), None);
                (0..)
                    .zip(reduction.originals())
                    .for_each(|(image, &original)| images[original as usize] = Some(image));
                let mut cover = Cover::new(topology.graph, &weights, seed);
                cover.inherit(record, &images, scale);
                NodeBound::Cover(cover)
            }
        };
        relaxation.keep_certificates(page.checker().is_some());
        Some(relaxation)
    }
}

/// A solution of the node lifts to one of the parent in which twins share a fate, and which
/// satisfies the parent's rows. So those hold here, with every other vertex counted as deleted.
fn inherited_packing(
    packing: &Packing,
    images: &[Option<Vertex>],
    is_kept: &[bool],
    scale: f64,
) -> Packing {
    let image = |image: &Option<Vertex>| match *image {
        Some(vertex) if is_kept[vertex as usize] => Image::Kept,
        Some(vertex) => Image::Free(vertex),
        None => Image::Deleted,
    };
    packing.inherit(&images.iter().map(image).collect::<List<_>>(), is_kept.len(), scale)
}

/// The clusters of the marked vertices, or `None` if they hold a P3.
fn clusters_of<'g>(
    graph: &'g Adjacency,
    is_kept: &[bool],
    page: &mut Page,
) -> Option<Clusters<'g>> {
    let mut clusters = Clusters::new(graph);
    for vertex in graph.vertices().filter(|&vertex| is_kept[vertex as usize]) {
        if !clusters.try_keep(vertex) {
            page.write(|steps| force(steps, &clusters, vertex));
            return None;
        }
    }
    Some(clusters)
}

/// The evidence that `vertex` cannot be kept with the clusters.
fn force<'s>(steps: &'s mut Steps, kept: &Clusters, vertex: Vertex) -> &'s mut Steps {
    let path = kept.path_through(vertex).expect("a vertex that does not fit is on a path");
    steps
        .line(Rule::Force)
        .vertices([vertex])
        .vertices(path.into_iter().filter(|&other| other != vertex))
}

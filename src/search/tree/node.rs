//! A subproblem of branch and reduce: the root's graph after some decisions and reductions.
//!
//! A [`Branch`] waits on the tree's stack. `make_node` turns it into a [`Node`], and `make_bound` sets up that node's bound. If the
//! bound does not prune the node, the node becomes the [`Parent`] of new branches.
//!
//! Only solutions below the *cutoff* matter, and the cutoff never rises. The *offset* of a node is what it has paid already, and
//! its *budget* is the cutoff less the offset. A *decision* is expressed as a weight, so the reductions need no notion of fixing:
//!
//! - A vertex is *deleted* by paying for it and giving it weight zero. The reducer then removes it.
//! - A vertex is *kept* if it weighs the budget or more, which no solution that matters can pay. A decision gives it that weight,
//!   but a vertex also becomes kept when the budget falls, or when twins merge.

use super::node_bound::{NodeBound, SavedRelaxation};
use super::proof_log::NodeLog;
use crate::base::cost::{WORD_WEIGHT_BITS, Weight, search_weight_bits};
use crate::base::graph::{Adjacency, Clusters, Vertex, Weighted};
use crate::bound::cover::Cover;
use crate::bound::packing::{Image, Packer, Packing};
use crate::evidence::{Checker, Rule, Steps};
use crate::host::memory::{List, Shared, shared};
use crate::reduce::{Reducer, Reduction};
use crate::work::control::Meter;

/// The work charged for the allocations of a node.
const NODE_WORK: usize = 2000;

pub(super) struct Node<W> {
    pub problem: Weighted<W>,
    /// What the decisions and reductions have cost. A solution of `problem` costs this much more in the root's problem.
    pub offset: W,
    /// The bound works on *coarse* weights: the weights divided by two to this power, and rounded down.
    pub shift: u64,
    /// `None` at the root.
    reductions: Option<Shared<ReductionChain<W>>>,
}

/// A node that has been bounded, with the warm start for its children's bounds.
pub(super) struct Parent<W> {
    pub node: Node<W>,
    pub saved: SavedRelaxation,
}

/// A node that is yet to be made: a parent, and decisions on vertices in the parent's numbering.
pub(super) struct Branch<W> {
    pub parent: Shared<Parent<W>>,
    pub keep: List<Vertex>,
    pub delete: List<Vertex>,
    /// Of the components that were solved apart, the vertices that are not in `delete`. They leave the graph at no cost.
    pub solved: List<Vertex>,
    /// The branch's proof so far. The tree takes it out, and passes it to `make_node` and `make_bound` as `log`.
    pub log: NodeLog,
    /// No solution of the branch costs less in the root's problem.
    pub bound: W,
}

/// A linked list of the reductions between a node and the root, newest first. Nodes share the links of their ancestors.
struct ReductionChain<W> {
    reduction: Reduction<W>,
    earlier: Option<Shared<ReductionChain<W>>>,
}

/// Drops the links in a loop, since recursion on a long chain could overflow the stack.
impl<W> Drop for ReductionChain<W> {
    fn drop(&mut self) {
        let mut next = self.earlier.take();
        while let Some(mut link) = next.and_then(Shared::into_unique) {
            next = link.earlier.take();
        }
    }
}

impl<W: Weight> Node<W> {
    pub fn root(problem: Weighted<W>, shift: u64) -> Self {
        Self { problem, offset: W::zero(), shift, reductions: None }
    }

    /// Turns a solution of this node into a solution of the root's problem.
    pub fn lift(&self, deleted: List<bool>) -> List<bool> {
        let links =
            std::iter::successors(self.reductions.as_deref(), |link| link.earlier.as_deref());
        links.fold(deleted, |deleted, link| link.reduction.lift(&deleted))
    }

    /// The least coarse bound that prunes this node, `ceil(budget / 2^shift)`. `cutoff` must be above the offset.
    pub fn coarse_target(&self, cutoff: &W) -> i64 {
        assert!(*cutoff > self.offset, "a node that has reached the cutoff is pruned");
        cutoff.minus(&self.offset).minus(&W::one()).coarse(self.shift) + 1
    }

    /// Turns a coarse bound on this node into a cost of the root's problem.
    pub fn total_bound(&self, coarse: i64) -> W {
        self.offset.plus(&W::from_coarse(coarse, self.shift))
    }
}

impl<W: Weight> Branch<W> {
    /// A branch with no decisions yet. While a proof is written, the inherited `bound` is dropped, since no step certifies
    /// it.
    pub fn new(parent: Shared<Parent<W>>, bound: W, log: NodeLog) -> Self {
        let (keep, delete, solved) = Default::default();
        let bound = if log.checker().is_some() { W::zero() } else { bound };
        Self { parent, keep, delete, solved, log, bound }
    }

    /// Applies the decisions, what they imply, and the reductions. `None` if that shows that no solution is below `cutoff`.
    pub fn make_node(&self, cutoff: &W, log: &mut NodeLog, meter: &mut Meter) -> Option<Node<W>> {
        let parent = &self.parent.node;
        // With big integers, checks that there is memory for the copies of the weights.
        cutoff.require_room_for(2 * parent.problem.order());
        meter.charge(NODE_WORK + 4 * parent.problem.size());
        // The cutoff may have fallen since the parent was made, and so have left it no budget.
        let budget = Some(cutoff.minus(&parent.offset)).filter(W::is_positive)?;
        let (weights, decided_cost) = self.decide(&budget, log)?;
        let mut offset = parent.offset.plus(&decided_cost);
        if offset >= *cutoff {
            return None;
        }

        let mut reducer =
            Reducer::new(&parent.problem.graph, weights).with_evidence(log.checker().is_some());
        self.solved.iter().for_each(|&vertex| reducer.remove(vertex));
        // Of the reductions, VeriPB can follow only the removal of cliques. A half-made node cannot pause, so the rules get an
        // unlimited allowance.
        match log.checker() {
            Some(Checker::Veripb) => reducer.remove_cliques(),
            _ => meter.with_allowance(u64::MAX, |meter| reducer.apply_rules(meter)),
        }
        let (mut problem, mut reduction) = reducer.finish();
        let evidence = std::mem::take(&mut reduction.steps);
        log.write(|steps| steps.append(&evidence));
        // Later steps name the vertices of the reduced graph.
        log.restrict(reduction.originals());
        offset += &reduction.offset;
        if offset >= *cutoff {
            return None;
        }

        let budget = cutoff.minus(&offset);
        cap_weights(&mut problem.weights, &budget, log);
        // The least shift at which the budget, and so every weight, has few enough bits for sums in `i64`. The parent's
        // order is at least this node's, so its limit on the bits is safe here.
        let shift =
            budget.bit_length().saturating_sub(search_weight_bits(parent.problem.order()).into());
        let reductions =
            Some(shared(ReductionChain { reduction, earlier: parent.reductions.clone() }));
        Some(Node { problem, offset, shift, reductions })
    }

    /// Returns the parent's weights under the decisions, and the cost of the deleted vertices. A vertex that makes a P3
    /// with the kept vertices is deleted too. `None` if the kept vertices hold a P3 themselves.
    fn decide(&self, budget: &W, log: &mut NodeLog) -> Option<(List<W>, W)> {
        let problem = &self.parent.node.problem;
        let (mut weights, mut cost) = (problem.weights.clone(), W::zero());
        let mut delete = |weight: &mut W| cost += &std::mem::replace(weight, W::zero());
        self.delete.iter().for_each(|&vertex| delete(&mut weights[vertex as usize]));
        self.keep.iter().for_each(|&vertex| weights[vertex as usize] = budget.clone());
        let is_paid = |&vertex: &Vertex| weights[vertex as usize].is_zero();
        assert!(self.delete.iter().all(is_paid), "no vertex is both kept and deleted");
        cap_weights(&mut weights, budget, log);

        let is_kept: List<bool> = weights.iter().map(|weight| weight == budget).collect();
        let kept = clusters_of(&problem.graph, &is_kept, log)?;
        // This test only saves time: a P3 that forces a deletion has two kept vertices.
        if is_kept.iter().filter(|&&is_kept| is_kept).count() > 1 {
            for vertex in problem.graph.vertices() {
                let is_undecided = !is_kept[vertex as usize] && !weights[vertex as usize].is_zero();
                if is_undecided && !kept.admits(vertex) {
                    log.write(|steps| log_forced_deletion(steps, &kept, vertex));
                    delete(&mut weights[vertex as usize]);
                }
            }
        }
        Some((weights, cost))
    }

    /// Sets up the bound for the `node` that this branch made, warm-started from the parent's. `None` if the node's kept
    /// vertices hold a P3. `decide` has tested that too, but the deletions and reductions since may have made more vertices kept.
    pub fn make_bound(
        &self,
        node: &Node<W>,
        cutoff: &W,
        seed: u64,
        log: &mut NodeLog,
        meter: &mut Meter,
    ) -> Option<NodeBound> {
        let budget = cutoff.minus(&node.offset);
        let is_kept: List<bool> =
            node.problem.weights.iter().map(|weight| *weight >= budget).collect();
        clusters_of(&node.problem.graph, &is_kept, log)?;
        let (weights, topology) =
            (node.problem.coarse_weights(node.shift), node.problem.topology());
        let reduction =
            &node.reductions.as_ref().expect("a branch's node has been reduced").reduction;
        // The parent's dual values are in its coarse unit, which is `scale` of this node's. Shifts of big integers can differ by
        // more than a float holds, so the exponent is capped. Any dual values are a valid start.
        let finer_by = self.parent.node.shift as f64 - node.shift as f64;
        let scale = libm::exp2(finer_by.min(WORD_WEIGHT_BITS.into()));
        meter.charge(2 * node.problem.size());
        let mut relaxation = match &self.parent.saved {
            SavedRelaxation::Packing(packing) => {
                meter.charge(2 * packing.pass_work());
                let packing = inherited_packing(packing, &reduction.images(), &is_kept, scale);
                NodeBound::Packing(Packer::new(topology, weights, is_kept, packing, seed))
            }
            SavedRelaxation::Cover(record) => {
                meter.charge(record.bytes());
                // A cover inherits only along an induced subgraph. So here, unlike in `reduction.images()`, a merged twin has no
                // image. The cover is not told which vertices are kept, and sees only their weights.
                let mut images = List::filled(self.parent.node.problem.order(), None);
                (0..)
                    .zip(reduction.originals())
                    .for_each(|(image, &original)| images[original as usize] = Some(image));
                let mut cover = Cover::new(topology.graph, &weights, seed);
                cover.inherit(record, &images, scale);
                NodeBound::Cover(cover)
            }
        };
        relaxation.keep_certificates(log.checker().is_some());
        Some(relaxation)
    }
}

/// Lowers each weight above `budget` to it. Such a vertex stays kept, and smaller weights lose less when they are made coarse.
fn cap_weights<W: Weight>(weights: &mut [W], budget: &W, log: &mut NodeLog) {
    for weight in weights.iter_mut().filter(|weight| **weight > *budget) {
        weight.clone_from(budget);
    }
    log.write(|steps| steps.line(Rule::Cap).number(budget));
}

/// The parent's packing, for the node. `images` gives the node's vertex for each of the parent's, and merged twins share one.
///
/// The rows stay valid for the solutions that matter, since each of those lifts to one of the parent, which satisfies the parent's
/// rows. A kept vertex adds nothing to a row. A vertex without an image may have either fate, but a row asks for at least so much
/// deletion, and so still holds if that vertex counts as deleted.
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

/// The clusters of the vertices marked in `is_kept`. If those hold a P3, logs the deletion of one of them, which costs the
/// whole budget and so ends the node's proof, and returns `None`.
fn clusters_of<'g>(
    graph: &'g Adjacency,
    is_kept: &[bool],
    log: &mut NodeLog,
) -> Option<Clusters<'g>> {
    let mut clusters = Clusters::new(graph);
    for vertex in graph.vertices().filter(|&vertex| is_kept[vertex as usize]) {
        if !clusters.try_keep(vertex) {
            log.write(|steps| log_forced_deletion(steps, &clusters, vertex));
            return None;
        }
    }
    Some(clusters)
}

/// Writes the proof step that deletes `vertex`, because it makes a P3 with two vertices of `kept`.
fn log_forced_deletion<'s>(steps: &'s mut Steps, kept: &Clusters, vertex: Vertex) -> &'s mut Steps {
    let path = kept.path_through(vertex).expect("a vertex that does not fit is on a path");
    steps
        .line(Rule::Force)
        .vertices([vertex])
        .vertices(path.into_iter().filter(|&other| other != vertex))
}

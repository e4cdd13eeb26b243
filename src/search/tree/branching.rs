//! Makes the children of a node whose bound has stalled: reduced-cost fixing, and then the choice of a vertex to branch on.
//!
//! Only solutions that cost less than the *cutoff* are sought, so a fate that lifts the bound to the cutoff is ruled out. Each
//! fixing holds for all such solutions, so the fixings hold together, and every child gets them all. A child is a [`Branch`],
//! which only lists the vertices to keep and to delete.
//!
//! The *budget* is the cutoff less what the node has paid. No solution that is sought can delete a vertex of that weight, so a
//! child keeps a vertex by giving it that weight. The proof steps do the same, and therefore state the budget.

use super::node::{Branch, Node, Parent};
use super::node_bound::NodeBound;
use super::proof_log::{Child, NodeLog};
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::evidence::Rule;
use crate::host::memory::{List, Shared, shared};
use crate::work::control::Meter;

/// If the bound fixes more vertices than this fraction of those left free, the node does not branch. Its only child is reduced
/// and bounded again, which may fix more. This affects only speed.
const MOST_FIXED_FRACTION_TO_BRANCH: f64 = 0.05;

/// The vertices of a node, by what reduced-cost fixing says of them. Vertices that weigh the budget or more are kept already,
/// and are in no list.
struct Fixings {
    keep: List<Vertex>,
    delete: List<Vertex>,
    /// The vertices for which both fates are still possible.
    free: List<Vertex>,
}

impl Fixings {
    /// `fates` has the flags `[may_keep, may_delete]` of each vertex.
    fn new<W: Weight>(fates: List<(Vertex, [bool; 2])>, weights: &[W], budget: &W) -> Self {
        let (mut keep, mut delete, mut free) = (List::new(), List::new(), List::new());
        for (vertex, [may_keep, may_delete]) in fates {
            match (may_keep, may_delete) {
                _ if weights[vertex as usize] >= *budget => {}
                // If neither fate is possible, no solution is below the cutoff, and so any fixing is sound.
                (false, _) => delete.push(vertex),
                (true, false) => keep.push(vertex),
                (true, true) => free.push(vertex),
            }
        }
        Self { keep, delete, free }
    }
}

/// Pushes the children of `node` on the stack `open`. There are two, unless many vertices are fixed or none is free. The children
/// inherit the node's lower `bound`. Like `cutoff`, it is a cost of the root's problem, and so includes what the node has paid.
pub(super) fn branch<W: Weight>(
    node: Node<W>,
    mut relaxation: NodeBound,
    bound: W,
    cutoff: &W,
    log: &mut NodeLog,
    open: &mut List<Branch<W>>,
    meter: &mut Meter,
) {
    assert!(bound < *cutoff, "a node that has reached the cutoff is pruned");
    // `target` is the budget in coarse weights, which the relaxation uses.
    let (target, budget) = (node.coarse_target(cutoff), cutoff.minus(&node.offset));
    let fates = relaxation.possible_fates(target, log.checker(), meter);
    let Fixings { mut keep, delete, free } =
        Fixings::new(fates, &node.problem.weights[..], &budget);
    let are_many_fixed =
        (keep.len() + delete.len()) as f64 > MOST_FIXED_FRACTION_TO_BRANCH * free.len() as f64;
    let scored = free.iter().map(|&vertex| (score(&node, &relaxation, vertex), vertex));
    let choice = if are_many_fixed { None } else { scored.max_by(|(a, _), (b, _)| a.total_cmp(b)) };
    if !keep.is_empty() || !delete.is_empty() {
        // A proof gets the bound's dual certificate, and then `fix SCALE WEIGHT TO_KEEP / TO_DELETE` with the budget as `WEIGHT`.
        // While a proof is written, `possible_fates` rules out only what such a certificate justifies.
        log.write(|steps| {
            steps.append(&relaxation.last_certificate(&node.problem.graph));
            steps.line(Rule::Fix).power_of_two(node.shift).number(&budget);
            steps.vertices(keep.iter().copied()).slash().vertices(delete.iter().copied())
        });
    }
    let parent = shared(Parent { node, saved: relaxation.into_saved() });
    // The child that keeps the vertex is pushed last, and so searched first. Keeping shrinks the graph more, so few parents
    // are held at a time. A proof lists that child, or an only child, as `Child::First`.
    if let Some((_, vertex)) = choice {
        log.write(|steps| steps.line(Rule::Branch).number(&budget).vertices([vertex]));
        let delete = delete.iter().copied().chain([vertex]).collect();
        let undecided =
            Branch::new(Shared::clone(&parent), bound.clone(), log.child(Child::Second));
        open.push(Branch { keep: keep.clone(), delete, ..undecided });
        keep.push(vertex);
    }
    open.push(Branch { keep, delete, ..Branch::new(parent, bound, log.child(Child::First)) });
}

/// The branching score. It is high for a heavy vertex whose own share and whose neighbours' shares are far from 0 and 1. The
/// formula and its power are heuristic, since any vertex is correct. The small constants keep a zero from hiding the other factors.
fn score<W: Weight>(node: &Node<W>, relaxation: &NodeBound, vertex: Vertex) -> f64 {
    let fractionality = |vertex: Vertex| {
        let share = relaxation.point()[vertex as usize];
        share * (1.0 - share) + 0.001
    };
    let around: f64 =
        node.problem.graph.neighbours(vertex).iter().copied().map(fractionality).sum();
    (node.problem.weights[vertex as usize].coarse(node.shift) as f64 + 0.01)
        * fractionality(vertex)
        * num_traits::pow(around, 3)
}

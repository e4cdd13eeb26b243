//! Makes the children of a node whose bound has stalled: reduced-cost fixing, and then the choice of a vertex to branch on.
//!
//! Only solutions below the cutoff are sought, so a fate that lifts the bound to the cutoff is ruled out. The *budget* is the
//! cutoff less what the node has paid. A vertex is fixed as kept by giving it the budget as its weight.

use super::node::{Branch, Node, Parent};
use super::node_bound::NodeBound;
use super::proof_log::{Child, NodeLog};
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::evidence::Rule;
use crate::host::memory::{List, Shared, shared};
use crate::work::control::Meter;

/// If the bound fixes more vertices than this fraction of those left free, the node does not branch. It gets a single
/// child, which is reduced and bounded again.
const MOST_FIXED_FRACTION_TO_BRANCH: f64 = 0.05;

/// Fixes each vertex whose other fate the bound rules out, and pushes the node's children on `open`: two if a vertex is left in
/// `free` to branch on, and otherwise one. No solution of `node` costs less than `bound`, which like `cutoff` is a cost of
/// the root's problem.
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
    let (mut keep, mut delete, mut free) = (List::new(), List::new(), List::new());
    for (vertex, [may_keep, may_delete]) in relaxation.possible_fates(target, log.checker(), meter)
    {
        // A vertex this heavy is fixed as kept already.
        if node.problem.weights[vertex as usize] >= budget {
            continue;
        }
        if !may_keep {
            delete.push(vertex);
        } else if !may_delete {
            keep.push(vertex);
        } else {
            free.push(vertex);
        }
    }
    if (keep.len() + delete.len()) as f64 > MOST_FIXED_FRACTION_TO_BRANCH * free.len() as f64 {
        free.clear();
    }
    let scored = free.iter().map(|&vertex| (score(&node, &relaxation, vertex), vertex));
    let choice = scored.max_by(|(a, _), (b, _)| a.total_cmp(b));
    if !keep.is_empty() || !delete.is_empty() {
        // The certificate ends with the line `fix SCALE WEIGHT TO_KEEP / TO_DELETE`.
        log.write(|steps| {
            steps.append(&relaxation.last_certificate(&node.problem.graph));
            steps.line(Rule::Fix).power_of_two(node.shift).number(&budget);
            steps.vertices(keep.iter().copied()).slash().vertices(delete.iter().copied())
        });
    }
    let parent = shared(Parent { node, saved: relaxation.into_saved() });
    // The child that keeps the vertex is pushed last, and so searched first. Keeping shrinks the graph more, so few parents
    // are held at a time.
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

/// The branching score. It is high for a heavy vertex whose own value and whose neighbours' values are far from 0 and 1.
/// The small constants keep a factor of zero from hiding the others. Any choice of vertex is correct.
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

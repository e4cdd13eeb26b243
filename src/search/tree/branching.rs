//! The children of a node whose bound has stalled.

use super::journal::Page;
use super::node::{Branch, Node, Parent};
use super::node_bound::NodeBound;
use crate::base::cost::Weight;
use crate::base::graph::Vertex;
use crate::evidence::Rule;
use crate::host::memory::{List, Shared, shared};
use crate::work::control::Meter;

/// If the bound fixes this share of the free vertices, the node is reduced again before it branches.
const FIXED_SHARE_FOR_ANOTHER_LOOK: f64 = 0.05;

/// Fixes the vertices whose other fate the bound rules out, and branches on one of the rest.
/// No solution of `node` costs less than `bound`.
pub(super) fn branch<W: Weight>(
    node: Node<W>,
    mut relaxation: NodeBound,
    bound: W,
    cutoff: &W,
    page: &mut Page,
    open: &mut List<Branch<W>>,
    meter: &mut Meter,
) {
    assert!(bound < *cutoff, "a node that has reached the cutoff is pruned");
    let (target, budget) = (node.coarse_target(cutoff), cutoff.minus(&node.offset));
    let (mut keep, mut delete, mut free) = (List::new(), List::new(), List::new());
    for (vertex, fates) in relaxation.possible_fates(target, page.checker(), meter) {
        match fates {
            _ if node.problem.weights[vertex as usize] >= budget => {}
            [false, _] => delete.push(vertex),
            [_, false] => keep.push(vertex),
            _ => free.push(vertex),
        }
    }
    if (keep.len() + delete.len()) as f64 > FIXED_SHARE_FOR_ANOTHER_LOOK * free.len() as f64 {
        free.clear();
    }
    let scored = free.iter().map(|&vertex| (score(&node, &relaxation, vertex), vertex));
    let choice = scored.max_by(|a, b| a.0.total_cmp(&b.0));
    if !keep.is_empty() || !delete.is_empty() {
        page.write(|steps| {
            steps.append(&relaxation.last_certificate(&node.problem.graph));
            steps.line(Rule::Fix).power_of_two(node.shift).number(&budget);
            steps.vertices(keep.iter().copied()).slash().vertices(delete.iter().copied())
        });
    }
    let parent = shared(Parent { node, rows: relaxation.into_rows() });
    // Keeping is searched first. It shrinks the graph more, so few parents are held at a time.
    if let Some((_, vertex)) = choice {
        page.write(|steps| steps.line(Rule::Branch).number(&budget).vertices([vertex]));
        let delete = delete.iter().copied().chain([vertex]).collect();
        let undecided = Branch::new(Shared::clone(&parent), bound.clone(), page.child(1));
        open.push(Branch { keep: keep.clone(), delete, ..undecided });
        keep.push(vertex);
    }
    open.push(Branch { keep, delete, ..Branch::new(parent, bound, page.child(0)) });
}

/// High for a heavy, undecided vertex with many undecided neighbours.
fn score<W: Weight>(node: &Node<W>, relaxation: &NodeBound, vertex: Vertex) -> f64 {
    let doubt = |vertex: Vertex| {
        let share = relaxation.point()[vertex as usize];
        share * (1.0 - share) + 0.001
    };
    let around: f64 = node.problem.graph.neighbours(vertex).iter().copied().map(doubt).sum();
    (node.problem.weights[vertex as usize].coarse(node.shift) as f64 + 0.01)
        * doubt(vertex)
        * num_traits::pow(around, 3)
}

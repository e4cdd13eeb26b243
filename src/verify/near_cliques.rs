//! The check of the `group` steps. A *group* is here a set of vertices that is nearly a clique, and has nothing to do with the
//! option `attach`. Groups are disjoint, and come before all other steps.
//!
//! A solution *splits* a group if it keeps two members that are not adjacent, or keeps a member and a neighbour outside the
//! group. In the first case, each kept member is a non-neighbour of one of those two. In the second, each kept member is
//! adjacent to the outsider. The step names a clique of members that have no outside neighbours. If that clique outweighs
//! both kinds of set, then keeping the clique instead is no dearer and affects nothing else. So some optimum splits no
//! group.
//!
//! The [`Goal`] then moves to a new graph, in which the edges inside each group are complemented and each member has a *leaf*,
//! a new neighbour of its own. Take a solution that splits no group, and keep the leaves. That is a solution of the new graph at
//! the same cost, since a kept member has no kept neighbour there but its leaf. So a bound for the new graph holds for the old.

use std::borrow::Cow;

use super::goal::Goal;
use super::lines::{Lines, Whole};
use super::{Check, Fault, ensure};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(super) struct NearCliques {
    /// For each vertex, whether some group has it. Empty until the first group.
    is_member: List<bool>,
    /// The edges of the new graph that are known so far, which are the edges at members.
    edges: List<[Vertex; 2]>,
}

impl NearCliques {
    /// Checks and records a step `group CLIQUE / OTHERS`. Vertices of weight 0 are not *live*, and are dropped from both lists.
    pub fn add<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (mut members, others) = (lines.vertices()?, lines.vertices()?);
        members.retain(|&vertex| goal.is_live(vertex));
        let clique_size = members.len();
        members.extend(others.into_iter().filter(|&vertex| goal.is_live(vertex)));
        goal.admit(&members)?;
        self.is_member.resize(goal.graph.order(), false);
        for &member in &members {
            let is_new = !std::mem::replace(&mut self.is_member[member as usize], true);
            ensure(is_new, "a vertex is in a group already")?;
        }
        goal.spend(members.iter().map(|&member| 3 * goal.graph.degree(member)).sum())?;
        check_group(goal, &members, clique_size)?;
        self.add_edges(goal, members)
    }

    /// Records the members' edges in the new graph: to their neighbours outside the group, and to their non-neighbours
    /// inside it.
    fn add_edges<N: Whole>(&mut self, goal: &mut Goal<N>, mut members: List<Vertex>) -> Check {
        members.sort_unstable();
        for &member in &members {
            goal.meter.spend(2 * members.len())?;
            let conflicts = symmetric_difference(goal.graph.neighbours(member), &members);
            let others = conflicts.filter(|&other| other != member && goal.is_live(other));
            self.edges.extend(others.map(|other| [member, other]));
            // The graph that is built from these edges will take as many bytes again.
            if 2 * size_of_val(&*self.edges) as u64 > goal.most_bytes {
                return Err(Fault::Memory);
            }
        }
        Ok(())
    }

    /// Moves the goal to the new graph, unless there was no group. Each vertex `v` adds a vertex `order + v`, outside any
    /// part (at depth 0). For a member, that is its leaf, with the same weight. Otherwise it is isolated, and weighs 0.
    pub fn replace_graph<N: Whole>(mut self, goal: &mut Goal<N>) -> Check {
        let order = self.is_member.len() as Vertex;
        for (vertex, is_member) in (0..).zip(self.is_member) {
            let others = if is_member { &[order + vertex] } else { goal.graph.neighbours(vertex) };
            self.edges.extend(others.iter().map(|&other| [vertex, other]));
            goal.weights.push(if is_member { goal.weight(vertex) } else { N::zero() });
            goal.depths.push(0);
            goal.spend(10)?;
        }
        if order > 0 {
            goal.graph = Cow::Owned(Adjacency::from_edges(goal.weights.len(), &self.edges));
        }
        Ok(())
    }
}

/// Checks that no split of the group keeps more weight than its clique. `Goal::admit` has just loaded `members` into
/// `goal.places`. The first `clique_size` members are the clique.
fn check_group<N: Whole>(goal: &Goal<N>, members: &[Vertex], clique_size: usize) -> Check {
    let total = goal.total(members);
    let (mut contacts, mut two_greatest) = (List::new(), [N::zero(), N::zero()]);
    for (place, &member) in members.iter().enumerate() {
        // `missing` ends as the weight of the member's non-neighbours in the group.
        let (mut missing, mut clique_neighbours) = (total.clone() - goal.weight(member), 0);
        for other in goal.neighbours(member) {
            if let Some(other_place) = goal.places.of(other) {
                missing = missing - goal.weight(other);
                clique_neighbours += usize::from(other_place < clique_size);
            } else {
                ensure(place >= clique_size, "the clique has a neighbour outside the group")?;
                contacts.push([other, member]);
            }
        }
        ensure(place >= clique_size || clique_neighbours + 1 == clique_size, "it is no clique")?;
        // The pair ascends, so the lesser of the two is the one to replace.
        two_greatest[0] = missing.max(two_greatest[0].clone());
        two_greatest.sort_unstable();
    }
    let [second, first] = two_greatest;
    // A split by two members keeps at most `first + second`, and a split by an outsider at most that outsider's neighbours.
    let by_outsiders = goal.weights_seen(contacts).into_iter().map(|(weight, _)| weight);
    let most_kept_if_split = by_outsiders.fold(first + second, N::max);
    ensure(
        most_kept_if_split <= goal.total(&members[..clique_size]),
        "the clique does not outweigh a split",
    )
}

/// The vertices that are in exactly one of two ascending lists.
fn symmetric_difference<'v>(
    mut a: &'v [Vertex],
    mut b: &'v [Vertex],
) -> impl Iterator<Item = Vertex> {
    std::iter::from_fn(move || {
        let shared = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        (a, b) = (&a[shared..], &b[shared..]);
        let is_in_a = b.is_empty() || !a.is_empty() && a[0] < b[0];
        if is_in_a { &mut a } else { &mut b }.split_off_first().copied()
    })
}

//! Groups that are nearly cliques. They come before all other steps, and share no vertex.
//!
//! A solution *splits* a group if it keeps two members that are not adjacent, or a member with a neighbour outside.
//! In the first case it keeps, of the group, only non-neighbours of those two. In the second it keeps only neighbours
//! of that outsider. If a clique of members without outside neighbours outweighs both, keeping it in their place is no
//! dearer and touches nothing else. So some optimum splits no group.
//!
//! Such a solution is one of a new graph too, in which the edges inside each group are complemented and each member
//! has a leaf: a kept member has no kept neighbour there but its leaf. The goal moves to that graph.

use std::borrow::Cow;

use super::goal::Goal;
use super::lines::{Lines, Whole};
use super::{Check, Fault, ensure};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(super) struct NearCliques {
    is_member: List<bool>,
    /// Those of the members, in the new graph.
    edges: List<[Vertex; 2]>,
}

impl NearCliques {
    /// `group CLIQUE / OTHERS`. Vertices that are not live do not count.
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

    /// Those of the members in the new graph: to their neighbours outside, and to the members that they miss.
    fn add_edges<N: Whole>(&mut self, goal: &mut Goal<N>, mut members: List<Vertex>) -> Check {
        members.sort_unstable();
        for &member in &members {
            goal.meter.spend(2 * members.len())?;
            let conflicts = in_just_one(goal.graph.neighbours(member), &members);
            let others = conflicts.filter(|&other| other != member && goal.is_live(other));
            self.edges.extend(others.map(|other| [member, other]));
            // The graph that is made of them takes as much again.
            if 2 * size_of_val(&*self.edges) as u64 > goal.most_bytes {
                return Err(Fault::Memory);
            }
        }
        Ok(())
    }

    /// The leaf of a member has its weight, and its number plus the graph's order.
    pub fn replace<N: Whole>(mut self, goal: &mut Goal<N>) -> Check {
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

/// The goal has just admitted `members`, of which the first `clique_size` are the clique.
fn check_group<N: Whole>(goal: &Goal<N>, members: &[Vertex], clique_size: usize) -> Check {
    let total = goal.total(members);
    let (mut contacts, mut two_greatest) = (List::new(), [N::zero(), N::zero()]);
    for (place, &member) in members.iter().enumerate() {
        let (mut missing, mut seen_of_clique) = (total.clone() - goal.weight(member), 0);
        for other in goal.neighbours(member) {
            if let Some(other_place) = goal.places.of(other) {
                missing = missing - goal.weight(other);
                seen_of_clique += usize::from(other_place < clique_size);
            } else {
                ensure(place >= clique_size, "the clique has a neighbour outside the group")?;
                contacts.push([other, member]);
            }
        }
        ensure(place >= clique_size || seen_of_clique + 1 == clique_size, "it is no clique")?;
        two_greatest[0] = missing.max(two_greatest[0].clone());
        two_greatest.sort_unstable();
    }
    let [second, first] = two_greatest;
    let seen = goal.weights_seen(contacts).into_iter().map(|seen| seen.0);
    let if_split = seen.fold(first + second, N::max);
    ensure(if_split <= goal.total(&members[..clique_size]), "the clique does not outweigh a split")
}

/// Both ascend.
fn in_just_one<'v>(mut a: &'v [Vertex], mut b: &'v [Vertex]) -> impl Iterator<Item = Vertex> {
    std::iter::from_fn(move || {
        let shared = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        (a, b) = (&a[shared..], &b[shared..]);
        let is_in_a = b.is_empty() || !a.is_empty() && a[0] < b[0];
        if is_in_a { &mut a } else { &mut b }.split_off_first().copied()
    })
}

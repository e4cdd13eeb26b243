//! The check of the `group` steps, which replace the graph of the [`Goal`]. A *group* is here a set of vertices that is nearly
//! a clique, and has nothing to do with the option `attach`. Groups are disjoint, and come before all other steps.
//! Vertices of weight 0 are not *live*: they are deleted for free, so all checks ignore them.
//!
//! A solution *splits* a group in one of two ways, and each limits the weight of the members that it keeps:
//!
//! 1. It keeps two members that are not adjacent. No kept member is adjacent to both, since that would make a P3. So the kept
//!    members are among the non-neighbours of those two.
//! 2. It keeps the members in one cluster, with an *outsider*: a vertex outside the group. So they are among its neighbours.
//!
//! A step names a *core*: a clique of members that have no outside neighbours, and that weighs at least as much as any split can
//! keep. A solution that splits the group can keep just the core instead. That is no dearer, makes no P3 and splits no other
//! group. So some optimum splits no group.
//!
//! In the new graph, the edges inside each group are complemented, and each member has a *leaf*: a new neighbour of its own. Take
//! a solution that splits no group, and keep the leaves. A kept member then has no kept neighbour but its leaf, so this is a
//! solution of the new graph at the same cost. Hence a bound for the new graph holds for the old. The leaves are not needed for
//! that. They strengthen the bound, by making a P3 of each new edge at a member.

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
    /// The edges of the new graph that are known so far. An edge may be listed from both ends.
    edges: List<[Vertex; 2]>,
}

impl NearCliques {
    /// Checks and records a step `group CLIQUE / OTHERS`, where `CLIQUE` is the core. The goal's graph is still the old one.
    pub fn add<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (mut members, others) = (lines.vertices()?, lines.vertices()?);
        members.retain(|&vertex| goal.is_live(vertex));
        let core_len = members.len();
        members.extend(others.into_iter().filter(|&vertex| goal.is_live(vertex)));
        // This refuses repeats, and loads the members into `goal.places`.
        goal.admit(&members)?;
        self.is_member.resize(goal.graph.order(), false);
        for &member in &members {
            let is_new = !std::mem::replace(&mut self.is_member[member as usize], true);
            ensure(is_new, "a vertex is in a group already")?;
        }
        goal.spend(members.iter().map(|&member| 3 * goal.graph.degree(member)).sum())?;
        check_core(goal, &members, core_len)?;
        self.add_edges(goal, members)
    }

    /// Records the members' edges in the new graph: to their neighbours outside the group, and to their non-neighbours
    /// inside it.
    fn add_edges<N: Whole>(&mut self, goal: &mut Goal<N>, mut members: List<Vertex>) -> Check {
        members.sort_unstable();
        for &member in &members {
            goal.meter.spend(2 * members.len())?;
            // The difference also has `member` itself, which is in the group and is not its own neighbour.
            let difference = symmetric_difference(goal.graph.neighbours(member), &members);
            let others = difference.filter(|&other| other != member && goal.is_live(other));
            self.edges.extend(others.map(|other| [member, other]));
            // The graph that is built from these edges will take as many bytes again.
            if 2 * size_of_val(&*self.edges) as u64 > goal.most_bytes {
                return Err(Fault::Memory);
            }
        }
        Ok(())
    }

    /// Moves the goal to the new graph, unless there was no group. The order doubles, so that the leaf of `v` has the number
    /// `order + v`. A leaf weighs as much as its member. If `v` is no member, `order + v` is isolated and weighs 0.
    pub fn replace_graph<N: Whole>(mut self, goal: &mut Goal<N>) -> Check {
        if self.is_member.is_empty() {
            return Ok(());
        }
        let order = self.is_member.len() as Vertex;
        for (vertex, is_member) in (0..).zip(self.is_member) {
            // A member lacks only the edge to its leaf. Any other vertex keeps its old edges.
            let others = if is_member { &[order + vertex] } else { goal.graph.neighbours(vertex) };
            self.edges.extend(others.iter().map(|&other| [vertex, other]));
            goal.weights.push(if is_member { goal.weight(vertex) } else { N::zero() });
            // The depth counts the open `part` steps that hold a vertex, and there are none yet.
            goal.depths.push(0);
            goal.spend(10)?;
        }
        goal.graph = Cow::Owned(Adjacency::from_edges(goal.weights.len(), &self.edges));
        Ok(())
    }
}

/// Checks that `members[..core_len]` is a core. `goal.places` must give each member's index in `members`.
fn check_core<N: Whole>(goal: &Goal<N>, members: &[Vertex], core_len: usize) -> Check {
    let total = goal.total(members);
    // The edges `[outsider, member]`, and the two greatest values of `missing`, ascending.
    let (mut contacts, mut two_greatest) = (List::new(), [N::zero(), N::zero()]);
    for (place, &member) in members.iter().enumerate() {
        let is_in_core = place < core_len;
        // `missing` ends as the weight of the other members that are not adjacent to this one.
        let (mut missing, mut core_neighbours) = (total.clone() - goal.weight(member), 0);
        for other in goal.neighbours(member) {
            if let Some(other_place) = goal.places.of(other) {
                missing = missing - goal.weight(other);
                core_neighbours += usize::from(other_place < core_len);
            } else {
                ensure(!is_in_core, "the clique has a neighbour outside the group")?;
                contacts.push([other, member]);
            }
        }
        if is_in_core {
            ensure(core_neighbours + 1 == core_len, "it is no clique")?;
        }
        two_greatest[0] = missing.max(two_greatest[0].clone());
        two_greatest.sort_unstable();
    }
    let [second, first] = two_greatest;
    // The most that a split keeps. By two members: their `missing`, which includes the two themselves, as each misses the other.
    let by_two_members = first + second;
    // By an outsider: the weight of its neighbours in the group.
    let by_each_outsider = goal.weights_seen(contacts).into_iter().map(|(weight, _)| weight);
    let most_kept = by_each_outsider.fold(by_two_members, N::max);
    ensure(most_kept <= goal.total(&members[..core_len]), "the clique does not outweigh a split")
}

/// The vertices that are in exactly one of two ascending lists.
fn symmetric_difference<'v>(
    mut a: &'v [Vertex],
    mut b: &'v [Vertex],
) -> impl Iterator<Item = Vertex> {
    std::iter::from_fn(move || {
        let shared = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        (a, b) = (&a[shared..], &b[shared..]);
        // The heads now differ, so the lesser head is in one list only. The result is `None` once both lists are empty.
        let is_a_next = b.is_empty() || (!a.is_empty() && a[0] < b[0]);
        let list = if is_a_next { &mut a } else { &mut b };
        list.split_off_first().copied()
    })
}

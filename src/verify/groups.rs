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

use super::goal::{Goal, MOST_BYTES};
use super::lines::{Lines, Whole};
use super::{Check, Fault, ensure};
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::host::memory::List;

#[derive(Default)]
pub(super) struct Groups {
    /// The live members of each, ascending.
    members: Jagged,
    labels: List<Option<u32>>,
}

impl Groups {
    /// `group CLIQUE / OTHERS`. Vertices that are not live do not count.
    pub fn add<N: Whole>(&mut self, goal: &mut Goal<N>, lines: &mut Lines) -> Check {
        let (order, label) = (goal.graph.order(), Some(self.members.len() as u32));
        let mut live = || {
            Ok::<List<_>, Fault>(
                lines.vertices(order)?.into_iter().filter(|&it| goal.is_live(it)).collect(),
            )
        };
        let (clique, mut members) = (live()?, live()?);
        goal.admit(&clique)?;
        goal.places.ensure_clique(&goal.graph)?;
        members.extend_from_slice(&clique);
        members.sort_unstable();
        self.labels.resize(order, None);
        for &member in &members {
            let earlier = std::mem::replace(&mut self.labels[member as usize], label);
            ensure(earlier.is_none(), "a vertex is in a group already")?;
        }

        let (total, mut contacts, mut greatest_missing) =
            (goal.total(&members), List::new(), [N::zero(), N::zero()]);
        for &member in &members {
            let mut missing = total.clone() - goal.weight(member);
            for &other in goal.graph.neighbours(member) {
                if self.labels[other as usize] == label {
                    missing = missing - &goal.weights[other as usize];
                } else if goal.is_live(other) {
                    ensure(
                        goal.places.of(member).is_none(),
                        "the clique has a neighbour outside the group",
                    )?;
                    contacts.push([other, member]);
                }
            }
            greatest_missing[0] = missing.max(greatest_missing[0].clone());
            greatest_missing.sort_unstable();
            goal.spend(6 * goal.graph.degree(member))?;
        }
        contacts.sort_unstable();
        let seen = |contacts: &[[Vertex; 2]]| {
            contacts.iter().fold(N::zero(), |sum, it| sum + goal.weight(it[1]))
        };
        let [second, first] = greatest_missing;
        let most_if_split =
            contacts.chunk_by(|a, b| a[0] == b[0]).map(seen).fold(first + second, N::max);
        self.members.push(members);
        ensure(
            most_if_split <= goal.total(&clique),
            "the clique does not outweigh a split of the group",
        )
    }

    /// The leaf of a vertex has its number plus the graph's order, and its weight.
    pub fn replace<N: Whole>(self, goal: &mut Goal<N>) -> Check {
        if self.members.len() == 0 {
            return Ok(());
        }
        let (order, mut rows, mut row) =
            (goal.graph.order() as Vertex, Jagged::default(), List::new());
        for (vertex, label) in (0..).zip(&self.labels) {
            let around = goal.graph.neighbours(vertex);
            row.refill(
                around
                    .iter()
                    .copied()
                    .filter(|&other| label.is_none() || self.labels[other as usize] != *label),
            );
            let group = label.map_or(&[][..], |label| self.members.get(label as usize));
            // Both lists ascend.
            let mut around = around.iter().peekable();
            for &other in group.iter().filter(|&&other| other != vertex) {
                while around.next_if(|&&next| next < other).is_some() {}
                row.extend((around.peek() != Some(&&other)).then_some(other));
            }
            row.extend(label.map(|_| order + vertex));
            row.sort_unstable();
            rows.push(row.iter().copied());
            goal.spend(20 + 3 * group.len())?;
            if rows.bytes() as u64 > MOST_BYTES {
                return Err(Fault::Memory);
            }
        }
        for (vertex, label) in (0..).zip(&self.labels) {
            rows.push(label.map(|_| vertex));
            goal.weights.push(label.map_or(N::zero(), |_| goal.weight(vertex)));
            goal.depths.push(0);
            goal.spend(10)?;
        }
        goal.graph = Cow::Owned(Adjacency::from_sorted_rows(rows));
        Ok(())
    }
}

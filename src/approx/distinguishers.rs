//! Extends a step's inequality to the twins in `N[v0]`, the closed neighbourhood of the step's *root* `v0` (Section 2.3).
//!
//! `step.rs` sorts `N[v0]` into *groups* of vertices that are twins inside `N[v0]`, and weighs one representative of each
//! group. But a minimal solution may keep one member of a group and delete another, so the other members need weights too.
//!
//! A *distinguisher* of two members is a vertex that is adjacent to just one of them. It lies outside `N[v0]`, and makes a P3
//! with the two. A group is split by adjacency to a distinguisher, and each half again, until only single members are left. Two
//! members without a distinguisher are true twins, and are merged instead (Steps 8 to 12 of Algorithm 1).
//!
//! Let the representative have the weight `w`. Every member gets the weight `w`, and each split adds `w` to the weight of its
//! distinguisher and `w` to the bound.
//!
//! - The inequality stays valid. A group of `m` members has `m − 1` splits. A solution that keeps `k ≥ 1` members deletes the
//!   other `m − k`, and the distinguishers of the `k − 1` splits that separate the kept members. So it pays at least
//!   `(m − 1)·w`, which is what the bound has gained. A solution that keeps no member also pays the representative's `w`.
//! - The factor of 2 stays. It rests on `total weight ≤ 2 × bound + 1`, and a split adds `w` to the bound and `2w` to the total
//!   weight, for one member and one distinguisher.

use std::ops::Range;

use super::contacts::Contacts;
use super::remaining::Remaining;
use crate::base::graph::{Inequality, Vertex};
use crate::host::memory::List;

/// A subgroup is split by looking up the distinguisher's cached contacts if it has this many members, and this many for each
/// contact. Otherwise one adjacency test for each member is cheaper.
const LEAST_MEMBERS_FOR_CONTACTS: usize = 16;
const LEAST_MEMBERS_PER_CONTACT: usize = 4;

#[derive(Default)]
pub(crate) struct Distinguishers {
    /// The root's neighbours that each distinguisher is adjacent to.
    pub contacts: Contacts,
    /// The subgroups that are yet to be split, as ranges of the group.
    pending: List<Range<usize>>,
    /// The distinguisher and the group's weight, for each split of the current step.
    splits: List<(Vertex, u64)>,
}

impl Distinguishers {
    /// Adds the members of `group` to `inequality`, each with `weight`, and raises the bound for each split. The terms of the
    /// distinguishers follow in [`add_distinguishers`](Self::add_distinguishers).
    ///
    /// `neighbours` are the root's neighbours. If the root is in `group`, it must come first. A true twin gets no term: it is
    /// removed from `graph`, and listed in `merged` as `[twin, representative]`.
    #[inline]
    pub fn add_group(
        &mut self,
        graph: &mut impl Remaining,
        group: &mut [Vertex],
        neighbours: &[Vertex],
        weight: u64,
        inequality: &mut Inequality,
        merged: &mut List<[Vertex; 2]>,
    ) {
        let mut subgroup = 0..group.len();
        loop {
            let first = group[subgroup.start];
            if subgroup.len() == 1 {
                inequality.terms.push((first, weight));
                match self.pending.pop() {
                    Some(next) => subgroup = next,
                    None => return,
                }
                continue;
            }
            let last = group[subgroup.end - 1];
            let Some(distinguisher) = graph.distinguisher(first, last) else {
                subgroup.end -= 1;
                graph.remove(last);
                merged.push([last, first]);
                continue;
            };
            let middle = subgroup.start
                + self.split(graph, &mut group[subgroup.clone()], neighbours, distinguisher);
            self.pending.push(middle..subgroup.end);
            subgroup.end = middle;
            self.splits.push((distinguisher, weight));
            inequality.bound += weight;
        }
    }

    /// Partitions `members` into the neighbours and the non-neighbours of `distinguisher`, in either order, and returns the
    /// index at which the second half starts. The root, if it is a member, stays first.
    ///
    /// `distinguisher` must tell the first member from the last, so that neither half is empty.
    #[inline]
    fn split(
        &mut self,
        graph: &mut impl Remaining,
        members: &mut [Vertex],
        neighbours: &[Vertex],
        distinguisher: Vertex,
    ) -> usize {
        let mut middle = members.len();
        if members.len() >= LEAST_MEMBERS_FOR_CONTACTS
            && let contacts = self.contacts.of(distinguisher, neighbours, graph)
            && LEAST_MEMBERS_PER_CONTACT * contacts.len() <= members.len()
        {
            // The few contacts move to the back. The root is no contact, since the distinguisher lies outside `N[v0]`.
            for contact in contacts {
                if let Some(index) = members[..middle].iter().position(|member| member == contact) {
                    middle -= 1;
                    members.swap(index, middle);
                }
            }
            return middle;
        }
        // The members that differ from the first move to the back. The last member is known to differ.
        middle -= 1;
        if middle > 1 {
            let is_first_adjacent = graph.adjacent(distinguisher, members[0]);
            for index in (1..middle).rev() {
                if graph.adjacent(distinguisher, members[index]) != is_first_adjacent {
                    middle -= 1;
                    members.swap(index, middle);
                }
            }
        }
        middle
    }

    /// Ends the step, after its last group. Each distinguisher gets one term, with the summed weights of its splits.
    #[inline]
    pub fn add_distinguishers(&mut self, inequality: &mut Inequality) {
        self.splits.sort_unstable();
        for splits in self.splits.chunk_by(|(a, _), (b, _)| a == b) {
            let (distinguisher, _) = splits[0];
            inequality.terms.push((distinguisher, splits.iter().map(|(_, weight)| weight).sum()));
        }
        self.splits.clear();
    }
}

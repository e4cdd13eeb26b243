//! Reduced-cost fixing for the cover: finds the *survivors*, the vertices that a solution near the bound may keep.
//!
//! A cluster's *excess* is its weight less what the prices pay for it, and once the prices give a valid bound, no excess is
//! positive. A solution keeps at most the sum of the prices plus the excesses of its clusters. So a solution that costs at most
//! `slack` more than the bound has only clusters whose excess is `−slack` or more. The search marks the members of all such
//! clusters, and an unmarked vertex must be deleted. Marking too many vertices is always safe.

use super::{MOST_DEPTH, Pricing};
use crate::base::graph::Vertex;
use crate::bound::cover::cones::Cone;

/// The arguments that stay the same throughout the search at one root.
struct Marking<'a> {
    cone: &'a Cone<'a>,
    least_excess: i64,
    /// Indexed by vertex.
    survives: &'a mut [bool],
}

impl Pricing {
    /// Marks the members of each cluster whose excess is `least_excess` or more, and which consists of `root` and some of
    /// its `cone` (its later neighbours). Past the work limit it marks all that it has not ruled out. Returns the work done.
    pub fn mark_survivors(
        &mut self,
        root: Vertex,
        cone: &Cone,
        least_excess: i64,
        survives: &mut [bool],
    ) -> usize {
        self.work = 90; // The fixed work of a root, as in `search`.
        self.candidates.refill(0..cone.members.len() as u32);
        self.mark_with(root, 0, 0, &mut Marking { cone, least_excess, survives });
        self.work
    }

    /// Adds `vertex` to the cluster, which has `excess` without it, and searches the extensions by `candidates[first..]`.
    /// `add_member` pushes to `cluster` and spends prices, and `branch` pushes to `candidates`. All that is undone on return.
    fn mark_with(&mut self, vertex: Vertex, mut excess: i64, first: usize, marking: &mut Marking) {
        let (checkpoint, end, cone) =
            (self.residual.checkpoint(), self.candidates.len(), marking.cone);
        excess += self.add_member(vertex);
        if excess >= marking.least_excess {
            self.cluster.iter().for_each(|&member| marking.survives[member as usize] = true);
        }
        let candidates = self.candidates[first..].iter().map(|&place| cone.members[place as usize]);
        let in_question = self.cluster.iter().copied().chain(candidates);
        if self.work > self.work_limit || self.cluster.len() > MOST_DEPTH {
            in_question.for_each(|member| marking.survives[member as usize] = true);
        } else if in_question.clone().any(|member| !marking.survives[member as usize]) {
            // `set_aside` moves to the front some candidates that together add at most `room`, and returns where the others
            // begin. The former alone leave the cluster below `least_excess`, so only the others are branched on.
            let room = marking.least_excess - 1 - excess;
            let first_branch = if room < 0 { first } else { self.set_aside(cone, first, room).0 };
            for index in (first_branch..end).rev() {
                let branch = self.branch(cone, first, index);
                self.mark_with(branch, excess, end, marking);
                self.candidates.truncate(end);
            }
        }
        self.cluster.pop();
        self.residual.undo(checkpoint);
    }
}

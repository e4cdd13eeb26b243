//! Reduced-cost fixing for the cover: finds the *survivors*, the vertices that a solution near the bound may keep.
//!
//! The cover puts prices on cliques, each of which at most one cluster touches. A cluster's *excess* is its weight less the prices
//! of the cliques that it touches. So a solution keeps at most the sum of the prices plus the excesses of its clusters. The caller
//! has made sure that no excess is positive, and so that the prices give a bound.
//!
//! Hence a solution that costs at most `s` more than the bound has only clusters whose excess is `least_excess = −s` or more. The
//! search marks the members of all such clusters, and an unmarked vertex must be deleted. Marking too many is always safe.

use super::{MOST_DEPTH, Pricing, WORK_PER_ROOT};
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
    /// its `cone` (its later neighbours). It may mark more, and never unmarks. Returns the work done.
    pub fn mark_survivors(
        &mut self,
        root: Vertex,
        cone: &Cone,
        least_excess: i64,
        survives: &mut [bool],
    ) -> usize {
        self.work = WORK_PER_ROOT;
        self.candidates.refill(0..cone.members.len() as u32);
        self.mark_with(root, 0, 0, &mut Marking { cone, least_excess, survives });
        self.work
    }

    /// Adds `vertex` to the cluster, which has `excess` without it, and searches the extensions by `candidates[first..]`.
    /// Those are places in the cone, each adjacent to the whole cluster. On return, `cluster` and the unspent prices in `residual`
    /// are as before, and the candidates may be in another order.
    fn mark_with(&mut self, vertex: Vertex, mut excess: i64, first: usize, marking: &mut Marking) {
        let (checkpoint, end, cone) =
            (self.residual.checkpoint(), self.candidates.len(), marking.cone);
        excess += self.add_member(vertex); // Pushes to `cluster`, and spends the prices of the vertex's cliques.
        if excess >= marking.least_excess {
            self.cluster.iter().for_each(|&member| marking.survives[member as usize] = true);
        }
        let candidates = self.candidates[first..].iter().map(|&place| cone.members[place as usize]);
        let mut reachable = self.cluster.iter().copied().chain(candidates);
        let gives_up = self.work > self.work_limit || self.cluster.len() > MOST_DEPTH;
        if gives_up {
            // For soundness, mark all that the search below this node could have marked.
            reachable.for_each(|member| marking.survives[member as usize] = true);
        } else if reachable.any(|member| !marking.survives[member as usize]) {
            // Skipping a node whose `reachable` vertices are all marked only saves time.
            //
            // `room` is the most that an extension can add and still stay below `least_excess`.
            // `set_aside` moves to the front some candidates that together add no more, so a cluster to mark needs one of the
            // others. If `room` is negative, even a candidate that adds nothing may survive, so none is set aside.
            // `set_aside` returns the index of the first other candidate, and the unused room, which is not needed here.
            let room = marking.least_excess - 1 - excess;
            let first_branch = if room < 0 { first } else { self.set_aside(cone, first, room).0 };
            for index in (first_branch..end).rev() {
                // `branch` pushes the next level from `end` on: the candidates before `index` that are adjacent to this one.
                let branch = self.branch(cone, first, index);
                self.mark_with(branch, excess, end, marking);
                self.candidates.truncate(end);
            }
        }
        self.cluster.pop();
        self.residual.undo(checkpoint);
    }
}

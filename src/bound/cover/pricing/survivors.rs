//! The vertices that a good solution can keep.
//!
//! What a cluster is paid beyond its weight comes off the most that a solution with it can keep. So a solution
//! near the bound has only clusters that are paid little too much, and deletes every vertex that is in none.

use super::{DEEPEST, Pricing};
use crate::base::graph::Vertex;
use crate::bound::cover::cones::Cone;

struct Marking<'a> {
    cone: &'a Cone<'a>,
    least_excess: i64,
    marks: &'a mut [bool],
}

impl Pricing {
    /// Marks the members of each cluster at `root` that has `least_excess` or more, and past its work limit some
    /// other vertices too. Returns the work done.
    pub fn mark_survivors(
        &mut self,
        root: Vertex,
        cone: &Cone,
        least_excess: i64,
        marks: &mut [bool],
    ) -> usize {
        self.work = 90;
        self.candidates.refill(0..cone.members.len() as u32);
        self.mark_with(root, 0, 0, &mut Marking { cone, least_excess, marks });
        self.work
    }

    fn mark_with(&mut self, vertex: Vertex, mut excess: i64, first: usize, marking: &mut Marking) {
        let (mark, end, cone) = (self.purse.mark(), self.candidates.len(), marking.cone);
        excess += self.take(vertex);
        if excess >= marking.least_excess {
            self.cluster.iter().for_each(|&member| marking.marks[member as usize] = true);
        }
        let candidates = self.candidates[first..].iter().map(|&place| cone.members[place as usize]);
        let in_question = self.cluster.iter().copied().chain(candidates);
        if self.work > self.work_limit || self.cluster.len() > DEEPEST {
            in_question.for_each(|member| marking.marks[member as usize] = true);
        } else if in_question.clone().any(|member| !marking.marks[member as usize]) {
            let room = marking.least_excess - 1 - excess;
            let first_branch = if room < 0 { first } else { self.set_aside(cone, first, room).0 };
            for index in (first_branch..end).rev() {
                let branch = self.branch(cone, first, index);
                self.mark_with(branch, excess, end, marking);
                self.candidates.truncate(end);
            }
        }
        self.cluster.pop();
        self.purse.undo(mark);
    }
}

//! The *goal*, which is what a proof has left to show: every solution of the subgraph on the live vertices weighs the
//! *need* or more. This file also checks the steps that open and close subgoals (`part`, `cap`, `branch` and `close`).
//!
//! A solution of a graph is also a solution of each induced subgraph. So it is always sound to lower a weight or to drop a
//! vertex, and bounds on disjoint sets of vertices add up.

use std::borrow::Cow;

use super::lines::{Lines, Whole};
use super::places::Places;
use super::{Check, Fault, ensure, wrong};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::{self, List};
use crate::work::control::Meter;

/// Each unit of work may make a temporary number, but most are dropped at once. So memory is reserved for this many at most.
const MOST_TEMPORARIES: usize = 1000;

pub(super) struct Goal<'g, N> {
    /// The caller's graph, until `group` steps replace it.
    pub graph: Cow<'g, Adjacency>,
    /// For each vertex, its current weight. A vertex leaves the goal by getting the weight 0.
    pub weights: List<N>,
    pub need: N,
    /// The limit on the weights and needs that a step may state, which keeps every sum within `N`.
    pub ceiling: N,
    /// The most that one number of type `N` holds on the heap. It is 0 for `i128`.
    pub heap_bytes: usize,
    /// The memory limit for the saved weights, and separately for the edges of groups.
    pub most_bytes: u64,
    pub meter: Meter<'g>,
    /// The vertices of the current step, as [`admit`](Self::admit) last set them.
    pub places: Places,
    /// The open parts, with the innermost last.
    pub parts: List<Part<N>>,
    /// For each vertex, how many open parts it is a member of.
    pub depths: List<usize>,
    /// The earlier weight of each vertex that was changed inside a part, for backtracking.
    pub trail: List<(Vertex, N)>,
}

/// A subgoal with its own vertices, weights and need. Once the subgoal is proved, its need is taken off the outer need.
pub(super) struct Part<N> {
    members: List<Vertex>,
    /// The outer need once the part is proved. It may be negative, and is raised to 0 when the part closes.
    need_after: N,
    /// The length of the trail when the part was opened.
    trail_start: usize,
    branches: List<Branch<N>>,
}

/// An open branch: the case that keeps `vertex`, with the state to return to for the case that deletes it.
struct Branch<N> {
    vertex: Vertex,
    need: N,
    trail_start: usize,
}

impl<N: Whole> Goal<'_, N> {
    /// A vertex is live if its weight is positive and it is a member of every open part.
    #[inline]
    pub fn is_live(&self, vertex: Vertex) -> bool {
        self.weights[vertex as usize].is_positive()
            && self.depths[vertex as usize] == self.parts.len()
    }

    pub fn weight(&self, vertex: Vertex) -> N {
        self.weights[vertex as usize].clone()
    }

    pub fn total(&self, vertices: &[Vertex]) -> N {
        vertices.iter().fold(N::zero(), |sum, &vertex| sum + &self.weights[vertex as usize])
    }

    /// The live neighbours, ascending.
    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.graph.neighbours(vertex).iter().copied().filter(|&other| self.is_live(other))
    }

    /// `contacts` has an edge `[outsider, member]` for each edge that enters some set. Returns `(weight, outsider)` for
    /// each outsider, with the total weight of its neighbours in that set.
    pub fn weights_seen(&self, mut contacts: List<[Vertex; 2]>) -> List<(N, Vertex)> {
        contacts.sort_unstable();
        let add = |sum: N, contact: &[Vertex; 2]| sum + self.weight(contact[1]);
        let runs = contacts.chunk_by(|a, b| a[0] == b[0]);
        runs.map(|run| (run.iter().fold(N::zero(), add), run[0][0])).collect()
    }

    /// Fails unless each vertex *counts as kept*, which means that it weighs the need or more. A solution that deletes such
    /// a vertex meets the need at once, so only the solutions that keep it are left to consider.
    pub fn ensure_kept(&self, vertices: &[Vertex]) -> Check {
        let is_kept = |&vertex: &Vertex| self.weights[vertex as usize] >= self.need;
        ensure(vertices.iter().all(is_kept), "a vertex is too light to count as kept")
    }

    /// Charges `work` for each machine word of a number, and reserves memory for the temporary numbers of that work.
    pub fn spend(&mut self, work: usize) -> Check {
        memory::require(self.heap_bytes.saturating_mul(work.min(MOST_TEMPORARIES)));
        Ok(self.meter.spend(work.saturating_mul(1 + self.heap_bytes / 8))?)
    }

    /// Checks that the vertices of a step are live and distinct, and loads them into `places`.
    pub fn admit(&mut self, vertices: &[Vertex]) -> Check {
        ensure(vertices.iter().all(|&vertex| self.is_live(vertex)), "a vertex is not in the goal")?;
        self.spend(20 * vertices.len())?;
        self.places.assign(&self.graph, vertices.iter().copied())
    }

    /// Reads and admits a list of vertices, and charges for a scan of all their neighbours.
    pub fn read_vertices(&mut self, lines: &mut Lines) -> Check<List<Vertex>> {
        let vertices = lines.vertices()?;
        self.spend(vertices.iter().map(|&vertex| 3 * self.graph.degree(vertex)).sum())?;
        self.admit(&vertices).map(|()| vertices)
    }

    /// Changes a weight. Inside a part, the trail saves the earlier weight, and `close` restores it.
    pub fn set(&mut self, vertex: Vertex, weight: N) -> Check {
        let earlier = std::mem::replace(&mut self.weights[vertex as usize], weight);
        if !self.parts.is_empty() {
            self.trail.push((vertex, earlier));
        }
        self.spend(10)?;
        self.check_memory()
    }

    /// Each open part saves one number, and so does each entry of the trail. Each branch saves one too and has an entry on
    /// the trail, so counting the trail twice covers the branches.
    fn check_memory(&self) -> Check {
        let numbers = (self.parts.len() + 2 * self.trail.len()) as u64;
        let bytes = numbers * (size_of::<N>() + self.heap_bytes) as u64;
        if bytes > self.most_bytes { Err(Fault::Memory) } else { Ok(()) }
    }

    /// Removes `vertices` from the goal, and takes `amount` off the need. The caller has shown that this is sound, usually
    /// because every solution deletes that much weight among them.
    pub fn settle(&mut self, vertices: &[Vertex], amount: &N) -> Check {
        self.need = (self.need.clone() - amount).max(N::zero());
        vertices.iter().try_for_each(|&vertex| self.set(vertex, N::zero()))
    }

    /// Settles a vertex that the solutions under consideration all delete.
    pub fn delete(&mut self, vertex: Vertex) -> Check {
        self.settle(&[vertex], &self.weight(vertex))
    }

    /// `part NEED TERMS`: opens a subgoal on these vertices, with weights no greater than their current weights.
    pub fn open_part(&mut self, lines: &mut Lines) -> Check {
        let need = lines.integer(&self.ceiling)?;
        let (members, weights) = lines.terms(&self.ceiling)?;
        self.admit(&members)?;
        let need_after = self.need.clone() - &need;
        self.need = need;
        let (trail_start, branches) = (self.trail.len(), List::new());
        self.parts.push(Part { members: members.clone(), need_after, trail_start, branches });
        for (member, weight) in members.into_iter().zip(weights) {
            ensure(weight <= self.weight(member), "a weight is more than the vertex has")?;
            self.depths[member as usize] += 1;
            self.set(member, weight)?;
        }
        self.check_memory()
    }

    /// `cap WEIGHT`: lowers each greater weight in the innermost part to `WEIGHT`.
    pub fn cap(&mut self, lines: &mut Lines) -> Check {
        let (most, members) =
            (lines.integer(&self.ceiling)?, self.innermost_part()?.members.clone());
        self.spend(5 * members.len())?;
        for member in members {
            if self.weights[member as usize] > most {
                self.set(member, most.clone())?;
            }
        }
        Ok(())
    }

    /// `branch WEIGHT VERTEX`: opens the case of the solutions that keep the vertex. They do not pay for the vertex, so it
    /// may get any weight. The matching `close` goes on to the solutions that delete it.
    pub fn branch(&mut self, lines: &mut Lines) -> Check {
        let (weight, vertex) = (lines.integer(&self.ceiling)?, lines.vertex()?);
        self.admit(&[vertex])?;
        let branch = Branch { vertex, need: self.need.clone(), trail_start: self.trail.len() };
        self.innermost_part()?.branches.push(branch);
        self.set(vertex, weight)
    }

    /// `close`: the need of the current case has reached 0. Ends the latest open branch of the innermost part, or else that
    /// part.
    pub fn close(&mut self) -> Check {
        ensure(self.need.is_zero(), "the case is not proved")?;
        if let Some(Branch { vertex, need, trail_start }) = self.innermost_part()?.branches.pop() {
            self.undo(trail_start);
            self.need = need;
            return self.delete(vertex);
        }
        let part = self.parts.pop().ok_or_else(|| wrong("no part is open"))?;
        self.undo(part.trail_start);
        part.members.iter().for_each(|&member| self.depths[member as usize] -= 1);
        // `need_after` has the part's need taken off already, so settling for 0 only removes the members.
        self.need = part.need_after;
        self.settle(&part.members, &N::zero())
    }

    fn innermost_part(&mut self) -> Check<&mut Part<N>> {
        self.parts.last_mut().ok_or_else(|| wrong("no part is open"))
    }

    fn undo(&mut self, trail_start: usize) {
        while self.trail.len() > trail_start
            && let Some((vertex, weight)) = self.trail.pop()
        {
            self.weights[vertex as usize] = weight;
        }
    }
}

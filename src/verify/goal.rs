//! What is left to prove: that each solution of the live vertices weighs the need or more.
//!
//! A solution restricts to one of any induced subgraph. So it is always sound to lower a weight or to drop a vertex,
//! and bounds on sets that share no vertex add up.

use std::borrow::Cow;

use super::lines::{Lines, Whole};
use super::places::Places;
use super::{Check, Fault, ensure, wrong};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::{self, List};
use crate::work::control::Meter;

pub(super) struct Goal<'g, N> {
    pub graph: Cow<'g, Adjacency>,
    pub weights: List<N>,
    pub need: N,
    /// No number in a step is above this, which bounds every sum.
    pub ceiling: N,
    /// What a number holds on the heap.
    pub heap_bytes: usize,
    /// What each kind of thing that is stored may take.
    pub most_bytes: u64,
    pub meter: Meter<'g>,
    pub places: Places,
    /// The parts that are open, the innermost last, and in how many of them each vertex is.
    pub parts: List<Part<N>>,
    pub depths: List<usize>,
    /// The earlier weights of the vertices that have changed inside parts.
    pub trail: List<(Vertex, N)>,
}

/// A goal of its own, on some vertices.
pub(super) struct Part<N> {
    members: List<Vertex>,
    /// The need outside it, once it is proved.
    need_after: N,
    trail_start: usize,
    /// For each branch whose vertex is kept for now: the vertex, the need, and the length of the trail.
    branches: List<(Vertex, N, usize)>,
}

impl<N: Whole> Goal<'_, N> {
    /// A vertex is live if it has weight, and is in the innermost part.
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

    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.graph.neighbours(vertex).iter().copied().filter(|&other| self.is_live(other))
    }

    /// From pairs of an outsider and its neighbour: each outsider, behind the weight of its neighbours.
    pub fn weights_seen(&self, mut contacts: List<[Vertex; 2]>) -> List<(N, Vertex)> {
        contacts.sort_unstable();
        let add = |sum: N, contact: &[Vertex; 2]| sum + self.weight(contact[1]);
        let runs = contacts.chunk_by(|a, b| a[0] == b[0]);
        runs.map(|run| (run.iter().fold(N::zero(), add), run[0][0])).collect()
    }

    /// A solution that deletes such a vertex meets the need. So the others may be taken to keep it.
    pub fn ensure_kept(&self, vertices: &[Vertex]) -> Check {
        let is_kept = |&vertex: &Vertex| self.weights[vertex as usize] >= self.need;
        ensure(vertices.iter().all(is_kept), "a vertex is too light to count as kept")
    }

    pub fn spend(&mut self, work: usize) -> Check {
        memory::require(self.heap_bytes.saturating_mul(work.min(1000)));
        Ok(self.meter.spend(work.saturating_mul(1 + self.heap_bytes / 8))?)
    }

    /// The vertices of a step must be live and distinct. They get their places.
    pub fn admit(&mut self, vertices: &[Vertex]) -> Check {
        ensure(vertices.iter().all(|&vertex| self.is_live(vertex)), "a vertex is not in the goal")?;
        self.spend(20 * vertices.len())?;
        self.places.assign(&self.graph, vertices.iter().copied())
    }

    /// Reads the vertices of a step that looks at all of their neighbours.
    pub fn read_vertices(&mut self, lines: &mut Lines) -> Check<List<Vertex>> {
        let vertices = lines.vertices()?;
        self.spend(vertices.iter().map(|&vertex| 3 * self.graph.degree(vertex)).sum())?;
        self.admit(&vertices).map(|()| vertices)
    }

    pub fn set(&mut self, vertex: Vertex, weight: N) -> Check {
        let earlier = std::mem::replace(&mut self.weights[vertex as usize], weight);
        if !self.parts.is_empty() {
            self.trail.push((vertex, earlier));
        }
        self.spend(10)?;
        self.check_memory()
    }

    /// Each open part saves a number. So does each branch, which has one on the trail too.
    fn check_memory(&self) -> Check {
        let numbers = (self.parts.len() + 2 * self.trail.len()) as u64;
        let bytes = numbers * (size_of::<N>() + self.heap_bytes) as u64;
        if bytes > self.most_bytes { Err(Fault::Memory) } else { Ok(()) }
    }

    /// Every solution has been shown to weigh `amount` on `vertices`, which leave the goal.
    pub fn settle(&mut self, vertices: &[Vertex], amount: &N) -> Check {
        self.need = (self.need.clone() - amount).max(N::zero());
        vertices.iter().try_for_each(|&vertex| self.set(vertex, N::zero()))
    }

    pub fn delete(&mut self, vertex: Vertex) -> Check {
        self.settle(&[vertex], &self.weight(vertex))
    }

    /// `part NEED TERMS`: the steps up to its last `close` prove that need for these vertices and weights.
    pub fn open_part(&mut self, lines: &mut Lines) -> Check {
        let need = lines.whole(&self.ceiling)?;
        let (members, weights) = lines.terms(&self.ceiling)?;
        self.admit(&members)?;
        let need_after = std::mem::replace(&mut self.need, need.clone()) - need;
        let (trail_start, branches) = (self.trail.len(), List::new());
        self.parts.push(Part { members: members.clone(), need_after, trail_start, branches });
        for (member, weight) in members.into_iter().zip(weights) {
            ensure(weight <= self.weight(member), "a weight is more than the vertex has")?;
            self.depths[member as usize] += 1;
            self.set(member, weight)?;
        }
        self.check_memory()
    }

    /// `cap WEIGHT`: lowers the weights of the part to this.
    pub fn cap(&mut self, lines: &mut Lines) -> Check {
        let (most, members) = (lines.whole(&self.ceiling)?, self.part()?.members.clone());
        self.spend(5 * members.len())?;
        for member in members {
            if self.weights[member as usize] > most {
                self.set(member, most.clone())?;
            }
        }
        Ok(())
    }

    /// `branch WEIGHT VERTEX`: first the solutions that keep the vertex. They do not pay for it, so it may get any
    /// weight. Its `close` goes on to the solutions that delete it.
    pub fn branch(&mut self, lines: &mut Lines) -> Check {
        let (weight, vertex) = (lines.whole(&self.ceiling)?, lines.vertex()?);
        self.admit(&[vertex])?;
        let branch = (vertex, self.need.clone(), self.trail.len());
        self.part()?.branches.push(branch);
        self.set(vertex, weight)
    }

    /// `close`: the case in hand needs nothing more.
    pub fn close(&mut self) -> Check {
        ensure(self.need.is_zero(), "the case is not proved")?;
        if let Some((vertex, need, trail_start)) = self.part()?.branches.pop() {
            self.undo(trail_start);
            self.need = need;
            return self.delete(vertex);
        }
        let part = self.parts.pop().ok_or_else(|| wrong("no part is open"))?;
        self.undo(part.trail_start);
        part.members.iter().for_each(|&member| self.depths[member as usize] -= 1);
        self.need = part.need_after;
        self.settle(&part.members, &N::zero())
    }

    fn part(&mut self) -> Check<&mut Part<N>> {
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

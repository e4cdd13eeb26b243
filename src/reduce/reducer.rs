//! The shrinking graph that the reduction rules work on, and the work lists that drive the rules.
//!
//! The adjacency arrays never change: a vertex that leaves the graph is only marked. It is then *removed*. A *deleted* vertex
//! is a removed one whose weight is paid. On each removal the [`Summary`] of each neighbour is updated, and the neighbours at which
//! a rule may now apply are queued. The rules are further methods of [`Reducer`], in the sibling files:
//!
//! | rules | apply at | work list |
//! | --- | --- | --- |
//! | `pendants` | an isolated vertex; a leaf, if its neighbour has another leaf or a degree of at most 2 | `pendant_candidates` |
//! | `twins` | adjacent vertices with the same closed neighbourhood, which are merged | `changed` |
//! | `isolation` | a clique that is so heavy that all its neighbours can be deleted | `changed` |

use super::{Reduction, Undo};
use crate::base::bits::prefetch;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted, scramble};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;
use crate::work::control::Meter;

pub(super) const NONE: Vertex = Vertex::MAX;

/// One call of `apply_rules` stops after this much work for each vertex and edge. The rules scan neighbourhoods again after
/// each change, so without this cap the time would not be linear.
const SCAN_WORK_PER_ELEMENT: u64 = 300;

/// What is known of a vertex without a scan of its neighbours. Removed neighbours do not count.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub degree: u32,
    /// The exclusive or of the neighbours' numbers. At degree 1 this is the neighbour itself.
    pub neighbour_xor: Vertex,
    /// The exclusive or of the hashes of the closed neighbourhood. True twins have equal fingerprints.
    pub fingerprint: u32,
    is_removed: bool,
    /// Whether the vertex waits for the twin and isolation rules: they have not seen it yet, or it has lost a neighbour since.
    is_changed: bool,
}

pub(crate) struct Reducer<'g, W> {
    pub graph: &'g Adjacency,
    /// The current weights, which the rules change. Like all lists by vertex here, it has the numbering of `graph`.
    pub weights: List<W>,
    pub(super) summaries: List<Summary>,
    /// For each vertex, its *waiting leaf* or [`NONE`]: the last leaf next to it that the pendant rules have seen. A rule may
    /// apply to that leaf once the vertex gets a second leaf or loses neighbours. The entry stays when the leaf leaves the
    /// graph.
    pub(super) last_leaves: List<Vertex>,
    /// Scratch for the rules, by vertex. All entries are [`NONE`] between two calls of a rule.
    pub(super) marks: List<u32>,
    /// How many vertices and edges have left the graph, by removal or deletion.
    pub removed_count: usize,
    pub removed_edges: usize,
    /// The weight that the rules have committed to so far: the original optimum, less the optimum of what is left.
    pub offset: W,
    /// The vertices with `is_changed`, each once, except for those that `apply_rules` has taken for its current pass.
    changed: List<Vertex>,
    /// Vertices at which a pendant rule may apply. An entry may be a repeat, or may have left the graph.
    pendant_candidates: List<Vertex>,
    /// How to turn a solution of what is left into one of `graph`, oldest entry first.
    undo_log: List<Undo>,
    /// The proof steps of the rules, if a proof is asked for.
    steps: Option<Steps>,
}

impl<'g, W: Weight> Reducer<'g, W> {
    /// Deletes the vertices of weight zero at once, so that the rules see only positive weights.
    pub fn new(graph: &'g Adjacency, weights: List<W>) -> Self {
        let hashes: List<u32> = graph.vertices().map(scramble).collect();
        let summary = |vertex: Vertex| {
            let neighbours = graph.neighbours(vertex);
            Summary {
                degree: neighbours.len() as u32,
                neighbour_xor: neighbours.iter().fold(0, |xor, other| xor ^ other),
                fingerprint: neighbours
                    .iter()
                    .fold(hashes[vertex as usize], |xor, &other| xor ^ hashes[other as usize]),
                is_removed: false,
                is_changed: true,
            }
        };
        let mut reducer = Self {
            graph,
            weights,
            summaries: graph.vertices().map(summary).collect(),
            last_leaves: List::filled(graph.order(), NONE),
            marks: List::filled(graph.order(), NONE),
            removed_count: 0,
            removed_edges: 0,
            changed: graph.vertices().collect(),
            offset: W::zero(),
            pendant_candidates: graph
                .vertices()
                .filter(|&vertex| graph.degree(vertex) <= 1)
                .collect(),
            undo_log: List::new(),
            steps: None,
        };
        for vertex in graph.vertices() {
            if reducer.weights[vertex as usize].is_zero() {
                reducer.delete(vertex);
            }
        }
        reducer
    }

    /// Turns the logging of proof steps on or off. The deletions in `new` need no steps, so none has been missed.
    pub fn with_evidence(self, is_wanted: bool) -> Self {
        Self { steps: is_wanted.then(Steps::default), ..self }
    }

    #[inline]
    pub fn contains(&self, vertex: Vertex) -> bool {
        !self.summaries[vertex as usize].is_removed
    }

    #[inline]
    pub fn degree(&self, vertex: Vertex) -> u32 {
        self.summaries[vertex as usize].degree
    }

    #[inline]
    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.graph.neighbours(vertex).iter().copied().filter(|&other| self.contains(other))
    }

    /// Applies the rules until the work lists are empty, the meter stops, or [`SCAN_WORK_PER_ELEMENT`] is used up. An early stop
    /// may drop queued vertices. That only misses reductions: the state is valid after every rule.
    ///
    /// Any order of the rules is valid. The pendant rules need no scan to see whether they apply, so they are exhausted
    /// before each vertex is scanned for the other two.
    pub fn apply_rules(&mut self, meter: &mut Meter) {
        let work_cap = meter.spent() + SCAN_WORK_PER_ELEMENT * self.graph.size() as u64;
        let edges_before = self.removed_edges;
        self.fold_pendants(meter);
        // Once the meter stops, a pass only clears the flags and queues nothing, which ends this loop.
        while !self.changed.is_empty() && meter.spent() < work_cap {
            let queue = std::mem::take(&mut self.changed);
            for (index, &vertex) in queue.iter().enumerate() {
                if self.graph.outgrows_cache() {
                    self.prefetch_after(&queue, index);
                }
                // The flag is cleared first, so that the rules can queue `vertex` for the next pass.
                self.summaries[vertex as usize].is_changed = false;
                if self.contains(vertex) && meter.spent() < work_cap && meter.is_running() {
                    // The twins merge into `vertex`, which stays in the graph.
                    self.merge_twins(vertex);
                    let twin_work = 40 + 6 * self.graph.degree(vertex);
                    let isolation_work = self.isolate_clique(vertex);
                    meter.charge(twin_work + isolation_work);
                    self.fold_pendants(meter);
                }
            }
        }
        // `remove` has no meter, so its work is charged here.
        meter.charge(10 * (self.removed_edges - edges_before));
    }

    /// Starts to load what the scans after that of `queue[index]` will read: their neighbours, and those neighbours' summaries.
    #[inline(always)]
    fn prefetch_after(&self, queue: &[Vertex], index: usize) {
        self.graph.prefetch_along(|ahead| queue.get(index + ahead).copied());
        if let Some(&later) = queue.get(index + 2) {
            for &other in self.graph.neighbours(later) {
                prefetch(&self.summaries[other as usize]);
            }
        }
    }

    /// Empties `pendant_candidates`, unless the meter stops. A rule adds candidates only as it removes a vertex, so this ends.
    fn fold_pendants(&mut self, meter: &mut Meter) {
        while meter.is_running()
            && let Some(pendant) = self.next_pendant()
        {
            self.fold_pendant(pendant);
            meter.charge(30);
        }
    }

    /// Pops entries of `pendant_candidates` until one is still in the graph, and returns that vertex.
    fn next_pendant(&mut self) -> Option<Vertex> {
        let summaries = &self.summaries;
        std::iter::from_fn(|| self.pendant_candidates.pop())
            .find(|&vertex| !summaries[vertex as usize].is_removed)
    }

    /// Takes `vertex`, which must still be in the graph, out of it. The lifted solution keeps it, unless an [`Undo`] says
    /// otherwise.
    pub fn remove(&mut self, vertex: Vertex) {
        self.summaries[vertex as usize].is_removed = true;
        self.removed_count += 1;
        self.removed_edges += self.degree(vertex) as usize;
        let hash = scramble(vertex);
        // Neighbours that have left the graph are updated too. That is harmless, since `next_pendant` skips them.
        for &other in self.graph.neighbours(vertex) {
            let summary = &mut self.summaries[other as usize];
            summary.degree -= 1;
            summary.neighbour_xor ^= vertex;
            summary.fingerprint ^= hash;
            if !summary.is_removed && !summary.is_changed {
                summary.is_changed = true;
                self.changed.push(other);
            }
            match summary.degree {
                0 | 1 => self.pendant_candidates.push(other),
                // The waiting leaf of `other` now has a neighbour of degree 2.
                2 if self.last_leaves[other as usize] != NONE => {
                    self.pendant_candidates.push(self.last_leaves[other as usize])
                }
                _ => {}
            }
        }
    }

    pub(super) fn log_undo(&mut self, undo: Undo) {
        self.undo_log.push(undo);
    }

    /// Logs a rule's step, if a proof is asked for. Deleting a vertex of weight zero needs no step, and neither does removing a
    /// component that is a clique.
    #[inline]
    pub(super) fn log_proof_step(
        &mut self,
        rule: Rule,
        vertices: impl IntoIterator<Item = Vertex>,
    ) {
        if let Some(steps) = &mut self.steps {
            steps.line(rule).vertices(vertices);
        }
    }

    /// Takes `vertex` out of the graph as deleted, and pays its weight into `offset`.
    pub fn delete(&mut self, vertex: Vertex) {
        self.offset += &self.weights[vertex as usize];
        self.log_undo(Undo::Delete(vertex));
        self.remove(vertex);
    }

    /// The graph that is left, renumbered from zero, and the way back.
    pub fn finish(mut self) -> (Weighted<W>, Reduction<W>) {
        let originals: List<Vertex> =
            self.graph.vertices().filter(|&vertex| self.contains(vertex)).collect();
        let weights = originals
            .iter()
            .map(|&vertex| std::mem::replace(&mut self.weights[vertex as usize], W::zero()));
        let reduced = Weighted::new(self.graph.subgraph(&originals), weights.collect());
        (
            reduced,
            Reduction {
                offset: self.offset,
                originals,
                original_order: self.graph.order(),
                undo_log: self.undo_log,
                steps: self.steps.unwrap_or_default(),
            },
        )
    }
}

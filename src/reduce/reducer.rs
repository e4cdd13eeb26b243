//! The shrinking graph that the reduction rules work on, and the work lists that drive the rules.
//!
//! The adjacency arrays never change: a removed vertex is only marked. Each removal updates a [`Summary`] of each neighbour,
//! and queues the neighbours at which a rule may now apply. The rules themselves are further methods of [`Reducer`], in the
//! sibling files.

use super::{Reduction, Undo};
use crate::base::bits::prefetch;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted, scramble};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;
use crate::work::control::Meter;

pub(super) const NONE: Vertex = Vertex::MAX;

/// One call of `apply_rules` stops after this much work for each vertex and edge. The rules scan neighbourhoods again after
/// each change, so without this limit the time would not be linear.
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
    /// Whether the vertex has lost a neighbour since the rules last looked at it.
    is_changed: bool,
}

pub(crate) struct Reducer<'g, W> {
    pub graph: &'g Adjacency,
    /// The current weights, which the rules change. Like all lists by vertex here, it has the numbering of `graph`.
    pub weights: List<W>,
    pub(super) summaries: List<Summary>,
    /// For each vertex, a leaf that the pendant rules have found hanging on it, or [`NONE`]. The leaf may be removed by now.
    pub(super) last_leaves: List<Vertex>,
    /// Scratch for the rules, by vertex. All entries are [`NONE`] between two calls of a rule.
    pub(super) marks: List<u32>,
    pub removed_count: usize,
    pub removed_edges: usize,
    /// The weight that the rules have committed to so far: the original optimum, less the optimum of what is left.
    pub offset: W,
    /// The work list of the twin and isolation rules: the vertices with `is_changed`.
    changed: List<Vertex>,
    /// The work list of the pendant rules: vertices that may have become isolated, a leaf, or the end of a pendant path.
    pendant_candidates: List<Vertex>,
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

    /// Applies the rules for pendants, twins and isolation, until nothing changes, the meter stops, or the work limit is
    /// reached. An early stop may drop queued vertices. That only misses reductions: the state is valid after every rule.
    pub fn apply_rules(&mut self, meter: &mut Meter) {
        let size = self.graph.size();
        let (work_limit, edges_before) =
            (meter.spent() + SCAN_WORK_PER_ELEMENT * size as u64, self.removed_edges);
        self.fold_pendants(meter);
        while !self.changed.is_empty() && meter.spent() < work_limit {
            let queue = std::mem::take(&mut self.changed);
            for (index, &vertex) in queue.iter().enumerate() {
                if self.graph.outgrows_cache() {
                    self.graph.prefetch_along(|ahead| queue.get(index + ahead).copied());
                    let coming_neighbours =
                        queue.get(index + 2).map_or(&[][..], |&later| self.graph.neighbours(later));
                    coming_neighbours
                        .iter()
                        .for_each(|&other| prefetch(&self.summaries[other as usize]));
                }
                self.summaries[vertex as usize].is_changed = false;
                if self.contains(vertex) && meter.spent() < work_limit && meter.is_running() {
                    self.merge_twins(vertex);
                    // `isolate_clique` applies the isolation rule, and returns its work.
                    meter.charge(40 + 6 * self.graph.degree(vertex) + self.isolate_clique(vertex));
                    self.fold_pendants(meter);
                }
            }
        }
        meter.charge(10 * (self.removed_edges - edges_before));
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

    /// Takes `vertex` out of the graph. The lifted solution keeps it, unless an [`Undo`] says otherwise.
    pub fn remove(&mut self, vertex: Vertex) {
        self.summaries[vertex as usize].is_removed = true;
        self.removed_count += 1;
        self.removed_edges += self.degree(vertex) as usize;
        let hash = scramble(vertex);
        for &other in self.graph.neighbours(vertex) {
            let summary = &mut self.summaries[other as usize];
            summary.degree -= 1;
            summary.neighbour_xor ^= vertex;
            summary.fingerprint ^= hash;
            if !summary.is_removed && !std::mem::replace(&mut summary.is_changed, true) {
                self.changed.push(other);
            }
            match summary.degree {
                0 | 1 => self.pendant_candidates.push(other),
                // `other` and its leaf may now be a pendant path of two vertices.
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

//! The shrinking graph that the rules work on.

use super::{Reduction, Undo};
use crate::base::bits::prefetch;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Vertex, Weighted, scramble};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;
use crate::work::control::Meter;

pub(super) const NONE: Vertex = Vertex::MAX;

/// The rules that scan neighbourhoods stop at this much work for each vertex and edge, which keeps the
/// time linear.
const SCAN_WORK_PER_ELEMENT: u64 = 300;

/// What is known of a vertex without a scan of its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub degree: u32,
    /// The exclusive or of the neighbours, which names the last one.
    pub neighbour_xor: Vertex,
    /// A hash of the closed neighbourhood.
    pub fingerprint: u32,
    is_removed: bool,
    /// Whether its neighbourhood has changed since the rules looked at it.
    is_changed: bool,
}

pub(crate) struct Reducer<'g, W> {
    pub graph: &'g Adjacency,
    pub weights: List<W>,
    pub(super) summaries: List<Summary>,
    /// The last leaf seen at each vertex. It may have been removed since.
    pub(super) leaves: List<Vertex>,
    /// Scratch for the rules, all [`NONE`] between their calls.
    pub(super) marks: List<u32>,
    pub removed_count: usize,
    pub removed_edges: usize,
    pub offset: W,
    /// The vertices that are marked as changed.
    changed: List<Vertex>,
    low_degree: List<Vertex>,
    log: List<Undo>,
    /// What the rules have done, if a proof is asked for.
    steps: Option<Steps>,
}

impl<'g, W: Weight> Reducer<'g, W> {
    pub fn new(graph: &'g Adjacency, weights: List<W>) -> Self {
        let codes: List<u32> = graph.vertices().map(scramble).collect();
        let summary = |vertex: Vertex| {
            let neighbours = graph.neighbours(vertex);
            Summary {
                degree: neighbours.len() as u32,
                neighbour_xor: neighbours.iter().fold(0, |xor, other| xor ^ other),
                fingerprint: neighbours
                    .iter()
                    .fold(codes[vertex as usize], |xor, &other| xor ^ codes[other as usize]),
                is_removed: false,
                is_changed: true,
            }
        };
        let mut reducer = Self {
            graph,
            weights,
            summaries: graph.vertices().map(summary).collect(),
            leaves: List::filled(graph.order(), NONE),
            marks: List::filled(graph.order(), NONE),
            removed_count: 0,
            removed_edges: 0,
            changed: graph.vertices().collect(),
            offset: W::zero(),
            low_degree: graph.vertices().filter(|&vertex| graph.degree(vertex) <= 1).collect(),
            log: List::new(),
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

    /// Applies the rules at each changed vertex, until none is left or the meter stops.
    pub fn apply_rules(&mut self, meter: &mut Meter) {
        let size = self.graph.size();
        let (work_limit, edges_before) =
            (meter.spent() + SCAN_WORK_PER_ELEMENT * size as u64, self.removed_edges);
        self.fold_pendants(meter);
        while !self.changed.is_empty() && meter.spent() < work_limit {
            let queue = std::mem::take(&mut self.changed);
            for (place, &vertex) in queue.iter().enumerate() {
                if self.graph.outgrows_cache() {
                    self.graph.prefetch_along(|ahead| queue.get(place + ahead).copied());
                    let coming =
                        queue.get(place + 2).map_or(&[][..], |&it| self.graph.neighbours(it));
                    coming.iter().for_each(|&other| prefetch(&self.summaries[other as usize]));
                }
                self.summaries[vertex as usize].is_changed = false;
                if self.contains(vertex) && meter.spent() < work_limit && meter.is_running() {
                    self.merge_twins(vertex);
                    meter.charge(40 + 6 * self.graph.degree(vertex) + self.isolate_clique(vertex));
                    self.fold_pendants(meter);
                }
            }
        }
        meter.charge(10 * (self.removed_edges - edges_before));
    }

    fn fold_pendants(&mut self, meter: &mut Meter) {
        while meter.is_running()
            && let Some(low) = self.next_pendant()
        {
            self.fold_pendant(low);
            meter.charge(30);
        }
    }

    /// A vertex that may have become isolated, a leaf, or the tip of a tail.
    fn next_pendant(&mut self) -> Option<Vertex> {
        let summaries = &self.summaries;
        std::iter::from_fn(|| self.low_degree.pop())
            .find(|&vertex| !summaries[vertex as usize].is_removed)
    }

    /// Takes `vertex` out of the graph. It is kept, unless something else is recorded.
    pub fn remove(&mut self, vertex: Vertex) {
        self.summaries[vertex as usize].is_removed = true;
        self.removed_count += 1;
        self.removed_edges += self.degree(vertex) as usize;
        let code = scramble(vertex);
        for &other in self.graph.neighbours(vertex) {
            let summary = &mut self.summaries[other as usize];
            summary.degree -= 1;
            summary.neighbour_xor ^= vertex;
            summary.fingerprint ^= code;
            if !summary.is_removed && !std::mem::replace(&mut summary.is_changed, true) {
                self.changed.push(other);
            }
            match summary.degree {
                0 | 1 => self.low_degree.push(other),
                2 if self.leaves[other as usize] != NONE => {
                    self.low_degree.push(self.leaves[other as usize])
                }
                _ => {}
            }
        }
    }

    pub(super) fn record(&mut self, undo: Undo) {
        self.log.push(undo);
    }

    /// A proof needs no step for a vertex without weight, or for a component that is a clique.
    #[inline]
    pub(super) fn testify(&mut self, rule: Rule, vertices: impl IntoIterator<Item = Vertex>) {
        if let Some(steps) = &mut self.steps {
            steps.line(rule).vertices(vertices);
        }
    }

    pub fn delete(&mut self, vertex: Vertex) {
        self.offset += &self.weights[vertex as usize];
        self.record(Undo::Delete(vertex));
        self.remove(vertex);
    }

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
                log: self.log,
                steps: self.steps.unwrap_or_default(),
            },
        )
    }
}

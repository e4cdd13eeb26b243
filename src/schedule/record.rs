//! Warm starts: what a `Solver` records of a part, and what a part of the next solve inherits from such records.
//!
//! The reductions renumber the vertices in each solve, so vertices are matched by their [`Tag`]. For a new part and an old part:
//!
//! - A vertex is *common* if its tag occurs in both. An old part with enough common vertices is an *ancestor* of the new part.
//! - A common vertex is *shared* if it has the same common neighbours in both. The *parent* is the ancestor, if any, that shares
//!   more than half of the new part's vertices.
//!
//! On the shared vertices the two parts are the same induced subgraph, whatever edits, fixings or reductions led to them. So any
//! solution of the new part gives a solution of the ancestor, by also deleting the ancestor's other vertices. That is why the
//! ancestor's LP rows carry over. So does its bound, since for any solution of the new part:
//!
//! `old bound ≤ new cost on the shared vertices + Σ falls in their weights + old weight of the unshared vertices`

use super::coarse::CoarseWeights;
use super::role::TechniqueId;
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::{List, Shared};
use crate::search::SavedRelaxation;
use crate::work::statistics::Technique;

/// An old part is an ancestor if at least one in this many vertices is common, in each of the two parts. So a new part has at most
/// this many ancestors. The rule is only for speed: matching takes a pass over both parts, which fewer vertices would not repay.
const MOST_ANCESTORS: usize = 50;

/// Identifies a vertex of a part across solves: twice the caller's number for the vertex. The near-clique reduction adds
/// leaves, and a leaf has the tag of the vertex that it hangs on, plus one.
pub(crate) type Tag = u32;

/// A part as its solve left it. The lists are indexed by the part's own vertex numbers, and amounts are in that solve's
/// weights.
pub(crate) struct PartRecord {
    pub tags: List<Tag>,
    pub graph: Shared<Adjacency>,
    pub weights: List<i128>,
    pub solution: List<bool>,
    pub cost: i128,
    pub bound: i128,
    /// The technique that last raised the bound.
    pub(super) leader: Option<TechniqueId>,
    /// All work on the part, or half of the parent's if that is more: a warm start can make a hard part look easy.
    pub work: u64,
    /// The relative gap at which a warm start from this record has *caught up*, and so may stop sooner. It is the part's final gap,
    /// or its parent's `fresh_gap` if the part itself had caught up.
    pub fresh_gap: f64,
    /// The LP rows of each relaxation, with their dual prices. The prices are in weights divided by `2^shift`.
    pub rows: List<(Technique, SavedRelaxation)>,
    /// The `shift` of that solve's [`CoarseWeights`].
    pub shift: u64,
}

impl PartRecord {
    pub fn bytes(&self) -> usize {
        let per_vertex = size_of::<Tag>() + size_of::<i128>() + size_of::<bool>();
        let rows: usize = self.rows.iter().map(|(_, rows)| rows.bytes()).sum();
        size_of::<Self>() + self.graph.bytes() + per_vertex * self.tags.len() + rows
    }

    pub fn forget_rows(&mut self) {
        self.rows = List::new();
    }

    pub(super) fn rows_of(&self, technique: Technique) -> Option<&SavedRelaxation> {
        self.rows.iter().find(|(owner, _)| *owner == technique).map(|(_, rows)| rows)
    }

    /// The caller's number for some vertex of the part, which tells in which component of the caller's graph the part lies.
    pub fn any_original(&self) -> Vertex {
        self.tags[0] / 2
    }
}

/// Where a tag occurs among the records.
#[derive(Clone, Copy)]
struct Occurrence {
    record_index: u32,
    /// The vertex's number in that record.
    vertex: Vertex,
}

/// An index of the last solve's parts by tag, for finding the ancestors of a new part.
pub(crate) struct RecordIndex<'r> {
    records: &'r [PartRecord],
    /// Indexed by tag. Each tag has one entry, for the last record that holds it, so no new vertex is common with two records.
    occurrences: List<Option<Occurrence>>,
    /// The factor that converts an old weight to new weights.
    scale: f64,
    /// Whether that factor is exactly 1. Only then are bounds inherited, since the float `scale` is not exact.
    is_same_scale: bool,
}

/// An old part, matched with a new part.
pub(super) struct Ancestor<'r> {
    pub record: &'r PartRecord,
    /// Indexed by old vertex: the vertex's number in the new part, or `None` if it is not shared.
    pub images: List<Option<Vertex>>,
    pub shared_count: usize,
    /// The factor that converts an old weight to new weights.
    scale: f64,
}

/// What a new part starts from.
pub(crate) struct Inheritance<'r> {
    pub(super) ancestors: List<Ancestor<'r>>,
    /// A lower bound on the new part's optimum, in the new weights.
    pub(super) bound: i128,
    /// Whether the new part has exactly the vertices, edges and weights of an old part. False if the weights' unit has changed.
    pub(super) is_unchanged: bool,
}

impl<'r> RecordIndex<'r> {
    pub fn new(records: &'r [PartRecord], scale: f64, is_same_scale: bool) -> Self {
        let tag_count =
            records.iter().flat_map(|record| &record.tags).max().map_or(0, |&tag| tag as usize + 1);
        let mut occurrences = List::filled(tag_count, None);
        for (record_index, record) in (0..).zip(records) {
            for (vertex, &tag) in (0..).zip(&record.tags) {
                occurrences[tag as usize] = Some(Occurrence { record_index, vertex });
            }
        }
        Self { records, occurrences, scale, is_same_scale }
    }

    /// Finds the ancestors of the new part that has this `graph`, and these `tags` and `weights` for its vertices.
    pub fn inheritance(
        &self,
        graph: &Adjacency,
        tags: &[Tag],
        weights: &[i128],
    ) -> Inheritance<'r> {
        let occurrences: List<Option<Occurrence>> =
            tags.iter().map(|&tag| self.occurrences.get(tag as usize).copied().flatten()).collect();
        let mut record_indices: List<u32> =
            occurrences.iter().flatten().map(|occurrence| occurrence.record_index).collect();
        record_indices.sort_unstable();
        let mut inheritance = Inheritance::none();
        for run in record_indices.chunk_by(u32::eq) {
            let (record_index, common_count) = (run[0], run.len());
            let (old_order, new_order) =
                (self.records[record_index as usize].tags.len(), tags.len());
            if MOST_ANCESTORS * common_count >= new_order.max(old_order) {
                let ancestor = self.ancestor(record_index, graph, &occurrences);
                let (bound, unchanged_count) = self.carried_bound(&ancestor, weights);
                // No two ancestors share the same new vertex, so their bounds add up.
                inheritance.bound += bound;
                inheritance.is_unchanged |=
                    unchanged_count == new_order && unchanged_count == old_order;
                inheritance.ancestors.push(ancestor);
            }
        }
        inheritance
    }

    /// Finds the vertices that one record shares with the new part `graph`. Here `occurrences` is indexed by new vertex.
    fn ancestor(
        &self,
        record_index: u32,
        graph: &Adjacency,
        occurrences: &[Option<Occurrence>],
    ) -> Ancestor<'r> {
        let record = &self.records[record_index as usize];
        // `old_of` and `new_of` translate the numbers of the common vertices, and give `None` for the others.
        let old_of = |vertex: Vertex| {
            occurrences[vertex as usize]
                .filter(|occurrence| occurrence.record_index == record_index)
                .map(|occurrence| occurrence.vertex)
        };
        let mut new_of = List::filled(record.tags.len(), None);
        for vertex in graph.vertices() {
            old_of(vertex).inspect(|&old| new_of[old as usize] = Some(vertex));
        }
        let mut old_neighbours = List::new();
        // Compares the common neighbours on both sides, as ascending lists of new numbers.
        let mut is_shared = |old: Vertex, new: Vertex| {
            old_neighbours.refill(
                record.graph.neighbours(old).iter().filter_map(|&other| new_of[other as usize]),
            );
            old_neighbours.sort_unstable();
            old_neighbours
                .iter()
                .eq(graph.neighbours(new).iter().filter(|&&other| old_of(other).is_some()))
        };
        let images: List<_> =
            (0..).zip(&new_of).map(|(old, new)| new.filter(|&new| is_shared(old, new))).collect();
        Ancestor {
            record,
            shared_count: images.iter().flatten().count(),
            images,
            scale: self.scale,
        }
    }

    /// A lower bound on what any solution of the new part costs on the shared vertices, by the inequality at the top of this file.
    /// Also counts the shared vertices whose weights are unchanged.
    fn carried_bound(&self, ancestor: &Ancestor, weights: &[i128]) -> (i128, usize) {
        if !self.is_same_scale {
            return (0, 0);
        }
        let (mut bound, mut unchanged_count) = (ancestor.record.bound, 0);
        for (image, &old_weight) in ancestor.images.iter().zip(&ancestor.record.weights) {
            // An unshared vertex loses its whole weight. Weights are positive, so it never counts as unchanged.
            let new_weight = image.map_or(0, |vertex| weights[vertex as usize]);
            bound -= (old_weight - new_weight).max(0);
            unchanged_count += usize::from(old_weight == new_weight);
        }
        (bound.max(0), unchanged_count)
    }
}

impl Ancestor<'_> {
    /// The factor that converts a price in the record's rows to new weights divided by `2^shift`.
    pub fn price_scale(&self, shift: u64) -> f64 {
        self.scale * libm::exp2(self.record.shift as f64 - shift as f64)
    }
}

impl<'r> Inheritance<'r> {
    pub fn none() -> Self {
        Self { ancestors: List::new(), bound: 0, is_unchanged: false }
    }

    /// Gives the shared vertices in `solution` the fates that they had in the ancestors. The result may need repair.
    pub(super) fn overlay(&self, solution: &mut [bool]) {
        for ancestor in &self.ancestors {
            for (image, &is_deleted) in ancestor.images.iter().zip(&ancestor.record.solution) {
                image.inspect(|&vertex| solution[vertex as usize] = is_deleted);
            }
        }
    }

    /// The parent of the new part, which has `order` vertices.
    pub(super) fn parent(&self, order: usize) -> Option<&Ancestor<'r>> {
        self.ancestors.iter().find(|ancestor| 2 * ancestor.shared_count > order)
    }

    /// The weight that each vertex of the new part had in the last solve, converted to the new part's coarse weights. A
    /// vertex that is not shared gets its present weight.
    pub(super) fn old_weights(&self, coarse: &CoarseWeights) -> List<f64> {
        let mut weights: List<f64> = coarse.floors().iter().map(|&weight| weight as f64).collect();
        for ancestor in &self.ancestors {
            let scale = ancestor.scale / libm::exp2(coarse.shift as f64);
            for (image, &weight) in ancestor.images.iter().zip(&ancestor.record.weights) {
                image.inspect(|&vertex| weights[vertex as usize] = weight as f64 * scale);
            }
        }
        weights
    }
}

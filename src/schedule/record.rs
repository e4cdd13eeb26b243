//! What is remembered of a part, and what a part of a later problem inherits from it.
//!
//! A new part and an old one share the vertices that are in both and have the same edges among those. On
//! them the two are the same induced subgraph. So a solution of the new part, with all else deleted, is one
//! of the old, and the old rows and bound carry over.

use super::coarse::Coarse;
use super::role::Member;
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::{List, Shared};
use crate::search::Rows;
use crate::work::statistics::Technique;

/// An ancestor costs a pass over both parts. It must share one vertex in this many to repay that.
const MOST_ANCESTORS: usize = 50;

/// Marks a vertex of a part across solves: twice its original, plus one for a near-clique's leaf.
pub(crate) type Tag = u32;

pub(crate) struct PartRecord {
    pub tags: List<Tag>,
    pub graph: Shared<Adjacency>,
    pub weights: List<i128>,
    pub solution: List<bool>,
    pub cost: i128,
    pub bound: i128,
    /// The technique that last raised the bound, and the work of all of them.
    pub(super) leader: Option<Member>,
    pub work: u64,
    /// The gap that was left by the last solve to work on it in full, as a share of the cost.
    pub fresh_gap: f64,
    /// The rows of each relaxation, whose prices are in weights divided by two to the power `shift`.
    pub rows: List<(Technique, Rows)>,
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

    pub(super) fn rows_of(&self, technique: Technique) -> Option<&Rows> {
        self.rows.iter().find(|(owner, _)| *owner == technique).map(|(_, rows)| rows)
    }

    /// Some original vertex of the part.
    pub fn any_original(&self) -> Vertex {
        self.tags[0] / 2
    }
}

/// Finds the old parts that hold each tag.
pub(crate) struct Ancestry<'r> {
    records: &'r [PartRecord],
    /// For each tag, a record and the vertex there.
    places: List<Option<(u32, Vertex)>>,
    /// What an old weight is in new ones, and whether it is exactly one.
    scale: f64,
    is_same_scale: bool,
}

/// An old part, with the new part's number for each vertex that they share.
pub(super) struct Ancestor<'r> {
    pub record: &'r PartRecord,
    pub images: List<Option<Vertex>>,
    pub shared_count: usize,
    scale: f64,
}

/// What a new part starts from.
pub(crate) struct Inheritance<'r> {
    pub(super) ancestors: List<Ancestor<'r>>,
    pub(super) bound: i128,
    /// Whether it is an old part, with no vertex, edge or weight gained, lost or changed.
    pub(super) is_unchanged: bool,
}

impl<'r> Ancestry<'r> {
    pub fn new(records: &'r [PartRecord], scale: f64, is_same_scale: bool) -> Self {
        let tag_count =
            records.iter().flat_map(|record| &record.tags).max().map_or(0, |&tag| tag as usize + 1);
        let mut places = List::filled(tag_count, None);
        for (number, record) in (0..).zip(records) {
            (0..)
                .zip(&record.tags)
                .for_each(|(vertex, &tag)| places[tag as usize] = Some((number, vertex)));
        }
        Self { records, places, scale, is_same_scale }
    }

    pub fn inheritance(
        &self,
        graph: &Adjacency,
        tags: &[Tag],
        weights: &[i128],
    ) -> Inheritance<'r> {
        let places: List<_> =
            tags.iter().map(|&tag| self.places.get(tag as usize).copied().flatten()).collect();
        let mut numbers: List<u32> = places.iter().flatten().map(|place| place.0).collect();
        numbers.sort_unstable();
        let mut inheritance = Inheritance::none();
        for run in numbers.chunk_by(u32::eq) {
            let record = &self.records[run[0] as usize];
            if MOST_ANCESTORS * run.len() >= tags.len().max(record.tags.len()) {
                let ancestor = self.ancestor(run[0], graph, &places);
                let (bound, unchanged) = self.carried_bound(&ancestor, weights);
                inheritance.bound += bound;
                inheritance.is_unchanged =
                    unchanged == tags.len() && unchanged == record.tags.len();
                inheritance.ancestors.push(ancestor);
            }
        }
        inheritance
    }

    fn ancestor(
        &self,
        number: u32,
        graph: &Adjacency,
        places: &[Option<(u32, Vertex)>],
    ) -> Ancestor<'r> {
        let record = &self.records[number as usize];
        let old_of = |vertex: Vertex| {
            places[vertex as usize].filter(|place| place.0 == number).map(|place| place.1)
        };
        let mut common = List::filled(record.tags.len(), None);
        for vertex in graph.vertices() {
            old_of(vertex).inspect(|&old| common[old as usize] = Some(vertex));
        }
        let mut old_neighbours = List::new();
        let mut has_same_edges = |old: Vertex, new: Vertex| {
            old_neighbours.refill(
                record.graph.neighbours(old).iter().filter_map(|&other| common[other as usize]),
            );
            old_neighbours.sort_unstable();
            old_neighbours
                .iter()
                .eq(graph.neighbours(new).iter().filter(|&&other| old_of(other).is_some()))
        };
        let images: List<_> = (0..)
            .zip(&common)
            .map(|(old, new)| new.filter(|&new| has_same_edges(old, new)))
            .collect();
        Ancestor {
            record,
            shared_count: images.iter().flatten().count(),
            images,
            scale: self.scale,
        }
    }

    /// The old bound less all the weight that has been lost, and the number of unchanged vertices. The
    /// ancestors share no vertex, so their bounds add up.
    fn carried_bound(&self, ancestor: &Ancestor, weights: &[i128]) -> (i128, usize) {
        if !self.is_same_scale {
            return (0, 0);
        }
        let (mut bound, mut unchanged) = (ancestor.record.bound, 0);
        for (image, &old_weight) in ancestor.images.iter().zip(&ancestor.record.weights) {
            let new_weight = image.map_or(0, |vertex| weights[vertex as usize]);
            bound -= (old_weight - new_weight).max(0);
            unchanged += usize::from(old_weight == new_weight);
        }
        (bound.max(0), unchanged)
    }
}

impl Ancestor<'_> {
    /// What an old price is in weights divided by two to the power `shift`.
    pub fn price_scale(&self, shift: u64) -> f64 {
        self.scale * libm::exp2(self.record.shift as f64 - shift as f64)
    }
}

impl<'r> Inheritance<'r> {
    pub fn none() -> Self {
        Self { ancestors: List::new(), bound: 0, is_unchanged: false }
    }

    /// Gives the shared vertices their old fates. The result may need repair.
    pub(super) fn overlay(&self, solution: &mut [bool]) {
        for ancestor in &self.ancestors {
            for (image, &is_deleted) in ancestor.images.iter().zip(&ancestor.record.solution) {
                image.inspect(|&vertex| solution[vertex as usize] = is_deleted);
            }
        }
    }

    /// The ancestor that has most of a part of this order, if one has.
    pub(super) fn parent(&self, order: usize) -> Option<&Ancestor<'r>> {
        self.ancestors.iter().find(|ancestor| 2 * ancestor.shared_count > order)
    }

    /// In today's coarse weights. A new vertex has the weight that it has now.
    pub(super) fn old_weights(&self, coarse: &Coarse) -> List<f64> {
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

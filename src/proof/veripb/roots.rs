//! Defines the variables that assign each kept vertex to the *root* of its cluster, for the derivation in `cover.rs`.
//!
//! Vertices are ordered by their degree in the dual certificate's subgraph, and then by place (their index in the
//! certificate). A vertex is a root if it is kept and no earlier neighbour is kept. `member(root, root)` says that, and
//! `member(root, place)` says that a later neighbour is kept as well. All `u32` arguments here are places.

use std::io;

use super::writer::{Definition, Id, Literal, ProofWriter, Variable, deleted};
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::base::sort::SharedSort;
use crate::host::memory::List;

pub(super) struct Roots<'n> {
    /// For each place, the vertex of the whole graph.
    vertices: &'n [Vertex],
    /// The subgraph on the certificate's vertices, by place.
    graph: Adjacency,
    /// All places, from the earliest to the latest.
    pub order: List<u32>,
    /// For each root: the root itself and its later neighbours, by ascending place, each with its `member` variable's definition.
    definitions: List<List<(u32, Definition)>>,
}

impl<'n> Roots<'n> {
    /// Defines all `member` variables. `places` is the inverse of `vertices`.
    pub fn define(
        vertices: &'n [Vertex],
        places: &[Option<u32>],
        writer: &mut ProofWriter,
    ) -> io::Result<Self> {
        let mut rows = Jagged::filtered(
            vertices.iter().map(|&vertex| writer.graph.neighbours(vertex)),
            |other| places[other as usize],
        );
        rows.sort_and_drop_repeats();
        let graph = Adjacency::from_sorted_rows(rows);
        let mut roots =
            Self { vertices, order: graph.by_degree(), graph, definitions: List::new() };
        for root in roots.graph.vertices() {
            let (is_root, earlier_deleted) = (
                roots.member(root, root),
                roots.earlier_neighbours(root).map(|other| deleted(roots.vertex(other))),
            );
            let conditions: List<Literal> =
                earlier_deleted.chain([!deleted(roots.vertex(root))]).collect();
            let mut of_root = List::from_iter([(root, writer.define(is_root, &conditions)?)]);
            for place in roots.later_neighbours(root) {
                of_root.push((
                    place,
                    writer.define(
                        roots.member(root, place),
                        &[is_root, !deleted(roots.vertex(place))],
                    )?,
                ));
            }
            of_root.shared_sort_by_key(|&(place, _)| place);
            roots.definitions.push(of_root);
        }
        Ok(roots)
    }

    pub fn vertex(&self, place: u32) -> Vertex {
        self.vertices[place as usize]
    }

    pub fn adjacent(&self, u: u32, v: u32) -> bool {
        self.graph.adjacent(u, v)
    }

    pub fn precedes(&self, u: u32, v: u32) -> bool {
        self.graph.precedes(u, v)
    }

    /// The vertices that could be in the root's cluster.
    pub fn later_neighbours(&self, root: u32) -> impl Iterator<Item = u32> {
        self.graph.neighbours(root).iter().copied().filter(move |&other| self.precedes(root, other))
    }

    fn earlier_neighbours(&self, place: u32) -> impl Iterator<Item = u32> {
        self.graph
            .neighbours(place)
            .iter()
            .copied()
            .filter(move |&other| self.precedes(other, place))
    }

    pub fn member(&self, root: u32, place: u32) -> Literal {
        Variable::Member(self.vertex(root), self.vertex(place)).literal()
    }

    /// The constraint that `member(root, place)` implies its conditions. For the root itself, those are that it is kept and
    /// its earlier neighbours are deleted. For another vertex, they are `member(root, root)` and that the vertex is kept.
    pub fn implies(&self, root: u32, place: u32) -> Id {
        self.definition(root, place).implies
    }

    /// The constraint that the conditions of `member(root, place)` imply that variable.
    fn implied_by(&self, root: u32, place: u32) -> Id {
        self.definition(root, place).implied_by
    }

    fn definition(&self, root: u32, place: u32) -> Definition {
        let of_root = &self.definitions[root as usize];
        of_root[of_root.partition_point(|&(other, _)| other < place)].1
    }

    /// Derives the clause that the vertex at `place` is deleted, or is a member of some root's cluster.
    ///
    /// Take the earliest kept vertex among `place` and its neighbours. That vertex is a root: an earlier kept neighbour of
    /// it would either be adjacent to `place`, and so have been taken instead, or form an induced path with both.
    pub fn kept_has_root(&self, place: u32, writer: &mut ProofWriter) -> io::Result<Id> {
        let mut earlier: List<u32> = self.earlier_neighbours(place).collect();
        earlier.shared_sort_by_key(|&other| (self.graph.degree(other), other));
        let (is_deleted, mut cases) = (deleted(self.vertex(place)), List::new());
        // A clause for each case, earliest first: if `place` and `root` are kept, and their common neighbours before `root`
        // are deleted, then `member(root, place)`. The last case is that `place` is its own root.
        for &root in &earlier {
            let (mut literals, mut hints) = (
                List::from_iter([is_deleted, deleted(self.vertex(root)), self.member(root, place)]),
                List::new(),
            );
            for other in self.earlier_neighbours(root) {
                if self.adjacent(other, place) {
                    literals.push(!deleted(self.vertex(other)));
                } else {
                    hints.push(
                        writer.path_row([other, root, place].map(|place| self.vertex(place))),
                    );
                }
            }
            hints.extend([self.implied_by(root, root), self.implied_by(root, place)]);
            cases.push(writer.derive_clause(&literals, &hints)?);
        }
        cases.push(self.implied_by(place, place));
        let members = earlier.iter().chain([&place]).map(|&root| self.member(root, place));
        writer.derive_clause(&members.chain([is_deleted]).collect::<List<_>>(), &cases)
    }
}

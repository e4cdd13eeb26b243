//! The variables that give each kept vertex the root of its cluster. Vertices are places in a certificate.

use std::io;

use super::script::{Id, Literal, Script, Variable, deleted};
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::base::sort::SharedSort;
use crate::host::memory::List;

pub(super) struct Roots<'n> {
    names: &'n [Vertex],
    graph: Adjacency,
    /// By degree, and then by place.
    pub order: List<u32>,
    /// For each root, the definitions of its own variable and of those of its cone, by ascending places.
    definitions: List<List<(u32, [Id; 2])>>,
}

impl<'n> Roots<'n> {
    /// A vertex is a root if it is kept and no earlier neighbour is. Its kept neighbours are then its cluster.
    pub fn define(
        names: &'n [Vertex],
        places: &[Option<u32>],
        script: &mut Script,
    ) -> io::Result<Self> {
        let mut rows =
            Jagged::filtered(names.iter().map(|&name| script.graph.neighbours(name)), |other| {
                places[other as usize]
            });
        rows.sort_and_drop_repeats();
        let graph = Adjacency::from_sorted_rows(rows);
        let mut roots = Self { names, order: graph.by_degree(), graph, definitions: List::new() };
        for root in roots.graph.vertices() {
            let (is_root, earlier) = (
                roots.member(root, root),
                roots.earlier(root).map(|other| deleted(roots.name(other))),
            );
            let conditions: List<Literal> = earlier.chain([!deleted(roots.name(root))]).collect();
            let mut own = List::from_iter([(root, script.define(is_root, &conditions)?)]);
            for place in roots.cone(root) {
                own.push((
                    place,
                    script.define(
                        roots.member(root, place),
                        &[is_root, !deleted(roots.name(place))],
                    )?,
                ));
            }
            own.shared_sort_by_key(|definition| definition.0);
            roots.definitions.push(own);
        }
        Ok(roots)
    }

    pub fn name(&self, place: u32) -> Vertex {
        self.names[place as usize]
    }

    pub fn adjacent(&self, u: u32, v: u32) -> bool {
        self.graph.adjacent(u, v)
    }

    pub fn precedes(&self, u: u32, v: u32) -> bool {
        self.graph.precedes(u, v)
    }

    /// The later neighbours.
    pub fn cone(&self, root: u32) -> impl Iterator<Item = u32> {
        self.graph.neighbours(root).iter().copied().filter(move |&other| self.precedes(root, other))
    }

    fn earlier(&self, place: u32) -> impl Iterator<Item = u32> {
        self.graph
            .neighbours(place)
            .iter()
            .copied()
            .filter(move |&other| self.precedes(other, place))
    }

    pub fn member(&self, root: u32, place: u32) -> Literal {
        Literal(Variable::Member(self.name(root), self.name(place)), true)
    }

    /// That the variable implies its conditions.
    pub fn implies(&self, root: u32, place: u32) -> Id {
        self.definition(root, place)[0]
    }

    fn definition(&self, root: u32, place: u32) -> [Id; 2] {
        let own = &self.definitions[root as usize];
        own[own.partition_point(|definition| definition.0 < place)].1
    }

    /// Derives that the vertex is deleted or has a root. That is its first kept neighbour: what precedes that one is
    /// next to the vertex too, or makes a path with both.
    pub fn kept_has_root(&self, place: u32, script: &mut Script) -> io::Result<Id> {
        let mut earlier: List<u32> = self.earlier(place).collect();
        earlier.shared_sort_by_key(|&other| (self.graph.degree(other), other));
        let (is_deleted, mut cases) = (deleted(self.name(place)), List::new());
        for &root in &earlier {
            let (mut literals, mut hints) = (
                List::from_iter([is_deleted, deleted(self.name(root)), self.member(root, place)]),
                List::new(),
            );
            for other in self.earlier(root) {
                if self.adjacent(other, place) {
                    literals.push(!deleted(self.name(other)));
                } else {
                    hints.push(script.path([other, root, place].map(|place| self.name(place))));
                }
            }
            hints.extend([self.definition(root, root)[1], self.definition(root, place)[1]]);
            cases.push(script.clause(&literals, &hints)?);
        }
        cases.push(self.definition(place, place)[1]);
        let members = earlier.iter().chain([&place]).map(|&root| self.member(root, place));
        script.clause(&members.chain([is_deleted]).collect::<List<_>>(), &cases)
    }
}

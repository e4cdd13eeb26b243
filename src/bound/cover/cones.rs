//! Each clique has one *root*, its member of least degree. The rest of it lies in the root's *cone*,
//! the neighbours of greater degree, which is small even at a hub.

use crate::base::bits::{Bits, prefetch};
use crate::base::graph::{Adjacency, Jagged, Vertex, stages_ahead};
use crate::host::memory::List;

const OUTSIDE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Cones {
    members: Jagged,
    /// Each cone's subgraph as bit rows, and the word at which those start.
    links: List<u64>,
    first_links: List<usize>,
    /// Whether each vertex is in a triangle of which it is not the root.
    is_in_linked_cone: List<bool>,
    places: List<u32>,
    /// The places that one member is linked to.
    met: List<u32>,
}

pub(super) struct Cone<'c> {
    pub members: &'c [Vertex],
    pub row_words: usize,
    /// Whether a clique at this root may lie in a greater one at another.
    pub may_extend: bool,
    links: &'c [u64],
}

impl Cone<'_> {
    /// The places of the neighbours of the member at `place`.
    #[inline(always)]
    pub fn row(&self, place: u32) -> &[u64] {
        &self.links[place as usize * self.row_words..][..self.row_words]
    }
}

impl Cones {
    /// The first pass, for each root in turn. Returns the work done.
    pub fn list(&mut self, graph: &Adjacency, root: Vertex) -> usize {
        let neighbours = graph.neighbours(root).iter().copied();
        self.members.push(neighbours.filter(|&other| graph.precedes(root, other)));
        self.places.push(OUTSIDE);
        self.is_in_linked_cone.push(false);
        10 + 5 * graph.degree(root)
    }

    /// The second pass.
    pub fn link(&mut self, root: Vertex, is_scattered: bool) -> usize {
        if is_scattered && root as usize + 6 < self.members.len() {
            let cones = stages_ahead(
                #[inline(always)]
                |ahead| self.members.get(root as usize + ahead),
            );
            self.members.prefetch_lists(cones, |other| prefetch(&self.places[other]));
        }
        let (members, first) = (self.members.get(root as usize), self.links.len());
        let row_words = members.len().div_ceil(64);
        self.first_links.push(first);
        self.links.resize(first + members.len() * row_words, 0);
        (0..).zip(members).for_each(|(place, &member)| self.places[member as usize] = place);
        self.met.resize(members.len(), 0);
        let mut work = 20;
        for (place, &member) in members.iter().enumerate() {
            // Without a branch, since whether a vertex is in the cone is hard to predict.
            let (others, mut count) = (self.members.get(member as usize), 0);
            for &other in others {
                self.met[count] = self.places[other as usize];
                count += usize::from(self.met[count] != OUTSIDE);
            }
            for &other_place in &self.met[..count] {
                self.links[first + place * row_words..].insert(other_place as usize);
                self.links[first + other_place as usize * row_words..].insert(place);
            }
            work += 10 + others.len() + 3 * count;
        }
        for (place, &member) in members.iter().enumerate() {
            self.places[member as usize] = OUTSIDE;
            let row = &self.links[first + place * row_words..][..row_words];
            self.is_in_linked_cone[member as usize] |= row.iter().any(|&word| word != 0);
        }
        work
    }

    /// The members of the cones of three of these `roots`, each further ahead than the one before. It starts to load later cones.
    #[inline(always)]
    pub fn ahead(&self, roots: &[Vertex]) -> [&[Vertex]; 3] {
        if let (Some(&sooner), Some(&later)) = (roots.get(9), roots.get(12)) {
            self.members.prefetch_start(later as usize);
            prefetch(&self.first_links[later as usize]);
            prefetch(self.members.get(sooner as usize).as_ptr());
            prefetch(self.links.as_ptr().wrapping_add(self.first_links[sooner as usize]));
        }
        stages_ahead(
            #[inline(always)]
            |ahead| roots.get(ahead).map_or(&[][..], |&root| self.members.get(root as usize)),
        )
    }

    #[inline]
    pub fn of(&self, root: Vertex) -> Cone<'_> {
        let (members, first) = (self.members.get(root as usize), self.first_links[root as usize]);
        let may_extend = self.is_in_linked_cone[root as usize];
        Cone {
            members,
            row_words: members.len().div_ceil(64),
            links: &self.links[first..],
            may_extend,
        }
    }
}

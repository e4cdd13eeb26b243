//! The neighbourhoods in which the cover searches for cliques and clusters.
//!
//! One vertex is *earlier* than another if it has a lower degree, or the same degree and a lower number. A clique's *root* is its
//! earliest member. The other members lie in the root's *cone*, which is the root's later neighbours. So a search of every cone
//! meets each clique once, and even a hub has a small cone, since few vertices have a greater degree.
//!
//! Every vertex is the root of one cone, and is no member of it. A *place* is an index into the members of a cone. The
//! prefetching in this file affects only speed.

use crate::base::bits::{Bits, prefetch};
use crate::base::graph::{Adjacency, Jagged, Vertex, stages_ahead};
use crate::host::memory::List;

/// The place of a vertex that is not in the cone.
const OUTSIDE: u32 = u32::MAX;

/// [`stages_ahead`] looks 2, 4 and at most this many roots ahead.
const FURTHEST_STAGE: usize = 6;
/// [`Cones::ahead`] reads the cones of those stages, so it prefetches each cone sooner still: where the cone starts, and three
/// roots later its members and its matrix.
const STARTS_AHEAD: usize = 12;
const CONTENTS_AHEAD: usize = 9;

/// The cones of all roots. The first pass lists their members. The second pass builds their adjacency matrices, for which it reads
/// the members' own cones. Each pass takes one root per call, so that the caller can pause, and must take the roots 0, 1, 2 and
/// so on, since it appends to lists by root. No cone may be read until both passes are complete.
#[derive(Default)]
pub(super) struct Cones {
    /// Indexed by root.
    members: Jagged,
    /// The adjacency matrices of all cones, end to end. Rows and bits are indexed by place.
    bit_rows: List<u64>,
    /// For each root, the word of `bit_rows` at which its matrix starts.
    row_starts: List<usize>,
    /// Whether each vertex is in a triangle whose root is another vertex, and so has a neighbour within that root's cone.
    is_in_earlier_triangle: List<bool>,
    /// Scratch: each vertex's place in the cone being built. All are [`OUTSIDE`] between calls.
    places: List<u32>,
    /// Scratch: the places of one member's later neighbours in the cone being built.
    neighbour_places: List<u32>,
}

pub(super) struct Cone<'c> {
    pub members: &'c [Vertex],
    /// The length of a bit row.
    pub row_words: usize,
    /// Whether an earlier vertex might extend a clique of the root and some members. That vertex would make a triangle with the
    /// root, so this is false if the root is in no such triangle. The search for cliques then need not look outside the cone.
    pub may_extend: bool,
    /// Starts with this cone's matrix, and runs on into those of other cones.
    bit_rows: &'c [u64],
}

impl Cone<'_> {
    /// The neighbours of the member at `place`, as a bit for each place. The member's own bit is clear.
    #[inline(always)]
    pub fn row(&self, place: u32) -> &[u64] {
        &self.bit_rows[place as usize * self.row_words..][..self.row_words]
    }
}

impl Cones {
    /// The first pass, which also grows the lists by vertex. Returns the work done.
    pub fn list_members(&mut self, graph: &Adjacency, root: Vertex) -> usize {
        let neighbours = graph.neighbours(root).iter().copied();
        self.members.push(neighbours.filter(|&other| graph.precedes(root, other)));
        self.places.push(OUTSIDE);
        self.is_in_earlier_triangle.push(false);
        10 + 5 * graph.degree(root)
    }

    /// The second pass. It prefetches if the graph [`is_scattered`](Adjacency::is_scattered). Returns the work done.
    pub fn build_rows(&mut self, root: Vertex, is_scattered: bool) -> usize {
        if is_scattered && root as usize + FURTHEST_STAGE < self.members.len() {
            let cones = stages_ahead(
                #[inline(always)]
                |ahead| self.members.get(root as usize + ahead),
            );
            self.members.prefetch_lists(cones, |other| prefetch(&self.places[other]));
        }
        let (members, first) = (self.members.get(root as usize), self.bit_rows.len());
        let row_words = members.len().div_ceil(64);
        self.row_starts.push(first);
        self.bit_rows.resize(first + members.len() * row_words, 0);
        (0..).zip(members).for_each(|(place, &member)| self.places[member as usize] = place);
        self.neighbour_places.resize(members.len(), 0);
        let mut work = 20;
        // Each edge between two members is found once, in the cone of its earlier end, and is entered in both rows.
        for (place, &member) in members.iter().enumerate() {
            // This loop filters without a conditional jump, which would be hard to predict: it writes every place, and the next
            // write replaces an `OUTSIDE`. `count` stays below `members.len()`, since `member` is not in its own cone.
            let (others, mut count) = (self.members.get(member as usize), 0);
            for &other in others {
                self.neighbour_places[count] = self.places[other as usize];
                count += usize::from(self.neighbour_places[count] != OUTSIDE);
            }
            for &other_place in &self.neighbour_places[..count] {
                self.bit_rows[first + place * row_words..].insert(other_place as usize);
                self.bit_rows[first + other_place as usize * row_words..].insert(place);
            }
            work += 10 + others.len() + 3 * count;
        }
        for (place, &member) in members.iter().enumerate() {
            self.places[member as usize] = OUTSIDE;
            let row = &self.bit_rows[first + place * row_words..][..row_words];
            self.is_in_earlier_triangle[member as usize] |= row.iter().any(|&word| word != 0);
        }
        work
    }

    /// The members of the cones of `roots[2]`, `roots[4]` and `roots[6]`, so that the caller can prefetch its data on them.
    /// `roots[0]` is the current root. A cone past the end of `roots` is empty.
    #[inline(always)]
    pub fn ahead(&self, roots: &[Vertex]) -> [&[Vertex]; 3] {
        if let (Some(&sooner), Some(&later)) = (roots.get(CONTENTS_AHEAD), roots.get(STARTS_AHEAD))
        {
            self.members.prefetch_start(later as usize);
            prefetch(&self.row_starts[later as usize]);
            prefetch(self.members.get(sooner as usize).as_ptr());
            prefetch(self.bit_rows.as_ptr().wrapping_add(self.row_starts[sooner as usize]));
        }
        stages_ahead(
            #[inline(always)]
            |ahead| roots.get(ahead).map_or(&[][..], |&root| self.members.get(root as usize)),
        )
    }

    #[inline]
    pub fn of(&self, root: Vertex) -> Cone<'_> {
        let (members, first) = (self.members.get(root as usize), self.row_starts[root as usize]);
        let may_extend = self.is_in_earlier_triangle[root as usize];
        Cone {
            members,
            row_words: members.len().div_ceil(64),
            bit_rows: &self.bit_rows[first..],
            may_extend,
        }
    }
}

//! Steps that take a few vertices out of the goal.

use super::goal::Goal;
use super::lines::{Lines, Whole};
use super::small::Small;
use super::{Check, ensure, wrong};
use crate::base::graph::Vertex;
use crate::host::memory::List;

impl<N: Whole> Goal<'_, N> {
    /// `twin U V`: the two are adjacent and have the same other neighbours. If one is kept, the other can join it. So
    /// some optimum treats them alike, and `U` can carry both weights.
    pub fn twin(&mut self, lines: &mut Lines) -> Check {
        let [u, v] = self.read_vertices(lines)?[..] else {
            return Err(wrong("two vertices were expected"));
        };
        let others = |vertex, twin| self.neighbours(vertex).filter(move |&other| other != twin);
        ensure(self.graph.adjacent(u, v) && others(u, v).eq(others(v, u)), "they are no twins")?;
        self.set(u, self.total(&[u, v]))?;
        self.set(v, N::zero())
    }

    /// `force V A B`: the three form an induced path in some order, and the last two are kept. So `V` is deleted.
    pub fn force(&mut self, lines: &mut Lines) -> Check {
        let path = lines.vertices()?;
        self.admit(&path)?;
        let [vertex, a, b] = path[..] else { return Err(wrong("three vertices were expected")) };
        let edges = [[vertex, a], [vertex, b], [a, b]]
            .into_iter()
            .filter(|&[u, v]| self.graph.adjacent(u, v));
        ensure(edges.count() == 2, "the vertices are no induced path")?;
        self.ensure_kept(&[a, b])?;
        self.delete(vertex)
    }

    /// `solve VERTICES`: what they must lose among themselves is found by a search.
    pub fn solve(&mut self, lines: &mut Lines, small: &mut Small<N>) -> Check {
        let set = self.read_vertices(lines)?;
        let all = small.load(self, &set)?;
        let kept = small.most_kept(all, self)?;
        self.settle(&set, &(self.total(&set) - kept))
    }

    /// `fold ANCHOR LEAF REST`: only the anchor joins the *side*, which is the leaf and the rest, to other vertices.
    ///
    /// The side keeps `alone` at most if the anchor is deleted, `with` if it is kept, and `apart` if it is kept with a
    /// neighbour elsewhere, which rules out its neighbours in the side. A single leaf has the same three cases, and the
    /// new weights make each cost the same as before.
    pub fn fold(&mut self, lines: &mut Lines, small: &mut Small<N>) -> Check {
        let set = lines.vertices()?;
        self.admit(&set)?;
        let [anchor, leaf, ..] = set[..] else {
            return Err(wrong("an anchor and a leaf were expected"));
        };
        let side = &set[1..];
        self.spend(side.iter().map(|&vertex| 3 * self.graph.degree(vertex)).sum())?;
        let is_inside = |vertex| self.places.of(vertex).is_some();
        let is_closed = side.iter().all(|&vertex| self.neighbours(vertex).all(is_inside));
        ensure(is_closed, "the side has another way out")?;
        ensure(self.graph.adjacent(anchor, leaf), "the leaf is not at the anchor")?;

        let all = small.load(self, &set)?;
        let alone = small.most_kept(all & !1, self)?;
        let with = small.most_kept_with(0, all, self)? - self.weight(anchor);
        let apart = small.most_kept(all & !small.row(0), self)?;
        let (total, toll) = (self.total(side), alone.clone() - &with);
        if self.weight(anchor) <= toll {
            // Deleting the anchor is the cheapest of the three cases.
            return self.settle(&set, &(total - alone + self.weight(anchor)));
        }
        self.settle(side, &(total - &with))?;
        self.set(anchor, self.weight(anchor) - toll)?;
        self.set(leaf, with - apart)
    }

    /// `isolate CLIQUE`: some optimum keeps the clique and deletes its *border*, the other vertices next to it.
    ///
    /// A kept vertex of the border sees all that is kept of the clique, or none of it. So the clique loses its *toll* at
    /// least: the lighter of its neighbours there and the others. If no set of the border outweighs its greatest toll,
    /// then deleting the set and keeping all of the clique is no dearer.
    pub fn isolate(&mut self, lines: &mut Lines) -> Check {
        let clique = self.read_vertices(lines)?;
        self.places.ensure_clique(&self.graph)?;
        let mut contacts = List::<[Vertex; 2]>::new();
        for &member in &clique {
            let outside = self.neighbours(member).filter(|&other| self.places.of(other).is_none());
            contacts.extend(outside.map(|other| [other, member]));
        }
        self.spend(30 * contacts.len())?;
        let total = self.total(&clique);
        let toll = |(seen, outsider): (N, Vertex)| ((total.clone() - &seen).min(seen), outsider);
        let mut border: List<_> = self.weights_seen(contacts).into_iter().map(toll).collect();
        border.sort_unstable();
        let mut weight = N::zero();
        for (toll, outsider) in border {
            weight = weight + self.weight(outsider);
            ensure(weight <= toll, "the clique does not outweigh its border")?;
            self.set(outsider, N::zero())?;
        }
        self.settle(&clique, &weight)
    }
}

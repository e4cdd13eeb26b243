//! The checks of the reduction steps. The *goal* is to show that every solution weighs the *need* or more. A vertex leaves the
//! goal when its weight is `set` to zero. To `settle` vertices is to remove them so, and to lower the need by a given amount.
//!
//! Each step first calls `admit`, or `read_vertices`, which calls it. That checks that the step's vertices are distinct and in
//! the goal, and loads them into `self.places`. Each step's comment says why the step is sound.

use super::goal::Goal;
use super::lines::{Lines, Whole};
use super::small_solver::SmallSolver;
use super::{Check, ensure, wrong};
use crate::base::graph::Vertex;
use crate::host::memory::List;

impl<N: Whole> Goal<'_, N> {
    /// `twin U V`: the two are adjacent and have the same other neighbours. If a solution keeps one twin, the other can
    /// join its cluster. So some optimum treats them alike, and `U` can carry both weights.
    pub fn twin(&mut self, lines: &mut Lines) -> Check {
        let [u, v] = self.read_vertices(lines)?[..] else {
            return Err(wrong("two vertices were expected"));
        };
        let others = |vertex, twin| self.neighbours(vertex).filter(move |&other| other != twin);
        ensure(self.graph.adjacent(u, v) && others(u, v).eq(others(v, u)), "they are no twins")?;
        self.set(u, self.total(&[u, v]))?;
        self.set(v, N::zero())
    }

    /// `force V A B`: the three form an induced path in some order, and `A` and `B` each weigh the need or more. So only
    /// the solutions that keep both are left to consider, and they delete `V`.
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

    /// `solve VERTICES`: the verifier finds the optimum of the induced subgraph, and every solution deletes at least that
    /// much of it.
    pub fn solve(&mut self, lines: &mut Lines, solver: &mut SmallSolver<N>) -> Check {
        let set = self.read_vertices(lines)?;
        let all = solver.load(self, &set)?;
        let kept = solver.most_kept(all, self)?;
        self.settle(&set, &(self.total(&set) - kept))
    }

    /// `fold ANCHOR LEAF REST`: the anchor is a cut vertex, and the leaf and the rest are a *side* that hangs on it. The
    /// side is replaced by the leaf alone.
    ///
    /// The most weight that the side can keep depends on three cases:
    /// - `alone`, if the anchor is deleted;
    /// - `with`, if the anchor is kept, and its cluster has no vertex outside the side;
    /// - `apart`, if the anchor is kept with a neighbour elsewhere, which forces out its neighbours in the side.
    ///
    /// If the side weighs `total`, the cases cost `total − alone + w(anchor)`, `total − with` and `total − apart`. The second is
    /// the amount settled. The anchor's new weight is the first less the second. The leaf's is the third less the second, since
    /// the third case deletes the leaf.
    pub fn fold(&mut self, lines: &mut Lines, solver: &mut SmallSolver<N>) -> Check {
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

        // The anchor has place 0, and so bit 0.
        let all = solver.load(self, &set)?;
        let alone = solver.most_kept(all & !1, self)?;
        let with = solver.most_kept_with(0, all, self)? - self.weight(anchor);
        let apart = solver.most_kept(all & !solver.closed_neighbours(0), self)?;
        let (total, side_loss) = (self.total(side), alone.clone() - &with);
        if self.weight(anchor) <= side_loss {
            // Deleting the anchor is the cheapest of the three cases.
            return self.settle(&set, &(total - alone + self.weight(anchor)));
        }
        self.settle(side, &(total - &with))?;
        self.set(anchor, self.weight(anchor) - side_loss)?;
        self.set(leaf, with - apart)
    }

    /// `isolate CLIQUE`: some optimum keeps the clique and deletes its *border*, which is its neighbours outside it.
    ///
    /// A kept border vertex is adjacent to all that is kept of the clique, or to none of it. So the clique loses either its
    /// neighbours of that vertex or its other members, and the lighter of the two is the vertex's *toll*. A solution that
    /// keeps some of the border thus loses at least their greatest toll in the clique. The check is that no subset of the
    /// border outweighs its greatest toll. Then it is no dearer to delete that subset, and keep the whole clique.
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
        // `seen` is the weight of the outsider's neighbours in the clique.
        let with_toll =
            |(seen, outsider): (N, Vertex)| ((total.clone() - &seen).min(seen), outsider);
        let mut border: List<_> = self.weights_seen(contacts).into_iter().map(with_toll).collect();
        // By ascending toll, the heaviest subset with a given greatest toll is a prefix.
        border.sort_unstable();
        let mut border_weight = N::zero();
        for (toll, outsider) in border {
            border_weight = border_weight + self.weight(outsider);
            ensure(border_weight <= toll, "the clique does not outweigh its border")?;
            self.set(outsider, N::zero())?;
        }
        self.settle(&clique, &border_weight)
    }
}

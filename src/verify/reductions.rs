//! The checks of the reduction steps. The *goal* is to show that every solution weighs the *need* or more. A step is sound if the
//! goal that it leaves implies the goal that it found, and each step's comment says why it does. Fixings need no case of their
//! own, since the first goal expresses them by its weights and its need.
//!
//! | method of the goal | effect |
//! | --- | --- |
//! | `admit` | Checks that a step's vertices are distinct and in the goal, and loads them into `places`. |
//! | `read_vertices` | Reads and admits them, and charges for a scan of their neighbours. A step that scans less calls `admit`. |
//! | `neighbours` | Lists only the neighbours that are still in the goal. |
//! | `set` | Changes a weight. A vertex of weight zero has left the goal. |
//! | `settle` | Removes vertices from the goal, and lowers the need by a given amount. |
//! | `delete` | Settles one vertex for its weight. |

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

    /// `force V A B`: the three form an induced path in some order, and `A` and `B` each weigh the need or more. A solution
    /// that deletes either of them meets the need at once. Every other solution deletes `V`.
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
        let all_places = solver.load(self, &set)?;
        let kept = solver.most_kept(all_places, self)?;
        self.settle(&set, &(self.total(&set) - kept))
    }

    /// `fold ANCHOR LEAF REST`: the leaf and the rest are a *side*, whose only neighbour outside is the anchor. The side is
    /// replaced by the leaf alone, with new weights for the leaf and the anchor. Every solution is in one of three cases:
    ///
    /// | the anchor is | the side keeps at most | least cost of side and anchor | that cost after the fold |
    /// | --- | --- | --- | --- |
    /// | deleted | `alone` | `total − alone + w(anchor)` | the anchor's new weight |
    /// | kept, with no kept neighbour elsewhere | `with` | `total − with` | 0 |
    /// | kept, with a kept neighbour elsewhere | `apart` | `total − apart` | the leaf's new weight |
    ///
    /// `total` is the side's weight. In the third case the anchor's neighbours in the side are deleted, or there would be a P3.
    /// So `apart ≤ with ≤ alone`. The second case's cost is settled, and each new weight is what its case costs beyond that.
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

        // The solver's sets have a bit for each place. The anchor has place 0.
        let all_places = solver.load(self, &set)?;
        let alone = solver.most_kept(all_places & !1, self)?;
        let with = solver.most_kept_with(0, all_places, self)? - self.weight(anchor);
        let apart = solver.most_kept(all_places & !solver.closed_neighbours(0), self)?;
        let (total, loss_by_anchor) = (self.total(side), alone.clone() - &with);
        if self.weight(anchor) <= loss_by_anchor {
            // The anchor's new weight would not be positive. The first case is then the cheapest, so every solution pays its cost.
            return self.settle(&set, &(total - alone + self.weight(anchor)));
        }
        // This removes the leaf too, and its new weight brings it back.
        self.settle(side, &(total - &with))?;
        self.set(anchor, self.weight(anchor) - loss_by_anchor)?;
        self.set(leaf, with - apart)
    }

    /// `isolate CLIQUE`: the clique and its *border*, which is its neighbours outside it, are settled for the border's weight.
    ///
    /// A kept border vertex is adjacent to all that is kept of the clique, or to none of it. So the clique loses either that
    /// vertex's neighbours or all its other members, and the lesser of those two weights is the vertex's *toll*. The check is that
    /// no subset of the border outweighs its greatest toll. Whatever weight a solution keeps in the border, it then loses in the
    /// clique. So it deletes at least the border's weight from the two together.
    pub fn isolate(&mut self, lines: &mut Lines) -> Check {
        let clique = self.read_vertices(lines)?;
        self.places.ensure_clique(&self.graph)?;
        // The edges between the border and the clique, each as `[outsider, member]`.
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
        // By ascending toll, the heaviest subset with a given greatest toll is a prefix. So only the prefixes are checked.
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

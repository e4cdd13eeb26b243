//! Theorem 2 of the paper, which is Step 14 of Algorithm 1: around any root `v0` there is a 2-good inequality.
//!
//! An inequality is *2-good* if every solution weighs at least its bound, and every minimal solution at most twice its bound.
//! The paper has two ways to show the second half:
//!
//! - *Strongly* 2-good: all weights together are at most twice the bound.
//! - *Centrally* 2-good: all weights together are at most twice the bound plus 1, and the root and all its neighbours have
//!   positive weights. That is enough, because no minimal solution deletes the root together with all its neighbours.
//!
//! A *step* takes the first case that applies. `Square` and `Star` are only shortcuts, and the other cases cover every root.
//!
//! | [`Case`] | applies if | 2-good | in the paper |
//! | --- | --- | --- | --- |
//! | `Square` | an induced 4-cycle is found through the root, or one or a K₃,₃ among its neighbours | strongly | Section 1.1 |
//! | `Star` | the root has two or more neighbours, and no edge among them | centrally | Section 1.2 |
//! | `Clique` | the neighbours are a clique | centrally | Section 2.3 |
//! | `Wheel` | they hold a *hole*, an induced cycle of four or more vertices | strongly | Section 2.1, first lemma |
//! | `TwoPaths` | they hold a *2P3*, two P3s with no edge between them | strongly | Section 2.1, second lemma |
//! | `HittingClique` | they hold neither, and so have a *hitting clique*, which meets all their P3s | centrally | Sections 2.2, 2.3 |
//!
//! Here a *group* is a class of vertices that are twins inside the root's closed neighbourhood. The last three cases look at one
//! *representative* of each group. In `Clique` and `HittingClique`, `distinguishers.rs` then adds the other members, and their
//! *distinguishers*: vertices adjacent to just one of two members. Members without a distinguisher are true twins, and merge.
//!
//! After a step, the caller removes some vertices of its inequality, and asks again for the same root until that is removed. So
//! the subgraph on the root's neighbours is kept from step to step, for speed.

use super::distinguishers::Distinguishers;
use super::hitting_clique::HittingClique;
use super::hole::HoleFinder;
use super::remaining::Remaining;
use super::squares::Squares;
use super::trace::Case;
use crate::base::bits::{BitMatrix, BitSet, Bits};
use crate::base::graph::{Inequality, Vertex};
use crate::host::memory::List;

/// From this degree on, the root's neighbours are first searched for squares, since one subgraph then serves many steps. A
/// smaller subgraph is cheap to build again, and the paper's cases give a better bound.
const INNER_SQUARES_MIN_DEGREE: usize = 24;
/// Taking one vertex out of the subgraph passes over all its words. So the subgraph is shrunk, and not built anew, only if this
/// many neighbours are left for each removed neighbour, and at most `MOST_REMOVED` were removed.
const LEAST_LEFT_PER_REMOVED: usize = 3;
const MOST_REMOVED: usize = 32;

/// Builds one inequality after another, in buffers that it reuses.
#[derive(Default)]
pub(crate) struct StepBuilder {
    /// The 2-good inequality of the last step.
    pub inequality: Inequality,
    /// The true twins that the last step removed from the graph, in order, each as `[twin, representative]`.
    pub merged: List<[Vertex; 2]>,
    /// The root that `neighbours` and `subgraph` belong to, if they can be reused. Both may still hold removed vertices.
    subgraph_root: Option<Vertex>,
    neighbours: List<Vertex>,
    /// The subgraph on `neighbours`, whose rows are closed neighbourhoods. A vertex of the subgraph is an index into
    /// `neighbours`.
    subgraph: BitMatrix,
    /// The indices of the neighbours outside the root's group, sorted so that each group is contiguous.
    by_group: List<usize>,
    /// The first index of each group in `by_group`.
    representatives: BitSet,
    /// By index, the weight that the hitting clique gives each representative. Other entries are stale.
    weights: List<u64>,
    /// The root, and then the neighbours that are adjacent to all other neighbours.
    root_group: List<Vertex>,
    /// Scratch for the members of one other group.
    group: List<Vertex>,
    /// The search for squares among the neighbours, which lasts for many steps.
    squares: Squares,
    holes: HoleFinder,
    hitting_clique: HittingClique,
    distinguishers: Distinguishers,
}

impl StepBuilder {
    /// Sets `inequality` and `merged` for `root`, which must be the current root of `graph`.
    #[inline]
    pub fn build(&mut self, graph: &mut impl Remaining, root: Vertex) -> Case {
        self.merged.clear();
        self.inequality.terms.clear();
        // An earlier step's search for squares among the neighbours goes on first, if it has not ended. The root is in none of
        // those squares, and so has not been removed meanwhile: `subgraph` is still the one that is being searched.
        let is_remaining = |index: usize| graph.contains(self.neighbours[index]);
        if let Some(indices) = self.squares.next(&self.subgraph, is_remaining) {
            return biclique(
                indices.iter().map(|&index| self.neighbours[index]),
                &mut self.inequality,
            );
        }
        if let Some(square) = graph.find_square() {
            return biclique(square.into_iter(), &mut self.inequality);
        }
        if self.subgraph_root == Some(root) && self.shrink_subgraph(graph) {
            return self.build_from_subgraph(graph, root);
        }
        // `neighbourhood` overwrites `subgraph`. The next two cases do not need it, and so leave nothing to reuse.
        self.subgraph_root = None;
        let (neighbours, has_edge) = graph.neighbourhood(&mut self.subgraph);
        if neighbours.len() < 2 {
            // `self.neighbours` and `distinguishers.contacts` are stale, but `add_group` reads neither for a group this small.
            self.root_group.refill([root]);
            self.root_group.extend(neighbours.first().copied());
            return self.clique_inequality(graph);
        }
        // A solution deletes the centre of a star, or all leaves but one.
        if !has_edge {
            self.inequality.bound = neighbours.len() as u64 - 1;
            self.inequality.terms.push((root, self.inequality.bound));
            self.inequality.terms.extend(neighbours.iter().map(|&leaf| (leaf, 1)));
            return Case::Star;
        }
        self.neighbours.refill(neighbours.iter().copied());
        self.subgraph_root = Some(root);
        // This cache holds for one list of neighbours.
        self.distinguishers.contacts.clear();
        self.build_from_subgraph(graph, root)
    }

    /// Takes the removed neighbours out of `neighbours` and `subgraph`. Returns false, and changes nothing, if building both
    /// anew is cheaper.
    fn shrink_subgraph(&mut self, graph: &impl Remaining) -> bool {
        let removed =
            self.neighbours.iter().filter(|&&neighbour| !graph.contains(neighbour)).count();
        let left = self.neighbours.len() - removed;
        // With `max(1)`, a root with only one or two neighbours always starts anew, and so takes the shortcuts in `build`.
        if left < LEAST_LEFT_PER_REMOVED * removed.max(1) || removed > MOST_REMOVED {
            return false;
        }
        // A removal shifts the later indices, so go backwards.
        for (index, &neighbour) in self.neighbours.iter().enumerate().rev() {
            if !graph.contains(neighbour) {
                self.subgraph.remove(index);
            }
        }
        self.neighbours.retain(|&neighbour| graph.contains(neighbour));
        true
    }

    /// The cases that need the subgraph on the root's neighbours, which must be up to date.
    fn build_from_subgraph(&mut self, graph: &mut impl Remaining, root: Vertex) -> Case {
        if self.neighbours.len() >= INNER_SQUARES_MIN_DEGREE
            && let Some(indices) = self.squares.start(&self.subgraph)
        {
            return biclique(
                indices.iter().map(|&index| self.neighbours[index]),
                &mut self.inequality,
            );
        }
        self.group_twins(root);
        let are_neighbours_a_clique = self.by_group.is_empty();
        if are_neighbours_a_clique {
            return self.clique_inequality(graph);
        }
        if let Some(hole) = self.holes.find(&self.subgraph, &self.representatives) {
            wheel(root, hole.iter().map(|&index| self.neighbours[index]), &mut self.inequality);
            return Case::Wheel;
        }
        // Without a hole, `find` either stores a hitting clique or fails with a 2P3.
        if let Err(paths) = self.hitting_clique.find(&self.subgraph, &self.representatives) {
            let members = paths.as_flattened().iter().map(|&index| self.neighbours[index]);
            two_paths(root, members, &mut self.inequality);
            return Case::TwoPaths;
        }
        self.hitting_clique_inequality(graph);
        Case::HittingClique
    }

    /// Sets `root_group`, `by_group` and `representatives`. The members of a group have equal rows in `subgraph`.
    fn group_twins(&mut self, root: Vertex) {
        let (subgraph, degree) = (&self.subgraph, self.neighbours.len());
        self.root_group.refill([root]);
        self.by_group.clear();
        for (index, &neighbour) in self.neighbours.iter().enumerate() {
            if subgraph.row(index).size() == degree {
                self.root_group.push(neighbour);
            } else {
                self.by_group.push(index);
            }
        }
        if degree <= u64::BITS as usize {
            // The same order as below. Most neighbourhoods are this small, and words compare much faster than slices.
            self.by_group.sort_unstable_by_key(|&index| (subgraph.row(index)[0], index));
        } else {
            self.by_group.sort_unstable_by_key(|&index| (subgraph.row(index), index));
        }
        self.representatives.reset(degree);
        for twins in groups(subgraph, &self.by_group) {
            self.representatives.insert(twins[0]);
        }
    }

    /// For a root whose group is its whole closed neighbourhood. The root alone, with the weight 1 and the bound 0, is centrally
    /// 2-good. Each other member either merges, or gets the weight 1 and a distinguisher, and adds 1 to the bound.
    #[inline]
    fn clique_inequality(&mut self, graph: &mut impl Remaining) -> Case {
        self.inequality.bound = 0;
        self.add_root_group(graph, 1);
        Case::Clique
    }

    /// The first and third lemmas of Section 2.2. The hitting clique gives `k = clique_size` stable sets of representatives, any
    /// two of which hold a P3. A representative weighs the number of sets that hold it, and these weights sum to `total`.
    ///
    /// - A solution that keeps the root keeps only a clique of its neighbours, which meets each stable set at most once. So the
    ///   solution pays at least `total − k`, which is the bound.
    /// - A solution that deletes the root also deletes from all stable sets but one, and pays `k − 1` for that. So the root's
    ///   weight is the rest of the bound, `total − 2k + 1`. All weights together are then twice the bound plus 1.
    fn hitting_clique_inequality(&mut self, graph: &mut impl Remaining) {
        self.weights.resize(self.neighbours.len(), 0);
        let mut total = 0;
        let clique_size = self.hitting_clique.weigh(&self.subgraph, |index, weight| {
            self.weights[index] = weight;
            total += weight;
        });
        self.inequality.bound = total - clique_size;
        for twins in groups(&self.subgraph, &self.by_group) {
            self.group.refill(twins.iter().map(|&index| self.neighbours[index]));
            let weight = self.weights[twins[0]];
            self.distinguishers.add_group(
                graph,
                &mut self.group,
                &self.neighbours,
                weight,
                &mut self.inequality,
                &mut self.merged,
            );
        }
        self.add_root_group(graph, total - 2 * clique_size + 1);
    }

    /// Completes the inequality with the root's group, and with the distinguishers of all groups.
    #[inline]
    fn add_root_group(&mut self, graph: &mut impl Remaining, weight: u64) {
        self.distinguishers.add_group(
            graph,
            &mut self.root_group,
            &self.neighbours,
            weight,
            &mut self.inequality,
            &mut self.merged,
        );
        self.distinguishers.add_distinguishers(&mut self.inequality);
    }
}

/// The inequality of an induced K₂,₂ or K₃,₃. A solution keeps at most one side or one edge, and so deletes half of the
/// `members`.
#[inline]
fn biclique(members: impl Iterator<Item = Vertex>, inequality: &mut Inequality) -> Case {
    inequality.terms.refill(members.map(|vertex| (vertex, 1)));
    inequality.bound = inequality.terms.len() as u64 / 2;
    Case::Square
}

/// The inequality of a wheel (Section 2.1, first lemma, with `k = length + 1`). A solution deletes the centre and two vertices
/// of the hole, or else all of the hole but two vertices. With the weight `length − 4` on the centre, both weigh `length − 2`.
pub(crate) fn wheel(
    centre: Vertex,
    hole: impl Iterator<Item = Vertex>,
    inequality: &mut Inequality,
) {
    inequality.terms.refill(hole.map(|vertex| (vertex, 1)));
    let length = inequality.terms.len() as u64;
    inequality.terms.extend((length > 4).then_some((centre, length - 4)));
    inequality.bound = length - 2;
}

/// The inequality of a 2P3 among the neighbours of `root`. A solution deletes the root and a vertex of each P3, or else four of
/// the six `members`. With the weight 2 on the root, both weigh 4.
fn two_paths(root: Vertex, members: impl Iterator<Item = Vertex>, inequality: &mut Inequality) {
    inequality.terms.refill(members.map(|vertex| (vertex, 1)));
    inequality.terms.push((root, 2));
    inequality.bound = 4;
}

/// The groups in `by_group`, which are its runs of equal rows.
fn groups<'a>(subgraph: &'a BitMatrix, by_group: &'a [usize]) -> impl Iterator<Item = &'a [usize]> {
    by_group.chunk_by(|&a, &b| {
        let (a, b) = (subgraph.row(a), subgraph.row(b));
        // A call to compare the slices would cost more than their few words.
        a.iter().zip(b).all(|(a, b)| a == b)
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::approx::remaining::{DenseRemaining, SparseRemaining};
    use crate::testing::{Small, members};

    /// Checks the inequality at `root`, in the subgraph on `alive`, against every minimal solution. Returns the case, whether
    /// the inequality has a vertex at distance 2, and whether twins were merged.
    fn assert_good(
        small: &Small,
        mut graph: impl Remaining,
        mut alive: u32,
        root: Vertex,
    ) -> (Case, bool, bool) {
        members(small.all() & !alive).into_iter().for_each(|vertex| graph.remove(vertex));
        graph.set_root(root);
        let mut step = StepBuilder::default();
        let case = step.build(&mut graph, root);
        for &[twin, representative] in &step.merged {
            let others = members(alive & !(1 << twin | 1 << representative));
            assert!(small.adjacent(twin, representative));
            assert!(
                others
                    .iter()
                    .all(|&other| small.adjacent(other, twin)
                        == small.adjacent(other, representative))
            );
            alive ^= 1 << twin;
        }
        let Inequality { terms, bound } = &step.inequality;
        let support = terms.iter().fold(0u32, |set, term| set | 1 << term.0);
        assert!(
            support != 0 && support & !alive == 0 && support.count_ones() as usize == terms.len()
        );
        assert!(terms.iter().all(|term| term.1 > 0));
        for deleted in small.minimal_solutions(alive) {
            let weight: u64 =
                terms.iter().filter(|term| deleted >> term.0 & 1 == 1).map(|term| term.1).sum();
            assert!(*bound <= weight && weight <= 2 * bound, "{case:?} at {root} in {small:?}");
        }
        let reaches_out = terms.iter().any(|term| term.0 != root && !small.adjacent(term.0, root));
        (case, reaches_out, !step.merged.is_empty())
    }

    #[test]
    fn every_case_is_reached_and_good_to_a_factor_of_two() {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut counts = BTreeMap::new();
        for _ in 0..3000 {
            let small = Small::random(&mut rng, 11);
            let graph = small.adjacency();
            // At most one vertex is removed beforehand.
            let alive = small.all() & !(1 << rng.u32(..16));
            for root in members(alive) {
                *counts
                    .entry(("rows", assert_good(&small, DenseRemaining::new(&graph), alive, root)))
                    .or_insert(0) += 1;
                *counts
                    .entry((
                        "lists",
                        assert_good(&small, SparseRemaining::new(&graph), alive, root),
                    ))
                    .or_insert(0) += 1;
            }
        }
        // The results of `assert_good`. No degree reaches `INNER_SQUARES_MIN_DEGREE`, so every square holds the root.
        let mut expected = vec![(Case::Square, true, false)];
        expected.extend([Case::Star, Case::Wheel, Case::TwoPaths].map(|case| (case, false, false)));
        for case in [Case::Clique, Case::HittingClique] {
            expected.extend([
                (case, false, false),
                (case, true, false),
                (case, false, true),
                (case, true, true),
            ]);
        }
        for form in ["rows", "lists"] {
            for &outcome in &expected {
                assert!(counts.get(&(form, outcome)) >= Some(&5), "{form} {outcome:?}: {counts:?}");
            }
        }
    }
}

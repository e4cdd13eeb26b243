//! Theorem 2 of the paper: around any root there is an inequality that is good to a factor of 2.

use super::distinguishers::Distinguishers;
use super::hitting_clique::HittingClique;
use super::hole::HoleFinder;
use super::remaining::Remaining;
use super::squares::Squares;
use super::trace::Case;
use crate::base::bits::{BitMatrix, BitSet, Bits};
use crate::base::graph::{Inequality, Vertex};
use crate::host::memory::List;

/// A smaller neighbourhood is cheap to build again, and its own inequality gives the better bound.
const INNER_SQUARES_MIN_DEGREE: usize = 24;
/// Taking a vertex out of the links passes over all their words. That pays while few have been removed.
const LEFT_PER_REMOVED: usize = 3;
const MOST_REMOVED: usize = 32;

/// Builds one inequality after another, in buffers that it reuses.
#[derive(Default)]
pub(crate) struct StepBuilder {
    /// No minimal solution weighs more than twice its bound.
    pub inequality: Inequality,
    /// The true twins that the last step removed, each with its representative, in order.
    pub merged: List<[Vertex; 2]>,
    /// The root whose neighbours, with links among them, were listed last.
    linked_root: Option<Vertex>,
    neighbours: List<Vertex>,
    /// The subgraph on `neighbours`. The fields below refer to neighbours by their places.
    links: BitMatrix,
    /// The neighbours that are no twins of the root in `links`, sorted so that twins are together.
    sorted: List<usize>,
    representatives: BitSet,
    weights: List<u64>,
    root_group: List<Vertex>,
    group: List<Vertex>,
    squares: Squares,
    holes: HoleFinder,
    hitting_clique: HittingClique,
    distinguishers: Distinguishers,
}

impl StepBuilder {
    /// Builds the inequality for `root`, on which `graph` is focused.
    #[inline]
    pub fn build(&mut self, graph: &mut impl Remaining, root: Vertex) -> Case {
        self.merged.clear();
        self.inequality.terms.clear();
        // The root is on no inner square, so it stays until they are used up.
        let is_left = |place: usize| graph.contains(self.neighbours[place]);
        if let Some(places) = self.squares.next(&self.links, is_left) {
            return biclique(
                places.iter().map(|&place| self.neighbours[place]),
                &mut self.inequality,
            );
        }
        if let Some(square) = graph.square() {
            return biclique(square.into_iter(), &mut self.inequality);
        }
        if self.linked_root == Some(root) && self.shrink_links(graph) {
            return self.build_from_links(graph, root);
        }
        self.linked_root = None;
        let (neighbours, has_link) = graph.neighbourhood(&mut self.links);
        if neighbours.len() < 2 {
            self.root_group.refill([root]);
            self.root_group.extend(neighbours.first().copied());
            return self.clique(graph);
        }
        // A star keeps its centre with one leaf at most. This is the hitting clique's simplest case.
        if !has_link {
            self.inequality.bound = neighbours.len() as u64 - 1;
            self.inequality.terms.push((root, self.inequality.bound));
            self.inequality.terms.extend(neighbours.iter().map(|&leaf| (leaf, 1)));
            return Case::Star;
        }
        self.neighbours.refill(neighbours.iter().copied());
        self.linked_root = Some(root);
        self.distinguishers.contacts.clear();
        self.build_from_links(graph, root)
    }

    /// Takes the removed neighbours out of `links`, unless building those again would cost no more.
    fn shrink_links(&mut self, graph: &impl Remaining) -> bool {
        let removed =
            self.neighbours.iter().filter(|&&neighbour| !graph.contains(neighbour)).count();
        if LEFT_PER_REMOVED * removed.max(1) > self.neighbours.len() - removed
            || removed > MOST_REMOVED
        {
            return false;
        }
        for (place, _) in self
            .neighbours
            .iter()
            .enumerate()
            .rev()
            .filter(|&(_, &neighbour)| !graph.contains(neighbour))
        {
            self.links.remove(place);
        }
        self.neighbours.retain(|&neighbour| graph.contains(neighbour));
        true
    }

    fn build_from_links(&mut self, graph: &mut impl Remaining, root: Vertex) -> Case {
        if self.neighbours.len() >= INNER_SQUARES_MIN_DEGREE
            && let Some(places) = self.squares.first(&self.links)
        {
            return biclique(
                places.iter().map(|&place| self.neighbours[place]),
                &mut self.inequality,
            );
        }
        self.group_twins(root);
        if self.sorted.is_empty() {
            return self.clique(graph);
        }
        if let Some(hole) = self.holes.find(&self.links, &self.representatives) {
            wheel(root, hole.iter().map(|&place| self.neighbours[place]), &mut self.inequality);
            return Case::Wheel;
        }
        // Two P3s under one apex lose the apex and one of each, or all of the six but two.
        if let Err(paths) = self.hitting_clique.find(&self.links, &self.representatives) {
            self.inequality
                .terms
                .extend(paths.as_flattened().iter().map(|&place| (self.neighbours[place], 1)));
            self.inequality.terms.push((root, 2));
            self.inequality.bound = 4;
            return Case::TwoPaths;
        }
        self.weigh_around_clique(graph);
        Case::HittingClique
    }

    /// Groups the closed neighbourhood by the neighbours that each vertex has inside it.
    fn group_twins(&mut self, root: Vertex) {
        let (links, degree) = (&self.links, self.neighbours.len());
        self.root_group.refill([root]);
        self.sorted.clear();
        for (place, &neighbour) in self.neighbours.iter().enumerate() {
            if links.row(place).size() == degree {
                self.root_group.push(neighbour);
            } else {
                self.sorted.push(place);
            }
        }
        if degree <= u64::BITS as usize {
            // The same order. Most neighbourhoods are this small, and words compare much faster than slices.
            self.sorted.sort_unstable_by_key(|&place| (links.row(place)[0], place));
        } else {
            self.sorted.sort_unstable_by_key(|&place| (links.row(place), place));
        }
        self.representatives.reset(degree);
        for twins in twin_runs(links, &self.sorted) {
            self.representatives.insert(twins[0]);
        }
    }

    /// The root's group is its whole closed neighbourhood, which no minimal solution deletes whole.
    #[inline]
    fn clique(&mut self, graph: &mut impl Remaining) -> Case {
        self.inequality.bound = 0;
        self.expand_root_group(graph, 1);
        Case::Clique
    }

    /// With the root, a solution keeps one clique, which meets each stable set once at most.
    /// Without it, a solution meets all stable sets but one. The root's weight evens the two out.
    fn weigh_around_clique(&mut self, graph: &mut impl Remaining) {
        self.weights.resize(self.neighbours.len(), 0);
        let mut total = 0;
        let size = self.hitting_clique.weigh(&self.links, |place, weight| {
            self.weights[place] = weight;
            total += weight;
        });
        self.inequality.bound = total - size;
        for twins in twin_runs(&self.links, &self.sorted) {
            self.group.refill(twins.iter().map(|&place| self.neighbours[place]));
            let weight = self.weights[twins[0]];
            self.distinguishers.expand(
                graph,
                (&mut self.group, &self.neighbours),
                weight,
                &mut self.inequality,
                &mut self.merged,
            );
        }
        self.expand_root_group(graph, total - 2 * size + 1);
    }

    #[inline]
    fn expand_root_group(&mut self, graph: &mut impl Remaining, weight: u64) {
        self.distinguishers.expand(
            graph,
            (&mut self.root_group, &self.neighbours),
            weight,
            &mut self.inequality,
            &mut self.merged,
        );
        self.distinguishers.finish(&mut self.inequality);
    }
}

/// A complete bipartite graph with equal sides of two or more keeps one side or one edge at most.
#[inline]
fn biclique(members: impl Iterator<Item = Vertex>, inequality: &mut Inequality) -> Case {
    inequality.terms.refill(members.map(|vertex| (vertex, 1)));
    inequality.bound = inequality.terms.len() as u64 / 2;
    Case::Square
}

/// A wheel loses its centre and two of the hole, or all of the hole but two.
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

fn twin_runs<'a>(links: &'a BitMatrix, sorted: &'a [usize]) -> impl Iterator<Item = &'a [usize]> {
    sorted.chunk_by(|&a, &b| {
        let (a, b) = (links.row(a), links.row(b));
        // A call to compare the slices would cost more than their few words.
        a.iter().zip(b).all(|(a, b)| a == b)
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::approx::remaining::{Lists, Rows};
    use crate::testing::{Small, members};

    /// Checks the inequality at `root`, in the subgraph on `alive`, against every minimal solution.
    fn assert_good(
        small: &Small,
        mut graph: impl Remaining,
        mut alive: u32,
        root: Vertex,
    ) -> (Case, bool, bool) {
        members(small.all() & !alive).into_iter().for_each(|vertex| graph.remove(vertex));
        graph.focus(root);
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
            let alive = small.all() & !(1 << rng.u32(..16));
            for root in members(alive) {
                *counts
                    .entry(("rows", assert_good(&small, Rows::new(&graph), alive, root)))
                    .or_insert(0) += 1;
                *counts
                    .entry(("lists", assert_good(&small, Lists::new(&graph), alive, root)))
                    .or_insert(0) += 1;
            }
        }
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

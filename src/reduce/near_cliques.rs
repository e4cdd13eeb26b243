//! Near-cliques: a group of duplicates, with a few pairs missing and a few false edges that leave it.
//!
//! A solution *splits* a group if it keeps two members that are not adjacent, or a member together with
//! an outside neighbour. It then keeps only non-neighbours of those two, or only neighbours of that
//! outsider. If a clique of members without outside neighbours outweighs both, keeping that clique is as
//! good and touches nothing else. So some optimal solution splits no such group.
//!
//! The missing pairs and the false edges are then plain conflicts, as in vertex cover. They become the
//! group's only edges, and each end gets a leaf of its own weight, which makes every edge at it a P3.

use super::Reduction;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

/// Smaller groups seldom pass the test, and fold anyway.
const LEAST_DEGREE: usize = 5;
const NO_GROUP: u32 = u32::MAX;

/// The graph with its near-cliques as conflicts, if it has any. The weights may sum to twice as much.
pub(crate) fn replace_near_cliques<W: Weight>(
    graph: &Adjacency,
    weights: &[W],
    with_evidence: bool,
    meter: &mut Meter,
) -> Result<Option<(Adjacency, Reduction<W>)>, Stopped> {
    let mut finder = Finder::new(graph, weights, with_evidence);
    for seed in graph.vertices().filter(|&seed| graph.degree(seed) >= LEAST_DEGREE) {
        if !finder.is_tried[seed as usize] && has_near_twins(graph, seed, meter)? {
            finder.gather(seed, meter)?;
            if finder.never_splits(meter)? {
                finder.accept();
            }
        }
    }
    if finder.groups.len() == 0 {
        return Ok(None);
    }
    let conflicts = finder.conflicts(meter)?;
    let (graph, reduction) = with_leaves(&conflicts, &finder.labels);
    Ok(Some((graph, Reduction { steps: finder.steps.unwrap_or_default(), ..reduction })))
}

/// A quick test that most seeds outside a near-clique fail: two of its neighbours, each with nearly the
/// seed's own neighbours.
fn has_near_twins(graph: &Adjacency, seed: Vertex, meter: &mut Meter) -> Result<bool, Stopped> {
    let own = graph.neighbours(seed);
    meter.spend(10 + 4 * own.len())?;
    Ok([own[own.len() / 3], own[2 * own.len() / 3]].into_iter().all(|other| {
        let longer = own.len().max(graph.degree(other));
        let mut is_theirs = ascending_lookup(graph.neighbours(other));
        longer <= 2 * own.len()
            && 4 * (1 + own.iter().filter(|&&vertex| is_theirs(vertex)).count()) >= 3 * longer
    }))
}

struct Finder<'g, W> {
    graph: &'g Adjacency,
    weights: &'g [W],
    groups: Jagged,
    /// Each vertex's group.
    labels: List<u32>,
    is_tried: List<bool>,
    /// The group in hand, ascending.
    group: List<Vertex>,
    /// Its clique without outside neighbours.
    clique: List<Vertex>,
    steps: Option<Steps>,
    /// Scratch, all zero between steps, and the vertices at which it is not.
    counts: List<u32>,
    counted: List<Vertex>,
}

impl<'g, W: Weight> Finder<'g, W> {
    fn new(graph: &'g Adjacency, weights: &'g [W], with_evidence: bool) -> Self {
        Self {
            graph,
            weights,
            groups: Jagged::default(),
            labels: List::filled(graph.order(), NO_GROUP),
            is_tried: List::filled(graph.order(), false),
            group: List::new(),
            clique: List::new(),
            steps: with_evidence.then(Steps::default),
            counts: List::filled(graph.order(), 0),
            counted: List::new(),
        }
    }

    /// Takes as the group the vertices that see most of a sample of the seed's neighbours.
    fn gather(&mut self, seed: Vertex, meter: &mut Meter) -> Result<(), Stopped> {
        const SAMPLE_SIZE: usize = 12;
        let (graph, degree) = (self.graph, self.graph.degree(seed));
        let is_alike = |&&other: &&Vertex| graph.degree(other) <= 2 * degree;
        let sample = graph.neighbours(seed).iter().step_by(degree.div_ceil(SAMPLE_SIZE));
        let mut sampled = 0;
        for &witness in sample.filter(is_alike).chain([&seed]) {
            sampled += 1;
            for &other in graph.neighbours(witness).iter().chain([&witness]) {
                self.counts[other as usize] += 1;
                if self.counts[other as usize] == 1 {
                    self.counted.push(other);
                }
            }
            meter.spend(10 + 3 * graph.degree(witness))?;
        }
        self.group.clear();
        while let Some(vertex) = self.counted.pop() {
            let sees_most = 2 * std::mem::take(&mut self.counts[vertex as usize]) > sampled;
            if sees_most && self.labels[vertex as usize] == NO_GROUP && is_alike(&&vertex) {
                self.group.push(vertex);
                self.is_tried[vertex as usize] = true;
            }
        }
        self.group.sort_unstable();
        Ok(())
    }

    fn never_splits(&mut self, meter: &mut Meter) -> Result<bool, Stopped> {
        if self.group.len() < LEAST_DEGREE {
            return Ok(false);
        }
        let label = self.groups.len() as u32;
        self.group.iter().for_each(|&member| self.labels[member as usize] = label);
        let verdict = self.weigh_group(label, meter);
        self.group.iter().for_each(|&member| self.labels[member as usize] = NO_GROUP);
        verdict
    }

    fn weigh_group(&mut self, label: u32, meter: &mut Meter) -> Result<bool, Stopped> {
        let weights = self.weights;
        let weight_of = |vertex: Vertex| &weights[vertex as usize];
        let total = W::total(self.group.iter().map(|&member| weight_of(member)));
        let (mut inner, mut false_edges) = (List::new(), List::new());
        let mut greatest_missing = [W::zero(), W::zero()];
        for &member in &self.group {
            let (mut missing, edges_before) = (total.minus(weight_of(member)), false_edges.len());
            for &other in self.graph.neighbours(member) {
                if self.labels[other as usize] == label {
                    missing -= weight_of(other);
                } else {
                    false_edges.push([other, member]);
                }
            }
            meter.spend(10 + 2 * self.graph.degree(member))?;
            inner.extend((false_edges.len() == edges_before).then_some(member));
            if missing > greatest_missing[0] {
                greatest_missing[0] = missing;
                greatest_missing.sort_unstable();
            }
        }
        let clique_weight = self.find_clique(inner);
        if clique_weight < W::total(&greatest_missing) || clique_weight.is_zero() {
            return Ok(false);
        }
        meter.spend(20 * false_edges.len())?;
        false_edges.sort_unstable();
        let mut outsiders = false_edges.chunk_by(|a, b| a[0] == b[0]);
        Ok(outsiders
            .all(|edges| W::total(edges.iter().map(|edge| weight_of(edge[1]))) <= clique_weight))
    }

    /// Greedily, and gives its weight. `candidates` ascend.
    fn find_clique(&mut self, mut candidates: List<Vertex>) -> W {
        let mut weight = W::zero();
        self.clique.clear();
        while let Some(&member) =
            candidates.iter().max_by_key(|&&vertex| &self.weights[vertex as usize])
        {
            weight += &self.weights[member as usize];
            self.clique.push(member);
            let mut is_neighbour = ascending_lookup(self.graph.neighbours(member));
            candidates.retain(|&other| is_neighbour(other));
        }
        weight
    }

    fn accept(&mut self) {
        let label = self.groups.len() as u32;
        self.group.iter().for_each(|&member| self.labels[member as usize] = label);
        self.groups.push(self.group.iter().copied());
        let Some(steps) = &mut self.steps else { return };
        self.clique.sort_unstable();
        let mut is_in_clique = ascending_lookup(&self.clique);
        let others = self.group.iter().copied().filter(|&member| !is_in_clique(member));
        steps.line(Rule::Group).vertices(self.clique.iter().copied()).slash().vertices(others);
    }

    /// The neighbours of each vertex, with the edges inside each group complemented.
    fn conflicts(&self, meter: &mut Meter) -> Result<Jagged, Stopped> {
        let (mut rows, mut row) = (Jagged::default(), List::new());
        for (vertex, &label) in (0..).zip(&self.labels) {
            let neighbours = self.graph.neighbours(vertex);
            meter.spend(10 + 3 * neighbours.len())?;
            if label == NO_GROUP {
                rows.push(neighbours.iter().copied());
                continue;
            }
            let mut is_neighbour = ascending_lookup(neighbours);
            let group = self.groups.get(label as usize).iter().copied();
            row.refill(group.filter(|&other| other != vertex && !is_neighbour(other)));
            row.extend(
                neighbours.iter().copied().filter(|&other| self.labels[other as usize] != label),
            );
            row.sort_unstable();
            rows.push(row.iter().copied());
        }
        Ok(rows)
    }
}

/// Tells whether each of a rising series of vertices is in `sorted`.
fn ascending_lookup(mut sorted: &[Vertex]) -> impl FnMut(Vertex) -> bool {
    move |vertex| {
        while sorted.first().is_some_and(|&first| first < vertex) {
            sorted = &sorted[1..];
        }
        sorted.first() == Some(&vertex)
    }
}

/// A leaf follows its member in the numbering, and has it as its original: the member is kept only if
/// both are.
fn with_leaves<W: Weight>(conflicts: &Jagged, labels: &[u32]) -> (Adjacency, Reduction<W>) {
    let has_leaf = |vertex: usize| labels[vertex] != NO_GROUP && !conflicts.get(vertex).is_empty();
    let (mut numbers, mut originals) = (List::new(), List::new());
    for vertex in 0..labels.len() {
        numbers.push(originals.len() as Vertex);
        originals.extend(std::iter::repeat_n(vertex as Vertex, 1 + usize::from(has_leaf(vertex))));
    }
    let mut rows = Jagged::default();
    for (vertex, (row, &number)) in conflicts.iter().zip(&numbers).enumerate() {
        let (before, after) = row.split_at(row.partition_point(|&other| (other as usize) < vertex));
        let renumber = |&other: &Vertex| numbers[other as usize];
        let leaf = has_leaf(vertex).then_some(number + 1);
        rows.push(before.iter().map(renumber).chain(leaf).chain(after.iter().map(renumber)));
        if leaf.is_some() {
            rows.push([number]);
        }
    }
    (Adjacency::from_sorted_rows(rows), Reduction::renumbering(originals, labels.len()))
}

//! Replaces near-cliques by instances of vertex cover. A near-clique is a *group* of vertices, such as duplicates of one
//! record, with a few *missing pairs* that are not adjacent, and a few *false edges* that leave the group. These groups have
//! nothing to do with the option `attach`.
//!
//! A solution *splits* a group if it keeps both ends of a missing pair or of a false edge. It can then keep only little of it:
//!
//! 1. If it keeps a missing pair, no kept member is adjacent to both ends. So the kept members weigh at most `missing(u) +
//!    missing(v)` for those ends, where `missing(u)` is the weight of the members that are not adjacent to `u`.
//! 2. Otherwise the kept members are a clique, in the cluster of the false edge's outer end. So they are all its neighbours.
//!
//! A *core* is a clique of members without false edges, which weighs at least as much as any set of either kind. Keeping just the
//! core instead is no worse, and affects nothing outside the group. So some optimal solution splits no group with a core.
//!
//! The missing pairs and the false edges are then plain conflicts, as in vertex cover: one end of each must be deleted. In the
//! new graph they are the group's only edges. Each member with a conflict gets a leaf of its own weight, which extends every
//! edge at that member to a P3. Deleting the leaf counts as deleting the member.
//!
//! A heuristic grows groups from *seed* vertices. A missed group only leaves the graph larger, and the test of a core is exact.

use super::Reduction;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

/// The least degree of a seed, and the least size of a group. Smaller groups seldom have a core, and folding solves them
/// anyway.
const LEAST_DEGREE: usize = 5;
const NO_GROUP: u32 = u32::MAX;

/// The graph with its near-cliques replaced, or `None` if no near-clique was found. Each new vertex has the weight of its
/// original, so the weights may sum to twice as much as before.
pub(crate) fn replace_near_cliques<W: Weight>(
    graph: &Adjacency,
    weights: &[W],
    with_evidence: bool,
    meter: &mut Meter,
) -> Result<Option<(Adjacency, Reduction<W>)>, Stopped> {
    let mut finder = GroupFinder::new(graph, weights, with_evidence);
    for seed in graph.vertices().filter(|&seed| graph.degree(seed) >= LEAST_DEGREE) {
        if !finder.is_tried[seed as usize] && has_near_twins(graph, seed, meter)? {
            finder.gather_group(seed, meter)?;
            if finder.has_core(meter)? {
                finder.accept_group();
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

/// A quick filter that most seeds outside a near-clique fail. Two sample neighbours must each share about three quarters of
/// their neighbours with the seed.
fn has_near_twins(graph: &Adjacency, seed: Vertex, meter: &mut Meter) -> Result<bool, Stopped> {
    let neighbours = graph.neighbours(seed);
    meter.spend(10 + 4 * neighbours.len())?;
    let is_near_twin = |other: Vertex| {
        let greater_degree = neighbours.len().max(graph.degree(other));
        let mut is_theirs = ascending_lookup(graph.neighbours(other));
        // The edge between the two counts as one shared neighbour. The first test spares the scan of a hub.
        greater_degree <= 2 * neighbours.len() && {
            let shared = 1 + neighbours.iter().filter(|&&vertex| is_theirs(vertex)).count();
            4 * shared >= 3 * greater_degree
        }
    };
    let samples = [neighbours[neighbours.len() / 3], neighbours[2 * neighbours.len() / 3]];
    Ok(samples.into_iter().all(is_near_twin))
}

/// Grows a candidate group around one seed vertex after another, and accepts the candidates that have a core.
struct GroupFinder<'g, W> {
    graph: &'g Adjacency,
    weights: &'g [W],
    /// The members of each accepted group. The groups are disjoint.
    groups: Jagged,
    /// For each vertex, the index of its group, or `NO_GROUP`.
    labels: List<u32>,
    /// Whether each vertex has been in a candidate. Such a vertex is not used as a seed.
    is_tried: List<bool>,
    /// The current candidate, in ascending order.
    group: List<Vertex>,
    /// The core of the current candidate.
    core: List<Vertex>,
    steps: Option<Steps>,
    /// Scratch for `gather_group`: for each vertex, how many sampled vertices it is adjacent or equal to. All zero between
    /// calls.
    counts: List<u32>,
    /// The vertices whose count is not zero.
    counted: List<Vertex>,
}

impl<'g, W: Weight> GroupFinder<'g, W> {
    fn new(graph: &'g Adjacency, weights: &'g [W], with_evidence: bool) -> Self {
        Self {
            graph,
            weights,
            groups: Jagged::default(),
            labels: List::filled(graph.order(), NO_GROUP),
            is_tried: List::filled(graph.order(), false),
            group: List::new(),
            core: List::new(),
            steps: with_evidence.then(Steps::default),
            counts: List::filled(graph.order(), 0),
            counted: List::new(),
        }
    }

    /// Sets `group` to the vertices that are adjacent to most of a sample of the seed's closed neighbourhood. Hubs, which have
    /// more than twice the seed's degree, are left out.
    fn gather_group(&mut self, seed: Vertex, meter: &mut Meter) -> Result<(), Stopped> {
        const SAMPLE_SIZE: usize = 12;
        let (graph, degree) = (self.graph, self.graph.degree(seed));
        let has_like_degree = |&&other: &&Vertex| graph.degree(other) <= 2 * degree;
        let sample = graph.neighbours(seed).iter().step_by(degree.div_ceil(SAMPLE_SIZE));
        let mut sample_size = 0;
        for &sampled_vertex in sample.filter(has_like_degree).chain([&seed]) {
            sample_size += 1;
            for &other in graph.neighbours(sampled_vertex).iter().chain([&sampled_vertex]) {
                self.counts[other as usize] += 1;
                if self.counts[other as usize] == 1 {
                    self.counted.push(other);
                }
            }
            meter.spend(10 + 3 * graph.degree(sampled_vertex))?;
        }
        self.group.clear();
        while let Some(vertex) = self.counted.pop() {
            let sees_most = 2 * std::mem::take(&mut self.counts[vertex as usize]) > sample_size;
            if sees_most && self.labels[vertex as usize] == NO_GROUP && has_like_degree(&&vertex) {
                self.group.push(vertex);
                self.is_tried[vertex as usize] = true;
            }
        }
        self.group.sort_unstable();
        Ok(())
    }

    /// Whether the candidate has a core. Its members carry a label only for the time of the test.
    fn has_core(&mut self, meter: &mut Meter) -> Result<bool, Stopped> {
        if self.group.len() < LEAST_DEGREE {
            return Ok(false);
        }
        let label = self.groups.len() as u32;
        self.group.iter().for_each(|&member| self.labels[member as usize] = label);
        let verdict = self.test_core(label, meter);
        self.group.iter().for_each(|&member| self.labels[member as usize] = NO_GROUP);
        verdict
    }

    /// Finds a clique of members without false edges, and tests its weight against cases 1 and 2 of this module's argument.
    fn test_core(&mut self, label: u32, meter: &mut Meter) -> Result<bool, Stopped> {
        let weights = self.weights;
        let weight_of = |vertex: Vertex| &weights[vertex as usize];
        let total = W::total(self.group.iter().map(|&member| weight_of(member)));
        let (mut without_false_edges, mut false_edges) = (List::new(), List::new());
        // The two greatest values of `missing(member)`, the lesser first. Their sum bounds case 1.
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
            without_false_edges.extend((false_edges.len() == edges_before).then_some(member));
            if missing > greatest_missing[0] {
                greatest_missing[0] = missing;
                greatest_missing.sort_unstable();
            }
        }
        let core_weight = self.find_core(without_false_edges);
        if core_weight < W::total(&greatest_missing) || core_weight.is_zero() {
            return Ok(false);
        }
        // Case 2: each false edge is `[outer end, member]`, so sorting gathers the members next to each outer end.
        meter.spend(20 * false_edges.len())?;
        false_edges.sort_unstable();
        let mut edges_by_outsider = false_edges.chunk_by(|[a, _], [b, _]| a == b);
        Ok(edges_by_outsider.all(|edges| {
            W::total(edges.iter().map(|&[_, member]| weight_of(member))) <= core_weight
        }))
    }

    /// Sets `core` to a greedy clique among `candidates`, the heaviest first, and returns its weight. `candidates` must ascend.
    fn find_core(&mut self, mut candidates: List<Vertex>) -> W {
        let mut weight = W::zero();
        self.core.clear();
        while let Some(&member) =
            candidates.iter().max_by_key(|&&vertex| &self.weights[vertex as usize])
        {
            weight += &self.weights[member as usize];
            self.core.push(member);
            // The member is not its own neighbour, so it leaves `candidates` too.
            let mut is_neighbour = ascending_lookup(self.graph.neighbours(member));
            candidates.retain(|&other| is_neighbour(other));
        }
        weight
    }

    /// Adds the candidate to `groups`, and logs its proof step, the line `group CORE / OTHER MEMBERS`.
    fn accept_group(&mut self) {
        let label = self.groups.len() as u32;
        self.group.iter().for_each(|&member| self.labels[member as usize] = label);
        self.groups.push(self.group.iter().copied());
        let Some(steps) = &mut self.steps else { return };
        self.core.sort_unstable();
        let mut is_in_core = ascending_lookup(&self.core);
        let others = self.group.iter().copied().filter(|&member| !is_in_core(member));
        steps.line(Rule::Group).vertices(self.core.iter().copied()).slash().vertices(others);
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

/// A test for membership in `sorted`, which must be asked in ascending order. All tests together take one pass.
fn ascending_lookup(mut sorted: &[Vertex]) -> impl FnMut(Vertex) -> bool {
    move |vertex| {
        while sorted.first().is_some_and(|&first| first < vertex) {
            sorted = &sorted[1..];
        }
        sorted.first() == Some(&vertex)
    }
}

/// The graph of `conflicts`, with a leaf on each member that has a conflict. A leaf is numbered right after its member, and has
/// that member as its original. So lifting keeps the member only if the member's image and the leaf are both kept.
fn with_leaves<W: Weight>(conflicts: &Jagged, labels: &[u32]) -> (Adjacency, Reduction<W>) {
    let has_leaf = |vertex: usize| labels[vertex] != NO_GROUP && !conflicts.get(vertex).is_empty();
    let (mut new_numbers, mut originals) = (List::new(), List::new());
    for vertex in 0..labels.len() {
        new_numbers.push(originals.len() as Vertex);
        originals.extend(std::iter::repeat_n(vertex as Vertex, 1 + usize::from(has_leaf(vertex))));
    }
    let mut rows = Jagged::default();
    for (vertex, (row, &number)) in conflicts.iter().zip(&new_numbers).enumerate() {
        let (before, after) = row.split_at(row.partition_point(|&other| (other as usize) < vertex));
        let renumber = |&other: &Vertex| new_numbers[other as usize];
        let leaf = has_leaf(vertex).then_some(number + 1);
        rows.push(before.iter().map(renumber).chain(leaf).chain(after.iter().map(renumber)));
        if leaf.is_some() {
            rows.push([number]);
        }
    }
    (Adjacency::from_sorted_rows(rows), Reduction::renumbering(originals, labels.len()))
}

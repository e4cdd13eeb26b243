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
//! core instead is no worse. It keeps no false edge, and so makes no P3 and splits no other group. The groups are disjoint, so
//! some optimal solution splits no group with a core.
//!
//! The missing pairs and the false edges are then plain *conflicts*, as in vertex cover: one end of each must be deleted. That is
//! also enough, since the kept members are then a cluster by themselves. In the new graph the conflicts are the group's only
//! edges. Each member with a conflict gets a leaf of its own weight, which extends every edge at that member to a P3. Deleting
//! the leaf counts as deleting the member.
//!
//! The argument holds for any set of vertices with a core, so only `test_core` bears on soundness. The rest of the search is a
//! heuristic, which gathers a *candidate* for a group around each *seed* vertex. A missed group only leaves the graph larger.

use super::Reduction;
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Jagged, Vertex};
use crate::evidence::{Rule, Steps};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

/// Smaller groups seldom have a core, and folding solves them anyway.
const LEAST_MEMBERS: usize = 5;
/// A vertex with fewer neighbours is not worth trying as a seed.
const LEAST_SEED_DEGREE: usize = 5;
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
    for seed in graph.vertices().filter(|&seed| graph.degree(seed) >= LEAST_SEED_DEGREE) {
        if !finder.is_tried[seed as usize] && has_near_twins(graph, seed, meter)? {
            finder.gather_candidate(seed, meter)?;
            if finder.has_core(meter)? {
                finder.accept_candidate();
            }
        }
    }
    if finder.groups.len() == 0 {
        return Ok(None);
    }
    let conflicts = finder.conflicts(meter)?;
    let (graph, reduction) = with_leaves(&conflicts, &finder.group_of);
    Ok(Some((graph, Reduction { steps: finder.steps.unwrap_or_default(), ..reduction })))
}

/// A quick filter that most seeds outside a near-clique fail. Two sample neighbours must each share about three quarters of
/// their neighbours with the seed.
fn has_near_twins(graph: &Adjacency, seed: Vertex, meter: &mut Meter) -> Result<bool, Stopped> {
    let neighbours = graph.neighbours(seed);
    meter.spend(10 + 4 * neighbours.len())?;
    let is_near_twin = |other: Vertex| {
        let greater_degree = neighbours.len().max(graph.degree(other));
        // Only for speed: so great a degree would fail the test below, after a long scan.
        if greater_degree > 2 * neighbours.len() {
            return false;
        }
        let mut is_theirs = ascending_lookup(graph.neighbours(other));
        // The edge between the two counts as one shared neighbour.
        let shared = 1 + neighbours.iter().filter(|&&vertex| is_theirs(vertex)).count();
        4 * shared >= 3 * greater_degree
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
    group_of: List<u32>,
    /// Whether each vertex has been in a candidate. It may join another, but as a seed it would give much the same one again.
    is_tried: List<bool>,
    /// The members of the current candidate, in ascending order.
    candidate: List<Vertex>,
    /// The core of the current candidate.
    core: List<Vertex>,
    steps: Option<Steps>,
    /// Scratch for `gather_candidate`: for each vertex, how many sampled vertices it is adjacent or equal to. All zero
    /// between calls.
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
            group_of: List::filled(graph.order(), NO_GROUP),
            is_tried: List::filled(graph.order(), false),
            candidate: List::new(),
            core: List::new(),
            steps: with_evidence.then(Steps::default),
            counts: List::filled(graph.order(), 0),
            counted: List::new(),
        }
    }

    /// Samples the seed and up to `MOST_SAMPLED` of its neighbours. The candidate is the vertices that are adjacent or equal to
    /// most of the sample, and are in no group yet. A *hub* has more than twice the seed's degree, so about half of its edges or
    /// more would be false. Hubs are left out of the sample and of the candidate.
    fn gather_candidate(&mut self, seed: Vertex, meter: &mut Meter) -> Result<(), Stopped> {
        const MOST_SAMPLED: usize = 12;
        let (graph, degree) = (self.graph, self.graph.degree(seed));
        let is_hub = |vertex: Vertex| graph.degree(vertex) > 2 * degree;
        let sample = graph.neighbours(seed).iter().step_by(degree.div_ceil(MOST_SAMPLED));
        let mut sampled_count = 0;
        for &sampled_vertex in sample.filter(|&&vertex| !is_hub(vertex)).chain([&seed]) {
            sampled_count += 1;
            for &other in graph.neighbours(sampled_vertex).iter().chain([&sampled_vertex]) {
                self.counts[other as usize] += 1;
                if self.counts[other as usize] == 1 {
                    self.counted.push(other);
                }
            }
            meter.spend(10 + 3 * graph.degree(sampled_vertex))?;
        }
        self.candidate.clear();
        while let Some(vertex) = self.counted.pop() {
            let sees_most = 2 * std::mem::take(&mut self.counts[vertex as usize]) > sampled_count;
            if sees_most && self.group_of[vertex as usize] == NO_GROUP && !is_hub(vertex) {
                self.candidate.push(vertex);
                self.is_tried[vertex as usize] = true;
            }
        }
        self.candidate.sort_unstable();
        Ok(())
    }

    /// Whether the candidate has a core. For the time of the test, `group_of` shows it as the next group.
    fn has_core(&mut self, meter: &mut Meter) -> Result<bool, Stopped> {
        if self.candidate.len() < LEAST_MEMBERS {
            return Ok(false);
        }
        let index = self.groups.len() as u32;
        self.candidate.iter().for_each(|&member| self.group_of[member as usize] = index);
        let verdict = self.test_core(index, meter);
        self.candidate.iter().for_each(|&member| self.group_of[member as usize] = NO_GROUP);
        verdict
    }

    /// Sets `core` to a clique of members without false edges, and tests its weight against cases 1 and 2 of this module's
    /// argument. The members have `index` in `group_of`.
    fn test_core(&mut self, index: u32, meter: &mut Meter) -> Result<bool, Stopped> {
        let weights = self.weights;
        let weight_of = |vertex: Vertex| &weights[vertex as usize];
        let total = W::total(self.candidate.iter().map(|&member| weight_of(member)));
        let (mut without_false_edges, mut false_edges) = (List::new(), List::new());
        // The two greatest values of `missing(member)`, the lesser first. Their sum bounds case 1.
        let mut greatest_missing = [W::zero(), W::zero()];
        for &member in &self.candidate {
            let (mut missing, edges_before) = (total.minus(weight_of(member)), false_edges.len());
            for &other in self.graph.neighbours(member) {
                if self.group_of[other as usize] == index {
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
        let fails_case_1 = core_weight < W::total(&greatest_missing);
        // A core of weight zero could pass only if all members weigh zero. Replacing them would be valid, but is of no use.
        if fails_case_1 || core_weight.is_zero() {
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

    /// Sets `core` to a greedy clique among `eligible`, the heaviest first, and returns its weight. `eligible` must ascend.
    fn find_core(&mut self, mut eligible: List<Vertex>) -> W {
        let mut weight = W::zero();
        self.core.clear();
        while let Some(&member) =
            eligible.iter().max_by_key(|&&vertex| &self.weights[vertex as usize])
        {
            weight += &self.weights[member as usize];
            self.core.push(member);
            // The member is not its own neighbour, so it leaves `eligible` too.
            let mut is_neighbour = ascending_lookup(self.graph.neighbours(member));
            eligible.retain(|&other| is_neighbour(other));
        }
        weight
    }

    /// Adds the candidate to `groups`, and logs its proof step, the line `group CORE / OTHER MEMBERS`.
    fn accept_candidate(&mut self) {
        let index = self.groups.len() as u32;
        self.candidate.iter().for_each(|&member| self.group_of[member as usize] = index);
        self.groups.push(self.candidate.iter().copied());
        let Some(steps) = &mut self.steps else { return };
        self.core.sort_unstable();
        let mut is_in_core = ascending_lookup(&self.core);
        let others = self.candidate.iter().copied().filter(|&member| !is_in_core(member));
        steps.line(Rule::Group).vertices(self.core.iter().copied()).slash().vertices(others);
    }

    /// The sorted neighbours of each vertex in the new graph, before the leaves are added. A member has its conflicts, and any
    /// other vertex keeps its neighbours.
    fn conflicts(&self, meter: &mut Meter) -> Result<Jagged, Stopped> {
        let (mut rows, mut row) = (Jagged::default(), List::new());
        for (vertex, &index) in (0..).zip(&self.group_of) {
            let neighbours = self.graph.neighbours(vertex);
            meter.spend(10 + 3 * neighbours.len())?;
            if index == NO_GROUP {
                rows.push(neighbours.iter().copied());
                continue;
            }
            let mut is_neighbour = ascending_lookup(neighbours);
            let group = self.groups.get(index as usize).iter().copied();
            row.refill(group.filter(|&other| other != vertex && !is_neighbour(other)));
            row.extend(
                neighbours.iter().copied().filter(|&other| self.group_of[other as usize] != index),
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
fn with_leaves<W: Weight>(conflicts: &Jagged, group_of: &[u32]) -> (Adjacency, Reduction<W>) {
    let has_leaf =
        |vertex: usize| group_of[vertex] != NO_GROUP && !conflicts.get(vertex).is_empty();
    let (mut new_numbers, mut originals) = (List::new(), List::new());
    for vertex in 0..group_of.len() {
        new_numbers.push(originals.len() as Vertex);
        originals.extend(std::iter::repeat_n(vertex as Vertex, 1 + usize::from(has_leaf(vertex))));
    }
    let mut rows = Jagged::default();
    for (vertex, (row, &number)) in conflicts.iter().zip(&new_numbers).enumerate() {
        // The leaf goes between the lesser and the greater neighbours, which keeps the row sorted.
        let (before, after) = row.split_at(row.partition_point(|&other| (other as usize) < vertex));
        let renumber = |&other: &Vertex| new_numbers[other as usize];
        let leaf = has_leaf(vertex).then_some(number + 1);
        rows.push(before.iter().map(renumber).chain(leaf).chain(after.iter().map(renumber)));
        if leaf.is_some() {
            rows.push([number]);
        }
    }
    (Adjacency::from_sorted_rows(rows), Reduction::renumbering(originals, group_of.len()))
}

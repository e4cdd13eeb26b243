//! Checks that a *row* of a dual certificate is a valid inequality: in every solution of the subgraph on its vertices, the
//! coefficients of the deleted vertices sum to its bound or more.
//!
//! Equivalently, no set that can be kept outweighs the row's *capacity*, which is the total of the coefficients less the bound.
//! A branch and bound on bit sets shows that. Its nodes are kept sets, and a node's *slack* is the capacity less its weight. Two
//! vertices *conflict* at a node if they would form an induced path with a kept vertex. The search leaves out only sets with a
//! conflict, and sets that a colouring of the conflicts shows to fit the slack. Its choices of order affect only its speed.

use std::array::from_fn;

use super::places::Places;
use super::small_solver::bits;
use super::{Check, ensure, wrong};
use crate::base::graph::Adjacency;
use crate::host::memory::List;
use crate::work::control::Meter;

pub(super) struct Row<'r> {
    pub graph: &'r Adjacency,
    /// The row's vertices. `coefficients` is indexed by their places.
    pub places: &'r Places,
    /// Neither these nor `bound` are negative.
    pub coefficients: List<i128>,
    pub bound: i128,
}

impl Row<'_> {
    pub fn check(&self, meter: &mut Meter) -> Check {
        let count = self.coefficients.len();
        // Only the longer rows, which are dear or impossible to search, are first tested for a star.
        if self.bound == 0 || (count > 64 && self.is_star(meter)?) {
            return Ok(());
        }
        match count {
            ..=64 => RowSearch::<1>::run(self, meter),
            65..=128 => RowSearch::<2>::run(self, meter),
            129..=256 => RowSearch::<4>::run(self, meter),
            257..=512 => RowSearch::<8>::run(self, meter),
            513..=1024 => RowSearch::<16>::run(self, meter),
            _ => Err(wrong("a row of over 1024 vertices must be a star")),
        }
    }

    /// Whether the row holds as a *star*: a centre, and leaves that are adjacent to the centre but not to each other. If
    /// the centre is deleted, its coefficient must meet the bound. If the centre is kept, at most one leaf is kept, and the
    /// other leaves must meet the bound. The row's other vertices can only add to the sum. The leaves are chosen greedily, as
    /// `docs/proof-format.md` prescribes, so a star may be missed. Such a row is searched or refused.
    fn is_star(&self, meter: &mut Meter) -> Check<bool> {
        let Self { graph, places, coefficients, bound } = self;
        for centre in (0..coefficients.len()).filter(|&centre| coefficients[centre] >= *bound) {
            let mut is_leaf = List::filled(coefficients.len(), false);
            meter.spend(places.for_each_edge(graph, |from, to| is_leaf[to] |= from == centre))?;
            // All the centre's neighbours are now marked. The edges come by ascending `from`, so each vertex that is still marked
            // in its turn is a leaf, and unmarks its own neighbours.
            places.for_each_edge(graph, |from, to| is_leaf[to] &= !is_leaf[from]);
            let leaves = || {
                coefficients
                    .iter()
                    .zip(&is_leaf)
                    .filter(|(_, is_leaf)| **is_leaf)
                    .map(|(&coefficient, _)| coefficient)
            };
            if leaves().sum::<i128>() - leaves().max().unwrap_or(0) >= *bound {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// A depth-first search for a kept set that exceeds the capacity. Vertices are places in the row, and a set is `W` words of
/// bits.
struct RowSearch<const W: usize> {
    /// The row's coefficients.
    weights: List<i64>,
    /// For each vertex, itself and its neighbours.
    closed_neighbours: List<[u64; W]>,
    /// For each candidate in the node's `reach`, a kept vertex of the cluster that the candidate would join. An entry is
    /// written only when its vertex enters `reach`, so backtracking finds the entries of the earlier nodes intact.
    cluster_mates: List<usize>,
    /// Scratch for the colouring: the weight of each vertex that no class covers yet. Between colourings it equals
    /// `weights`.
    uncovered: List<i64>,
}

/// A set of kept vertices, which form disjoint cliques.
#[derive(Clone, Copy)]
struct Node<const W: usize> {
    slack: i64,
    /// The kept vertices and their neighbours.
    reach: [u64; W],
    /// The vertices that could each be added to the kept set. One in `reach` is adjacent to all of one cluster and would join
    /// it. Any other would start a cluster.
    candidates: [u64; W],
    /// The candidates that are left to branch on. The other candidates alone cannot exceed the slack.
    branches: [u64; W],
}

impl<const W: usize> RowSearch<W> {
    fn run(row: &Row, meter: &mut Meter) -> Check {
        let (count, none) = (row.coefficients.len(), [0; W]);
        let mut closed_neighbours: List<_> = (0..count).map(|place| flipped(none, place)).collect();
        let link = |from: usize, to: usize| closed_neighbours[from][to / 64] |= 1 << (to % 64);
        meter.spend(row.places.for_each_edge(row.graph, link))?;
        // Up to 1024 coefficients sum within `i64`, as `certificate.rs` refuses any above 2⁵².
        let weights: List<i64> =
            row.coefficients.iter().map(|&coefficient| coefficient as i64).collect();
        // Any negative capacity fails at the first node, so −1 stands for all of them, and fits `i64`.
        let capacity = (row.coefficients.iter().sum::<i128>() - row.bound).max(-1) as i64;
        let (cluster_mates, uncovered) = (List::filled(count, 0), weights.clone());
        let mut search = Self { weights, closed_neighbours, cluster_mates, uncovered };
        let all = (0..count).fold(none, flipped);
        let mut stack = List::from_iter([search.node(capacity, none, all, meter)?]);
        while let Some(node) = stack.last_mut() {
            // A vertex that would start a new cluster is branched on first.
            let starts_cluster = greatest(without(node.branches, node.reach));
            let Some(vertex) = starts_cluster.or(greatest(node.branches)) else {
                stack.pop();
                continue;
            };
            // The child covers the sets with this vertex, so the later branches of this node leave it out.
            node.branches = flipped(node.branches, vertex);
            node.candidates = flipped(node.candidates, vertex);
            let candidates = without(node.candidates, search.conflicts(node.reach, vertex));
            let reach = from_fn(|word| node.reach[word] | search.closed_neighbours[vertex][word]);
            let newly_reached = without(intersection(candidates, reach), node.reach);
            for_each(newly_reached, |reached| search.cluster_mates[reached] = vertex);
            let slack = node.slack - search.weights[vertex];
            let next = search.node(slack, reach, candidates, meter)?;
            stack.extend((next.branches != none).then_some(next));
        }
        Ok(())
    }

    /// The candidates that conflict with the candidate `vertex`. They never include `vertex`. Other bits mean nothing.
    ///
    /// If `vertex` would join a cluster, they are the candidates adjacent to exactly one of `vertex` and its mate there. If
    /// it would start a cluster, they are its neighbours that are also adjacent to a kept vertex.
    #[inline(always)]
    fn conflicts(&self, reach: [u64; W], vertex: usize) -> [u64; W] {
        let (around, around_mate) =
            (self.closed_neighbours[vertex], self.closed_neighbours[self.cluster_mates[vertex]]);
        if reach[vertex / 64] >> (vertex % 64) & 1 == 1 {
            from_fn(|word| around[word] ^ around_mate[word])
        } else {
            intersection(around, reach)
        }
    }

    /// Makes a node, and chooses its branches by a weighted greedy colouring. Fails if the kept set exceeds the capacity.
    ///
    /// A *class* is a set of candidates that conflict pairwise, so at most one of them is kept. A class therefore covers
    /// its lightest uncovered weight in every member, and uses up that much slack only once. The branches are the
    /// candidates that are not fully covered when the slack runs out.
    #[inline(always)]
    fn node(
        &mut self,
        slack: i64,
        reach: [u64; W],
        candidates: [u64; W],
        meter: &mut Meter,
    ) -> Check<Node<W>> {
        ensure(slack >= 0, "the row does not hold")?;
        let (mut branches, mut slack_left, mut changed, mut work) = (candidates, slack, [0; W], 30);
        // Each pass builds one class, and takes members in `reach` first. `joinable` has the branches that conflict with all
        // members so far. No vertex conflicts with itself, so each new member leaves `joinable`.
        while branches != [0; W] {
            let (mut class, mut joinable, mut lightest, mut heaviest) =
                ([0; W], branches, i64::MAX, 0);
            while let Some(member) =
                least(intersection(joinable, reach)).or_else(|| least(joinable))
            {
                (class, joinable) =
                    (flipped(class, member), intersection(joinable, self.conflicts(reach, member)));
                lightest = lightest.min(self.uncovered[member]);
                heaviest = heaviest.max(self.uncovered[member]);
                work += 8 + W;
            }
            if lightest > slack_left {
                break;
            }
            (slack_left, branches) = (slack_left - lightest, without(branches, class));
            // Members heavier than the lightest return to the branches. If all are equal, all are covered and none is read
            // again, so skipping the update only saves time.
            let to_update = if heaviest > lightest { class } else { [0; W] };
            for_each(to_update, |member| {
                self.uncovered[member] -= lightest;
                changed[member / 64] |= 1 << (member % 64);
                branches[member / 64] |= u64::from(self.uncovered[member] > 0) << (member % 64);
            });
        }
        for_each(changed, |vertex| self.uncovered[vertex] = self.weights[vertex]);
        meter.spend(work)?;
        Ok(Node { slack, reach, candidates, branches })
    }
}

fn intersection<const W: usize>(set: [u64; W], other: [u64; W]) -> [u64; W] {
    from_fn(|word| set[word] & other[word])
}

fn without<const W: usize>(set: [u64; W], other: [u64; W]) -> [u64; W] {
    from_fn(|word| set[word] & !other[word])
}

fn flipped<const W: usize>(mut set: [u64; W], place: usize) -> [u64; W] {
    set[place / 64] ^= 1 << (place % 64);
    set
}

fn least<const W: usize>(set: [u64; W]) -> Option<usize> {
    (0..W).find(|&word| set[word] != 0).map(|word| 64 * word + set[word].trailing_zeros() as usize)
}

fn greatest<const W: usize>(set: [u64; W]) -> Option<usize> {
    (0..W).rfind(|&word| set[word] != 0).map(|word| 64 * word + set[word].ilog2() as usize)
}

fn for_each<const W: usize>(set: [u64; W], mut visit: impl FnMut(usize)) {
    (0..W).for_each(|word| bits(set[word]).for_each(|bit| visit(64 * word + bit)));
}

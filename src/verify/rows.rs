//! A row: however its vertices are made into disjoint cliques, those that are deleted have coefficients that sum to its
//! bound or more. In other words, those that are kept sum to a *limit* at most.

use std::array::from_fn;

use super::places::Places;
use super::small::places;
use super::{Check, ensure};
use crate::base::graph::Adjacency;
use crate::host::memory::List;
use crate::work::control::Meter;

/// The row's vertices have their `places`.
pub(super) fn check(
    graph: &Adjacency,
    places: &Places,
    coefficients: &[i128],
    bound: i128,
    meter: &mut Meter,
) -> Check {
    let count = coefficients.len();
    if bound == 0 || count > 64 && is_star(graph, places, coefficients, bound, meter)? {
        return Ok(());
    }
    let limit = coefficients.iter().sum::<i128>() - bound;
    ensure(limit >= 0, "the row does not hold")?;
    ensure(count <= 1024, "a row of over 1024 vertices must be a star")?;
    // A coefficient has 52 bits at most, so their sum fits.
    let (weights, limit): (List<i64>, _) =
        (coefficients.iter().map(|&it| it as i64).collect(), limit as i64);
    match count {
        ..=64 => Search::<1>::run(graph, places, &weights, limit, meter),
        65..=128 => Search::<2>::run(graph, places, &weights, limit, meter),
        129..=256 => Search::<4>::run(graph, places, &weights, limit, meter),
        _ => Search::<16>::run(graph, places, &weights, limit, meter),
    }
}

/// Whether some *centre* meets the bound if it is deleted, and some of its neighbours if it is kept. No two of those are
/// adjacent, so only one of them is kept with it.
fn is_star(
    graph: &Adjacency,
    places: &Places,
    coefficients: &[i128],
    bound: i128,
    meter: &mut Meter,
) -> Check<bool> {
    for centre in (0..coefficients.len()).filter(|&centre| coefficients[centre] >= bound) {
        let (mut is_leaf, mut sum, mut greatest) = (List::filled(coefficients.len(), false), 0, 0);
        meter.spend(places.for_each_edge(graph, |from, to| is_leaf[to] |= from == centre))?;
        // Edges come in the order of their first ends. So of two neighbours, the earlier stays a leaf.
        places.for_each_edge(graph, |from, to| is_leaf[to] &= !is_leaf[from]);
        for (&coefficient, _) in coefficients.iter().zip(&is_leaf).filter(|(_, is_leaf)| **is_leaf)
        {
            (sum, greatest) = (sum + coefficient, coefficient.max(greatest));
        }
        if sum - greatest >= bound {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Tries the sets that can be kept, and skips those that cannot pass the limit. Sets are `W` words.
struct Search<'w, const W: usize> {
    weights: &'w [i64],
    /// Each vertex with its neighbours.
    rows: List<[u64; W]>,
    /// For a candidate in reach, a kept vertex of the cluster that it would join.
    hosts: List<usize>,
    uncovered: List<i64>,
}

#[derive(Clone, Copy)]
struct Level<const W: usize> {
    /// The limit, less what is kept.
    room: i64,
    /// The neighbours of what is kept, and the vertices that could each be kept as well.
    reach: [u64; W],
    candidates: [u64; W],
    /// The other candidates cannot pass the limit without one of these.
    branches: [u64; W],
}

impl<'w, const W: usize> Search<'w, W> {
    fn run(
        graph: &Adjacency,
        places: &Places,
        weights: &'w [i64],
        limit: i64,
        meter: &mut Meter,
    ) -> Check {
        let (count, none) = (weights.len(), [0; W]);
        let mut rows: List<_> = (0..count).map(|place| flipped(none, place)).collect();
        meter
            .spend(places.for_each_edge(graph, |from, to| rows[from][to / 64] |= 1 << (to % 64)))?;
        let mut search =
            Self { weights, rows, hosts: List::filled(count, 0), uncovered: weights.into() };
        let mut stack = List::with_capacity(count + 1);
        stack.push(search.level(limit, none, (0..count).fold(none, flipped), meter)?);
        while let Some(level) = stack.last_mut() {
            let Some(vertex) =
                greatest(without(level.branches, level.reach)).or(greatest(level.branches))
            else {
                stack.pop();
                continue;
            };
            // The sets with this vertex come now, and the later branches go without it.
            (level.branches, level.candidates) =
                (flipped(level.branches, vertex), flipped(level.candidates, vertex));
            let candidates = without(level.candidates, search.rivals(level.reach, vertex));
            let row = search.rows[vertex];
            for_each(without(within(candidates, row), level.reach), |newcomer| {
                search.hosts[newcomer] = vertex
            });
            let next = search.level(
                level.room - weights[vertex],
                from_fn(|word| level.reach[word] | row[word]),
                candidates,
                meter,
            )?;
            stack.push(next);
        }
        Ok(())
    }

    /// Among the candidates, those that make an induced path with `vertex` and a kept one: by seeing just one of it and
    /// its host, or by joining it to a cluster that it is not next to.
    #[inline(always)]
    fn rivals(&self, reach: [u64; W], vertex: usize) -> [u64; W] {
        let (row, host) = (self.rows[vertex], self.rows[self.hosts[vertex]]);
        if reach[vertex / 64] >> (vertex % 64) & 1 == 1 {
            from_fn(|word| row[word] ^ host[word])
        } else {
            within(row, reach)
        }
    }

    /// Covers the weights of candidates by *classes* of rivals. One of a class is kept at most, so it takes its lightest
    /// weight off each member, and just once off the room. What the room does not cover are the branches.
    #[inline(always)]
    fn level(
        &mut self,
        room: i64,
        reach: [u64; W],
        candidates: [u64; W],
        meter: &mut Meter,
    ) -> Check<Level<W>> {
        ensure(room >= 0, "the row does not hold")?;
        let (mut branches, mut left, mut work) = (candidates, room, 30);
        for_each(candidates, |vertex| self.uncovered[vertex] = self.weights[vertex]);
        while branches != [0; W] {
            let (mut class, mut open, mut lightest) = ([0; W], branches, i64::MAX);
            while let Some(member) = least(within(open, reach)).or_else(|| least(open)) {
                (class, open) = (flipped(class, member), within(open, self.rivals(reach, member)));
                lightest = lightest.min(self.uncovered[member]);
                work += 10 + W;
            }
            if lightest > left {
                break;
            }
            left -= lightest;
            for_each(class, |member| {
                self.uncovered[member] -= lightest;
                branches[member / 64] ^= u64::from(self.uncovered[member] == 0) << (member % 64);
            });
        }
        meter.spend(work)?;
        Ok(Level { room, reach, candidates, branches })
    }
}

fn within<const W: usize>(set: [u64; W], other: [u64; W]) -> [u64; W] {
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
    (0..W).for_each(|word| places(set[word]).for_each(|bit| visit(64 * word + bit)));
}

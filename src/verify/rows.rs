//! A row: however its vertices are made into disjoint cliques, those that are deleted have coefficients that sum to its
//! bound or more. In other words, those that are kept sum to a *limit* at most.

use std::array::from_fn;

use super::places::Places;
use super::small::places;
use super::{Check, ensure, wrong};
use crate::base::graph::Adjacency;
use crate::host::memory::List;
use crate::work::control::Meter;

pub(super) struct Row<'r> {
    pub graph: &'r Adjacency,
    /// Of its vertices.
    pub places: &'r Places,
    pub coefficients: List<i128>,
    pub bound: i128,
}

impl Row<'_> {
    pub fn check(&self, meter: &mut Meter) -> Check {
        match self.coefficients.len() {
            _ if self.bound == 0 => Ok(()),
            ..=64 => Search::<1>::run(self, meter),
            _ if self.is_star(meter)? => Ok(()),
            65..=128 => Search::<2>::run(self, meter),
            129..=256 => Search::<4>::run(self, meter),
            257..=512 => Search::<8>::run(self, meter),
            513..=1024 => Search::<16>::run(self, meter),
            _ => Err(wrong("a row of over 1024 vertices must be a star")),
        }
    }

    /// Whether some *centre* meets the bound if it is deleted, and some of its neighbours if it is kept. No two of those
    /// are adjacent, so only one of them is kept with it.
    fn is_star(&self, meter: &mut Meter) -> Check<bool> {
        let Self { graph, places, coefficients, bound } = self;
        for centre in (0..coefficients.len()).filter(|&centre| coefficients[centre] >= *bound) {
            let mut is_leaf = List::filled(coefficients.len(), false);
            meter.spend(places.for_each_edge(graph, |from, to| is_leaf[to] |= from == centre))?;
            // Of two that are adjacent, the earlier stays a leaf.
            places.for_each_edge(graph, |from, to| is_leaf[to] &= !is_leaf[from]);
            let leaves = || coefficients.iter().zip(&is_leaf).filter(|it| *it.1).map(|it| *it.0);
            if leaves().sum::<i128>() - leaves().max().unwrap_or(0) >= *bound {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Tries the sets that can be kept, and skips those that cannot pass the limit. Sets are `W` words.
struct Search<const W: usize> {
    weights: List<i64>,
    /// Each vertex with its neighbours.
    rows: List<[u64; W]>,
    /// For a candidate in reach, a kept vertex of the cluster that it would join.
    hosts: List<usize>,
    /// The weights, but while a level is made.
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

impl<const W: usize> Search<W> {
    fn run(row: &Row, meter: &mut Meter) -> Check {
        let (count, none) = (row.coefficients.len(), [0; W]);
        let mut rows: List<_> = (0..count).map(|place| flipped(none, place)).collect();
        let link = |from: usize, to: usize| rows[from][to / 64] |= 1 << (to % 64);
        meter.spend(row.places.for_each_edge(row.graph, link))?;
        // A coefficient has 52 bits at most, so their sum fits.
        let weights: List<i64> = row.coefficients.iter().map(|&it| it as i64).collect();
        let limit = (row.coefficients.iter().sum::<i128>() - row.bound).max(-1) as i64;
        let (hosts, uncovered) = (List::filled(count, 0), weights.clone());
        let (mut search, all) =
            (Self { weights, rows, hosts, uncovered }, (0..count).fold(none, flipped));
        let mut stack = List::from_iter([search.level(limit, [none, all], meter)?]);
        while let Some(level) = stack.last_mut() {
            let opening = greatest(without(level.branches, level.reach));
            let Some(vertex) = opening.or(greatest(level.branches)) else {
                stack.pop();
                continue;
            };
            // The sets with this vertex come now, and the later branches go without it.
            level.branches = flipped(level.branches, vertex);
            level.candidates = flipped(level.candidates, vertex);
            let candidates = without(level.candidates, search.rivals(level.reach, vertex));
            let reach = from_fn(|word| level.reach[word] | search.rows[vertex][word]);
            let newcomers = without(within(candidates, reach), level.reach);
            for_each(newcomers, |newcomer| search.hosts[newcomer] = vertex);
            let room = level.room - search.weights[vertex];
            let next = search.level(room, [reach, candidates], meter)?;
            stack.extend((next.branches != none).then_some(next));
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
    fn level(&mut self, room: i64, sets: [[u64; W]; 2], meter: &mut Meter) -> Check<Level<W>> {
        let [reach, candidates] = sets;
        ensure(room >= 0, "the row does not hold")?;
        let (mut branches, mut left, mut touched, mut work) = (candidates, room, [0; W], 30);
        while branches != [0; W] {
            let (mut class, mut open, mut lightest, mut heaviest) = ([0; W], branches, i64::MAX, 0);
            while let Some(member) = least(within(open, reach)).or_else(|| least(open)) {
                (class, open) = (flipped(class, member), within(open, self.rivals(reach, member)));
                lightest = lightest.min(self.uncovered[member]);
                heaviest = heaviest.max(self.uncovered[member]);
                work += 8 + W;
            }
            if lightest > left {
                break;
            }
            (left, branches) = (left - lightest, without(branches, class));
            for_each(if heaviest > lightest { class } else { [0; W] }, |member| {
                self.uncovered[member] -= lightest;
                touched[member / 64] |= 1 << (member % 64);
                branches[member / 64] |= u64::from(self.uncovered[member] > 0) << (member % 64);
            });
        }
        for_each(touched, |vertex| self.uncovered[vertex] = self.weights[vertex]);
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

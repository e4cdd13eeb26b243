//! The colouring bound. Of a class of candidates that all exclude each other, one is kept at most.

use super::nest::Nest;
use super::search::Frame;
use super::word_set::WordSet;
use crate::control::Meter;
use crate::cost::Weight;
use crate::memory::List;

#[derive(Clone)]
pub(super) struct Colouring<W> {
    /// For each candidate in reach, a kept vertex of the cluster that it would join.
    pub hosts: List<usize>,
    /// What the classes so far have not covered of each weight.
    residuals: List<W>,
}

impl<W: Weight> Colouring<W> {
    pub fn new(order: usize) -> Self {
        Self { hosts: List::filled(order, 0), residuals: List::filled(order, W::zero()) }
    }

    /// The candidates that cannot be kept together with `vertex`, among other vertices.
    #[inline(always)]
    pub fn rivals<const N: usize>(
        &self,
        rows: &[WordSet<N>],
        reach: WordSet<N>,
        vertex: usize,
    ) -> WordSet<N> {
        if reach.has(vertex) {
            rows[vertex] ^ rows[self.hosts[vertex]]
        } else {
            rows[vertex] & reach
        }
    }

    /// Covers candidates with classes, each paid for from `room`, and returns those that are left.
    ///
    /// A class takes its lightest weight off all its members. Two candidates out of reach never exclude
    /// each other, so a class has one of them at most, and takes it last.
    #[inline(always)]
    pub fn cover<const N: usize>(
        &mut self,
        nest: &Nest<W, N>,
        frame: &Frame<W, N>,
        room: &mut W,
        meter: &mut Meter,
    ) -> WordSet<N> {
        let (rows, reach) = (&nest.rows[..], frame.reach);
        let mut uncovered = frame.candidates;
        if !nest.is_uniform {
            uncovered
                .into_iter()
                .for_each(|vertex| self.residuals[vertex].clone_from(&nest.weights[vertex]));
            meter.charge(2 * uncovered.size() as usize);
        }
        while let Some(first) = (uncovered & reach).least() {
            let (mut class, mut open, mut next) = (WordSet::EMPTY, uncovered, Some(first));
            let mut lightest =
                if nest.is_uniform { &nest.weights[0] } else { &self.residuals[first] };
            while let Some(member) = next {
                class = class.with(member);
                open = open & (rows[member] ^ rows[self.hosts[member]]);
                next = (open & reach).least();
                if !nest.is_uniform {
                    lightest = lightest.min(&self.residuals[member]);
                }
                meter.charge(8 + N);
            }
            if let Some(outsider) = open.least() {
                class = class.with(outsider);
                if !nest.is_uniform {
                    lightest = lightest.min(&self.residuals[outsider]);
                }
            }
            meter.charge(15 + N);
            if *lightest > *room {
                return uncovered;
            }
            let value = lightest.clone();
            *room -= &value;
            if nest.is_uniform {
                uncovered = uncovered & !class;
                continue;
            }
            for member in class {
                self.residuals[member] -= &value;
                if self.residuals[member].is_zero() {
                    uncovered = uncovered.without(member);
                }
            }
        }
        uncovered
    }

    /// Goes on with classes of one vertex.
    #[inline(always)]
    pub fn cover_singly<const N: usize>(
        &self,
        nest: &Nest<W, N>,
        uncovered: WordSet<N>,
        mut room: W,
    ) -> WordSet<N> {
        let weights = if nest.is_uniform { &nest.weights } else { &self.residuals };
        let first_too_many = uncovered.into_iter().find(|&vertex| {
            room -= &weights[vertex];
            room.is_negative()
        });
        first_too_many.map_or(WordSet::EMPTY, |vertex| uncovered.from(vertex))
    }
}

//! The colouring bound. Of a class of candidates that all exclude each other, one is kept at most.

use super::frame::Frame;
use super::nest::Nest;
use super::word_set::WordSet;
use crate::base::cost::Weight;
use crate::host::memory::List;
use crate::work::control::Meter;

/// The search for a triple takes time in the square of the classes. So many of them are a near-clique,
/// where the colouring is good already.
const MOST_CLASSES: usize = 48;

#[derive(Clone)]
pub(super) struct Colouring<W, const N: usize> {
    /// For each candidate in reach, a kept vertex of the cluster that it would join.
    pub hosts: List<usize>,
    /// What the classes so far have not covered of each weight.
    residuals: List<W>,
    /// The classes of the last cover that no triple has used. With unequal weights, triples do not pay, and
    /// this is empty.
    classes: List<WordSet<N>>,
}

impl<W: Weight, const N: usize> Colouring<W, N> {
    pub fn new(order: usize) -> Self {
        Self {
            hosts: List::filled(order, 0),
            residuals: List::filled(order, W::zero()),
            classes: List::new(),
        }
    }

    /// The candidates that cannot be kept together with `vertex`, among other vertices.
    #[inline(always)]
    pub fn rivals(&self, rows: &[WordSet<N>], reach: WordSet<N>, vertex: usize) -> WordSet<N> {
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
    pub fn cover(
        &mut self,
        nest: &Nest<W, N>,
        frame: &Frame<W, N>,
        room: &mut W,
        meter: &mut Meter,
    ) -> WordSet<N> {
        let (rows, reach) = (&nest.rows[..], frame.reach);
        let mut uncovered = frame.candidates;
        self.classes.clear();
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
                self.classes.push(class);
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

    /// Covers more of `uncovered` at no cost. If a vertex can be kept with just one member of a class, and
    /// the two with none of a second class, then the vertex and both classes keep two at most. The two
    /// classes have paid for that already.
    #[inline(always)]
    pub fn cover_by_triples(
        &mut self,
        rows: &[WordSet<N>],
        reach: WordSet<N>,
        mut uncovered: WordSet<N>,
        meter: &mut Meter,
    ) -> WordSet<N> {
        if self.classes.len() > MOST_CLASSES {
            return uncovered;
        }
        for vertex in uncovered {
            if self.classes.len() < 2 {
                break;
            }
            if let Some([first, second]) = self.find_triple(rows, reach, vertex, meter) {
                self.classes.swap_remove(first.max(second));
                self.classes.swap_remove(first.min(second));
                uncovered = uncovered.without(vertex);
            }
        }
        uncovered
    }

    #[inline(always)]
    fn find_triple(
        &self,
        rows: &[WordSet<N>],
        reach: WordSet<N>,
        vertex: usize,
        meter: &mut Meter,
    ) -> Option<[usize; 2]> {
        let allies = !self.rivals(rows, reach, vertex);
        meter.charge(10 + (1 + N / 2) * self.classes.len());
        for (first, &class) in self.classes.iter().enumerate() {
            let fitting = class & allies;
            if fitting.size() <= 1 {
                let allies_of_both = match fitting.least() {
                    Some(only) => allies & !self.rivals(rows, reach, only),
                    None => WordSet::EMPTY,
                };
                meter.charge(10 + self.classes.len());
                for (second, &other) in self.classes.iter().enumerate() {
                    if (other & allies_of_both).is_empty() && second != first {
                        return Some([first, second]);
                    }
                }
            }
        }
        None
    }

    /// Goes on with classes of one vertex.
    #[inline(always)]
    pub fn cover_singly(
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

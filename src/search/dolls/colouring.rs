//! The colouring bound of the doll search, as in maximum-weight clique solvers.
//!
//! A *candidate* is an undecided vertex that makes no P3 with the kept ones. It is *in reach* if it has a kept neighbour, and so
//! would join that neighbour's cluster. Two candidates *exclude* each other if keeping both would make a P3 with a kept vertex.
//! A *class* is a set of candidates that all exclude each other, so at most one of them is kept.
//!
//! The *room* is the weight that the candidates may add without beating the best set. Each class takes a *value* out of the room,
//! and a candidate is *covered* once the values of its classes sum to its weight. Whatever is kept of the covered candidates
//! then fits in the room. So a better set keeps an uncovered candidate, and only those are branched on. Covering fewer is always
//! sound, so the greedy choices and early stops below affect only speed.
//!
//! The search calls `cover`, and may go on with `cover_by_triples` and `cover_singly`, which read what `cover` left here. `rows`
//! are closed neighbourhoods, as sets of `N` words.

use super::doll_graph::DollGraph;
use super::frame::Frame;
use super::word_set::WordSet;
use crate::base::cost::Weight;
use crate::host::memory::List;
use crate::work::control::Meter;

/// With more classes no triples are sought. That search takes time in the square of the classes, and so many classes mean a
/// near-clique, where the colouring is good already.
const MOST_CLASSES: usize = 48;

#[derive(Clone)]
pub(super) struct Colouring<W, const N: usize> {
    /// Indexed by vertex. For a candidate in reach, a kept vertex of the cluster that it would join. The search sets these.
    pub cluster_mates: List<usize>,
    /// Indexed by vertex: a candidate's weight, less the values of its classes so far. Unused if all weights are equal
    /// (`is_uniform`), since one class then covers all its members.
    residuals: List<W>,
    /// The classes of the last call of [`Self::cover`] that no triple has used. Empty if the weights differ, since triples
    /// do not repay their work then.
    classes: List<WordSet<N>>,
}

impl<W: Weight, const N: usize> Colouring<W, N> {
    pub fn new(order: usize) -> Self {
        Self {
            cluster_mates: List::filled(order, 0),
            residuals: List::filled(order, W::zero()),
            classes: List::new(),
        }
    }

    /// A set whose candidates are those that cannot be kept together with `vertex`. It may hold other vertices too.
    ///
    /// A vertex in reach joins its mate's cluster, so any other kept vertex must be adjacent to both of them or to neither. A
    /// vertex out of reach has no kept neighbour, so it makes a P3 with each neighbour in reach and that neighbour's mate.
    #[inline(always)]
    pub fn excluded_by(&self, rows: &[WordSet<N>], reach: WordSet<N>, vertex: usize) -> WordSet<N> {
        if reach.has(vertex) {
            rows[vertex] ^ rows[self.cluster_mates[vertex]]
        } else {
            rows[vertex] & reach
        }
    }

    /// Covers candidates with greedy classes, and takes each class's value out of `room`. Returns the uncovered candidates.
    ///
    /// A class's value is the least residual of its members, so each class covers at least one of them. Two candidates out of
    /// reach never exclude each other, so a class has at most one such *outsider*, which joins last. The covering ends at the
    /// first class that does not fit in the room, or when only outsiders are uncovered.
    #[inline(always)]
    pub fn cover(
        &mut self,
        graph: &DollGraph<W, N>,
        frame: &Frame<W, N>,
        room: &mut W,
        meter: &mut Meter,
    ) -> WordSet<N> {
        let (rows, reach) = (&graph.rows[..], frame.reach);
        let mut uncovered = frame.candidates;
        self.classes.clear();
        if !graph.is_uniform {
            uncovered
                .into_iter()
                .for_each(|vertex| self.residuals[vertex].clone_from(&graph.weights[vertex]));
            meter.charge(2 * uncovered.size() as usize);
        }
        while let Some(first) = (uncovered & reach).least() {
            // `open` holds the uncovered candidates that every member excludes, and `lightest` is the class's value so far.
            let (mut class, mut open, mut next) = (WordSet::EMPTY, uncovered, Some(first));
            let mut lightest =
                if graph.is_uniform { &graph.weights[0] } else { &self.residuals[first] };
            while let Some(member) = next {
                class = class.with(member);
                // This is `excluded_by` for a member in reach. Both rows hold the member, so the member leaves `open`.
                open = open & (rows[member] ^ rows[self.cluster_mates[member]]);
                next = (open & reach).least();
                if !graph.is_uniform {
                    lightest = lightest.min(&self.residuals[member]);
                }
                meter.charge(8 + N);
            }
            if let Some(outsider) = open.least() {
                class = class.with(outsider);
                if !graph.is_uniform {
                    lightest = lightest.min(&self.residuals[outsider]);
                }
            }
            meter.charge(15 + N);
            if *lightest > *room {
                return uncovered;
            }
            let value = lightest.clone();
            *room -= &value;
            if graph.is_uniform {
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

    /// Covers more of `uncovered` without using room, and returns the rest. A *triple* is a vertex and two classes that
    /// together keep at most two vertices. With equal weights, the room that the two classes took thus covers the vertex too,
    /// provided that each class serves in only one triple. With other weights `classes` is empty, and nothing happens.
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
                // The greater index goes first, since a removal moves the last class.
                self.classes.swap_remove(first.max(second));
                self.classes.swap_remove(first.min(second));
                uncovered = uncovered.without(vertex);
            }
        }
        uncovered
    }

    /// The indices of two classes that make a triple with `vertex`: if the vertex is kept, one of them keeps nothing.
    ///
    /// The vertex must exclude all members of the first class but at most one, `only`. Then the vertex and `only` must together
    /// exclude the whole second class. If there is no `only`, any other class serves as the second.
    #[inline(always)]
    fn find_triple(
        &self,
        rows: &[WordSet<N>],
        reach: WordSet<N>,
        vertex: usize,
        meter: &mut Meter,
    ) -> Option<[usize; 2]> {
        let compatible = !self.excluded_by(rows, reach, vertex);
        meter.charge(10 + (1 + N / 2) * self.classes.len());
        for (first, &class) in self.classes.iter().enumerate() {
            let fitting = class & compatible;
            if fitting.size() <= 1 {
                let compatible_with_both = match fitting.least() {
                    Some(only) => compatible & !self.excluded_by(rows, reach, only),
                    None => WordSet::EMPTY,
                };
                meter.charge(10 + self.classes.len());
                for (second, &other) in self.classes.iter().enumerate() {
                    if (other & compatible_with_both).is_empty() && second != first {
                        return Some([first, second]);
                    }
                }
            }
        }
        None
    }

    /// Covers the vertices of `uncovered` in ascending order, each as a class of its own, until one does not fit in `room`.
    /// Returns that vertex and all later ones.
    #[inline(always)]
    pub fn cover_singly(
        &self,
        graph: &DollGraph<W, N>,
        uncovered: WordSet<N>,
        mut room: W,
    ) -> WordSet<N> {
        let weights = if graph.is_uniform { &graph.weights } else { &self.residuals };
        let first_too_many = uncovered.into_iter().find(|&vertex| {
            room -= &weights[vertex];
            room.is_negative()
        });
        first_too_many.map_or(WordSet::EMPTY, |vertex| uncovered.starting_at(vertex))
    }
}

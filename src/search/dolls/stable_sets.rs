//! A second order for the dolls of a dense graph: partition the vertices greedily into large stable sets, and list them set
//! by set.
//!
//! A clique holds at most one vertex of a stable set, so the sets' heaviest members sum to a bound on any clique. The search's
//! colouring builds its classes in the order of the vertices, and so finds these sets again. If the best clique meets nearly
//! all sets, that bound prunes almost everything. Elsewhere the first order, by degrees, is several times as fast. Any order
//! gives the right optimum.

use super::doll_graph::DollGraph;
use super::word_set::WordSet;
use crate::base::cost::Weight;
use crate::host::memory::List;
use crate::work::control::Meter;

#[derive(Clone)]
struct GrownSet<const N: usize> {
    size: u32,
    members: WordSet<N>,
}

#[derive(Clone)]
pub(super) struct StableSetCover<const N: usize> {
    uncovered: WordSet<N>,
    /// For each vertex, the set that was last grown from it. If a member has been taken since, the size still serves as an
    /// estimate. A size of `u32::MAX` makes sure that every vertex is tried once.
    grown: List<GrownSet<N>>,
    /// The stable sets of the partition so far.
    taken: List<WordSet<N>>,
}

impl<const N: usize> StableSetCover<N> {
    pub fn new(order: usize) -> Self {
        Self {
            uncovered: (0..order).collect(),
            grown: List::filled(order, GrownSet { size: u32::MAX, members: WordSet::EMPTY }),
            taken: List::new(),
        }
    }

    /// A lazy greedy algorithm: looks at the largest grown set, takes it if it is still whole, and otherwise grows it anew.
    /// Returns whether all vertices were covered before the meter stopped.
    pub fn advance(&mut self, rows: &[WordSet<N>], meter: &mut Meter) -> bool {
        while let Some(seed) = self.uncovered.into_iter().max_by_key(|&seed| self.grown[seed].size)
        {
            if !meter.is_running() {
                return false;
            }
            meter.charge(3 * self.uncovered.size() as usize);
            let set = self.grown[seed].members;
            if set.has(seed) && (set & !self.uncovered).is_empty() {
                self.taken.push(set);
                self.uncovered = self.uncovered & !set;
            } else {
                let set = self.grow(rows, seed, meter);
                self.grown[seed] = GrownSet { size: set.size(), members: set };
            }
        }
        true
    }

    /// A maximal stable set of uncovered vertices that holds `seed`. Each new member is the vertex that leaves most
    /// candidates.
    fn grow(&self, rows: &[WordSet<N>], seed: usize, meter: &mut Meter) -> WordSet<N> {
        let (mut set, mut open, mut next) = (WordSet::EMPTY, self.uncovered, Some(seed));
        while let Some(member) = next {
            (set, open) = (set.with(member), open & !rows[member]);
            next = open.into_iter().max_by_key(|&vertex| (open & !rows[vertex]).size());
            meter.charge(3 * N * open.size() as usize);
        }
        set
    }

    /// The vertices set by set, if that order more than halves the gap between `to_beat`, the best kept weight so far, and
    /// the colouring's bound on a clique.
    pub fn better_order<W: Weight>(
        &self,
        graph: &DollGraph<W, N>,
        to_beat: &W,
    ) -> Option<List<usize>> {
        let heaviest = |set: WordSet<N>| set.into_iter().map(|member| &graph.weights[member]).max();
        let new_bound = W::total(self.taken.iter().copied().filter_map(heaviest));
        let old_bound = W::total(classes_in_order(&graph.rows).filter_map(heaviest));
        // The first test is `2 (new − to_beat) < old − to_beat`. It implies the second unless `to_beat` is above `new`.
        (new_bound.minus(to_beat) < old_bound.minus(&new_bound) && new_bound < old_bound)
            .then(|| self.taken.iter().copied().flatten().collect())
    }
}

/// The stable sets that a greedy colouring finds in the current order.
fn classes_in_order<const N: usize>(rows: &[WordSet<N>]) -> impl Iterator<Item = WordSet<N>> {
    let mut uncovered: WordSet<N> = (0..rows.len()).collect();
    std::iter::from_fn(move || {
        let (mut class, mut open) = (WordSet::EMPTY, uncovered);
        while let Some(member) = open.least() {
            (class, open) = (class.with(member), open & !rows[member]);
        }
        uncovered = uncovered & !class;
        (!class.is_empty()).then_some(class)
    })
}

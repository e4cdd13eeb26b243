//! A second order for the dolls of a dense graph: by large stable sets, each from what the earlier ones have left.
//!
//! The colouring bound follows the order, and so finds these sets again. That decides a graph whose best clique meets
//! nearly all of them. Elsewhere the order by degrees is several times as fast.

use super::nest::Nest;
use super::word_set::WordSet;
use crate::base::cost::Weight;
use crate::host::memory::List;
use crate::work::control::Meter;

#[derive(Clone)]
pub(super) struct StableSets<const N: usize> {
    left: WordSet<N>,
    /// For each vertex, the set that last grew from it. Once a member is taken, only its size counts, as an estimate.
    grown: List<(u32, WordSet<N>)>,
    taken: List<WordSet<N>>,
}

impl<const N: usize> StableSets<N> {
    pub fn new(order: usize) -> Self {
        Self {
            left: (0..order).collect(),
            grown: List::filled(order, (u32::MAX, WordSet::EMPTY)),
            taken: List::new(),
        }
    }

    /// Whether every vertex was in a set before the meter stopped.
    pub fn advance(&mut self, rows: &[WordSet<N>], meter: &mut Meter) -> bool {
        while let Some(seed) = self.left.into_iter().max_by_key(|&seed| self.grown[seed].0) {
            if !meter.is_running() {
                return false;
            }
            meter.charge(3 * self.left.size() as usize);
            let set = self.grown[seed].1;
            if set.has(seed) && (set & !self.left).is_empty() {
                self.taken.push(set);
                self.left = self.left & !set;
            } else {
                let set = self.grow(rows, seed, meter);
                self.grown[seed] = (set.size(), set);
            }
        }
        true
    }

    /// Each new member is the one that leaves most choice.
    fn grow(&self, rows: &[WordSet<N>], seed: usize, meter: &mut Meter) -> WordSet<N> {
        let (mut set, mut open, mut next) = (WordSet::EMPTY, self.left, Some(seed));
        while let Some(member) = next {
            (set, open) = (set.with(member), open & !rows[member]);
            next = open.into_iter().max_by_key(|&vertex| (open & !rows[vertex]).size());
            meter.charge(3 * N * open.size() as usize);
        }
        set
    }

    /// The vertices, set by set, if that at least halves what a colouring allows a clique beyond the `record`.
    pub fn better_order<W: Weight>(&self, nest: &Nest<W, N>, record: &W) -> Option<List<usize>> {
        let heaviest = |set: WordSet<N>| set.into_iter().map(|member| &nest.weights[member]).max();
        let ours = W::total(self.taken.iter().copied().filter_map(heaviest));
        let usual = W::total(classes_in_order(&nest.rows).filter_map(heaviest));
        (ours.minus(record) < usual.minus(&ours) && ours < usual)
            .then(|| self.taken.iter().copied().flatten().collect())
    }
}

fn classes_in_order<const N: usize>(rows: &[WordSet<N>]) -> impl Iterator<Item = WordSet<N>> {
    let mut left: WordSet<N> = (0..rows.len()).collect();
    std::iter::from_fn(move || {
        let (mut class, mut open) = (WordSet::EMPTY, left);
        while let Some(member) = open.least() {
            (class, open) = (class.with(member), open & !rows[member]);
        }
        left = left & !class;
        (!class.is_empty()).then_some(class)
    })
}

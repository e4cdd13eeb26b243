//! The scheduler: it shares out work among the open parts and their techniques.
//!
//! A part is a component of the kernel, with its own numbering, solution and bound. In each round every
//! technique of every open part makes a claim, and earns credit in proportion to it. One whose credit
//! has grown to a worthwhile slice runs. All of this counts work and not time, so it repeats.

mod account;
mod coarse;
mod findings;
mod jobs;
mod part;
mod priorities;

use fastrand::Rng;

use crate::control::Halt;
use crate::cost::{WORD_WEIGHT_BITS, Weight};
use crate::graph::Weighted;
use crate::memory::List;
use crate::round::Round;
use crate::statistics::Statistics;
use crate::threads::ThreadPool;
pub(crate) use coarse::Coarse;
use part::Part;

/// A round is a third of the work so far, so that an early proof wastes little, but not past a length
/// at which threads wait long for work and callers for news. Large parts need longer ones, to make up
/// for a cold cache.
const SHORTEST_ROUND: u64 = 30_000;
const LONGEST_ROUND: u64 = 4_000_000;
const LONGEST_ROUND_PER_ELEMENT: u64 = 100;
const LONGEST_ROUND_OF_ALL: u64 = 40_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub threads: usize,
    pub seed: u64,
    /// Whether a proof counts for more than a small gap on the way to it.
    pub must_prove: bool,
}

pub(crate) struct Scheduler<'g, W> {
    open: List<Part<'g, W>>,
    /// The solution of each part that is proved, and their weight together.
    proved: List<Option<List<bool>>>,
    proved_weight: W,
    work: u64,
}

impl<'g, W: Weight> Scheduler<'g, W> {
    pub fn new(
        problems: &'g [Weighted<W>],
        coarse: &'g [Coarse],
        starts: List<List<bool>>,
        settings: Settings,
    ) -> Self {
        let mut seeds = Rng::with_seed(settings.seed);
        let part = |(number, start): (usize, _)| {
            Part::new(
                number,
                &problems[number],
                &coarse[number],
                start,
                Settings { seed: seeds.u64(..), ..settings },
            )
        };
        Self {
            open: starts.into_iter().enumerate().map(part).collect(),
            proved: List::filled(problems.len(), None),
            proved_weight: W::zero(),
            work: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    pub fn cost(&self) -> W {
        self.proved_weight.plus(&W::total(self.open.iter().map(|part| &part.cost)))
    }

    pub fn bound(&self) -> W {
        self.proved_weight.plus(&W::total(self.open.iter().map(|part| &part.bound)))
    }

    /// The best solution of each part, in order.
    pub fn solutions(&self) -> impl Iterator<Item = &[bool]> {
        let mut open = self.open.iter().map(|part| &*part.solution);
        self.proved.iter().map_while(move |proved| proved.as_deref().or_else(|| open.next()))
    }

    /// Hands out about `most_work` at most, and returns the work done.
    pub fn run_round(
        &mut self,
        most_work: u64,
        pool: &mut ThreadPool,
        halt: &Halt,
        statistics: &mut Statistics,
    ) -> u64 {
        let length = self.round_length().min(most_work.max(SHORTEST_ROUND));
        // Weights of any size become floats in one scale.
        let shift = self.cost().bit_length().saturating_sub(WORD_WEIGHT_BITS.into());
        let claims: f64 = self.open.iter_mut().map(|part| part.stake_claims(shift)).sum();

        let mut round = Round::default();
        self.open.iter_mut().for_each(|part| part.add_jobs(&mut round, length as f64 / claims));
        round.run(pool, halt);

        let work = self.open.iter_mut().map(|part| part.collect(statistics)).sum();
        self.work += work;
        self.close_proved_parts();
        work
    }

    fn round_length(&self) -> u64 {
        let size: u64 = self.open.iter().map(|part| part.size() as u64).sum();
        let longest = (LONGEST_ROUND_PER_ELEMENT * size).clamp(LONGEST_ROUND, LONGEST_ROUND_OF_ALL);
        (self.work / 3).max(20 * size).clamp(SHORTEST_ROUND, longest)
    }

    fn close_proved_parts(&mut self) {
        self.open.retain_mut(|part| {
            assert!(part.bound <= part.cost, "a part's bound is above its solution");
            let is_open = part.bound < part.cost;
            if !is_open {
                self.proved_weight += &part.cost;
                self.proved[part.number] = Some(std::mem::take(&mut part.solution));
            }
            is_open
        });
    }
}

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
mod record;

use fastrand::Rng;

use crate::base::cost::{WORD_WEIGHT_BITS, Weight};
use crate::base::graph::Weighted;
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::work::control::Halt;
use crate::work::round::Round;
use crate::work::statistics::Statistics;
pub(crate) use coarse::Coarse;
use part::Part;
pub(crate) use record::{Ancestry, Inheritance, PartRecord, Tag};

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
    /// Whether the parts will be recorded, with their rows.
    pub remembers: bool,
}

pub(crate) struct Scheduler<'g, W> {
    /// Only solutions that weigh less than this, in all parts together, matter.
    pub cutoff: Option<W>,
    open: List<Part<'g, W>>,
    proved: List<Part<'g, W>>,
    proved_weight: W,
    work: u64,
}

impl<'g, W: Weight> Scheduler<'g, W> {
    pub fn new(
        problems: &'g [Weighted<W>],
        coarse: &'g [Coarse],
        starts: List<List<bool>>,
        inheritances: &'g [Inheritance],
        settings: Settings,
    ) -> Self {
        let mut seeds = Rng::with_seed(settings.seed);
        let part = |(number, start): (usize, _)| {
            let settings = Settings { seed: seeds.u64(..), ..settings };
            Part::new(
                number,
                &problems[number],
                &coarse[number],
                start,
                &inheritances[number],
                settings,
            )
        };
        let open = starts.into_iter().enumerate().map(part).collect();
        let mut scheduler =
            Self { cutoff: None, open, proved: List::new(), proved_weight: W::zero(), work: 0 };
        scheduler.close_proved_parts();
        scheduler
    }

    pub fn work(&self) -> u64 {
        self.work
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
        let mut parts: List<_> = self.open.iter().chain(&self.proved).collect();
        parts.sort_unstable_by_key(|part| part.number);
        parts.into_iter().map(|part| &*part.solution)
    }

    /// `tags` has those of each part. Its weights must fit an `i128`.
    pub fn into_records(self, mut tags: List<List<Tag>>) -> List<PartRecord> {
        let record = |part: Part<W>| {
            let tags = std::mem::take(&mut tags[part.number]);
            part.into_record(tags)
        };
        self.open.into_iter().chain(self.proved).map(record).collect()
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

        if let Some(cutoff) = &self.cutoff {
            // The other parts cost their bounds at least. Those only rise, so a part's cutoff only falls.
            let room = cutoff.minus(&self.bound());
            self.open.iter_mut().for_each(|part| part.cutoff = Some(part.bound.plus(&room)));
        }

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
        assert!(
            self.open.iter().all(|part| part.bound <= part.cost),
            "a part's bound is above its solution"
        );
        if self.open.iter().all(|part| part.bound < part.cost) {
            return;
        }
        for mut part in std::mem::take(&mut self.open) {
            if part.bound < part.cost {
                self.open.push(part);
            } else {
                self.proved_weight += &part.cost;
                part.close();
                self.proved.push(part);
            }
        }
    }
}

//! The scheduler: it shares out work among the open parts and their techniques.
//!
//! A part is a component of the kernel, or an area of one, with its own numbering, solution and bound. In each
//! round every technique of every open part makes a claim, and earns credit in proportion to it. One whose credit
//! has grown to a worthwhile slice runs. All of this counts work and not time, so it repeats.
//!
//! Under a limit all parts are open together, since the end may come at any time. Without one they are taken in
//! batches, each until its work stops paying, so that the techniques' memory does not grow with the graph.

mod account;
mod areas;
mod board;
mod coarse;
mod curve;
mod engines;
mod part;
mod record;
mod shares;
mod stopping;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use crate::base::cost::{WORD_WEIGHT_BITS, Weight};
use crate::base::graph::Weighted;
use crate::evidence::{Checker, Steps};
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::work::control::Halt;
use crate::work::round::Round;
use crate::work::statistics::{Statistics, TechniqueSet};
pub(crate) use areas::Division;
pub(crate) use coarse::Coarse;
use part::Part;
pub(crate) use record::{Ancestry, Inheritance, PartRecord, Tag};
pub(crate) use stopping::usual_budget;
use stopping::{Outlook, Stopping};

/// A round is a share of the work so far, so that an early proof wastes little and claims stay fresh, but not
/// past a length at which threads wait long for work and callers for news. Large parts need longer ones, to make
/// up for a cold cache.
const ROUNDS_PER_WORK_SO_FAR: u64 = 4;
const SHORTEST_ROUND: u64 = 30_000;
const LONGEST_ROUND: u64 = 4_000_000;
const LONGEST_ROUND_PER_ELEMENT: u64 = 100;
const LONGEST_ROUND_OF_ALL: u64 = 40_000_000;
/// The vertices and edges of an area. Its seams then cost a few tenths of a percent of the bound.
pub(crate) const AREA_SIZE: usize = 400_000;
/// The vertices and edges of a batch, unless one part has more. Two areas must fit, or a thread would be idle.
const BATCH_SIZE: usize = 2 * AREA_SIZE;
/// Two parts of at least this size are a batch already.
const LEAST_SIZE_IN_A_PAIR: usize = BATCH_SIZE / 6;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// How many jobs the local search runs side by side, and how many each exact search does.
    pub annealers: usize,
    pub search_workers: usize,
    pub seed: u64,
    pub without: TechniqueSet,
    /// The vertices and edges of the graph before its reductions.
    pub whole_size: usize,
    /// The same after them.
    pub kernel_size: usize,
    /// Who checks the bound, if a proof is asked for.
    pub checker: Option<Checker>,
    /// Whether a proof counts for more than a small gap on the way to it.
    pub must_prove: bool,
    /// Whether it goes on until it is stopped from outside, and not only while work pays.
    pub has_limit: bool,
    /// Whether the parts will be recorded, with their rows.
    pub remembers: bool,
    /// Whether a part that has not changed since the last solve has had its work.
    pub may_rest: bool,
    /// The gap of what has been left out for that reason, in weights.
    pub resting_gap: f64,
}

pub(crate) struct Scheduler<'g, W> {
    /// Only solutions that weigh less than this, in all parts together, matter.
    pub cutoff: Option<W>,
    /// The next part is the last.
    waiting: List<Part<'g, W>>,
    open: List<Part<'g, W>>,
    closed: List<Part<'g, W>>,
    /// Of the parts that are not open.
    idle_cost: W,
    idle_bound: W,
    settings: Settings,
    /// Weights of any size become floats once they are divided by two to this power.
    shift: u64,
    stopping: Stopping,
    /// The cost of the batch's parts that have been proved.
    proved_in_batch: f64,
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
        let (mut seeds, mut waiting, mut closed) =
            (Rng::with_seed(settings.seed), List::new(), List::new());
        for (number, start) in starts.into_iter().enumerate() {
            let own = Settings { seed: seeds.u64(..), ..settings };
            let part = Part::new(
                number,
                &problems[number],
                &coarse[number],
                start,
                &inheritances[number],
                own,
            );
            let rests = part.is_proved() || settings.may_rest && inheritances[number].is_unchanged;
            if rests { &mut closed } else { &mut waiting }.push(part);
        }
        waiting.reverse();
        let boards = || waiting.iter().chain(&closed).map(|part| &part.board);
        let idle_cost = W::total(boards().map(|board| &board.cost));
        let mut scheduler = Self {
            cutoff: None,
            idle_bound: W::total(boards().map(|board| &board.bound)),
            shift: idle_cost.bit_length().saturating_sub(WORD_WEIGHT_BITS.into()),
            idle_cost,
            waiting,
            open: List::new(),
            closed,
            settings,
            stopping: Stopping::default(),
            proved_in_batch: 0.0,
            work: 0,
        };
        scheduler.open_batch();
        scheduler
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether every part is proved, or has had its work.
    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    pub fn cost(&self) -> W {
        self.idle_cost.plus(&W::total(self.open.iter().map(|part| &part.board.cost)))
    }

    pub fn bound(&self) -> W {
        self.idle_bound.plus(&W::total(self.open.iter().map(|part| &part.board.bound)))
    }

    /// That of each part, in order.
    pub fn costs(&self) -> List<W> {
        self.of_each(W::zero(), |part| part.board.cost.clone())
    }

    /// The best solution of each part, in order.
    pub fn solutions(&self) -> List<&[bool]> {
        self.of_each(&[][..], |part| &part.board.solution)
    }

    /// That of each part, in order. It is taken from the part.
    pub fn take_evidence(&mut self) -> List<Steps> {
        let mut evidence = self.of_each(Steps::default(), |_| Steps::default());
        for part in self.waiting.iter_mut().chain(&mut self.open).chain(&mut self.closed) {
            evidence[part.number] = std::mem::take(&mut part.board.evidence);
        }
        evidence
    }

    /// Whether some part might have a better bound, but for the size of its evidence.
    pub fn was_overwhelmed(&self) -> bool {
        self.open.iter().chain(&self.closed).any(|part| part.was_overwhelmed && !part.is_proved())
    }

    fn of_each<'s, T: Clone>(&'s self, blank: T, get: impl Fn(&'s Part<'g, W>) -> T) -> List<T> {
        let mut values =
            List::filled(self.waiting.len() + self.open.len() + self.closed.len(), blank);
        for part in self.waiting.iter().chain(&self.open).chain(&self.closed) {
            values[part.number] = get(part);
        }
        values
    }

    /// Closes the parts that are still open.
    pub fn stop(&mut self) {
        self.close_where(|_| true);
    }

    /// After [`stop`](Self::stop). `tags` has those of each part, whose weights must fit an `i128`.
    pub fn into_records(self, mut tags: List<List<Tag>>) -> List<PartRecord> {
        let record = |part: Part<W>| {
            let tags = std::mem::take(&mut tags[part.number]);
            part.into_record(tags)
        };
        self.closed.into_iter().chain(self.waiting).map(record).collect()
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
        let staked: List<f64> =
            self.open.iter_mut().map(|part| part.stake_claims(self.shift)).collect();
        let claims: f64 = staked.iter().sum();
        // The two need about the same work in the end. By their claims they would get it in turns, with a thread idle.
        let shares_evenly = self.is_pair() && staked.iter().all(|&claim| claim > 0.0);
        if let Some(cutoff) = &self.cutoff {
            // The other parts cost their bounds at least. Those only rise, so a part's cutoff only falls.
            let room = cutoff.minus(&self.bound());
            self.open
                .iter_mut()
                .for_each(|part| part.board.cutoff = Some(part.board.bound.plus(&room)));
        }

        let mut round = Round::default();
        for (part, &own) in self.open.iter_mut().zip(&staked) {
            part.add_jobs(
                &mut round,
                length as f64 / if shares_evenly { 2.0 * own } else { claims },
            );
        }
        round.run(pool, halt);

        let work = self.open.iter_mut().map(|part| part.collect(statistics)).sum();
        self.work += work;
        self.proved_in_batch += self.roughly(self.open.iter().filter(|part| part.is_proved())).0;
        self.close_where(Part::is_proved);
        let (cost, gap) = self.roughly(self.open.iter());
        let outlook = Outlook {
            cost: self.proved_in_batch + cost,
            gap,
            has_caught_up: self.open.iter().all(Part::has_caught_up),
            promise: self.open.iter().map(|part| part.verdict.promise).sum(),
            provable_gap: self.roughly(self.open.iter().filter(|part| part.verdict.is_provable)).1,
        };
        let has_stopped_paying = self.stopping.is_due(work, &outlook);
        if claims == 0.0 || has_stopped_paying && !self.is_open_ended() {
            self.stop();
        }
        if self.open.is_empty() {
            self.open_batch();
        }
        work
    }

    /// Whether a batch is just two large parts of about one size, as areas are.
    fn is_pair(&self) -> bool {
        let [one, other] = &self.open[..] else { return false };
        let (smaller, greater) = (one.size().min(other.size()), one.size().max(other.size()));
        self.works_in_batches() && smaller >= LEAST_SIZE_IN_A_PAIR && 2 * smaller > greater
    }

    fn works_in_batches(&self) -> bool {
        !self.settings.has_limit && !self.settings.must_prove
    }

    /// Without a search, a proof might never come.
    fn is_open_ended(&self) -> bool {
        self.settings.has_limit
            || self.settings.must_prove && self.open.iter().any(Part::has_search)
    }

    fn round_length(&self) -> u64 {
        let size: u64 = self.open.iter().map(|part| part.size() as u64).sum();
        let longest = (LONGEST_ROUND_PER_ELEMENT * size).clamp(LONGEST_ROUND, LONGEST_ROUND_OF_ALL);
        (self.stopping.work() / ROUNDS_PER_WORK_SO_FAR)
            .max(20 * size)
            .clamp(SHORTEST_ROUND, longest)
    }

    /// The cost and the gap of some parts.
    fn roughly<'p>(&self, parts: impl Iterator<Item = &'p Part<'g, W>>) -> (f64, f64)
    where
        'g: 'p,
    {
        parts.fold((0.0, 0.0), |(cost, gap), Part { board, .. }| {
            let own_gap = board.cost.minus(&board.bound).coarse(self.shift);
            (cost + board.cost.coarse(self.shift) as f64, gap + own_gap as f64)
        })
    }

    /// The batches that are left are of about equal size.
    fn open_batch(&mut self) {
        let left: usize = self.waiting.iter().map(Part::size).sum();
        let batches = if self.works_in_batches() { left.div_ceil(BATCH_SIZE).max(1) } else { 1 };
        let wanted = left / batches;
        let mut size = 0;
        while self.waiting.last().is_some_and(|next| size == 0 || size + next.size() / 2 < wanted)
            && !self.is_pair()
            && let Some(mut part) = self.waiting.pop()
        {
            size += part.size();
            self.idle_cost -= &part.board.cost;
            self.idle_bound -= &part.board.bound;
            part.open();
            self.open.push(part);
        }
        let heirs = self.open.iter().filter(|part| self.settings.may_rest && part.has_parent());
        let inherited_size = heirs.map(Part::size).sum();
        let gap = self.roughly(self.open.iter()).1;
        let elsewhere = self.idle_cost.minus(&self.idle_bound).coarse(self.shift) as f64
            + self.settings.resting_gap / libm::exp2(self.shift as f64);
        let share = gap.max(1.0) / (gap.max(1.0) + elsewhere);
        (self.stopping, self.proved_in_batch) =
            (Stopping::new(share, self.settings.whole_size, [size, inherited_size], gap), 0.0);
    }

    fn close_where(&mut self, should_close: impl Fn(&Part<'g, W>) -> bool) {
        if !self.open.iter().any(&should_close) {
            return;
        }
        for mut part in std::mem::take(&mut self.open) {
            if should_close(&part) {
                self.idle_cost += &part.board.cost;
                self.idle_bound += &part.board.bound;
                part.close();
                self.closed.push(part);
            } else {
                self.open.push(part);
            }
        }
    }
}

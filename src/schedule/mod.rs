//! The scheduler: it shares out work among the open parts and their techniques.
//!
//! A part is a component of the reduced graph, or an area of one, with its own numbering, solution and bound. Work is
//! handed out in rounds. The [`policy`] gives a priority to each technique of the [`portfolio`] on each open part, and
//! each earns credit in proportion to it. One whose credit is enough for a job runs. All of this counts work and not
//! time, so a solve can be repeated exactly.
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
mod policy;
mod portfolio;
mod record;
mod role;
mod settings;
mod stopping;
#[cfg(test)]
mod tests;
mod tuning;

use fastrand::Rng;

use crate::base::cost::{WORD_WEIGHT_BITS, Weight};
use crate::base::graph::Weighted;
use crate::evidence::Steps;
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::work::control::Halt;
use crate::work::round::Round;
use crate::work::statistics::Statistics;
pub(crate) use areas::Division;
use board::Board;
pub(crate) use coarse::Coarse;
use part::Part;
pub(crate) use record::{Ancestry, Inheritance, PartRecord, Tag};
pub(crate) use settings::Settings;
pub(crate) use stopping::usual_budget;
use stopping::{Batch, Outlook, Stopping};
pub(crate) use tuning::AREA_SIZE;
use tuning::*;

/// The vertices and edges of a batch, unless one part has more. Two areas must fit, or a thread would be idle.
const BATCH_SIZE: usize = 2 * AREA_SIZE;
/// Two parts of at least this size are a batch already.
const LEAST_SIZE_IN_A_PAIR: usize = BATCH_SIZE / 6;
/// What a round costs on the meter for each open part. So even rounds without a job use up a work limit.
const PLANNING_WORK: u64 = 400;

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
            let board =
                Board::new(&problems[number], &coarse[number], start, &inheritances[number], own);
            let part = Part::new(number, board);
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
        let length = self.round_length().min(most_work.max(SHORTEST_JOB));
        let priorities: List<f64> =
            self.open.iter_mut().map(|part| part.prioritise(self.shift)).collect();
        let total: f64 = priorities.iter().sum();
        // The two need about the same work in the end. By their priorities they would get it in turns, with a thread
        // idle.
        let shares_evenly = self.is_pair() && priorities.iter().all(|&own| own > 0.0);
        if let Some(cutoff) = &self.cutoff {
            // The other parts cost their bounds at least. Those only rise, so a part's cutoff only falls.
            let room = cutoff.minus(&self.bound());
            self.open
                .iter_mut()
                .for_each(|part| part.board.cutoff = Some(part.board.bound.plus(&room)));
        }

        let mut round = Round::default();
        for (part, &own) in self.open.iter_mut().zip(&priorities) {
            part.add_jobs(
                &mut round,
                length as f64 / if shares_evenly { 2.0 * own } else { total },
            );
        }
        round.run(pool, halt);

        let work = self.open.iter_mut().map(|part| PLANNING_WORK + part.collect(statistics)).sum();
        self.work += work;
        self.proved_in_batch += self.roughly(self.open.iter().filter(|part| part.is_proved())).0;
        self.close_where(Part::is_proved);
        let (cost, gap) = self.roughly(self.open.iter());
        let outlook = Outlook {
            cost: self.proved_in_batch + cost,
            gap,
            provable_gap: self.roughly(self.open.iter().filter(|part| part.is_provable)).1,
            has_caught_up: self.open.iter().all(Part::has_caught_up),
            forecast: self.open.iter().map(|part| part.forecast).sum(),
        };
        let has_stopped_paying = self.stopping.is_due(work, &outlook);
        if total == 0.0 || has_stopped_paying && !self.is_open_ended() {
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
        let for_the_cache = ROUND_PER_ELEMENT * size.min(BATCH_SIZE as u64);
        (self.stopping.work() / ROUNDS_PER_WORK_SO_FAR)
            .clamp(SHORTEST_JOB, LONGEST_ROUND)
            .max(for_the_cache)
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
        let heirs = self.open.iter().filter(|part| part.continues_parent());
        let inherited_size = heirs.map(Part::size).sum();
        let gap = self.roughly(self.open.iter()).1;
        let elsewhere = self.idle_cost.minus(&self.idle_bound).coarse(self.shift) as f64
            + self.settings.resting_gap / libm::exp2(self.shift as f64);
        let share_of_gap = gap.max(1.0) / (gap.max(1.0) + elsewhere);
        self.stopping = Stopping::new(Batch { size, inherited_size, gap, share_of_gap });
        self.proved_in_batch = 0.0;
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

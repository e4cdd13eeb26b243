//! The scheduler: runs a portfolio of techniques on the parts of the reduced graph, and shares out the work among them.
//!
//! `solve::pipeline` builds a [`Scheduler`] and calls [`Scheduler::run_round`] until a limit is met or no part is left. Each
//! part has its own vertex numbering, incumbent and lower bound. Parts share no vertex, so their bounds add up. An
//! [area](areas) of a large part counts as a part here.
//!
//! Before a round, the [`policy`] gives a priority to each technique of the [`portfolio`] on each open part. A technique
//! earns credit in proportion to its priority, and runs once the credit is enough for a job. All of this counts work and not
//! time, so a solve can be repeated exactly.
//!
//! A part is first *waiting*, then *open* while techniques run on it, and then *closed*. Under a limit, and in `exact`, all
//! parts are open together. Otherwise they are opened in *batches*, so that the techniques' memory does not grow with the
//! graph, and the rule in [`stopping`] ends each batch. A batch of just two large parts of similar size is a *pair*.

mod account;
mod areas;
mod blackboard;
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
use blackboard::Blackboard;
pub(crate) use coarse::CoarseWeights;
use part::Part;
pub(crate) use record::{Inheritance, PartRecord, RecordIndex, Tag};
pub(crate) use settings::Settings;
pub(crate) use stopping::usual_budget;
use stopping::{Batch, BatchProgress, StoppingRule};
pub(crate) use tuning::AREA_SIZE;
use tuning::*;

/// The size that a batch aims at. A larger batch takes more memory. Two areas must fit, or the second thread would be idle.
const BATCH_SIZE: usize = 2 * AREA_SIZE;
/// The least size of each part of a pair. A pair takes no third part, even if it is below `BATCH_SIZE`.
const LEAST_SIZE_IN_A_PAIR: usize = BATCH_SIZE / 6;
/// The work charged in each round for each open part, so that even rounds without a job use up a work limit.
const PLANNING_WORK: u64 = 400;

pub(crate) struct Scheduler<'g, W> {
    /// Only solutions that weigh less than this, in all parts together, matter.
    pub cutoff: Option<W>,
    /// In reverse order: the last part of the list is opened next.
    waiting: List<Part<'g, W>>,
    open: List<Part<'g, W>>,
    closed: List<Part<'g, W>>,
    /// The total cost and the total bound of the waiting and the closed parts.
    idle_cost: W,
    idle_bound: W,
    settings: Settings,
    /// Priorities, forecasts and gaps are compared across parts in *scheduler units*: weights divided by `2^shift`, so that
    /// weights of any size fit a float.
    shift: u64,
    /// The stopping rule of the current batch.
    stopping: StoppingRule,
    /// The cost of the current batch's parts that have been proved optimal and closed, in scheduler units.
    proved_in_batch: f64,
    /// The work of all rounds so far.
    work: u64,
}

impl<'g, W: Weight> Scheduler<'g, W> {
    /// The four lists have an entry for each part: its graph, its coarse weights, a solution to start from, and what it
    /// inherits from the last solve. The first batch is opened at once.
    pub fn new(
        problems: &'g [Weighted<W>],
        coarse: &'g [CoarseWeights],
        starts: List<List<bool>>,
        inheritances: &'g [Inheritance],
        settings: Settings,
    ) -> Self {
        let (mut seeds, mut waiting, mut closed) =
            (Rng::with_seed(settings.seed), List::new(), List::new());
        for (number, start) in starts.into_iter().enumerate() {
            let part_settings = Settings { seed: seeds.u64(..), ..settings };
            let board = Blackboard::new(
                &problems[number],
                &coarse[number],
                start,
                &inheritances[number],
                part_settings,
            );
            let part = Part::new(number, board);
            // If this solve continues the last solve of a `Solver`, an unchanged part has had its budget already.
            let needs_no_work = part.is_proved()
                || settings.continues_last_solve && inheritances[number].is_unchanged;
            if needs_no_work { &mut closed } else { &mut waiting }.push(part);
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
            stopping: StoppingRule::default(),
            proved_in_batch: 0.0,
            work: 0,
        };
        scheduler.open_batch();
        scheduler
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether every part is closed. `run_round` opens the next batch at once, so no part waits while none is open.
    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    pub fn cost(&self) -> W {
        self.idle_cost.plus(&W::total(self.open.iter().map(|part| &part.board.cost)))
    }

    pub fn bound(&self) -> W {
        self.idle_bound.plus(&W::total(self.open.iter().map(|part| &part.board.bound)))
    }

    /// The weight of each part's incumbent, indexed by part.
    pub fn costs(&self) -> List<W> {
        self.map_parts(W::zero(), |part| part.board.cost.clone())
    }

    /// The incumbent of each part, indexed by part.
    pub fn solutions(&self) -> List<&[bool]> {
        self.map_parts(&[][..], |part| &part.board.solution)
    }

    /// Moves out the proof steps behind each part's bound, indexed by part.
    pub fn take_evidence(&mut self) -> List<Steps> {
        let mut evidence = self.map_parts(Steps::default(), |_| Steps::default());
        for part in self.waiting.iter_mut().chain(&mut self.open).chain(&mut self.closed) {
            evidence[part.number] = std::mem::take(&mut part.board.evidence);
        }
        evidence
    }

    /// Whether some unproved part lost a technique because its evidence grew too large. The bound may be weaker for that.
    pub fn has_hit_evidence_limit(&self) -> bool {
        self.open
            .iter()
            .chain(&self.closed)
            .any(|part| part.has_hit_evidence_limit && !part.is_proved())
    }

    /// Applies `get` to every part, and indexes the results by part. `blank` only fills the list beforehand.
    fn map_parts<'s, T: Clone>(&'s self, blank: T, get: impl Fn(&'s Part<'g, W>) -> T) -> List<T> {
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

    /// The records for a later solve's warm start, in no particular order. Call [`stop`](Self::stop) first. `tags` has the
    /// tags of each part's vertices. The weights must fit an `i128`.
    pub fn into_records(self, mut tags: List<List<Tag>>) -> List<PartRecord> {
        let record = |part: Part<W>| {
            let tags = std::mem::take(&mut tags[part.number]);
            part.into_record(tags)
        };
        self.closed.into_iter().chain(self.waiting).map(record).collect()
    }

    /// Runs one round of roughly `most_work` or less, and returns the work done. Then closes the parts that are proved, or
    /// the whole batch if it is over, and opens the next batch.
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
        let total_priority: f64 = priorities.iter().sum();
        // The two parts of a pair need about the same work in the end. By their priorities they would get that work in turns,
        // with a thread idle. So each counts its own priority as half of the total, and gets half of every round.
        let shares_evenly = self.is_pair() && priorities.iter().all(|&priority| priority > 0.0);
        if let Some(cutoff) = &self.cutoff {
            // A part's solution matters only if its cost + the others' bounds < cutoff, that is, if it is below the part's own
            // bound + `room`. Bounds only rise, so a part's cutoff only falls, and what a search has pruned stays pruned.
            let room = cutoff.minus(&self.bound());
            self.open
                .iter_mut()
                .for_each(|part| part.board.cutoff = Some(part.board.bound.plus(&room)));
        }

        let mut round = Round::default();
        for (part, &priority) in self.open.iter_mut().zip(&priorities) {
            let counted_total = if shares_evenly { 2.0 * priority } else { total_priority };
            part.add_jobs(&mut round, length as f64 / counted_total);
        }
        round.run(pool, halt);

        let work = self.open.iter_mut().map(|part| PLANNING_WORK + part.collect(statistics)).sum();
        self.work += work;
        let (proved_cost, _) = self.cost_and_gap(self.open.iter().filter(|part| part.is_proved()));
        self.proved_in_batch += proved_cost;
        self.close_where(Part::is_proved);
        let has_stopped_paying = self.stopping.should_stop_after(work, &self.batch_progress());
        let has_no_technique_left = total_priority == 0.0;
        if has_no_technique_left || has_stopped_paying && !self.is_open_ended() {
            self.stop();
        }
        if self.open.is_empty() {
            self.open_batch();
        }
        work
    }

    fn batch_progress(&self) -> BatchProgress {
        let (open_cost, gap) = self.cost_and_gap(self.open.iter());
        let (_, provable_gap) = self.cost_and_gap(self.open.iter().filter(|part| part.is_provable));
        BatchProgress {
            cost: self.proved_in_batch + open_cost,
            gap,
            provable_gap,
            has_caught_up: self.open.iter().all(Part::has_caught_up),
            forecast: self.open.iter().map(|part| part.forecast).sum(),
        }
    }

    /// Whether the batch is just two large parts within a factor of 2 in size, as two areas are. They keep two threads busy.
    fn is_pair(&self) -> bool {
        let [one, other] = &self.open[..] else { return false };
        let (smaller, greater) = (one.size().min(other.size()), one.size().max(other.size()));
        self.works_in_batches() && smaller >= LEAST_SIZE_IN_A_PAIR && 2 * smaller > greater
    }

    fn works_in_batches(&self) -> bool {
        !self.settings.has_limit && !self.settings.must_prove
    }

    /// Whether the batch goes on even when work has stopped paying: until a limit, or in `exact` until a proof. If every
    /// exact search is switched off, a proof might never come, so the stopping rule applies to `exact` too.
    fn is_open_ended(&self) -> bool {
        self.settings.has_limit
            || self.settings.must_prove && self.open.iter().any(Part::has_search)
    }

    /// The work to hand out in the next round. Rounds grow with the work so far, and are longer for a large batch.
    fn round_length(&self) -> u64 {
        let size: u64 = self.open.iter().map(|part| part.size() as u64).sum();
        let for_the_cache = ROUND_PER_ELEMENT * size.min(BATCH_SIZE as u64);
        (self.stopping.work() / ROUNDS_PER_WORK_SO_FAR)
            .clamp(SHORTEST_JOB, LONGEST_ROUND)
            .max(for_the_cache)
    }

    /// The total cost and the total gap of `parts`, in scheduler units.
    fn cost_and_gap<'p>(&self, parts: impl Iterator<Item = &'p Part<'g, W>>) -> (f64, f64)
    where
        'g: 'p,
    {
        parts.fold((0.0, 0.0), |(cost, gap), Part { board, .. }| {
            let own_gap = board.cost.minus(&board.bound).coarse(self.shift);
            (cost + board.cost.coarse(self.shift) as f64, gap + own_gap as f64)
        })
    }

    /// Opens the next waiting parts, so many that the remaining batches are of about equal size, and restarts the stopping
    /// rule.
    fn open_batch(&mut self) {
        let waiting_size: usize = self.waiting.iter().map(Part::size).sum();
        let batches =
            if self.works_in_batches() { waiting_size.div_ceil(BATCH_SIZE).max(1) } else { 1 };
        let wanted_size = waiting_size / batches;
        let mut size = 0;
        // A batch takes at least one part, and then each part that brings its size nearer to `wanted_size`.
        while self
            .waiting
            .last()
            .is_some_and(|next| size == 0 || size + next.size() / 2 < wanted_size)
            && !self.is_pair()
            && let Some(mut part) = self.waiting.pop()
        {
            size += part.size();
            self.idle_cost -= &part.board.cost;
            self.idle_bound -= &part.board.bound;
            part.open();
            self.open.push(part);
        }
        let continuing = self.open.iter().filter(|part| part.continues_parent());
        let inherited_size = continuing.map(Part::size).sum();
        let (_, gap) = self.cost_and_gap(self.open.iter());
        // The gap of the waiting and the closed parts, and of the unchanged components that a `Solver` does not schedule.
        let gap_elsewhere = self.idle_cost.minus(&self.idle_bound).coarse(self.shift) as f64
            + self.settings.settled_gap / libm::exp2(self.shift as f64);
        let share_of_gap = gap.max(1.0) / (gap.max(1.0) + gap_elsewhere);
        self.stopping = StoppingRule::new(Batch { size, inherited_size, gap, share_of_gap });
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

//! The scheduler: runs a portfolio of techniques on the parts of the reduced graph, and shares out the work among them.
//!
//! `solve::pipeline` builds a [`Scheduler`] and calls [`Scheduler::run_round`] until the solve is stopped or no part is left.
//! Each part has its own vertex numbering, incumbent and lower bound. Parts share no vertex, so their bounds add up. A part is
//! *proved* once its *gap*, the cost less the bound, is zero. An [area](areas) of a large part counts as a part here.
//!
//! Before a round, the [`policy`] gives a priority to each technique of the [`portfolio`] on each open part, and the round's
//! work is split in proportion. All of this counts work and not time, so a solve can be repeated exactly.
//!
//! A part is first *waiting*, then *open* while techniques run on it, and then *closed*. A *batch* is the parts that are
//! opened together. A batch always ends if its parts are proved or no technique has work left, and otherwise as follows.
//!
//! | solve | batches | a batch also ends |
//! | --- | --- | --- |
//! | with a time or work limit | one | only when the caller stops |
//! | `exact` | one | by the rule in [`stopping`], but only if no exact search runs |
//! | any other | each up to about `BATCH_SIZE`, to bound the techniques' memory | by the rule in [`stopping`] |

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

/// The size, in vertices plus edges, that a batch aims at. Two areas must fit, or the second thread would be idle.
const BATCH_SIZE: usize = 2 * AREA_SIZE;
/// A *pair* is a batch with just two open parts, of at least this size each and within a factor of 2 of each other, as two
/// areas are. Its parts share each round evenly, which keeps two threads busy.
const LEAST_SIZE_IN_A_PAIR: usize = BATCH_SIZE / 6;
/// The work charged in each round for each open part, so that even rounds without a job use up a work limit.
const PLANNING_WORK: u64 = 400;

pub(crate) struct Scheduler<'g, W> {
    /// Only solutions that weigh less than this, in all parts together, matter. It is set by the caller.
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
    /// even huge weights fit a float.
    shift: u64,
    /// The stopping rule of the current batch.
    stopping: StoppingRule,
    /// The cost of the current batch's proved parts, in scheduler units. They are closed, but count in the batch's cost.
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
            // The last solve of a `Solver` may have given this very part all the work that the stopping rule allows.
            let has_had_budget = settings.continues_last_solve && inheritances[number].is_unchanged;
            if part.is_proved() || has_had_budget { &mut closed } else { &mut waiting }.push(part);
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

    /// Whether some unproved part lost a technique because its proof steps grew too large, which may weaken the bound.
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
        // A round shorter than `SHORTEST_JOB` would not pay for any job.
        let length = self.round_length().min(most_work.max(SHORTEST_JOB));
        let priorities: List<f64> =
            self.open.iter_mut().map(|part| part.prioritise(self.shift)).collect();
        let total_priority: f64 = priorities.iter().sum();
        // The two parts of a pair need about the same work in the end. By their priorities they would get that work in turns,
        // with a thread idle. So each counts its own priority as half of the total, unless one has no work to do.
        let shares_evenly = self.is_pair() && priorities.iter().all(|&priority| priority > 0.0);
        self.update_cutoffs();

        let mut round = Round::default();
        for (part, &priority) in self.open.iter_mut().zip(&priorities) {
            let counted_total = if shares_evenly { 2.0 * priority } else { total_priority };
            part.add_jobs(&mut round, length as f64 / counted_total);
        }
        round.run(pool, halt);

        let work = self.open.iter_mut().map(|part| PLANNING_WORK + part.collect(statistics)).sum();
        self.work += work;
        self.close_proved_parts();
        // The stopping rule records every round, even where its verdict is ignored, since `round_length` reads its work.
        let is_budget_spent = self.stopping.should_stop_after(work, &self.batch_progress());
        let has_no_technique_left = total_priority == 0.0;
        if has_no_technique_left || is_budget_spent && self.obeys_stopping_rule() {
            self.stop();
        }
        if self.open.is_empty() {
            self.open_batch();
        }
        work
    }

    /// Gives each open part the cutoff less the other parts' bounds, since no dearer solution of the part can matter. Bounds
    /// only rise, so a part's cutoff only falls, and what a search has pruned stays pruned.
    fn update_cutoffs(&mut self) {
        let Some(cutoff) = &self.cutoff else { return };
        let room = cutoff.minus(&self.bound());
        for part in self.open.iter_mut() {
            part.board.cutoff = Some(part.board.bound.plus(&room));
        }
    }

    fn close_proved_parts(&mut self) {
        let (proved_cost, _) = self.cost_and_gap(self.open.iter().filter(|part| part.is_proved()));
        self.proved_in_batch += proved_cost;
        self.close_where(Part::is_proved);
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

    /// See [`LEAST_SIZE_IN_A_PAIR`]. A pair takes no third part, so a solve that opens all parts at once has no pairs.
    fn is_pair(&self) -> bool {
        let [one, other] = &self.open[..] else { return false };
        let (smaller, greater) = (one.size().min(other.size()), one.size().max(other.size()));
        self.works_in_batches() && smaller >= LEAST_SIZE_IN_A_PAIR && 2 * smaller > greater
    }

    fn works_in_batches(&self) -> bool {
        !self.settings.has_limit && !self.settings.must_prove
    }

    /// See the table in the header. Without an exact search, `exact` might never prove its parts, and so never end.
    fn obeys_stopping_rule(&self) -> bool {
        let awaits_search = self.settings.must_prove && self.open.iter().any(Part::has_search);
        !self.settings.has_limit && !awaits_search
    }

    /// The work to hand out in the next round. Rounds grow with the batch's work so far. A large batch leaves the cache cold for
    /// each job, so its rounds are longer.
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
    /// rule. No part may be open.
    fn open_batch(&mut self) {
        let waiting_size: usize = self.waiting.iter().map(Part::size).sum();
        let batches =
            if self.works_in_batches() { waiting_size.div_ceil(BATCH_SIZE).max(1) } else { 1 };
        let wanted_size = waiting_size / batches;
        let mut size = 0;
        while let Some(next_size) = self.waiting.last().map(Part::size) {
            let is_first = size == 0;
            let comes_nearer = size + next_size / 2 < wanted_size;
            if !(is_first || comes_nearer) || self.is_pair() {
                break;
            }
            let mut part = self.waiting.pop().expect("`last` has just found a part");
            size += next_size;
            self.idle_cost -= &part.board.cost;
            self.idle_bound -= &part.board.bound;
            part.open();
            self.open.push(part);
        }
        self.stopping = StoppingRule::new(self.describe_batch(size));
        self.proved_in_batch = 0.0;
    }

    /// What sets the budget of the batch that has just been opened, whose size is `size`.
    fn describe_batch(&self, size: usize) -> Batch {
        // A part that continues the work of a `Solver`'s last solve needs less work.
        let continuing = self.open.iter().filter(|part| part.continues_parent());
        let inherited_size = continuing.map(Part::size).sum();
        let (_, gap) = self.cost_and_gap(self.open.iter());
        // The gap of the waiting and the closed parts, and of the unchanged components that a `Solver` does not schedule.
        let gap_elsewhere = self.idle_cost.minus(&self.idle_bound).coarse(self.shift) as f64
            + self.settings.settled_gap / libm::exp2(self.shift as f64);
        // The floor avoids 0 / 0, since a small gap may round to zero in scheduler units.
        let share_of_gap = gap.max(1.0) / (gap.max(1.0) + gap_elsewhere);
        Batch { size, inherited_size, gap, share_of_gap }
    }

    fn close_where(&mut self, should_close: impl Fn(&Part<'g, W>) -> bool) {
        // Only for speed: most rounds close nothing, and need not rebuild the list.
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

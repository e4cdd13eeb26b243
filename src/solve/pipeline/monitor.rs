//! The [`Monitor`], which decides when a solve stops, and calls the caller's callbacks. It lives on the calling thread.
//!
//! A solve stops when its time or work runs out, on a cancellation, when a callback asks, or when a *goal* is met: optimality,
//! the target, the cutoff or the gap. The monitor records the first reason in the [`Halt`], which every thread polls through
//! its `Meter`.
//!
//! Progress and solutions each have two callbacks: one in the [`Options`], and one in the [`Observer`]. Both are always called,
//! and either can ask to stop. Once a callback has stopped the solve, no more progress is reported. Solutions are still reported,
//! unless it was a solution callback that asked.
//!
//! Costs and bounds that are passed in leave out the vertices that are fixed as deleted. The monitor adds their cost for the
//! goals and the callbacks.

use std::time::{Duration, Instant};

use super::problem::Problem;
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Adjacency, Vertex};
use crate::check::label_kept;
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::proof::Derivation;
use crate::solve::api::{Callback, Observer, Options, Progress, SolutionCallback};
use crate::work::control::{Halt, Meter, StopReason, Stopped};
use crate::work::statistics::{Statistics, Technique};

/// The progress callback is called this often even if nothing has changed, so that it can stop the solve.
const HEARTBEAT: Duration = Duration::from_millis(100);
/// The estimated work, for each vertex and edge, that an *inner solve* (a solve as a step of this one) does before it first
/// looks at the limits.
const STARTING_WORK: usize = 40;

/// The result of the pipeline, before [`Problem::restore`] adds the vertices that are fixed as deleted.
pub(crate) struct Outcome {
    pub answer: Answer,
    pub reason: StopReason,
    /// Whether the mode `lp` had to return the 2-approximation's answer. `one_limit` sets it after [`Monitor::finish`].
    pub used_fallback: bool,
    /// The gains in these statistics are costs, and no longer weights.
    pub statistics: Statistics,
    pub work: u64,
    /// The proof of the bound. Empty unless a proof is asked for.
    pub derivation: Derivation,
}

pub(crate) struct Monitor<'a> {
    pub options: &'a Options,
    pub halt: &'a Halt,
    pub pool: ThreadPool,
    pub statistics: Statistics,
    /// The cost that a weight of 1 stands for. Most techniques record their gains in weights, and `finish` converts them by
    /// this. It is zero until the pipeline has made weights, and until then there are no such gains.
    pub cost_of_a_weight: f64,
    /// The proof of the best bound so far. Empty unless a proof is asked for.
    pub derivation: Derivation,
    observer: &'a mut dyn Observer,
    started: Instant,
    /// The cost of the vertices fixed as deleted, which the algorithms do not see.
    fixed_cost: Cost,
    /// The work so far, over all threads.
    spent: u64,
    /// What the progress callbacks were last given.
    last_progress: Option<Progress>,
    /// The cost of the last solution that the solution callbacks were given.
    last_solution_cost: Option<Cost>,
    /// Whether a solution callback has asked to stop, or may have, so that neither is called again.
    is_solution_callback_off: bool,
}

impl<'a> Monitor<'a> {
    pub fn new(
        options: &'a Options,
        observer: &'a mut dyn Observer,
        halt: &'a Halt,
        started: Instant,
        fixed_cost: Cost,
    ) -> Self {
        Self {
            options,
            halt,
            pool: ThreadPool::new(options.threads),
            statistics: Statistics::default(),
            cost_of_a_weight: 0.0,
            derivation: Derivation::default(),
            observer,
            started,
            fixed_cost,
            spent: 0,
            last_progress: None,
            last_solution_cost: None,
            is_solution_callback_off: false,
        }
    }

    pub fn work_left(&self) -> u64 {
        self.options.work_limit.map_or(u64::MAX, |limit| limit.saturating_sub(self.spent))
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Prepares a new monitor for the follow-ups, such as the search for ties, after the first solve gave `outcome`. That solve's
    /// work counts as spent, and its solution is not reported again.
    pub fn resume(&mut self, outcome: &Outcome) {
        (self.spent, self.last_solution_cost) = (outcome.work, Some(outcome.answer.cost.clone()));
        // Only the caller's own wish to stop carries over. The first solve had just a share of the time and the work, and a goal
        // that it met leaves the follow-ups still to do.
        if let StopReason::Cancelled | StopReason::Callback = outcome.reason {
            // `outcome` does not say which callback asked, so it may have been a solution callback.
            self.is_solution_callback_off = outcome.reason == StopReason::Callback;
            self.halt.stop(outcome.reason);
        }
    }

    pub fn charge(&mut self, work: u64) {
        self.spent += work;
    }

    /// Runs `step`, and adds its time to the statistics of `technique`.
    pub fn time<T>(&mut self, technique: Technique, step: impl FnOnce() -> T) -> T {
        self.statistics.time(technique, step)
    }

    /// Runs `step` on this thread, with a meter for all the work that is left, and books its time and work. If the solve must
    /// stop afterwards, the step may be incomplete, so its result is dropped.
    pub fn run_step<T>(
        &mut self,
        technique: Technique,
        step: impl FnOnce(&mut Meter) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let mut meter = self.halt.meter(self.work_left());
        let result = self.time(technique, || step(&mut meter));
        self.charge(meter.spent());
        if self.must_stop() { Err(Stopped) } else { result }
    }

    /// Checks the work limit, the clock and the canceller, and tells whether the solve must stop for any reason.
    pub fn must_stop(&self) -> bool {
        if self.work_left() == 0 {
            self.halt.stop(StopReason::WorkLimit);
        }
        self.halt.is_due()
    }

    /// Whether the solve goes on, and has the time to start an inner solve of `graph`. If the time is too short, the solve
    /// stops.
    pub fn has_time_to_start(&self, graph: &Adjacency) -> bool {
        !self.must_stop() && self.halt.has_time_for(STARTING_WORK * graph.size())
    }

    /// Checks the goals and the limits against the best `cost` and `bound`, and calls the progress callbacks. Returns whether
    /// the solve goes on.
    pub fn report(&mut self, cost: &Cost, bound: &Cost) -> bool {
        if let Some(reason) = self.goal_reached(cost, bound) {
            self.halt.stop(reason);
        }
        self.notify_progress(cost, bound);
        !self.must_stop()
    }

    /// Makes the last progress report. The stop reason is the first that was recorded, or else a goal that `answer` meets, or else
    /// `Finished`. It is settled before the report, so a callback cannot change it.
    pub fn finish(mut self, answer: Answer) -> Outcome {
        let (cost, bound) = (&answer.cost, &answer.bound);
        self.halt.stop(self.goal_reached(cost, bound).unwrap_or(StopReason::Finished));
        self.notify_progress(cost, bound);
        self.statistics.scale_gains(self.cost_of_a_weight);
        let reason = self.halt.reason().expect("`stop` has recorded a reason");
        Outcome {
            answer,
            reason,
            used_fallback: false,
            statistics: self.statistics,
            work: self.spent,
            derivation: self.derivation,
        }
    }

    /// The goal that `cost` and `bound` meet. If they meet several, the order of the tests decides only which is named.
    fn goal_reached(&self, cost: &Cost, bound: &Cost) -> Option<StopReason> {
        let Options { gap, absolute_gap, cutoff, target, .. } = *self.options;
        let with_fixed = |amount: &Cost| amount + &self.fixed_cost;
        // A gap of zero is no goal, since a difference that is lost in a float would meet it.
        let meets_relative_gap =
            || gap > 0.0 && with_fixed(cost).relative_gap(&with_fixed(bound)) <= gap;
        let meets_absolute_gap =
            || absolute_gap > 0.0 && cost.saturating_minus(bound).to_f64() <= absolute_gap;
        if cost == bound {
            Some(StopReason::Optimal)
        } else if target.is_some_and(|target| with_fixed(cost).to_f64() <= target) {
            Some(StopReason::Target)
        } else if cutoff.is_some_and(|cutoff| with_fixed(bound).to_f64_down() >= cutoff) {
            // This reason claims that no solution is cheaper than the cutoff, so the bound was rounded down.
            Some(StopReason::Cutoff)
        } else if meets_relative_gap() || meets_absolute_gap() {
            Some(StopReason::Gap)
        } else {
            None
        }
    }

    /// The caller's cutoff less the fixed cost, by which the searches prune. `None` if there is none, or if it is no `Cost`: an
    /// infinite cutoff prunes nothing, and a negative one has stopped the solve at the first report.
    pub fn cutoff(&self) -> Option<Cost> {
        Some(Cost::from_f64(self.options.cutoff?).ok()?.saturating_minus(&self.fixed_cost))
    }

    pub fn has_progress_callback(&self) -> bool {
        self.options.callback.is_some() || self.observer.wants_progress()
    }

    pub fn has_solution_callback(&self) -> bool {
        self.options.solution_callback.is_some() || self.observer.wants_solutions()
    }

    /// Calls the solution callbacks with `best` in the caller's numbering, unless they have already had a solution as cheap.
    pub fn notify_solution(&mut self, problem: &Problem, best: &Answer) {
        let is_wanted = self.has_solution_callback() && !self.is_solution_callback_off;
        if !is_wanted || self.last_solution_cost.as_ref().is_some_and(|cost| *cost <= best.cost) {
            return;
        }
        // The host gets this solution before the final check of the solve, so it is checked here.
        let (graph, near) = (&*problem.graph, problem.near.as_ref());
        assert!(
            label_kept(graph, near, &best.deleted).is_some(),
            "a solution leaves an induced path"
        );
        let chosen = graph.vertices().filter(|&vertex| best.deleted[vertex as usize]);
        let fixed = self.options.delete.iter().copied();
        let mut deleted: List<Vertex> =
            chosen.map(|vertex| problem.original(vertex)).chain(fixed).collect();
        deleted.sort_unstable();
        // The caller may list a vertex twice in `delete`.
        deleted.drop_repeats();
        self.last_solution_cost = Some(best.cost.clone());
        let cost = &best.cost + &self.fixed_cost;
        let callback = self.options.solution_callback.as_ref();
        let callback_stops =
            callback.is_some_and(|SolutionCallback(should_stop)| should_stop(&deleted, &cost));
        let observer_stops = self.observer.observe_solution(&deleted, &cost);
        if callback_stops || observer_stops {
            self.is_solution_callback_off = true;
            self.halt.stop(StopReason::Callback);
        }
    }

    /// Calls the progress callbacks, if the cost or the bound has changed or a [`HEARTBEAT`] has passed.
    pub fn notify_progress(&mut self, cost: &Cost, bound: &Cost) {
        if !self.has_progress_callback() {
            return;
        }
        let progress = Progress {
            cost: (cost + &self.fixed_cost).to_f64(),
            lower_bound: (bound + &self.fixed_cost).to_f64_down(),
            elapsed: self.started.elapsed(),
        };
        let is_due = self.last_progress.is_none_or(|last| {
            (last.cost, last.lower_bound) != (progress.cost, progress.lower_bound)
                || progress.elapsed >= last.elapsed + HEARTBEAT
        });
        if !is_due || self.halt.reason() == Some(StopReason::Callback) {
            return;
        }
        self.last_progress = Some(progress);
        let callback = self.options.callback.as_ref();
        let callback_stops = callback.is_some_and(|Callback(should_stop)| should_stop(&progress));
        let observer_stops = self.observer.observe_progress(&progress);
        if callback_stops || observer_stops {
            self.halt.stop(StopReason::Callback);
        }
    }
}

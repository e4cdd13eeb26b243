//! The calling thread's watch over a solve: limits, the gap and the callback.

use std::time::{Duration, Instant};

use super::problem::Problem;
use crate::base::answer::Answer;
use crate::base::cost::Cost;
use crate::base::graph::{Adjacency, Vertex};
use crate::check::label_kept;
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::proof::Argument;
use crate::solve::api::listener::Hear;
use crate::solve::api::options::{Options, Progress};
use crate::work::control::{Halt, Meter, StopReason, Stopped};
use crate::work::statistics::{Statistics, Technique};

/// Without news, the callback is called this often, so that it can stop the solve.
const HEARTBEAT: Duration = Duration::from_millis(100);
/// The work of a solve before its first look at the limits, for each vertex and edge.
const STARTING_WORK: usize = 40;

/// What a solve came to, before its fixings are undone.
pub(crate) struct Outcome {
    pub answer: Answer,
    pub reason: StopReason,
    pub used_fallback: bool,
    /// With the gains as costs.
    pub statistics: Statistics,
    pub work: u64,
    pub argument: Argument,
}

pub(crate) struct Monitor<'a> {
    pub options: &'a Options,
    pub halt: &'a Halt,
    pub pool: ThreadPool,
    pub statistics: Statistics,
    /// The scale of the gains in `statistics` that are weights.
    pub cost_of_a_weight: f64,
    /// For the best bound, if a proof is asked for.
    pub argument: Argument,
    listener: &'a mut dyn Hear,
    started: Instant,
    /// The cost of the vertices fixed as deleted, which the algorithms do not see.
    fixed_cost: Cost,
    spent: u64,
    reported: Option<Progress>,
    /// The cost of the last solution that the callback for solutions has heard, and whether it asked to stop.
    announced: Option<Cost>,
    has_been_dismissed: bool,
}

impl<'a> Monitor<'a> {
    pub fn new(
        options: &'a Options,
        listener: &'a mut dyn Hear,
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
            argument: Argument::default(),
            listener,
            started,
            fixed_cost,
            spent: 0,
            reported: None,
            announced: None,
            has_been_dismissed: false,
        }
    }

    pub fn work_left(&self) -> u64 {
        self.options.work_limit.map_or(u64::MAX, |limit| limit.saturating_sub(self.spent))
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Goes on after `outcome`, whose solution the callbacks have heard.
    pub fn resume(&mut self, outcome: &Outcome) {
        (self.spent, self.announced) = (outcome.work, Some(outcome.answer.cost.clone()));
        if let StopReason::Cancelled | StopReason::Callback = outcome.reason {
            self.has_been_dismissed = outcome.reason == StopReason::Callback;
            self.halt.stop(outcome.reason);
        }
    }

    pub fn charge(&mut self, work: u64) {
        self.spent += work;
    }

    pub fn time<T>(&mut self, technique: Technique, step: impl FnOnce() -> T) -> T {
        self.statistics.time(technique, step)
    }

    /// Runs a step on this thread, with all of the work that is left. Its result is dropped if the solve
    /// must stop.
    pub fn run<T>(
        &mut self,
        technique: Technique,
        step: impl FnOnce(&mut Meter) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let mut meter = self.halt.meter(self.work_left());
        let result = self.time(technique, || step(&mut meter));
        self.charge(meter.spent());
        if self.must_stop() { Err(Stopped) } else { result }
    }

    pub fn must_stop(&self) -> bool {
        if self.work_left() == 0 {
            self.halt.stop(StopReason::WorkLimit);
        }
        self.halt.is_due()
    }

    /// Whether the solve goes on, and has the time to start an inner solve of `graph`.
    pub fn has_time_to_start(&self, graph: &Adjacency) -> bool {
        !self.must_stop() && self.halt.has_time_for(STARTING_WORK * graph.size())
    }

    /// Takes note of the best cost and bound, and tells whether the solve goes on.
    pub fn report(&mut self, cost: &Cost, bound: &Cost) -> bool {
        if let Some(reason) = self.goal_reached(cost, bound) {
            self.halt.stop(reason);
        }
        self.tell(cost, bound);
        !self.must_stop()
    }

    /// The last report. A goal that is met is the reason, unless there is an earlier one.
    pub fn finish(mut self, answer: Answer, used_fallback: bool) -> Outcome {
        let (cost, bound) = (&answer.cost, &answer.bound);
        self.halt.stop(self.goal_reached(cost, bound).unwrap_or(StopReason::Finished));
        self.tell(cost, bound);
        self.statistics.scale_gains(self.cost_of_a_weight);
        let reason = self.halt.reason().unwrap_or(StopReason::Finished);
        Outcome {
            answer,
            reason,
            used_fallback,
            statistics: self.statistics,
            work: self.spent,
            argument: self.argument,
        }
    }

    fn goal_reached(&self, cost: &Cost, bound: &Cost) -> Option<StopReason> {
        let Options { gap, absolute_gap, cutoff, target, .. } = *self.options;
        let in_full = |amount: &Cost| amount + &self.fixed_cost;
        if cost == bound {
            Some(StopReason::Optimal)
        } else if target.is_some_and(|target| in_full(cost).to_f64() <= target) {
            Some(StopReason::Target)
        } else if cutoff.is_some_and(|cutoff| in_full(bound).to_f64_down() >= cutoff) {
            Some(StopReason::Cutoff)
        } else if gap > 0.0 && in_full(cost).excess_over(&in_full(bound)) <= gap
            || absolute_gap > 0.0 && cost.saturating_minus(bound).to_f64() <= absolute_gap
        {
            Some(StopReason::Gap)
        } else {
            None
        }
    }

    /// The cutoff as the algorithms see it, if it is finite and not below zero.
    pub fn cutoff(&self) -> Option<Cost> {
        Some(Cost::from_f64(self.options.cutoff?).ok()?.saturating_minus(&self.fixed_cost))
    }

    pub fn has_progress_callback(&self) -> bool {
        self.options.callback.is_some() || self.listener.wants_progress()
    }

    pub fn has_solution_callback(&self) -> bool {
        self.options.solution_callback.is_some() || self.listener.wants_solutions()
    }

    /// Gives the solution of `best` to the callback, if that has heard of none as cheap.
    pub fn announce(&mut self, problem: &Problem, best: &Answer) {
        if !self.has_solution_callback()
            || self.has_been_dismissed
            || self.announced.as_ref().is_some_and(|cost| *cost <= best.cost)
        {
            return;
        }
        let (graph, near) = (&*problem.graph, problem.near.as_ref());
        assert!(
            label_kept(graph, near, &best.deleted).is_some(),
            "a solution leaves an induced path"
        );
        let chosen = graph.vertices().filter(|&vertex| best.deleted[vertex as usize]);
        let fixed = self.options.delete.iter().copied();
        let mut deleted: List<Vertex> =
            chosen.map(|it| problem.original(it)).chain(fixed).collect();
        deleted.sort_unstable();
        deleted.drop_repeats();
        self.announced = Some(best.cost.clone());
        let cost = &best.cost + &self.fixed_cost;
        if self.options.solution_callback.as_ref().is_some_and(|hear| hear.0(&deleted, &cost))
            | self.listener.solution(&deleted, &cost)
        {
            self.has_been_dismissed = true;
            self.halt.stop(StopReason::Callback);
        }
    }

    /// Calls the callback, if there is news or its time has come.
    pub fn tell(&mut self, cost: &Cost, bound: &Cost) {
        if !self.has_progress_callback() {
            return;
        }
        let progress = Progress {
            cost: (cost + &self.fixed_cost).to_f64(),
            lower_bound: (bound + &self.fixed_cost).to_f64_down(),
            elapsed: self.started.elapsed(),
        };
        let is_stale = self.reported.is_none_or(|last| {
            (last.cost, last.lower_bound) != (progress.cost, progress.lower_bound)
                || progress.elapsed >= last.elapsed + HEARTBEAT
        });
        if is_stale && self.halt.reason() != Some(StopReason::Callback) {
            self.reported = Some(progress);
            if self.options.callback.as_ref().is_some_and(|hear| hear.0(&progress))
                | self.listener.progress(&progress)
            {
                self.halt.stop(StopReason::Callback);
            }
        }
    }
}

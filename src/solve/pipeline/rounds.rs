//! The main loop of `improve` and `exact`: runs the scheduler round by round, and reports to the monitor in between.
//!
//! The scheduler sees only the reduced parts, in weights. `best` is the answer to the whole problem, in costs, and this file
//! translates between the two. To a cost or a bound it adds the reductions' offset and the *settled* components, which a
//! `Solver` does not solve again. It lifts solutions back to the problem. Fixings need no care: [`Problem`] has encoded them.
//!
//! A [`Division`] may cut large parts into areas. The areas' bounds add up, but their solutions can conflict along the cut
//! edges. So the loop now and then *stitches* them: it joins and repairs them into solutions of the parts.

use super::monitor::Monitor;
use super::problem::Problem;
use super::reduced::Reduced;
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Scaled, Weight};
use crate::base::graph::{Clusters, Weighted};
use crate::host::memory::List;
use crate::proof::Derivation;
use crate::schedule::{
    AREA_SIZE, CoarseWeights, Division, Inheritance, Scheduler, Settings, usual_budget,
};
use crate::solve::reuse::{SchedulerResult, Settled};
use crate::work::control::Stopped;
use crate::work::statistics::Technique;

/// Lifting a solution for the solution callback takes a pass over the graph. So that this stays a small share of the time,
/// the scheduler does this much work for each vertex and edge between two calls.
const WORK_BETWEEN_SOLUTION_CALLBACKS: u64 = 50;
/// The same between two stitchings, for each vertex and edge of the divided parts. Until a stitching, the areas' gains do not
/// show in the reported cost.
const WORK_BETWEEN_STITCHINGS: u64 = 1000;
/// The interval is also at least this many times the work of a stitching. That matters in a graph of small diameter, where
/// the seams between areas are most of the graph.
const WORK_PER_STITCHING_WORK: u64 = 10;

/// An area size that no part exceeds.
const NO_AREAS: usize = usize::MAX;

/// What stays fixed while the scheduler runs.
pub(super) struct RoundLoop<'a, W> {
    pub problem: &'a Problem<'a>,
    /// Converts weights to costs. Its list of weights has been moved into `reduced`.
    pub scaled: &'a Scaled<W>,
    pub reduced: &'a Reduced<W>,
    pub settled: &'a Settled<W>,
    pub settings: Settings,
    /// The greatest of the problem's weights, which a proof states. `None` if no proof is asked for.
    pub most_weight: Option<W>,
}

impl<W: Weight> RoundLoop<'_, W> {
    /// Improves `best` until the monitor stops the solve or the scheduler is done. `inheritances` has each part's warm start.
    pub fn run(
        &self,
        inheritances: List<Inheritance>,
        best: &mut Answer,
        monitor: &mut Monitor,
    ) -> Result<SchedulerResult, Stopped> {
        if self.suits_areas(monitor) {
            let no_inheritances = List::new();
            let scheduled = self.run_on(AREA_SIZE, no_inheritances, best, monitor)?;
            // The areas leave a gap that only whole parts can close. The default budget allows no second run. A solve that runs
            // to a time or work limit makes one, unless `report` finds that a goal or that limit is reached.
            let goes_on = self.settings.has_limit && monitor.report(&best.cost, &best.bound);
            if !goes_on {
                return Ok(scheduled);
            }
        }
        self.run_on(NO_AREAS, inheritances, best, monitor)
    }

    /// Whether to cut large parts into areas, whose bound is weaker because it ignores the cut edges.
    fn suits_areas(&self, monitor: &Monitor) -> bool {
        let sizes = self.reduced.parts.iter().map(Weighted::size);
        let usual_work = usual_budget(sizes.clone().sum::<usize>() as u64);
        // A unit of work is about a nanosecond, so the two kinds of limit compare.
        let time_limit = monitor.options.time_limit.map_or(u128::MAX, |limit| limit.as_nanos());
        let most_work = time_limit.min(monitor.work_left().into());
        let is_long = self.settings.has_limit && most_work > u128::from(usual_work);
        // `exact` must close the gap, and a long solve would make it smaller than areas can.
        let needs_strong_bound = self.settings.must_prove || is_long;
        // The next solve of a `Solver` can start only from records of whole parts.
        let needs_whole_parts = needs_strong_bound || self.settings.keeps_records;
        sizes.max() > Some(AREA_SIZE) && !needs_whole_parts
    }

    /// Runs one scheduler to its end, with the parts of more than `area_size` vertices plus edges cut into areas. Areas
    /// inherit nothing, so `inheritances` must be empty if any part may be cut.
    fn run_on(
        &self,
        area_size: usize,
        mut inheritances: List<Inheritance>,
        best: &mut Answer,
        monitor: &mut Monitor,
    ) -> Result<SchedulerResult, Stopped> {
        // `problems` has each whole part and each area, and `starts` has what `best` gives as a solution of each.
        let (mut division, problems, starts) =
            monitor.run_step(Technique::Preparation, |meter| {
                Ok(Division::new(
                    &self.reduced.parts,
                    self.reduced.restrict(&best.deleted, meter)?,
                    area_size,
                    meter,
                ))
            })?;
        inheritances.extend((inheritances.len()..problems.len()).map(|_| Inheritance::none()));
        let coarse: List<CoarseWeights> = problems.iter().map(CoarseWeights::new).collect();
        let mut scheduler = monitor.time(Technique::Preparation, || {
            Scheduler::new(&problems, &coarse, starts, &inheritances, self.settings)
        });
        self.run_rounds(&mut scheduler, &mut division, best, monitor);
        // The scheduler is done if each part is proved optimal or has used its budget. After `stop` it always counts as done.
        let has_spent_budget = scheduler.is_done();
        scheduler.stop();
        // Only a proof reads this bound, and a solve with a proof has no settled components to add. If an earlier run on areas
        // reached a higher bound, that run's derivation stays.
        let bound = self.scaled.cost_of(self.reduced.offset.plus(&scheduler.bound()));
        if let Some(most_weight) = &self.most_weight
            && bound >= best.bound
        {
            let derivation = || self.derivation(bound, most_weight, &mut scheduler, &division);
            monitor.derivation = monitor.time(Technique::Finishing, derivation);
        }
        let solution = monitor.time(Technique::Finishing, || self.lift(&scheduler, &division));
        best.offer(&self.problem.costs, solution.clone());
        let parts = if self.settings.keeps_records {
            scheduler.into_records(self.reduced.tags())
        } else {
            List::new()
        };
        Ok(SchedulerResult { solution, parts, has_spent_budget })
    }

    /// The loop itself: report, run a round, and stitch if that is due. A last stitching follows the last round.
    fn run_rounds(
        &self,
        scheduler: &mut Scheduler<W>,
        division: &mut Division<W>,
        best: &mut Answer,
        monitor: &mut Monitor,
    ) {
        let Self { problem, scaled, reduced, settled, .. } = self;
        let (cost_offset, bound_offset) =
            (reduced.offset.plus(&settled.cost), reduced.offset.plus(&settled.bound));
        let divided_size = division.divided_size(&reduced.parts) as u64;
        let has_areas = divided_size > 0;
        // The weight of the solution that `lift` would give, or more. A divided part counts as of its last stitching.
        let weight_of = |scheduler: &Scheduler<W>, division: &Division<W>| {
            let of_parts =
                if has_areas { division.cost(&scheduler.costs()) } else { scheduler.cost() };
            cost_offset.plus(&of_parts)
        };
        // The scheduler starts from `best`, mapped through the reductions. The statistics credit them with any weight that this
        // has saved, unless the costs are beyond the range of floats.
        let known_weight = best.cost.to_f64() / monitor.cost_of_a_weight;
        if known_weight.is_finite() {
            let start_weight = weight_of(scheduler, division).approximate();
            monitor.statistics.of(Technique::Reductions).cost_gain +=
                (known_weight - start_weight).max(0.0);
        }
        // What lies outside the parts weighs at least `bound_offset`, so only the rest of the cutoff is left for the parts.
        scheduler.cutoff = self.cutoff_weight(monitor).map(|cutoff| cutoff.minus(&bound_offset));
        // If the costs were rounded down, each vertex lost less than one unit of weight. With a unit added for each vertex, the
        // reported cost is never too low. The bound needs no such correction.
        let rounding = W::from(if scaled.is_exact { 0 } else { problem.graph.order() as i64 });
        let size = problem.graph.size() as u64;
        // These three are amounts of the scheduler's work.
        let (mut next_callback_at, mut stitched_at) = (0, 0);
        let mut stitching_interval = WORK_BETWEEN_STITCHINGS * divided_size;
        loop {
            let cost = scaled.cost_of(weight_of(scheduler, division).plus(&rounding));
            best.raise_bound(scaled.cost_of(bound_offset.plus(&scheduler.bound())));
            // Within the loop, only a solution callback is worth a lifting. So `cost` may be below `best.cost` for many rounds.
            let is_callback_due =
                monitor.has_solution_callback() && scheduler.work() >= next_callback_at;
            if is_callback_due && cost < best.cost {
                best.offer(&problem.costs, self.lift(scheduler, division));
                monitor.notify_solution(problem, best);
                next_callback_at = scheduler.work() + WORK_BETWEEN_SOLUTION_CALLBACKS * size;
            }
            let goes_on =
                monitor.report(&cost.min(best.cost.clone()), &best.bound) && !scheduler.is_done();
            if goes_on {
                let work = scheduler.run_round(
                    monitor.work_left(),
                    &mut monitor.pool,
                    monitor.halt,
                    &mut monitor.statistics,
                );
                monitor.charge(work);
            }
            let work_since_stitching = scheduler.work() - stitched_at;
            // At the end, any work since the last stitching is worth another.
            let work_before_stitching = if goes_on { stitching_interval } else { 0 };
            if has_areas && work_since_stitching > work_before_stitching {
                stitched_at = scheduler.work();
                // Each stitching has a seed of its own, and may go past the work limit.
                let seed = self.settings.seed ^ stitched_at;
                let mut meter = monitor.halt.meter(u64::MAX);
                monitor.time(Technique::Finishing, || {
                    division.stitch(&reduced.parts, &scheduler.solutions(), seed, &mut meter)
                });
                monitor.charge(meter.spent());
                stitching_interval =
                    stitching_interval.max(WORK_PER_STITCHING_WORK * meter.spent());
            }
            if !goes_on {
                return;
            }
        }
    }

    /// The option `cutoff` in weights: only a solution that weighs less is wanted. `scaled.step` is the cost of one unit, and
    /// weight × unit < cutoff exactly if weight < ⌈cutoff / unit⌉. A cutoff too large for `W` rules nothing out, and is dropped.
    fn cutoff_weight(&self, monitor: &Monitor) -> Option<W> {
        monitor.cutoff().and_then(|cutoff| W::try_from(cutoff.div_ceil(&self.scaled.step)).ok())
    }

    /// The proof of `bound`: the steps of the reductions and then of each part, in the problem's numbering.
    fn derivation(
        &self,
        bound: Cost,
        most_weight: &W,
        scheduler: &mut Scheduler<W>,
        division: &Division<W>,
    ) -> Derivation {
        let (mut steps, names) = self.reduced.evidence(self.problem.graph.order());
        for (evidence, names) in scheduler.take_evidence().into_iter().zip(division.spread(names)) {
            steps.append_renamed(&evidence, &names);
        }
        Derivation {
            bound,
            unit: self.scaled.cost_of(1),
            most_weight: most_weight.clone().into(),
            steps,
            is_weakened: scheduler.has_hit_evidence_limit(),
        }
    }

    /// The scheduler's incumbents and the settled components together, as a minimal solution of the problem.
    fn lift(&self, scheduler: &Scheduler<W>, division: &Division<W>) -> List<bool> {
        let mut deleted = self.reduced.lift(&division.solutions(&scheduler.solutions()));
        self.settled.deleted.iter().for_each(|&vertex| deleted[vertex as usize] = true);
        Clusters::minimal_solution(&self.problem.graph, std::iter::empty(), &deleted)
    }
}

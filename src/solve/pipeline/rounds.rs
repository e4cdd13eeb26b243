//! The main loop of `improve` and `exact`: runs the scheduler round by round, and reports to the monitor in between.
//!
//! The scheduler sees only the reduced parts, in weights. This file translates for the caller. To a cost or a bound it adds
//! the reductions' offset and the *settled* components, which a `Solver` does not solve again. It lifts solutions back to the
//! problem. If large parts are cut into areas, it also *stitches* the areas' solutions into solutions of those parts.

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
            // Under a limit, the solve can get here with time to spare, once every area is proved. The gap that remains comes
            // from the cut edges, and only whole parts can close it. `report` returns whether the solve goes on.
            if !self.settings.has_limit || !monitor.report(&best.cost, &best.bound) {
                return Ok(scheduled);
            }
        }
        self.run_on(NO_AREAS, inheritances, best, monitor)
    }

    /// Whether to cut large parts into areas. The bound then ignores the cut edges, so it can neither show optimality, as
    /// `exact` must, nor reach the small gap of a long solve. And a `Solver` needs records of whole parts.
    fn suits_areas(&self, monitor: &Monitor) -> bool {
        let sizes = self.reduced.parts.iter().map(Weighted::size);
        // A unit of work is about a nanosecond, so the two kinds of limit compare.
        let time_limit = monitor.options.time_limit.map_or(u128::MAX, |limit| limit.as_nanos());
        let limit = time_limit.min(monitor.work_left().into());
        let is_long = self.settings.has_limit
            && limit > usual_budget(sizes.clone().sum::<usize>() as u64).into();
        sizes.max() > Some(AREA_SIZE)
            && !is_long
            && !self.settings.must_prove
            && !self.settings.keeps_records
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
        // The scheduler is done if each part is proved optimal or has used its budget.
        let has_spent_budget = scheduler.is_done();
        scheduler.stop();
        // A solve with a proof has no settled components, so this is its whole bound. If an earlier run on areas reached a higher
        // bound, that run's derivation stays.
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
        let weight_of = |scheduler: &Scheduler<W>, division: &Division<W>| {
            cost_offset.plus(&if divided_size == 0 {
                scheduler.cost()
            } else {
                division.cost(&scheduler.costs())
            })
        };
        // The scheduler's start is `best`, reduced and repaired. If that is cheaper than `best`, the reductions get the
        // credit.
        let known_weight = best.cost.to_f64() / monitor.cost_of_a_weight;
        if known_weight.is_finite() {
            let start_weight = weight_of(scheduler, division).approximate();
            monitor.statistics.of(Technique::Reductions).cost_gain +=
                (known_weight - start_weight).max(0.0);
        }
        // `step` is the cost of one unit of weight, and weight × step < cutoff exactly if weight < ⌈cutoff / step⌉. A cutoff too
        // large for `W` is above every solution, and is dropped.
        let cutoff =
            monitor.cutoff().and_then(|cutoff| W::try_from(cutoff.div_ceil(&scaled.step)).ok());
        scheduler.cutoff = cutoff.map(|cutoff| cutoff.minus(&bound_offset));
        // If the costs were rounded down, each vertex lost less than one unit of weight. So the true cost of a solution is at
        // most (weight + `rounding`) × step, and the reported cost is never too low.
        let rounding = W::from(if scaled.is_exact { 0 } else { problem.graph.order() as i64 });
        let size = problem.graph.size() as u64;
        let (mut next_callback_at, mut stitched_at) = (0, 0);
        let mut stitching_interval = WORK_BETWEEN_STITCHINGS * divided_size;
        loop {
            let cost = scaled.cost_of(weight_of(scheduler, division).plus(&rounding));
            best.raise_bound(scaled.cost_of(bound_offset.plus(&scheduler.bound())));
            if monitor.has_solution_callback()
                && cost < best.cost
                && scheduler.work() >= next_callback_at
            {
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
            if divided_size > 0 && work_since_stitching > work_before_stitching {
                stitched_at = scheduler.work();
                let (mut meter, seed) =
                    (monitor.halt.meter(u64::MAX), self.settings.seed ^ stitched_at);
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

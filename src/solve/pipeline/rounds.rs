//! Runs the scheduler, and translates between its parts and the caller's problem.

use super::monitor::Monitor;
use super::problem::Problem;
use super::reduced::Reduced;
use crate::base::answer::Answer;
use crate::base::cost::{Cost, Scaled, Weight};
use crate::base::graph::{Clusters, Weighted};
use crate::host::memory::List;
use crate::proof::Argument;
use crate::schedule::{
    AREA_SIZE, Coarse, Division, Inheritance, Scheduler, Settings, usual_budget,
};
use crate::solve::reuse::{Scheduled, Settled};
use crate::work::control::Stopped;
use crate::work::statistics::Technique;

/// Announcing a solution, and stitching areas, pass over the graph. Each waits for this much work for each vertex and
/// edge.
const WORK_BETWEEN_ANNOUNCEMENTS: u64 = 50;
const WORK_BETWEEN_STITCHINGS: u64 = 1000;
/// Where all vertices are close, the seams are most of the graph, and stitching waits longer.
const WORK_PER_STITCHING_WORK: u64 = 10;

pub(super) struct Rounds<'a, W> {
    pub problem: &'a Problem<'a>,
    pub scaled: &'a Scaled<W>,
    pub reduced: &'a Reduced<W>,
    pub settled: &'a Settled<W>,
    pub settings: Settings,
    /// The greatest of the problem's weights, if a proof is asked for.
    pub most_weight: Option<W>,
}

impl<W: Weight> Rounds<'_, W> {
    /// Improves `best` until the monitor or the scheduler ends that.
    pub fn run(
        &self,
        inheritances: List<Inheritance>,
        best: &mut Answer,
        monitor: &mut Monitor,
    ) -> Result<Scheduled, Stopped> {
        if self.suits_areas(monitor) {
            let scheduled = self.run_on(AREA_SIZE, List::new(), best, monitor)?;
            // Areas that are all proved leave the seams, and only the whole can close those.
            if !self.settings.has_limit || !monitor.report(&best.cost, &best.bound) {
                return Ok(scheduled);
            }
        }
        self.run_on(usize::MAX, inheritances, best, monitor)
    }

    /// Seams stand in the way of a proof, and of the small gap that a long solve reaches. A solver that remembers
    /// needs whole parts.
    fn suits_areas(&self, monitor: &Monitor) -> bool {
        let sizes = self.reduced.parts.iter().map(Weighted::size);
        let time_limit = monitor.options.time_limit.map_or(u128::MAX, |limit| limit.as_nanos());
        let limit = time_limit.min(monitor.work_left().into());
        let is_long = self.settings.has_limit
            && limit > usual_budget(sizes.clone().sum::<usize>() as u64).into();
        sizes.max() > Some(AREA_SIZE)
            && !is_long
            && !self.settings.must_prove
            && !self.settings.remembers
    }

    /// Parts that are cut into areas inherit nothing.
    fn run_on(
        &self,
        area_size: usize,
        mut inheritances: List<Inheritance>,
        best: &mut Answer,
        monitor: &mut Monitor,
    ) -> Result<Scheduled, Stopped> {
        let (mut division, problems, starts) = monitor.run(Technique::Preparation, |meter| {
            Ok(Division::new(
                &self.reduced.parts,
                self.reduced.restrict(&best.deleted, meter)?,
                area_size,
                meter,
            ))
        })?;
        inheritances.extend((inheritances.len()..problems.len()).map(|_| Inheritance::none()));
        let coarse: List<Coarse> = problems.iter().map(Coarse::new).collect();
        let mut scheduler = monitor.time(Technique::Preparation, || {
            Scheduler::new(&problems, &coarse, starts, &inheritances, self.settings)
        });
        self.schedule(&mut scheduler, &mut division, best, monitor);
        let is_mature = scheduler.is_done();
        scheduler.stop();
        let bound = self.scaled.cost_of(self.reduced.offset.plus(&scheduler.bound()));
        if let Some(most_weight) = &self.most_weight
            && bound >= best.bound
        {
            let argument = || self.argument(bound, most_weight, &mut scheduler, &division);
            monitor.argument = monitor.time(Technique::Finishing, argument);
        }
        let solution = monitor.time(Technique::Finishing, || self.lift(&scheduler, &division));
        best.offer(&self.problem.costs, solution.clone());
        let parts = if self.settings.remembers {
            scheduler.into_records(self.reduced.tags())
        } else {
            List::new()
        };
        Ok(Scheduled { solution, parts, is_mature })
    }

    fn schedule(
        &self,
        scheduler: &mut Scheduler<W>,
        division: &mut Division<W>,
        best: &mut Answer,
        monitor: &mut Monitor,
    ) {
        let Self { problem, scaled, reduced, settled, .. } = self;
        let (cost_offset, bound_offset) =
            (reduced.offset.plus(&settled.cost), reduced.offset.plus(&settled.bound));
        let divided_size = division.size(&reduced.parts) as u64;
        let weight_of = |scheduler: &Scheduler<W>, division: &Division<W>| {
            cost_offset.plus(&if divided_size == 0 {
                scheduler.cost()
            } else {
                division.cost(&scheduler.costs())
            })
        };
        let known_weight = best.cost.to_f64() / monitor.cost_of_a_weight;
        if known_weight.is_finite() {
            let start_weight = weight_of(scheduler, division).approximate();
            monitor.statistics.of(Technique::Reductions).cost_gain +=
                (known_weight - start_weight).max(0.0);
        }
        // A cutoff that does not fit the weights is above every solution.
        let cutoff =
            monitor.cutoff().and_then(|cutoff| W::try_from(cutoff.in_steps_up(&scaled.step)).ok());
        scheduler.cutoff = cutoff.map(|cutoff| cutoff.minus(&bound_offset));
        // Each cost is less than a step above its weight.
        let rounding = W::from(if scaled.is_exact { 0 } else { problem.graph.order() as i64 });
        let size = problem.graph.size() as u64;
        let (mut next_announcement, mut stitched_at) = (0, 0);
        let mut stitching_interval = WORK_BETWEEN_STITCHINGS * divided_size;
        loop {
            let cost = scaled.cost_of(weight_of(scheduler, division).plus(&rounding));
            best.raise_bound(scaled.cost_of(bound_offset.plus(&scheduler.bound())));
            if monitor.has_solution_callback()
                && cost < best.cost
                && scheduler.work() >= next_announcement
            {
                best.offer(&problem.costs, self.lift(scheduler, division));
                monitor.announce(problem, best);
                next_announcement = scheduler.work() + WORK_BETWEEN_ANNOUNCEMENTS * size;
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
            let unstitched = scheduler.work() - stitched_at;
            if divided_size > 0 && unstitched > if goes_on { stitching_interval } else { 0 } {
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

    fn argument(
        &self,
        bound: Cost,
        most_weight: &W,
        scheduler: &mut Scheduler<W>,
        division: &Division<W>,
    ) -> Argument {
        let (mut steps, names) = self.reduced.evidence(self.problem.graph.order());
        for (evidence, names) in scheduler.take_evidence().into_iter().zip(division.spread(names)) {
            steps.append_renamed(&evidence, &names);
        }
        Argument {
            bound,
            unit: self.scaled.cost_of(1),
            most_weight: most_weight.clone().into(),
            steps,
            is_weakened: scheduler.was_overwhelmed(),
        }
    }

    /// A minimal solution of the whole problem.
    fn lift(&self, scheduler: &Scheduler<W>, division: &Division<W>) -> List<bool> {
        let mut deleted = self.reduced.lift(&division.solutions(&scheduler.solutions()));
        self.settled.deleted.iter().for_each(|&vertex| deleted[vertex as usize] = true);
        Clusters::maximal(&self.problem.graph, std::iter::empty(), &deleted)
    }
}

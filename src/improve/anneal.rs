//! The annealer: a series of *runs* of simulated annealing, whose results are merged into the best solution.
//!
//! A run cools from a start that [`RunSchedule`] chooses. At each temperature it makes one *sweep*, which offers the *basic move*
//! to every deleted vertex in order: keep the vertex, and *evict* (delete) the kept vertices that conflict with it. The sweep's
//! work earns a *credit* of work for *large moves*, which follow it and change many vertices at once. Every move leaves a
//! solution, and a merge never makes the best solution dearer. A run can pause between two blocks of a sweep or two large moves.

use super::Improver;
use super::crossover::cross_over;
use super::focus::Focus;
use super::kept::{BLOCK, Kept};
use super::large_moves::LargeMoves;
use super::mean_field::mean_field_point;
use super::noise::Noise;
use super::rounding::round;
use super::schedule::{RunPlan, RunSchedule, Start};
use crate::base::bits::{BitSet, Bits, vectorised};
use crate::base::graph::{Jagged, Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

/// Each run ends with this many sweeps at temperature zero, to reach a local optimum.
const DESCENT_SWEEPS: u64 = 2;
/// Each rounding of the fractional solution draws its noise up to this. More noise gives more varied starts, further from the
/// fractional solution.
const MOST_ROUNDING_NOISE: f64 = 0.3;
/// A mean-field start gets no run if it costs more than this times the best solution. No such run was seen to win.
const MOST_MEAN_FIELD_COST_RATIO: f64 = 1.05;
/// The work of merging a run's state into the best solution.
const MERGE_WORK_PER_VERTEX: usize = 25;
/// Between two merges, an unfinished run works at least this many times as long as a merge takes.
const RUN_WORK_PER_MERGE_WORK: u64 = 8;

pub(super) struct Annealer<'g, K> {
    problem: &'g Weighted<i64>,
    /// The current state.
    kept: K,
    /// The vertices that weigh no more than their neighbours together. Every optimum keeps the others, which include the
    /// vertices that are fixed as kept.
    evictable: List<Vertex>,
    large_moves: LargeMoves<'g>,
    noise: Noise,
    /// The unit of temperature: the median weight of the evictable vertices that the best solution keeps.
    median_weight: f32,
    schedule: RunSchedule,
    /// The run that was paused, if any.
    run: Option<Run>,
    /// The weight of the vertices that the current state deletes.
    cost: i64,
    /// The last fractional solution that was suggested, or empty.
    point: List<f64>,
    /// The best solution of all runs, merged with whatever the caller has written here.
    best: List<bool>,
    /// Whether a run has been merged into `best` since the last `take_has_result`.
    has_result: bool,
}

struct Run {
    plan: RunPlan,
    temperature: f32,
    sweeps_done: u64,
    /// The block of vertices at which the current sweep goes on.
    next_block: usize,
    /// The work of the current sweep so far.
    sweep_work: u64,
    /// The cost and the deleted vertices of the run's cheapest state at the end of a sweep.
    best_cost: i64,
    best_state: BitSet,
    /// If `best_cost` falls below this, the state is merged into the best solution without waiting for the run's end.
    cost_to_beat: i64,
    /// The run's work since its last merge.
    unmerged_work: u64,
    /// Whether the run has made the annealer's best solution cheaper.
    has_improved: bool,
}

impl<'g, K: Kept> Annealer<'g, K> {
    pub fn new(problem: &'g Weighted<i64>, kept: K, start: &[bool], seed: u64) -> Self {
        let (mut always_kept, mut evictable) = (BitSet::empty(problem.order()), List::new());
        for (vertex, capped) in
            problem.graph.capped_by_neighbours(&problem.weights).into_iter().enumerate()
        {
            let outweighs_neighbours = capped < problem.weights[vertex];
            if outweighs_neighbours {
                always_kept.insert(vertex);
            } else {
                evictable.push(vertex as Vertex);
            }
        }
        let weights = evictable.iter().map(|&vertex| problem.weights[vertex as usize]);
        let usual_weight = median(weights.clone());
        // The weights count as equal if three quarters of them are.
        let has_equal_weights = 4 * weights.filter(|&weight| Some(weight) == usual_weight).count()
            >= 3 * evictable.len();
        // Runs start at their least heat on a large sparse graph (one without bit rows) of equal weights.
        let stays_cool = has_equal_weights && problem.rows.is_none();
        let mut annealer = Self {
            problem,
            kept,
            evictable,
            large_moves: LargeMoves::new(problem, always_kept, has_equal_weights),
            noise: Noise::new(seed),
            median_weight: usual_weight.unwrap_or(1) as f32,
            schedule: RunSchedule::new(stays_cool),
            run: None,
            cost: 0,
            point: List::new(),
            best: start.into(),
            has_result: false,
        };
        annealer.update_median_weight();
        annealer
    }

    /// Only kept vertices count, because a move evicts those. In a dense graph they are far heavier than most vertices.
    fn update_median_weight(&mut self) {
        let kept = self.evictable.iter().filter(|&&vertex| !self.best[vertex as usize]);
        if let Some(weight) = median(kept.map(|&vertex| self.problem.weights[vertex as usize])) {
            self.median_weight = weight as f32;
        }
    }

    /// Loads the start of `plan` as the current state. Returns `None` for a mean-field start that is too dear.
    #[inline(always)]
    fn begin_run(&mut self, plan: RunPlan, meter: &mut Meter) -> Result<Option<Run>, Stopped> {
        let problem = self.problem;
        meter.ensure_time_for(50 * problem.order() + 5 * problem.size())?;
        if plan.start == Start::ReheatedLong {
            self.update_median_weight();
        }
        let rng = &mut self.noise.rng;
        let rounded = match plan.start {
            Start::Rounded => {
                Some(round(problem, &self.point, MOST_ROUNDING_NOISE * rng.f64(), rng, meter))
            }
            Start::MeanField => {
                let mean_field = mean_field_point(problem, rng, meter)?;
                let no_noise = 0.0;
                Some(round(problem, &mean_field, no_noise, rng, meter))
            }
            Start::ReheatedLong | Start::ReheatedShort => None,
        };
        let (start, cost_to_beat) =
            (rounded.as_ref().unwrap_or(&self.best), problem.weight_of(&self.best));
        self.cost = problem.weight_of(start);
        if plan.start == Start::MeanField
            && self.cost as f64 > MOST_MEAN_FIELD_COST_RATIO * cost_to_beat as f64
        {
            return Ok(None);
        }
        self.kept.load(start);
        meter.charge(15 * problem.order() + problem.size());
        Ok(Some(Run {
            plan,
            temperature: plan.heat * self.median_weight,
            sweeps_done: 0,
            next_block: 0,
            sweep_work: 0,
            best_cost: i64::MAX,
            best_state: BitSet::default(),
            cost_to_beat,
            unmerged_work: 0,
            has_improved: false,
        }))
    }

    /// Offers the basic move to each deleted vertex of `block`, and returns the work done.
    ///
    /// A move's *price* is the weight that it evicts. The move is made if `price − weight` is at most the vertex's random
    /// threshold. The screen is a quick filter for that test, and a refused price is remembered for later screens.
    #[inline(always)]
    fn sweep_block(&mut self, block: usize, temperature: f32) -> usize {
        let thresholds = self.noise.thresholds(temperature);
        for lane in [u64::from(self.kept.screen(block, &thresholds))].ones() {
            let vertex = (block * BLOCK + lane) as Vertex;
            let weight = self.problem.weights[vertex as usize];
            match self.kept.price(vertex, (weight as f64 + f64::from(thresholds[lane])) as i64) {
                Some((price, mate)) => {
                    // This also evicts the conflicts that `price` has listed.
                    self.kept.insert(vertex, mate);
                    self.cost += price - weight;
                }
                None => self.kept.remember_price(vertex),
            }
        }
        20 + self.kept.take_work()
    }

    /// Goes on with `run`. Returns true if the run has ended, and false if the meter stopped first.
    #[inline(always)]
    fn cool(&mut self, run: &mut Run, meter: &mut Meter) -> bool {
        let RunPlan { number, sweeps, cooling, .. } = run.plan;
        while run.sweeps_done < sweeps + DESCENT_SWEEPS {
            while run.next_block < self.problem.order().div_ceil(BLOCK) {
                if !meter.is_running() {
                    return false;
                }
                let work = self.sweep_block(run.next_block, run.temperature);
                meter.charge(work);
                run.sweep_work += work as u64;
                run.next_block += 1;
            }
            // The sweep's work is zero if this call resumes among the large moves, which have then had their credit.
            let sweep_work = std::mem::take(&mut run.sweep_work);
            if sweep_work > 0 && run.sweeps_done < sweeps {
                self.large_moves.add_credit(sweep_work, number, self.kept.deleted(), meter);
            }
            // False means that the meter stopped before the credit was spent.
            if !self.large_moves.spend_credit(
                &mut self.kept,
                &mut self.cost,
                run.temperature,
                &mut self.noise,
                meter,
            ) {
                return false;
            }
            if self.cost <= run.best_cost {
                run.best_cost = self.cost;
                run.best_state.assign(self.kept.deleted());
            }
            run.next_block = 0;
            run.sweeps_done += 1;
            run.temperature *= if run.sweeps_done < sweeps { cooling } else { 0.0 };
            if run.sweeps_done == sweeps {
                // The descent begins. Stale prices could hide a move that gains.
                self.kept.forget_prices();
                // This large move solves an induced forest exactly. The first run skips it, so that its result comes soon.
                if number > 0 {
                    self.large_moves.request_forest_move();
                }
            }
        }
        true
    }

    /// Copies into the best solution each island in which the run's best state is no dearer.
    fn merge_into_best(&mut self, run: &mut Run) {
        let found: List<bool> =
            (0..self.problem.order()).map(|vertex| run.best_state.has(vertex)).collect();
        run.has_improved |= cross_over(self.problem, &mut self.best, &found) > 0;
        (run.cost_to_beat, run.unmerged_work, self.has_result) = (run.best_cost, 0, true);
    }

    /// Resumes the paused run or begins the next run, and goes on until that run ends or the meter stops.
    #[inline(always)]
    fn advance_run(&mut self, meter: &mut Meter) {
        let spent_before = meter.spent();
        let plan = match &self.run {
            Some(paused) => paused.plan,
            None => self.schedule.next(!self.point.is_empty(), &mut self.noise.rng),
        };
        match self.run.take().map_or_else(|| self.begin_run(plan, meter), |paused| Ok(Some(paused)))
        {
            Ok(Some(mut run)) => {
                let has_ended = self.cool(&mut run, meter);
                run.unmerged_work += meter.spent() - spent_before;
                let merge_work = MERGE_WORK_PER_VERTEX * self.problem.order();
                // A long run may never end, so a new best solution is merged on the way.
                let is_due = run.unmerged_work >= RUN_WORK_PER_MERGE_WORK * merge_work as u64;
                if has_ended || is_due && run.best_cost < run.cost_to_beat {
                    meter.charge(merge_work);
                    self.merge_into_best(&mut run);
                }
                if has_ended {
                    self.schedule.note_outcome(plan.start, run.has_improved);
                } else {
                    self.run = Some(run);
                }
            }
            // A start that was not worth a run counts as a run that has not improved.
            Ok(None) => self.schedule.note_outcome(plan.start, false),
            // The solve has halted, which ends the loop in `advance` too.
            Err(_) => {}
        }
        self.schedule.charge(plan.start, meter.spent() - spent_before);
    }
}

fn median(weights: impl Iterator<Item = i64>) -> Option<i64> {
    let mut weights: List<i64> = weights.collect();
    let middle = weights.len() / 2;
    (!weights.is_empty()).then(|| *weights.select_nth_unstable(middle).1)
}

impl<K: Kept + Send> Improver for Annealer<'_, K> {
    fn advance(&mut self, meter: &mut Meter) {
        while meter.is_running() {
            vectorised(
                #[inline(always)]
                || self.advance_run(meter),
            );
        }
    }

    fn take_has_result(&mut self) -> bool {
        std::mem::take(&mut self.has_result)
    }

    fn best(&mut self) -> &mut [bool] {
        &mut self.best
    }

    fn suggest(&mut self, point: &[f64]) {
        self.point.clear();
        self.point.extend_from_slice(point);
    }

    fn focus_on(&mut self, cliques: &Jagged, meter: &mut Meter) {
        meter.charge(4 * cliques.items().len() + 3 * self.problem.order());
        self.large_moves.focus = Some(Focus::new(cliques, self.problem.order()));
    }
}

//! The annealer: a series of *runs* of simulated annealing, whose results are merged into the best solution.
//!
//! A run cools from a start that [`RunSchedule`] chooses. At each temperature it makes one *sweep*, which offers the *basic move*
//! to every deleted vertex in order: keep the vertex, and *evict* (delete) the kept vertices that conflict with it. The sweep's
//! work earns a *credit* of work for *large moves*, which follow it and change many vertices at once. The run ends with a
//! *descent*: a few sweeps at temperature zero. A run can pause between two blocks of a sweep, or between two large moves.
//!
//! There are three solutions. The *current state* is changed by every move. The run's *best state* is the cheapest that it has had
//! after a sweep and its large moves. The *best solution* lasts across runs, and a *merge* copies into it each island in which the
//! best state is no dearer. So the best solution never gets dearer, and all tuning here affects only how fast it gains.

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

/// The sweeps of the descent, which aims at a local optimum.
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
    /// The vertices that an optimum may delete, since they weigh no more than their neighbours together. Only their weights count
    /// for the unit of temperature.
    deletable: List<Vertex>,
    large_moves: LargeMoves<'g>,
    noise: Noise,
    /// The unit of temperature: the median weight of the deletable vertices that the best solution keeps.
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
    /// The work of the current sweep that has not yet been turned into credit.
    sweep_work: u64,
    /// The cost and the deleted vertices of the best state. The cost is `i64::MAX` until the first sweep has set both.
    best_cost: i64,
    best_state: BitSet,
    /// What `best_cost` must fall below for a merge before the run's end: at first the cost of the best solution, and later the
    /// `best_cost` of the last merge.
    cost_to_beat: i64,
    /// The run's work since its last merge.
    unmerged_work: u64,
    /// Whether the run has made the annealer's best solution cheaper.
    has_improved: bool,
}

impl<'g, K: Kept> Annealer<'g, K> {
    pub fn new(problem: &'g Weighted<i64>, kept: K, start: &[bool], seed: u64) -> Self {
        let (mut always_kept, mut deletable) = (BitSet::empty(problem.order()), List::new());
        for (vertex, capped) in
            problem.graph.capped_by_neighbours(&problem.weights).into_iter().enumerate()
        {
            // `capped` is the lesser of the vertex's weight and its neighbours' total weight.
            let outweighs_neighbours = capped < problem.weights[vertex];
            if outweighs_neighbours {
                always_kept.insert(vertex);
            } else {
                deletable.push(vertex as Vertex);
            }
        }
        let weights = deletable.iter().map(|&vertex| problem.weights[vertex as usize]);
        let usual_weight = median(weights.clone());
        // The weights count as equal if three quarters of them have one value, which is then the median.
        let has_equal_weights = 4 * weights.filter(|&weight| Some(weight) == usual_weight).count()
            >= 3 * deletable.len();
        let is_sparse = problem.rows.is_none();
        // On such a graph, a hotter start only destroys what the large moves have built.
        let stays_cool = has_equal_weights && is_sparse;
        let mut annealer = Self {
            problem,
            kept,
            deletable,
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
    /// If no deletable vertex is kept, the unit stays as it was.
    fn update_median_weight(&mut self) {
        let kept = self.deletable.iter().filter(|&&vertex| !self.best[vertex as usize]);
        if let Some(weight) = median(kept.map(|&vertex| self.problem.weights[vertex as usize])) {
            self.median_weight = weight as f32;
        }
    }

    /// Loads the start of `plan` as the current state. Returns `None` for a mean-field start that is too dear, and fails only
    /// if the whole solve has halted.
    #[inline(always)]
    fn begin_run(&mut self, plan: RunPlan, meter: &mut Meter) -> Result<Option<Run>, Stopped> {
        let problem = self.problem;
        meter.ensure_time_for(50 * problem.order() + 5 * problem.size())?;
        // The unit of temperature follows the best solution, but is refreshed only before a long run.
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
        // A reheated run starts from the best solution.
        let start = rounded.as_ref().unwrap_or(&self.best);
        let cost_to_beat = problem.weight_of(&self.best);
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
    /// A move's *price* is the weight that it evicts, and its loss is `price − weight`. The move is made if the loss is at most the
    /// vertex's random threshold. The *screen* guesses cheaply which vertices of the block may pass, and only those are priced.
    #[inline(always)]
    fn sweep_block(&mut self, block: usize, temperature: f32) -> usize {
        let thresholds = self.noise.thresholds(temperature);
        let promising = [u64::from(self.kept.screen(block, &thresholds))];
        // A *lane* is a position among the `BLOCK` consecutive vertices of the block. `promising` has a bit for each lane.
        for lane in promising.ones() {
            let vertex = (block * BLOCK + lane) as Vertex;
            let weight = self.problem.weights[vertex as usize];
            let max_price = (weight as f64 + f64::from(thresholds[lane])) as i64;
            match self.kept.price(vertex, max_price) {
                Some((price, mate)) => {
                    // The vertex joins the cluster of `mate`, if any, and the conflicts that `price` has listed are evicted.
                    self.kept.insert(vertex, mate);
                    self.cost += price - weight;
                }
                // The move is refused. Later screens use the price that was found.
                None => self.kept.remember_price(vertex),
            }
        }
        20 + self.kept.take_work()
    }

    /// Goes on with `run`. Returns true if the run has ended, and false if the meter stopped first.
    #[inline(always)]
    fn cool(&mut self, run: &mut Run, meter: &mut Meter) -> bool {
        while run.sweeps_done < run.plan.sweeps + DESCENT_SWEEPS {
            // `next_block` is reset only after the large moves, so a run that paused among those skips this loop.
            while run.next_block < self.problem.order().div_ceil(BLOCK) {
                if !meter.is_running() {
                    return false;
                }
                let work = self.sweep_block(run.next_block, run.temperature);
                meter.charge(work);
                run.sweep_work += work as u64;
                run.next_block += 1;
            }
            // A run that paused among the large moves has had its credit, and its `sweep_work` is 0. The descent earns none.
            let sweep_work = std::mem::take(&mut run.sweep_work);
            let (has_just_swept, is_descending) =
                (sweep_work > 0, run.sweeps_done >= run.plan.sweeps);
            if has_just_swept && !is_descending {
                self.large_moves.add_credit(
                    sweep_work,
                    run.plan.number,
                    self.kept.deleted(),
                    meter,
                );
            }
            let is_credit_spent = self.large_moves.spend_credit(
                &mut self.kept,
                &mut self.cost,
                run.temperature,
                &mut self.noise,
                meter,
            );
            if !is_credit_spent {
                return false;
            }
            self.end_sweep(run);
        }
        true
    }

    /// Updates the run's best state, and prepares the next sweep.
    #[inline(always)]
    fn end_sweep(&mut self, run: &mut Run) {
        let RunPlan { number, sweeps, cooling, .. } = run.plan;
        if self.cost <= run.best_cost {
            run.best_cost = self.cost;
            run.best_state.assign(self.kept.deleted());
        }
        run.next_block = 0;
        run.sweeps_done += 1;
        run.temperature *= if run.sweeps_done < sweeps { cooling } else { 0.0 };
        let begins_descent = run.sweeps_done == sweeps;
        if begins_descent {
            // The screen's remembered prices may be stale, and could hide a move that gains.
            self.kept.forget_prices();
            // This large move solves an induced forest exactly. The first run skips it, so that its result comes soon.
            if number > 0 {
                self.large_moves.request_forest_move();
            }
        }
    }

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
        let (plan, begun) = match self.run.take() {
            Some(paused) => (paused.plan, Ok(Some(paused))),
            None => {
                let has_point = !self.point.is_empty();
                let plan = self.schedule.next(has_point, &mut self.noise.rng);
                (plan, self.begin_run(plan, meter))
            }
        };
        match begun {
            Ok(Some(mut run)) => {
                let has_ended = self.cool(&mut run, meter);
                run.unmerged_work += meter.spent() - spent_before;
                let merge_work = MERGE_WORK_PER_VERTEX * self.problem.order();
                // The solve may end before a long run does, so a paused run merges too if it has gained.
                let has_gained = run.best_cost < run.cost_to_beat;
                let can_afford_merge =
                    run.unmerged_work >= RUN_WORK_PER_MERGE_WORK * merge_work as u64;
                if has_ended || (has_gained && can_afford_merge) {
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

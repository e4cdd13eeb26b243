//! Simulated annealing in runs, which can pause between blocks of vertices and between larger moves.

use super::Improver;
use super::crossover::cross_over;
use super::focus::Focus;
use super::kept::{BLOCK, Kept};
use super::large_moves::LargeMoves;
use super::luck::Luck;
use super::mean_field::mean_field_point;
use super::rounding::round;
use super::schedule::{Plan, Schedule, Start};
use crate::base::bits::{BitSet, Bits, vectorised};
use crate::base::graph::{Jagged, Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::{Meter, Stopped};

/// Each run ends with sweeps that only descend.
const DESCENTS: u64 = 2;
/// A rounding of the fractional solution first raises each share by up to this.
const MOST_NOISE: f64 = 0.3;
/// A mean-field start that costs more than this times the best solution gets no run. No such run was seen to win.
const HOPELESS: f64 = 1.05;
/// What it takes to merge a run's state into the best solution. Between two merges a run works this many times as long.
const MERGE_WORK_PER_VERTEX: usize = 25;
const WORK_PER_MERGE: u64 = 8;

pub(super) struct Annealer<'g, K> {
    problem: &'g Weighted<i64>,
    kept: K,
    /// The vertices that do not outweigh their neighbours together. The others are *anchored*: every optimum keeps them.
    /// A vertex that is fixed as kept is among those.
    tradable: List<Vertex>,
    large_moves: LargeMoves<'g>,
    luck: Luck,
    /// The unit of temperature.
    median_weight: f32,
    schedule: Schedule,
    run: Option<Run>,
    /// The weight of what `kept` deletes now.
    cost: i64,
    /// A fractional solution, or empty.
    hint: List<f64>,
    /// The best of all runs, and of what was put here from outside.
    best: List<bool>,
    has_news: bool,
}

/// One cooling. A sweep offers one move to each deleted vertex, in order. The larger moves follow each sweep.
struct Run {
    plan: Plan,
    temperature: f32,
    sweeps_done: u64,
    next_block: usize,
    /// That of the sweep in hand, so far.
    sweep_work: u64,
    /// The cheapest state at the end of a sweep.
    best_cost: i64,
    best: BitSet,
    /// A state that is cheaper than this is handed on before the run ends.
    cost_to_beat: i64,
    unmerged_work: u64,
    /// Whether the run has made the annealer's best solution cheaper.
    has_improved: bool,
}

impl<'g, K: Kept> Annealer<'g, K> {
    pub fn new(problem: &'g Weighted<i64>, kept: K, start: &[bool], seed: u64) -> Self {
        let (mut anchored, mut tradable) = (BitSet::empty(problem.order()), List::new());
        for (vertex, capped) in
            problem.graph.capped_by_neighbours(&problem.weights).into_iter().enumerate()
        {
            if capped < problem.weights[vertex] {
                anchored.insert(vertex);
            } else {
                tradable.push(vertex as Vertex);
            }
        }
        let weights = tradable.iter().map(|&vertex| problem.weights[vertex as usize]);
        let usual_weight = median(weights.clone());
        let has_even_weights = 4 * weights.filter(|&weight| Some(weight) == usual_weight).count()
            >= 3 * tradable.len();
        let mut annealer = Self {
            problem,
            kept,
            tradable,
            large_moves: LargeMoves::new(problem, anchored, has_even_weights),
            luck: Luck::new(seed),
            median_weight: usual_weight.unwrap_or(1) as f32,
            schedule: Schedule::new(has_even_weights && problem.rows.is_none()),
            run: None,
            cost: 0,
            hint: List::new(),
            best: start.into(),
            has_news: false,
        };
        annealer.measure_weights();
        annealer
    }

    /// A move trades kept vertices, which in a dense graph are far heavier than most.
    fn measure_weights(&mut self) {
        let kept = self.tradable.iter().filter(|&&vertex| !self.best[vertex as usize]);
        if let Some(weight) = median(kept.map(|&vertex| self.problem.weights[vertex as usize])) {
            self.median_weight = weight as f32;
        }
    }

    /// `None` if the start is not worth a run.
    #[inline(always)]
    fn begin(&mut self, plan: Plan, meter: &mut Meter) -> Result<Option<Run>, Stopped> {
        let problem = self.problem;
        meter.ensure_time_for(50 * problem.order() + 5 * problem.size())?;
        if plan.start == Start::Melted {
            self.measure_weights();
        }
        let rng = &mut self.luck.rng;
        let rounded = match plan.start {
            Start::Rounded => Some(round(problem, &self.hint, MOST_NOISE * rng.f64(), rng, meter)),
            Start::MeanField => {
                let point = mean_field_point(problem, rng, meter)?;
                Some(round(problem, &point, 0.0, rng, meter))
            }
            Start::Melted | Start::Reheated => None,
        };
        let (start, cost_to_beat) =
            (rounded.as_ref().unwrap_or(&self.best), problem.weight_of(&self.best));
        self.cost = problem.weight_of(start);
        if plan.start == Start::MeanField && self.cost as f64 > HOPELESS * cost_to_beat as f64 {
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
            best: BitSet::default(),
            cost_to_beat,
            unmerged_work: 0,
            has_improved: false,
        }))
    }

    /// Returns the work done.
    #[inline(always)]
    fn sweep_block(&mut self, block: usize, temperature: f32) -> usize {
        let leeways = self.luck.leeways(temperature);
        for lane in [u64::from(self.kept.screen(block, &leeways))].ones() {
            let vertex = (block * BLOCK + lane) as Vertex;
            let weight = self.problem.weights[vertex as usize];
            match self.kept.price(vertex, (weight as f64 + f64::from(leeways[lane])) as i64) {
                Some((price, host)) => {
                    self.kept.insert(vertex, host);
                    self.cost += price - weight;
                }
                None => self.kept.remember_price(vertex),
            }
        }
        20 + self.kept.take_work()
    }

    /// Whether the run came to its end before the meter stopped.
    #[inline(always)]
    fn cool(&mut self, run: &mut Run, meter: &mut Meter) -> bool {
        let Plan { number, sweeps, cooling, .. } = run.plan;
        while run.sweeps_done < sweeps + DESCENTS {
            while run.next_block < self.problem.order().div_ceil(BLOCK) {
                if !meter.is_running() {
                    return false;
                }
                let work = self.sweep_block(run.next_block, run.temperature);
                meter.charge(work);
                run.sweep_work += work as u64;
                run.next_block += 1;
            }
            if let work @ 1.. = std::mem::take(&mut run.sweep_work)
                && run.sweeps_done < sweeps
            {
                self.large_moves.earn(work, number, self.kept.deleted(), meter);
            }
            if !self.large_moves.make(
                &mut self.kept,
                &mut self.cost,
                run.temperature,
                &mut self.luck,
                meter,
            ) {
                return false;
            }
            if self.cost <= run.best_cost {
                run.best_cost = self.cost;
                run.best.assign(self.kept.deleted());
            }
            run.next_block = 0;
            run.sweeps_done += 1;
            run.temperature *= if run.sweeps_done < sweeps { cooling } else { 0.0 };
            if run.sweeps_done == sweeps {
                self.kept.forget_prices();
                // The first run is to end soon.
                if number > 0 {
                    self.large_moves.earn_a_forest_move();
                }
            }
        }
        true
    }

    /// Merges the run's best state into the best solution.
    fn take_from(&mut self, run: &mut Run) {
        let found: List<bool> =
            (0..self.problem.order()).map(|vertex| run.best.has(vertex)).collect();
        run.has_improved |= cross_over(self.problem, &mut self.best, &found) > 0;
        (run.cost_to_beat, run.unmerged_work, self.has_news) = (run.best_cost, 0, true);
    }

    #[inline(always)]
    fn advance_run(&mut self, meter: &mut Meter) {
        let spent_before = meter.spent();
        let plan = match &self.run {
            Some(paused) => paused.plan,
            None => self.schedule.next(!self.hint.is_empty(), &mut self.luck.rng),
        };
        match self.run.take().map_or_else(|| self.begin(plan, meter), |paused| Ok(Some(paused))) {
            Ok(Some(mut run)) => {
                let has_ended = self.cool(&mut run, meter);
                run.unmerged_work += meter.spent() - spent_before;
                let merge_work = MERGE_WORK_PER_VERTEX * self.problem.order();
                // A long run may never end, so a new best solution is merged on the way.
                let is_due = run.unmerged_work >= WORK_PER_MERGE * merge_work as u64;
                if has_ended || is_due && run.best_cost < run.cost_to_beat {
                    meter.charge(merge_work);
                    self.take_from(&mut run);
                }
                if has_ended {
                    self.schedule.note_outcome(plan.start, run.has_improved);
                } else {
                    self.run = Some(run);
                }
            }
            Ok(None) => self.schedule.note_outcome(plan.start, false),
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

    fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.has_news)
    }

    fn best(&mut self) -> &mut [bool] {
        &mut self.best
    }

    fn suggest(&mut self, point: &[f64]) {
        self.hint.clear();
        self.hint.extend_from_slice(point);
    }

    fn focus_on(&mut self, cliques: &Jagged, meter: &mut Meter) {
        meter.charge(4 * cliques.items().len() + 3 * self.problem.order());
        self.large_moves.focus = Some(Focus::new(cliques, self.problem.order()));
    }
}

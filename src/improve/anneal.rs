//! Simulated annealing in runs, which can pause between blocks of vertices.

use fastrand::Rng;

use super::Improver;
use super::crossover::cross_over;
use super::kept::{BLOCK, Block, Kept};
use super::rests::Rests;
use super::rounding::round;
use super::schedule::{Plan, Schedule, Start};
use crate::base::bits::{BitSet, Bits, vectorised};
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::Meter;

/// A move may lose the temperature times a sample of the logistic distribution. Under Metropolis'
/// rule, a sweep in fixed order would undo each level move at once.
const LUCK_SAMPLES: usize = 1024;
/// Each run ends with sweeps that only descend.
const DESCENTS: u64 = 2;
/// A kicked run has up to one kick for this many vertices, each of at most `KICK_SIZE`.
const VERTICES_PER_KICK: usize = 250;
const KICK_SIZE: usize = 64;
/// A kick draws its members from at most this many neighbours of its seed, so that a hub's kick is short too.
const KICK_CANDIDATES: usize = 1024;
const CLIQUE_KICK_CHANCE: f64 = 0.6;

pub(super) struct Annealer<'g, K> {
    problem: &'g Weighted<i64>,
    kept: K,
    rests: Rests,
    rng: Rng,
    luck: List<f32>,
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

/// One cooling. A sweep offers one move to each deleted vertex that is not resting, in order.
struct Run {
    plan: Plan,
    kicks_left: usize,
    temperature: f32,
    sweeps_done: u64,
    next_block: usize,
    /// The cheapest state at the end of a sweep.
    best_cost: i64,
    best: BitSet,
}

impl<'g, K: Kept> Annealer<'g, K> {
    pub fn new(problem: &'g Weighted<i64>, kept: K, start: &[bool], seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let sample = |index| libm::logf(LUCK_SAMPLES as f32 / (index as f32 + 0.5) - 1.0);
        let mut luck: List<f32> = (0..LUCK_SAMPLES).map(sample).collect();
        rng.shuffle(&mut luck);
        luck.extend(List::from(&luck[..BLOCK]));
        let (schedule, hint) = Default::default();
        Self {
            problem,
            kept,
            rests: Rests::new(problem.order()),
            rng,
            luck,
            median_weight: median_kept(&problem.weights, start),
            schedule,
            run: None,
            cost: 0,
            hint,
            best: start.into(),
            has_news: false,
        }
    }

    #[inline(always)]
    fn begin(&mut self, meter: &mut Meter) -> Run {
        let order = self.problem.order();
        let plan = self.schedule.next(!self.hint.is_empty(), &mut self.rng);
        if plan.start == Start::Melted {
            self.median_weight = median_kept(&self.problem.weights, &self.best);
        }
        let rounded = (plan.start == Start::Rounded)
            .then(|| round(self.problem, &self.hint, &mut self.rng, meter));
        let start = rounded.as_ref().unwrap_or(&self.best);
        self.kept.load(start);
        self.rests.wake_all();
        self.cost = self.problem.weight_of(start);
        meter.charge(15 * order + self.problem.size());
        let is_kicked = plan.start == Start::Kicked;
        let kicks_left =
            if is_kicked { 1 + self.rng.usize(..=order / VERTICES_PER_KICK) } else { 0 };
        let temperature = plan.heat * self.median_weight;
        Run {
            plan,
            kicks_left,
            temperature,
            sweeps_done: 0,
            next_block: 0,
            best_cost: i64::MAX,
            best: BitSet::default(),
        }
    }

    /// Forces in a random clique or stable set from around `seed`, whatever that evicts. Single
    /// moves cannot trade one large cluster for another, or for many small ones.
    #[inline(always)]
    fn kick(&mut self, seed: Vertex, meter: &mut Meter) {
        let neighbours = self.problem.graph.neighbours(seed);
        let stride = neighbours.len().div_ceil(KICK_CANDIDATES).max(1);
        let first = if stride > 1 { self.rng.usize(..stride) } else { 0 };
        let mut candidates: List<Vertex> =
            neighbours[first..].iter().copied().step_by(stride).collect();
        let is_clique = self.rng.f64() < CLIQUE_KICK_CHANCE;
        for _ in 0..KICK_SIZE {
            meter.charge(8 * candidates.len() + self.kept.take_work());
            if candidates.is_empty() || !meter.has_time_for(0) {
                return;
            }
            let member = candidates.swap_remove(self.rng.usize(..candidates.len()));
            candidates.retain(|&other| self.problem.adjacent(member, other) == is_clique);
            if self.kept.deleted().has(member as usize) {
                self.insert(member, f32::INFINITY);
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, vertex: Vertex, leeway: f32) {
        let weight = self.problem.weights[vertex as usize];
        if let Some(loss) = self.kept.try_insert(vertex, (weight as f64 + f64::from(leeway)) as i64)
        {
            self.cost += loss - weight;
        }
    }

    /// Returns the work done.
    #[inline(always)]
    fn sweep_block(&mut self, block: usize, temperature: f32) -> usize {
        let luck = &self.luck[self.rng.u32(..) as usize % LUCK_SAMPLES..][..BLOCK];
        let mut leeways: Block = [temperature; BLOCK];
        leeways.iter_mut().zip(luck).for_each(|(leeway, luck)| *leeway *= luck);
        let movers = self.kept.screen(block, &leeways) & self.rests.pass(block);
        let mut work = 20 + self.kept.take_work();
        for lane in [u64::from(movers)].ones() {
            let vertex = block * BLOCK + lane;
            self.insert(vertex as Vertex, leeways[lane]);
            let own_work = self.kept.take_work();
            self.rests.note_move(vertex, self.kept.deleted().has(vertex), own_work);
            work += own_work;
        }
        work
    }

    /// Whether the run came to its end before the meter stopped.
    #[inline(always)]
    fn cool(&mut self, run: &mut Run, meter: &mut Meter) -> bool {
        while run.kicks_left > 0 {
            if !meter.is_running() {
                return false;
            }
            run.kicks_left -= 1;
            if let Some(seed) =
                self.kept.deleted().least_from(self.rng.usize(..self.problem.order()))
            {
                self.kick(seed as Vertex, meter);
            }
        }
        while run.sweeps_done < run.plan.sweeps + DESCENTS {
            while run.next_block < self.problem.order().div_ceil(BLOCK) {
                if !meter.is_running() {
                    return false;
                }
                meter.charge(self.sweep_block(run.next_block, run.temperature));
                run.next_block += 1;
            }
            if self.cost <= run.best_cost {
                run.best_cost = self.cost;
                run.best.assign(self.kept.deleted());
            }
            run.next_block = 0;
            run.sweeps_done += 1;
            if run.sweeps_done == run.plan.sweeps {
                self.rests.wake_all();
            }
            run.temperature *=
                if run.sweeps_done < run.plan.sweeps { run.plan.cooling } else { 0.0 };
        }
        true
    }

    #[inline(always)]
    fn advance_run(&mut self, meter: &mut Meter) {
        let spent_before = meter.spent();
        let mut run = match self.run.take() {
            Some(paused) => paused,
            None if meter.has_time_for(50 * self.problem.order() + 5 * self.problem.size()) => {
                self.begin(meter)
            }
            None => return,
        };
        let start = run.plan.start;
        if self.cool(&mut run, meter) {
            let found: List<bool> =
                (0..self.problem.order()).map(|vertex| run.best.has(vertex)).collect();
            cross_over(self.problem, &mut self.best, &found);
            self.has_news = true;
        } else {
            self.run = Some(run);
        }
        self.schedule.charge(start, meter.spent() - spent_before);
    }
}

/// A move trades kept vertices, which in a dense graph are far heavier than most.
fn median_kept(weights: &[i64], deleted: &[bool]) -> f32 {
    let kept = weights.iter().zip(deleted).filter(|&(_, &is_deleted)| !is_deleted);
    let mut kept: List<i64> = kept.map(|(&weight, _)| weight).collect();
    let middle = kept.len() / 2;
    (if kept.is_empty() { weights[0] } else { *kept.select_nth_unstable(middle).1 }) as f32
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
}

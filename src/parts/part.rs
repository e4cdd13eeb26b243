//! One part, and the techniques at work on it. Each starts with its first slice.

use fastrand::Rng;

use super::Settings;
use super::account::Account;
use super::priorities::Outlook;
use crate::bound::{Bounder, Packing};
use crate::cost::{WORD_WEIGHT_BITS, Weight};
use crate::cover::Cover;
use crate::exact::{Incumbent, Team, doll_team, suits_dolls, tree_team};
use crate::graph::Weighted;
use crate::improve::{Search, cross_over, new_search};
use crate::memory::{List, boxed};
use crate::round::Round;
use crate::statistics::{Statistics, Technique};

const TECHNIQUES: [Technique; 5] =
    [Technique::Annealing, Technique::Cover, Technique::Packing, Technique::Dolls, Technique::Tree];

/// Branching starts after this many cycles of the packing. The root of the tree goes on raising it.
const ROOT_CYCLES: usize = 8;
/// A slice is worth starting from this much work for each vertex and edge, up to a limit.
const LEAST_SLICE_PER_ELEMENT: f64 = 5.0;
const LEAST_SLICE_LIMITS: [f64; 2] = [5_000.0, 500_000.0];
/// A technique that would close the gap in as much work again as the part has had gains this much priority,
/// up to a limit. A higher one leaves a second thread idle.
const MERIT_PER_GAP: f64 = 0.5;
const MOST_MERIT: f64 = 0.15;

/// A part's weights in words, for the techniques that only steer or only bound.
pub(crate) struct Coarse {
    /// A coarse weight stands for two to this power.
    shift: u64,
    /// Rounded down, for the bounds.
    floors: List<i64>,
    /// None is zero, for the local search.
    positive: Weighted<i64>,
}

impl Coarse {
    pub fn new<W: Weight>(problem: &Weighted<W>) -> Self {
        let shift = W::total(&problem.weights).bit_length().saturating_sub(WORD_WEIGHT_BITS.into());
        let floors = problem.coarse_weights(shift);
        Self { shift, positive: problem.with_weights(&floors), floors }
    }
}

pub(super) struct Part<'g, W> {
    pub number: usize,
    pub solution: List<bool>,
    pub cost: W,
    pub bound: W,
    problem: &'g Weighted<W>,
    coarse: &'g Coarse,
    total_weight: W,
    clustering: f64,
    settings: Settings,
    accounts: [Account; TECHNIQUES.len()],
    searches: List<Option<Box<dyn Search + 'g>>>,
    cover: Option<Box<Cover>>,
    bounder: Option<Box<Bounder>>,
    dolls: Option<Box<dyn Team<W>>>,
    tree: Option<Box<dyn Team<W>>>,
    /// The cycles of the cover and of the packing that have been collected.
    cycles_seen: [usize; 2],
}

impl<'g, W: Weight> Part<'g, W> {
    pub fn new(
        number: usize,
        problem: &'g Weighted<W>,
        coarse: &'g Coarse,
        start: List<bool>,
        settings: Settings,
    ) -> Self {
        Self {
            number,
            cost: problem.weight_of(&start),
            solution: start,
            bound: W::zero(),
            problem,
            coarse,
            total_weight: W::total(&problem.weights),
            clustering: problem.graph.clustering(),
            settings,
            accounts: Default::default(),
            // A second thread takes a bound or a search that one thread would run too, and so changes
            // no answer. Each further one adds a local search.
            searches: (1..settings.threads.max(2)).map(|_| None).collect(),
            cover: None,
            bounder: None,
            dolls: None,
            tree: None,
            cycles_seen: [0; 2],
        }
    }

    pub fn size(&self) -> usize {
        self.problem.size()
    }

    fn search_workers(&self) -> usize {
        if self.settings.must_prove { self.settings.threads } else { self.searches.len() }
    }

    /// `weight` as a share of `whole`, which is at least as great.
    fn share(weight: &W, whole: &W) -> f64 {
        let shift = whole.bit_length().saturating_sub(WORD_WEIGHT_BITS.into());
        weight.coarse(shift) as f64 / whole.coarse(shift).max(1) as f64
    }

    /// Sets each technique's claim, in weights divided by two to the power `shift`, and returns their sum.
    pub fn stake_claims(&mut self, shift: u64) -> f64 {
        let (gap, order) = (self.cost.minus(&self.bound), self.problem.order());
        let kept = |cost: &W| self.total_weight.minus(cost);
        let packed = self.bounder.as_ref().map_or(0, |bounder| bounder.bound());
        let packed = W::from_coarse(packed, self.coarse.shift);
        let work: u64 = self.accounts.iter().map(|account| account.work).sum();
        let outlook = Outlook {
            order,
            clustering: self.clustering,
            density: 2.0 * self.problem.graph.edge_count() as f64 / (order * order) as f64,
            work_per_element: work as f64 / self.size() as f64,
            cover_leads: self
                .cover
                .as_ref()
                .is_some_and(|cover| W::from_coarse(cover.bound(), self.coarse.shift) > packed),
            gap: Self::share(&gap, &self.total_weight) * order as f64,
            slack: 1.0 / Self::share(&kept(&self.cost), &kept(&packed)).max(0.01),
            suits_dolls: suits_dolls(self.problem),
            is_branching: self.tree.is_some(),
            must_prove: self.settings.must_prove,
        };
        // However small the gap, a proof is worth a good part of one vertex.
        let stake = (gap.coarse(shift) as f64)
            .max(0.5 * self.cost.coarse(shift) as f64 / order as f64)
            .max(1e-9);
        for (account, technique) in self.accounts.iter_mut().zip(TECHNIQUES) {
            let (priority, merit) =
                (outlook.priority(technique), account.rate * work as f64 * MERIT_PER_GAP);
            account.claim =
                if priority > 0.0 { stake * (priority + merit.min(MOST_MERIT)) } else { 0.0 };
        }
        self.accounts.iter().map(|account| account.claim).sum()
    }

    /// Adds a job for each technique that has earned a slice.
    pub fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, work_per_claim: f64) {
        let workers = self.search_workers();
        let Self { problem, coarse, solution, cost, searches, cover, bounder, dolls, tree, .. } =
            self;
        let (problem, coarse, solution) = (*problem, *coarse, &*solution);
        let [least, most] = LEAST_SLICE_LIMITS;
        let least_slice = (LEAST_SLICE_PER_ELEMENT * problem.size() as f64).clamp(least, most);
        let [for_annealing, for_cover, for_packing, for_dolls, for_tree] = self
            .accounts
            .each_mut()
            .map(|account| account.earn(account.claim * work_per_claim, least_slice));
        let mut seeds = Rng::with_seed(self.settings.seed);
        let [cover_seed, packing_seed] = [seeds.u64(..), seeds.u64(..)];

        if let Some(allowance) = for_annealing {
            for search in searches {
                let seed = seeds.u64(..);
                round.add(allowance, move |meter| {
                    search
                        .get_or_insert_with(|| new_search(&coarse.positive, solution, seed, meter))
                        .advance(meter);
                });
            }
        }
        if let Some(allowance) = for_cover {
            round.add(allowance, move |meter| {
                let cover = cover.get_or_insert_with(|| {
                    boxed(Cover::new(&problem.graph, &coarse.floors, cover_seed))
                });
                while cover.advance(&coarse.positive, meter) {}
            });
        }
        if let Some(allowance) = for_packing {
            round.add(allowance, move |meter| {
                let bounder = bounder.get_or_insert_with(|| {
                    let packing = Packing::new(problem.order());
                    boxed(Bounder::new(
                        &coarse.positive,
                        coarse.floors.clone(),
                        List::new(),
                        packing,
                        packing_seed,
                    ))
                });
                while bounder.advance(&coarse.positive, meter) {}
            });
        }
        if let Some(allowance) = for_dolls {
            dolls
                .get_or_insert_with(|| doll_team(problem, workers))
                .add_jobs(round, allowance, cost);
        }
        if let (Some(allowance), Some(tree)) = (for_tree, tree) {
            tree.add_jobs(round, allowance, cost);
        }
    }

    /// Takes in what the round's jobs have found, and returns their work.
    pub fn collect(&mut self, statistics: &mut Statistics) -> u64 {
        let mut total_work = 0;
        for (index, technique) in TECHNIQUES.into_iter().enumerate() {
            if !self.accounts[index].has_run() {
                continue;
            }
            let (started, cost, bound) =
                (std::time::Instant::now(), self.cost.clone(), self.bound.clone());
            let (has_result, jobs) = match technique {
                Technique::Annealing => (self.collect_solutions(), self.searches.len()),
                Technique::Cover | Technique::Packing => (self.collect_bound(technique), 1),
                _ => (self.collect_search(technique), self.search_workers()),
            };
            let (cost_gain, bound_gain) = (cost.minus(&self.cost), self.bound.minus(&bound));
            let account = &mut self.accounts[index];
            let (work, time) = account.usage.take();
            account.pay(work, jobs);
            if has_result && bound.is_positive() && bound < cost {
                account.record(Self::share(&cost_gain.plus(&bound_gain), &cost.minus(&bound)));
            }
            let line = statistics.of(technique);
            line.time += time + started.elapsed();
            line.cost_gain += cost_gain.approximate();
            line.bound_gain += bound_gain.approximate();
            total_work += work;
        }
        total_work
    }

    /// Merges the results of finished runs, and lets every local search go on from the best.
    fn collect_solutions(&mut self) -> bool {
        let mut has_result = false;
        for search in self.searches.iter_mut().flatten() {
            if search.take_news() {
                self.cost -= &cross_over(self.problem, &mut self.solution, search.best());
                has_result = true;
            }
        }
        if has_result {
            self.share_solution();
        }
        has_result
    }

    fn share_solution(&mut self) {
        self.searches
            .iter_mut()
            .flatten()
            .for_each(|search| search.best().copy_from_slice(&self.solution));
    }

    fn collect_bound(&mut self, technique: Technique) -> bool {
        let (slot, cycles, bound, point) = match (technique, &self.cover, &self.bounder) {
            (Technique::Cover, Some(cover), _) => (0, cover.cycles(), cover.bound(), cover.point()),
            (Technique::Packing, _, Some(bounder)) => {
                (1, bounder.cycles(), bounder.bound(), bounder.point())
            }
            _ => return false,
        };
        let bound = W::from_coarse(bound, self.coarse.shift);
        let is_leading = bound >= self.bound;
        if is_leading {
            self.bound = bound;
        }
        if std::mem::replace(&mut self.cycles_seen[slot], cycles) == cycles {
            return false;
        }
        // The better bound has the better guess at a solution.
        if is_leading || self.cover.is_none() || self.bounder.is_none() {
            self.searches.iter_mut().flatten().for_each(|search| search.suggest(point));
        }
        self.start_branching_if_due();
        true
    }

    fn start_branching_if_due(&mut self) {
        let (Some(bounder), None) = (&self.bounder, &self.tree) else { return };
        if bounder.cycles() >= ROOT_CYCLES {
            let (problem, packing) = (self.problem.clone(), bounder.packing.clone());
            let (workers, seed) = (self.search_workers(), self.settings.seed);
            self.tree = Some(tree_team(
                problem,
                packing,
                self.coarse.shift,
                self.bound.clone(),
                workers,
                seed,
            ));
        }
    }

    fn collect_search(&mut self, technique: Technique) -> bool {
        let team = if technique == Technique::Dolls { &mut self.dolls } else { &mut self.tree };
        let Some(team) = team else { return false };
        let mut best = Incumbent::below(self.cost.clone());
        self.bound = team.collect(&mut best).max(self.bound.clone());
        if let Some(solution) = best.deleted {
            (self.solution, self.cost) = (solution, best.cutoff);
            self.share_solution();
        }
        // Its gains come too late to steer by.
        false
    }
}

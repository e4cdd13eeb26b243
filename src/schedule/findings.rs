//! Takes in what a part's techniques have found, and passes it on to the others.

use std::time::Instant;

use super::part::{Part, TECHNIQUES, share_of};
use crate::base::cost::Weight;
use crate::bound::packing::Packing;
use crate::improve::cross_over;
use crate::search::{Incumbent, tree_team};
use crate::work::statistics::{Statistics, Technique};

/// On bit rows, branching starts after this many cycles of the packing. The root of the tree goes on
/// raising it.
const ROOT_CYCLES: usize = 8;
/// The nodes of a sparse part are dear. It waits until, after this many cycles, the packing closes less
/// than this share of the gap.
const LARGE_ROOT_CYCLES: usize = 20;
const LARGE_ROOT_GAIN: f64 = 0.7;

impl<W: Weight> Part<'_, W> {
    /// Takes in what the round's jobs have found, and returns their work.
    pub fn collect(&mut self, statistics: &mut Statistics) -> u64 {
        let mut total_work = 0;
        for (index, technique) in TECHNIQUES.into_iter().enumerate() {
            if !self.accounts[index].has_run() {
                continue;
            }
            let (started, cost, bound) = (Instant::now(), self.cost.clone(), self.bound.clone());
            let (has_result, jobs) = match technique {
                Technique::Annealing => (self.collect_solutions(technique), self.annealers.len()),
                Technique::Resolving => (self.collect_solutions(technique), 1),
                Technique::Regions => (self.collect_regions(index), 1),
                Technique::Cover | Technique::Packing => (self.collect_bound(technique, index), 1),
                _ => (self.collect_search(technique), self.search_workers()),
            };
            let (cost_gain, bound_gain) = (cost.minus(&self.cost), self.bound.minus(&bound));
            if bound_gain.is_positive() {
                self.prover = Some(technique);
            }
            let account = &mut self.accounts[index];
            let (work, time) = account.usage.take();
            account.pay(work, jobs);
            if has_result && bound.is_positive() && bound < cost {
                account.record(share_of(&cost_gain.plus(&bound_gain), &cost.minus(&bound)));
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
    fn collect_solutions(&mut self, technique: Technique) -> bool {
        let finders = if technique == Technique::Annealing {
            &mut self.annealers
        } else {
            std::slice::from_mut(&mut self.resolver)
        };
        let mut has_result = false;
        for improver in finders.iter_mut().flatten() {
            if improver.take_news() {
                self.cost -= &cross_over(self.problem, &mut self.solution, improver.best());
                has_result = true;
            }
        }
        if has_result {
            self.share_solution(technique);
        }
        has_result
    }

    /// The resolver improves its solution in place, and keeps what it has gained since its last news.
    fn share_solution(&mut self, finder: Technique) {
        self.annealers
            .iter_mut()
            .flatten()
            .for_each(|improver| improver.best().copy_from_slice(&self.solution));
        match &mut self.resolver {
            Some(resolver) if finder == Technique::Resolving => {
                resolver.best().copy_from_slice(&self.solution)
            }
            Some(resolver) => _ = cross_over(self.problem, resolver.best(), &self.solution),
            None => {}
        }
    }

    fn collect_regions(&mut self, account: usize) -> bool {
        let Some(regions) = &mut self.regions else { return false };
        if !self.accounts[account].sees_new(regions.passes()) {
            return false;
        }
        self.bound = self.coarse.exact::<W>(regions.bound()).max(self.bound.clone());
        // Overlaps start from the packing's bound, but make the regions larger.
        match self.packer.as_ref().filter(|packer| packer.bound() > regions.bound()) {
            _ if !regions.draws_next() => {}
            Some(leader) => regions.follow(&leader.packing),
            None => regions.follow(&Packing::default()),
        }
        true
    }

    fn collect_bound(&mut self, technique: Technique, account: usize) -> bool {
        let (cycles, bound, point) = match (technique, &self.cover, &self.packer) {
            (Technique::Cover, Some(cover), _) => (cover.cycles(), cover.bound(), cover.point()),
            (Technique::Packing, _, Some(packer)) => {
                (packer.cycles(), packer.bound(), packer.point())
            }
            _ => return false,
        };
        let bound = self.coarse.exact(bound);
        let is_leading = bound >= self.bound;
        if is_leading {
            self.bound = bound;
        }
        if !self.accounts[account].sees_new(cycles) {
            return false;
        }
        // The better bound has the better guess at a solution.
        if is_leading || self.cover.is_none() || self.packer.is_none() {
            self.annealers
                .iter_mut()
                .chain([&mut self.resolver])
                .flatten()
                .for_each(|improver| improver.suggest(point));
        }
        self.start_branching_if_due();
        true
    }

    fn start_branching_if_due(&mut self) {
        let (Some(packer), None) = (&self.packer, &self.tree) else { return };
        let target = self.cost.coarse(self.coarse.shift) - 1;
        let has_stalled = packer.has_stalled(target, LARGE_ROOT_CYCLES, LARGE_ROOT_GAIN);
        let is_known_to_work =
            self.inheritance.prover(self.problem.order(), self.work()) == Some(Technique::Tree);
        if has_stalled
            || is_known_to_work
            || self.problem.rows.is_some() && packer.cycles() >= ROOT_CYCLES
        {
            let (problem, packing) = (self.problem.clone(), packer.packing.clone());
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
        let mut best = Incumbent::below(self.search_cutoff());
        let team = if technique == Technique::Dolls { &mut self.dolls } else { &mut self.tree };
        let Some(team) = team else { return false };
        self.bound = team.collect(&mut best).max(self.bound.clone());
        if let Some(solution) = best.deleted {
            (self.solution, self.cost) = (solution, best.cutoff);
            self.share_solution(technique);
        }
        // Its gains come too late to steer by.
        false
    }
}

//! A part's jobs for one round. Each technique is set up in its first.

use fastrand::Rng;

use super::part::Part;
use crate::base::cost::Weight;
use crate::bound::packing::{Packer, Packing};
use crate::bound::regions::{FIRST_CORE_SIZE, Regions};
use crate::host::memory::{List, boxed};
use crate::improve::{new_annealer, new_resolver};
use crate::search::doll_team;
use crate::work::round::Round;

/// A slice is worth starting from this much work for each vertex and edge, up to a limit.
const LEAST_SLICE_PER_ELEMENT: f64 = 5.0;
const LEAST_SLICE_LIMITS: [f64; 2] = [5_000.0, 500_000.0];

impl<W: Weight> Part<'_, W> {
    /// Adds a job for each technique that has earned a slice.
    pub fn add_jobs<'a>(&'a mut self, round: &mut Round<'a>, work_per_claim: f64) {
        let (workers, problem, solution) = (self.search_workers(), self.problem, &self.solution);
        let (coarse, inheritance, cutoff) = (self.coarse, self.inheritance, self.search_cutoff());
        let (words, floors) = (&coarse.positive, &coarse.floors);
        let [least, most] = LEAST_SLICE_LIMITS;
        let least_slice = (LEAST_SLICE_PER_ELEMENT * problem.size() as f64).clamp(least, most);
        let [annealing, resolving, cover, packing, regions, dolls, tree] = self
            .accounts
            .each_mut()
            .map(|account| account.earn(account.claim * work_per_claim, least_slice));
        let (seed, mut seeds) = (self.settings.seed, Rng::with_seed(self.settings.seed));

        if let Some(allowance) = annealing {
            for slot in &mut self.annealers {
                let seed = seeds.u64(..);
                round.add(allowance, move |meter| {
                    let improver =
                        slot.get_or_insert_with(|| new_annealer(words, solution, seed, meter));
                    improver.advance(meter);
                });
            }
        }
        if let (Some(allowance), slot) = (resolving, &mut self.resolver) {
            round.add(allowance, move |meter| {
                slot.get_or_insert_with(|| new_resolver(words, solution, seed)).advance(meter);
            });
        }
        if let (Some(allowance), slot) = (cover, &mut self.cover) {
            round.add(allowance, move |meter| {
                let cover = slot
                    .get_or_insert_with(|| boxed(inheritance.cover(&words.graph, coarse, seed)));
                while cover.advance(words, meter) {}
            });
        }
        if let (Some(allowance), slot) = (packing, &mut self.packer) {
            round.add(allowance, move |meter| {
                let packer = slot.get_or_insert_with(|| {
                    let inherited = inheritance.packing(words.order(), coarse.shift);
                    let packing = inherited.unwrap_or_else(|| Packing::new(words.order()));
                    boxed(Packer::new(words.topology(), floors.clone(), List::new(), packing, seed))
                });
                while packer.advance(words.topology(), meter) {}
            });
        }
        if let (Some(allowance), slot) = (regions, &mut self.regions) {
            round.add(allowance, move |meter| {
                let regions = slot.get_or_insert_with(|| {
                    boxed(Regions::new(words, floors, FIRST_CORE_SIZE, seed))
                });
                while regions.advance(words, meter) {}
            });
        }
        if let Some(allowance) = dolls {
            let team = self.dolls.get_or_insert_with(|| doll_team(problem, workers));
            team.add_jobs(round, allowance, &cutoff);
        }
        if let (Some(allowance), Some(team)) = (tree, &mut self.tree) {
            team.add_jobs(round, allowance, &cutoff);
        }
    }
}

//! A bound and local searches, side by side.
//!
//! There are at least two lanes, however few the threads. So one thread and two take the same path to
//! the same answer, and two take half as long.

use fastrand::Rng;

use super::options::Options;
use crate::bound::{Bounder, Packing};
use crate::graph::Weighted;
use crate::improve::{Search, cross_over, new_search};
use crate::memory::List;
use crate::round::Round;

/// The bound gives its lane to a search when, after this many cycles, it closes less than this share
/// of the gap.
const LEAST_CYCLES: usize = 40;
const LEAST_GAIN: f64 = 0.03;

pub(super) struct Lanes<'g> {
    problem: &'g Weighted<i64>,
    pub bounder: Bounder,
    searches: List<Box<dyn Search + 'g>>,
    count: usize,
    seeds: Rng,
}

impl<'g> Lanes<'g> {
    /// The searches go by the weights of `problem`, and the bound by `bound_weights`.
    pub fn new(
        problem: &'g Weighted<i64>,
        bound_weights: List<i64>,
        start: &[bool],
        options: &Options,
    ) -> Self {
        let (mut seeds, count, order) =
            (Rng::with_seed(options.seed), options.threads.max(2), problem.order());
        let bounder =
            Bounder::new(problem, bound_weights, List::new(), Packing::new(order), seeds.u64(..));
        let searches = (1..count).map(|_| new_search(problem, start, seeds.u64(..))).collect();
        Self { problem, bounder, searches, count, seeds }
    }

    pub fn count(&self) -> u64 {
        self.count as u64
    }

    pub fn enlist<'a>(&'a mut self, round: &mut Round<'a>, bound_work: u64, search_work: u64) {
        let Self { problem, bounder, searches, count, .. } = self;
        if searches.len() < *count {
            round.add(bound_work, |meter| while bounder.advance(problem, meter) {});
        }
        for search in searches {
            round.add(search_work, |meter| search.advance(meter));
        }
    }

    /// Merges what the searches found into `best`, and lets them all go on from it.
    pub fn confer(&mut self, best: &mut [bool]) {
        for search in &mut self.searches {
            cross_over(self.problem, best, search.best());
        }
        let target = self.problem.weight_of(best);
        if self.searches.len() < self.count
            && self.bounder.has_stalled(target, LEAST_CYCLES, LEAST_GAIN)
        {
            self.searches.push(new_search(self.problem, best, self.seeds.u64(..)));
        }
        for search in &mut self.searches {
            search.best().copy_from_slice(best);
            search.suggest(self.bounder.point());
        }
    }
}

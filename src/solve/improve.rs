//! The `improve` pipeline: reduce, then search and bound side by side in rounds.
//!
//! Each round gives every lane the same work, whichever thread does it. So one thread and two take
//! the same path to the same answer, and two take half as long.

use super::monitor::Monitor;
use crate::answer::Answer;
use crate::bound::Bounder;
use crate::control::Meter;
use crate::cost::{Cost, Costs, Scaled, WORD_WEIGHT_BITS};
use crate::graph::{Adjacency, Clusters, Weighted};
use crate::improve::{Search, cross_over, new_search};
use crate::memory::List;
use crate::reduce::{Reduction, reduce};
use crate::threads;

/// The work of a lane in the first round, for each vertex and edge, and its ceiling in later ones.
const FIRST_SLICE_PER_ELEMENT: u64 = 20;
const LONGEST_SLICE: u64 = 10_000_000;

const BASE_BUDGET: u64 = 20_000_000;
const BUDGET_PER_ELEMENT: u64 = 2500;

/// The budget when there is no limit: a base, and a part for each vertex and edge of the kernel.
pub(super) fn default_budget(size: usize) -> u64 {
    BASE_BUDGET + BUDGET_PER_ELEMENT * size as u64
}

/// Improves `best` in place, until the monitor ends the solve or `budget` of the kernel's size is spent.
pub(super) fn improve(
    graph: &Adjacency,
    costs: &Costs,
    best: &mut Answer,
    monitor: &mut Monitor,
    budget: fn(usize) -> u64,
) {
    // A vertex dearer than the whole answer stays in any case. A cap spares the precision.
    let capped = costs.capped(&(&best.cost + &best.cost));
    let scaled = Scaled::new(&capped, graph.order(), WORD_WEIGHT_BITS);
    let mut meter = monitor.halt.meter(monitor.work_left());
    let (kernel, reduction) =
        reduce(graph, scaled.weights.iter().map(|&weight| weight as i64).collect(), &mut meter);
    monitor.charge(meter.spent());
    let mut incumbent =
        Incumbent { graph, costs, scaled, reduction, best, lifted_weight: i64::MAX };
    let mut deleted = incumbent.reduction.restrict(&incumbent.best.deleted);
    if incumbent.update(&kernel, &deleted, 0, monitor) && kernel.order() > 0 {
        run_rounds(&kernel, &mut deleted, &mut incumbent, monitor, budget(kernel.size()));
    }
    incumbent.lift(&kernel, &deleted);
}

fn run_rounds(
    kernel: &Weighted<i64>,
    deleted: &mut [bool],
    incumbent: &mut Incumbent,
    monitor: &mut Monitor,
    mut budget: u64,
) {
    let (threads, seed, halt) = (monitor.options.threads, monitor.options.seed, monitor.halt);
    let mut seeds = fastrand::Rng::with_seed(seed);
    let mut lanes = List::new();
    lanes.push(Lane::Bound(Bounder::new(kernel, seeds.u64(..))));
    lanes.extend(
        (1..threads.max(2)).map(|_| Lane::Search(new_search(kernel, deleted, seeds.u64(..)))),
    );
    let mut slice = LONGEST_SLICE.min(FIRST_SLICE_PER_ELEMENT * kernel.size() as u64);
    let mut bound = 0;
    while budget > 0 {
        let allowance = slice.min(budget.min(monitor.work_left()).div_ceil(lanes.len() as u64));
        let mut jobs: List<_> =
            lanes.iter_mut().map(|lane| (lane, halt.meter(allowance))).collect();
        threads::for_each(&mut jobs, threads, |(lane, meter)| lane.advance(meter));
        let spent = jobs.iter().map(|(_, meter)| meter.spent()).sum();
        monitor.charge(spent);
        budget = budget.saturating_sub(spent);
        slice = LONGEST_SLICE.min(slice + slice / 2);

        for search in lanes.iter_mut().filter_map(Lane::search) {
            cross_over(kernel, deleted, search.best());
        }
        lanes
            .iter_mut()
            .filter_map(Lane::search)
            .for_each(|search| search.best().copy_from_slice(deleted));
        if let [Lane::Bound(bounder), others @ ..] = &mut lanes[..] {
            others
                .iter_mut()
                .filter_map(Lane::search)
                .for_each(|search| search.suggest(bounder.point()));
            bound = bounder.bound();
            if bounder.has_stalled(kernel.weight_of(deleted)) {
                lanes[0] = Lane::Search(new_search(kernel, deleted, seeds.u64(..)));
            }
        }
        if !incumbent.update(kernel, deleted, bound, monitor) || kernel.weight_of(deleted) == bound
        {
            return;
        }
    }
}

#[expect(clippy::large_enum_variant, reason = "there are only a few lanes")]
enum Lane<'g> {
    Bound(Bounder<'g>),
    Search(Box<dyn Search + 'g>),
}

impl<'g> Lane<'g> {
    fn advance(&mut self, meter: &mut Meter) {
        match self {
            Self::Bound(bounder) => bounder.advance(meter),
            Self::Search(search) => search.advance(meter),
        }
    }

    fn search(&mut self) -> Option<&mut Box<dyn Search + 'g>> {
        match self {
            Self::Bound(_) => None,
            Self::Search(search) => Some(search),
        }
    }
}

/// Carries results from the kernel to the caller's graph and costs.
struct Incumbent<'a> {
    graph: &'a Adjacency,
    costs: &'a Costs,
    scaled: Scaled,
    reduction: Reduction<i64>,
    best: &'a mut Answer,
    /// The weight in the kernel of the last solution that was lifted.
    lifted_weight: i64,
}

impl Incumbent<'_> {
    /// Reports the kernel's solution and bound, and tells whether the solve goes on.
    fn update(
        &mut self,
        kernel: &Weighted<i64>,
        deleted: &[bool],
        bound: i64,
        monitor: &mut Monitor,
    ) -> bool {
        self.best.raise_bound(self.scaled.cost_of(self.reduction.offset + bound));
        // Exact weights tell the cost without a pass over the whole graph.
        if !self.scaled.is_exact {
            self.lift(kernel, deleted);
            return monitor.report(&self.best.cost, &self.best.bound);
        }
        let cost: Cost = self.scaled.cost_of(self.reduction.offset + kernel.weight_of(deleted));
        monitor.report((&cost).min(&self.best.cost), &self.best.bound)
    }

    fn lift(&mut self, kernel: &Weighted<i64>, deleted: &[bool]) {
        let weight = kernel.weight_of(deleted);
        if weight < std::mem::replace(&mut self.lifted_weight, weight) {
            self.best.offer(
                self.costs,
                Clusters::maximal(self.graph, std::iter::empty(), &self.reduction.lift(deleted)),
            );
        }
    }
}

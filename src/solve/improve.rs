//! The `improve` mode: reduce, then search and bound until a limit or the budget ends it.

use super::fixings::Problem;
use super::kernel::Kernel;
use super::lanes::Lanes;
use super::monitor::Monitor;
use crate::answer::Answer;
use crate::cost::{Scaled, WORD_WEIGHT_BITS};
use crate::round::Round;

const LONGEST_SLICE: u64 = 10_000_000;

/// The budget when there is no limit: a base, and a part for each vertex and edge of the kernel.
const BASE_BUDGET: u64 = 20_000_000;
const BUDGET_PER_ELEMENT: u64 = 2500;
/// Past this size, work waits on memory, and an element gets less.
const SMALL_SIZE: u64 = 300_000;
const BUDGET_PER_LATER_ELEMENT: u64 = 500;

pub(super) fn improve(problem: &Problem, best: &mut Answer, monitor: &mut Monitor) {
    let options = monitor.options;
    let scaled =
        Scaled::new(&problem.costs.capped_for(&best.cost), problem.graph.order(), WORD_WEIGHT_BITS);
    let kernel = Kernel::new(problem, scaled.into_words(), monitor);
    let is_limited = options.time_limit.is_some() || options.work_limit.is_some();
    let mut budget =
        if is_limited { u64::MAX } else { default_budget(kernel.problem.size() as u64) };
    let mut lanes = None;
    kernel.run_rounds(best, monitor, LONGEST_SLICE, |slice, deleted, monitor| {
        let lanes = lanes.get_or_insert_with(|| {
            Lanes::new(&kernel.problem, kernel.problem.weights.clone(), deleted, options)
        });
        let allowance = Some(slice.min(budget.min(monitor.work_left()).div_ceil(lanes.count())))
            .filter(|&work| work > 0)?;
        let mut round = Round::default();
        lanes.enlist(&mut round, allowance, allowance);
        budget = budget.saturating_sub(monitor.run(round));
        lanes.confer(deleted);
        Some(lanes.bounder.bound())
    });
}

fn default_budget(size: u64) -> u64 {
    BASE_BUDGET
        + BUDGET_PER_ELEMENT * size.min(SMALL_SIZE)
        + BUDGET_PER_LATER_ELEMENT * size.saturating_sub(SMALL_SIZE)
}

//! The `improve` and `exact` modes: reduce, split into parts, and schedule work on those that are open.

use num_bigint::BigInt;

use super::fixings::Problem;
use super::kernel::Kernel;
use super::monitor::Monitor;
use super::options::{Mode, Options};
use crate::answer::Answer;
use crate::control::Stopped;
use crate::cost::{Scaled, WIDE_WEIGHT_BITS, Weight, search_weight_bits};
use crate::graph::{Clusters, Weighted};
use crate::memory::List;
use crate::parts::{Coarse, Scheduler, Settings};
use crate::statistics::Technique;
use crate::threads::ThreadPool;

/// The budget of `improve` when there is no limit: a base, and a share for each vertex and edge of the
/// parts.
const BASE_BUDGET: u64 = 60_000_000;
const BUDGET_PER_ELEMENT: u64 = 3600;
/// Past this size, work waits on memory, and an element gets less.
const SMALL_SIZE: u64 = 300_000;
const BUDGET_PER_LATER_ELEMENT: u64 = 1200;

/// Improves `best` on the narrowest weights that hold the costs exactly. Only `exact` goes as far as
/// big integers; `improve` rounds down instead.
pub(super) fn solve_by_parts(
    problem: &Problem,
    best: &mut Answer,
    monitor: &mut Monitor,
) -> Result<(), Stopped> {
    let (costs, order) = (problem.costs.capped_for(&best.cost), problem.graph.order());
    let scaled = monitor
        .run(Technique::Preparation, |_| Ok(Scaled::new(&costs, order, WIDE_WEIGHT_BITS)))?;
    // Near-cliques may double the vertices and the total weight.
    if scaled.fits(search_weight_bits(2 * order) - 1) {
        solve_on(problem, scaled.narrowed(|weight| weight as i64), best, monitor)
    } else if scaled.is_exact || monitor.options.mode == Mode::Improve {
        solve_on(problem, scaled.narrowed(|weight| weight as i128), best, monitor)
    } else {
        // Big integers allocate in a way that cannot fail softly.
        monitor.pool = ThreadPool::new(1);
        solve_on(problem, Scaled::<BigInt>::whole(&costs, order), best, monitor)
    }
}

fn solve_on<W: Weight>(
    problem: &Problem,
    mut scaled: Scaled<W>,
    best: &mut Answer,
    monitor: &mut Monitor,
) -> Result<(), Stopped> {
    monitor.cost_of_a_weight = scaled.cost_of(1).to_f64();
    let kernel = Kernel::new(&problem.graph, std::mem::take(&mut scaled.weights), monitor)?;
    let starts =
        monitor.run(Technique::Preparation, |meter| kernel.restrict(&best.deleted, meter))?;
    let coarse: List<Coarse> = kernel.parts.iter().map(Coarse::new).collect();
    let mut scheduler = Scheduler::new(&kernel.parts, &coarse, starts, settings(monitor.options));
    let start_weight = kernel.offset.plus(&scheduler.cost());
    let known_weight = best.cost.to_f64() / monitor.cost_of_a_weight;
    if known_weight.is_finite() {
        monitor.statistics.of(Technique::Reductions).cost_gain =
            known_weight - start_weight.approximate();
    }

    // Each cost is less than a step above its weight.
    let rounding = W::from(if scaled.is_exact { 0 } else { problem.graph.order() as i64 });
    let mut budget = budget(monitor.options, kernel.parts.iter().map(budgeted_size).sum());
    loop {
        let cost = scaled.cost_of(kernel.offset.plus(&scheduler.cost()).plus(&rounding));
        best.raise_bound(scaled.cost_of(kernel.offset.plus(&scheduler.bound())));
        let goes_on = monitor.report(&cost.min(best.cost.clone()), &best.bound);
        if !goes_on || budget == 0 || scheduler.is_done() {
            break;
        }
        let most_work = budget.min(monitor.work_left());
        let work = scheduler.run_round(
            most_work,
            &mut monitor.pool,
            monitor.halt,
            &mut monitor.statistics,
        );
        monitor.charge(work);
        budget = budget.saturating_sub(work);
    }

    monitor.time(Technique::Finishing, || {
        let lifted = kernel.lift(scheduler.solutions());
        best.offer(&problem.costs, Clusters::maximal(&problem.graph, std::iter::empty(), &lifted));
    });
    Ok(())
}

fn settings(options: &Options) -> Settings {
    Settings {
        threads: options.threads,
        seed: options.seed,
        must_prove: options.mode == Mode::Exact,
    }
}

fn budget(options: &Options, size: u64) -> u64 {
    if options.mode == Mode::Exact || options.time_limit.is_some() || options.work_limit.is_some() {
        return u64::MAX;
    }
    BASE_BUDGET
        + BUDGET_PER_ELEMENT * size.min(SMALL_SIZE)
        + BUDGET_PER_LATER_ELEMENT * size.saturating_sub(SMALL_SIZE)
}

/// On bit rows, most steps take whole words of edges at a time.
fn budgeted_size<W: Weight>(part: &Weighted<W>) -> u64 {
    (if part.rows.is_some() { part.size() / 2 } else { part.size() }) as u64
}

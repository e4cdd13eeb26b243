//! The `improve` and `exact` modes: reduce, split into parts, and schedule work on those that are open.

use num_bigint::BigInt;

use super::budget::{budgeted_size, default_budget, is_open_ended};
use super::fixings::Problem;
use super::kernel::Kernel;
use super::monitor::Monitor;
use super::options::{Mode, Options};
use crate::answer::Answer;
use crate::control::Stopped;
use crate::cost::{Scaled, WIDE_WEIGHT_BITS, Weight, search_weight_bits};
use crate::graph::Clusters;
use crate::memory::List;
use crate::parts::{Coarse, Scheduler, Settings};
use crate::statistics::Technique;
use crate::threads::ThreadPool;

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
    let mut budget = if is_open_ended(monitor.options) {
        u64::MAX
    } else {
        default_budget(kernel.parts.iter().map(budgeted_size).sum())
    };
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

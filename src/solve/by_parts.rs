//! The `improve` and `exact` modes: reduce, split into parts, and schedule work on those that are open.

use num_bigint::BigInt;

use super::budget::{default_budget, is_open_ended};
use super::fixings::Problem;
use super::history::KernelRecord;
use super::kernel::Kernel;
use super::monitor::Monitor;
use super::options::{Mode, Options};
use super::recall::Recall;
use super::rounds::Rounds;
use crate::base::answer::Answer;
use crate::base::cost::{Scaled, WIDE_WEIGHT_BITS, Weight, search_weight_bits};
use crate::host::memory::List;
use crate::host::threads::ThreadPool;
use crate::schedule::{Coarse, Scheduler, Settings};
use crate::work::control::Stopped;
use crate::work::statistics::Technique;

/// Improves `best` on the narrowest weights that hold the costs exactly. Only `exact` goes as far as
/// big integers; `improve` rounds down instead. A solver that remembers brings its `record`.
pub(super) fn solve_by_parts(
    problem: &Problem,
    best: &mut Answer,
    monitor: &mut Monitor,
    record: Option<&mut Option<KernelRecord>>,
) -> Result<(), Stopped> {
    let (costs, order) = (problem.costs.capped_for(&best.cost), problem.graph.order());
    let scaled = monitor
        .run(Technique::Preparation, |_| Ok(Scaled::new(&costs, order, WIDE_WEIGHT_BITS)))?;
    // Near-cliques may double the vertices and the total weight.
    if scaled.fits(search_weight_bits(2 * order) - 1) {
        solve_on(problem, scaled.narrowed(|weight| weight as i64), best, monitor, record)
    } else if scaled.is_exact || monitor.options.mode == Mode::Improve {
        solve_on(problem, scaled.narrowed(|weight| weight as i128), best, monitor, record)
    } else {
        // Big integers allocate in a way that cannot fail softly.
        monitor.pool = ThreadPool::new(1);
        solve_on(problem, Scaled::<BigInt>::whole(&costs, order), best, monitor, record)
    }
}

fn solve_on<W: Weight>(
    problem: &Problem,
    mut scaled: Scaled<W>,
    best: &mut Answer,
    monitor: &mut Monitor,
    record: Option<&mut Option<KernelRecord>>,
) -> Result<(), Stopped> {
    monitor.cost_of_a_weight = scaled.cost_of(1).to_f64();
    let (graph, is_open_ended) = (&*problem.graph, is_open_ended(monitor.options));
    let recall = monitor.time(Technique::Preparation, || {
        Recall::new(record.as_deref(), graph, &scaled, is_open_ended)
    });

    let weights = std::mem::take(&mut scaled.weights);
    let kernel = Kernel::new(graph, weights, &recall.settled.is_settled, monitor)?;
    let inheritances = monitor
        .run(Technique::Preparation, |meter| recall.inheritances(&kernel, &scaled, meter))?;
    let starts =
        monitor.run(Technique::Preparation, |meter| kernel.restrict(&best.deleted, meter))?;

    let coarse: List<Coarse> = kernel.parts.iter().map(Coarse::new).collect();
    let budget =
        default_budget(&kernel.parts, &inheritances, recall.settled.open_size, recall.may_rest);
    let settings = settings(monitor.options, recall.remembers());
    let mut scheduler = monitor.time(Technique::Preparation, || {
        Scheduler::new(&kernel.parts, &coarse, starts, &inheritances, settings)
    });
    let rounds = Rounds { problem, scaled: &scaled, kernel: &kernel, settled: &recall.settled };
    rounds.schedule(&mut scheduler, if is_open_ended { u64::MAX } else { budget }, best, monitor);

    let solution = monitor.time(Technique::Finishing, || rounds.lift(&scheduler));
    best.offer(&problem.costs, solution.clone());

    let is_mature = scheduler.is_done() || scheduler.work() >= budget;
    let parts = || scheduler.into_records(kernel.tags());
    let update = recall.into_update(graph, scaled.step, solution, is_mature, parts);
    drop(inheritances);
    if let (Some(update), Some(record)) = (update, record) {
        update.apply(record);
    }
    Ok(())
}

fn settings(options: &Options, remembers: bool) -> Settings {
    Settings {
        threads: options.threads,
        seed: options.seed,
        must_prove: options.mode == Mode::Exact,
        remembers,
    }
}

//! What the modes `improve` and `exact` do after the 2-approximation: turn the costs into weights, reduce, and run the
//! scheduler on the parts.
//!
//! *Weights* are the costs as whole multiples of one unit, `Scaled::step`. Costs may be capped or rounded down on the way, but
//! never raised, so a bound on the weights is a bound on the costs. This file chooses the integer type, and all that follows is
//! generic in it:
//!
//! | exact weights fit | type |
//! | --- | --- |
//! | `i64`, with room for the sums of a search | `i64` |
//! | `WIDE_WEIGHT_BITS` | `i128` |
//! | neither | `i128` with rounded weights if the solve may round, and otherwise `BigInt` |

use num_bigint::BigInt;

use super::monitor::Monitor;
use super::problem::Problem;
use super::reduced::Reduced;
use super::rounds::RoundLoop;
use crate::base::answer::Answer;
use crate::base::cost::{Scaled, WIDE_WEIGHT_BITS, Weight, search_weight_bits};
use crate::base::graph::Weighted;
use crate::host::threads::ThreadPool;
use crate::reduce::{Numbered, renumber};
use crate::schedule::Settings;
use crate::solve::api::{Mode, Options};
use crate::solve::reuse::{SolveRecord, WarmStart};
use crate::work::control::Stopped;
use crate::work::statistics::{Technique, TechniqueSet};

/// Improves `best`, which is not yet proved optimal, and so has a positive cost. [`Stopped`] means that the solve was stopped
/// before a scheduler could start. `best` is then still valid, and `record` is unchanged.
///
/// `numbered` is the whole graph, if a second thread has already renumbered it, which happens only without a `Solver`.
///
/// `record` is `None` without a `Solver`. Otherwise it is where the `Solver` keeps its last solve, if it has had one. That record
/// is read for a warm start, and then replaced.
pub(super) fn solve_by_parts(
    problem: &Problem,
    numbered: Option<Numbered>,
    best: &mut Answer,
    monitor: &mut Monitor,
    record: Option<&mut Option<SolveRecord>>,
) -> Result<(), Stopped> {
    // Costs above twice the incumbent's are capped. No optimum deletes such a vertex, and the weights then need fewer bits.
    let (costs, order) = (problem.costs.capped_for(&best.cost), problem.graph.order());
    let scaled = monitor
        .run_step(Technique::Preparation, |_| Ok(Scaled::new(&costs, order, WIDE_WEIGHT_BITS)))?;
    // Rounding may leave a gap that no search can close. It also erases the tiny differences by which a follow-up breaks ties.
    let may_round =
        monitor.options.mode == Mode::Improve && !monitor.options.internal.needs_exact_weights;
    // The near-clique reduction may double the number of vertices, and also the total weight, which takes one more bit.
    let most_bits_for_i64 = search_weight_bits(2 * order) - 1;
    // Rounded weights fill most of `WIDE_WEIGHT_BITS`, so weights that fit here are exact.
    if scaled.fits(most_bits_for_i64) {
        solve_on(problem, numbered, scaled.narrowed(|weight| weight as i64), best, monitor, record)
    } else if scaled.is_exact || may_round {
        solve_on(problem, numbered, scaled.narrowed(|weight| weight as i128), best, monitor, record)
    } else {
        // Big integers allocate outside `host::memory`, which is safe only while no helper thread is at work.
        monitor.pool = ThreadPool::new(1);
        solve_on(problem, numbered, Scaled::<BigInt>::whole(&costs, order), best, monitor, record)
    }
}

/// The rest of [`solve_by_parts`], for weights of type `W`.
fn solve_on<W: Weight>(
    problem: &Problem,
    numbered: Option<Numbered>,
    mut scaled: Scaled<W>,
    best: &mut Answer,
    monitor: &mut Monitor,
    record: Option<&mut Option<SolveRecord>>,
) -> Result<(), Stopped> {
    monitor.cost_of_a_weight = scaled.cost_of(1).to_f64();
    let (graph, options) = (&*problem.graph, monitor.options);
    // An open-ended solve runs until optimality, or until the caller's time or work is spent, and not on the default budget.
    let is_open_ended = options.mode == Mode::Exact || options.runs_to_limit();
    // The warm start finds the *settled* components, whose last answer still stands. The renumbering leaves them out.
    // Without a `Solver` nothing is settled or inherited.
    let warm_start = monitor.time(Technique::Preparation, || {
        WarmStart::new(record.as_deref(), graph, &scaled, is_open_ended)
    });

    // A proof states the greatest weight as a cap, so that its checker can rebuild the capped weights from the costs.
    let most_weight = options.checker().and_then(|_| scaled.weights.iter().max().cloned());
    // From here on, `scaled` has no weights, and only converts weights to costs.
    let weights = std::mem::take(&mut scaled.weights);
    let numbered = match numbered {
        Some(numbered) => numbered,
        None => monitor.run_step(Technique::Preparation, |meter| {
            renumber(graph, &warm_start.settled.is_settled, meter)
        })?,
    };
    let reduced = Reduced::new(numbered, weights, monitor)?;
    // What each part takes over from the parts of the last solve: solutions, LP rows and a bound.
    let inheritances = monitor.run_step(Technique::Preparation, |meter| {
        warm_start.inheritances(&reduced.parts, || reduced.tags(), &scaled, meter)
    })?;

    let settings = scheduler_settings(options, &reduced, &warm_start);
    let rounds = RoundLoop {
        problem,
        scaled: &scaled,
        reduced: &reduced,
        settled: &warm_start.settled,
        settings,
        most_weight,
    };
    let scheduled = rounds.run(inheritances, best, monitor)?;

    // There is no update without a `Solver`, or if the weights are too large to record.
    let update = warm_start.into_update(graph, scaled.step, scheduled);
    if let (Some(update), Some(record)) = (update, record) {
        update.apply(record);
    }
    Ok(())
}

fn scheduler_settings<W: Weight>(
    options: &Options,
    reduced: &Reduced<W>,
    warm_start: &WarmStart<W>,
) -> Settings {
    Settings {
        annealers: options.parallel_jobs(),
        search_workers: options.search_workers(),
        seed: options.seed,
        without: TechniqueSet::of(&options.without),
        reduced_size: reduced.parts.iter().map(Weighted::size).sum(),
        checker: options.checker(),
        must_prove: options.mode == Mode::Exact,
        has_limit: options.runs_to_limit(),
        keeps_records: warm_start.keeps_records(),
        continues_last_solve: warm_start.continues_last_solve,
        settled_gap: warm_start.settled.cost.minus(&warm_start.settled.bound).approximate(),
    }
}

//! The `improve` and `exact` modes: reduce, split into parts, and schedule work on those that are open.

use num_bigint::BigInt;

use super::monitor::Monitor;
use super::problem::Problem;
use super::reduced::Reduced;
use super::rounds::Rounds;
use crate::base::answer::Answer;
use crate::base::cost::{Scaled, WIDE_WEIGHT_BITS, Weight, search_weight_bits};
use crate::base::graph::Weighted;
use crate::host::threads::ThreadPool;
use crate::reduce::{Numbered, renumber};
use crate::schedule::Settings;
use crate::solve::api::options::{Mode, Options};
use crate::solve::reuse::{Recall, SolveRecord};
use crate::work::control::{Meter, Stopped};
use crate::work::statistics::{Technique, TechniqueSet};

/// Improves `best` on the narrowest weights that hold the costs exactly. Only `exact` goes as far as
/// big integers; `improve` rounds down instead. A solver that remembers brings its `record`, and
/// another may bring the graph `numbered`.
pub(super) fn solve_by_parts(
    problem: &Problem,
    numbered: Option<Numbered>,
    best: &mut Answer,
    monitor: &mut Monitor,
    record: Option<&mut Option<SolveRecord>>,
) -> Result<(), Stopped> {
    let (costs, order) = (problem.costs.capped_for(&best.cost), problem.graph.order());
    let scaled = monitor
        .run(Technique::Preparation, |_| Ok(Scaled::new(&costs, order, WIDE_WEIGHT_BITS)))?;
    let may_round =
        monitor.options.mode == Mode::Improve && !monitor.options.internal.needs_exact_weights;
    // Near-cliques may double the vertices and the total weight.
    if scaled.fits(search_weight_bits(2 * order) - 1) {
        solve_on(problem, numbered, scaled.narrowed(|weight| weight as i64), best, monitor, record)
    } else if scaled.is_exact || may_round {
        solve_on(problem, numbered, scaled.narrowed(|weight| weight as i128), best, monitor, record)
    } else {
        // Big integers allocate in a way that cannot fail softly.
        monitor.pool = ThreadPool::new(1);
        solve_on(problem, numbered, Scaled::<BigInt>::whole(&costs, order), best, monitor, record)
    }
}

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
    let is_open_ended = options.mode == Mode::Exact || options.runs_to_limit();
    let recall = monitor.time(Technique::Preparation, || {
        Recall::new(record.as_deref(), graph, &scaled, is_open_ended)
    });

    let most_weight = options.checker().and_then(|_| scaled.weights.iter().max().cloned());
    let weights = std::mem::take(&mut scaled.weights);
    let number = |meter: &mut Meter| renumber(graph, &recall.settled.is_settled, meter);
    let numbered = numbered.map_or_else(|| monitor.run(Technique::Preparation, number), Ok)?;
    let reduced = Reduced::new(numbered, weights, monitor)?;
    let inheritances = monitor
        .run(Technique::Preparation, |meter| recall.inheritances(&reduced, &scaled, meter))?;

    let settings = settings(options, &reduced, &recall);
    let rounds = Rounds {
        problem,
        scaled: &scaled,
        reduced: &reduced,
        settled: &recall.settled,
        settings,
        most_weight,
    };
    let scheduled = rounds.run(inheritances, best, monitor)?;

    let update = recall.into_update(graph, scaled.step, scheduled);
    if let (Some(update), Some(record)) = (update, record) {
        update.apply(record);
    }
    Ok(())
}

fn settings<W: Weight>(options: &Options, reduced: &Reduced<W>, recall: &Recall<W>) -> Settings {
    Settings {
        annealers: options.spare_threads(),
        search_workers: options.search_workers(),
        seed: options.seed,
        without: TechniqueSet::of(&options.without),
        reduced_size: reduced.parts.iter().map(Weighted::size).sum(),
        checker: options.checker(),
        must_prove: options.mode == Mode::Exact,
        has_limit: options.runs_to_limit(),
        remembers: recall.remembers(),
        may_rest: recall.may_rest,
        resting_gap: recall.settled.cost.minus(&recall.settled.bound).approximate(),
    }
}

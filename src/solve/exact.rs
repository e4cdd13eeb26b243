//! The `exact` mode: the lanes of `improve` on exact weights, and a prover for each component that
//! they leave open.

use super::fixings::Problem;
use super::kernel::Kernel;
use super::lanes::Lanes;
use super::monitor::Monitor;
use crate::answer::Answer;
use crate::cost::{Scaled, WORD_WEIGHT_BITS, Weight, search_weight_bits};
use crate::crew::Crew;
use crate::exact::Provers;
use crate::memory::List;
use crate::round::Round;

/// An idle thread gets new work only between rounds, so they are short.
const LONGEST_SLICE: u64 = 3_000_000;

/// Branching starts when, after this many cycles, the bound closes less than this share of the gap.
const ROOT_CYCLES: usize = 20;
const ROOT_GAIN: f64 = 0.7;

/// What a slice is divided by for the lanes of the bound and of local search: before branching
/// starts, and after.
const OPENING_DIVISORS: [u64; 2] = [1, 3];
const LATER_DIVISORS: [u64; 2] = [16, 12];

pub(super) fn prove(problem: &Problem, best: &mut Answer, monitor: &mut Monitor) {
    let (costs, order) = (problem.costs.capped_for(&best.cost), problem.graph.order());
    let scaled = Scaled::new(&costs, order, search_weight_bits(order));
    if scaled.is_exact {
        prove_on(&Kernel::new(problem, scaled.into_words(), monitor), best, monitor);
    } else {
        // Big integers allocate in a way that cannot fail softly.
        monitor.crew = Crew::new(1);
        prove_on(&Kernel::new(problem, Scaled::whole(&costs, order), monitor), best, monitor);
    }
}

fn prove_on<W: Weight>(kernel: &Kernel<W>, best: &mut Answer, monitor: &mut Monitor) {
    let (options, problem) = (monitor.options, &kernel.problem);
    let shift = W::total(&problem.weights).bit_length().saturating_sub(WORD_WEIGHT_BITS.into());
    let coarse_weights = problem.coarse_weights(shift);
    let coarse = problem.with_weights(&coarse_weights);
    let (mut crews, mut is_branching) = (None, false);
    kernel.run_rounds(best, monitor, LONGEST_SLICE, |slice, deleted, monitor| {
        let (lanes, provers) = crews.get_or_insert_with(|| {
            let lanes = Lanes::new(&coarse, coarse_weights.clone(), deleted, options);
            (lanes, Provers::new(problem, shift, options.threads, options.seed))
        });
        let slice = slice.min(monitor.work_left().div_ceil(2 * lanes.count()));
        let [bound_work, search_work] =
            if is_branching { LATER_DIVISORS } else { OPENING_DIVISORS }
                .map(|divisor| slice / divisor);
        let mut round = Round::default();
        lanes.enlist(&mut round, bound_work, search_work);
        provers.enlist(&mut round, slice);
        monitor.run(round);

        let mut annealed = List::from(&*deleted);
        lanes.confer(&mut annealed);
        provers.confer(&annealed, &lanes.bounder, deleted);
        if !is_branching
            && lanes.bounder.has_stalled(coarse.weight_of(deleted) - 1, ROOT_CYCLES, ROOT_GAIN)
        {
            is_branching = true;
            provers.start_branching(&lanes.bounder.packing);
        }
        Some(provers.bound())
    });
}

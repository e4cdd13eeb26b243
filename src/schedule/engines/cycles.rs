//! The adapter for the [`OddCycleBound`]: an LP with variables for vertices and edges, strengthened by odd-cycle inequalities.
//!
//! This bound saves no LP rows, so neither a later solve nor a branch-and-bound tree can start from it.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::cycles::OddCycleBound;
use crate::host::memory::boxed;
use crate::schedule::blackboard::Blackboard;
use crate::work::control::Meter;
use crate::work::round::{Allowance, Round};

#[derive(Default)]
struct CyclesEngine {
    /// `None` until a job has built the LP.
    cycles: Option<Box<OddCycleBound>>,
    /// Whether an iteration has ended since the last `collect`.
    has_new_bound: bool,
}

/// `None` if the LP would have too many variables to number in 32 bits.
pub(in crate::schedule) fn start<'g, W: Weight>(
    board: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    OddCycleBound::fits(&board.problem.graph).then(|| boxed(CyclesEngine::default()) as _)
}

/// Builds the LP, which cannot pause. If that could overrun the deadline, `has_time_for` halts the solve, and this returns `None`.
fn build<W: Weight>(board: &Blackboard<'_, W>, meter: &mut Meter) -> Option<Box<OddCycleBound>> {
    let graph = &board.coarse.positive.graph;
    let work = OddCycleBound::setup_work(graph);
    if !meter.has_time_for(work) {
        return None;
    }
    meter.charge(work);
    // `positive` gives only the graph. Its weights are raised to at least 1, so a valid bound needs the `floors`, which are only
    // rounded down.
    let mut cycles = boxed(OddCycleBound::new(graph, board.coarse.floors(), board.settings.seed));
    let wants_proof = board.settings.checker.is_some();
    cycles.best_bounds.keep_certificates(wants_proof);
    Some(cycles)
}

impl<'g, W: Weight> Engine<'g, W> for CyclesEngine {
    /// Adds one job, which builds the LP if need be and iterates until the allowance is spent. Returns the number of jobs.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            if self.cycles.is_none() {
                self.cycles = build(board, meter);
            }
            let Some(cycles) = &mut self.cycles else { return };
            let topology = board.coarse.positive.topology();
            // `advance` returns true at the end of an iteration, and false if the meter stops first.
            while cycles.advance(topology, meter) {
                self.has_new_bound = true;
            }
        });
        1
    }

    /// If an iteration has ended, posts the bound and the LP's point. Returns the best unrounded bound in coarse weights, from
    /// which the policy forecasts further gains, or `None` if there is nothing new to forecast from.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        if !std::mem::take(&mut self.has_new_bound) {
            return None;
        }
        let (cycles, coarse) = (self.cycles.as_ref()?, board.coarse);
        // The closure runs only for a proof. `shift` scales the evidence from coarse weights to exact ones.
        board.post_bound(coarse.exact_bound(cycles.bound()), || {
            Some(cycles.best_bounds.all_evidence(coarse.shift))
        });
        let unrounded = cycles.ascent.value();
        board.post_relaxation(unrounded, cycles.point(&coarse.positive.graph));
        // The first iterations seek no odd cycles, and their values level off. The policy would take that for a stall.
        cycles.has_odd_cycles().then_some(unrounded)
    }
}

//! The adapter for the [`OddCycleBound`]: an LP with variables for vertices and edges, strengthened by odd-cycle inequalities.
//!
//! This bound saves no LP rows, so neither a later solve nor a branch-and-bound tree can start from it.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::cycles::OddCycleBound;
use crate::host::memory::boxed;
use crate::schedule::blackboard::Blackboard;
use crate::work::round::{Allowance, Round};

#[derive(Default)]
struct CyclesEngine {
    /// `None` until the first job.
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

impl<'g, W: Weight> Engine<'g, W> for CyclesEngine {
    /// Adds one job, which builds the LP if need be and iterates until the allowance is spent.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            let Blackboard { coarse, settings, .. } = board;
            let topology = coarse.positive.topology();
            if self.cycles.is_none()
                && meter.has_time_for(OddCycleBound::setup_work(topology.graph))
            {
                meter.charge(OddCycleBound::setup_work(topology.graph));
                let cycles = self.cycles.insert(boxed(OddCycleBound::new(
                    topology.graph,
                    coarse.floors(),
                    settings.seed,
                )));
                cycles.best_bounds.keep_certificates(settings.checker.is_some());
            }
            // `advance` returns true at the end of an iteration, and false if the meter stops first.
            while self.cycles.as_mut().is_some_and(|cycles| cycles.advance(topology, meter)) {
                self.has_new_bound = true;
            }
        });
        1
    }

    /// After an iteration, posts the bound and the LP's point, and returns the unrounded bound.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let cycles = self.cycles.as_ref().filter(|_| std::mem::take(&mut self.has_new_bound))?;
        let coarse = board.coarse;
        board.post_bound(coarse.exact_bound(cycles.bound()), || {
            Some(cycles.best_bounds.all_evidence(coarse.shift))
        });
        board.post_relaxation(cycles.ascent.value(), cycles.point(&coarse.positive.graph));
        // The first iterations separate no odd cycles, and level off. The scheduler would take their values for a stall.
        cycles.has_odd_cycles().then(|| cycles.ascent.value())
    }
}

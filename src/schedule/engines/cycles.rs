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

pub(in crate::schedule) fn start<'g, W: Weight>(
    board: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    OddCycleBound::fits(&board.problem.graph).then(|| boxed(CyclesEngine::default()) as _)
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
            while self.cycles.as_mut().is_some_and(|cycles| cycles.advance(topology, meter)) {
                self.has_new_bound = true;
            }
        });
        1
    }

    /// Posts the bound and the LP's point. Returns the next value of the progress curve, from which the scheduler forecasts
    /// this bound's gains.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let cycles = self.cycles.as_ref().filter(|_| std::mem::take(&mut self.has_new_bound))?;
        let coarse = board.coarse;
        board.post_bound(coarse.exact_bound(cycles.bound()), || {
            Some(cycles.best_bounds.all_evidence(coarse.shift))
        });
        board.post_relaxation(cycles.ascent.value(), cycles.point(&coarse.positive.graph));
        // The first iterations separate no odd cycles, and level off. They stay off the curve, where they would look like a
        // stall.
        cycles.has_odd_cycles().then(|| cycles.ascent.value())
    }
}

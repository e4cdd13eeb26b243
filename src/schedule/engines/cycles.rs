//! The bound from the programme on vertices and edges.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::bound::cycles::Cycles;
use crate::host::memory::boxed;
use crate::schedule::board::Board;
use crate::work::round::{Allowance, Round};

#[derive(Default)]
struct Lifted {
    cycles: Option<Box<Cycles>>,
    has_news: bool,
}

pub(in crate::schedule) fn start<'g, W: Weight>(
    board: &Board<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    Cycles::fits(&board.problem.graph).then(|| boxed(Lifted::default()) as _)
}

impl<'g, W: Weight> Engine<'g, W> for Lifted {
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        round.add(allowance, move |meter| {
            let Board { coarse, settings, .. } = board;
            let topology = coarse.positive.topology();
            if self.cycles.is_none() && meter.has_time_for(Cycles::setup_work(topology.graph)) {
                meter.charge(Cycles::setup_work(topology.graph));
                let cycles = self.cycles.insert(boxed(Cycles::new(
                    topology.graph,
                    coarse.floors(),
                    settings.seed,
                )));
                cycles.ledger.keep_certificates(settings.checker.is_some());
            }
            while self.cycles.as_mut().is_some_and(|cycles| cycles.advance(topology, meter)) {
                self.has_news = true;
            }
        });
        1
    }

    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64> {
        let cycles = self.cycles.as_ref().filter(|_| std::mem::take(&mut self.has_news))?;
        let coarse = board.coarse;
        board.post_bound(coarse.exact(cycles.bound()), || {
            Some(cycles.ledger.all_evidence(coarse.shift))
        });
        board.post_relaxation(cycles.ascent.value(), cycles.point(&coarse.positive.graph));
        // The cycles before the first odd ones level off, and must not pass for a stall.
        cycles.has_odd_cycles().then(|| cycles.ascent.value())
    }
}

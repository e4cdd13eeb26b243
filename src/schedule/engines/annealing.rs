//! Local search, with an annealer for each spare thread.

use fastrand::Rng;

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::host::memory::{List, boxed};
use crate::improve::{Improver, new_annealer};
use crate::schedule::board::{Board, Versions};
use crate::work::round::{Allowance, Round};

struct Annealing<'g> {
    annealers: List<Option<Box<dyn Improver + 'g>>>,
    versions_seen: Versions,
    /// By how much it has lowered the cost.
    gain: f64,
}

pub(in crate::schedule) fn start<'g, W: Weight>(
    board: &Board<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    let annealers = (0..board.settings.annealers).map(|_| None).collect();
    Some(boxed(Annealing { annealers, versions_seen: Versions::default(), gain: 0.0 }))
}

impl<'g, W: Weight> Engine<'g, W> for Annealing<'g> {
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        let seen = std::mem::replace(&mut self.versions_seen, board.versions);
        let (count, mut seeds) = (self.annealers.len(), Rng::with_seed(board.settings.seed));
        for slot in &mut self.annealers {
            let seed = seeds.u64(..);
            round.add(allowance, move |meter| {
                let annealer = slot.get_or_insert_with(|| {
                    new_annealer(&board.coarse.positive, &board.solution, seed, meter)
                });
                if seen.solution != board.versions.solution {
                    annealer.best().copy_from_slice(&board.solution);
                }
                if seen.point != board.versions.point {
                    annealer.suggest(&board.point);
                }
                if seen.tight_cliques != board.versions.tight_cliques {
                    annealer.focus_on(&board.tight_cliques, meter);
                }
                annealer.advance(meter);
            });
        }
        count
    }

    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64> {
        let (cost, mut has_news) = (board.cost.clone(), false);
        for annealer in self.annealers.iter_mut().flatten() {
            if annealer.take_news() {
                board.post_solution(annealer.best());
                has_news = true;
            }
        }
        self.gain += board.roughly(&cost.minus(&board.cost));
        has_news.then_some(self.gain)
    }
}

//! The exact searches, each a team with a worker for each thread that it may use.

use super::Engine;
use crate::base::cost::Weight;
use crate::host::memory::boxed;
use crate::schedule::board::{Board, Relaxation};
use crate::schedule::shares::hope_at;
use crate::search::{Incumbent, Rows, Team, doll_team, suits_dolls, tree_team};
use crate::work::round::{Allowance, Round};

/// At an equal gap, a tree on the cover is this likely to end before one on the packing.
const ODDS_OF_THE_COVER: f64 = 0.2;

struct Search<W> {
    /// What bounds its nodes, if it is a tree.
    relaxation: Option<Relaxation>,
    team: Option<Box<dyn Team<W>>>,
}

pub(super) fn start_dolls<'g, W: Weight>(
    board: &Board<'g, W>,
) -> Option<Box<dyn Engine<'g, W> + 'g>> {
    suits_dolls(board.problem).then(|| boxed(Search { relaxation: None, team: None }) as _)
}

pub(super) fn start_packed_tree<'g, W: Weight>(
    _: &Board<'g, W>,
) -> Option<Box<dyn Engine<'g, W> + 'g>> {
    Some(boxed(Search { relaxation: Some(Relaxation::Packing), team: None }))
}

pub(super) fn start_covered_tree<'g, W: Weight>(
    _: &Board<'g, W>,
) -> Option<Box<dyn Engine<'g, W> + 'g>> {
    Some(boxed(Search { relaxation: Some(Relaxation::Cover), team: None }))
}

fn new_team<W: Weight>(relaxation: Option<Relaxation>, board: &Board<W>) -> Box<dyn Team<W>> {
    let (workers, seed) = (board.search_workers(), board.settings.seed);
    let rows = match relaxation {
        None => return doll_team(board.problem, workers),
        Some(Relaxation::Packing) => board.roots.packing.clone().map(Rows::Packing),
        Some(Relaxation::Cover) => board.roots.cover.clone().map(Rows::Cover),
    };
    let rows = rows.expect("a tree has work only once it has been planted");
    tree_team(board.problem.clone(), rows, board.coarse.shift, board.bound.clone(), workers, seed)
}

impl<'g, W: Weight> Engine<'g, W> for Search<W> {
    fn odds(&self, board: &Board<'g, W>) -> f64 {
        let Some(relaxation) = self.relaxation else { return 1.0 };
        let gap = board.roughly(&board.cost) - board.relaxed[relaxation as usize];
        hope_at(gap / board.coarse.mean)
            * match relaxation {
                Relaxation::Packing => f64::from(board.roots.packing.is_some()),
                Relaxation::Cover => f64::from(board.roots.cover.is_some()) * ODDS_OF_THE_COVER,
            }
    }

    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        let team = self.team.get_or_insert_with(|| new_team(self.relaxation, board));
        team.add_jobs(round, allowance, &board.search_cutoff());
        board.search_workers()
    }

    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64> {
        let mut best = Incumbent::below(board.search_cutoff());
        let team = self.team.as_mut()?;
        let bound = team.collect(&mut best);
        if let Some(solution) = best.deleted {
            board.post_solution(&solution);
        }
        board.post_bound(bound);
        team.progress()
    }
}

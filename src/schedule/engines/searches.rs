//! The exact searches, each a team with a worker for each thread that it may use.

use super::Engine;
use crate::base::cost::Weight;
use crate::evidence::Checker;
use crate::host::memory::boxed;
use crate::schedule::Settings;
use crate::schedule::board::{Board, Relaxation};
use crate::schedule::shares::hope_at;
use crate::search::{
    Incumbent, MOST_DOLL_ORDER, Rows, Team, checkable_doll_team, doll_team, suits_dolls, tree_team,
};
use crate::work::round::{Allowance, Round};

/// At an equal gap, a tree on the cover is this likely to end before one on the packing.
const ODDS_OF_THE_COVER: f64 = 0.2;
const MOST_EVIDENCE_BYTES: u64 = 1 << 30;
/// Steps become at least this many times as long for VeriPB.
const LEAST_VERIPB_GROWTH: u64 = 30;

struct Search<W> {
    /// What bounds its nodes, if it is a tree.
    relaxation: Option<Relaxation>,
    team: Option<Box<dyn Team<W>>>,
}

pub(super) fn start_dolls<'g, W: Weight>(
    board: &Board<'g, W>,
) -> Option<Box<dyn Engine<'g, W> + 'g>> {
    let is_checkable = board.coarse.shift == 0
        && board.problem.order() <= MOST_DOLL_ORDER
        && board.problem.rows.is_some();
    let suits =
        if board.settings.checker.is_some() { is_checkable } else { suits_dolls(board.problem) };
    suits.then(|| boxed(Search { relaxation: None, team: None }) as _)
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
    let (workers, Settings { seed, checker, .. }) = (board.settings.search_workers, board.settings);
    let rows = match relaxation {
        None if checker.is_some() => return checkable_doll_team(board.problem, workers, 0),
        None => return doll_team(board.problem, workers),
        Some(Relaxation::Packing) => board.roots.packing.clone().map(Rows::Packing),
        Some(Relaxation::Cover) => board.roots.cover.clone().map(Rows::Cover),
    };
    let rows = rows.expect("a tree has work only once it has been planted");
    tree_team(
        board.problem.clone(),
        rows,
        board.coarse.shift,
        board.bound.clone(),
        workers,
        seed,
        checker,
    )
}

/// A search that may never end must not fill the memory with evidence. Only `exact` without a limit goes on regardless.
fn most_evidence_bytes<W: Weight>(board: &Board<W>) -> u64 {
    match board.settings.checker {
        Some(Checker::Veripb) => board.veripb_room() / LEAST_VERIPB_GROWTH,
        _ if board.settings.must_prove && !board.settings.has_limit => u64::MAX,
        _ => MOST_EVIDENCE_BYTES,
    }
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
        board.settings.search_workers
    }

    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64> {
        let mut best = Incumbent::below(board.search_cutoff());
        let team = self.team.as_mut()?;
        let bound = team.collect(&mut best);
        if let Some(solution) = best.deleted {
            board.post_solution(&solution);
        }
        board.post_bound(bound.clone(), || team.evidence(&bound));
        board.is_overwhelmed |= team.evidence_bytes() as u64 > most_evidence_bytes(board);
        team.progress()
    }
}

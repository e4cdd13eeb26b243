//! The exact searches, each a team with a worker for each thread that it may use.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::evidence::Checker;
use crate::host::memory::boxed;
use crate::schedule::board::Board;
use crate::schedule::settings::Settings;
use crate::search::{
    Incumbent, MOST_DOLL_ORDER, Rows, Team, checkable_doll_team, doll_team, suits_dolls, tree_team,
};
use crate::work::round::{Allowance, Round};

const MOST_EVIDENCE_BYTES: u64 = 1 << 30;
/// Steps become at least this many times as long for VeriPB.
const LEAST_VERIPB_GROWTH: u64 = 30;

/// Its team is made for its first job.
enum Search<W> {
    Dolls,
    TreeWithoutRoot,
    Tree(Rows),
    Running(Box<dyn Team<W>>),
}

pub(in crate::schedule) fn start_dolls<'g, W: Weight>(
    board: &Board<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    let is_checkable = board.coarse.shift == 0
        && board.problem.order() <= MOST_DOLL_ORDER
        && board.problem.rows.is_some();
    let suits =
        if board.settings.checker.is_some() { is_checkable } else { suits_dolls(board.problem) };
    suits.then(|| boxed(Search::Dolls) as _)
}

pub(in crate::schedule) fn start_tree<'g, W: Weight>(
    _: &Board<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    Some(boxed(Search::TreeWithoutRoot))
}

impl<W: Weight> Search<W> {
    fn into_team(self, board: &Board<W>) -> Box<dyn Team<W>> {
        let Settings { search_workers: workers, seed, checker, .. } = board.settings;
        match self {
            Self::Running(team) => team,
            Self::Dolls if checker.is_some() => checkable_doll_team(board.problem, workers, 0),
            Self::Dolls => doll_team(board.problem, workers),
            Self::Tree(rows) => {
                let (problem, bound) = (board.problem.clone(), board.bound.clone());
                tree_team(problem, rows, board.coarse.shift, bound, workers, seed, checker)
            }
            Self::TreeWithoutRoot => unreachable!("a tree has work only once it has a root"),
        }
    }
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
    fn has_work(&self) -> bool {
        !matches!(self, Self::TreeWithoutRoot)
    }

    fn set_root(&mut self, rows: Rows) {
        *self = Self::Tree(rows);
    }

    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Board<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        *self = Self::Running(std::mem::replace(self, Self::TreeWithoutRoot).into_team(board));
        if let Self::Running(team) = self {
            team.add_jobs(round, allowance, &board.search_cutoff());
        }
        board.settings.search_workers
    }

    fn collect(&mut self, board: &mut Board<'g, W>) -> Option<f64> {
        let Self::Running(team) = self else { return None };
        let mut best = Incumbent::below(board.search_cutoff());
        let bound = team.collect(&mut best);
        if let Some(solution) = best.deleted {
            assert!(
                board.problem.weight_of(&solution) <= best.cutoff,
                "a search understates a cost"
            );
            board.post_solution(&solution);
        }
        board.post_bound(bound.clone(), || team.evidence(&bound));
        board.is_overwhelmed |= team.evidence_bytes() as u64 > most_evidence_bytes(board);
        team.progress()
    }
}

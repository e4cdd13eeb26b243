//! The adapter for the exact searches: the Russian dolls, and branch and reduce on a relaxation (a *tree*).
//!
//! Either search runs as a [`Team`] of workers, with one job for each worker in a round.

use super::{BoxedEngine, Engine};
use crate::base::cost::Weight;
use crate::evidence::Checker;
use crate::host::memory::boxed;
use crate::schedule::blackboard::Blackboard;
use crate::schedule::settings::Settings;
use crate::search::{
    Incumbent, MOST_DOLL_ORDER, SavedRelaxation, Team, checkable_doll_team, doll_team, suits_dolls,
    tree_team,
};
use crate::work::round::{Allowance, Round};

/// A search whose evidence outgrows this is dropped, so that a search that never ends cannot fill the memory.
const MOST_EVIDENCE_BYTES: u64 = 1 << 30;
/// Evidence becomes at least this many times as long when it is written for VeriPB.
const LEAST_VERIPB_GROWTH: u64 = 30;

/// The stages of a search. The team is built only when the search first gets work.
enum SearchEngine<W> {
    /// The Russian dolls, ready to run.
    Dolls,
    /// A tree that the policy has not started yet.
    TreeWithoutRoot,
    /// A tree that is ready to run, with the rows of its root relaxation.
    Tree(SavedRelaxation),
    Running(Box<dyn Team<W>>),
}

pub(in crate::schedule) fn start_dolls<'g, W: Weight>(
    board: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    // The dolls that give evidence need weights that fit a machine word unscaled, a small part, and the graph as bit rows.
    let is_checkable = board.coarse.shift == 0
        && board.problem.order() <= MOST_DOLL_ORDER
        && board.problem.rows.is_some();
    let suits =
        if board.settings.checker.is_some() { is_checkable } else { suits_dolls(board.problem) };
    suits.then(|| boxed(SearchEngine::Dolls) as _)
}

pub(in crate::schedule) fn start_tree<'g, W: Weight>(
    _: &Blackboard<'g, W>,
) -> Option<BoxedEngine<'g, W>> {
    Some(boxed(SearchEngine::TreeWithoutRoot))
}

impl<W: Weight> SearchEngine<W> {
    fn into_team(self, board: &Blackboard<W>) -> Box<dyn Team<W>> {
        let Settings { search_workers: workers, seed, checker, .. } = board.settings;
        match self {
            Self::Running(team) => team,
            Self::Dolls if checker.is_some() => {
                // The team gets the exact weights, so its evidence needs no scaling.
                let shift = 0;
                checkable_doll_team(board.problem, workers, shift)
            }
            Self::Dolls => doll_team(board.problem, workers),
            Self::Tree(rows) => {
                let (problem, bound) = (board.problem.clone(), board.bound.clone());
                tree_team(problem, rows, board.coarse.shift, bound, workers, seed, checker)
            }
            Self::TreeWithoutRoot => unreachable!("a tree has work only once it has a root"),
        }
    }
}

/// How many bytes of proof steps a search may hold before it is dropped. `exact` without a limit must reach its proof, so
/// there the only cap is the size of the file that VeriPB can check.
fn most_evidence_bytes<W: Weight>(board: &Blackboard<W>) -> u64 {
    match board.settings.checker {
        Some(Checker::Veripb) => board.veripb_room() / LEAST_VERIPB_GROWTH,
        _ if board.settings.must_prove && !board.settings.has_limit => u64::MAX,
        _ => MOST_EVIDENCE_BYTES,
    }
}

impl<'g, W: Weight> Engine<'g, W> for SearchEngine<W> {
    fn has_work(&self) -> bool {
        !matches!(self, Self::TreeWithoutRoot)
    }

    fn set_root(&mut self, rows: SavedRelaxation) {
        *self = Self::Tree(rows);
    }

    /// Builds the team if need be, adds its jobs, and returns the number of its workers.
    fn add_jobs<'a>(
        &'a mut self,
        board: &'a Blackboard<'g, W>,
        round: &mut Round<'a>,
        allowance: Allowance<'a>,
    ) -> usize {
        // `TreeWithoutRoot` is only a placeholder while the old stage is moved out.
        *self = Self::Running(std::mem::replace(self, Self::TreeWithoutRoot).into_team(board));
        if let Self::Running(team) = self {
            team.add_jobs(round, allowance, &board.search_cutoff());
        }
        board.settings.search_workers
    }

    /// Posts the team's best solution and its bound, which reaches the cutoff when the search ends. Returns the share of the
    /// search that is done, if the team can tell.
    fn collect(&mut self, board: &mut Blackboard<'g, W>) -> Option<f64> {
        let Self::Running(team) = self else { return None };
        let mut best = Incumbent::below(board.search_cutoff());
        let bound = team.collect(&mut best);
        if let Some(solution) = best.deleted {
            // The team has lowered `best.cutoff` to the cost that it claims for this solution, and has pruned by that cost.
            assert!(
                board.problem.weight_of(&solution) <= best.cutoff,
                "a search understates a cost"
            );
            board.post_solution(&solution);
        }
        board.post_bound(bound.clone(), || team.evidence(&bound));
        // If this flag is set, the part drops the search.
        board.has_too_much_evidence |= team.evidence_bytes() as u64 > most_evidence_bytes(board);
        team.progress()
    }
}

//! A search of the kept side on bit rows, as clique solvers do it.
//!
//! Doll `i` is the subgraph on the first `i + 1` vertices. The dolls are searched in turn, and what the inner
//! ones can keep bounds the search in later ones. Once some vertices are kept, the candidates next to them
//! exclude each other in pairs, and a colouring of those conflicts gives a second bound.

mod colouring;
mod conflicts;
mod frame;
mod nest;
mod search;
mod stable_sets;
mod word_set;

use super::team::{Team, team_of};
use crate::base::cost::Weight;
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use conflicts::core_of;
use nest::Nest;
use search::Dolls;

pub(crate) const MOST_DOLL_ORDER: usize = 1024;

/// Whether the graph is small and dense enough for this search, or the complement of its conflicts is.
pub(crate) fn suits_dolls<W: Weight>(problem: &Weighted<W>) -> bool {
    problem.rows.is_some() && problem.order() <= MOST_DOLL_ORDER || small_core(problem).is_some()
}

fn small_core<W: Weight>(problem: &Weighted<W>) -> Option<List<Vertex>> {
    core_of(problem).filter(|core| core.len() <= MOST_DOLL_ORDER)
}

pub(crate) fn doll_team<W: Weight>(problem: &Weighted<W>, threads: usize) -> Box<dyn Team<W>> {
    let plan = small_core(problem).map_or(Plan::Usual, Plan::Conflicts);
    planned_team(problem, plan, threads)
}

/// Its evidence is one row, which the verifier checks by a search of its own. So it does without what that one lacks, and
/// its work is a measure of the verifier's. The true weights are two to the power `shift` times these, which fit a word.
pub(crate) fn checkable_doll_team<W: Weight>(
    problem: &Weighted<W>,
    threads: usize,
    shift: u64,
) -> Box<dyn Team<W>> {
    planned_team(problem, Plan::Checkable(shift), threads)
}

enum Plan {
    Usual,
    Conflicts(List<Vertex>),
    Checkable(u64),
}

fn planned_team<W: Weight>(problem: &Weighted<W>, plan: Plan, threads: usize) -> Box<dyn Team<W>> {
    fn in_words<W: Weight, const N: usize>(
        problem: &Weighted<W>,
        plan: Plan,
        threads: usize,
    ) -> Box<dyn Team<W>> {
        let lead = Dolls::<W, N>::new(match plan {
            Plan::Usual => Nest::new(problem),
            Plan::Conflicts(core) => Nest::of_conflicts(problem, &core),
            Plan::Checkable(shift) => Nest::checkable(problem, shift),
        });
        let followers: List<_> = (1..threads).map(|_| lead.follower()).collect();
        team_of([lead].into_iter().chain(followers).collect())
    }
    problem.weights[0].require_room_for((3 + threads) * problem.order());
    if !W::IS_FIXED_WIDTH {
        return in_words::<W, 16>(problem, plan, threads);
    }
    let order = if let Plan::Conflicts(core) = &plan { core.len() } else { problem.order() };
    match order.div_ceil(64) {
        ..=2 => in_words::<W, 2>(problem, plan, threads),
        3..=4 => in_words::<W, 4>(problem, plan, threads),
        5..=8 => in_words::<W, 8>(problem, plan, threads),
        _ => in_words::<W, 16>(problem, plan, threads),
    }
}

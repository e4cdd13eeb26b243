//! A search of the kept side on bit rows, as clique solvers do it.
//!
//! Doll `i` is the subgraph on the first `i + 1` vertices. The dolls are solved in turn, and what each
//! can keep bounds the search in later ones. Once some vertices are kept, the candidates next to them
//! exclude each other in pairs, and a colouring of those conflicts gives a second bound.

mod colouring;
mod frame;
mod nest;
mod search;
mod word_set;

use super::team::{Team, team_of};
use crate::base::cost::Weight;
use crate::base::graph::Weighted;
use crate::host::memory::List;
use search::Dolls;

/// Whether the graph is small and dense enough for this search.
pub(crate) fn suits_dolls<W: Weight>(problem: &Weighted<W>) -> bool {
    problem.rows.is_some() && problem.order() <= 1024
}

pub(crate) fn doll_team<W: Weight>(problem: &Weighted<W>, threads: usize) -> Box<dyn Team<W>> {
    fn in_words<W: Weight, const N: usize>(
        problem: &Weighted<W>,
        threads: usize,
    ) -> Box<dyn Team<W>> {
        let lead = Dolls::<W, N>::new(problem);
        let followers: List<_> = (1..threads).map(|_| lead.follower()).collect();
        team_of([lead].into_iter().chain(followers).collect())
    }
    problem.weights[0].require_room_for((3 + threads) * problem.order());
    if !W::IS_FIXED_WIDTH {
        return in_words::<W, 16>(problem, threads);
    }
    match problem.order().div_ceil(64) {
        ..=2 => in_words::<W, 2>(problem, threads),
        3..=4 => in_words::<W, 4>(problem, threads),
        5..=8 => in_words::<W, 8>(problem, threads),
        _ => in_words::<W, 16>(problem, threads),
    }
}

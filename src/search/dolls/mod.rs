//! Russian doll search: an exact search for the heaviest set to keep, on bit rows, as clique solvers do it.
//!
//! Doll `i` is the subgraph on the first `i + 1` vertices of a fixed order. The dolls are searched from the innermost out.
//! Every subset of a kept set can be kept too, so what an inner doll can keep bounds what its vertices add in any later
//! search. A [`colouring`] of the candidates that exclude each other gives a second bound.
//!
//! This file chooses the variant and the width of the bit rows. [`search`] has the search itself.

mod colouring;
mod conflicts;
mod doll_graph;
mod frame;
mod search;
mod stable_sets;
mod word_set;

use super::team::{Team, team_of};
use crate::base::cost::Weight;
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use conflicts::core_of;
use doll_graph::DollGraph;
use search::DollSearch;

/// The capacity of the widest bit rows, which have 16 words.
pub(crate) const MOST_DOLL_ORDER: usize = 1024;

/// Whether the graph is small, and dense enough to have bit rows. A graph of [`conflicts`] suits too if its *core* is small. It is
/// a core with a heavy leaf at each vertex, which makes the problem vertex cover on the core, so only the core is searched.
pub(crate) fn suits_dolls<W: Weight>(problem: &Weighted<W>) -> bool {
    problem.rows.is_some() && problem.order() <= MOST_DOLL_ORDER || small_core(problem).is_some()
}

fn small_core<W: Weight>(problem: &Weighted<W>) -> Option<List<Vertex>> {
    core_of(problem).filter(|core| core.len() <= MOST_DOLL_ORDER)
}

pub(crate) fn doll_team<W: Weight>(problem: &Weighted<W>, threads: usize) -> Box<dyn Team<W>> {
    let variant = small_core(problem).map_or(Variant::Usual, Variant::Conflicts);
    team_for(problem, variant, threads)
}

/// A doll search for a proof. It logs only the final inequality, which the verifier checks by a search of its own. So this
/// search uses only the bounds that the verifier has, and its work predicts the verifier's. The true weights are those of
/// `problem` times two to the power `shift`. The total weight of `problem` must fit `i64`.
pub(crate) fn checkable_doll_team<W: Weight>(
    problem: &Weighted<W>,
    threads: usize,
    shift: u64,
) -> Box<dyn Team<W>> {
    team_for(problem, Variant::Checkable(shift), threads)
}

enum Variant {
    Usual,
    /// A graph of [`conflicts`], with its core.
    Conflicts(List<Vertex>),
    /// For [`checkable_doll_team`], with its `shift`.
    Checkable(u64),
}

fn team_for<W: Weight>(
    problem: &Weighted<W>,
    variant: Variant,
    threads: usize,
) -> Box<dyn Team<W>> {
    fn in_words<W: Weight, const N: usize>(
        problem: &Weighted<W>,
        variant: Variant,
        threads: usize,
    ) -> Box<dyn Team<W>> {
        let lead = DollSearch::<W, N>::new(match variant {
            Variant::Usual => DollGraph::new(problem),
            Variant::Conflicts(core) => DollGraph::of_conflicts(problem, &core),
            Variant::Checkable(shift) => DollGraph::checkable(problem, shift),
        });
        // The lead opens and finishes each doll, and the followers search the branches that are shared with them.
        let followers: List<_> = (1..threads).map(|_| lead.follower()).collect();
        team_of([lead].into_iter().chain(followers).collect())
    }
    // With big integers, checks that there is memory for a few lists of weights, and one more for each worker.
    problem.weights[0].require_room_for((3 + threads) * problem.order());
    // With big integers the arithmetic outweighs the bit rows, so only one width is compiled.
    if !W::IS_FIXED_WIDTH {
        return in_words::<W, 16>(problem, variant, threads);
    }
    let order = if let Variant::Conflicts(core) = &variant { core.len() } else { problem.order() };
    match order.div_ceil(64) {
        ..=2 => in_words::<W, 2>(problem, variant, threads),
        3..=4 => in_words::<W, 4>(problem, variant, threads),
        5..=8 => in_words::<W, 8>(problem, variant, threads),
        _ => in_words::<W, 16>(problem, variant, threads),
    }
}

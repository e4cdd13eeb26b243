//! Russian doll search: an exact search for the heaviest set to keep, on bit rows, as clique solvers do it.
//!
//! Doll `i` is the subgraph on the first `i + 1` vertices of a fixed order. The dolls are searched from the innermost out.
//! Every subset of a kept set can be kept too, so what an inner doll can keep bounds what its vertices add in any later
//! search. A [`colouring`] of the candidates that exclude each other gives a second bound.
//!
//! A graph of [`conflicts`] is a special case. It consists of a *core* and, at each core vertex, a leaf at least as heavy as
//! that vertex. Its problem is vertex cover on the core, so only the core is searched.
//!
//! This file chooses the [`Variant`] and the width of the bit rows, and builds a [`Team`], which has a worker for each thread.
//! [`search`] has the search itself.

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

/// Whether [`doll_team`] suits the graph. The searched vertices must fit the widest bit rows. The test of `problem.rows` is only
/// for speed: it rules out large sparse graphs, though the search builds bit rows of its own.
pub(crate) fn suits_dolls<W: Weight>(problem: &Weighted<W>) -> bool {
    let suits_as_a_whole = problem.order() <= MOST_DOLL_ORDER && problem.rows.is_some();
    suits_as_a_whole || small_core(problem).is_some()
}

/// The core, if `problem` is a graph of conflicts whose core fits the widest bit rows.
fn small_core<W: Weight>(problem: &Weighted<W>) -> Option<List<Vertex>> {
    core_of(problem).filter(|core| core.len() <= MOST_DOLL_ORDER)
}

/// A doll search for a graph that [`suits_dolls`] accepts, and that is not empty.
pub(crate) fn doll_team<W: Weight>(problem: &Weighted<W>, threads: usize) -> Box<dyn Team<W>> {
    let variant = small_core(problem).map_or(Variant::Usual, Variant::Conflicts);
    team_for(problem, variant, threads)
}

/// A doll search for a proof. It logs only the final inequality, which the verifier checks by repeating the search. So this
/// search uses only the verifier's bounds and never a core, and its work predicts the verifier's.
///
/// `problem` must have at most [`MOST_DOLL_ORDER`] vertices, and a total weight that fits `i64`. The proof's weights are those of
/// `problem` times two to the power `shift`.
pub(crate) fn checkable_doll_team<W: Weight>(
    problem: &Weighted<W>,
    threads: usize,
    shift: u64,
) -> Box<dyn Team<W>> {
    team_for(problem, Variant::Checkable(shift), threads)
}

enum Variant {
    /// Searches the whole graph.
    Usual,
    /// Searches only this core of a graph of conflicts.
    Conflicts(List<Vertex>),
    /// Searches the whole graph as the verifier will. It holds the `shift` of [`checkable_doll_team`].
    Checkable(u64),
}

fn team_for<W: Weight>(
    problem: &Weighted<W>,
    variant: Variant,
    threads: usize,
) -> Box<dyn Team<W>> {
    // A big integer aborts if memory runs out. So this checks first that there is room for a few lists of weights, and one more
    // for each worker. The first weight serves as a sample of their length.
    problem.weights[0].require_room_for((3 + threads) * problem.order());
    // With big integers the arithmetic outweighs the bit rows, so only the widest rows are compiled.
    if !W::IS_FIXED_WIDTH {
        return team_of_width::<W, 16>(problem, variant, threads);
    }
    let searched_order = match &variant {
        Variant::Conflicts(core) => core.len(),
        Variant::Usual | Variant::Checkable(_) => problem.order(),
    };
    match searched_order.div_ceil(64) {
        ..=2 => team_of_width::<W, 2>(problem, variant, threads),
        3..=4 => team_of_width::<W, 4>(problem, variant, threads),
        5..=8 => team_of_width::<W, 8>(problem, variant, threads),
        _ => team_of_width::<W, 16>(problem, variant, threads),
    }
}

/// A team whose bit rows have `N` words of 64 bits.
fn team_of_width<W: Weight, const N: usize>(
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

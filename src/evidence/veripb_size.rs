//! Estimates how many bytes a proof's steps will take once `proof::veripb` has translated them. The scheduler uses the estimate
//! to leave out a bound whose proof would be too large.
//!
//! The constants are rough sizes of the text that the translation writes. They affect which bounds are used, and never
//! whether a proof is valid. A *hint* is the number of a constraint that VeriPB needs in order to check a derived clause.

use std::convert::Infallible;

use super::{Rule, Steps};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// The limit on the model and the proof together. VeriPB checks that much in under a minute.
pub(crate) const MOST_VERIPB_BYTES: u64 = 500_000_000;

/// A `row` line is proved by enumerating the sets that could be kept, each with a hint for each vertex. That is estimated as
/// quadratic in the length of the row.
const ROW_BYTES_PER_PAIR: u64 = 35;
/// For the lines whose translation is linear in their length.
const BYTES_PER_TERM: u64 = 60;
/// `edge`, `star` and `cycle` lines define a variable for "both ends are kept". This is its size, averaged over its uses.
const BYTES_PER_EDGE: u64 = 100;
/// The translation of a priced clique names each cluster by its *root*, its first vertex in the order of
/// `Adjacency::precedes`. A cluster that has a member of the clique is rooted at that member or at an earlier neighbour of
/// it. Each such root gets a variable, a *link*, with a clause for each member of the clique.
const BYTES_PER_LINK: u64 = 400;
const BYTES_PER_LINK_AND_MEMBER: u64 = 60;
/// A *contact* is a member of the clique, paired with one of its possible roots. It has a hint for each earlier link.
const BYTES_PER_CONTACT: u64 = 250;
const BYTES_PER_CONTACT_AND_LINK: u64 = 7;

/// `graph` and `steps` must number the vertices alike. A result above [`MOST_VERIPB_BYTES`] says only that the limit is passed.
pub(crate) fn veripb_bytes(graph: &Adjacency, steps: &Steps) -> u64 {
    let (mut bytes, mut roots) = (0u64, List::<Vertex>::new());
    let Ok(()) = steps.try_for_each_line(|line| {
        let count = line.terms.len() as u64;
        let line_bytes = match line.rule {
            Rule::Row => (ROW_BYTES_PER_PAIR * count).saturating_mul(count),
            Rule::Star => (ROW_BYTES_PER_PAIR * count + BYTES_PER_EDGE).saturating_mul(count),
            Rule::Edge | Rule::Cycle => BYTES_PER_EDGE * count,
            // Listing the roots is slow for large cliques. Once the total is past the limit, cliques go to the last arm.
            Rule::Clique if bytes <= MOST_VERIPB_BYTES => {
                roots.clear();
                for member in line.vertices() {
                    let is_earlier = |&other: &Vertex| graph.precedes(other, member);
                    roots.extend(
                        graph.neighbours(member).iter().copied().filter(is_earlier).chain([member]),
                    );
                }
                roots.sort_unstable();
                let (contacts, links) =
                    (roots.len() as u64, roots.chunk_by(Vertex::eq).count() as u64);
                links * (BYTES_PER_LINK + BYTES_PER_LINK_AND_MEMBER * count)
                    + contacts
                        .saturating_mul(BYTES_PER_CONTACT + BYTES_PER_CONTACT_AND_LINK * links)
            }
            _ => BYTES_PER_TERM * (1 + count),
        };
        bytes = bytes.saturating_add(line_bytes);
        Ok::<(), Infallible>(())
    });
    bytes
}

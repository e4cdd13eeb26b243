//! About how long steps become when they are spelt out for VeriPB.

use std::convert::Infallible;

use super::{Rule, Steps};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// Of the model and the proof together. VeriPB checks that in under a minute.
pub(crate) const MOST_VERIPB_BYTES: u64 = 500_000_000;

/// A row is proved by listing the sets that it could keep, each with a hint for each vertex.
const ROW_BYTES_PER_PAIR: u64 = 35;
const BYTES_PER_TERM: u64 = 60;
/// The definition of an edge's variable, shared among the rows that have it.
const BYTES_PER_EDGE: u64 = 100;
/// A clique has a chain of variables, with a link for each root that can reach it. Each link looks at each member, and
/// each member that it reaches looks back along the chain.
const BYTES_PER_LINK: u64 = 400;
const BYTES_PER_LINK_AND_MEMBER: u64 = 60;
const BYTES_PER_CONTACT: u64 = 250;
const BYTES_PER_CONTACT_AND_LINK: u64 = 7;

/// `graph` has the numbering of `steps`.
pub(crate) fn veripb_bytes(graph: &Adjacency, steps: &Steps) -> u64 {
    let (mut bytes, mut roots) = (0u64, List::<Vertex>::new());
    let Ok(()) = steps.try_for_each_line(|line| {
        let count = line.terms.len() as u64;
        let own = match line.rule {
            Rule::Row => (ROW_BYTES_PER_PAIR * count).saturating_mul(count),
            Rule::Star => (ROW_BYTES_PER_PAIR * count + BYTES_PER_EDGE).saturating_mul(count),
            Rule::Edge | Rule::Cycle => BYTES_PER_EDGE * count,
            // Listing the roots takes long only where the sum is soon past the limit.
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
        bytes = bytes.saturating_add(own);
        Ok::<(), Infallible>(())
    });
    bytes
}

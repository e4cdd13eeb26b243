//! Estimates how many bytes a proof's lines (`docs/proof-format.md`) take once `proof::veripb` has translated them. The
//! scheduler leaves out a bound whose proof would be too large. The estimate never affects a proof's validity.
//!
//! The constants are rough lengths of the translated text. A *hint* is a reference to an earlier constraint.

use std::convert::Infallible;

use super::{Line, Rule, Steps};
use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::List;

/// For the model and the proof together. VeriPB checks that much in under a minute.
pub(crate) const MOST_VERIPB_BYTES: u64 = 500_000_000;

/// A `star` has hints for each pair of leaves. A `row` is proved by a search, which is guessed to be quadratic too.
const BYTES_PER_PAIR: u64 = 35;
/// For the lines whose translation is linear in their length.
const BYTES_PER_TERM: u64 = 60;
/// `edge`, `star` and `cycle` lines define a variable for "both ends are kept". This is its cost for each use.
const BYTES_PER_EDGE: u64 = 100;
/// The translation of a priced clique names each cluster by its *root*, its first vertex in the order of
/// `Adjacency::precedes`. A cluster that has a member of the clique is rooted at that member or at an earlier neighbour of
/// it. Each such root gets a variable, a *link*, with a clause for each member of the clique.
const BYTES_PER_LINK: u64 = 400;
const BYTES_PER_LINK_AND_MEMBER: u64 = 60;
/// A *contact* is a member of the clique, paired with one of its possible roots. It has a hint for each earlier link.
const BYTES_PER_CONTACT: u64 = 250;
const BYTES_PER_CONTACT_AND_LINK: u64 = 7;

/// `graph` and `steps` must number the vertices alike. A result above [`MOST_VERIPB_BYTES`] may be far too low.
pub(crate) fn veripb_bytes(graph: &Adjacency, steps: &Steps) -> u64 {
    let (mut bytes, mut scratch) = (0u64, List::new());
    let Ok(()) = steps.try_for_each_line(|line| {
        let count = line.terms.len() as u64;
        let line_bytes = match line.rule {
            Rule::Row => (BYTES_PER_PAIR * count).saturating_mul(count),
            Rule::Star => (BYTES_PER_PAIR * count + BYTES_PER_EDGE).saturating_mul(count),
            Rule::Edge | Rule::Cycle => BYTES_PER_EDGE * count,
            // The guard only saves time: past the maximum, the proof is refused whatever is added.
            Rule::Clique if bytes <= MOST_VERIPB_BYTES => clique_bytes(graph, line, &mut scratch),
            _ => BYTES_PER_TERM * (1 + count),
        };
        bytes = bytes.saturating_add(line_bytes);
        Ok::<(), Infallible>(())
    });
    bytes
}

fn clique_bytes(graph: &Adjacency, line: &Line, roots: &mut List<Vertex>) -> u64 {
    // `roots` gets the root of each contact, so its distinct entries are the links.
    roots.clear();
    for member in line.vertices() {
        let is_earlier = |&other: &Vertex| graph.precedes(other, member);
        roots.extend(graph.neighbours(member).iter().copied().filter(is_earlier).chain([member]));
    }
    roots.sort_unstable();
    let (members, contacts) = (line.terms.len() as u64, roots.len() as u64);
    let links = roots.chunk_by(Vertex::eq).count() as u64;
    links * (BYTES_PER_LINK + BYTES_PER_LINK_AND_MEMBER * members)
        + contacts.saturating_mul(BYTES_PER_CONTACT + BYTES_PER_CONTACT_AND_LINK * links)
}

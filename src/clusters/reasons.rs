//! Explains each deletion by a conflict that keeping the vertex would cause.
//!
//! Keeping a deleted vertex would join it and all the clusters that it touches into one cluster. That is forbidden if two
//! of those vertices are *far*: they may not share a cluster. With one limit, far simply means not adjacent, and the
//! conflict is an induced P3. In a minimal solution, every deleted vertex has a conflict unless the caller fixed it as
//! deleted.

use crate::base::graph::{Adjacency, DELETED, Jagged, Vertex};
use crate::host::memory::List;

/// Why a vertex was deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The vertex and two kept vertices form this induced path: an end, the middle, the other end. The deleted vertex is
    /// the middle if it touches two clusters, and otherwise comes first.
    ///
    /// With [two limits](crate::Graph::set_limit), the ends are a pair that fails the looser limit, and that keeping the
    /// vertex would join. The middle lies on a path between them.
    Path([Vertex; 3]),
    /// The vertex conflicts with nothing that is kept, and is deleted only because it was fixed as deleted.
    Fixed,
}

/// A reason for each deleted vertex, in ascending order of the vertices. `near` holds the pairs that may share a cluster.
/// With one limit, it is `graph` itself. The solution must be minimal, since a vertex without a conflict is taken to be fixed.
pub(crate) fn reasons(
    graph: &Adjacency,
    near: &Adjacency,
    labels: &[u32],
    cluster_count: u32,
) -> List<Reason> {
    let mut clusters = Jagged::default();
    let kept = labels.iter().copied().zip(0..).filter(|&(label, _)| label != DELETED);
    clusters.group(cluster_count as usize, kept);
    let (mut contacts, mut is_touched) = (List::new(), List::filled(cluster_count as usize, false));
    let reason = |vertex: Vertex| {
        let label = |member: Vertex| labels[member as usize] as usize;
        let kept = graph
            .neighbours(vertex)
            .iter()
            .copied()
            .filter(|&other| labels[other as usize] != DELETED);
        // Take the first neighbour in each cluster, and then clear the marks for the next vertex.
        contacts
            .refill(kept.filter(|&other| !std::mem::replace(&mut is_touched[label(other)], true)));
        contacts.iter().for_each(|&contact| is_touched[label(contact)] = false);
        conflict(near, vertex, &contacts, |contact| clusters.get(label(contact)))
            .map_or(Reason::Fixed, Reason::Path)
    };
    graph.vertices().filter(|&vertex| labels[vertex as usize] == DELETED).map(reason).collect()
}

/// Finds a far pair that keeping `vertex` would join, and returns it with a vertex between the two. `contacts` has one
/// neighbour of `vertex` from each cluster that it touches, and `cluster_of` gives the members of a contact's cluster.
fn conflict<'c>(
    near: &Adjacency,
    vertex: Vertex,
    contacts: &[Vertex],
    cluster_of: impl Fn(Vertex) -> &'c [Vertex],
) -> Option<[Vertex; 3]> {
    let far_from = |end: Vertex, others: &[Vertex]| {
        others.iter().copied().find(|&other| !near.adjacent(end, other))
    };
    // Each contact, with the contacts that follow it.
    let with_later =
        || contacts.iter().enumerate().map(|(index, &contact)| (contact, &contacts[index + 1..]));
    // Two contacts are far from each other.
    let between_contacts = || {
        with_later().find_map(|(contact, later)| Some([contact, vertex, far_from(contact, later)?]))
    };
    // The vertex is far from a member of a cluster that it touches.
    let from_the_vertex = || {
        contacts
            .iter()
            .find_map(|&contact| Some([vertex, contact, far_from(vertex, cluster_of(contact))?]))
    };
    // Members of two touched clusters are far from each other. Only two limits need this slower search: with one limit,
    // any two contacts are already far, since no edge joins two clusters.
    let between_members = || {
        let mut pairs = with_later()
            .flat_map(|(contact, later)| later.iter().map(move |&other| (contact, other)));
        pairs.find_map(|(contact, other)| {
            cluster_of(contact)
                .iter()
                .find_map(|&end| Some([end, vertex, far_from(end, cluster_of(other))?]))
        })
    };
    between_contacts().or_else(from_the_vertex).or_else(between_members)
}

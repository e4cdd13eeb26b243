//! Why each vertex was deleted.

use crate::base::graph::{Adjacency, DELETED, Jagged, Vertex};
use crate::host::memory::List;

/// Why a vertex was deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It and two kept vertices form this induced path: an end, the middle, the other end. It is the middle if
    /// it touches two clusters, and otherwise the first.
    ///
    /// With [two limits](crate::Graph::set_limit), the ends are a far pair that keeping it would join, and the
    /// middle lies on a path between them.
    Path([Vertex; 3]),
    /// It conflicts with nothing that is kept, and is deleted only because it was fixed.
    Fixed,
}

/// One for each deleted vertex, ascending. With one limit, `near` is `graph`.
pub(crate) fn reasons(
    graph: &Adjacency,
    near: &Adjacency,
    labels: &[u32],
    cluster_count: u32,
) -> List<Reason> {
    let mut clusters = Jagged::default();
    let kept = labels.iter().copied().zip(0..).filter(|&(label, _)| label != DELETED);
    clusters.group(cluster_count as usize, kept);
    let (mut hosts, mut is_touched) = (List::new(), List::filled(cluster_count as usize, false));
    let reason = |vertex: Vertex| {
        let label = |member: Vertex| labels[member as usize] as usize;
        let kept = graph
            .neighbours(vertex)
            .iter()
            .copied()
            .filter(|&other| labels[other as usize] != DELETED);
        hosts.refill(kept.filter(|&other| !std::mem::replace(&mut is_touched[label(other)], true)));
        hosts.iter().for_each(|&host| is_touched[label(host)] = false);
        conflict(near, vertex, &hosts, |host| clusters.get(label(host)))
            .map_or(Reason::Fixed, Reason::Path)
    };
    graph.vertices().filter(|&vertex| labels[vertex as usize] == DELETED).map(reason).collect()
}

/// `hosts` are a neighbour of `vertex` in each cluster that it touches.
fn conflict<'c>(
    near: &Adjacency,
    vertex: Vertex,
    hosts: &[Vertex],
    cluster_of: impl Fn(Vertex) -> &'c [Vertex],
) -> Option<[Vertex; 3]> {
    let far_from = |end: Vertex, others: &[Vertex]| {
        others.iter().copied().find(|&other| !near.adjacent(end, other))
    };
    let with_later = || hosts.iter().enumerate().map(|(index, &host)| (host, &hosts[index + 1..]));
    let between_hosts =
        || with_later().find_map(|(host, later)| Some([host, vertex, far_from(host, later)?]));
    let from_itself =
        || hosts.iter().find_map(|&host| Some([vertex, host, far_from(vertex, cluster_of(host))?]));
    let between_members = || {
        let mut pairs =
            with_later().flat_map(|(host, later)| later.iter().map(move |&other| (host, other)));
        pairs.find_map(|(host, other)| {
            cluster_of(host)
                .iter()
                .find_map(|&end| Some([end, vertex, far_from(end, cluster_of(other))?]))
        })
    };
    between_hosts().or_else(from_itself).or_else(between_members)
}

//! Checks that the priced cliques of a dual certificate pay for every possible cluster. This is the pricing problem of the
//! solver's clique cover bound, solved exactly.
//!
//! The certificate gives a non-negative *price* to some cliques, and a non-negative *demand* to each vertex. A cluster *touches*
//! a priced clique if they share a vertex. Its *surplus* is the prices of the cliques that it touches, less the demands of its
//! members, and it is *paid for* if that is not negative. Two clusters of a solution never touch the same clique, since they
//! would then be adjacent. So if every possible cluster is paid for, no solution keeps more demand than the sum of all prices.
//!
//! Any clique of the certificate's subgraph is a possible cluster. Each is checked once, from its *root*: its first vertex by
//! degree and then by place, an order that leaves a root few *later neighbours*. A branch and bound extends the root by those
//! neighbours. A vertex that joins *takes* the prices of its cliques, and what no member has taken is the *residual*.
//!
//! A node need not branch on a set of *safe* candidates, if the residuals and its surplus can be shared out so that any clique
//! of them is paid for. The first search shares out greedily. If it runs long, a second search starts afresh, and also tries
//! a [flow](super::flow). The orders and the choice of search affect only the speed.

use std::cmp::Reverse;

use super::flow::{Flow, Shortfall};
use super::goal::Goal;
use super::lines::Whole;
use super::places::Places;
use super::residual_prices::ResidualPrices;
use super::{Check, ensure};
use crate::base::graph::Jagged;
use crate::host::memory::List;
use crate::work::control::Meter;

/// The allowance of the first search at a root is `GREEDY_WORK`, plus `GREEDY_WORK_PER_PAIR` for each ordered pair of the root's
/// later neighbours. Flows make each node dearer, but prune many more nodes.
const GREEDY_WORK: u64 = 500_000;
const GREEDY_WORK_PER_PAIR: u64 = 40;

/// Fails unless every cluster is paid for. `demands` and the items of `cliques` go by place in `members`.
pub(super) fn check<N: Whole>(
    goal: &mut Goal<N>,
    members: &Places,
    demands: &[i128],
    cliques: &Jagged,
    prices: &[i128],
) -> Check {
    let mut degrees = List::filled(demands.len(), 0u32);
    let work = members.for_each_edge(&goal.graph, |from, _| degrees[from] += 1);
    goal.meter.spend(6 * work)?;
    // `later` gets, for each place, its neighbours that come later by degree and then by place.
    let (mut edges, mut later) = (List::new(), Jagged::default());
    members.for_each_edge(&goal.graph, |from, to| {
        edges.extend(
            ((degrees[from], from) < (degrees[to], to)).then_some((from as u32, to as u32)),
        );
    });
    later.group(demands.len(), edges.iter().copied());
    drop(edges);
    let (mut prices_left, mut neighbours) =
        (ResidualPrices::new(demands.len(), cliques, prices), LaterNeighbours::default());
    for root in 0..demands.len() {
        goal.meter.spend(neighbours.load(&later, root))?;
        let allowance = GREEDY_WORK + GREEDY_WORK_PER_PAIR * neighbours.places.len().pow(2) as u64;
        check_root(root, &neighbours, demands, &mut prices_left, allowance, &mut goal.meter)?;
    }
    Ok(())
}

/// Checks the clusters whose root is `root`. `allowance` is for the first search. `prices_left` has the full
/// prices before the call, and again after a success.
fn check_root(
    root: usize,
    neighbours: &LaterNeighbours,
    demands: &[i128],
    prices_left: &mut ResidualPrices,
    allowance: u64,
    meter: &mut Meter,
) -> Check {
    let surplus = prices_left.take_all(root, meter) - demands[root];
    let (by_degree, with_root) = (neighbours.by_falling_degree(), prices_left.mark());
    let by_demand = neighbours.by_rising_demand(&by_degree, demands);
    let mut search =
        ClusterSearch { demands, prices_left, neighbours, places: &neighbours.places, flow: None };
    if search.check_extensions(surplus, &by_demand, allowance, meter)? == Ending::GaveUp {
        prices_left.undo_to(with_root);
        check_with_flows(surplus, by_degree, neighbours, demands, prices_left, meter)?;
    }
    prices_left.undo_to(0);
    Ok(())
}

/// The second search at a root, which has `surplus` and has taken its prices. It runs on a copy of the residuals and demands
/// that has only the later neighbours, so that there a vertex's place is its local index.
fn check_with_flows(
    surplus: i128,
    mut candidates: List<usize>,
    neighbours: &LaterNeighbours,
    demands: &[i128],
    prices_left: &mut ResidualPrices,
    meter: &mut Meter,
) -> Check {
    // A clique with only one later neighbour is *private*. The copy leaves it out, and takes its residual off that vertex's
    // demand, which changes no surplus. A vertex with no demand left can lower no surplus, and is dropped.
    let (mut prices_left, private) = prices_left.restricted_to(&neighbours.places, meter);
    let demands: List<i128> = neighbours
        .places
        .iter()
        .zip(private)
        .map(|(&place, private)| demands[place] - private)
        .collect();
    candidates.retain(|&local| demands[local] > 0);
    let places: List<usize> = (0..demands.len()).collect();
    let mut search = ClusterSearch {
        demands: &demands,
        prices_left: &mut prices_left,
        neighbours,
        places: &places,
        flow: Some(Flow::default()),
    };
    let ending = search.check_extensions(surplus, &candidates, u64::MAX, meter)?;
    assert!(ending == Ending::AllPaid, "the second search does not give up");
    Ok(())
}

/// The subgraph on the later neighbours of a root. A vertex's number in this subgraph is its *local index*, or `local`.
#[derive(Default)]
struct LaterNeighbours {
    /// For each local index, the place in the certificate.
    places: List<usize>,
    /// For each place in the certificate, the local index if there is one.
    local_of: List<Option<u32>>,
    /// The adjacency matrix over the local indices, row by row.
    is_adjacent: List<bool>,
}

impl LaterNeighbours {
    /// `later` has the later neighbours of each place. Returns the work done.
    fn load(&mut self, later: &Jagged, root: usize) -> usize {
        self.places.iter().for_each(|&place| self.local_of[place] = None);
        self.local_of.resize(later.len(), None);
        self.places.refill(later.get(root).iter().map(|&place| place as usize));
        (0..).zip(&self.places).for_each(|(local, &place)| self.local_of[place] = Some(local));
        let count = self.places.len();
        self.is_adjacent.refill(std::iter::repeat_n(false, count * count));
        // Each edge is found at its earlier end.
        for (local, &place) in self.places.iter().enumerate() {
            for other in later.get(place).iter().filter_map(|&other| self.local_of[other as usize])
            {
                self.is_adjacent[local * count + other as usize] = true;
                self.is_adjacent[other as usize * count + local] = true;
            }
        }
        20 + count * count / 8
            + self.places.iter().map(|&place| 10 + 2 * later.len_of(place)).sum::<usize>()
    }

    /// For each local index, whether that vertex is adjacent to `local`.
    fn row(&self, local: usize) -> &[bool] {
        let count = self.places.len();
        &self.is_adjacent[local * count..][..count]
    }

    /// The local indices, in the order for the second search. Early candidates tend to become safe, so the search branches on
    /// vertices with few neighbours.
    fn by_falling_degree(&self) -> List<usize> {
        let degree = |local| self.row(local).iter().filter(|&&is_adjacent| is_adjacent).count();
        let mut ranked: List<_> =
            (0..self.places.len()).map(|local| (Reverse(degree(local)), local)).collect();
        ranked.sort_unstable();
        ranked.iter().map(|&(_, local)| local).collect()
    }

    /// `locals` in the order for the first search, with ties left as they are. A vertex of low demand tends to be in few cliques,
    /// so it should take from them before the vertices that have a choice.
    fn by_rising_demand(&self, locals: &[usize], demands: &[i128]) -> List<usize> {
        let mut ranked: List<(i128, usize)> =
            (0..).zip(locals).map(|(rank, &local)| (demands[self.places[local]], rank)).collect();
        ranked.sort_unstable();
        ranked.iter().map(|&(_, rank)| locals[rank]).collect()
    }
}

/// How a search ended without finding an unpaid cluster, which would be an error.
#[derive(PartialEq)]
enum Ending {
    AllPaid,
    /// The allowance ran out, so there is no verdict. The prices that the open nodes took are not put back.
    GaveUp,
}

/// A node of the search: a cluster that is paid for, and its possible extensions.
struct Node {
    surplus: i128,
    /// The mark in the residual prices from before the cluster's last vertex joined.
    trail_mark: usize,
    split: Split,
}

/// The *candidates* of a node, which are the vertices that could join its cluster, by local index.
struct Split {
    /// The cluster stays paid for with any clique of these, so they need no branch. They are still candidates in the children.
    safe: List<usize>,
    /// The candidates that are left to branch on, from the last.
    branches: List<usize>,
}

/// A depth-first search over the clusters at one root.
struct ClusterSearch<'s> {
    demands: &'s [i128],
    /// The residuals: the full price of a clique that the current cluster does not touch, and zero for the others.
    prices_left: &'s mut ResidualPrices,
    neighbours: &'s LaterNeighbours,
    /// For each local index, its place in `demands` and in `prices_left`.
    places: &'s [usize],
    /// `None` in the first, greedy search.
    flow: Option<Flow>,
}

impl ClusterSearch<'_> {
    /// Checks a cluster that has `surplus`, and all its extensions by `candidates`.
    fn check_extensions(
        &mut self,
        surplus: i128,
        candidates: &[usize],
        allowance: u64,
        meter: &mut Meter,
    ) -> Check<Ending> {
        let give_up_at = meter.spent().saturating_add(allowance);
        let mut stack =
            List::from_iter([self.node(self.prices_left.mark(), surplus, candidates, meter)?]);
        while let Some(node) = stack.last_mut() {
            let Some(local) = node.split.branches.pop() else {
                self.prices_left.undo_to(node.trail_mark);
                stack.pop();
                continue;
            };
            if meter.spent() > give_up_at {
                return Ok(Ending::GaveUp);
            }
            // The child covers the extensions with this vertex, so the later branches of this node leave it out.
            let others = node.split.safe.iter().chain(&node.split.branches).copied();
            let candidates: List<_> =
                others.filter(|&other| self.neighbours.row(local)[other]).collect();
            let (place, trail_mark) = (self.places[local], self.prices_left.mark());
            let surplus =
                node.surplus + self.prices_left.take_all(place, meter) - self.demands[place];
            stack.push(self.node(trail_mark, surplus, &candidates, meter)?);
        }
        Ok(Ending::AllPaid)
    }

    /// Makes the node for a cluster with `surplus`, and fails if the cluster is not paid for. Each of `candidates` is
    /// adjacent to the whole cluster.
    fn node(
        &mut self,
        trail_mark: usize,
        surplus: i128,
        candidates: &[usize],
        meter: &mut Meter,
    ) -> Check<Node> {
        ensure(surplus >= 0, "the cliques do not pay for some cluster")?;
        let mut split = self.split_greedily(candidates, surplus, meter)?;
        // A flow is dear, so it is tried only if branches are left. It meets the whole demand of the *harmless* candidates from
        // cliques that hold none of the others, the *contenders*. So adding harmless candidates to a cluster of contenders lowers
        // no surplus, and the whole subtree drops them. Either split of the contenders is sound, so the fewer branches win.
        if !split.branches.is_empty()
            && let Some(flow) = &mut self.flow
        {
            // Only the second search has a flow, and there the local indices are the places that the flow needs.
            let shortfalls = flow.shortfalls(self.prices_left, self.demands, candidates, meter)?;
            let contending = |(&local, shortfall): (&usize, Shortfall)| match shortfall {
                Shortfall::Harmless => None,
                Shortfall::Contending { unmet } => Some((local, unmet)),
            };
            let contenders: List<_> =
                candidates.iter().zip(shortfalls).filter_map(contending).collect();
            let by_flow = self.split_by_flow(&contenders, surplus, meter);
            let locals: List<usize> = contenders.iter().map(|&(local, _)| local).collect();
            let greedy = self.split_greedily(&locals, surplus, meter)?;
            split = if by_flow.branches.len() < greedy.branches.len() { by_flow } else { greedy };
        }
        Ok(Node { surplus, trail_mark, split })
    }

    /// Splits the contenders of a flow, each given with the demand that the flow leaves unmet. The flow spends no residual
    /// twice, so a contender is safe if the colouring covers that remainder.
    fn split_by_flow(
        &self,
        contenders: &[(usize, i128)],
        surplus: i128,
        meter: &mut Meter,
    ) -> Split {
        let (mut safe, mut branches) = (List::new(), List::new());
        let mut colouring = Colouring { classes: List::new(), surplus_left: surplus };
        for &(local, unmet) in contenders {
            let is_safe = colouring.try_to_cover(local, unmet, self.neighbours.row(local), meter);
            if is_safe { &mut safe } else { &mut branches }.push(local);
        }
        Split { safe, branches }
    }

    /// A candidate is safe if its demand can be met: first from the residuals of its own cliques, which later candidates
    /// then cannot use, and for the remainder from the surplus, through the colouring. The residuals are restored at the
    /// end.
    fn split_greedily(
        &mut self,
        candidates: &[usize],
        surplus: i128,
        meter: &mut Meter,
    ) -> Check<Split> {
        let (mut safe, mut branches) = (List::new(), List::new());
        let mut colouring = Colouring { classes: List::new(), surplus_left: surplus };
        let before_all = self.prices_left.mark();
        for &local in candidates {
            let (place, before_own) = (self.places[local], self.prices_left.mark());
            let unmet =
                self.demands[place] - self.prices_left.take(place, self.demands[place], meter);
            if colouring.try_to_cover(local, unmet, self.neighbours.row(local), meter) {
                safe.push(local);
            } else {
                // A candidate that gets a branch is checked there, so it leaves its residuals to the others.
                self.prices_left.undo_to(before_own);
                branches.push(local);
            }
            meter.spend(50 + self.neighbours.places.len() / 4)?;
        }
        self.prices_left.undo_to(before_all);
        Ok(Split { safe, branches })
    }
}

/// A weighted colouring of the candidates, which divides a surplus among stable sets, the *classes*.
///
/// A cluster is a clique, so it has at most one member of each class. A class can therefore cover its value in the demand
/// of every member, and yet take that value from the surplus only once.
struct Colouring {
    classes: List<Class>,
    /// The surplus, less the values of the classes. It is never negative.
    surplus_left: i128,
}

struct Class {
    value: i128,
    /// For each local index, whether that vertex is adjacent to a member, and so cannot join the class.
    is_excluded: List<bool>,
}

impl Colouring {
    /// Puts `local` into classes whose values sum to `amount` or more, and opens one new class if need be. If the surplus
    /// does not allow that, changes nothing and returns false. `row` marks the vertex's neighbours.
    fn try_to_cover(
        &mut self,
        local: usize,
        amount: i128,
        row: &[bool],
        meter: &mut Meter,
    ) -> bool {
        let (mut lacking, mut looked_at) = (amount, 0);
        while lacking > 0 && looked_at < self.classes.len() {
            let class = &self.classes[looked_at];
            if !class.is_excluded[local] {
                lacking -= class.value;
            }
            looked_at += 1;
        }
        meter.charge(5 * looked_at);
        if lacking > self.surplus_left {
            return false;
        }
        for class in self.classes[..looked_at].iter_mut().filter(|class| !class.is_excluded[local])
        {
            for (is_excluded, &is_neighbour) in class.is_excluded.iter_mut().zip(row) {
                *is_excluded |= is_neighbour;
            }
        }
        if lacking > 0 {
            self.surplus_left -= lacking;
            self.classes.push(Class { value: lacking, is_excluded: row.into() });
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Small, members};
    use crate::work::control::Halt;

    /// With an allowance of 0, every root that needs a branch is checked with flows. The search does not rely on the priced sets
    /// being cliques, so here they are any sets.
    #[test]
    fn a_root_passes_exactly_if_its_clusters_are_paid_for_with_or_without_flows() {
        let (mut rng, halt) = (fastrand::Rng::with_seed(353), Halt::default());
        let mut verdicts = [0; 2];
        for _ in 0..3000 {
            let (order, density) = (rng.u32(3..12), 0.5 + 0.5 * rng.f64());
            let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
            let edges = pairs.filter(|pair| pair[0] == 0 || rng.f64() < density).collect();
            let small = Small::new(edges, vec![1u64.into(); order as usize]);
            let clique_sets: Vec<u32> =
                (0..rng.u8(1..20)).map(|_| rng.u32(..) & rng.u32(..) & small.all()).collect();
            let prices: Vec<i128> = clique_sets.iter().map(|_| rng.i128(0..30)).collect();
            let mut demands: Vec<i128> = (0..order).map(|_| rng.i128(0..50)).collect();
            let is_clique = |set: &u32| {
                let all = members(*set);
                all.iter().all(|&u| all.iter().all(|&v| u == v || small.adjacent(u, v)))
            };
            let surplus = |set: u32| {
                let touched =
                    clique_sets.iter().zip(&prices).filter(|(clique, _)| *clique & set != 0);
                touched.map(|(_, price)| price).sum::<i128>()
                    - members(set).iter().map(|&vertex| demands[vertex as usize]).sum::<i128>()
            };
            // The root is vertex 0, so its clusters are the odd masks. Its demand is shifted so that the least surplus is 0 if
            // `is_paid`, and otherwise -1.
            let (least, is_paid) =
                ((1..=small.all()).step_by(2).filter(is_clique).map(surplus).min(), rng.bool());
            demands[0] += least.unwrap() + i128::from(!is_paid);

            let (mut cliques, mut later, mut neighbours) =
                (Jagged::default(), Jagged::default(), LaterNeighbours::default());
            clique_sets.iter().for_each(|&set| cliques.push(members(set)));
            (0..order).for_each(|u| later.push((u + 1..order).filter(|&v| small.adjacent(u, v))));
            neighbours.load(&later, 0);
            for allowance in [0, u64::MAX] {
                let mut prices_left = ResidualPrices::new(order as usize, &cliques, &prices);
                let checked = check_root(
                    0,
                    &neighbours,
                    &demands,
                    &mut prices_left,
                    allowance,
                    &mut halt.meter(u64::MAX),
                );
                assert_eq!(
                    checked.is_ok(),
                    is_paid,
                    "{small:?} {clique_sets:?} {prices:?} {demands:?}"
                );
                assert!(!is_paid || prices_left.residuals() == prices);
            }
            verdicts[usize::from(is_paid)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 1000));
    }
}

//! Two limits against brute force: the checker, the move of local search, the path inequalities, the tree, and the whole solve.
//!
//! A pair is *close* if it meets the tight limit, *near* if it meets the loose limit (as every close pair does), and otherwise
//! *far*. The close pairs are the edges, and a cluster is a component of the kept vertices. No cluster may hold a far pair.
//!
//! Sets of vertices are bit masks, and `rng.u32(..) & rng.u32(..)` picks each vertex with the chance 1/4. The thresholds on the
//! counts at the end of a test only ensure that each case occurs often.

use fastrand::Rng;

use super::paths::PathFinder;
use super::tree::{BranchAndBound, Incumbent};
use super::{NarrowClusters, PairGraphs};
use crate::base::graph::{Adjacency, Topology, Vertex};
use crate::host::memory::List;
use crate::testing::{Small, geometric_values, mask, members, set_of};
use crate::work::control::Halt;
use crate::{Cost, Error, Graph, Measure, Mode, Options, Reason, Verdict, check, solve};

/// A small instance with two limits, for brute force: the graphs of its close and of its near pairs, with equal costs.
#[derive(Debug)]
pub(crate) struct TwoLimitInstance {
    pub close: Small,
    near: Small,
}

impl TwoLimitInstance {
    /// Makes the edges of `close` near, and a random share of the other pairs.
    pub fn around(close: Small, rng: &mut Rng) -> Self {
        let (order, share) = (close.order() as Vertex, rng.f64());
        let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
        let near = pairs.filter(|&[u, v]| close.adjacent(u, v) || rng.f64() < share).collect();
        Self { near: Small::new(near, close.costs.clone()), close }
    }

    /// The instance as a public graph: a close pair has the distance 1, and any other near pair has the distance 2.
    pub fn graph(&self) -> Graph {
        let mut graph = self.close.graph();
        let distance = |&[u, v]: &[Vertex; 2]| if self.close.adjacent(u, v) { 1.0 } else { 2.0 };
        let distances: Vec<_> = self.near.edges.iter().map(distance).collect();
        graph.set_values(Measure::Distance, &self.near.edges, &distances, false).unwrap();
        graph.set_limit(1.0, Some(2.0)).unwrap();
        graph
    }

    /// The vertices that `start` reaches by edges between `kept` vertices.
    fn reach(&self, start: Vertex, kept: u32) -> u32 {
        let mut reached = 1 << start;
        // Each pass over the edges reaches a new vertex, or all have been reached.
        for _ in 0..self.close.order() {
            for &[u, v] in &self.close.edges {
                let ends = 1 << u | 1 << v;
                let (are_kept, is_touched) = (ends & kept == ends, ends & reached != 0);
                if are_kept && is_touched {
                    reached |= ends;
                }
            }
        }
        reached
    }

    pub fn is_solution(&self, deleted: u32) -> bool {
        let kept = self.close.all() & !deleted;
        members(kept).into_iter().all(|u| {
            members(self.reach(u, kept)).into_iter().all(|v| u == v || self.near.adjacent(u, v))
        })
    }

    fn solutions(&self) -> Vec<u32> {
        (0..=self.close.all()).filter(|&deleted| self.is_solution(deleted)).collect()
    }

    /// Asserts that three vertices show `kept` to be no solution: `first` and `last` are far but in one cluster, and `middle` is
    /// another member of it. Unlike with one limit, they need not be joined by edges.
    fn assert_conflict(&self, [first, middle, last]: [Vertex; 3], kept: u32) {
        let are_distinct = first != last && middle != first && middle != last;
        assert!(are_distinct && !self.near.adjacent(first, last), "{self:?}");
        let cluster = kept & self.reach(first, kept);
        assert_eq!(set_of(&[first, middle, last]) & !cluster, 0, "{self:?}");
    }

    /// Calls `test` on the two graphs. They have bit rows if `has_rows`, as dense graphs do, and otherwise only sorted arrays.
    fn with_graphs<T>(&self, has_rows: bool, test: impl FnOnce(PairGraphs) -> T) -> T {
        let graphs = [&self.close, &self.near].map(Small::adjacency);
        let rows = graphs.each_ref().map(Adjacency::bit_rows);
        let [close, near] = [0, 1].map(|index| Topology {
            graph: &graphs[index],
            rows: has_rows.then_some(&rows[index]),
        });
        test(PairGraphs { close, near })
    }
}

#[test]
fn the_checker_matches_the_definition() {
    let (mut rng, [mut invalid, mut minimal, mut not_minimal]) = (Rng::with_seed(61), [0; 3]);
    for _ in 0..2000 {
        let small = TwoLimitInstance::around(Small::random(&mut rng, 9), &mut rng);
        let deleted = rng.u32(..) & rng.u32(..) & small.close.all();
        match check(&small.graph(), &members(deleted)).unwrap() {
            Verdict::Invalid { path } => {
                small.assert_conflict(path, !deleted);
                invalid += 1;
            }
            Verdict::Valid { cost, restorable } => {
                assert!(small.is_solution(deleted) && cost == small.close.cost_of(deleted));
                // The checker names the least deleted vertex that could be kept.
                let spare = members(deleted)
                    .into_iter()
                    .find(|vertex| small.is_solution(deleted & !(1 << vertex)));
                assert_eq!(restorable, spare, "{small:?}");
                *(if spare.is_some() { &mut not_minimal } else { &mut minimal }) += 1;
            }
        }
    }
    let seen = [invalid, minimal, not_minimal];
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

/// A *move* keeps a deleted vertex, and *evicts* (deletes) kept vertices until a solution is left. The start has all deleted.
#[test]
fn a_move_leaves_a_solution_and_knows_its_loss() {
    let (mut rng, mut evictions) = (Rng::with_seed(62), 0);
    for _ in 0..600 {
        let small = TwoLimitInstance::around(Small::random_positive(&mut rng, 11), &mut rng);
        let weight = |set| small.close.cost_of(set).to_f64() as i64;
        small.with_graphs(rng.bool(), |graphs| {
            let mut kept = NarrowClusters::new(small.close.order());
            for _ in 0..30 {
                let before = mask(&kept.deleted());
                let Some(vertex) = rng.choice(members(before)) else { return };
                // A vertex is admitted if it needs no eviction.
                assert_eq!(
                    kept.admits(graphs, vertex),
                    small.is_solution(before & !(1 << vertex)),
                    "{small:?}"
                );
                let max_price = rng.i64(0..=weight(small.close.all()));
                // The weight that was evicted to keep `vertex`, or `None` if the move was refused as too dear.
                let loss =
                    kept.try_insert(graphs, vertex, &small.close.weights(), max_price, &mut rng);
                let after = mask(&kept.deleted());
                assert!(small.is_solution(after) && loss.is_none_or(|loss| loss <= max_price));
                let (inserted, evicted) = (before & !after, after & !before);
                assert_eq!(inserted, loss.map_or(0, |_| 1 << vertex));
                assert_eq!(weight(evicted), loss.unwrap_or(0));
                evictions += usize::from(evicted != 0);
            }
        });
    }
    assert!(evictions > 2000, "{evictions}");
}

/// A solution deletes a vertex of each path of edges between a far pair. `PathFinder` reports such inequalities, and each must
/// hold for all solutions and be violated by `point`. The shares are below 0.4, so that many paths sum to less than 1.
#[test]
fn every_path_is_cut_by_every_solution() {
    let (mut rng, mut paths) = (Rng::with_seed(63), 0);
    for seed in 0..300 {
        let small = TwoLimitInstance::around(Small::random(&mut rng, 9), &mut rng);
        let (order, solutions) = (small.close.order(), small.solutions());
        let point: Vec<f64> = (0..order).map(|_| 0.4 * rng.f64()).collect();
        let mut finder = PathFinder::new(order, seed);
        for source in 0..order as Vertex {
            small.with_graphs(rng.bool(), |graphs| {
                finder.search(
                    graphs,
                    source,
                    |vertex| point[vertex as usize],
                    |path| {
                        small.close.assert_cuts(path, &solutions, &point);
                        paths += 1;
                    },
                )
            });
        }
    }
    assert!(paths > 500, "{paths}");
}

/// An incumbent that checks each solution, and remembers the least cost.
struct Cheapest<'a> {
    instance: &'a TwoLimitInstance,
    cost: i64,
}

impl Incumbent for Cheapest<'_> {
    fn cutoff(&self) -> i64 {
        self.cost
    }

    fn offer(&mut self, deleted: List<bool>) {
        assert!(self.instance.is_solution(mask(&deleted)));
        self.cost = self.cost.min(self.instance.close.cost_of(mask(&deleted)).to_f64() as i64);
    }
}

#[test]
fn the_tree_alone_ends_at_the_optimum_and_no_bound_passes_it() {
    let mut rng = Rng::with_seed(64);
    for seed in 0..400 {
        let small = TwoLimitInstance::around(Small::random_positive(&mut rng, 10), &mut rng);
        let weight = |set| small.close.cost_of(set).to_f64() as i64;
        let optimum = small.solutions().into_iter().map(weight).min().unwrap();
        // Without `must_prove`, a root with a wide gap would never branch.
        let must_prove = true;
        let mut tree = BranchAndBound::new(small.close.weights(), must_prove, seed);
        let mut best = Cheapest { instance: &small, cost: weight(small.close.all()) };
        small.with_graphs(rng.bool(), |graphs| {
            // The bound holds only for the solutions that could beat `best`, and is `None` once the search is over.
            while let Some(bound) = tree.bound() {
                assert!(bound.min(best.cost) <= optimum, "{small:?}");
                tree.advance(graphs, &mut best, &mut Halt::default().meter(1000));
            }
        });
        assert_eq!(best.cost, optimum, "{small:?}");
    }
}

#[test]
fn a_solve_keeps_its_promises_under_any_costs_fixings_and_limits() {
    let (mut rng, [mut infeasible, mut proved, mut unproved]) = (Rng::with_seed(65), [0; 3]);
    for seed in 0..1000 {
        let small = TwoLimitInstance::around(Small::random(&mut rng, 10), &mut rng);
        let (all, has_fixings) = (small.close.all(), rng.bool());
        let keep = if has_fixings { all & rng.u32(..) } else { 0 };
        let delete = if has_fixings { all & rng.u32(..) & rng.u32(..) & !keep } else { 0 };
        let mut options =
            Options::new().keep(members(keep)).delete(members(delete)).seed(seed).explain(true);
        // A solve that must be optimal, one that may stop at any point, or one from the worst start.
        match rng.u8(..3) {
            0 => options.mode = Mode::Exact,
            1 => options.work_limit = Some(1 << rng.u8(..20)),
            _ => options.start = Some(members(all)),
        }
        let mut feasible = small.solutions();
        feasible.retain(|set| set & keep == 0 && set & delete == delete);
        let solution = match solve(&small.graph(), &options) {
            // Deleting all but `keep` is a solution unless `keep` alone has a conflict.
            Err(Error::Infeasible { path }) => {
                small.assert_conflict(path, keep);
                infeasible += 1;
                continue;
            }
            result => result.unwrap(),
        };
        let optimum = feasible.iter().map(|&set| small.close.cost_of(set)).min().unwrap();
        let deleted = set_of(solution.deleted());
        assert!(feasible.contains(&deleted) && *solution.cost() == small.close.cost_of(deleted));
        assert!(*solution.lower_bound() <= optimum, "{small:?} {options:?}");
        assert!(solution.is_optimal() || options.mode != Mode::Exact);
        for (&vertex, reason) in solution.deleted().iter().zip(solution.reasons().unwrap()) {
            // A reason shows a conflict if `vertex` were kept too. Only a vertex fixed as deleted may lack such a conflict.
            let rest = deleted & !(1 << vertex);
            match *reason {
                Reason::Path(path) => small.assert_conflict(path, !rest),
                Reason::Fixed => assert!(
                    delete >> vertex & 1 == 1 && small.is_solution(rest),
                    "{small:?} {options:?}"
                ),
            }
        }
        // An optimum of zero needs no bound, and so is not counted.
        if optimum > Cost::ZERO {
            *(if solution.is_optimal() { &mut proved } else { &mut unproved }) += 1;
        }
    }
    let seen = [infeasible, proved, unproved];
    assert!(seen.iter().all(|&count| count > 30), "{seen:?}");
}

/// With no pair between the two limits, the solver for one limit gives the optimum to compare with. A looser second limit can
/// only lower the optimum, and on these five graphs it does.
#[test]
fn equal_limits_give_the_optimum_of_one_on_larger_graphs_and_any_threads() {
    let mut rng = Rng::with_seed(66);
    for threads in [1, 2, 3, 1, 2] {
        let mut graph =
            geometric_values(&mut rng, 80).with_costs((0..80).map(|_| rng.u8(1..5))).unwrap();
        let [one, equal, looser] = [None, Some(0.1), Some(0.15)].map(|within| {
            graph.set_limit(0.1, within).unwrap();
            let solution =
                solve(&graph, &Options::new().mode(Mode::Exact).threads(threads)).unwrap();
            assert!(solution.is_optimal());
            solution.cost().clone()
        });
        assert!(one == equal && looser < equal, "{one:?} {equal:?} {looser:?}");
    }
}

#[test]
fn what_rests_on_induced_paths_is_refused() {
    let mut graph = geometric_values(&mut Rng::with_seed(67), 5);
    // A second limit that is the tighter is refused too, and the graph stays as it was.
    assert!(graph.set_limit(0.5, Some(0.4)).unwrap_err().to_string().contains("tighter"));
    assert_eq!((graph.edge_count().unwrap(), graph.within()), (0, None));
    graph.set_limit(0.5, Some(0.6)).unwrap();
    for error in [
        solve(&graph, &Options::new().mode(Mode::Approx)).err(),
        solve(&graph, &Options::new().mode(Mode::Lp)).err(),
        crate::relax(&graph, 0, &Options::new()).err(),
        crate::separate(&graph, &[0.0; 5], crate::Family::ALL, 0.0).err(),
        crate::formats::LpFile::new(&graph, false).err(),
    ] {
        assert!(error.unwrap().to_string().contains("does not apply to two limits"));
    }
}

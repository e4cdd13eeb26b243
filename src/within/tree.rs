//! Depth-first branch and bound for two limits. A pair that is not near is *far*, and every solution deletes a vertex of each
//! path between a far pair. So a fractional packing of such paths into the vertices' weights is a lower bound, whichever paths
//! it holds. [`Packing`] improves that packing together with the primal point, and [`DualBound`] makes an exact bound of it.
//!
//! A node raises its bound in *iterations*. An iteration separates violated paths from every source vertex, makes some *sweeps*
//! of coordinate steps over the paths, and evaluates the bound. When the bound stalls, the node fixes vertices by their reduced
//! costs, and branches on keeping or deleting one vertex. Its children are warm-started from its packing.
//!
//! The tree seeks only solutions that are lighter than the incumbent's *cutoff*. A node's *gap* is how far its bound must still
//! rise for the node to be pruned. Unless the solve must prove optimality, the root does not branch while its gap is wide.

use super::paths::PathFinder;
use super::{NarrowClusters, PairGraphs};
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::bound::Ascent;
use crate::bound::packing::{DualBound, Image, Packing};
use crate::host::memory::{List, Shared, shared};
use crate::work::control::Meter;

/// The sweeps of the packing in a node's first iteration. More sweeps give a better point, and fewer give new paths sooner.
const FIRST_SWEEPS: f64 = 10.0;
/// The packing's *stride* is its step length: a greater stride makes the bound more exact, and raises it more slowly. A node
/// starts at `FIRST_STRIDE`, and adds this much in each iteration. The sweeps grow with the square root of the stride.
const STRIDE_PER_ITERATION: f64 = 0.05;
const FIRST_STRIDE: f64 = 1.0;
/// A path is dropped from the packing after more than this many iterations without a multiplier. That keeps the sweeps short, at
/// the risk of having to find the path again.
const PATIENCE: u8 = 3;
/// The iterations that a node gets before it may branch. More iterations give fewer nodes, but slower ones.
const LEAST_ITERATIONS: usize = 4;
/// The root gets more iterations, since its bound is all that the tree can report until the search is nearly over.
const LEAST_ROOT_ITERATIONS: usize = 30;
/// A node has stalled if the second half of its iterations has gained at most this fraction of the gap that is left.
const STALLED_GAIN: f64 = 0.5;
/// Without `must_prove`, the root branches only if its gap is at most this many mean weights. With a wider gap the
/// search is unlikely to end, and the work is better spent on the root's bound.
const PROVABLE_GAP: f64 = 15.0;
/// A gap counts as at least this many mean weights. Otherwise a bound that creeps up to just short of pruning would never stall.
const LEAST_GAP: f64 = 0.1;
/// The root rounds its point once in this many iterations. More roundings find solutions sooner, and take work from the bound.
const ITERATIONS_PER_ROUNDING: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Free,
    Kept,
    Deleted,
}

/// A node of the tree: the solutions that agree with `fates`.
struct Subproblem {
    fates: List<Fate>,
    /// For the warm start. The root's is empty.
    parent_packing: Shared<Packing>,
    /// A lower bound on the weight of those solutions.
    bound: i64,
    is_root: bool,
}

/// The subproblem that is being bounded, with the state of its iterations.
struct ActiveNode {
    subproblem: Subproblem,
    /// The weight of the vertices that are fixed as deleted. The rows of `packing` hold only free vertices, so this adds to its
    /// bound.
    deleted_weight: i64,
    packing: Packing,
    /// The vertex from which the current iteration separates next. Past the last vertex, the iteration's sweeps are due.
    next_source: Vertex,
    /// The unrounded bound after each iteration, with `deleted_weight` included.
    ascent: Ascent,
}

/// What the tree needs to know of the best solution.
pub(super) trait Incumbent {
    /// No solution of this weight or more is cheaper than the incumbent, so a node with such a bound is pruned.
    fn cutoff(&self) -> i64;

    /// Hands over a solution, which need not be better than the incumbent. A better one may lower the cutoff.
    fn offer(&mut self, deleted: List<bool>);
}

pub(super) struct BranchAndBound {
    /// The costs, scaled and rounded down to coarse weights.
    weights: List<i64>,
    /// The stack of subproblems that wait.
    open: List<Subproblem>,
    current: Option<ActiveNode>,
    finder: PathFinder,
    /// Whether the root may branch however wide its gap is.
    must_prove: bool,
}

impl BranchAndBound {
    pub fn new(weights: List<i64>, must_prove: bool, seed: u64) -> Self {
        let order = weights.len();
        let (fates, parent_packing) =
            (List::filled(order, Fate::Free), shared(Packing::new(order)));
        let open = List::from_iter([Subproblem { fates, parent_packing, bound: 0, is_root: true }]);
        Self { weights, open, current: None, finder: PathFinder::new(order, seed), must_prove }
    }

    /// A lower bound on the weight of the solutions that have not been ruled out, or `None` when the search is over.
    pub fn bound(&self) -> Option<i64> {
        let active = self.current.iter().map(|node| &node.subproblem);
        self.open.iter().chain(active).map(|subproblem| subproblem.bound).min()
    }

    /// Searches until the meter stops or the search is over. Each turn of the loop prunes the active node, separates from one
    /// source, ends an iteration, or activates the next subproblem.
    pub fn advance(
        &mut self,
        graphs: PairGraphs,
        incumbent: &mut impl Incumbent,
        meter: &mut Meter,
    ) {
        while meter.is_running() {
            self.current = match self.current.take() {
                Some(node) if node.subproblem.bound >= incumbent.cutoff() => None,
                Some(mut node) if (node.next_source as usize) < self.weights.len() => {
                    meter.charge(self.separate(graphs, &mut node));
                    Some(node)
                }
                Some(node) => self.end_iteration(graphs, node, incumbent, meter),
                // An activation cannot pause. Here and below, `has_time_for` is false only if the whole solve is over.
                None if !meter.has_time_for(NarrowClusters::setup_work(graphs)) => return,
                None => match self.open.pop() {
                    Some(subproblem) if subproblem.bound >= incumbent.cutoff() => None,
                    Some(subproblem) => self.activate(graphs, subproblem, incumbent, meter),
                    None => return,
                },
            };
        }
    }

    /// Prepares a subproblem for its iterations. Returns `None` if it needs none, because it is infeasible or is solved here.
    fn activate(
        &self,
        graphs: PairGraphs,
        mut subproblem: Subproblem,
        incumbent: &mut impl Incumbent,
        meter: &mut Meter,
    ) -> Option<ActiveNode> {
        let (order, fates) = (self.weights.len(), &mut subproblem.fates);
        let mut kept = NarrowClusters::new(order);
        let is_feasible = with_fate(fates, Fate::Kept).all(|vertex| kept.try_keep(graphs, vertex));
        if !is_feasible {
            return None;
        }
        // A vertex that would put a far pair into a cluster must be deleted, since keeping more vertices never splits a cluster.
        for (vertex, fate) in (0..).zip(fates.iter_mut()) {
            if *fate == Fate::Free && !kept.admits(graphs, vertex) {
                *fate = Fate::Deleted;
            }
        }
        // If all free vertices can be kept together, only the fixed ones are deleted, and that is the node's optimum.
        let is_leaf = with_fate(fates, Fate::Free).all(|vertex| kept.try_keep(graphs, vertex));
        // The two passes are those of `inherit` and `set_weights`.
        meter.charge(kept.work + 2 * subproblem.parent_packing.pass_work());
        if is_leaf {
            incumbent.offer(kept.deleted());
            return None;
        }

        // The vertices keep their numbers and weights. `inherit` takes the fixed ones out of the paths.
        let image = |(vertex, fate): (Vertex, &Fate)| match fate {
            Fate::Free => Image::Free(vertex),
            Fate::Kept => Image::Kept,
            Fate::Deleted => Image::Deleted,
        };
        let images: List<Image> = (0..).zip(fates.iter()).map(image).collect();
        let weight_scale = 1.0;
        let mut packing = subproblem.parent_packing.inherit(&images, order, weight_scale);
        packing.set_weights(&self.weights, FIRST_STRIDE);
        let deleted_weight =
            with_fate(fates, Fate::Deleted).map(|vertex| self.weights[vertex as usize]).sum();
        subproblem.bound = subproblem.bound.max(deleted_weight);
        Some(ActiveNode {
            subproblem,
            deleted_weight,
            packing,
            next_source: 0,
            ascent: Ascent::default(),
        })
    }

    /// Adds the violated paths from the node's next source to its packing, and returns the work done.
    fn separate(&mut self, graphs: PairGraphs, node: &mut ActiveNode) -> usize {
        let (fates, mut paths) = (&node.subproblem.fates, List::new());
        // A path is violated if the lengths of its vertices sum to less than 1, so none runs through a deleted vertex. Each has a
        // free vertex, since `activate` found the kept ones feasible. The path's row holds only its free vertices.
        let length = |vertex: Vertex| match fates[vertex as usize] {
            Fate::Free => node.packing.point()[vertex as usize],
            Fate::Kept => 0.0,
            Fate::Deleted => 1.0,
        };
        let work = self.finder.search(graphs, node.next_source, length, |path| {
            let fate_of = |&(vertex, _): &(Vertex, _)| fates[vertex as usize];
            assert!(
                path.terms.iter().all(|term| fate_of(term) != Fate::Deleted),
                "the path is already cut"
            );
            path.terms.retain(|term| fate_of(term) == Fate::Free);
            assert!(!path.terms.is_empty(), "the kept vertices hold a path between a far pair");
            paths.push(std::mem::take(path));
        });
        paths.iter().for_each(|path| node.packing.add(path));
        node.next_source += 1;
        work
    }

    /// Sweeps the packing, raises the node's bound, and perhaps rounds its point to a solution. Returns the node, or `None` if
    /// it has branched. The sweeps do not pause for the allowance. If the solve ends during them, the node keeps its earlier bound.
    fn end_iteration(
        &mut self,
        graphs: PairGraphs,
        mut node: ActiveNode,
        incumbent: &mut impl Incumbent,
        meter: &mut Meter,
    ) -> Option<ActiveNode> {
        let stride = FIRST_STRIDE + STRIDE_PER_ITERATION * node.ascent.iterations() as f64;
        let sweeps = (FIRST_SWEEPS * stride.sqrt()) as usize;
        let pass_work = node.packing.pass_work();
        // `DualBound::new`, `purge` and `set_weights` take a pass each. The last sets `stride` for the next iteration's sweeps.
        let closing_work = 3 * pass_work;
        for _ in 0..sweeps {
            node.packing.sweep();
            meter.charge(pass_work);
            if !meter.has_time_for(closing_work) {
                return Some(node);
            }
        }
        meter.charge(closing_work);
        let free: List<Vertex> = with_fate(&node.subproblem.fates, Fate::Free).collect();
        let dual = DualBound::new(&node.packing, &self.weights);
        node.subproblem.bound = node.subproblem.bound.max(node.deleted_weight + dual.bound(&free));
        node.ascent.push(node.deleted_weight as f64 + dual.value());
        node.packing.purge(PATIENCE);
        node.packing.set_weights(&self.weights, stride);
        node.next_source = 0;

        let should_branch = self.should_branch(&node, incumbent.cutoff());
        let is_periodic_rounding_due = node.subproblem.is_root
            && node.ascent.iterations().is_multiple_of(ITERATIONS_PER_ROUNDING);
        // Every node rounds before it branches, since a better solution may prune it instead.
        let should_round = should_branch || is_periodic_rounding_due;
        if should_round && meter.has_time_for(NarrowClusters::setup_work(graphs)) {
            incumbent.offer(round(graphs, &node, free.clone(), meter));
        }
        // `advance` drops a node that has reached the cutoff.
        let has_reached_cutoff = node.subproblem.bound >= incumbent.cutoff();
        if !should_branch || has_reached_cutoff {
            return Some(node);
        }
        self.branch(node, &dual, &free, incumbent.cutoff());
        None
    }

    fn should_branch(&self, node: &ActiveNode, cutoff: i64) -> bool {
        let iterations = node.ascent.iterations();
        let mean_weight = self.weights.iter().sum::<i64>() as f64 / self.weights.len() as f64;
        // Bounds are rounded up, so any value above `cutoff − 1` prunes.
        let gap = ((cutoff - 1) as f64 - node.ascent.value()).max(LEAST_GAP * mean_weight);
        let is_root = node.subproblem.is_root;
        let least_iterations = if is_root { LEAST_ROOT_ITERATIONS } else { LEAST_ITERATIONS };
        let is_search_worthwhile = !is_root || self.must_prove || gap <= PROVABLE_GAP * mean_weight;
        let has_stalled = node.ascent.late_gain() <= STALLED_GAIN * gap;
        iterations >= least_iterations && is_search_worthwhile && has_stalled
    }

    /// Fixes vertices by their reduced costs, and then branches on a heavy vertex with a share near one half. The child that
    /// deletes that vertex is searched first. If no vertex is left free, there is one child, which `activate` will settle.
    fn branch(&mut self, node: ActiveNode, dual: &DualBound, free: &[Vertex], cutoff: i64) {
        let ActiveNode {
            subproblem: Subproblem { mut fates, bound, .. },
            deleted_weight,
            packing,
            ..
        } = node;
        assert!(bound < cutoff, "a node that has reached the cutoff is pruned");
        // If one fate lifts the bound to the cutoff, every lighter solution gives the vertex the other fate. So all these fixings
        // hold together. If the kept vertices then conflict, the node has no such solution, and `activate` drops the children.
        for (vertex, [if_kept, if_deleted]) in dual.conditional_bounds(free) {
            if deleted_weight + if_kept >= cutoff {
                fates[vertex as usize] = Fate::Deleted;
            } else if deleted_weight + if_deleted >= cutoff {
                fates[vertex as usize] = Fate::Kept;
            }
        }
        // The score peaks at the share 0.55, and still ranks a share of 1 above a share of 0. The 1 is added since a coarse
        // weight may be 0. The score is never negative, so its bits are ordered like its value.
        let score = |vertex: Vertex| {
            let share = packing.point()[vertex as usize];
            (share * (1.1 - share) * (1 + self.weights[vertex as usize]) as f64).to_bits()
        };
        let choice = with_fate(&fates, Fate::Free).max_by_key(|&vertex| score(vertex));
        let parent_packing = shared(packing);
        if let Some(vertex) = choice {
            let mut fates_if_kept = fates.clone();
            (fates_if_kept[vertex as usize], fates[vertex as usize]) = (Fate::Kept, Fate::Deleted);
            let parent_packing = parent_packing.clone();
            self.open.push(Subproblem {
                fates: fates_if_kept,
                parent_packing,
                bound,
                is_root: false,
            });
        }
        self.open.push(Subproblem { fates, parent_packing, bound, is_root: false });
    }
}

fn with_fate(fates: &[Fate], wanted: Fate) -> impl Iterator<Item = Vertex> {
    (0..).zip(fates).filter(move |(_, fate)| **fate == wanted).map(|(vertex, _)| vertex)
}

/// A greedy solution: keeps the node's kept vertices, then what fits of the `free` vertices by rising share in the node's
/// point, and then what fits of the node's deleted vertices.
fn round(
    graphs: PairGraphs,
    node: &ActiveNode,
    mut free: List<Vertex>,
    meter: &mut Meter,
) -> List<bool> {
    // Shares are never negative, so their bits are ordered like their values.
    free.shared_sort_by_key(|&vertex| node.packing.point()[vertex as usize].to_bits());
    let fixed = |fate| with_fate(&node.subproblem.fates, fate);
    let kept =
        NarrowClusters::keeping(graphs, fixed(Fate::Kept).chain(free).chain(fixed(Fate::Deleted)));
    meter.charge(kept.work);
    kept.deleted()
}

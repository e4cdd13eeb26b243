//! Branch and bound on a packing of paths, depth first. The root alone is the bound of a large component.

use super::paths::PathFinder;
use super::{Narrow, PairGraphs};
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::bound::Ascent;
use crate::bound::packing::{DualBound, Image, Packing};
use crate::host::memory::{List, Shared, shared};
use crate::work::control::Meter;

const SWEEPS: f64 = 10.0;
/// Each cycle adds this share to the stride, and its square root to the sweeps.
const GROWTH_PER_CYCLE: f64 = 0.05;
/// How many cycles a row may stay unused.
const PATIENCE: u8 = 3;
/// A node branches when, after this many cycles, the second half of them has closed less than this share of
/// what is left of the gap. The root's bound stands until the tree ends, and so gets more.
const LEAST_CYCLES: usize = 4;
const LEAST_ROOT_CYCLES: usize = 30;
const LEAST_GAIN: f64 = 0.5;
/// Unless a proof is asked for, the root does not branch on a gap of more vertices of the mean weight.
const PROVABLE_GAP: f64 = 15.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Free,
    Kept,
    Deleted,
}

/// The solutions with these fates.
struct Branch {
    fates: List<Fate>,
    parent_rows: Shared<Packing>,
    /// None of them weighs less.
    bound: i64,
    is_root: bool,
}

/// The branch in hand.
struct Node {
    branch: Branch,
    /// What the deleted vertices weigh. The rows hold only the free ones.
    paid: i64,
    packing: Packing,
    next_source: Vertex,
    ascent: Ascent,
}

/// What the tree needs to know of the best solution.
pub(super) trait Incumbent {
    /// No solution of this weight or more is cheaper.
    fn cutoff(&self) -> i64;

    fn offer(&mut self, deleted: List<bool>);
}

pub(super) struct Tree {
    /// The costs, rounded down.
    weights: List<i64>,
    open: List<Branch>,
    current: Option<Node>,
    finder: PathFinder,
    must_prove: bool,
}

impl Tree {
    pub fn new(weights: List<i64>, must_prove: bool, seed: u64) -> Self {
        let order = weights.len();
        let (fates, parent_rows) = (List::filled(order, Fate::Free), shared(Packing::new(order)));
        let open = List::from_iter([Branch { fates, parent_rows, bound: 0, is_root: true }]);
        Self { weights, open, current: None, finder: PathFinder::new(order, seed), must_prove }
    }

    /// The least weight of a solution that has not been ruled out, or `None` when the search is over.
    pub fn bound(&self) -> Option<i64> {
        let in_hand = self.current.iter().map(|node| &node.branch);
        self.open.iter().chain(in_hand).map(|branch| branch.bound).min()
    }

    pub fn advance(&mut self, graphs: PairGraphs, best: &mut impl Incumbent, meter: &mut Meter) {
        while meter.is_running() {
            self.current = match self.current.take() {
                Some(node) if node.branch.bound >= best.cutoff() => None,
                Some(mut node) if (node.next_source as usize) < self.weights.len() => {
                    meter.charge(self.separate(graphs, &mut node));
                    Some(node)
                }
                Some(node) => self.end_cycle(graphs, node, best, meter),
                None if !meter.has_time_for(Narrow::setup_work(graphs)) => return,
                None => match self.open.pop() {
                    Some(branch) if branch.bound >= best.cutoff() => None,
                    Some(branch) => self.enter(graphs, branch, best, meter),
                    None => return,
                },
            };
        }
    }

    /// Deletes what the kept vertices rule out. `None` if they are no solution, or if nothing more need go.
    fn enter(
        &self,
        graphs: PairGraphs,
        mut branch: Branch,
        best: &mut impl Incumbent,
        meter: &mut Meter,
    ) -> Option<Node> {
        let (order, fates) = (self.weights.len(), &mut branch.fates);
        let mut kept = Narrow::new(order);
        if !with_fate(fates, Fate::Kept).all(|vertex| kept.try_keep(graphs, vertex)) {
            return None;
        }
        for (vertex, fate) in (0..).zip(fates.iter_mut()) {
            if *fate == Fate::Free && !kept.admits(graphs, vertex) {
                *fate = Fate::Deleted;
            }
        }
        let is_leaf = with_fate(fates, Fate::Free).all(|vertex| kept.try_keep(graphs, vertex));
        meter.charge(kept.work + 2 * branch.parent_rows.pass_work());
        if is_leaf {
            best.offer(kept.deleted());
            return None;
        }

        let image = |(vertex, fate): (Vertex, &Fate)| match fate {
            Fate::Free => Image::Free(vertex),
            Fate::Kept => Image::Kept,
            Fate::Deleted => Image::Deleted,
        };
        let images: List<Image> = (0..).zip(fates.iter()).map(image).collect();
        let mut packing = branch.parent_rows.inherit(&images, order, 1.0);
        packing.price(&self.weights, 1.0);
        let paid =
            with_fate(fates, Fate::Deleted).map(|vertex| self.weights[vertex as usize]).sum();
        branch.bound = branch.bound.max(paid);
        Some(Node { branch, paid, packing, next_source: 0, ascent: Ascent::default() })
    }

    fn separate(&mut self, graphs: PairGraphs, node: &mut Node) -> usize {
        let (fates, mut paths) = (&node.branch.fates, List::new());
        let length = |vertex: Vertex| match fates[vertex as usize] {
            Fate::Free => node.packing.point()[vertex as usize],
            Fate::Kept => 0.0,
            Fate::Deleted => 1.0,
        };
        let work = self.finder.search(graphs, node.next_source, length, |path| {
            let fate_of = |term: &(Vertex, _)| fates[term.0 as usize];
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

    fn end_cycle(
        &mut self,
        graphs: PairGraphs,
        mut node: Node,
        best: &mut impl Incumbent,
        meter: &mut Meter,
    ) -> Option<Node> {
        let growth = 1.0 + GROWTH_PER_CYCLE * node.ascent.cycles() as f64;
        let sweeps = (SWEEPS * growth.sqrt()) as usize;
        let pass_work = node.packing.pass_work();
        for _ in 0..sweeps {
            node.packing.sweep();
            meter.charge(pass_work);
            if !meter.has_time_for(3 * pass_work) {
                return Some(node);
            }
        }
        meter.charge(3 * pass_work);
        let free: List<Vertex> = with_fate(&node.branch.fates, Fate::Free).collect();
        let dual = DualBound::new(&node.packing, &self.weights);
        node.branch.bound = node.branch.bound.max(node.paid + dual.bound(&free));
        node.ascent.push(node.paid as f64 + dual.value());
        node.packing.purge(PATIENCE);
        node.packing.price(&self.weights, growth);
        node.next_source = 0;

        let should_branch = self.should_branch(&node, best.cutoff());
        let should_round =
            should_branch || node.branch.is_root && node.ascent.cycles().is_multiple_of(8);
        if should_round && meter.has_time_for(Narrow::setup_work(graphs)) {
            best.offer(round(graphs, &node, free.clone(), meter));
        }
        if !should_branch || node.branch.bound >= best.cutoff() {
            return Some(node);
        }
        self.branch(node, &dual, &free, best.cutoff());
        None
    }

    fn should_branch(&self, node: &Node, cutoff: i64) -> bool {
        let cycles = node.ascent.cycles();
        let mean_weight = self.weights.iter().sum::<i64>() as f64 / self.weights.len() as f64;
        // A bound that creeps up to just short of its target would otherwise never stall.
        let gap = ((cutoff - 1) as f64 - node.ascent.value()).max(0.1 * mean_weight);
        let is_ripe = if node.branch.is_root {
            cycles >= LEAST_ROOT_CYCLES && (self.must_prove || gap <= PROVABLE_GAP * mean_weight)
        } else {
            cycles >= LEAST_CYCLES
        };
        is_ripe && node.ascent.late_gain() <= LEAST_GAIN * gap
    }

    /// Fixes the vertices whose other fate the bound rules out, and branches on the most doubtful of the rest.
    fn branch(&mut self, node: Node, dual: &DualBound, free: &[Vertex], cutoff: i64) {
        let Node { branch: Branch { mut fates, bound, .. }, paid, packing, .. } = node;
        assert!(bound < cutoff, "a node that has reached the cutoff is pruned");
        for (vertex, [if_kept, if_deleted]) in dual.conditional_bounds(free) {
            if paid + if_kept >= cutoff {
                fates[vertex as usize] = Fate::Deleted;
            } else if paid + if_deleted >= cutoff {
                fates[vertex as usize] = Fate::Kept;
            }
        }
        let doubt = |vertex: Vertex| {
            let share = packing.point()[vertex as usize];
            (share * (1.1 - share) * (1 + self.weights[vertex as usize]) as f64).to_bits()
        };
        let choice = with_fate(&fates, Fate::Free).max_by_key(|&vertex| doubt(vertex));
        let parent_rows = shared(packing);
        if let Some(vertex) = choice {
            let mut fates_if_kept = fates.clone();
            (fates_if_kept[vertex as usize], fates[vertex as usize]) = (Fate::Kept, Fate::Deleted);
            let parent_rows = parent_rows.clone();
            self.open.push(Branch { fates: fates_if_kept, parent_rows, bound, is_root: false });
        }
        self.open.push(Branch { fates, parent_rows, bound, is_root: false });
    }
}

fn with_fate(fates: &[Fate], wanted: Fate) -> impl Iterator<Item = Vertex> {
    (0..).zip(fates).filter(move |(_, fate)| **fate == wanted).map(|(vertex, _)| vertex)
}

/// Keeps what fits, from the vertex that the node's point deletes least to the one that it deletes most.
fn round(graphs: PairGraphs, node: &Node, mut free: List<Vertex>, meter: &mut Meter) -> List<bool> {
    free.shared_sort_by_key(|&vertex| node.packing.point()[vertex as usize].to_bits());
    let fixed = |fate| with_fate(&node.branch.fates, fate);
    let kept = Narrow::keeping(graphs, fixed(Fate::Kept).chain(free).chain(fixed(Fate::Deleted)));
    meter.charge(kept.work);
    kept.deleted()
}

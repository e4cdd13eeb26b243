//! One worker of the Russian doll search: a depth-first branch and bound inside each doll in turn.
//!
//! Doll `i` is the subgraph on the vertices `0..=i`, and the search seeks its heaviest set to keep. A set that beats all
//! earlier dolls must keep the doll's *newest* vertex `i`, so each doll's search starts by keeping it. Only sets heavier than
//! `to_beat` are sought.
//!
//! A node is a [`Frame`]. Its *candidates* are the undecided vertices that make no P3 with the kept ones, its *reach* is the kept
//! vertices and their neighbours, and its *room* is `to_beat` less its kept weight. The earlier dolls' bounds and the
//! [colouring](super::colouring) each *cover* some candidates: they show that those together cannot add more than the room.
//! The search branches on the uncovered candidates.
//!
//! All workers search the same doll. The first worker, the *lead*, opens and finishes the dolls. The others only get
//! branches through [`Worker::share`].

use super::colouring::Colouring;
use super::doll_graph::DollGraph;
use super::frame::Frame;
use super::stable_sets::StableSetCover;
use super::word_set::WordSet;
use crate::base::bits::vectorised;
use crate::base::cost::Weight;
use crate::evidence::Steps;
use crate::host::memory::{List, Shared, shared};
use crate::search::incumbent::Incumbent;
use crate::search::team::Worker;
use crate::work::control::Meter;

/// The colouring's branches are cheaper to search than those that the dolls' bounds leave. So they are chosen unless there
/// are this many times as many.
const COLOUR_BRANCHES_PER_DOLL_BRANCH: u32 = 3;
/// A [second order](super::stable_sets) is sought once the search has had this much work for each pair of vertices. That is
/// a few times the work of finding the order, so short searches do not pay for it.
const WORK_BEFORE_SECOND_ORDER: u64 = 100;

#[derive(Clone)]
pub(super) struct DollSearch<W, const N: usize> {
    graph: Shared<DollGraph<W, N>>,
    /// For each finished doll, an upper bound on the weight that it can keep. They ascend, and their number is the index of
    /// the current doll.
    doll_bounds: List<W>,
    /// Only kept sets that are heavier than this are sought. It never falls, and never exceeds what a solution at the cutoff
    /// keeps, so no better solution is missed.
    to_beat: W,
    stack: List<Frame<W, N>>,
    colouring: Colouring<W, N>,
    /// True for the lead while no other worker has branches of the current doll. Only then may it finish the doll by
    /// itself.
    owns_doll: bool,
    /// For the lead on a dense graph, until the second order has been taken or turned down.
    second_order: Option<StableSetCover<N>>,
    /// The work spent on searching so far.
    work: u64,
}

impl<W: Weight, const N: usize> DollSearch<W, N> {
    pub fn new(graph: DollGraph<W, N>) -> Self {
        let (colouring, graph) = (Colouring::new(graph.weights.len()), shared(graph));
        Self {
            second_order: graph.is_dense.then(|| StableSetCover::new(graph.weights.len())),
            work: 0,
            graph,
            doll_bounds: List::new(),
            to_beat: W::zero(),
            stack: List::new(),
            colouring,
            owns_doll: true,
        }
    }

    /// A further worker, which is idle until it is given branches.
    pub fn follower(&self) -> Self {
        Self { owns_doll: false, second_order: None, ..self.clone() }
    }

    fn is_done(&self) -> bool {
        self.doll_bounds.len() == self.graph.weights.len()
    }

    /// Called between two dolls. Once the second order is due, computes it, and restarts from the first doll if that order
    /// is better. Returns false if the meter stopped first.
    fn settle_order(&mut self, meter: &mut Meter) -> bool {
        let pairs = self.graph.weights.len().pow(2) as u64;
        let is_due = self.work >= WORK_BEFORE_SECOND_ORDER * pairs;
        let Some(sets) = self.second_order.as_mut().filter(|_| is_due) else { return true };
        if !sets.advance(&self.graph.rows, meter) {
            return false;
        }
        if let Some(order) = sets.better_order(&self.graph, &self.to_beat) {
            self.graph = shared(self.graph.reordered(&order));
            // The bounds belong to the old dolls. `to_beat` stays: it does not depend on the order, and a dense graph has no doll
            // to solve exactly. The other workers are idle, and get the new graph with their next branches.
            self.doll_bounds.clear();
        }
        self.second_order = None;
        true
    }

    /// Pushes the root of the next doll, whose only branch keeps the newest vertex.
    fn open_doll(&mut self, best: &Incumbent<W>) {
        let newest = self.doll_bounds.len();
        // In the first `exact_count` dolls, `to_beat` is the optimum of the doll before, so they are solved exactly. In the others,
        // only a set that beats the incumbent matters.
        if newest >= self.graph.exact_count {
            self.to_beat = self.graph.total.minus(&best.cutoff).max(self.to_beat.clone());
        }
        let outside_doll = (!WordSet::EMPTY).starting_at(newest + 1);
        let mut candidates = !outside_doll;
        // If the kept set must be a single clique, only neighbours of the newest vertex can be in it.
        if self.graph.keeps_one_clique {
            candidates = candidates & self.graph.rows[newest];
        }
        self.stack.push(Frame {
            kept: WordSet::EMPTY,
            weight: W::zero(),
            reach: WordSet::EMPTY,
            candidates,
            branches: WordSet::EMPTY.with(newest),
        });
    }

    /// The search has shown that the current doll keeps no more than `to_beat`.
    fn finish_doll(&mut self) {
        assert!(
            self.stack.is_empty(),
            "a doll's bound holds only once all its branches are searched"
        );
        // `beyond_dolls` does a binary search in the bounds.
        assert!(
            self.doll_bounds.last().is_none_or(|bound| *bound <= self.to_beat),
            "the bounds ascend"
        );
        self.doll_bounds.push(self.to_beat.clone());
    }

    /// Searches until the stack is empty or the meter stops.
    #[inline(always)]
    fn search(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) {
        while meter.is_running() {
            let Some(frame) = self.stack.last_mut() else { return };
            // The vertex also leaves the frame's candidates, so the later branches delete it.
            let Some(vertex) = frame.take_branch() else {
                self.stack.pop();
                continue;
            };
            let mut child = Frame {
                kept: frame.kept.with(vertex),
                weight: frame.weight.plus(&self.graph.weights[vertex]),
                reach: frame.reach | self.graph.rows[vertex],
                candidates: frame.candidates
                    & !self.colouring.excluded_by(&self.graph.rows, frame.reach, vertex),
                branches: WordSet::EMPTY,
            };
            // A candidate that gets its first kept neighbour would join that neighbour's cluster. No ancestor frame reads
            // the entry of such a candidate, so backtracking need not restore it.
            for newcomer in child.candidates & child.reach & !frame.reach {
                self.colouring.cluster_mates[newcomer] = vertex;
            }
            meter.charge(100 + 10 * N);
            if child.weight > self.to_beat && self.record_improvement(&child, best) {
                return self.stack.clear();
            }
            child.branches = self.branches(&child, meter);
            if !child.branches.is_empty() {
                self.stack.push(child);
            }
        }
    }

    /// Makes the kept set of `frame` the set to beat, and offers it as a solution. Returns whether the doll can do no
    /// better: it keeps at most its newest vertex, plus the bound of the doll before if there is one.
    fn record_improvement(&mut self, frame: &Frame<W, N>, best: &mut Incumbent<W>) -> bool {
        self.to_beat = frame.weight.clone();
        best.offer(self.graph.total.minus(&self.to_beat), || {
            self.graph.deleted_besides(frame.kept)
        });
        self.doll_bounds.last().is_none_or(|bound| {
            self.to_beat >= bound.plus(&self.graph.weights[self.doll_bounds.len()])
        })
    }

    /// The members of `set` outside the largest finished doll whose bound is at most `room`. The other members cannot add
    /// more than `room`.
    #[inline(always)]
    fn beyond_dolls(&self, set: WordSet<N>, room: &W) -> WordSet<N> {
        set.starting_at(self.doll_bounds.partition_point(|bound| bound <= room))
    }

    /// A small set of candidates of which any set that beats `to_beat` must keep one. Empty if the frame is pruned.
    #[inline(always)]
    fn branches(&mut self, frame: &Frame<W, N>, meter: &mut Meter) -> WordSet<N> {
        let mut room = self.to_beat.minus(&frame.weight);
        let by_dolls = self.beyond_dolls(frame.candidates, &room);
        if by_dolls.is_empty() {
            return by_dolls;
        }
        // Each `cover…` call returns the candidates that are still uncovered. This first call builds *classes*, of which each can
        // keep only one vertex, and pays for them out of `room`.
        let mut by_colours = self.colouring.cover(&self.graph, frame, &mut room, meter);
        // A *triple* is a candidate and two classes that together keep at most two vertices of equal weight. The classes have paid
        // for two already, so a triple takes no room. The verifier lacks triples, so a search for a proof must not use them.
        let is_for_proof = self.graph.proof_shift.is_some();
        if !is_for_proof {
            by_colours =
                self.colouring.cover_by_triples(&self.graph.rows, frame.reach, by_colours, meter);
        }
        // This test is only for speed. A candidate in reach stays uncovered only if the room was too small for another class.
        let may_have_room_left = (by_colours & frame.reach).is_empty();
        if may_have_room_left {
            // That room can go to the dolls' bounds or to single vertices. Each covers the lowest vertices of the set, so the
            // intersection is the better of the two results.
            by_colours = self.beyond_dolls(by_colours, &room)
                & self.colouring.cover_singly(&self.graph, by_colours, room);
        }
        if by_colours.size() < COLOUR_BRANCHES_PER_DOLL_BRANCH * by_dolls.size() {
            by_colours
        } else {
            by_dolls
        }
    }
}

impl<W: Weight, const N: usize> Worker<W> for DollSearch<W, N> {
    /// Searches doll after doll, until this worker is idle or the meter stops.
    fn advance(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) {
        while !self.is_idle() && meter.is_running() {
            if self.stack.is_empty() {
                if !self.settle_order(meter) {
                    return;
                }
                self.open_doll(best);
            }
            let spent_before = meter.spent();
            // With big integers the arithmetic takes most of the time, so the search is compiled only once.
            if W::IS_FIXED_WIDTH {
                vectorised(
                    #[inline(always)]
                    || self.search(best, meter),
                );
            } else {
                self.search(best, meter);
            }
            self.work += meter.spent() - spent_before;
            if self.stack.is_empty() && self.owns_doll {
                self.finish_doll();
            }
        }
    }

    fn is_idle(&self) -> bool {
        self.stack.is_empty() && (self.is_done() || !self.owns_doll)
    }

    fn progress(&self) -> Option<f64> {
        Some(self.doll_bounds.len() as f64 / self.graph.weights.len() as f64)
    }

    fn evidence(workers: &mut [Self], bound: &W) -> Option<Steps> {
        workers[0].graph.evidence(bound)
    }

    /// Gives `idle` half of the branches of the shallowest frame that has any. The deepest frame is not shared, since
    /// its branches may be all the work that this worker has left.
    fn share(&mut self, idle: &mut Self) {
        let deepest = self.stack.len().saturating_sub(1);
        let Some(frame) = self.stack[..deepest].iter_mut().find(|frame| !frame.branches.is_empty())
        else {
            return;
        };
        // Give away every other branch, so that both workers get large ones and small ones. The idle worker keeps all the
        // candidates, and this worker drops the given ones. So a set with a branch of each kind is searched by the idle
        // worker.
        let given: WordSet<N> = frame.branches.into_iter().step_by(2).collect();
        idle.stack.push(Frame { branches: given, ..frame.clone() });
        (frame.branches, frame.candidates) = (frame.branches & !given, frame.candidates & !given);
        idle.graph = self.graph.clone();
        idle.doll_bounds.clone_from(&self.doll_bounds);
        idle.to_beat.clone_from(&self.to_beat);
        idle.colouring.cluster_mates.clone_from(&self.colouring.cluster_mates);
        self.owns_doll = false;
    }

    /// Between rounds: spreads the best `to_beat`, and finishes a shared doll. Returns a lower bound on the cost, or `None`
    /// after the last doll.
    fn synchronise(workers: &mut [Self]) -> Option<W> {
        let to_beat = workers.iter().map(|worker| &worker.to_beat).max()?.clone();
        workers.iter_mut().for_each(|worker| worker.to_beat.clone_from(&to_beat));
        let is_finished = workers.iter().all(|worker| worker.stack.is_empty());
        let lead = workers.first_mut()?;
        // If the doll was shared, the lead takes it back and finishes it here.
        if is_finished && !lead.owns_doll {
            lead.owns_doll = true;
            lead.finish_doll();
        }
        // The largest finished doll must lose its weight less its bound, and so must the whole graph. A bound that came from the
        // incumbent may exceed the doll's weight. The result is then negative, which is valid but says nothing.
        let inside = W::total(&lead.graph.weights[..lead.doll_bounds.len()]);
        (!lead.is_done())
            .then(|| lead.doll_bounds.last().map_or(W::zero(), |bound| inside.minus(bound)))
    }
}

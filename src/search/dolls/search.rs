//! The depth-first search inside each doll.

use super::colouring::Colouring;
use super::frame::Frame;
use super::nest::Nest;
use super::stable_sets::StableSets;
use super::word_set::WordSet;
use crate::base::bits::vectorised;
use crate::base::cost::Weight;
use crate::evidence::Steps;
use crate::host::memory::{List, Shared, shared};
use crate::search::incumbent::Incumbent;
use crate::search::team::Worker;
use crate::work::control::Meter;

/// The branches that the colouring leaves are the cheaper ones.
const COLOUR_BRANCHES_PER_DOLL_BRANCH: u32 = 3;
/// The second order is sought once the search has had this much work for each pair of vertices, which is a few times
/// what that takes.
const WORK_BEFORE_A_SECOND_ORDER: u64 = 100;

#[derive(Clone)]
pub(super) struct Dolls<W, const N: usize> {
    nest: Shared<Nest<W, N>>,
    /// For each finished doll, a weight that it cannot keep more than.
    limits: List<W>,
    /// What the doll in hand must beat.
    record: W,
    stack: List<Frame<W, N>>,
    colouring: Colouring<W, N>,
    /// Whether no other worker has a part of the doll in hand. Only then may this one finish it.
    is_alone: bool,
    /// Until the second order has been taken or turned down.
    stable_sets: Option<StableSets<N>>,
    work: u64,
}

impl<W: Weight, const N: usize> Dolls<W, N> {
    pub fn new(nest: Nest<W, N>) -> Self {
        let (colouring, nest) = (Colouring::new(nest.weights.len()), shared(nest));
        Self {
            stable_sets: nest.is_dense.then(|| StableSets::new(nest.weights.len())),
            work: 0,
            nest,
            limits: List::new(),
            record: W::zero(),
            stack: List::new(),
            colouring,
            is_alone: true,
        }
    }

    pub fn follower(&self) -> Self {
        Self { is_alone: false, stable_sets: None, ..self.clone() }
    }

    fn is_done(&self) -> bool {
        self.limits.len() == self.nest.weights.len()
    }

    /// Between two dolls. Starts again if the second order is the better. Tells whether the search can go on.
    fn settle_order(&mut self, meter: &mut Meter) -> bool {
        let pairs = self.nest.weights.len().pow(2) as u64;
        let is_due = self.work >= WORK_BEFORE_A_SECOND_ORDER * pairs;
        let Some(sets) = self.stable_sets.as_mut().filter(|_| is_due) else { return true };
        if !sets.advance(&self.nest.rows, meter) {
            return false;
        }
        if let Some(order) = sets.better_order(&self.nest, &self.record) {
            self.nest = shared(self.nest.reordered(&order));
            self.limits.clear();
        }
        self.stable_sets = None;
        true
    }

    fn open_doll(&mut self, best: &Incumbent<W>) {
        let newest = self.limits.len();
        if newest >= self.nest.exact_count {
            self.record = self.nest.total.minus(&best.cutoff).max(self.record.clone());
        }
        let (kept, reach, mut candidates) =
            (WordSet::EMPTY, WordSet::EMPTY, !(!WordSet::EMPTY).from(newest + 1));
        if self.nest.keeps_one_clique {
            candidates = candidates & self.nest.rows[newest];
        }
        self.stack.push(Frame {
            kept,
            weight: W::zero(),
            reach,
            candidates,
            branches: WordSet::EMPTY.with(newest),
        });
    }

    /// No solution keeps more than the record in the doll in hand.
    fn finish_doll(&mut self) {
        assert!(
            self.stack.is_empty(),
            "a doll's limit holds only once all its branches are searched"
        );
        // `beyond_dolls` bisects them.
        assert!(self.limits.last().is_none_or(|limit| *limit <= self.record), "the limits ascend");
        self.limits.push(self.record.clone());
    }

    #[inline(always)]
    fn search(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) {
        while meter.is_running() {
            let Some(frame) = self.stack.last_mut() else { return };
            let Some(vertex) = frame.take_branch() else {
                self.stack.pop();
                continue;
            };
            let mut child = Frame {
                kept: frame.kept.with(vertex),
                weight: frame.weight.plus(&self.nest.weights[vertex]),
                reach: frame.reach | self.nest.rows[vertex],
                candidates: frame.candidates
                    & !self.colouring.rivals(&self.nest.rows, frame.reach, vertex),
                branches: WordSet::EMPTY,
            };
            // Only candidates that were out of reach are written, so no frame above needs them restored.
            for newcomer in child.candidates & child.reach & !frame.reach {
                self.colouring.hosts[newcomer] = vertex;
            }
            meter.charge(100 + 10 * N);
            if child.weight > self.record && self.set_record(&child, best) {
                return self.stack.clear();
            }
            child.branches = self.branches(&child, meter);
            if !child.branches.is_empty() {
                self.stack.push(child);
            }
        }
    }

    /// Tells whether the doll can do no better: it gains its newest vertex at most on the last one.
    fn set_record(&mut self, frame: &Frame<W, N>, best: &mut Incumbent<W>) -> bool {
        self.record = frame.weight.clone();
        best.offer(self.nest.total.minus(&self.record), || self.nest.deleted_besides(frame.kept));
        self.limits
            .last()
            .is_none_or(|limit| self.record >= limit.plus(&self.nest.weights[self.limits.len()]))
    }

    /// The members of `set` outside the greatest doll that can keep `room` at most.
    #[inline(always)]
    fn beyond_dolls(&self, set: WordSet<N>, room: &W) -> WordSet<N> {
        set.from(self.limits.partition_point(|limit| limit <= room))
    }

    /// The fewest candidates that the bounds can find, without which the record cannot be beaten.
    #[inline(always)]
    fn branches(&mut self, frame: &Frame<W, N>, meter: &mut Meter) -> WordSet<N> {
        let mut room = self.record.minus(&frame.weight);
        let by_dolls = self.beyond_dolls(frame.candidates, &room);
        if by_dolls.is_empty() {
            return by_dolls;
        }
        let mut by_colours = self.colouring.cover(&self.nest, frame, &mut room, meter);
        if self.nest.proof_shift.is_none() {
            by_colours =
                self.colouring.cover_by_triples(&self.nest.rows, frame.reach, by_colours, meter);
        }
        if (by_colours & frame.reach).is_empty() {
            // Both leave a tail of the same set, so their intersection is the shorter.
            by_colours = self.beyond_dolls(by_colours, &room)
                & self.colouring.cover_singly(&self.nest, by_colours, room);
        }
        if by_colours.size() < COLOUR_BRANCHES_PER_DOLL_BRANCH * by_dolls.size() {
            by_colours
        } else {
            by_dolls
        }
    }
}

impl<W: Weight, const N: usize> Worker<W> for Dolls<W, N> {
    fn advance(&mut self, best: &mut Incumbent<W>, meter: &mut Meter) {
        while !self.is_idle() && meter.is_running() {
            if self.stack.is_empty() {
                if !self.settle_order(meter) {
                    return;
                }
                self.open_doll(best);
            }
            let spent_before = meter.spent();
            if W::IS_FIXED_WIDTH {
                vectorised(
                    #[inline(always)]
                    || self.search(best, meter),
                );
            } else {
                self.search(best, meter);
            }
            self.work += meter.spent() - spent_before;
            if self.stack.is_empty() && self.is_alone {
                self.finish_doll();
            }
        }
    }

    fn is_idle(&self) -> bool {
        self.stack.is_empty() && (self.is_done() || !self.is_alone)
    }

    fn progress(&self) -> Option<f64> {
        Some(self.limits.len() as f64 / self.nest.weights.len() as f64)
    }

    fn evidence(workers: &mut [Self], bound: &W) -> Option<Steps> {
        workers[0].nest.evidence(bound)
    }

    fn share(&mut self, idle: &mut Self) {
        let deepest = self.stack.len().saturating_sub(1);
        let Some(frame) = self.stack[..deepest].iter_mut().find(|frame| !frame.branches.is_empty())
        else {
            return;
        };
        // Every other branch, so that both get large ones and small ones. A solution with a branch of
        // each falls to the other worker.
        let given: WordSet<N> = frame.branches.into_iter().step_by(2).collect();
        idle.stack.push(Frame { branches: given, ..frame.clone() });
        (frame.branches, frame.candidates) = (frame.branches & !given, frame.candidates & !given);
        idle.nest = self.nest.clone();
        idle.limits.clone_from(&self.limits);
        idle.record.clone_from(&self.record);
        idle.colouring.hosts.clone_from(&self.colouring.hosts);
        self.is_alone = false;
    }

    fn synchronise(workers: &mut [Self]) -> Option<W> {
        let record = workers.iter().map(|worker| &worker.record).max()?.clone();
        workers.iter_mut().for_each(|worker| worker.record.clone_from(&record));
        let is_finished = workers.iter().all(|worker| worker.stack.is_empty());
        let lead = workers.first_mut()?;
        if is_finished && !std::mem::replace(&mut lead.is_alone, true) {
            lead.finish_doll();
        }
        // What the greatest finished doll must lose, the whole graph must lose.
        let inside = W::total(&lead.nest.weights[..lead.limits.len()]);
        (!lead.is_done()).then(|| lead.limits.last().map_or(W::zero(), |limit| inside.minus(limit)))
    }
}

//! The compound move, an ejection chain: force one vertex in at any price, refill what the evictions have freed, and then
//! accept or undo the whole.
//!
//! A *basic move* keeps one deleted vertex, and *evicts* (deletes) the kept vertices that conflict with it. Its *price* is the
//! evicted weight, and its *mate* is any member of the cluster that the vertex joins. A *loss* is a rise in cost. Basic moves
//! cannot trade a hub for its many light neighbours, or one large cluster for another, since the first move alone loses too much.
//!
//! A compound move is a series of basic moves, so each of its states is a solution. It has four phases:
//! 1. A drawn vertex, `first`, is forced in. If it is a hub's neighbour, that may evict the hub.
//! 2. Some moves go on to force in a clique around `first`, to open a large cluster.
//! 3. The *refill* is a short descent in rounds. Its *candidates* are the deleted vertices whose price the evictions have lowered,
//!    such as the hub's other neighbours. A round makes each basic move that gains, from the heaviest candidate down.
//! 4. If the loss is too great, the *trail* of changes is replayed backwards, which restores the first state.
//!
//! [`Kept`] holds the solution. Its `price` finds the cheapest basic move of a vertex, and leaves the vertices to evict in
//! `conflicts`. A `Kept` may also remember prices, as estimates that only choose which vertices to price. `note_trial_evictions`
//! lowers them during a move, and `end_trial_eviction` makes that final or takes it back.

use fastrand::Rng;

use super::kept::Kept;
use crate::base::bits::{BitSet, Bits};
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::Meter;

/// The most rounds of a refill. More rounds follow longer chains of evictions, and make each move slower.
const REFILL_ROUNDS: usize = 3;
/// A refill sorts its candidates by weight times a random factor of up to one plus this. So repeated moves try different
/// orders.
const ORDER_NOISE: f32 = 0.3;
/// The length of the table `draws`, for each vertex. A longer table follows the frequencies more closely, and takes more cache.
const DRAWS_PER_VERTEX: usize = 2;

/// Each draw is from a window of this many entries of `draws`, so that the drawn vertex is likely to be in the cache. The
/// window slides back by one entry with each draw, and wraps around.
const WINDOW: usize = 4096;
/// A degree above this adds no more draws, or one giant hub would take them all.
const MOST_COUNTED_DEGREE: usize = 2000;
/// The share of the work that goes to moves which force in a whole clique.
const CLIQUE_SHARE: f64 = 0.1;
/// The most work for forcing in one clique. A move is undone without a look at the time limit, so it must stay short.
const MOST_CLIQUE_WORK: u64 = 4_000_000;
/// Each member of a forced clique is the heaviest of this many random candidates. More draws give heavier, less varied cliques.
const CLIQUE_DRAWS: usize = 2;

/// An entry of the trail. An eviction remembers a `mate` from its cluster, so that it can be undone.
enum Change {
    Kept(Vertex),
    Evicted { vertex: Vertex, mate: Option<Vertex> },
}

/// An entry of the refill's queue. The low half is `vertex`. Positive floats are ordered like their bits, so the inverted bits
/// in the high half sort the greatest `priority` first.
#[inline(always)]
fn queue_entry(vertex: Vertex, priority: f32) -> u64 {
    u64::from(!priority.to_bits()) << 32 | u64::from(vertex)
}

#[inline(always)]
fn vertex_of(entry: u64) -> Vertex {
    entry as Vertex
}

pub(super) struct CompoundMoves {
    /// The table from which first vertices are drawn. It ascends, and repeats each vertex in proportion to its frequency.
    draws: List<Vertex>,
    window_start: usize,
    /// The changes of the current move, in order.
    trail: List<Change>,
    /// `apply` queues only unmarked vertices. A candidate is marked while it waits, so that it is not queued twice. An evicted
    /// vertex is marked so that the refill does not just put it back. The set is empty between moves.
    is_marked: BitSet,
    /// Scratch: the vertices that one basic move evicts.
    evicted: List<Vertex>,
    /// The vertices that the last move evicted, if that move was accepted.
    lasting_evictions: List<Vertex>,
    /// The candidates of the current round of the refill, each as a [`queue_entry`].
    candidates: List<u64>,
    /// The candidates of the next round, in the same form.
    next_candidates: List<u64>,
    /// Scratch: the vertices that are adjacent to all members of the clique that is being forced in.
    common_neighbours: List<Vertex>,
    /// The work that moves with a clique are owed under `CLIQUE_SHARE`. While it is positive, each move forces in a clique.
    clique_credit: f64,
    /// By how much the current move has raised the cost.
    loss: i64,
}

impl CompoundMoves {
    /// A vertex's frequency is its degree to the power 1.5, since hubs are what the annealer's basic moves fail to trade.
    pub fn new(problem: &Weighted<i64>) -> Self {
        let graph = &problem.graph;
        let frequency = |vertex: Vertex| {
            let degree = graph.degree(vertex).min(MOST_COUNTED_DEGREE) as f64;
            degree * degree.sqrt()
        };
        let scale = (DRAWS_PER_VERTEX * graph.order()) as f64
            / graph.vertices().map(frequency).sum::<f64>().max(1.0);
        // The running length keeps its fraction, so that rounding errors do not add up. It starts at 1, so that a graph
        // without edges has an entry too.
        let (mut draws, mut table_length) = (List::new(), 1.0);
        for vertex in graph.vertices() {
            table_length += scale * frequency(vertex);
            draws.resize(table_length as usize, vertex);
        }
        let (trail, evicted, candidates, next_candidates, common_neighbours, lasting_evictions) =
            Default::default();
        Self {
            draws,
            window_start: 0,
            trail,
            is_marked: BitSet::empty(graph.order()),
            evicted,
            candidates,
            next_candidates,
            common_neighbours,
            lasting_evictions,
            clique_credit: 0.0,
            loss: 0,
        }
    }

    /// A random vertex to start a move from. It may be kept already, and the move then does nothing.
    #[inline(always)]
    pub fn draw(&mut self, rng: &mut Rng) -> Vertex {
        let window = WINDOW.min(self.draws.len());
        self.window_start =
            if self.window_start == 0 { self.draws.len() } else { self.window_start } - 1;
        let index = self.window_start + rng.usize(..window);
        let wrapped = index.checked_sub(self.draws.len()).unwrap_or(index);
        self.draws[wrapped]
    }

    #[inline(always)]
    pub fn lasting_evictions(&self) -> &[Vertex] {
        &self.lasting_evictions
    }

    /// Tries the move that forces in `first`, and accepts it if it loses at most `threshold`. Returns the change in cost, which
    /// is zero if the move was undone. Every optimum keeps the vertices of `always_kept`, so phases 1 and 2 do not try to evict
    /// one. The refill makes only moves that gain, and needs no such test.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        kept: &mut impl Kept,
        problem: &Weighted<i64>,
        always_kept: &BitSet,
        (first, threshold): (Vertex, f32),
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> i64 {
        let (weights, spent_before) = (&problem.weights, meter.spent());
        self.lasting_evictions.clear();
        self.loss = 0;
        if !self.force(kept, weights, always_kept, first, rng) {
            meter.charge(8 + kept.take_work());
            return 0;
        }
        let forces_clique = self.clique_credit > 0.0;
        if forces_clique {
            self.force_clique(kept, problem, always_kept, first, rng, meter);
        }
        for _ in 0..REFILL_ROUNDS {
            // Give up early if even the gains of all queued candidates would not bring the loss down to the threshold. This
            // ignores later rounds, so it may give up a good move.
            let possible_gain: f32 =
                self.next_candidates.iter().map(|&key| kept.gain_estimate(vertex_of(key))).sum();
            let is_hopeless = self.loss as f32 - possible_gain > threshold;
            if self.next_candidates.is_empty() || is_hopeless {
                break;
            }
            self.refill(kept, weights, first, rng, meter);
        }
        self.accept_or_undo(kept, self.loss as f32 <= threshold);
        meter.charge(28 + kept.take_work());
        // Every move earns `CLIQUE_SHARE` of its work, and a move with a clique pays all of its work.
        self.clique_credit +=
            (CLIQUE_SHARE - f64::from(forces_clique)) * (meter.spent() - spent_before) as f64;
        self.loss
    }

    /// Makes the basic move of `vertex` at any price. Returns false, and changes nothing, if `vertex` is kept already, or if
    /// the move would evict a vertex of `always_kept`.
    #[inline(always)]
    fn force(
        &mut self,
        kept: &mut impl Kept,
        weights: &[i64],
        always_kept: &BitSet,
        vertex: Vertex,
        rng: &mut Rng,
    ) -> bool {
        if !kept.deleted().has(vertex as usize) {
            return false;
        }
        let (_, mate) = kept.price(vertex, i64::MAX).expect("any price is allowed");
        // Only a price from before the first change is remembered, since it still holds if the move is undone.
        if self.trail.is_empty() {
            kept.remember_price(vertex);
        }
        let is_allowed =
            !kept.conflicts().iter().any(|&conflict| always_kept.has(conflict as usize));
        if is_allowed {
            self.apply(kept, weights, vertex, mate, rng);
        }
        is_allowed
    }

    /// Forces in a random clique of heavy vertices around `first`. The members of a large cluster share most of what they
    /// evict, so the whole clique may gain where each member alone loses. Each member makes its own cheapest basic move, so the
    /// members need not end in one cluster. A member that `force` refuses is passed over.
    #[inline(always)]
    fn force_clique(
        &mut self,
        kept: &mut impl Kept,
        problem: &Weighted<i64>,
        always_kept: &BitSet,
        first: Vertex,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        self.common_neighbours.refill(problem.graph.neighbours(first).iter().copied());
        let work_end = meter.spent() + MOST_CLIQUE_WORK;
        while !self.common_neighbours.is_empty()
            && meter.spent() < work_end
            && meter.has_time_for(8 * self.common_neighbours.len())
        {
            meter.charge(8 * self.common_neighbours.len() + kept.take_work());
            let draws = (0..CLIQUE_DRAWS)
                .map(|_| self.common_neighbours[rng.usize(..self.common_neighbours.len())]);
            let member = draws
                .max_by_key(|&vertex| problem.weights[vertex as usize])
                .expect("there is a draw");
            self.common_neighbours
                .retain(|&other| other != member && problem.adjacent(member, other));
            self.force(kept, &problem.weights, always_kept, member, rng);
        }
    }

    /// Makes the basic move that has just been priced, logs it on the trail, and queues the vertices that its evictions may
    /// have freed.
    #[inline(always)]
    fn apply(
        &mut self,
        kept: &mut impl Kept,
        weights: &[i64],
        vertex: Vertex,
        mate: Option<Vertex>,
        rng: &mut Rng,
    ) {
        self.evicted.refill(kept.conflicts().iter().copied());
        for &vertex in &self.evicted {
            self.trail.push(Change::Evicted { vertex, mate: kept.release(vertex) });
            self.is_marked.insert(vertex as usize);
            self.loss += weights[vertex as usize];
        }
        kept.keep(vertex, mate);
        self.trail.push(Change::Kept(vertex));
        self.loss -= weights[vertex as usize];
        kept.note_trial_evictions(
            &self.evicted,
            #[inline(always)]
            |freed| {
                if !self.is_marked.has(freed as usize) {
                    self.is_marked.insert(freed as usize);
                    let priority = weights[freed as usize] as f32 * (1.0 + ORDER_NOISE * rng.f32());
                    self.next_candidates.push(queue_entry(freed, priority));
                }
            },
        );
    }

    /// One round of the refill. It never evicts `first`, which would only undo the move.
    #[inline(always)]
    fn refill(
        &mut self,
        kept: &mut impl Kept,
        weights: &[i64],
        first: Vertex,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        std::mem::swap(&mut self.candidates, &mut self.next_candidates);
        self.candidates.sort_unstable();
        for index in 0..self.candidates.len() {
            let vertex = vertex_of(self.candidates[index]);
            self.is_marked.remove(vertex as usize);
            meter.charge(15 + kept.take_work());
            // Once the solve is halted, the loop only clears the marks.
            if !meter.has_time_for(0) {
                continue;
            }
            // A candidate may have been forced in with a clique since it was queued. A move gains if its price is below
            // the vertex's weight.
            if kept.deleted().has(vertex as usize)
                && let Some((_, mate)) = kept.price(vertex, weights[vertex as usize] - 1)
                && !kept.conflicts().contains(&first)
            {
                self.apply(kept, weights, vertex, mate, rng);
            }
        }
        self.candidates.clear();
    }

    /// Ends the current move. Empties the queue, the marks and the trail, and reverts the trail's changes unless `is_accepted`.
    /// The changes are reverted last to first, so each `mate` is back in its cluster when it is needed.
    #[inline(always)]
    fn accept_or_undo(&mut self, kept: &mut impl Kept, is_accepted: bool) {
        while let Some(key) = self.next_candidates.pop() {
            self.is_marked.remove(vertex_of(key) as usize);
        }
        while let Some(change) = self.trail.pop() {
            match change {
                Change::Kept(vertex) if !is_accepted => _ = kept.release(vertex),
                Change::Kept(_) => {}
                Change::Evicted { vertex, mate } => {
                    self.is_marked.remove(vertex as usize);
                    kept.end_trial_eviction(vertex, is_accepted);
                    if is_accepted {
                        self.lasting_evictions.push(vertex);
                    } else {
                        kept.keep(vertex, mate);
                    }
                }
            }
        }
        if !is_accepted {
            self.loss = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::kept::{KeptLists, KeptTable};
    use crate::testing::{Small, flags};
    use crate::work::control::Halt;

    /// Adds to `counts` the moves that changed nothing, and the moves that changed four vertices or more. `before` and
    /// `after` are bit masks of the deleted vertices, which all fit in the first word.
    fn assert_moves_report_their_loss(
        small: &Small,
        mut kept: impl Kept,
        rng: &mut Rng,
        counts: &mut [usize; 2],
    ) {
        let (problem, halt) = (small.weighted(), Halt::default());
        let (mut moves, mut always_kept) =
            (CompoundMoves::new(&problem), BitSet::empty(small.order()));
        always_kept.insert(0);
        kept.load(&flags(
            *rng.choice(&small.minimal_solutions(small.all())).unwrap(),
            small.order(),
        ));
        for _ in 0..20 {
            let (before, threshold) = (kept.deleted()[0] as u32, rng.i8(-2..6).into());
            let first = moves.draw(rng);
            let loss = moves.attempt(
                &mut kept,
                &problem,
                &always_kept,
                (first, threshold),
                rng,
                &mut halt.meter(u64::MAX),
            );
            let after = kept.deleted()[0] as u32;
            let weight = |set| problem.weight_of(&flags(set, small.order()));
            assert!(
                small.is_cluster(!after) && weight(after) == weight(before) + loss,
                "{small:?}"
            );
            assert!(loss as f32 <= threshold || after == before);
            assert_eq!(moves.is_marked.size(), 0);
            counts[0] += usize::from(after == before);
            counts[1] += usize::from((after ^ before).count_ones() >= 4);
        }
    }

    #[test]
    fn a_move_leaves_a_solution_of_the_cost_that_it_reports_or_changes_nothing() {
        let (mut rng, mut counts) = (Rng::with_seed(361), [0; 2]);
        for _ in 0..500 {
            let small = Small::random_positive(&mut rng, 12);
            let problem = small.weighted();
            if small.order() > 0 {
                assert_moves_report_their_loss(
                    &small,
                    KeptLists::new(&problem.graph, &problem.weights),
                    &mut rng,
                    &mut counts,
                );
                assert_moves_report_their_loss(
                    &small,
                    KeptTable::new(&problem, &problem.graph.bit_rows()),
                    &mut rng,
                    &mut counts,
                );
            }
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}

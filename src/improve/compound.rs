//! The compound move: force one vertex in whatever that loses, refill what the evictions have freed, and then accept or
//! undo the whole.
//!
//! Single moves cannot trade a hub for its many light neighbours, or one large cluster for another, since the first
//! step alone loses too much. The refill is a short descent: it makes each move that gains, from the heaviest vertex
//! down, and then looks at what the evictions of those moves have freed. A hub goes out when a neighbour is forced in.

use fastrand::Rng;

use super::kept::Kept;
use crate::base::bits::{BitSet, Bits};
use crate::base::graph::{Vertex, Weighted};
use crate::host::memory::List;
use crate::work::control::Meter;

/// How often the refill looks at what has been freed.
const REFILL_ROUNDS: usize = 3;
/// The order of a refill is by weight, times a random factor of up to one plus this.
const NOISE: f32 = 0.3;
/// The length of the table from which vertices are drawn, for each vertex.
const DRAWS_PER_VERTEX: usize = 2;

/// Each draw is from this much of that table, so that it finds its vertex in the cache. The window moves on with each draw.
const WINDOW: usize = 4096;
/// A greater degree adds no more draws, or one giant hub would take them all.
const MOST_APPEALING_DEGREE: usize = 2000;
/// The share of the work that goes to moves which force in a whole clique.
const CLIQUE_SHARE: f64 = 0.1;
/// Such a move is undone without a look at the limits, so it must stay short.
const MOST_CLIQUE_WORK: u64 = 4_000_000;
/// Each member of such a clique is the heaviest of this many random candidates.
const CLIQUE_DRAWS: usize = 2;

enum Change {
    Kept(Vertex),
    Evicted { vertex: Vertex, host: Option<Vertex> },
}

pub(super) struct CompoundMoves {
    /// Each vertex stands here about as often as it is to be drawn.
    draws: List<Vertex>,
    window_start: usize,
    /// The changes of the move in hand.
    log: List<Change>,
    /// The vertices that the move in hand has evicted, or has yet to price.
    is_marked: BitSet,
    evicted: List<Vertex>,
    lasting_evictions: List<Vertex>,
    /// The candidates of this round of the refill and of the next, each behind its sort key.
    candidates: [List<u64>; 2],
    /// Of the members of a clique that is being forced in.
    common_neighbours: List<Vertex>,
    /// The work that moves with a clique have earned, and not yet done.
    clique_credit: f64,
    /// By how much the move in hand has raised the cost.
    loss: i64,
}

impl CompoundMoves {
    /// A vertex is drawn by its degree to the power 1.5, since the moves of hubs are the ones that sweeps lack.
    pub fn new(problem: &Weighted<i64>) -> Self {
        let graph = &problem.graph;
        let appeal = |vertex: Vertex| {
            let degree = graph.degree(vertex).min(MOST_APPEALING_DEGREE) as f64;
            degree * degree.sqrt()
        };
        let scale = (DRAWS_PER_VERTEX * graph.order()) as f64
            / graph.vertices().map(appeal).sum::<f64>().max(1.0);
        let (mut draws, mut due) = (List::new(), 1.0);
        for vertex in graph.vertices() {
            due += scale * appeal(vertex);
            draws.resize(due as usize, vertex);
        }
        let (log, evicted, candidates, common_neighbours, lasting_evictions) = Default::default();
        Self {
            draws,
            window_start: 0,
            log,
            is_marked: BitSet::empty(graph.order()),
            evicted,
            candidates,
            common_neighbours,
            lasting_evictions,
            clique_credit: 0.0,
            loss: 0,
        }
    }

    #[inline(always)]
    pub fn draw(&mut self, rng: &mut Rng) -> Vertex {
        let window = WINDOW.min(self.draws.len());
        self.window_start =
            if self.window_start == 0 { self.draws.len() } else { self.window_start } - 1;
        let place = self.window_start + rng.usize(..window);
        self.draws[place.checked_sub(self.draws.len()).unwrap_or(place)]
    }

    /// What the last move has evicted, if it stood.
    #[inline(always)]
    pub fn lasting_evictions(&self) -> &[Vertex] {
        &self.lasting_evictions
    }

    /// Tries the move of `first`, and lets it stand if it loses at most `leeway`. Returns what it lost.
    /// No move evicts an `anchored` vertex.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        kept: &mut impl Kept,
        problem: &Weighted<i64>,
        anchored: &BitSet,
        (first, leeway): (Vertex, f32),
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> i64 {
        let (weights, spent_before) = (&problem.weights, meter.spent());
        self.lasting_evictions.clear();
        self.loss = 0;
        if !self.force(kept, weights, anchored, first, rng) {
            meter.charge(8 + kept.take_work());
            return 0;
        }
        let forces_clique = self.clique_credit > 0.0;
        if forces_clique {
            self.force_clique(kept, problem, anchored, first, rng, meter);
        }
        for _ in 0..REFILL_ROUNDS {
            let hope: f32 = self.candidates[1].iter().map(|&key| kept.hope(key as Vertex)).sum();
            if self.candidates[1].is_empty() || self.loss as f32 - hope > leeway {
                break;
            }
            self.refill(kept, weights, first, rng, meter);
        }
        self.finish(kept, self.loss as f32 <= leeway);
        meter.charge(28 + kept.take_work());
        self.clique_credit +=
            (CLIQUE_SHARE - f64::from(forces_clique)) * (meter.spent() - spent_before) as f64;
        self.loss
    }

    /// Keeps `vertex` in the cheapest way, unless it is kept already or that evicts an anchored vertex.
    #[inline(always)]
    fn force(
        &mut self,
        kept: &mut impl Kept,
        weights: &[i64],
        anchored: &BitSet,
        vertex: Vertex,
        rng: &mut Rng,
    ) -> bool {
        if !kept.deleted().has(vertex as usize) {
            return false;
        }
        let (_, host) = kept.price(vertex, i64::MAX).expect("any price is allowed");
        if self.log.is_empty() {
            kept.remember_price(vertex);
        }
        let is_allowed = !kept.conflicts().iter().any(|&conflict| anchored.has(conflict as usize));
        if is_allowed {
            self.apply(kept, weights, vertex, host, rng);
        }
        is_allowed
    }

    /// Forces in a clique of heavy vertices around `first`. In a large cluster the members share most of what they
    /// evict, so the whole may gain where each alone loses.
    #[inline(always)]
    fn force_clique(
        &mut self,
        kept: &mut impl Kept,
        problem: &Weighted<i64>,
        anchored: &BitSet,
        first: Vertex,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        self.common_neighbours.refill(problem.graph.neighbours(first).iter().copied());
        let end = meter.spent() + MOST_CLIQUE_WORK;
        while !self.common_neighbours.is_empty()
            && meter.spent() < end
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
            self.force(kept, &problem.weights, anchored, member, rng);
        }
    }

    /// Evicts the conflicts of the last pricing, keeps `vertex` with its `host`, and lists what may then gain.
    #[inline(always)]
    fn apply(
        &mut self,
        kept: &mut impl Kept,
        weights: &[i64],
        vertex: Vertex,
        host: Option<Vertex>,
        rng: &mut Rng,
    ) {
        self.evicted.refill(kept.conflicts().iter().copied());
        for &vertex in &self.evicted {
            self.log.push(Change::Evicted { vertex, host: kept.release(vertex) });
            self.is_marked.insert(vertex as usize);
            self.loss += weights[vertex as usize];
        }
        kept.keep(vertex, host);
        self.log.push(Change::Kept(vertex));
        self.loss -= weights[vertex as usize];
        kept.note_trial_evictions(
            &self.evicted,
            #[inline(always)]
            |freed| {
                if !self.is_marked.has(freed as usize) {
                    self.is_marked.insert(freed as usize);
                    // The bits of positive floats are in their order.
                    let key = weights[freed as usize] as f32 * (1.0 + NOISE * rng.f32());
                    self.candidates[1].push(u64::from(!key.to_bits()) << 32 | u64::from(freed));
                }
            },
        );
    }

    /// One round. No move of it evicts `first`.
    #[inline(always)]
    fn refill(
        &mut self,
        kept: &mut impl Kept,
        weights: &[i64],
        first: Vertex,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        self.candidates.swap(0, 1);
        self.candidates[0].sort_unstable();
        for index in 0..self.candidates[0].len() {
            let vertex = self.candidates[0][index] as Vertex;
            self.is_marked.remove(vertex as usize);
            meter.charge(15 + kept.take_work());
            if meter.has_time_for(0)
                && kept.deleted().has(vertex as usize)
                && let Some((_, host)) = kept.price(vertex, weights[vertex as usize] - 1)
                && !kept.conflicts().contains(&first)
            {
                self.apply(kept, weights, vertex, host, rng);
            }
        }
        self.candidates[0].clear();
    }

    #[inline(always)]
    fn finish(&mut self, kept: &mut impl Kept, stands: bool) {
        while let Some(key) = self.candidates[1].pop() {
            self.is_marked.remove(key as Vertex as usize);
        }
        while let Some(change) = self.log.pop() {
            match change {
                Change::Kept(vertex) if !stands => _ = kept.release(vertex),
                Change::Kept(_) => {}
                Change::Evicted { vertex, host } => {
                    self.is_marked.remove(vertex as usize);
                    kept.end_trial_eviction(vertex, stands);
                    if stands {
                        self.lasting_evictions.push(vertex);
                    } else {
                        kept.keep(vertex, host);
                    }
                }
            }
        }
        self.loss *= i64::from(stands);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::kept::{KeptLists, KeptTable};
    use crate::testing::{Small, flags};
    use crate::work::control::Halt;

    /// Counts the moves that were undone, and those that changed four vertices or more.
    fn assert_moves_keep_their_accounts(
        small: &Small,
        mut kept: impl Kept,
        rng: &mut Rng,
        counts: &mut [usize; 2],
    ) {
        let (problem, halt) = (small.weighted(), Halt::default());
        let (mut moves, mut anchored) =
            (CompoundMoves::new(&problem), BitSet::empty(small.order()));
        anchored.insert(0);
        kept.load(&flags(
            *rng.choice(&small.minimal_solutions(small.all())).unwrap(),
            small.order(),
        ));
        for _ in 0..20 {
            let (before, leeway) = (kept.deleted()[0] as u32, rng.i8(-2..6).into());
            let first = moves.draw(rng);
            let loss = moves.attempt(
                &mut kept,
                &problem,
                &anchored,
                (first, leeway),
                rng,
                &mut halt.meter(u64::MAX),
            );
            let after = kept.deleted()[0] as u32;
            let weight = |set| problem.weight_of(&flags(set, small.order()));
            assert!(
                small.is_cluster(!after) && weight(after) == weight(before) + loss,
                "{small:?}"
            );
            assert!(loss as f32 <= leeway || after == before);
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
                assert_moves_keep_their_accounts(
                    &small,
                    KeptLists::new(&problem.graph, &problem.weights),
                    &mut rng,
                    &mut counts,
                );
                assert_moves_keep_their_accounts(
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

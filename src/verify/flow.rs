//! A maximum flow (Dinic's algorithm) for the search in `clusters.rs`, which checks a bound by prices on cliques.
//!
//! Each vertex has a *demand*. The search must show that no cluster has a negative *surplus*: the prices of the cliques that it
//! touches, less its members' demands. A *candidate* is a vertex that could join the search's current cluster. A clique's
//! *residual* is its price if that cluster does not touch it yet, and otherwise zero.
//!
//! The flow goes from each clique, up to its residual, to the candidates in it, up to their demands. The search branches on
//! unmet demand. Soundness rests on `load`, which must give each candidate the arcs of exactly its cliques with a residual, and on
//! the assertions of `checked_shortfalls`. The flow need not be maximum, so the rest affects only how many branches are left.

use super::Check;
use super::residual_prices::ResidualPrices;
use crate::host::memory::List;
use crate::work::control::Meter;

const UNREACHED: u32 = u32::MAX;
const NO_ARC: usize = usize::MAX;
/// Longer augmenting paths are left out, which bounds the depth of the recursion.
const DEEPEST_LEVEL: u32 = 40;
/// More phases may meet more demand, but each passes over all arcs. Stopping early only leaves more to branch on.
const MOST_PHASES: usize = 30;

/// What the flow leaves of a candidate's demand.
#[derive(Clone, Copy)]
pub(super) enum Shortfall {
    /// The demand is met in full, by cliques that contain no contender. Whichever contenders join the cluster, those cliques
    /// are still untouched, and pay for this candidate. So it cannot lower the surplus, and the search may drop it.
    Harmless,
    /// A *contender* has unmet demand, or else takes from a clique that contains a contender, and then `unmet` is 0.
    Contending { unmet: i128 },
}

/// A clique and a candidate in it, with the flow from the clique to the candidate.
struct Arc {
    candidate: usize,
    clique: usize,
    amount: i128,
    /// The arcs of one clique form a linked list, which ends at `NO_ARC`. `arcs.get` gives `None` for that index.
    next_of_clique: usize,
}

struct Candidate {
    unmet: i128,
    /// A range of `Flow::arcs`, with an arc for each of the candidate's cliques that has a positive residual.
    arcs: std::ops::Range<usize>,
    /// In this phase, the arcs before this arc can carry no more.
    current_arc: usize,
    /// 0 with unmet demand. Otherwise 1 more than the least level of a clique that supplies this candidate, or `UNREACHED`.
    level: u32,
}

impl Candidate {
    /// After `find_levels`, the candidates with a level are exactly the contenders of [`Shortfall`].
    fn is_contender(&self) -> bool {
        self.level != UNREACHED
    }
}

#[derive(Clone)]
struct Clique {
    /// The residual, less the flow out of this clique.
    unspent: i128,
    first_arc: usize,
    /// In this phase, no flow can be moved off the arcs before this arc.
    current_arc: usize,
    /// The least level of a candidate in this clique.
    level: u32,
}

#[derive(Default)]
pub(super) struct Flow {
    candidates: List<Candidate>,
    cliques: List<Clique>,
    arcs: List<Arc>,
    queue: List<usize>,
    /// The work that has not been charged to the meter yet.
    work: usize,
}

impl Flow {
    /// Returns the shortfall of each candidate, and fails only if the meter stops. `places` has the index of each candidate in
    /// `prices` and in `demands`.
    pub fn shortfalls(
        &mut self,
        prices: &ResidualPrices,
        demands: &[i128],
        places: &[usize],
        meter: &mut Meter,
    ) -> Check<List<Shortfall>> {
        self.load(prices, demands, places);
        // The loop ends right after `find_levels`, so that the levels describe the final flow.
        for phase in 0.. {
            let can_augment = self.find_levels();
            meter.spend(std::mem::take(&mut self.work))?;
            if !can_augment || phase == MOST_PHASES {
                break;
            }
            for candidate in 0..places.len() {
                self.candidates[candidate].unmet -=
                    self.augment_to_candidate(candidate, self.candidates[candidate].unmet);
            }
        }
        Ok(self.checked_shortfalls(prices, demands, places))
    }

    /// Reads the shortfalls off the final flow. It trusts none of the running totals, but recomputes them from the arcs, and
    /// asserts that the flow is feasible and that every candidate but the contenders is harmless.
    fn checked_shortfalls(
        &self,
        prices: &ResidualPrices,
        demands: &[i128],
        places: &[usize],
    ) -> List<Shortfall> {
        let mut unspent = List::from(prices.residuals());
        let mut has_contender = List::filled(unspent.len(), false);
        for arc in self.arcs.iter().filter(|arc| self.candidates[arc.candidate].is_contender()) {
            has_contender[arc.clique] = true;
        }
        let shortfall = |(candidate, &place): (&Candidate, &usize)| {
            let (mut unmet, mut competes) = (demands[place], false);
            for arc in self.arcs[candidate.arcs.clone()].iter().filter(|arc| arc.amount > 0) {
                unspent[arc.clique] -= arc.amount;
                assert!(unspent[arc.clique] >= 0, "a clique pays no more than it has");
                unmet -= arc.amount;
                competes |= has_contender[arc.clique];
            }
            if candidate.is_contender() {
                return Shortfall::Contending { unmet };
            }
            assert!(!competes && unmet <= 0, "only a contender is in the way");
            Shortfall::Harmless
        };
        self.candidates.iter().zip(places).map(shortfall).collect()
    }

    /// Builds the network, with no flow.
    fn load(&mut self, prices: &ResidualPrices, demands: &[i128], places: &[usize]) {
        let clique = |&residual| Clique {
            unspent: residual,
            first_arc: NO_ARC,
            current_arc: NO_ARC,
            level: UNREACHED,
        };
        self.cliques.refill(prices.residuals().iter().map(clique));
        self.candidates.clear();
        self.arcs.clear();
        for (candidate, &place) in places.iter().enumerate() {
            let first = self.arcs.len();
            for clique in prices.available_cliques(place) {
                let next_of_clique =
                    std::mem::replace(&mut self.cliques[clique].first_arc, self.arcs.len());
                self.arcs.push(Arc { candidate, clique, amount: 0, next_of_clique });
            }
            let arcs = first..self.arcs.len();
            self.candidates.push(Candidate {
                unmet: demands[place],
                arcs,
                current_arc: first,
                level: UNREACHED,
            });
        }
        self.work += 10 * (self.cliques.len() + self.arcs.len());
    }

    /// A breadth-first search from the candidates with unmet demand, to their cliques, and on to the candidates that those
    /// cliques supply. It gives a level to every contender, however deep. Returns whether it meets a clique with something unspent
    /// at a level of at most `DEEPEST_LEVEL`, which ends an augmenting path. Starts a phase, by resetting every `current_arc`.
    fn find_levels(&mut self) -> bool {
        self.queue.clear();
        for (index, candidate) in self.candidates.iter_mut().enumerate() {
            candidate.current_arc = candidate.arcs.start;
            candidate.level = if candidate.unmet > 0 { 0 } else { UNREACHED };
            self.queue.extend((candidate.unmet > 0).then_some(index));
        }
        for clique in &mut self.cliques {
            (clique.level, clique.current_arc) = (UNREACHED, clique.first_arc);
        }
        let (mut next, mut can_augment) = (0, false);
        while let Some(&reached) = self.queue.get(next) {
            let Candidate { ref arcs, level, .. } = self.candidates[reached];
            for own_arc in &self.arcs[arcs.clone()] {
                let clique = &mut self.cliques[own_arc.clique];
                if clique.level != UNREACHED {
                    continue;
                }
                clique.level = level;
                can_augment |= clique.unspent > 0 && level <= DEEPEST_LEVEL;
                for arc in std::iter::successors(Some(&self.arcs[clique.first_arc]), |arc| {
                    self.arcs.get(arc.next_of_clique)
                }) {
                    if arc.amount > 0 && self.candidates[arc.candidate].level == UNREACHED {
                        self.candidates[arc.candidate].level = level + 1;
                        self.queue.push(arc.candidate);
                    }
                }
            }
            next += 1;
        }
        self.work += 2 * self.cliques.len() + 10 * self.arcs.len();
        can_augment
    }

    /// Sends up to `wanted` more flow to `candidate`, along the levels. Returns how much was sent.
    fn augment_to_candidate(&mut self, candidate: usize, wanted: i128) -> i128 {
        let (level, mut got) = (self.candidates[candidate].level, 0);
        while got < wanted
            && level <= DEEPEST_LEVEL
            && self.candidates[candidate].current_arc < self.candidates[candidate].arcs.end
        {
            let arc = self.candidates[candidate].current_arc;
            let clique = self.arcs[arc].clique;
            if self.cliques[clique].level == level {
                let amount = self.augment_from_clique(clique, wanted - got);
                self.arcs[arc].amount += amount;
                got += amount;
            }
            // An arc that gave all that was wanted may have more, so it stays the current arc.
            self.candidates[candidate].current_arc += usize::from(got < wanted);
            self.work += 5;
        }
        got
    }

    /// Frees up to `wanted` of `clique`: first what is unspent, and then its flow to candidates that other cliques can
    /// supply instead. Returns how much was freed.
    fn augment_from_clique(&mut self, clique: usize, wanted: i128) -> i128 {
        let mut got = wanted.min(self.cliques[clique].unspent);
        self.cliques[clique].unspent -= got;
        while got < wanted
            && let arc = self.cliques[clique].current_arc
            && arc != NO_ARC
        {
            let Arc { candidate, amount, next_of_clique, .. } = self.arcs[arc];
            if amount > 0 && self.candidates[candidate].level == self.cliques[clique].level + 1 {
                let moved = self.augment_to_candidate(candidate, amount.min(wanted - got));
                self.arcs[arc].amount -= moved;
                got += moved;
            }
            if got < wanted {
                self.cliques[clique].current_arc = next_of_clique;
            }
            self.work += 5;
        }
        got
    }
}

//! A maximum flow (Dinic's algorithm) for the search in `clusters.rs`, which checks a bound by prices on cliques.
//!
//! Each vertex has a *demand*. The search must show that no cluster has a negative *surplus*: the prices of the cliques that it
//! touches, less its members' demands. A *candidate* is a vertex that could join the search's current cluster. Each clique
//! supplies what is left of its price, its *residual*, to the candidates in it, and the search branches on unmet demand.
//!
//! A greedy supply may spend a clique on a vertex that had other cliques, which in a near-clique leaves far too many branches.
//! Soundness rests only on what [`Flow::shortfalls`] asserts about the final flow, which need not be maximum.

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
    /// The demand is met in full, by cliques that contain no contender. So adding this candidate to a cluster of contenders
    /// cannot lower the surplus, and the search may drop it.
    Harmless,
    /// A *contender* has unmet demand, or takes from a clique that contains a contender. `unmet` may be 0.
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
    arcs: std::ops::Range<usize>,
    /// In this phase, the arcs before this arc can carry no more.
    current_arc: usize,
    /// The distance from a candidate with unmet demand in the residual network, counted in candidates.
    level: u32,
}

#[derive(Clone)]
struct Clique {
    residual: i128,
    first_arc: usize,
    current_arc: usize,
    /// The level of the first candidate that reached this clique.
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
    /// Returns the shortfall of each candidate. `places` has the index of each candidate in `prices` and in `demands`.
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

        // The contenders are the candidates that the last breadth-first search reached. It reaches all that have unmet
        // demand, and all that take from a reached candidate's clique, so the others are harmless. The rest of this function
        // asserts that from the arcs alone, and that the flow is feasible.
        let mut residuals = List::from(prices.residuals());
        let mut is_contested = List::filled(residuals.len(), false);
        let is_contending = |arc: &&Arc| self.candidates[arc.candidate].level != UNREACHED;
        self.arcs.iter().filter(is_contending).for_each(|arc| is_contested[arc.clique] = true);
        let shortfall = |(candidate, &place): (&Candidate, &usize)| {
            let (mut unmet, mut is_harmless) = (demands[place], candidate.level == UNREACHED);
            for arc in self.arcs[candidate.arcs.clone()].iter().filter(|arc| arc.amount > 0) {
                residuals[arc.clique] -= arc.amount;
                assert!(residuals[arc.clique] >= 0, "a clique pays no more than it has");
                unmet -= arc.amount;
                is_harmless &= !is_contested[arc.clique];
            }
            assert!(
                candidate.level != UNREACHED || is_harmless && unmet <= 0,
                "only a contender is in the way"
            );
            if is_harmless { Shortfall::Harmless } else { Shortfall::Contending { unmet } }
        };
        Ok(self.candidates.iter().zip(places).map(shortfall).collect())
    }

    fn load(&mut self, prices: &ResidualPrices, demands: &[i128], places: &[usize]) {
        let clique = |&residual| Clique {
            residual,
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
    /// cliques supply. Returns whether it reached a clique with a positive residual, which ends an augmenting path.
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
                can_augment |= clique.residual > 0 && level <= DEEPEST_LEVEL;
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
            self.candidates[candidate].current_arc += usize::from(got < wanted);
            self.work += 5;
        }
        got
    }

    /// Frees up to `wanted` of `clique`: first its residual, and then its flow to candidates that other cliques can supply
    /// instead. Returns how much was freed.
    fn augment_from_clique(&mut self, clique: usize, wanted: i128) -> i128 {
        let mut got = wanted.min(self.cliques[clique].residual);
        self.cliques[clique].residual -= got;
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

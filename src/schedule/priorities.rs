//! How much of a part's work each technique gets before it has gained anything.
//!
//! A search gains nothing until it ends, so recent gains cannot decide alone. The values were chosen on
//! the benchmarks' graphs, and none affects validity.

use crate::work::statistics::Technique;

/// Priorities that depend on the mode. A leading bound has 1.
struct Shares {
    searches: f64,
    regions: f64,
    annealing_beside_search: f64,
    cover_beside_search: f64,
}

const FOR_A_PROOF: Shares = Shares {
    searches: 1.0,
    regions: 0.125,
    annealing_beside_search: 0.08,
    cover_beside_search: 0.15,
};
const FOR_A_SMALL_GAP: Shares =
    Shares { searches: 0.5, regions: 0.5, annealing_beside_search: 0.3, cover_beside_search: 0.3 };
const PACKING_BESIDE_SEARCH: f64 = 0.06;
const RESOLVING: f64 = 0.25;
/// Without hope of a proof, and with it. Annealing nearly matches the bound, so that two threads are both busy.
const ANNEALING_BY_HOPE: [f64; 2] = [0.9, 0.4];
const COVER_BY_HOPE: [f64; 2] = [1.0, 0.5];
/// What is left of a bound's priority while another leads.
const COVER_BEHIND: f64 = 0.4;
const REGIONS_BEHIND: f64 = 0.2;

/// The cover needs cliques that stand out. In a random graph the clustering equals the density.
const LEAST_CLUSTERING: f64 = 0.03;
const LEAST_CLUSTERING_OVER_DENSITY: f64 = 1.3;
/// Between these densities, the cover stops being the clear first choice.
const DENSITIES: [f64; 2] = [0.05, 0.15];
/// On a sparse part, the packing and the searches join the cover over this work for each element.
const COVER_TURN: [f64; 2] = [3000.0, 12000.0];
const LEAST_TURN: f64 = 0.05;
/// Past this mean degree the cover's first cycles are poor, and it waits for this work for each element.
const HIGH_DEGREE: f64 = 100.0;
const HIGH_DEGREE_WAIT: f64 = 3500.0;

/// Re-solving finds what annealing has left, in patches that hold several clusters.
const RESOLVING_TURN: [f64; 2] = [3000.0, 8000.0];
const MOST_RESOLVING_DEGREE: f64 = 30.0;

/// A proof is in reach on a part of this order, or with a gap of about this many vertices.
const PROVABLE_ORDER: usize = 300;
const PROVABLE_GAP: f64 = 15.0;
/// However far a proof seems, the tree gets this much, so that `exact` ends.
const LEAST_HOPE: f64 = 0.02;
/// The dolls' share of the searches rises from the least to the most between these two slacks.
const SLACKS: [f64; 2] = [1.1, 1.3];
const DOLL_SHARES: [f64; 2] = [0.15, 0.95];

/// In a long search for a proof, what runs beside it has done what it can, and fades.
const LONG_SEARCH: [f64; 2] = [20_000.0, 80_000.0];
const BESIDE_SEARCH: [f64; 2] = [1.0, 0.25];

/// A search that has proved nearly the same part is likely to do so again.
const MOST_BESIDE_A_PROVER: f64 = 0.04;

/// What is known of a part.
pub(super) struct Outlook {
    pub order: usize,
    pub density: f64,
    pub clustering: f64,
    pub has_varied_weights: bool,
    pub work_per_element: f64,
    /// The gap, in vertices of the mean weight.
    pub gap: f64,
    /// The weight that the packing allows to be kept, over what the solution keeps.
    pub slack: f64,
    /// Whether the cover's bound is above the packing's.
    pub cover_leads: bool,
    pub suits_regions: bool,
    pub regions_lead: bool,
    pub suits_dolls: bool,
    pub is_branching: bool,
    /// What proved the part that this one was, in an earlier solve.
    pub parents_prover: Option<Technique>,
    pub must_prove: bool,
}

/// From 0 at `low` to 1 at `high`.
fn ramp(value: f64, [low, high]: [f64; 2]) -> f64 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}

fn blend([from, to]: [f64; 2], share: f64) -> f64 {
    from + share * (to - from)
}

impl Outlook {
    pub fn priority(&self, technique: Technique) -> f64 {
        let by_shape = self.priority_by_shape(technique);
        match self.parents_prover {
            Some(Technique::Tree) if !self.is_branching && technique == Technique::Packing => 1.0,
            Some(prover) if prover == technique && by_shape > 0.0 => 1.0,
            Some(Technique::Dolls | Technique::Tree) => by_shape.min(MOST_BESIDE_A_PROVER),
            _ => by_shape,
        }
    }

    fn priority_by_shape(&self, technique: Technique) -> f64 {
        let (hope, turn, dolls) = (self.hope(), self.turn_of_others(), self.doll_share());
        let shares = if self.must_prove { &FOR_A_PROOF } else { &FOR_A_SMALL_GAP };
        match technique {
            Technique::Annealing => {
                self.stepping_back(blend(ANNEALING_BY_HOPE, hope), shares.annealing_beside_search)
            }
            Technique::Resolving if self.suits_resolving() => {
                self.stepping_back(RESOLVING * ramp(self.work_per_element, RESOLVING_TURN), 0.0)
            }
            Technique::Regions if self.suits_regions => {
                turn * shares.regions * if self.regions_lead { 1.0 } else { REGIONS_BEHIND }
            }
            Technique::Cover if self.suits_cover() => {
                let standing =
                    if self.cover_leads { 1.0 } else { blend([1.0, COVER_BEHIND], turn) };
                standing
                    * self.stepping_back(
                        blend(COVER_BY_HOPE, hope * turn),
                        shares.cover_beside_search,
                    )
            }
            Technique::Packing if !self.suits_cover() => {
                self.stepping_back(1.0, PACKING_BESIDE_SEARCH)
            }
            // Beside a cover, the packing is there for the tree.
            Technique::Packing if hope > LEAST_HOPE || self.must_prove => {
                self.stepping_back(hope * turn, PACKING_BESIDE_SEARCH)
            }
            Technique::Dolls => turn * shares.searches * dolls,
            Technique::Tree if self.is_branching => turn * shares.searches * (1.0 - dolls) * hope,
            _ => 0.0,
        }
    }

    /// Once the searches run, and as far as they may succeed, all else steps back.
    fn stepping_back(&self, alone: f64, beside_search: f64) -> f64 {
        let searching = if self.is_branching { self.hope().max(self.doll_share()) } else { 0.0 };
        let age = if self.must_prove { ramp(self.work_per_element, LONG_SEARCH) } else { 0.0 };
        blend([alone, beside_search * blend(BESIDE_SEARCH, age)], searching)
    }

    /// With equal weights, annealing crosses the plateaus better.
    fn suits_resolving(&self) -> bool {
        self.has_varied_weights
            && self.order >= PROVABLE_ORDER
            && self.mean_degree() <= MOST_RESOLVING_DEGREE
    }

    fn mean_degree(&self) -> f64 {
        self.density * self.order as f64
    }

    fn suits_cover(&self) -> bool {
        let must_wait =
            self.mean_degree() > HIGH_DEGREE && self.work_per_element < HIGH_DEGREE_WAIT;
        !must_wait
            && self.clustering >= LEAST_CLUSTERING + LEAST_CLUSTERING_OVER_DENSITY * self.density
    }

    /// How far the cover has had the part to itself for long enough.
    fn turn_of_others(&self) -> f64 {
        if !self.suits_cover() {
            return 1.0;
        }
        ramp(self.work_per_element, COVER_TURN).max(ramp(self.density, DENSITIES)).max(LEAST_TURN)
    }

    /// How likely the tree is to end.
    fn hope(&self) -> f64 {
        if self.order < PROVABLE_ORDER || self.must_prove && self.suits_dolls {
            return 1.0;
        }
        (1.0 / (1.0 + num_traits::pow(self.gap / PROVABLE_GAP, 2))).max(LEAST_HOPE)
    }

    fn doll_share(&self) -> f64 {
        if self.suits_dolls { blend(DOLL_SHARES, ramp(self.slack, SLACKS)) } else { 0.0 }
    }
}

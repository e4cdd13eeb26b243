//! The scheduler's tuning values. None of them affects the validity of an answer.
//!
//! Keep a rule only if switching it off makes the benchmarks worse by more than a change of seed does. Work is in the
//! meter's units, of about a nanosecond. An *element* is a vertex or an edge.

// Rounds.

/// A round is the work so far divided by this, so that an early proof wastes little and priorities stay fresh.
pub const ROUNDS_PER_WORK_SO_FAR: u64 = 4;
/// A job must repay the cost of starting it. It gets this much at least, and a unit for each element of its part.
pub const SHORTEST_JOB: u64 = 10_000;
/// Threads share out a search only between rounds, and callers hear news only then.
pub const LONGEST_ROUND: u64 = 4_000_000;
/// Large parts need longer rounds, to make up for a cold cache.
pub const ROUND_PER_ELEMENT: u64 = 40;
/// The elements of an area. Its seams then cost a few tenths of a percent of the bound.
pub const AREA_SIZE: usize = 400_000;

// Priors.

/// The cover comes first on a part whose clustering coefficient is at least the first, plus the second times its
/// density. On the others the odd cycles come first if the part is sparse, and else the packing.
pub const LEAST_CLUSTERING: f64 = 0.03;
pub const CLUSTERING_PER_DENSITY: f64 = 1.3;
/// In a denser part, the programme on the edges is large, and another bound is better.
pub const MOST_DENSITY_FOR_CYCLES: f64 = 0.02;
/// Hubs are dear if the mean degree by weight is this many times the plain mean. The odd cycles then gain 10 to 20 %.
pub const DEAR_HUBS: f64 = 1.1;
/// Otherwise they gain about 1 %. On a part of more elements than this, that takes several times the time and the memory.
pub const MOST_SIZE_WITHOUT_DEAR_HUBS: usize = 70_000;
/// For the packing where another bound comes first, and for a tree on the cover. Each still wins on some graphs.
pub const PRIOR_OF_A_RUNNER_UP: f64 = 0.2;
/// For the odd cycles on a part that is dense or rich in triangles. They are dear to set up there, and rarely lead.
pub const PRIOR_OF_AN_OUTSIDER: f64 = 0.02;
/// Regions begin to lead at a density of about 0.1. In a sparser part their long first pass delays the other bounds.
pub const REGIONS_PRIOR_PER_DENSITY: f64 = 5.0;

// Bounds and local search.

/// Each doubling of a technique's work gains about this share of what the one before it did.
pub const FADING: f64 = 0.6;
/// A bound's curve is trusted once it spans this many doublings. Its first cycles say little.
pub const TRUSTED_SPAN: f64 = 2.0;
/// Until then, a doubling is assumed to close this share of the gap, times the bound's prior.
pub const FIRST_FORECAST: f64 = 0.35;
/// Setting a bound up costs time and memory for each element, so an unlikely one waits. This is the scale of its wait.
pub const WAIT_PER_ELEMENT: f64 = 70.0;
/// A better solution comes in rare lumps that no curve predicts. So local search gets this share of the best bound's
/// priority at least.
pub const LOCAL_SEARCH_SHARE: f64 = 0.2;
/// A bound that stalls within this share of the cost is likely to be the optimum, as on vertex cover graphs.
pub const TIGHT_GAP: f64 = 0.005;
/// Within this share of the cost, the cover's prices tell local search where a solution can still gain.
pub const GAP_FOR_A_FOCUS: f64 = 0.03;
/// Every estimate may be wrong, so no forecast falls below this share of the gap, and no chance below this. That is
/// also why `exact` always ends.
pub const LEAST_SHARE: f64 = 0.05;

// Exact searches.

/// The bounds have stalled once their forecast is below this share of what a proof still needs.
pub const STALLED: f64 = 0.5;
/// The searches' share of a part whose proof is likely. In `exact` they take over the rest as the bounds stall.
pub const SEARCH_SHARE: f64 = 0.4;
/// On a part of at most this many vertices, a search nearly always ends within the default's work. So every mode shares
/// out the work as `exact` does.
pub const ENUMERABLE_ORDER: usize = 80;
/// A tree has an even chance to close a gap of this many vertices.
pub const PROVABLE_GAP: f64 = 15.0;
/// Enumeration and the trees are equally likely to win if the relaxation keeps this share more than the incumbent.
pub const LOOSE_RELAXATION: f64 = 0.23;
/// Enumeration gains on the trees if its pace predicts an end within this many doublings of its work, and loses if
/// not. It speeds up toward its end, so it needs fewer than its pace predicts.
pub const REACHABLE_DOUBLINGS: f64 = 7.0;
/// The verifier repeats the enumeration, and checking a proof should take a fraction of finding it.
pub const MOST_ENUMERATION_IF_CHECKED: f64 = 0.25;

// Warm starts.

/// What proved the parent is likely to do so again, and gets this many times the priority of all others together.
pub const FAVOUR: f64 = 10.0;
/// What led on the parent works without rivals, for this many times the parent's work.
pub const LEADERS_TRIAL: u64 = 2;
/// A part is spared this share of its least work if its parent has had that.
pub const INHERITED_SHARE: f64 = 0.7;
/// It needs only this share of what is left once its gap is as small as that of a fresh solve.
pub const SHARE_IF_CAUGHT_UP: f64 = 0.5;

// The end of a solve without a limit.

/// Any solve gets this much, which proves most graphs of a few hundred vertices.
pub const BASE_WORK: f64 = 80e6;
/// For each element of the parts. Before the first there is little to measure, and the second keeps the time linear.
pub const LEAST_WORK: f64 = 2600.0;
pub const MOST_WORK: f64 = 12_500.0;
/// This replaces the first where most of the gap is in parts that are likely to be proved.
pub const WORK_FOR_A_PROOF: f64 = 4500.0;
/// In between, the solve goes on while doubling its work is predicted to close this share of the cost.
pub const LEAST_GAIN: f64 = 0.013;

//! The scheduler's tuning values. None of them affects the validity of an answer.
//!
//! The [`policy`](super::policy) splits each round's work by *priorities*, among three kinds of technique: bounds, local search
//! and exact searches. A priority follows from a *prior*, which says how well the technique suits the part, and from a
//! *forecast* of its gain if its work were doubled. The *gap* is the cost less the bound, and a *proof* means closing it. A
//! *batch* is the parts that are worked on together. An *element* is a vertex or an edge, and a *share* is just a fraction.
//!
//! Keep a rule only if switching it off makes the benchmarks worse by more than a change of seed does.

// Rounds.

/// A round's length is the batch's work so far divided by this. Shorter rounds keep the priorities fresh and waste less after an
/// early proof, but take more planning.
pub const ROUNDS_PER_WORK_SO_FAR: u64 = 4;
/// A job has at least this much work, plus a unit for each element of its part. A shorter job would not repay its start.
pub const SHORTEST_JOB: u64 = 10_000;
/// Caps a round's length, since the workers of a search share out branches, and callbacks are called, only between rounds.
pub const LONGEST_ROUND: u64 = 4_000_000;
/// A round has at least this much work for each element of the batch, even past `LONGEST_ROUND`, to make up for a cold cache.
pub const ROUND_PER_ELEMENT: u64 = 40;
/// A part with more elements is cut into areas. Smaller areas take less memory, but the bound ignores the edges between them.
/// At this size the loss is a few tenths of a percent.
pub const AREA_SIZE: usize = 400_000;

// Priors, which are above 0 and at most 1. `portfolio.rs` gives 1 to the first bound that fits: to the odd cycles on a sparse
// part with few triangles, to the cover on a part rich in triangles, and otherwise to the packing.

/// A part is rich in triangles if its clustering coefficient is at least `LEAST_CLUSTERING + CLUSTERING_PER_DENSITY ×
/// density`. In a random graph the coefficient equals the density.
pub const LEAST_CLUSTERING: f64 = 0.03;
pub const CLUSTERING_PER_DENSITY: f64 = 1.3;
/// The LP of the odd cycles has a variable for each edge. From this density on, that LP is too large to be preferred.
pub const MOST_DENSITY_FOR_CYCLES: f64 = 0.02;
/// A part has *dear hubs* if the mean degree, weighted by the vertices' weights, is this many times the plain mean degree.
/// The odd cycles then give a bound that is 10 to 20 % better.
pub const DEAR_HUBS: f64 = 1.1;
/// Without dear hubs the odd cycles gain only about 1 %. On a part of more elements than this they take several times the
/// time and the memory for that, so they are not preferred.
pub const MOST_SIZE_WITHOUT_DEAR_HUBS: usize = 70_000;
/// The prior of a second choice, which still wins on some graphs. The tree on the cover gets this, the packing gets this plus
/// the density, and the cover gets half of this where the odd cycles are preferred.
pub const PRIOR_OF_A_RUNNER_UP: f64 = 0.2;
/// The prior of the odd cycles on a part that does not suit them. There they are slow to set up, and rarely give the best
/// bound.
pub const PRIOR_OF_AN_OUTSIDER: f64 = 0.02;
/// The prior of the regions is the part's density times this, up to 0.5. They begin to give the best bound at a density of
/// about 0.1. In a sparser part their long first pass delays the other bounds.
pub const REGIONS_PRIOR_PER_DENSITY: f64 = 5.0;

// Bounds and local search. A forecast extends the technique's *curve* of value against work.

/// A forecast assumes that each doubling of a technique's work gains this share of what the previous doubling gained. A
/// higher value keeps slow techniques running for longer.
pub const GAIN_DECAY: f64 = 0.6;
/// A technique's curve is trusted once it spans this many doublings of the work, since the first iterations say little.
pub const TRUSTED_SPAN: f64 = 2.0;
/// Until a curve is trusted, a doubling is assumed to close this share of the gap, times a bound's prior over the highest.
/// The stopping rule also caps its forecast at this share.
pub const FIRST_FORECAST: f64 = 0.35;
/// Setting up a bound costs time and memory for each element, so a technique with a low prior starts late. It waits until the
/// part has had this much work for each element, times `(highest prior / own prior)² − 1`.
pub const WAIT_PER_ELEMENT: f64 = 70.0;
/// Better solutions come in rare jumps that no curve predicts. So local search gets at least this share of the best bound's
/// priority, except while it waits for a first fractional solution to round.
pub const LOCAL_SEARCH_SHARE: f64 = 0.2;
/// If the bound stops rising and the gap is within this share of the cost, the bound is likely to equal the optimum, as on
/// vertex cover graphs. The work then goes to local search.
pub const TIGHT_GAP: f64 = 0.005;
/// Once the gap is within this share of the cost, the cover's prices are good enough to tell local search where it can gain.
pub const GAP_FOR_A_FOCUS: f64 = 0.03;
/// The one floor under all of the policy's estimates, any of which may be wrong: a forecast as a share of the gap, the chance of
/// a proof, a share of the work, and the priors of the cover and the regions. Since no search starves, `exact` always ends.
pub const LEAST_SHARE: f64 = 0.05;

// Exact searches: *enumeration* (the Russian dolls), and the branch-and-bound *trees*. A tree prunes by a bound's LP, its
// *relaxation*, and starts once the bounds *stall*.

/// The bounds begin to stall when their forecast falls below this share of the rise that a proof still needs.
pub const STALL_THRESHOLD: f64 = 0.5;
/// There is no stall while a bound of the highest prior has no trusted curve yet and is close to the best bound. It is close if
/// `(the part's gap / the gap to this bound)³` is above this, so if the latter gap is at most about a quarter wider.
pub const CLOSE_BOUND: f64 = 0.5;
/// The exact searches' share of a part's work is this times the chance of a proof. In `exact` it grows as the bounds stall.
pub const SEARCH_SHARE: f64 = 0.4;
/// On a part of at most this many vertices, a search nearly always ends within the default budget. So every mode shares
/// out the work as `exact` does.
pub const ENUMERABLE_ORDER: usize = 80;
/// A tree is given an even chance of closing a gap of this many vertices of mean weight.
pub const PROVABLE_GAP: f64 = 15.0;
/// Enumeration and the trees get equal work if the relaxation keeps `1 + LOOSE_RELAXATION` times the weight that the incumbent
/// keeps. A looser relaxation prunes less, and so favours enumeration.
pub const LOOSE_RELAXATION: f64 = 0.23;
/// Enumeration takes work from the trees if its pace predicts an end within this many doublings of its work, and otherwise
/// gives work up. The value is generous, since enumeration speeds up towards its end.
pub const REACHABLE_DOUBLINGS: f64 = 7.0;
/// Caps enumeration's share of the searches' work if a written proof is asked for. The verifier repeats the enumeration, and
/// checking a proof should take a fraction of the time of finding it.
pub const MOST_ENUMERATION_IF_CHECKED: f64 = 0.25;

// Warm starts. A part's *parent* is the same part in a `Solver`'s last solve. The part *continues* its parent if both solves
// have the default budget.

/// The technique that proved the parent optimal is likely to succeed again. It gets this many times the priority of all other
/// techniques together.
pub const PROVER_PRIORITY_FACTOR: f64 = 10.0;
/// A part that continues its parent runs no bound or search but the one that last raised the parent's bound (a bound and its
/// tree count as one), until it has had this many times the parent's work.
pub const LEADER_TRIAL_LENGTH: u64 = 2;
/// The elements of a part that continues its parent count only `1 − INHERITED_SHARE` each in the batch's least work, below.
pub const INHERITED_SHARE: f64 = 0.7;
/// The least work shrinks to this share once every part has *caught up*: it continues its parent, and its relative gap is as
/// small as a solve from scratch left the parent's.
pub const SHARE_IF_CAUGHT_UP: f64 = 0.5;

// The *default budget*, for a solve without a time or work limit. A batch gets between a *least work* and a *most work*.

/// The base of both amounts, which the batches divide by their gaps. It proves most graphs of a few hundred vertices.
pub const BASE_WORK: f64 = 80e6;
/// The least work adds this much to the base for each element. With less, the curves would be too short for a forecast.
pub const LEAST_WORK_PER_ELEMENT: f64 = 2600.0;
/// The most work adds this much to the base for each element, which keeps the time linear in the size.
pub const MOST_WORK_PER_ELEMENT: f64 = 12_500.0;
/// Replaces [`LEAST_WORK_PER_ELEMENT`] if most of the gap is in parts that are likely to be proved optimal.
pub const PROOF_WORK_PER_ELEMENT: f64 = 4500.0;
/// Between the least and the most work, a batch goes on while doubling its work is predicted to narrow the gap by this share
/// of the cost. A lower value buys a smaller gap with more time.
pub const LEAST_GAIN: f64 = 0.013;

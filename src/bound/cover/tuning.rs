//! The cover's tuning values. None affects validity. They were chosen for the bound that they give against work, on meshes,
//! similarity graphs and social networks, with unit costs and with costs that follow the degree.
//!
//! The cover is a linear programme whose *columns* are possible clusters. A *clique row* lets at most one cluster touch a clique,
//! and a *rank row* lets at most `rank` vertices of a set be kept. A column's value is its *share*, and a row's dual value is its
//! *price*. The bound needs prices that *pay* every possible cluster its weight. An iteration has four phases:
//!
//! 1. *Separation* adds violated rows. It visits each vertex as a *root*, and looks among the root's neighbours.
//! 2. Each of several *sweeps* takes a Newton step on every price, and then moves the shares.
//! 3. *Trimming* moves a copy of each price towards the least that pays for the columns, in two passes.
//! 4. The *audit* searches all clusters at each root, which is called *pricing*. It raises the copies until all are paid, and makes
//!    the worst paid clusters new columns.
//!
//! Iteration 0 only finds *first* cliques, guesses their prices, and audits those.

// Iteration 0.

/// Each vertex spreads this fraction of its weight over the prices of its cliques: a little less than most solutions keep.
pub const FIRST_PRICE_FRACTION: f32 = 0.45;
/// A first clique is also a first column if it has at least this many members, and is nearly a cluster by itself. That means
/// that the number of its members is at least the fraction below of their mean degree.
pub const LEAST_FIRST_COLUMN_SIZE: usize = 6;
pub const LEAST_FIRST_COLUMN_FRACTION: f64 = 0.45;

// Separation.

/// Separation leaves a root once the large cliques that it grew there have this many members together. Each row makes pricing
/// dearer, so iteration 0, which has no shares to guide it, takes fewer than the later ones.
pub const FIRST_CLIQUE_MEMBERS: usize = 9;
pub const LATER_CLIQUE_MEMBERS: usize = 20;
/// A clique with fewer members is not large, and does not count towards those totals.
pub const LEAST_LARGE_CLIQUE: usize = 4;
/// Rank rows of small subgraphs are sought only at roots of at most this degree. They are long, and repay that only among
/// vertices of low degree.
pub const MOST_SUBGRAPH_DEGREE: usize = 12;
/// For how many iterations a row may stay without a price, and a column without a share, before it is dropped. Idle ones slow the
/// sweeps, and dropped ones may have to be found again, which costs more for a column.
pub const ROW_PATIENCE: u8 = 1;
pub const COLUMN_PATIENCE: u8 = 4;

// Sweeps. A row's *terms* are the columns that count in it, and its *load* is the sum of their shares. The Newton step on its price
// is the load less the row's right-hand side, over the *curvature*: how fast the load falls as the price rises.

/// A sweep raises a column's share by this times the fraction of its weight that is unpaid. The curvature grows with the stride, so
/// a greater stride moves the shares faster, and the prices more slowly. While columns are missing, slow prices stray less.
pub const STRIDE: f32 = 4.5;
/// The price of a row with more than [`MOST_UNDAMPED_TERMS`] terms takes only this fraction of its Newton step. With whole steps
/// the price swings from sweep to sweep.
pub const DAMPING: f32 = 0.8;
pub const MOST_UNDAMPED_TERMS: usize = 20;
/// A column counts up to `rank` times in a rank row, so the row's price needs shorter steps. Its curvature is multiplied by
/// `CURVATURE_PER_RANK × rank.clamp(2, MOST_CURVED_RANK)`.
pub const CURVATURE_PER_RANK: f32 = 0.65;
pub const MOST_CURVED_RANK: u16 = 4;

// Trimming and the audit.

/// The first pass of trimming moves each price only this fraction of the way. Otherwise the rows that come early in the pass would
/// take all that their columns are overpaid by.
pub const FIRST_TRIM_FRACTION: f32 = 0.5;
/// The next sweeps start from their own last prices, plus this fraction of the audit's change to each copy.
pub const AUDIT_FEEDBACK: f32 = 0.5;
/// A clique is passed to the local search if its audited price is at least this fraction of some member's weight. Cheaper cliques
/// mislead the search.
pub const DEAR_CLIQUE_FRACTION: f32 = 0.4;

/// Before this iteration the bound lacks rows more than it lacks precision. So cliques are sought at more roots, but must be
/// violated by more.
const FIRST_LATE_ITERATION: usize = 12;
/// The long rank rows of small subgraphs are sought only from this iteration on.
const FIRST_SUBGRAPH_ITERATION: usize = 16;

/// The values that change from one iteration to the next. Later iterations aim at precision more than at progress.
pub struct CoverSettings {
    /// The least number of sweeps.
    pub sweeps: usize,
    /// The fraction of the way by which the trimmed copies move back to the last audit's prices, before the next audit.
    pub smoothing: f32,
    /// A cluster may become a column if it is underpaid, or is overpaid by less than this fraction of its root's weight.
    pub column_margin: f64,
    /// After this much work at one root, pricing may overestimate how much the root's clusters are underpaid. That raises the
    /// prices more than is needed, which only weakens the bound.
    pub root_work_limit: usize,
    /// A clique becomes a row if its load is above this. Any load above 1 is a violation, but a small one is within the noise of
    /// the sweeps.
    pub least_clique_load: f32,
    /// The chance that cliques, or small subgraphs, are sought at a root.
    pub clique_chance: f64,
    pub subgraph_chance: f64,
}

impl CoverSettings {
    /// The number of sweeps, given the work of the last pricing and of one sweep. Dear pricing deserves better prices, so the
    /// sweeps get half its work, but their number stays between `sweeps` and three times that.
    pub fn sweep_count(&self, pricing_work: usize, sweep_work: usize) -> usize {
        (pricing_work / (2 * sweep_work).max(1)).clamp(self.sweeps, 3 * self.sweeps)
    }

    /// The settings for `iteration`, which counts from 0, and includes the iterations that a warm start has inherited.
    pub fn at(iteration: usize) -> Self {
        // Iteration 1 is the first with sweeps. From there the sweeps get more, and the margin narrower, both by `growth`.
        let age = iteration.saturating_sub(1) as f64;
        let growth = 1.0 + 0.12 * age;
        let is_late = iteration >= FIRST_LATE_ITERATION;
        Self {
            sweeps: if iteration <= 1 { 3 } else { (5.5 * growth) as usize },
            smoothing: smoothing_at(iteration),
            column_margin: if iteration == 0 { 0.5 } else { 0.2 / growth },
            // From 24 000 in iterations 0 and 1, up to a million from iteration 12 on.
            root_work_limit: (6000.0 * num_traits::pow(2.0 + age, 2)).min(1e6) as usize,
            least_clique_load: if is_late { 1.03 } else { 1.08 },
            clique_chance: if is_late { 0.4 } else { 0.8 },
            subgraph_chance: if iteration < FIRST_SUBGRAPH_ITERATION { 0.0 } else { 0.1 },
        }
    }
}

/// Early prices swing widely, and late ones need precision. In between, smoothing only slows them. So it falls from 0.35 in
/// iteration 1 to about 0.09 in iteration 4, and then rises to 0.5 in iteration 9. Iteration 0 has no earlier audit to follow.
fn smoothing_at(iteration: usize) -> f32 {
    if iteration == 0 {
        return 0.0;
    }
    let falling: f32 = 0.35 / iteration as f32;
    let rising: f32 = 0.1 * (iteration as f32 - 4.0);
    falling.max(rising).min(0.5)
}

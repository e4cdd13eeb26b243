//! The cover's tuning values. None affects validity. They were chosen for the bound that they give against work, on meshes,
//! similarity graphs and social networks, with unit costs and with costs that follow the degree.
//!
//! The cover is a linear programme whose *columns* are possible clusters, and whose *rows* are cliques, or sets of which at
//! most `rank` vertices are kept. A column's value is its *share*, and a row's dual value is its *price*. An iteration
//! separates rows, steps every price in each of several *sweeps*, *trims* the prices to what the columns need, and *audits*
//! them: *pricing* searches the clusters at each vertex, their *root*, and prices rise until all are paid for. See [`super`].

/// The first prices pay this fraction of each vertex's weight: a little less than most solutions keep.
pub const FIRST_PRICE_FRACTION: f32 = 0.45;
/// A first clique row also becomes a first column if it has at least this size, and is nearly a cluster by itself: its size
/// is at least this fraction of its members' mean degree.
pub const LEAST_FIRST_COLUMN_SIZE: usize = 6;
pub const LEAST_FIRST_COLUMN_FRACTION: f64 = 0.45;
/// The step size of the shares. A greater stride moves the shares faster, and the prices more slowly. While columns are
/// missing, slow prices stray less.
pub const STRIDE: f32 = 4.5;
/// The price of a row with more than [`MOST_UNDAMPED_TERMS`] nonzero terms takes only this fraction of its Newton step. With
/// whole steps the price swings from sweep to sweep.
pub const DAMPING: f32 = 0.8;
pub const MOST_UNDAMPED_TERMS: usize = 20;
/// When an audit raises a row's price, the price from which the next sweeps start rises by this fraction of that amount.
pub const AUDIT_FEEDBACK: f32 = 0.5;
/// A column counts up to `rank` times in a rank row, so the row's price needs shorter steps. The curvature, which divides the
/// Newton step, is multiplied by this value and by the rank, clamped to `2..=MOST_CURVED_RANK`.
pub const CURVATURE_PER_RANK: f32 = 0.65;
pub const MOST_CURVED_RANK: u16 = 4;
/// The first pass of trimming moves each price only this fraction of the way, so that the first rows do not use up all the
/// slack.
pub const FIRST_TRIM_FRACTION: f32 = 0.5;

/// For how many iterations a row may stay without a price, and a column without a share. Idle ones slow the sweeps, and
/// dropped ones may have to be found again, which costs more for a column.
pub const ROW_PATIENCE: u8 = 1;
pub const COLUMN_PATIENCE: u8 = 4;

/// Separation leaves a root once the cliques of size [`LEAST_LARGE_CLIQUE`] or more that it grew there have this many members
/// together. Each row makes pricing dearer, so the limit is lower for the first rows, which no shares guide.
pub const FIRST_CLIQUE_MEMBERS: usize = 9;
pub const LATER_CLIQUE_MEMBERS: usize = 20;
pub const LEAST_LARGE_CLIQUE: usize = 4;
/// Rank rows of small subgraphs are sought only at roots of at most this degree. They are long, and repay that only among
/// vertices of low degree.
pub const MOST_SUBGRAPH_DEGREE: usize = 12;

/// A clique is passed to the local search if its price is at least this fraction of a member's weight. Cheaper cliques mislead
/// it.
pub const DEAR_CLIQUE_FRACTION: f32 = 0.4;

/// Before this iteration the bound lacks rows more than it lacks precision.
const FIRST_LATE_ITERATION: usize = 12;
/// The long rank rows of small subgraphs are sought only from this iteration on.
const FIRST_SUBGRAPH_ITERATION: usize = 16;

/// The values that change from one iteration to the next. Later iterations aim at precision more than at progress.
pub struct CoverSettings {
    /// The least number of sweeps.
    pub sweeps: usize,
    /// The fraction of the way by which the trimmed prices move back to the last audit's prices.
    pub smoothing: f32,
    /// A cluster may become a column if it is underpaid, or is overpaid by less than this fraction of its root's weight.
    pub column_margin: f64,
    /// The work at one root after which pricing treats the root as hard, and may settle for an overestimate.
    pub root_work_limit: usize,
    /// A clique becomes a row if the shares of the columns that touch it sum to more than this.
    pub least_clique_load: f32,
    /// The chance that cliques, or small subgraphs, are sought at a root.
    pub clique_chance: f64,
    pub subgraph_chance: f64,
}

impl CoverSettings {
    /// Where a pricing pass is dear, its prices are worth more sweeps: up to half the work of the pass, and up to three
    /// times the least number.
    pub fn sweep_count(&self, pricing_work: usize, sweep_work: usize) -> usize {
        (pricing_work / (2 * sweep_work).max(1)).clamp(self.sweeps, 3 * self.sweeps)
    }

    /// Iterations count from 0. Iteration 0 only audits guessed prices, so its `sweeps` are not run.
    pub fn at(iteration: usize) -> Self {
        let age = iteration.saturating_sub(1) as f64;
        let growth = 1.0 + 0.12 * age;
        Self {
            sweeps: if iteration <= 1 { 3 } else { (5.5 * growth) as usize },
            // The first prices swing widely, and late ones need precision. In between, smoothing only slows them. So it falls
            // from 0.35 until iteration 4, and then rises to 0.5.
            smoothing: match iteration {
                0 => 0.0,
                _ => (0.35 / iteration as f32).max(0.1 * (iteration as f32 - 4.0)).min(0.5),
            },
            column_margin: if iteration == 0 { 0.5 } else { 0.2 / growth },
            root_work_limit: (6000.0 * num_traits::pow(2.0 + age, 2)).min(1e6) as usize,
            // A smaller violation is within the noise of the first-order steps.
            least_clique_load: if iteration < FIRST_LATE_ITERATION { 1.08 } else { 1.03 },
            clique_chance: if iteration < FIRST_LATE_ITERATION { 0.8 } else { 0.4 },
            subgraph_chance: if iteration < FIRST_SUBGRAPH_ITERATION { 0.0 } else { 0.1 },
        }
    }
}

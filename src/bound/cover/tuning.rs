//! The cover's tuning values, chosen for the bound that they give against work on meshes, similarity
//! graphs and social networks, with unit costs and with costs that follow the degree. None affects validity.

/// The first prices pay this share of each vertex's weight: a little less than most solutions keep.
pub const FIRST_PRICE_SHARE: f32 = 0.45;
/// A first clique is also a first column if it has this size, and this share of its members' neighbours.
pub const LEAST_SEED_SIZE: usize = 6;
pub const LEAST_SEED_SHARE: f64 = 0.45;
/// A greater stride moves the shares faster, and the prices more slowly. While columns are missing,
/// slow prices stray less.
pub const STRIDE: f32 = 4.5;
/// The price of a row with many terms takes this share of its Newton step. With whole steps it swings from sweep to sweep.
pub const DAMPING: f32 = 0.8;
pub const MOST_UNDAMPED_TERMS: usize = 20;
/// The programme's prices take over this share of what an audit has added. New columns bring the rest, where it is due.
pub const AUDIT_FEEDBACK: f32 = 0.5;
/// A column counts up to `rank` times in a rank row, which bends it by about this much for each.
pub const CURVATURE_PER_RANK: f32 = 0.65;
pub const MOST_CURVED_RANK: u16 = 4;
/// Prices are first trimmed by this share of what they could lose, so that the first rows do not take it all.
pub const GENTLE_TRIM: f32 = 0.5;

/// For how many cycles a row may stay without a price, and a column without a share. A column costs
/// more to find again.
pub const ROW_PATIENCE: u8 = 1;
pub const COLUMN_PATIENCE: u8 = 4;

/// Cliques past triangles are grown at a root until they have this many members. Each one makes pricing dearer, so the
/// first cliques, which no shares guide, are fewer.
pub const FIRST_CLIQUE_MEMBERS: usize = 9;
pub const LARGE_CLIQUE_MEMBERS: usize = 20;
/// Small subgraphs give long rows, which pay only among vertices of low degree.
pub const MOST_SUBGRAPH_DEGREE: usize = 12;

/// A clique is dear if its price is this share of a member's weight. Cheaper ones mislead the local search.
pub const DEAR_CLIQUE_SHARE: f32 = 0.4;

/// Until this cycle the bound lacks rows more than precision.
const FIRST_LATE_CYCLE: usize = 12;

/// What a cycle does. Later ones aim at precision more than at progress.
pub struct Pace {
    pub sweeps: usize,
    /// How far the prices are taken back to the last audit's.
    pub smoothing: f32,
    /// A cluster becomes a column if it is overpaid by less than this share of its root's weight.
    pub column_margin: f64,
    /// The work at one root after which pricing treats it as hard.
    pub pricing_work: usize,
    /// A clique becomes a row if more than this many clusters touch it.
    pub least_clique_load: f32,
    /// The chance that cliques, or small subgraphs, are sought at a root.
    pub clique_chance: f64,
    pub subgraph_chance: f64,
}

impl Pace {
    /// Where pricing is dear, the prices are worth more sweeps: up to half its work, and three times the usual number.
    pub fn sweeps_beside(&self, pricing_work: usize, sweep_work: usize) -> usize {
        (pricing_work / (2 * sweep_work).max(1)).clamp(self.sweeps, 3 * self.sweeps)
    }
}

/// Cycle 0 prices a guess, and has no sweeps.
pub fn pace(cycle: usize) -> Pace {
    let age = cycle.saturating_sub(1) as f64;
    let growth = 1.0 + 0.12 * age;
    Pace {
        sweeps: if cycle <= 1 { 3 } else { (5.5 * growth) as usize },
        // The first prices swing widely, and late ones need precision. In between, smoothing only slows them.
        smoothing: match cycle {
            0 => 0.0,
            _ => (0.35 / cycle as f32).max(0.1 * (cycle as f32 - 4.0)).min(0.5),
        },
        column_margin: if cycle == 0 { 0.5 } else { 0.2 / growth },
        pricing_work: (6000.0 * num_traits::pow(2.0 + age, 2)).min(1e6) as usize,
        // A smaller violation is within the noise of the first-order steps.
        least_clique_load: if cycle < FIRST_LATE_CYCLE { 1.08 } else { 1.03 },
        clique_chance: if cycle < FIRST_LATE_CYCLE { 0.8 } else { 0.4 },
        subgraph_chance: if cycle < 16 { 0.0 } else { 0.1 },
    }
}

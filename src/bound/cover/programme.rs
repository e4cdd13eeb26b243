//! The restricted master problem: the cover's linear programme on the rows and columns in use, solved by first-order steps.
//!
//! The programme maximises the weight that is kept. A column is a possible cluster, and its primal value is its *share*. A row
//! caps the *load*, the summed shares of its *terms*: the columns that count in it ([`RowKind`]). Its dual value is its *price*.
//!
//! The method is coordinate descent on an augmented Lagrangian. A column's *excess* is its weight less the prices of the rows
//! that have it as a term. Its share is taken to be `max(0, share after the last sweep + step size × excess)`. A *sweep* moves
//! each row's price by a Newton step toward the price at which the load equals the row's capacity.
//!
//! Each row has three prices. Nothing here affects validity, since [`super::audit`] makes a valid bound of any prices.
//!
//! - The sweeps move its `value`, which swings about the optimum.
//! - A copy is *trimmed* for the audit: it is moved toward the least price that *pays for* all the row's terms, which leaves
//!   none of them a positive excess.
//! - The audit returns the `audited` price, which is that of the bound.
//!
//! An iteration calls `load_columns` and `load_row`; `step` and `end_sweep` for each sweep; `begin_trimming`, `trim` and `smooth`;
//! and after the audit, `take_audited`. A *pass* calls `load_row`, `step` or `trim` for every row.

use super::pool::Pool;
use super::tuning::{
    AUDIT_FEEDBACK, COLUMN_PATIENCE, CURVATURE_PER_RANK, DAMPING, DEAR_CLIQUE_FRACTION,
    FIRST_PRICE_FRACTION, LEAST_FIRST_COLUMN_FRACTION, LEAST_FIRST_COLUMN_SIZE, MOST_CURVED_RANK,
    MOST_UNDAMPED_TERMS, ROW_PATIENCE, STRIDE,
};
use crate::base::bits::prefetch;
use crate::base::graph::{Adjacency, Jagged, Vertex, stages_ahead};
use crate::host::memory::List;

/// How many terms ahead a pass loads the columns, if they outgrow the cache.
const LOOKAHEAD: usize = 64;
/// No weight is below this fraction of the mean, since a step size divides by it.
const LEAST_WEIGHT: f32 = 1e-6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowKind {
    /// At most one cluster touches the members, which are a clique. A column counts once if it holds any of them.
    Clique,
    /// At most this many of the members are kept. A column counts once for each member that it holds.
    Rank(u16),
}

impl RowKind {
    /// The row's right-hand side.
    #[inline]
    pub fn capacity(self) -> u16 {
        match self {
            Self::Clique => 1,
            Self::Rank(rank) => rank,
        }
    }
}

/// What a sweep needs of a column.
#[derive(Clone, Copy)]
struct Variable {
    /// `share after the last sweep + step_size × excess`. The current share is this value, or zero if it is negative.
    unclamped: f32,
    /// [`STRIDE`] over the column's weight.
    step_size: f32,
}

pub(super) struct Programme {
    /// An entry's `value` is the row's price.
    pub rows: Pool<RowKind>,
    /// An entry's `value` is the column's share. It is read from here before an iteration's sweeps, and written back after them.
    pub columns: Pool<()>,
    /// For each row, the price that goes to the audit.
    pub trimmed_prices: List<f32>,
    /// The unit of all weights and prices here.
    pub mean_weight: f64,
    /// Whether the passes prefetch their data. See [`Adjacency::is_scattered`].
    pub is_scattered: bool,
    /// The vertices' weights, none of them zero.
    weights: List<f32>,
    /// For each vertex, the columns that hold it.
    columns_at: Jagged,
    /// For each row, the columns that count in it, each as often as it counts.
    terms: Jagged,
    /// For each column, the last loaded row that it touches. This keeps a column from counting twice in a clique row.
    last_rows: List<u32>,
    /// Indexed by column, like `shares` and `slacks`.
    variables: List<Variable>,
    /// The shares after the last sweep.
    shares: List<f32>,
    /// For each row, the least step size among its terms. It is added to the curvature, which would be zero in a row whose
    /// terms have no share.
    least_step_sizes: List<f32>,
    /// What the trimmed prices pay for each column beyond its weight. Negative if they pay too little.
    slacks: List<f32>,
}

impl Programme {
    pub fn new(weights: &[i64], is_scattered: bool) -> Self {
        let order = weights.len();
        let mean = weights.iter().sum::<i64>().max(1) as f32 / order as f32;
        Self {
            weights: weights
                .iter()
                .map(|&weight| (weight as f32 / mean).max(LEAST_WEIGHT))
                .collect(),
            trimmed_prices: List::new(),
            mean_weight: mean.into(),
            is_scattered,
            rows: Pool::new(order),
            columns: Pool::new(order),
            columns_at: Jagged::default(),
            terms: Jagged::default(),
            last_rows: List::new(),
            variables: List::new(),
            shares: List::new(),
            least_step_sizes: List::new(),
            slacks: List::new(),
        }
    }

    /// A cold start. For the first prices, each vertex spreads a fraction of its weight evenly over its cliques. The first
    /// columns are the single vertices, and the large cliques that are nearly clusters. All rows must be clique rows.
    pub fn make_first_guess(&mut self, graph: &Adjacency) {
        let mut cliques_at = Jagged::default();
        self.rows.index(&mut cliques_at, |_| true);
        let weight_per_clique = |&member: &Vertex| {
            self.weights[member as usize] / cliques_at.get(member as usize).len() as f32
        };
        for (row, members) in self.rows.entries.iter_mut().zip(self.rows.members.iter()) {
            row.value = FIRST_PRICE_FRACTION * members.iter().map(weight_per_clique).sum::<f32>();
            let degrees: usize = members.iter().map(|&member| graph.degree(member)).sum();
            let is_large = members.len() >= LEAST_FIRST_COLUMN_SIZE;
            // This compares the number of members with their mean degree, both multiplied by that number.
            let is_nearly_cluster = (members.len() * members.len()) as f64
                >= LEAST_FIRST_COLUMN_FRACTION * degrees as f64;
            if is_large && is_nearly_cluster {
                self.columns.add(members, ());
            }
        }
        graph.vertices().for_each(|vertex| self.columns.add(&[vertex], ()));
        self.trimmed_prices.refill(self.rows.entries.iter().map(|row| row.value));
    }

    /// Drops idle rows and columns, and sets up each column as if all prices were zero. [`Self::load_row`] must then be
    /// called for each row, in order. `positions` has each vertex's position in the order by which the pools are sorted.
    pub fn load_columns(&mut self, positions: &[u32]) {
        self.rows.purge_and_sort(ROW_PATIENCE, positions);
        self.columns.purge_and_sort(COLUMN_PATIENCE, positions);
        self.columns.index(&mut self.columns_at, |_| true);
        self.terms.clear();
        self.least_step_sizes.clear();
        self.last_rows.refill(self.columns.entries.iter().map(|_| u32::MAX));
        self.shares.refill(self.columns.entries.iter().map(|column| column.value));
        let variable = |(members, share): (&[Vertex], &f32)| {
            let weight: f32 = members.iter().map(|&member| self.weights[member as usize]).sum();
            // Without prices the excess is the weight, so `step_size × excess` is `STRIDE`.
            Variable { unclamped: share + STRIDE, step_size: STRIDE / weight }
        };
        self.variables.refill(self.columns.members.iter().zip(&self.shares).map(variable));
    }

    /// Lists the terms of the row at `index`, and takes its price off their excesses. Returns the work done.
    #[inline]
    pub fn load_row(&mut self, index: usize) -> usize {
        // `stages_ahead` looks up to 6 rows ahead.
        if self.is_scattered && index + 6 < self.rows.len() {
            let rows = stages_ahead(
                #[inline(always)]
                |ahead| self.rows.members.get(index + ahead),
            );
            self.columns_at.prefetch_lists(rows, |column| {
                prefetch(&self.last_rows[column]);
                prefetch(&self.variables[column]);
            });
        }
        let (row, mut work) = (&self.rows.entries[index], 30);
        for &member in self.rows.members.get(index) {
            let columns = self.columns_at.get(member as usize);
            work += 6 + 2 * columns.len();
            self.terms.append_where(columns, |column| {
                let last_row =
                    std::mem::replace(&mut self.last_rows[column as usize], index as u32);
                // A column counts the first time, and in a rank row every time. `|` needs no conditional jump.
                (last_row != index as u32) | (row.kind != RowKind::Clique)
            });
        }
        // Ends the list that the loop has appended to.
        self.terms.push([]);
        let mut least_step_size = f32::MAX;
        for &column in self.terms.get(index) {
            let variable = &mut self.variables[column as usize];
            variable.unclamped -= variable.step_size * row.value;
            least_step_size = lesser(least_step_size, variable.step_size);
        }
        self.least_step_sizes.push(least_step_size);
        work + 2 * self.terms.get(index).len()
    }

    /// Starts to load the `values` of the columns that come a little after the row at `index`.
    #[inline(always)]
    fn prefetch_after<T>(&self, index: usize, values: &[T]) {
        if self.is_scattered {
            self.terms
                .items_ahead(index, LOOKAHEAD)
                .iter()
                .for_each(|&column| prefetch(&values[column as usize]));
        }
    }

    /// The most work that the cover does from the end of one pass to the start of the next. It cannot pause in that work.
    /// The dearest such step in `next_phase` is charged as three passes over both pools.
    pub fn pass_work(&self) -> usize {
        3 * (self.rows.pass_work() + self.columns.pass_work())
    }

    /// An estimate of the work of one sweep, once the rows are loaded.
    pub fn sweep_work(&self) -> usize {
        20 * self.rows.len() + 2 * self.terms.items().len()
    }

    /// One Newton step on a row's price: `(load − capacity) / curvature`. The *curvature* is how fast the load falls as the
    /// price rises: the summed step sizes of the terms that have a share. Returns the work done.
    #[inline(always)]
    pub fn step(&mut self, index: usize) -> usize {
        self.prefetch_after(index, &self.variables);
        let (row, terms) = (&mut self.rows.entries[index], self.terms.get(index));
        let (mut load, mut curvature) = (0.0, self.least_step_sizes[index]);
        for &column in terms {
            let Variable { unclamped, step_size } = self.variables[column as usize];
            // Only columns with a positive share count. The mask selects them without a conditional jump.
            let used_mask = 0u32.wrapping_sub(u32::from(unclamped > 0.0));
            load += f32::from_bits(unclamped.to_bits() & used_mask);
            curvature += f32::from_bits(step_size.to_bits() & used_mask);
        }
        // A column that counts `k` times in a rank row is paid `k` times the price. So the sum above is too low there.
        // The rank stands in for `k`, which is at most the rank.
        if let RowKind::Rank(rank) = row.kind {
            curvature *= CURVATURE_PER_RANK * f32::from(rank.clamp(2, MOST_CURVED_RANK));
        }
        // With whole steps, the price of a long row swings from sweep to sweep.
        let damping = if terms.len() > MOST_UNDAMPED_TERMS { DAMPING } else { 1.0 };
        // The fall is negative for an overfilled row, which gets dearer. No price falls below zero.
        let fall = damping * (f32::from(row.kind.capacity()) - load) / curvature;
        let change = -lesser(fall, row.value);
        // This only saves time, mostly for the rows that have room and no price.
        if change == 0.0 {
            return 10 + terms.len();
        }
        row.value += change;
        for &column in terms {
            let variable = &mut self.variables[column as usize];
            variable.unclamped -= variable.step_size * change;
        }
        25 + 2 * terms.len()
    }

    /// Stores the current shares, from which the next sweep starts. Returns the work done.
    pub fn end_sweep(&mut self) -> usize {
        for (variable, share) in self.variables.iter_mut().zip(&mut self.shares) {
            let new_share = -lesser(-variable.unclamped, 0.0); // `max(unclamped, 0)`
            let old_share = std::mem::replace(share, new_share);
            // The stored share is a summand of `unclamped`.
            variable.unclamped += new_share - old_share;
        }
        self.shares.len()
    }

    /// After the last sweep: saves the shares in the pool, and starts the trimmed prices from the programme's own.
    pub fn begin_trimming(&mut self) {
        // The slack is minus the excess, from `unclamped = share + step_size × excess`.
        let slack = |(variable, share): (&Variable, &f32)| {
            (share - variable.unclamped) / variable.step_size
        };
        self.slacks.refill(self.variables.iter().zip(&self.shares).map(slack));
        for (column, &share) in self.columns.entries.iter_mut().zip(&self.shares) {
            column.value = share;
        }
        self.trimmed_prices.refill(self.rows.entries.iter().map(|row| row.value));
    }

    /// Makes `cliques` the clique rows whose audited price is at least [`DEAR_CLIQUE_FRACTION`] of some member's weight.
    pub fn list_dear_cliques(&self, cliques: &mut Jagged) {
        cliques.clear();
        for (row, members) in self.rows.entries.iter().zip(self.rows.members.iter()) {
            let is_paid_well = |&member: &Vertex| {
                row.audited >= DEAR_CLIQUE_FRACTION * self.weights[member as usize]
            };
            if row.kind == RowKind::Clique && members.iter().any(is_paid_well) {
                cliques.push(members.iter().copied());
            }
        }
    }

    /// Makes `point` how much of each vertex is deleted: 1 less the shares of its columns, and at least 0.
    pub fn write_point(&self, point: &mut List<f64>) {
        point.refill(self.weights.iter().map(|_| 1.0));
        for (&share, members) in self.shares.iter().zip(self.columns.members.iter()) {
            for &member in members {
                point[member as usize] = (point[member as usize] - f64::from(share)).max(0.0);
            }
        }
    }

    /// Dual smoothing: moves the trimmed prices by `fraction` of the way back to the last audit's prices. Those paid for every
    /// cluster, so the next audit has less to add, and its columns depend less on the swings of the prices.
    pub fn smooth(&mut self, fraction: f32) {
        for (price, row) in self.trimmed_prices.iter_mut().zip(&self.rows.entries) {
            *price += fraction * (row.audited - *price);
        }
    }

    /// Stores the audit's `prices`. Each of the programme's own prices moves by a fraction of the audit's change to the trimmed
    /// price. Otherwise the next sweeps would start from prices that are known to underpay many clusters.
    pub fn take_audited(&mut self, prices: impl Iterator<Item = f32>) {
        for ((row, trimmed), price) in
            self.rows.entries.iter_mut().zip(&self.trimmed_prices).zip(prices)
        {
            row.value = (row.value + AUDIT_FEEDBACK * (price - trimmed)).max(0.0);
            row.audited = price;
        }
    }

    /// Moves the trimmed price of the row at `index`, up or down, by `fraction` of the way to the least price that pays for
    /// all its terms. Returns the work done.
    #[inline(always)]
    pub fn trim(&mut self, index: usize, fraction: f32) -> usize {
        self.prefetch_after(index, &self.slacks);
        let (price, terms) = (&mut self.trimmed_prices[index], self.terms.get(index));
        // A row without a price gets none, which saves reading its terms. The audit pays for whatever those lack.
        if *price == 0.0 {
            return 3;
        }
        // The slack of a column that counts `k` times in a rank row moves `k` times as far as the price. So the last pass,
        // whose `fraction` is 1, skips such rows. The first pass goes half-way and overshoots if `k` > 2, which the audit mends.
        if self.rows.entries[index].kind != RowKind::Clique && fraction == 1.0 {
            return 3;
        }
        let least_slack = terms
            .iter()
            .fold(f32::MAX, |least, &column| lesser(least, self.slacks[column as usize]));
        let decrease = lesser(fraction * least_slack, *price);
        *price -= decrease;
        terms.iter().for_each(|&column| self.slacks[column as usize] -= decrease);
        25 + 2 * terms.len()
    }
}

/// The minimum in one instruction, where `f32::min` takes several.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

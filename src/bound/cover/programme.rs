//! The restricted master problem: the cover's linear programme on the rows and columns in use, solved by first-order steps.
//!
//! The programme maximises the weight that is kept. A column is a possible cluster. A row limits the columns that meet its
//! vertices ([`RowKind`]), and its dual value is its *price*. The pools hold each row's price and each column's share as `value`.
//!
//! The method is coordinate descent on an augmented Lagrangian. A column's *excess* is its weight less what the rows'
//! prices pay for it. Its *share*, the primal value, is taken to be `max(0, share after the last sweep + step × excess)`. A
//! *sweep* moves each row's price by a Newton step toward the price at which the shares just fill the row.
//!
//! The prices swing about their optimum, so a copy of them is *trimmed* for the bound: each is moved toward the least value
//! that pays for all its columns. Nothing here affects validity, since [`super::audit`] makes a valid bound of any prices. The
//! prices of that bound are the rows' `audited` prices.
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
    /// The share after the last sweep, plus `step` times the excess. The current share is this value, or zero if it is
    /// negative.
    unclamped: f32,
    /// [`STRIDE`] over the column's weight.
    step: f32,
}

pub(super) struct Programme {
    pub rows: Pool<RowKind>,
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
    /// For each row, the least step among its terms. It is added to the curvature, which would be zero in a row whose
    /// columns have no share.
    least_steps: List<f32>,
    /// What the trimmed prices pay for each column beyond its weight. Negative if they pay too little.
    slacks: List<f32>,
}

impl Programme {
    pub fn new(weights: &[i64], is_scattered: bool) -> Self {
        let order = weights.len();
        let mean = weights.iter().sum::<i64>().max(1) as f32 / order as f32;
        Self {
            weights: weights.iter().map(|&weight| (weight as f32 / mean).max(1e-6)).collect(),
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
            least_steps: List::new(),
            slacks: List::new(),
        }
    }

    /// A cold start. For the first prices, each vertex spreads a fraction of its weight evenly over its cliques. The first
    /// columns are the single vertices, and the large cliques that hold much of their members' neighbourhoods.
    pub fn make_first_guess(&mut self, graph: &Adjacency) {
        let mut cliques_at = Jagged::default();
        self.rows.index(&mut cliques_at, |_| true);
        let weight_per_clique = |&member: &Vertex| {
            self.weights[member as usize] / cliques_at.get(member as usize).len() as f32
        };
        for (row, members) in self.rows.entries.iter_mut().zip(self.rows.members.iter()) {
            row.value = FIRST_PRICE_FRACTION * members.iter().map(weight_per_clique).sum::<f32>();
            let degrees: usize = members.iter().map(|&member| graph.degree(member)).sum();
            if members.len() >= LEAST_FIRST_COLUMN_SIZE
                && (members.len() * members.len()) as f64
                    >= LEAST_FIRST_COLUMN_FRACTION * degrees as f64
            {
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
        self.least_steps.clear();
        self.last_rows.refill(self.columns.entries.iter().map(|_| u32::MAX));
        self.shares.refill(self.columns.entries.iter().map(|column| column.value));
        let variable = |(members, share): (&[Vertex], &f32)| {
            let weight: f32 = members.iter().map(|&member| self.weights[member as usize]).sum();
            // Without prices the excess is the weight, so `step × excess` is the stride.
            Variable { unclamped: share + STRIDE, step: STRIDE / weight }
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
                (last_row != index as u32) | (row.kind != RowKind::Clique)
            });
        }
        // Ends the list that the loop has appended to.
        self.terms.push([]);
        let mut least_step = f32::MAX;
        for &column in self.terms.get(index) {
            let variable = &mut self.variables[column as usize];
            variable.unclamped -= variable.step * row.value;
            least_step = lesser(least_step, variable.step);
        }
        self.least_steps.push(least_step);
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
    pub fn pass_work(&self) -> usize {
        3 * (self.rows.pass_work() + self.columns.pass_work())
    }

    /// An estimate of the work of one sweep, once the rows are loaded.
    pub fn sweep_work(&self) -> usize {
        20 * self.rows.len() + 2 * self.terms.items().len()
    }

    /// One Newton step on a row's price: `(load − capacity) / curvature`. The *load* sums the shares of the row's terms. The
    /// curvature sums their steps, and is how fast the load falls as the price rises. Returns the work done.
    #[inline(always)]
    pub fn step(&mut self, index: usize) -> usize {
        self.prefetch_after(index, &self.variables);
        let (row, terms) = (&mut self.rows.entries[index], self.terms.get(index));
        let (mut load, mut curvature) = (0.0, self.least_steps[index]);
        for &column in terms {
            let Variable { unclamped, step } = self.variables[column as usize];
            // Only columns with a positive share count. The mask selects them without a conditional jump.
            let used_mask = 0u32.wrapping_sub(u32::from(unclamped > 0.0));
            load += f32::from_bits(unclamped.to_bits() & used_mask);
            curvature += f32::from_bits(step.to_bits() & used_mask);
        }
        // A column may count several times in a rank row, so that row's price needs shorter steps.
        if let RowKind::Rank(rank) = row.kind {
            curvature *= CURVATURE_PER_RANK * f32::from(rank.clamp(2, MOST_CURVED_RANK));
        }
        let damping = if terms.len() > MOST_UNDAMPED_TERMS { DAMPING } else { 1.0 };
        // An overfilled row gets dearer, and any other gets cheaper, down to a price of zero.
        let change =
            -lesser(damping * (f32::from(row.kind.capacity()) - load) / curvature, row.value);
        if change == 0.0 {
            return 10 + terms.len();
        }
        row.value += change;
        for &column in terms {
            let variable = &mut self.variables[column as usize];
            variable.unclamped -= variable.step * change;
        }
        25 + 2 * terms.len()
    }

    /// Stores the current shares, from which the next sweep starts. Returns the work done.
    pub fn end_sweep(&mut self) -> usize {
        for (variable, share) in self.variables.iter_mut().zip(&mut self.shares) {
            // This is `max(unclamped, 0)`. `unclamped` includes the stored share, and so moves as far as that does.
            let new_share = -lesser(-variable.unclamped, 0.0);
            variable.unclamped += new_share - std::mem::replace(share, new_share);
        }
        self.shares.len()
    }

    /// After the last sweep: saves the shares in the pool, and starts the trimmed prices from the programme's own.
    pub fn begin_trimming(&mut self) {
        // The slack is minus the excess, from `unclamped = share + step × excess`.
        let slack =
            |(variable, share): (&Variable, &f32)| (share - variable.unclamped) / variable.step;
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

    /// How much of each vertex the shares delete.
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
    /// all its columns. A price of zero stays. Returns the work done.
    #[inline(always)]
    pub fn trim(&mut self, index: usize, fraction: f32) -> usize {
        self.prefetch_after(index, &self.slacks);
        let (price, terms) = (&mut self.trimmed_prices[index], self.terms.get(index));
        // A column may count several times in a rank row, so going all the way would overshoot there.
        if *price == 0.0 || self.rows.entries[index].kind != RowKind::Clique && fraction == 1.0 {
            return 3;
        }
        let least = terms
            .iter()
            .fold(f32::MAX, |least, &column| lesser(least, self.slacks[column as usize]));
        let decrease = lesser(fraction * least, *price);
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

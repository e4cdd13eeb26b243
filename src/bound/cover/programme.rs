//! The linear programme on the rows and columns in use, solved by first-order steps.
//!
//! Prices are raised and lowered one at a time on the augmented Lagrangian, which also yields each
//! column's share. Floats only steer; [`super::audit`] decides.

use super::pool::Pool;
use super::tuning::{
    AUDIT_FEEDBACK, COLUMN_PATIENCE, CURVATURE_PER_RANK, DAMPING, DEAR_CLIQUE_SHARE,
    FIRST_PRICE_SHARE, LEAST_SEED_SHARE, LEAST_SEED_SIZE, MOST_CURVED_RANK, MOST_UNDAMPED_TERMS,
    ROW_PATIENCE, STRIDE,
};
use crate::base::bits::prefetch;
use crate::base::graph::{Adjacency, Jagged, Vertex, stages_ahead};
use crate::host::memory::List;

/// How many terms ahead a pass loads the columns, if they outgrow the cache.
const LOOKAHEAD: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Row {
    /// One cluster at most touches a clique.
    Clique,
    /// At most this many of the members are kept.
    Rank(u16),
}

impl Row {
    #[inline]
    pub fn capacity(self) -> u16 {
        match self {
            Self::Clique => 1,
            Self::Rank(rank) => rank,
        }
    }
}

#[derive(Clone, Copy)]
struct Variable {
    /// The share at the end of the last sweep, plus `step` times the excess. Where it is positive, it
    /// is the share.
    raw: f32,
    step: f32,
}

pub(super) struct Programme {
    pub rows: Pool<Row>,
    pub columns: Pool<()>,
    /// The prices, lowered as far as the columns in use allow. They give the bound.
    pub trimmed_prices: List<f32>,
    pub mean_weight: f64,
    /// Whether its passes load their data ahead. See [`Adjacency::is_scattered`].
    pub is_scattered: bool,
    /// In units of their mean, and none zero.
    weights: List<f32>,
    columns_at: Jagged,
    /// For each row, the columns that count in it, each as often as it counts.
    terms: Jagged,
    /// The last row in which each column was met.
    last_rows: List<u32>,
    variables: List<Variable>,
    shares: List<f32>,
    /// For each row, the least step of a column at one of its members.
    least_steps: List<f32>,
    /// What each column is paid beyond its weight, by the trimmed prices.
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

    /// Each vertex spreads a part of its weight over its cliques. The first columns are the single vertices,
    /// and the cliques that hold much of their members' neighbourhoods.
    pub fn make_first_guess(&mut self, graph: &Adjacency) {
        let mut cliques_at = Jagged::default();
        self.rows.index(&mut cliques_at, |_| true);
        let part = |&member: &Vertex| {
            self.weights[member as usize] / cliques_at.get(member as usize).len() as f32
        };
        for (row, members) in self.rows.entries.iter_mut().zip(self.rows.members.iter()) {
            row.value = FIRST_PRICE_SHARE * members.iter().map(part).sum::<f32>();
            let degrees: usize = members.iter().map(|&member| graph.degree(member)).sum();
            if members.len() >= LEAST_SEED_SIZE
                && (members.len() * members.len()) as f64 >= LEAST_SEED_SHARE * degrees as f64
            {
                self.columns.add(members, ());
            }
        }
        graph.vertices().for_each(|vertex| self.columns.add(&[vertex], ()));
        self.trimmed_prices.refill(self.rows.entries.iter().map(|row| row.value));
    }

    /// Drops idle rows and columns, and sets up the columns. Each row must then be entered, in turn.
    pub fn enter_columns(&mut self, turns: &[u32]) {
        self.rows.renew(ROW_PATIENCE, turns);
        self.columns.renew(COLUMN_PATIENCE, turns);
        self.columns.index(&mut self.columns_at, |_| true);
        self.terms.clear();
        self.least_steps.clear();
        self.last_rows.refill(self.columns.entries.iter().map(|_| u32::MAX));
        self.shares.refill(self.columns.entries.iter().map(|column| column.value));
        let variable = |(members, share): (&[Vertex], &f32)| {
            let weight: f32 = members.iter().map(|&member| self.weights[member as usize]).sum();
            Variable { raw: share + STRIDE, step: STRIDE / weight }
        };
        self.variables.refill(self.columns.members.iter().zip(&self.shares).map(variable));
    }

    /// Returns the work done.
    #[inline]
    pub fn enter_row(&mut self, index: usize) -> usize {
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
                (last_row != index as u32) | (row.kind != Row::Clique)
            });
        }
        self.terms.push([]);
        let mut least_step = f32::MAX;
        for &column in self.terms.get(index) {
            let variable = &mut self.variables[column as usize];
            variable.raw -= variable.step * row.value;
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
                .for_each(|&it| prefetch(&values[it as usize]));
        }
    }

    /// The most that is done between two phases.
    pub fn pass_work(&self) -> usize {
        3 * (self.rows.pass_work() + self.columns.pass_work())
    }

    /// About, once the rows have been entered.
    pub fn sweep_work(&self) -> usize {
        20 * self.rows.len() + 2 * self.terms.items().len()
    }

    /// One Newton step on a row's price. Returns the work done.
    #[inline(always)]
    pub fn step(&mut self, index: usize) -> usize {
        self.prefetch_after(index, &self.variables);
        let (row, terms) = (&mut self.rows.entries[index], self.terms.get(index));
        let (mut load, mut curvature) = (0.0, self.least_steps[index]);
        for &column in terms {
            let Variable { raw, step } = self.variables[column as usize];
            let is_used = 0u32.wrapping_sub(u32::from(raw > 0.0));
            load += f32::from_bits(raw.to_bits() & is_used);
            curvature += f32::from_bits(step.to_bits() & is_used);
        }
        if let Row::Rank(rank) = row.kind {
            curvature *= CURVATURE_PER_RANK * f32::from(rank.clamp(2, MOST_CURVED_RANK));
        }
        let damping = if terms.len() > MOST_UNDAMPED_TERMS { DAMPING } else { 1.0 };
        let change =
            -lesser(damping * (f32::from(row.kind.capacity()) - load) / curvature, row.value);
        if change == 0.0 {
            return 10 + terms.len();
        }
        row.value += change;
        for &column in terms {
            let variable = &mut self.variables[column as usize];
            variable.raw -= variable.step * change;
        }
        25 + 2 * terms.len()
    }

    /// Moves the shares to where the prices put them. Returns the work done.
    pub fn end_sweep(&mut self) -> usize {
        for (variable, share) in self.variables.iter_mut().zip(&mut self.shares) {
            let new_share = -lesser(-variable.raw, 0.0);
            variable.raw += new_share - std::mem::replace(share, new_share);
        }
        self.shares.len()
    }

    /// After the last sweep.
    pub fn begin_trimming(&mut self) {
        let slack = |(variable, share): (&Variable, &f32)| (share - variable.raw) / variable.step;
        self.slacks.refill(self.variables.iter().zip(&self.shares).map(slack));
        for (column, &share) in self.columns.entries.iter_mut().zip(&self.shares) {
            column.value = share;
        }
        self.trimmed_prices.refill(self.rows.entries.iter().map(|row| row.value));
    }

    pub fn list_dear_cliques(&self, cliques: &mut Jagged) {
        cliques.clear();
        for (row, members) in self.rows.entries.iter().zip(self.rows.members.iter()) {
            let is_paid_well =
                |&member: &Vertex| row.audited >= DEAR_CLIQUE_SHARE * self.weights[member as usize];
            if row.kind == Row::Clique && members.iter().any(is_paid_well) {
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

    /// Takes the trimmed prices back by `share` of the way to the last audit's. Those paid for every
    /// cluster, so less is left to add, and the columns found depend less on the swings of the prices.
    pub fn smooth(&mut self, share: f32) {
        for (price, row) in self.trimmed_prices.iter_mut().zip(&self.rows.entries) {
            *price += share * (row.audited - *price);
        }
    }

    /// A share of what the audit has added to the trimmed prices is added to the programme's too. Otherwise the next sweeps start
    /// from prices that are known to miss many clusters.
    pub fn take_audited(&mut self, prices: impl Iterator<Item = f32>) {
        for ((row, trimmed), price) in
            self.rows.entries.iter_mut().zip(&self.trimmed_prices).zip(prices)
        {
            row.value = (row.value + AUDIT_FEEDBACK * (price - trimmed)).max(0.0);
            row.audited = price;
        }
    }

    /// Moves a trimmed price by `share` of the way to the least that pays for all of
    /// its columns. Returns the work done.
    #[inline(always)]
    pub fn trim(&mut self, index: usize, share: f32) -> usize {
        self.prefetch_after(index, &self.slacks);
        let (price, terms) = (&mut self.trimmed_prices[index], self.terms.get(index));
        // A column may count several times in a rank row, and a full cut would overshoot.
        if *price == 0.0 || self.rows.entries[index].kind != Row::Clique && share == 1.0 {
            return 3;
        }
        let least = terms
            .iter()
            .fold(f32::MAX, |least, &column| lesser(least, self.slacks[column as usize]));
        let cut = lesser(share * least, *price);
        *price -= cut;
        terms.iter().for_each(|&column| self.slacks[column as usize] -= cut);
        25 + 2 * terms.len()
    }
}

/// One instruction, where `f32::min` takes several.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

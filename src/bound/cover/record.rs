//! Warm starts: a cover's rows and columns, saved for a child in the tree search or for a later solve of a changed graph.
//!
//! A column is a possible cluster, and its `value` is its share. A row is a clique that at most one cluster touches, or a set of
//! which at most `rank` vertices are kept. Its `value` is its price. Every iteration *audits* (checks and repairs) the prices, so
//! inherited values cannot make a bound invalid. Only the rows themselves must hold in the new graph.

use super::Cover;
use super::pool::{Pool, SavedPool};
use super::programme::{Programme, RowKind};
use crate::base::graph::Vertex;
use crate::host::memory::List;
use crate::work::control::Meter;

/// A warm start counts for at most this many iterations, since a cover's settings make later iterations long.
const MOST_INHERITED_ITERATIONS: usize = 7;
/// Added to each vertex's shares in [`Cover::follow_weights`], since a deleted vertex may be kept at its new weight.
const LEAST_KEPT_SHARE: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct CoverRecord {
    rows: SavedPool<RowKind>,
    columns: SavedPool<()>,
    /// The unit of the saved prices.
    mean_weight: f64,
    /// How many iterations went into the rows, inherited ones included.
    iterations: usize,
}

impl CoverRecord {
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.columns.bytes()
    }
}

impl Cover {
    pub fn record(&self) -> CoverRecord {
        let Programme { rows, columns, mean_weight, .. } = &self.programme;
        let iterations = self.inherited_iterations + self.ascent.iterations();
        CoverRecord {
            rows: rows.save(),
            columns: columns.save(),
            mean_weight: *mean_weight,
            iterations,
        }
    }

    /// A record for the subgraph on `members`, whose vertex `i` is `members[i]`.
    pub fn restrict(&self, members: &[Vertex], meter: &mut Meter) -> CoverRecord {
        let mut images = List::filled(self.programme.rows.order(), None);
        (0..).zip(members).for_each(|(place, &member)| images[member as usize] = Some(place));
        let (whole, one_component) = (self.record(), List::filled(members.len(), 0));
        meter.charge(whole.bytes());
        let (mut rows, mut columns) = (Pool::new(members.len()), Pool::new(members.len()));
        rows.inherit(&whole.rows, &images, &one_component, 1.0);
        columns.inherit(&whole.columns, &images, &one_component, 1.0);
        CoverRecord { rows: rows.save(), columns: columns.save(), ..whole }
    }

    /// Adapts inherited prices to changed weights. A row's price pays for its kept members, so it is scaled as their weight
    /// has changed. Both `old` and `new` are indexed by this graph's vertices.
    pub fn follow_weights(&mut self, old: &[f64], new: &[i64]) {
        let Programme { rows, columns, .. } = &mut self.programme;
        let mut kept = List::filled(old.len(), LEAST_KEPT_SHARE);
        for (column, members) in columns.entries.iter().zip(columns.members.iter()) {
            members.iter().for_each(|&member| kept[member as usize] += f64::from(column.value));
        }
        for (row, members) in rows.entries.iter_mut().zip(rows.members.iter()) {
            let (mut before, mut after) = (0.0, 0.0);
            for member in members.iter().map(|&member| member as usize) {
                before += kept[member] * old[member];
                after += kept[member] * new[member] as f64;
            }
            let ratio = (after / before) as f32;
            // Members without weight give a ratio of 0, infinity or NaN. The price then stays.
            if ratio.is_normal() {
                row.value *= ratio;
                row.audited *= ratio;
            }
        }
    }

    /// Takes over the rows and columns of `record`, before the first call of `advance`. One old unit of weight is `scale`
    /// new units. A cover may inherit from several records.
    ///
    /// `images` gives the new number of each old vertex, and must map an induced subgraph of the old graph onto an induced
    /// subgraph of this graph. Then what is left of a row or a column stays valid. One that spans two components is dropped.
    pub fn inherit(&mut self, record: &CoverRecord, images: &[Option<Vertex>], scale: f64) {
        let price_scale = (scale * record.mean_weight / self.programme.mean_weight) as f32;
        // The prices are of no use if the scale is beyond `f32`, or if no iteration has audited them.
        if !price_scale.is_normal() || record.iterations == 0 {
            return;
        }
        self.programme.rows.inherit(&record.rows, images, &self.audit.labels, price_scale);
        self.programme.columns.inherit(&record.columns, images, &self.audit.labels, 1.0);
        // The cover seeks no first cliques where all vertices are marked as inherited.
        if self.is_inherited.is_empty() {
            self.is_inherited = List::filled(self.programme.rows.order(), false);
        }
        images.iter().flatten().for_each(|&vertex| self.is_inherited[vertex as usize] = true);
        self.inherited_iterations =
            self.inherited_iterations.max(record.iterations.min(MOST_INHERITED_ITERATIONS));
    }
}

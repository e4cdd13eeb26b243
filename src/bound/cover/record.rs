//! A cover's rows and columns, kept for a later graph.

use super::Cover;
use super::pool::{Pool, Sets};
use super::programme::{Programme, Row};
use crate::base::graph::Vertex;
use crate::host::memory::List;
use crate::work::control::Meter;

/// An inherited cover goes on at this cycle at most, since later ones are long.
const MOST_INHERITED_CYCLES: usize = 7;
/// A vertex that was deleted may be kept at its new weight, so it counts a little too.
const LEAST_KEPT_SHARE: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct CoverRecord {
    rows: Sets<Row>,
    columns: Sets<()>,
    mean_weight: f64,
    cycles: usize,
}

impl CoverRecord {
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.columns.bytes()
    }
}

impl Cover {
    /// Its rows and columns as they stand.
    pub fn record(&self) -> CoverRecord {
        let Programme { rows, columns, mean_weight, .. } = &self.programme;
        let cycles = self.inherited_cycles + self.ascent.cycles();
        CoverRecord {
            rows: rows.sets(),
            columns: columns.sets(),
            mean_weight: *mean_weight,
            cycles,
        }
    }

    /// The same for the subgraph on `members`.
    pub fn restrict(&self, members: &[Vertex], meter: &mut Meter) -> CoverRecord {
        let mut images = List::filled(self.programme.rows.order(), None);
        (0..).zip(members).for_each(|(place, &member)| images[member as usize] = Some(place));
        let (whole, labels) = (self.record(), List::filled(members.len(), 0));
        meter.charge(whole.bytes());
        let (mut rows, mut columns) = (Pool::new(members.len()), Pool::new(members.len()));
        rows.inherit(&whole.rows, &images, &labels, 1.0);
        columns.inherit(&whole.columns, &images, &labels, 1.0);
        CoverRecord { rows: rows.sets(), columns: columns.sets(), ..whole }
    }

    /// After inheriting. A row's price pays for those of its members that are kept, so it changes as their weight has.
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
            if ratio.is_normal() {
                row.value *= ratio;
                row.audited *= ratio;
            }
        }
    }

    /// Before the first step. `images` map an induced subgraph of the old graph to one of this, so what
    /// is left of a clique is one, and what is left of a rank row holds. An old weight is `scale` new ones.
    pub fn inherit(&mut self, record: &CoverRecord, images: &[Option<Vertex>], scale: f64) {
        let price_scale = (scale * record.mean_weight / self.programme.mean_weight) as f32;
        if !price_scale.is_normal() || record.cycles == 0 {
            return;
        }
        self.programme.rows.inherit(&record.rows, images, &self.audit.labels, price_scale);
        self.programme.columns.inherit(&record.columns, images, &self.audit.labels, 1.0);
        if self.is_inherited.is_empty() {
            self.is_inherited = List::filled(self.programme.rows.order(), false);
        }
        images.iter().flatten().for_each(|&vertex| self.is_inherited[vertex as usize] = true);
        self.inherited_cycles = self.inherited_cycles.max(record.cycles.min(MOST_INHERITED_CYCLES));
    }
}

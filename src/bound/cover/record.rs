//! A cover's rows and columns, kept for a later graph.

use super::Cover;
use super::pool::Sets;
use super::programme::Row;
use crate::base::graph::Vertex;
use crate::host::memory::List;

/// An inherited cover goes on at this cycle at most, since later ones are long.
const MOST_INHERITED_CYCLES: usize = 7;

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
    /// `None` before there are prices worth keeping.
    pub fn into_record(self) -> Option<CoverRecord> {
        let (programme, cycles) = (self.programme, self.inherited_cycles + self.cycles);
        (cycles > 0).then(|| CoverRecord {
            rows: programme.rows.into_sets(),
            columns: programme.columns.into_sets(),
            mean_weight: programme.mean_weight,
            cycles,
        })
    }

    /// Before the first step. `images` map an induced subgraph of the old graph to one of this, so what
    /// is left of a clique is one, and what is left of a rank row holds. An old weight is `scale` new ones.
    pub fn inherit(&mut self, record: &CoverRecord, images: &[Option<Vertex>], scale: f64) {
        let price_scale = (scale * record.mean_weight / self.programme.mean_weight) as f32;
        if !price_scale.is_normal() {
            return;
        }
        self.programme.rows.inherit(&record.rows, images, price_scale);
        self.programme.columns.inherit(&record.columns, images, 1.0);
        if self.is_inherited.is_empty() {
            self.is_inherited = List::filled(self.programme.rows.order(), false);
        }
        images.iter().flatten().for_each(|&vertex| self.is_inherited[vertex as usize] = true);
        self.inherited_cycles = self.inherited_cycles.max(record.cycles.min(MOST_INHERITED_CYCLES));
    }
}

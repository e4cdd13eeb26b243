//! The work of `improve` when there is no limit.

use super::options::{Mode, Options};
use crate::base::cost::Weight;
use crate::base::graph::{Adjacency, Weighted};
use crate::schedule::Inheritance;

const BASE_BUDGET: u64 = 80_000_000;
/// The work for each vertex and edge of the parts, up to each size. On a larger graph work waits on
/// memory, and an element gets less.
const RATES: [(u64, u64); 3] = [(300_000, 4000), (2_000_000, 1400), (u64::MAX, 300)];
/// A part that has changed at all gets this share of its budget: a cycle or two of its bound.
const LEAST_SHARE_AFTER_CHANGE: f64 = 0.2;
/// Past this density, most steps take whole words of edges at a time.
const DENSE: f64 = 0.2;

/// Whether something other than the budget ends the solve.
pub(super) fn is_open_ended(options: &Options) -> bool {
    let has_limit = options.time_limit.is_some() || options.work_limit.is_some();
    options.mode == Mode::Exact || has_limit && !options.keeps_to_budget
}

/// With `may_rest`, what a part inherits has had its work, and needs only a share of it again.
/// `settled_size` is that of the open parts that get none.
pub(super) fn default_budget<W: Weight>(
    parts: &[Weighted<W>],
    inheritances: &[Inheritance],
    settled_size: u64,
    may_rest: bool,
) -> u64 {
    let size = settled_size + parts.iter().map(|part| budgeted_size(&part.graph)).sum::<u64>();
    if !may_rest {
        return budget_for(size);
    }
    let need = |(part, inheritance): (&Weighted<W>, &Inheritance)| {
        let share = if inheritance.novelty < 1e-9 {
            0.0
        } else {
            LEAST_SHARE_AFTER_CHANGE + inheritance.novelty
        };
        share.min(1.0) * budgeted_size(&part.graph) as f64
    };
    let needed: f64 = parts.iter().zip(inheritances).map(need).sum();
    (budget_for(size) as f64 * needed / size.max(1) as f64) as u64
}

pub(super) fn budgeted_size(part: &Adjacency) -> u64 {
    let size = (part.order() + part.edge_count()) as u64;
    if part.density() > DENSE { size / 2 } else { size }
}

pub(super) fn budget_for(size: u64) -> u64 {
    let (mut budget, mut counted) = (BASE_BUDGET, 0);
    for (up_to, rate) in RATES {
        budget += rate * (size.min(up_to) - counted);
        counted = size.min(up_to);
    }
    budget
}

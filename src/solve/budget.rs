//! The work of `improve` when there is no limit.

use super::options::{Mode, Options};
use crate::cost::Weight;
use crate::graph::Weighted;

const BASE_BUDGET: u64 = 50_000_000;
/// The work for each vertex and edge of the parts, up to each size. On a larger graph work waits on
/// memory, and an element gets less.
const RATES: [(u64, u64); 3] = [(300_000, 4000), (2_000_000, 1400), (u64::MAX, 300)];
/// Past this density, most steps take whole words of edges at a time.
const DENSE: f64 = 0.2;

/// Whether something other than the budget ends the solve.
pub(super) fn is_open_ended(options: &Options) -> bool {
    options.mode == Mode::Exact || options.time_limit.is_some() || options.work_limit.is_some()
}

pub(super) fn budgeted_size<W: Weight>(part: &Weighted<W>) -> u64 {
    (if part.graph.density() > DENSE { part.size() / 2 } else { part.size() }) as u64
}

pub(super) fn default_budget(size: u64) -> u64 {
    let (mut budget, mut counted) = (BASE_BUDGET, 0);
    for (up_to, rate) in RATES {
        budget += rate * (size.min(up_to) - counted);
        counted = size.min(up_to);
    }
    budget
}

//! What each technique did, for `cvd solve --verbose`.

use std::io::{self, Write};

use cvd::Statistic;
use serde::Serialize;

use crate::report::{FirstColumn, aligned};

const HEADINGS: [&str; 7] =
    ["technique", "seconds", "share", "vertices out", "edges out", "cost gain", "bound gain"];

type Row = [String; HEADINGS.len()];

#[derive(Serialize)]
pub struct JsonStatistic {
    technique: &'static str,
    seconds: f64,
    removed_vertices: u64,
    removed_edges: u64,
    cost_gain: f64,
    bound_gain: f64,
}

impl From<&Statistic> for JsonStatistic {
    fn from(statistic: &Statistic) -> Self {
        // JSON has no infinity.
        let finite = |gain: f64| gain.clamp(f64::MIN, f64::MAX);
        Self {
            technique: statistic.technique.name(),
            seconds: statistic.time.as_secs_f64(),
            removed_vertices: statistic.removed_vertices,
            removed_edges: statistic.removed_edges,
            cost_gain: finite(statistic.cost_gain),
            bound_gain: finite(statistic.bound_gain),
        }
    }
}

/// Writes a table on standard error. A failure to write is ignored, since that stream may be closed.
pub fn print_table(statistics: &[Statistic]) {
    let total_seconds = statistics.iter().map(|statistic| statistic.time.as_secs_f64()).sum();
    let mut rows = vec![HEADINGS.map(String::from)];
    rows.extend(statistics.iter().map(|statistic| row(statistic, total_seconds)));
    _ = io::stderr().write_all(aligned(&rows, FirstColumn::Names).as_bytes());
}

fn row(statistic: &Statistic, total_seconds: f64) -> Row {
    let seconds = statistic.time.as_secs_f64();
    [
        statistic.technique.name().to_owned(),
        format!("{seconds:.3}"),
        format!("{:.1} %", 100.0 * seconds / total_seconds),
        figure(statistic.removed_vertices as f64),
        figure(statistic.removed_edges as f64),
        figure(statistic.cost_gain),
        figure(statistic.bound_gain),
    ]
}

/// Formats a count or a gain so that it is short at any scale of costs. Zero is a dash, so that the other figures stand
/// out.
fn figure(value: f64) -> String {
    if value == 0.0 {
        "-".to_owned()
    } else if (0.1..1e12).contains(&value.abs()) {
        format!("{value:.2}").trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        format!("{value:.2e}")
    }
}

//! Sherali-Adams values against the reference, and how far one round reaches.
//!
//! `cargo bench --bench relax -- DATA [values] [reach]`

mod common;

use common::{Instance, instances, is_wanted, table, timed};
use cvd::{Options, StopReason};

fn values() {
    let mut worst = 0f64;
    for row in table("relaxations.tsv") {
        let instance = Instance::load(row.clone(), &row["costs"]);
        for rounds in 0..3 {
            let Some(expected) = instance.number(&format!("round{rounds}")) else { continue };
            let (relaxation, seconds) =
                timed(|| cvd::relax(&instance.graph, rounds, &Options::default()).unwrap());
            let value = relaxation.lower_bound.to_f64();
            println!(
                "{}\t{}\tround {rounds}\t{value:.6}\t{expected}\t{seconds:.3} s",
                instance.name, row["costs"]
            );
            worst = worst.max((value / expected - 1.0).abs());
        }
    }
    println!("# the greatest relative difference is {worst:.1e}");
    assert!(worst <= 1e-5);
}

/// Tries the graphs in order, until three in a row take over a minute.
fn reach() {
    let mut options = Options::default();
    options.set_time_limit_seconds(60.0).unwrap();
    let mut failures = 0;
    for Instance { name, graph, .. } in instances("exact", "unit") {
        let (Ok(relaxation), seconds) = timed(|| cvd::relax(&graph, 1, &options)) else { continue };
        let (order, size, value) =
            (graph.vertex_count(), graph.edge_count().unwrap(), relaxation.lower_bound.to_f64());
        println!(
            "{name}\t{order}\t{size}\t{value:.4}\t{seconds:.2} s\t{}",
            relaxation.stop_reason.name()
        );
        failures = if relaxation.stop_reason == StopReason::Finished { 0 } else { failures + 1 };
        if failures == 3 {
            return;
        }
    }
}

fn main() {
    if is_wanted("values") {
        values();
    }
    if is_wanted("reach") {
        reach();
    }
}

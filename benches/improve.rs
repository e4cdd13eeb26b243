//! The default mode against the reference results.
//!
//! `cargo bench --bench improve -- DATA [limited] [unlimited] [latency] [threads] [scaling]`

mod common;

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use common::families::generate;
use common::{COSTS, FOLDERS, Instance, geometric_mean, instances, is_wanted, solve_checked};
use cvd::{Callback, Canceller, Options};

/// In seconds, for each of the folders: a fifth of what the reference annealer had.
const LIMITS: [f64; 3] = [0.1, 0.4, 2.0];

fn limited_to(seconds: f64) -> Options {
    let mut options = Options::default();
    options.set_time_limit_seconds(seconds).unwrap();
    options
}

fn quality(folder: &str, costs: &str, options: &Options) {
    let (mut ratios, mut gaps, mut beaten, mut missed) = (vec![], vec![], vec![], vec![]);
    let (mut slowest, mut proved, mut star_share) = (0f64, 0, f64::INFINITY);
    for instance in instances(folder, costs) {
        let (solution, seconds) = instance.solve(options);
        let (cost, bound, best) =
            (solution.cost().to_f64(), solution.lower_bound().to_f64(), instance.best_known());
        ratios.push(cost / best);
        gaps.push(cost / bound);
        slowest = slowest.max(seconds);
        proved += usize::from(solution.is_optimal());
        if let Some(star_lp) = instance.number("star_lp").filter(|_| !instance.is_weighted) {
            star_share = star_share.min(bound / star_lp);
        }
        if cost != best {
            let list = if cost < best { &mut beaten } else { &mut missed };
            list.push(format!("{} {cost} ({best})", &instance.name[folder.len() + 1..]));
        }
    }
    let count = ratios.len();
    println!(
        "{folder} {costs}: {}/{count} at or below best known, {} below, {proved} proved; cost/best {:.4}, cost/bound {:.4}, slowest {slowest:.3} s",
        count - missed.len(),
        beaten.len(),
        geometric_mean(ratios),
        geometric_mean(gaps),
    );
    if star_share.is_finite() {
        println!("  least bound/star_lp: {star_share:.4}");
    }
    if options.time_limit.is_some() {
        println!("  beaten: {}\n  missed: {}", beaten.join(", "), missed.join(", "));
    }
}

/// How long the solve outlasts a time limit or a cancellation at `seconds`, whichever is worse.
fn overrun(instance: &Instance, seconds: f64) -> f64 {
    let past_limit = instance.solve(&limited_to(seconds)).1 - seconds;
    let (mut options, canceller) = (limited_to(60.0), Canceller::new());
    options.canceller = Some(canceller.clone());
    let cancel = thread::spawn(move || {
        thread::sleep(Duration::from_secs_f64(seconds));
        canceller.cancel();
        Instant::now()
    });
    cvd::solve(&instance.graph, &options).unwrap();
    let returned = Instant::now();
    past_limit.max(returned.saturating_duration_since(cancel.join().unwrap()).as_secs_f64())
}

/// When one thread first had what it has after 2 s, and when two threads have the same.
fn two_thread_times(instance: &Instance) -> [f64; 2] {
    let last_news = Arc::new(Mutex::new((f64::INFINITY, 0.0, Duration::ZERO)));
    let (mut options, log) = (limited_to(2.0), Arc::clone(&last_news));
    options.callback = Some(Callback::new(move |progress| {
        let mut last = log.lock().unwrap();
        if (last.0, last.1) != (progress.cost, progress.lower_bound) {
            *last = (progress.cost, progress.lower_bound, progress.elapsed);
        }
        false
    }));
    instance.solve(&options);
    let (cost, bound, alone) = *last_news.lock().unwrap();
    let mut options = limited_to(10.0);
    options.threads = 2;
    options.callback =
        Some(Callback::new(move |progress| progress.cost <= cost && progress.lower_bound >= bound));
    let together = instance.solve(&options).1;
    println!("  {}\t{:.3} s\t{together:.3} s", instance.name, alone.as_secs_f64());
    [alone.as_secs_f64(), together]
}

fn main() {
    for costs in COSTS {
        if is_wanted("limited") {
            FOLDERS
                .into_iter()
                .zip(LIMITS)
                .for_each(|(folder, limit)| quality(folder, costs, &limited_to(limit)));
        }
        if is_wanted("unlimited") {
            println!("without a limit:");
            FOLDERS.into_iter().for_each(|folder| quality(folder, costs, &Options::default()));
        }
        if is_wanted("latency") {
            let all = FOLDERS.into_iter().flat_map(|folder| instances(folder, costs));
            let worst = all
                .flat_map(|instance| [0.0, 0.015, 0.06].map(|at| overrun(&instance, at)))
                .fold(0.0, f64::max);
            println!(
                "{costs}: a limit or a cancellation is outlasted by {:.1} ms at most",
                1e3 * worst
            );
        }
        if is_wanted("threads") {
            let times: Vec<_> =
                instances("large", costs).map(|instance| two_thread_times(&instance)).collect();
            let total = |side: usize| times.iter().map(|pair| pair[side]).sum::<f64>();
            let mean = geometric_mean(times.iter().map(|[alone, together]| together / alone));
            println!(
                "large {costs}: two threads take {:.2} of the total time, {mean:.2} in geometric mean",
                total(1) / total(0)
            );
        }
    }
    if is_wanted("scaling") {
        for family in ["random", "power law"] {
            for size in [100_000, 1_000_000, 10_000_000] {
                let (solution, seconds) =
                    solve_checked(&generate(family, size), &Options::default());
                println!("{family}, {size} edges: {seconds:.2} s, gap {:.3}", solution.gap());
            }
        }
    }
}

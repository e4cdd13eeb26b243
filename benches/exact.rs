//! The exact mode against the peers' times in the reference results, at 10 s a graph.
//!
//! `cargo bench --bench exact -- DATA [exact] [dimacs] [large] [threads]`

mod common;

use common::{COSTS, FOLDERS, Instance, geometric_mean, instances, is_wanted};
use cvd::{Mode, Options};

const LIMIT: f64 = 10.0;
/// Shorter times say more about start-up than about search.
const NOTICEABLE: f64 = 0.1;

fn options(threads: usize) -> Options {
    let mut options = common::options(Mode::Exact);
    options.set_time_limit_seconds(LIMIT).unwrap();
    options.threads = threads;
    options
}

/// The peers ran on unit costs only.
fn best_peer(instance: &Instance) -> Option<f64> {
    let times = ["uzl_s", "rds_s", "cpsat_s"].into_iter().filter_map(|peer| instance.number(peer));
    times.reduce(f64::min).filter(|_| !instance.is_weighted)
}

fn run(folder: &str, costs: &str) {
    let (mut total, mut proved, mut lost, mut slower) = (0, 0, 0, 0);
    let (mut speed_ups, mut thread_speed_ups) = (vec![], vec![]);
    for instance in instances(folder, costs) {
        let (solution, seconds) = instance.solve(&options(1));
        let (is_proved, peer) = (solution.is_optimal(), best_peer(&instance));
        let peer_text = peer.map_or("-".to_owned(), |peer| peer.to_string());
        println!(
            "{}\t{costs}\t{}\t{}\t{seconds:.4}\t{peer_text}",
            instance.name,
            solution.cost(),
            solution.lower_bound()
        );
        total += 1;
        proved += usize::from(is_proved);
        if let Some(peer) = peer {
            assert!(
                !is_proved || solution.cost().to_f64() == instance.best_known(),
                "the optima differ"
            );
            lost += usize::from(!is_proved);
            // The peers' times are rounded to hundredths.
            slower += usize::from(seconds > peer + 0.005);
            speed_ups.extend((peer > NOTICEABLE).then_some(peer / seconds));
        }
        if is_proved && seconds > NOTICEABLE && is_wanted("threads") {
            let (together, together_seconds) = instance.solve(&options(2));
            assert!(!together.is_optimal() || together.cost() == solution.cost());
            thread_speed_ups.push(seconds / together_seconds);
        }
    }
    println!("# {folder} {costs}: {proved} of {total} proved");
    if !speed_ups.is_empty() {
        println!(
            "#   of those that a peer proves, {lost} not proved and {slower} slower than the best peer"
        );
        println!(
            "#   {:.1} x as fast as the best peer where it takes over {NOTICEABLE} s",
            geometric_mean(speed_ups)
        );
    }
    if !thread_speed_ups.is_empty() {
        println!(
            "#   two threads are {:.2} x as fast where one takes over {NOTICEABLE} s",
            geometric_mean(thread_speed_ups)
        );
    }
}

fn main() {
    println!("graph\tcosts\tcost\tbound\tseconds\tbest peer");
    for folder in FOLDERS.into_iter().filter(|folder| is_wanted(folder)) {
        COSTS.into_iter().for_each(|costs| run(folder, costs));
    }
}

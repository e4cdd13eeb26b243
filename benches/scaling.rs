//! How the time of the 2-approximation grows from one size to ten times the edges.
//!
//! `cargo bench --bench scaling -- [EDGES [FAMILY...]]`, where the smaller size is 300,000 by default.
//!
//! `cargo bench --bench scaling -- EDGES search` looks for slow inputs among random mixtures of shapes and costs. Add
//! any that it finds to `FAMILIES`.

mod common;

use common::families::{FAMILIES, generate};
use common::mixture::Recipe;
use common::{least_of, solve_checked};
use cvd::{Graph, Mode};

/// The search tries this many seeds, and then the slowest of them at ten times the size.
const SEEDS: u64 = 1000;
const FINALISTS: usize = 10;

fn seconds(graph: &Graph, repeats: usize) -> f64 {
    least_of(repeats, || solve_checked(graph, &common::options(Mode::Approx)).1)
}

fn print_growth(family: &str, size: u32) {
    let [small, large] = [size, 10 * size].map(|size| seconds(&generate(family, size), 3));
    println!("{family}\t{small:.4}\t{large:.4}\t{:.1}", large / small);
}

fn search(size: u32) {
    let time = |seed| (seconds(&generate(&format!("mixture {seed}"), size), 1), seed);
    let mut times: Vec<(f64, u64)> = (0..SEEDS).map(time).collect();
    times.sort_by(|a, b| b.0.total_cmp(&a.0));
    for &(_, seed) in &times[..FINALISTS] {
        print_growth(&format!("mixture {seed}"), size);
        println!("  {:.2?}", Recipe::draw(seed));
    }
    println!("the median of all {SEEDS}\t{:.4}", times[times.len() / 2].0);
}

fn main() {
    let arguments = common::arguments();
    let size = arguments.first().map_or(300_000, |size| size.parse().expect("a number of edges"));
    println!("family\tseconds\tat ten times the edges\tratio");
    if arguments.get(1).is_some_and(|word| word == "search") {
        return search(size);
    }
    for family in FAMILIES.into_iter().filter(|family| common::is_wanted(family)) {
        print_growth(family, size);
    }
}

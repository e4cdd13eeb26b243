//! How the time grows from one size to ten times the edges.
//!
//! `cargo bench --bench scaling -- [EDGES [FAMILY...]]`, where the smaller size is 300,000 by default.

mod common;

use common::families::{FAMILIES, generate};
use common::{least_of, solve_checked};
use cvd::Mode;

fn main() {
    let size = common::arguments()
        .first()
        .map_or(300_000, |size| size.parse().expect("a number of edges"));
    println!("family\tseconds\tat ten times the edges\tratio");
    for family in FAMILIES.into_iter().filter(|family| common::is_wanted(family)) {
        let [small, large] = [size, 10 * size].map(|size| {
            let graph = generate(family, size);
            least_of(3, || solve_checked(&graph, &common::options(Mode::Approx)).1)
        });
        println!("{family}\t{small:.4}\t{large:.4}\t{:.1}", large / small);
    }
}

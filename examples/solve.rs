//! Reads a table of distances, and prints its clusters: `cargo run --example solve`.

use cvd::formats::{GraphFile, Input, ReadOptions};
use cvd::{Listener, Mode, Options, Vertex};

fn main() -> cvd::Result<()> {
    let reading = ReadOptions::default().with("max-distance", 10)?;
    let file = GraphFile::read(Input::open("examples/distances.csv")?, &reading)?;
    file.notes.iter().for_each(|note| eprintln!("{note}"));

    let listener = Listener::new().on_progress(|progress| {
        eprintln!("cost {}, lower bound {}", progress.cost, progress.lower_bound);
        false
    });
    let solution = cvd::solve_with(&file.graph, &Options::new().mode(Mode::Exact), listener)?;

    let named = |vertices: &[Vertex]| {
        let names = vertices.iter().filter_map(|&vertex| file.names.get(vertex));
        names.map(|name| name.to_string()).collect::<Vec<_>>().join(" ")
    };
    for cluster in solution.clusters()? {
        println!("cluster {}", named(&cluster));
    }
    println!("deleted {}", named(solution.deleted()));
    Ok(())
}

//! Writes a generated graph for `compare.py`: `generate FAMILY SIZE SEED FILE`.
//!
//! The family `distances` becomes a CSV of pairs. Any other family becomes a PACE file. If the family has costs, they go to
//! `FILE.costs`.

#[path = "../tests/support/graphs/mod.rs"]
mod graphs;

use std::path::Path;

use cvd::Graph;
use cvd::formats::write_file;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [family, size, seed, file] = &arguments[..] else {
        return Err("usage: generate FAMILY SIZE SEED FILE".into());
    };
    let graphs::Generated { order, edges, distances, costs } =
        graphs::generate(family, size.parse()?, seed.parse()?);
    if !costs.is_empty() {
        write_file(Path::new(&format!("{file}.costs")), |out| {
            (1..).zip(&costs).try_for_each(|(vertex, cost)| writeln!(out, "{vertex} {cost}"))
        })?;
    }
    Ok(write_file(Path::new(file), |out| {
        if distances.is_empty() {
            writeln!(out, "p cep {order} {}", edges.len())?;
            return edges.iter().try_for_each(|[u, v]| writeln!(out, "{} {}", u + 1, v + 1));
        }
        writeln!(out, "source,target,distance")?;
        let mut rows = edges.iter().zip(&distances);
        rows.try_for_each(|([u, v], distance)| writeln!(out, "s{u},s{v},{distance:.6}"))
    })?)
}

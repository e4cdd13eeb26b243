//! Reading numeric files, up to a graph that is ready to solve, beside NetworkX.
//!
//! `cargo bench --bench read`, on Linux, with `networkx` installed for `python3`.

mod common;

use std::path::Path;
use std::process::Command;

use common::{least_of, peak_bytes, timed};
use cvd::formats::{GraphFile, Input, ReadOptions, write_file};

const NETWORKX: &str = "import sys, time, networkx
started = time.perf_counter()
networkx.read_edgelist(sys.argv[1], nodetype=int)
print(time.perf_counter() - started)";

fn seconds_to_read(path: &Path) -> f64 {
    timed(|| GraphFile::read(Input::open(path).unwrap(), &ReadOptions::default()).unwrap()).1
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    println!("edges\tformat\tmillion edges/s\tpeak bytes/edge");
    for size in [1_000_000u32, 10_000_000] {
        let order = size / 10;
        let mtx =
            format!("%%MatrixMarket matrix coordinate pattern general\n{order} {order} {size}\n");
        for (format, header) in
            [("gr", format!("p cep {order} {size}\n")), ("mtx", mtx), ("txt", String::new())]
        {
            let (path, mut rng) =
                (folder.path().join("graph").with_extension(format), fastrand::Rng::with_seed(1));
            write_file(&path, |out| {
                write!(out, "{header}")?;
                (0..size).try_for_each(|index| {
                    writeln!(out, "{} {}", index / 10 + 1, rng.u32(1..=order))
                })
            })
            .unwrap();
            let seconds = least_of(3, || seconds_to_read(&path));
            println!(
                "{size}\t{format}\t{:.1}\t{:.0}",
                f64::from(size) / seconds / 1e6,
                peak_bytes() / f64::from(size)
            );
            if header.is_empty() {
                let output =
                    Command::new("python3").args(["-c", NETWORKX]).arg(&path).output().unwrap();
                let theirs: f64 =
                    String::from_utf8_lossy(&output.stdout).trim().parse().expect("NetworkX ran");
                println!("# that is {:.0} x as fast as NetworkX", theirs / seconds);
            }
        }
    }
}

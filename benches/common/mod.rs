//! What the benchmarks share: the data directory, its reference results, and timing.

#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod families;
pub mod mixture;

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Instant;

use cvd::formats::{GraphFile, Input, ReadOptions};
use cvd::{Graph, Mode, Options, Solution, Verdict, Vertex};

pub const FOLDERS: [&str; 3] = ["exact", "dimacs", "large"];
pub const COSTS: [&str; 2] = ["unit", "weighted"];

/// The arguments after `--`, without the flag that cargo adds.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

/// Whether the arguments after the data directory name this part, or name none.
pub fn is_wanted(part: &str) -> bool {
    let arguments = arguments();
    arguments.len() < 2 || arguments[1..].iter().any(|argument| argument == part)
}

pub fn data_directory() -> PathBuf {
    arguments().first().expect("give the data directory after --").into()
}

/// The rows of a tab-separated file with a header.
pub fn table(name: &str) -> Vec<HashMap<String, String>> {
    let text = std::fs::read_to_string(data_directory().join(name)).expect(name);
    let mut rows = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header = rows.next().expect("a header");
    rows.map(|row| header.clone().zip(row).collect()).collect()
}

/// A graph of the data directory, with its row of a table.
pub struct Instance {
    pub name: String,
    pub graph: Graph,
    pub is_weighted: bool,
    pub row: HashMap<String, String>,
}

impl Instance {
    /// Weighted costs are `(v mod 200) + 1`, with `v` from 1.
    pub fn load(row: HashMap<String, String>, costs: &str) -> Self {
        let input = Input::open(data_directory().join(&row["file"])).unwrap();
        let mut graph = GraphFile::read(input, &ReadOptions::default()).unwrap().graph;
        let is_weighted = costs == "weighted";
        if is_weighted {
            graph
                .set_costs(
                    (0..graph.vertex_count()).map(|v| Ok(u64::from((v + 1) % 200 + 1).into())),
                )
                .unwrap();
        }
        Self { name: row["file"].clone(), graph, is_weighted, row }
    }

    pub fn number(&self, column: &str) -> Option<f64> {
        self.row[column].parse().ok()
    }

    pub fn best_known(&self) -> f64 {
        self.number(if self.is_weighted { "best_known_weighted" } else { "best_known" }).unwrap()
    }

    /// Solves, checks every promise, and gives the seconds that the solve took.
    pub fn solve(&self, options: &Options) -> (Solution, f64) {
        let (solution, seconds) = solve_checked(&self.graph, options);
        assert!(
            solution.lower_bound().to_f64() <= self.best_known(),
            "{}: the bound is too high",
            self.name
        );
        (solution, seconds)
    }
}

pub fn instances(folder: &str, costs: &str) -> impl Iterator<Item = Instance> {
    let rows =
        table("reference.tsv").into_iter().filter(move |row| row["file"].starts_with(folder));
    rows.map(move |row| Instance::load(row, costs))
}

pub fn options(mode: Mode) -> Options {
    let mut options = Options::default();
    options.mode = mode;
    options
}

pub fn solve_checked(graph: &Graph, options: &Options) -> (Solution, f64) {
    let (solution, seconds) = timed(|| cvd::solve(graph, options).unwrap());
    let verdict = Verdict::Valid { cost: solution.cost().clone(), restorable: None };
    assert_eq!(cvd::check(graph, solution.deleted()).unwrap(), verdict);
    assert!(*solution.cost() <= solution.lower_bound() + solution.lower_bound());
    (solution, seconds)
}

pub fn edges(graph: &Graph) -> Vec<[Vertex; 2]> {
    let later =
        |u| graph.neighbours(u).unwrap().iter().filter(move |&&v| u < v).map(move |&v| [u, v]);
    (0..graph.vertex_count()).flat_map(later).collect()
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    let result = std::hint::black_box(work());
    (result, started.elapsed().as_secs_f64())
}

pub fn least_of(repeats: usize, seconds: impl FnMut() -> f64) -> f64 {
    std::iter::repeat_with(seconds).take(repeats).fold(f64::INFINITY, f64::min)
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value.ln(), count + 1.0));
    (sum / count).exp()
}

/// Of this process, on Linux.
pub fn peak_bytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    1024.0 * line.trim_end_matches("kB").trim().parse::<f64>().unwrap()
}

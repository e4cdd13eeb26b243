//! The subcommands and their flags. clap prints the doc comments here as `--help`. The flags for reading a graph, which
//! the subcommands share, are in `source`.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use cvd::{Cost, Family, Technique};

use crate::source::Source;

const EXAMPLES: &str = "\
Examples:
  cvd solve graph.gr
  cvd solve graph.gr --time-limit 10 --threads 2
  cvd solve pairs.csv.gz --threshold 0.8 --clusters clusters.csv
  cvd solve distances.tsv --max-distance 10 --clusters clusters.csv
  cvd solve distances.tsv --max-distance 7 --within 14 --explain --attach
  cvd inspect distances.tsv
  cvd sweep distances.tsv --max-distance 2:20 --plot sweep.svg
  nauty-geng 7 | cvd solve - --at-most 3
  cvd solve graph.clq --costs graph.costs --json
  cvd solve graph.gr --output graph.sol && cvd check graph.gr graph.sol
  cvd solve graph.gr --proof graph.proof && cvd verify graph.gr graph.proof
  cvd bound graph.gr --rounds 0 --output point && cvd cuts graph.gr point
  cvd export graph.gr --star-cuts --output graph.lp

An input may be - for standard input, and an output for standard output. An output that ends in .gz is packed.
Exit status: 0 with an answer, 1 when the answer is no, 2 for bad input or usage,
3 when a limit came before the answer to --at-most.";

/// Cluster vertex deletion: remove the cheapest vertices so that disjoint cliques are left.
#[derive(Parser)]
#[command(name = "cvd", version, after_help = EXAMPLES)]
pub enum Command {
    /// Find a solution, with a lower bound that proves how good it is
    #[command(after_help = EXAMPLES)]
    Solve(Solve),
    /// Solve at several limits, such as --max-distance 4,7,10 or --threshold 0.5:0.9:0.05
    #[command(after_help = EXAMPLES)]
    Sweep(Sweep),
    /// Show how a file is read, with its values and the flags that repeat that reading
    #[command(after_help = EXAMPLES)]
    Inspect(Inspect),
    /// Check a solution, independently of the solver
    #[command(after_help = EXAMPLES)]
    Check(Check),
    /// Check the solution and the bound in a proof, independently of the solver
    #[command(after_help = EXAMPLES)]
    Verify(Verify),
    /// Solve the P3 relaxation after some rounds of Sherali-Adams
    #[command(after_help = EXAMPLES)]
    Bound(Bound),
    /// Find inequalities that a fractional solution violates
    #[command(after_help = EXAMPLES)]
    Cuts(Cuts),
    /// Write the integer programme as an LP file
    #[command(after_help = EXAMPLES)]
    Export(Export),
    /// Print the licences of cvd, and of the code that it holds
    #[command(alias = "licenses")]
    Licences,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Mode {
    /// The 2-approximation alone
    Approx,
    /// Also reductions, local search and stronger bounds
    Improve,
    /// Also search until the answer is proved optimal
    Exact,
    /// Solve one round of Sherali-Adams and round its point, for small graphs
    Lp,
}

impl From<Mode> for cvd::Mode {
    fn from(mode: Mode) -> Self {
        match mode {
            Mode::Approx => Self::Approx,
            Mode::Improve => Self::Improve,
            Mode::Exact => Self::Exact,
            Mode::Lp => Self::Lp,
        }
    }
}

// The flags that `solve` and `sweep` share. `controls.rs` turns them into options.
#[derive(Args)]
pub struct Controls {
    /// How hard to try
    #[arg(long, default_value = "improve")]
    pub mode: Mode,
    /// Keep improving for this long after the graph is read
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    pub time_limit: Option<f64>,
    /// A limit that gives the same answer each time; a unit is about a nanosecond
    #[arg(long, value_name = "UNITS")]
    pub work_limit: Option<u64>,
    /// Stop once (cost - bound) / cost is at most this
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0, allow_negative_numbers = true)]
    pub gap: f64,
    /// Stop once cost - bound is at most this
    #[arg(long, value_name = "COST", default_value_t = 0.0, allow_negative_numbers = true)]
    pub absolute_gap: f64,
    /// Only solutions that cost less than this matter: stop when the bound reaches it. For a limit on
    /// distances or scores, see --max-distance and --threshold
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub cutoff: Option<f64>,
    /// Stop at the first solution that costs at most this
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    pub target: Option<f64>,
    /// How many threads to use
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub threads: usize,
    /// Seeds the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Switch these techniques off, by the names that --verbose shows
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub without: Vec<Technique>,
    /// Vertices that must be kept, one on each line
    #[arg(long, value_name = "FILE")]
    pub keep: Option<PathBuf>,
    /// Vertices that must be deleted, one on each line
    #[arg(long, value_name = "FILE")]
    pub delete: Option<PathBuf>,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub controls: Controls,
    /// Is there a solution of at most this cost? The exit status is 0 for yes, 1 for no, and 3 if a limit came first
    #[arg(long, value_name = "COST", conflicts_with_all = ["mode", "target", "cutoff", "gap", "absolute_gap", "ties"])]
    pub at_most: Option<Cost>,
    /// A solution to start from, as --output, --clusters or --json gives it
    #[arg(long, value_name = "FILE")]
    pub start: Option<PathBuf>,
    /// Also put every vertex in a group; a cluster is never split
    #[arg(long, help_heading = "Clusters")]
    pub attach: bool,
    /// Say why each vertex was deleted
    #[arg(long, help_heading = "Clusters")]
    pub explain: bool,
    /// Find which deletions are the same in every optimum; it solves each component exactly
    #[arg(long, help_heading = "Clusters")]
    pub ties: bool,
    /// The --clusters of an earlier run: keep its numbers, prefer its choices among ties, and
    /// say what has changed. --clusters may name the same file, which keeps your own columns.
    /// If the flag is repeated, the last file counts, and no new cluster takes a number from the other files
    #[arg(long, value_name = "FILE", help_heading = "Clusters")]
    pub previous: Vec<PathBuf>,
    /// Show no progress on a terminal
    #[arg(long, short, help_heading = "Output")]
    pub quiet: bool,
    /// Show what each technique did and its share of the time, on standard error and in the JSON
    #[arg(long, help_heading = "Output")]
    pub verbose: bool,
    /// Print one JSON object in place of the summary
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Write the deleted vertices, one on each line
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Write a table of each vertex with its cluster, as CSV, or with tabs if FILE ends in .tsv
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub clusters: Option<PathBuf>,
    /// Write the graph for Graphviz, with the clusters and the deleted vertices marked
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub dot: Option<PathBuf>,
    /// Write a certificate of the solution and the bound, for "cvd verify"
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub proof: Option<PathBuf>,
    /// Write PREFIX.opb and PREFIX.pbp, with which VeriPB checks the bound
    #[arg(long, value_name = "PREFIX", help_heading = "Output")]
    pub veripb: Option<PathBuf>,
    /// With --mode approx, write a line of JSON for each step of the paper's algorithm
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub steps: Option<PathBuf>,
}

#[derive(Args)]
pub struct Sweep {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub controls: Controls,
    /// Show no progress on a terminal
    #[arg(long, short, help_heading = "Output")]
    pub quiet: bool,
    /// Print one JSON object in place of the table
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Draw the share deleted and the number of clusters against the limit
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
}

#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    pub source: Source,
    /// Print one JSON object in place of the lines
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub source: Source,
    /// The deleted vertices, as --output, --clusters or --json of "solve" gives them
    pub solution: PathBuf,
    /// Print one JSON object in place of the sentence
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub source: Source,
    /// What "solve --proof" wrote
    pub proof: PathBuf,
    /// The vertices that were fixed as kept in the solve
    #[arg(long, value_name = "FILE")]
    pub keep: Option<PathBuf>,
    /// The vertices that were fixed as deleted in the solve
    #[arg(long, value_name = "FILE")]
    pub delete: Option<PathBuf>,
    /// Give up after this much work; a unit is about a nanosecond [default: a minute, more for large files]
    #[arg(long, value_name = "UNITS")]
    pub work_limit: Option<u64>,
    /// Print one JSON object in place of the sentence
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Bound {
    #[command(flatten)]
    pub source: Source,
    /// How many rounds; 0 is the P3 relaxation itself
    #[arg(long, value_name = "R")]
    pub rounds: u32,
    /// Stop after about this long, with a bound that is still valid
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    pub time_limit: Option<f64>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
    /// Write the fractional point, a vertex and its value on each line
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Cuts {
    #[command(flatten)]
    pub source: Source,
    /// A vertex and how much of it is deleted on each line; 0 for the others
    pub point: PathBuf,
    /// Some of path, star, wheel, local, subgraph and region, with commas [default: all but region]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = parse_family)]
    pub families: Vec<Family>,
    /// Leave out what is violated by this or less
    #[arg(long, default_value_t = 1e-6)]
    pub tolerance: f64,
    /// Keep only this many rows, the most violated
    #[arg(long, value_name = "N")]
    pub max_cuts: Option<usize>,
    /// Stop after about this long, with the rows found so far
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    pub time_limit: Option<f64>,
    /// Seeds the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Print one JSON object in place of the rows
    #[arg(long)]
    pub json: bool,
}

fn parse_family(name: &str) -> Result<Family, &'static str> {
    Family::KNOWN
        .iter()
        .copied()
        .find(|family| family.name() == name)
        .ok_or("see --help for the families")
}

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    pub source: Source,
    /// Add a star inequality at each vertex
    #[arg(long)]
    pub star_cuts: bool,
    /// Multiply the costs by a power of ten, if they are too large or small for LP solvers
    #[arg(long)]
    pub scale_costs: bool,
    /// Write to this file in place of standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

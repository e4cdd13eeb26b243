//! Results as text for people: the summary of a solve, aligned tables, and costs in a readable form.

use std::io::Write;

use cvd::formats::GraphFile;
use cvd::{Cost, DELETED, Solution};

use crate::Outcome;
use crate::naming::NamedVertices;

/// An exact cost of more characters than this is left out of the text, where it would not help. `--json` has it.
const LONGEST_EXACT: usize = 15;

/// Describes `count` clusters or groups by their number and the size of the largest. `labels` has the set of each
/// vertex, or [`DELETED`].
pub fn describe_sets(labels: &[u32], count: usize) -> String {
    let mut sizes = vec![0u32; count];
    labels.iter().filter(|&&label| label != DELETED).for_each(|&label| sizes[label as usize] += 1);
    format!("{count}, the largest of size {}", sizes.iter().max().unwrap_or(&0))
}

pub enum FirstColumn {
    Names,
    Figures,
}

/// Lays out `rows` as a table. Names are aligned to the left, and figures, which fill all later columns, to the right.
pub fn aligned<const N: usize>(rows: &[[String; N]], first: FirstColumn) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let mut table = String::new();
    for row in rows {
        for (column, (cell, width)) in row.iter().zip(widths).enumerate() {
            table += &match (column, &first) {
                (0, FirstColumn::Names) => format!("{cell:<width$}"),
                (0, FirstColumn::Figures) => format!("{cell:>width$}"),
                _ => format!("  {cell:>width$}"),
            };
        }
        table.push('\n');
    }
    table
}

/// A cost or a bound, such as `7` or `0.5 (1/2)`. `float` is `exact` as the caller wants it rounded. The exact value
/// follows in brackets if it is short and reads differently.
pub fn readable(exact: &Cost, float: f64) -> String {
    let exact = exact.to_string();
    let needs_exponent = !(1e-6..1e15).contains(&float) && float != 0.0;
    let rounded = if needs_exponent { format!("{float:e}") } else { format!("{float}") };
    if exact == rounded || exact.len() > LONGEST_EXACT {
        rounded
    } else {
        format!("{rounded} ({exact})")
    }
}

pub fn print_summary(
    file: &GraphFile,
    solution: &Solution,
    seconds: f64,
    out: &mut dyn Write,
) -> Outcome {
    let (cost, bound, deleted) = (solution.cost(), solution.lower_bound(), solution.deleted());
    writeln!(
        out,
        "graph        {} vertices, {} edges",
        file.graph.vertex_count(),
        file.graph.edge_count()?
    )?;
    writeln!(out, "cost         {}", readable(cost, cost.to_f64()))?;
    writeln!(out, "lower bound  {}", readable(bound, bound.to_f64_down()))?;
    if solution.is_optimal() {
        writeln!(out, "gap          0 %, proved optimal")?;
    } else {
        writeln!(out, "gap          {:.2} %, not proved optimal", 100.0 * solution.gap())?;
    }
    if solution.used_fallback() {
        writeln!(
            out,
            "fallback     the 2-approximation, since the rounding did not reach its factor"
        )?;
    }
    let clusters = describe_sets(solution.cluster_labels(), solution.cluster_count() as usize);
    writeln!(out, "clusters     {clusters}")?;
    writeln!(out, "deleted      {}", NamedVertices(file, deleted).counted("--output"))?;
    Ok(writeln!(
        out,
        "stopped      {} after {seconds:.3} s",
        solution.stop_reason().name().replace('_', " ")
    )?)
}

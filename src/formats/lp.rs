//! Writes the integer programme in the LP format that HiGHS, CPLEX, Gurobi and SCIP read. `cvd export` uses it.
//!
//! A graph is a union of disjoint cliques exactly if it has no induced path on three vertices (P3). So the programme has a
//! binary variable for each vertex, and a row for each P3 that demands one deletion. Star inequalities may be added, which
//! tighten the relaxation and cut off no solution.

use std::io::{self, Write};

use super::induced_paths::InducedPaths;
use super::lp_costs::{CostRange, coefficient};
use super::{Name, Names};
use crate::base::graph::{Graph, Vertex};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::host::memory::{List, guard};
use crate::polyhedral::cuts::{Cut, Family, separate};

/// The number of P3s can be cubic in the vertices. This many rows make a file of several gigabytes.
const MAX_ROWS: usize = 100_000_000;
/// Some readers take no longer lines, comments included.
const MAX_LINE_BYTES: usize = 255;
/// A term has at most 38 bytes, which leaves room for a row's name and its bound.
const TERMS_PER_LINE: usize = 6;

/// The integer programme of a graph. Variable `x1` is 1 if the first vertex is deleted, and so on.
///
/// ```
/// let path = cvd::Graph::from_edges(3, &[[0, 1], [1, 2]])?;
/// let mut text = Vec::new();
/// cvd::formats::LpFile::new(&path, false)?.write(None, &mut text).unwrap();
/// assert!(String::from_utf8_lossy(&text).contains("x1 + x2 + x3 >= 1"));
/// # Ok::<(), cvd::Error>(())
/// ```
pub struct LpFile<'a> {
    graph: &'a Graph,
    paths: InducedPaths<'a>,
    /// The star inequalities to write after the P3s.
    stars: Vec<Cut>,
    cost_range: CostRange,
    /// The costs are written multiplied by ten to this power.
    cost_exponent: i32,
}

impl<'a> LpFile<'a> {
    /// A row for each induced P3, and if asked for, a star inequality at each vertex. Fails past 100 million P3s, and
    /// for a graph with [two limits](Graph::within).
    pub fn new(graph: &'a Graph, with_stars: bool) -> Result<Self> {
        graph.refuse_within("the integer programme")?;
        guard(|| {
            let adjacency = graph.adjacency();
            let (paths, mut rows_left) = (InducedPaths::new(adjacency), MAX_ROWS);
            if paths
                .try_for_each(|_| rows_left.checked_sub(1).map(|left| rows_left = left).ok_or(()))
                .is_err()
            {
                return Err(Error::TooLarge(format!(
                    "the graph has more than {MAX_ROWS} induced paths: add rows as cuts instead"
                )));
            }
            // The stars come from the separator of cuts. A star with k ≥ 2 leaves that are not adjacent demands
            // (k − 1)·x(centre) + Σ x(leaf) ≥ k − 1. At this made-up point each share is below 1/4, so the left side is below
            // (2k − 1)/4, and every star is violated. The shares rise with the degree, so leaves of low degree are taken first.
            let point: List<f64> = adjacency
                .vertices()
                .map(|vertex| 0.25 - 0.25 / (1 + adjacency.degree(vertex)) as f64)
                .collect();
            let mut stars = if with_stars {
                let least_violation = 0.0;
                separate(graph, &point, &[Family::Star], least_violation)?
            } else {
                Vec::new()
            };
            // A star with the bound 1 is a P3, which has a row already.
            stars.retain(|star| star.bound > 1);
            Ok(Self { graph, paths, stars, cost_range: CostRange::of(graph), cost_exponent: 0 })
        })
    }

    /// Multiplies the costs by a power of ten that suits LP solvers, and returns its exponent, which
    /// is 0 if they suit already. The optimal sets stay the same.
    pub fn scale_costs(&mut self) -> i32 {
        self.cost_exponent = self.cost_range.best_exponent();
        self.cost_exponent
    }

    /// Whether every cost, as it will be written, is 0 or from 1e-4 to below 1e15. If not, an LP
    /// solver may fail on the file, or miss the optimum.
    pub fn costs_fit(&self) -> bool {
        self.cost_range.fits(self.cost_exponent)
    }

    /// Whether [`Self::costs_fit`] holds after [`Self::scale_costs`].
    pub fn scaled_costs_fit(&self) -> bool {
        self.cost_range.fits_when_scaled()
    }

    /// The warning to give unless the [costs fit](Self::costs_fit). It fails if a float cannot hold some cost, since the
    /// file would then state another problem.
    pub fn check_costs(&self) -> Result<Option<Diagnostic>> {
        self.cost_range.check(self.cost_exponent)
    }

    /// Writes the programme, with each cost as the nearest float. Names that are text go into comments.
    pub fn write(&self, names: Option<&Names>, out: &mut dyn Write) -> io::Result<()> {
        let (graph, costs) = (self.graph.adjacency(), self.graph.costs());
        if self.cost_exponent != 0 {
            write_comment(out, &format!("The costs are multiplied by 1e{}.", self.cost_exponent))?;
        }
        if !self.costs_fit() {
            write_comment(out, "Warning: a solver may mishandle costs outside 1e-4 to 1e15.")?;
        }
        for vertex in graph.vertices() {
            if let Some(Name::Text(name)) = names.and_then(|names| names.get(vertex)) {
                write_comment(out, &format!("x{} is {name:?}", vertex + 1))?;
            }
        }
        write!(out, "Minimize\n cost:")?;
        write_sum(
            out,
            graph.vertices().map(|vertex| {
                (vertex, coefficient(costs.get(vertex as usize), self.cost_exponent))
            }),
        )?;
        // GLPK refuses an objective without a term, and a programme without a row.
        let idle = if graph.order() == 0 { " 0 none" } else { "" };
        writeln!(out, "{idle}\nSubject To")?;
        let mut count = 0;
        self.paths.try_for_each(|[a, b, c]| {
            count += 1;
            writeln!(out, " p{count}: x{} + x{} + x{} >= 1", a + 1, b + 1, c + 1)
        })?;
        if count == 0 {
            writeln!(out, " always: {} >= 0", if graph.order() == 0 { "none" } else { "x1" })?;
        }
        for (index, star) in self.stars.iter().enumerate() {
            write!(out, " s{}:", index + 1)?;
            write_sum(out, star.terms.iter().map(|&(vertex, weight)| (vertex, weight as f64)))?;
            writeln!(out, " >= {}", star.bound)?;
        }
        writeln!(out, "Binary")?;
        graph.vertices().try_for_each(|vertex| writeln!(out, " x{}", vertex + 1))?;
        writeln!(out, "End")
    }
}

/// Writes `text` as a comment, over several lines if it is too long for one.
fn write_comment(out: &mut dyn Write, mut text: &str) -> io::Result<()> {
    const OPENING: &str = "\\ ";
    while !text.is_empty() {
        let mut end = text.len().min(MAX_LINE_BYTES - OPENING.len());
        while !text.is_char_boundary(end) {
            end -= 1;
        }
        writeln!(out, "{OPENING}{}", &text[..end])?;
        text = &text[end..];
    }
    Ok(())
}

fn write_sum(out: &mut dyn Write, terms: impl Iterator<Item = (Vertex, f64)>) -> io::Result<()> {
    for (index, (vertex, coefficient)) in terms.enumerate() {
        let joint = match index {
            0 => "",
            _ if index % TERMS_PER_LINE == 0 => "\n  +",
            _ => " +",
        };
        write!(out, "{joint} {coefficient:?} x{}", vertex + 1)?;
    }
    Ok(())
}

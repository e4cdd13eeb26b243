//! Translates the steps of a proof, which `docs/proof-format.md` defines, line by line into VeriPB's rules. `x(v)` is 1 for a
//! deleted vertex. The *need* is the weight that every solution must still be shown to have.
//!
//! A dual certificate runs from a `weigh` line to a `gain` line. It becomes a *lemma*, `Σ weight × x ≥ claim`.
//!
//! A `part` line opens a subproblem with its own weights and need. It becomes the lemma `Σ weight × x ≥ need`, by a subproof
//! that assumes the opposite. Each lemma inside is added to that assumption. A `branch` starts the case that keeps a vertex,
//! and writes nothing. A `close` refutes the current case: it derives, by unit propagation, that some vertex kept by an open
//! branch must be deleted. With no open branch, that is the contradiction.
//!
//! A line may rely on a vertex that *counts as kept*. The next `close` propagates the `x` of such a vertex to 0, since an open
//! branch keeps the vertex, or it is too heavy for an assumption. So its coefficient in a lemma does not matter.

use std::io;

use super::cover;
use super::edges::{EdgeVariables, edges_of, kept_edge};
use super::rows::DerivedRows;
use super::writer::{Id, Literal, ProofWriter, Scaling, Sum, deleted};
use crate::base::graph::{Jagged, Vertex};
use crate::base::sort::SharedSort;
use crate::evidence::{Line, Number, Rule, Steps};
use crate::host::memory::List;

/// Returns the lemmas outside all parts. Their sum says that a solution weighs the proof's need or more.
pub(super) fn translate(steps: &Steps, writer: &mut ProofWriter) -> io::Result<Sum> {
    // VeriPB forgets what a subproof derived when the subproof ends, so all rows are derived first.
    let mut rows = DerivedRows::default();
    steps.try_for_each_line(|line| {
        if line.rule == Rule::Row { rows.derive(line, writer) } else { Ok(()) }
    })?;

    let places = List::filled(writer.graph.order(), None);
    let mut translator = Translator {
        writer,
        rows,
        edges: EdgeVariables::default(),
        certificate: OpenCertificate::default(),
        places,
        parts: List::new(),
        outer_lemmas: Sum::default(),
    };
    steps.try_for_each_line(|line| translator.translate_line(line))?;
    Ok(translator.outer_lemmas)
}

struct Translator<'t, 'a> {
    writer: &'t mut ProofWriter<'a>,
    rows: DerivedRows,
    edges: EdgeVariables,
    certificate: OpenCertificate,
    /// For each vertex of the graph, its place in `certificate`, if it has a weight there.
    places: List<Option<u32>>,
    /// With the innermost last.
    parts: List<OpenPart>,
    outer_lemmas: Sum,
}

/// The dual certificate whose lines are being translated.
#[derive(Default)]
pub(super) struct OpenCertificate {
    /// Multipliers, prices and rests are in units of `1 / one`.
    one: i128,
    /// The vertices that have a weight. The *place* of a vertex is its index here.
    pub members: List<Vertex>,
    /// For each place, the *rest*, or reduced cost: `weight × one`, less the vertex's coefficient in `sum`.
    pub rests: List<i128>,
    /// What each row adds to the rest of an edge's variable (see `add_row_on_edges`), whose weight is 0. Edges may repeat.
    edge_changes: List<([Vertex; 2], i128)>,
    /// The constraints that add up to the lemma.
    pub sum: Sum,
    /// The members of each priced clique, as places.
    pub cliques: Jagged,
    pub prices: List<i128>,
}

struct OpenPart {
    /// The negation of the part's claim, plus the lemmas of the current case. It says that the vertices still in the part
    /// weigh less than what is left of the need.
    assumption: Id,
    /// For each open branch, the vertex that it keeps and the assumption to return to.
    branches: List<(Vertex, Id)>,
}

impl Translator<'_, '_> {
    fn translate_line(&mut self, line: &Line) -> io::Result<()> {
        match line.rule {
            Rule::Weigh => self.begin_certificate(line),
            Rule::Row => self.add_row(line),
            Rule::Edge | Rule::Star | Rule::Cycle => self.add_row_on_edges(line)?,
            Rule::Clique => {
                let [price] = line.numbers();
                self.certificate
                    .cliques
                    .push(line.vertices().filter_map(|vertex| self.places[vertex as usize]));
                self.certificate.prices.push(price.expect_i128());
            }
            Rule::Gain => self.end_certificate(line)?,
            Rule::Part => {
                let [need] = line.numbers();
                let terms = line.terms.iter().map(|&(vertex, weight)| (weight, deleted(vertex)));
                let assumption = self.writer.assume_negation(terms, need)?;
                self.parts.push(OpenPart { assumption, branches: List::new() });
            }
            Rule::Branch => {
                let part = self.parts.last_mut().expect("a branch is in a part");
                let (kept, _) = line.terms[0];
                part.branches.push((kept, part.assumption));
            }
            Rule::Close => self.close()?,
            // Two vertices of a P3 count as kept. Once the model has that row, unit propagation deletes the third.
            Rule::Force => _ = self.writer.path_row([0, 1, 2].map(|index| line.terms[index].0)),
            // `cap` lowers weights. The assumption, an upper bound on the weight, holds all the more for the lower ones.
            Rule::Cap => {}
            Rule::Group | Rule::Twin | Rule::Fold | Rule::Solve | Rule::Isolate | Rule::Fix => {
                unreachable!("a solve for VeriPB takes no such step")
            }
        }
        Ok(())
    }

    /// `weigh ONE TERMS / KEPT`. The vertices of `KEPT` count as kept, and get no place.
    fn begin_certificate(&mut self, line: &Line) {
        let ([one], terms) = (line.numbers().map(Number::expect_i128), line.first_list());
        (0..)
            .zip(terms)
            .for_each(|(place, &(vertex, _))| self.places[vertex as usize] = Some(place));
        let members = terms.iter().map(|&(vertex, _)| vertex);
        let rests = terms.iter().map(|&(_, weight)| weight.expect_i128() * one);
        self.certificate = OpenCertificate {
            one,
            members: members.collect(),
            rests: rests.collect(),
            ..OpenCertificate::default()
        };
    }

    /// `row MULTIPLIER RIGHT TERMS` is `Σ coefficient × x ≥ RIGHT`.
    fn add_row(&mut self, line: &Line) {
        let [multiplier, _right] = line.numbers().map(Number::expect_i128);
        self.certificate.sum.add(self.rows.id(line), multiplier);
        for &(vertex, coefficient) in &line.terms {
            if let Some(place) = self.places[vertex as usize] {
                self.certificate.rests[place as usize] -= multiplier * coefficient.expect_i128();
            }
        }
    }

    /// These rows also have a variable `y` for each of their edges, which is 1 if both ends are kept:
    /// - `edge`: `x(u) + x(v) + y(uv) ≥ 1`;
    /// - `cycle`, of odd length: `Σ x + Σ y ≥ (length + 1) / 2`;
    /// - `star`, whose centre is listed first: `−x(centre) − Σ y ≥ −1`.
    fn add_row_on_edges(&mut self, line: &Line) -> io::Result<()> {
        // `edges` defines each `y` once for all certificates. The solver writes these rows only outside parts.
        assert!(self.parts.is_empty(), "what a subproof defines would go with it");
        let [multiplier] = line.numbers().map(Number::expect_i128);
        self.certificate.sum.add(self.edges.derive(line, self.writer)?, multiplier);
        let (coefficient, vertices_in_row) =
            if line.rule == Rule::Star { (-1, 1) } else { (1, line.terms.len()) };
        let change = -multiplier * coefficient;
        let vertices = line.vertices().take(vertices_in_row);
        for place in vertices.filter_map(|vertex| self.places[vertex as usize]) {
            self.certificate.rests[place as usize] += change;
        }
        self.certificate.edge_changes.extend(edges_of(line).map(|edge| (edge, change)));
        Ok(())
    }

    /// `gain SCALE CLAIM`. Completes the sum so that each member's coefficient is from 0 to `weight × one`. Dividing by `one`
    /// then rounds the right side up to `CLAIM` or more, and `SCALE` converts to the units of the proof's weights.
    fn end_certificate(&mut self, line: &Line) -> io::Result<()> {
        let [scale, _claim] = line.numbers();
        let mut certificate = std::mem::take(&mut self.certificate);
        let has_edge_rows = !certificate.edge_changes.is_empty();
        let has_cliques = !certificate.prices.is_empty();
        // Each would use up the positive rests. Only the odd-cycle bound has edge rows, and only the cover has cliques.
        assert!(!(has_edge_rows && has_cliques));
        for (&member, rest) in certificate.members.iter().zip(&mut certificate.rests) {
            if *rest < 0 {
                // The axiom `1 − x ≥ 0` lowers the coefficient to the weight.
                certificate.sum.add(!deleted(member), -*rest);
                *rest = 0;
            } else if has_edge_rows {
                // A star can make the coefficient negative, which would weaken the division. `x ≥ 0` raises it to the weight.
                certificate.sum.add(deleted(member), *rest);
            }
        }
        // The sum has `−rest × y` for each edge. The objective has no `y`, so `1 − y ≥ 0` or `y ≥ 0` cancels that term.
        certificate.edge_changes.shared_sort();
        for changes in certificate.edge_changes.chunk_by(|a, b| a.0 == b.0) {
            let y = kept_edge(changes[0].0);
            let rest: i128 = changes.iter().map(|&(_, change)| change).sum();
            certificate.sum.add(if rest < 0 { !y } else { y }, rest.abs());
        }
        if has_cliques {
            // Adds `Σ rest × x ≥ Σ rest − Σ price`, which raises each coefficient to the weight.
            cover::derive(&mut certificate, &self.places, self.writer)?;
        }
        certificate.members.iter().for_each(|&member| self.places[member as usize] = None);
        let scalings = [Scaling::Divide(&certificate.one), Scaling::Multiply(&scale)];
        let lemma = self.writer.derive_scaled_sum(&certificate.sum, &scalings)?;
        self.use_lemma(lemma)
    }

    /// The current case is refuted. Goes on to the case that deletes the latest branch's vertex, which the clause derived
    /// here propagates, or ends the part if no branch is open.
    fn close(&mut self) -> io::Result<()> {
        let part = self.parts.last_mut().expect("a part is open");
        let decisions: List<Literal> =
            part.branches.iter().map(|&(vertex, _)| deleted(vertex)).collect();
        self.writer.derive_unhinted_clause(&decisions)?;
        if let Some((_, assumption)) = part.branches.pop() {
            part.assumption = assumption;
            return Ok(());
        }
        self.parts.pop();
        let lemma = self.writer.end_subproof()?;
        self.use_lemma(lemma)
    }

    fn use_lemma(&mut self, lemma: Id) -> io::Result<()> {
        match self.parts.last_mut() {
            Some(part) => {
                part.assumption =
                    self.writer.derive_sum(&[part.assumption, lemma].into_iter().collect())?
            }
            None => self.outer_lemmas.add(lemma, 1),
        }
        Ok(())
    }
}

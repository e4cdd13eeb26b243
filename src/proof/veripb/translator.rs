//! Translates the steps of a proof, which `docs/proof-format.md` defines, line by line into VeriPB's rules. `x(v)` is 1 for a
//! deleted vertex. The *need* is the weight that every solution must still be shown to have.
//!
//! A dual certificate runs from a `weigh` line to a `gain` line. It becomes a *lemma*, `Σ weight × x ≥ claim`, which is
//! the sum of its rows times their multipliers, divided with rounding.
//!
//! A `part` line opens a subproblem with its own weights and need. It becomes the lemma `Σ weight × x ≥ need`, by a subproof
//! that assumes the opposite. Each lemma inside is added to that assumption. A `branch` starts the case that keeps a vertex,
//! and writes nothing. A `close` refutes the current case: it derives, by unit propagation, that some vertex kept by an open
//! branch must be deleted. With no open branch, that is the contradiction.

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
        lemmas: Sum::default(),
    };
    steps.try_for_each_line(|line| translator.translate_line(line))?;
    Ok(translator.lemmas)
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
    /// The lemmas outside all parts.
    lemmas: Sum,
}

/// The dual certificate whose lines are being translated.
#[derive(Default)]
pub(super) struct OpenCertificate {
    /// Multipliers, prices and rests are in units of `1 / one`.
    one: i128,
    /// The vertices that have a weight. The *place* of a vertex is its index here.
    pub members: List<Vertex>,
    /// For each place, the *rest*, or reduced cost: `weight × one`, less what the rows so far give the vertex.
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
            // Two vertices of an induced path are kept. Once the model has that row, unit propagation deletes the third.
            Rule::Force => _ = self.writer.path_row([0, 1, 2].map(|index| line.terms[index].0)),
            // `cap` lowers weights. The assumption, an upper bound on the weight, holds all the more for the lower ones.
            Rule::Cap => {}
            Rule::Group | Rule::Twin | Rule::Fold | Rule::Solve | Rule::Isolate | Rule::Fix => {
                unreachable!("a solve for VeriPB takes no such step")
            }
        }
        Ok(())
    }

    /// `weigh ONE TERMS / KEPT`. The vertices of `KEPT` are known to be kept, so they have no weight and get no place.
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
        // An edge's variable is defined at its first use, and must outlive the certificate.
        assert!(self.parts.is_empty(), "what a subproof defines would go with it");
        let [multiplier] = line.numbers().map(Number::expect_i128);
        self.certificate.sum.add(self.edges.derive(line, self.writer)?, multiplier);
        // A rest falls by the multiplier times the coefficient. Of a star's vertices, only the centre is in the row.
        let (change, count) =
            if line.rule == Rule::Star { (multiplier, 1) } else { (-multiplier, line.terms.len()) };
        for place in line.vertices().take(count).filter_map(|vertex| self.places[vertex as usize]) {
            self.certificate.rests[place as usize] += change;
        }
        self.certificate.edge_changes.extend(edges_of(line).map(|edge| (edge, change)));
        Ok(())
    }

    /// `gain SCALE CLAIM`. Completes the sum to `Σ weight × one × x ≥ value`, or to a constraint with smaller coefficients.
    /// Dividing by `one` rounds the right side up to `CLAIM` or more, and `SCALE` converts to the units of the proof's weights.
    ///
    /// A vertex of `KEPT` stays in the lemma with whatever coefficient the rows gave it. That does no harm, since the next
    /// `close` propagates its `x` to 0: an open branch keeps it, or it is too heavy for an earlier assumption.
    fn end_certificate(&mut self, line: &Line) -> io::Result<()> {
        let [scale, _claim] = line.numbers();
        let mut certificate = std::mem::take(&mut self.certificate);
        let has_edge_rows = !certificate.edge_changes.is_empty();
        // Rows on edges and priced cliques would each use up the positive rests.
        assert!(!has_edge_rows || certificate.prices.is_empty());
        for (&member, rest) in certificate.members.iter().zip(&mut certificate.rests) {
            // Where the rows exceed the weight, the axiom `1 − x ≥ 0` cancels the excess.
            certificate.sum.add(!deleted(member), (-*rest).max(0));
            *rest = (*rest).max(0);
            // A coefficient may stay below the weight, but a star can make it negative. So after rows on edges, the axiom
            // `x ≥ 0` raises it to the weight.
            certificate.sum.add(deleted(member), if has_edge_rows { *rest } else { 0 });
        }
        // The sum has `−rest × y` for each edge. The objective has no `y`, so `1 − y ≥ 0` or `y ≥ 0` cancels that term.
        certificate.edge_changes.shared_sort();
        for changes in certificate.edge_changes.chunk_by(|a, b| a.0 == b.0) {
            let (edge, rest) =
                (kept_edge(changes[0].0), changes.iter().map(|&(_, change)| change).sum::<i128>());
            certificate.sum.add(if rest < 0 { !edge } else { edge }, rest.abs());
        }
        if !certificate.prices.is_empty() {
            // Adds `Σ rest × x ≥ Σ rest − Σ price`.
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

    /// Adds a lemma to the assumption of the innermost part, or to the final sum if no part is open.
    fn use_lemma(&mut self, lemma: Id) -> io::Result<()> {
        match self.parts.last_mut() {
            Some(part) => {
                part.assumption =
                    self.writer.derive_sum(&[part.assumption, lemma].into_iter().collect())?
            }
            None => self.lemmas.add(lemma, 1),
        }
        Ok(())
    }
}

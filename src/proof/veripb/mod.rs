//! A proof, spelt out for VeriPB 3.
//!
//! The model has the fixings, and a row for each induced path that the steps use. It is a relaxation, so its bound holds
//! for the graph. It may have solutions that the graph has not, so no upper bound is claimed.
//!
//! A certificate becomes the lemma that its vertices weigh its claim. So does a part, by a subproof from the opposite. There,
//! the opposite plus the lemmas so far says what is left of the need, and each `close` is a clause against the vertices
//! that branches keep.

mod clusters;
mod cover;
mod edges;
mod roots;
mod rows;
mod script;

use std::io::{self, Write};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

use super::Proof;
use crate::base::cost::{Cost, Ratio};
use crate::base::graph::{Graph, Jagged, Vertex};
use crate::base::sort::SharedSort;
use crate::evidence::{Line, Rule};
use crate::host::memory::List;
use edges::{Edges, edges_of, kept_edge};
use rows::Rows;
use script::{Id, Literal, Script, Sum, deleted};

pub(super) fn write(
    proof: &Proof,
    graph: &Graph,
    model: &mut dyn Write,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "pseudo-Boolean proof version 3.0")?;
    let fixings = proof
        .keep
        .iter()
        .map(|&vertex| !deleted(vertex))
        .chain(proof.delete.iter().map(|&vertex| deleted(vertex)));
    let mut script = Script::new(graph.adjacency(), fixings.collect(), out);
    // What is derived inside a subproof goes with it, so the rows come first.
    let mut rows = Rows::default();
    let steps = &proof.argument.steps;
    steps.try_for_each_line(|line| {
        if line.rule == Rule::Row { rows.derive(line, &mut script) } else { Ok(()) }
    })?;

    let places = List::filled(graph.adjacency().order(), None);
    let mut translator = Translator {
        script,
        rows,
        edges: Edges::default(),
        certificate: Certificate::default(),
        places,
        parts: List::new(),
        lemmas: Sum::default(),
    };
    steps.try_for_each_line(|line| translator.translate(line))?;

    let costs = WholeCosts::new(graph);
    let Translator { mut script, lemmas, .. } = translator;
    conclude(proof, &costs, lemmas, &mut script)?;
    writeln!(
        model,
        "* xN is 1 if vertex N is deleted. The costs are multiplied by {}.",
        costs.factor
    )?;
    write!(model, "min:")?;
    for vertex in graph.adjacency().vertices() {
        write!(model, " {} {}", costs.of(vertex), deleted(vertex))?;
    }
    writeln!(model, " ;")?;
    script.write_model(model)
}

/// The costs, times the least number that makes them all whole.
struct WholeCosts<'g> {
    graph: &'g Graph,
    factor: BigInt,
}

impl<'g> WholeCosts<'g> {
    fn new(graph: &'g Graph) -> Self {
        let costs = graph.costs().first(graph.adjacency().order());
        Self {
            graph,
            factor: costs.fold(BigInt::one(), |factor, cost| factor.lcm(cost.ratio().denom())),
        }
    }

    fn scaled(&self, cost: &Cost) -> Ratio {
        &*cost.ratio() * self.factor.clone()
    }

    fn of(&self, vertex: Vertex) -> BigInt {
        self.scaled(self.graph.costs().get(vertex as usize)).numer().clone()
    }
}

/// From weights to costs: no weight times the unit is above its cost, but for vertices that are fixed as kept. Their
/// fixings cancel them after the division, since rounding a sum with them could lose a unit of the bound.
fn conclude(proof: &Proof, costs: &WholeCosts, lemmas: Sum, script: &mut Script) -> io::Result<()> {
    let (unit, mut fixings) = (costs.scaled(&proof.argument.unit), (0..).map(Id::Model));
    let greatest_coefficient = (&proof.argument.most_weight * unit.numer()).div_ceil(unit.denom());
    let mut total = Sum::default();
    for fixing in fixings.by_ref().take(proof.keep.len()) {
        total.add(fixing, greatest_coefficient.clone());
    }
    if !proof.argument.steps.is_empty() {
        total.add(script.sum(&lemmas, format_args!(" {} * {} d", unit.numer(), unit.denom()))?, 1);
    }
    for (&vertex, fixing) in proof.delete.iter().zip(fixings) {
        total.add(fixing, costs.of(vertex));
    }
    let bound = costs.scaled(&proof.bound);
    if total.is_empty() { script.add("rup >= 0;") } else { script.sum(&total, "") }?;
    script.add(format_args!(
        "output NONE;\nconclusion BOUNDS {} : -1 INF;\nend pseudo-Boolean proof;",
        bound.numer().div_ceil(bound.denom())
    ))?;
    Ok(())
}

struct Translator<'a> {
    script: Script<'a>,
    rows: Rows,
    edges: Edges,
    certificate: Certificate,
    /// For each vertex that has a weight in the certificate.
    places: List<Option<u32>>,
    parts: List<Part>,
    /// Those outside all parts.
    lemmas: Sum,
}

#[derive(Default)]
struct Certificate {
    one: i128,
    members: List<Vertex>,
    /// What the rows leave of each weight.
    rests: List<i128>,
    /// What the rows add to the rests of edges.
    edge_changes: List<([Vertex; 2], i128)>,
    sum: Sum,
    /// By places.
    cliques: Jagged,
    prices: List<i128>,
}

struct Part {
    /// The opposite of its claim, plus the lemmas of the case in hand.
    room: Id,
    /// The vertex of each open branch, with the room before it.
    branches: List<(Vertex, Id)>,
}

impl Translator<'_> {
    fn translate(&mut self, line: &Line) -> io::Result<()> {
        match line.rule {
            Rule::Weigh => self.begin_certificate(line),
            Rule::Row => self.add_row(line),
            Rule::Edge | Rule::Star | Rule::Cycle => self.add_row_on_edges(line)?,
            Rule::Clique => {
                self.certificate
                    .cliques
                    .push(line.vertices().filter_map(|vertex| self.places[vertex as usize]));
                self.certificate.prices.push(line.numbers[0].small());
            }
            Rule::Gain => self.end_certificate(line)?,
            Rule::Part => {
                let terms = line.terms.iter().map(|&(vertex, weight)| (weight, deleted(vertex)));
                let room = self.script.assume_opposite(terms, line.numbers[0])?;
                self.parts.push(Part { room, branches: List::new() });
            }
            Rule::Branch => {
                let part = self.parts.last_mut().expect("a branch is in a part");
                part.branches.push((line.terms[0].0, part.room));
            }
            Rule::Close => self.close()?,
            // Once the model has the path, unit propagation deletes the vertex.
            Rule::Force => _ = self.script.path([0, 1, 2].map(|index| line.terms[index].0)),
            Rule::Cap => {}
            Rule::Group | Rule::Twin | Rule::Fold | Rule::Solve | Rule::Isolate | Rule::Fix => {
                unreachable!("a solve for VeriPB takes no such step")
            }
        }
        Ok(())
    }

    fn begin_certificate(&mut self, line: &Line) {
        let (one, terms) =
            (line.numbers[0].small(), &line.terms[..line.slash.unwrap_or(line.terms.len())]);
        (0..).zip(terms).for_each(|(place, term)| self.places[term.0 as usize] = Some(place));
        let (members, rests) =
            (terms.iter().map(|term| term.0), terms.iter().map(|term| term.1.small() * one));
        self.certificate = Certificate {
            one,
            members: members.collect(),
            rests: rests.collect(),
            ..Certificate::default()
        };
    }

    fn add_row(&mut self, line: &Line) {
        let multiplier = line.numbers[0].small();
        self.certificate.sum.add(self.rows.id(line), multiplier);
        for &(vertex, coefficient) in &line.terms {
            if let Some(place) = self.places[vertex as usize] {
                self.certificate.rests[place as usize] -= multiplier * coefficient.small();
            }
        }
    }

    fn add_row_on_edges(&mut self, line: &Line) -> io::Result<()> {
        assert!(self.parts.is_empty(), "what a subproof defines would go with it");
        let multiplier = line.numbers[0].small();
        self.certificate.sum.add(self.edges.derive(line, &mut self.script)?, multiplier);
        let (change, count) =
            if line.rule == Rule::Star { (multiplier, 1) } else { (-multiplier, line.terms.len()) };
        for place in line.vertices().take(count).filter_map(|vertex| self.places[vertex as usize]) {
            self.certificate.rests[place as usize] += change;
        }
        self.certificate.edge_changes.extend(edges_of(line).map(|edge| (edge, change)));
        Ok(())
    }

    /// A kept vertex keeps whatever coefficient the rows give it. The room before this lemma holds it at zero.
    fn end_certificate(&mut self, line: &Line) -> io::Result<()> {
        let mut certificate = std::mem::take(&mut self.certificate);
        for (&member, rest) in certificate.members.iter().zip(&mut certificate.rests) {
            certificate.sum.add(!deleted(member), (-*rest).max(0));
            *rest = (*rest).max(0);
            // A star may have turned the vertex's literal round.
            certificate
                .sum
                .add(deleted(member), if certificate.edge_changes.is_empty() { 0 } else { *rest });
        }
        certificate.edge_changes.shared_sort();
        for changes in certificate.edge_changes.chunk_by(|a, b| a.0 == b.0) {
            let (edge, rest) =
                (kept_edge(changes[0].0), changes.iter().map(|it| it.1).sum::<i128>());
            certificate.sum.add(if rest < 0 { !edge } else { edge }, rest.abs());
        }
        if !certificate.prices.is_empty() {
            cover::derive(&mut certificate, &self.places, &mut self.script)?;
        }
        certificate.members.iter().for_each(|&member| self.places[member as usize] = None);
        let lemma = self
            .script
            .sum(&certificate.sum, format_args!(" {} d {} *", certificate.one, line.numbers[0]))?;
        self.use_lemma(lemma)
    }

    fn close(&mut self) -> io::Result<()> {
        let part = self.parts.last_mut().expect("a part is open");
        let decisions: List<Literal> =
            part.branches.iter().map(|branch| deleted(branch.0)).collect();
        self.script.unhinted_clause(&decisions)?;
        if let Some((_, room)) = part.branches.pop() {
            part.room = room;
            return Ok(());
        }
        self.parts.pop();
        let lemma = self.script.end_subproof()?;
        self.use_lemma(lemma)
    }

    fn use_lemma(&mut self, lemma: Id) -> io::Result<()> {
        match self.parts.last_mut() {
            Some(part) => {
                part.room = self.script.sum(&[part.room, lemma].into_iter().collect(), "")?
            }
            None => self.lemmas.add(lemma, 1),
        }
        Ok(())
    }
}

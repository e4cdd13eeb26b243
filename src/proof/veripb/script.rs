//! The syntax of VeriPB, and the model that grows as the steps refer to it.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::hash::Hash;
use std::io::{self, Write};
use std::ops::Not;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::base::graph::{Adjacency, Vertex};
use crate::host::memory::{self, List};

#[derive(Clone, Copy)]
pub(super) enum Variable {
    Deleted(Vertex),
    /// Both ends are kept. The lesser one is first.
    KeptEdge(Vertex, Vertex),
    /// The second is kept, in the cluster whose root is the first.
    Member(Vertex, Vertex),
    /// The clique of this number touches a cluster whose root is this vertex or an earlier one.
    Touched(u32, Vertex),
}

#[derive(Clone, Copy)]
pub(super) struct Literal(pub Variable, pub bool);

pub(super) fn deleted(vertex: Vertex) -> Literal {
    Literal(Variable::Deleted(vertex), true)
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0, !self.1)
    }
}

impl Display for Literal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if self.1 { "" } else { "~" })?;
        match self.0 {
            Variable::Deleted(vertex) => write!(formatter, "x{}", vertex + 1),
            Variable::KeptEdge(u, v) => write!(formatter, "y{}_{}", u + 1, v + 1),
            Variable::Member(root, vertex) => write!(formatter, "m{}_{}", root + 1, vertex + 1),
            Variable::Touched(clique, root) => write!(formatter, "t{clique}_{}", root + 1),
        }
    }
}

/// A constraint. The size of the model is not known yet, so derived ones are written by how far back they are.
#[derive(Clone, Copy)]
pub(super) enum Id {
    Model(u64),
    Derived(u64),
    /// That a literal is not negative.
    Axiom(Literal),
}

impl From<Literal> for Id {
    fn from(literal: Literal) -> Self {
        Self::Axiom(literal)
    }
}

/// Constraints with factors.
#[derive(Default)]
pub(super) struct Sum(List<(Id, BigInt)>);

impl Sum {
    pub fn add(&mut self, id: impl Into<Id>, factor: impl Into<BigInt>) {
        let factor = factor.into();
        memory::require(factor.bits() as usize / 8);
        self.0.extend((!factor.is_zero()).then(|| (id.into(), factor)));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<Id> for Sum {
    fn from_iter<I: IntoIterator<Item = Id>>(ids: I) -> Self {
        Self(ids.into_iter().map(|id| (id, BigInt::one())).collect())
    }
}

pub(super) struct Script<'a> {
    pub graph: &'a Adjacency,
    out: &'a mut dyn Write,
    derived: u64,
    /// The model: the fixings, and then the paths.
    fixings: List<Literal>,
    paths: List<[Vertex; 3]>,
    path_ids: HashMap<[Vertex; 3], Id>,
}

impl<'a> Script<'a> {
    pub fn new(graph: &'a Adjacency, fixings: List<Literal>, out: &'a mut dyn Write) -> Self {
        Self { graph, out, derived: 0, fixings, paths: List::new(), path_ids: HashMap::new() }
    }

    /// The model's row for an induced path, in any order.
    pub fn path(&mut self, mut path: [Vertex; 3]) -> Id {
        path.sort_unstable();
        make_room(&self.path_ids);
        *self.path_ids.entry(path).or_insert_with(|| {
            // VeriPB takes the model on trust.
            let [a, b, c] = path;
            let edges =
                [[a, b], [a, c], [b, c]].into_iter().filter(|&[u, v]| self.graph.adjacent(u, v));
            assert!(a < b && b < c && edges.count() == 2, "a row of the model is no induced path");
            self.paths.push(path);
            Id::Model((self.fixings.len() + self.paths.len() - 1) as u64)
        })
    }

    pub fn write_model(&self, model: &mut dyn Write) -> io::Result<()> {
        self.fixings.iter().try_for_each(|fixing| writeln!(model, "1 {fixing} >= 1 ;"))?;
        let mut paths = self.paths.iter().map(|path| path.map(deleted));
        paths.try_for_each(|[a, b, c]| writeln!(model, "1 {a} 1 {b} 1 {c} >= 1 ;"))
    }

    /// Ends a line that derives a constraint.
    pub fn add(&mut self, text: impl Display) -> io::Result<Id> {
        writeln!(self.out, "{text}")?;
        self.derived += 1;
        Ok(Id::Derived(self.derived - 1))
    }

    /// `after` says what is done to the sum.
    pub fn sum(&mut self, sum: &Sum, after: impl Display) -> io::Result<Id> {
        write!(self.out, "pol")?;
        for (index, (id, factor)) in sum.0.iter().enumerate() {
            self.write_id(*id)?;
            if !factor.is_one() {
                write!(self.out, " {factor} *")?;
            }
            self.out.write_all(if index == 0 { b"" } else { b" +" })?;
        }
        self.add(format_args!("{after};"))
    }

    /// A clause that follows by unit propagation on the `hints`, which is quickest in their order.
    pub fn clause(&mut self, literals: &[Literal], hints: &[Id]) -> io::Result<Id> {
        self.write_terms("rup", literals.iter().map(|&literal| (1, literal)))?;
        write!(self.out, " >= 1 : ~")?;
        hints.iter().try_for_each(|&hint| self.write_id(hint))?;
        self.add(";")
    }

    pub fn unhinted_clause(&mut self, literals: &[Literal]) -> io::Result<Id> {
        self.write_terms("rup", literals.iter().map(|&literal| (1, literal)))?;
        self.add(" >= 1;")
    }

    /// Opens a subproof that the terms reach `degree`, and gives the constraint that they do not.
    pub fn assume_opposite(
        &mut self,
        terms: impl Iterator<Item = (impl Display, Literal)>,
        degree: impl Display,
    ) -> io::Result<Id> {
        self.write_terms("pbc", terms)?;
        self.add(format_args!(" >= {degree} : subproof"))
    }

    /// The last constraint must be a contradiction.
    pub fn end_subproof(&mut self) -> io::Result<Id> {
        self.add("qed : -1;")
    }

    /// Makes `new`, whose variable is fresh, the conjunction of `literals`. Gives the constraints that it implies them,
    /// and that they imply it.
    pub fn define(&mut self, new: Literal, literals: &[Literal]) -> io::Result<[Id; 2]> {
        let (variable, count) = (Literal(new.0, true), literals.len());
        self.write_terms(
            "red",
            [(count, !new)].into_iter().chain(literals.iter().map(|&literal| (1, literal))),
        )?;
        let forward =
            self.add(format_args!(" >= {count} : {variable} -> {};", u8::from(!new.1)))?;
        self.write_terms(
            "red",
            [(1, new)].into_iter().chain(literals.iter().map(|&literal| (1, !literal))),
        )?;
        Ok([forward, self.add(format_args!(" >= 1 : {variable} -> {};", u8::from(new.1)))?])
    }

    fn write_terms(
        &mut self,
        rule: &str,
        mut terms: impl Iterator<Item = (impl Display, Literal)>,
    ) -> io::Result<()> {
        self.out.write_all(rule.as_bytes())?;
        terms.try_for_each(|(factor, literal)| write!(self.out, " {factor} {literal}"))
    }

    fn write_id(&mut self, id: Id) -> io::Result<()> {
        match id {
            Id::Model(index) => write!(self.out, " {}", index + 1),
            Id::Derived(index) => write!(self.out, " -{}", self.derived - index),
            Id::Axiom(literal) => write!(self.out, " {literal}"),
        }
    }
}

/// Goes before an insertion, since a map's growth cannot fail softly.
pub(super) fn make_room<K: Hash, V>(map: &HashMap<K, V>) {
    if map.len() == map.capacity() {
        memory::require(3 * (map.len() + 4) * (size_of::<(K, V)>() + 1));
    }
}

//! Writes VeriPB's syntax, and collects the rows of the model as the derivation refers to them. Four of VeriPB's rules are
//! used:
//!
//! | rule | derives | method |
//! | --- | --- | --- |
//! | `pol` | a linear combination of constraints, perhaps divided with rounding | `derive_sum`, `derive_scaled_sum` |
//! | `rup` | a clause whose negation unit propagation refutes | `derive_clause` |
//! | `pbc` | a constraint, by a subproof that refutes its negation | `assume_negation`, `end_subproof` |
//! | `red` | the definition of a new variable | `define` |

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
    /// The vertex is deleted. These are the model's variables, and the derivation defines the others.
    Deleted(Vertex),
    /// Both ends of the edge are kept. The lesser end is first.
    KeptEdge(Vertex, Vertex),
    /// `Member(root, vertex)`: the vertex is kept, in the cluster whose earliest vertex is `root`. `roots.rs` gives the order.
    Member(Vertex, Vertex),
    /// `Touched(clique, root)`: the clique of this index touches a cluster with this root or an earlier root. See `cover.rs`.
    Touched(u32, Vertex),
}

#[derive(Clone, Copy)]
pub(super) struct Literal {
    variable: Variable,
    is_positive: bool,
}

impl Variable {
    pub fn literal(self) -> Literal {
        Literal { variable: self, is_positive: true }
    }
}

pub(super) fn deleted(vertex: Vertex) -> Literal {
    Variable::Deleted(vertex).literal()
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_positive: !self.is_positive, ..self }
    }
}

impl Display for Literal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if self.is_positive { "" } else { "~" })?;
        match self.variable {
            Variable::Deleted(vertex) => write!(formatter, "x{}", vertex + 1),
            Variable::KeptEdge(u, v) => write!(formatter, "y{}_{}", u + 1, v + 1),
            Variable::Member(root, vertex) => write!(formatter, "m{}_{}", root + 1, vertex + 1),
            Variable::Touched(clique, root) => write!(formatter, "t{clique}_{}", root + 1),
        }
    }
}

/// A reference to a constraint.
#[derive(Clone, Copy)]
pub(super) enum Id {
    /// A row of the model, counted from 0.
    Model(u64),
    /// A derived constraint, counted from 0. VeriPB numbers these after the model, whose size is not known yet, so they are
    /// written as offsets back from the latest.
    Derived(u64),
    /// The trivial constraint `literal ≥ 0`.
    Axiom(Literal),
}

impl From<Literal> for Id {
    fn from(literal: Literal) -> Self {
        Self::Axiom(literal)
    }
}

/// A linear combination of constraints, with positive factors.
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

/// An operation on both sides of a `≥` constraint, with a positive integer.
pub(super) enum Scaling<'n> {
    Multiply(&'n dyn Display),
    /// Rounds each coefficient and the right side up, with the constraint written over literals with positive coefficients.
    Divide(&'n dyn Display),
}

/// The two constraints that define a new literal as the conjunction of some conditions.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    /// The literal implies each condition.
    pub implies: Id,
    /// The conditions together imply the literal.
    pub implied_by: Id,
}

pub(super) struct ProofWriter<'a> {
    pub graph: &'a Adjacency,
    out: &'a mut dyn Write,
    /// How many constraints have been derived.
    derived: u64,
    /// The model's rows are these fixings, and then `paths`.
    fixings: List<Literal>,
    paths: List<[Vertex; 3]>,
    path_ids: HashMap<[Vertex; 3], Id>,
}

impl<'a> ProofWriter<'a> {
    pub fn new(graph: &'a Adjacency, fixings: List<Literal>, out: &'a mut dyn Write) -> Self {
        Self { graph, out, derived: 0, fixings, paths: List::new(), path_ids: HashMap::new() }
    }

    /// The model's row `x(a) + x(b) + x(c) ≥ 1` for an induced path, whose vertices may come in any order. The row is added
    /// on first use.
    pub fn path_row(&mut self, mut path: [Vertex; 3]) -> Id {
        path.sort_unstable();
        reserve_for_insert(&self.path_ids);
        *self.path_ids.entry(path).or_insert_with(|| {
            // VeriPB does not know the graph, so only this assertion keeps a false row out of the model.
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

    /// Ends the current line with `text`, and returns the id of the constraint that the line derives.
    pub fn end_constraint(&mut self, text: impl Display) -> io::Result<Id> {
        writeln!(self.out, "{text}")?;
        self.derived += 1;
        Ok(Id::Derived(self.derived - 1))
    }

    pub fn derive_sum(&mut self, sum: &Sum) -> io::Result<Id> {
        self.derive_scaled_sum(sum, &[])
    }

    /// Applies the `scalings` to the sum, in order. VeriPB reads all this in reverse Polish notation.
    pub fn derive_scaled_sum(&mut self, sum: &Sum, scalings: &[Scaling]) -> io::Result<Id> {
        write!(self.out, "pol")?;
        for (index, (id, factor)) in sum.0.iter().enumerate() {
            self.write_id(*id)?;
            if !factor.is_one() {
                write!(self.out, " {factor} *")?;
            }
            self.out.write_all(if index == 0 { b"" } else { b" +" })?;
        }
        scalings.iter().try_for_each(|scaling| match scaling {
            Scaling::Multiply(factor) => write!(self.out, " {factor} *"),
            Scaling::Divide(divisor) => write!(self.out, " {divisor} d"),
        })?;
        self.end_constraint(";")
    }

    /// Derives a clause: its negation and the `hints` must propagate to a conflict. The check is quickest if the hints come
    /// in the order in which they propagate.
    pub fn derive_clause(&mut self, literals: &[Literal], hints: &[Id]) -> io::Result<Id> {
        self.write_terms("rup", literals.iter().map(|&literal| (1, literal)))?;
        // The hint `~` is the negated clause itself.
        write!(self.out, " >= 1 : ~")?;
        hints.iter().try_for_each(|&hint| self.write_id(hint))?;
        self.end_constraint(";")
    }

    /// As [`derive_clause`](Self::derive_clause), where VeriPB propagates on all constraints.
    pub fn derive_unhinted_clause(&mut self, literals: &[Literal]) -> io::Result<Id> {
        self.write_terms("rup", literals.iter().map(|&literal| (1, literal)))?;
        self.end_constraint(" >= 1;")
    }

    /// Opens a subproof of `Σ terms ≥ degree`, and returns the negation of that constraint, which the subproof assumes.
    pub fn assume_negation(
        &mut self,
        terms: impl Iterator<Item = (impl Display, Literal)>,
        degree: impl Display,
    ) -> io::Result<Id> {
        self.write_terms("pbc", terms)?;
        self.end_constraint(format_args!(" >= {degree} : subproof"))
    }

    /// Closes the innermost subproof, whose last constraint (`-1`) must be a contradiction. Returns what it proves.
    pub fn end_subproof(&mut self) -> io::Result<Id> {
        self.end_constraint("qed : -1;")
    }

    /// Defines `new`, whose variable must be fresh, as the conjunction of `conditions`. After the colon, each constraint
    /// names the value of the variable that satisfies it, which shows VeriPB that no solution is lost.
    pub fn define(&mut self, new: Literal, conditions: &[Literal]) -> io::Result<Definition> {
        let (variable, count) = (new.variable.literal(), conditions.len());
        let (if_false, if_true) = (u8::from(!new.is_positive), u8::from(new.is_positive));
        // `count × ¬new + Σ condition ≥ count`
        let terms = conditions.iter().map(|&literal| (1, literal));
        self.write_terms("red", [(count, !new)].into_iter().chain(terms))?;
        let implies =
            self.end_constraint(format_args!(" >= {count} : {variable} -> {if_false};"))?;
        // `new + Σ ¬condition ≥ 1`
        let terms = conditions.iter().map(|&literal| (1, !literal));
        self.write_terms("red", [(1, new)].into_iter().chain(terms))?;
        let implied_by = self.end_constraint(format_args!(" >= 1 : {variable} -> {if_true};"))?;
        Ok(Definition { implies, implied_by })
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

/// Call this before an insertion. A `HashMap` aborts if it cannot grow, so this first makes sure that the memory is there.
pub(super) fn reserve_for_insert<K: Hash, V>(map: &HashMap<K, V>) {
    if map.len() == map.capacity() {
        // The buckets double, at most 7 in 8 are used, and each has a control byte. The 4 covers a small map.
        memory::require(3 * (map.len() + 4) * (size_of::<(K, V)>() + 1));
    }
}

//! Derives that a dual certificate's priced cliques pay for every cluster with a given *root*, or earliest vertex:
//!
//! `Σ demand × member(root, v) ≤ Σ price × (to − from)`
//!
//! Vertices are places in the certificate. A vertex's *demand* is its reduced cost, which is not negative. `member(root, v)` is 1
//! if `v` is in the root's cluster, and the constraint `roots.implies(root, v)` says that `v` is then kept and that the root is a
//! member too. Each clique has a *chain* of variables from `cover.rs`: `to` says that a cluster with this root or an earlier one
//! touches the clique, and `from` is the variable before.
//!
//! The derivation assumes the opposite, and refutes every cluster, depth first. At a node, some vertices are members, and each
//! other later neighbour of the root is one of these:
//!
//! - *excluded*: unit propagation shows that the vertex is no member. The constraints that it uses are the *hints*.
//! - *covered*: the node's [`Budget`] pays the vertex's demand, whichever other covered vertices join.
//! - a *branch*: a child node takes the vertex as a member and is refuted, which then excludes the vertex.
//!
//! Once no branch is left, the budget contradicts the assumption. Covering is greedy, and only shortens the proof.

use std::cmp::Reverse;
use std::io;

use super::roots::Roots;
use super::writer::{Id, Literal, ProofWriter, Sum};
use crate::base::sort::SharedSort;
use crate::host::memory::List;

/// The step of one clique's chain at this root. The chain rises if `to − from` is 1.
pub(super) struct Rise {
    /// `None` stands for 0, at the start of the chain.
    pub from: Option<Literal>,
    pub to: Literal,
    /// The constraint `to ≥ from`.
    pub never_falls: Id,
}

/// A vertex that could be in the root's cluster, paired with a clique that contains it.
pub(super) struct Contact {
    pub place: u32,
    /// The index of the clique's entry in `rises`.
    pub rise: usize,
    /// The constraint `to − from ≥ member(root, place)`.
    pub forces_rise: Id,
}

/// Derives the inequality above. `demands` is indexed by place, and `rises` pairs each rise with the price of its clique.
pub(super) fn pay_for_clusters(
    roots: &Roots,
    root: u32,
    demands: &[i128],
    rises: &[(Rise, i128)],
    mut contacts: List<Contact>,
    writer: &mut ProofWriter,
) -> io::Result<Id> {
    // VeriPB wants positive coefficients, so each `−x` becomes `¬x − 1`, and the constants move to the right side, the `degree`:
    // `Σ demand × ¬member + Σ price × ¬from + Σ price × to ≥ degree`.
    let mut terms: List<(i128, Literal)> = roots
        .later_neighbours(root)
        .chain([root])
        .map(|place| (demands[place as usize], !roots.member(root, place)))
        .collect();
    terms.extend(rises.iter().filter_map(|(rise, price)| Some((*price, !rise.from?))));
    let degree: i128 = terms.iter().map(|&(coefficient, _)| coefficient).sum();
    terms.extend(rises.iter().map(|(rise, price)| (*price, rise.to)));
    let negation = writer
        .assume_negation(terms.into_iter().filter(|&(coefficient, _)| coefficient > 0), degree)?;

    contacts.shared_sort_by_key(|contact| (contact.place, contact.rise));
    let mut refutation = ClusterRefutation {
        roots,
        root,
        demands,
        rises,
        contacts,
        writer,
        negation,
        cluster: List::new(),
        hints: List::new(),
    };
    let no_cluster = refutation.rule_out(root, first_candidates(roots, root))?;

    // So `member(root, root)` is 0, and with it the whole left side. No chain falls, so the inequality holds after all.
    let mut sum = Sum::from_iter([negation]);
    rises.iter().for_each(|(rise, price)| sum.add(rise.never_falls, *price));
    let mut hints: List<Id> = [no_cluster]
        .into_iter()
        .chain(roots.later_neighbours(root).map(|place| roots.implies(root, place)))
        .collect();
    hints.push(writer.derive_sum(&sum)?);
    writer.derive_clause(&[], &hints)?;
    writer.end_subproof()
}

/// The root's later neighbours, those with the most neighbours among them first. Any order is valid. In this one the
/// well-connected vertices get covered, so that the branches have few candidates.
fn first_candidates(roots: &Roots, root: u32) -> List<u32> {
    let local_degree =
        |place| roots.later_neighbours(root).filter(|&other| roots.adjacent(place, other)).count();
    let mut ranked: List<_> =
        roots.later_neighbours(root).map(|place| (Reverse(local_degree(place)), place)).collect();
    ranked.shared_sort();
    ranked.iter().map(|&(_, place)| place).collect()
}

/// The enumeration inside the subproof of one root.
struct ClusterRefutation<'l, 'a> {
    roots: &'l Roots<'l>,
    root: u32,
    demands: &'l [i128],
    rises: &'l [(Rise, i128)],
    /// Sorted by place.
    contacts: List<Contact>,
    writer: &'l mut ProofWriter<'a>,
    /// The assumption that the root's cluster is not paid for.
    negation: Id,
    /// The members at the current node, with the root first.
    cluster: List<u32>,
    /// Given the members in `cluster`, these constraints propagate that the members are kept and the excluded vertices are out.
    hints: List<Id>,
}

/// How a node spends the prices on its members and its covered vertices.
struct Budget {
    /// The negation, plus `forces_rise` times each amount spent. `refute_covered` adds the rest, so that every `to − from`
    /// cancels. For the members with any of the covered vertices, the sum then implies `surplus < 0`, which is false.
    sum: Sum,
    /// For each rise, what is left of its price.
    residuals: List<i128>,
    /// The prices of the cliques that the cluster touches, less the cluster's demands and the values of the classes. It is never
    /// negative.
    surplus: i128,
    classes: List<ColourClass>,
}

/// A stable set of covered vertices. At most one of them can join the cluster, so `value` meets demand in each of them, and is
/// taken from the surplus only once.
struct ColourClass {
    places: List<u32>,
    value: i128,
}

impl ClusterRefutation<'_, '_> {
    /// Derives the clause that `newcomer` and the vertices of `cluster` are not all members. `others` are the *candidates*:
    /// the vertices that are neither members nor excluded so far. Leaves `cluster` and `hints` as they were.
    fn rule_out(&mut self, newcomer: u32, others: List<u32>) -> io::Result<Id> {
        let (roots, hint_count) = (self.roots, self.hints.len());
        self.cluster.push(newcomer);
        self.hints.push(roots.implies(self.root, newcomer));
        let (mut budget, mut candidates, mut branches) =
            (self.budget_of_cluster(), List::new(), List::new());
        for other in others {
            if !roots.adjacent(newcomer, other) {
                let hints = self.exclusion_hints(newcomer, other);
                self.hints.extend(hints);
            } else if self.try_to_cover(other, &mut budget) {
                candidates.push(other);
            } else {
                branches.push(other);
            }
        }
        // `candidates` holds the covered vertices so far. A child also gets the branches that are not yet refuted, but not itself.
        candidates.extend_from_slice(&branches);
        for branch in branches.into_iter().rev() {
            candidates.pop();
            let clause = self.rule_out(branch, candidates.clone())?;
            self.hints.push(clause);
        }
        let clause = self.refute_covered(budget);
        self.cluster.pop();
        self.hints.truncate(hint_count);
        clause
    }

    /// Derives the clause against `cluster`, once every vertex that is neither a member nor covered is excluded.
    fn refute_covered(&mut self, mut budget: Budget) -> io::Result<Id> {
        for ((rise, _), &unspent) in self.rises.iter().zip(&budget.residuals) {
            budget.sum.add(rise.never_falls, unspent);
        }
        for class in &budget.classes {
            budget.sum.add(self.derive_at_most_one(&class.places)?, class.value);
        }
        self.hints.push(self.writer.derive_sum(&budget.sum)?);
        let literals: List<Literal> =
            self.cluster.iter().map(|&place| !self.roots.member(self.root, place)).collect();
        self.writer.derive_clause(&literals, &self.hints)
    }

    /// Hints which propagate that `other` is not a member, given that the root and `member` are kept. `other` is not
    /// adjacent to `member`, so the three would form an induced path.
    fn exclusion_hints(&mut self, member: u32, other: u32) -> [Id; 2] {
        let path = [member, self.root, other].map(|place| self.roots.vertex(place));
        [self.writer.path_row(path), self.roots.implies(self.root, other)]
    }

    fn contacts_of(&self, place: u32) -> impl Iterator<Item = &Contact> {
        let first = self.contacts.partition_point(|contact| contact.place < place);
        self.contacts[first..].iter().take_while(move |contact| contact.place == place)
    }

    /// Spends on the cluster the whole price of each clique that it touches.
    fn budget_of_cluster(&self) -> Budget {
        let residuals = self.rises.iter().map(|&(_, price)| price).collect();
        let mut budget = Budget {
            sum: Sum::from_iter([self.negation]),
            residuals,
            surplus: 0,
            classes: List::new(),
        };
        for &member in &self.cluster {
            budget.surplus -= self.demands[member as usize];
            for contact in self.contacts_of(member) {
                let price = std::mem::take(&mut budget.residuals[contact.rise]);
                budget.sum.add(contact.forces_rise, price);
                budget.surplus += price;
            }
        }
        // In a valid certificate, the cliques that a cluster touches pay for all of its demands.
        assert!(budget.surplus >= 0, "a cluster is not paid for");
        budget
    }

    /// Meets a candidate's demand from the residuals of its cliques, then from the classes that it can join, and last from
    /// a new class. If the surplus is too small for that, changes nothing and returns false.
    fn try_to_cover(&self, place: u32, budget: &mut Budget) -> bool {
        let demand = self.demands[place as usize];
        let available: i128 =
            self.contacts_of(place).map(|contact| budget.residuals[contact.rise]).sum();
        let mut from_cliques = demand.min(available);
        let (mut unmet, mut joined) = (demand - from_cliques, List::new());
        for (number, class) in budget.classes.iter().enumerate() {
            if unmet > 0 && !class.places.iter().any(|&other| self.roots.adjacent(other, place)) {
                unmet -= class.value;
                joined.push(number);
            }
        }
        if unmet > budget.surplus {
            return false;
        }
        for contact in self.contacts_of(place) {
            let amount = from_cliques.min(budget.residuals[contact.rise]);
            budget.sum.add(contact.forces_rise, amount);
            budget.residuals[contact.rise] -= amount;
            from_cliques -= amount;
        }
        joined.iter().for_each(|&number| budget.classes[number].places.push(place));
        if unmet > 0 {
            budget.surplus -= unmet;
            budget.classes.push(ColourClass { places: List::from_iter([place]), value: unmet });
        }
        true
    }

    /// Derives that at most one vertex of the stable set `class` is a member, by contradiction.
    fn derive_at_most_one(&mut self, class: &[u32]) -> io::Result<Id> {
        let (roots, root) = (self.roots, self.root);
        if let [only] = *class {
            // The axiom `member ≤ 1`.
            return Ok((!roots.member(root, only)).into());
        }
        let absent = class.iter().map(|&place| (1, !roots.member(root, place)));
        let two_are_members = self.writer.assume_negation(absent, class.len() - 1)?;
        // Each vertex but the last is ruled out in turn: as a member it would exclude the rest of the class, and so be the only
        // member. The last vertex alone cannot make two.
        let mut ruled_out = List::new();
        for (index, &member) in class[..class.len() - 1].iter().enumerate() {
            let mut hints = ruled_out.clone();
            hints.extend([roots.implies(root, member), roots.implies(root, root)]);
            hints.extend(
                class[index + 1..]
                    .iter()
                    .flat_map(|&other| self.exclusion_hints(member, other))
                    .chain([two_are_members]),
            );
            ruled_out.push(self.writer.derive_clause(&[!roots.member(root, member)], &hints)?);
        }
        ruled_out.push(two_are_members);
        self.writer.derive_clause(&[], &ruled_out)?;
        self.writer.end_subproof()
    }
}

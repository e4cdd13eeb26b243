//! Derives that a dual certificate's priced cliques pay for every cluster with a given *root*, or earliest vertex:
//!
//! `Σ demand × member(root, v) ≤ Σ price × (to − from)`
//!
//! A vertex's *demand* is its reduced cost, which is not negative. `member(root, v)` is 1 if `v` is in the root's cluster, and the
//! constraint `roots.implies(root, v)` says that `v` is then kept and that the root is a member too. Each clique has a *chain*
//! of variables, of which `to` says that a cluster with this root or an earlier one touches the clique, and `from` is the
//! variable before. `cover.rs` defines the chains, and is the only caller. Vertices are places in the certificate.
//!
//! The derivation assumes the opposite, enumerates the clusters depth first, and derives a clause against each. It skips the
//! extensions whose demands the remaining prices and a weighted colouring cover. That greedy test only shortens the proof,
//! since a vertex that fails it is branched on.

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
    // In VeriPB's normal form: `Σ demand × ¬member + Σ price × ¬from + Σ price × to ≥` the coefficients of the first two sums.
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
    // Any order of the candidates is valid. Those with many neighbours are covered first, so that branches have few candidates.
    let local_degree =
        |place| roots.later_neighbours(root).filter(|&other| roots.adjacent(place, other)).count();
    let mut ranked: List<_> =
        roots.later_neighbours(root).map(|place| (Reverse(local_degree(place)), place)).collect();
    ranked.shared_sort();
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
    let no_cluster = refutation.rule_out(root, ranked.iter().map(|&(_, place)| place).collect())?;

    // So the root has no cluster. Then the left side is 0, and the right side is not negative since no chain falls.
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
    /// Given that `cluster` are members, these constraints propagate that every vertex which is no longer a candidate stays
    /// out.
    hints: List<Id>,
}

/// How the prices are spent on the current cluster and on the candidates that need no branch.
struct Budget {
    /// The negation, plus a constraint for each amount spent. When it is complete, every `to − from` has cancelled. For the
    /// cluster with any of the covered candidates, it then says `surplus < 0`, which is false.
    sum: Sum,
    /// For each rise, what is left of its price.
    residuals: List<i128>,
    /// The prices of the cliques that the cluster touches, less the cluster's demands and the values of the classes.
    surplus: i128,
    /// The colour classes: stable sets of candidates, each with a value. At most one member of a class can join the
    /// cluster, so the value covers demand in every member and is spent only once.
    classes: List<(List<u32>, i128)>,
}

impl ClusterRefutation<'_, '_> {
    /// Derives the clause that `newcomer` and the vertices of `cluster` are not all members. `others` are the parent's
    /// candidates. Each is excluded, or covered by the budget, or branched on.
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
        // The candidates of a branch are the covered vertices and the branches still to come. Clauses exclude the others.
        candidates.extend_from_slice(&branches);
        for branch in branches.into_iter().rev() {
            candidates.pop();
            let clause = self.rule_out(branch, candidates.clone())?;
            self.hints.push(clause);
        }
        // Only covered candidates are left. Completes the sum with the unspent prices and the classes.
        self.rises
            .iter()
            .zip(&budget.residuals)
            .for_each(|((rise, _), &left)| budget.sum.add(rise.never_falls, left));
        for (class, value) in &budget.classes {
            budget.sum.add(self.derive_at_most_one(class)?, *value);
        }
        self.hints.push(self.writer.derive_sum(&budget.sum)?);
        let literals: List<Literal> =
            self.cluster.iter().map(|&place| !roots.member(self.root, place)).collect();
        let clause = self.writer.derive_clause(&literals, &self.hints);
        self.cluster.pop();
        self.hints.truncate(hint_count);
        clause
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
        let mut unmet = (demand
            - self.contacts_of(place).map(|contact| budget.residuals[contact.rise]).sum::<i128>())
        .max(0);
        let (mut from_cliques, mut joined) = (demand - unmet, List::new());
        for (number, (class, value)) in budget.classes.iter().enumerate() {
            if unmet > 0 && !class.iter().any(|&member| self.roots.adjacent(member, place)) {
                unmet -= value;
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
        joined.iter().for_each(|&number| budget.classes[number].0.push(place));
        if unmet > 0 {
            budget.surplus -= unmet;
            budget.classes.push((List::from_iter([place]), unmet));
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
        // Each vertex in turn is ruled out: as a member it would exclude all later vertices, and so be the only member.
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

//! That the clusters at one root are paid for: by assuming that one is not, and ruling out each.

use std::cmp::Reverse;
use std::io;

use super::roots::Roots;
use super::script::{Id, Literal, Script, Sum};
use crate::base::sort::SharedSort;
use crate::host::memory::List;

/// The step of a clique's chain at the root.
pub(super) struct Rise {
    pub from: Option<Literal>,
    pub to: Literal,
    pub never_falls: Id,
}

/// A vertex that makes a chain rise, if it is in the root's cluster.
pub(super) struct Contact {
    pub place: u32,
    pub rise: usize,
    pub forces_rise: Id,
}

/// Derives that the dues of the root's cluster are within the prices of the `rises` that happen.
pub(super) fn pay_for_clusters(
    roots: &Roots,
    root: u32,
    dues: &[i128],
    rises: &[(Rise, i128)],
    mut contacts: List<Contact>,
    script: &mut Script,
) -> io::Result<Id> {
    let mut terms: List<(i128, Literal)> = roots
        .cone(root)
        .chain([root])
        .map(|place| (dues[place as usize], !roots.member(root, place)))
        .collect();
    terms.extend(rises.iter().filter_map(|(rise, price)| Some((*price, !rise.from?))));
    let degree: i128 = terms.iter().map(|term| term.0).sum();
    terms.extend(rises.iter().map(|(rise, price)| (*price, rise.to)));
    let opposite = script.assume_opposite(terms.into_iter().filter(|term| term.0 > 0), degree)?;

    contacts.shared_sort_by_key(|contact| (contact.place, contact.rise));
    let degree_in_cone =
        |place| roots.cone(root).filter(|&other| roots.adjacent(place, other)).count();
    let mut ranked: List<_> =
        roots.cone(root).map(|place| (Reverse(degree_in_cone(place)), place)).collect();
    ranked.shared_sort();
    let mut listing = Listing {
        roots,
        root,
        dues,
        rises,
        contacts,
        script,
        opposite,
        cluster: List::new(),
        hints: List::new(),
    };
    let no_cluster = listing.rule_out(root, ranked.iter().map(|ranked| ranked.1).collect())?;

    // Without a cluster nothing is due, and no chain falls.
    let mut sum = Sum::from_iter([opposite]);
    rises.iter().for_each(|(rise, price)| sum.add(rise.never_falls, *price));
    let mut hints: List<Id> = [no_cluster]
        .into_iter()
        .chain(roots.cone(root).map(|place| roots.implies(root, place)))
        .collect();
    hints.push(script.sum(&sum, "")?);
    script.clause(&[], &hints)?;
    script.end_subproof()
}

struct Listing<'l, 'a> {
    roots: &'l Roots<'l>,
    root: u32,
    dues: &'l [i128],
    rises: &'l [(Rise, i128)],
    contacts: List<Contact>,
    script: &'l mut Script<'a>,
    opposite: Id,
    cluster: List<u32>,
    /// Given the cluster, these keep out of it all that are no candidates.
    hints: List<Id>,
}

/// Who pays for a cluster and for candidates.
struct Budget {
    sum: Sum,
    /// What is left of each price, and of what the cluster is overpaid.
    prices: List<i128>,
    room: i128,
    /// Sets without an edge, each with what it pays for the one member that can join.
    classes: List<(List<u32>, i128)>,
}

impl Listing<'_, '_> {
    /// Derives that the cluster does not have all of its members so far and `newcomer`.
    fn rule_out(&mut self, newcomer: u32, others: List<u32>) -> io::Result<Id> {
        let (roots, hint_count) = (self.roots, self.hints.len());
        self.cluster.push(newcomer);
        self.hints.push(roots.implies(self.root, newcomer));
        let (mut budget, mut candidates, mut branches) =
            (self.pay_cluster(), List::new(), List::new());
        for other in others {
            if !roots.adjacent(newcomer, other) {
                let hints = self.exclusion(newcomer, other);
                self.hints.extend(hints);
            } else if self.pay_candidate(other, &mut budget) {
                candidates.push(other);
            } else {
                branches.push(other);
            }
        }
        candidates.extend_from_slice(&branches);
        for branch in branches.into_iter().rev() {
            candidates.pop();
            let clause = self.rule_out(branch, candidates.clone())?;
            self.hints.push(clause);
        }
        self.rises
            .iter()
            .zip(&budget.prices)
            .for_each(|((rise, _), &left)| budget.sum.add(rise.never_falls, left));
        for (class, value) in &budget.classes {
            budget.sum.add(self.one_at_most(class)?, *value);
        }
        self.hints.push(self.script.sum(&budget.sum, "")?);
        let literals: List<Literal> =
            self.cluster.iter().map(|&place| !roots.member(self.root, place)).collect();
        let clause = self.script.clause(&literals, &self.hints);
        self.cluster.pop();
        self.hints.truncate(hint_count);
        clause
    }

    /// With the root and `member` kept, these keep `other` out of the cluster.
    fn exclusion(&mut self, member: u32, other: u32) -> [Id; 2] {
        let path = [member, self.root, other].map(|place| self.roots.name(place));
        [self.script.path(path), self.roots.implies(self.root, other)]
    }

    fn contacts_of(&self, place: u32) -> impl Iterator<Item = &Contact> {
        let first = self.contacts.partition_point(|contact| contact.place < place);
        self.contacts[first..].iter().take_while(move |contact| contact.place == place)
    }

    fn pay_cluster(&self) -> Budget {
        let prices = self.rises.iter().map(|rise| rise.1).collect();
        let mut budget =
            Budget { sum: Sum::from_iter([self.opposite]), prices, room: 0, classes: List::new() };
        for &member in &self.cluster {
            budget.room -= self.dues[member as usize];
            for contact in self.contacts_of(member) {
                let price = std::mem::take(&mut budget.prices[contact.rise]);
                budget.sum.add(contact.forces_rise, price);
                budget.room += price;
            }
        }
        assert!(budget.room >= 0, "a cluster is not paid for");
        budget
    }

    /// Tells whether the budget covers it.
    fn pay_candidate(&self, place: u32, budget: &mut Budget) -> bool {
        let due = self.dues[place as usize];
        let mut unpaid = (due
            - self.contacts_of(place).map(|contact| budget.prices[contact.rise]).sum::<i128>())
        .max(0);
        let (mut from_cliques, mut joined) = (due - unpaid, List::new());
        for (number, (class, value)) in budget.classes.iter().enumerate() {
            if unpaid > 0 && !class.iter().any(|&member| self.roots.adjacent(member, place)) {
                unpaid -= value;
                joined.push(number);
            }
        }
        if unpaid > budget.room {
            return false;
        }
        for contact in self.contacts_of(place) {
            let amount = from_cliques.min(budget.prices[contact.rise]);
            budget.sum.add(contact.forces_rise, amount);
            budget.prices[contact.rise] -= amount;
            from_cliques -= amount;
        }
        joined.iter().for_each(|&number| budget.classes[number].0.push(place));
        if unpaid > 0 {
            budget.room -= unpaid;
            budget.classes.push((List::from_iter([place]), unpaid));
        }
        true
    }

    /// Derives that the cluster has one of the class at most.
    fn one_at_most(&mut self, class: &[u32]) -> io::Result<Id> {
        let (roots, root) = (self.roots, self.root);
        if let [only] = *class {
            return Ok((!roots.member(root, only)).into());
        }
        let absent = class.iter().map(|&place| (1, !roots.member(root, place)));
        let two_join = self.script.assume_opposite(absent, class.len() - 1)?;
        let mut ruled_out = List::new();
        for (index, &member) in class[..class.len() - 1].iter().enumerate() {
            let mut hints = ruled_out.clone();
            hints.extend([roots.implies(root, member), roots.implies(root, root)]);
            hints.extend(
                class[index + 1..]
                    .iter()
                    .flat_map(|&other| self.exclusion(member, other))
                    .chain([two_join]),
            );
            ruled_out.push(self.script.clause(&[!roots.member(root, member)], &hints)?);
        }
        ruled_out.push(two_join);
        self.script.clause(&[], &ruled_out)?;
        self.script.end_subproof()
    }
}

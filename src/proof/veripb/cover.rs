//! Derives `Σ demand × (1 − x) ≤ Σ price` from the priced cliques of a dual certificate. Here `x` is 1 for a deleted vertex, and
//! a vertex's *demand* is its reduced cost, which the certificate holds in `rests`. A cluster *touches* a clique if they share a
//! vertex. The prices of the cliques that a cluster touches pay for its demands, and no two clusters touch the same clique.
//! VeriPB needs that counting argument spelt out with new variables.
//!
//! The vertices are ordered, and a cluster's *root* is its earliest vertex. `member(root, v)` says that `v` is kept in the
//! cluster with that root. Each clique gets a *chain* of variables, with a *link* for each root whose cluster could touch the
//! clique. A link's variable `touched` says that a cluster with this root or an earlier root touches the clique, and `before`
//! is that of the previous link, or 0. So a chain never falls, and *rises* from 0 to 1 at most once.
//!
//! The bound is the sum of three kinds of constraint, in which each chain telescopes:
//! 1. for each vertex, times its demand: `1 − x(v) ≤ Σ member(root, v)` over the roots;
//! 2. for each root: `Σ demand × member(root, v) ≤ Σ price × (touched − before)`, over the vertices and the cliques;
//! 3. for each clique, times its price: the last `touched ≤ 1`.
//!
//! `roots.rs` derives the first kind, and `clusters.rs` the second from the chains that this file builds. The *hints* of a clause
//! are the constraints by which unit propagation refutes its negation.

use std::io;

use super::clusters::{Contact, Rise, pay_for_clusters};
use super::roots::Roots;
use super::translator::OpenCertificate;
use super::writer::{Definition, Id, Literal, ProofWriter, Scaling, Variable, deleted};
use crate::base::graph::Jagged;
use crate::base::sort::SharedSort;
use crate::host::memory::List;

/// The link of a clique's chain at one root. Vertices are places in the certificate.
struct Link {
    root: u32,
    touched: Literal,
    /// The clause that the chain rises here only if `root` is the root of a cluster.
    needs_root: Id,
    /// For each member of the clique that is later than `root` and not adjacent to it, the clause that the chain rises here
    /// only if that member is deleted.
    needs_deleted: List<(u32, Id)>,
}

/// Adds the three kinds of constraint to the certificate's sum. The caller has raised each negative rest to zero. `places` has
/// each vertex's index in the certificate.
pub(super) fn derive(
    certificate: &mut OpenCertificate,
    places: &[Option<u32>],
    writer: &mut ProofWriter,
) -> io::Result<()> {
    debug_assert!(certificate.rests.iter().all(|&rest| rest >= 0));
    let roots = Roots::define(&certificate.members, places, writer)?;
    let mut cliques_at = Jagged::default();
    cliques_at.invert(certificate.members.len(), (0..).zip(certificate.cliques.iter()));
    let mut chains: List<List<Link>> = certificate.prices.iter().map(|_| List::new()).collect();
    for &root in &roots.order {
        // Each clique that the root's cluster could touch, paired with each member in which it could.
        let mut incidences: List<(u32, u32)> = List::new();
        for place in roots.later_neighbours(root).chain([root]) {
            incidences.extend(cliques_at.get(place as usize).iter().map(|&clique| (clique, place)));
        }
        incidences.shared_sort();
        let (mut rises, mut contacts) = (List::new(), List::new());
        for of_clique in incidences.chunk_by(|a, b| a.0 == b.0) {
            let clique = of_clique[0].0;
            let reached: List<u32> = of_clique.iter().map(|&(_, place)| place).collect();
            let (members, chain) =
                (certificate.cliques.get(clique as usize), &mut chains[clique as usize]);
            let (rise, forces_rise) = NewLink { roots: &roots, writer, root, reached: &reached }
                .append_to(chain, clique, members)?;
            contacts.extend(reached.iter().zip(forces_rise).map(|(&place, forces_rise)| Contact {
                place,
                rise: rises.len(),
                forces_rise,
            }));
            rises.push((rise, certificate.prices[clique as usize]));
        }
        // Constraints 2 and 1. Every vertex takes one turn as `root`, so this loop serves for both.
        certificate
            .sum
            .add(pay_for_clusters(&roots, root, &certificate.rests, &rises, contacts, writer)?, 1);
        certificate.sum.add(roots.kept_has_root(root, writer)?, certificate.rests[root as usize]);
    }
    // Constraint 3. A literal in a sum stands for the axiom `literal ≥ 0`, here `1 − touched ≥ 0`.
    for (chain, &price) in chains.iter().zip(&certificate.prices) {
        chain.last().inspect(|last| certificate.sum.add(!last.touched, price));
    }
    Ok(())
}

/// Builds the link of one clique's chain at `root`.
struct NewLink<'e, 'a> {
    roots: &'e Roots<'e>,
    writer: &'e mut ProofWriter<'a>,
    root: u32,
    /// The members of the clique that could be in the root's cluster: the root itself, and its later neighbours.
    reached: &'e [u32],
}

impl NewLink<'_, '_> {
    /// Defines the link's variable, and appends the link to `chain`. `members` is the whole clique. Also returns, for each
    /// reached member, the constraint that the chain rises here if that member is in the root's cluster.
    fn append_to(
        &mut self,
        chain: &mut List<Link>,
        clique: u32,
        members: &[u32],
    ) -> io::Result<(Rise, List<Id>)> {
        let Self { roots, root, reached, .. } = *self;
        let (touched, before) = (
            Variable::Touched(clique, roots.vertex(root)).literal(),
            chain.last().map(|link| link.touched),
        );
        // `touched` is the disjunction of its causes. Only conjunctions can be defined, so this defines `¬touched`. By
        // contraposition, `implies` then says that any cause sets `touched`, and `implied_by` that `touched` needs a cause.
        let causes = reached.iter().map(|&place| roots.member(root, place)).chain(before);
        let Definition { implies: by_any_cause, implied_by: needs_cause } =
            self.writer.define(!touched, &causes.map(|cause| !cause).collect::<List<_>>())?;
        // `touched ≥ before`, which at the first link is the axiom `touched ≥ 0`.
        let never_falls = before.map_or(Ok(touched.into()), |before| {
            self.writer.derive_clause(&[touched, !before], &[by_any_cause])
        })?;
        let rise = Rise { to: touched, from: before, never_falls };
        let forces_rise = self.derive_members_force_rise(&rise, by_any_cause, chain)?;
        chain.push(self.derive_needs_of_rise(&rise, needs_cause, members)?);
        Ok((rise, forces_rise))
    }

    /// Derives `member ≤ touched − before` for each reached member. That is the sum of three clauses, halved and rounded up: the
    /// member implies `touched`, the member excludes `before`, and `before` implies `touched`. At the first link, the first
    /// clause is enough.
    fn derive_members_force_rise(
        &mut self,
        rise: &Rise,
        by_any_cause: Id,
        chain: &[Link],
    ) -> io::Result<List<Id>> {
        let Self { roots, root, reached, .. } = *self;
        let Rise { to: touched, from: before, never_falls } = *rise;
        let mut forces_rise = List::new();
        for &place in reached {
            let member = roots.member(root, place);
            let mut rises = self.writer.derive_clause(&[!member, touched], &[by_any_cause])?;
            if let Some(before) = before {
                let hints = self.against_earlier_links(chain, place);
                let is_first = self.writer.derive_clause(&[!member, !before], &hints)?;
                let clauses = [rises, is_first, never_falls].into_iter().collect();
                rises = self.writer.derive_scaled_sum(&clauses, &[Scaling::Divide(&2)])?;
            }
            forces_rise.push(rises);
        }
        Ok(forces_rise)
    }

    /// Derives the clauses of the [`Link`]. Later links use them to show that the chain did not rise here.
    fn derive_needs_of_rise(
        &mut self,
        rise: &Rise,
        needs_cause: Id,
        members: &[u32],
    ) -> io::Result<Link> {
        let Self { roots, root, reached, .. } = *self;
        let Rise { to: touched, from: before, .. } = *rise;
        let if_rises = |literal| [literal, !touched].into_iter().chain(before).collect::<List<_>>();
        // A rise needs some reached member in the cluster. That member is then kept, and `root` is a root.
        let rise_needs_member: List<Id> =
            reached.iter().map(|&place| roots.implies(root, place)).chain([needs_cause]).collect();
        let needs_root =
            self.writer.derive_clause(&if_rises(roots.member(root, root)), &rise_needs_member)?;
        // If `root` and `far` are kept, each reached member is the middle of an induced path, and so is deleted. No middle is
        // `root` itself: a root in the clique reaches all later members. An earlier member is in no later link's `reached`.
        let mut needs_deleted = List::new();
        for &far in members
            .iter()
            .filter(|&&member| roots.precedes(root, member) && !reached.contains(&member))
        {
            let mut hints = List::from_iter([needs_root, roots.implies(root, root)]);
            hints.extend(reached.iter().map(|&middle| {
                self.writer.path_row([root, middle, far].map(|place| roots.vertex(place)))
            }));
            hints.extend_from_slice(&rise_needs_member);
            needs_deleted.push((
                far,
                self.writer.derive_clause(&if_rises(deleted(roots.vertex(far))), &hints)?,
            ));
        }
        Ok(Link { root, touched, needs_root, needs_deleted })
    }

    /// Hints against `before`, given that `place` is in this root's cluster, and so is kept. From the last link back to the first,
    /// they show that the chain did not rise there. There are three cases for the link's root:
    /// - It is not adjacent to `place`. Then a rise needs `place` deleted.
    /// - It is adjacent to `place` and to this root. Then it is deleted as an earlier neighbour, but a rise needs it kept.
    /// - It is adjacent only to `place`. Then it is deleted as the end of an induced path, with the same result.
    fn against_earlier_links(&mut self, chain: &[Link], place: u32) -> List<Id> {
        let Self { roots, root, .. } = *self;
        let mut hints = List::from_iter([roots.implies(root, place), roots.implies(root, root)]);
        for link in chain.iter().rev() {
            if let Some(&(_, needs_deleted)) =
                link.needs_deleted.iter().find(|&&(far, _)| far == place)
            {
                hints.push(needs_deleted);
                continue;
            }
            if !roots.adjacent(link.root, root) {
                hints.push(
                    self.writer.path_row([link.root, place, root].map(|place| roots.vertex(place))),
                );
            }
            hints.extend([roots.implies(link.root, link.root), link.needs_root]);
        }
        hints
    }
}

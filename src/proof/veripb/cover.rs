//! Priced cliques, from the paths of the model.
//!
//! A cluster's *root* is its first vertex by degree. New variables say which root each kept vertex has, and for each
//! clique, a *chain* of them says whether a cluster up to some root touches it. A chain rises once at most. Each root
//! proves that its cluster's dues are within the prices of the chains that rise there. The sum of all that telescopes.

use std::io;

use super::Certificate;
use super::clusters::{Contact, Rise, pay_for_clusters};
use super::roots::Roots;
use super::script::{Id, Literal, Script, Variable, deleted};
use crate::base::graph::Jagged;
use crate::base::sort::SharedSort;
use crate::host::memory::List;

/// A chain at one root.
struct Link {
    root: u32,
    touched: Literal,
    /// That it rises only if the root has a cluster, and only if each later member beyond the root's reach is deleted.
    needs_root: Id,
    needs_deleted: List<(u32, Id)>,
}

/// Adds to the certificate's sum that the kept vertices' rests, which are not negative, are within the prices.
pub(super) fn derive(
    certificate: &mut Certificate,
    places: &[Option<u32>],
    script: &mut Script,
) -> io::Result<()> {
    let roots = Roots::define(&certificate.members, places, script)?;
    let mut cliques_at = Jagged::default();
    cliques_at.index(certificate.members.len(), (0..).zip(certificate.cliques.iter()));
    let mut chains: List<List<Link>> = certificate.prices.iter().map(|_| List::new()).collect();
    for &root in &roots.order {
        let mut contacts: List<(u32, u32)> = List::new();
        for place in roots.cone(root).chain([root]) {
            contacts.extend(cliques_at.get(place as usize).iter().map(|&clique| (clique, place)));
        }
        contacts.shared_sort();
        let (mut rises, mut gains) = (List::new(), List::new());
        for own in contacts.chunk_by(|a, b| a.0 == b.0) {
            let (clique, reached): (_, List<u32>) =
                (own[0].0, own.iter().map(|contact| contact.1).collect());
            let (members, chain) =
                (certificate.cliques.get(clique as usize), &mut chains[clique as usize]);
            let (rise, by_members) = Extension { roots: &roots, script, root, reached: &reached }
                .extend(chain, clique, members)?;
            gains.extend(reached.iter().zip(by_members).map(|(&place, forces_rise)| Contact {
                place,
                rise: rises.len(),
                forces_rise,
            }));
            rises.push((rise, certificate.prices[clique as usize]));
        }
        certificate
            .sum
            .add(pay_for_clusters(&roots, root, &certificate.rests, &rises, gains, script)?, 1);
        certificate.sum.add(roots.kept_has_root(root, script)?, certificate.rests[root as usize]);
    }
    for (chain, &price) in chains.iter().zip(&certificate.prices) {
        chain.last().inspect(|last| certificate.sum.add(!last.touched, price));
    }
    Ok(())
}

/// A new link, at a root whose cluster could touch the clique in the `reached` members.
struct Extension<'e, 'a> {
    roots: &'e Roots<'e>,
    script: &'e mut Script<'a>,
    root: u32,
    reached: &'e [u32],
}

impl Extension<'_, '_> {
    /// Also gives, for each reached member, that the chain rises if the cluster has it.
    fn extend(
        &mut self,
        chain: &mut List<Link>,
        clique: u32,
        members: &[u32],
    ) -> io::Result<(Rise, List<Id>)> {
        let Self { roots, root, reached, .. } = *self;
        let (touched, before) = (
            Literal(Variable::Touched(clique, roots.name(root)), true),
            chain.last().map(|link| link.touched),
        );
        let causes = reached.iter().map(|&place| roots.member(root, place)).chain(before);
        let [by_any_cause, needs_cause] =
            self.script.define(!touched, &causes.map(|cause| !cause).collect::<List<_>>())?;
        let never_falls = before.map_or(Ok(touched.into()), |before| {
            self.script.clause(&[touched, !before], &[by_any_cause])
        })?;

        let mut by_members = List::new();
        for &place in reached {
            let member = roots.member(root, place);
            let mut rises = self.script.clause(&[!member, touched], &[by_any_cause])?;
            if let Some(before) = before {
                let hints = self.against_earlier_links(chain, place);
                let is_first = self.script.clause(&[!member, !before], &hints)?;
                rises = self
                    .script
                    .sum(&[rises, is_first, never_falls].into_iter().collect(), " 2 d")?;
            }
            by_members.push(rises);
        }

        let unless_flat =
            |literal| [literal, !touched].into_iter().chain(before).collect::<List<_>>();
        let none_joins: List<Id> =
            reached.iter().map(|&place| roots.implies(root, place)).chain([needs_cause]).collect();
        let needs_root = self.script.clause(&unless_flat(roots.member(root, root)), &none_joins)?;
        let mut needs_deleted = List::new();
        for &far in members
            .iter()
            .filter(|&&member| roots.precedes(root, member) && !reached.contains(&member))
        {
            let mut hints = List::from_iter([needs_root, roots.implies(root, root)]);
            hints.extend(reached.iter().map(|&middle| {
                self.script.path([root, middle, far].map(|place| roots.name(place)))
            }));
            hints.extend_from_slice(&none_joins);
            needs_deleted
                .push((far, self.script.clause(&unless_flat(deleted(roots.name(far))), &hints)?));
        }
        chain.push(Link { root, touched, needs_root, needs_deleted });
        Ok((Rise { to: touched, from: before, never_falls }, by_members))
    }

    /// With `place` in this root's cluster, no earlier link rose: it needed `place` deleted, or its root, which is next
    /// to `place`, kept.
    fn against_earlier_links(&mut self, chain: &[Link], place: u32) -> List<Id> {
        let Self { roots, root, .. } = *self;
        let mut hints = List::from_iter([roots.implies(root, place), roots.implies(root, root)]);
        for link in chain.iter().rev() {
            if let Some(&(_, needs_deleted)) = link.needs_deleted.iter().find(|far| far.0 == place)
            {
                hints.push(needs_deleted);
                continue;
            }
            if !roots.adjacent(link.root, root) {
                hints.push(
                    self.script.path([link.root, place, root].map(|place| roots.name(place))),
                );
            }
            hints.extend([roots.implies(link.root, link.root), link.needs_root]);
        }
        hints
    }
}

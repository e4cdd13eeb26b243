//! The best bound so far of each component of a graph, with the dual certificate behind it if a proof is asked for.
//!
//! An iteration of an LP bound, such as the cover, may improve one component and worsen another.
//! No inequality spans two components, so their best bounds add up even if they come from different iterations.

use crate::evidence::Steps;
use crate::host::memory::List;

pub(crate) struct ComponentBounds {
    /// Indexed by component, like `certificates`.
    bounds: List<i64>,
    /// `None` unless a proof is asked for. [`Self::evidence`] adds each certificate's last line, `gain`, which claims the
    /// bound. A bound of zero has no certificate.
    certificates: Option<List<Steps>>,
}

impl ComponentBounds {
    pub fn new(components: usize) -> Self {
        Self { bounds: List::filled(components, 0), certificates: None }
    }

    /// Must be called before the first [`Self::raise`]. [`Self::evidence`] needs `true`.
    pub fn keep_certificates(&mut self, are_wanted: bool) {
        self.certificates = are_wanted.then(|| List::filled(self.bounds.len(), Steps::default()));
    }

    pub fn bounds(&self) -> &[i64] {
        &self.bounds
    }

    pub fn total(&self) -> i64 {
        self.bounds.iter().sum()
    }

    /// Takes a new bound for each component, and keeps those that are better. If certificates are kept and a bound has
    /// improved, `write` gets an entry for each component. It must fill in the entries that are `Some`, which are the
    /// improved ones.
    pub fn raise(
        &mut self,
        bounds: impl Iterator<Item = i64>,
        write: impl FnOnce(&mut [Option<Steps>]),
    ) {
        // Stays empty if no certificates are kept.
        let mut drafts = List::new();
        for (best, new) in self.bounds.iter_mut().zip(bounds) {
            drafts.extend(self.certificates.as_ref().map(|_| (new > *best).then(Steps::default)));
            *best = new.max(*best);
        }
        if drafts.iter().any(Option::is_some) {
            write(&mut drafts);
        }
        for (certificate, draft) in self.certificates.iter_mut().flatten().zip(drafts) {
            draft.into_iter().for_each(|draft| *certificate = draft);
        }
    }

    /// The proof steps for the bounds of the components with these `numbers`. The bounds are for the true weights divided
    /// by two to the power `shift`.
    pub fn evidence(&self, numbers: impl IntoIterator<Item = usize>, shift: u64) -> Steps {
        let (mut steps, certificates) =
            (Steps::default(), self.certificates.as_ref().expect("certificates were asked for"));
        for number in numbers.into_iter().filter(|&number| self.bounds[number] > 0) {
            steps.append(&certificates[number]).gain(shift, self.bounds[number]);
        }
        steps
    }

    pub fn all_evidence(&self, shift: u64) -> Steps {
        self.evidence(0..self.bounds.len(), shift)
    }
}

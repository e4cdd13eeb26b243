//! The best bound so far of each component, with the certificate that proves it if a proof is asked for.

use crate::evidence::Steps;
use crate::host::memory::List;

pub(crate) struct Ledger {
    bounds: List<i64>,
    certificates: Option<List<Steps>>,
}

impl Ledger {
    pub fn new(components: usize) -> Self {
        Self { bounds: List::filled(components, 0), certificates: None }
    }

    /// Before the first bound.
    pub fn keep_certificates(&mut self, are_wanted: bool) {
        self.certificates = are_wanted.then(|| List::filled(self.bounds.len(), Steps::default()));
    }

    pub fn bounds(&self) -> &[i64] {
        &self.bounds
    }

    pub fn total(&self) -> i64 {
        self.bounds.iter().sum()
    }

    /// Takes the bounds that are better. `write` fills in the certificates that it is handed, one for each of those.
    pub fn raise(
        &mut self,
        bounds: impl Iterator<Item = i64>,
        write: impl FnOnce(&mut [Option<Steps>]),
    ) {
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

    /// For the components with these numbers. The weights are the true ones over two to the power `shift`.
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

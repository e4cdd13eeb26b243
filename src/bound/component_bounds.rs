//! The best bound so far of each component of a graph, with the dual certificate behind it if a proof is asked for.
//!
//! An iteration of an LP bound, such as the cover, may improve one component and worsen another.
//! No inequality spans two components, so their best bounds add up even if they come from different iterations.
//!
//! Bounds are in coarse weights. Each starts at zero, which holds without a certificate.

use crate::evidence::Steps;
use crate::host::memory::List;

pub(crate) struct ComponentBounds {
    /// Indexed by component, like `certificates`.
    bounds: List<i64>,
    /// `None` unless a proof is asked for. Each certificate lacks its last line, `gain`, which claims the bound. That line needs
    /// the scale of the coarse weights, so [`Self::evidence`] adds it.
    certificates: Option<List<Steps>>,
}

impl ComponentBounds {
    pub fn new(components: usize) -> Self {
        Self { bounds: List::filled(components, 0), certificates: None }
    }

    /// Must be called before the first [`Self::raise`], or a bound would lack its certificate.
    pub fn keep_certificates(&mut self, are_wanted: bool) {
        self.certificates = are_wanted.then(|| List::filled(self.bounds.len(), Steps::default()));
    }

    pub fn bounds(&self) -> &[i64] {
        &self.bounds
    }

    pub fn total(&self) -> i64 {
        self.bounds.iter().sum()
    }

    /// Takes a new bound for each component, and keeps those that are better.
    ///
    /// `write` is called only if certificates are kept and some bound has improved. It gets a *draft* for each component: `None`
    /// if the old bound stays, and otherwise empty steps, to which it must write the certificate of the new bound.
    pub fn raise(
        &mut self,
        bounds: impl Iterator<Item = i64>,
        write: impl FnOnce(&mut [Option<Steps>]),
    ) {
        let Some(certificates) = &mut self.certificates else {
            self.bounds.iter_mut().zip(bounds).for_each(|(best, new)| *best = new.max(*best));
            return;
        };
        let mut drafts: List<Option<Steps>> = List::new();
        for (best, new) in self.bounds.iter_mut().zip(bounds) {
            drafts.push((new > *best).then(Steps::default));
            *best = new.max(*best);
        }
        if drafts.iter().any(Option::is_some) {
            write(&mut drafts);
        }
        for (certificate, draft) in certificates.iter_mut().zip(drafts) {
            if let Some(written) = draft {
                *certificate = written;
            }
        }
    }

    /// The proof steps for the bounds of these `components`. Certificates must have been kept. A coarse weight is the true
    /// weight divided by `2^shift` and rounded down, so a bound proves `2^shift` times as much in true weights.
    pub fn evidence(&self, components: impl IntoIterator<Item = usize>, shift: u64) -> Steps {
        let certificates = self.certificates.as_ref().expect("certificates were asked for");
        let mut steps = Steps::default();
        for component in components.into_iter().filter(|&component| self.bounds[component] > 0) {
            steps.append(&certificates[component]).gain(shift, self.bounds[component]);
        }
        steps
    }

    pub fn all_evidence(&self, shift: u64) -> Steps {
        self.evidence(0..self.bounds.len(), shift)
    }
}

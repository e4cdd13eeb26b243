//! What a reader assumes, and the one place where a doubt either stops it or is accepted.

use super::ReadOptions;
use super::fields::counted;
use crate::diagnostic::{Diagnostic, Kind, Severity};
use crate::error::Result;

#[derive(Default)]
pub(super) struct Notes {
    pub accepted: Vec<Kind>,
    /// An inspection gives no answer, so it shows its doubts as warnings.
    is_inspecting: bool,
    pub list: Vec<Diagnostic>,
}

impl Notes {
    pub fn new(options: &ReadOptions) -> Self {
        Self { accepted: options.accept.clone(), is_inspecting: options.inspect, list: Vec::new() }
    }

    pub fn accepts(&self, kind: Kind) -> bool {
        self.accepted.contains(&kind)
    }

    pub fn note(&mut self, assumption: impl Into<String>) {
        self.list.push(Kind::Reading.says(assumption));
    }

    pub fn dropped(&mut self, count: u64, noun: &str, why: &str) {
        let note = || Kind::Dropped.says(format!("dropped {}{why}", counted(count, noun)));
        self.list.extend((count > 0).then(note));
    }

    /// Fails with a doubt that is not accepted. Of those that are, the first of each kind becomes a note.
    pub fn doubt(&mut self, mut doubt: Diagnostic) -> Result<()> {
        if self.accepts(doubt.kind) {
            (doubt.severity, doubt.remedies) = (Severity::Note, Vec::new());
        } else if self.is_inspecting {
            doubt = Diagnostic { severity: Severity::Warning, ..doubt.or_accept() };
        } else {
            return doubt.or_accept().refuse();
        }
        if self.list.iter().all(|earlier| earlier.kind != doubt.kind) {
            self.list.push(doubt);
        }
        Ok(())
    }

    /// The list, with `file` as the place of each item, and `subject` before each cause.
    pub fn about(self, file: &str, subject: &str) -> impl Iterator<Item = Diagnostic> {
        self.list.into_iter().map(move |mut note| {
            note.place.file = Some(file.to_owned());
            note.cause.insert_str(0, subject);
            note
        })
    }
}

//! Collects what a reader has to tell the user, and decides whether a doubt stops the read.
//!
//! A *note* says what was assumed or dropped. A *doubt* is a sign that the graph is not the one that was meant. Every doubt
//! goes through [`Notes::doubt`], and is an error unless the user has accepted its kind.
//! The exception is `cvd inspect`, where a doubt is only a warning.

use super::ReadOptions;
use super::fields::counted;
use crate::diagnostic::{Diagnostic, Kind, Severity};
use crate::error::Result;

#[derive(Default)]
pub(super) struct Notes {
    /// The kinds of doubt that do not stop the read.
    pub accepted: Vec<Kind>,
    /// An inspection solves nothing, so no wrong answer can follow from a doubt.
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

    /// Notes "dropped `count` `noun`s" and then `why`, unless `count` is 0. `why` is empty or starts with a space.
    pub fn dropped(&mut self, count: u64, noun: &str, why: &str) {
        let note = || Kind::Dropped.says(format!("dropped {}{why}", counted(count, noun)));
        self.list.extend((count > 0).then(note));
    }

    /// Fails with `doubt`, to which `or_accept` adds the remedy of accepting its kind. An accepted doubt is only a note, and any
    /// other doubt of an inspection is a warning. Only the first such note or warning of each kind is listed.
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

    /// The collected diagnostics, with `file` as the place of each, and `subject` before each cause.
    pub fn located_in(self, file: &str, subject: &str) -> impl Iterator<Item = Diagnostic> {
        self.list.into_iter().map(move |mut note| {
            note.place.file = Some(file.to_owned());
            note.cause.insert_str(0, subject);
            note
        })
    }
}

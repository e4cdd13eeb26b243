//! What a reader assumed or doubts.

use std::fmt::Display;

/// What starts each of the [notes](super::GraphFile::notes) that is a warning.
pub const WARNING: &str = "warning: ";

/// Sentences in the form of [`GraphFile::notes`](super::GraphFile::notes).
#[derive(Default)]
pub(super) struct Notes {
    /// Names the file, unless it is the graph's.
    subject: String,
    pub sentences: Vec<String>,
}

impl Notes {
    pub fn about(subject: &str) -> Self {
        Self { subject: format!("{subject}: "), sentences: Vec::new() }
    }

    pub fn note(&mut self, assumption: impl Display) {
        self.sentences.push(format!("{}{assumption}", self.subject));
    }

    pub fn warn(&mut self, doubt: impl Display) {
        self.sentences.push(format!("{WARNING}{}{doubt}", self.subject));
    }
}

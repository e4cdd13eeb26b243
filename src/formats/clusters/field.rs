//! Writes a name as one field of a table, in quotes if it needs them.
//!
//! A spreadsheet would run a name such as `=1+1` as a formula (CSV injection). So in the clusters CSV such a name gets a
//! *guard*: an apostrophe before it, which [`without_guard`] takes off again when the file is read.

use std::fmt::{self, Display, Write as _};

use crate::formats::Name;

/// A name whose `Display` adds the quotes and the guard that it needs.
pub(in crate::formats) struct NameField<'a> {
    name: Name<'a>,
    pub(super) is_guarded: bool,
    /// Between tabs, people expect no quotes around blanks and punctuation.
    is_between_tabs: bool,
}

/// Whether a spreadsheet would run `text` as a formula.
fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
}

/// The name that `field` stands for. An apostrophe is a guard only before a formula or another apostrophe, so `'t Hart` stays
/// whole.
pub(super) fn without_guard(field: &str) -> &str {
    field
        .strip_prefix('\'')
        .filter(|rest| is_formula(rest) || rest.starts_with('\''))
        .unwrap_or(field)
}

impl<'a> NameField<'a> {
    /// A field that never has a guard.
    pub fn plain(name: Name<'a>) -> Self {
        Self { name, is_guarded: false, is_between_tabs: false }
    }

    /// A field with a guard if the name is a formula other than a negative number, or if its own apostrophe looks like a guard.
    pub(super) fn for_spreadsheet(name: Name<'a>) -> Self {
        let Name::Text(text) = name else { return Self::plain(name) };
        let is_negative_number = text.starts_with('-') && text.parse().is_ok_and(f64::is_finite);
        let is_guarded = is_formula(text) && !is_negative_number || without_guard(text) != text;
        Self { is_guarded, ..Self::plain(name) }
    }

    /// Adapts the quoting to the table's separator.
    pub(super) fn separated_by(self, separator: char) -> Self {
        Self { is_between_tabs: separator == '\t', ..self }
    }

    fn needs_quotes(&self, text: &str) -> bool {
        if self.is_between_tabs {
            return text.trim() != text || text.contains(['\t', '\n', '\r', '"']);
        }
        !text.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter))
    }
}

impl Display for NameField<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name::Text(text) = self.name else { return self.name.fmt(out) };
        if !self.is_guarded && !self.needs_quotes(text) {
            return out.write_str(text);
        }
        out.write_str(if self.is_guarded { "\"'" } else { "\"" })?;
        // Each quote in the name is doubled.
        for part in text.split_inclusive('"') {
            write!(out, "{part}{}", if part.ends_with('"') { "\"" } else { "" })?;
        }
        out.write_char('"')
    }
}

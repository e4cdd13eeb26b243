//! A name as one field of a table: its quotes, and its guard against a spreadsheet.

use std::fmt::{self, Display, Write as _};

use crate::formats::Name;

/// It is in quotes unless it is plainly a word or a number.
pub(in crate::formats) struct Field<'a> {
    name: Name<'a>,
    pub(super) is_guarded: bool,
    /// Between tabs, people expect no quotes around blanks and punctuation.
    is_between_tabs: bool,
}

/// Whether a spreadsheet would run it.
fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
}

/// The name in a field. An apostrophe is a guard only before what could need one, and so `'t Hart` stays whole.
pub(super) fn without_guard(field: &str) -> &str {
    field
        .strip_prefix('\'')
        .filter(|rest| is_formula(rest) || rest.starts_with('\''))
        .unwrap_or(field)
}

impl<'a> Field<'a> {
    pub fn plain(name: Name<'a>) -> Self {
        Self { name, is_guarded: false, is_between_tabs: false }
    }

    pub(super) fn for_spreadsheet(name: Name<'a>) -> Self {
        let Name::Text(text) = name else { return Self::plain(name) };
        let is_negative_number = text.starts_with('-') && text.parse().is_ok_and(f64::is_finite);
        let is_guarded = is_formula(text) && !is_negative_number || without_guard(text) != text;
        Self { is_guarded, ..Self::plain(name) }
    }

    pub(super) fn beside(self, separator: char) -> Self {
        Self { is_between_tabs: separator == '\t', ..self }
    }

    fn needs_quotes(&self, text: &str) -> bool {
        if self.is_between_tabs {
            return text.trim() != text || text.contains(['\t', '\n', '\r', '"']);
        }
        !text.chars().all(|each| each.is_alphanumeric() || "_-.".contains(each))
    }
}

impl Display for Field<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name::Text(text) = self.name else { return self.name.fmt(out) };
        if !self.is_guarded && !self.needs_quotes(text) {
            return out.write_str(text);
        }
        out.write_str(if self.is_guarded { "\"'" } else { "\"" })?;
        for part in text.split_inclusive('"') {
            write!(out, "{part}{}", if part.ends_with('"') { "\"" } else { "" })?;
        }
        out.write_char('"')
    }
}

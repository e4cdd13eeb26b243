//! Notes, warnings and refusals as data.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::value_or;
use super::pointer::required;
use super::text::TextTable;
use crate::diagnostic::{Diagnostic, Remedy, Severity};
use crate::host::memory::List;

/// One finding about the input, for a program that acts on it or words it in its own terms. Another handle lends it,
/// and owns the strings and the array that it gives.
pub struct cvd_diagnostic {
    diagnostic: Diagnostic,
    /// The sentence, the kind, the file and the cause.
    texts: TextTable,
    /// For each remedy: its text, the option to give, that option's value, and the option to leave out.
    remedies: List<TextTable>,
}

/// What a diagnostic means for the result: a CVD_SEVERITY_ value.
pub type cvd_severity = i32;

/// It says how the input was read.
pub const CVD_SEVERITY_NOTE: cvd_severity = 1;
/// The result is right, but may be a surprise.
pub const CVD_SEVERITY_WARNING: cvd_severity = 2;
/// The call has failed.
pub const CVD_SEVERITY_ERROR: cvd_severity = 3;

fn parts_of(remedy: &Remedy) -> [Option<&str>; 4] {
    let given = remedy.give.as_ref();
    [Some(&remedy.text), given.map(|it| it.option), given.and_then(|it| it.text()), remedy.omit]
}

impl cvd_diagnostic {
    pub(super) fn new(diagnostic: &Diagnostic) -> Self {
        let file = diagnostic.place.file.as_deref().unwrap_or_default();
        let texts = [&diagnostic.to_string(), diagnostic.kind.name(), file, &diagnostic.cause];
        let table =
            |remedy| TextTable::new(parts_of(remedy).iter().map(|it| it.unwrap_or_default()));
        Self {
            texts: TextTable::new(texts.iter()),
            remedies: diagnostic.remedies.iter().map(table).collect(),
            diagnostic: diagnostic.clone(),
        }
    }
}

/// The diagnostics that a handle lends.
#[derive(Default)]
pub(super) struct Diagnostics(List<cvd_diagnostic>);

impl Diagnostics {
    pub(super) fn new<'d>(diagnostics: impl IntoIterator<Item = &'d Diagnostic>) -> Self {
        Self(diagnostics.into_iter().map(cvd_diagnostic::new).collect())
    }

    /// NULL past the last.
    pub(super) fn lend(&self, index: usize) -> *const cvd_diagnostic {
        self.0.get(index).map_or(ptr::null(), ptr::from_ref)
    }

    /// NULL past the last.
    pub(super) fn sentence(&self, index: usize) -> *const c_char {
        self.0.get(index).map_or(ptr::null(), |it| it.texts.lend(0))
    }
}

/// Its kind, such as "ignored-values"; NULL if `diagnostic` is NULL. The manual lists the kinds.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_kind(diagnostic: Option<&cvd_diagnostic>) -> *const c_char {
    read(diagnostic, ptr::null(), |it| Some(it.texts.lend(1)))
}

/// Its severity; 0 if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_severity(diagnostic: Option<&cvd_diagnostic>) -> cvd_severity {
    read(diagnostic, 0, |it| {
        Some(match it.diagnostic.severity {
            Severity::Note => CVD_SEVERITY_NOTE,
            Severity::Warning => CVD_SEVERITY_WARNING,
            Severity::Error => CVD_SEVERITY_ERROR,
        })
    })
}

/// The name of its file; NULL if it has none, or if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_file(diagnostic: Option<&cvd_diagnostic>) -> *const c_char {
    read(diagnostic, ptr::null(), |it| it.diagnostic.place.file.as_ref().map(|_| it.texts.lend(2)))
}

/// Its line, from 1; 0 if it has none, or if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_line(diagnostic: Option<&cvd_diagnostic>) -> u64 {
    read(diagnostic, 0, |it| it.diagnostic.place.line)
}

/// The two vertices at which a survey saw it; NULL if it names none, or if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_pair(diagnostic: Option<&cvd_diagnostic>) -> *const u32 {
    read(diagnostic, ptr::null(), |it| Some(it.diagnostic.place.pair.as_ref()?.as_ptr()))
}

/// What was seen, in words that name no option; NULL if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_cause(diagnostic: Option<&cvd_diagnostic>) -> *const c_char {
    read(diagnostic, ptr::null(), |it| Some(it.texts.lend(3)))
}

/// The words of a remedy, counting from 0; NULL past the last, or if `diagnostic` is NULL. One remedy is enough.
/// If it gives or omits an option, the words say when that is right, and may be empty. Otherwise they say how to
/// change the data.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_remedy(
    diagnostic: Option<&cvd_diagnostic>,
    index: size_t,
) -> *const c_char {
    remedy_part(diagnostic, index, 0)
}

/// The name that this remedy gives to cvd_read_options_set; NULL if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_remedy_option(
    diagnostic: Option<&cvd_diagnostic>,
    index: size_t,
) -> *const c_char {
    remedy_part(diagnostic, index, 1)
}

/// The value for that name; NULL if there is none, or if the user must choose it.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_remedy_value(
    diagnostic: Option<&cvd_diagnostic>,
    index: size_t,
) -> *const c_char {
    remedy_part(diagnostic, index, 2)
}

/// The name of an option that this remedy leaves out; NULL if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_remedy_omits(
    diagnostic: Option<&cvd_diagnostic>,
    index: size_t,
) -> *const c_char {
    remedy_part(diagnostic, index, 3)
}

fn remedy_part(diagnostic: Option<&cvd_diagnostic>, index: usize, part: usize) -> *const c_char {
    read(diagnostic, ptr::null(), |it| {
        parts_of(it.diagnostic.remedies.get(index)?)[part].map(|_| it.remedies[index].lend(part))
    })
}

fn read<T: Copy>(
    diagnostic: Option<&cvd_diagnostic>,
    fallback: T,
    get: impl FnOnce(&cvd_diagnostic) -> Option<T>,
) -> T {
    value_or(fallback, || Ok(get(required(diagnostic, "diagnostic")?).unwrap_or(fallback)))
}

//! Notes, warnings and refusals as data, so that a caller need not parse their sentences.
//!
//! Files, read options, surveys, sweeps and earlier runs each hold a `Diagnostics` list, and lend its items. All
//! strings are copied with a NUL when the list is made, so the getters allocate nothing.

use std::ptr;

use libc::{c_char, size_t};

use super::boundary::{Handle, read};
use super::text::TextTable;
use crate::diagnostic::{Diagnostic, Remedy, Setting, Severity};
use crate::host::memory::List;

/// One finding about the input, for a program that acts on it or words it in its own terms. Do not free a
/// diagnostic: the handle that lends it owns it, with its strings and its array.
pub struct cvd_diagnostic {
    data: Diagnostic,
    /// Indexed by `Text`.
    texts: TextTable,
    /// A table for each remedy, indexed by `RemedyPart`. A part that the remedy lacks is stored as "".
    remedies: List<TextTable>,
}

impl Handle for cvd_diagnostic {
    const ARGUMENT: &str = "diagnostic";
}

/// What a diagnostic means for the result: a CVD_SEVERITY_ value.
pub type cvd_severity = i32;

/// The diagnostic only says how the input was read.
pub const CVD_SEVERITY_NOTE: cvd_severity = 1;
/// The result is right, but may be a surprise.
pub const CVD_SEVERITY_WARNING: cvd_severity = 2;
/// The call has failed.
pub const CVD_SEVERITY_ERROR: cvd_severity = 3;

/// The strings of a diagnostic, in the order in which they are stored.
enum Text {
    Sentence,
    Kind,
    File,
    Cause,
}

/// The strings of a remedy, in the order of [`parts_of`].
enum RemedyPart {
    Words,
    OptionToGive,
    ValueToGive,
    OptionToOmit,
}

fn parts_of(remedy: &Remedy) -> [Option<&str>; 4] {
    let setting = remedy.give.as_ref();
    let (option, value) = (setting.map(|setting| setting.option), setting.and_then(Setting::text));
    [Some(&remedy.text), option, value, remedy.omit]
}

impl cvd_diagnostic {
    pub(super) fn new(diagnostic: &Diagnostic) -> Self {
        let file = diagnostic.place.file.as_deref().unwrap_or_default();
        let texts = [&diagnostic.to_string(), diagnostic.kind.name(), file, &diagnostic.cause];
        let table =
            |remedy| TextTable::new(parts_of(remedy).iter().map(|part| part.unwrap_or_default()));
        Self {
            texts: TextTable::new(texts.iter()),
            remedies: diagnostic.remedies.iter().map(table).collect(),
            data: diagnostic.clone(),
        }
    }

    fn text(&self, which: Text) -> *const c_char {
        self.texts.lend(which as usize)
    }
}

/// The diagnostics that a handle lends.
#[derive(Default)]
pub(super) struct Diagnostics(List<cvd_diagnostic>);

impl Diagnostics {
    pub(super) fn new<'d>(diagnostics: impl IntoIterator<Item = &'d Diagnostic>) -> Self {
        Self(diagnostics.into_iter().map(cvd_diagnostic::new).collect())
    }

    /// The diagnostic at `index`, or NULL past the last.
    pub(super) fn lend(&self, index: usize) -> *const cvd_diagnostic {
        self.0.get(index).map_or(ptr::null(), ptr::from_ref)
    }

    /// The diagnostic at `index` as a whole sentence, or NULL past the last.
    pub(super) fn sentence(&self, index: usize) -> *const c_char {
        self.0.get(index).map_or(ptr::null(), |diagnostic| diagnostic.text(Text::Sentence))
    }
}

/// The diagnostic's kind, such as "ignored-values"; NULL if `diagnostic` is NULL. The manual lists the kinds.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_kind(diagnostic: Option<&cvd_diagnostic>) -> *const c_char {
    read(diagnostic, ptr::null(), |diagnostic| diagnostic.text(Text::Kind))
}

/// The diagnostic's severity; 0 if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_severity(diagnostic: Option<&cvd_diagnostic>) -> cvd_severity {
    read(diagnostic, 0, |diagnostic| match diagnostic.data.severity {
        Severity::Note => CVD_SEVERITY_NOTE,
        Severity::Warning => CVD_SEVERITY_WARNING,
        Severity::Error => CVD_SEVERITY_ERROR,
    })
}

/// The name of the file that the diagnostic is about; NULL if there is none, or if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_file(diagnostic: Option<&cvd_diagnostic>) -> *const c_char {
    read(diagnostic, ptr::null(), |diagnostic| {
        diagnostic.data.place.file.as_ref().map_or(ptr::null(), |_| diagnostic.text(Text::File))
    })
}

/// The line that the diagnostic is about, from 1; 0 if there is none, or if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_line(diagnostic: Option<&cvd_diagnostic>) -> u64 {
    read(diagnostic, 0, |diagnostic| diagnostic.data.place.line.unwrap_or(0))
}

/// The two vertices of the pair at which a cvd_survey made this finding; NULL if the diagnostic names no pair,
/// or if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_pair(diagnostic: Option<&cvd_diagnostic>) -> *const u32 {
    read(diagnostic, ptr::null(), |diagnostic| {
        diagnostic.data.place.pair.as_ref().map_or(ptr::null(), |pair| pair.as_ptr())
    })
}

/// What was seen, in words that name no option; NULL if `diagnostic` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_cause(diagnostic: Option<&cvd_diagnostic>) -> *const c_char {
    read(diagnostic, ptr::null(), |diagnostic| diagnostic.text(Text::Cause))
}

/// The words of the remedy at `index`, counting from 0; NULL past the last, or if `diagnostic` is NULL.
/// Following one remedy is enough. If the remedy gives or omits an option, the words say when that is right,
/// and may be empty. Otherwise they say how to change the data.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_remedy(
    diagnostic: Option<&cvd_diagnostic>,
    index: size_t,
) -> *const c_char {
    remedy_part(diagnostic, index, RemedyPart::Words)
}

/// The option that the remedy at `index` sets, as a name for cvd_read_options_set; NULL if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_remedy_option(
    diagnostic: Option<&cvd_diagnostic>,
    index: size_t,
) -> *const c_char {
    remedy_part(diagnostic, index, RemedyPart::OptionToGive)
}

/// The value for the option of cvd_diagnostic_remedy_option; NULL if there is none, or if the user must choose
/// it.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_remedy_value(
    diagnostic: Option<&cvd_diagnostic>,
    index: size_t,
) -> *const c_char {
    remedy_part(diagnostic, index, RemedyPart::ValueToGive)
}

/// The name of an option that the remedy at `index` leaves out; NULL if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn cvd_diagnostic_remedy_omits(
    diagnostic: Option<&cvd_diagnostic>,
    index: size_t,
) -> *const c_char {
    remedy_part(diagnostic, index, RemedyPart::OptionToOmit)
}

/// One string of the remedy at `index`. NULL if there is no such remedy, or if the remedy lacks this part.
fn remedy_part(
    diagnostic: Option<&cvd_diagnostic>,
    index: usize,
    part: RemedyPart,
) -> *const c_char {
    let part = part as usize;
    read(diagnostic, ptr::null(), |diagnostic| {
        let remedy = diagnostic.data.remedies.get(index);
        let has_part = remedy.is_some_and(|remedy| parts_of(remedy)[part].is_some());
        if has_part { diagnostic.remedies[index].lend(part) } else { ptr::null() }
    })
}

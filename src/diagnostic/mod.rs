//! Errors, warnings and notes about the input, as structured data.
//!
//! A [`Diagnostic`] has a kind, a severity, a place and remedies. The command, C and Python each spell options in their
//! own way, so the texts of a diagnostic name no option. A remedy that changes an option holds it as a [`Setting`], and
//! the front end passes its own spelling to [`Diagnostic::worded`].
//!
//! ```
//! use cvd::diagnostic::{Kind, Setting};
//! use cvd::formats::{GraphFile, Input, ReadOptions};
//!
//! let table = Input::new("pairs.csv", "from,to,distance\na,b,3\n".as_bytes());
//! let Err(cvd::Error::Refused(refusal)) = GraphFile::read(table, &ReadOptions::default()) else {
//!     panic!("the distances were ignored");
//! };
//! assert_eq!(refusal.kind, Kind::IgnoredValues);
//! assert!(refusal.worded(Setting::as_flag).contains("give --max-distance"));
//! ```

mod kind;
mod remedy;

use std::fmt;

pub use kind::{Kind, Severity};
pub use remedy::{Remedy, Setting, Value};

/// A message shows at most this many characters of a name or a line, so that a huge input gives no huge message.
const SHOWN_CHARACTERS: usize = 80;

/// One finding about the input. [`Error::Refused`](crate::Error::Refused) holds the one that stopped a call.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What kind of thing was seen.
    pub kind: Kind,
    /// Whether the call failed, or went on.
    pub severity: Severity,
    /// Where it was seen.
    pub place: Place,
    /// What was seen, in words.
    pub cause: String,
    /// What the user can do about it. Any one remedy is enough.
    pub remedies: Vec<Remedy>,
}

/// Where a [`Diagnostic`] applies, as far as that is known.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the file.
    pub file: Option<String>,
    /// The line, from 1.
    pub line: Option<u64>,
    /// Two vertices, for values that come from no file.
    pub pair: Option<[u32; 2]>,
}

impl Kind {
    /// A diagnostic of this kind with the text `cause`, the kind's usual severity, and no place or remedy yet.
    pub fn says(self, cause: impl Into<String>) -> Diagnostic {
        let (severity, place, cause) = (self.severity(), Place::default(), cause.into());
        Diagnostic { kind: self, severity, place, cause, remedies: Vec::new() }
    }
}

impl Diagnostic {
    /// Adds the remedy of giving `option`, with a value of the user's choice. `purpose` ends the sentence, as "for
    /// distances" does in "give --max-distance for distances".
    pub fn give(self, option: &'static str, purpose: impl Into<String>) -> Self {
        self.set(option, Value::Open, purpose)
    }

    /// Adds the remedy of giving `option` this value.
    pub fn set(
        self,
        option: &'static str,
        value: impl Into<Value>,
        purpose: impl Into<String>,
    ) -> Self {
        self.with_remedy(Some(Setting::new(option, value)), None, purpose.into())
    }

    /// Adds the remedy of giving `option` in place of `old`.
    pub fn swap(self, option: &'static str, old: &'static str, purpose: &str) -> Self {
        self.with_remedy(Some(Setting::new(option, Value::Open)), Some(old), purpose.to_owned())
    }

    /// Adds the remedy of leaving `option` out.
    pub fn leave_out(self, option: &'static str, purpose: &str) -> Self {
        self.with_remedy(None, Some(option), purpose.to_owned())
    }

    /// Adds the remedy of changing the data.
    pub fn edit(self, instruction: impl Into<String>) -> Self {
        self.with_remedy(None, None, instruction.into())
    }

    /// Adds the remedy of going on regardless, with the option `accept`. The kind must be one of [`Kind::DOUBTS`].
    pub fn or_accept(self) -> Self {
        debug_assert!(self.kind.is_doubt());
        let name = self.kind.name();
        self.set("accept", name, "to go on as it is")
    }

    fn with_remedy(
        mut self,
        give: Option<Setting>,
        omit: Option<&'static str>,
        text: String,
    ) -> Self {
        self.remedies.push(Remedy { give, omit, text });
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.place.line = Some(line);
        self
    }

    pub(crate) fn at_pair(mut self, pair: [u32; 2]) -> Self {
        self.place.pair = Some(pair);
        self
    }

    pub(crate) fn refuse<T>(self) -> crate::error::Result<T> {
        Err(self.into())
    }

    /// The diagnostic as one sentence: "place: cause: remedy; or remedy". `spell` writes an option as the front end knows
    /// it. A warning or a note without a line number leaves out the file's name.
    pub fn worded(&self, spell: fn(&Setting) -> String) -> String {
        let mut sentence = match (&self.place.file, self.place.line, self.place.pair) {
            (Some(file), Some(line), _) => format!("{file}, line {line}: "),
            (Some(file), ..) if self.severity == Severity::Error => format!("{file}: "),
            (.., Some([u, v])) => format!("at vertices {u} and {v}: "),
            _ => String::new(),
        };
        sentence += &self.cause;
        for (index, remedy) in self.remedies.iter().enumerate() {
            sentence += if index == 0 { ": " } else { "; or " };
            sentence += &remedy.worded(spell);
        }
        sentence
    }
}

/// Spells options as [`ReadOptions::set`](crate::formats::ReadOptions::set) takes them, which is also how C and C++ do.
impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.worded(Setting::as_option))
    }
}

/// The start of `text`, for a message, with its control characters escaped.
pub(crate) fn excerpt(text: &str) -> String {
    let (start, ellipsis) = cut_short(text);
    format!("{}{ellipsis}", start.escape_debug())
}

/// The start of `text` in quotes, for a message, with its control characters escaped. The text need not be UTF-8.
pub fn quoted(text: impl AsRef<[u8]>) -> String {
    let bytes = text.as_ref();
    // Decode only what can be shown: a character has at most four bytes, and one more byte reveals that the text goes on.
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * SHOWN_CHARACTERS + 1)]);
    let (start, ellipsis) = cut_short(&text);
    format!("{start:?}{ellipsis}")
}

/// The first `SHOWN_CHARACTERS` of `text`, and "..." if that is not all of it.
fn cut_short(text: &str) -> (&str, &'static str) {
    text.char_indices().nth(SHOWN_CHARACTERS).map_or((text, ""), |(end, _)| (&text[..end], "..."))
}

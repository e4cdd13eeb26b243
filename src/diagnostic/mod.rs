//! What the library has to say about its input, as data.
//!
//! A [`Diagnostic`] has a kind, a severity, a place and remedies. Its texts name no flag or keyword. A remedy that
//! changes an option holds that option as a [`Setting`], and each front end spells the setting in its own terms.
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

use std::fmt::{self, Write};

pub use kind::{Kind, Severity};
pub use remedy::{Remedy, Setting, Value};

/// A message shows this many characters of a name or a line.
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
    /// The ways out. One of them is enough.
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
    /// A diagnostic of this kind, with its usual severity and no remedy yet.
    pub fn says(self, cause: impl Into<String>) -> Diagnostic {
        let (severity, place, cause) = (self.severity(), Place::default(), cause.into());
        Diagnostic { kind: self, severity, place, cause, remedies: Vec::new() }
    }
}

impl Diagnostic {
    /// Adds the remedy of giving `option`, with a value of the user's choice. `purpose` ends that sentence.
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
        self.with(Some(Setting::new(option, value)), None, purpose.into())
    }

    /// Adds the remedy of giving `option` in place of `old`.
    pub fn swap(self, option: &'static str, old: &'static str, purpose: &str) -> Self {
        self.with(Some(Setting::new(option, Value::Open)), Some(old), purpose.to_owned())
    }

    /// Adds the remedy of leaving `option` out.
    pub fn leave_out(self, option: &'static str, purpose: &str) -> Self {
        self.with(None, Some(option), purpose.to_owned())
    }

    /// Adds the remedy of changing the data.
    pub fn edit(self, instruction: impl Into<String>) -> Self {
        self.with(None, None, instruction.into())
    }

    /// Adds the remedy of accepting this doubt.
    pub fn or_accept(self) -> Self {
        debug_assert!(self.kind.is_doubt());
        let name = self.kind.name();
        self.set("accept", name, "to go on as it is")
    }

    fn with(mut self, give: Option<Setting>, omit: Option<&'static str>, text: String) -> Self {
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

    /// One sentence, in which `spell` names the options. A remark on a whole file leaves the file's name out.
    pub fn worded(&self, spell: fn(&Setting) -> String) -> String {
        let mut sentence = match (&self.place.file, self.place.line, self.place.pair) {
            (Some(file), Some(line), _) => format!("{file}, line {line}: "),
            (Some(file), ..) if self.severity == Severity::Error => format!("{file}: "),
            (.., Some([u, v])) => format!("at vertices {u} and {v}: "),
            _ => String::new(),
        };
        sentence += &self.cause;
        for (index, remedy) in self.remedies.iter().enumerate() {
            _ = write!(
                sentence,
                "{}{}",
                if index == 0 { ": " } else { "; or " },
                remedy.worded(spell)
            );
        }
        sentence
    }
}

/// In the terms of [`ReadOptions::set`](crate::formats::ReadOptions::set), which C and C++ share.
impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.worded(Setting::as_option))
    }
}

/// The start of some input, with its control characters escaped.
pub(crate) fn excerpt(text: &str) -> String {
    let (start, rest) = cut_short(text);
    format!("{}{rest}", start.escape_debug())
}

/// The start of some input in quotes, with its control characters escaped.
pub fn quoted(text: impl AsRef<[u8]>) -> String {
    let bytes = text.as_ref();
    // A character has four bytes at most.
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * SHOWN_CHARACTERS + 1)]);
    let (start, rest) = cut_short(&text);
    format!("{start:?}{rest}")
}

fn cut_short(text: &str) -> (&str, &'static str) {
    text.char_indices().nth(SHOWN_CHARACTERS).map_or((text, ""), |(end, _)| (&text[..end], "..."))
}

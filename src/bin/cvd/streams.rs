//! Writing to standard output and standard error.
//!
//! Names and messages can hold text from the user's files, and a terminal would obey any control characters in that
//! text. So control characters are escaped in all that goes to a terminal from here.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

use cvd::Diagnostic;
use cvd::diagnostic::Setting;

/// A writer that turns control characters, except newline and tab, into `\uXXXX`. That form keeps JSON valid, and
/// people can read it too. Each write must consist of whole UTF-8 characters.
struct Escaped<W>(W);

impl<W: Write> Write for Escaped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for letter in String::from_utf8_lossy(bytes).chars() {
            if letter.is_control() && !matches!(letter, '\n' | '\t') {
                write!(self.0, "\\u{:04x}", u32::from(letter))?;
            } else {
                write!(self.0, "{letter}")?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Buffers `stream`, and escapes control characters if it is a terminal. A file or a pipe gets the bytes as they are,
/// so that they can be read back.
pub fn buffered(stream: impl Write + IsTerminal + 'static) -> Box<dyn Write> {
    if stream.is_terminal() {
        Box::new(Escaped(BufWriter::new(stream)))
    } else {
        Box::new(BufWriter::new(stream))
    }
}

/// Writes a message on standard error. A failure to write is ignored, since that stream may be closed.
pub fn tell(message: impl Display) {
    let mut out = Escaped(BufWriter::new(io::stderr()));
    _ = writeln!(out, "cvd: {message}").and_then(|()| out.flush());
}

/// The sentence of a diagnostic, with the options in its remedies spelt as the command's flags.
pub fn worded(diagnostic: &Diagnostic) -> String {
    diagnostic.worded(Setting::as_flag)
}

pub fn tell_all(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        tell(format_args!("{}: {}", diagnostic.severity.name(), worded(diagnostic)));
    }
}

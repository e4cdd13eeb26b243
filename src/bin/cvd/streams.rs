//! Standard output and standard error. No control character from the user's data reaches a terminal through them.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

use cvd::Diagnostic;
use cvd::diagnostic::Setting;

/// Writes control characters as JSON escapes them, which people can read too. Each write must be whole characters.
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

/// A file or a pipe gets the bytes as they are, so that they can be read back.
pub fn buffered(stream: impl Write + IsTerminal + 'static) -> Box<dyn Write> {
    if stream.is_terminal() {
        Box::new(Escaped(BufWriter::new(stream)))
    } else {
        Box::new(BufWriter::new(stream))
    }
}

/// Writes a line on standard error, which may be closed.
pub fn tell(message: impl Display) {
    let mut out = Escaped(BufWriter::new(io::stderr()));
    _ = writeln!(out, "cvd: {message}").and_then(|()| out.flush());
}

/// In the terms of the command.
pub fn worded(diagnostic: &Diagnostic) -> String {
    diagnostic.worded(Setting::as_flag)
}

pub fn tell_all(diagnostics: &[Diagnostic]) {
    diagnostics.iter().for_each(|it| tell(format_args!("{}: {}", it.severity.name(), worded(it))));
}

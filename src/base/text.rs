//! Helpers for text. Text whose length depends on the input is kept in a `List<u8>`, since a `String` would abort if memory
//! ran out.

use std::fmt::{self, Display, Write};

use crate::host::memory::List;

/// Appends `value` as `Display` formats it.
pub(crate) fn append(bytes: &mut List<u8>, value: impl Display) {
    struct Sink<'a>(&'a mut List<u8>);

    impl Write for Sink<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.extend_from_slice(text.as_bytes());
            Ok(())
        }
    }

    write!(Sink(bytes), "{value}").expect("a list takes all that is written");
}

pub(crate) fn joined<'a>(parts: impl IntoIterator<Item = &'a [u8]>, separator: &[u8]) -> List<u8> {
    let mut bytes = List::new();
    for (index, part) in parts.into_iter().enumerate() {
        if index > 0 {
            bytes.extend_from_slice(separator);
        }
        bytes.extend_from_slice(part);
    }
    bytes
}

/// Changes only the ASCII letters.
pub(crate) fn lower_case(text: &[u8]) -> List<u8> {
    text.iter().map(u8::to_ascii_lowercase).collect()
}

/// Formats a float with the fewest digits that parse back to the same value. Very small and very large values get an
/// exponent.
pub(crate) fn format_float(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

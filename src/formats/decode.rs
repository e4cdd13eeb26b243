//! From the bytes of a file to text: gzip and encodings, told from the content.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::foreign;
use crate::base::gzip::{self, Gunzip, PackedBytes, Stream};
use crate::error::{Error, Result};
use crate::host::memory;

pub(super) fn encoding_named(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| Error::InvalidArgument(format!("encoding {label:?} is unknown")))
}

/// The text in UTF-8, or in an 8-bit encoding that [`text_of`] settles name by name.
pub(super) fn unpack<'a>(
    stream: Stream<'a>,
    encoding: Option<&'static Encoding>,
    packed: &PackedBytes,
) -> io::Result<Stream<'a>> {
    let (mut start, mut stream) = peek(stream)?;
    if gzip::is_packed(&start) {
        (start, stream) = peek(Box::new(Gunzip::new(stream, packed)))?;
    }
    if let Some(cause) = foreign::binary_refusal(&start) {
        return Err(refusal(cause));
    }
    let sniffed = match start[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(refusal("UTF-32 is not read: save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, ..] => Some(UTF_16BE),
        _ => None,
    };
    Ok(match encoding.or(sniffed) {
        Some(encoding) => Box::new(
            DecodeReaderBytesBuilder::new()
                .encoding(Some(encoding))
                .bom_override(true)
                .build(stream),
        ),
        None => stream,
    })
}

/// A name in UTF-8. Bytes that are not UTF-8 are taken for Windows-1252, and come back owned.
pub(super) fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    // A byte becomes three at most, and the decoder may move its text once.
    memory::require(6 * bytes.len());
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

fn peek(mut stream: Stream) -> io::Result<(Vec<u8>, Stream)> {
    let mut start = Vec::new();
    stream.by_ref().take(8).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

fn refusal(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

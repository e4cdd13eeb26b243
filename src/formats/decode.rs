//! From the bytes of a file to text: gzip and encodings, told from the content.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::rc::Rc;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;

use super::foreign;
use crate::error::{Error, Result};
use crate::host::memory;

/// The decoder's window and buffer, and a header's three fields of up to 64 KiB each as they grow.
const GUNZIP_BYTES: usize = 1 << 19;

/// How much of a gzip stream has been read, if it is one.
pub(super) type PackedBytes = Rc<Cell<Option<u64>>>;

type Stream<'a> = Box<dyn Read + 'a>;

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
    if start.starts_with(b"\x1f\x8b") {
        memory::require(GUNZIP_BYTES);
        (start, stream) = peek(Box::new(Gunzip {
            member: Some(GzDecoder::new(BufReader::new(stream.take(u64::MAX)))),
            packed: packed.clone(),
        }))?;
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

struct Gunzip<'a> {
    /// `None` after the last one. The `Take` only counts.
    member: Option<GzDecoder<BufReader<io::Take<Stream<'a>>>>>,
    packed: PackedBytes,
}

impl Gunzip<'_> {
    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            self.packed.set(Some(u64::MAX - member.get_ref().get_ref().limit()));
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_padding(member.get_mut())?;
            self.member = self
                .member
                .take()
                .filter(|_| has_more)
                .map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Tapes and block devices pad a file with zeros. Tells whether anything follows them.
fn skip_padding(stream: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let rest = stream.fill_buf()?;
        match rest.iter().take_while(|&&byte| matches!(byte, 0 | b'\n' | b'\r')).count() {
            0 => return Ok(!rest.is_empty()),
            padding => stream.consume(padding),
        }
    }
}

impl Read for Gunzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_members(buffer)
            .map_err(|cause| refusal(format!("the gzip data is broken or cut short ({cause})")))
    }
}

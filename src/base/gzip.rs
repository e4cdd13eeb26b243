//! Reading gzip data, for input files and proofs. *Packed* means compressed.
//!
//! Beyond what `flate2` does, this accepts padding between and after the members of a stream, notices a bgzip file that was
//! cut short, and offers a limit on expansion, against decompression bombs.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::rc::Rc;

use flate2::GzHeader;
use flate2::bufread::GzDecoder;

use crate::host::memory::{self, List};

/// What `flate2` may allocate: the decoder's window and buffer, and a header's three fields of up to 64 KiB each, with room
/// for their growth.
const DECODER_BYTES: usize = 1 << 19;
/// A stream may unpack to this many times its packed size, plus `ALWAYS_ALLOWED_BYTES`. Real graphs and proofs reach a
/// factor of about 30.
const MAX_EXPANSION: u64 = 100;
/// Lets small files through, however well they compress.
const ALWAYS_ALLOWED_BYTES: u64 = 64 << 20;

/// How many packed bytes a [`Gunzip`] has consumed, or `None` if none has read anything. The cell is shared, so that the
/// code that reads the unpacked bytes can call [`check_expansion`].
pub(crate) type PackedBytes = Rc<Cell<Option<u64>>>;

pub(crate) type Stream<'a> = Box<dyn Read + 'a>;

/// Whether data that begins with `start` has gzip's magic number.
pub(crate) fn is_packed(start: &[u8]) -> bool {
    start.starts_with(b"\x1f\x8b")
}

/// Fails if `packed` bytes have given more `unpacked` bytes than the limit allows.
pub(crate) fn check_expansion(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked <= ALWAYS_ALLOWED_BYTES + MAX_EXPANSION * packed {
        return Ok(());
    }
    let cause = format!(
        "it unpacks past the limit of {MAX_EXPANSION} times its size: unpack it first if that is meant"
    );
    Err(io::Error::new(ErrorKind::FileTooLarge, cause))
}

/// Unpacks a whole stream that is in memory, within the limit on expansion.
pub(crate) fn unpack(packed: &[u8]) -> io::Result<List<u8>> {
    let mut stream = Gunzip::new(Box::new(packed), &PackedBytes::default());
    let (mut bytes, mut piece) = (List::new(), List::filled(1 << 16, 0));
    loop {
        match stream.read(&mut piece)? {
            0 => return Ok(bytes),
            count => bytes.extend_from_slice(&piece[..count]),
        }
        check_expansion(packed.len() as u64, bytes.len() as u64)?;
    }
}

/// Unpacks a stream as it is read. A stream is a series of *members*, each a complete gzip file, whose contents are
/// concatenated. The caller must check the expansion.
pub(crate) struct Gunzip<'a> {
    /// The decoder of the current member, or `None` after the last member. The `Take` limits nothing: it counts the bytes
    /// read, downwards from `u64::MAX`.
    member: Option<GzDecoder<BufReader<io::Take<Stream<'a>>>>>,
    packed: PackedBytes,
    /// Whether the current member has given any bytes yet.
    member_has_data: bool,
}

impl<'a> Gunzip<'a> {
    pub fn new(stream: Stream<'a>, packed: &PackedBytes) -> Self {
        memory::require(DECODER_BYTES);
        let member = Some(GzDecoder::new(BufReader::new(stream.take(u64::MAX))));
        Self { member, packed: packed.clone(), member_has_data: false }
    }

    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            self.packed.set(Some(u64::MAX - member.get_ref().get_ref().limit()));
            if count > 0 || buffer.is_empty() {
                self.member_has_data |= count > 0;
                return Ok(count);
            }
            // This member has ended.
            let has_more = skip_padding(member.get_mut())?;
            // bgzip, whose headers have the extra field "BC", writes many small members and then an empty one. A file that
            // was cut between two members is valid gzip, so only the lack of that empty member reveals the loss.
            let extra = member.header().and_then(GzHeader::extra).unwrap_or_default();
            if std::mem::take(&mut self.member_has_data) && !has_more && extra.starts_with(b"BC") {
                return Err(io::Error::other("the end marker of bgzip is missing"));
            }
            self.member = self
                .member
                .take()
                .filter(|_| has_more)
                .map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Skips the padding after a member, and returns whether any other data follows. Tapes and block devices pad a file with zeros,
/// and a tool for text may append a line end. No member starts with either, so nothing is lost.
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
        self.read_members(buffer).map_err(|cause| {
            let cause = format!("the gzip data is broken or cut short ({cause})");
            io::Error::new(ErrorKind::InvalidData, cause)
        })
    }
}

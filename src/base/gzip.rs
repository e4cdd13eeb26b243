//! Gzip streams, and the limit on how far they may expand.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::rc::Rc;

use flate2::GzHeader;
use flate2::bufread::GzDecoder;

use crate::host::memory::{self, List};

/// The decoder's window and buffer, and a header's three fields of up to 64 KiB each as they grow.
const DECODER_BYTES: usize = 1 << 19;
/// Past its first bytes, a stream may unpack to this many times its size. Real graphs and proofs reach about 30.
const MAX_EXPANSION: u64 = 100;
const FREE_BYTES: u64 = 64 << 20;

/// How much of a gzip stream has been read, if it is one.
pub(crate) type PackedBytes = Rc<Cell<Option<u64>>>;

pub(crate) type Stream<'a> = Box<dyn Read + 'a>;

pub(crate) fn is_packed(start: &[u8]) -> bool {
    start.starts_with(b"\x1f\x8b")
}

pub(crate) fn check_expansion(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked <= FREE_BYTES + MAX_EXPANSION * packed {
        return Ok(());
    }
    let cause = format!(
        "it unpacks past the limit of {MAX_EXPANSION} times its size: unpack it first if that is meant"
    );
    Err(io::Error::new(ErrorKind::FileTooLarge, cause))
}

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

/// Reads all members of a stream, one after another.
pub(crate) struct Gunzip<'a> {
    /// `None` after the last one. The `Take` only counts.
    member: Option<GzDecoder<BufReader<io::Take<Stream<'a>>>>>,
    packed: PackedBytes,
    has_member_data: bool,
}

impl<'a> Gunzip<'a> {
    pub fn new(stream: Stream<'a>, packed: &PackedBytes) -> Self {
        memory::require(DECODER_BYTES);
        let member = Some(GzDecoder::new(BufReader::new(stream.take(u64::MAX))));
        Self { member, packed: packed.clone(), has_member_data: false }
    }

    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            self.packed.set(Some(u64::MAX - member.get_ref().get_ref().limit()));
            if count > 0 || buffer.is_empty() {
                self.has_member_data |= count > 0;
                return Ok(count);
            }
            let has_more = skip_padding(member.get_mut())?;
            // bgzip writes many small members, so only its empty last one shows that none is lost.
            let extra = member.header().and_then(GzHeader::extra).unwrap_or_default();
            if std::mem::take(&mut self.has_member_data) && !has_more && extra.starts_with(b"BC") {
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
        self.read_members(buffer).map_err(|cause| {
            let cause = format!("the gzip data is broken or cut short ({cause})");
            io::Error::new(ErrorKind::InvalidData, cause)
        })
    }
}

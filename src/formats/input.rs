//! Opens a file or a stream, unpacks gzip, and puts the file's name on errors. The module `lines` then decodes the bytes.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use super::foreign;
use crate::base::gzip::{self, Gunzip, PackedBytes, Stream};
use crate::diagnostic::Kind;
use crate::error::{Error, Result};
use crate::host::memory::List;

/// A stream to read, with the name that messages give it. The name's extension is a hint at the format.
pub struct Input<'a> {
    pub(super) name: String,
    pub(super) reader: Stream<'a>,
}

impl<'a> Input<'a> {
    /// Any stream, such as a pipe or bytes in memory.
    pub fn new(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        Self { name: name.into(), reader: Box::new(reader) }
    }

    /// Opens a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(file) => Ok(Self::new(name, file)),
            Err(cause) => Err(Error::Io { file: name, cause }),
        }
    }

    /// This input with one gzip layer removed. `packed` counts the compressed bytes as they are read. A known binary format
    /// is refused by its magic number.
    pub(super) fn unpacked(self, packed: &PackedBytes) -> Result<Self> {
        let Self { name, reader } = self;
        // Returns the first bytes of a stream, and a stream that still starts with those bytes. So few need no `List`.
        let peek = |mut stream: Stream<'a>| {
            let (mut start, mut chunk) = (Vec::new(), [0; 4096]);
            // Eight bytes hold any magic number. Stop earlier at the end of a short line: its writer may be waiting on a pipe
            // for the answer. Two bytes must precede the line feed, since R's magic number starts with `X` and a line feed.
            while start.len() < 8 && !matches!(start[..], [_, _, .., b'\n']) {
                match stream.read(&mut chunk) {
                    Ok(0) => break,
                    Ok(len) => start.extend(&chunk[..len]),
                    Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                    Err(cause) => return Err(unreadable(&name, cause)),
                }
            }
            Ok::<_, Error>((start.clone(), Box::new(Cursor::new(start).chain(stream))))
        };
        let (mut start, mut reader) = peek(reader)?;
        if gzip::is_packed(&start) {
            (start, reader) = peek(Box::new(Gunzip::new(reader, packed)))?;
        }
        foreign::refuse_binary(&start).map_err(|error| in_file(error, &name, None))?;
        Ok(Self { name, reader })
    }
}

/// The error for a failed read. The kinds with which `gzip` reports corrupt or oversized data are faults of the file's
/// content.
pub(super) fn unreadable(name: &str, cause: io::Error) -> Error {
    if matches!(cause.kind(), io::ErrorKind::InvalidData | io::ErrorKind::FileTooLarge) {
        return in_file(Kind::Malformed.says(cause.to_string()).into(), name, None);
    }
    Error::Io { file: name.to_owned(), cause }
}

/// Adds the file's name to a refusal that names no file yet, and `line` too if the refusal has no line.
pub(super) fn in_file(mut error: Error, name: &str, line: Option<u64>) -> Error {
    if let Error::Refused(refusal) = &mut error
        && refusal.place.file.is_none()
    {
        (refusal.place.file, refusal.place.line) =
            (Some(name.to_owned()), refusal.place.line.or(line));
    }
    error
}

/// The bytes of a file. Unlike `fs::read`, this does not abort the process when memory runs out.
pub(crate) fn read_whole(path: &Path) -> Result<List<u8>> {
    let bytes = File::open(path).and_then(|mut file| read_all(&mut file));
    bytes.map_err(|cause| Error::Io { file: path.display().to_string(), cause })
}

pub(super) fn read_all(reader: &mut dyn Read) -> io::Result<List<u8>> {
    let (mut bytes, mut piece) = (List::new(), List::filled(1 << 16, 0));
    loop {
        match reader.read(&mut piece) {
            Ok(0) => return Ok(bytes),
            Ok(count) => bytes.extend_from_slice(&piece[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

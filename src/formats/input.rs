//! Streams and files to read.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::host::memory::List;

/// A stream to read, with the name that messages give it. The name's extension is a hint at the format.
pub struct Input<'a> {
    pub(super) name: String,
    pub(super) reader: Box<dyn Read + 'a>,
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
}

/// The bytes of a file, in memory that may run out softly.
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

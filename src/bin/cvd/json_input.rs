//! Reads the `deleted` array of a JSON object, such as `cvd solve --json` prints.
//!
//! The object can be much larger than that array. So serde visitors read it as a stream, and skip every other key
//! without storing its value.

use std::fmt;
use std::io::{BufReader, Read};

use cvd::Vertex;
use cvd::diagnostic::quoted;
use cvd::formats::{Name, Names};
use serde::Deserializer;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// The size of the text is limited, so that a huge or endless input is refused. The limit is `BASE_BYTES`, and for each
/// vertex `BYTES_PER_VERTEX` and `COPIES_OF_A_NAME` times the length of its name. That is room for all that a solve can
/// print.
const BASE_BYTES: u64 = 256 << 20;
const BYTES_PER_VERTEX: u64 = 1024;
const COPIES_OF_A_NAME: u64 = 16;

/// Returns the deleted vertices, or why the text is refused. `size` is the length of `text` in bytes, or 0 if that is
/// not known.
pub fn read(text: impl Read, size: u64, names: &Names) -> Result<Vec<Vertex>, String> {
    let name_bytes = |name| if let Name::Text(text) = name { text.len() as u64 } else { 0 };
    let limit = BASE_BYTES
        + names
            .iter()
            .map(|name| BYTES_PER_VERTEX + COPIES_OF_A_NAME * name_bytes(name))
            .sum::<u64>();
    let too_large =
        || format!("it is past the limit of {} MiB for a JSON solution of this graph", limit >> 20);
    if size > limit {
        return Err(too_large());
    }
    // Only a text that is too large can use up the extra byte.
    let mut text = text.take(limit + 1);
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(&mut text));
    let deleted = parser
        .deserialize_map(ObjectVisitor(names))
        .and_then(|deleted| parser.end().map(|()| deleted));
    if text.limit() == 0 { Err(too_large()) } else { deleted.map_err(|error| error.to_string()) }
}

/// Finds the key `deleted` in the outer object.
struct ObjectVisitor<'n>(&'n Names);

impl<'de> Visitor<'de> for ObjectVisitor<'_> {
    type Value = Vec<Vertex>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        let mut deleted = None;
        while let Some(key) = map.next_key::<String>()? {
            match &*key {
                "deleted" => deleted = Some(map.next_value_seed(DeletedVisitor(self.0))?),
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        deleted.ok_or_else(|| M::Error::custom("there is no \"deleted\" array"))
    }
}

/// Turns an array of names, which may be strings or numbers, into vertices.
struct DeletedVisitor<'n>(&'n Names);

impl<'de> DeserializeSeed<'de> for DeletedVisitor<'_> {
    type Value = Vec<Vertex>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for DeletedVisitor<'_> {
    type Value = Vec<Vertex>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("\"deleted\" as an array")
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut items: S) -> Result<Self::Value, S::Error> {
        let mut deleted = Vec::new();
        while let Some(name) = items.next_element::<serde_json::Value>()? {
            let name = name.as_str().map_or_else(|| name.to_string(), str::to_owned);
            let unknown =
                || S::Error::custom(format_args!("the graph has no vertex {}", quoted(&name)));
            deleted.push(self.0.find(&name).ok_or_else(unknown)?);
        }
        Ok(deleted)
    }
}

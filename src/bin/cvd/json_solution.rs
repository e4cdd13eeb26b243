//! The `deleted` of a JSON object, such as `cvd solve --json` prints. Nothing else of the object is stored.

use std::fmt;
use std::io::{BufReader, Read};

use cvd::Vertex;
use cvd::diagnostic::quoted;
use cvd::formats::{Name, Names};
use serde::Deserializer;
use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// The limit on the text is the first, and for each vertex the second and so many copies of its name. That holds all
/// that a solve can print.
const BASE_BYTES: u64 = 256 << 20;
const BYTES_PER_VERTEX: u64 = 1024;
const COPIES_OF_A_NAME: u64 = 16;

/// `size` is that of the text, or zero if that is not known.
pub fn read(text: impl Read, size: u64, names: &Names) -> Result<Vec<Vertex>, String> {
    let length = |name| if let Name::Text(text) = name { text.len() as u64 } else { 0 };
    let limit = BASE_BYTES
        + names.iter().map(|name| BYTES_PER_VERTEX + COPIES_OF_A_NAME * length(name)).sum::<u64>();
    let too_large =
        || format!("it is past the limit of {} MiB for a JSON solution of this graph", limit >> 20);
    if size > limit {
        return Err(too_large());
    }
    let mut text = text.take(limit + 1);
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(&mut text));
    let deleted = parser.deserialize_map(Object(names)).and_then(|it| parser.end().map(|()| it));
    if text.limit() == 0 { Err(too_large()) } else { deleted.map_err(|error| error.to_string()) }
}

struct Object<'n>(&'n Names);

impl<'de> Visitor<'de> for Object<'_> {
    type Value = Vec<Vertex>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        let mut deleted = None;
        while let Some(key) = map.next_key::<String>()? {
            match &*key {
                "deleted" => deleted = Some(map.next_value_seed(Deleted(self.0))?),
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        deleted.ok_or_else(|| M::Error::custom("there is no \"deleted\" array"))
    }
}

struct Deleted<'n>(&'n Names);

impl<'de> DeserializeSeed<'de> for Deleted<'_> {
    type Value = Vec<Vertex>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Deleted<'_> {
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

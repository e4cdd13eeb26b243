//! The library numbers vertices from 0, but the user knows them by their names in the file. These types print vertices
//! by those names, as text and as JSON.

use cvd::diagnostic::quoted;
use cvd::formats::{GraphFile, Name};
use cvd::{DELETED, Vertex};
use serde::{Serialize, Serializer};

/// The most items of a list that the text output shows, so that a summary stays short.
pub const NAMES_SHOWN: usize = 20;

/// A list of vertices, to be printed by their names in the file: numbers in a numbered format, and otherwise text.
#[derive(Clone, Copy)]
pub struct NamedVertices<'a>(pub &'a GraphFile, pub &'a [Vertex]);

impl<'a> NamedVertices<'a> {
    fn iter(self) -> impl Iterator<Item = Name<'a>> {
        let Self(file, vertices) = self;
        vertices.iter().filter_map(|&vertex| file.names.get(vertex))
    }

    /// All names, with commas between.
    pub fn joined(self) -> String {
        let shown = |name| match name {
            Name::Number(number) => number.to_string(),
            Name::Text(text) => quoted(text),
        };
        self.iter().map(shown).collect::<Vec<_>>().join(", ")
    }

    /// The number of vertices and the first few names. `flag` is the flag that writes all of them.
    pub fn counted(self, flag: &str) -> String {
        let Self(file, vertices) = self;
        let shown = Self(file, &vertices[..vertices.len().min(NAMES_SHOWN)]).joined();
        counted_list(vertices.len(), &shown, flag)
    }
}

/// A list of `count` items for the summary. `shown` is the text of the first [`NAMES_SHOWN`] items, and `flag` is the
/// flag that writes all of them.
pub fn counted_list(count: usize, shown: &str, flag: &str) -> String {
    match count {
        0 => "none".to_owned(),
        1..=NAMES_SHOWN => format!("{count}: {shown}"),
        _ => format!("{count}: {shown}, ... ({flag} writes all)"),
    }
}

impl Serialize for NamedVertices<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(JsonName))
    }
}

/// One name, as a JSON number or string.
pub struct JsonName<'a>(pub Name<'a>);

impl Serialize for JsonName<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Name::Number(number) => number.serialize(serializer),
            Name::Text(text) => text.serialize(serializer),
        }
    }
}

/// Clusters or groups, to be printed as a JSON array of arrays of names. All members stand in one vector, since a
/// vector for each set would take ten times the memory.
pub struct NamedSets<'a> {
    file: &'a GraphFile,
    /// The vertices that are in a set, sorted by label and then by vertex.
    members: Vec<Vertex>,
    labels: &'a [u32],
}

impl<'a> NamedSets<'a> {
    /// `labels` has the set of each vertex, or [`DELETED`].
    pub fn new(file: &'a GraphFile, labels: &'a [u32]) -> Self {
        let mut members: Vec<Vertex> = (0..)
            .zip(labels)
            .filter(|&(_, &label)| label != DELETED)
            .map(|(vertex, _)| vertex)
            .collect();
        members.sort_unstable_by_key(|&vertex| (labels[vertex as usize], vertex));
        Self { file, members, labels }
    }
}

impl Serialize for NamedSets<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let sets =
            self.members.chunk_by(|&a, &b| self.labels[a as usize] == self.labels[b as usize]);
        serializer.collect_seq(sets.map(|set| NamedVertices(self.file, set)))
    }
}

/// Says why the three vertices of `path` cannot all be kept, as a noun phrase for a message.
pub fn conflict(file: &GraphFile, path: [Vertex; 3]) -> String {
    if file.graph.within().is_none() {
        return format!("the induced path {}", NamedVertices(file, &path).joined());
    }
    let [first, middle, last] = path.map(|vertex| NamedVertices(file, &[vertex]).joined());
    format!(
        "a chain from {first} by way of {middle} to {last} that is wider than --within, or whose ends are not listed"
    )
}

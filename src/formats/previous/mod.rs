//! Earlier runs, from their clusters CSV files to the vertices of today's graph.

mod respelling;
mod run;

pub use respelling::find_respelling;

use super::fields::{counted, quoted};
use super::names::Texts;
use super::notes::Notes;
use super::{GraphFile, Input, ReadOptions};
use crate::base::graph::Vertex;
use crate::base::sort::SharedSort;
use crate::base::text::append;
use crate::clusters::{NEW, Previous};
use crate::error::{Error, Result};
use crate::host::memory::{List, guard};
use run::Run;

/// What one or more clusters CSV files say of today's vertices.
///
/// The last file gives the clusters. The others only keep their numbers from being used again, and give the groups if
/// no later one has any.
///
/// ```
/// use cvd::formats::{Input, PreviousFiles, ReadOptions};
///
/// let file = Input::new("last.csv", "vertex,cluster\nann,2\ncy,5\n".as_bytes());
/// let read = PreviousFiles::read(vec![Ok(file)], &["ann", "bob"], &ReadOptions::default())?;
/// assert_eq!(read.previous.clusters.numbers, [2, cvd::NEW]);
/// assert!(read.vanished().eq(["cy"]));
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct PreviousFiles {
    /// For [`Options::previous`](field@crate::Options::previous).
    pub previous: Previous,
    /// What was assumed or is in doubt, as in [`GraphFile::notes`].
    pub notes: Vec<String>,
    /// Whether the last file has the groups and the roles that [`attach`](field@crate::Options::attach) gives.
    pub was_attached: bool,
    vanished: Texts,
}

/// Today's vertices.
struct Vertices<'v> {
    count: u32,
    find: &'v dyn Fn(&str) -> Option<Vertex>,
    /// Appends a vertex's name.
    spell: &'v dyn Fn(Vertex, &mut List<u8>),
}

impl PreviousFiles {
    /// Reads the files, as [`Input::open`] gives them and the oldest first, for a graph whose vertices have these distinct `names`. Of `options` it heeds
    /// the encoding, for a file that is not UTF-8. It fails if the last file has none of the names.
    pub fn read(inputs: Vec<Result<Input>>, names: &[&str], options: &ReadOptions) -> Result<Self> {
        guard(|| {
            let count =
                crate::Graph::new(u32::try_from(names.len()).unwrap_or(u32::MAX))?.vertex_count();
            let mut by_name: List<(&str, Vertex)> = names.iter().copied().zip(0..).collect();
            by_name.shared_sort();
            if let Some(pair) = by_name.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let (name, place) = pair[1];
                return Err(Error::InvalidArgument(format!(
                    "names[{place}]: two vertices are named {name:?}"
                )));
            }
            let find =
                |name: &str| Some(by_name[by_name.binary_search_by_key(&name, |it| it.0).ok()?].1);
            let spell = |vertex, out: &mut List<u8>| append(out, names[vertex as usize]);
            Self::read_for(inputs, &Vertices { count, find: &find, spell: &spell }, options)
        })
    }

    /// The names in the last file that today's graph does not have.
    pub fn vanished(&self) -> impl Iterator<Item = &str> {
        self.vanished.iter()
    }

    fn read_for(
        inputs: Vec<Result<Input>>,
        vertices: &Vertices,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (mut notes, mut latest) = (Notes::about("previous"), None);
        for input in inputs {
            let run = Run::read(input?, vertices, options, &mut notes)?;
            latest = Some(match latest {
                Some(older) => run.after(older),
                None => run,
            });
        }
        let run = latest
            .ok_or_else(|| Error::InvalidArgument("no previous file was given".to_owned()))?;
        let (new, respelt) = compare_names(&run, vertices);
        if new == vertices.count && new > 0 {
            let first = run
                .vanished
                .iter()
                .next()
                .map(|name| format!("its first is {}", quoted(name.as_bytes())));
            let example = respelt.or(first).unwrap_or_else(|| "it has no rows".to_owned());
            let cause = format!("it shares no vertex with the graph: {example}");
            return Err(Error::Format { file: run.file, line: None, cause });
        }
        if let Some(respelt) = respelt {
            notes.warn(format_args!(
                "{} vanished and {new} came, and {respelt}. A cluster keeps its number only through names that match: spell \
                 them alike",
                counted(run.vanished.iter().count() as u64, "name")
            ));
        }
        let Run { previous, was_attached, vanished, .. } = run;
        Ok(Self { previous, notes: notes.sentences, was_attached, vanished })
    }
}

/// The number of new vertices, and a remark if one of them looks like a respelling of a name that vanished.
fn compare_names(run: &Run, vertices: &Vertices) -> (u32, Option<String>) {
    let (mut texts, mut name) = (Texts::default(), List::new());
    for (vertex, _) in
        (0..).zip(&run.previous.clusters.numbers).filter(|(_, number)| **number == NEW)
    {
        name.clear();
        (vertices.spell)(vertex, &mut name);
        _ = texts.push(&name);
    }
    let [new, vanished]: [List<&str>; 2] =
        [&texts, &run.vanished].map(|texts| texts.iter().collect());
    let remark = respelling::find(&new, &vanished).map(|[one, other]| {
        let [new, old] = [new[one], vanished[other]].map(|name| quoted(name.as_bytes()));
        format!("the vanished {old} looks like a respelling of the new {new}, as a spreadsheet makes them")
    });
    (new.len() as u32, remark)
}

impl GraphFile {
    /// Reads the clusters CSV of an earlier run, by the names of this graph's vertices.
    pub fn read_previous(&self, input: Input) -> Result<Previous> {
        Ok(self.read_previous_files(vec![Ok(input)])?.previous)
    }

    /// As [`PreviousFiles::read`], with this graph's names and encoding.
    pub fn read_previous_files(&self, inputs: Vec<Result<Input>>) -> Result<PreviousFiles> {
        let vertices = Vertices {
            count: self.names.count(),
            find: &|name| self.names.find(name),
            spell: &|vertex, out| {
                self.names.get(vertex).into_iter().for_each(|name| append(out, name))
            },
        };
        guard(|| PreviousFiles::read_for(inputs, &vertices, &self.companion_options))
    }
}

impl Previous {
    /// Reads a clusters CSV for a graph of `vertex_count` vertices, of which `find` gives the one of a name. Rows of
    /// other vertices only use up their numbers. It fails if all rows are such. [`PreviousFiles`] tells more.
    pub fn read(
        input: Input,
        vertex_count: u32,
        find: &dyn Fn(&str) -> Option<Vertex>,
    ) -> Result<Self> {
        let vertices = Vertices { count: vertex_count, find, spell: &|_, _| () };
        guard(|| {
            Ok(PreviousFiles::read_for(vec![Ok(input)], &vertices, &ReadOptions::default())?
                .previous)
        })
    }
}

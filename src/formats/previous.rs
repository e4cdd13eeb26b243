//! Reads the clusters CSV files of earlier runs, and matches their rows to the vertices of today's graph by name.
//!
//! The result lets a solve keep the earlier numbers of its clusters and groups. A name that only the earlier run has is
//! *vanished*, and a name that only today's graph has is *new*. `EarlierRun` parses each file.

use super::clusters::{EarlierRun, OwnColumns};
use super::interner::Interner;
use super::lines::Lines;
use super::names::Texts;
use super::notes::Notes;
use super::{GraphFile, Input, Names, ReadOptions, respelling};
use crate::base::graph::Vertex;
use crate::base::text::append;
use crate::clusters::{NEW, Previous};
use crate::diagnostic::{Diagnostic, Kind, quoted};
use crate::error::{Error, Result};
use crate::host::memory::{List, guard, vec_of};

/// What one or more clusters CSV files say of today's vertices.
///
/// The last file gives the clusters. The other files only keep their numbers from being used again, and give the groups if no
/// later file has any.
///
/// ```
/// use cvd::formats::{Input, PreviousFiles, ReadOptions};
///
/// let file = Input::new("last.csv", "vertex,cluster\nann,2\ncy,5\n".as_bytes());
/// let read = PreviousFiles::read(vec![file], &["ann", "bob"], &ReadOptions::default())?;
/// assert_eq!(read.previous.clusters.numbers, [2, cvd::NEW]);
/// assert!(read.vanished().eq(["cy"]));
/// # Ok::<(), cvd::Error>(())
/// ```
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct PreviousFiles {
    /// For [`Options::previous`](field@crate::Options::previous).
    pub previous: Previous,
    /// What was assumed, as in [`GraphFile::notes`].
    pub notes: Vec<Diagnostic>,
    /// Whether the last file has the groups and the roles that [`attach`](field@crate::Options::attach) gives.
    pub was_attached: bool,
    /// The columns and titles that the user has added to each file. Only [`GraphFile::read_previous_files`] fills this.
    pub own_columns: Vec<OwnColumns>,
    vanished: Texts,
    /// The first vanished name that the last file lists as deleted.
    pub(crate) vanished_deletion: Option<String>,
}

impl PreviousFiles {
    /// Reads the files, the oldest first, for a graph whose vertices have these distinct `names`. Of `options`, only `accept`
    /// and `encoding` apply, the latter if a file is not UTF-8. Fails if there are names, and the last file has none of them.
    pub fn read(inputs: Vec<Input>, names: &[&str], options: &ReadOptions) -> Result<Self> {
        guard(|| {
            let mut interner = Interner::default();
            for (place, name) in names.iter().enumerate() {
                let first_place = interner.name(name.as_bytes())? as usize;
                if first_place != place {
                    let cause = format!("names[{place}]: two vertices are named {}", quoted(name));
                    return Err(Error::InvalidArgument(cause));
                }
            }
            // The files are read for the sorted names, so the result must return to the caller's order.
            let (sorted, sorted_places) = interner.finish();
            let mut read = Self::read_for(inputs, &sorted, options)?;
            let Previous { clusters, groups } = &mut read.previous;
            for numbers in [&mut clusters.numbers, &mut groups.numbers] {
                // The list of groups is empty if no file has any.
                if !numbers.is_empty() {
                    *numbers = vec_of(sorted_places.iter().map(|&place| numbers[place as usize]));
                }
            }
            // The user's cells are still in the sorted order, so they are dropped.
            Ok(Self { own_columns: Vec::new(), ..read })
        })
    }

    /// As [`read`](Self::read), for a run that Python holds in memory and has matched to today's vertices itself.
    ///
    /// `run` starts with every vertex new. A row has today's vertex and its earlier cluster and group. A row with no
    /// vertex in range only marks its numbers as used. `names` and `vanished` serve only to find respellings, and may be empty.
    pub(crate) fn of_rows(
        mut run: Previous,
        rows: impl Iterator<Item = (Option<Vertex>, [u32; 2])>,
        [names, vanished]: [&[&str]; 2],
        options: &ReadOptions,
    ) -> Result<Self> {
        for (vertex, [cluster, group]) in rows {
            run.clusters.record(vertex, cluster);
            run.groups.record(vertex, group);
        }
        let new = names
            .iter()
            .zip(&run.clusters.numbers)
            .filter(|&(_, &number)| number == NEW)
            .map(|(&name, _)| name);
        doubt_respellings(&new.collect::<List<_>>(), vanished, &mut Notes::new(options))?;
        Ok(Self { previous: run, ..Self::default() })
    }

    /// The names in the last file that today's graph does not have.
    pub fn vanished(&self) -> impl Iterator<Item = &str> {
        self.vanished.iter()
    }

    /// `Previous::after` combines each file with the older ones, by the rule that [`PreviousFiles`] states.
    fn read_for(inputs: Vec<Input>, names: &Names, options: &ReadOptions) -> Result<Self> {
        let (mut all, count) = (Self::default(), inputs.len());
        if inputs.is_empty() {
            return Err(Error::InvalidArgument("no previous file was given".to_owned()));
        }
        for (index, input) in inputs.into_iter().enumerate() {
            Lines::read_companion(input, options.encoding, |lines| {
                let mut notes = Notes::new(options);
                let run = EarlierRun::read(lines, names, &mut notes)?;
                if index + 1 == count {
                    compare_names(&run, names, &mut notes)?;
                    (all.vanished, all.was_attached) = (run.vanished, run.was_attached);
                    all.vanished_deletion = run.vanished_deletion;
                }
                all.notes.extend(notes.located_in(&lines.name, "previous: "));
                all.previous = run.previous.after(std::mem::take(&mut all.previous));
                all.own_columns.push(run.own);
                Ok(())
            })?;
        }
        Ok(all)
    }
}

/// Fails if the run shares no vertex with the graph, and raises a doubt if a vanished name looks like a new name respelt.
fn compare_names(run: &EarlierRun, names: &Names, notes: &mut Notes) -> Result<()> {
    // A name may be a number, so each new name is written out as text.
    let (mut new, mut spelling) = (Texts::default(), List::new());
    for (name, _) in
        names.iter().zip(&run.previous.clusters.numbers).filter(|&(_, &number)| number == NEW)
    {
        spelling.clear();
        append(&mut spelling, name);
        new.push(&spelling)?;
    }
    let [new, vanished]: [List<&str>; 2] =
        [&new, &run.vanished].map(|texts| texts.iter().collect());
    let shares_a_vertex = new.len() < names.count() as usize;
    if shares_a_vertex || names.count() == 0 {
        return doubt_respellings(&new, &vanished, notes);
    }
    let first = vanished.first().map(|name| format!("its first is {}", quoted(name)));
    let example = respelt(&new, &vanished).or(first).unwrap_or_else(|| "it has no rows".to_owned());
    super::fields::malformed(format!("it shares no vertex with the graph: {example}"))
}

/// A sentence about a vanished and a new name that look like one name, if there are any.
fn respelt(new: &[&str], vanished: &[&str]) -> Option<String> {
    let [one, other] = respelling::find(new, vanished)?;
    let [new, old] = [new[one], vanished[other]].map(quoted);
    Some(format!("the vanished {old} looks like a respelling of the new {new}"))
}

fn doubt_respellings(new: &[&str], vanished: &[&str], notes: &mut Notes) -> Result<()> {
    let Some(evidence) = respelt(new, vanished) else { return Ok(()) };
    let cause = format!("{evidence}, and a cluster keeps its number only through names that match");
    notes.doubt(Kind::RespeltNames.says(cause).edit("spell them alike"))
}

impl GraphFile {
    /// As [`PreviousFiles::read`], with this graph's names and options.
    pub fn read_previous_files(&self, inputs: Vec<Input>) -> Result<PreviousFiles> {
        guard(|| PreviousFiles::read_for(inputs, &self.names, &self.options))
    }
}

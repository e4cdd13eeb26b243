//! `--previous`: reading the earlier runs, and saying what has changed since the last.

use std::io::{self, Write};

use cvd::diagnostic::{Kind, quoted};
use cvd::formats::{GraphFile, PreviousFiles};
use cvd::{Changes, Options};
use serde_json::{Value, json};

use crate::arguments::Solve;
use crate::naming::{NAMES_SHOWN, NamedVertices, counted_list};
use crate::{Outcome, inputs};

/// Reads the files of `--previous`, or returns `None` if there are none. The numbers of the earlier clusters and groups move
/// to `options.previous`. The result keeps what the outputs need: the vanished names, and the columns that the user added.
/// The call adds notes to `file`, and turns on `options.attach` if the last run had `--attach` and this one has `--clusters`.
pub fn read(
    arguments: &Solve,
    file: &mut GraphFile,
    options: &mut Options,
) -> Outcome<Option<PreviousFiles>> {
    if arguments.previous.is_empty() {
        return Ok(None);
    }
    let opened =
        arguments.previous.iter().map(|path| inputs::input(path)).collect::<Outcome<_>>()?;
    let mut earlier = file.read_previous_files(opened)?;
    inputs::add_notes(file, earlier.notes.drain(..));
    if options.attach && earlier.previous.groups.numbers.is_empty() {
        let warning =
            Kind::NewGroups.says("the previous run has no groups, so their numbers start anew");
        inputs::add_notes(
            file,
            [warning.give("previous", "once more, first with an older run that has groups")],
        );
    } else if !options.attach && earlier.was_attached && arguments.clusters.is_some() {
        // A new clusters file without groups would lose the groups' numbers for later runs.
        options.attach = true;
        let note = "the previous run has groups, so this one has them too, as with --attach, and their numbers last";
        inputs::add_notes(file, [Kind::Output.says(note)]);
    }
    options.previous = Some(std::mem::take(&mut earlier.previous));
    Ok(Some(earlier))
}

/// Collects sorted pairs by their first number: `[1, 4], [1, 5], [2, 6]` gives `(1, [4, 5])` and `(2, [6])`.
fn grouped(pairs: &[[u32; 2]]) -> impl Iterator<Item = (u32, Vec<u32>)> {
    pairs
        .chunk_by(|a, b| a[0] == b[0])
        .map(|run| (run[0][0], run.iter().map(|pair| pair[1]).collect()))
}

fn matched_count(file: &GraphFile, changes: &Changes) -> usize {
    file.names.count() as usize - changes.new.len()
}

pub fn as_json(file: &GraphFile, earlier: &PreviousFiles, changes: &Changes) -> Value {
    json!({
        "matched": matched_count(file, changes),
        "new": NamedVertices(file, &changes.new),
        "vanished": earlier.vanished().collect::<Vec<_>>(),
        "merged": grouped(&changes.merged).map(|(now, old)| json!({ "from": old, "into": now })).collect::<Value>(),
        "split": grouped(&changes.split).map(|(old, now)| json!({ "from": old, "into": now })).collect::<Value>(),
    })
}

pub fn print(
    file: &GraphFile,
    earlier: &PreviousFiles,
    changes: &Changes,
    out: &mut dyn Write,
) -> io::Result<()> {
    let joined =
        |numbers: Vec<u32>| numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(" + ");
    let listed = |items: &mut dyn Iterator<Item = String>| {
        let shown: Vec<_> = items.take(NAMES_SHOWN).collect();
        counted_list(shown.len() + items.count(), &shown.join(", "), "--json")
    };
    writeln!(
        out,
        "matched      {} of {} vertices",
        matched_count(file, changes),
        file.names.count()
    )?;
    writeln!(out, "new          {}", NamedVertices(file, &changes.new).counted("--json"))?;
    writeln!(out, "vanished     {}", listed(&mut earlier.vanished().map(quoted)))?;
    let mut merged =
        grouped(&changes.merged).map(|(now, old)| format!("{} into {now}", joined(old)));
    writeln!(out, "merged       {}", listed(&mut merged))?;
    let mut split = grouped(&changes.split).map(|(old, now)| format!("{old} into {}", joined(now)));
    writeln!(out, "split        {}", listed(&mut split))
}

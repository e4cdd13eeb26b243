//! `--previous`: reading the earlier runs, and saying what has changed since the last.

use std::io::{self, Write};

use cvd::diagnostic::{Kind, quoted};
use cvd::formats::{GraphFile, PreviousFiles};
use cvd::{Changes, Options};
use serde_json::{Value, json};

use crate::arguments::Solve;
use crate::report::{NAMES_SHOWN, Named, counted_list};
use crate::{Outcome, files};

/// Gives `options` the earlier run, if there is one.
pub fn read(
    arguments: &Solve,
    file: &mut GraphFile,
    options: &mut Options,
) -> Outcome<Option<PreviousFiles>> {
    if arguments.previous.is_empty() {
        return Ok(None);
    }
    let inputs =
        arguments.previous.iter().map(|path| files::input(path)).collect::<Outcome<_>>()?;
    let mut read = file.read_previous_files(inputs)?;
    files::remark(file, read.notes.drain(..));
    if options.attach && read.previous.groups.numbers.is_empty() {
        let warning =
            Kind::NewGroups.says("the previous run has no groups, so their numbers start anew");
        files::remark(
            file,
            [warning.give("previous", "once more, first with an older run that has groups")],
        );
    } else if !options.attach && read.was_attached && arguments.clusters.is_some() {
        options.attach = true;
        let note = "the previous run has groups, so this one has them too, as with --attach, and their numbers last";
        files::remark(file, [Kind::Output.says(note)]);
    }
    options.previous = Some(std::mem::take(&mut read.previous));
    Ok(Some(read))
}

/// Each first number of the pairs, with all of its second numbers.
fn grouped(pairs: &[[u32; 2]]) -> impl Iterator<Item = (u32, Vec<u32>)> {
    pairs
        .chunk_by(|a, b| a[0] == b[0])
        .map(|run| (run[0][0], run.iter().map(|pair| pair[1]).collect()))
}

fn matched(file: &GraphFile, changes: &Changes) -> usize {
    file.names.count() as usize - changes.new.len()
}

pub fn as_json(file: &GraphFile, read: &PreviousFiles, changes: &Changes) -> Value {
    json!({
        "matched": matched(file, changes),
        "new": Named(file, &changes.new),
        "vanished": read.vanished().collect::<Vec<_>>(),
        "merged": grouped(&changes.merged).map(|(now, old)| json!({ "from": old, "into": now })).collect::<Value>(),
        "split": grouped(&changes.split).map(|(old, now)| json!({ "from": old, "into": now })).collect::<Value>(),
    })
}

pub fn print(
    file: &GraphFile,
    read: &PreviousFiles,
    changes: &Changes,
    out: &mut dyn Write,
) -> io::Result<()> {
    let joined =
        |numbers: Vec<u32>| numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(" + ");
    let listed = |items: &mut dyn Iterator<Item = String>| {
        let shown: Vec<_> = items.take(NAMES_SHOWN).collect();
        counted_list(shown.len() + items.count(), &shown.join(", "), "--json")
    };
    writeln!(out, "matched      {} of {} vertices", matched(file, changes), file.names.count())?;
    writeln!(out, "new          {}", Named(file, &changes.new).counted("--json"))?;
    writeln!(out, "vanished     {}", listed(&mut read.vanished().map(quoted)))?;
    let mut merged =
        grouped(&changes.merged).map(|(now, old)| format!("{} into {now}", joined(old)));
    writeln!(out, "merged       {}", listed(&mut merged))?;
    let mut split = grouped(&changes.split).map(|(old, now)| format!("{old} into {}", joined(now)));
    writeln!(out, "split        {}", listed(&mut split))
}

//! `--previous`: reading the earlier runs, and saying what has changed since the last.
//!
//! An earlier run gives its clusters *numbers*, which this run reuses. If it had `--attach`, its *groups* have numbers too. A
//! vertex is *matched* if the earlier run had its name, and otherwise *new*. A name that this graph lacks has *vanished*.

use std::io::{self, Write};

use cvd::diagnostic::{Kind, quoted};
use cvd::formats::{GraphFile, PreviousFiles};
use cvd::{Changes, Options};
use serde_json::{Value, json};

use crate::arguments::Solve;
use crate::naming::{NAMES_SHOWN, NamedVertices, counted_list};
use crate::{Outcome, inputs};

/// Reads the files of `--previous`, or returns `None` if there are none. The earlier numbers move to `options.previous`, for
/// the solver. The result keeps the rest, for the outputs: the vanished names, and any columns that the user added to the files.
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
    carry_over_groups(arguments, &earlier, file, options);
    options.previous = Some(std::mem::take(&mut earlier.previous));
    Ok(Some(earlier))
}

/// Keeps the groups' numbers from being lost unnoticed if only one of the two runs has groups. May turn on `options.attach`.
fn carry_over_groups(
    arguments: &Solve,
    earlier: &PreviousFiles,
    file: &mut GraphFile,
    options: &mut Options,
) {
    let has_no_numbers_to_reuse = options.attach && earlier.previous.groups.numbers.is_empty();
    // The file of `--clusters` is what the next run reads as `--previous`, and it lists groups only with `--attach`.
    let writes_clusters = arguments.clusters.is_some();
    let would_lose_numbers = earlier.was_attached && !options.attach && writes_clusters;
    if has_no_numbers_to_reuse {
        // The remedy reads "give --previous once more, first with ...".
        let warning = Kind::NewGroups
            .says("the previous run has no groups, so their numbers start anew")
            .give("previous", "once more, first with an older run that has groups");
        inputs::add_notes(file, [warning]);
    } else if would_lose_numbers {
        options.attach = true;
        let note = "the previous run has groups, so this one has them too, as with --attach, and their numbers last";
        inputs::add_notes(file, [Kind::Output.says(note)]);
    }
}

/// Collects sorted pairs by their first number: `[1, 4], [1, 5], [2, 6]` gives `(1, [4, 5])` and `(2, [6])`.
/// A pair of `Changes::merged` starts with a cluster's number now, and one of `Changes::split` with its old number.
fn by_first_number(pairs: &[[u32; 2]]) -> impl Iterator<Item = (u32, Vec<u32>)> {
    pairs
        .chunk_by(|a, b| a[0] == b[0])
        .map(|run| (run[0][0], run.iter().map(|pair| pair[1]).collect()))
}

/// Cluster numbers, as `4 + 5`.
fn joined(numbers: Vec<u32>) -> String {
    numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(" + ")
}

/// The count of `items` and the first few of them, with a pointer to `--json` if there are more.
fn listed(items: &mut dyn Iterator<Item = String>) -> String {
    let shown: Vec<_> = items.take(NAMES_SHOWN).collect();
    counted_list(shown.len() + items.count(), &shown.join(", "), "--json")
}

fn matched_count(file: &GraphFile, changes: &Changes) -> usize {
    file.names.count() as usize - changes.new.len()
}

pub fn as_json(file: &GraphFile, earlier: &PreviousFiles, changes: &Changes) -> Value {
    json!({
        "matched": matched_count(file, changes),
        "new": NamedVertices(file, &changes.new),
        "vanished": earlier.vanished().collect::<Vec<_>>(),
        "merged": by_first_number(&changes.merged).map(|(now, old)| json!({ "from": old, "into": now })).collect::<Value>(),
        "split": by_first_number(&changes.split).map(|(old, now)| json!({ "from": old, "into": now })).collect::<Value>(),
    })
}

/// Writes the changes as lines of the summary.
pub fn print(
    file: &GraphFile,
    earlier: &PreviousFiles,
    changes: &Changes,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(
        out,
        "matched      {} of {} vertices",
        matched_count(file, changes),
        file.names.count()
    )?;
    writeln!(out, "new          {}", NamedVertices(file, &changes.new).counted("--json"))?;
    writeln!(out, "vanished     {}", listed(&mut earlier.vanished().map(quoted)))?;
    let mut merged =
        by_first_number(&changes.merged).map(|(now, old)| format!("{} into {now}", joined(old)));
    writeln!(out, "merged       {}", listed(&mut merged))?;
    let mut split =
        by_first_number(&changes.split).map(|(old, now)| format!("{old} into {}", joined(now)));
    writeln!(out, "split        {}", listed(&mut split))
}

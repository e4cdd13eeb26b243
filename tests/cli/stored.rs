//! What earlier releases wrote still opens. Each file of `stored/` that has a commit's name was written by that commit.

use std::fs;

use serde_json::json;

use super::Shell;

fn shell() -> Shell {
    let shell = Shell::with(&[]);
    for entry in fs::read_dir("tests/cli/stored").unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), shell.0.path().join(entry.file_name())).unwrap();
    }
    shell
        .write("latin.csv", shell.read("names.csv").chars().map(|it| it as u8).collect::<Vec<_>>());
    shell
}

/// The same graph, also in an encoding that is not that of the stored files.
const GRAPHS: [&str; 2] = ["names.csv", "latin.csv --encoding windows-1252"];

#[test]
fn solutions_points_and_costs_open() {
    let shell = shell();
    for graph in GRAPHS {
        for solution in ["7f8d52f.solution", "7f8d52f.json"] {
            let line = format!("check {graph} {solution} --costs names.costs --json");
            assert_eq!(shell.run(&line).json()["cost_exact"], "5/6");
        }
        assert_eq!(
            shell.run(&format!("cuts {graph} 7f8d52f.point --json")).json()["cuts"],
            json!([])
        );
    }
}

#[test]
fn clusters_and_groups_open_whole() {
    let shell = shell();
    for (graph, earlier) in
        GRAPHS.into_iter().flat_map(|it| [(it, "7f8d52f.csv"), (it, "b9e8f96.csv")])
    {
        let answer = shell
            .run(&format!(
                "solve {graph} --costs names.costs --previous {earlier} --clusters out --json"
            ))
            .json();
        assert_eq!(
            (&answer["previous"]["matched"], &answer["cluster_numbers"]),
            (&json!(6), &json!([1, 2, 3, 4]))
        );
        let without_needless_guards =
            shell.read(earlier).replace("''t", "'t").replace("\"'-1.5\"", "-1.5");
        let written = shell.read("out");
        assert_eq!(written.lines().count(), without_needless_guards.lines().count());
        for (row, earlier_row) in written.lines().zip(without_needless_guards.lines()) {
            assert!(row.starts_with(&format!("{earlier_row},")), "{row} after {earlier_row}");
        }
        assert!(answer["notes"].to_string().contains("an apostrophe before 1 of the names"));
    }
}

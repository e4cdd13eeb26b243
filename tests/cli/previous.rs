//! `--previous`: numbers last, or the command says why not.

use serde_json::{Value, json};

use super::Shell;

const PAIRS: &str = "from,to\na,b\nc,d\ne,f\n";

fn solve_after(previous: &str, flags: &str) -> (Shell, Value) {
    let shell = Shell::with(&[("d.csv", PAIRS), ("old", previous)]);
    let answer = shell.run(&format!("solve d.csv --previous old --json{flags}")).json();
    (shell, answer)
}

fn has(answer: &Value, key: &str, text: &str) -> bool {
    answer[key].as_array().unwrap().iter().any(|it| it.as_str().unwrap().contains(text))
}

#[test]
fn it_reports_what_has_changed() {
    let (shell, answer) =
        solve_after("vertex,cluster\na,4\nb,9\nc,7\nd,7\ne,7\ngone,2\n", " --dot g.dot");
    assert_eq!(
        answer["previous"],
        json!({
            "matched": 5,
            "new": ["f"],
            "vanished": ["gone"],
            "merged": [{"from": [4, 9], "into": 4}],
            "split": [{"from": 7, "into": [7, 10]}],
        })
    );
    assert_eq!(answer["warnings"], json!([]));
    assert!(shell.run("solve d.csv --previous old").out.ends_with(
        "matched      5 of 6 vertices\nnew          1: \"f\"\nvanished     1: \"gone\"\n\
         merged       1: 4 + 9 into 4\nsplit        1: 7 into 7 + 10\n"
    ));
    assert!(shell.read("g.dot").contains("subgraph cluster_10 { color=gray; v5 [label=\"f\""));
}

#[test]
fn respelt_names_are_refused() {
    let shell = Shell::with(&[
        ("d.csv", "from,to\n0412,0413\n1207,1208\n"),
        ("some", "vertex,cluster\n412,1\n413,1\n1207,2\n"),
        ("all", "vertex,cluster\n412,1\n1207.0,2\n"),
    ]);
    let remark = "the vanished \"412\" looks like a respelling of the new \"0412\"";
    shell.run("solve d.csv --previous some").assert_fails(2, remark);
    assert!(has(
        &shell.run("solve d.csv --previous some --accept respelt-names --json").json(),
        "notes",
        remark
    ));
    shell.run("solve d.csv --previous all").assert_fails(2, remark);
}

#[test]
fn numbers_are_read_as_data_frames_write_them() {
    let (_, answer) = solve_after("vertex;cluster\na;7.0\nc;8E+00\ne;1,2E+01\nf;\n", "");
    assert_eq!((&answer["cluster_numbers"], &answer["warnings"]), (&json!([7, 8, 12]), &json!([])));
    for (number, cause) in
        [("1.23E+03", "may have been rounded"), ("7.5", "neither a whole number")]
    {
        let shell =
            Shell::with(&[("d.csv", PAIRS), ("old", &format!("vertex,cluster\na,{number}\n"))]);
        shell.run("solve d.csv --previous old").assert_fails(2, cause);
    }
}

#[test]
fn a_column_of_the_users_is_no_group_of_ours() {
    for [a, b] in [["case", "case"], ["5", "6"]] {
        let (shell, _) =
            solve_after(&format!("vertex,cluster,group\na,1,{a}\nb,1,{b}\n"), " --clusters old");
        let expected = format!(
            "vertex,cluster,size,representative,group\na,1,2,a,{a}\nb,1,2,a,{b}\nc,2,2,c,\n"
        );
        assert!(shell.read("old").starts_with(&expected), "{}", shell.read("old"));
    }
    for previous in
        ["vertex,group,cluster,group,role\na,case,1,8,core\n", "vertex,cluster,group\na,1,8\n"]
    {
        assert_eq!(solve_after(previous, " --attach").1["group_numbers"], json!([8, 9, 10]));
    }
    let shell =
        Shell::with(&[("d.csv", PAIRS), ("old", "vertex,cluster,group,role\na,1,x,core\n")]);
    shell.run("solve d.csv --previous old").assert_fails(2, "old, line 2: \"x\" is neither");
}

#[test]
fn an_older_file_retires_numbers_and_gives_groups() {
    let shell = Shell::with(&[
        ("d.csv", PAIRS),
        ("gone", "vertex,cluster\nx,30\n"),
        ("grouped", "vertex,cluster,group,role\nc,2,6,core\n"),
        ("plain", "vertex,cluster\na,1\n"),
    ]);
    let answer = shell
        .run("solve d.csv --attach --previous gone --previous grouped --previous plain --json")
        .json();
    assert_eq!(
        [&answer["cluster_numbers"], &answer["group_numbers"]],
        [&json!([1, 31, 32]), &json!([7, 6, 8])]
    );
    let alone = shell.run("solve d.csv --attach --previous plain --json").json();
    assert!(has(&alone, "warnings", "their numbers start anew"));
}

#[test]
fn groups_last_through_a_run_without_attach() {
    let (shell, _) = solve_after(
        "vertex,cluster,group,role\na,1,9,core\nc,2,4,core\ne,3,7,core\n",
        " --clusters old",
    );
    let answer = shell.run("solve d.csv --previous old --attach --json").json();
    assert_eq!(answer["group_numbers"], json!([9, 4, 7]));
}

#[test]
fn the_encoding_reaches_each_file_that_is_not_utf8() {
    let shell = Shell::with(&[("ours", "vertex,cluster\n山,5\n")]);
    let files: [(&str, &[u8]); 3] = [
        ("d.csv", b"from,to\n\x8e\x52,b\n"),
        ("saved", b"vertex,cluster\n\x8e\x52,5\nb,5\n"),
        ("keep", b"\x8e\x52\n"),
    ];
    files.iter().for_each(|(name, bytes)| shell.write(name, bytes));
    for previous in ["ours", "saved"] {
        let line =
            format!("solve d.csv --encoding shift_jis --keep keep --previous {previous} --json");
        assert_eq!(shell.run(&line).json()["previous"]["vanished"], json!([]));
    }
    shell
        .pipe("from,to\n山,b\n".as_bytes(), "solve - --previous saved")
        .assert_fails(2, "CSV UTF-8");
}

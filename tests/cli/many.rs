//! graph6 and sparse6, many graphs in one run, and `--at-most`.

use std::io::{BufRead, BufReader, Write};
use std::process::Command;

use serde_json::{Value, json};

use super::Shell;

/// A path on three vertices, a triangle, a 4-cycle, and the example of sparse6 in nauty's description of the formats.
const FOUR: &str = "Bg\nBw\nCr\n:Fa@x^\n";

fn column(out: &str, place: usize) -> Vec<&str> {
    out.lines().map(|line| line.split('\t').nth(place).unwrap()).collect()
}

#[test]
fn each_graph_gets_a_line_however_the_file_was_saved() {
    let shell = Shell::with(&[]);
    let plain = shell.pipe(FOUR.as_bytes(), "solve - --mode exact");
    assert_eq!((plain.status, column(&plain.out, 0).join("\n") + "\n"), (0, FOUR.to_owned()));
    assert_eq!([column(&plain.out, 1), column(&plain.out, 2)], [["1", "0", "2", "0"]; 2]);
    let utf16: Vec<u8> =
        format!("\u{feff}{FOUR}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        format!(">>graph6<<{}", FOUR.replace(':', ">>sparse6<<:")),
        FOUR.replace('\n', " \r\n\r\n"),
        FOUR.trim().to_owned(),
    ];
    for saved in variants.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(shell.pipe(&saved, "solve - --mode exact").out, plain.out);
    }
    let lines = shell.pipe(FOUR.as_bytes(), "solve - --json --explain").out;
    let last: Value = serde_json::from_str(lines.lines().nth(3).unwrap()).unwrap();
    assert_eq!(
        (&last["graph"], &last["clusters"]),
        (&json!(":Fa@x^"), &json!([[0, 1, 2], [3], [4], [5, 6]]))
    );
}

#[test]
fn a_pipe_is_answered_before_it_ends() {
    let shell = Shell::with(&[]);
    let mut child = shell.command("solve -").spawn().unwrap();
    let (mut input, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for code in FOUR.lines() {
        writeln!(input, "{code}").unwrap();
        assert!(answers.next().unwrap().unwrap().starts_with(&format!("{code}\t")));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_bad_line_is_named_after_the_answers_before_it() {
    let shell = Shell::with(&[]);
    for (bad, cause) in [
        ("Cra", "need 1 more"),
        ("B1", "character 2"),
        ("Bx", "past the last pair"),
        ("&B|o", "digraph6"),
        (";x", "incremental"),
        ("~?", "ends within"),
        (":~~~~~~~~", "past the limit"),
        (":~~?F????", "in no edge"),
    ] {
        let ran = shell.pipe(format!("Bg\n{bad}\nBw\n").as_bytes(), "solve - --format graph6");
        ran.assert_fails(2, cause);
        assert!(ran.err.contains("line 2") && column(&ran.out, 0) == ["Bg"], "{bad}");
    }
    // These words are valid graph6, but the table is not.
    assert_eq!(shell.pipe(b"Bo\nBo Bw\n", "solve - --json").json()["edges"], 1);
}

#[test]
fn one_graph_takes_further_files_and_many_do_not() {
    let shell = Shell::with(&[("one.g6", "Bg\n"), ("four.g6", FOUR), ("costs", "1 0.5\n")]);
    assert_eq!(
        shell.run("solve one.g6 --costs costs --output s --json").json()["deleted"],
        json!([1])
    );
    assert!(shell.run("check one.g6 s").out.starts_with("valid"));
    shell.run("solve four.g6 --output s").assert_fails(2, "line 2: here is a second graph");
    shell.run("solve four.g6 --threshold 1").assert_fails(2, "a limit needs values");
}

#[test]
fn at_most_answers_by_the_exit_status() {
    let shell = Shell::with(&[
        ("hard.gr", &super::hard_graph()),
        ("thirds", "1 1/3\n2 1/3\n3 1/3\n"),
        ("close", "3 0.30000000000000000001\n"),
    ]);
    for (line, status, answer) in [
        ("g.gr --at-most 1", 0, "yes"),
        ("g.gr --at-most 0", 1, "no"),
        ("g.gr --costs thirds --at-most 1/3", 0, "yes"),
        ("g.gr --costs thirds --at-most 0.33333333333333333333", 1, "no"),
        ("g.gr --costs close --at-most 0.3", 1, "no"),
    ] {
        let ran = shell.run(&format!("solve {line}"));
        assert!(
            ran.status == status && ran.out.starts_with(&format!("answer       {answer}\n")),
            "{line}: {}",
            ran.out
        );
    }
    let bound =
        shell.run("solve hard.gr --work-limit 1000 --json").json()["lower_bound"].to_string();
    let ran = shell.run(&format!("solve hard.gr --at-most {bound} --work-limit 1000 --json"));
    ran.assert_fails(3, "a limit came");
    assert!(ran.out.contains("\"answer\":\"unknown\""));
    shell.run("solve g.gr --at-most 1 --mode approx").assert_fails(2, "cannot be used with");

    let ran = shell.pipe(FOUR.as_bytes(), "solve - --at-most 1");
    ran.assert_fails(1, "in 1 of 4 graphs");
    assert_eq!(column(&ran.out, 1), ["yes", "yes", "no", "yes"]);
    assert_eq!(shell.pipe(FOUR.as_bytes(), "solve - --at-most 2").status, 0);
}

/// The edges are those that nauty lists, and the costs are those of brute force.
#[test]
#[ignore = "needs nauty: see .ci/run"]
fn nautys_graphs_are_read_as_nauty_reads_them() {
    let shell = Shell::with(&[]);
    let nauty = |line: &str| {
        let output =
            Command::new("sh").args(["-c", line]).current_dir(shell.0.path()).output().unwrap();
        assert!(output.status.success(), "{line}");
        String::from_utf8(output.stdout).unwrap()
    };
    let small = [
        "geng -q 1",
        "geng -q -s 2",
        "geng -q -s 4",
        "geng -q -h 6",
        "geng -q -s -h 7",
        "genrang -q -S1 -P1/3 8 200",
        "genrang -q -S1 -P1/9 16 200",
    ];
    let large = [
        "genrang -q -S2 -g -P1/20 63 5",
        "genrang -q -S2 -e90 64 5",
        "genrang -q -S2 -e500 300000 1",
    ];
    for source in small.into_iter().chain(large) {
        shell.write("all", nauty(&format!("nauty-{source}")));
        let answers = shell.run("solve all --mode exact --json").out;
        let listed = nauty("nauty-listg -q -e -l0 all");
        let mut numbers = listed.split_whitespace().map(|word| word.parse::<u32>().unwrap());
        for answer in answers.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
            let mut next = || [(); 2].map(|()| numbers.next().unwrap());
            let [order, size] = next();
            let edges = Vec::from_iter((0..size).map(|_| next()));
            assert_eq!(
                (&answer["vertices"], &answer["edges"]),
                (&json!(order), &json!(size)),
                "{source}"
            );
            let graph = cvd::Graph::from_edges(order, &edges).unwrap();
            let is_solution = |deleted: &[u32]| {
                matches!(cvd::check(&graph, deleted).unwrap(), cvd::Verdict::Valid { .. })
            };
            let deleted: Vec<u32> = serde_json::from_value(answer["deleted"].clone()).unwrap();
            assert!(is_solution(&deleted) && answer["optimal"] == true);
            let smaller = (0..if order <= 8 { 1u32 << order } else { 0 })
                .filter(|set| (set.count_ones() as usize) < deleted.len());
            assert!(
                !smaller
                    .map(|set| Vec::from_iter((0..order).filter(|it| set >> it & 1 == 1)))
                    .any(|set| is_solution(&set))
            );
        }
        assert!(numbers.next().is_none() && !answers.is_empty(), "{source}");
    }
}

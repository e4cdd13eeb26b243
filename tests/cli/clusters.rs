//! Groups, two limits, reasons, ties, lasting numbers and sweeps.

use serde_json::json;

use super::Shell;

/// `x` is close to both pairs, which are 12 and 30 apart. `=far` is close to nothing.
const PAIRS: &str = "from,to,distance\na1,a2,1\nb1,b2,2\nx,a1,5\nx,a2,5\nx,b1,6\nx,b2,6\n\
                     a1,b1,12\na1,b2,12\na2,b1,12\na2,b2,30\n=far,x,50\n";

fn shell(files: &[(&str, &str)]) -> Shell {
    Shell::with(&[&[("d.csv", PAIRS)], files].concat())
}

#[test]
fn attaching_adds_groups_and_roles() {
    let shell = shell(&[("fixed", "=far\n")]);
    let answer = shell
        .run("solve d.csv --max-distance 7 --attach --delete fixed --clusters out --json")
        .json();
    assert_eq!(answer["groups"], json!([["=far"], ["a1", "a2", "b1", "b2", "x"]]));
    assert_eq!(
        shell.read("out"),
        "vertex,cluster,group,role,size,representative,width\n\"'=far\",deleted,1,loose,,,\n\
         a1,1,2,core,2,a1,1\na2,1,2,core,2,a1,1\nb1,2,2,core,2,b1,2\nb2,2,2,core,2,b1,2\nx,deleted,2,attached,,,\n"
    );
    let plain = shell.run("solve d.csv --max-distance 7 --json").json();
    assert!(
        ["groups", "reasons", "ties", "cluster_numbers"].iter().all(|key| plain.get(key).is_none())
    );
}

#[test]
fn reasons_have_names_and_values() {
    let shell = shell(&[("fixed", "=far\n")]);
    let line = "solve d.csv --max-distance 7 --explain --delete fixed";
    let answer = shell.run(&format!("{line} --json")).json();
    assert_eq!(answer["reasons"], json!([null, ["a1", "x", "b1"]]));
    assert_eq!(answer["reason_values"], json!([null, [5.0, 6.0, 12.0]]));
    assert!(shell.run(line).out.ends_with(
        "reason       \"=far\" is deleted only because it was fixed\n\
         reason       \"x\" is linked to \"a1\" (5) and \"b1\" (6), which are not linked (12)\n"
    ));
    assert!(
        shell
            .run("solve g.gr --explain")
            .out
            .ends_with("3 is linked to 1 and 4, which are not linked\n")
    );
}

#[test]
fn two_limits_are_solved_checked_and_refused() {
    let shell = shell(&[("none", ""), ("all", "a2\nx\nb2\n")]);
    let cost = |within| {
        shell.run(&format!("solve d.csv --max-distance 7 --within {within} --json")).json()["cost"]
            .clone()
    };
    assert_eq!([cost(12), cost(30)], [1.0, 0.0]);
    assert_eq!(shell.run("check d.csv none --max-distance 7 --within 30").status, 0);
    let chain = "a chain from \"a2\" by way of \"x\" to \"b2\" that is wider than --within";
    shell.run("check d.csv none --max-distance 7 --within 12").assert_fails(1, chain);
    shell.run("solve d.csv --max-distance 7 --within 12 --keep all").assert_fails(1, chain);
    for (line, message) in [
        (
            "solve d.csv --max-distance 7 --within 6 --clusters out",
            "within 6 is tighter than the limit 7",
        ),
        ("solve d.csv --threshold 7 --within 8", "give 7 or less"),
        ("solve d.csv --within 8", "give --max-distance for distances"),
        ("solve d.csv --max-distance 7 --within 8 --mode approx", "does not apply"),
        ("export d.csv --max-distance 7 --within 8 -o out", "does not apply"),
    ] {
        shell.run(line).assert_fails(2, message);
    }
    assert!(!shell.0.path().join("out").exists());
}

#[test]
fn every_layout_gives_the_values_that_its_edges_came_from() {
    let files = [
        ("square", ",a,b,c\na,0,1,3\nb,1,0,1\nc,3,1,0\n"),
        ("padded", ",c,b,a\nc,0,0,0\nb,1,0,0\na,3,1,0\n"),
        ("both", "from,to,distance\na,b,1\nb,a,1\nb,c,1\nc,b,0\na,c,3\nc,a,3\n"),
        ("m.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 1\n3 2 1\n3 1 3\n"),
        ("m.metis", "3 3 001\n2 1 3 3\n1 1 3 1\n1 3 2 1\n"),
    ];
    let shell = Shell::with(&files);
    for ((name, _), mutual) in files.iter().flat_map(|file| [(file, ""), (file, " --mutual")]) {
        let cost = |within| {
            shell
                .run(&format!("solve {name} --max-distance 1 --within {within} --json{mutual}"))
                .json()["cost"]
                .clone()
        };
        assert_eq!([cost(2), cost(3)], [1.0, 0.0], "{name}{mutual}");
    }
}

#[test]
fn ties_are_listed() {
    let shell = Shell::with(&[("p.gr", "p cep 8 8\n1 2\n1 3\n2 3\n3 4\n3 5\n4 5\n6 7\n7 8\n")]);
    let ties =
        |flags: &str| shell.run(&format!("solve p.gr --ties --json{flags}")).json()["ties"].clone();
    assert_eq!(ties(""), json!({"forced": [3], "either": [6, 7, 8], "unknown": []}));
    assert_eq!(
        ties(" --time-limit 0"),
        json!({"forced": [], "either": [], "unknown": [1, 2, 3, 4, 5, 6, 7, 8]})
    );
    assert!(
        shell
            .run("solve p.gr --ties")
            .out
            .ends_with("forced       1: 3\neither       3: 6, 7, 8\n")
    );
}

#[test]
fn numbers_last_through_files() {
    let saved = "\u{feff}Vertex;Cluster\r\nb1;4\r\n'=far;2\r\ngone;9\r\nx;deleted\r\n\r\n";
    let shell = shell(&[("old", saved), ("older", "vertex,cluster\nx,20\n")]);
    let expected = |new: u32| {
        format!(
            "vertex,cluster,size,representative,width\n\"'=far\",2,1,\"'=far\",\n\
             a1,{new},2,a1,1\na2,{new},2,a1,1\nb1,4,2,b1,2\nb2,4,2,b1,2\nx,deleted,,,\n"
        )
    };
    let answer = shell
        .run("solve d.csv --max-distance 7 --previous older --previous old --clusters out --json")
        .json();
    assert_eq!((shell.read("out"), &answer["cluster_numbers"]), (expected(21), &json!([2, 21, 4])));
    for _ in 0..2 {
        shell.run("solve d.csv --max-distance 7 --previous old --clusters old --json").json();
        assert_eq!(shell.read("old"), expected(10));
    }
    for (content, message) in [
        ("vertex,cluster\nnobody,1\n", "shares no vertex with the graph: its first is \"nobody\""),
        ("x\n", "no header"),
        ("vertex,cluster\n,1\n", "line 2: this row has a cluster, but lacks the name"),
        ("vertex,cluster\nx,0\n", "line 2: \"0\" is neither"),
        ("vertex,cluster\nx,1\nx,2\n", "listed twice"),
    ] {
        shell
            .pipe(content.as_bytes(), "solve d.csv --max-distance 7 --previous - --clusters old")
            .assert_fails(2, message);
    }
    assert_eq!(shell.read("old"), expected(10));
}

#[test]
fn a_sweep_has_a_row_for_each_limit() {
    let shell = shell(&[]);
    let column = |limits: &str, key: &str| {
        let answer = shell.run(&format!("sweep d.csv {limits} --json")).json();
        answer["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row[key].as_f64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(column("--max-distance 30,2,7", "edges"), [10.0, 2.0, 6.0]);
    assert_eq!(column("--max-distance 30,2,7", "cost"), [0.0, 0.0, 1.0]);
    assert_eq!(column("--max-distance 2,7 --within 30", "largest"), [2.0, 5.0]);
    assert_eq!(
        column("--threshold 0.1:0.4,9..5:2 --accept wrong-way", "limit"),
        [0.1, 0.2, 0.3, 0.4, 9.0, 7.0, 5.0]
    );
    assert_eq!(column("--threshold 0.90:1.00 --accept wrong-way", "limit").len(), 11);
    assert_eq!(
        column("--threshold 1e-3:3e-3,0:10:3 --accept wrong-way", "limit"),
        [1e-3, 2e-3, 3e-3, 0.0, 3.0, 6.0, 9.0, 10.0]
    );
    assert_eq!(column("--threshold 1,5:6 --accept wrong-way", "limit"), [1.0, 5.0, 6.0]);
    assert_eq!(
        shell.pipe(PAIRS.as_bytes(), "sweep - --max-distance 7 --plot plot.svg").out,
        "limit  edges  deleted   share  cost  lower bound  clusters  largest\n    \
         7      6        1  16.7 %     1            1         3        2\n"
    );
    assert_eq!(shell.read("plot.svg").matches("<circle").count(), 2);
    for (limits, message) in [
        ("--seed 1", "needs either --max-distance or --threshold"),
        ("--max-distance 4,x", "\"x\" is not a finite number"),
        ("--threshold 0,5:0,9", "may mark decimals"),
        ("--threshold 0,5,0,9", "may mark decimals"),
        ("--threshold 0,05", "may mark decimals"),
        ("--max-distance 1:2:0", "step of a range is 0"),
        ("--max-distance 0:1:1e-9", "past 1000 limits"),
        ("--max-distance 4,9 --within 7", "tighter"),
    ] {
        shell.run(&format!("sweep d.csv {limits}")).assert_fails(2, message);
    }
}

#[test]
fn a_table_that_was_cut_is_warned_of_and_its_gaps_are_not_called_far() {
    let shell = Shell::with(&[(
        "cut.csv",
        "ID1,ID2,Distance\na,b,0.01\nb,c,0.012\nc,d,0.004\ne,f,0.015\n",
    )]);
    for (line, short_of) in [
        ("solve cut.csv --max-distance 0.015 --within 0.03", "short of the limit 0.03"),
        ("sweep cut.csv --max-distance 0.01,0.015,0.02", "short of the limit 0.02"),
    ] {
        assert!(shell.run(line).err.contains(&format!(
            "warning: the table lacks pairs, which meet no limit, and its values end at 0.015, {short_of}"
        )));
    }
    let ran = shell.run("solve cut.csv --max-distance 0.012 --within 0.015 --explain");
    assert!(
        ran.out.contains("no value")
            && !ran.out.contains("too far")
            && !ran.err.contains("warning"),
        "{}",
        ran.out
    );
}

#[test]
fn a_cutoff_in_place_of_a_limit_is_refused() {
    let shell = Shell::with(&[("w", "a b 3\nb c 40\n")]);
    shell.run("solve w --cutoff 10").assert_fails(2, "give --max-distance 10");
    for flags in [
        "w",
        "w --max-distance 7 --cutoff 10",
        "w --cutoff 10 --accept ignored-values",
        "g.gr --cutoff 10",
    ] {
        assert_eq!(shell.run(&format!("solve {flags} --json")).json()["warnings"], json!([]));
    }
}

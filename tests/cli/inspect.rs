//! `cvd inspect`.

use serde_json::json;

use super::Shell;

const PAIRS: &str =
    "Export\nsample1;sample2;snp_dist;confidence\na;b;1,5;0,9\nb;c;2;0,9\na;c;17;0,8\n";

#[test]
fn it_shows_the_reading_without_a_limit() {
    let shell = Shell::with(&[("d.csv", PAIRS)]);
    let ran = shell.run("inspect d.csv --score-column snp_dist");
    for line in [
        "kind        a table of pairs\n",
        "size        3 vertices, 3 values\n",
        "value       in column 3 \"snp_dist\"\n",
        "values      from 1.5 to 17\n",
        "first pair  \"a\" and \"b\" at 1.5\n",
        "          17          18           1  ####",
    ] {
        assert!(ran.out.contains(line), "{}{}", ran.out, ran.err);
    }
    assert!(shell.run("inspect g.gr").out.contains("6 vertices, 6 edges"));
}

#[test]
fn its_flags_repeat_the_reading() {
    let shell = Shell::with(&[("d.csv", PAIRS)]);
    let reading = shell.run("inspect d.csv --max-distance 2 --json").json();
    assert_eq!(
        [&reading["range"], &reading["first_pair"]],
        [&json!([1.5, 17.0]), &json!(["a", "b"])]
    );
    let flags = reading["flags"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap());
    let line = format!("solve d.csv --json {}", flags.collect::<Vec<_>>().join(" "));
    assert_eq!(shell.run(&line).json()["edges"], 2);
}

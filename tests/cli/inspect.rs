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

#[test]
fn its_histogram_is_fine_among_the_closest_pairs() {
    let apart = |u: u32, v: u32| if u / 20 == v / 20 { (u + v) % 19 } else { 1000 + (u * v) % 700 };
    for (heading, sign) in [("distance", 1.0), ("similarity", -1.0)] {
        let rows = (0..100).flat_map(|v| {
            (0..v).map(move |u| format!("s{u},s{v},{}\n", sign * f64::from(apart(u, v))))
        });
        let table = format!("from,to,{heading}\n{}", rows.collect::<String>());
        let reading = Shell::with(&[("d.csv", &table)]).run("inspect d.csv --json").json();
        let bins = reading["histogram"].as_array().unwrap();
        assert_eq!(bins.iter().map(|bin| bin["count"].as_u64().unwrap()).sum::<u64>(), 4950);
        assert!(bins.windows(2).all(|two| two[0]["to"] == two[1]["from"]) && bins.len() < 60);
        assert!(
            bins.iter().any(|bin| bin["from"] == sign * 7.0 && bin["to"] == sign * 7.0 + 1.0),
            "{bins:?}"
        );
    }
}

//! The table of results, `--items` and `--steps`.

use serde_json::{Value, json};

use super::Shell;

const PAIRS: &str = "from,to,distance\na,b,1\nb,c,2\na,c,3.5\nc,x,4\nx,d e,4\nd e,=f,1\nx,=f,9\n";
const SOLVE: &str = "solve p.csv --max-distance 5 --costs costs";

fn shell() -> Shell {
    Shell::with(&[("p.csv", PAIRS), ("costs", "x 0.5\n")])
}

#[test]
fn the_table_has_every_column_and_is_taken_back() {
    let shell = shell();
    shell.run(&format!("{SOLVE} --ties --explain --clusters t.tsv --json")).json();
    let rows = [
        "vertex|cluster|size|representative|width|tie|reason",
        "\"'=f\"|1|2|\"'=f\"|1|kept|",
        "a|2|3|b|3.5|kept|",
        "b|2|3|b|3.5|kept|",
        "c|2|3|b|3.5|kept|",
        "d e|1|2|\"'=f\"|1|kept|",
        "x|deleted||||forced|c - x - d e\n",
    ];
    assert_eq!(shell.read("t.tsv").replace('\t', "|"), rows.join("\n"));
    shell.run(&format!("{SOLVE} --clusters t.csv.gz --json")).json();
    assert!(std::fs::read(shell.0.path().join("t.csv.gz")).unwrap().starts_with(b"\x1f\x8b"));
    for table in ["t.tsv", "t.csv.gz"] {
        assert_eq!(
            shell.run(&format!("check p.csv {table} --max-distance 5 --json")).json()["cost"],
            1.0
        );
        assert_eq!(
            shell
                .run(&format!("{SOLVE} --mode approx --start {table} --previous {table} --json"))
                .json()["cost"],
            0.5
        );
        shell.run(&format!("{SOLVE} --keep {table}")).assert_fails(2, "no vertex");
    }
    shell.write("other.csv", "vertex,cluster\nlone,1\nx,deleted\ny,deleted\n");
    shell.run("check p.csv other.csv --max-distance 5").assert_fails(2, "no vertex \"y\"");
}

#[test]
fn an_update_renews_our_columns_and_keeps_a_users_of_the_same_headings() {
    let shell = shell();
    let update = format!("{SOLVE} --previous t.csv --clusters t.csv --json");
    shell.run(&format!("{SOLVE} --ties --explain --clusters t.csv --json")).json();
    shell.run(&update).json();
    let plain = shell.read("t.csv");
    assert!(plain.starts_with("vertex,cluster,size,representative,width\n"), "{plain}");

    for (own, cells) in
        [("reason", ["checked", ""]), ("tie", ["red", "blue"]), ("width,size", ["1,2", "3,4"])]
    {
        let extend = |(row, line): (usize, &str)| {
            format!("{line},{}\n", if row == 0 { own } else { cells[row % 2] })
        };
        let extended: String = plain.lines().enumerate().map(extend).collect();
        shell.write("t.csv", &extended);
        shell.run(&update).json();
        assert_eq!(shell.read("t.csv"), extended);
    }
    shell.write("t.csv", "vertex,cluster,size,representative\na,1,10,yes\nb,1,20,no\n");
    shell.run(&update).json();
    assert!(shell.read("t.csv").contains("\na,1,3,b,3.5,10,yes\n"));
}

#[test]
fn items_add_rows_and_order_them() {
    let (shell, order) = (shell(), ["lone", "x", "c", "b", "a", "d e", "=f"]);
    let table = |header: &str, row: fn(usize, &str) -> String| {
        header.to_owned()
            + &order.iter().enumerate().map(|(place, name)| row(place, name)).collect::<String>()
    };
    shell.write("costs", "x,0.5\nlone,2\n");
    for items in [
        table("", |_, name| format!("{name}\n")),
        table("\u{feff}id\r\n", |_, name| format!("\"{name}\"\r\n\r\n")),
        table(",text,record_id\n", |place, name| format!("{place},\"some, text\",{name}\n")),
        table("sep=,\n# Exported: 2020\nReport 7,\nid,note\n", |_, name| format!("{name},x\n")),
        table("name\tyear\n", |_, name| format!("{name}\t2020\n")),
    ] {
        shell.write("items", &items);
        assert_eq!(
            shell.run(&format!("{SOLVE} --items items --clusters t.tsv --json")).json()["vertices"],
            7,
            "{items}"
        );
        let written = shell.read("t.tsv").replace("\"'=f\"", "=f");
        assert!(
            written.lines().skip(1).map(|line| line.split('\t').next().unwrap()).eq(order),
            "{written}"
        );
        assert!(
            written.contains("\nb\t2\t3\tb\t3.5\n") && written.contains("\nlone\t3\t1\tlone\t\n"),
            "{written}"
        );
    }
    for (items, cause) in [
        ("a\nb\n".to_owned(), "lacks 4 of the graph's vertices"),
        (order.join("\n") + "\nb\n", "line 8: \"b\" is listed twice"),
        (table("", |_, name| format!("{name},text\n")), "could be a heading or an item"),
    ] {
        shell.write("items", items);
        shell.run(&format!("{SOLVE} --items items")).assert_fails(2, cause);
    }
    shell.write("items", "6\n5\n4\n3\n2\n1\n");
    assert!(
        shell
            .run("solve g.gr --items items --clusters -")
            .out
            .starts_with("vertex,cluster,size,representative\n6,3,1,6\n5,2,2,4\n")
    );
}

#[test]
fn the_steps_in_the_manual_are_the_real_ones() {
    let page = include_str!("../../docs/paper.md");
    let block = |language: &str| {
        page.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let edges = block("sh").split('\'').nth(1).unwrap().replace("\\n", "\n");
    let shell = Shell::with(&[]);
    let answer = shell.pipe(edges.as_bytes(), "solve - --mode approx --steps s --json").json();
    assert_eq!(shell.read("s"), block("json"));
    let share = |line: &str| {
        let step: Value = serde_json::from_str(line).unwrap();
        step["multiplier"].as_str().unwrap().parse::<cvd::Cost>().unwrap().to_f64()
            * step["bound"].as_f64().unwrap()
    };
    assert_eq!(json!(block("json").lines().map(share).sum::<f64>()), answer["lower_bound"]);
    shell.run("solve g.gr --steps s").assert_fails(2, "the mode approx");
}

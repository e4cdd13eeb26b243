//! The command, as a user runs it.

mod clusters;
mod inspect;
mod many;
mod outputs;
mod previous;
mod proofs;
#[cfg(target_os = "linux")]
mod signals;
mod stored;
mod table;
#[path = "../support/watchdog.rs"]
mod watchdog;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Two triangles that share vertex 3, and a lone vertex.
const BOWTIE: &str = "p cep 6 6\n1 2\n1 3\n2 3\n3 4\n3 5\n4 5\n";

struct Shell(TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Shell {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, content) in [("g.gr", BOWTIE)].iter().chain(files) {
            fs::write(folder.path().join(name), content).unwrap();
        }
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        self.wrapped(&[], line)
    }

    /// The command, as the last arguments of `wrapper`.
    fn wrapped(&self, wrapper: &[&str], line: &str) -> Command {
        let mut words =
            wrapper.iter().copied().chain([env!("CARGO_BIN_EXE_cvd")]).chain(line.split(' '));
        let mut command = Command::new(words.next().unwrap());
        command.current_dir(self.0.path()).args(words);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn pipe(&self, input: &[u8], line: &str) -> Ran {
        let mut child = self.command(line).spawn().unwrap();
        _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    fn run(&self, line: &str) -> Ran {
        self.pipe(b"", line)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn names(&self) -> Vec<std::ffi::OsString> {
        fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

impl Ran {
    fn json(&self) -> Value {
        assert_eq!(self.status, 0, "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    fn assert_fails(&self, status: i32, message: &str) {
        assert!(
            self.status == status && self.err.contains(message),
            "{}: {}",
            self.status,
            self.err
        );
    }
}

#[test]
fn json_has_the_documented_keys() {
    let shell = Shell::with(&[("g.costs", "# vertex cost\n3 1/3\n")]);
    let mut object = shell.run("solve g.gr --mode approx --costs g.costs --json").json();
    for key in ["read_seconds", "solve_seconds"] {
        assert!(object.as_object_mut().unwrap().remove(key).unwrap().is_f64());
    }
    let expected = json!({
        "vertices": 6, "edges": 6, "deleted": [3], "clusters": [[1, 2], [4, 5], [6]],
        "cost": 1.0 / 3.0, "lower_bound": 1.0 / 3.0, "cost_exact": "1/3", "lower_bound_exact": "1/3",
        "gap": 0.0, "optimal": true, "stop_reason": "optimal", "used_fallback": false, "work": 0,
        "notes": ["costs: 5 of 6 vertices are not listed, and keep their costs"], "warnings": [],
        "diagnostics": [{
            "kind": "reading", "severity": "note", "file": "g.costs", "line": null, "remedies": [],
            "cause": "costs: 5 of 6 vertices are not listed, and keep their costs",
        }],
    });
    assert_eq!(object, expected);
}

#[test]
fn a_solution_that_costs_nothing_has_no_gap() {
    let answer = Shell::with(&[]).pipe(b"a b\nb c\na c\n", "solve - --json").json();
    assert_eq!((&answer["cost"], &answer["gap"]), (&json!(0.0), &json!(0.0)));
}

#[test]
fn verbose_shows_the_same_statistics_in_a_table_and_in_json() {
    let shell = Shell::with(&[("g.costs", "1 1\n2 1\n3 0.25\n4 1\n5 1\n6 1\n")]);
    let ran = shell.run("solve g.gr --mode approx --costs g.costs --verbose --json");
    let mut statistics = ran.json()["statistics"].take();
    let techniques = statistics.as_array().unwrap().iter().map(|line| &line["technique"]);
    let rows: Vec<Vec<_>> = ran.err.lines().map(|row| row.split_whitespace().collect()).collect();
    assert!(techniques.eq(rows[1..].iter().map(|row| row[0])), "{}", ran.err);
    assert!(ran.err.lines().map(str::len).all(|width| Some(width) == ran.err.find('\n')));
    assert_eq!(rows[1][4..], ["-", "-", "-", "0.25"]);
    let shares: f64 = rows[1..].iter().map(|row| row[2].parse::<f64>().unwrap()).sum();
    assert!((shares - 100.0).abs() < 0.5, "{}", ran.err);

    assert!(statistics[0].as_object_mut().unwrap().remove("seconds").unwrap().is_f64());
    let expected = json!({
        "technique": "approximation", "removed_vertices": 0, "removed_edges": 0,
        "cost_gain": 0.0, "bound_gain": 0.25,
    });
    assert_eq!(statistics[0], expected);
    assert_eq!(shell.pipe(ran.out.as_bytes(), "check g.gr - --json").json()["valid"], true);
    assert_eq!(shell.run("solve g.gr").err, "");
}

#[test]
fn a_gain_beyond_the_floats_is_a_number_in_json() {
    let shell = Shell::with(&[("g.costs", "1 1e400\n2 1e400\n3 1e400\n4 1e400\n5 1e400\n")]);
    let object = shell.run("solve g.gr --costs g.costs --verbose --json").json();
    assert_eq!(object["statistics"][0]["bound_gain"], f64::MAX);
}

#[test]
fn a_pipe_is_read_and_summed_up() {
    let ran = Shell::with(&[]).pipe(BOWTIE.as_bytes(), "solve -");
    assert!(
        ran.out.contains("proved optimal") && ran.out.contains("deleted      1: 3"),
        "{}",
        ran.out
    );
}

#[test]
fn check_reads_back_what_solve_writes() {
    let shell = Shell::with(&[]);
    let solved = shell.run("solve g.gr --json --output g.sol");
    assert_eq!(shell.read("g.sol"), "3\n");
    assert_eq!(shell.run("check g.gr g.sol").out, "valid, cost 1, minimal\n");
    assert_eq!(shell.pipe(solved.out.as_bytes(), "check g.gr - --json").json()["minimal"], true);
    assert_eq!(
        shell.pipe(b"3\n6\n", "check g.gr -").out,
        "valid, cost 2, not minimal: 6 could be kept\n"
    );
}

#[test]
fn a_rejected_solution_has_status_one_and_a_witness() {
    Shell::with(&[]).pipe(b"1\n5\n", "check g.gr -").assert_fails(1, "induced path 2, 3, 4");
}

#[test]
fn bad_input_has_status_two_and_a_cause() {
    let shell = Shell::with(&[("bad.costs", "1 2\n2 -4\n"), ("old.sol", "old")]);
    shell.run("solve missing.gr").assert_fails(2, "missing.gr");
    shell.run("solve g.gr --mode best").assert_fails(2, "best");
    shell
        .run("solve g.gr --costs bad.costs -o old.sol")
        .assert_fails(2, "bad.costs, line 2: cost -4");
    shell.run("solve g.gr -o no/such/folder").assert_fails(2, "cannot write");
    shell.pipe(b"9\n", "check g.gr -").assert_fails(2, "vertex 9");
    shell.pipe(BOWTIE.as_bytes(), "check - -").assert_fails(2, "only one");
    assert_eq!(shell.read("old.sol"), "old");
}

#[test]
fn the_command_carries_its_version_and_its_licences() {
    let shell = Shell::with(&[]);
    assert_eq!(shell.run("--version").out, format!("cvd {}\n", env!("CARGO_PKG_VERSION")));
    let printed = shell.run("licences").out;
    for file in ["LICENSE-MIT", "LICENSE-APACHE", "THIRD-PARTY-NOTICES"] {
        assert!(printed.contains(&fs::read_to_string(file).unwrap()), "{file} is missing");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let shell = Shell::with(&[]);
    let mut child = shell.command("solve - --json").spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(BOWTIE.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn fixings_and_a_start_are_in_the_files_terms() {
    let shell = Shell::with(&[("centre", "3\n"), ("lone", "6\n"), ("path", "1\n3\n4\n")]);
    let solved = shell.run("solve g.gr --keep centre --delete lone --start centre --json").json();
    assert_eq!((&solved["cost_exact"], &solved["optimal"]), (&json!("3"), &json!(true)));
    shell.run("solve g.gr --keep path").assert_fails(1, "induced path 4, 3, 1");
    shell.run("solve g.gr --keep path --delete centre").assert_fails(2, "vertex 3 is in both");
    shell.run("solve g.gr --start lone").assert_fails(2, "--start is no solution");
}

/// A random graph that no mode proves soon.
fn hard_graph() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let edges = (0..9000).map(|_| format!("{} {}\n", rng.u32(1..=400), rng.u32(1..=400)));
    format!("p cep 400 9000\n{}", edges.collect::<String>())
}

#[test]
fn each_limit_gives_its_reason() {
    let shell = Shell::with(&[("hard.gr", &hard_graph())]);
    for (flags, reason) in [
        ("--time-limit 0", "time_limit"),
        ("--work-limit 100000 --threads 2 --seed 5", "work_limit"),
        ("--gap 0.5", "gap"),
        ("--mode approx", "finished"),
    ] {
        assert_eq!(
            shell.run(&format!("solve hard.gr --json {flags}")).json()["stop_reason"],
            reason
        );
    }
    shell.run("solve g.gr --time-limit -1").assert_fails(2, "time limit -1");
    shell.run("solve g.gr --threads 0").assert_fails(2, "thread count 0");
}

#[test]
fn techniques_are_switched_off_by_name() {
    let shell = Shell::with(&[("hard.gr", &hard_graph())]);
    let anneals = |flags: &str| {
        let answer = shell
            .run(&format!("solve hard.gr --json --verbose --work-limit 5000000 {flags}"))
            .json();
        answer["statistics"].as_array().unwrap().iter().any(|line| line["technique"] == "annealing")
    };
    assert!(anneals("--without tree") && !anneals("--without tree,annealing"));
    shell.run("solve hard.gr --without finishing").assert_fails(2, "cannot be switched off");
}

#[test]
fn exact_mode_proves_the_optimum() {
    // The Petersen graph keeps an induced matching of three edges, and no more.
    let edges = (0..5).map(|i| {
        format!(
            "{} {}\n{} {}\n{} {}\n",
            i + 1,
            (i + 1) % 5 + 1,
            i + 1,
            i + 6,
            i + 6,
            (i + 2) % 5 + 6
        )
    });
    let petersen = format!("p cep 10 15\n{}", edges.collect::<String>());
    let solved = Shell::with(&[]).pipe(petersen.as_bytes(), "solve - --mode exact --json").json();
    assert_eq!((&solved["cost_exact"], &solved["optimal"]), (&json!("4"), &json!(true)));
}

#[test]
fn a_cutoff_a_target_and_an_absolute_gap_end_an_exact_solve() {
    let shell = Shell::with(&[("hard.gr", &hard_graph())]);
    let solve = |flag: &str, reason: &str| {
        let answer = shell.run(&format!("solve hard.gr --mode exact --json {flag}")).json();
        assert_eq!(answer["stop_reason"], reason);
        ["cost", "lower_bound"].map(|key| answer[key].as_f64().unwrap())
    };
    assert!(solve("--cutoff 200", "cutoff")[1] >= 200.0);
    assert!(solve("--target 360", "target")[0] <= 360.0);
    let [cost, bound] = solve("--absolute-gap 150", "gap");
    assert!(cost - bound <= 150.0);
    shell.run("solve g.gr --cutoff nan").assert_fails(2, "cutoff NaN");
    shell.run("solve g.gr --target nan").assert_fails(2, "target NaN");
    shell.run("solve g.gr --absolute-gap -1").assert_fails(2, "absolute gap -1");
}

#[test]
fn cuts_keeps_to_its_limits_and_its_seed() {
    let point: String = (1..=400).map(|vertex| format!("{vertex} 0.3\n")).collect();
    let shell = Shell::with(&[("hard.gr", &hard_graph()), ("point", &point)]);
    let cuts = |flags: &str| shell.run(&format!("cuts hard.gr point --json {flags}"));
    let [first, second] =
        [0, 1].map(|seed| cuts(&format!("--families subgraph --max-cuts 3 --seed {seed}")).json());
    assert_eq!(first["cuts"].as_array().unwrap().len(), 3);
    assert_eq!(first["stop_reason"], "finished");
    assert_ne!(first, second);
    let late = cuts("--families path,region --time-limit 0");
    let object = late.json();
    assert_eq!((&object["cuts"], &object["stop_reason"]), (&json!([]), &json!("time_limit")));
    assert!(object["notes"].to_string().contains("stopped early"));
    assert!(late.err.contains("stopped early (time limit)"));
}

#[test]
fn a_negative_cost_points_to_its_recipe() {
    let shell = Shell::with(&[("costs", "1 -2\n")]);
    shell
        .run("solve g.gr --costs costs")
        .assert_fails(2, "\"Negative costs\" in docs/embedding.md");
    assert!(include_str!("../../docs/embedding.md").contains("## Negative costs"));
}

#[test]
fn bound_gives_a_point_that_cuts_reads() {
    let shell = Shell::with(&[("claw.gr", "p cep 4 3\n1 2\n1 3\n1 4\n"), ("costs", "1 5\n")]);
    let bound = shell.run("bound claw.gr --costs costs --rounds 0 --json -o point").json();
    assert!((bound["lower_bound"].as_f64().unwrap() - 1.5).abs() < 1e-6);
    assert_eq!(shell.run("cuts claw.gr point --families path").out, "");
    assert_eq!(
        shell.run("cuts claw.gr point").out,
        "star: 2 x(1) + 1 x(2) + 1 x(3) + 1 x(4) >= 2\n"
    );
    assert_eq!(shell.run("solve claw.gr --costs costs --mode lp --json").json()["cost_exact"], "2");
    assert!(
        shell
            .run("export claw.gr --star-cuts")
            .out
            .contains(" s1: 2.0 x1 + 1.0 x2 + 1.0 x3 + 1.0 x4 >= 2\n")
    );
    shell.pipe(hard_graph().as_bytes(), "bound - --rounds 1").assert_fails(2, "80200 variables");
}

#[test]
fn distances_are_filtered_and_a_doubt_stops_the_run() {
    let pairs = "from,to,distance,cover\na,b,1,9\nb,a,1,9\nb,c,2,9\nc,b,2,1\na,c,7,9\n";
    let shell = Shell::with(&[("pairs.csv", pairs)]);
    let solve = |flags| shell.run(&format!("solve pairs.csv --json {flags}"));
    let close = solve("--max-distance 2").json();
    assert_eq!((&close["edges"], &close["warnings"]), (&json!(2), &json!([])));
    assert!(close["notes"].as_array().unwrap().contains(&json!("dropped 1 distant pair")));
    assert_eq!(
        solve("--max-distance 2 --where cover>5 --where cover<=9 --mutual").json()["edges"],
        1
    );
    solve("--threshold 2 --score-column distance")
        .assert_fails(2, "--max-distance in place of --threshold");
    assert_eq!(
        solve("--threshold 2 --score-column distance --accept wrong-way").json()["edges"],
        2
    );
    solve("--quiet").assert_fails(2, "--accept ignored-values");
    solve("--accept anything").assert_fails(2, "ignored-values");
    let none = solve("--max-distance 0.5");
    let warning = none.json()["warnings"][0].as_str().unwrap().to_owned();
    assert!(
        warning.starts_with("no pair passes") && none.err.contains(&format!("warning: {warning}"))
    );
    solve("--where cover=5").assert_fails(2, "one of >=, <=, > and <");
}

#[test]
fn a_table_is_answered_in_its_own_names() {
    let shell = Shell::with(&[
        ("pairs.csv", "from,to,score\nx,\"7, up\",0.9\n\"7, up\",007,0.9\nx,007,0.1\n"),
        ("costs", "\"7, up\",0.5\n"),
    ]);
    let source = "pairs.csv --threshold 0.5 --costs costs";
    let solved =
        shell.run(&format!("solve {source} --json -o list --clusters table --dot picture"));
    assert_eq!(solved.json()["clusters"], json!([["007"], ["x"]]));
    assert!(
        solved.err.contains("took line 1 as the header")
            && solved.err.contains("1 low-scoring pair")
    );
    assert_eq!(
        shell.read("table"),
        "vertex,cluster,size,representative,width\n007,1,1,007,\n\"7, up\",deleted,,,\nx,2,1,x,\n"
    );
    assert!(shell.read("picture").starts_with("graph cvd {"));
    assert_eq!(shell.run(&format!("check {source} list")).out, "valid, cost 0.5 (1/2), minimal\n");
}

#[test]
fn an_export_has_no_long_line_and_keeps_whole_names() {
    let name = "aé€".repeat(200);
    let star: String = (0..20).map(|leaf| format!("{name} leaf{leaf}\n")).collect();
    let costs: String =
        (0..20).map(|leaf| format!("leaf{leaf} 1.2345678901234567e-300\n")).collect();
    let shell = Shell::with(&[("star", &star), ("costs", &costs)]);
    let exported = shell.run("export star --costs costs --star-cuts").out;
    assert!(exported.lines().all(|line| line.len() <= 255), "{exported}");
    assert!(exported.replace("\n\\ ", "").contains(&format!(" is \"{name}\"")));
}

#[test]
fn an_export_warns_of_extreme_costs_and_scales_them_if_asked() {
    let export = |[a, b, c]: [&str; 3], flags: &str| {
        let costs = format!("1 {a}\n2 {b}\n3 {c}\n");
        Shell::with(&[("path.gr", "p cep 3 2\n1 2\n2 3\n"), ("costs", &costs)])
            .run(&format!("export path.gr --costs costs{flags}"))
    };
    let ordinary = export(["0", "1e-4", "9e14"], "");
    assert_eq!(ordinary.err, "");
    assert!(ordinary.out.starts_with("Minimize\n cost: 0.0 x1 + 0.0001 x2 + 900000000000000.0 x3"));
    assert_eq!(export(["0", "1e-4", "9e14"], " --scale-costs").out, ordinary.out);

    for power in [25, 15, -5, -12, 900, -900] {
        let costs = ["0".to_owned(), format!("1e{power}"), format!("2.5e{power}")];
        let costs = costs.each_ref().map(String::as_str);
        let plain = export(costs, "");
        if i32::abs(power) < 300 {
            assert!(plain.err.contains("warning: ") && plain.err.contains("give --scale-costs"));
            assert!(plain.status == 0 && plain.out.starts_with("\\ Warning"));
        } else {
            plain.assert_fails(2, "beyond the range of floats: give --scale-costs");
        }
        let (scaled, factor) = (export(costs, " --scale-costs"), format!("by 1e{}", -power));
        assert!(scaled.err.contains(&factor) && !scaled.err.contains("warning"));
        assert!(scaled.out.contains(&factor) && scaled.out.contains("0.0 x1 + 1.0 x2 + 2.5 x3\n"));
    }
    for flags in ["", " --scale-costs"] {
        assert!(export(["1e-12", "1", "1e25"], flags).err.contains("too far apart"));
    }
}

#[test]
fn a_json_solution_past_its_limit_is_refused_unread() {
    let shell = Shell::with(&[("big.json", r#"{"deleted": [3]}"#)]);
    assert_eq!(shell.run("check g.gr big.json").status, 0);
    let file = fs::File::options().write(true).open(shell.0.path().join("big.json")).unwrap();
    file.set_len(300 << 20).unwrap();
    shell.run("check g.gr big.json").assert_fails(2, "past the limit of 256 MiB");
}

/// The limits are on writable memory. The address space would also count what `malloc` reserves for a thread, now and then.
#[cfg(target_os = "linux")]
#[test]
fn isolated_vertices_and_the_json_of_cuts_take_little_memory() {
    let path: String = (1..100_000).map(|vertex| format!("{vertex} {}\n", vertex + 1)).collect();
    let shell =
        Shell::with(&[("lone.gr", "p cep 5000000 3\n1 2\n2 3\n3 5000000\n"), ("point", "1 0\n")]);
    shell.write("path.gr", format!("p cep 100000 99999\n{path}"));
    for (megabytes, line) in
        [(150, "solve lone.gr"), (150, "solve lone.gr --json"), (80, "cuts path.gr point --json")]
    {
        let limit = format!("--data={megabytes}000000");
        let output = shell.wrapped(&["prlimit", &limit], line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    }
}

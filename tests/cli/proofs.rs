//! `--proof`, `cvd verify`, and `--veripb`.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::process::Command;

use fastrand::Rng;

use super::Shell;

#[test]
fn a_proof_certifies_what_the_solve_prints() {
    let shell = Shell::with(&[("costs", "3 7/3\n"), ("one", "3\n"), ("other", "4\n")]);
    let solved = shell.run("solve g.gr --costs costs --proof p --json").json();
    let verified = shell.run("verify g.gr p --costs costs --json").json();
    for key in ["cost_exact", "lower_bound_exact", "optimal"] {
        assert_eq!(solved[key], verified[key]);
    }
    assert!(verified["valid"] == true && verified["cost_exact"] == "2");
    let sentence =
        shell.pipe(shell.read("p").replace('\n', "\r\n").as_bytes(), "verify g.gr - --costs costs");
    assert_eq!(sentence.out, "valid, cost 2, lower bound 2, proved optimal\n");

    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(shell.read("p").as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    assert_eq!(shell.pipe(&packed, "verify g.gr - --costs costs").out, sentence.out);
    shell.pipe(&packed[..30], "verify g.gr - --costs costs").assert_fails(1, "gzip data is broken");

    let foreign = shell.run("verify g.gr p --json");
    foreign.assert_fails(1, "p, line 2: the proof is for another graph, or other costs");
    assert!(foreign.out.contains("\"valid\":false"));
    shell.run("verify g.gr g.gr").assert_fails(1, "line 1");
    shell.run("verify g.gr missing").assert_fails(2, "missing");
    shell.run("verify g.gr p --costs costs --work-limit 1").assert_fails(2, "work limit");

    shell.run("solve g.gr --keep one --proof p --json").json();
    shell.run("verify g.gr p").assert_fails(1, "other fixings: give --keep");
    assert_eq!(shell.run("verify g.gr p --keep one --json").json()["keep"][0], 3);
    shell.run("verify g.gr p --keep other").assert_fails(1, "other fixings");
}

#[test]
fn what_cannot_be_proved_is_refused() {
    let shell = Shell::with(&[("d.csv", "a,b,distance\nx,y,1\ny,z,1\nx,z,2\n")]);
    shell.run("solve g.gr --mode approx --proof p").assert_fails(2, "twice the optimum");
    shell.run("solve g.gr --mode lp --veripb p").assert_fails(2, "improve or exact");
    shell.run("solve g.gr --ties --proof p").assert_fails(2, "ties");
    shell.run("solve d.csv --max-distance 1 --within 2 --proof p").assert_fails(2, "two limits");
    shell.run("solve g.gr --veripb nowhere/p").assert_fails(2, "nowhere");
    assert_eq!(fs::read_dir(shell.0.path()).unwrap().count(), 2);
}

#[test]
fn a_proof_without_the_bounds_says_why_its_bound_is_weak() {
    let line = "solve g.gr --proof p --without reductions,folding,cover,packing,cycles,regions,dolls,tree --json";
    let answer = Shell::with(&[]).run(line).json();
    assert!(
        answer["lower_bound"] == 0.0
            && answer["warnings"][0].as_str().unwrap().contains("leave out --without")
    );
}

/// Version 1 of the format, with every kind of step. It must stay valid in every release.
#[test]
fn a_stored_proof_stays_valid() {
    let shell = Shell::with(&[
        ("g.gr", include_str!("stored/graph.gr")),
        ("p", include_str!("stored/graph.proof")),
    ]);
    assert_eq!(shell.run("verify g.gr p").out, "valid, cost 13, lower bound 13, proved optimal\n");
    assert_eq!(rules_in(&shell.read("p")).len(), 16);
}

fn rules_in(proof: &str) -> BTreeSet<String> {
    let steps = proof.lines().skip(7).filter(|line| !line.starts_with('#'));
    steps.map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

/// The bound that VeriPB accepts, with no assumption.
fn veripb(shell: &Shell, model: &str, steps: &str) -> Option<String> {
    let folder = shell.0.path();
    fs::write(folder.join("try.opb"), model).unwrap();
    fs::write(folder.join("try.pbp"), steps).unwrap();
    // Elaborating refuses the rule that assumes.
    let arguments = ["try.opb", "try.pbp", "--elaborate", "elaborated"];
    let output = Command::new("veripb")
        .current_dir(folder)
        .args(arguments)
        .output()
        .expect("veripb is on the PATH");
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let bound = said.split_once("s VERIFIED BOUNDS ")?.1.split(' ').next()?;
    (output.status.success() && !said.to_lowercase().contains("warning")).then(|| bound.to_owned())
}

#[test]
#[ignore = "needs VeriPB 3: see .ci/run"]
fn veripb_accepts_each_kind_of_step_and_no_altered_proof() {
    let (mut rng, mut rules, mut has_nested_parts) = (Rng::with_seed(88), BTreeSet::new(), false);
    for round in 0..120 {
        let (order, size) = (if round < 3 { round } else { rng.u32(12..40) }, rng.u32(8..14));
        let points: Vec<[f64; 2]> = (0..order).map(|_| [rng.f64(), rng.f64()]).collect();
        let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
        let edges: Vec<_> = pairs
            .filter(|&[u, v]| match round % 3 {
                0 => rng.f64() < 0.25,
                1 => (0..2)
                    .all(|axis| (points[u as usize][axis] - points[v as usize][axis]).abs() < 0.25),
                _ => (u / size == v / size || v + 2 >= order) && rng.f64() < 0.4,
            })
            .map(|[u, v]| format!("{} {}\n", u + 1, v + 1))
            .collect();
        // Whole costs with a common factor, thirds, and a spread past 64 bits.
        let kind = rng.usize(..4);
        let costs: String = (1..=order)
            .map(|vertex| {
                let cost = [1, 2 * rng.u8(..9), 1 + rng.u8(..7), rng.u8(1..9)][kind];
                format!(
                    "{vertex} {cost}{}\n",
                    ["", "", "/3", if vertex % 2 == 0 { "e30" } else { "" }][kind]
                )
            })
            .collect();
        let graph = format!("p cep {order} {}\n{}", edges.len(), edges.concat());
        let shell =
            Shell::with(&[("g.gr", &graph), ("costs", &costs), ("keep", "1\n"), ("delete", "2\n")]);
        let fixings = if order > 2 && rng.bool() { " --keep keep --delete delete" } else { "" };
        let effort = [
            "--mode exact --without cover --work-limit 20000000",
            "--without packing,tree --work-limit 1000000",
            "--without cover,packing,tree --work-limit 1000000",
        ][rng.usize(..3)];
        let solved = shell
            .run(&format!("solve g.gr --costs costs --veripb v --proof p --json {effort}{fixings}"))
            .json();
        let (model, steps, proof) = (shell.read("v.opb"), shell.read("v.pbp"), shell.read("p"));
        rules.extend(rules_in(&proof));
        has_nested_parts |=
            proof.split_once("\nbranch").is_some_and(|(_, later)| later.contains("\npart"));

        let bound = veripb(&shell, &model, &steps).unwrap_or_else(|| panic!("round {round}"));
        let factor = if kind == 2 { 3.0 } else { 1.0 };
        assert!(
            (bound.parse::<f64>().unwrap() / factor - solved["lower_bound"].as_f64().unwrap())
                .abs()
                <= 1e-9 * bound.parse::<f64>().unwrap()
        );
        if solved["optimal"] == true && bound != "0" {
            let greater = format!("BOUNDS {} :", bound.parse::<u128>().unwrap() + 1);
            assert_eq!(
                veripb(&shell, &model, &steps.replace(&format!("BOUNDS {bound} :"), &greater)),
                None
            );
        }
        if steps.contains("subproof") {
            assert_eq!(veripb(&shell, &model.replace(">= 1 ;", ">= 0 ;"), &steps), None);
            assert_eq!(veripb(&shell, &model, &steps[..steps.len() / 2]), None);
        }
    }
    let expected = [
        "branch", "cap", "clique", "close", "cycle", "edge", "end", "force", "gain", "part", "row",
        "star", "weigh",
    ];
    assert!(rules.iter().eq(expected) && has_nested_parts, "{rules:?}");
}

/// Such costs have no short common unit, so they are rounded down to weights.
#[test]
#[ignore = "needs VeriPB 3: see .ci/run"]
fn veripb_accepts_kept_vertices_under_rounded_costs() {
    let mut rng = Rng::with_seed(90);
    for round in 0..40 {
        let costs: String = (1..=6)
            .map(|it| format!("{it} {}/{}\n", rng.u32(1 << 26..1 << 28), rng.u32(1 << 26..1 << 28)))
            .collect();
        let shell = Shell::with(&[
            ("costs", &costs),
            ("keep", ["1\n", "3\n"][round % 2]),
            ("delete", "6\n"),
        ]);
        shell.run("solve g.gr --costs costs --keep keep --delete delete --veripb v --work-limit 1000000 --json").json();
        assert!(veripb(&shell, &shell.read("v.opb"), &shell.read("v.pbp")).is_some(), "{costs}");
    }
}

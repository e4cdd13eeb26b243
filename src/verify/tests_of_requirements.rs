//! For each requirement in `docs/proof-format.md`, a proof that breaks only that one, and for a threshold a proof that just
//! meets it. That page defines each step.
//!
//! In `header(graph, bound)` the solution deletes every vertex, and the last line is `unit 1 1000`: weights are costs, up to 1000.
//! The *need* starts as `bound`, and the steps must lower it to 0, or the cause is "prove less". So cases with the bounds `b` and
//! `b + 1` show that the steps prove exactly `b`, and the bound 0 tests only whether they are accepted. A vertex *counts as kept*
//! if it weighs the need or more. A step that settles a vertex takes it out of the *goal*.
//!
//! A term `v:w` is a vertex with a number, and a bare `v` stands for `v:1`. A dual certificate has these lines:
//! - `weigh ONE TERMS / KEPT`: the weights, and vertices that count as kept. Multipliers are in units of `1/ONE`.
//! - `row MULTIPLIER RIGHT TERMS`: the inequality `TERMS ≥ RIGHT`. A vertex's *rest* is the weight that the rows leave it.
//! - `edge`, `star`, `cycle`, `clique`: a multiplier or a price, and then the vertices. A star has its centre first.
//! - `gain SCALE CLAIM` proves `SCALE × CLAIM`. Rows are *worth* a claim of `Σ MULTIPLIER × RIGHT` plus the negative rests.
//! - `fix SCALE WEIGHT TO_KEEP / TO_DELETE` fixes vertices by their rests. A vertex to keep gets `WEIGHT`.

use super::tests::{fault, header, holds_so_far};
use crate::{Graph, Verification, VerifyOptions, verify};

/// An edge is two digits, such as `12`, and vertices count from 1.
fn graph(costs: &[u64], edges: &str) -> Graph {
    let ends = |edge: &str| [0, 1].map(|side| u32::from(edge.as_bytes()[side] - b'1'));
    let edges: Vec<_> = edges.split_whitespace().map(ends).collect();
    Graph::from_edges(costs.len() as u32, &edges).unwrap().with_costs(costs).unwrap()
}

#[track_caller]
fn assert_outcome(graph: &Graph, text: &str, expected: &str) {
    let outcome = fault(graph, text).map_or("valid".to_owned(), |(_, cause)| cause);
    let is_expected =
        if expected == "valid" { outcome == expected } else { outcome.contains(expected) };
    assert!(is_expected, "{outcome}, and not {expected}:\n{text}");
}

/// A case is the bound, the steps with `;` for a line break, and "valid" or a piece of the cause.
#[track_caller]
fn assert_outcomes(graph: &Graph, cases: &[(u64, &str, &str)]) {
    for &(bound, steps, expected) in cases {
        assert_outcome(
            graph,
            &format!("{}{}\nend\n", header(graph, bound), steps.replace(';', "\n")),
            expected,
        );
    }
}

/// Asserts that `steps`, in a proof of `bound`, leave exactly these `weights`, where 0 means out of the goal. Each weight is
/// probed with a `part` line, which may not give a vertex more than it has.
#[track_caller]
fn assert_state(graph: &Graph, bound: u64, steps: &str, weights: &[u64]) {
    let holds = |probe: String| {
        let text = format!("{}{}\n{probe}\n", header(graph, bound), steps.replace(';', "\n"));
        holds_so_far(graph, &text)
    };
    assert!(holds(String::new()), "{steps}");
    for (vertex, &weight) in (1..).zip(weights) {
        assert_eq!(holds(format!("part 0 {vertex}:{weight}")), weight > 0, "{steps}: {vertex}");
        assert!(!holds(format!("part 0 {vertex}:{}", weight + 1)), "{steps}: {vertex}");
    }
}

#[test]
fn the_header() {
    let path = graph(&[1, 1, 1, 1], "12 23 34");
    let valid = header(&path, 1).replace("solution 1 2 3 4", "solution 2") + "solve 1 2 3 4\nend\n";
    for (old, new, expected) in [
        ("cvd-proof", "\u{feff}# é\n\n cvd-proof", "valid"),
        ("end\n", "end", "valid"),
        ("cvd-proof 2", "cvd-proof 3", "version"),
        ("cvd-proof 2", "cvd-proof 1", "valid"),
        ("cvd-proof", "proof", "\"cvd-proof\" was expected"),
        ("graph 4 3", "graph 4 2", "another graph"),
        ("graph 4 3", "graf 4 3", "\"graph\" was expected"),
        ("keep", "keep 1", "other fixings"),
        ("delete", "delete 2", "other fixings"),
        ("solution 2", "solution 1", "induced path"),
        ("solution 2", "solution 5", "vertex is out of range"),
        ("solution 2", "solution 0", "vertex is out of range"),
        ("bound 1", "bound 3/2", "above the solution's cost"),
        ("bound 1", "bound 1/0", "denominator is zero"),
        ("bound 1", "bound -1", "whole number was expected"),
        ("bound 1", "bound", "whole number was expected"),
        ("bound 1", "bound 1 1", "words to spare"),
        ("bound 1", &format!("bound {}1", "0".repeat(199_999)), "valid"),
        ("bound 1", &format!("bound {}1", "0".repeat(200_000)), "200,000 digits"),
        ("bound 1", "bound 18446744073709551617", "above the solution's cost"),
        // With `unit U M`, a vertex weighs min(M, ⌊1 / U⌋), and the need is ⌈1 / U⌉.
        ("unit 1 1000", "unit 0 1000", "unit is zero"),
        ("unit 1 1000", "unit 1 1/2", "bound is out of range"),
        ("unit 1 1000", "unit 1/2 1", "prove less"),
        ("unit 1 1000", "unit 2/3 1000", "prove less"),
        ("unit 1 1000", "unit 1/2 2", "valid"),
        ("solve 1 2 3 4", "", "prove less"),
        ("solve", "guess", "no such step"),
        ("end\n", "", "cut short"),
        ("end\n", "end 1\n", "follows the end"),
        ("end\n", "end\n# more\n", "follows the end"),
    ] {
        assert_outcome(&path, &valid.replace(old, new), expected);
    }
    let triangle = graph(&[1; 3], "12 13 23");
    assert_outcome(
        &triangle,
        &(header(&triangle, 0).replace("solution 1 2 3", "solution") + "end"),
        "valid",
    );
    let square = graph(&[1; 4], "12 23 34 41");
    assert_outcome(
        &square,
        &(header(&square, 0).replace("solution 1 2 3 4", "solution") + "end"),
        "induced path",
    );
}

#[test]
fn the_fixings() {
    let path = graph(&[5, 1, 5, 2], "12 23");
    // Keeping vertex 2 costs 5, and deleting vertex 4 costs 2.
    for (keep, delete, solution, bound, expected) in [
        ("2", "4", "1 4", 7, "Valid"),
        ("2", "4", "1 3 4", 8, "prove less"),
        ("", "2", "1 2", 2, "prove less"),
        ("2", "", "2", 0, "at odds"),
        ("", "4", "2", 0, "at odds"),
    ] {
        let vertices = |id: &str| id.parse::<u32>().into_iter().map(|id| id - 1).collect();
        let options =
            VerifyOptions { keep: vertices(keep), delete: vertices(delete), ..Default::default() };
        let fixings = format!("keep {keep}\ndelete {delete}\nsolution {solution}");
        let steps = if delete == "2" { "solve 1 3" } else { "solve 1 2 3" };
        let text = header(&path, bound).replace("keep\ndelete\nsolution 1 2 3 4", &fixings)
            + steps
            + "\nend";
        let outcome: Verification = verify(&path, text.as_bytes(), &options).unwrap();
        assert!(format!("{outcome:?}").contains(expected), "{text} {outcome:?}");
    }
    let options = VerifyOptions { delete: vec![1], ..Default::default() };
    let text = header(&path, 0).replace("delete\n", "delete 2\n") + "solve 2\nend";
    assert!(format!("{:?}", verify(&path, text.as_bytes(), &options)).contains("not in the goal"));
}

/// `twin U V` adds the weight of `V` to `U`. `force V A B` deletes `V` from a P3 if `A` and `B` count as kept.
#[test]
fn twins_and_forced_vertices() {
    assert_outcomes(
        &graph(&[2, 3, 9, 9, 9], "12 13 23 34 35"),
        &[
            (5, "twin 1 2;solve 1 3 4", "valid"),
            (6, "twin 1 2;solve 1 3 4", "prove less"),
            (0, "twin 1 2;solve 2", "not in the goal"),
            (0, "twin 4 5", "no twins"),
            (0, "twin 1 3", "no twins"),
            (0, "twin 1 1", "listed twice"),
            (0, "twin 1", "two vertices"),
            (2, "force 1 3 4", "valid"),
            (3, "force 1 3 4", "prove less"),
            (9, "force 4 3 5", "valid"),
            (10, "force 4 3 5", "too light"),
            (3, "force 3 1 4", "too light"),
            (3, "force 3 4 1", "too light"),
            (1, "force 1 2 3", "no induced path"),
            (1, "force 1 2 4", "no induced path"),
            (1, "force 3 4 4", "listed twice"),
            (1, "force 1 3", "three vertices"),
            (0, "solve", "from 1 to 64"),
            (4, "solve 1 3 4;solve 1 3 4", "not in the goal"),
        ],
    );
    let many = Graph::new(65).unwrap();
    let first = |count: u32| {
        (1..=count).fold("solve".to_owned(), |line, vertex| format!("{line} {vertex}"))
    };
    assert_outcomes(&many, &[(0, &first(64), "valid"), (0, &first(65), "from 1 to 64")]);
}

#[test]
fn folds() {
    // The anchor is 1, and the side is 2, 3 and 4. The side can keep the weight 7 if the anchor is deleted, 5 beside
    // the anchor, and 2 if none of its neighbours stays. So the fold proves 7 − 5, takes that off the anchor, and leaves 5 − 2 on the leaf.
    let edges = "12 23 14 15 56";
    let heavy = graph(&[9, 2, 2, 3, 9, 9], edges);
    assert_state(&heavy, 9, "fold 1 2 3 4", &[7, 3, 0, 0, 9, 9]);
    assert_outcomes(
        &heavy,
        &[
            (2, "fold 1 2 3 4", "valid"),
            (3, "fold 1 2 3 4", "prove less"),
            (0, "fold 1 2 4", "another way out"),
            (0, "fold 1 3 2", "not at the anchor"),
            (0, "fold 1", "an anchor and a leaf"),
            (0, "fold 1 4 4", "listed twice"),
        ],
    );
    assert_state(&graph(&[2, 2, 2, 3, 9, 9], edges), 9, "fold 1 2 3 4", &[0, 0, 0, 0, 9, 9]);
    let light = graph(&[1, 2, 2, 3, 9, 9], edges);
    assert_state(&light, 9, "fold 1 2 3 4", &[0, 0, 0, 0, 9, 9]);
    assert_outcomes(&light, &[(1, "fold 1 2 3 4", "valid"), (2, "fold 1 2 3 4", "prove less")]);
}

#[test]
fn isolated_cliques() {
    // The *toll* of a neighbour is the lesser of the clique's weight that it sees and that it misses. Both 4 and 5 have the
    // toll 3, so together they may weigh 3.
    let edges = "12 13 23 14 25 35 46";
    let fits = graph(&[3, 3, 3, 1, 2, 9], edges);
    assert_state(&fits, 9, "isolate 1 2 3", &[0, 0, 0, 0, 0, 9]);
    assert_outcomes(
        &fits,
        &[
            (3, "isolate 1 2 3", "valid"),
            (4, "isolate 1 2 3", "prove less"),
            (0, "isolate 1 2 4", "no clique"),
        ],
    );
    for costs in [[3, 3, 3, 2, 2, 9], [3, 3, 3, 1, 3, 9], [3, 3, 3, 3, 1, 9]] {
        assert_outcomes(&graph(&costs, edges), &[(0, "isolate 1 2 3", "does not outweigh")]);
    }
    // The lesser toll comes first, whatever the numbers of the vertices.
    assert_outcomes(&graph(&[1, 3, 3, 2, 1], "12 13 23 24 15"), &[(3, "isolate 1 2 3", "valid")]);
}

#[test]
fn groups() {
    // The members 3 and 4 are not adjacent, and the outsider 5 is adjacent to both. For either reason the clique 1, 2 must
    // weigh as much as they do, 5.
    let edges = "12 13 14 23 24 35 45 56";
    let fits = graph(&[2, 3, 2, 3, 4, 1], edges);
    // A group adds a pendant 6 + v to each v. It has the weight of v if v is a member, and otherwise none.
    assert_state(&fits, 9, "group 1 2 / 3 4", &[2, 3, 2, 3, 4, 1, 2, 3, 2, 3, 0, 0]);
    assert_outcomes(
        &fits,
        &[
            (5, "group 1 2 / 3 4;solve 1 2 3 4 5 6 7 8 9 10", "valid"),
            (6, "group 1 2 / 3 4;solve 1 2 3 4 5 6 7 8 9 10", "prove less"),
            (0, "group 1 2 / 3 4;group / 4", "in a group already"),
            (0, "group 1 2 / 3 4 4", "listed twice"),
            (0, "group 1 2 / 3", "neighbour outside"),
            (0, "group 3 4 / 1 2 5", "no clique"),
            (0, "solve 6;group 1 2 / 3 4", "no such step"),
            (0, "group 1 2 / 3 4;weigh 1 1 2;clique 9 1 2;gain 1 0", "no clique"),
            (0, "solve 7", "out of range"),
        ],
    );
    for (costs, edges) in
        [(&[2, 2, 2, 3][..], "12 13 14 23 24"), (&[2, 2, 2, 3, 1], "12 13 14 23 24 34 35 45")]
    {
        assert_outcomes(&graph(costs, edges), &[(0, "group 1 2 / 3 4", "does not outweigh")]);
    }
    // A vertex without weight is no member, and no neighbour.
    assert_outcomes(&graph(&[2, 0, 0, 0], "13 14"), &[(0, "group 1 2 / 3", "valid")]);
}

#[test]
fn certificates() {
    let (term, most) = (1u128 << 52, 1u128 << 90);
    assert_outcomes(
        &graph(&[4, 4, 4, 9], "12 23"),
        &[
            (4, "weigh 1 1:2 2:2 3:2;row 2 1 1 2 3;gain 2 2", "valid"),
            (5, "weigh 1 1:2 2:2 3:2;row 2 1 1 2 3;gain 2 2", "prove less"),
            (0, "weigh 1 1:2 2:2 3:2;row 2 1 1 2 3;gain 2 3", "less than it claims"),
            (0, "weigh 1 1:2 2:2 3:2;row 3 1 1 2 3;gain 2 1", "less than it claims"),
            (0, "weigh 3 1 2 3;row 1 1 1 2 3;gain 1 1", "valid"),
            (0, "weigh 3 1 2 3;row 3 1 1 2 3;gain 1 2", "less than it claims"),
            (0, "weigh 1 1:2 2:3;gain 2 0", "too great"),
            (0, "weigh 1 1;gain 1 0;solve 1", "not in the goal"),
            (0, "weigh 1 1 1;gain 1 0", "listed twice"),
            (0, "weigh 1 1 / 1;gain 1 0", "listed twice"),
            (0, "weigh 0;gain 1 0", "denominator is zero"),
            (0, "weigh 1;gain 0 0", "scale is zero"),
            // The greatest scale is 2 × 4 vertices × the greatest weight, 1000.
            (0, "weigh 1;gain 8000 0", "valid"),
            (0, "weigh 1;gain 8001 0", "out of range"),
            (0, "weigh 1 1 2;row 1 1 1 2 3;gain 1 0", "not in the certificate"),
            (0, "weigh 1 1 2 3;row 1 2 1 2 3;gain 1 0", "does not hold"),
            (0, "weigh 1 1 2 3;row 1 9 1 2 3;gain 1 0", "does not hold"),
            (0, "weigh 1 1 2 3;row 1 1 1 2 2;gain 1 0", "listed twice"),
            (4, "weigh 1 1:4 / 2 3;row 4 1 1 2 3;gain 1 4;solve 2 3", "valid"),
            (5, "weigh 1 1:4 / 2 3;row 4 1 1 2 3;gain 1 4", "too light"),
            (0, "weigh 1 1 / 2;clique 1 1;gain 1 0", "no such step"),
            (0, "weigh 1 1;clique 1 1;fix 1 1", "no such step"),
            (0, "weigh 1 1 2 3;clique 9 1 3;gain 1 0", "no clique"),
            (0, "weigh 1 1;clique 1 1 2;gain 1 0", "not in the certificate"),
            (0, "weigh 1 1;clique 1 1 1;gain 1 0", "listed twice"),
            (0, "weigh 1 1 2 3;row 2 1 1 2 3;clique 0 1;gain 1 0", "less than it claims"),
            (0, "weigh 1 1;solve 1", "no such step"),
            (0, "gain 1 0", "no such step"),
            (0, &format!("weigh {most} 1;row 0 0 1:{term};gain 1 0"), "valid"),
            (0, &format!("weigh {};gain 1 0", most + 1), "number is out of range"),
            (0, &format!("weigh 1 1;row 0 0 1:{};gain 1 0", term + 1), "number is out of range"),
            (0, &format!("weigh {most} 1:2;gain 1 0"), "product is out of range"),
            (0, &format!("weigh 1 1;row {most} 0 1:{term};gain 1 0"), "product is out of range"),
        ],
    );
}

#[test]
fn rows_on_kept_edges() {
    let pentagon = graph(&[6; 6], "12 23 34 45 15 16 26");
    // The cycle is worth 2 × 3, each star −1, and all rests end at 0.
    let stars = "star 1 1 2 5;star 1 2 1 3;star 1 3 2 4;star 1 4 3 5;star 1 5 4 1";
    let proof = format!("weigh 1 1 2 3 4 5;cycle 2 1 2 3 4 5;{stars};gain 6");
    assert_outcomes(
        &pentagon,
        &[
            (6, &format!("{proof} 1"), "valid"),
            (6, &format!("{proof} 2"), "less than it claims"),
            (6, "weigh 1 1 2:2 3;edge 1 1 2;edge 1 2 3;star 1 2 1 3;gain 3 1", "prove less"),
            (3, "weigh 1 1 2 3;edge 1 1 2;edge 1 2 3;star 1 2 1 3;gain 3 1", "valid"),
            (0, "weigh 1 1 2;edge 1 1 2;gain 1 1", "less than it claims"),
            (0, "weigh 1 1 3;edge 1 1 3;gain 1 0", "no edge"),
            (0, "weigh 1 1;edge 1 1 2;gain 1 0", "not in the certificate"),
            (0, "weigh 1 1 2 3;edge 1 1 2 3;gain 1 0", "number of vertices"),
            (0, "weigh 1 1 2;cycle 1 1 2;gain 1 0", "number of vertices"),
            (0, "weigh 1 1 2 3 4;cycle 1 1 2 3 4;gain 1 0", "number of vertices"),
            (0, "weigh 1 1 2 3;cycle 1 1 2 3;gain 1 0", "no edge"),
            (0, "weigh 1 1 2;cycle 1 1 2 1;gain 1 0", "listed twice"),
            (0, "weigh 1 1 2 6;star 0 1 2 6;gain 1 0", "leaves are adjacent"),
            (0, "weigh 1 1 2;star 0 1 2 2;gain 1 0", "listed twice"),
            (0, "weigh 1 1 2 3;star 0 1 3;gain 1 0", "no edge"),
            (0, "weigh 1 1;star 0 1 2;gain 1 0", "not in the certificate"),
        ],
    );
    let first_version = header(&pentagon, 0).replace("cvd-proof 2", "cvd-proof 1");
    assert_outcome(&pentagon, &format!("{first_version}weigh 1 1 2\nedge 0 1 2\n"), "no such step");
}

#[test]
fn a_solved_set_is_not_taken_for_an_earlier_one_of_its_shape() {
    let paths = graph(&[5, 5, 5, 6, 1, 6], "12 23 45 56");
    assert_outcomes(
        &paths,
        &[(6, "solve 1 2 3;solve 4 5 6", "valid"), (7, "solve 1 2 3;solve 4 5 6", "prove less")],
    );
}

/// For a hub, `Places::for_each_edge` uses binary searches in place of a scan.
#[test]
fn a_few_of_the_neighbours_of_a_hub() {
    let star = Graph::from_edges(60, &Vec::from_iter((1..60).map(|leaf| [0, leaf]))).unwrap();
    assert_outcomes(
        &star,
        &[
            (1, "solve 1 2 3", "valid"),
            (1, "solve 1 2", "prove less"),
            (0, "weigh 1 1 2;clique 2 1 2;gain 1 0", "valid"),
        ],
    );
}

/// The verifier bounds the clusters at vertex 1 by sorting its neighbours into stable sets. Vertices 2 and 3 form one. Vertex 4
/// is adjacent to 3, and so must stay out. Otherwise the bound would miss the cluster 1, 3, 4, which the second case underpays.
#[test]
fn a_class_of_the_colouring_is_barred_by_each_of_its_members() {
    let certificate = |root_weight: u64| {
        format!(
            "weigh 1 1:{root_weight} 2 3 4 5:0 6:0 7:0;clique 1 1 2;clique 1 1 3;clique 1 1 4;gain 1 1"
        )
    };
    assert_outcomes(
        &graph(&[2; 7], "12 13 14 15 25 34 26 36 46 56 27 37 47 57"),
        &[(1, &certificate(1), "valid"), (1, &certificate(2), "do not pay")],
    );
}

#[test]
fn fixing_by_reduced_costs() {
    // The row takes 2 off each of the weights 4, 2 and 1. So the rests are 2, 0 and −1, and the certificate is worth 2 − 1.
    // At scale 2, deleting vertex 1 costs 2 × (1 + 2), keeping it 2 × 1, and keeping vertex 3 costs 2 × (1 + 1).
    let (path, certificate) = (graph(&[8, 4, 4, 9], "12 23"), "weigh 1 1:4 2:2 3:1;row 2 1 1 2 3");
    assert_state(&path, 6, &format!("{certificate};fix 2 77 1"), &[77, 4, 4, 9]);
    assert_state(&path, 4, &format!("{certificate};fix 2 77 / 3"), &[8, 4, 0, 9]);
    for (bound, fix, expected) in [
        (4, "fix 2 77 / 3", "valid"),
        (5, "fix 2 77 / 3", "does not fix"),
        (7, "fix 2 77 1", "does not fix"),
        (3, "fix 2 77 3", "does not fix"),
        (3, "fix 2 77 / 1", "does not fix"),
        (2, "fix 2 77 / 1", "valid"),
        (0, "fix 2 77 4", "not in the certificate"),
        (0, "fix 2 77 1 / 1", "listed twice"),
    ] {
        assert_outcomes(&path, &[(bound, &format!("{certificate};{fix}"), expected)]);
    }
}

/// A scale of 2⁸⁰ times an amount of 2⁵² overflows, which must not pass for a small product.
#[test]
fn products_past_128_bits() {
    let (scale, term) = (1u128 << 80, 1u128 << 52);
    let path = graph(&[1, 1, 1], "12 23");
    for (steps, expected) in [
        (format!("weigh 1 1:{term}\ngain {scale} 0"), "too great"),
        (format!("weigh 1 1:0 2:0 3:0\nrow {term} 1 1 2 3\nfix {scale} 1 1"), "does not fix"),
        (format!("weigh 1 / 1 2 3\nrow {term} 1 1 2 3\nfix {scale} 1 / 1"), "valid"),
        (format!("weigh 1 / 1 2 3\nrow {term} 1 1 2 3\ngain {scale} {term}"), "valid"),
    ] {
        assert_outcome(
            &path,
            &(header(&path, 1).replace("1 1000", &format!("1 {scale}")) + &steps + "\nend"),
            expected,
        );
    }
}

/// `part NEED TERMS` opens a goal. `branch WEIGHT V` keeps `V`, until a `close` deletes it. A last `close` settles the part.
#[test]
fn parts_and_branches() {
    let path = graph(&[2, 3, 4, 9], "12 23");
    assert_state(&path, 9, "part 1 1:2 2:3 3:0;cap 2", &[2, 2, 0, 0]);
    assert_state(&path, 9, "part 2 1:2 2:3 3:4;branch 50 2;force 1 2 3;close", &[2, 0, 4, 0]);
    assert_state(&path, 9, "part 0 1:2 2:3;part 0 1:1;close", &[0, 3, 0, 0]);
    assert_state(&path, 9, "part 0 1:2 2:3;branch 1 2;part 0 1;close;close", &[2, 0, 0, 0]);
    assert_state(&path, 9, "part 0 1:1 2:0;close", &[0, 0, 4, 9]);
    assert_outcomes(
        &path,
        &[
            (2, "part 2 1:2 2:3 3:4;solve 1 2 3;close", "valid"),
            (3, "part 2 1:2 2:3 3:4;solve 1 2 3;close", "prove less"),
            (3, "part 3 1:2 2:3 3:4;solve 1 2 3;close", "not proved"),
            (2, "part 2 1:2 2:3 3:4;branch 50 1;solve 1 2 3;close;close", "valid"),
            (3, "part 3 1:2 2:3 3:4;branch 50 1;solve 1 2 3;close;close", "not proved"),
            (0, "part 0 1:3;close", "more than the vertex has"),
            (0, "part 0 1 1;close", "listed twice"),
            (0, "part 0 1;branch 1 2", "not in the goal"),
            (0, "part 0 1", "still open"),
            (0, "close", "no part is open"),
            (0, "cap 1", "no part is open"),
            (0, "branch 1 1", "no part is open"),
        ],
    );
}

/// Covers each width of the row search's bit sets. Past 1024 vertices, only a star is accepted. Each P3 can be cut
/// at the coefficient 1, so the row holds up to the right side 1 in `path`, and up to 2, but as no star, in `two`.
#[test]
fn rows_of_every_length() {
    for count in [64, 65, 128, 129, 256, 257, 512, 513, 1024, 1025] {
        let path = Graph::from_edges(count, &[[0, count - 1], [count - 1, count - 2]]).unwrap();
        let all: String = (1..=count)
            .map(|vertex| {
                format!(" {vertex}:{}", 1 + u32::from(vertex == 1 || vertex == count - 1))
            })
            .collect();
        let certificate =
            |bound| format!("weigh 1{};row 0 {bound}{all};gain 1 0", all.replace(":2", ""));
        let (too_much, no_star) = if count > 1024 {
            ("must be a star", "must be a star")
        } else {
            ("does not hold", "valid")
        };
        assert_outcomes(
            &path,
            &[
                (0, &certificate(0), "valid"),
                (0, &certificate(1), "valid"),
                (0, &certificate(2), too_much),
            ],
        );
        let two = Graph::from_edges(
            count,
            &[[0, 1], [1, 2], [count - 3, count - 2], [count - 2, count - 1]],
        )
        .unwrap();
        assert_outcomes(&two, &[(0, &certificate(2), no_star)]);
    }
}

//! Tests of the verifier's soundness and limits. No proof may certify more than the optimum that brute force finds,
//! whatever its steps. `docs/proof-format.md` defines the steps and their terms. A `u32` set of vertices is a bit mask.
//!
//! The floors on the counts at the end of a random test are not derived. They only show that the test met enough of each case.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::testing::{Small, members, set_of};
use crate::{Cost, Error, Graph, Verification, VerifyOptions, verify};

/// The last line of a random certificate, with the scale 1, before its claim is added.
const GAIN_WITHOUT_CLAIM: &str = "\ngain 1 ";

/// A header whose solution deletes every vertex, so that any bound up to the total cost may be claimed. With its `unit` line, a
/// whole cost of up to 1000 is its own weight.
pub(super) fn header(graph: &Graph, bound: u64) -> String {
    let [order, edges, fingerprint] = graph.identity();
    let all = list((0..order as u32).collect());
    format!(
        "cvd-proof 2\ngraph {order} {edges} {fingerprint}\nkeep\ndelete\nsolution{all}\nbound {bound}\nunit 1 1000\n"
    )
}

/// The vertices as a proof writes them: from 1, each after a space.
fn list(vertices: Vec<u32>) -> String {
    vertices.iter().map(|vertex| format!(" {}", vertex + 1)).collect()
}

/// The faulty line and the cause, or `None` for a valid proof.
pub(super) fn fault(graph: &Graph, text: &str) -> Option<(u64, String)> {
    match verify(graph, text.as_bytes(), &VerifyOptions::default()).unwrap() {
        Verification::Valid(_) => None,
        Verification::Invalid { line, cause } => Some((line, cause)),
    }
}

/// Whether every line of a proof that lacks its `end` is accepted, so that the missing `end` is the first fault.
pub(super) fn holds_so_far(graph: &Graph, text: &str) -> bool {
    fault(graph, text).is_some_and(|(_, cause)| cause.contains("cut short"))
}

/// The terms that give each vertex its cost. A `group` line adds a leaf `order + v` with the cost of each member `v`.
fn cost_terms(small: &Small, vertices: &[u32]) -> String {
    let term =
        |&vertex: &u32| format!(" {}:{}", vertex + 1, small.costs[vertex as usize % small.order()]);
    vertices.iter().map(term).collect()
}

fn whole(cost: &Cost) -> u64 {
    cost.to_f64() as u64
}

/// The first weight of `vertex`, which may be a leaf as in [`cost_terms`]. Steps may have changed the weight since.
fn first_weight(small: &Small, vertex: u32) -> u64 {
    whole(&small.costs[vertex as usize % small.order()])
}

/// `count` distinct vertices of `live` in a random order, or all if there are fewer.
fn sample(live: &[u32], count: usize, rng: &mut Rng) -> Vec<u32> {
    let mut chosen = live.to_vec();
    rng.shuffle(&mut chosen);
    chosen.truncate(count);
    chosen
}

/// A step on the `live` vertices, which may or may not hold. Its numbers are guesses that make it hold often enough. A
/// certificate counts as one step, and may end in [`GAIN_WITHOUT_CLAIM`].
fn random_step(small: &Small, live: &[u32], rng: &mut Rng) -> String {
    let (few, count) = (rng.usize(1..5), rng.usize(..=live.len()));
    let total: u64 = live.iter().map(|&vertex| first_weight(small, vertex)).sum();
    // This weight is meant to exceed the need, so that its vertex counts as kept.
    let kept_weight = total + 1;
    match rng.u8(..16) {
        0 => format!("twin{}", list(sample(live, 2, rng))),
        1 | 2 => format!("fold{}", list(sample(live, 1 + few, rng))),
        3 => format!("isolate{}", list(sample(live, few, rng))),
        4 => format!("force{}", list(sample(live, 3, rng))),
        5 => format!("solve{}", list(live.to_vec())),
        6 => format!("branch {kept_weight}{}", list(sample(live, 1, rng))),
        7 => format!("cap {}", rng.u64(total / 2..=total)),
        8 => {
            let need = rng.u64(..=total / 2);
            format!("part {need}{}", cost_terms(small, &sample(live, count, rng)))
        }
        9 => "close".to_owned(),
        _ => random_certificate(small, live, kept_weight, rng),
    }
}

/// A `weigh` line on all `live` vertices, up to three rows with coefficients of 1, and a `fix` or a `gain`.
fn random_certificate(small: &Small, live: &[u32], kept_weight: u64, rng: &mut Rng) -> String {
    let kept = if rng.u8(..4) == 0 { sample(live, 1, rng) } else { Vec::new() };
    let free: Vec<u32> = live.iter().copied().filter(|vertex| !kept.contains(vertex)).collect();
    // Multipliers are in units of `1 / one`.
    let one = rng.u64(1..4);
    let heaviest = live.iter().map(|&vertex| first_weight(small, vertex)).max().unwrap_or(0);
    let mut text = format!("weigh {one}{} /{}", cost_terms(small, &free), list(kept));
    for _ in 0..rng.usize(..4) {
        let count = rng.usize(3..7);
        let row = sample(live, count, rng);
        // The right side is the fewest deletions among the row's vertices, and one time in eight it is 1 too high. `small` does
        // not know the leaves and the new edges of groups, so after a `group` line this is only a guess.
        let set = set_of(&row) & small.all();
        let fewest = small.minimal_solutions(set).iter().map(|set| set.count_ones()).min().unwrap();
        let right = fewest + u32::from(rng.u8(..8) == 0);
        text += &format!("\nrow {} {right}{}", rng.u64(..=one * heaviest), list(row));
    }
    // The first `fix` keeps a vertex, and the second deletes one.
    match rng.u8(..4) {
        0 => text + &format!("\nfix 1 {kept_weight}{}", list(sample(live, 1, rng))),
        1 => text + &format!("\nfix 1 1 /{}", list(sample(live, 1, rng))),
        _ => text + GAIN_WITHOUT_CLAIM,
    }
}

/// Builds a proof from the random steps that the verifier accepts, and finishes each open case with `solve`. Returns
/// whether that proves `bound`. `counts` tallies the accepted lines by their rule.
fn is_proved_at_random(
    small: &Small,
    bound: u64,
    rng: &mut Rng,
    counts: &mut BTreeMap<String, usize>,
) -> bool {
    let graph = small.graph();
    let holds = |text: &str| holds_so_far(&graph, text);
    let mut text = header(&graph, bound);
    // Appends `step` if the verifier accepts it, and returns whether it did.
    let mut add = |text: &mut String, step: String| {
        let is_accepted = holds(&format!("{text}{step}\n"));
        if is_accepted {
            *text += &format!("{step}\n");
            step.lines().for_each(|line| {
                *counts.entry(line.split(' ').next().unwrap().into()).or_default() += 1
            });
        }
        is_accepted
    };
    // Half of the proofs try groups, which must come first, and which double the number of vertices.
    let group_attempts = if rng.usize(..2) == 1 { 8 } else { 0 };
    for _ in 0..group_attempts {
        // A vertex is in the group with the chance 3/4, and then in its clique with the chance 1/2.
        let (group, clique) = (small.all() & (rng.u32(..) | rng.u32(..)), rng.u32(..));
        add(
            &mut text,
            format!("group{} /{}", list(members(group & clique)), list(members(group & !clique))),
        );
    }
    let order = small.order() as u32 * if text.contains("group") { 2 } else { 1 };
    // A part of need 0 on a single vertex is accepted exactly if that vertex is live.
    let live_in = |text: &str| {
        (0..order)
            .filter(|vertex| holds(&format!("{text}part 0 {}:0\n", vertex + 1)))
            .collect::<Vec<_>>()
    };
    // `cap` and `branch` need an open part, so the whole proof runs inside one.
    let terms = cost_terms(small, &live_in(&text));
    add(&mut text, format!("part {bound}{terms}"));
    let mut live = live_in(&text);
    for _ in 0..rng.usize(..40) {
        let mut step = random_step(small, &live, rng);
        if step.ends_with(GAIN_WITHOUT_CLAIM) {
            // Completes the `gain` with the greatest claim that the verifier accepts. If there is none, the claim 1 is refused.
            let claims: Vec<u64> = (1..=bound).collect();
            let most = claims.partition_point(|claim| holds(&format!("{text}{step}{claim}\n")));
            step += &most.max(1).to_string();
        }
        if add(&mut text, step) {
            live = live_in(&text);
        }
    }
    // Each turn closes a branch or a part. `close` is refused once none is open, or if `solve` has not met the need.
    loop {
        let solve = format!("solve{}", list(live_in(&text)));
        add(&mut text, solve);
        if !add(&mut text, "close".to_owned()) {
            return fault(&graph, &(text + "end\n")).is_none();
        }
    }
}

#[test]
fn random_steps_prove_the_optimum_at_most() {
    let (mut rng, mut counts, mut proofs) = (Rng::with_seed(80), BTreeMap::new(), 0);
    for round in 0..3000 {
        let small = Small::random_positive(&mut rng, 7);
        let optimum = whole(&small.optimum());
        // One round in four claims the optimum, to show that such proofs can succeed. The others claim too much.
        if round % 4 == 0 {
            proofs += usize::from(
                optimum > 0 && is_proved_at_random(&small, optimum, &mut rng, &mut counts),
            );
        } else {
            assert!(!is_proved_at_random(&small, optimum + 1, &mut rng, &mut counts), "{small:?}");
        }
    }
    // Of the 18 rules, only `clique`, `edge`, `star` and `cycle` are never tried here.
    assert!(
        proofs > 100 && counts.len() == 14 && counts.values().all(|&count| count > 15),
        "{proofs} {counts:?}"
    );
}

#[test]
fn a_row_and_a_solved_set_hold_up_to_the_optimum_and_no_further() {
    let mut rng = Rng::with_seed(81);
    for _ in 0..1500 {
        let small = Small::random_positive(&mut rng, 13);
        let (graph, optimum, all) = (small.graph(), whole(&small.optimum()), members(small.all()));
        let terms = cost_terms(&small, &all);
        for bound in [optimum, optimum + 1] {
            for steps in [
                format!("solve{}", list(all.clone())),
                format!("weigh 1{terms}\nrow 1 {bound}{terms}\ngain 1 {bound}"),
            ] {
                let text = format!("{}{steps}\nend\n", header(&graph, bound));
                assert_eq!(fault(&graph, &text).is_none(), bound == optimum, "{small:?} {text}");
            }
        }
    }
}

#[test]
fn cliques_hold_exactly_if_they_pay_for_every_cluster() {
    let (mut rng, mut counts) = (Rng::with_seed(89), [0; 2]);
    for _ in 0..3000 {
        let small = Small::random_positive(&mut rng, 9);
        let is_clique = |&set: &u32| {
            members(set)
                .iter()
                .all(|&u| members(set).iter().all(|&v| u == v || small.adjacent(u, v)))
        };
        let clusters: Vec<u32> = (1..=small.all()).filter(is_clique).collect();
        // Each cluster in turn gets the price that it lacks, on a random clique that it touches. All are then paid for, so
        // half of the time one price falls by 1, which may leave a cluster unpaid.
        let mut priced: Vec<(u32, u64)> = Vec::new();
        let lack = |cluster: u32, priced: &[(u32, u64)]| {
            let paid = priced
                .iter()
                .filter(|(clique, _)| clique & cluster != 0)
                .map(|(_, price)| price)
                .sum();
            whole(&small.cost_of(cluster)).saturating_sub(paid)
        };
        for &cluster in &clusters {
            let touched: Vec<u32> =
                clusters.iter().copied().filter(|other| other & cluster != 0).collect();
            let price = lack(cluster, &priced);
            priced.extend((price > 0).then(|| (*rng.choice(&touched).unwrap(), price)));
        }
        let lowered = rng.usize(..priced.len());
        priced[lowered].1 -= u64::from(rng.bool());
        let is_paid = clusters.iter().all(|&cluster| lack(cluster, &priced) == 0);

        let mut text = header(&small.graph(), 0) + "weigh 1";
        text.extend((1..).zip(&small.costs).map(|(vertex, cost)| format!(" {vertex}:{cost}")));
        text.extend(
            priced
                .iter()
                .map(|&(clique, price)| format!("\nclique {price}{}", list(members(clique)))),
        );
        // The certificate's value is the total cost less the prices, and the proof claims more. So it always fails, and the
        // cause tells whether the prices, which are checked first, have passed.
        let claim = whole(&small.cost_of(small.all()))
            .saturating_sub(priced.iter().map(|(_, price)| price).sum());
        let cause =
            fault(&small.graph(), &format!("{text}\ngain 1 {}\nend\n", claim + 1)).unwrap().1;
        assert!(
            cause.contains(if is_paid { "less than it claims" } else { "do not pay" }),
            "{small:?} {text} {cause}"
        );
        counts[usize::from(is_paid)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

/// Each certificate gets random rows on edges, and the greatest claim that the verifier accepts is compared with the
/// optimum.
#[test]
fn rows_on_kept_edges_prove_the_optimum_at_most() {
    let (mut rng, mut counts, mut gains) = (Rng::with_seed(364), BTreeMap::new(), 0);
    for _ in 0..1500 {
        let small = Small::random_positive(&mut rng, 6);
        let (graph, mut vertices) = (small.graph(), members(small.all()));
        let holds = |text: &str| holds_so_far(&graph, text);
        let terms = cost_terms(&small, &vertices);
        let mut text = format!("{}weigh 2{terms}\n", header(&graph, 0));
        // `weigh 2` makes the multipliers halves. `claim_of` gives the greatest claim that is accepted, or else 0.
        let claim_of = |text: &str| {
            (1..).take_while(|claim| holds(&format!("{text}gain 1 {claim}\n"))).count() as u64
        };
        let mut claim = 0;
        for _ in 0..25 {
            rng.shuffle(&mut vertices);
            let (rule, length) =
                [("edge", 2), ("star", rng.usize(2..5)), ("cycle", rng.usize(2..6))]
                    [rng.usize(..3)];
            let row = list(vertices.iter().copied().take(length).collect());
            let longer = format!("{text}{rule} {}{row}\n", rng.u8(1..3));
            // The claim 0 is refused if the row is invalid, or if it brings the value to −1 or less.
            let is_usable = holds(&format!("{longer}gain 1 0\n"));
            // A row stays only if the claim does not fall. A star lowers the value until rows on its edges follow, so it may
            // cost 1 of the claim.
            if is_usable && claim_of(&longer) + u64::from(rule == "star") >= claim {
                *counts.entry(rule).or_insert(0) += 1;
                (claim, text) = (claim_of(&longer), longer);
                assert!(claim <= whole(&small.optimum()), "{small:?} {text}");
                gains += usize::from(claim > 0);
            }
        }
    }
    assert!(
        gains > 20 && counts.len() == 3 && counts.values().all(|&count| count > 20),
        "{gains} {counts:?}"
    );
}

/// A centre of weight 999 has 300 or 1500 leaves of weight 1, among which are `joined` disjoint edges. `most` is the greatest
/// right side that the verifier accepts for a row on all vertices.
///
/// With 300 leaves the verifier searches, so `most` is the optimum: keep the centre, and one leaf or one joined pair. A row of
/// over 1024 vertices must be a star, which counts only one leaf of each pair. So with 1500, `most` is the lesser of 999 and
/// `leaves − joined − 1`.
#[test]
fn a_long_row_holds_only_as_far_as_its_leaves_are_apart() {
    for (leaves, joined, most) in [(300, 0, 299), (300, 1, 298), (1500, 0, 999), (1500, 600, 899)] {
        let spokes = (1..=leaves).map(|leaf| [0, leaf]);
        let edges: Vec<_> =
            spokes.chain((0..joined).map(|pair| [2 * pair + 1, 2 * pair + 2])).collect();
        let mut graph = Graph::from_edges(leaves + 1, &edges).unwrap();
        graph.set_cost(0, 999.into()).unwrap();
        let terms = format!(" 1:999{}", list((1..=leaves).collect()));
        for bound in [most, most + 1] {
            let text = format!(
                "{}weigh 1{terms}\nrow 1 {bound}{terms}\ngain 1 {bound}\nend\n",
                header(&graph, bound)
            );
            assert_eq!(fault(&graph, &text).is_none(), bound == most, "{leaves} {joined} {bound}");
        }
    }
}

/// Checking the row takes an exact search of a random graph on 400 vertices.
#[test]
fn a_hard_row_meets_the_work_limit() {
    let mut rng = Rng::with_seed(82);
    let pairs = (0..400).flat_map(|v| (0..v).map(move |u| [u, v]));
    let graph =
        Graph::from_edges(400, &pairs.filter(|_| rng.u8(..10) == 0).collect::<Vec<_>>()).unwrap();
    let all = list((0..400).collect());
    let text = format!("{}weigh 1{all}\nrow 1 200{all}\ngain 1 200\nend\n", header(&graph, 200));
    let options = VerifyOptions { work_limit: Some(1_000_000), ..VerifyOptions::default() };
    let error = verify(&graph, text.as_bytes(), &options).unwrap_err();
    // Line 9 is the row, after the header's seven lines and `weigh`.
    assert!(
        matches!(error, Error::TooLarge(cause) if cause.starts_with("line 9") && cause.contains("work limit"))
    );
}

/// Without the verifier's limits, each of these proofs would take gigabytes or minutes. "Out of proportion" is the message of
/// the memory limit.
#[test]
fn a_short_proof_cannot_take_much_memory_or_time() {
    let (graph, long) = (Graph::new(12_000).unwrap(), "9".repeat(100_000));
    let (few, all) = (Graph::new(3).unwrap(), list((0..12_000).collect()));
    let ordinary = |graph: &Graph, steps: String| format!("{}{steps}\nend\n", header(graph, 0));
    let with_unit = |graph: &Graph, unit: String, steps: String| {
        ordinary(graph, steps).replace("unit 1 1000", &format!("unit {unit}"))
    };
    let mut star =
        Graph::from_edges(12_000, &Vec::from_iter((1..12_000).map(|leaf| [0, leaf]))).unwrap();
    star.set_cost(0, 99_999.into()).unwrap();
    for (graph, text, cause) in [
        // An invalid group, which must be refused before its complement of 72 million edges is built.
        (&graph, ordinary(&graph, format!("group /{all}")), "does not outweigh"),
        // A valid group with such a complement: the centre is its clique, and `all[2..]` lists the leaves.
        (
            &star,
            with_unit(&star, "1 99999".into(), format!("group 1 /{}", &all[2..])),
            "out of proportion",
        ),
        // A tiny unit, which gives each of 12,000 vertices a weight of 100,000 digits.
        (&graph, with_unit(&graph, format!("1/{long} {long}"), String::new()), "out of proportion"),
        // 3000 open parts, each of which saves a need that may be that long.
        (
            &few,
            with_unit(
                &few,
                format!("1/{long} {long}"),
                format!("part {long}\n{}", "part 0\n".repeat(3000)),
            ),
            "out of proportion",
        ),
        // A long fraction to reduce.
        (&few, with_unit(&few, format!("{long}7/{long} 1"), String::new()), "work limit"),
        // Many long numbers. Parsing is charged in advance from the raw text, so even those in comments count.
        (&few, ordinary(&few, format!("# {long}{long}\n").repeat(10)), "work limit"),
    ] {
        let options = VerifyOptions { work_limit: Some(300_000_000), ..VerifyOptions::default() };
        let outcome = format!("{:?}", verify(graph, text.as_bytes(), &options));
        assert!(outcome.contains(cause), "{outcome}");
    }
}

/// The verifier may import only the types for graphs and costs, the fallible list, and the work meter. This test scans its
/// source, without the tests, for each path that starts at the crate's root.
#[test]
fn the_verifier_calls_no_algorithm_of_the_solver() {
    const ALLOWED: [&str; 4] =
        ["base::cost::", "base::graph::", "host::memory::", "work::control::"];
    const NAMES: [&str; 10] = [
        "Adjacency",
        "Cost",
        "Graph",
        "Jagged",
        "List",
        "Meter",
        "Ratio",
        "Stopped",
        "Vertex",
        "self",
    ];
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/verify");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let source: String = files
        .filter(|path| !path.file_name().unwrap().to_string_lossy().starts_with("tests"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .map(|text| text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
        .collect();
    // These would reach other code without such a path.
    assert!(
        !source.contains("super::super")
            && !source.contains("#[path")
            && !source.contains("include!")
    );
    for path in source.split("crate::").skip(1).map(|after| after.split(';').next().unwrap()) {
        let names = ALLOWED.iter().find_map(|module| path.strip_prefix(module)).unwrap_or(path);
        assert!(
            names.trim_matches(['{', '}']).split(", ").all(|name| NAMES.contains(&name)),
            "crate::{path}"
        );
    }
}

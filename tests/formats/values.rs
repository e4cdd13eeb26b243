//! The traces that a wrong reading leaves in the values, and the same traces where they are ordinary.

use cvd::formats::{Arrangement, ReadOptions, Survey};

use super::doubts::{COPIES, ERRORS_ABOVE};
use super::{read, refusal, summary, warnings};

#[test]
fn a_result_that_is_right_but_surprising_is_warned_of() {
    for (call, content, warning) in [
        ("- threshold=90", "a b 0.95\nb c 0.4\n", "the values run from 0.4 to 0.95"),
        ("- max-distance=1", "sample1,sample2,distance\n", "no rows"),
        ("- max-distance=2 within=5", "u,v,dist\na,b,1\nb,c,2\n", "end at 2, short of the limit 5"),
    ] {
        assert!(warnings(call, content).contains(warning), "{content}{}", warnings(call, content));
    }
}

#[test]
fn the_same_traces_pass_where_they_are_ordinary() {
    for (call, content) in [
        ("- threshold=0.6", "u,v,score\na,a,1\na,b,.9\nb,c,.5\nc,d,.95\n"),
        ("- threshold=60", "u,v,bitscore\na,a,900\nb,b,800\nc,c,70\na,b,700\nb,c,50\n"),
        ("- threshold=0.89", "u,v,score\na,b,.9\nb,c,.91\nc,d,.95\ne,f,1\n"),
        ("- max-distance=5 within=90", "u,v,dist\na,b,1\nb,c,2\na,c,3\n"),
        ("- max-distance=5 within=90", "u,v,dist\na,b,1\nb,c,2\nc,d,inf\n"),
        // BLAST lists the hits of a pair one after another, and a sequence with itself.
        ("- threshold=50 score-column=3", "a a 100 9\na b 90 7\na b 30 2\nb c 80 5\nb a 88 7\n"),
        // ANI differs a little by direction, also across the limit.
        ("- threshold=95", "a b 95.1\nb a 94.9\nb c 99\nc b 98.7\n"),
        ("- threshold=95", ",a,b,c\na,100,95.1,80\nb,94.9,100,99\nc,80.2,98.7,100\n"),
        // The weights of a graph have a diagonal of zeros.
        ("- threshold=2", ",a,b,c,d\na,0,3,0,0\nb,3,0,5,0\nc,0,5,0,1\nd,0,0,1,0\n"),
        ("- max-distance=7", COPIES),
        ("- max-distance=0.2 shape=lower", ERRORS_ABOVE),
        // Logarithms have signs, and so has their limit.
        ("- max-distance=-5", "a b -20\nb c -7\na c -1\n"),
        ("- max-distance=0", "a b -1e-16\nb c 0\na c 1\n"),
    ] {
        assert_eq!(warnings(call, content), "", "{content}");
    }
}

#[test]
fn a_negative_distance_is_refused_in_every_layout_but_as_phylips_infinity() {
    for content in [
        "a b 1\nb c -1\n",
        "a b 1\nb c -inf\n",
        ",a,b,c\na,0,1,-1\nb,1,0,2\nc,-1,2,0\n",
        "3\na\nb 1\nc -0.5 2\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 -1\n",
        "p sp 3 1\na 1 2 -1\n",
    ] {
        assert!(refusal("- max-distance=2", content).contains("is negative"), "{content}");
    }
    let infinite = read("- max-distance=2", "3\na\nb 1\nc -1.000000 2\n").unwrap();
    assert_eq!(summary(&infinite), "3: a-b b-c");
}

#[test]
fn a_value_is_the_float_nearest_to_its_digits() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..super::rounds() {
        let mut text: String = (0..rng.usize(1..19)).map(|_| rng.digit(10)).collect();
        text.insert(rng.usize(..=text.len()), '.');
        let file = read("- threshold=0", format!("from,to,score\na,b,{text}\n")).unwrap();
        assert_eq!(file.reading.range, Some([text.parse().unwrap(); 2]), "{text}");
    }
}

#[test]
fn a_fault_is_found_past_the_values_that_are_held() {
    let (order, options) = (400u32, ReadOptions::default().with("max-distance", 3).unwrap());
    let mut survey = Survey::new(Arrangement::Matrix, &options).unwrap();
    for row in 0..order {
        let cell = |column: u32| match (row, column) {
            (350, 100) => 1.0,
            _ => f64::from(row.abs_diff(column)),
        };
        survey.add_row(row, 0, &(0..order).map(cell).collect::<Vec<_>>()).unwrap();
    }
    assert!(survey.finish("").unwrap_err().to_string().contains("not symmetric"));
}

#[test]
fn a_large_table_is_told_to_be_cut_only_past_its_own_limit() {
    let mut rng = fastrand::Rng::with_seed(5);
    let pairs: Vec<_> =
        (0..200).flat_map(|v| (0..v).map(move |u| (u, v))).map(|pair| (pair, rng.f64())).collect();
    let table = |cut: f64| {
        let listed = pairs.iter().filter(|pair| pair.1 <= cut);
        listed
            .map(|((u, v), value)| format!("s{u} s{v} {value}\ns{v} s{u} {value}\n"))
            .collect::<String>()
    };
    for (cut, limit, is_short) in
        [(0.7, 0.7, false), (0.7, 0.72, true), (0.1, 0.11, true), (1.0, 2.0, false)]
    {
        assert_eq!(
            warnings(&format!("- max-distance={limit}"), &table(cut)).contains("lacks pairs"),
            is_short,
            "{limit}"
        );
    }
}

#[test]
fn a_stored_zero_passes_the_limits_that_it_meets() {
    let content = "%%MatrixMarket matrix coordinate real symmetric\n4 4 3\n2 1 0\n3 2 1\n4 3 -1\n";
    for (call, expected) in
        [("- threshold=0", "4: 1-2 2-3"), ("- threshold=1", "4: 2-3"), ("-", "4: 2-3 3-4")]
    {
        assert_eq!(summary(&read(call, content).unwrap()), expected);
    }
    assert_eq!(read("- threshold=1 within=0", content).unwrap().graph.value(0, 1), Some(0.0));
}

#[test]
fn a_diagonal_may_hold_any_mark() {
    for mark in ["---", "—", "*", "ID"] {
        let content = format!(",a,b,c\na,{mark},98,80\nb,98,{mark},96\nc,80,96,{mark}\n");
        assert_eq!(summary(&read("- threshold=95", content).unwrap()), "3: a-b b-c");
    }
}

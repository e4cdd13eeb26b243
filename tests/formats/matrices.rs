//! Matrices in the layouts of other tools.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::readings::read_with_settings;
use super::{edge_set, gzip, read, refusal, rounds, summary};

pub const LABELLED: &[(&str, &str)] = &[
    ("- max-distance=2", "tool 1.0\ta\tb\tc\na\t0\t1\t9\nb\t1\t0\t2\nc\t9\t2\t0\n"),
    ("- max-distance=2", "Distances\n;a;b;c\na;0;1,5;9\nb;1,5;0;2\nc;9;2;0\n"),
    ("- max-distance=2", ",a,b,c\nc,9,2,0\na,0,1,9\nb,1,0,2\n"),
    ("- max-distance=2", "\"V1\" \"V2\" \"V3\"\n\"a\" 0 1 9\n\"b\" 1 0 2\n\"c\" 9 2 0\n"),
    ("- max-distance=2", ",a,b,c\na,0,0,0\nb,1,0,0\nc,9,2,0\n"),
    ("- max-distance=2 mutual=yes", ",a,b,c\na,,1,9\nb,,,2\nc,,,\n"),
    ("- max-distance=2 mutual=yes", ",a,b,c\na,0,1,1\nb,1,0,2\nc,9,2,0\n"),
    ("- max-distance=2", ",a,b,c\na,0,0,NA\nb,0,0,2\nc,NA,2,0\n"),
    ("-", ",a,b,c\na,False,True,False\nb,True,False,True\nc,False,True,False\n"),
    ("- format=matrix", "a,b,c\n0,1,0\n0,0,1\n0,0,0\n"),
    ("- threshold=95", "3\na\nb\t98.1\nc\tNA\t97\n"),
    ("- max-distance=2", "  3\na   0 1\n 9\nb   1 0\n 2\nc   9 2\n 0\n"),
    ("- threshold=0.5", "#no blank\n3\na .9 .1\nb .8\nc\n"),
    ("- max-distance=2", ",,,,\n,,a,b,c\n,a,0,1,9\n,b,1,0,2\n,c,9,2,0\n"),
    ("- threshold=90", "# Identity\n\n 1: a 100 95 20\n 2: b 95 100 91\n 3: c 20 91 100\n"),
    ("- max-distance=2", "#query\ta\tb\tc\nc\t9\t2\t0\na\t0\t1\t9\nb\t1\t0\t2\n"),
    ("- max-distance=2", ";a;b;c\na;0,000;1,250;9,125\nb;1,250;0,000;1,750\nc;9,125;1,750;0,000\n"),
];

pub const NUMBERED: &[(&str, &str)] = &[
    ("-", "0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n"),
    ("- max-distance=2", ",1,2,3,4\n1,0,1,9,9\n2,1,0,2,9\n3,9,2,0,9\n4,9,9,9,0\n"),
    ("- max-distance=2", "1\n9 2\n9 9 9\n"),
    (
        "- max-distance=2",
        "%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n9\n9\n0\n0\n9\n0\n9\n0\n",
    ),
    (
        "- max-distance=2 shape=upper",
        "%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n9\n9\n0\n0\n9\n0\n9\n0\n",
    ),
    (
        "- threshold=1",
        "%%MatrixMarket matrix array integer skew-symmetric\n4 4\n-1\n0\n0\n1\n0\n0\n",
    ),
    ("-", "%%MatrixMarket matrix array real general\n4 4\n0 1 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n"),
    (
        "- max-distance=1",
        "%%MatrixMarket matrix coordinate real general\n4 4 3\n1 2 0\n3 2 1\n1 4 2\n",
    ),
    (
        "- threshold=1",
        "%%MatrixMarket matrix coordinate real skew-symmetric\n4 4 2\n2 1 -1\n3 2 1\n",
    ),
    (
        "- mutual=yes",
        "%%MatrixMarket matrix coordinate unsigned-integer symmetric\n4 4 2\n2 1 1\n3 2 1\n",
    ),
];

#[test]
fn a_counting_header_is_matched_to_the_rows_only_if_it_has_all_their_labels() {
    for (content, expected) in [
        (",0,1,2\n2,0,1,9\n17,1,0,9\n0,9,9,0\n", "3: 17-2"),
        (",0,1,2\n2,0,1,9\n17,1,0,9\n40,9,9,0\n", "3: 17-2"),
        (",0,1,2\n2,9,9,0\n0,0,1,9\n1,1,0,9\n", "3: 0-1"),
    ] {
        assert_eq!(
            summary(&read("- max-distance=2 header=yes labels=1", content).unwrap()),
            expected
        );
    }
}

#[test]
fn labels_may_be_padded_to_ten_or_respelt_by_r() {
    let strict = "3\nE. coli   0 1 9\nSalmonella1 0 2\nB. sub    9 2 0\n";
    let respelt = "\"\",\"X1.a\",\"b.c\",\"d\"\n\"1-a\",0,1,9\n\"b c\",1,0,2\n\"d\",9,2,0\n";
    let numbered = "3\nWolf 1    \nWolf 2     1\nFox 1      9 2\n";
    for (content, expected) in [
        (strict, "3: B. sub-Salmonella E. coli-Salmonella"),
        (respelt, "3: 1-a-b c b c-d"),
        (numbered, "3: Fox 1-Wolf 2 Wolf 1-Wolf 2"),
    ] {
        assert_eq!(summary(&read("- max-distance=2", content).unwrap()), expected);
    }
}

#[test]
fn a_broken_matrix_is_refused() {
    let square = ",a,b,c\na,0,1,9\nb,1,0,2\nc,9,2,0\n";
    for (call, content, message) in [
        ("-", square, "give --max-distance"),
        ("- threshold=1 max-distance=2", square, "not both"),
        ("- threshold=1 where=a>1", square, "leave out --where"),
        ("- max-distance=2", ",a,b,c\na,0,1,9\nb,1,0,2\n", "2 rows and 3 columns"),
        ("- max-distance=2", ",a,b,c\na,0,1,9\nb,1,0\nc,9,2,0\n", "line 3: this row has 2 values"),
        ("- max-distance=2", ",a,b,c\na,0,1,9\nb,1,0,2\nb,9,2,0\n", "\"b\" stands twice"),
        ("- max-distance=2", ",a,b,c\na,0,1,9\nb,1,0,2\nz,9,2,0\n", "the row \"z\" does not match"),
        ("- max-distance=2", "4\na\nb 1\nc 9 2\n", "cut short"),
        ("- max-distance=2", ",a,b,c,note\na,0,1,9,ok\nb,1,0,2,ok\nc,9,2,0,ok\n", "column"),
        ("- threshold=90", ",a,b\na,100%,95%\nb,95%,100%\n", "% sign"),
        ("- format=matrix", "a b\nb c\n", "a square or a triangle"),
    ] {
        assert!(refusal(call, content).contains(message), "{}", refusal(call, content));
    }
}

#[test]
fn rows_longer_than_the_buffer_are_told_as_a_matrix() {
    let order = 12;
    let cell = |row: usize, column: usize| format!("{:>30000}", row.abs_diff(column));
    let line = |row| (0..order).map(|column| cell(row, column)).collect::<String>() + "\n";
    let file = read("- max-distance=1", (0..order).map(line).collect::<String>()).unwrap();
    assert_eq!(edge_set(&file).len(), order - 1);
}

#[test]
fn a_triangle_without_its_diagonal_is_told_before_its_end_is_seen() {
    let order = 250;
    let cell = |row: usize, column: usize| format!(" {}", (row * row).abs_diff(column * column));
    let header: String = (0..order).map(|column| format!("s{column} ")).collect();
    let lower = |row| (0..row).map(|column| cell(row, column)).collect::<String>() + "\n";
    let upper = |row| {
        format!("s{row}{}\n", (row + 1..order).map(|column| cell(row, column)).collect::<String>())
    };
    for content in
        [header + &(0..order).map(lower).collect::<String>(), (0..order).map(upper).collect()]
    {
        assert_eq!(summary(&read("- max-distance=3", content).unwrap()), "250: s0-s1 s1-s2");
    }
}

#[test]
fn a_matrix_of_capped_distances_may_unpack_to_any_size() {
    let order = 4500;
    let (far, header) = (",1000".repeat(order), (0..order).map(|column| format!(",s{column}")));
    let mut content = header.collect::<String>() + "\n";
    for row in 0..order {
        content += &format!("s{row}{},0{}\n", &far[..5 * row], &far[5 * (row + 1)..]);
    }
    let packed = gzip(content.as_bytes());
    assert!(content.len() > (64 << 20) + 50 * packed.len());
    assert_eq!(read("- max-distance=7", packed).unwrap().names.count() as usize, order);
}

/// Symmetric, with zeros on the diagonal only.
fn random_distances(rng: &mut Rng) -> Vec<Vec<f64>> {
    let (order, scale) = (rng.usize(5..10), rng.choice([1.0, 0.125]).unwrap());
    let mut distances = vec![vec![0.0; order]; order];
    for (row, column) in (0..order).flat_map(|row| (0..row).map(move |column| (row, column))) {
        // The first pairs differ from their like, or they could pass for a diagonal.
        let distance = f64::from(if column == 0 || column + 1 == row {
            4 * row as u8 + 1
        } else {
            rng.u8(1..40)
        }) * scale;
        (distances[row][column], distances[column][row]) = (distance, distance);
    }
    distances
}

#[test]
fn any_layout_of_a_matrix_gives_its_close_pairs() {
    for seed in 0..rounds() {
        let mut rng = Rng::with_seed(seed);
        let distances = random_distances(&mut rng);
        let (order, limit) = (distances.len(), distances[3][0]);
        let (is_phylip, form) = (rng.u8(..3) == 0, rng.u8(..5));
        let (has_header, has_labels) = (!is_phylip && rng.bool(), is_phylip || rng.bool());
        let separator =
            *rng.choice(if is_phylip { &[" ", "\t"][..] } else { &[" ", "\t", ",", ";"] }).unwrap();
        let prefix =
            if has_header || has_labels { rng.choice(["s", "GCF_0."]).unwrap() } else { "" };
        let names: Vec<_> = (1..=order).map(|number| format!("{prefix}{number}")).collect();

        let mut content = if is_phylip { format!("  {order}\n") } else { String::new() };
        if has_header {
            let corner = rng.choice([None, Some(""), Some("id")]).unwrap().filter(|_| has_labels);
            let labels = corner.into_iter().chain(names.iter().map(String::as_str));
            content += &(labels.collect::<Vec<_>>().join(separator) + "\n");
        }
        let wrap = if is_phylip { rng.usize(2..12) } else { usize::MAX };
        for (row, values) in distances.iter().enumerate() {
            let columns = [0..order, 0..row, 0..row + 1, row..order, row + 1..order]
                [usize::from(form)]
            .clone();
            let mut fields: Vec<_> = values[columns].iter().map(f64::to_string).collect();
            fields.splice(0..0, has_labels.then(|| names[row].clone()));
            let lines: Vec<_> = fields.chunks(wrap).map(|line| line.join(separator)).collect();
            content += &(lines.join("\n ") + "\n");
        }

        let pairs = (0..order).flat_map(|row| (row + 1..order).map(move |column| (row, column)));
        let close: BTreeSet<_> = pairs
            .filter(|&(row, column)| distances[row][column] <= limit)
            .map(|(row, column)| [names[row].clone(), names[column].clone()])
            .collect();
        let file = read(&format!("- max-distance={limit}"), &content)
            .unwrap_or_else(|error| panic!("{content}{error}"));
        assert_eq!(
            (file.names.count() as usize, edge_set(&file)),
            (order, close),
            "{content}{:?}",
            file.notes
        );
        let again = read_with_settings(&file.reading.settings, content.as_bytes())
            .unwrap_or_else(|error| panic!("{content}{:?}: {error}", file.reading.settings));
        assert_eq!(summary(&again), summary(&file), "{content}{:?}", file.reading.settings);
    }
}

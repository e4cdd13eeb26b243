//! The readers and writers, on files as people save them.

mod clusters;
mod doubts;
mod guesses;
mod matrices;
mod readings;
mod values;
#[path = "../support/watchdog.rs"]
mod watchdog;

use std::collections::BTreeSet;
use std::io::Write;

use cvd::diagnostic::{Setting, Severity};
use cvd::formats::{GraphFile, Input, ReadOptions};
use fastrand::Rng;

/// `call` is the file's name, and then options as `name=value`.
fn read(call: &str, content: impl AsRef<[u8]>) -> cvd::Result<GraphFile> {
    let (mut words, mut options) = (call.split(' '), ReadOptions::default());
    let name = words.next().unwrap();
    for (option, value) in words.map(|word| word.split_once('=').unwrap()) {
        options.set(option, value)?;
    }
    GraphFile::read(Input::new(name, content.as_ref()), &options)
}

fn refusal(call: &str, content: impl AsRef<[u8]>) -> String {
    match read(call, content).map(|file| summary(&file)).unwrap_err() {
        cvd::Error::Refused(refusal) => refusal.worded(Setting::as_flag),
        other => other.to_string(),
    }
}

fn warnings(call: &str, content: &str) -> String {
    let file = read(call, content).unwrap_or_else(|error| panic!("{content}: {error}"));
    file.notes
        .iter()
        .filter(|note| note.severity == Severity::Warning)
        .map(ToString::to_string)
        .collect()
}

fn edge_set(file: &GraphFile) -> BTreeSet<[String; 2]> {
    let name = |vertex| file.names.get(vertex).unwrap().to_string();
    let around = |u| file.graph.neighbours(u).unwrap().iter().map(move |&v| [name(u), name(v)]);
    (0..file.graph.vertex_count()).flat_map(around).filter(|[u, v]| u < v).collect()
}

/// The vertex count and the edges, as in "3: a-b b-c".
fn summary(file: &GraphFile) -> String {
    let edges: String = edge_set(file).iter().map(|[u, v]| format!(" {u}-{v}")).collect();
    format!("{}:{edges}", file.graph.vertex_count())
}

fn costs(file: &GraphFile) -> Vec<String> {
    (0..file.graph.vertex_count())
        .map(|vertex| file.graph.cost(vertex).unwrap().to_string())
        .collect()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

const NUMBERED: &[(&str, &str)] = &[
    ("-", "p cep 4 2\n1 2\n2 3\n"),
    ("g.txt", "\u{feff}c saved elsewhere\r\n\r\np td 4 2\r\n1 2\r\n2 3\r\n\r\n"),
    ("-", "p edge  4\t2 \rd 0.3\re 1 2\re 3 2"),
    ("-", "p col 4 4\ne 1 2\ne 2 3\ne 2 1\ne 3 2\n"),
    ("-", "p col 4 2\ne 1 2\ne 2 3\ne 2 1\ne 3 2\n"),
    ("- threshold=5", "p sp 4 3\na 1 2 5\na 3 2 9\na 3 4 1\n"),
    ("-", "% METIS\n4 2\n2\n1 3\n% between\n2\n\n"),
    ("g.graph", "4 2\n2\n1 3 3\n2"),
    ("- threshold=2", "4 3 1\n2 2\n1 2 3 5\n2 5 4 1\n3 1\n"),
    ("-", "4 2 111 2\n9 1 7 2 1\n9 1 7 1 1 3 1\n9 1 7 2 1\n9 1 7\n"),
    ("-", "%%MatrixMarket matrix coordinate pattern symmetric\n%\n4 4 2\n2 1\n3 2\n"),
    (
        "-",
        "%%MatrixMarket MATRIX Coordinate Real General\n4 4 4\n1 2 1D-1\n3 2 -2\n4 4 1\n1 4 0.0\n",
    ),
    ("-", "%%MatrixMarket matrix coordinate complex hermitian\n4 4 3\n2 1 0 1\n3 2 1 0\n4 1 0 0\n"),
    ("-", "4 4 2\n2 1\n3 2\n"),
];

const TABLES: &[(&str, &str)] = &[
    ("-", "a b\nb c\n"),
    ("-", "# Nodes: 3\n# FromNodeId\tToNodeId\na\tb\nb\ta\nb\tc\n"),
    ("-", "% sym positive\n% 2 3 3\na b 1 1999\nb c 2 2001\n"),
    (
        "- threshold=2",
        "a b {'colour': 'x, y', 'weight': 2}\nb c {'weight': np.float64(3.5)}\na c {'weight': 1}\n",
    ),
    ("-", "a b {}\nb c {'x': 1, 'y': 2}\n"),
    ("g.csv", ",first,second\n0,a,b\n1,b,c\n"),
    ("g.csv", ",0,1\n0,a,b\n1,b,c\n"),
    ("g.csv", "Unnamed: 0,weight,Target,Source\n0,1,a,b\n1,1,b,c\n"),
    ("-", "\"V1\" \"V2\" \"w\"\n\"1\" \"a\" \"b\" 1\n\"2\" \"b\" \"c\" 1\n"),
    (
        "- threshold=400",
        "protein1 protein2 fusion combined_score\na b 0 900\nb c 0 400\na c 999 150\n",
    ),
    ("-", "#BioGRID Interaction ID\tGene Interactor A\tGene Interactor B\n7\ta\tb\n9\tb\tc\n"),
    ("- threshold=0.5", "Pairs, by score;;\n;;\nVon;Nach;Wert\na;b;0,9\nb; c ;0,5\na;c;0,1\n;;\n"),
    ("-", "sep=|\nfrom|to\na|b\nb|c"),
    ("-", "Exported on Monday\n\nsource,target\n\"a\", \"b\"\nb,c,\n"),
    ("-", "a b 0,5\nb c 0,25\n"),
    ("- header=yes", "foo,bar\na,b\nb,c\n"),
    ("- columns=1,3", "a pp b\nb pp c\n"),
    ("- score-column=4 threshold=1", "a,b,0,1\nb,c,0,1\na,c,1,0\n"),
    ("- comment=#", "a,b\n#a,c\nb,c\n"),
];

/// Each list of files, with the graph that all of them give.
const SPELLINGS: [(&[(&str, &str)], &str); 5] = [
    (NUMBERED, "4: 1-2 2-3"),
    (matrices::NUMBERED, "4: 1-2 2-3"),
    (TABLES, "3: a-b b-c"),
    (guesses::PAIRS, "3: a-b b-c"),
    (matrices::LABELLED, "3: a-b b-c"),
];

#[test]
fn every_spelling_gives_the_same_graph_in_every_wrapping() {
    for (files, expected) in SPELLINGS {
        for (call, content) in files {
            let marked = || {
                format!("\u{feff}{}", content.trim_start_matches('\u{feff}'))
                    .encode_utf16()
                    .collect::<Vec<_>>()
            };
            let (front, back) = content.as_bytes().split_at(5);
            for bytes in [
                content.as_bytes().to_vec(),
                [gzip(front), gzip(back)].concat(),
                marked().iter().flat_map(|unit| unit.to_le_bytes()).collect(),
                marked().iter().flat_map(|unit| unit.to_be_bytes()).collect(),
            ] {
                let file = read(call, bytes).unwrap_or_else(|error| panic!("{content}: {error}"));
                assert_eq!(summary(&file), expected, "{content}");
            }
        }
    }
}

#[test]
fn names_are_text() {
    for (call, content, expected) in [
        ("-", &b"007 7\n7 40000000000000000000123\n"[..], "3: 007-7 40000000000000000000123-7"),
        ("- encoding=windows-1252", b"\xc4b\tGamma ray\n", "2: Gamma ray-\u{c4}b"),
        ("- encoding=shift_jis", b"\x93\xfa,\x96\x7b\n", "2: \u{65e5}-\u{672c}"),
        ("-", b"\"x,\"\"y\"\"\r\nz\",w\r\n", "2: w-x,\"y\"\r\nz"),
        ("- comment=", b"#a,#b\n", "2: #a-#b"),
        ("-", b"% bip unweighted\n1 1\n1 2\n", "3: L1-R1 L1-R2"),
        ("-", b"p1\tp2\np2\tp3\n", "3: p1-p2 p2-p3"),
    ] {
        assert_eq!(summary(&read(call, content).unwrap()), expected);
    }
}

#[test]
fn what_is_assumed_or_dropped_is_noted() {
    for (content, note) in [
        ("p cep 3 4\n1 2\n2 1\n1 2\n3 3\n", "dropped 1 self-loop; dropped 2 repeated edges"),
        ("from,to,score\na,b,1\n", "took line 1 as the header"),
        ("from,to,score\na,b,2\n", "ignored the scores"),
        ("foo,bar\na,b\n", "took the first row as an edge"),
    ] {
        let notes = read("-", content)
            .unwrap()
            .notes
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join("; ");
        assert!(notes.contains(note), "{notes}");
    }
}

#[test]
fn a_broken_or_ambiguous_file_is_refused_with_line_cause_and_flag() {
    for (call, content, message) in [
        ("-", "p cep 3 2\n1 2\n", "promises 2 edges, but 1"),
        ("-", "p cep 3 1\n1 2\n2 3\n", "promises 1 edge, but 2"),
        ("-", "p cep 3 1\n\n1 4\n", "line 3: vertex 4 is out of range"),
        ("-", "p edge 3 1\ne 0 1\n", "line 2: there is no vertex 0: ids start at 1"),
        ("-", "p edge 3 1\nn 1 -4\n", "line 2: cost -4 is negative"),
        ("-", "p edge 3 1\ne 1\n", "line 2: \"e 1\" is not an edge"),
        ("-", "p cep 3 0\np cep 3 0\n", "line 2: this is a second header"),
        ("-", "p cep 900000000000 1\n", "line 1: 900000000000 vertices are past the limit"),
        ("-", "p cep 400000000 1\n1 2\n", "past the limit of 20000000 that are in no edge"),
        ("g.graph", "400000000 1000000000\n2\n1\n", "promises 1000000000 edges"),
        ("g.graph", "3 2\n2\n1 3\n", "promises 3 vertices, but 2"),
        ("g.graph", "3 2\n2 3\n1\n\n", "line 2: only one of 1 and 3"),
        ("-", "3 3\n2 3\n1 3\n1 2\n", "--format metis; or give --no-header"),
        ("-", "%%MatrixMarket matrix coordinate pattern general\n3 9 1\n1 8\n", "not square"),
        ("-", "%%MatrixMarket matrix array complex general\n1 1\n1 0\n", "only coordinate"),
        ("g.mtx", "3 3 2\n1 2\n", "promises 2 entries, but 1"),
        ("-", "9 3\n1 2\n2 3\n5 9\n", "an edge or the graph's size"),
        ("-", "a b\nb c\nc d e\n", "line 3: this row has 3 fields"),
        ("-", "a,b,1\nb,c,1\nc,,1\n", "line 3: column 2 is empty"),
        ("-", "a,b\n\"b,c\nc,d\n", "line 2: a quote opens here"),
        ("-", "a,b\n#b,c\n", "line 2: this could be a comment or a row"),
        ("-", "0,5,6\n1,6,7\n2,7,8\n", "only count the rows"),
        ("-", ",a,b,c\na,1,0.5,0\nb,0.5,1,0\nc,0,0,1\n", "give --max-distance"),
        ("- threshold=1", "a,b\n", "line 1: a limit needs values"),
        ("- threshold=1", "a,b,1,2\n", "give --score-column"),
        ("- threshold=1", "a;b;1,234\n", "decimals or thousands"),
        ("- threshold=-5", "a;b;-1,234\n", "decimals or thousands"),
        ("-", "a,0.5\nb,0.25\nc,1\n", "a column of scores"),
        ("-", "PK\x03\x04", "workbook"),
        ("-", "<?xml version=\"1.0\"?>\n", "XML"),
        ("-", "", "empty"),
    ] {
        let error = refusal(call, content);
        assert!(error.contains(message), "{content}: {error}");
    }
}

#[test]
fn a_gzip_that_is_cut_short_or_unpacks_without_end_is_refused() {
    let member = gzip("1 2\n".repeat(1 << 18).as_bytes());
    assert!(read("-", &member[..member.len() - 4]).unwrap_err().to_string().contains("cut short"));
    assert!(read("-", member.repeat(5000)).unwrap_err().to_string().contains("100 times its size"));
}

#[test]
fn line_numbers_hold_across_buffers() {
    let content =
        format!("p cep 2 1\r\n{}c{}\r\nfault", "1 2\r\n".repeat(300_000), "x".repeat(700_000));
    assert!(read("-", content).unwrap_err().to_string().contains("line 300003:"));
}

#[test]
fn costs_get_the_same_tolerance_and_apply_whole_or_not_at_all() {
    for content in [
        "2 0.25\n",
        "# vertex cost\n2\t1/4",
        "id;Preis\n2;0,25\n",
        ",node,label,cost\n0,2,x,25e-2\n",
        "2 0,25\n",
    ] {
        let mut file = read("-", "p edge 3 0\nn 1 5\nn 2 6\n").unwrap();
        for broken in ["1 7\n1 8\n", "1 x\n2 1\n", "1 7\n9 1\n", "1 7 8\n"] {
            assert!(file.read_costs(Input::new("c", broken.as_bytes())).is_err(), "{broken}");
        }
        file.read_costs(Input::new("c", content.as_bytes())).unwrap();
        assert_eq!(costs(&file), ["5", "1/4", "1"], "{content}");
    }
    assert_eq!(costs(&read("-", "3 1 110 2\n9 5 7 2\n9 6 7 1\n9 0 7\n").unwrap()), ["5", "6", "0"]);
}

fn written(write: impl Fn(&mut dyn Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn names_stay_text_in_dot_and_in_messages() {
    let file = read("-", "from,to\n\"x\x01\u{9b}\",\"say \"\"x\"\"\n\\&\"\n").unwrap();
    let solution = cvd::solve(&file.graph, &cvd::Options::new()).unwrap();
    let dot = written(|out| file.write_dot(&solution, out));
    assert!(
        dot.contains(r#"[label="say \"x\"\n\\&amp;","#) && dot.contains(r#""x\\u{1}\\u{9b}""#),
        "{dot}"
    );
    let long = "y".repeat(5000);
    for content in
        [format!("p edge 2 0\nn 1 \x1b[2J{}\n", &long[..900]), format!("a,b,1\n\x1b{long},,1\n")]
    {
        let message = refusal("-", content);
        assert!(message.len() < 300 && !message.contains('\x1b'), "{message}");
    }
}

/// `CVD_FUZZ_ROUNDS` makes the seeded tests run longer.
fn rounds() -> u64 {
    std::env::var("CVD_FUZZ_ROUNDS").map_or(3000, |rounds| rounds.parse().unwrap())
}

#[test]
fn any_names_survive_a_table_and_a_solution_file() {
    const PIECES: [&str; 14] =
        ["a", "B", "7", "0", " ", ",", ";", "\t", "\"", "\n", "\r\n", "#", "=", "é"];
    for seed in 0..rounds() {
        let mut rng = Rng::with_seed(seed);
        let mut name =
            || (0..rng.u8(1..5)).map(|_| *rng.choice(&PIECES).unwrap()).collect::<String>();
        let edges: BTreeSet<[String; 2]> =
            (0..9).map(|_| [name(), name()]).filter(|[u, v]| u < v).collect();
        let (separator, ending) = (
            rng.choice([",", ";", "\t", "|", " "]).unwrap(),
            rng.choice(["\n", "\r\n", "\r"]).unwrap(),
        );
        let row = |edge: &[String; 2]| {
            edge.clone().map(|name| format!("\"{}\"", name.replace('"', "\"\""))).join(separator)
                + ending
        };
        let content =
            format!("source{separator}target{ending}{}", edges.iter().map(row).collect::<String>());
        let file = read("- accept=respelt-names,stray-rows", &content)
            .unwrap_or_else(|error| panic!("{content:?}: {error}"));
        assert_eq!(edge_set(&file), edges, "{content:?}");
        let all: Vec<u32> = (0..file.names.count()).collect();
        let list = written(|out| file.write_vertices(&all, out));
        assert_eq!(file.read_vertices(Input::new("list", list.as_bytes())).unwrap(), all);
    }
}

#[test]
fn a_mangled_file_is_read_or_refused_and_never_a_panic() {
    const OVERRIDES: [&str; 16] = [
        "inspect=yes",
        "skip=0",
        "skip=2",
        "quotes=no",
        "decimal-comma=yes",
        "decimal-comma=no",
        "shape=lower",
        "shape=upper",
        "shape=square",
        "diagonal=yes",
        "diagonal=no",
        "labels=none",
        "labels=2",
        "labels=ten",
        "labels=tab",
        "columns=1+2,3+4",
    ];
    let samples: Vec<_> = SPELLINGS.iter().flat_map(|(files, _)| *files).collect();
    let mut outcomes = [0, 0];
    for seed in 0..rounds() {
        let mut rng = Rng::with_seed(seed);
        let (call, content) = rng.choice(&samples).unwrap();
        let mut bytes = content.as_bytes().to_vec();
        for _ in 0..rng.u8(1..5) {
            let (start, donor) =
                (rng.usize(..=bytes.len()), rng.choice(&samples).unwrap().1.as_bytes());
            let (end, from) = (bytes.len().min(start + rng.usize(..4)), rng.usize(..donor.len()));
            let patch = if rng.bool() {
                donor[from..].iter().take(rng.usize(..6)).copied().collect()
            } else {
                vec![rng.u8(..)]
            };
            bytes.splice(start..end, patch);
        }
        let extras = (0..rng.u8(..3)).map(|_| format!(" {}", rng.choice(OVERRIDES).unwrap()));
        let file = read(&format!("{call}{}", extras.collect::<String>()), &bytes);
        outcomes[usize::from(file.is_ok())] += 1;
        if let Ok(mut file) = file {
            let is_found = |(vertex, name): (u32, cvd::formats::Name)| {
                file.names.find(&name.to_string()) == Some(vertex)
            };
            assert!((0..100).zip(file.names.iter()).all(is_found), "{bytes:?}");
            file.describe().unwrap();
            _ = file.read_costs(Input::new("costs", &bytes[..]));
            _ = file.read_previous_files(vec![Input::new(
                "run",
                &[b"vertex,cluster\n", &bytes[..]].concat()[..],
            )]);
            _ = file.read_vertices(Input::new("list", &bytes[..]));
        }
    }
    assert!(outcomes.iter().all(|&count| count > rounds() / 10), "{outcomes:?}");
}

#[test]
fn leading_comments_change_no_reading_until_they_are_past_their_limit() {
    let comments = |mark: &str, bytes: usize| {
        format!("{mark} a line of provenance, of 32 B.\n").repeat(bytes / 32)
    };
    let table = "from;to;distance\nann;bob;0,5\nbob;cy;2\n";
    for bytes in [262_100, 1_200_000] {
        let mut file = read("a.csv max-distance=1", comments("#", bytes) + table).unwrap();
        assert_eq!(summary(&file), "3: ann-bob");
        let given = comments("#", bytes) + "name,cost\nbob,7\n";
        file.read_costs(Input::new("costs", given.as_bytes())).unwrap();
        assert_eq!(costs(&file), ["1", "7", "1"]);
        assert_eq!(
            summary(&read("a", comments("c", bytes) + "p cep 3 1\n1 2\n").unwrap()),
            "3: 1-2"
        );
    }
    let message = refusal("a.csv max-distance=1", comments("#", 18 << 20) + table);
    assert!(
        message.contains("comments before the first row are past the limit of 16 MiB"),
        "{message}"
    );
}

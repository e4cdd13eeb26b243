//! What the reader of tables decides from evidence, and what it will not decide.

use cvd::formats::Input;

use super::{costs, gzip, read, refusal, summary, warnings};

pub const PAIRS: &[(&str, &str)] = &[
    ("- max-distance=1", "ID1,ID2,length,Distance\na,b,90,1\nb,c,80,0\na,c,70,2\n"),
    (
        "- threshold=1 where=cover>=5 where=4<9",
        "from,to,score,cover\na,b,1,5\nb,c,1,8\na,c,1,4\nc,a,1,9\n",
    ),
    ("- mutual=yes", "a b\nb a\nc b\nb c\na c\na c\n"),
    ("- threshold=1", "from,to,weight\na,b,1\na,c,\nc,a,NA\nb,c,2\n"),
    ("- threshold=1", ",,0\na,a,1\na,b,1\na,c,0\nb,c,1\n"),
    ("- threshold=1", "level_0,level_1,0\na,b,1\na,c,0\nb,c,1\n"),
    ("- threshold=1", "3,a,b,1\n7,a,c,0\n8,b,c,1\n"),
    ("- threshold=1", "\"from\" \"to\" \"w\"\n\"2\" \"a\" \"b\" 1\n\"7\" \"b\" \"c\" 1\n"),
    ("- threshold=1 score-column=p", "a b {'p': 1}\nb c {'q': 0, 'p': 2}\na c {'p': 0}\n"),
    ("- threshold=1", "from,to,more,score\na,b,{},1\nb,c,{},1\na,c,{},0\n"),
    ("-", "FID1 IID1 FID2 IID2\nf a f b\nf b g c\n"),
    ("- header=yes", "file,other,one,two\nx,x,a,b\nx,x,b,c\nx,x,b,a\n"),
    ("- header=yes", "p,q,start,end\na,b,1,5\nb,c,2,6\n"),
    ("-", "sample1,sample2\na,b\nb,c\n"),
    ("-", "0,1\na,b\nb,c\n"),
    ("-", "source,target\na,b\nsource,target\nb,c\n"),
    ("-", "a b # close\nb c\nc\n"),
    ("- format=adjacency", "# made by hand\nb a c\na\nc\n"),
    ("- threshold=0.5", "score,key_l,key_r\n0.5,a,b\n0.9,b,c\n0.1,a,c\n"),
    ("- format=adjacency", "b\ta c\n"),
    ("g.adjlist", "b,a,c\na\nc\n"),
    ("- max-distance=2", "sample1,sample2,snp_dist,confidence\na,b,1,.9\nb,c,2,.9\na,c,7,.9\n"),
    ("- max-distance=2", "a b \t 0.5\nb c \t 1.5\na c \t 7.0\n"),
    ("- max-distance=2", "distance,sample2,sample1\n1,b,a\n2,c,b\n7,c,a\n"),
    ("- max-distance=2", "from;to;dist\na;b;1,500\nb;c;0,750\na;c;7,250\n"),
];

#[test]
fn a_row_with_one_name_is_a_vertex() {
    for content in ["a b\nz\nb c\n", "a,b\nb,c\nz,\n", "\"a\",\"b\"\n\"b\",\"c\"\n\"z\",NA\n"] {
        assert_eq!(summary(&read("-", content).unwrap()), "4: a-b b-c");
    }
}

#[test]
fn a_correct_file_gets_no_warning() {
    for (call, content) in PAIRS {
        assert_eq!(warnings(call, content), "", "{content}");
    }
}

#[test]
fn another_kind_of_file_is_refused_by_name() {
    for (call, content, message) in [
        ("-", "Creator \"x\"\nVersion 1\ngraph\n[\n", "GML"),
        ("-", "<?xml version=\"1.0\"?>\n<graphml>\n", "read_graphml"),
        ("-", "% made by hand\n*Vertices 2\n", "Pajek"),
        ("-", "// made by hand\nstrict digraph G {\n", "DOT"),
        ("-", "1 a\n2 b\n#\n1 2\n", "TGF"),
        ("- max-distance=1 score-column=2", "1 2 3\n2 3 3\n", "column 2 is taken twice"),
        (
            "- max-distance=1 score-column=3",
            "d,c,b,a,id\n3,2,1,0,a\n2,1,0,1,b\n1,0,1,2,c\n0,1,2,3,d\n",
            "labels of a matrix",
        ),
        (
            "- max-distance=1",
            "distance,sample2,sample1\n1,b,a\nfar,c,b\n2,c,a\n",
            "line 3: \"far\"",
        ),
        ("-", "PAR1\x15\x04\0\0", "Parquet"),
        ("-", "#mega\n!Title: x;\n", "MEGA"),
        ("-", ">a one\nACGTACGTAC\n>b two\nACGTACGTAA\n", "FASTA"),
        ("-", "CLUSTAL W (1.83) multiple sequence alignment\n\na ACGT\nb ACGA\n", "alignment"),
        ("-", "2 12\na         ACGTACGTACGT\nb         ACGTACGTACGA\n", "alignment"),
        ("-", "a b c\nb a c\nc a b\n", "--format adjacency"),
        ("-", "0 0 1 3 3\n1 2 2 4 5\n", "two long rows"),
        ("-", "Al B Cy D {}\nCy D Ed F {}\n", "blanks"),
        ("-", "a b\nb c\n---\n", "line 3: column 2 is empty"),
        ("-", "(0, 0) (0, 1) {}\n", "tuples"),
        ("-", "id1,id2,dist\na, x,b, x,1\nb, x,c, x,1\n", "but the header 3"),
        ("-", "p edge 2 0\nn 1 2\nn 1 3\n", "line 3: vertex 1 already has the cost 2"),
        ("g.graph threshold=2", "2 1 1\n2 1\n1 3\n", "has the weights"),
        ("g.mtx", "% 3 3 1\n2 1\n", "commented out"),
        ("g.mtx skip=1", "title\n% 3 3 1\n2 1\n", "line 2: the size line is commented out"),
    ] {
        assert!(refusal(call, content).contains(message), "{}", refusal(call, content));
    }
    assert!(refusal("-", b"\x93NUMPY\x01\0v\0{'descr': '<f8'}").contains("NumPy"));
    assert!(refusal("- encoding=utf-8", b"caf\xe9 a\ncaf\xe8 b\n").contains("--encoding"));
}

#[test]
fn stray_quotes_between_tabs_swallow_no_rows() {
    let file = read("-", "query\ttarget\n\"big\tb\nb\tc\nc\t12\"\n").unwrap();
    assert_eq!(summary(&file), "4: \"big-b 12\"-c b-c");
}

#[test]
fn a_melted_matrix_is_pairs_though_its_first_rows_count_up() {
    let cell = |row: u32, column: u32| format!("{row},{column},{}\n", row.abs_diff(column));
    let cells = (1..=250).flat_map(|column| (1..=250).map(move |row| cell(row, column)));
    let file = read("- max-distance=1", format!("Var1,Var2,value\n{}", cells.collect::<String>()));
    assert_eq!(super::edge_set(&file.unwrap()).len(), 249);
}

#[test]
fn v_lines_are_costs_unless_they_are_coordinates() {
    assert_eq!(costs(&read("-", "p edge 2 0\nv 1 5\nv 2 6\n").unwrap()), ["5", "6"]);
    assert_eq!(costs(&read("-", "p edge 2 0\nd 2 L2\nv 1 5\nv 2 6\n").unwrap()), ["1", "1"]);
}

#[test]
fn costs_come_from_pandas_and_r() {
    for content in [
        ",0\na,2\nb,3\n",
        ",cost,group\na,2,7\nb,3,7\n",
        "\"name\" \"cost\"\n\"3\" \"a\" 2\n\"8\" \"b\" 3\n",
    ] {
        let mut file = read("-", "a b\n").unwrap();
        file.read_costs(Input::new("costs", content.as_bytes())).unwrap();
        assert_eq!(costs(&file), ["2", "3"], "{content}");
    }
}

#[test]
fn a_cost_with_another_separator_is_no_title() {
    let mut file = read("-", "a b\nb c\n").unwrap();
    let refusal = file.read_costs(Input::new("costs", &b"b;5\na,3\nc,3\n"[..])).unwrap_err();
    assert!(refusal.to_string().contains("could be a title or a row"), "{refusal}");
    file.read_costs(Input::new("costs", &b"Costs of b\na,3\nc,4\n"[..])).unwrap();
    assert_eq!(costs(&file), ["3", "1", "4"]);
}

#[test]
fn ends_that_count_up_are_no_index_before_fractions() {
    let cause = refusal("- threshold=0.3", "from,to\n1,2,0.5\n2,3,0.9\n3,4,0.2\n");
    assert!(cause.contains("the rows have 3 fields, but the header 2"), "{cause}");
}

#[test]
fn costs_may_be_in_the_graphs_utf_16() {
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let mut file = read("- encoding=utf-16le", wide("a b\n")).unwrap();
    file.read_costs(Input::new("costs", &wide("a 2\nb 3\n")[..])).unwrap();
    assert_eq!(costs(&file), ["2", "3"]);
}

#[test]
fn padding_may_follow_a_gzip_but_nothing_else() {
    let followed_by = |tail: &[u8]| [&gzip(b"a b\n")[..], tail].concat();
    assert_eq!(summary(&read("-", followed_by(&[0; 20_000])).unwrap()), "2: a-b");
    assert!(refusal("-", followed_by(b"b c\nc d\nd e\n")).contains("gzip data is broken"));
}

#[test]
fn headings_of_any_script_are_headings() {
    let chinese = "起点,终点,年份,count\n1,2,2019,1\n2,3,2020,2\n1,3,2020,9\n3,4,2021,1\n";
    assert_eq!(summary(&read("-", chinese).unwrap()), "4: 1-2 1-3 2-3 3-4");
    let russian = "№,Источник,Цель,%\n1,a,b,9\n2,b,c,2\n";
    let call = "- header=yes columns=источник,цель score-column=% threshold=5";
    assert_eq!(summary(&read(call, russian).unwrap()), "3: a-b");
}

#[test]
fn only_the_first_line_of_konect_makes_a_graph_bipartite() {
    for (comment, expected) in [
        ("bip", "2: L1-R1"),
        ("bip posweighted", "2: L1-R1"),
        ("bipolar cohort", "1:"),
        ("bip study", "1:"),
    ] {
        assert_eq!(summary(&read("-", format!("% {comment}\n1 1\n")).unwrap()), expected);
    }
}

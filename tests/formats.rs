//! The readers, on files as people save them.

use cvd::formats::{GraphFile, Input, ReadOptions};

fn read(content: &str) -> cvd::Result<GraphFile> {
    GraphFile::read(Input::new("g", content.as_bytes()), &ReadOptions::default())
}

fn edges(file: &GraphFile) -> Vec<String> {
    let name = |vertex| file.names.get(vertex).unwrap();
    let later = |u| {
        file.graph
            .neighbours(u)
            .unwrap()
            .iter()
            .filter(move |&&v| u < v)
            .map(move |&v| format!("{}-{}", name(u), name(v)))
    };
    (0..file.graph.vertex_count()).flat_map(later).collect()
}

fn costs(file: &GraphFile) -> Vec<String> {
    (0..file.graph.vertex_count())
        .map(|vertex| file.graph.cost(vertex).unwrap().to_string())
        .collect()
}

#[test]
fn every_spelling_gives_the_same_graph() {
    for content in [
        "p cep 4 2\n1 2\n2 3\n",
        "\u{feff}c saved elsewhere\r\n\r\np td 4 2\r\n1 2\r\n2 3\r\n\r\n",
        "p edge  4\t2 \rd 0.3\re 1 2\re 3 2",
        "p col 4 4\ne 1 2\ne 2 3\ne 2 1\ne 3 2\n",
        "p col 4 2\ne 1 2\ne 2 3\ne 2 1\ne 3 2\n",
    ] {
        let file = read(content).unwrap();
        assert_eq!(
            (file.graph.vertex_count(), edges(&file)),
            (4, vec!["1-2".into(), "2-3".into()]),
            "{content}"
        );
    }
}

#[test]
fn what_is_dropped_is_noted() {
    let file = read("p cep 3 4\n1 2\n2 1\n1 2\n3 3\n").unwrap();
    assert_eq!(file.notes, ["dropped 1 self-loop", "dropped 2 repeated edges"]);
}

#[test]
fn a_broken_file_is_refused_with_line_and_cause() {
    for (content, message) in [
        ("p cep 3 2\n1 2\n", "promises 2 edges, but 1"),
        ("p cep 3 1\n1 2\n2 3\n", "promises 1 edge, but 2"),
        ("p cep 3 1\n\n1 4\n", "line 3: vertex 4 is out of range"),
        ("p edge 3 1\ne 0 1\n", "line 2: there is no vertex 0: ids start at 1"),
        ("p edge 3 1\nn 1 -4\n", "line 2: cost -4 is negative"),
        ("p edge 3 1\ne 1\n", "line 2: \"e 1\" is not an edge"),
        ("p cep 3 0\np cep 3 0\n", "line 2: this is a second header"),
        ("p cep 900000000000 1\n", "line 1: 900000000000 vertices are past the limit"),
        ("p cep 400000000 1\n1 2\n", "past the limit of 20000000 that are in no edge"),
    ] {
        let error = read(content).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn line_numbers_hold_across_buffers() {
    let content =
        format!("p cep 2 1\r\n{}c{}\r\nfault", "1 2\r\n".repeat(300_000), "x".repeat(700_000));
    assert!(read(&content).unwrap_err().to_string().contains("line 300003:"));
}

#[test]
fn a_costs_file_applies_whole_or_not_at_all() {
    let mut file = read("p edge 3 0\nn 1 5\nn 2 6\n").unwrap();
    assert!(file.read_costs(Input::new("c", &b"1 7\n1 8\n"[..])).is_err());
    assert_eq!(costs(&file), ["5", "6", "1"]);
    file.read_costs(Input::new("c", &b"2 0.25\n"[..])).unwrap();
    assert_eq!(costs(&file), ["5", "1/4", "1"]);
}

//! The clusters CSV, on its way through a spreadsheet and back.

use cvd::Options;
use cvd::diagnostic::Kind;
use cvd::formats::{Input, OwnColumns, PreviousFiles, ReadOptions};
use fastrand::Rng;

use super::{read, rounds, written};

/// The file that replaces `earlier` after a solve of `pairs`.
fn updated(pairs: &str, earlier: &str) -> String {
    let file = read("-", pairs).unwrap();
    let mut read = file.read_previous_files(vec![Input::new("c.csv", earlier.as_bytes())]).unwrap();
    let options =
        Options::new().attach(read.was_attached).previous(std::mem::take(&mut read.previous));
    let solution = cvd::solve(&file.graph, &options).unwrap();
    written(|out| file.write_solution(&solution, &read.own_columns[0], ',', out))
}

#[test]
fn an_update_keeps_what_the_user_has_added() {
    for (earlier, expected) in [
        (
            "place,vertex,cluster\nward 3,b,4\n,a,4\n",
            "vertex,cluster,size,representative,place\na,4,2,a,\nb,4,2,a,\"ward 3\"\nc,5,1,c,\n",
        ),
        (
            "sep=;\nMay;;\n;;\nvertex;cluster;kg\na;1;7,5\n",
            "May;;\nvertex,cluster,size,representative,kg\na,1,2,a,\"7,5\"\nb,1,2,a,\nc,2,1,c,\n",
        ),
        (
            "vertex,cluster,visit\na,1,x\na,1,y\n",
            "vertex,cluster,size,representative,visit\na,1,2,a,x\na,1,2,a,y\nb,1,2,a,\nc,2,1,c,\n",
        ),
        (
            "vertex,cluster,n\nz,1,7\ny,1,\na,2,\n,,sum\n",
            "vertex,cluster,size,representative,n\na,2,2,a,\nb,2,2,a,\nc,3,1,c,\nz,vanished,,,7\n,vanished,,,sum\n",
        ),
        (
            "vertex,cluster,group,role\na,1,case,admin\n",
            "vertex,cluster,size,representative,group,role\na,1,2,a,case,admin\nb,1,2,a,,\nc,2,1,c,,\n",
        ),
        (
            "vertex,cluster,group\na,1,7\n",
            "vertex,cluster,size,representative,group\na,1,2,a,7\nb,1,2,a,\nc,2,1,c,\n",
        ),
        (
            "vertex,group,cluster,group,role\nz,x,,,\na,case,1,8,core\n",
            "vertex,cluster,group,role,size,representative,group\na,1,8,core,2,a,case\nb,1,8,core,2,a,\nc,2,9,core,1,c,\nz,vanished,,,,,x\n",
        ),
    ] {
        assert_eq!(updated("a,b\nb,a\nc,\n", earlier), expected);
        assert_eq!(updated("a,b\nb,a\nc,\n", expected), expected);
    }
    assert_eq!(
        updated("a,b\nb,a\n", "vertex,cluster,n\nb,3,\na,vanished,7\n"),
        "vertex,cluster,size,representative,n\na,3,2,a,7\nb,3,2,a,\n"
    );
}

#[test]
fn the_number_of_a_vanished_cluster_or_group_is_never_used_again() {
    let between = updated("a b\n", "vertex,cluster,group,role\na,1,1,core\nz,7,5,core\n");
    assert_eq!(
        between,
        "vertex,cluster,group,role,size,representative,greatest_cluster,greatest_group\na,1,1,core,2,a,7,5\nb,1,1,core,2,a,7,5\n"
    );
    let saved =
        "Vertex;Cluster;Group;Role;Greatest_cluster;Greatest_group\r\nb;1,0;1;core;7,0;5\r\n";
    for earlier in [&between[..], saved] {
        assert!(
            updated("a b\nx y\n", earlier)
                .ends_with("b,1,1,core,2,a\nx,8,6,core,2,x\ny,8,6,core,2,x\n")
        );
    }
}

#[test]
fn only_a_name_that_a_spreadsheet_would_run_is_guarded() {
    let file = read("-", "from,to\n-1.5,'t Hart\n=1+1,-inf\n'=x,''\n").unwrap();
    let solution = cvd::solve(&file.graph, &Options::new()).unwrap();
    assert_eq!(
        written(|out| file.write_solution(&solution, &OwnColumns::default(), ',', out)),
        r#"vertex,cluster,size,representative
"'''",1,2,"'''"
"''=x",1,2,"'''"
"'t Hart",2,2,"'t Hart"
-1.5,2,2,"'t Hart"
"'-inf",3,2,"'-inf"
"'=1+1",3,2,"'-inf"
"#
    );
    assert_eq!(file.guarded_name_count(), 4);
    // Version 0.1 guarded these two as well.
    let earlier = "vertex,cluster\n\"'-1.5\",5\n\"''t Hart\",6\n";
    let read = file.read_previous_files(vec![Input::new("old", earlier.as_bytes())]).unwrap();
    assert_eq!(read.previous.clusters.numbers[2..4], [6, 5]);
}

#[test]
fn any_name_comes_back_from_the_file() {
    const PIECES: [&str; 12] = ["a", "1", ".", " ", ",", "\t", "\"", "\n", "'", "-", "=", "é"];
    for seed in 0..rounds() / 10 {
        let mut rng = Rng::with_seed(seed);
        let mut name =
            || (0..rng.u8(1..5)).map(|_| *rng.choice(&PIECES).unwrap()).collect::<String>();
        let rows: String =
            (0..9).map(|row| format!("\"{}\",x{row}\n", name().replace('"', "\"\""))).collect();
        let file = read(
            "- accept=missing-names,respelt-names,stray-rows separator=, quotes=yes",
            format!("from,to\n{rows}"),
        )
        .unwrap();
        let solution = cvd::solve(&file.graph, &Options::new()).unwrap();
        let saved = written(|out| file.write_solution(&solution, &OwnColumns::default(), ',', out));
        let read = file.read_previous_files(vec![Input::new("c", saved.as_bytes())]).unwrap();
        assert_eq!(
            read.previous.clusters.numbers,
            solution.to_previous().unwrap().clusters.numbers,
            "{saved}"
        );
    }
}

fn is_respelt(earlier: &str, today: &str) -> bool {
    let content = format!("vertex,cluster\nkept,1\n\"{earlier}\",2\n");
    let input = Input::new("c", content.as_bytes());
    match PreviousFiles::read(vec![input], &[today, "kept"], &ReadOptions::default()) {
        Err(cvd::Error::Refused(refusal)) => refusal.kind == Kind::RespeltNames,
        read => read.unwrap().previous.clusters.numbers[1] != 1,
    }
}

#[test]
fn changed_names_are_found_in_either_direction() {
    for [one, other] in [
        ["0412", "412"],
        ["412", "412.0"],
        ["1.10", "1.1"],
        ["true", "TRUE"],
        ["a b", "a  b"],
        ["ab-1", "ab.1"],
        ["José", "JosÃ©"],
        ["José", "Jos?"],
        ["样本1", "??1"],
        ["123456789012", "1.23457E+11"],
        ["2310009E13", "2,31E+19"],
        ["12345678901234567", "12345678901234500"],
        ["SEPT2", "2-Sep"],
        ["MARCH1", "2024-03-01 00:00:00"],
        ["3-4", "04/03/2024"],
        ["2024-03-04", "3/4/2024"],
    ] {
        assert!(is_respelt(one, other) && is_respelt(other, one), "{one} {other}");
    }
}

#[test]
fn names_of_one_series_are_no_respellings() {
    for [one, other] in [
        ["412", "413"],
        ["s1", "s10"],
        ["1-12", "11-2"],
        ["北京1", "上海1"],
        ["123456789012", "123456789013"],
        ["12345678901234567", "12345678901234568"],
        ["2024-03-04", "2024-03-05"],
        ["SEPT2", "MARCH1"],
        ["-", ""],
        // These two are one name.
        ["José", "Jose\u{301}"],
    ] {
        assert!(!is_respelt(one, other), "{one} {other}");
    }
}

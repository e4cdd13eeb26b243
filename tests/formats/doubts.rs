//! A doubt stops the reading, and each piece of its advice works when it is followed.

use cvd::diagnostic::{Kind, Setting, Severity};
use cvd::formats::Input;
use cvd::{Diagnostic, Error};

use super::{read, summary};

pub const COPIES: &str = ",a,b,c,d\na,0,0,9,40\nb,0,0,9,40\nc,9,9,0,31\nd,40,40,31,0\n";
pub const ERRORS_ABOVE: &str =
    ",a,b,c,d\na,,.01,.02,.03\nb,.1,,.01,.02\nc,.5,.1,,.03\nd,.9,.6,.8,\n";
const REPEATS: &str = "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 .6\n1 2 .6\n";

/// Each case is a call, a file, and the values that a user would choose for the options that a remedy leaves open.
type Cases = &'static [(&'static str, &'static str, &'static str)];

#[rustfmt::skip]
const REFUSED: &[(Kind, Cases)] = &[
    (Kind::IgnoredValues, &[
        ("-", "from,to,distance\na,b,1\nb,c,40\n", "max-distance=2"),
        ("-", "from,to,cover,snp_dist\na,b,9,1\nb,c,8,40\n", "max-distance=2"),
        ("-", "a b 1\na c 40\nb c 50\n", "max-distance=2 threshold=2"),
        ("-", "p sp 3 3\na 1 2 1\na 1 3 4\na 2 3 5\n", "max-distance=2 threshold=2"),
        ("-", "from,to,match\na,b,1\nb,c,0\n", ""),
        ("-", "from,to,same\na,b,TRUE\nb,c,FALSE\n", ""),
        ("-", "from,to,linked\na,b,t\nb,c,f\n", ""),
        ("-", "a,b,yes\nb,c,no\n", ""),
        ("-", "from,to,year,is_duplicate\na,b,1999,Y\nb,c,2001,N\n", ""),
    ]),
    (Kind::WrongWay, &[
        ("- threshold=1", "from,to,e-value\na,b,1\n", "max-distance=1"),
        ("- threshold=1", "from,to,snp_dist\na,b,1\n", "max-distance=1"),
        ("- max-distance=1", "from,to,similarity\na,b,1\n", "threshold=1"),
        ("- threshold=7", COPIES, "max-distance=7"),
        ("- threshold=2", ",a,b,c\na,0,1,9\nb,1,0,2\nc,9,2,0\n", "max-distance=2"),
        ("- max-distance=0.5", "1 .5 .2\n.5 1 .4\n.2 .4 1\n", "threshold=0.5"),
    ]),
    (Kind::SelfPairs, &[
        ("- max-distance=5", "u,v,w,x,value\na,b,e,f,1\nb,b,f,g,7\nb,c,g,h,2\n", "columns=3,4 threshold=5"),
        ("- threshold=0.5", "left_id,right_id,score\n0,4,.8\n1,1,.7\n2,0,.9\n3,2,.6\n", ""),
        ("- threshold=0.5", "left_id,right_id,score\n0,0,.8\n1,1,.7\n2,2,.9\n1,2,.85\n0,2,.1\n", ""),
    ]),
    (Kind::RepeatedPairs, &[
        ("- max-distance=5", "u,v,dist,w,x\na,b,1,e,f\nb,c,2,f,g\na,b,40,g,h\n", "columns=4,5"),
        ("- threshold=1", REPEATS, ""),
    ]),
    (Kind::Asymmetry, &[
        ("- max-distance=5", "u,v,dist,w,x\na,b,1,e,f\nb,c,2,f,g\nb,a,40,g,h\n", "columns=4,5"),
        ("- max-distance=0.2", ERRORS_ABOVE, ""),
        ("- max-distance=2", ",a,b,c\na,0,1,9\nb,8,0,2\nc,9,2,0\n", ""),
        ("- mutual=yes", "a b\nb c\n", ""),
        ("- mutual=yes threshold=1", "a b 2\nb c 3\n", ""),
    ]),
    (Kind::MissingNames, &[
        ("-", "a NA\nb NA\n", ""),
        ("-", "from,to\na,#N/A\nb,#N/A\n", ""),
        ("-", "from,to\na,??\nb,??\n", ""),
        ("-", "query,neighbour\n0,1\n2,-1\n3,-1\n", ""),
        ("- format=adjacency", "0 1 2\n1 0 -1\n", ""),
    ]),
    (Kind::RespeltNames, &[
        ("-", "1e+05 2\n100000 3\n", ""),
        ("-", "1,2.0\n2,3.0\n", ""),
        ("-", "a b,c\na\u{a0}b,c\n", ""),
        ("-", "José,c\nJosÃ©,c\n", ""),
        ("- max-distance=1", "Var1,Var2,value\nS-1,S.1,0\nS-2,S.1,1\nS-1,S.2,1\nS-2,S.2,0\n", ""),
        ("-", "from,to\n1,X2\n2,X1\n", ""),
    ]),
    (Kind::RoundedNumbers, &[("-", "from,to\n1.23457E+11,1\n1.23457E+11,2\n", "")]),
    (Kind::StrayRows, &[
        ("- threshold=1", "from,to,score\na,b,1\nb,c,2\nTotal: 2 pairs\n", ""),
        ("-", "from,to\nS1,S2\nS2,S3\nTotal,2\n", ""),
        ("-", "from,to\nann,bob\nbob,cy\ntotal,2\n", ""),
        ("-", "1 2\n2 3\nend here\n", ""),
        ("- max-distance=1", "r1 r2 0.01\nr2 r3 0.02\nr3r1 r4 0.01\n r1 0.02\nr4 r5 0.02\n", ""),
    ]),
    (Kind::Ambiguous, &[
        ("-", "", ""),
        ("-", "3 3\n2 3\n1 3\n1 2\n", ""),
        ("-", "9 3\n1 2\n2 3\n5 9\n", ""),
        ("-", "0,1\n1,2\n2,3\n", ""),
        ("-", "Host,Guest\nP1,P2\nP2,P3\n", ""),
        ("-", "person,knows\nann,bob\nbob,cy\n", ""),
        ("- format=adjacency", "item n1 n2\na b c\nb a c\n", ""),
        ("-", "#x b\nb c\n", ""),
        ("-", "a,b\n#b,c\n", ""),
        ("-", "a,b\n#東京,c\n", ""),
        ("-", "from,to\na,b\nb,c\na;c\n", ""),
        ("-", "Network\na b\nb c\n", ""),
        ("-", "a a\nb b\nc c\n", "columns=1,2"),
        ("-", "a b\nb c\nc d e\n", "columns=1,2"),
        ("-", "a b c\nb a c\nc a b\n", "columns=1,2"),
        ("-", "1: 2 3\n2: 1 3\n3: 1 2\n", ""),
        ("-", "0,5,6\n1,6,7\n2,7,8\n", "columns=2,3"),
        ("-", "id,aroC,dnaN,hemD\nx,1,2,1\ny,2,1,1\nz,1,1,3\n", "columns=1,2"),
        ("-", "id,locus1,locus2,locus3\nx,1,2,1\ny,2,1,1\nz,1,1,3\n", "columns=1,2"),
        ("- max-distance=1", "from,to,distance\na,b,10,9\nb,c,3,8\n", ""),
        ("- max-distance=1 columns=from,to", "from,to,distance\na,b,10\nb,c,3\nc,d,4\na,c,0,5\n", ""),
        ("- max-distance=1", "from,to,confidence,km\na,b,0.5,7\n", "score-column=km"),
        ("- max-distance=1", "a,b,weight,km\nx,y,50,1\ny,z,60,2\n", "score-column=km"),
        ("- threshold=1", "a;b;1,234\n", ""),
        ("- max-distance=2", "a b 1\nb c -1\n", "threshold=0"),
        ("- threshold=0.9", "1\n.5 1.1\n.4 .6 1.2\n.1 .2 .3 1.3\n", ""),
        ("-", ",a,b,c\na,0,3,0\nb,3,0,0\nc,0,0,0\n", "max-distance=1 threshold=1"),
    ]),
    (Kind::Options, &[
        ("- threshold=1", "a,b\n", ""),
        ("- threshold=1 format=adjacency", "a b c\n", ""),
        ("- threshold=1 max-distance=2", "a b 1\n", ""),
        ("- within=2", "a b 1\n", "max-distance=1 threshold=3"),
        ("- where=a>1", "p cep 2 1\n1 2\n", ""),
        ("- max-distance=2 score-column=3", COPIES, ""),
    ]),
    (Kind::Malformed, &[
        ("- threshold=50", "from,to,score\n,,%\na,b,90\nb,c,80\n", ""),
        ("-", "a,b\n\"b,c\nc,d\n", ""),
    ]),
];

fn diagnostic(call: &str, content: impl AsRef<[u8]>) -> Diagnostic {
    match read(call, content.as_ref()) {
        Err(cvd::Error::Refused(refusal)) => *refusal,
        other => panic!("{}: {:?}", content.as_ref().escape_ascii(), other.map(|it| summary(&it))),
    }
}

#[test]
fn each_remedy_that_names_an_option_settles_its_refusal() {
    for (kind, (call, content, choices)) in
        REFUSED.iter().flat_map(|(kind, cases)| cases.iter().map(move |case| (*kind, case)))
    {
        let refusal = diagnostic(call, content);
        assert_eq!((refusal.kind, refusal.severity), (kind, Severity::Error), "{content}{refusal}");
        assert!(!refusal.remedies.is_empty() && !refusal.to_string().contains("--"), "{refusal}");
        for remedy in refusal.remedies.iter().filter(|it| it.give.is_some() || it.omit.is_some()) {
            let chosen = |setting: &Setting| match setting.text() {
                Some(value) => format!("{}={value}", setting.option),
                None => choices
                    .split(' ')
                    .find(|it| it.starts_with(setting.option))
                    .expect(content)
                    .to_owned(),
            };
            let kept =
                call.split(' ').filter(|it| remedy.omit.is_none_or(|omit| !it.starts_with(omit)));
            let next: Vec<_> =
                kept.map(str::to_owned).chain(remedy.give.as_ref().map(chosen)).collect();
            read(&next.join(" "), content)
                .unwrap_or_else(|error| panic!("{content}{next:?}: {error}"));
        }
    }
    // A file of costs has a test of its own.
    let mut of_graphs = Kind::DOUBTS.iter().filter(|doubt| **doubt != Kind::MissingCosts);
    assert!(of_graphs.all(|doubt| REFUSED.iter().any(|(kind, _)| kind == doubt)));
}

#[test]
fn an_accepted_doubt_is_a_note_and_an_inspection_warns_of_it() {
    let content = "from,to,distance\na,NA,1\nb,NA,9\n";
    let severities = |call| {
        let notes = read(call, content).unwrap().notes;
        notes
            .iter()
            .filter(|it| it.kind == Kind::MissingNames)
            .map(|it| it.severity)
            .collect::<Vec<_>>()
    };
    assert_eq!(severities("- accept=ignored-values,missing-names"), [Severity::Note]);
    assert_eq!(severities("- inspect=yes"), [Severity::Warning]);
    assert_eq!(diagnostic("- accept=missing-names", content).kind, Kind::IgnoredValues);
    assert!(read("- accept=ambiguous", content).unwrap_err().to_string().contains("not one of"));
}

#[test]
fn ordinary_files_get_no_doubt_and_no_warning() {
    for (call, content, expected) in [
        ("-", "a b 0.5\nb c 7\n", "3: a-b b-c"),
        ("-", "a b 1\nb c 1\na c 1\n", "3: a-b a-c b-c"),
        ("-", "from,to,pvalue\na,b,0.01\nb,c,0.02\n", "3: a-b b-c"),
        ("-", "from,to,weight,directed\na,b,2,0\nb,c,3,0\n", "3: a-b b-c"),
        ("- where=dist<2", "from,to,dist\na,b,1\nb,c,2\n", "3: a-b"),
        ("-", "Ann c\nANN c\n", "3: ANN-c Ann-c"),
        ("-", "007 8\n7 8\n", "3: 007-8 7-8"),
        ("-", "-1 -2\n-2 3\n", "3: -1--2 -2-3"),
        ("-", "a-b x\na.b x\nc-d x\ne-f x\n", "5: a-b-x a.b-x c-d-x e-f-x"),
        ("-", "Ann Lee,Bo Kim\nBo Kim,Cy Roy\nDi Ng\n", "4: Ann Lee-Bo Kim Bo Kim-Cy Roy"),
        ("-", "a is b\nb is c\na has c\nc has d\n", "4: a-b a-c b-c c-d"),
        ("-", "#Nodes: 3\n1 2\n2 3\n", "3: 1-2 2-3"),
        ("- threshold=0.5", "a b .9\nb c .91\nc d .95\ne f 1\n", "6: a-b b-c c-d e-f"),
        ("- threshold=1 mutual=yes", "a b 2\nb a 0\n", "2:"),
        ("- max-distance=1", ",NA,ZA\nNA,0,1\nZA,1,0\n", "2: NA-ZA"),
        // Only one reading makes sense of these.
        ("-", "José,b\nJose\u{301},c\nb,c\n", "3: José-b José-c b-c"),
        ("-", "Jose\u{301},b\nb,c\n", "3: Jose\u{301}-b b-c"),
        ("-", "\u{feff}from,to\na,b\n\u{feff}from,to\n\u{feff}b,c\n", "3: a-b b-c"),
        ("- threshold=1 score-column=r", "#one\tother\tr\tn\na\tb\t1\t0\nb\tc\t0\t7\n", "3: a-b"),
        ("- max-distance=1 header=yes", "#id1,id2,n,dist\na,b,9,1\nb,c,0,7\n", "3: a-b"),
        ("-", "\"a\",\"b\"\n\"b\",NA\n\"c\",NA\n", "3: a-b"),
    ] {
        let file = read(call, content).unwrap_or_else(|error| panic!("{content}{error}"));
        assert_eq!(summary(&file), expected);
        assert!(file.notes.iter().all(|note| note.severity == Severity::Note), "{:?}", file.notes);
    }
}

#[test]
fn a_file_of_costs_without_rows_is_a_doubt() {
    for content in ["", "vertex,cost\n"] {
        let costs = || Input::new("costs", content.as_bytes());
        let refusal = read("-", "a b\nb c\n").unwrap().read_costs(costs()).unwrap_err();
        assert!(matches!(refusal, Error::Refused(it) if it.kind == Kind::MissingCosts));
        read("- accept=missing-costs", "a b\nb c\n").unwrap().read_costs(costs()).unwrap();
    }
}

#[test]
fn a_no_is_found_past_the_sampled_rows() {
    let rows: String =
        (1..999).map(|row| format!("{row},{},{}\n", row + 1, u8::from(row < 990))).collect();
    assert_eq!(diagnostic("-", format!("from,to,match\n{rows}")).kind, Kind::IgnoredValues);
}

#[test]
fn bytes_that_do_not_decode_are_refused_at_their_line() {
    let polish = b"from,to\r\n\xa3ukasz,b\r\n";
    let refusal = diagnostic("pairs.csv", polish);
    assert_eq!((refusal.place.file.as_deref(), refusal.place.line), (Some("pairs.csv"), Some(2)));
    let sentence = refusal.worded(Setting::as_flag);
    assert!(sentence.contains("CSV UTF-8") && sentence.contains("--encoding"), "{sentence}");
    assert_eq!(summary(&read("- encoding=windows-1250", polish).unwrap()), "2: b-Łukasz");

    let late = [&b"1 2\n".repeat(200_000)[..], b"\xe4 c\n"].concat();
    assert_eq!(diagnostic("-", late).place.line, Some(200_001));
    assert_eq!(diagnostic("-", b"a\0 \0b\0").kind, Kind::Encoding);
    assert_eq!(summary(&read("- encoding=utf-16le", b"a\0 \0b\0").unwrap()), "2: a-b");
    // The mark settles the encoding, so naming one would not help.
    let cut = diagnostic("-", b"\xff\xfea\0 \0b\0c");
    assert!(cut.kind == Kind::Encoding && cut.remedies.iter().all(|it| it.give.is_none()));
}

#[test]
fn a_character_may_straddle_any_buffer() {
    let content: String = (0..60_000).map(|row| format!("\u{feff}東{row},é\u{1f600}\n")).collect();
    let file = read("- header=no", content).unwrap();
    assert_eq!(
        file.graph.neighbours(file.names.find("é\u{1f600}").unwrap()).unwrap().len(),
        60_000
    );
    assert!((0..60_000).all(|row| file.names.find(&format!("東{row}")).is_some()));
}

#[test]
fn bgzip_needs_its_end_marker() {
    let member = |content: &[u8]| {
        let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut packer = builder.write(Vec::new(), flate2::Compression::default());
        std::io::Write::write_all(&mut packer, content).unwrap();
        packer.finish().unwrap()
    };
    assert!(diagnostic("-", member(b"a b 2")).cause.contains("end marker"));
    let whole = [member(b"a b 2"), member(b"5\n"), member(b"")].concat();
    assert_eq!(summary(&read("- threshold=25", whole).unwrap()), "2: a-b");
}

#[test]
fn a_pair_with_more_listings_than_the_sample_holds_is_still_compared() {
    let rows = "a,b,9\na,b,1\n".repeat(10_000);
    let Err(Error::Refused(refusal)) =
        read("- max-distance=5", format!("from,to,distance\n{rows}"))
    else {
        panic!("the values of the pair disagree");
    };
    assert_eq!(refusal.kind, Kind::RepeatedPairs);
}

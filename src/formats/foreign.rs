//! Recognises formats that we do not read, and refuses them with advice on how to convert them.
//!
//! Nearly any text parses as an edge list, so without these tests a GML or FASTA file would give a meaningless graph. `input`
//! tests every file for a binary format. `detect` tests for a text format, and only if the user has set no `format`, which thus
//! overrules a wrong guess. A keyword such as `graph` could be the name of a vertex, so most tests ask for a second sign.

use super::fields::{whole_number, words};
use crate::base::text::lower_case;
use crate::diagnostic::Kind;
use crate::error::Result;
use crate::host::memory::List;

/// How many lines are searched for the keyword of a graph format. GML and XML may have a preamble before theirs.
const OPENING_LINES: usize = 5;
/// Only this much of a line is tested for a sequence format, since a whole sequence may be very long.
const JUDGED_BYTES: usize = 200;
/// PHYLIP pads a name to this width, so a line with a sequence is longer.
const PHYLIP_NAME_BYTES: usize = 10;

/// Refuses a known binary format by its magic number. `start` holds the first bytes of the file.
pub(super) fn refuse_binary(start: &[u8]) -> Result<()> {
    let by_pandas = |reader| {
        format!("run python -c \"import pandas; pandas.{reader}('FILE').to_csv('table.csv')\"")
    };
    let (format, advice) = match start {
        // Zip, and the container of Excel's older workbooks.
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            ("a zip file, a workbook or NumPy's npz", "unpack it, or save it as CSV".to_owned())
        }
        // bzip2, xz and Zstandard.
        [b'B', b'Z', b'h', _, b'1', b'A', ..]
        | [0xfd, b'7', b'z', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..] => (
            "packed by another tool, and only gzip is unpacked",
            "pipe it through its own tool".to_owned(),
        ),
        // A control byte must follow, since `PAR1` is also the name of a gene.
        [b'P', b'A', b'R', b'1', 0..=8 | 0x10..=0x1f, ..] => ("Parquet", by_pandas("read_parquet")),
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => {
            ("Arrow or Feather", by_pandas("read_feather"))
        }
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => (
            "a NumPy array",
            "run python -c \"import numpy; numpy.savetxt('table.txt', numpy.load('FILE'))\""
                .to_owned(),
        ),
        [0x89, b'H', b'D', b'F', ..] => ("HDF5", "save its matrix or its pairs as CSV".to_owned()),
        // What R's `saveRDS` and `save` write, once gzip is unpacked.
        [b'X', b'\n', 0, 0, ..] | [b'R', b'D', b'X', b'2' | b'3', b'\n', ..] => {
            ("R data", "save it by write.csv(as.matrix(x), 'table.csv')".to_owned())
        }
        _ => return Ok(()),
    };
    let refusal = Kind::ForeignFormat.says(format!("this is {format}, which is not read"));
    refusal.edit(format!("to convert it, {advice}")).refuse()
}

/// Refuses a known text format by the first lines of the file.
pub(super) fn refuse_text<'l>(first_lines: impl Iterator<Item = &'l [u8]> + Clone) -> Result<()> {
    let non_blank = first_lines.map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let Some((format, advice)) =
        biology_format(non_blank.clone()).or_else(|| graph_format(non_blank))
    else {
        return Ok(());
    };
    let refusal = Kind::ForeignFormat.says(format!("this looks like {format}, which is not read"));
    refusal
        .edit(format!("to convert it, {advice}"))
        .set("format", "edges", "if it is an edge list")
        .refuse()
}

fn contains(line: &[u8], text: &[u8]) -> bool {
    line.windows(text.len()).any(|part| part == text)
}

/// The name of the sequence, alignment or distance format that the non-blank lines are in, and how to convert it.
fn biology_format<'l>(non_blank: impl Iterator<Item = &'l [u8]>) -> Option<(&'static str, String)> {
    const DISTANCES_FIRST: &str = "compute the distances first, for example by snp-dists or mash";
    let opening: List<List<u8>> =
        non_blank.take(3).map(|line| lower_case(&line[..line.len().min(JUDGED_BYTES)])).collect();
    let [first, second, third] =
        [0, 1, 2].map(|index| opening.get(index).map_or(&[][..], |line| &line[..]));
    // Letters, and the marks for a gap, a match, a stop and an unknown site.
    let is_sequence = |word: &[u8]| {
        !word.is_empty()
            && word.iter().all(|byte| byte.is_ascii_alphabetic() || b"-.*?".contains(byte))
    };
    // A PHYLIP alignment has the numbers of sequences and of sites, as in `2 12`, above rows such as `ann       ACGTACGTACGT`.
    let is_two_counts =
        |line: &[u8]| words(line).map(|word| whole_number(word).is_some()).eq([true; 2]);
    let is_named_sequence =
        |line: &[u8]| words(line).last().is_some_and(is_sequence) && line.len() > PHYLIP_NAME_BYTES;
    let (format, advice) = match words(first).next()? {
        b"#mega" => ("MEGA", "export the distances from MEGA as CSV, without standard errors"),
        b"distance" if first == b"distance matrix" && second.starts_with(b"---") => (
            "a matrix of EMBOSS distmat",
            "save its triangle as CSV, with each label before its row",
        ),
        b"#nexus" => ("NEXUS", "save the distances in PHYLIP's layout"),
        b"clustal" | b"muscle" if contains(first, b"alignment") => {
            ("a Clustal alignment", DISTANCES_FIRST)
        }
        b"#" if first.starts_with(b"# stockholm 1") => ("a Stockholm alignment", DISTANCES_FIRST),
        word if word.starts_with(b"##fileformat=vcf") => {
            ("VCF", "compute the distances first, for example by plink")
        }
        [b'>', ..] if is_sequence(second) => {
            ("FASTA, as sequences or an alignment", DISTANCES_FIRST)
        }
        [b'@', ..] if is_sequence(second) && third.starts_with(b"+") => ("FASTQ", DISTANCES_FIRST),
        _ if is_two_counts(first) && is_named_sequence(second) && is_named_sequence(third) => {
            ("a PHYLIP alignment", DISTANCES_FIRST)
        }
        _ => return None,
    };
    Some((format, advice.to_owned()))
}

/// The name of the graph or markup format that the non-blank lines are in, and how to convert it.
fn graph_format<'l>(
    non_blank: impl Iterator<Item = &'l [u8]> + Clone,
) -> Option<(&'static str, String)> {
    // A line that starts with `* ` or `*/` continues a block comment of DOT. Pajek's `*Vertices` is no comment.
    let is_comment = |line: &[u8]| {
        matches!(line, [b'#' | b'%', ..] | [b'/', b'/' | b'*', ..] | [b'*', b' ' | b'/', ..])
    };
    let uncommented = non_blank.clone().filter(|line| !is_comment(line));
    let opening: List<List<u8>> = uncommented.take(OPENING_LINES).map(lower_case).collect();
    let first = &opening.first()?[..];
    let mentions = |tag: &[u8]| opening.iter().any(|line| contains(line, tag));
    let by_networkx = |reader: &str| {
        format!(
            "run python -c \"import networkx as nx; nx.write_adjlist(nx.{reader}, 'graph.adjlist', delimiter='\\t')\""
        )
    };
    Some(if first.starts_with(b"<") && mentions(b"<graphml") {
        ("GraphML", by_networkx("read_graphml('FILE')"))
    } else if first.starts_with(b"<") && mentions(b"<gexf") {
        ("GEXF", by_networkx("read_gexf('FILE')"))
    } else if first.starts_with(b"<") {
        ("XML", "save its pairs as CSV".to_owned())
    } else if is_dot(&opening) {
        ("DOT", by_networkx("nx_pydot.read_dot('FILE')"))
    } else if is_gml(&opening) {
        ("GML", by_networkx("read_gml('FILE', label='id')"))
    } else if first.starts_with(b"*vertices") || first.starts_with(b"*network") {
        ("Pajek", by_networkx("read_pajek('FILE')"))
    } else if matches!(first, [b'{', b'"', ..] | [b'[', b'{' | b'[', ..] | b"{" | b"[") {
        ("JSON", "save its pairs as CSV".to_owned())
    } else if is_trivial_graph_format(non_blank) {
        ("TGF", "run sed '1,/^#/d' FILE > graph.edgelist".to_owned())
    } else {
        return None;
    })
}

/// DOT opens with `[strict] graph` or `digraph`, and a brace. `opening` holds the first lines in lower case, and is not
/// empty.
fn is_dot(opening: &[List<u8>]) -> bool {
    let first = &opening[0];
    let keyword = words(first).find(|word| word != b"strict").unwrap_or_default();
    let keyword = keyword.split(|&byte| byte == b'{').next().unwrap_or_default();
    // NetworkX writes an edge at a vertex named "graph" as `graph b {}` or `graph b {'weight': 1}`.
    let may_be_networkx_edge = first.ends_with(b"{}") || first.contains(&b'\'');
    let opens_here = first.contains(&b'{') && !may_be_networkx_edge;
    let opens_below = opening.get(1).is_some_and(|next| next.starts_with(b"{"));
    matches!(keyword, b"graph" | b"digraph") && (opens_here || opens_below)
}

/// GML opens with `graph [`, after an optional preamble. The bracket may stand on the next line, or directly after the word.
fn is_gml(opening: &[List<u8>]) -> bool {
    let is_preamble =
        |line: &[u8]| matches!(words(line).next(), Some(b"creator" | b"version" | b"comment"));
    let mut body = opening.iter().skip_while(|line| is_preamble(line)).flat_map(|line| words(line));
    matches!([body.next(), body.next()], [Some(b"graph"), Some([b'[', ..])] | [Some(b"graph["), _])
}

/// TGF lists the ids of vertices with their labels (`1 Ann`, `2 Bob`), a lone `#`, and then edges between those ids (`1 2`).
/// An edge list may have a lone `#` too, as an empty comment, so the lines on both sides of it are tested.
fn is_trivial_graph_format<'a>(non_blank: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    // TGF has no comments, so the first line that starts with `#` must be the lone one. `edges` is then the lines after it.
    let mut edges = non_blank.clone().skip_while(|line| !line.starts_with(b"#"));
    if edges.next() != Some(b"#") {
        return false;
    }
    let vertices = non_blank.take_while(|line| line != b"#");
    let mut ids: List<&[u8]> = vertices.clone().filter_map(|line| words(line).next()).collect();
    ids.sort_unstable();
    let is_id = |word: &[u8]| ids.binary_search(&word).is_ok();
    // Signs that the lines above the `#` are no list of vertices. In turn: the edges `a b`, `a c`; a comment such as `% note`;
    // and the edges `a b`, `b c`, `c a`. The last sign also holds if there are no lines.
    let has_repeated_id = ids.windows(2).any(|pair| pair[0] == pair[1]);
    let has_odd_id = ids.iter().any(|id| !id[0].is_ascii_alphanumeric());
    let are_all_labels_ids = vertices.into_iter().all(|line| words(line).nth(1).is_some_and(is_id));
    if has_repeated_id || has_odd_id || are_all_labels_ids {
        return false;
    }
    let has_edges = edges.clone().next().is_some();
    has_edges && edges.all(|line| words(line).take(2).all(is_id))
}

//! The committed header is the one that cbindgen makes, and it keeps all that was ever released.

use std::collections::BTreeSet;
use std::{env, fs};

const COMMITTED: &str = "include/cvd.h";
const RELEASED: &str = "tests/released.h";
const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/cvd.h"));

#[test]
fn the_committed_header_is_current() {
    if env::var_os("CVD_UPDATE_HEADER").is_some() {
        fs::write(COMMITTED, GENERATED).unwrap();
    }
    assert!(
        fs::read_to_string(COMMITTED).unwrap() == GENERATED,
        "{COMMITTED} is stale: run `CVD_UPDATE_HEADER=1 cargo test --test c_header`"
    );
}

/// Each constant, type and function on a line, without comments and the mark for Windows's linker.
fn declarations(header: &str) -> BTreeSet<String> {
    let code: String = header
        .split("/*")
        .map(|part| part.split_once("*/").map_or(part, |(_, after)| after))
        .collect();
    let code = code.replace("CVD_API", "");
    let (directives, rest): (Vec<_>, Vec<_>) =
        code.lines().partition(|line| line.starts_with(['#', '}']) || line.starts_with("extern"));
    let constants = directives
        .iter()
        .filter(|line| line.starts_with("#define CVD_") && line.split(' ').count() > 2);
    let statements = rest.join(" ");
    let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    constants
        .copied()
        .chain(statements.split_inclusive(';'))
        .map(tidy)
        .filter(|line| !line.is_empty())
        .collect()
}

#[test]
fn nothing_that_was_released_is_removed_or_changed() {
    let (current, mut released) =
        (declarations(GENERATED), declarations(&fs::read_to_string(RELEASED).unwrap()));
    let lost: Vec<_> = released.difference(&current).collect();
    assert!(lost.is_empty(), "compiled programs rely on {lost:#?}");
    if env::var_os("CVD_UPDATE_HEADER").is_some() {
        released.clone_from(&current);
        let lines: String = released.iter().map(|line| format!("{line}\n")).collect();
        fs::write(
            RELEASED,
            format!(
                "/* Every declaration of every release. Lines are only ever added. */\n{lines}"
            ),
        )
        .unwrap();
    }
    assert!(released == current, "{RELEASED} lacks new declarations: refresh it with the header");
}

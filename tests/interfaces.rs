//! The committed header is the one that build.rs makes, and both interfaces keep all that was ever released.
//!
//! `tests/released` lists the declarations that each version added. `CVD_UPDATE_HEADER=1` refreshes the
//! header and those lists.

#[path = "support/watchdog.rs"]
mod watchdog;

use std::collections::BTreeSet;
use std::process::{Command, Stdio};
use std::{env, fs};

const COMMITTED: &str = "include/cvd.h";
const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/cvd.h"));
const VERSION: &str = env!("CARGO_PKG_VERSION");
const HEADING: &str = "== ";

fn should_refresh() -> bool {
    env::var_os("CVD_UPDATE_HEADER").is_some()
}

#[test]
fn the_committed_header_is_current() {
    if should_refresh() {
        fs::write(COMMITTED, GENERATED).unwrap();
    }
    assert!(
        fs::read_to_string(COMMITTED).unwrap() == GENERATED,
        "{COMMITTED} is stale: run `CVD_UPDATE_HEADER=1 cargo test --test interfaces`"
    );
}

#[test]
fn the_changelog_and_the_citation_have_this_version() {
    let newest = include_str!("../CHANGELOG.md").lines().find(|line| line.starts_with("## "));
    assert_eq!(newest, Some(&*format!("## {VERSION}")));
    assert!(include_str!("../CITATION.cff").contains(&format!("\nversion: {VERSION}\n")));
}

/// Fails if `current` lacks a declaration of `list`, or has a new one without a new version.
fn hold_to_released(list: &str, current: &BTreeSet<String>) {
    let text = fs::read_to_string(list).unwrap();
    let (headings, released): (BTreeSet<_>, BTreeSet<_>) =
        text.lines().map(str::to_owned).partition(|line| line.starts_with(HEADING));
    let lost: Vec<_> = released.difference(current).collect();
    assert!(lost.is_empty(), "released programs rely on {lost:#?}");

    let added: String = current.difference(&released).map(|line| format!("{line}\n")).collect();
    let heading = format!("{HEADING}{VERSION}");
    if headings.contains(&heading) {
        assert!(
            added.is_empty(),
            "a new interface needs a new version in Cargo.toml. If {VERSION} is not on main yet, \
             remove its section from {list} and refresh. New:\n{added}"
        );
    } else {
        assert!(should_refresh(), "{list} lacks {VERSION}: run this with CVD_UPDATE_HEADER=1");
        fs::write(list, format!("{text}{heading}\n{added}")).unwrap();
    }
}

/// Each constant, type and function on a line, without comments, the version, and the mark for Windows's linker.
fn c_declarations(header: &str) -> BTreeSet<String> {
    let code: String = header
        .split("/*")
        .map(|part| part.split_once("*/").map_or(part, |(_, after)| after))
        .collect();
    let code = code.replace("CVD_API", "");
    let (directives, rest): (Vec<_>, Vec<_>) =
        code.lines().partition(|line| line.starts_with(['#', '}']) || line.starts_with("extern"));
    let constants = directives
        .iter()
        .filter(|line| line.starts_with("#define CVD_") && line.split(' ').count() > 2)
        .map(|line| match line.rsplit_once(' ') {
            Some((name, _)) if name.contains("CVD_VERSION_") => name,
            _ => line,
        });
    let statements = rest.join(" ");
    let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    constants
        .chain(statements.split_inclusive(';'))
        .map(tidy)
        .filter(|line| !line.is_empty())
        .collect()
}

#[test]
fn the_c_interface_keeps_all_that_was_released() {
    hold_to_released("tests/released/c.txt", &c_declarations(GENERATED));
}

#[test]
#[ignore = "builds the documentation, and a tool to read it"]
fn the_rust_interface_keeps_all_that_was_released() {
    let listed = Command::new(".ci/rust-interface/list").stderr(Stdio::inherit()).output().unwrap();
    assert!(listed.status.success());
    let current = String::from_utf8(listed.stdout).unwrap().lines().map(str::to_owned).collect();
    hold_to_released("tests/released/rust.txt", &current);
}

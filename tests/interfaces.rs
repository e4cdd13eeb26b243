//! The committed headers are the ones that build.rs makes. `CVD_UPDATE_HEADER=1` refreshes them.

#[path = "support/watchdog.rs"]
mod watchdog;

use std::{env, fs};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[test]
fn the_committed_headers_are_current() {
    for (committed, generated) in [
        ("include/cvd.h", include_str!(concat!(env!("OUT_DIR"), "/cvd.h"))),
        ("python/private.h", include_str!(concat!(env!("OUT_DIR"), "/private.h"))),
    ] {
        if env::var_os("CVD_UPDATE_HEADER").is_some() {
            fs::write(committed, generated).unwrap();
        }
        assert!(
            fs::read_to_string(committed).unwrap() == generated,
            "{committed} is stale: run `CVD_UPDATE_HEADER=1 cargo test --test interfaces`"
        );
    }
}

#[test]
fn the_changelog_and_the_citation_have_this_version() {
    let newest = include_str!("../CHANGELOG.md").lines().find(|line| line.starts_with("## "));
    assert_eq!(newest, Some(&*format!("## {VERSION}")));
    assert!(include_str!("../CITATION.cff").contains(&format!("\nversion: {VERSION}\n")));
}

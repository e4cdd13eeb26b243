//! The committed header is the one that cbindgen makes.

use std::{env, fs};

const COMMITTED: &str = "include/cvd.h";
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

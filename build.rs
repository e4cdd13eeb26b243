//! The build script. For an install, it sets the shared library's SONAME. For the tests, it also generates the C headers
//! and compiles the C test programs, both into `OUT_DIR`.
//!
//! Only `cargo test` and its like turn on the feature `c-tests`, so a user's build needs neither cbindgen nor cc.

#[cfg(feature = "c-tests")]
#[path = "build_support/c_tests.rs"]
mod c_tests;
#[cfg(feature = "c-tests")]
#[path = "build_support/header.rs"]
mod header;

use std::env;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    set_soname();
    #[cfg(feature = "c-tests")]
    {
        for input in ["cbindgen.toml", "src/ffi", "c_tests"] {
            println!("cargo::rerun-if-changed={input}");
        }
        let out_dir = std::path::PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
        let [public, private] = header::generate()?;
        std::fs::write(out_dir.join("cvd.h"), public)?;
        std::fs::write(out_dir.join("private.h"), private)?;
        c_tests::compile(&out_dir)?;
    }
    Ok(())
}

/// Whether the platform that is compiled for has this `cfg` value, as in `target_is("OS", "linux")`.
fn target_is(key: &str, value: &str) -> bool {
    env::var(format!("CARGO_CFG_TARGET_{key}")).is_ok_and(|actual| actual == value)
}

/// Gives the shared library the SONAME in `CVD_SONAME`, or on Apple's systems that install name. Only the Makefile and
/// CMake set the variable: a library with a SONAME cannot be loaded from where cargo leaves it.
fn set_soname() {
    println!("cargo::rerun-if-env-changed=CVD_SONAME");
    if let Ok(soname) = env::var("CVD_SONAME") {
        let flag = if target_is("VENDOR", "apple") { "-install_name" } else { "-soname" };
        println!("cargo::rustc-cdylib-link-arg=-Wl,{flag},{soname}");
    }
}

//! Generates the C header and compiles the C test programs, both into `OUT_DIR`.
//!
//! The programs stay object files, which `tests/c_programs.rs` links once libcvd exists. Cargo is
//! never told of them, so none of their code reaches the library.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    for input in ["cbindgen.toml", "src/ffi", "c_tests"] {
        println!("cargo::rerun-if-changed={input}");
    }
    // Only an install sets it. With a SONAME, the library cannot be loaded from where cargo leaves it.
    println!("cargo::rerun-if-env-changed=CVD_SONAME");
    if let Ok(soname) = env::var("CVD_SONAME") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{soname}");
    }
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    generate_header(&out_dir)?;
    // The programs use POSIX threads.
    if env::var_os("CARGO_CFG_UNIX").is_some() {
        compile_c_tests(&out_dir)?;
    }
    Ok(())
}

fn generate_header(out_dir: &Path) -> Result<()> {
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml")?)
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write_to_file(out_dir.join("cvd.h"));
    Ok(())
}

fn compile_c_tests(out_dir: &Path) -> Result<()> {
    let mut build = cc::Build::new();
    build.std("c99").include(out_dir);
    build.warnings(true).extra_warnings(true);
    for entry in fs::read_dir("c_tests")? {
        let source = entry?.path();
        if source.extension().is_some_and(|extension| extension == "c") {
            let objects = build.clone().file(&source).try_compile_intermediates()?;
            let name = source.file_name().ok_or("a C source has no name")?;
            fs::rename(&objects[0], out_dir.join(name).with_extension("o"))?;
        }
    }
    let compiler = build.try_get_compiler()?;
    println!("cargo::rustc-env=CVD_CC={}", compiler.path().display());
    Ok(())
}

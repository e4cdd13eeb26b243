//! The part of the build script that compiles the C test programs in `c_tests`.
//!
//! The programs are left as object files, which `tests/c_programs.rs` links once libcvd exists. Cargo is never told of the
//! objects, so none of their code reaches the library. If a program does not compile, the build only warns, and
//! `tests/c_programs.rs` fails.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use crate::{Result, target_is};

/// Writes `NAME.o` for each program into `out_dir`, and lists the names in `c_tests.txt`, one on a line. After any failure
/// the list is empty.
pub fn compile(out_dir: &Path) -> Result<()> {
    let names = compile_all(out_dir).unwrap_or_else(|error| {
        println!("cargo::warning=the C tests cannot run, which the library does not need: {error}");
        String::new()
    });
    Ok(fs::write(out_dir.join("c_tests.txt"), names)?)
}

/// The programs that the target platform can run. A program's folder says what it needs of the system.
fn c_test_sources() -> Result<Vec<PathBuf>> {
    let folders = [
        ("c_tests", true),
        ("c_tests/unix", target_is("FAMILY", "unix")),
        ("c_tests/glibc", target_is("OS", "linux") && target_is("ENV", "gnu")),
    ];
    let mut sources = Vec::new();
    for (folder, _) in folders.into_iter().filter(|&(_, is_supported)| is_supported) {
        sources.extend(files_in(folder, "c")?);
    }
    Ok(sources)
}

fn files_in(folder: &str, extension: &str) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut files = entries.collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|actual| actual == extension));
    files.sort();
    Ok(files)
}

/// Returns the text of `c_tests.txt`.
fn compile_all(out_dir: &Path) -> Result<String> {
    let mut build = cc::Build::new();
    build.std("c99").include(out_dir).include("c_tests");
    build.warnings(true).extra_warnings(true);
    let compiler = build.try_get_compiler()?;
    // `tests/c_programs.rs` links with the same compiler.
    println!("cargo::rustc-env=CVD_CC={}", compiler.path().display());

    // A hash of what every object depends on: the compiler, its flags and the headers.
    let mut shared_inputs = DefaultHasher::new();
    (compiler.path(), compiler.args()).hash(&mut shared_inputs);
    for header in files_in("c_tests", "h")?.into_iter().chain([out_dir.join("cvd.h")]) {
        fs::read(header)?.hash(&mut shared_inputs);
    }
    let mut names = String::new();
    for source in c_test_sources()? {
        let name = source.file_stem().ok_or("a C source has no name")?.display();
        compile_if_changed(&build, &source, &out_dir.join(format!("{name}.o")), &shared_inputs)?;
        names += &format!("{name}\n");
    }
    Ok(names)
}

/// Compiles `source`, unless the hash of its inputs equals the hash stored beside `object`. This saves time, because the
/// build script runs after any edit of `src/ffi`, and most edits leave the header as it was.
fn compile_if_changed(
    build: &cc::Build,
    source: &Path,
    object: &Path,
    shared_inputs: &DefaultHasher,
) -> Result<()> {
    let mut inputs = shared_inputs.clone();
    fs::read(source)?.hash(&mut inputs);
    let (digest, digest_file) = (inputs.finish().to_string(), object.with_extension("digest"));
    if !fs::read_to_string(&digest_file).is_ok_and(|recorded| recorded == digest) {
        fs::rename(&build.clone().file(source).try_compile_intermediates()?[0], object)?;
        fs::write(digest_file, digest)?;
    }
    Ok(())
}

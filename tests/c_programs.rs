//! Links C programs against the libraries of this very build, and runs them.

#![cfg(target_os = "linux")]

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-Werror", "-pedantic"];
const LIBRARIES: [&str; 2] = ["libcvd.so", "libcvd.a"];

/// Cargo builds the libraries beside the test. Those a level up may be left from an older build.
fn library_dir() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

fn compiler() -> Command {
    Command::new(env!("CVD_CC"))
}

/// Runs a command that must succeed without complaint, and returns what it printed.
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && complaints.is_empty(),
        "{command:?}: {}\n{complaints}",
        output.status
    );
    String::from_utf8(output.stdout).unwrap()
}

/// Finishes the compiler command `link` with a library, and returns what the program prints.
/// `launcher` goes before the program on its command line.
fn link_and_run(link: &mut Command, name: &str, library: &str, launcher: &[&str]) -> String {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let program = folder.path().join(name);
    run(link
        .arg(library_dir().join(library))
        .args(["-pthread", "-ldl", "-lm", "-o"])
        .arg(&program));
    run(Command::new("env").args(launcher).arg(&program).env("LD_LIBRARY_PATH", library_dir()))
}

fn c_test_objects() -> Vec<PathBuf> {
    let objects: Vec<_> = fs::read_dir("c_tests")
        .unwrap()
        .map(|entry| PathBuf::from(entry.unwrap().file_name()))
        .filter(|source| source.extension().is_some_and(|extension| extension == "c"))
        .map(|source| Path::new(env!("OUT_DIR")).join(source.with_extension("o")))
        .collect();
    assert!(!objects.is_empty());
    objects
}

fn run_c_tests(library: &str, launcher: &[&str], left_out: &[&str]) {
    let objects = c_test_objects();
    std::thread::scope(|scope| {
        for object in &objects {
            let name = object.file_stem().unwrap().to_str().unwrap();
            if left_out.contains(&name) {
                continue;
            }
            scope.spawn(move || {
                let printed = link_and_run(compiler().arg(object), name, library, launcher);
                assert_eq!(printed, "", "the library must never print, but {name} did");
            });
        }
    });
}

#[test]
fn c_tests_pass_with_the_shared_library() {
    run_c_tests("libcvd.so", &[], &[]);
}

#[test]
fn c_tests_pass_with_the_static_library() {
    run_c_tests("libcvd.a", &[], &[]);
}

/// Valgrind's own memory would count against the caps that `scarcity` sets, and its processor lacks
/// the traps that `host` turns on.
#[test]
#[ignore = "needs valgrind"]
fn c_tests_are_clean_under_valgrind() {
    let valgrind =
        ["valgrind", "--quiet", "--error-exitcode=1", "--leak-check=full", "--fair-sched=yes"];
    run_c_tests("libcvd.so", &valgrind, &["scarcity", "host"]);
}

#[test]
fn the_cpp_header_owns_its_handles_and_throws_its_errors() {
    let mut compile = Command::new("c++");
    compile.args(STRICT).args(["-std=c++17", "-Iinclude", "c_tests/wrapper.cpp"]);
    assert_eq!(link_and_run(&mut compile, "wrapper", "libcvd.so", &[]), "");
}

#[test]
fn the_library_can_be_loaded_and_unloaded_for_ever() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let program = folder.path().join("reload");
    let arguments = ["-std=c99", "-Iinclude", "c_tests/plugin/reload.c", "-ldl", "-o"];
    run(compiler().args(STRICT).args(arguments).arg(&program));
    assert_eq!(run(Command::new(&program).arg(library_dir().join("libcvd.so"))), "");
}

#[test]
fn the_example_prints_its_answer() {
    for library in LIBRARIES {
        let mut compile = compiler();
        compile.args(STRICT).args(["-std=c99", "-Iinclude", "examples/solve.c"]);
        let printed = link_and_run(&mut compile, "example", library, &[]);
        assert_eq!(printed, "delete 2\ncost 0.5, lower bound 0.5\n");
    }
}

#[test]
fn the_readme_shows_the_examples_as_they_are() {
    for example in [include_str!("../examples/solve.c"), include_str!("../examples/solve.py")] {
        assert!(include_str!("../README.md").contains(example));
    }
}

#[test]
fn the_header_stands_alone_in_c99_and_cpp11() {
    for language in [["-xc", "-std=c99"], ["-xc++", "-std=c++11"]] {
        run(compiler().args(STRICT).args(language).args(["-fsyntax-only", "include/cvd.h"]));
    }
}

#[test]
fn the_shared_library_exports_the_header_and_nothing_else() {
    let symbols = run(Command::new("nm")
        .args(["--dynamic", "--defined-only"])
        .arg(library_dir().join("libcvd.so")));
    let exported: BTreeSet<_> =
        symbols.lines().filter_map(|line| line.split_whitespace().last()).collect();

    let header = fs::read_to_string("include/cvd.h").unwrap();
    let declared: BTreeSet<_> = header
        .split([' ', '*', '\n'])
        .filter_map(|word| Some(word.split_once('(')?.0))
        .filter(|name| name.starts_with("cvd_") && !name.ends_with(')'))
        .collect();

    assert!(declared.contains("cvd_solve"));
    assert_eq!(exported, declared);
}

#[test]
fn the_static_library_holds_no_test_program() {
    // nm complains of archive members that have no symbols, so `run` is too strict here.
    let listing = Command::new("nm")
        .args(["--extern-only", "--defined-only"])
        .arg(library_dir().join("libcvd.a"))
        .output()
        .unwrap();
    let symbols = String::from_utf8(listing.stdout).unwrap();
    assert!(symbols.contains(" T cvd_solve\n"));
    assert!(!symbols.contains(" T main\n"));
}

//! Links C programs against the libraries of this very build, and runs them.

// The commands are those of GCC and Clang.
#![cfg(not(target_env = "msvc"))]

#[path = "support/watchdog.rs"]
mod watchdog;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_EXTENSION};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-Werror", "-pedantic"];
const SYSTEM_LIBRARIES: &[&str] = if cfg!(windows) {
    &["-lntdll", "-luserenv", "-lws2_32", "-ldbghelp"]
} else if cfg!(target_vendor = "apple") {
    &["-liconv"]
} else {
    // The last two halve the time of a static link.
    &["-pthread", "-ldl", "-lm", "-Wl,--gc-sections", "-Wl,--strip-debug"]
};

/// Cargo builds the libraries beside the test. Those a level up may be left from an older build.
fn library_dir() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

fn shared_library() -> PathBuf {
    library_dir().join(format!("{DLL_PREFIX}cvd{DLL_SUFFIX}"))
}

fn static_library() -> PathBuf {
    library_dir().join("libcvd.a")
}

fn compiler() -> Command {
    Command::new(option_env!("CVD_CC").unwrap_or("cc"))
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

/// An executable in a folder of its own, where it runs and may write.
struct Program {
    folder: TempDir,
    path: PathBuf,
}

impl Program {
    /// Finishes the compiler command `link`.
    fn new(link: &mut Command, name: &str) -> Self {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let path = folder.path().join(name).with_extension(EXE_EXTENSION);
        run(link.args(SYSTEM_LIBRARIES).arg("-o").arg(&path));
        Self { folder, path }
    }

    /// Returns what the program prints. `launcher` goes before it on the command line.
    fn run(&self, launcher: &[&str]) -> String {
        self.run_with(launcher, &[])
    }

    fn run_with(&self, launcher: &[&str], arguments: &[&str]) -> String {
        let line: Vec<_> = launcher.iter().map(Path::new).chain([self.path.as_path()]).collect();
        let search_path = if cfg!(windows) { "PATH" } else { "LD_LIBRARY_PATH" };
        let inherited = env::var_os(search_path).unwrap_or_default();
        let folders = [library_dir()].into_iter().chain(env::split_paths(&inherited));
        run(Command::new(line[0])
            .args(&line[1..])
            .args(arguments)
            .env(search_path, env::join_paths(folders).unwrap())
            .current_dir(&self.folder))
    }
}

fn run_c_tests(library: &Path, launcher: &[&str], left_out: &[&str]) {
    let names = include_str!(concat!(env!("OUT_DIR"), "/c_tests.txt"));
    assert!(
        names.lines().next().is_some(),
        "build.rs could not compile the C tests, and its warnings say why. \
         After installing a C compiler, run `cargo clean -p cvd`."
    );
    std::thread::scope(|scope| {
        for name in names.lines().filter(|name| !left_out.contains(name)) {
            scope.spawn(move || {
                let object = Path::new(env!("OUT_DIR")).join(name).with_extension("o");
                let printed = Program::new(compiler().arg(object).arg(library), name).run(launcher);
                assert_eq!(printed, "", "the library must never print, but {name} did");
            });
        }
    });
}

#[test]
fn c_tests_pass_with_the_shared_library() {
    run_c_tests(&shared_library(), &[], &[]);
}

#[test]
fn c_tests_pass_with_the_static_library() {
    run_c_tests(&static_library(), &[], &[]);
}

/// Those left out test the process itself, and valgrind brings its own memory, stacks, signals and
/// processor.
#[test]
#[ignore = "needs valgrind"]
fn c_tests_are_clean_under_valgrind() {
    // Inlining only refines a report, and reading it slows every start.
    let valgrind = [
        "valgrind",
        "--quiet",
        "--error-exitcode=1",
        "--leak-check=full",
        "--fair-sched=yes",
        "--read-inline-info=no",
    ];
    let left_out = ["scarcity", "huge_pages", "small_stack", "signals", "floating_point"];
    run_c_tests(&shared_library(), &valgrind, &left_out);
}

#[test]
fn the_cpp_header_owns_its_handles_and_throws_its_errors() {
    let mut compile = Command::new("c++");
    compile.args(STRICT).args(["-std=c++17", "-Iinclude", "c_tests/wrapper.cpp"]);
    let program = Program::new(compile.arg(shared_library()), "wrapper");
    fs::copy("examples/similar.csv", program.folder.path().join("similar.csv")).unwrap();
    assert_eq!(program.run(&[]), "");
}

/// macOS never unloads a library that has thread-local variables.
#[cfg(not(target_vendor = "apple"))]
#[test]
fn the_library_can_be_loaded_and_unloaded_for_ever() {
    let mut compile = compiler();
    compile.args(STRICT).args(["-std=c99", "-Iinclude", "-Ic_tests", "c_tests/plugin/reload.c"]);
    let program = Program::new(&mut compile, "reload");
    assert_eq!(run(Command::new(&program.path).arg(shared_library())), "");
}

#[test]
fn the_example_prints_its_answer() {
    for library in [shared_library(), static_library()] {
        let mut compile = compiler();
        compile.args(STRICT).args(["-std=c99", "-Iinclude", "examples/solve.c"]).arg(library);
        let printed = Program::new(&mut compile, "example").run(&[]);
        assert_eq!(Vec::from_iter(printed.lines()), ["delete 2", "cost 0.5, lower bound 0.5"]);
    }
}

#[test]
fn the_program_at_the_top_of_the_header_prints_its_answer() {
    let comment = include_str!("../include/cvd.h").lines();
    let code = comment.skip_while(|line| !line.contains("#include"));
    let code = code.map_while(|line| line.strip_prefix(" *     "));
    let folder = TempDir::new().unwrap();
    let source = folder.path().join("main.c");
    fs::write(&source, code.flat_map(|line| [line, "\n"]).collect::<String>()).unwrap();
    let mut compile = compiler();
    compile.args(STRICT).args(["-std=c99", "-Iinclude"]).arg(source).arg(shared_library());
    assert_eq!(Program::new(&mut compile, "opening").run(&[]).trim_end(), "delete 2");
}

#[test]
#[ignore = "needs GLPK"]
fn the_glpk_host_agrees_with_brute_force() {
    let mut compile = Command::new("c++");
    compile.args(STRICT).args(["-std=c++17", "-Iinclude", "examples/glpk_host.cpp"]);
    let host = Program::new(compile.arg(shared_library()).arg("-lglpk"), "glpk_host");
    let (mut rng, mut infeasible, mut binding) = (fastrand::Rng::with_seed(63), 0, 0);
    // The powers of ten between which the costs of one model lie.
    let ranges = [(0, 0), (0, 1), (5, 7), (8, 9), (-9, -8), (-9, -5), (-3, 3), (-9, 9)];
    for (least, most) in
        ranges.repeat(std::env::var("CVD_FUZZ_ROUNDS").map_or(50, |it| it.parse().unwrap()))
    {
        let (order, density) = (rng.u32(3..=13), 0.15 + 0.5 * rng.f64());
        let pairs = (0..order).flat_map(|v| (0..v).map(move |u| [u, v]));
        let edges: Vec<_> = pairs.filter(|_| rng.f64() < density).collect();
        let digits = [3, 10_000][rng.usize(..2)];
        let mut cost = |_| {
            f64::from(rng.u32(1..=digits)) / f64::from(digits) * 10f64.powi(rng.i32(least..=most))
        };
        let costs: Vec<f64> = (0..order).map(&mut cost).collect();
        let count = rng.usize(..4);
        let mut budget = || (rng.u32(..1 << order), rng.u32(..=order / 3));
        let budgets: Vec<_> = (0..count).map(|_| budget()).collect();
        let members = |set: u32| (0..order).filter(move |vertex| set >> vertex & 1 == 1);

        let mut graph = format!("p edge {order} {}\n", edges.len());
        graph.extend(edges.iter().map(|[u, v]| format!("e {} {}\n", u + 1, v + 1)));
        graph.extend((1..).zip(&costs).map(|(name, cost)| format!("n {name} {cost:e}\n")));
        let names = |set| members(set).map(|vertex| format!(" {}", vertex + 1)).collect::<String>();
        let lines = budgets.iter().map(|&(set, limit)| format!("{limit}{}\n", names(set)));
        fs::write(host.folder.path().join("graph.clq"), graph).unwrap();
        fs::write(host.folder.path().join("budgets"), lines.collect::<String>()).unwrap();
        let printed = host.run_with(&[], &["graph.clq", "budgets"]);

        let graph = cvd::Graph::from_edges(order, &edges).unwrap();
        let is_solution = |&set: &u32| {
            let verdict = cvd::check(&graph, &Vec::from_iter(members(set))).unwrap();
            matches!(verdict, cvd::Verdict::Valid { .. })
        };
        let cost = |&set: &u32| members(set).map(|vertex| costs[vertex as usize]).sum::<f64>();
        let mut solutions: Vec<_> = (0..1 << order).filter(is_solution).collect();
        let free_optimum = solutions.iter().map(cost).reduce(f64::min);
        solutions.retain(|set| budgets.iter().all(|&(of, limit)| (set & of).count_ones() <= limit));
        let Some(optimum) = solutions.iter().map(cost).reduce(f64::min) else {
            assert_eq!(printed, "infeasible\n", "{edges:?} {costs:?} {budgets:?}");
            infeasible += 1;
            continue;
        };
        let said = printed.strip_prefix("optimal, cost ").and_then(|rest| rest.split_once('\n'));
        let is_optimum = |cost: f64| (cost - optimum).abs() <= 1e-7 * optimum;
        let is_printed = |set: &u32| {
            let line = format!("deleted, counting from 1:{}\n", names(*set));
            is_optimum(cost(set))
                && said.is_some_and(|it| it.1 == line && is_optimum(it.0.parse().unwrap()))
        };
        assert!(
            solutions.iter().any(is_printed),
            "{printed} {optimum} {edges:?} {costs:?} {budgets:?}"
        );
        binding += usize::from(Some(optimum) > free_optimum);
    }
    assert!(infeasible > 10 && binding > 10, "{infeasible} {binding}");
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

#[cfg(target_os = "linux")]
#[test]
fn the_shared_library_exports_the_headers_and_nothing_else() {
    use std::collections::BTreeSet;

    let symbols =
        run(Command::new("nm").args(["--dynamic", "--defined-only"]).arg(shared_library()));
    let exported: BTreeSet<_> =
        symbols.lines().filter_map(|line| line.split_whitespace().last()).collect();

    let header =
        ["include/cvd.h", "python/private.h"].map(|it| fs::read_to_string(it).unwrap()).concat();
    let declared: BTreeSet<_> = header
        .split([' ', '*', '\n'])
        .filter_map(|word| Some(word.split_once('(')?.0))
        .filter(|name| name.starts_with("cvd_") && !name.ends_with(')'))
        .collect();

    assert!(declared.contains("cvd_solve"));
    assert_eq!(exported, declared);
}

#[cfg(target_os = "linux")]
#[test]
fn the_static_library_holds_no_test_program() {
    // nm complains of archive members that have no symbols, so `run` is too strict here.
    let listing = Command::new("nm")
        .args(["--extern-only", "--defined-only"])
        .arg(static_library())
        .output()
        .unwrap();
    let symbols = String::from_utf8(listing.stdout).unwrap();
    assert!(symbols.contains(" T cvd_solve\n"));
    assert!(!symbols.contains(" T main\n"));
}

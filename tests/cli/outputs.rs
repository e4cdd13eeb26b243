//! No output destroys an input, and `-` is standard output.

use super::{BOWTIE, Shell};

#[test]
fn an_output_may_not_name_an_input_or_another_output() {
    let shell = Shell::with(&[
        ("c", "3 2\n"),
        ("k", "3\n"),
        ("v.opb", "1\n"),
        ("old", "vertex,cluster\n1,1\n"),
    ]);
    for line in [
        "solve g.gr -o ./g.gr",
        "solve g.gr --costs c --clusters c",
        "solve g.gr --keep k --dot k",
        "solve g.gr --start k --output k",
        "solve g.gr --delete v.opb --veripb v",
        "solve g.gr --previous old --proof old",
        "solve g.gr --output new --clusters ./new",
        "sweep g.gr --threshold 1 --plot g.gr",
        "bound g.gr --rounds 0 -o g.gr",
        "export g.gr --costs c -o c",
    ] {
        shell.run(line).assert_fails(2, "would overwrite");
    }
    assert_eq!([shell.read("g.gr"), shell.read("c"), shell.read("k")], [BOWTIE, "3 2\n", "3\n"]);
    assert!(!shell.0.path().join("new").exists());
}

#[cfg(unix)]
#[test]
fn a_link_is_seen_through_and_a_device_may_be_named_twice() {
    let shell = Shell::with(&[]);
    std::os::unix::fs::symlink("g.gr", shell.0.path().join("link")).unwrap();
    shell.run("solve g.gr -o link").assert_fails(2, "would overwrite");
    assert_eq!(shell.run("solve g.gr -o /dev/null --clusters /dev/null").status, 0);
}

#[test]
fn a_dash_is_standard_output_and_the_summary_makes_way() {
    let shell = Shell::with(&[]);
    let ran = shell.pipe(BOWTIE.as_bytes(), "solve - -o -");
    assert!(ran.out == "3\n" && ran.err.contains("proved optimal"), "{}{}", ran.out, ran.err);
    assert!(shell.run("solve g.gr --proof -").out.starts_with("cvd-proof 1\n"));
    assert_eq!(shell.run("export g.gr -o -").out, shell.run("export g.gr").out);
    shell.run("solve g.gr -o - --json").assert_fails(2, "--output and --json cannot both");
    shell.run("solve g.gr -o - --dot -").assert_fails(2, "cannot both");
    shell.run("solve g.gr --veripb -").assert_fails(2, "two files");
    assert!(!shell.0.path().join("-").exists());
}

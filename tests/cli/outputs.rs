//! No output loses anything, and `-` is standard output.

use std::fs;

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
        "solve g.gr --start k --clusters k",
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

#[test]
fn a_solution_may_replace_its_start() {
    let shell = Shell::with(&[("best", "3\n6\n")]);
    shell.run("solve g.gr --start best --output best --json").json();
    assert_eq!(shell.read("best"), "3\n");
}

#[test]
fn every_output_is_checked_before_the_graph_is_read() {
    let shell = Shell::with(&[("old", "earlier"), ("locked", "earlier")]);
    let mut permissions = fs::metadata(shell.0.path().join("locked")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(shell.0.path().join("locked"), permissions).unwrap();
    for target in ["no/folder", "old/file", ".", "new/", "locked"] {
        shell
            .run(&format!("solve missing.gr --clusters old --dot {target}"))
            .assert_fails(2, "cannot write");
    }
    assert_eq!([shell.read("old"), shell.read("locked")], ["earlier"; 2]);
    assert_eq!(shell.names().len(), 3);
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_fails_while_it_writes_replaces_nothing() {
    let shell = Shell::with(&[("old", "earlier")]);
    shell.run("solve g.gr -o old --proof /dev/full").assert_fails(2, "cannot write /dev/full");
    let full = fs::File::create("/dev/full").unwrap();
    assert_eq!(shell.command("solve g.gr -o old").stdout(full).status().unwrap().code(), Some(2));
    assert_eq!((&shell.read("old")[..], shell.names().len()), ("earlier", 2));
}

#[cfg(unix)]
#[test]
fn an_output_that_is_an_open_stream_is_added_to_it() {
    for (target, redirection) in
        [("/dev/stdout", ">>"), ("log", ">>"), ("/dev/stderr", "2>>"), ("/dev/fd/3", "3>>")]
    {
        let (shell, script) =
            (Shell::with(&[("log", "earlier\n")]), format!("\"$@\" {redirection} log"));
        let line = format!("solve g.gr -o {target}");
        assert!(
            shell.wrapped(&["sh", "-c", &script, "sh"], &line).output().unwrap().status.success()
        );
        assert_eq!(shell.read("log"), "earlier\n3\n");
    }
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_owner_its_mode_and_its_links() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    let shell = Shell::with(&[("own", ""), ("shared", "")]);
    let [own, shared, twin, link] =
        ["own", "shared", "twin", "link"].map(|name| shell.0.path().join(name));
    fs::set_permissions(&own, fs::Permissions::from_mode(0o640)).unwrap();
    // Only the superuser can give a file away.
    _ = chown(&own, Some(1234), Some(5678));
    fs::hard_link(&shared, twin).unwrap();
    symlink("future", &link).unwrap();
    let facts = |path| fs::metadata(path).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = facts(&own);
    shell.run("solve g.gr --clusters own -o shared --dot link --json").json();
    assert_eq!((facts(&own), &shell.read("twin")[..]), (before, "3\n"));
    assert!(link.is_symlink() && facts(&link) == facts(&shared) && shell.names().len() == 6);
}

#[test]
fn no_control_character_reaches_standard_error() {
    let ran = Shell::with(&[]).run("solve no\x1b[2Jfile");
    ran.assert_fails(2, "no\\u001b[2Jfile");
}

//! Ctrl-C and SIGTERM give the best answer so far, and leave no draft behind.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};

use serde_json::Value;

use super::{Shell, hard_graph};

/// The bit of `signal` in one of the masks of a process.
fn has_in(child: &Child, mask: &str, signal: i32) -> bool {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let bits = status.lines().find_map(|line| line.strip_prefix(mask)).unwrap();
    u64::from_str_radix(bits.trim(), 16).unwrap() >> (signal - 1) & 1 == 1
}

fn wait_until(child: &mut Child, is_ready: impl Fn(&Child) -> bool) {
    while !is_ready(child) {
        assert_eq!(child.try_wait().unwrap(), None, "the command ended before the signal");
        std::thread::yield_now();
    }
}

fn send(child: &Child, signal: i32) {
    Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
}

/// Runs the command with SIGINT at its default or ignored, whatever the tests were started with.
fn start(shell: &Shell, line: &str, handling: &str) -> Child {
    let mut command = shell.wrapped(&["env", handling], line);
    let mut child = command.spawn().unwrap();
    wait_until(&mut child, |child| has_in(child, "SigCgt:", libc::SIGTERM));
    child
}

#[test]
fn the_answer_is_written_and_then_the_signal_ends_the_command() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let shell = Shell::with(&[("hard.gr", &hard_graph())]);
        let child =
            start(&shell, "solve hard.gr --json --time-limit 600 -o best", "--default-signal=INT");
        send(&child, signal);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(signal));
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(answer["stop_reason"], "cancelled");
        assert_eq!(shell.run("check hard.gr best --json").json()["cost"], answer["cost"]);
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let shell = Shell::with(&[("hard.gr", &hard_graph())]);
    let mut child = start(&shell, "solve hard.gr --time-limit 600", "--ignore-signal=INT");
    assert!(has_in(&child, "SigIgn:", libc::SIGINT));
    send(&child, libc::SIGTERM);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
}

#[test]
fn a_second_signal_leaves_the_old_file_and_no_draft() {
    // Nobody reads the picture, which fills the pipe while the draft of the solution exists.
    let shell = Shell::with(&[("hard.gr", &hard_graph()), ("best", "old")]);
    let mut child =
        start(&shell, "solve hard.gr --mode approx -o best --dot -", "--default-signal=INT");
    wait_until(&mut child, |_| shell.names().len() == 4);
    while child.try_wait().unwrap().is_none() {
        send(&child, libc::SIGINT);
    }
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
    assert_eq!((shell.names().len(), &shell.read("best")[..]), (3, "old"));
}

//! `resolint watch` while files come, change and go.

use std::{fs, io::Write};

use resolint_test_support::*;
use serde_json::Value;

use crate::{
    SQUARE, SQUARE_PROOF,
    watch::{FRAT, WASTEFUL, WRONG, summary, with_pairs},
};

fn watch(sandbox: &Sandbox, arguments: &str) -> Background {
    let mut command = sandbox.command();
    command.args(["watch", "in", "--format", "json"]).args(arguments.split_whitespace());
    let watcher = Background::start(command.env("FAULTY_GATE", "gate").env("FAULTY_RUN_MARK", "mark"));
    assert_eq!(summary(&watcher.next_json()), "watching in");
    watcher
}

/// Its jobs wait inside a pass until the file `gate` exists. Returns once one does.
fn watch_gated(sandbox: &Sandbox, arguments: &str) -> Background {
    build_faulty_plugin(&sandbox.path("faulty.so"), &[]);
    sandbox.write("mark", "");
    let watcher = watch(sandbox, &format!("--plugin faulty.so --passes faulty:fault=wait {arguments}"));
    eventually("a job runs", || !sandbox.read("mark").is_empty());
    watcher
}

/// On a busy machine a file may be reported as waiting before its other half has been written.
#[track_caller]
fn next_verdict(watcher: &Background) -> Value {
    std::iter::repeat_with(|| watcher.next_json()).find(|line| line["status"] != "waiting").unwrap()
}

#[track_caller]
fn stop(watcher: Background) {
    watcher.signal("TERM");
    let (exit, mut lines) = watcher.finish();
    lines.retain(|line| line["status"] != "waiting");
    assert_eq!((exit, lines), (Some(0), Vec::new()));
}

#[test]
fn pairs_are_found_however_they_arrive() {
    for arguments in ["", "--poll=0.05"] {
        let sandbox = with_pairs(&[]);
        let watcher = watch(&sandbox, arguments);
        let rename = |from, to| fs::rename(sandbox.path(from), sandbox.path(to)).unwrap();
        sandbox
            .write("in/late.lrat", WASTEFUL)
            .write("in/new/a.cnf", SQUARE)
            .write("in/new/a.lrat", WASTEFUL);
        assert_eq!(summary(&next_verdict(&watcher)), "compressed in/new/a.lrat");
        sandbox.write("in/late.tmp", SQUARE).write("outside/b.cnf", SQUARE).write("outside/b.lrat", WASTEFUL);
        rename("in/late.tmp", "in/late.cnf");
        rename("outside", "in/moved");
        let mut found = [(); 2].map(|()| summary(&next_verdict(&watcher)));
        found.sort();
        assert_eq!(found, ["compressed in/late.lrat", "compressed in/moved/b.lrat"]);
        fs::remove_file(sandbox.path("in/late.lrat")).unwrap();
        eventually("its record goes", || !sandbox.path("in/.resolint/records/late.lrat").exists());
        sandbox.run("check in/late.cnf in/late.min.lrat").exits(0);
        stop(watcher);
    }
}

#[test]
fn a_paused_proof_is_waited_for_and_a_wrong_one_is_reported() {
    let sandbox = with_pairs(&["a", "b"]);
    let mut proof = fs::File::create(sandbox.path("in/a.lrat")).unwrap();
    proof.write_all(&WASTEFUL.as_bytes()[..17]).unwrap();
    sandbox.write("in/b.lrat", WRONG);
    let watcher = watch(&sandbox, "");
    let mut found = [(); 2].map(|()| summary(&watcher.next_json()));
    found.sort();
    assert_eq!(found, ["rejected in/b.lrat", "waiting in/a.lrat"]);
    // The file stays open, as it would under a solver that goes on to other work.
    proof.write_all(&WASTEFUL.as_bytes()[17..]).unwrap();
    assert_eq!(summary(&watcher.next_json()), "compressed in/a.lrat");
    sandbox.write("in/b.lrat", WASTEFUL);
    assert_eq!(summary(&watcher.next_json()), "compressed in/b.lrat");
    stop(watcher);
}

#[test]
fn the_quiet_log_has_only_bad_news() {
    let sandbox = with_pairs(&["a", "b"]);
    sandbox.write("in/b.lrat", WRONG);
    let watcher = Background::start(sandbox.command().args(["watch", "in", "--format=json", "--quiet"]));
    assert_eq!(summary(&watcher.next_json()), "rejected in/b.lrat");
    stop(watcher);
}

#[test]
fn a_frat_proof_is_done_once_its_rival_is_gone() {
    let sandbox = with_pairs(&["a"]);
    sandbox.write("in/a.frat", FRAT);
    let watcher = watch(&sandbox, "");
    let mut found = [(); 2].map(|()| summary(&watcher.next_json()));
    found.sort();
    assert_eq!(found, ["compressed in/a.lrat", "skipped in/a.frat"]);
    ["in/a.min.lrat", "in/a.lrat"].iter().for_each(|file| fs::remove_file(sandbox.path(file)).unwrap());
    assert_eq!(summary(&watcher.next_json()), "compressed in/a.frat");
    stop(watcher);
}

#[test]
fn a_result_that_an_edit_has_overtaken_is_not_published() {
    // Without notifications, only the last look before publishing can tell.
    for arguments in ["--in-place", "--in-place --poll=3600"] {
        let sandbox = with_pairs(&["a"]);
        sandbox.write("in/a.lrat", format!("c {}\n{WASTEFUL}", "padding ".repeat(9)));
        sandbox.write("in/z.cnf", SQUARE).write("in/z.lrat", SQUARE_PROOF);
        let watcher = watch_gated(&sandbox, &format!("{arguments} --jobs 1"));
        sandbox.write("in/a.lrat", &WASTEFUL[..17]).write("gate", "");
        assert_eq!(summary(&next_verdict(&watcher)), "skipped in/z.lrat");
        stop(watcher);
        assert_eq!(sandbox.read("in/a.lrat"), WASTEFUL[..17]);
    }
}

#[test]
fn a_formula_that_changes_during_a_run_starts_it_again() {
    let sandbox = with_pairs(&["a"]);
    sandbox.write("in/a.lrat", "9 1 0 1 2 0\n10 0 9 3 4 0\n");
    let watcher = watch_gated(&sandbox, "");
    sandbox.write("in/a.cnf", SQUARE.replace("2 4", "2 5") + "1 2 0\n");
    eventually("the job runs again", || sandbox.read("mark").lines().count() == 2);
    sandbox.write("gate", "");
    assert_eq!(summary(&next_verdict(&watcher)), "compressed in/a.lrat");
    sandbox.run("check --strict in/a.cnf in/a.min.lrat").exits(0);
    stop(watcher);
}

/// Under Wine, a deleted file keeps its name for as long as it is open.
#[cfg(unix)]
#[test]
fn a_deleted_proof_and_a_stopped_job_leave_nothing() {
    let sandbox = with_pairs(&["a", "b"]);
    let watcher = watch_gated(&sandbox, "--jobs 1");
    assert!(!sandbox.path("in/.resolint/records/b.lrat").exists(), "two jobs run at once");
    fs::remove_file(sandbox.path("in/a.lrat")).unwrap();
    eventually("the next job runs", || sandbox.read("mark").lines().count() == 2);
    stop(watcher);
    assert!(!sandbox.path("in/a.min.lrat").exists() && !sandbox.path("in/b.min.lrat").exists());
    assert_eq!(fs::read_dir(sandbox.path("in/.resolint/staging")).unwrap().count(), 0);
}

/// Wine copies the unoptimised program into memory, which makes a worker too large to keep.
#[cfg(unix)]
#[test]
fn one_worker_serves_job_after_job() {
    let sandbox = with_pairs(&["a", "b"]);
    let watcher = watch_gated(sandbox.write("gate", ""), "--jobs 1");
    assert_eq!(
        [(); 2].map(|()| summary(&next_verdict(&watcher))),
        ["compressed in/a.lrat", "compressed in/b.lrat"]
    );
    assert_eq!(sandbox.read("mark").lines().collect::<std::collections::HashSet<_>>().len(), 1);
    stop(watcher);
}

#[test]
fn a_second_instance_leaves_a_claimed_file_alone() {
    let sandbox = with_pairs(&["a", "b"]);
    let watcher = watch_gated(&sandbox, "--include a.lrat");
    let second = sandbox.run("watch in --once").exits(0);
    second.says("skipped in/a.lrat: another instance is working on it").says("compressed in/b.lrat");
    sandbox.write("gate", "");
    assert_eq!(summary(&watcher.next_json()), "compressed in/a.lrat");
    stop(watcher);
}

#[test]
fn a_crashing_plugin_is_survived_and_its_mended_build_is_picked_up() {
    let sandbox = with_pairs(&["a"]);
    let scheduled = "SCHEDULED_FROM=RESOLINT_EFFORT_FAST";
    build_faulty_plugin(&sandbox.path("faulty.so"), &[scheduled, "FAULT=\"crash\""]);
    let watcher = watch(&sandbox, "--plugin faulty.so --effort fast");
    let line = watcher.next_json();
    assert_eq!(summary(&line), "compressed in/a.lrat");
    assert!(line["warnings"].to_string().contains("plugin `clumsy` crashed"), "{line}");
    build_faulty_plugin(&sandbox.path("faulty.so"), &[scheduled, "FAULT=\"print\""]);
    sandbox.write("in/a.lrat", SQUARE_PROOF);
    let line = next_verdict(&watcher);
    assert!(line["warnings"][0].as_str().unwrap().contains("pass `faulty` printed"), "{line}");
    stop(watcher);
}

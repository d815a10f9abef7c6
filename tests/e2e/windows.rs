//! What only Windows does: it lets one process keep another from a file, and spells one path in many ways.

use std::{fs::File, os::windows::fs::OpenOptionsExt};

use resolint_test_support::{
    Background, Run,
    editor::{Editor, uri_of},
};
use serde_json::json;

use crate::{
    SQUARE, SQUARE_PROOF, example, pair,
    watch::{WASTEFUL, summary, with_pairs},
};

const SHARE_READ: u32 = 1;

fn hold(path: &std::path::Path, share_mode: u32) -> File {
    File::options().read(true).write(share_mode == 0).share_mode(share_mode).open(path).unwrap()
}

#[test]
fn a_file_that_another_program_holds_is_not_lost() {
    let sandbox = pair(SQUARE, WASTEFUL);
    let held = hold(&sandbox.path("a.lrat"), SHARE_READ);
    sandbox.run("compress a.cnf a.lrat --in-place").exits(2).says("another program may have it open");
    assert_eq!(sandbox.read("a.lrat"), WASTEFUL);
    drop(held);
    sandbox.run("compress a.cnf a.lrat --in-place").exits(0).says("replaced a.lrat");
    assert_eq!(sandbox.root().read_dir().unwrap().count(), 2);
    sandbox.run("check a.cnf a.lrat").exits(0);
}

#[test]
fn the_watcher_comes_back_to_a_file_that_it_could_not_open() {
    let sandbox = with_pairs(&[]);
    sandbox.write("in/a.cnf", SQUARE).write("in/a.lrat", WASTEFUL);
    let held = hold(&sandbox.path("in/a.lrat"), 0);
    let watcher = Background::start(sandbox.command().args(["watch", "in", "--format", "json"]));
    assert_eq!([(); 2].map(|()| summary(&watcher.next_json())), ["watching in", "failed in/a.lrat"]);
    drop(held);
    assert_eq!(summary(&watcher.next_json()), "compressed in/a.lrat");
}

#[test]
fn binary_proofs_pass_through_the_standard_streams_unchanged() {
    let sandbox = example();
    let compress = "compress a.cnf a.lrat --passes trim --to lrat-binary -o";
    sandbox.run(&format!("{compress} b.lrat")).exits(0);
    let piped = sandbox.command().args(compress.split(' ')).arg("-").output().unwrap().stdout;
    // A text stream would change a line feed, and would end at Ctrl-Z.
    assert!(piped.contains(&b'\n') && piped.contains(&0x1a));
    assert_eq!(piped, std::fs::read(sandbox.path("b.lrat")).unwrap());
    sandbox.run_with_input("check a.cnf -", &piped).exits(0);
    sandbox.run(&format!("{compress} NUL")).exits(0);
}

#[test]
fn an_input_is_spared_in_any_case_of_its_name() {
    let sandbox = pair(SQUARE, WASTEFUL);
    let shouted = sandbox.path("a.lrat").to_str().unwrap().to_uppercase();
    let run = Run::of(sandbox.command().args(["compress", "a.cnf", "a.lrat", "-o", &shouted]), b"");
    run.exits(2).says("would be overwritten");
    assert_eq!(sandbox.read("a.lrat"), WASTEFUL);
}

#[test]
fn a_proof_follows_the_buffer_of_its_formula_however_the_uris_are_spelt() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    let mut editor = Editor::start(sandbox.command(), sandbox.root(), json!({}), Editor::full_capabilities());
    let proof = uri_of(&sandbox.path("a.lrat"));
    let formula =
        format!("file:///{}", sandbox.path("a.cnf").to_str().unwrap().to_uppercase().replace('\\', "/"));
    editor.open(&proof, SQUARE_PROOF);
    editor.await_findings(&proof);
    let has_error = |editor: &Editor| editor.diagnostics(&proof).iter().any(|found| found["severity"] == 1);
    assert!(!has_error(&editor));
    editor.open(&formula, &SQUARE.replace("-1 -2 0", "-1 2 0"));
    editor.wait_until("the proof fails", has_error);
}

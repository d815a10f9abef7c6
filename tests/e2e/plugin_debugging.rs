//! What resolint tells the author of a pass, and the ways to run one.

use std::env::consts::DLL_SUFFIX;

use resolint_test_support::*;
use serde_json::Value;

use crate::{SQUARE, example, pair, watch::WASTEFUL};

const COMPRESS: &str = "compress a.cnf a.lrat --plugin faulty.so --format json";

fn with_faulty(sandbox: Sandbox, defines: &[&str]) -> Sandbox {
    build_faulty_plugin(&sandbox.path("faulty.so"), defines);
    sandbox
}

#[track_caller]
fn record(run: Run, pass: &str) -> Value {
    run.exits(0).json()["passes"]
        .as_array()
        .unwrap()
        .iter()
        .find(|record| record["name"] == pass)
        .unwrap()
        .clone()
}

#[test]
fn a_rejected_proof_is_described_and_kept() {
    let sandbox = with_faulty(pair(SQUARE, WASTEFUL), &[]);
    let run =
        sandbox.run(&format!("{COMPRESS} --passes faulty:fault=lose-hint --keep-rejected kept")).exits(2);
    let run = run
        .says("in step 0 (counting from 0), the hints reach no conflict")
        .says("that lemma is `1 0`, and comes from step 0 of its job");
    assert_eq!(run.json()["rejected"].as_array().unwrap().len(), 3);
    sandbox.run("check kept/faulty.cnf kept/faulty.lrat").exits(0);
    sandbox.run("check kept/faulty.cnf kept/faulty.rejected.lrat").exits(1).says("(line 1)");
    let again =
        "compress kept/faulty.cnf kept/faulty.lrat --plugin faulty.so --passes faulty:fault=lose-hint";
    sandbox.run(&format!("{again} --keep-rejected kept")).exits(2).says("would be overwritten");
}

#[test]
fn an_offer_is_trimmed_before_it_is_measured() {
    // The pass lets the last step cite the first in the place of the second, and leaves that where it is.
    let sandbox = with_faulty(pair(SQUARE, "5 1 0 1 2 0\n6 1 0 5 0\n7 0 6 3 4 0\n"), &[]);
    let report = sandbox.run(&format!("{COMPRESS} --passes faulty:fault=untrimmed")).exits(0).json();
    assert_eq!(
        [&report["trimmed"]["lemmas"], &report["after"]["lemmas"], &report["passes"][0]["gain"]],
        [3, 2, 1]
    );
}

#[test]
fn the_report_says_what_became_of_a_run() {
    let sandbox = with_faulty(example(), &[]);
    build_c_plugin_against(
        "plugin-api/include",
        "tests/fixtures/plugins/splice.c",
        &sandbox.path("splice.so"),
        &[],
    );
    assert_eq!(
        record(sandbox.run(&format!("{COMPRESS} --passes faulty:fault=toil")), "faulty")["without_offer"],
        1
    );
    let fates = |flags: &str, pass| {
        let record = record(sandbox.run(&format!("{COMPRESS} {flags}")), pass);
        ["cut_off_by_time", "cut_off_by_work", "dropped"].map(|field| record[field].as_u64().unwrap())
    };
    assert_eq!(fates("--passes faulty", "faulty"), [0, 0, 0]);
    assert_eq!(fates("--passes faulty:fault=toil", "faulty"), [0, 1, 0]);
    assert_eq!(fates("--plugin splice.so --passes by-pairs", "by-pairs"), [0, 0, 1]);
    sandbox.write("resolint.toml", "plugin-time-limit = 1");
    assert_eq!(fates("--passes faulty:fault=dawdle", "faulty"), [1, 0, 0]);
}

#[test]
fn what_a_pass_prints_before_it_crashes_arrives_with_a_backtrace() {
    let sandbox = with_faulty(pair(SQUARE, WASTEFUL), &[]);
    let run = sandbox.run(&format!("{COMPRESS} --passes faulty:fault=crash")).exits(2);
    let run = run.says("pass `faulty` printed:\n  | last words").says("stack backtrace:");
    assert!(cfg!(windows) || run.stderr.lines().any(|line| line.ends_with(": run")), "{}", run.stderr);
    sandbox.run("plugins test faulty.so --passes faulty:fault=crash").exits(1).says("  | last words");
}

#[cfg(unix)]
#[test]
fn a_pass_that_never_returns_shows_where_it_is() {
    let sandbox = with_faulty(pair(SQUARE, WASTEFUL), &[]);
    sandbox.write("resolint.toml", "plugin-time-limit = 0.1");
    sandbox.run(&format!("{COMPRESS} --passes faulty:fault=loop")).exits(2).says(": run\n");
}

#[test]
fn a_step_that_was_not_committed_is_named() {
    let sandbox = pair(SQUARE, WASTEFUL);
    build_c_plugin_against(
        "plugin-api/include",
        "tests/fixtures/plugins/splice.c",
        &sandbox.path("splice.so"),
        &["LEFT_OUT=0"],
    );
    let run = sandbox.run("compress a.cnf a.lrat --plugin splice.so --passes by-pairs").exits(2);
    run.says("step 1 (counting from 0) no longer holds: step 0 has no image");
}

#[test]
fn a_named_library_takes_the_place_of_an_installed_one() {
    let sandbox = with_faulty(pair(SQUARE, WASTEFUL), &[]);
    build_faulty_plugin(
        &sandbox.path(&format!(".config/resolint/plugins/old{DLL_SUFFIX}")),
        &["FAULT=\"fail\""],
    );
    sandbox.run("compress a.cnf a.lrat --passes faulty").exits(2).says("out of ideas");
    assert_eq!(sandbox.run(&format!("{COMPRESS} --passes faulty")).exits(0).stderr, "");
    build_faulty_plugin(&sandbox.path("ours.so"), &["PLUGIN_NAME=\"pivots\""]);
    sandbox
        .run("compress a.cnf a.lrat --plugin ours.so --passes recycle-pivots")
        .exits(2)
        .says("already has a pass `faulty`");
    build_faulty_plugin(&sandbox.path("ours.so"), &["PLUGIN_NAME=\"pivots\"", "PASS_NAME=\"ours\""]);
    sandbox
        .run("compress a.cnf a.lrat --plugin ours.so --passes recycle-pivots")
        .exits(2)
        .says("there is no pass");
    std::fs::copy(sandbox.path("ours.so"), sandbox.path("twin.so")).unwrap();
    sandbox.run("plugins --plugin ours.so --plugin twin.so").exits(2).says("cannot load the plugin twin.so");
}

#[test]
fn a_pass_that_is_added_or_scheduled_gets_a_turn_at_the_least_effort() {
    for (defines, passes) in [(&[][..], "auto,faulty"), (&["SCHEDULED_FROM=RESOLINT_EFFORT_FAST"], "auto")] {
        let sandbox = with_faulty(example(), defines);
        for output in ["b.lrat", "b.rpack"] {
            let run = sandbox.run(&format!("{COMPRESS} --effort fast --passes {passes} -o {output}"));
            assert!(run.json()["passes"].as_array().unwrap().len() > 1);
            assert_eq!(record(run, "faulty")["runs"], 1);
        }
    }
}

#[test]
fn lint_runs_the_passes_that_are_named() {
    let sandbox = with_faulty(example(), &[]);
    let codes = |passes: &str| {
        let run = sandbox.run(&format!(
            "lint a.cnf a.lrat --plugin faulty.so --max-findings 0 --format json --passes {passes}"
        ));
        let found = run.exits(0).json()["diagnostics"].take();
        ["clumsy-finding", "redundant-resolution", "smaller-proof"]
            .map(|code| found.to_string().contains(code))
    };
    assert_eq!(codes("faulty:fault=idle-fix"), [true, false, false]);
    assert_eq!(codes("auto,faulty:fault=idle-fix"), [true, true, true]);
    sandbox
        .run("lint a.cnf a.lrat --plugin faulty.so --passes faulty:fault=fail")
        .exits(2)
        .says("out of ideas");
    sandbox.run("lint a.cnf --passes recycle-pivots").exits(2).says("works on proofs");
}

#[test]
fn a_pass_that_lints_without_codes_is_pointed_out() {
    let sandbox = pair(SQUARE, WASTEFUL);
    build_c_plugin_against(
        "plugin-api/include",
        "tests/fixtures/plugins/splice.c",
        &sandbox.path("splice.so"),
        &[],
    );
    sandbox.run("lint a.cnf a.lrat --plugin splice.so").exits(0).says("pass `by-pairs` can report nothing");
}

#[test]
fn the_watcher_fails_where_a_named_pass_does() {
    let sandbox = with_faulty(pair(SQUARE, WASTEFUL), &[]);
    sandbox
        .run("watch . --once --plugin faulty.so --passes faulty:fault=exit")
        .exits(2)
        .says("failed on ./a.lrat: pass `faulty`");
    assert!(!sandbox.path("a.min.lrat").exists());
}

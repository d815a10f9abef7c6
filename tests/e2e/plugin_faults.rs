//! A plugin's mistakes cost one run and give one message.

use resolint_test_support::*;

use crate::{SQUARE, SQUARE_PROOF, pair, watch::WASTEFUL};

const COMPRESS: &str = "compress a.cnf a.lrat --plugin faulty.so --format json --passes";

fn with_faulty_plugin() -> Sandbox {
    let sandbox = pair(SQUARE, WASTEFUL);
    build_faulty_plugin(&sandbox.path("faulty.so"), &[]);
    sandbox
}

#[track_caller]
fn assert_survives(sandbox: &Sandbox, fault: &str, message: &str) {
    let _ = std::fs::remove_file(sandbox.path("a.min.lrat"));
    let run = sandbox.run(&format!("{COMPRESS} faulty:fault={fault},recycle-pivots")).exits(2);
    let own_lines =
        run.stderr.lines().filter(|line| !line.starts_with("  | ") && !line.ends_with(" printed:"));
    assert_eq!(own_lines.count(), 1, "{fault}: {}", run.stderr);
    assert!(run.stderr.contains(&format!("pass `faulty` of plugin `clumsy` {message}")), "{}", run.stderr);
    let report = run.json();
    assert_eq!((&report["passes"][1]["runs"], &report["after"]["lemmas"]), (&1.into(), &2.into()));
    sandbox.run("check a.cnf a.min.lrat").exits(0);
}

#[test]
fn each_fault_is_named_and_the_job_goes_on() {
    let sandbox = with_faulty_plugin();
    for (fault, message) in [
        ("crash", "crashed with a bad memory access"),
        ("abort", "aborted"),
        ("exit", "ended its process with exit code 3"),
        ("fail", "failed: out of ideas"),
        #[cfg(unix)]
        ("scribble", "sent a malformed message"),
        ("null-array", "offered a malformed proof"),
        ("falling-starts", "offered a malformed proof"),
        ("wrong-proof", "offered a wrong proof"),
        ("foreign-step", "offered steps that do not ascend, or that its job does not have"),
        ("last-step", "offered a wrong proof"),
        ("unknown-code", "reported the code \"undeclared\", which it does not declare"),
        ("no-place", "reported a finding at"),
        ("flood", "reported far more findings than its job has places"),
    ] {
        assert_survives(&sandbox, fault, message);
    }
}

#[test]
fn memory_is_limited() {
    let sandbox = with_faulty_plugin();
    sandbox.write("resolint.toml", "plugin-memory-limit = 40");
    assert_survives(&sandbox, "hog", "went over its memory limit of 40 MiB");
}

#[test]
fn time_is_limited() {
    let sandbox = with_faulty_plugin();
    sandbox.write("resolint.toml", "plugin-time-limit = 0.1");
    assert_survives(&sandbox, "loop", "ran past its time limit of 0.1 s and was killed");
    let run = sandbox.run(&format!("{COMPRESS} faulty:fault=dawdle"));
    run.exits(0).says("plugin `clumsy`: was stopped at its time limit of 0.1 s");
}

#[test]
fn standard_streams_are_out_of_a_plugins_reach() {
    let sandbox = with_faulty_plugin();
    let run = sandbox.run(&format!("{COMPRESS} faulty:fault=print")).exits(0);
    assert_eq!(run.json()["verified"], true);
    assert!(run.stderr.lines().count() == 1 + 50_000 && !run.stderr.contains('\x1b'));
    run.says("pass `faulty` printed:\n  | debug").says(" line 49999\n");
    sandbox.run_with_input(&format!("{COMPRESS} faulty:fault=read"), b"the user's").exits(0);
}

/// Gives the run and its worker's id, once the pass has begun.
fn start(sandbox: &Sandbox, fault: &str) -> (Background, String) {
    let mut command = sandbox.command();
    command.args(COMPRESS.split(' ')).arg(format!("faulty:fault={fault}")).env("FAULTY_RUN_MARK", "mark");
    sandbox.write("mark", "");
    let run = Background::start(&mut command);
    eventually("the pass runs", || sandbox.read("mark").ends_with('\n'));
    (run, sandbox.read("mark").trim().to_owned())
}

#[test]
fn a_worker_outlives_an_interrupt_and_offers_its_result() {
    let sandbox = with_faulty_plugin();
    for signal in ["INT", "TERM"] {
        let (run, _) = start(&sandbox, "dawdle");
        run.signal(signal);
        let (exit, lines) = run.finish();
        assert_eq!((exit, &lines[0]["stopped"]), (Some(0), &true.into()));
        assert!(lines[0]["passes"][0]["error"].is_null());
    }
}

#[cfg(unix)]
#[test]
fn a_worker_dies_with_its_parent() {
    let sandbox = with_faulty_plugin();
    let (run, worker) = start(&sandbox, "loop");
    assert_ne!(worker, run.id().to_string());
    let is_alive = || {
        let state =
            Run::of(std::process::Command::new("ps").args(["-o", "stat=", "-p", &worker]), b"").stdout;
        !state.trim().is_empty() && !state.contains('Z')
    };
    assert!(is_alive());
    drop(run);
    eventually("the worker is gone", || !is_alive());
}

#[test]
fn a_library_that_cannot_be_used_is_explained() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    sandbox.write("resolint.toml", "plugin-time-limit = 0.5");
    for (define, message) in [
        ("ABI_MAJOR=2", "it was built for ABI 2.0, but this resolint has ABI 1.1"),
        ("ENTRY=other", "it exports neither `bad_entry` nor `resolint_plugin_entry`"),
        #[cfg(unix)]
        ("CALLS_UNDEFINED", "undefined_function"),
        ("PASS_NAME=\"trim\"", "already has a pass `trim`"),
        ("PASS_NAME=\"Two Words\"", "is not lower-case words joined by hyphens"),
        ("CRASHES_ON_LOAD", "while loading, it aborted"),
        ("HANGS_ON_LOAD", "while loading, it ran past its time limit"),
    ] {
        build_faulty_plugin(&sandbox.path("libbad.so"), &[define]);
        let run = sandbox.run("plugins --plugin libbad.so").exits(2);
        run.says("cannot load the plugin libbad.so: ").says(message);
    }
    let installed = format!(".config/resolint/plugins/namesake{}", std::env::consts::DLL_SUFFIX);
    build_faulty_plugin(&sandbox.path(&installed), &["PLUGIN_NAME=\"trim\""]);
    sandbox.run("plugins").says("there already is a plugin named `trim`");
    sandbox.run("plugins --plugin a.cnf").exits(2).says("cannot load the plugin a.cnf");
    sandbox.run("plugins --plugin absent.so").exits(2).says("cannot load the plugin absent.so: ");
    // One that nobody asked for by name only warns, and `check` does not even look.
    sandbox.write(&format!(".config/resolint/plugins/junk{}", std::env::consts::DLL_SUFFIX), "junk");
    sandbox.run("compress a.cnf a.lrat").exits(0).says("warning: cannot load the plugin");
    assert_eq!(sandbox.run("check a.cnf a.lrat").exits(0).stderr, "");
}

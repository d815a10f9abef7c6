//! `resolint watch --once`: what is written where, and what is remembered.

use std::fs;
#[cfg(unix)]
use std::os::unix::fs::{PermissionsExt, symlink};

use resolint_test_support::*;
use serde_json::Value;

use crate::{SQUARE, SQUARE_PROOF, sandbox};

/// [`SQUARE_PROOF`] after a lemma that it does not need.
pub const WASTEFUL: &str = "5 2 0 1 3 0\n6 1 0 1 2 0\n7 0 6 3 4 0\n";
pub const WRONG: &str = "5 1 0 1 3 0\n6 0 5 3 4 0\n";
pub const FRAT: &str = "o 1 1 2 0\no 2 1 -2 0\no 3 -1 2 0\no 4 -1 -2 0\na 5 1 0\na 6 0\n";

/// Each name gets a formula and a wasteful proof.
pub fn with_pairs(names: &[&str]) -> Sandbox {
    let sandbox = sandbox();
    fs::create_dir(sandbox.path("in")).unwrap();
    for name in names {
        sandbox.write(&format!("in/{name}.cnf"), SQUARE).write(&format!("in/{name}.lrat"), WASTEFUL);
    }
    sandbox
}

pub fn summary(line: &Value) -> String {
    format!(
        "{} {}",
        line["status"].as_str().unwrap(),
        line["path"].as_str().unwrap().replace(std::path::MAIN_SEPARATOR, "/")
    )
}

fn native(paths: &str) -> String {
    paths.replace('/', std::path::MAIN_SEPARATOR_STR)
}

#[track_caller]
fn once(sandbox: &Sandbox, arguments: &str, exit: i32) -> Vec<String> {
    let run = sandbox.run(&format!("watch --once --format json {arguments}")).exits(exit);
    let mut lines: Vec<_> =
        run.stdout.lines().map(|line| summary(&serde_json::from_str(line).unwrap())).collect();
    lines.sort();
    lines
}

#[test]
fn the_backlog_is_done_and_not_repeated() {
    let sandbox = with_pairs(&["a", "deep/er/b", ".hidden/c"]);
    assert_eq!(once(&sandbox, "in", 0), ["compressed in/a.lrat", "compressed in/deep/er/b.lrat"]);
    assert_eq!(sandbox.read("in/a.lrat"), WASTEFUL);
    sandbox.run("compress in/a.cnf in/a.lrat -o same.lrat").exits(0);
    assert_eq!(sandbox.read("in/deep/er/b.min.lrat"), sandbox.read("same.lrat"));
    assert_eq!(once(&sandbox, "./in/ in/deep", 0), ["skipped ./in/a.lrat", "skipped ./in/deep/er/b.lrat"]);

    let record = "in/.resolint/records/a.lrat";
    let later_version = || sandbox.read(record).replace("\"version\":1", "\"version\":2");
    let reasons_to_redo: [&dyn Fn(); 5] = [
        &|| _ = sandbox.write("in/a.lrat", SQUARE_PROOF),
        &|| _ = sandbox.write("in/a.cnf", format!("c edited\n{SQUARE}")),
        &|| fs::remove_file(sandbox.path("in/a.min.lrat")).unwrap(),
        &|| _ = sandbox.write(record, later_version()),
        &|| _ = sandbox.write(record, "{\"vers"),
    ];
    for reason in reasons_to_redo {
        reason();
        assert_eq!(once(&sandbox, "in", 0), ["compressed in/a.lrat", "skipped in/deep/er/b.lrat"]);
    }
    assert_eq!(once(&sandbox, "in/deep --effort fast", 0), ["compressed in/deep/er/b.lrat"]);
}

#[cfg(unix)]
#[test]
fn each_file_gets_one_line_and_the_worst_sets_the_exit_code() {
    let sandbox = with_pairs(&["good", "wrong", "unfinished", "half"]);
    sandbox.write("in/unfinished.lrat", &WASTEFUL[..17]).write("in/lonely\n.lrat", WASTEFUL);
    sandbox.write("in/half.cnf", &SQUARE[..23]).write("in/wrong.lrat", WRONG);
    for good in ["compressed in/good.lrat to in/good.min.lrat: ", "skipped in/good.lrat: up to date"] {
        let run = sandbox.run("watch in --once").exits(1).says(good);
        assert_eq!(run.stdout.lines().count(), 5);
        run.says("rejected in/wrong.lrat: line 1: ")
            .says("waiting for in/unfinished.lrat: it ends before the empty clause")
            .says("waiting for in/half.lrat: in/half.cnf has 2 of the 4 clauses that it declares")
            .says("waiting for in/lonely .lrat: it has no formula");
    }
    assert_eq!(sandbox.run("watch in --once --quiet").exits(1).stdout.lines().count(), 4);
    sandbox.run("watch in --once --quiet --include unfinished.*").exits(1).says("waiting for");
    assert!(
        ["wrong", "unfinished", "half"]
            .iter()
            .all(|name| !sandbox.path(&format!("in/{name}.min.lrat")).exists())
    );
    sandbox.run("watch absent").exits(2).says("cannot use the folder absent");
    sandbox.run("watch in --include a[").exits(2).says("a[");
    sandbox.run("watch in --passes nothing").exits(2).says("there is no pass `nothing`");
}

#[test]
fn flags_with_a_meaning_of_their_own_are_explained_and_heeded() {
    let sandbox = with_pairs(&["a"]);
    sandbox.run("watch --help").exits(0).says("Files to do at once").says("the search on each file");
    sandbox.run("watch in --poll 5").exits(2).says("`--poll=5`");
    for (arguments, seconds) in [("watch in --once --time-limit 7", 7), ("--time-limit 8 watch in --once", 8)]
    {
        sandbox.run(arguments).exits(0);
        assert!(sandbox.read("in/.resolint/records/a.lrat").contains(&format!("\"secs\":{seconds}")));
    }
}

#[test]
fn the_log_has_the_fields_of_compress_and_mes() {
    let sandbox = with_pairs(&["a"]);
    let logged = sandbox.run("watch in --once --format json").exits(0).json();
    let compressed = sandbox.run(&native("compress in/a.cnf in/a.lrat --format json")).exits(0).json();
    for field in ["output", "before", "trimmed", "after"] {
        assert_eq!(logged.get(field), Some(&compressed[field]), "{field}");
    }
    let logged = sandbox.run("watch in --once --mes --include *.cnf --format json").exits(0).json();
    let reduced = sandbox.run(&native("mes in/a.cnf --format json")).exits(0).json();
    for field in ["output", "kept", "removed", "minimal"] {
        assert_eq!(logged.get(field), Some(&reduced[field]), "{field}");
    }
}

#[test]
fn a_rejection_has_the_fields_of_a_diagnostic() {
    for (name, text) in [("in/a.lrat", WRONG), ("in/a.cnf", "p wcnf 1 1 5\n5 1 0\n")] {
        let sandbox = with_pairs(&["a"]);
        let logged = sandbox.write(name, text).run("watch in --once --format json").exits(1).json();
        let checked = sandbox.run(&native("check in/a.cnf in/a.lrat --format json")).exits(1).json();
        for field in ["code", "message", "file", "offset", "line", "column"] {
            assert_eq!(logged.get(field), Some(&checked["diagnostics"][0][field]), "{field}");
        }
    }
}

#[test]
fn no_beginning_of_a_proof_is_called_wrong() {
    let sandbox = sandbox();
    let formula = "p cnf 70 4\n1 70 0\n1 -70 0\n-1 70 0\n-1 -70 0\n";
    sandbox.write("a.cnf", formula).write("a.lrat", "5 -70 0 2 4 0\n6 0 5 1 3 0\n");
    let mut prefixes = 0;
    for (format, extension) in [
        ("lrat", "lrat"),
        ("lrat-binary", "lrat"),
        ("drat", "drat"),
        ("drat-binary", "drat"),
        ("tracecheck", "trace"),
        ("lrat", "lrat.gz"),
    ] {
        sandbox
            .run(&format!("compress a.cnf a.lrat --passes trim --to {format} -o whole.{extension}"))
            .exits(0);
        let whole = fs::read(sandbox.path(&format!("whole.{extension}"))).unwrap();
        for length in 0..whole.len() {
            sandbox.write(&format!("in/{format}-{length}.{extension}"), &whole[..length]);
            prefixes += 1;
        }
    }
    sandbox.write("resolint.toml", "[[pair]]\nproofs = 'in/*-*'\nformula = 'a.cnf'");
    for length in 0..formula.len() {
        sandbox.write(&format!("in/{length}.cnf"), &formula[..length]);
        sandbox.write(&format!("in/{length}.lrat"), sandbox.read("a.lrat"));
    }
    let run = sandbox.run("watch in --once --passes trim").exits(1);
    assert!(!run.stdout.contains("rejected"), "{}", run.stdout);
    assert_eq!(run.stdout.lines().count(), prefixes + formula.len());
}

#[cfg(unix)]
#[test]
fn read_only_results_and_linked_inputs_are_not_replaced() {
    let sandbox = with_pairs(&["a"]);
    sandbox.write("in/a.min.lrat", "precious");
    fs::set_permissions(sandbox.path("in/a.min.lrat"), fs::Permissions::from_mode(0o444)).unwrap();
    sandbox.run("watch in --once").exits(2).says("read-only");
    assert_eq!(sandbox.read("in/a.min.lrat"), "precious");
    fs::rename(sandbox.path("in/a.lrat"), sandbox.path("real.lrat")).unwrap();
    symlink("../real.lrat", sandbox.path("in/a.lrat")).unwrap();
    assert_eq!(once(&sandbox, "in --in-place", 0), ["skipped in/a.lrat"]);
    assert!(sandbox.path("in/a.lrat").is_symlink());
}

#[test]
fn settings_choose_the_files_and_the_place_of_their_results() {
    let sandbox = with_pairs(&["a", "sub/b", "old/c"]);
    sandbox.write("in/sub/d.cnf", "p cnf 2 2\n1 0\n1 2 0\n");
    sandbox.write("resolint.toml", "[watch]\nexclude = ['old', '*b.cnf']\nout-dir = 'in/out'\nmes = true");
    let expected = ["compressed in/sub/b.lrat", "reduced in/sub/d.cnf"];
    assert_eq!(once(&sandbox, "in --include sub --include old/*", 0), expected);
    assert_eq!(sandbox.read("in/out/in/sub/d.min.cnf"), "p cnf 2 1\n1 0\n");
    sandbox.run("check in/sub/b.cnf in/out/in/sub/b.min.lrat").exits(0);
    assert!(!sandbox.path("in/sub/.resolint").exists());

    assert_eq!(once(&sandbox, "in/sub in/old --out-dir both --exclude *.cnf", 0).len(), 2);
    assert!(sandbox.path("both/sub/b.min.lrat").exists() && sandbox.path("both/old/c.min.lrat").exists());
    sandbox.write("resolint.toml", "[watch]\nin-place = true");
    sandbox.run("watch in --once").exits(2).says("unknown field `in-place`");
}

#[test]
fn proofs_of_one_formula_do_not_share_a_result() {
    let sandbox = with_pairs(&["a"]);
    sandbox.write("in/a.frat", FRAT).write("in/a.drup", "1 0\n0\n").write("in/a.drat", "2 0\n0\n");
    sandbox.write("in/b.frat", FRAT).write("in/b.cnf", SQUARE);
    assert_eq!(once(&sandbox, "in", 0).pop().unwrap(), "skipped in/a.frat");
    for result in ["a.min.lrat", "a.min.drup", "a.min.drat", "b.min.lrat"] {
        sandbox.run(&format!("check in/a.cnf in/{result}")).exits(0);
    }
}

#[test]
fn results_have_the_names_that_compress_and_mes_give() {
    let sandbox = sandbox();
    sandbox.write("in/a.dimacs", SQUARE).write("in/a.drup", "1 0\n0\n");
    once(&sandbox, "in --mes", 0);
    sandbox.run("compress in/a.dimacs in/a.drup").exits(0).says("replaced in/a.min.drup");
    sandbox.run("mes in/a.dimacs").exits(0).says("replaced in/a.min.dimacs");
}

#[test]
fn a_frat_proof_gives_way_only_to_an_input() {
    for choice in ["--exclude *.lrat", "--include *.frat"] {
        let sandbox = with_pairs(&["a"]);
        sandbox.write("in/a.frat", FRAT);
        assert_eq!(once(&sandbox, &format!("in {choice}"), 0), ["compressed in/a.frat"]);
        sandbox.run("check in/a.cnf in/a.min.lrat").exits(0);
    }
}

#[test]
fn in_place_replaces_only_what_is_verified_and_smaller() {
    let sandbox = with_pairs(&["a", "wrong", "tight", "short"]);
    let padded = format!("c {}\n{WASTEFUL}", "padding ".repeat(9));
    sandbox.write("in/a.lrat", &padded).write("in/wrong.lrat", WRONG).write("in/tight.lrat", SQUARE_PROOF);
    sandbox.write("in/short.cnf", SQUARE.replace("2 4", "2 5")).write("in/short.lrat", &padded);
    let long_ago = std::time::UNIX_EPOCH;
    fs::File::open(sandbox.path("in/short.cnf")).unwrap().set_modified(long_ago).unwrap();
    let others = ["rejected in/wrong.lrat", "skipped in/tight.lrat", "waiting in/short.lrat"];
    assert_eq!(once(&sandbox, "in --in-place", 1), [&["compressed in/a.lrat"], &others[..]].concat());
    assert!(sandbox.read("in/a.lrat").len() < padded.len() && !sandbox.path("in/a.min.lrat").exists());
    sandbox.run("check in/a.cnf in/a.lrat").exits(0);
    let untouched = ["wrong", "tight", "short"].map(|name| sandbox.read(&format!("in/{name}.lrat")));
    assert_eq!(untouched, [WRONG, SQUARE_PROOF, &padded]);
    assert_eq!(once(&sandbox, "in --in-place --include a.*", 0), ["skipped in/a.lrat"]);
    // A header that was wrong long ago is no reason to withhold a result that harms nothing.
    assert_eq!(once(&sandbox, "in --include short.*", 0), ["compressed in/short.lrat"]);
}

#[test]
fn a_job_beyond_the_memory_limit_is_given_up_and_the_next_is_done() {
    let sandbox = with_pairs(&["small"]);
    // A job does not reckon with names this long.
    let names = (1..100_000).map(|variable| format!("c {variable} {}\n", "x".repeat(200)));
    sandbox
        .write("in/held/large.cnf", names.collect::<String>() + SQUARE)
        .write("in/held/large.lrat", SQUARE_PROOF);
    // This pass keeps the large job running until it is stopped.
    build_faulty_plugin(&sandbox.path("faulty.so"), &[]);
    sandbox.write("in/held/resolint.toml", "passes = ['faulty:fault=dawdle']");
    let run = sandbox.run("watch in --once --jobs 1 --plugin faulty.so --memory-limit 12").exits(2);
    run.says("failed on in/held/large.lrat: it went over the `memory-limit` of 12 MiB")
        .says("compressed in/small");
}

#[test]
fn a_formula_that_does_not_fit_is_refused_with_a_limit_that_would_do() {
    let sandbox = with_pairs(&["small"]);
    sandbox.write("in/wide.cnf", SQUARE.replace("2 4", "2 1000004") + &"1 2 0\n".repeat(1_000_000));
    sandbox.write("in/wide.lrat", "2000000 1 0 1 2 0\n2000001 0 2000000 3 4 0\n");
    let run = sandbox.run("watch in --once --jobs 1 --memory-limit 80").exits(2);
    run.says("does not fit the memory limit").says("MiB would do").says("compressed in/small");
}

#[cfg(unix)]
#[test]
fn a_linked_record_folder_is_not_followed() {
    let sandbox = with_pairs(&["a"]);
    sandbox.write("elsewhere/staging/a.lrat/precious", "kept");
    symlink("../elsewhere", sandbox.path("in/.resolint")).unwrap();
    sandbox.run("watch in --once").exits(2).says("is a symbolic link");
    assert_eq!(sandbox.read("elsewhere/staging/a.lrat/precious"), "kept");
}

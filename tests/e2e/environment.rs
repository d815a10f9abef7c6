//! Limits on memory, stray variables and vanishing folders change no result, and end no run without a word.

use resolint_test_support::{Background, Run, Sandbox};

use crate::{
    SQUARE, SQUARE_PROOF, example, interposed, pair,
    watch::{summary, with_pairs},
};

/// In KiB: enough for the program and a small job.
const ADDRESS_SPACE: u32 = 120_000;

fn under_limit(sandbox: &Sandbox, arguments: &str) -> Run {
    sandbox.run_in_shell(&format!(r#"ulimit -v {ADDRESS_SPACE}; exec "$0" {arguments}"#))
}

/// A valid pair whose formula fits into memory only just, or not at all.
fn large_pair(clauses: usize) -> (String, String) {
    let formula = SQUARE.replace("2 4", &format!("2 {}", clauses + 4)) + &"1 2 0\n".repeat(clauses);
    (formula, "90000000 1 0 1 2 0\n90000001 0 90000000 3 4 0\n".to_owned())
}

#[test]
fn running_out_of_memory_gives_exit_code_2_and_valid_json() {
    let mut failures = 0;
    for clauses in [1_500_000, 5_000_000] {
        let (formula, proof) = large_pair(clauses);
        let sandbox = pair(&formula, &proof);
        for command in
            ["check a.cnf a.lrat", "compress a.cnf a.lrat", "prove a.cnf", "mes a.cnf", "lint a.cnf"]
        {
            let run = under_limit(&sandbox, &format!("{command} --format json"));
            let error = run.json()["error"].to_string();
            assert!(
                run.exit == Some(0) || run.exit == Some(2) && error.contains("memory"),
                "{command}: {run:?}"
            );
            failures += usize::from(run.exit == Some(2) && run.stderr.contains("memory"));
        }
        assert_eq!(sandbox.hidden_files(), [""; 0]);
    }
    assert!(failures >= 6, "{failures}");
}

#[test]
fn a_small_job_runs_under_a_tight_limit() {
    under_limit(&example(), "compress a.cnf a.lrat --jobs 8").exits(0);
}

#[test]
fn no_room_for_a_thread_is_a_lack_of_memory_too() {
    let sandbox = with_pairs(&["a"]);
    let run = sandbox.run_in_shell(
        r#"ulimit -v 1000000; RUST_MIN_STACK=2000000000 exec "$0" watch in --once --format json"#,
    );
    assert!(run.exits(2).json()["error"].to_string().contains("out of memory"));
}

#[test]
fn running_out_of_memory_costs_the_watcher_one_file() {
    let (sandbox, (formula, proof)) = (with_pairs(&["a", "z"]), large_pair(2_200_000));
    sandbox.write("in/large.cnf", formula).write("in/large.lrat", proof);
    let run = under_limit(&sandbox, "watch in --once --memory-limit 9999").exits(2);
    run.says("failed on in/large.lrat: ")
        .says("memory")
        .says("compressed in/a.lrat")
        .says("compressed in/z.lrat");
}

#[test]
fn the_solver_does_not_listen_to_its_variables() {
    let sandbox = example();
    let prove = |variables: &[(&str, &str)]| {
        let mut command = sandbox.command();
        Run::of(
            command.args(["prove", "a.cnf", "--passes", "trim", "-o", "-"]).envs(variables.iter().copied()),
            b"",
        )
        .exits(0)
        .stdout
    };
    let usual = prove(&[]);
    for variable in [
        ("CADICAL_PHASE", "0"),
        ("CADICAL_ELIM", "0"),
        ("CADICAL_REVERSE", "1"),
        ("CADICAL_API_TRACE", "calls"),
    ] {
        assert!(prove(&[variable]) == usual, "{variable:?}");
    }
    assert!(!sandbox.path("calls").exists());
}

#[test]
fn a_folder_that_vanishes_during_start_up_costs_no_other_watch() {
    let sandbox = with_pairs(&[]);
    // The order of a folder's entries is the file system's, so some of these come after each doomed one.
    let folders: Vec<_> = (0..12).map(|number| format!("in/{number}")).collect();
    for folder in &folders {
        sandbox.write(&format!("{folder}/a.cnf"), SQUARE).write(&format!("{folder}-doomed/notes"), "");
    }
    let mut command = interposed::command(&sandbox, "watch", "rm -r in/*doomed");
    let watcher = Background::start(command.args(["watch", "in", "--format", "json"]));
    assert_eq!(summary(&watcher.next_json()), "watching in");
    // A scan would find the files too, but only after a minute. So the watches themselves are counted.
    let descriptors = std::fs::read_dir(format!("/proc/{}/fdinfo", watcher.id())).unwrap();
    let watches: usize = descriptors
        .map(|entry| {
            std::fs::read_to_string(entry.unwrap().path()).unwrap_or_default().matches("inotify wd:").count()
        })
        .sum();
    assert_eq!(watches, folders.len() + 1);
    sandbox.write("in/7/a.lrat", SQUARE_PROOF);
    assert_eq!(summary(&watcher.next_json()), "compressed in/7/a.lrat");
}

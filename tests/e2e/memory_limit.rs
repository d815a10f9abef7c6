//! A proof beyond the memory limit goes through scratch files, and gives what it gives without a limit.

use std::sync::LazyLock;

use resolint_test_support::{Sandbox, cnf_text, lrat_text, pigeonhole, refute};

use crate::pair;

/// Enough for the live clauses of the proof below, and for none of its formats as a whole.
const LIMIT: &str = "--memory-limit 28";

/// With `a.drat` too. Its lemmas are stated several times, so that it has more rows than a segment.
fn pigeons() -> Sandbox {
    static FILES: LazyLock<[String; 3]> = LazyLock::new(|| {
        let formula = pigeonhole(8);
        let sandbox = pair(&cnf_text(&formula), &lrat_text(&formula, &refute(formula.view(), 1).unwrap()));
        for name in ["trimmed.lrat", "trimmed.drat"] {
            sandbox.run(&format!("compress a.cnf a.lrat --passes trim --objective size -o {name}")).exits(0);
        }
        let again = |line: &str| match line.starts_with('d') || line.split(' ').count() < 5 {
            true => format!("{line}\n"),
            false => format!("{line}\n") + &format!("{line}\nd {line}\n").repeat(5),
        };
        [
            sandbox.read("a.cnf"),
            sandbox.read("trimmed.lrat"),
            sandbox.read("trimmed.drat").lines().map(again).collect(),
        ]
    });
    let sandbox = pair(&FILES[0], &FILES[1]);
    sandbox.write("a.drat", &FILES[2]);
    sandbox
}

fn without_scratch_folder(sandbox: &Sandbox, arguments: &str) -> resolint_test_support::Run {
    let absent = ["TMPDIR", "TMP"].map(|variable| (variable, sandbox.path("absent")));
    resolint_test_support::Run::of(sandbox.command().envs(absent).args(arguments.split_whitespace()), b"")
}

#[test]
fn trimming_gives_the_same_file_and_figures() {
    let sandbox = pigeons();
    let trim = "compress a.cnf a.lrat --passes trim --format json --core";
    for format in ["lrat", "lrat-binary"] {
        let free = sandbox.run(&format!("{trim} free.cnf --to {format} -o free")).exits(0).json();
        let limited =
            sandbox.run(&format!("{trim} limited.cnf --to {format} -o limited {LIMIT}")).exits(0).json();
        assert!(sandbox.read("free") == sandbox.read("limited"));
        assert_eq!(sandbox.read("free.cnf"), sandbox.read("limited.cnf"));
        assert_eq!((&free["before"], &free["after"]), (&limited["before"], &limited["after"]));
    }
    // Only the limit makes a scratch file necessary.
    without_scratch_folder(&sandbox, &format!("{trim} c.cnf")).exits(0);
    without_scratch_folder(&sandbox, &format!("{trim} c.cnf {LIMIT}"))
        .exits(2)
        .says("cannot use a scratch file in ")
        .says("absent");
}

#[test]
fn passes_gain_in_windows_and_the_result_does_not_depend_on_the_threads() {
    let sandbox = pigeons();
    for passes in ["--effort fast", "--passes recycle-pivots --objective resolutions"] {
        let run = |jobs| {
            sandbox.run(&format!(
                "compress a.cnf a.lrat {passes} {LIMIT} --format json -j {jobs} -o {jobs}.lrat"
            ))
        };
        let [report, _] = [1, 2].map(|jobs| run(jobs).exits(0).json());
        let [after, trimmed] =
            ["after", "trimmed"].map(|stage| report[stage]["resolutions"].as_f64().unwrap());
        assert!(after < 0.99 * trimmed, "{passes}: {after} of {trimmed}");
        assert!(sandbox.read("1.lrat") == sandbox.read("2.lrat"));
        sandbox.run("check a.cnf 1.lrat --strict").exits(0);
    }
}

#[test]
fn drat_is_checked_and_stored_in_segments() {
    let sandbox = pigeons();
    without_scratch_folder(&sandbox, "check a.cnf a.drat").exits(0);
    without_scratch_folder(&sandbox, &format!("check a.cnf a.drat {LIMIT}")).exits(2).says("scratch file");
    sandbox.run(&format!("check a.cnf a.drat {LIMIT}")).exits(0);
    for output in ["b.rpack", "b.drat.xz", "b.lrat"] {
        sandbox.run(&format!("compress a.cnf a.drat --effort fast {LIMIT} -o {output}")).exits(0);
        sandbox.run(&format!("check a.cnf {output}")).exits(0);
    }
}

#[test]
fn faults_and_warnings_are_told_as_without_a_limit() {
    let sandbox = pigeons();
    let changed = |name: &str, change: &dyn Fn(&str) -> String| {
        let text = sandbox.read(name);
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        let line = (0..lines.len() * 9 / 10).rfind(|&line| !lines[line].contains('d')).unwrap();
        lines[line] = change(&lines[line]);
        lines.join("\n") + "\n"
    };
    let cases = [
        ("b.lrat", changed("a.lrat", &|line| format!("1 d 1 1 0\n{line}")), 0),
        ("b.lrat", changed("a.lrat", &|line| format!("{} 0 1 0", line.split(" 0 ").next().unwrap())), 1),
        ("b.drat", changed("a.drat", &|line| format!("d 1 -2 3 0\n{line}")), 0),
        ("b.drat", changed("a.drat", &|_| "0".to_owned()), 1),
    ];
    for (name, text, exit) in cases {
        sandbox.write(name, text);
        for command in ["check", "compress --passes trim -o out.lrat"] {
            let run = |limit| {
                sandbox.run(&format!("{command} a.cnf {name} --format json {limit}")).exits(exit).json()
            };
            let (free, limited) = (run(""), run(LIMIT));
            assert_ne!(free["diagnostics"], serde_json::json!([]));
            assert_eq!(free["diagnostics"], limited["diagnostics"], "{command} {name}");
        }
    }
}

#[test]
fn a_refusal_names_a_limit_that_does() {
    let sandbox = pigeons();
    for command in [
        "check a.cnf a.lrat",
        "check a.cnf a.drat",
        "compress a.cnf a.lrat --effort fast",
        "compress a.cnf a.drat --effort fast --to pack",
    ] {
        for limit in [1, 14] {
            let refusal =
                sandbox.run(&format!("{command} --memory-limit {limit}")).exits(2).says("MiB would do");
            let enough = refusal.stderr.split("; ").last().unwrap().split(' ').next().unwrap();
            assert!(enough.parse::<u32>().unwrap() < 50, "{}", refusal.stderr);
            sandbox.run(&format!("{command} --memory-limit {enough}")).exits(0);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_full_scratch_disk_loses_nothing() {
    let sandbox = pigeons();
    for name in ["a.lrat", "a.drat"] {
        let before = sandbox.read(name);
        let run = sandbox
            .run_in_shell(&format!(r#"ulimit -f 200; exec "$0" compress a.cnf {name} --in-place {LIMIT}"#));
        run.exits(2).says("cannot use a scratch file");
        assert!(sandbox.read(name) == before);
        assert_eq!(sandbox.hidden_files(), [""; 0]);
    }
}

#[test]
fn the_settings_and_the_watcher_set_the_limit_too() {
    let sandbox = pigeons();
    sandbox.write("in/a.cnf", sandbox.read("a.cnf")).write("in/a.lrat", sandbox.read("a.lrat"));
    sandbox.run(&format!("watch in --once --effort fast {LIMIT}")).exits(0).says("compressed in/a.lrat");
    sandbox.write("resolint.toml", "memory-limit = 28");
    sandbox.run("compress a.cnf a.lrat --effort fast").exits(0);
    assert!(sandbox.read("a.min.lrat") == sandbox.read("in/a.min.lrat"));
}

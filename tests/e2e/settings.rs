//! How `resolint.toml` and flags act together.

use crate::{SQUARE, SQUARE_PROOF, pair, watch::with_pairs};

#[test]
fn a_flag_brings_the_scheduler_back() {
    let sandbox = with_pairs(&["a"]);
    sandbox.write("in/resolint.toml", "passes = ['absent']");
    for command in ["compress in/a.cnf in/a.lrat", "prove in/a.cnf", "watch in --once"] {
        sandbox.run(command).exits(2).says("no pass `absent`");
        sandbox.run(&format!("{command} --passes auto")).exits(0);
        sandbox.run(&format!("{command} --effort fast")).exits(0);
    }
    let report =
        sandbox.run("compress in/a.cnf in/a.lrat --effort max --passes reorder --format json").json();
    assert_eq!(report["passes"].as_array().unwrap().len(), 1);
    sandbox.write("in/resolint.toml", "passes = ['auto']").run("compress in/a.cnf in/a.lrat").exits(0);
}

#[test]
fn strictness_can_be_switched_wherever_it_counts() {
    let sandbox = pair(&SQUARE.replace("2 4", "2 3"), SQUARE_PROOF);
    let commands = [
        "check a.cnf",
        "lint a.cnf",
        "compress a.cnf a.lrat",
        "prove a.cnf",
        "mes a.cnf",
        "shorten a.cnf",
        "watch . --once",
    ];
    for command in commands {
        sandbox.write("resolint.toml", "").run(&format!("{command} --no-strict --strict")).exits(1);
        sandbox.write("resolint.toml", "strict = true").run(command).exits(1);
        sandbox.run(&format!("{command} --strict --no-strict")).exits(0);
    }
}

#[test]
fn strict_lint_fails_on_every_warning() {
    let sandbox = pair("p cnf 2 1\n1 2 1 0\n", "");
    sandbox.run("lint a.cnf").exits(0).says("warning[repeated-literal]");
    sandbox.run("lint a.cnf --strict").exits(1).says("error[repeated-literal]");
    sandbox
        .write("resolint.toml", "[severity]\nrepeated-literal = 'info'")
        .run("lint a.cnf --strict")
        .exits(0);
}

#[test]
fn a_misspelt_code_is_an_error_unless_a_plugin_is_missing() {
    let (sandbox, table) = (pair(SQUARE, ""), "[severity]\nduplicate-claus = 'error'");
    sandbox.write("resolint.toml", table).run("lint a.cnf -q").exits(2).says("`duplicate-claus`");
    sandbox.write("resolint.toml", format!("plugins = ['absent.so']\n{table}"));
    sandbox.run("lint a.cnf").exits(0).says("warning: [severity] names `duplicate-claus`");
}

#[test]
fn only_the_flag_limits_the_time_of_a_check() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    sandbox.write("resolint.toml", "time-limit = 0").run("check a.cnf a.lrat").exits(0);
    sandbox.run("check a.cnf a.lrat --time-limit 0").exits(2).says("time limit");
}

#[test]
fn in_place_overrides_the_out_dir_of_the_settings() {
    let sandbox = with_pairs(&["a"]);
    sandbox.write("resolint.toml", "[watch]\nout-dir = 'out'");
    sandbox.run("watch in --once --in-place").exits(0).says("compressed in/a.lrat to in/a.lrat");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn the_settings_may_be_utf_16() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<_> = "\u{feff}objective = 'length'\r\n".encode_utf16().flat_map(unit).collect();
        let run = sandbox.write("resolint.toml", bytes).run("compress a.cnf a.lrat --format json");
        assert_eq!(run.exits(0).json()["objective"], "length");
    }
}

#[test]
fn a_named_plugin_must_load_even_where_no_pass_runs() {
    let sandbox = pair(SQUARE, SQUARE_PROOF);
    for command in ["check a.cnf", "check a.cnf a.lrat", "completions bash", "plugins untrust ."] {
        sandbox.run(&format!("{command} --plugin nope.so")).exits(2).says("nope.so");
    }
}

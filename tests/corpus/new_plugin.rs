//! `resolint plugins new`, outside the workspace and without the network.

use std::process::Command;

use resolint_test_support::{Run, corpus};

use crate::sandbox;

#[test]
fn a_new_plugin_builds_conforms_and_gets_its_turn() {
    for flag in ["", "--c"] {
        let sandbox = sandbox();
        let made = sandbox.run(&format!("plugins new my-idea {flag} --format json")).exits(0).json();
        let mut build = Command::new("sh");
        build.args(["-c", made["build"].as_str().unwrap()]).current_dir(sandbox.path("my-idea"));
        let built =
            Run::of(build.env_remove("CARGO_TARGET_DIR").env("CARGO_NET_OFFLINE", "true"), b"").exits(0);
        assert!(!built.stderr.contains("warning"), "{}", built.stderr);
        let library = format!("my-idea/{}", made["library"].as_str().unwrap());
        sandbox.run(&format!("plugins test {library}")).exits(0).says("plugin `my-idea` conforms");
        // Here the shipped passes use up all the work of this effort.
        let [formula, proof] = ["formats/dlx2_aa.cnf", "formats/drat-trim.lrat"].map(corpus);
        let flags = format!("--plugin {library} --effort fast --passes auto,my-idea -o b.lrat --format json");
        let report = sandbox
            .run(&format!("compress {} {} {flags}", formula.display(), proof.display()))
            .exits(0)
            .json();
        let last = report["passes"].as_array().unwrap().last().unwrap();
        assert!(last["name"] == "my-idea" && last["runs"] == 1 && last["cut_off_by_work"] == 0, "{last}");
        sandbox.run("plugins new my-idea").exits(2).says("it is there already");
        sandbox.run("plugins new Mine").exits(2).says("lower-case");
        sandbox.run("plugins new subsume").exits(2).says("it is taken");
    }
}

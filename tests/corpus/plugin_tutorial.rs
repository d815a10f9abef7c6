//! Follows `docs/plugins.md` to the letter, outside the workspace.

use std::{env, fs, path::Path, process::Command};

use resolint_test_support::{
    Run, checkout,
    editor::{Editor, uri_of},
};
use serde_json::json;

use crate::sandbox;

#[test]
fn the_tutorial_gives_a_plugin_with_a_finding_and_a_fix() {
    let page = fs::read_to_string(checkout().join("docs/plugins.md")).unwrap();
    let blocks = |language: &str| {
        let starts = page.split(&format!("```{language}\n")).skip(1).map(str::to_owned).collect::<Vec<_>>();
        Vec::from_iter(starts.iter().map(|start| start.split_once("```").unwrap().0.to_owned()))
    };
    let (sandbox, [first, uses, findings]) = (sandbox(), <[String; 3]>::try_from(blocks("sh")).unwrap());
    sandbox.write("echoes.rs", &blocks("rust")[0]);
    let copy = format!(
        "mkdir proofs; for to in . proofs; do for end in cnf lrat; do cp {}/examples/pigeons.$end $to/a.$end; done; done",
        checkout().display()
    );
    let script = format!(
        "{first}{copy}\n{uses}cp ../echoes.rs src/lib.rs\n{findings}resolint plugins test target/release/libmine.so"
    );

    let programs = Path::new(env!("CARGO_BIN_EXE_resolint")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell.current_dir(sandbox.root()).args(["-ec", &script]);
    shell.env("PATH", format!("{}:{}", programs.display(), env::var("PATH").unwrap()));
    // The toolchain stays where it is while the home folder moves.
    for (variable, folder) in [("CARGO_HOME", ".cargo"), ("RUSTUP_HOME", ".rustup")] {
        shell.env(variable, env::var_os(variable).unwrap_or(env::home_dir().unwrap().join(folder).into()));
    }
    shell.env("HOME", sandbox.root()).env_remove("XDG_CONFIG_HOME").env_remove("CARGO_TARGET_DIR");
    let run = Run::of(&mut shell, b"").exits(0);
    run.says("plugin `mine` conforms")
        .says("geometric mean")
        .says("plugin `echoes` conforms")
        .says("warning[echoed-hint]: this hint is given twice in a row");

    let mut editor = Editor::start(sandbox.command(), sandbox.root(), json!({}), Editor::full_capabilities());
    let uri = uri_of(&sandbox.path("mine/demo.lrat"));
    editor.open(&uri, &sandbox.read("mine/demo.lrat"));
    editor.await_findings(&uri);
    let finding =
        editor.diagnostics(&uri).iter().find(|found| found["code"] == "echoed-hint").unwrap().clone();
    let place =
        json!({"textDocument": {"uri": uri}, "range": finding["range"], "context": {"diagnostics": []}});
    let actions = editor.request("textDocument/codeAction", place).unwrap();
    let action =
        actions.as_array().unwrap().iter().find(|action| action["title"] == "Drop the echo").unwrap();
    let resolved = editor.request("codeAction/resolve", action.clone()).unwrap();
    editor.apply(&resolved["edit"]);
    assert_eq!(editor.buffers[&uri].text, "4 0 1 2 3 0\n");
}

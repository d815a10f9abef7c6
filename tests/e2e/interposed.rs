//! Runs in which something happens at an exact moment; `tests/fixtures/interpose.c` lists the moments.

use std::process::Command;

use resolint_test_support::{Run, Sandbox, build_c_plugin};

pub fn command(sandbox: &Sandbox, moment: &str, script: &str) -> Command {
    let library = sandbox.path("interpose.so");
    if !library.exists() {
        build_c_plugin("tests/fixtures/interpose.c", &library, &[]);
    }
    let mut command = sandbox.command();
    command.env("LD_PRELOAD", library).env("INTERPOSE_AT", moment).env("INTERPOSE_RUN", script);
    command
}

pub fn run(sandbox: &Sandbox, moment: &str, script: &str, arguments: &str) -> Run {
    Run::of(command(sandbox, moment, script).args(arguments.split_whitespace()), b"")
}

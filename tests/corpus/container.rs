//! The default memory limits follow the control group.

use std::process::Command;

use resolint_test_support::{Run, build_faulty_plugin};

use crate::sandbox;

/// Stands in for a container of 80 MiB, under either version of control groups.
const IN_A_CONTAINER: &str = r#"
    mount -t tmpfs tmpfs /sys/fs/cgroup && mkdir /sys/fs/cgroup/memory || exit
    echo 83886080 | tee /sys/fs/cgroup/memory.max > /sys/fs/cgroup/memory/memory.limit_in_bytes
    "$0" compress a.cnf a.lrat --plugin faulty.so --passes faulty:fault=hog"#;

#[test]
fn a_worker_gets_half_of_the_memory_of_the_container() {
    let sandbox = sandbox();
    sandbox.write("a.cnf", "p cnf 1 2\n1 0\n-1 0\n").write("a.lrat", "3 0 1 2 0\n");
    build_faulty_plugin(&sandbox.path("faulty.so"), &[]);
    let mut command = Command::new("unshare");
    command.args(["--map-root-user", "--mount", "sh", "-c", IN_A_CONTAINER, env!("CARGO_BIN_EXE_resolint")]);
    Run::of(command.current_dir(sandbox.root()).env("HOME", sandbox.root()), b"")
        .exits(2)
        .says("went over its memory limit of 40 MiB");
}

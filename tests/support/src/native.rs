//! Builds plugins that are written in C.

use std::{env, ffi::OsString, fs, path::Path, process::Command};

use crate::{Run, checkout, eventually};

/// Compiles a file of the checkout against the frozen 1.0 header. Each define is `NAME[=VALUE]`.
#[track_caller]
pub fn build_c_plugin(source: &str, library: &Path, defines: &[&str]) {
    // That release did not run on Windows, and its header exports nothing there.
    let header = if cfg!(windows) { "plugin-api/include" } else { "plugin-api/tests/frozen" };
    build_c_plugin_against(header, source, library, defines);
}

/// The same with the header in another folder of the checkout.
#[track_caller]
pub fn build_c_plugin_against(header: &str, source: &str, library: &Path, defines: &[&str]) {
    fs::create_dir_all(library.parent().unwrap()).unwrap();
    let mut compiler = Command::new(if cfg!(windows) { "gcc" } else { "cc" });
    compiler.args(["-shared", "-fPIC", "-fvisibility=hidden", "-Wall", "-Wextra", "-Werror", "-I"]);
    compiler.arg(checkout().join(header));
    // Outside Wine, the sandbox can be reached only as the working folder.
    compiler.arg(
        Path::new(source)
            .strip_prefix(library.parent().unwrap())
            .map_or_else(|_| checkout().join(source), Path::to_owned),
    );
    if cfg!(target_os = "macos") {
        compiler.args(["-undefined", "dynamic_lookup"]);
    }
    compiler
        .args(defines.iter().map(|define| format!("-D{define}")))
        .arg("-o")
        .arg(library.file_name().unwrap());
    compiler.current_dir(library.parent().unwrap());
    match env::var_os("CC_OUTSIDE_WINE").filter(|_| cfg!(windows)) {
        Some(program) => run_outside_wine(program, &compiler),
        None => drop(Run::of(&mut compiler, b"").exits(0)),
    }
}

/// Wine can start a Linux program, but cannot wait for it. So a shell leaves what it printed in a file.
#[track_caller]
fn run_outside_wine(program: OsString, command: &Command) {
    const SCRIPT: &str = r#""$0" "$@" >printing 2>&1; echo "exit $?" >>printing; mv printing printed"#;
    let (folder, mut shell) = (command.get_current_dir().unwrap(), Command::new("/bin/sh"));
    let arguments = command.get_args().map(|argument| argument.to_str().unwrap().replace('\\', "/"));
    drop(shell.args(["-c", SCRIPT]).arg(program).args(arguments).current_dir(folder).spawn());
    eventually("the compiler ends", || folder.join("printed").exists());
    assert_eq!(fs::read_to_string(folder.join("printed")).unwrap(), "exit 0\n");
    fs::remove_file(folder.join("printed")).unwrap();
}

/// The plugin that makes mistakes on request; its source lists them.
#[track_caller]
pub fn build_faulty_plugin(library: &Path, defines: &[&str]) {
    build_c_plugin("tests/fixtures/plugins/faulty.c", library, defines);
}

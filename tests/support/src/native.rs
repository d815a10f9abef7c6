//! Builds plugins that are written in C.

use std::{fs, path::Path, process::Command};

use crate::{Run, checkout};

/// Compiles a file of the checkout against the frozen 1.0 header. Each define is `NAME[=VALUE]`.
#[track_caller]
pub fn build_c_plugin(source: &str, library: &Path, defines: &[&str]) {
    build_c_plugin_against("plugin-api/tests/frozen", source, library, defines);
}

/// The same with the header in another folder of the checkout.
#[track_caller]
pub fn build_c_plugin_against(header: &str, source: &str, library: &Path, defines: &[&str]) {
    fs::create_dir_all(library.parent().unwrap()).unwrap();
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-fvisibility=hidden", "-Wall", "-Wextra", "-Werror", "-I"]);
    compiler.args([header, source].map(|path| checkout().join(path)));
    if cfg!(target_os = "macos") {
        compiler.args(["-undefined", "dynamic_lookup"]);
    }
    compiler.args(defines.iter().map(|define| format!("-D{define}"))).arg("-o").arg(library);
    Run::of(&mut compiler, b"").exits(0);
}

/// The plugin that makes mistakes on request; its source lists them.
#[track_caller]
pub fn build_faulty_plugin(library: &Path, defines: &[&str]) {
    build_c_plugin("tests/fixtures/plugins/faulty.c", library, defines);
}

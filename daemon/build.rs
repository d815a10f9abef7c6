//! On Linux, links the C++ library of CaDiCaL statically where the compiler has it. Loading it costs every run a
//! millisecond, and ties the release archive to its version.

use std::{env, fs, path::PathBuf, process::Command};

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        // The main thread gets the stack that it has on other systems.
        return println!("cargo:rustc-link-arg-bins=-Wl,--stack,{}", 8 << 20);
    }
    let is_native = env::var_os("TARGET") == env::var_os("HOST");
    if let (Some(library), Some(folder)) = (static_library(), env::var_os("OUT_DIR").map(PathBuf::from))
        && is_native
        && fs::copy(library, folder.join("libstdc++.a")).is_ok()
    {
        // The linker looks here first, and so does not get to the shared library.
        println!("cargo:rustc-link-search=native={}", folder.display());
    }
}

/// Rust links with `cc`, which prints the bare name of a file that it does not have.
fn static_library() -> Option<PathBuf> {
    let output = Command::new("cc").arg("-print-file-name=libstdc++.a").output().ok()?;
    Some(PathBuf::from(String::from_utf8(output.stdout).ok()?.trim())).filter(|path| path.is_absolute())
}

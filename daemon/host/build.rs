//! On Windows, links MinGW's C++ library statically, so that a program needs no DLL beside it.
//!
//! Everywhere, depending on `cc` here turns on its `parallel` feature, which the build of CaDiCaL then shares.

use std::{env, fs, path::PathBuf};

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return;
    }
    if env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|toolchain| toolchain == "msvc") {
        println!("cargo::error=CaDiCaL needs MinGW-w64: build with `--target x86_64-pc-windows-gnu`");
    } else if let (Some(library), Some(folder)) =
        (static_library(), env::var_os("OUT_DIR").map(PathBuf::from))
        && fs::copy(library, folder.join("libstdc++.a")).is_ok()
    {
        // The linker looks here first, and so does not get to the DLL.
        println!("cargo:rustc-link-search=native={}", folder.display());
    }
}

fn static_library() -> Option<PathBuf> {
    let mut compiler = cc::Build::new().cpp(true).get_compiler().to_command();
    let output = compiler.arg("-print-file-name=libstdc++.a").output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.trim().into())
}

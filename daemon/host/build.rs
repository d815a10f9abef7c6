//! Exists only so that `cc` is built with its `parallel` feature, which the build of CaDiCaL then shares.

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
}

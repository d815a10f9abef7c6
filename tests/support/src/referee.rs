//! The independent checker that comes with the corpus, and defines the size figures.

use std::{
    env,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use crate::{Run, corpus};

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let program = env::current_exe().unwrap().with_extension("referee");
    let mut compiler = Command::new("rustc");
    compiler.args(["--edition", "2021", "-O", "-o"]).arg(&program).arg(corpus("../tools/referee.rs"));
    Run::of(&mut compiler, b"").exits(0);
    program
});

/// The figures of a text LRAT proof. Panics if the referee rejects it.
#[track_caller]
pub fn referee(formula: &Path, proof: &Path) -> serde_json::Value {
    Run::of(Command::new(&*PROGRAM).args([formula, proof]), b"").exits(0).json()
}

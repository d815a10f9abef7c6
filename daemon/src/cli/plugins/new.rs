//! `resolint plugins new`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_engine::{
    plugins::{Language, NewPlugin},
    text::printable,
};

use crate::cli::{
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The name of the plugin, of its pass and of its new folder; it may have a path before it
    name: PathBuf,
    /// Write it in C, and not in Rust
    #[arg(long)]
    c: bool,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(Path::new("."), &[])?;
    session.load_plugins()?;
    let language = if arguments.c { Language::C } else { Language::Rust };
    let NewPlugin { name, source, build, library, .. } =
        session.engine.new_plugin(&arguments.name, language)?;
    let folder = arguments.name.to_string_lossy();
    session.report.say(&format!(
        "wrote the folder {}; the pass is in {source}. In that folder, run:\n  {build}\n  resolint plugins test {library}\n  \
         resolint compare PROOFS --plugin {library} --passes tighten --passes {name}",
        printable(&folder)
    ));
    for (field, value) in [("folder", &*folder), ("source", source), ("build", build), ("library", &library)]
    {
        session.report.set(field, value);
    }
    Ok(Exit::Done)
}

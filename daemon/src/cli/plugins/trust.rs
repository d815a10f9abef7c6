//! `resolint plugins trust` and `untrust`.

use std::path::{self, PathBuf};

use clap::Args;
use resolint_engine::{SETTINGS_FILE, Settings, paths::real_path, plugins::TrustedFolders, text::printable};

use crate::cli::{
    failure::Failure,
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The folder of the resolint.toml [default: that of the nearest one]
    folder: Option<PathBuf>,
}

pub fn run(arguments: Arguments, is_trusted: bool, session: &mut Session) -> Outcome {
    session.try_named_plugins()?;
    let missing = |place: &str| Failure::Usage(format!("there is no {SETTINGS_FILE} in {place}"));
    let folder = match arguments.folder {
        // A folder that is gone can still be taken off the list.
        Some(folder) => real_path(&folder).or_else(|_| path::absolute(&folder)).unwrap_or(folder),
        None => Settings::nearest(".".as_ref())?.folder.ok_or_else(|| missing("this folder or above it"))?,
    };
    let (list, name) = (TrustedFolders::read()?, printable(&folder.to_string_lossy()));
    let mut lines = Vec::new();
    if is_trusted {
        let file = Some(folder.join(SETTINGS_FILE)).filter(|file| file.is_file());
        let plugins = Settings::read(&file.ok_or_else(|| missing(&name))?)?.plugins;
        lines.push(format!("{name} is trusted to load the plugins that its {SETTINGS_FILE} names"));
        lines.extend(plugins.iter().map(|plugin| format!("  {}", printable(&plugin.to_string_lossy()))));
    } else {
        lines.push(format!(
            "{name} {} trusted",
            if list.contains(&folder) { "is no longer" } else { "was not" }
        ));
    }
    list.set(&folder, is_trusted)?;
    session.report.set("folder", folder.to_string_lossy());
    session.report.set("trusted", is_trusted);
    session.report.say(&lines.join("\n"));
    Ok(Exit::Done)
}

//! The files that a command writes: whether a result may go there, and what is said once it has.

use std::{
    fs::{self, File},
    io,
    os::{
        fd::AsFd,
        unix::fs::{FileTypeExt, MetadataExt},
    },
    path::{Path, PathBuf},
};

use resolint_analysis::{Error, ensure_no_link, is_same_file, printable};
use resolint_formats::OutputFile;

use super::{input::is_stored, report::Report};

/// Finds out before the work starts that an output cannot be written, or would replace one of `others`.
pub fn reserve(output: &Path, others: &[&Path], report: &mut Report) -> Result<(), Error> {
    if ["-", "/dev/stdout"].iter().any(|name| output == Path::new(name)) {
        return report.yield_stdout();
    }
    if leads_to_stdout(output) {
        report.yield_stdout()?;
    }
    if output.exists() && !output.is_file() && !output.is_dir() {
        return Ok(());
    }
    if others.iter().any(|other| *other == output || is_same_file(other, output)) {
        let name = output.display();
        return Err(Error::Refused(format!(
            "{name} would be overwritten; choose another name for the output"
        )));
    }
    Ok(OutputFile::create(output).map(drop)?)
}

/// As `/dev/fd/1` does. A terminal or `/dev/null` can be shared.
fn leads_to_stdout(path: &Path) -> bool {
    let Ok(file) = fs::metadata(path) else { return false };
    let stdout = io::stdout().as_fd().try_clone_to_owned().and_then(|stdout| File::from(stdout).metadata());
    !file.file_type().is_char_device()
        && stdout.is_ok_and(|stdout| (stdout.dev(), stdout.ino()) == (file.dev(), file.ino()))
}

pub fn ensure_replaceable(input: &Path) -> Result<(), Error> {
    if !is_stored(input) {
        return Err(Error::Refused(format!("--in-place needs a file, and {} is none", input.display())));
    }
    Ok(OutputFile::create(input).map(drop)?)
}

/// Where a result goes unless `-o` says otherwise. That of a piped input goes to standard output.
pub fn default_output(input: &Path, beside: PathBuf) -> Result<PathBuf, Error> {
    if !is_stored(input) {
        return Ok("-".into());
    }
    ensure_no_link(&beside).map(|()| beside)
}

/// Has `fill` write the file. Also gives the words for the report: "wrote NAME" or "replaced NAME".
pub fn write<T>(
    path: &Path,
    fill: impl FnOnce(&mut OutputFile) -> Result<T, Error>,
) -> Result<(String, T), Error> {
    let mut file = OutputFile::create(path)?;
    let filled = fill(&mut file)?;
    let done = format!("{} {}", if is_stored(path) { "replaced" } else { "wrote" }, printable(file.name()));
    file.commit()?;
    Ok((done, filled))
}

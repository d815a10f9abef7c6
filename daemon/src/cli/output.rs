//! Decides, before the work starts, whether a result may go where it is meant to.

use std::path::{Path, PathBuf};

use resolint_analysis::{Error, ensure_no_link, is_same_file};
use resolint_formats::OutputFile;

use super::{input::is_stored, report::Report};

/// Finds out that an output cannot be written, or would replace one of `others`.
pub fn reserve(output: &Path, others: &[&Path], report: &mut Report) -> Result<(), Error> {
    if ["-", "/dev/stdout"].iter().any(|name| output == Path::new(name)) {
        return report.yield_stdout();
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

//! What the commands that write a file have in common.

use std::path::Path;

use resolint_engine::{Destination, SaveOutcome, Saved, text::printable};

use super::{failure::Failure, report::Report};

/// Finds out before the work starts that an output cannot be written, or would replace one of `others`.
pub fn reserve(
    destination: Destination,
    others: &[&Path],
    report: &mut Report,
) -> Result<Destination, Failure> {
    if destination.is_stdout() {
        report.yield_stdout()?;
    }
    destination.prepare(others)?;
    Ok(destination)
}

/// "wrote NAME", "replaced NAME" or "kept NAME".
pub fn in_words(saved: &Saved, destination: &Destination) -> String {
    let verb = match saved.outcome {
        SaveOutcome::Created => "wrote",
        SaveOutcome::Replaced => "replaced",
        _ => "kept",
    };
    format!("{verb} {}", printable(&destination.name()))
}

//! Why a job could not be done. Faults in a file's text are [`Problem`](crate::Problem)s instead.

use std::{io, path::PathBuf};

use crate::{ProofFormat, Span, limits::Limit};

/// A failure that says nothing on whether the input is right.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("cannot read {name}: {cause}")]
    Read { name: String, cause: io::Error },
    #[error("cannot write {name}: {cause}")]
    Write { name: String, cause: io::Error },
    #[error("cannot use a scratch file in {}: {cause}; {} chooses the folder", folder.display(), if cfg!(windows) { "TMP" } else { "TMPDIR" })]
    Scratch { folder: PathBuf, cause: io::Error },
    /// A number that is too large in a text file has its `line`.
    #[error("{name}, {}: {limit}", line.map_or(format!("byte {}", span.start), |line| format!("line {line}")))]
    Limit { name: String, span: Span, line: Option<u64>, limit: Limit },
    /// The `message` names both versions.
    #[error("cannot read {name}: {message}")]
    LaterVersion { name: String, message: String },
    #[error("stopped while reading")]
    Cancelled,
    #[error("{} is read but not written; choose LRAT, DRAT, TraceCheck or a pack", .0.title())]
    NotWritten(ProofFormat),
    #[error("the proof has RAT steps, which TraceCheck cannot express; choose LRAT or DRAT")]
    RatInTraceCheck,
    /// The second is the least format without hints that would do.
    #[error("the proof has witnesses, which {} cannot hold; choose {}, {} or a pack", .0.title(), ProofFormat::Lrat.allowing(.1.redundancy()).title(), .1.title())]
    WitnessesNotHeld(ProofFormat, ProofFormat),
}

/// So that it passes through writers. [`io::Error::downcast`] gets it back.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

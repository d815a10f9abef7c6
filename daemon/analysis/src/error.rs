use std::path::PathBuf;

use resolint_host::{LoadError, OptionError, PassError};

use crate::WrongKind;

/// A job could not be done. What is wrong within a file is a [`crate::Diagnostic`] instead.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    File(resolint_formats::Error),
    #[error(transparent)]
    WrongKind(#[from] WrongKind),
    #[error("{}: {cause}", file.display())]
    Settings { file: PathBuf, cause: String },
    #[error(transparent)]
    Plugin(#[from] LoadError),
    #[error(transparent)]
    Pass(#[from] PassError),
    #[error(transparent)]
    Option(#[from] OptionError),
    #[error("stopped before there was a result")]
    Stopped,
    /// The request itself cannot be followed, for the reason given.
    #[error("{0}")]
    Refused(String),
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

impl From<resolint_formats::Error> for Error {
    fn from(error: resolint_formats::Error) -> Self {
        match error {
            resolint_formats::Error::Cancelled => Self::Stopped,
            other => Self::File(other),
        }
    }
}

impl From<resolint_elaborate::Interruption> for Error {
    fn from(interruption: resolint_elaborate::Interruption) -> Self {
        match interruption {
            resolint_elaborate::Interruption::Stopped => Self::Stopped,
            resolint_elaborate::Interruption::TooLarge => Self::Refused(
                "the proof has more clauses or live literals than 32-bit indices can count".to_owned(),
            ),
        }
    }
}

/// For proofs that resolint made itself.
impl From<Box<crate::Rejection>> for Error {
    fn from(rejection: Box<crate::Rejection>) -> Self {
        Self::Internal(format!("the kernel rejected a proof that resolint made: {}", rejection.summary()))
    }
}

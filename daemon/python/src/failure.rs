//! Chooses the exception for each reason why a job could not be done.

use std::io::ErrorKind;

use resolint_engine::{Error, FileError};
use serde_json::{Value, json};

pub struct Failure {
    /// A class of `resolint.errors`.
    exception: &'static str,
    message: String,
    diagnostics: Value,
}

impl Failure {
    pub fn option(message: impl ToString) -> Self {
        Self { exception: "OptionError", message: message.to_string(), diagnostics: json!([]) }
    }

    pub fn output(message: String) -> Self {
        Self { exception: "OutputError", message, diagnostics: json!([]) }
    }

    pub fn input(message: String, diagnostics: Value) -> Self {
        Self { exception: "InputError", message, diagnostics }
    }

    pub fn to_json(&self) -> Value {
        json!({"exception": self.exception, "message": self.message, "diagnostics": self.diagnostics})
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let exception = match &error {
            Error::File(FileError::Read { cause, .. } | FileError::Write { cause, .. })
                if cause.kind() == ErrorKind::NotFound =>
            {
                "MissingFileError"
            }
            Error::File(FileError::Read { .. } | FileError::Write { .. } | FileError::Scratch { .. })
            | Error::InputChanged { .. } => "FileError",
            Error::File(FileError::Limit { .. }) | Error::TooLarge | Error::MemoryLimit { .. } => {
                "LimitError"
            }
            Error::File(FileError::LaterVersion { .. })
            | Error::WrongKind(_)
            | Error::Rejected(_)
            | Error::HasErrors { .. }
            | Error::AmbiguousName { .. }
            | Error::MissingClauses { .. }
            | Error::Unfixable(_) => "InputError",
            Error::File(_)
            | Error::WouldOverwrite { .. }
            | Error::RefusedByChecker { .. }
            | Error::UnwrittenCompression { .. }
            | Error::NotValidAsDrat => "OutputError",
            Error::Option(_)
            | Error::PassForFormulas { .. }
            | Error::PassForProofs { .. }
            | Error::PassWithoutGroups { .. } => "OptionError",
            Error::Plugin(_) | Error::Pass(_) => "PluginError",
            Error::Stopped | Error::NoProofFound => "StoppedError",
            _ => "Error",
        };
        Self { exception, message: error.to_string(), diagnostics: json!([]) }
    }
}

//! Why a command could not do its job, in the command line's words.

use std::fmt;

use resolint_engine::Error;

pub enum Failure {
    Engine(Error),
    /// A reason that only the command line has, such as arguments that do not fit together.
    Usage(String),
}

impl<Cause: Into<Error>> From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self::Engine(cause.into())
    }
}

/// The library knows no flags or commands, so the way out is added here.
impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = match self {
            Self::Usage(reason) => return formatter.write_str(reason),
            Self::Engine(error) => error,
        };
        match error {
            Error::Stopped => {
                formatter.write_str("the time limit or an interrupt came before there was a result")
            }
            Error::PassForFormulas { .. } => write!(formatter, "{error}; use `resolint mes`"),
            Error::PassForProofs { .. } => write!(formatter, "{error}; use `resolint compress`"),
            Error::FormatWouldChange { .. } => {
                write!(formatter, "{error}; name the output with -o")
            }
            _ => error.fmt(formatter),
        }
    }
}

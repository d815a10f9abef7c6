//! Why a request has no result.

use std::{fmt, time::Duration};

use resolint_engine::{Error, text::printable};
use serde_json::json;
use tower_lsp::jsonrpc::{self, ErrorCode};

use crate::markup::without_links;

const REQUEST_FAILED: i64 = -32803;

#[derive(Debug)]
pub enum Failure {
    /// A file changed meanwhile. Clients drop this error in silence.
    Outdated,
    Engine(Error),
    /// A reason that only the server has, such as a file that is not open.
    Refused(String),
    /// This time limit has ended a search that has no best result so far.
    TimeUp(Duration),
    /// The user has been told of it.
    Shown(Box<Self>),
}

impl Failure {
    pub fn refused(reason: impl Into<String>) -> Self {
        Self::Refused(reason.into())
    }
}

impl<Cause: Into<Error>> From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self::Engine(cause.into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Outdated => formatter.write_str("the file has changed"),
            Self::Engine(error) => error.fmt(formatter),
            Self::Refused(reason) => formatter.write_str(reason),
            Self::TimeUp(limit) => {
                write!(formatter, "the time limit of {} s has ended it", limit.as_secs_f64())
            }
            Self::Shown(failure) => failure.fmt(formatter),
        }
    }
}

impl From<Failure> for jsonrpc::Error {
    fn from(failure: Failure) -> Self {
        let code = match failure {
            Failure::Shown(failure) => {
                return Self { data: Some(json!({"shown": true})), ..(*failure).into() };
            }
            Failure::Outdated => ErrorCode::ContentModified,
            Failure::Engine(Error::Stopped) => ErrorCode::RequestCancelled,
            _ => ErrorCode::ServerError(REQUEST_FAILED),
        };
        Self { code, message: without_links(&printable(&failure.to_string())).into(), data: None }
    }
}

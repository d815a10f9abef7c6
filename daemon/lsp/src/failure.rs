//! Why a request has no result.

use resolint_analysis::{Error, printable};
use tower_lsp::jsonrpc::{self, ErrorCode};

const REQUEST_FAILED: i64 = -32803;

#[derive(Debug)]
pub enum Failure {
    /// A file changed meanwhile. Clients drop this error in silence.
    Outdated,
    Analysis(Error),
}

impl Failure {
    pub fn refused(reason: impl Into<String>) -> Self {
        Self::Analysis(Error::Refused(reason.into()))
    }
}

impl<Cause: Into<Error>> From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self::Analysis(cause.into())
    }
}

impl From<Failure> for jsonrpc::Error {
    fn from(failure: Failure) -> Self {
        let (code, message) = match failure {
            Failure::Outdated => (ErrorCode::ContentModified, "the file has changed".to_owned()),
            Failure::Analysis(Error::Stopped) => (ErrorCode::RequestCancelled, Error::Stopped.to_string()),
            Failure::Analysis(error) => {
                (ErrorCode::ServerError(REQUEST_FAILED), printable(&error.to_string()))
            }
        };
        Self { code, message: crate::markup::without_links(&message).into(), data: None }
    }
}

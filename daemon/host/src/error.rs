use std::sync::Arc;

use resolint_plugin_api::{Formula, Proof};

/// A library could not be used as a plugin.
#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[error("cannot load the plugin {plugin}: {cause}")]
pub struct LoadError {
    pub plugin: String,
    pub cause: String,
}

/// A run of a pass went wrong.
#[derive(Clone, Debug, thiserror::Error)]
#[error("pass `{pass}` of plugin `{plugin}` {cause}")]
#[non_exhaustive]
pub struct PassError {
    pub plugin: String,
    pub pass: String,
    /// Completes the sentence, as in "offered a malformed proof".
    pub cause: String,
    #[doc(hidden)]
    pub rejected: Option<Arc<RejectedOffer>>,
}

/// A proof that the kernel has not accepted, with the job of its pass.
#[derive(Debug)]
pub struct RejectedOffer {
    pub formula: Formula,
    pub given: Proof,
    pub offered: Proof,
}

/// The user's choice of a pass or of its options cannot be followed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    #[error("there is no pass `{name}`; the passes are {known}")]
    UnknownPass { name: String, known: String },
    #[error("pass `{pass}` has no option `{name}`; {known}")]
    UnknownOption { pass: String, name: String, known: String },
    #[error("option `{name}` of pass `{pass}` takes {expected}, not `{value}`")]
    BadValue { pass: String, name: String, value: String, expected: String },
}

//! A pass with its options chosen, and what a run of it takes and gives.

use std::sync::Arc;

use resolint_plugin_api::{Derivation, Lit, Proof, sdk::*};

use crate::{OptionError, PassError, Plugin, text, validate::Validator};

/// The input of a run.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The proof, if it has steps, must be verified, and free of RAT unless the pass accepts that.
    pub derivation: Derivation<'a>,
    /// The number that each variable has in the user's files; empty if they are the same.
    pub file_variables: &'a [u32],
    pub parameters: Parameters,
}

/// Hears from a running pass, on any thread. All that it hears is well-formed, and none of it is
/// checked yet.
pub trait Listener: Sync {
    fn should_stop(&self) -> bool {
        false
    }

    /// `total` is 0 if unknown.
    fn progress(&self, _done: u64, _total: u64) {}

    fn log(&self, _severity: Severity, _message: &str) {}

    /// The anchors are places in the task's derivation.
    fn report(&self, _finding: Finding) {}

    /// Each lemma has the origin of the task's step that it came from.
    fn offer_proof(&self, _proof: Proof) {}

    fn offer_subset(&self, _subset: Subset) {}

    fn offer_bound(&self, _lower_bound: u64) {}

    fn offer_model(&self, _literals: Vec<Lit>) {}
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct RunSummary {
    pub completion: Completion,
    /// What the pass itself counted.
    pub work: u64,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Pass {
    plugin: Arc<Plugin>,
    position: usize,
    values: Vec<OptionValue>,
}

impl Pass {
    pub(crate) fn new(plugin: Arc<Plugin>, position: usize) -> Self {
        // A descriptor with a default that does not parse is refused on loading.
        let options = plugin.passes()[position].options.iter();
        let values = options.filter_map(|option| option.parse(&option.default).ok()).collect();
        Self { plugin, position, values }
    }

    pub fn info(&self) -> &PassInfo {
        &self.plugin.passes()[self.position]
    }

    pub fn name(&self) -> &str {
        &self.info().name
    }

    pub fn plugin(&self) -> &Plugin {
        &self.plugin
    }

    pub fn with_option(mut self, name: &str, value: &str) -> Result<Self, OptionError> {
        let (pass, options) = (self.name().to_owned(), &self.info().options);
        let Some(position) = options.iter().position(|option| option.name == name) else {
            let names: Vec<_> = options.iter().map(|option| option.name.as_str()).collect();
            let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            return Err(OptionError::UnknownOption {
                pass,
                name: name.to_owned(),
                known: format!("it has {known}"),
            });
        };
        self.values[position] = options[position].parse(value).map_err(|expected| OptionError::BadValue {
            pass,
            name: name.to_owned(),
            value: value.to_owned(),
            expected,
        })?;
        Ok(self)
    }

    /// An error that names this pass; `cause` completes the sentence.
    pub fn error(&self, cause: impl Into<String>) -> PassError {
        PassError { plugin: self.plugin.name().to_owned(), pass: self.name().to_owned(), cause: cause.into() }
    }

    /// Runs the pass to its end. What it offered before an error has still reached the listener.
    pub fn run(&self, task: Task<'_>, listener: &dyn Listener) -> Result<RunSummary, PassError> {
        let validator = Validator::new(task, self.plugin.codes(), listener);
        let outcome = self.plugin.run(self.position, &self.values, task, &validator);
        validator.finish().and(outcome).map_err(|cause| self.error(text::line(cause)))
    }
}

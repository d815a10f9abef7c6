//! A pass with its options chosen.

use std::sync::Arc;

use resolint_plugin_api::{Objective, sdk::*};

use crate::{Listener, OptionError, PassError, Plugin, RunSummary, Task, text, validate::Validator};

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
    #[doc(hidden)]
    pub fn error(&self, cause: impl Into<String>) -> PassError {
        PassError {
            plugin: self.plugin.name().to_owned(),
            pass: self.name().to_owned(),
            cause: cause.into(),
            rejected: None,
        }
    }

    /// Runs the pass to its end. What it offered before an error has still reached the listener.
    #[doc(hidden)]
    pub fn run(&self, mut task: Task<'_>, listener: &dyn Listener) -> Result<RunSummary, PassError> {
        if task.parameters.objective == Objective::Bytes && !self.info().for_bytes {
            task.parameters.objective = Objective::Size;
        }
        task.is_compressed &= task.parameters.objective == Objective::Bytes;
        let validator = Validator::new(task, self.plugin.codes(), listener);
        let outcome = self.plugin.run(self.position, &self.values, task, &validator);
        validator.finish().and(outcome).map_err(|cause| self.error(text::line(cause)))
    }
}

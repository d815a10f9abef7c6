//! The plugins that are known, and their passes by name.

use std::{path::Path, sync::Arc};

use resolint_plugin_api::{
    sdk::{self, Code},
    work_queue,
};

use crate::{Isolation, LoadError, OptionError, Pass, Plugin, Provenance};

/// Cheap to clone.
#[derive(Clone, Default)]
pub struct Registry {
    plugins: Vec<Arc<Plugin>>,
    isolation: Isolation,
}

impl Registry {
    /// An empty registry whose libraries will run under `isolation`.
    pub fn new(isolation: Isolation) -> Self {
        Self { plugins: Vec::new(), isolation }
    }

    /// The same plugins, with libraries that are added later running under `isolation`.
    #[must_use]
    pub fn with_isolation(self, isolation: Isolation) -> Self {
        Self { isolation, ..self }
    }

    /// Adds a plugin that is part of the program. It is called through the C ABI like any other, and its
    /// descriptor stays in memory until the process ends.
    pub fn link(&mut self, plugin: sdk::Plugin) -> Result<(), LoadError> {
        self.add(Arc::new(Plugin::link(plugin)?), None)
    }

    /// Adds a third party's library.
    pub fn load(&mut self, path: &Path) -> Result<(), LoadError> {
        self.add(Arc::new(Plugin::open(&Provenance::ThirdParty(path.to_owned()), &self.isolation)?), None)
    }

    /// Opens libraries side by side and adds them in order. Those that `earlier` holds and that
    /// have not changed since are taken from there, with their idle workers.
    ///
    /// Each of the last `overriding` libraries takes the place of a plugin with its name that is not among them.
    pub fn load_all(
        &mut self,
        libraries: &[Provenance],
        overriding: usize,
        earlier: &Self,
    ) -> Vec<LoadError> {
        let isolation = &self.isolation;
        let open = |library: &Provenance| {
            let is_same = |plugin: &&Arc<Plugin>| plugin.provenance() == library && plugin.is_current();
            match earlier.plugins.iter().find(is_same).filter(|_| earlier.isolation == *isolation) {
                Some(plugin) => Ok(Arc::clone(plugin)),
                None => Plugin::open(library, isolation).map(Arc::new),
            }
        };
        let opened = work_queue::map(libraries.iter(), libraries.len(), open);
        let overriding = &libraries[libraries.len().saturating_sub(overriding)..];
        let overrides = |plugin: &Plugin| overriding.contains(plugin.provenance());
        let mut add = |plugin: Arc<Plugin>| {
            let is_replaced = |other: &Arc<Plugin>| other.name() == plugin.name() && !overrides(other);
            let replaced = self.plugins.iter().position(is_replaced).filter(|_| overrides(&plugin));
            self.add(plugin, replaced)
        };
        opened.into_iter().filter_map(|plugin| plugin.and_then(&mut add).err()).collect()
    }

    fn add(&mut self, plugin: Arc<Plugin>, replaced: Option<usize>) -> Result<(), LoadError> {
        let refuse = |cause| Err(LoadError { plugin: plugin.provenance().to_string(), cause });
        for (_, other) in self.plugins().enumerate().filter(|&(position, _)| Some(position) != replaced) {
            let (owner, place) = (other.name(), other.provenance());
            let mut names = plugin.passes().iter().map(|pass| &pass.name);
            if let Some(name) = names.find(|&name| other.passes().iter().any(|pass| pass.name == *name)) {
                return refuse(format!("plugin `{owner}` ({place}) already has a pass `{name}`"));
            }
            if owner == plugin.name() {
                return refuse(format!("there already is a plugin named `{owner}` ({place})"));
            }
        }
        match replaced {
            Some(position) => self.plugins[position] = plugin,
            None => self.plugins.push(plugin),
        }
        Ok(())
    }

    pub fn plugins(&self) -> impl Iterator<Item = &Plugin> {
        self.plugins.iter().map(Arc::as_ref)
    }

    /// Every pass with its default options, in the order of loading.
    pub fn passes(&self) -> impl Iterator<Item = Pass> {
        let passes_of = |plugin: &Arc<Plugin>| {
            let plugin = Arc::clone(plugin);
            (0..plugin.passes().len()).map(move |position| Pass::new(Arc::clone(&plugin), position))
        };
        self.plugins.iter().flat_map(passes_of)
    }

    pub fn pass(&self, name: &str) -> Result<Pass, OptionError> {
        self.passes().find(|pass| pass.name() == name).ok_or_else(|| {
            let known: Vec<_> = self.passes().map(|pass| pass.name().to_owned()).collect();
            OptionError::UnknownPass { name: name.to_owned(), known: known.join(", ") }
        })
    }

    /// Reads `NAME[:KEY=VALUE]...`. A bare `KEY` turns a flag on.
    pub fn configured_pass(&self, text: &str) -> Result<Pass, OptionError> {
        let mut parts = text.split(':').map(str::trim);
        let pass = self.pass(parts.next().unwrap_or_default())?;
        parts.try_fold(pass, |pass, setting| {
            let (name, value) = setting.split_once('=').unwrap_or((setting, "true"));
            pass.with_option(name, value)
        })
    }

    /// The codes of all plugins. Where several declare the same one, the first counts.
    pub fn codes(&self) -> Vec<&Code> {
        let mut seen = std::collections::HashSet::new();
        self.plugins().flat_map(Plugin::codes).filter(|code| seen.insert(&code.code)).collect()
    }
}

//! The plugins that are known, and their passes by name.

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
};

use resolint_plugin_api::{
    abi::PluginDescriptor,
    sdk::{Code, PassInfo},
};

use crate::{
    LoadError, OptionError, Pass,
    descriptor::{self, Manifest, PassFunction},
    library,
};

/// Where a plugin came from.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Provenance {
    /// Linked into the program.
    Linked,
    /// A library that came with the program.
    Shipped(PathBuf),
    /// Any other library.
    ThirdParty(PathBuf),
}

impl Provenance {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Linked => None,
            Self::Shipped(path) | Self::ThirdParty(path) => Some(path),
        }
    }
}

impl fmt::Display for Provenance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path() {
            Some(path) => path.display().fmt(formatter),
            None => formatter.write_str("built in"),
        }
    }
}

pub struct Plugin {
    manifest: Manifest,
    provenance: Provenance,
    pub(crate) functions: Vec<PassFunction>,
}

impl Plugin {
    pub fn name(&self) -> &str {
        &self.manifest.name
    }

    pub fn version(&self) -> &str {
        &self.manifest.version
    }

    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }

    pub fn passes(&self) -> &[PassInfo] {
        &self.manifest.passes
    }

    pub fn codes(&self) -> &[Code] {
        &self.manifest.codes
    }
}

/// Cheap to clone.
#[derive(Clone, Default)]
pub struct Registry {
    plugins: Vec<Arc<Plugin>>,
}

impl Registry {
    /// Adds a plugin that is linked into the program, given its `export_plugin!` function.
    pub fn link(&mut self, entry: extern "C" fn() -> *const PluginDescriptor) -> Result<(), LoadError> {
        #[allow(unsafe_code)]
        // SAFETY: the SDK's entry functions keep the ABI's contract.
        let contents = unsafe { descriptor::read(entry) };
        self.add(contents, Provenance::Linked)
    }

    /// Adds a library that came with the program.
    pub fn load_shipped(&mut self, path: &Path) -> Result<(), LoadError> {
        self.add(library::open(path), Provenance::Shipped(path.to_owned()))
    }

    /// Adds a third party's library.
    pub fn load(&mut self, path: &Path) -> Result<(), LoadError> {
        self.add(library::open(path), Provenance::ThirdParty(path.to_owned()))
    }

    fn add(
        &mut self,
        contents: Result<(Manifest, Vec<PassFunction>), String>,
        provenance: Provenance,
    ) -> Result<(), LoadError> {
        let refuse = |cause| LoadError { plugin: provenance.to_string(), cause };
        let (manifest, functions) = contents.map_err(refuse)?;
        for (position, pass) in manifest.passes.iter().enumerate() {
            if manifest.passes[..position].iter().any(|earlier| earlier.name == pass.name) {
                return Err(refuse(format!("it has two passes named `{}`", pass.name)));
            }
            if let Ok(taken) = self.pass(&pass.name) {
                let (owner, place) = (taken.plugin().name(), taken.plugin().provenance());
                let name = &pass.name;
                return Err(refuse(format!("plugin `{owner}` ({place}) already has a pass `{name}`")));
            }
        }
        self.plugins.push(Arc::new(Plugin { manifest, provenance, functions }));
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

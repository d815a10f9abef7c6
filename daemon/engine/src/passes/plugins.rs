//! Finds the plugins of a run, and keeps them current.

use std::{
    collections::HashSet,
    env,
    path::{Path, PathBuf},
};

use resolint_host::{Isolation, LoadError, Plugin, Provenance, Registry};
use resolint_plugin_api::sdk::Code;
use resolint_system::{FileStamp, files::real_path};

use crate::{
    passes::linked::{HAS_LINKED_PLUGINS, linked_plugins},
    report::{codes::all_codes, error::Error},
    settings::{
        layers::{SETTINGS_FILE, Settings},
        paths::{config_folder, is_same_file},
        trust::TrustedFolders,
    },
};

/// Where plugins come from, beside the shipped ones. A library is native code with all the rights of the user.
///
/// Later releases add fields, so end a literal with `..PluginSources::default()`.
#[derive(Clone, Default, PartialEq, Debug)]
pub struct PluginSources {
    /// Libraries, or folders of them. Each takes the place of any other plugin with its name.
    pub libraries: Vec<PathBuf>,
    /// Also those in the user's own plugin folder, and those that the settings file of a trusted folder names.
    pub user_plugins: bool,
    /// A settings file in or below one of these folders counts as trusted.
    pub trusted_workspaces: Vec<PathBuf>,
    /// Each library runs in a worker process. This is the program for those, such as an installed `resolint`.
    /// It may be left out if the running program calls [`serve_if_worker`](crate::process::serve_if_worker).
    pub worker: Option<PathBuf>,
}

/// The plugins that loaded, and the reasons of those that did not. Clones share their workers.
///
/// The default has none, not even the shipped ones. That is enough for checking.
#[derive(Clone, Default)]
pub struct Plugins {
    pub(crate) registry: Registry,
    errors: Vec<LoadError>,
    sources: PluginSources,
    loaded: Option<Inventory>,
}

/// All that decides what is loaded.
#[derive(Clone, PartialEq)]
struct Inventory {
    libraries: Vec<Provenance>,
    /// How many of them, at the end, are the sources' own.
    named: usize,
    stamps: Vec<Option<FileStamp>>,
    untrusted: Option<LoadError>,
    isolation: Isolation,
}

impl Plugins {
    /// Loads nothing until the first [`Self::refresh`].
    pub fn new(sources: PluginSources) -> Self {
        Self { sources, ..Self::default() }
    }

    /// Loads at once, and fails if one of the sources' own `libraries` cannot be loaded.
    pub fn load(sources: PluginSources, settings: &Settings) -> Result<Self, Error> {
        let named: Vec<_> = sources.libraries.iter().flat_map(|path| libraries_at(path)).collect();
        let mut plugins = Self::new(sources);
        plugins.refresh(settings);
        // A library that is also found elsewhere is refused under that path.
        let is_named = |error: &&LoadError| {
            let refused = Path::new(&error.plugin);
            named.iter().any(|path| path.to_string_lossy() == error.plugin || is_same_file(path, refused))
        };
        plugins.errors.iter().find(is_named).cloned().map_or(Ok(plugins), |error| Err(error.into()))
    }

    /// Takes the linked plugins or, if there are none, the install's libraries; then those of the
    /// user's plugin folder, those of `settings` if they are trusted, and the named ones.
    ///
    /// Returns whether anything has changed since the last call. If not, the cost is a `stat` for
    /// each library; if so, only the changed ones are loaded again.
    pub fn refresh(&mut self, settings: &Settings) -> bool {
        let inventory = self.inventory(settings);
        if self.loaded.as_ref() == Some(&inventory) {
            return false;
        }
        let (linked, errors) = linked_plugins();
        let mut registry = linked.with_isolation(inventory.isolation.clone());
        self.errors = errors;
        self.errors.extend(registry.load_all(&inventory.libraries, inventory.named, &self.registry));
        self.errors.extend(inventory.untrusted.clone());
        (self.registry, self.loaded) = (registry, Some(inventory));
        true
    }

    /// The plugins that are loaded.
    pub fn iter(&self) -> impl Iterator<Item = &Plugin> {
        self.registry.plugins()
    }

    /// Why the others are not.
    pub fn errors(&self) -> &[LoadError] {
        &self.errors
    }

    /// Where they come from.
    pub fn sources(&self) -> &PluginSources {
        &self.sources
    }

    /// Every code of a diagnostic, with its explanation: the readers', the checker's, then the plugins'.
    pub fn codes(&self) -> Vec<Code> {
        all_codes(&self.registry)
    }

    pub(crate) fn isolation(&self, settings: &Settings) -> Isolation {
        settings.isolation(self.sources.worker.clone())
    }

    /// The libraries that the last [`Self::refresh`] tried to load, other than the install's.
    pub fn third_party_libraries(&self) -> Vec<PathBuf> {
        let libraries = self.loaded.iter().flat_map(|inventory| &inventory.libraries);
        let theirs = libraries.filter(|library| matches!(library, Provenance::ThirdParty(_)));
        theirs.filter_map(|library| library.path().map(Path::to_owned)).collect()
    }

    fn inventory(&self, settings: &Settings) -> Inventory {
        let shipped = install_folder().filter(|_| !HAS_LINKED_PLUGINS);
        let own = config_folder()
            .map(|folder| folder.join("plugins"))
            .filter(|folder| self.sources.user_plugins && folder.is_dir());
        let (project, untrusted) = match self.project_paths(settings) {
            Ok(paths) => (paths, None),
            Err(refusal) => (Vec::new(), Some(refusal)),
        };
        let mut seen = HashSet::new();
        let mut is_new = |path: &PathBuf| real_path(path).ok().is_none_or(|real| seen.insert(real));
        let named = Vec::from_iter(
            self.sources.libraries.iter().flat_map(|path| libraries_at(path)).filter(&mut is_new),
        );
        // An older build that has the same file name is not even opened, since it may be broken.
        let is_wanted = |path: &PathBuf| named.iter().all(|named| named.file_name() != path.file_name());
        let others = own.iter().chain(&project).flat_map(|path| libraries_at(path)).filter(is_wanted);
        let shipped = shipped.iter().flat_map(|folder| libraries_at(folder)).filter(&mut is_new);
        let mut libraries = Vec::from_iter(shipped.map(Provenance::Shipped));
        libraries.extend(others.filter(is_new).chain(named.iter().cloned()).map(Provenance::ThirdParty));
        let stamps = libraries.iter().map(|library| FileStamp::of(library.path()?).ok()).collect();
        // The default memory limit takes some files to read, which a start without libraries is spared.
        let isolation = if libraries.is_empty() { Isolation::default() } else { self.isolation(settings) };
        Inventory { libraries, named: named.len(), stamps, untrusted, isolation }
    }

    fn project_paths(&self, settings: &Settings) -> Result<Vec<PathBuf>, LoadError> {
        let (Some(folder), Some(first)) =
            (&settings.folder, settings.plugins.first().filter(|_| self.sources.user_plugins))
        else {
            return Ok(Vec::new());
        };
        let folder = real_path(folder).unwrap_or_else(|_| folder.clone());
        let refuse = |cause| LoadError { plugin: format!("{} of {SETTINGS_FILE}", first.display()), cause };
        let holds_it = |workspace: &PathBuf| real_path(workspace).is_ok_and(|real| folder.starts_with(real));
        if self.sources.trusted_workspaces.iter().any(holds_it)
            || TrustedFolders::read().map_err(|error| refuse(error.to_string()))?.contains(&folder)
        {
            return Ok(settings.plugins.iter().map(|path| folder.join(path)).collect());
        }
        Err(refuse(format!(
            "{} is not trusted to run code; if you trust it, run `resolint plugins trust` there",
            folder.display()
        )))
    }
}

fn install_folder() -> Option<PathBuf> {
    // macOS gives the symbolic link that the program was started through.
    let program = env::current_exe().ok()?;
    let program = real_path(&program).unwrap_or(program);
    let beside = ["plugins", "../lib/resolint/plugins"].map(|folder| program.with_file_name(folder));
    beside.into_iter().find(|folder| folder.is_dir())
}

/// The libraries in a folder, by name; any other path is itself a library.
fn libraries_at(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else { return vec![path.to_owned()] };
    let is_library =
        |file: &PathBuf| file.extension().is_some_and(|ending| ending == env::consts::DLL_EXTENSION);
    let mut libraries: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_library).collect();
    libraries.sort();
    libraries
}

//! Finds the plugins of a run, and keeps them current.

mod trust;

use std::{
    collections::HashSet,
    env,
    path::{Path, PathBuf},
};

use resolint_host::{FileStamp, Isolation, LoadError, Provenance, Registry};
use resolint_plugin_api::abi::PluginDescriptor;
pub use trust::TrustedFolders;

use crate::{SETTINGS_FILE, Settings, is_same_file};

/// The entry function of a plugin that is linked into the program.
pub type LinkedPlugin = extern "C" fn() -> *const PluginDescriptor;

/// The plugins that loaded, and the reasons of those that did not. Clones share their workers.
#[derive(Clone, Default)]
pub struct Plugins {
    pub registry: Registry,
    pub errors: Vec<LoadError>,
    /// Folders that the editor vouches for. A settings file in or below one counts as trusted.
    pub trusted_workspaces: Vec<PathBuf>,
    linked: &'static [LinkedPlugin],
    named: Vec<PathBuf>,
    loaded: Option<Survey>,
}

/// All that decides what is loaded.
#[derive(Clone, PartialEq)]
struct Survey {
    libraries: Vec<Provenance>,
    stamps: Vec<Option<FileStamp>>,
    untrusted: Option<LoadError>,
    isolation: Isolation,
}

impl Plugins {
    /// Loads nothing until the first [`Self::refresh`].
    pub fn new(linked: &'static [LinkedPlugin], named: &[PathBuf]) -> Self {
        Self { linked, named: named.to_vec(), ..Self::default() }
    }

    /// Loads at once, and fails if one of `named` cannot be loaded.
    pub fn discover(
        linked: &'static [LinkedPlugin],
        named: &[PathBuf],
        settings: &Settings,
    ) -> Result<Self, LoadError> {
        let mut plugins = Self::new(linked, named);
        plugins.refresh(settings);
        let named: Vec<_> = named.iter().flat_map(|path| libraries_at(path)).collect();
        // A library that is also found elsewhere is refused under that path.
        let is_named = |error: &&LoadError| {
            let refused = Path::new(&error.plugin);
            named.iter().any(|path| path.to_string_lossy() == error.plugin || is_same_file(path, refused))
        };
        plugins.errors.iter().find(is_named).cloned().map_or(Ok(plugins), Err)
    }

    /// Takes the linked plugins or, if there are none, the install's libraries; then those of the
    /// user's plugin folder, those of `settings` if they are trusted, and the named ones.
    ///
    /// Returns whether anything has changed since the last call. If not, the cost is a `stat` for
    /// each library; if so, only the changed ones are loaded again.
    pub fn refresh(&mut self, settings: &Settings) -> bool {
        let survey = self.survey(settings);
        if self.loaded.as_ref() == Some(&survey) {
            return false;
        }
        let mut registry = Registry::new(survey.isolation.clone());
        self.errors = self.linked.iter().filter_map(|&entry| registry.link(entry).err()).collect();
        self.errors.extend(registry.load_all(&survey.libraries, &self.registry));
        self.errors.extend(survey.untrusted.clone());
        (self.registry, self.loaded) = (registry, Some(survey));
        true
    }

    /// The libraries that the last [`Self::refresh`] tried to load, other than the install's.
    pub fn third_party_libraries(&self) -> Vec<PathBuf> {
        let libraries = self.loaded.iter().flat_map(|survey| &survey.libraries);
        let theirs = libraries.filter(|library| matches!(library, Provenance::ThirdParty(_)));
        theirs.filter_map(|library| library.path().map(Path::to_owned)).collect()
    }

    fn survey(&self, settings: &Settings) -> Survey {
        let shipped = install_folder().filter(|_| self.linked.is_empty());
        let own = config_folder().map(|folder| folder.join("plugins")).filter(|folder| folder.is_dir());
        let (project, untrusted) = match self.project_paths(settings) {
            Ok(paths) => (paths, None),
            Err(refusal) => (Vec::new(), Some(refusal)),
        };
        let others = own.iter().chain(&project).chain(&self.named).flat_map(|path| libraries_at(path));
        let shipped = shipped.iter().flat_map(|folder| libraries_at(folder)).map(Provenance::Shipped);
        let mut libraries: Vec<_> = shipped.chain(others.map(Provenance::ThirdParty)).collect();
        let mut seen = HashSet::new();
        libraries.retain(|library| {
            library.path().and_then(|path| path.canonicalize().ok()).is_none_or(|real| seen.insert(real))
        });
        let stamps = libraries.iter().map(|library| FileStamp::of(library.path()?).ok()).collect();
        // The default memory limit takes some files to read, which a start without libraries is spared.
        let isolation = if libraries.is_empty() { Isolation::default() } else { settings.isolation() };
        Survey { libraries, stamps, untrusted, isolation }
    }

    fn project_paths(&self, settings: &Settings) -> Result<Vec<PathBuf>, LoadError> {
        let (Some(folder), Some(first)) = (&settings.folder, settings.plugins.first()) else {
            return Ok(Vec::new());
        };
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.clone());
        let refuse = |cause| LoadError { plugin: format!("{} of {SETTINGS_FILE}", first.display()), cause };
        let holds_it =
            |workspace: &PathBuf| workspace.canonicalize().is_ok_and(|real| folder.starts_with(real));
        if self.trusted_workspaces.iter().any(holds_it)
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
    let program = program.canonicalize().unwrap_or(program);
    let beside = ["plugins", "../lib/resolint/plugins"].map(|folder| program.with_file_name(folder));
    beside.into_iter().find(|folder| folder.is_dir())
}

/// A relative path would make the working folder a source of code, so none counts.
fn config_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_CONFIG_HOME").map(PathBuf::from);
    let usual = env::home_dir().map(|home| home.join(".config"));
    Some(chosen.into_iter().chain(usual).find(|folder| folder.is_absolute())?.join("resolint"))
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

//! Finds the plugins of a run.

use std::{
    env,
    path::{Path, PathBuf},
};

use resolint_host::{LoadError, Registry};
use resolint_plugin_api::abi::PluginDescriptor;

/// The entry function of a plugin that is linked into the program.
pub type LinkedPlugin = extern "C" fn() -> *const PluginDescriptor;

/// The plugins that loaded, and the reasons of those that did not.
#[derive(Clone, Default)]
pub struct Plugins {
    pub registry: Registry,
    pub errors: Vec<LoadError>,
}

impl Plugins {
    /// Takes the linked plugins or, if there are none, the install's libraries; then those in the
    /// user's plugin folder. Fails only if one of `named` cannot be loaded.
    pub fn discover(linked: &[LinkedPlugin], named: &[PathBuf]) -> Result<Self, LoadError> {
        let Self { mut registry, mut errors } = Self::default();
        errors.extend(linked.iter().filter_map(|&entry| registry.link(entry).err()));
        if linked.is_empty() {
            let shipped = install_folder().map(|folder| libraries_in(&folder)).unwrap_or_default();
            errors.extend(shipped.iter().filter_map(|library| registry.load_shipped(library).err()));
        }
        let own = user_folder().map(|folder| libraries_in(&folder)).unwrap_or_default();
        errors.extend(own.iter().filter_map(|library| registry.load(library).err()));
        named.iter().try_for_each(|library| registry.load(library))?;
        Ok(Self { registry, errors })
    }
}

fn install_folder() -> Option<PathBuf> {
    let program = env::current_exe().ok()?;
    let beside = ["plugins", "../lib/resolint/plugins"].map(|folder| program.with_file_name(folder));
    beside.into_iter().find(|folder| folder.is_dir())
}

fn user_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_CONFIG_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(chosen.or_else(|| Some(env::home_dir()?.join(".config")))?.join("resolint/plugins"))
}

fn libraries_in(folder: &Path) -> Vec<PathBuf> {
    let files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut libraries: Vec<_> = files
        .filter(|file| file.extension().is_some_and(|ending| ending == env::consts::DLL_EXTENSION))
        .collect();
    libraries.sort();
    libraries
}

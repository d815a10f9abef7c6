//! Finds a file's settings, its plugins, and the files that it is paired with.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::Arc,
};

use resolint_engine::{
    Control, Engine, Error, FileRole, SETTINGS_FILE, Settings, paths,
    plugins::{PluginSources, Plugins},
};
use tower_lsp::lsp_types::{MessageType, Url};

use crate::{
    failure::Failure,
    file::{File, key_of, name_of, path_of, real},
    lock::locked,
    snapshot::{CheckContext, Keep, Snapshot},
    workspace::Workspace,
};

/// Where a proof's formula is read from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    BufferOrDisk,
    Disk,
}

impl Workspace {
    /// Finds what the file is to be checked with. `depend` is given the paths that the result depends on
    /// before the formula is read, so that the caller can watch them without missing a change.
    pub fn check_context(
        &self,
        uri: &Url,
        role: FileRole,
        origin: Origin,
        depend: &dyn Fn(&BTreeSet<PathBuf>),
    ) -> Result<CheckContext, Failure> {
        let mut needed = self.settings_files(uri);
        let settings = self.settings_for(uri).inspect_err(|_| depend(&needed))?;
        let plugins = self.plugins_for(&settings);
        let candidates =
            if role == FileRole::Proof { self.formula_candidates(uri, &settings) } else { Vec::new() };
        // Watch both a symbolic link and its target, since either can be replaced.
        let link_and_target = |path: &PathBuf| [paths::in_real_folder(path), Some(real(path))];
        let libraries = plugins.third_party_libraries();
        needed.extend(candidates.iter().chain(&libraries).flat_map(link_and_target).flatten());
        let own = path_of(uri).filter(|_| role == FileRole::Formula);
        let formula_on_disk = own.as_ref().or_else(|| candidates.iter().find(|path| path.is_file()));
        if let Some(message) = formula_on_disk.and_then(|formula| Engine::finish_interrupted_fix(formula)) {
            self.editor.show(MessageType::WARNING, &message);
        }
        depend(&needed);
        let formula = match origin {
            Origin::BufferOrDisk => self.first_present(&candidates).map(|path| self.file(path)),
            Origin::Disk => candidates.iter().find(|path| path.is_file()).map(|path| File::on_disk(path)),
        };
        let expected_formula = candidates.first().map(|path| name_of(path));
        Ok(CheckContext { settings, plugins, formula: formula.transpose()?, expected_formula })
    }

    /// The editor's settings with the flags laid over them.
    pub fn own_settings(&self) -> Settings {
        locked(&self.preferences).settings.clone().overridden_by(&self.options.settings)
    }

    fn settings_for(&self, uri: &Url) -> Result<Settings, Error> {
        let of_file = self.folder_of(uri).map(|folder| Settings::nearest(&folder)).transpose()?;
        Ok(of_file.unwrap_or_default().overridden_by(&self.own_settings()))
    }

    fn folder_of(&self, uri: &Url) -> Option<PathBuf> {
        let parent = path_of(uri).and_then(|path| Some(real(path.parent()?)));
        parent.or_else(|| locked(&self.folders).first().cloned())
    }

    /// The settings file that counts, and the places within the workspace where a nearer one could appear.
    fn settings_files(&self, uri: &Url) -> BTreeSet<PathBuf> {
        let Some(own) = self.folder_of(uri) else { return BTreeSet::new() };
        let roots = locked(&self.folders).clone();
        let is_near = |folder: &&Path| *folder == own || roots.iter().any(|root| folder.starts_with(root));
        let near = own.ancestors().take_while(is_near).map(|folder| folder.join(SETTINGS_FILE));
        near.chain(own.ancestors().map(|folder| folder.join(SETTINGS_FILE)).find(|file| file.is_file()))
            .collect()
    }

    /// The plugins that the flags and the editor's settings choose, without those of a `resolint.toml`. None
    /// is loaded yet.
    pub fn new_plugins(&self) -> Plugins {
        let (preferences, folders) = (locked(&self.preferences).clone(), locked(&self.folders).clone());
        let base = folders.first().filter(|_| preferences.workspace_trusted);
        let chosen = preferences.plugins.iter().filter_map(|path| match base {
            Some(folder) => Some(folder.join(path)),
            None => path.is_absolute().then(|| path.clone()),
        });
        Plugins::new(PluginSources {
            libraries: self.options.plugin_libraries.iter().cloned().chain(chosen).collect(),
            trusted_workspaces: if preferences.workspace_trusted { folders } else { Vec::new() },
            user_plugins: true,
            ..PluginSources::default()
        })
    }

    /// The plugins for these settings. Libraries that were rebuilt since the last call are loaded again.
    pub fn plugins_for(&self, settings: &Settings) -> Plugins {
        let kept = Arc::clone(
            &self
                .plugins
                .entry(settings.folder.clone())
                .or_insert_with(|| Arc::new(self.new_plugins().into())),
        );
        let mut plugins = locked(&kept);
        plugins.refresh(settings);
        plugins.clone()
    }

    /// Names those of the editor's `severity` keys that neither resolint nor a plugin of the workspace has.
    pub fn report_unknown_codes(&self, mut codes: Vec<String>) {
        let folders = locked(&self.folders).clone();
        let of_folders = folders.iter().filter_map(|folder| Settings::nearest(folder).ok());
        for settings in of_folders.chain([Settings::default()]) {
            let known = self.plugins_for(&settings).codes();
            codes.retain(|code| known.iter().all(|known| known.code != *code));
        }
        for code in codes {
            self.editor.show(
                MessageType::WARNING,
                &format!("The setting `severity` names `{code}`, which is no diagnostic code."),
            );
        }
    }

    fn formula_candidates(&self, proof: &Url, settings: &Settings) -> Vec<PathBuf> {
        let chosen = locked(&self.chosen_formulas).formula_of(&key_of(proof)).map(Path::to_owned);
        match chosen {
            Some(chosen) => vec![chosen],
            None => path_of(proof).map_or_else(Vec::new, |path| paths::formula_candidates(&path, settings)),
        }
    }

    fn first_present<'a>(&self, candidates: &'a [PathBuf]) -> Option<&'a PathBuf> {
        candidates.iter().find(|path| path.is_file() || self.buffer(&real(path)).is_some())
    }

    /// The proofs, open or on disk, that are checked against this formula.
    pub fn proofs_of(&self, formula: &Snapshot) -> Vec<PathBuf> {
        let path = key_of(&formula.file.uri);
        let chosen = locked(&self.chosen_formulas).proofs_of(|chosen| real(chosen) == real(&path));
        let on_disk = paths::proofs_for(&path, formula.settings()).into_iter().chain(chosen);
        let on_disk = on_disk.filter_map(|path| Url::from_file_path(path).ok());
        let is_proof = |uri: &Url| {
            let newest = self.revision(uri).and_then(|(revision, _)| revision.newest());
            !paths::names_model(&key_of(uri))
                && newest.is_none_or(|(snapshot, _)| {
                    snapshot.role == FileRole::Proof && snapshot.model().is_none()
                })
        };
        // An empty file has nothing that a change of the formula could break.
        let has_text = |uri: &Url| match self.revision(uri) {
            Some((_, text)) => !text.is_empty(),
            None => key_of(uri).metadata().is_ok_and(|file| file.len() > 0),
        };
        let belongs = |uri: &Url| {
            let candidates = self.formula_candidates(uri, &self.settings_for(uri).unwrap_or_default());
            self.first_present(&candidates).is_some_and(|found| real(found) == real(&path))
        };
        let mut seen = BTreeSet::from([real(&path)]);
        let proofs =
            self.open_uris().into_iter().filter(is_proof).chain(on_disk).filter(has_text).filter(belongs);
        proofs.map(|uri| key_of(&uri)).filter(|proof| seen.insert(real(proof))).collect()
    }

    /// One of [`Self::proofs_of`], checked against this very version of the formula.
    pub fn paired_proof(
        &self,
        path: &Path,
        formula: &Snapshot,
        control: &Control,
    ) -> Result<Arc<Snapshot>, Failure> {
        let buffer = self.buffer(&real(path));
        let newest = buffer.as_ref().and_then(|buffer| self.revision(&buffer.uri)?.0.newest());
        if let Some((snapshot, true)) = newest
            && snapshot.pair().is_some_and(|pair| {
                pair.formula_file.uri == formula.file.uri
                    && pair.formula_file.version() == formula.file.version()
            })
        {
            return Ok(snapshot);
        }
        let context = CheckContext {
            settings: formula.settings().clone(),
            formula: Some(formula.file.clone()),
            ..CheckContext::default()
        };
        Ok(Arc::new(Snapshot::take(self.file(path)?, FileRole::Proof, Ok(context), Keep::Places, control)?))
    }
}

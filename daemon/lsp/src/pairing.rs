//! The user's choice of a proof's formula.

use std::{fs, path::PathBuf, sync::Arc};

use resolint_engine::{FileRole, Kind, paths::ChosenFormulas};
use tower_lsp::lsp_types::{MessageType, Url};

use crate::{
    failure::Failure,
    file::{key_of, name_of, path_of},
    jobs::Ending,
    lock::locked,
    snapshot::{Content, role_of},
    work,
    workspace::Workspace,
};

/// A menu of quick fixes stays short.
const MOST_SUGGESTED: usize = 5;

impl Workspace {
    /// Chooses a formula or undoes the choice, and gives the verdict anew.
    pub async fn pair(self: Arc<Self>, proof: Url, formula: Option<Url>) -> Result<Ending, Failure> {
        let (workspace, own, chosen) = (Arc::clone(&self), key_of(&proof), formula.as_ref().map(key_of));
        let choice = match &chosen {
            Some(chosen) => format!("{} is checked against {} from now on.", name_of(&own), name_of(chosen)),
            None => format!("{} is paired by its name and the settings again.", name_of(&own)),
        };
        let stored = work::without_progress(move |_| {
            if let Some(file) = chosen.as_ref().and_then(|chosen| workspace.file(chosen).ok())
                && role_of(&file) != FileRole::Formula
            {
                return Err(Failure::refused(format!("{} is no formula", file.source.name())));
            }
            locked(&workspace.chosen_formulas).set(&own, chosen.as_deref());
            // The name of a buffer that is no file means nothing after a restart.
            let is_lasting = own.is_absolute() && chosen.as_ref().is_none_or(|chosen| chosen.is_absolute());
            Ok(if is_lasting { ChosenFormulas::store(&own, chosen.as_deref()).err() } else { None })
        });
        let mut ending = Ending::info(choice);
        let warning =
            |error| (MessageType::WARNING, format!("The choice lasts only until the server ends: {error}"));
        ending.messages.extend(stored.await?.map(warning));
        // The results of the proof follow it, and a formula has other findings once it has a proof.
        self.recheck_all();
        let is_followed =
            self.current(&proof).await.is_ok_and(|now| !matches!(now.content, Content::Unreadable(_)));
        if !is_followed && path_of(&proof).is_some_and(|path| path.is_file()) {
            ending.messages.extend(self.check_on_disk(proof).await?.messages);
        }
        Ok(ending)
    }

    /// The formulas that are open or beside the proof, those with the most similar names first.
    pub fn suggested_formulas(&self, proof: &Url) -> Vec<PathBuf> {
        let own = key_of(proof);
        let entries = own.parent().filter(|_| own.is_absolute()).and_then(|folder| fs::read_dir(folder).ok());
        let beside = entries.into_iter().flatten().flatten().map(|entry| entry.path());
        let mut formulas: Vec<_> = self.open_uris().iter().filter_map(path_of).chain(beside).collect();
        formulas.retain(|path| Kind::from_extension(path).is_some_and(Kind::is_formula));
        let name = name_of(&own);
        let likeness = |path: &PathBuf| {
            name_of(path).chars().zip(name.chars()).take_while(|(one, other)| one == other).count()
        };
        formulas.sort_by_cached_key(|path| (std::cmp::Reverse(likeness(path)), path.clone()));
        formulas.dedup();
        formulas.truncate(MOST_SUGGESTED);
        formulas
    }
}

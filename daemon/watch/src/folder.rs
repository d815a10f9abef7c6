//! A watched folder: which of its files are inputs, and where their results go.

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::Duration,
};

use globset::{Glob, GlobSet};
use resolint_engine::{
    Kind, ProofFormat, Settings,
    paths::{self, is_same_file, minimized_name, spellings, uncompressed},
};

use crate::options::{Error, Options};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Proof,
    Formula,
}

pub struct Folder {
    /// As the user wrote it, and so is every path below it that the dispatcher handles.
    pub path: PathBuf,
    /// As notifications write it.
    pub real_path: PathBuf,
    /// `None` while notifications are used.
    pub poll: Option<Duration>,
    pub settings: Settings,
    include: GlobSet,
    exclude: GlobSet,
    out_dir: Option<PathBuf>,
    /// The folder of all results, if it lies within this one.
    own_results: Option<PathBuf>,
}

impl Folder {
    /// A folder within another of `paths` is left to that one.
    pub fn all(paths: &[PathBuf], options: &Options) -> Result<Vec<Self>, Error> {
        let mut folders = paths.iter().map(|path| Self::new(path, options)).collect::<Result<Vec<_>, _>>()?;
        folders.sort_by(|one, other| one.real_path.cmp(&other.real_path));
        folders.dedup_by(|inner, outer| inner.real_path.starts_with(&outer.real_path));
        let out_dirs: Vec<_> = folders.iter().map(|folder| folder.out_dir.clone()).collect();
        let mut taken = std::collections::HashSet::new();
        for folder in &mut folders {
            let is_shared = out_dirs.iter().filter(|&other| *other == folder.out_dir).count() > 1;
            let Some(out_dir) = folder.out_dir.as_mut().filter(|_| is_shared) else { continue };
            out_dir.extend(folder.real_path.file_name());
            if !taken.insert(out_dir.clone()) {
                let clash = out_dir.display();
                return Err(Error::Options(format!("two folders would both put their results in {clash}")));
            }
        }
        Ok(folders)
    }

    fn new(path: &Path, options: &Options) -> Result<Self, Error> {
        let unusable = |folder: &Path, cause: io::Error| Error::Folder { folder: folder.to_owned(), cause };
        let real_path =
            fs::read_dir(path).and_then(|_| paths::real_path(path)).map_err(|cause| unusable(path, cause))?;
        let mut settings = Settings::nearest(path)?.overridden_by(&options.settings);
        if options.in_place {
            (settings.watch.out_dir, settings.watch.to) = (None, None);
        }
        let watch = &settings.watch;
        let mut own_results = None;
        if let Some(out_dir) = &watch.out_dir {
            let real = fs::create_dir_all(out_dir).and_then(|()| paths::real_path(out_dir));
            let real = real.map_err(|cause| unusable(out_dir, cause))?;
            own_results = real.strip_prefix(&real_path).ok().map(|inner| path.join(inner));
        }
        // One settings file serves all folders below it, so their results must not meet.
        let settings_folder = settings.folder.as_ref().filter(|_| options.settings.watch.out_dir.is_none());
        let below = settings_folder.and_then(|folder| real_path.strip_prefix(folder).ok());
        let nested = |out_dir: &PathBuf| out_dir.iter().chain(below.into_iter().flatten()).collect();
        let out_dir = watch.out_dir.as_ref().map(nested);
        Ok(Self {
            own_results: own_results.filter(|results| results != path),
            path: path.to_owned(),
            real_path,
            poll: watch.poll,
            include: globs(watch.include.as_deref())?,
            exclude: globs(watch.exclude.as_deref())?,
            out_dir,
            settings,
        })
    }

    /// The dispatcher's name for a canonical path, if that lies in this folder.
    pub fn adopt(&self, real_path: &Path) -> Option<PathBuf> {
        let relative = real_path.strip_prefix(&self.real_path).ok()?;
        Some(self.path.components().chain(relative.components()).collect())
    }

    fn relative<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.path).unwrap_or(path)
    }

    /// Hidden names cover our own records, and the temporary files of `rsync` and editors.
    pub fn ignores(&self, path: &Path) -> bool {
        self.relative(path).iter().any(|part| part.as_encoded_bytes().starts_with(b"."))
            || self.own_results.as_ref().is_some_and(|results| path.starts_with(results))
    }

    /// Whether a file that is not ignored gets a result.
    pub fn wants(&self, path: &Path, role: Role) -> bool {
        let relative = self.relative(path);
        let matches = |globs: &GlobSet| relative.ancestors().any(|part| globs.is_match(part));
        (role == Role::Proof || self.settings.watch.mes == Some(true))
            && !paths::is_minimized(path)
            && (self.include.is_empty() || matches(&self.include))
            && !matches(&self.exclude)
    }

    /// `a.lrat.xz` gives `a.min.lrat.xz`. FRAT is not written, so `a.frat` gives `a.min.lrat`.
    pub fn result_of(&self, input: &Path) -> PathBuf {
        let kind = match Kind::from_extension(input) {
            Some(Kind::Proof(format)) => {
                Kind::Proof(self.settings.watch.to.unwrap_or(format.nearest_written()))
            }
            named => named.unwrap_or(Kind::Cnf),
        };
        let moved = self.out_dir.as_ref().map(|out_dir| out_dir.join(self.relative(input)));
        minimized_name(moved.as_deref().unwrap_or(input), kind)
    }

    /// Whether results go to another folder than their inputs are in.
    pub fn moves_results(&self) -> bool {
        self.out_dir.as_ref().is_some_and(|out_dir| !is_same_file(out_dir, &self.path))
    }

    /// The inputs that would share a result with this proof, as `a.frat` and `a.lrat` do. The first of them gets it.
    /// The proof itself is among them, if it is there.
    pub fn rivals_of(&self, proof: &Path) -> Vec<PathBuf> {
        let (result, mut rivals) =
            (self.result_of(proof), spellings(&uncompressed(proof).with_extension(""), Kind::is_proof));
        rivals.retain(|rival| {
            self.result_of(rival) == result && self.wants(rival, Role::Proof) && rival.is_file()
        });
        rivals
    }
}

/// Going by its name.
pub fn has_format(path: &Path, format: ProofFormat) -> bool {
    Kind::from_extension(path) == Some(Kind::Proof(format))
}

pub fn role_of(path: &Path) -> Option<Role> {
    match Kind::from_extension(path)? {
        Kind::Proof(_) => Some(Role::Proof),
        kind => kind.is_formula().then_some(Role::Formula),
    }
}

fn globs(patterns: Option<&[String]>) -> Result<GlobSet, Error> {
    let patterns = patterns.unwrap_or_default().iter();
    let globs: Result<Vec<_>, _> = patterns.map(|pattern| Glob::new(pattern.trim_end_matches('/'))).collect();
    globs.and_then(GlobSet::new).map_err(|error| Error::Options(error.to_string()))
}

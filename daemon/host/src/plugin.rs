//! A plugin, linked into the program or loaded by workers.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use resolint_plugin_api::sdk::{self, Code, Exported, OptionValue, PassInfo};
use resolint_system::FileStamp;

use crate::{
    Isolation, LoadError, RunSummary, Task,
    call::call,
    descriptor::{self, PassFunction},
    listener::BorrowingListener,
    manifest::Manifest,
    worker::Pool,
};

/// Where a plugin came from.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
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
    backend: Backend,
}

enum Backend {
    Linked(Vec<PassFunction>),
    Library { workers: Pool, stamp: FileStamp },
}

impl Plugin {
    pub(crate) fn link(plugin: sdk::Plugin) -> Result<Self, LoadError> {
        let refuse = |cause| LoadError { plugin: Provenance::Linked.to_string(), cause };
        let exported = Box::leak(Box::new(Exported::new(plugin))).descriptor();
        #[allow(unsafe_code)]
        // SAFETY: the SDK has just built this descriptor, and it is never freed.
        let (manifest, functions) = unsafe { descriptor::read(exported) }.map_err(refuse)?;
        let manifest = manifest.checked().map_err(refuse)?;
        Ok(Self { manifest, provenance: Provenance::Linked, backend: Backend::Linked(functions) })
    }

    pub(crate) fn open(provenance: &Provenance, isolation: &Isolation) -> Result<Self, LoadError> {
        let refuse = |cause| LoadError { plugin: provenance.to_string(), cause };
        let path = provenance.path().ok_or_else(|| refuse("it is no library".to_owned()))?;
        let stamp = FileStamp::of(path).map_err(|error| refuse(error.to_string()))?;
        let is_shipped = matches!(provenance, Provenance::Shipped(_));
        let (manifest, workers) = Pool::open(path, isolation, is_shipped).map_err(refuse)?;
        Ok(Self { manifest, provenance: provenance.clone(), backend: Backend::Library { workers, stamp } })
    }

    /// False once its library has been changed or removed.
    pub(crate) fn is_current(&self) -> bool {
        match (&self.backend, self.provenance.path()) {
            (Backend::Library { stamp, .. }, Some(path)) => {
                FileStamp::of(path).is_ok_and(|now| now == *stamp)
            }
            _ => true,
        }
    }

    /// An error completes the sentence that starts with the pass's name.
    pub(crate) fn run(
        &self,
        pass: usize,
        values: &[OptionValue],
        task: Task<'_>,
        listener: &dyn BorrowingListener,
    ) -> Result<RunSummary, String> {
        match &self.backend {
            Backend::Linked(functions) => call(functions[pass], values, task, listener),
            Backend::Library { workers, .. } => workers.run(&self.manifest, pass, values, task, listener),
        }
    }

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

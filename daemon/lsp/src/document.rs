//! An open document, and the handle by which work on it notices that it is outdated.

use std::{path::PathBuf, sync::Arc};

use tokio::sync::{Semaphore, watch};
use tower_lsp::lsp_types::Range;

use crate::{failure::Failure, file::Buffer, snapshot::Snapshot};

pub struct Document {
    pub buffer: Buffer,
    pub real_path: PathBuf,
    pub latest: watch::Sender<Latest>,
    /// Lets one check of the document run at a time. Those that wait are dropped once they are outdated, so a
    /// burst of edits costs one or two checks.
    pub turn: Arc<Semaphore>,
    pub view: View,
}

/// What the editor shows of a document.
#[derive(Default)]
pub struct View {
    pub ranges: Vec<Range>,
    /// The editor tells the ranges, so they need not be guessed from its requests.
    pub is_stated: bool,
    /// It asks for the inlay hints of the whole file, and gets those in view.
    pub clips_inlays: bool,
}

#[derive(Default)]
pub struct Latest {
    /// Changes with anything that the document's verdict depends on.
    pub generation: u64,
    /// The last generation whose check failed, and which will therefore get no snapshot.
    pub failed_generation: u64,
    /// The newest snapshot with its generation, which may be an earlier one.
    pub snapshot: Option<(u64, Arc<Snapshot>)>,
}

/// A handle on one generation of a document. Checks and requests hold one, to wait for that generation's
/// snapshot and to notice when a newer generation makes their work useless.
#[derive(Clone)]
pub struct Revision {
    pub key: PathBuf,
    pub generation: u64,
    pub latest: watch::Receiver<Latest>,
}

impl Revision {
    /// Gives `work` up once the document has a new generation or is closed.
    pub async fn while_current<T>(
        &self,
        work: impl Future<Output = Result<T, Failure>>,
    ) -> Result<T, Failure> {
        let mut latest = self.latest.clone();
        tokio::select! {
            biased;
            _ = async { latest.wait_for(|latest| latest.generation != self.generation).await.is_ok() } => Err(Failure::Outdated),
            outcome = work => outcome,
        }
    }

    /// The newest snapshot there is, and whether it is of this generation.
    pub fn newest(&self) -> Option<(Arc<Snapshot>, bool)> {
        self.latest
            .borrow()
            .snapshot
            .clone()
            .map(|(generation, snapshot)| (snapshot, generation == self.generation))
    }

    pub async fn snapshot(&self) -> Result<Arc<Snapshot>, Failure> {
        let mut latest = self.latest.clone();
        let is_decided = |latest: &Latest| {
            latest.generation != self.generation
                || latest.failed_generation == self.generation
                || latest.snapshot.as_ref().is_some_and(|(of, _)| *of == self.generation)
        };
        latest.wait_for(is_decided).await.map_err(|_| Failure::Outdated)?;
        self.newest()
            .filter(|&(_, is_current)| is_current)
            .map(|(snapshot, _)| snapshot)
            .ok_or(Failure::Outdated)
    }
}

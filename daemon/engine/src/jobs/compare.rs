//! Runs several configurations of passes on every proof in some folders.

use std::{
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use resolint_formats::{Kind, ProofFormat, Source};
use resolint_plugin_api::{Objective, work_queue};

use crate::{
    engine::Engine,
    jobs::{compress::Compressed, runs::files_below},
    passes::{run::TRIM, schedule::record::PassRecord},
    report::{error::Error, sizes::SizeFigures, verdict::Verdict},
    settings::{control::Event, layers::Settings, pairing::formula_for, paths::is_minimized},
    verify::refutation::Refutation,
};

/// The result of [`Engine::compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The figure that every configuration lowers.
    pub objective: Objective,
    /// In the order of their paths.
    pub proofs: Vec<ComparedProof>,
}

/// One proof under each configuration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedProof {
    /// It begins with the folder as that was given.
    pub path: PathBuf,
    /// `None` if the proof could not be used. Each run then says why.
    pub trimmed: Option<Measured>,
    /// One for each configuration.
    pub runs: Vec<Result<ComparedRun, Arc<Error>>>,
}

/// How large a proof is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Measured {
    /// All its figures.
    pub figures: SizeFigures,
    /// That of the objective. Bytes are those of the input's format, without compression.
    pub cost: u64,
}

/// One configuration on one proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedRun {
    /// Its result, which the kernel has checked.
    pub after: Measured,
    /// Of trimming, the passes and the checks of their results, but not of reading the proof.
    pub time: Duration,
    /// The time limit ended it.
    pub stopped: bool,
    /// What each pass gained and cost.
    pub passes: Vec<PassRecord>,
}

impl Measured {
    /// Against the trimmed proof. A figure of 0 counts as 1, so that there is a geometric mean.
    pub fn ratio(&self, trimmed: &Self, figure: impl Fn(&Self) -> u64) -> f64 {
        figure(self).max(1) as f64 / figure(trimmed).max(1) as f64
    }
}

impl Comparison {
    fn has_result(&self, configuration: usize) -> bool {
        self.proofs.iter().any(|proof| proof.runs[configuration].is_ok())
    }

    /// Those on which every configuration has a result, apart from configurations that have none at all. Means over
    /// different proofs could not be compared.
    pub fn common_proofs(&self) -> impl Iterator<Item = &ComparedProof> {
        let count = self.proofs.first().map_or(0, |proof| proof.runs.len());
        let counted = Vec::from_iter((0..count).filter(|&configuration| self.has_result(configuration)));
        self.proofs
            .iter()
            .filter(move |proof| !counted.is_empty() && counted.iter().all(|&one| proof.runs[one].is_ok()))
    }

    /// The geometric mean, over [`Self::common_proofs`], of a value of a run and the trimmed proof.
    pub fn mean(&self, configuration: usize, value: impl Fn(&ComparedRun, &Measured) -> f64) -> Option<f64> {
        let of = |proof: &ComparedProof| {
            Some(value(proof.runs[configuration].as_ref().ok()?, proof.trimmed.as_ref()?).ln())
        };
        let logarithms = Vec::from_iter(self.common_proofs().filter_map(of));
        (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    }
}

type Loaded = Result<(Refutation, Measured), Arc<Error>>;

/// Holds a proof from the first run that needs it until the last has begun.
struct Shared {
    loaded: Option<Loaded>,
    runs_left: usize,
}

impl Engine {
    /// Compresses every proof in the folders and below with each of the `configurations`, which are laid over the engine's
    /// settings. Several runs go at once, each on one thread and with the whole time limit. Results of earlier runs, which
    /// are named `.min.`, are passed over, and no file is written.
    pub fn compare(
        &self,
        folders: &[impl AsRef<Path>],
        configurations: &[Settings],
    ) -> Result<Comparison, Error> {
        let objective = self.settings.objective.unwrap_or_default();
        let mut paths = Vec::from_iter(files_below(folders)?);
        paths.retain(|path| Kind::from_extension(path).is_some_and(Kind::is_proof) && !is_minimized(path));
        let tasks = Vec::from_iter(
            (0..paths.len()).flat_map(|proof| (0..configurations.len()).map(move |own| (proof, own))),
        );
        let at_once = self.settings.threads().min(tasks.len()).max(1);
        let mut share = self.share(at_once);
        (share.settings.jobs, share.settings.objective) =
            (Some(std::num::NonZeroUsize::MIN), Some(objective));
        let configured = |own: &Settings| {
            let settings =
                Settings { objective: Some(objective), ..share.settings.clone().overridden_by(own) };
            let engine = Self { settings, ..share.untimed() };
            engine.ensure_passes_exist().map(|()| engine)
        };
        let engines = configurations.iter().map(configured).collect::<Result<Vec<_>, _>>()?;
        let trimming = configured(&Settings { passes: Some(vec![TRIM.to_owned()]), ..Settings::default() })?;

        let shared = Vec::from_iter(
            paths.iter().map(|_| Mutex::new(Shared { loaded: None, runs_left: engines.len() })),
        );
        let done = AtomicU64::new(0);
        self.control.notify(Event::Stage("comparing"));
        let outcomes = work_queue::map(tasks.iter(), at_once, |&(proof, configuration)| {
            let loaded = {
                let mut shared = shared[proof].lock().unwrap_or_else(PoisonError::into_inner);
                let loaded =
                    shared.loaded.take().unwrap_or_else(|| trimming.load(&paths[proof]).map_err(Arc::new));
                shared.runs_left -= 1;
                shared.loaded = (shared.runs_left > 0).then(|| loaded.clone());
                loaded
            };
            let trimmed = loaded.as_ref().ok().map(|&(_, trimmed)| trimmed);
            let run =
                loaded.and_then(|(proof, _)| engines[configuration].run_compared(proof).map_err(Arc::new));
            self.control
                .notify(Event::Progress { done: done.fetch_add(1, Relaxed) + 1, total: tasks.len() as u64 });
            (trimmed, run)
        });
        let rows = paths.into_iter().zip(outcomes.chunks(engines.len().max(1))).map(|(path, row)| {
            ComparedProof { path, trimmed: row[0].0, runs: row.iter().map(|(_, run)| run.clone()).collect() }
        });
        Ok(Comparison { objective, proofs: rows.collect() })
    }

    /// Reads a proof, and measures it under this engine's passes.
    fn load(&self, path: &Path) -> Result<(Refutation, Measured), Error> {
        let formula = formula_for(path, &Settings::nearest(path.parent().unwrap_or(path))?);
        let formula = formula.ok_or_else(|| Error::NoFormula { proof: path.to_owned() })?;
        let proof = self.read_proof(&self.read_formula(self.open(formula)?)?, Source::open(path)?)?;
        let trimmed = self.measure(&self.compress(proof.clone())?)?;
        Ok((proof, trimmed))
    }

    fn run_compared(&self, proof: Refutation) -> Result<ComparedRun, Error> {
        let start = Instant::now();
        let compressed = self.compress(proof)?;
        let time = start.elapsed();
        if let Some(error) = compressed.errors.first() {
            let mut error = error.clone();
            // It holds two copies of the proof, which a whole folder of failures could not afford.
            error.rejected = None;
            return Err(error.into());
        } else if self.control.should_stop() {
            return Err(Error::Stopped);
        }
        Ok(ComparedRun {
            after: self.measure(&compressed)?,
            time,
            stopped: compressed.stopped,
            passes: compressed.passes,
        })
    }

    fn measure(&self, Compressed { proof, sizes, objective, .. }: &Compressed) -> Result<Measured, Error> {
        let format = proof.written_like(proof.verdict().map_or(ProofFormat::Lrat, Verdict::format));
        let cost = match objective {
            Objective::Bytes => self.proof_to_bytes(proof, format)?.len() as u64,
            _ => sizes.after.cost(*objective),
        };
        Ok(Measured { figures: sizes.after, cost })
    }
}

//! The work on one input: claim it, have a worker make its result unless that is on record, and record it.

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::Instant,
};

use resolint_engine::{
    ProofFormat, Settings,
    paths::{FileStamp, outputs_beside},
    plugins::PluginSources,
};

use crate::{
    event::{Outcome, Report},
    folder::has_format,
    message::Ending,
    namesakes::separate,
    pool::{Handle, Pool},
    protocol::{Reply, Request},
    records::{Claim, State},
    work::Made,
};

const WARNING_LIMIT: usize = 5;

pub struct Job {
    pub input: PathBuf,
    /// `None` if the input is itself a formula.
    pub formula: Option<PathBuf>,
    /// Where the result goes, unless it replaces the input.
    pub result: PathBuf,
    /// The result is in another folder than the input.
    pub is_moved: bool,
    pub in_place: bool,
    pub settings: Settings,
    /// Those of the watched folder, which say what plugins there are.
    pub folder_settings: Settings,
    pub plugin_sources: PluginSources,
    pub pool: Pool,
    pub handle: Handle,
}

/// Why a job ended without a verdict.
enum Setback {
    Postponed(Outcome),
    Failed(String),
}

impl Setback {
    fn still_changing() -> Self {
        Self::Postponed(Outcome::Waiting { message: "it is still changing".to_owned() })
    }
}

impl Job {
    pub fn run(self) -> Ending {
        let (start, mut warnings) = (Instant::now(), Vec::new());
        // Before the job too, since its record will no longer show which file was the earlier result.
        self.separate_results(&mut warnings);
        let (mut outcome, is_postponed) = match self.attempt(&mut warnings) {
            Ok(outcome) => (outcome, false),
            Err(Setback::Postponed(outcome)) => (outcome, true),
            Err(Setback::Failed(message)) => (Outcome::Failed { message }, false),
        };
        if !self.input.exists() {
            Claim::forget(&self.result, &self.input);
        }
        let moved = self.separate_results(&mut warnings);
        if let Outcome::Reduced { output, .. } = &mut outcome
            && let Some((_, new)) = moved.into_iter().find(|(old, _)| old == output)
        {
            *output = new;
        }
        let report =
            Report { path: self.input, formula: self.formula, outcome, warnings, time: start.elapsed() };
        Ending { report, is_postponed }
    }

    /// Gives the old and the new name of each file that was moved.
    fn separate_results(&self, warnings: &mut Vec<String>) -> Vec<(PathBuf, PathBuf)> {
        let moved = if self.is_moved { separate(&self.result) } else { Ok(Vec::new()) };
        let moved = moved.unwrap_or_else(|cause| {
            warnings
                .push(format!("cannot rename the formula's result, which does not fit the proof's: {cause}"));
            Vec::new()
        });
        for (old, new) in &moved {
            warnings.push(format!(
                "{} is now {}, so that no proof is taken for its own",
                old.display(),
                new.display()
            ));
        }
        moved
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        [self.input.as_path()].into_iter().chain(self.formula.as_deref())
    }

    fn stamps(&self) -> Option<Vec<String>> {
        self.inputs().map(stamp_of).collect()
    }

    /// A formula is never replaced, as its proofs cite its clauses by position.
    fn replaces_input(&self) -> bool {
        self.in_place && self.formula.is_some() && !has_format(&self.input, ProofFormat::Frat)
    }

    fn target(&self) -> &Path {
        if self.replaces_input() { &self.input } else { &self.result }
    }

    /// An input that is replaced counts only as the target, so that the result is not done again.
    fn state(&self, inputs: &[String], target: Option<&String>) -> State {
        State::new(inputs.iter().skip(self.replaces_input().into()).chain(target), &self.settings)
    }

    fn unwritable(&self, cause: &io::Error) -> Setback {
        match self.stamps() {
            Some(_) => Setback::Failed(format!("cannot write {}: {cause}", self.target().display())),
            None => Setback::still_changing(),
        }
    }

    fn attempt(&self, warnings: &mut Vec<String>) -> Result<Outcome, Setback> {
        let Some(claim) = Claim::take(&self.result, &self.input).map_err(|cause| self.unwritable(&cause))?
        else {
            let message = "another instance is working on it".to_owned();
            return Err(Setback::Postponed(Outcome::Skipped { message }));
        };
        let stamps = self.stamps().ok_or_else(Setback::still_changing)?;
        let target_stamp =
            if self.replaces_input() { Some(stamps[0].clone()) } else { stamp_of(&self.result) };
        match claim.recall(&self.state(&stamps, target_stamp.as_ref())) {
            Some(outcome) if outcome.has_result() => {
                return Ok(Outcome::up_to_date());
            }
            // The solver may have printed a model since.
            Some(Outcome::Waiting { .. }) if !outputs_beside(&self.input).is_empty() => {}
            Some(outcome) => return Ok(outcome),
            None => {}
        }
        if fs::metadata(self.target()).is_ok_and(|target| target.permissions().readonly()) {
            let name =
                if self.replaces_input() { "it".to_owned() } else { self.target().display().to_string() };
            return Err(Setback::Failed(format!("{name} is read-only, so it is not replaced")));
        }
        if self.replaces_input() && self.input.is_symlink() {
            return Ok(Outcome::Skipped { message: "it is a link, so it is not replaced".to_owned() });
        }
        let made = self.work(claim.staging_folder().map_err(|cause| self.unwritable(&cause))?, warnings);
        // Saving has made sure of the inputs. Any other outcome may be about a file that is still being written.
        let is_saved = made.as_ref().is_ok_and(|made| made.outcome.has_result());
        if !is_saved && (self.handle.is_cancelled() || self.stamps().as_ref() != Some(&stamps)) {
            return Err(Setback::still_changing());
        }
        let Made { mut outcome, is_lasting, stamp } = made?;
        // The worker's reply has the name only as far as it is UTF-8.
        if let Outcome::Compressed { output, .. } | Outcome::Reduced { output, .. } = &mut outcome {
            *output = self.target().to_owned();
        }
        if is_lasting
            && let Err(cause) = claim.record(self.state(&stamps, stamp.or(target_stamp).as_ref()), &outcome)
        {
            warnings.push(format!("cannot record this, so a restart will repeat it: {cause}"));
        }
        Ok(outcome)
    }

    fn work(&self, staging: &Path, warnings: &mut Vec<String>) -> Result<Made, Setback> {
        let names = |paths: &[PathBuf]| paths.iter().map(Into::into).collect();
        let request = Request {
            input: self.input.clone().into(),
            formula: self.formula.clone().map(Into::into),
            target: self.target().into(),
            staging: staging.into(),
            settings: (&self.settings).into(),
            folder_settings: (&self.folder_settings).into(),
            libraries: names(&self.plugin_sources.libraries),
            trusted_workspaces: names(&self.plugin_sources.trusted_workspaces),
        };
        let on_warning = |warning| {
            if warnings.len() < WARNING_LIMIT && !warnings.contains(&warning) {
                warnings.push(warning);
            }
        };
        match self.pool.run(&request, &self.handle, on_warning) {
            Ok(Reply::Made(made)) => Ok(made),
            Ok(Reply::Postponed | Reply::Warning(_)) => Err(Setback::still_changing()),
            Ok(Reply::Failed(message)) => Err(Setback::Failed(message)),
            Err(cause) => Err(Setback::Failed(format!("cannot start a process for it: {cause}"))),
        }
    }
}

fn stamp_of(path: &Path) -> Option<String> {
    FileStamp::of(path).ok().map(|stamp| stamp.to_string())
}

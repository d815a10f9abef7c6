//! What is kept on disk for each input, in a hidden folder beside its result.
//!
//! `.resolint/records/NAME` says what was last done, and is locked by whoever works on the input.
//! `.resolint/staging/NAME/` holds the result until it has been checked. With a file for each input,
//! machines that share a folder share nothing else, and a damaged record costs one repeated job.

use std::{
    fs::{self, File, TryLockError},
    io::{self, ErrorKind, Read, Seek, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use resolint_engine::{
    Named, Settings,
    paths::FileStamp,
    process::{leads_to, try_lock, unlock},
};
use serde::{Deserialize, Serialize};

use crate::event::Outcome;

const FOLDER: &str = ".resolint";
/// Later releases must go on reading `samples/records-v1.jsonl`, or each archive is done again.
const VERSION: u32 = 1;
const RECORD_LIMIT: u64 = 1 << 16;

#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    state: State,
    outcome: Outcome,
}

impl Record {
    /// `None` if it is damaged, or of another version.
    fn read(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok().filter(|record: &Self| record.version == VERSION)
    }
}

/// All that an outcome depends on. Plugins are left out: a new one should not redo an archive.
#[derive(PartialEq, Debug, Serialize, Deserialize)]
pub struct State {
    /// The stamps of the inputs and the result.
    files: Vec<String>,
    effort: String,
    objective: String,
    seed: u64,
    passes: Option<Vec<String>>,
    time_limit: Option<Duration>,
    strict: bool,
    /// The format that was chosen for the result.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    to: Option<String>,
}

impl State {
    pub fn new<'a>(files: impl IntoIterator<Item = &'a String>, settings: &Settings) -> Self {
        Self {
            files: files.into_iter().cloned().collect(),
            effort: settings.effort.unwrap_or_default().name().to_owned(),
            objective: settings.objective.unwrap_or_default().name().to_owned(),
            seed: settings.seed.unwrap_or(0),
            passes: settings.passes.clone(),
            time_limit: settings.time_limit,
            strict: settings.strict.unwrap_or(false),
            to: settings.watch.to.map(|format| format.name().to_owned()),
        }
    }
}

/// The right to work on one input. The system takes it back from a process that dies.
pub struct Claim {
    record: File,
    path: PathBuf,
    staging: PathBuf,
}

impl Claim {
    /// `None` if another instance has it.
    pub fn take(result: &Path, input: &Path) -> io::Result<Option<Self>> {
        let [path, mut staging] = ["records", "staging"].map(|part| place(result, part, input));
        // An input's own folder is never made, so that one which the user has just removed stays away.
        if result.parent() != input.parent() {
            result.parent().map_or(Ok(()), fs::create_dir_all)?;
        }
        let hidden = result.with_file_name(FOLDER);
        for part in ["", "records", "staging"] {
            match fs::create_dir(hidden.join(part)) {
                Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
                Ok(()) if part.is_empty() => drop(fs::write(hidden.join(".gitignore"), "*\n")),
                _ => {}
            }
            refuse_link(&hidden.join(part))?;
        }
        refuse_link(&path)?;
        let record = File::options().read(true).write(true).create(true).truncate(false).open(&path)?;
        match try_lock(&record) {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            // Some network disks have no locks. Work may then be done twice, but never in one place.
            Err(TryLockError::Error(_)) => staging.set_file_name(format!("{:016x}", fastrand::u64(..))),
        }
        // The record may have been forgotten between opening and locking it.
        if !leads_to(&path, &record) {
            return Ok(None);
        }
        // Clears what a killed process has left.
        let _ = fs::remove_dir_all(&staging);
        Ok(Some(Self { record, path, staging }))
    }

    /// Removes what is kept for an input that is gone.
    pub fn forget(result: &Path, input: &Path) {
        if place(result, "records", input).exists()
            && let Ok(Some(claim)) = Self::take(result, input)
        {
            let _ = fs::remove_file(&claim.path);
        }
    }

    /// The outcome that was recorded for exactly this state.
    pub fn recall(&self, state: &State) -> Option<Outcome> {
        let mut text = String::new();
        (&self.record).take(RECORD_LIMIT).read_to_string(&mut text).ok()?;
        Record::read(&text).filter(|record| record.state == *state).map(|record| record.outcome)
    }

    pub fn record(&self, state: State, outcome: &Outcome) -> io::Result<()> {
        let text = serde_json::to_string(&Record { version: VERSION, state, outcome: outcome.clone() })?;
        self.record.set_len(0)?;
        (&self.record).rewind()?;
        (&self.record).write_all(text.as_bytes())
    }

    /// A folder for the result to wait in. It goes with the claim.
    pub fn staging_folder(&self) -> io::Result<&Path> {
        fs::create_dir(&self.staging).map(|()| self.staging.as_path())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.staging);
        // Closing is not enough while a worker that is just being started holds a copy of the file.
        let _ = unlock(&self.record);
    }
}

/// Whether `result` is still the very file that was made of `input`.
pub fn is_recorded_result(result: &Path, input: &Path) -> bool {
    let Ok(stamp) = FileStamp::of(result) else { return false };
    let record =
        fs::read_to_string(place(result, "records", input)).ok().and_then(|text| Record::read(&text));
    record.is_some_and(|record| record.state.files.last() == Some(&stamp.to_string()))
}

fn place(result: &Path, part: &str, input: &Path) -> PathBuf {
    result.with_file_name(FOLDER).join(part).join(input.file_name().unwrap_or_default())
}

/// A link that came with a downloaded folder must not lead our writes and removals elsewhere.
fn refuse_link(path: &Path) -> io::Result<()> {
    match path.components().as_path().is_symlink() {
        true => Err(io::Error::other(format!("{} is a symbolic link", path.display()))),
        false => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// A record of each outcome that is stored, as the first release writes it. Never edit it.
    const VERSION_1: &str = include_str!("../samples/records-v1.jsonl");

    #[test]
    fn the_records_of_version_1_open_whole() {
        assert_eq!(VERSION_1.lines().count(), 5);
        for line in VERSION_1.lines() {
            let record = Record::read(line).unwrap_or_else(|| panic!("cannot read {line}"));
            assert_eq!(json!(record), serde_json::from_str::<Value>(line).unwrap());
        }
    }

    #[test]
    fn a_record_of_version_1_still_matches_its_settings() {
        let chosen = json!({
            "effort": "max", "objective": "resolutions", "seed": 7, "passes": ["trim"],
            "time-limit": 1.5, "strict": true,
        });
        for (line, settings) in VERSION_1.lines().zip([chosen, json!({})]) {
            let stored = State { files: Vec::new(), ..Record::read(line).unwrap().state };
            assert_eq!(stored, State::new([], &serde_json::from_value(settings).unwrap()));
        }
    }
}

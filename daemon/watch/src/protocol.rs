//! What the watcher and a worker say to each other: one JSON value to a line.
//!
//! Paths travel as `OsString`s, since JSON's own strings cannot hold every file name.

use std::{ffi::OsString, path::PathBuf};

use resolint_engine::{Settings, WatchSettings};
use serde::{Deserialize, Serialize};

use crate::work::Made;

pub const WORKER_ARGUMENT: &str = "watch-worker";

/// One job. The fields that it shares with [`Work`](crate::work::Work) mean the same.
#[derive(Serialize, Deserialize)]
pub struct Request {
    pub input: OsString,
    pub formula: Option<OsString>,
    pub target: OsString,
    pub staging: OsString,
    pub settings: SentSettings,
    /// Those of the watched folder, which say what plugins there are.
    pub folder_settings: SentSettings,
    pub libraries: Vec<OsString>,
    pub trusted_workspaces: Vec<OsString>,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// The job goes on.
    Warning(String),
    Made(Made),
    /// It was cancelled, or an input has changed.
    Postponed,
    Failed(String),
}

/// Settings, with the folder that their serialised form leaves out.
#[derive(Serialize, Deserialize)]
pub struct SentSettings(Settings, Option<OsString>);

impl From<&Settings> for SentSettings {
    fn from(settings: &Settings) -> Self {
        Self(
            Settings {
                watch: WatchSettings { to: settings.watch.to, ..Default::default() },
                ..settings.clone()
            },
            settings.folder.clone().map(OsString::from),
        )
    }
}

impl From<SentSettings> for Settings {
    fn from(SentSettings(settings, folder): SentSettings) -> Self {
        Self { folder: folder.map(PathBuf::from), ..settings }
    }
}

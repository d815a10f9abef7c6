//! Settings, as `resolint.toml`, editors and flags give them.

use std::{
    collections::BTreeMap,
    num::{NonZeroU32, NonZeroUsize},
    path::{Path, PathBuf},
    sync::LazyLock,
    time::Duration,
};

use resolint_formats::{Source, write_edited};
use resolint_host::Isolation;
use resolint_plugin_api::{
    Objective,
    sdk::{Effort, Parameters, Severity},
};
use serde::{Deserialize, Deserializer, de::Error as _};

use crate::Error;

pub const SETTINGS_FILE: &str = "resolint.toml";
/// As the list of passes, it leaves their choice to the scheduler.
pub const AUTO_PASSES: &str = "auto";
const DEFAULT_MAX_FINDINGS: usize = 100;

/// A choice that settings and flags spell the same way.
pub trait Named: Copy + PartialEq + 'static {
    const NAMES: &'static [(&'static str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }

    /// The error lists the names.
    fn from_name(name: &str) -> Result<Self, String> {
        let found = Self::NAMES.iter().find(|(known, _)| *known == name);
        found.map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<_> = Self::NAMES.iter().map(|(name, _)| *name).collect();
            format!("`{name}` is not one of {}", names.join(", "))
        })
    }
}

impl Named for Effort {
    const NAMES: &'static [(&'static str, Self)] =
        &[("fast", Self::Fast), ("default", Self::Default), ("max", Self::Max)];
}

impl Named for Objective {
    const NAMES: &'static [(&'static str, Self)] =
        &[("size", Self::Size), ("resolutions", Self::Resolutions), ("length", Self::Length)];
}

/// `None` turns a diagnostic off.
impl Named for Option<Severity> {
    const NAMES: &'static [(&'static str, Self)] = &[
        ("error", Some(Severity::Error)),
        ("warning", Some(Severity::Warning)),
        ("info", Some(Severity::Info)),
        ("hint", Some(Severity::Hint)),
        ("off", None),
    ];
}

/// Reads a [`Named`] value from its name.
struct ByName<T>(T);

impl<'de, T: Named> Deserialize<'de> for ByName<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::from_name(&String::deserialize(deserializer)?).map(Self).map_err(D::Error::custom)
    }
}

fn named<'de, D: Deserializer<'de>, T: Named>(deserializer: D) -> Result<Option<T>, D::Error> {
    Ok(Option::<ByName<T>>::deserialize(deserializer)?.map(|named| named.0))
}

fn severities<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<String, Option<Severity>>, D::Error> {
    let named = BTreeMap::<String, ByName<_>>::deserialize(deserializer)?;
    Ok(named.into_iter().map(|(code, severity)| (code, severity.0)).collect())
}

fn seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Duration>, D::Error> {
    Option::<f64>::deserialize(deserializer)?.map(duration).transpose().map_err(D::Error::custom)
}

/// Refuses what is negative, infinite or no number.
pub fn duration(seconds: f64) -> Result<Duration, String> {
    Duration::try_from_secs_f64(seconds).map_err(|_| format!("{seconds} is not a number of seconds"))
}

/// In bytes. The default is half of the memory of the machine or container.
pub fn memory_limit(mebibytes: Option<NonZeroU32>) -> u64 {
    mebibytes.map_or_else(resolint_formats::limits::memory, |limit| u64::from(limit.get()) << 20)
}

/// Says which formula belongs to some proofs.
#[derive(Clone, PartialEq, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PairRule {
    /// A glob, relative to the settings file.
    pub proofs: String,
    /// A path relative to the settings file, in which `{stem}` stands for the proof's stem.
    pub formula: String,
}

/// The table `[watch]`.
#[derive(Clone, Default, PartialEq, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct WatchSettings {
    /// Globs, relative to the watched folder.
    pub include: Option<Vec<String>>,
    pub exclude: Option<Vec<String>>,
    pub out_dir: Option<PathBuf>,
    /// Formulas are reduced too.
    pub mes: Option<bool>,
    #[serde(deserialize_with = "seconds")]
    pub poll: Option<Duration>,
    /// In MiB, for all jobs together.
    pub memory_limit: Option<NonZeroU32>,
    /// Takes the place of the file's general `effort`.
    #[serde(deserialize_with = "named")]
    pub effort: Option<Effort>,
}

impl WatchSettings {
    fn overridden_by(self, upper: &Self) -> Self {
        Self {
            include: upper.include.clone().or(self.include),
            exclude: upper.exclude.clone().or(self.exclude),
            out_dir: upper.out_dir.clone().or(self.out_dir),
            mes: upper.mes.or(self.mes),
            poll: upper.poll.or(self.poll),
            memory_limit: upper.memory_limit.or(self.memory_limit),
            effort: upper.effort.or(self.effort),
        }
    }
}

/// One layer of settings. What is `None` is left to the layer below, or to the default.
#[derive(Clone, Default, PartialEq, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    #[serde(deserialize_with = "named")]
    pub effort: Option<Effort>,
    #[serde(deserialize_with = "named")]
    pub objective: Option<Objective>,
    /// Each is `NAME[:KEY=VALUE]...`.
    pub passes: Option<Vec<String>>,
    /// `passes` was [`AUTO_PASSES`], so the lists of lower layers do not count.
    #[serde(skip)]
    pub auto_passes: bool,
    pub seed: Option<u64>,
    pub jobs: Option<NonZeroUsize>,
    #[serde(deserialize_with = "seconds")]
    pub time_limit: Option<Duration>,
    pub strict: Option<bool>,
    /// For each file; 0 shows all.
    pub max_findings: Option<usize>,
    #[serde(deserialize_with = "severities")]
    pub severity: BTreeMap<String, Option<Severity>>,
    #[serde(rename = "pair")]
    pub pairs: Vec<PairRule>,
    /// Libraries that a settings file names. They are loaded only if its folder is trusted.
    pub plugins: Vec<PathBuf>,
    /// For one run of a loaded library's pass.
    #[serde(deserialize_with = "seconds")]
    pub plugin_time_limit: Option<Duration>,
    /// In MiB, for one worker process.
    pub plugin_memory_limit: Option<NonZeroU32>,
    pub watch: WatchSettings,
    /// The folder of the settings file, to which its paths are relative.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

impl Settings {
    /// The settings file in `folder` or the nearest folder above it; the defaults if there is none.
    pub fn nearest(folder: &Path) -> Result<Self, Error> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let mut files = folder.ancestors().map(|folder| folder.join(SETTINGS_FILE));
        files.find(|file| file.is_file()).map_or_else(|| Ok(Self::default()), |file| Self::read(&file))
    }

    pub fn read(file: &Path) -> Result<Self, Error> {
        let refuse = |cause: String| Error::Settings { file: file.to_owned(), cause };
        // It is decoded as formulas are, so it may be UTF-16.
        let mut bytes = Vec::new();
        write_edited(&mut bytes, SETTINGS_FILE, &Source::open(file)?, &[])?;
        // Comments may be in any encoding.
        let text = String::from_utf8_lossy(&bytes);
        let mut settings: Self = toml::from_str(&text).map_err(|error| {
            let line = error.span().map_or(0, |span| {
                text.as_bytes()[..span.start].iter().filter(|&&byte| byte == b'\n').count()
            });
            refuse(format!("line {}: {}", line + 1, error.message()))
        })?;
        for rule in &settings.pairs {
            globset::Glob::new(&rule.proofs).map_err(|error| refuse(error.to_string()))?;
        }
        settings.watch.out_dir = settings.watch.out_dir.map(|folder| file.with_file_name("").join(folder));
        Ok(Self { folder: file.parent().map(Path::to_owned), ..settings })
    }

    /// These settings with `upper` laid over them. `pairs` and `plugins` stay, as their paths start at `folder`.
    pub fn overridden_by(mut self, upper: &Self) -> Self {
        self.severity.extend(upper.severity.clone());
        let chooser = if upper.passes.is_some() || upper.auto_passes { upper } else { &self };
        let is_auto = |passes: &Vec<String>| *passes == [AUTO_PASSES];
        let auto_passes = chooser.passes.as_ref().map_or(chooser.auto_passes, is_auto);
        Self {
            effort: upper.effort.or(self.effort),
            objective: upper.objective.or(self.objective),
            passes: chooser.passes.clone().filter(|_| !auto_passes),
            auto_passes,
            seed: upper.seed.or(self.seed),
            jobs: upper.jobs.or(self.jobs),
            time_limit: upper.time_limit.or(self.time_limit),
            strict: upper.strict.or(self.strict),
            max_findings: upper.max_findings.or(self.max_findings),
            plugin_time_limit: upper.plugin_time_limit.or(self.plugin_time_limit),
            plugin_memory_limit: upper.plugin_memory_limit.or(self.plugin_memory_limit),
            watch: self.watch.overridden_by(&upper.watch),
            ..self
        }
    }

    pub fn threads(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
        let cores = *CORES;
        // More threads than that only cost memory, and results never depend on their number.
        self.jobs.map_or(cores, |jobs| jobs.get().min(4 * cores))
    }

    pub fn isolation(&self) -> Isolation {
        let memory_limit = Some(memory_limit(self.plugin_memory_limit));
        Isolation { time_limit: self.plugin_time_limit, memory_limit, program: None }
    }

    pub fn is_strict(&self) -> bool {
        self.strict.unwrap_or(false)
    }

    pub fn finding_limit(&self) -> usize {
        match self.max_findings.unwrap_or(DEFAULT_MAX_FINDINGS) {
            0 => usize::MAX,
            limit => limit,
        }
    }

    /// With no limit on work or memory.
    pub fn parameters(&self) -> Parameters {
        Parameters {
            seed: self.seed.unwrap_or(0),
            objective: self.objective.unwrap_or_default(),
            effort: self.effort.unwrap_or_default(),
            threads: self.threads(),
            ..Parameters::default()
        }
    }
}

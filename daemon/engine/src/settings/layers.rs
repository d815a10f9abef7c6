//! Settings, as `resolint.toml`, editors and flags give them.

use std::{
    collections::BTreeMap,
    num::{NonZeroU32, NonZeroUsize},
    path::{Path, PathBuf},
    sync::LazyLock,
    time::Duration,
};

use resolint_formats::{ProofFormat, Source, write_edited};
use resolint_host::Isolation;
use resolint_plugin_api::{
    Objective,
    sdk::{Effort, Parameters, Severity},
};
use resolint_system::files::real_path;
use serde::{Deserialize, Serialize};

use crate::report::{diagnostic::Diagnostic, error::Error};

/// The name of the settings file.
pub const SETTINGS_FILE: &str = "resolint.toml";
/// As the list of passes, it leaves their choice to the scheduler. Beside other names, it adds those to that choice.
pub const AUTO_PASSES: &str = "auto";
const DEFAULT_MAX_FINDINGS: usize = 100;

/// In bytes. The default is half of what the machine, the container or the limit on address space allows.
pub fn memory_limit(mebibytes: Option<NonZeroU32>) -> u64 {
    mebibytes.map_or_else(resolint_formats::limits::memory, |limit| u64::from(limit.get()) << 20)
}

/// Says which formula belongs to some proofs.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PairRule {
    /// A glob, relative to the settings file.
    pub proofs: String,
    /// A path relative to the settings file, in which `{stem}` stands for the proof's stem.
    pub formula: String,
}

/// The table `[watch]`.
#[derive(Clone, Default, PartialEq, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct WatchSettings {
    /// Globs, relative to the watched folder.
    pub include: Option<Vec<String>>,
    /// As `include`, for the files and folders to leave out.
    pub exclude: Option<Vec<String>>,
    /// Where results go; by default beside their inputs.
    pub out_dir: Option<PathBuf>,
    /// Formulas are reduced too.
    pub mes: Option<bool>,
    /// The time between scans, where notifications cannot be relied on.
    #[serde(with = "super::values::seconds")]
    pub poll: Option<Duration>,
    /// In MiB, for all jobs together.
    pub memory_limit: Option<NonZeroU32>,
    /// Takes the place of the file's general `effort`.
    #[serde(with = "super::values::by_name")]
    pub effort: Option<Effort>,
    /// The format of the results; by default that of their inputs.
    #[serde(with = "super::values::by_name")]
    pub to: Option<ProofFormat>,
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
            to: upper.to.or(self.to),
        }
    }
}

/// One layer of settings. What is `None` is left to the layer below, or to the default.
///
/// Later releases add fields, so end a literal with `..Settings::default()`.
#[derive(Clone, Default, PartialEq, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// How hard the passes try.
    #[serde(with = "super::values::by_name")]
    pub effort: Option<Effort>,
    /// The figure that compression lowers. By default that is the bytes of DRAT and packs, and else the size.
    #[serde(with = "super::values::by_name")]
    pub objective: Option<Objective>,
    /// The passes to run, in place of those that the effort chooses. Each is `NAME[:KEY=VALUE]...`.
    pub passes: Option<Vec<String>>,
    /// `passes` was [`AUTO_PASSES`], so the lists of lower layers do not count.
    #[serde(skip)]
    pub auto_passes: bool,
    /// One input and one seed give one output.
    pub seed: Option<u64>,
    /// The threads to use; by default one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// A search ends after this long, with its best result so far. Checking and saving are not limited.
    #[serde(with = "super::values::seconds")]
    pub time_limit: Option<Duration>,
    /// In MiB, for checking and compressing a proof. What does not fit goes to scratch files in the temporary folder.
    /// By default it is half of what there is.
    pub memory_limit: Option<NonZeroU32>,
    /// Warnings about the files are errors, and all deletions in DRAT and FRAT are carried out.
    pub strict: Option<bool>,
    /// The findings to list for each file; 0 lists all.
    pub max_findings: Option<usize>,
    /// By code; `None` turns a code off.
    #[serde(with = "super::values::severities")]
    pub severity: BTreeMap<String, Option<Severity>>,
    /// Where the formulas of proofs are, if not beside them.
    #[serde(rename = "pair")]
    pub pairs: Vec<PairRule>,
    /// Libraries that a settings file names. They are loaded only if its folder is trusted.
    pub plugins: Vec<PathBuf>,
    /// For one run of a loaded library's pass.
    #[serde(with = "super::values::seconds")]
    pub plugin_time_limit: Option<Duration>,
    /// In MiB, for one worker process.
    pub plugin_memory_limit: Option<NonZeroU32>,
    /// For the watcher.
    pub watch: WatchSettings,
    /// The folder of the settings file, to which its paths are relative.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

impl Settings {
    /// The settings file in `folder` or the nearest folder above it; the defaults if there is none.
    pub fn nearest(folder: &Path) -> Result<Self, Error> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let folder = real_path(folder).unwrap_or_else(|_| folder.to_owned());
        let mut files = folder.ancestors().map(|folder| folder.join(SETTINGS_FILE));
        files.find(|file| file.is_file()).map_or_else(|| Ok(Self::default()), |file| Self::read(&file))
    }

    /// Reads one settings file.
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
            memory_limit: upper.memory_limit.or(self.memory_limit),
            strict: upper.strict.or(self.strict),
            max_findings: upper.max_findings.or(self.max_findings),
            plugin_time_limit: upper.plugin_time_limit.or(self.plugin_time_limit),
            plugin_memory_limit: upper.plugin_memory_limit.or(self.plugin_memory_limit),
            watch: self.watch.overridden_by(&upper.watch),
            ..self
        }
    }

    /// The names in the list of passes, without their options.
    pub fn named_passes(&self) -> impl Iterator<Item = &str> {
        self.passes.iter().flatten().map(|pass| pass.split(':').next().unwrap_or_default().trim())
    }

    /// The threads that a job uses.
    pub fn threads(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
        let cores = *CORES;
        // More threads than that only cost memory, and results never depend on their number.
        self.jobs.map_or(cores, |jobs| jobs.get().min(4 * cores))
    }

    /// In bytes.
    pub(crate) fn memory(&self) -> u64 {
        memory_limit(self.memory_limit)
    }

    pub(crate) fn isolation(&self, program: Option<PathBuf>) -> Isolation {
        let memory_limit = Some(memory_limit(self.plugin_memory_limit));
        Isolation { time_limit: self.plugin_time_limit, memory_limit, program }
    }

    pub(crate) fn objective_for(&self, format: ProofFormat) -> Objective {
        self.objective.unwrap_or(if format.is_hintless() { Objective::Bytes } else { Objective::Size })
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.strict.unwrap_or(false)
    }

    pub(crate) fn finding_limit(&self) -> usize {
        match self.max_findings.unwrap_or(DEFAULT_MAX_FINDINGS) {
            0 => usize::MAX,
            limit => limit,
        }
    }

    pub(crate) fn is_on(&self, code: &str) -> bool {
        self.severity.get(code) != Some(&None)
    }

    /// The diagnostic with the severity that is chosen here; `None` if it is turned off. An error keeps its
    /// severity, since it stands in the way of a verdict.
    pub fn weigh(&self, diagnostic: Diagnostic) -> Option<Diagnostic> {
        match self.severity.get(&diagnostic.code) {
            Some(&chosen) if !diagnostic.is_error() => Some(Diagnostic { severity: chosen?, ..diagnostic }),
            _ => Some(diagnostic),
        }
    }

    /// With no limit on work or memory.
    pub(crate) fn parameters(&self) -> Parameters {
        Parameters {
            seed: self.seed.unwrap_or(0),
            objective: self.objective.unwrap_or_default(),
            effort: self.effort.unwrap_or_default(),
            threads: self.threads(),
            ..Parameters::default()
        }
    }
}

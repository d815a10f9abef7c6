//! The flags that several commands share.

use std::{
    num::{NonZeroU32, NonZeroUsize},
    path::PathBuf,
    time::Duration,
};

use clap::{
    Args, ValueEnum,
    builder::{PossibleValuesParser, TypedValueParser},
};
use resolint_engine::{AUTO_PASSES, CheckOptions, Coverage, Effort, Named, Objective, ProofFormat, Settings};

use super::failure::Failure;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
    /// A SARIF log; for `check` and `lint`
    Sarif,
    /// Annotations of GitHub Actions; for `check` and `lint`
    Github,
    /// For `compare`
    Csv,
    /// A table; for `compare`
    Latex,
}

impl ReportFormat {
    pub fn is_for_ci(self) -> bool {
        matches!(self, Self::Sarif | Self::Github)
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Common options")]
pub struct CommonFlags {
    /// How to report
    #[arg(long, global = true, value_enum, default_value = "text")]
    pub format: ReportFormat,
    /// Print only errors and the verdict
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Stop after this long, with the best result so far
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Threads to use [default: all cores]
    #[arg(long, short, global = true, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// One input and one seed give one output [default: 0]
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// Load this plugin library too, in place of any other of its name
    #[arg(long, global = true, value_name = "PATH")]
    pub plugin: Vec<PathBuf>,
}

impl CommonFlags {
    pub fn settings(&self) -> Settings {
        Settings { time_limit: self.time_limit, jobs: self.jobs, seed: self.seed, ..Settings::default() }
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    resolint_engine::duration(text.parse().map_err(|_| "expected a number of seconds")?)
}

pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES.iter().map(|&(name, _)| name)).try_map(|name| T::from_name(&name))
}

pub fn one_of(formats: &'static [ProofFormat]) -> impl TypedValueParser<Value = ProofFormat> {
    PossibleValuesParser::new(formats.iter().map(|format| format.name())).try_map(|name| name.parse())
}

#[derive(Args, Default)]
pub struct StrictFlags {
    /// Treat warnings about the files as errors, and carry out all deletions in DRAT and FRAT
    #[arg(long)]
    strict: bool,
    /// Undo `strict = true` in the settings
    #[arg(long, overrides_with = "strict")]
    no_strict: bool,
}

impl StrictFlags {
    pub fn settings(&self) -> Settings {
        Settings { strict: (self.strict || self.no_strict).then_some(self.strict), ..Settings::default() }
    }
}

/// How a proof is read and checked.
#[derive(Args, Default)]
pub struct CheckFlags {
    /// Check only the steps that the empty clause needs (the default, except for LRAT)
    #[arg(long, conflicts_with = "all_steps")]
    used_only: bool,
    /// Check every step from the first, and so name the earliest wrong one (the default for LRAT)
    #[arg(long)]
    all_steps: bool,
    #[command(flatten)]
    strict: StrictFlags,
    /// Carry out deletions of units and reasons in DRAT and FRAT, rather than ignoring them
    #[arg(long)]
    strict_deletions: bool,
    /// The format of the proof [default: told by its content]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(ProofFormat::ALL))]
    from: Option<ProofFormat>,
}

impl CheckFlags {
    pub fn settings(&self) -> Settings {
        self.strict.settings()
    }

    pub fn options(&self) -> CheckOptions {
        let coverage = match (self.used_only, self.all_steps) {
            (true, _) => Coverage::UsedOnly,
            (_, true) => Coverage::AllSteps,
            _ => Coverage::Usual,
        };
        CheckOptions {
            format: self.from,
            coverage,
            strict_deletions: self.strict_deletions,
            ..CheckOptions::default()
        }
    }
}

#[derive(Args)]
pub struct MemoryFlags {
    /// The memory to stay within; what does not fit goes to scratch files in TMPDIR [default: half of the machine's
    /// or container's]
    #[arg(long, value_name = "MIB")]
    memory_limit: Option<NonZeroU32>,
}

impl MemoryFlags {
    pub fn settings(&self) -> Settings {
        Settings { memory_limit: self.memory_limit, ..Settings::default() }
    }
}

/// How a proof is made smaller.
#[derive(Args)]
pub struct PassFlags {
    /// How hard to try [default: default]
    #[arg(long, value_parser = named::<Effort>())]
    effort: Option<Effort>,
    /// The figure to lower [default: bytes for DRAT and packs, else size]
    #[arg(long, value_parser = named::<Objective>())]
    objective: Option<Objective>,
    /// Run just these passes, in this order, after trimming; `auto,NAME` adds one to the usual choice [default: auto]
    #[arg(long, value_name = "NAME[:KEY=VALUE],...", value_delimiter = ',')]
    passes: Option<Vec<String>>,
}

impl PassFlags {
    pub fn settings(&self) -> Settings {
        // An effort chooses passes too, and a flag overrides the list in the settings.
        let passes =
            self.passes.as_deref().map(joined_options).or(self.effort.map(|_| vec![AUTO_PASSES.to_owned()]));
        Settings { effort: self.effort, objective: self.objective, passes, ..Settings::default() }
    }
}

/// Undoes the split at each comma where `a:x=1,y=2` sets two options of one pass.
pub fn joined_options(parts: &[String]) -> Vec<String> {
    let mut passes: Vec<String> = Vec::new();
    for part in parts {
        let is_option = part.split(':').next().is_some_and(|head| head.contains('='));
        match passes.last_mut().filter(|_| is_option) {
            Some(pass) => *pass += &format!(":{part}"),
            None => passes.push(part.clone()),
        }
    }
    passes
}

/// The value of `--passes` for a command that runs one pass.
pub fn single_pass(parts: &[String], usual: &str) -> Result<String, Failure> {
    match &joined_options(parts)[..] {
        [pass] if pass == AUTO_PASSES => Ok(usual.to_owned()),
        [pass] => Ok(pass.clone()),
        _ => Err(Failure::Usage(format!("this command runs one pass, such as `--passes {usual}:KEY=VALUE`"))),
    }
}

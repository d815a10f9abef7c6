//! Why a job could not be done. No message names a flag, since only one front end has flags.

use std::{io, path::PathBuf};

use resolint_formats::{ProofFormat, limits::Limit};
use resolint_host::{LoadError, OptionError, PassError};
use resolint_kernel::Rejection;

use crate::report::{checker::Checker, text::counted, verdict::Verdict, wrong_kind::WrongKind};

/// A job could not be done. What is wrong within a file is a [`Diagnostic`](crate::Diagnostic) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the message of each variant says what its fields hold")]
pub enum Error {
    /// A file cannot be read or written, or exceeds a limit.
    #[error(transparent)]
    File(resolint_formats::Error),
    /// A file is not what it was given as.
    #[error(transparent)]
    WrongKind(#[from] WrongKind),
    /// The job needs a valid proof.
    #[error("{} is not verified: {}", .0.source.name(), .0.first_error())]
    Rejected(Box<Verdict>),
    /// The job needs a file without errors. Its diagnostics say what they are.
    #[error("{name} has errors")]
    HasErrors { name: String },
    /// A clause or step that was given as numbers holds a 0.
    #[error("0 is neither a literal nor a hint, but clause {id} has one")]
    Zero { id: u64 },
    /// The proof exceeds what the checker can index.
    #[error("the proof has more clauses or live literals than 32-bit indices can count")]
    TooLarge,
    /// Not even what must stay in memory fits: the formula, the live clauses and a few bytes for each step. Both
    /// figures are in MiB.
    #[error("{name} does not fit the memory limit of {limit} MiB; {enough} MiB would do")]
    MemoryLimit { name: String, limit: u64, enough: u64 },
    /// None of [the usual places](crate::paths::formula_candidates) has the formula of a proof.
    #[error("{} has no formula beside it", proof.display())]
    NoFormula { proof: PathBuf },
    /// A settings file is wrong.
    #[error("{}: {cause}", file.display())]
    Settings { file: PathBuf, cause: String },
    /// The list of trusted folders has no place.
    #[error("there is no home folder to keep trusted folders in")]
    NoHomeFolder,

    /// A library cannot be loaded as a plugin.
    #[error(transparent)]
    Plugin(#[from] LoadError),
    /// A pass failed, or claimed something false.
    #[error(transparent)]
    Pass(#[from] PassError),
    /// There is no such pass or option.
    #[error(transparent)]
    Option(#[from] OptionError),
    /// A new plugin cannot have this name.
    #[error("a plugin cannot be named `{name}`: {cause}")]
    PluginName { name: String, cause: &'static str },
    /// A pass that makes proofs from nothing was named for finding faults.
    #[error("pass `{pass}` has no findings to give")]
    PassWithoutFindings { pass: String },
    /// The shipped plugins are neither linked in nor installed.
    #[error("the plugin libraries are missing from the `plugins` folder of this install")]
    MissingPlugins,
    /// A pass for formulas was named for a proof.
    #[error("pass `{pass}` works on formulas, not proofs")]
    PassForFormulas { pass: String },
    /// A pass for proofs was named for a formula.
    #[error("pass `{pass}` works on proofs")]
    PassForProofs { pass: String },
    /// A pass for plain formulas was named for one with groups.
    #[error("pass `{pass}` does not work on group formulas")]
    PassWithoutGroups { pass: String },

    /// The [`Control`](crate::Control) ended the job.
    #[error("stopped before there was a result")]
    Stopped,
    /// The search for a shortest proof had none to start from, and found none.
    #[error(
        "the solver found neither a proof nor a model within the effort and the memory allowed; raise them, or \
         give a proof to start from"
    )]
    NoProofFound,
    /// A clause was asked about by a number that is too high.
    #[error("there is no clause {number}: the formula has {count}")]
    NoSuchClause { number: usize, count: usize },
    /// A line was asked about that has no clause.
    #[error("no clause begins on line {line}")]
    NoClauseOnLine { line: u64 },
    /// A variable was asked about that the formula lacks.
    #[error("no variable has the name or number `{name}`")]
    NoSuchVariable { name: String },
    /// A name was to stand for one variable.
    #[error("{formula} gives several variables the name `{name}`")]
    AmbiguousName { formula: String, name: String },
    /// A clause was asked about that is never a candidate for removal.
    #[error("clause {number} is in group 0, which is always kept")]
    AlwaysKept { number: usize },

    /// An input is no longer the file that was read.
    #[error("{name} has changed since it was read, so nothing was written")]
    InputChanged { name: String },
    /// The output is one of the inputs, or another output.
    #[error("{} would be overwritten; choose another name for the output", path.display())]
    WouldOverwrite { path: PathBuf },
    /// No file that this checker accepts can be written.
    #[error("{checker} would refuse {name}: {reason}")]
    RefusedByChecker { checker: Checker, name: String, reason: String },
    /// The output's name promises a compression or an archive that is not written.
    #[error("cannot write {name}: `.{extension}` is not written; choose .gz, .xz, .lzma, .bz2, .zst or .lz4")]
    UnwrittenCompression { name: String, extension: String },
    /// A name that the user did not give is never followed as a link, since a downloaded folder could point
    /// it at any file.
    #[error("{} is a link; remove it, or name the output", path.display())]
    OutputIsLink { path: PathBuf },
    /// A pipe, a device or a text in memory was to be changed in place.
    #[error("{name} is no file, so it cannot be changed in place")]
    NotAFile { name: String },
    /// A file that is replaced keeps its name, so only its encoding may change.
    #[error("replacing {name} would turn it from {} into {}", from.title(), to.title())]
    FormatWouldChange { name: String, from: ProofFormat, to: ProofFormat },
    /// A proof cites clauses by their position, so its formula cannot lose any.
    #[error("{} relies on the formula as it is", proof.display())]
    ProofReliesOnFormula { proof: PathBuf },
    /// The formula may be cut off or lack a 0, so neither it nor its proof is replaced.
    #[error(
        "{name} has {} than its header declares, so it may be damaged; nothing was changed",
        counted(*missing, "clause") + " fewer"
    )]
    MissingClauses { name: String, missing: u64 },
    /// The proof is valid, but would not be so as DRAT.
    #[error("a RAT step needs the deletion of a unit or reason, which DRAT checkers ignore; choose LRAT")]
    NotValidAsDrat,
    /// Of two files that were fixed together, only the formula could be replaced, and it could not be put back.
    #[error(
        "cannot replace {proof}: {cause}; {formula} is already fixed, and the next run on it finishes the fix"
    )]
    HalfFixed { formula: String, proof: String, cause: io::Error },
    /// A fix cannot be made safely.
    #[error(transparent)]
    Unfixable(#[from] Unfixable),

    /// A bug in resolint.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

/// Why a fix is not made.
#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages say it")]
pub enum Unfixable {
    #[error("there is no proof to change")]
    NoProof,
    #[error("the fix was offered for other files")]
    OtherFiles,
    #[error("{proof} has errors, so it cannot be kept valid")]
    ProofHasErrors { proof: String },
    #[error("the edit would make the files invalid")]
    WouldBeInvalid,
    #[error("{proof} would have to change, and {} cannot be edited", format.title())]
    NotEditable { proof: String, format: ProofFormat },
    #[error("the RAT steps of {proof} cannot be kept valid without the clause")]
    RatStepsNeedClause { proof: String },
    #[error("clause {number} does not follow from the clauses that would remain")]
    NotImplied { number: usize },
    #[error("{proof} would still fail; is {formula} its formula, and are both whole?")]
    StillFails { proof: String, formula: String },
    #[error("no clause is removed, since {} relies on the formula as it is", proof.display())]
    OtherProof { proof: PathBuf },
    #[error(
        "no clause is removed, since the formula is unsatisfiable; with a proof of it, those that the proof does not cite can go"
    )]
    Unsatisfiable,
}

impl Error {
    /// The file is no result that anyone could use. Other errors leave that open.
    pub(crate) fn is_fault_of_file(&self) -> bool {
        matches!(self, Self::WrongKind(_))
            || matches!(self, Self::File(resolint_formats::Error::Limit { limit, .. }) if *limit != Limit::Memory)
    }

    pub(crate) fn unwritable(name: &str, cause: io::Error) -> Self {
        cause
            .downcast()
            .unwrap_or_else(|cause| resolint_formats::Error::Write { name: name.to_owned(), cause })
            .into()
    }
}

impl From<resolint_formats::Error> for Error {
    fn from(error: resolint_formats::Error) -> Self {
        match error {
            resolint_formats::Error::Cancelled => Self::Stopped,
            other => Self::File(other),
        }
    }
}

#[doc(hidden)]
impl From<resolint_elaborate::Interruption> for Error {
    fn from(interruption: resolint_elaborate::Interruption) -> Self {
        match interruption {
            resolint_elaborate::Interruption::Stopped => Self::Stopped,
            resolint_elaborate::Interruption::TooLarge => Self::TooLarge,
            resolint_elaborate::Interruption::OutOfMemory => {
                let (name, span) = ("the proof".to_owned(), Default::default());
                Self::File(resolint_formats::Error::Limit { name, span, line: None, limit: Limit::Memory })
            }
        }
    }
}

#[doc(hidden)]
impl From<resolint_elaborate::SegmentError> for Error {
    fn from(error: resolint_elaborate::SegmentError) -> Self {
        match error {
            resolint_elaborate::SegmentError::Interrupted(interruption) => interruption.into(),
            resolint_elaborate::SegmentError::Scratch(error) => error.into(),
        }
    }
}

/// For proofs that resolint made itself.
#[doc(hidden)]
impl From<Box<Rejection>> for Error {
    fn from(rejection: Box<Rejection>) -> Self {
        if rejection.stopped {
            return Self::Stopped;
        }
        Self::Internal(format!("the kernel rejected a proof that resolint made: {rejection}"))
    }
}

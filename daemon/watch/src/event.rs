//! What a watcher tells its owner.

use std::{
    fmt,
    path::{Path, PathBuf},
    time::Duration,
};

use resolint_engine::{Kind, Sizes, text::counted};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// Displayed as one line. Names in it are the user's, so it may hold control characters.
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub enum Event {
    /// From now on no change in this folder is missed.
    Watching(PathBuf),
    /// The files that are being worked on now, each time that those change.
    Working(Vec<PathBuf>),
    File(Report),
    /// Trouble that concerns no single file.
    Warning(String),
    Ended,
}

#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The proof, or the formula that was to be reduced.
    pub path: PathBuf,
    /// The proof's formula, if one was found.
    pub formula: Option<PathBuf>,
    pub outcome: Outcome,
    /// Passes that failed or complained; the result stands all the same.
    pub warnings: Vec<String>,
    pub time: Duration,
}

/// Its serialised form is public, both in the JSON log and in the stored records.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(tag = "status", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// The proof is verified, and so is the file at `output`.
    Compressed {
        #[serde(serialize_with = "lossy")]
        output: PathBuf,
        #[serde(flatten)]
        sizes: Box<Sizes>,
        /// As stored, so after any compression.
        bytes_before: u64,
        bytes_after: u64,
    },
    /// An equivalent subset of the formula is at `output`.
    Reduced {
        #[serde(serialize_with = "lossy")]
        output: PathBuf,
        kept: usize,
        removed: usize,
        minimal: bool,
        /// As stored. The records of release 1.0 lack both.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        bytes_before: Option<u64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        bytes_after: Option<u64>,
    },
    /// There is nothing to do for this file.
    Skipped { message: String },
    /// The file is unfinished, or its formula is.
    Waiting { message: String },
    /// The input is wrong.
    Rejected(Fault),
    /// The job could not be done, which says nothing about the input.
    Failed { message: String },
}

/// The first error of an input, with the fields that a diagnostic has in the JSON of `resolint check`.
#[derive(Clone, Default, PartialEq, Debug, Serialize, Deserialize)]
pub struct Fault {
    pub code: String,
    pub message: String,
    /// The input or its formula.
    pub file: String,
    pub offset: u64,
    /// `None` in a binary file, and so is the column.
    pub line: Option<u64>,
    pub column: Option<u64>,
}

impl Outcome {
    /// The result on record is still that of the input.
    pub(crate) fn up_to_date() -> Self {
        Self::Skipped { message: "up to date".to_owned() }
    }

    /// Whether a file was written.
    pub fn has_result(&self) -> bool {
        matches!(self, Self::Compressed { .. } | Self::Reduced { .. })
    }
}

impl Report {
    pub(crate) fn new(path: PathBuf, outcome: Outcome) -> Self {
        Self { path, formula: None, outcome, warnings: Vec::new(), time: Duration::ZERO }
    }

    /// One flat object, whose `status` names the outcome.
    pub fn to_json(&self) -> Value {
        let mut object = json!(self.outcome);
        object["path"] = json!(self.path.to_string_lossy());
        object["formula"] = json!(self.formula.as_deref().map(Path::to_string_lossy));
        object["warnings"] = json!(self.warnings);
        object["seconds"] = json!(self.time.as_secs_f64());
        object
    }
}

fn lossy<S: serde::Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

impl fmt::Display for Event {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Watching(folder) => write!(formatter, "watching {}", folder.display()),
            Self::Working(paths) => write!(formatter, "working on {}", counted(paths.len(), "file")),
            Self::File(report) => report.fmt(formatter),
            Self::Warning(message) => formatter.write_str(message),
            Self::Ended => formatter.write_str("stopped watching"),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (path, seconds) = (self.path.display(), self.time.as_secs_f64());
        match &self.outcome {
            Outcome::Compressed { output, sizes, bytes_before, bytes_after, .. } => {
                let gain = 100.0 * (1.0 - sizes.after.size.max(1) as f64 / sizes.trimmed.size.max(1) as f64);
                write!(formatter, "compressed {path} to {}: ", output.display())?;
                write!(formatter, "{bytes_before} to {bytes_after} bytes")?;
                // A format without hints does not store what the size counts.
                if !matches!(Kind::from_extension(output), Some(Kind::Proof(format)) if format.is_hintless())
                {
                    write!(formatter, ", size {gain:.1}% below trimmed")?;
                }
                write!(formatter, ", {seconds:.2} s")
            }
            Outcome::Reduced { output, kept, removed, minimal, bytes_before, bytes_after } => {
                write!(formatter, "reduced {path} to {}: kept {kept}, removed {removed}", output.display())?;
                formatter.write_str(if *minimal { ", minimal" } else { "" })?;
                if let (Some(before), Some(after)) = (bytes_before, bytes_after) {
                    write!(formatter, ", {before} to {after} bytes")?;
                }
                write!(formatter, ", {seconds:.2} s")
            }
            Outcome::Skipped { message } => write!(formatter, "skipped {path}: {message}"),
            Outcome::Waiting { message } => write!(formatter, "waiting for {path}: {message}"),
            Outcome::Rejected(Fault { code, message, file, offset, line, .. }) => {
                let file = if *file == path.to_string() { String::new() } else { format!("{file}, ") };
                let place = line.map_or_else(|| format!("byte {offset}"), |line| format!("line {line}"));
                write!(formatter, "rejected {path}: {file}{place}: {message} [{code}]")
            }
            Outcome::Failed { message } => write!(formatter, "failed on {path}: {message}"),
        }?;
        self.warnings.iter().try_for_each(|warning| write!(formatter, "; warning: {warning}"))
    }
}

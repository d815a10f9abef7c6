//! What the command line, the language server and the watcher share, so that all three say the same
//! about a file.
//!
//! 1. [`FormulaInput::read`] reads a formula, and [`check`] reads and checks a proof of it. Both give
//!    [`Diagnostic`]s for what is wrong with the text; an [`Error`] means that the job cannot be done.
//! 2. [`lint_formula`] and [`lint_proof`] run the passes for their findings. [`resolve_in_formula`] and
//!    [`resolve_in_proof`] turn a finding's [`Fix`] into checked edits.
//! 3. [`compress`] makes a [`VerifiedProof`] smaller, and [`write_proof_file`] stores it.
//! 4. [`minimize`] removes a formula's redundant clauses, and [`explain_member`] says why one is or is not.

mod check;
pub mod codes;
mod compress;
pub mod conformance;
mod control;
mod conveyor;
mod diagnostic;
mod error;
mod findings;
mod fix;
mod formula;
mod implication;
mod input;
mod lint;
mod marks;
mod mes;
mod output;
pub mod pairing;
mod plugins;
mod portable;
mod portions;
pub mod reading;
mod replacement;
mod run;
mod schedule;
mod settings;
mod shield;
mod shorten;
mod sizes;
mod solve;
mod stream;
mod text;
mod tidy;
mod verified;

pub use check::{CheckOptions, CheckedProof, Coverage, check, syntax_errors};
pub use compress::{Compressed, Measure, compress};
pub use control::{Control, Event};
pub use diagnostic::{Diagnostic, FileRole, Site};
pub use error::Error;
pub use fix::{Action, Fix, Patch, fix_all, replace_proof, resolve_in_formula, resolve_in_proof};
pub use formula::FormulaInput;
pub use input::WrongKind;
pub use lint::{Context, lint_formula, lint_proof};
pub use mes::{MES_PASS, Reason, Subformula, explain_member, minimize};
pub use output::{
    OutputChoice, ensure_no_link, is_same_file, minimized_name, write_core_file, write_proof_file,
};
pub use plugins::{LinkedPlugin, Plugins, TrustedFolders};
pub use replacement::Replacement;
pub use run::Subject;
pub use schedule::PassRecord;
pub use settings::{
    AUTO_PASSES, Named, PairRule, SETTINGS_FILE, Settings, WatchSettings, duration, memory_limit,
};
pub use shorten::{SHORTEST_PASS, Shortened, Shortener, Shortening};
pub use sizes::{SizeFigures, Sizes};
pub use solve::{Solution, solve};
pub use stream::{Keep, StreamedProof, check_streaming};
pub use text::{counted, grouped, printable};
pub use verified::{Rejection, VerifiedProof};

//! Checks SAT proofs and CNF formulas and makes them smaller. The `resolint` command line, its language server
//! and its watcher are all built on this library.
//!
//! Every job is a method of an [`Engine`]:
//!
//! | To | Call | And get |
//! |---|---|---|
//! | read or build a formula | [`Engine::read_formula`], [`Formula::from_clauses`] | a [`Formula`] |
//! | check a proof | [`Engine::check`] | a [`Verdict`] |
//! | count its steps, or cut out its failure | [`Engine::statistics`], [`Engine::reproduce`] | [`Statistics`], a [`Reproduction`] |
//! | check a model, or whole folders | [`Engine::check_model`], [`Engine::check_folders`] | a [`ModelVerdict`], [`CheckedFile`]s |
//! | keep its steps | [`Engine::read_proof`], [`Engine::solve`] | a [`Refutation`] |
//! | make it smaller | [`Engine::compress`], [`Engine::compress_for`], [`Engine::shorten`] | another [`Refutation`] |
//! | compare passes on many proofs | [`Engine::compare`] | a [`Comparison`] |
//! | serve another [`Checker`] | [`Engine::check_for`], [`Engine::adapt`], [`Engine::answer_lean`] | whether it accepts a file, or a proof that it does |
//! | remove redundant clauses | [`Engine::minimize`] | a [`Subformula`] |
//! | see what a formula forces, or what an edit changed | [`Engine::backbone`], [`Engine::why_forced`], [`Engine::diff`] | a [`Backbone`], a [`Core`], a [`Difference`] |
//! | find and fix what is wrong or redundant | [`Engine::lint`], [`Engine::fix`] | [`Diagnostic`]s, [`Change`]s |
//! | write a result | [`Engine::save_proof`], [`Engine::save_subformula`], [`Engine::save_model`] | a file at a [`Destination`] |
//!
//! A [`Source`] is a file, a pipe or bytes in memory, and a [`FormulaBuilder`] or [`ProofBuilder`] makes one from numbers. A [`Control`]
//! follows and stops the work. What is wrong within a file is a [`Diagnostic`]; an [`Error`] means that the job
//! could not be done.
//!
//! ```
//! use resolint_engine::{Engine, Formula, ProofBuilder};
//!
//! let formula = Formula::from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]])?;
//! let mut proof = ProofBuilder::new(&formula);
//! proof.add(&[2], &[1, 3])?;
//! let unit = proof.add(&[1], &[1, 2])?;
//! proof.add(&[], &[unit, 3, 4])?;
//!
//! let engine = Engine::default();
//! let compressed = engine.compress(engine.read_proof(&formula, proof.finish())?)?;
//! assert!(compressed.sizes.after.size < compressed.sizes.before.size);
//! # Ok::<(), resolint_engine::Error>(())
//! ```

#![warn(missing_docs)]

// Each of these uses only the ones before it.
mod report;

mod settings;

mod verify;

mod passes;

mod engine;

mod save;

mod jobs;

pub mod ide;

pub mod process;

pub use engine::Engine;
pub use ide::{
    fix::{
        in_place::{FixOptions, Fixed},
        patch::Change,
    },
    lint::pair::Linted,
};
pub use jobs::{
    compare::{ComparedProof, ComparedRun, Comparison, Measured},
    compress::Compressed,
    diff::{Difference, OneWay, Unimplied},
    lean::LeanCall,
    mes::{
        minimize::{MES_PASS, MemberCounts, Subformula},
        reason::Reason,
    },
    runs::{CheckedFile, FileOutcome},
    shorten::{SHORTEST_PASS, ShortenOptions, Shortened},
    solve::Solution,
    statistics::{Lengths, Statistics},
};
pub use passes::schedule::record::PassRecord;
pub use report::{
    checker::Checker,
    diagnostic::{Diagnostic, FileRole, Site},
    error::{Error, Unfixable},
    files::{Files, Location},
    fix::{Action, Fix},
    located::Located,
    propagation::Propagation,
    sizes::{SizeFigures, Sizes},
    verdict::Verdict,
    wrong_kind::WrongKind,
};
pub use resolint_formats::{
    Compression, Error as FileError, Excerpt, Kind, Place, ProofFormat, Source, Span, limits::Limit,
};
pub use resolint_plugin_api::{
    ClauseIndex, Objective,
    sdk::{Effort, Severity},
};
pub use save::{
    commit::{SaveOutcome, Saved},
    destination::Destination,
    reproduction::Reproduction,
};
pub use settings::{
    control::{Control, Event},
    layers::{AUTO_PASSES, PairRule, SETTINGS_FILE, Settings, WatchSettings, memory_limit},
    values::{Named, duration},
};
pub use verify::{
    backbone::Backbone,
    build::{FormulaBuilder, ProofBuilder},
    cores::Core,
    formula::Formula,
    model::ModelVerdict,
    names::NamedClause,
    options::{CheckOptions, Coverage},
    refutation::{Refutation, Step},
};

/// Loads, lists, trusts and tests plugins.
pub mod plugins {
    pub use resolint_host::{LoadError, OptionError, Pass, PassError, Plugin, Provenance};
    pub use resolint_plugin_api::sdk::{Code, OptionSpec, PassInfo, PassKind};

    pub use crate::{
        jobs::{
            conformance::suite::{Breach, Conformance, Requirement},
            new_plugin::{Language, NewPlugin},
        },
        passes::plugins::{PluginSources, Plugins},
        settings::trust::TrustedFolders,
    };
}

/// The names of files, and which formula belongs to which proof.
pub mod paths {
    pub use resolint_system::{FileStamp, files::real_path};

    pub use crate::settings::{
        choices::ChosenFormulas,
        pairing::{formula_candidates, names_model, outputs_beside, proofs_for, spellings},
        paths::{in_real_folder, is_minimized, is_same_file, is_stored, minimized_name, uncompressed},
    };
}

/// Words messages as the library does, and makes text from files safe to show.
pub mod text {
    pub use resolint_system::text::printable;

    pub use crate::report::text::{abridged, bytes_change, counted, grouped, model_lines};
}

/// The examples of the manual run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

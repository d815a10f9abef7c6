//! The Rust items of release 1.0, by the paths and types that their users wrote. This file only has to compile.

use fastrand::Rng;
use resolint_common::Context;
use resolint_lower::Lowering;
use resolint_pivots::Variant;
#[expect(unused_imports)]
use resolint_plugin_api::{
    ClauseIndex, Derivation, Figures, Formula, FormulaView, Hint, Lit, Needed, Objective, Origin, Proof,
    ProofView, RatCases, Rows, RowsView, Var,
    abi::{
        AnchorData, CodeDescriptor, Entry, FindingData, FormulaArrays, HostCallbacks, JobData,
        OptionDescriptor, OptionValueData, PassDescriptor, PluginDescriptor, ProofArrays, RESOLINT_ABI_MAJOR,
        RESOLINT_ABI_MINOR, RESOLINT_ANCHOR_CLAUSE, RESOLINT_ANCHOR_FILE, RESOLINT_ANCHOR_GROUP,
        RESOLINT_ANCHOR_HINT, RESOLINT_CODE_FADED, RESOLINT_EFFORT_DEFAULT, RESOLINT_EFFORT_FAST,
        RESOLINT_EFFORT_MAX, RESOLINT_EFFORT_NONE, RESOLINT_HINT_CANDIDATE, RESOLINT_JOB_WANTS_FINDINGS,
        RESOLINT_MEMBER_NEEDED, RESOLINT_MEMBER_REDUNDANT, RESOLINT_MEMBER_UNDECIDED, RESOLINT_NO_ORIGIN,
        RESOLINT_OBJECTIVE_LENGTH, RESOLINT_OBJECTIVE_RESOLUTIONS, RESOLINT_OBJECTIVE_SIZE,
        RESOLINT_OPTION_CHOICE, RESOLINT_OPTION_FLAG, RESOLINT_OPTION_INTEGER, RESOLINT_OPTION_REAL,
        RESOLINT_OPTION_TEXT, RESOLINT_PASS_ACCEPTS_GROUPS, RESOLINT_PASS_ACCEPTS_RAT,
        RESOLINT_PASS_FORMULA_TO_PROOF, RESOLINT_PASS_FORMULA_TO_SUBSET, RESOLINT_PASS_LINTS,
        RESOLINT_PASS_PROOF_TO_PROOF, RESOLINT_RUN_COMPLETE, RESOLINT_RUN_FAILED, RESOLINT_RUN_PARTIAL,
        RESOLINT_SAT_EXTENSION, RESOLINT_SAT_SATISFIABLE, RESOLINT_SAT_TRACE, RESOLINT_SAT_UNKNOWN,
        RESOLINT_SAT_UNSATISFIABLE, RESOLINT_SEVERITY_ERROR, RESOLINT_SEVERITY_HINT, RESOLINT_SEVERITY_INFO,
        RESOLINT_SEVERITY_WARNING, RESOLINT_SUBSET_UNSATISFIABLE, RelatedData, SatExtension, SatQuery,
        borrow_array, copy_text,
    },
    sdk::{
        Anchor, Answer, Code, Completion, Effort, Exported, Finding, Host, Job, Membership, OptionKind,
        OptionSpec, OptionValue, Options, Parameters, Pass, PassInfo, PassKind, Plugin, Query, RunFn, Sat,
        Severity, Solver, Subset,
    },
    split_rat_hints,
};
use resolint_subsume::Scope;

type PassFunction = fn(Derivation<'_>, &mut Context<'_>) -> Proof;
type PassWith<Choice> = fn(Derivation<'_>, Choice, &mut Context<'_>) -> Proof;

const _: fn(Derivation<'_>) -> Proof = resolint_common::trim;
const _: [PassFunction; 8] = [
    resolint_lower::lower_after_pivots,
    resolint_rederive::rederive,
    resolint_rederive::strengthen,
    resolint_restructure::inline,
    resolint_restructure::reorder,
    resolint_restructure::share,
    resolint_subsume::merge,
    resolint_subsume::subsume_backward,
];
const _: PassWith<Lowering> = resolint_lower::lower;
const _: PassWith<Variant> = resolint_pivots::recycle_pivots;
const _: PassWith<u32> = resolint_rederive::refine;
const _: PassWith<Scope> = resolint_subsume::subsume;
const _: fn(Derivation<'_>, &mut Rng, &mut Context<'_>) -> Proof = resolint_rederive::refine_once;
const _: fn(Derivation<'_>, Sat, u32, &mut Context<'_>) -> Proof = resolint_solve_again::solve_again;

//! The codes of diagnostics and their texts, for `explain`, hovers and `docs/diagnostics.md`.

use resolint_formats::Code as ReaderCode;
use resolint_host::Registry;
use resolint_plugin_api::sdk::{Code, Severity};

macro_rules! builtin_codes {
    ($($variant:ident, $name:literal, $severity:ident, $summary:literal, $explanation:literal;)*) => {
        /// The codes that neither a reader nor a plugin owns.
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        #[non_exhaustive]
        pub enum Builtin {
            $(#[doc = $summary] $variant,)*
        }

        impl Builtin {
            /// The code as diagnostics and settings spell it.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Unless the settings choose another.
            pub const fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }

            fn all() -> Vec<Code> {
                vec![$(Code::new($name, Severity::$severity, $summary, $explanation)),*]
            }
        }
    };
}

builtin_codes! {
    HintNotUnit, "hint-not-unit", Error, "A hint has more than one open literal",
        "A step is checked by making the literals of its lemma false and following its hints in order. Each \
         hint must have all literals false but one, which then becomes true. This hint has two or more that \
         are not false, so the hints are out of order, or one is missing before it.\n\n\
         If the lemma holds with other hints, the fix writes those.";
    NoConflict, "no-conflict", Error, "A step's hints end without a conflict",
        "The last hint of a step must have all its literals false. Here the hints run out before that, so one \
         is missing at the end, or the lemma lacks a literal.\n\n\
         A step without a conflict still holds if it is RAT on its first literal: for each live clause with \
         that literal negated, it gives the clause's id as a negative number, then hints that reach a conflict.";
    UnknownHint, "unknown-hint", Error, "A hint names no clause",
        "Input clauses have their position in the formula as id, from 1, and a lemma has the id that its step \
         gives it. This hint is neither, or names a later step. Check that the proof belongs to this formula.";
    DeletedHint, "deleted-hint", Error, "A hint cites a deleted clause",
        "A clause cannot be cited once a step has deleted it. The solver either deleted it too early, or cites \
         the id of a clause that it has since replaced by a stronger one.";
    LemmaNotImplied, "lemma-not-implied", Error, "A lemma is neither RUP nor RAT, nor redundant by its witness",
        "With the lemma's literals false, unit propagation over the live clauses reaches no conflict, and the \
         lemma is not RAT on any of its literals, or a case of its witness fails. An earlier lemma is missing \
         from the proof, a clause was deleted too early, or the lemma is false. The diagnostic shows how far \
         propagation comes, and names the deletions that are to blame.\n\n\
         Lemmas are checked from the last, so this one may only suffer from an earlier mistake. \
         `check --all-steps` names the earliest wrong one.";
    NoEmptyClause, "no-empty-clause", Error, "The proof does not reach the empty clause",
        "Only the empty clause shows that a formula is unsatisfiable. The solver may still be running, may have \
         been stopped, or may have found the formula satisfiable; or the file was cut short.";
    InputNotInFormula, "input-not-in-formula", Error, "A proof assumes a clause that the formula lacks",
        "FRAT and TraceCheck restate their input clauses. Each must have the literals of some clause of the \
         formula, in any order. Check that the proof belongs to this formula.";
    CyclicProof, "cyclic-proof", Error, "A step depends on itself",
        "TraceCheck allows a step to cite later ones, but no chain of antecedents may lead back to the step.";
    FalsifiedClause, "falsified-clause", Error, "A model does not satisfy a clause",
        "Each clause needs a literal that the model makes true. A variable may be left out only if the formula \
         holds whatever its value is. Check that the model belongs to this formula, and that the solver has \
         restored the variables that it eliminated.";
    RefusedByChecker, "refused-by-checker", Error, "The proof is valid, but the named checker would refuse it",
        "Checkers differ in the rules and the spellings that they take. Lean finds clauses by position and knows only \
         the formula's variables, lrat-trim has no RAT, and ACL2 refuses a hint that is satisfied.\n\n\
         `resolint compress --for CHECKER` writes a proof that it accepts.";
    ContradictoryModel, "contradictory-model", Error, "A model gives a variable both values",
        "The `v` lines have a literal and its negation. If they list several models, each must end with 0.";
    NoModel, "no-model", Error, "A solver's output has no model",
        "A model is the literals of the `v` lines, or one bare list of them as MiniSat writes it. Some solvers \
         print none unless they are asked to.";
    WrongHints, "wrong-hints", Warning, "The hints of a FRAT step do not work",
        "The lemma holds, but not by the hints that the solver gave, so others were searched for. The proof is \
         valid and only slower to check. For the solver's author it points to a bug in the tracing of hints.";
    IgnoredDeletions, "ignored-deletions", Info, "Deletions of units and reasons were not carried out",
        "Many solvers delete a clause that is unit, or is the reason of a unit, and go on using that unit. Like \
         drat-trim, resolint ignores such deletions. `--strict-deletions` carries them out, as the definition \
         of DRAT demands.";
    MisnamedFile, "misnamed-file", Info, "A file's name suggests another format",
        "The format is told by the content, and the file is read as what it is. Other tools may go by the name. \
         `--from` overrides the format of a proof.";
    RepeatedLiteral, "repeated-literal", Warning, "A clause has the same literal twice",
        "`1 2 1 0` means the same as `1 2 0`, but some checkers count the literal twice and then reject valid \
         proofs. The fix removes the repeat, and is always safe.";
    Unsatisfiable, "unsatisfiable", Info, "The formula has no model",
        "The clauses that are named with it cannot all be true; the kernel has checked a proof of that. They \
         imply every other clause, so the others are not reported as redundant, and without a proof no fix \
         removes clauses in bulk. In a feature model or an encoding that should have solutions, one of the named \
         clauses is wrong: set this code to `error` under `[severity]` to make that fail. `resolint mes` writes a \
         minimal set of clauses that clash.";
    ForcedVariable, "forced-variable", Info, "A variable has one value in every model, and no unit clause says so",
        "In a feature model, a variable that is always false is a dead feature, and one that is always true is part of \
         every product. The kernel has checked that the clauses imply the value. The finding stands where the variable \
         first occurs, and `resolint backbone --why NAME` gives a minimal set of clauses that forces it. If the value is \
         meant, state it in a unit clause.";
    UnknownAllowance, "unknown-allowance", Warning, "A comment for resolint has no effect",
        "The comment `c resolint: allow CODE` keeps the next clause from the findings with that code, and from their \
         fixes. It may list several codes, and give a reason after `--`. This one names no known code, or no clause \
         follows it.";
    SmallerProof, "smaller-proof", Info, "A smaller proof exists",
        "The passes have found and checked a smaller proof than this one would be after trimming. The fix \
         replaces the proof; `resolint compress` writes the smaller one beside it.";
    ShortestProof, "shortest-proof", Info, "No resolution proof is shorter",
        "An exhaustive search has shown that no resolution proof of this formula has fewer input clauses and \
         resolutions together.";
    MoreFindings, "more-findings", Info, "Further findings are not listed",
        "A solver's proof has thousands of findings. Those that would gain the most are listed and the rest are \
         counted here. The setting `max-findings` says how many to list; 0 lists all. An editor also shows all \
         that are in view.";
    PluginFailed, "plugin-failed", Warning, "A plugin did not load, or one of its passes failed",
        "The message names the plugin and the cause. Its findings are missing, and all else is unaffected.";
    NoFormula, "no-formula", Warning, "No formula belongs to this proof",
        "A proof is checked against the formula with the same stem beside it: `a.lrat` against `a.cnf`. For \
         other layouts, choose the formula in the editor, or add a `[[pair]]` rule to `resolint.toml`.";
    CannotCheck, "cannot-check", Error, "The file could not be analysed",
        "It could not be read, is a formula in the place of a proof or the reverse, exceeds a limit, or has \
         settings with an error. The message says which.";
}

pub(crate) fn reader_code(code: ReaderCode) -> Code {
    let severity = match code.severity() {
        resolint_formats::Severity::Error => Severity::Error,
        resolint_formats::Severity::Warning => Severity::Warning,
    };
    Code::new(code.name(), severity, code.summary().trim_end_matches('.'), explain_reader_code(code))
}

fn explain_reader_code(code: ReaderCode) -> &'static str {
    match code {
        ReaderCode::Syntax => {
            "The message says what was expected. Reading goes on with the next line, so that further errors \
             show, but nothing is verified while one remains."
        }
        ReaderCode::MissingZero => {
            "A 0 closes each clause. In LRAT one closes the literals, and another the hints.\n\n\
             If a formula has a clause on each line and no 0 at all, the editor offers to add them."
        }
        ReaderCode::EndsEarly => {
            "The program that writes the file may still be running, or a copy was cut short."
        }
        ReaderCode::DamagedFile => {
            "The data does not decompress, or its checksum is wrong. Fetch the file again."
        }
        ReaderCode::WrongFormula => {
            "A pack has a fingerprint of the clauses that it refutes. Their order, the order of their literals and \
             comments do not count, but any other change does. To check its lemmas against this formula all the \
             same, read it with `--from drat-binary`."
        }
        ReaderCode::UnsupportedFormat => {
            "WCNF, QDIMACS and XOR lines mean something else than clauses do, so they are refused rather than \
             misread. So is any other file that is no formula or proof, such as an archive or a solver's log."
        }
        ReaderCode::DuplicateId => {
            "Steps may come in any order, so an id with two definitions has no meaning."
        }
        ReaderCode::StrayZero => {
            "A 0 on its own is the empty clause, and makes any formula unsatisfiable. Most often it is a slip, or \
             what is left of a SATLIB trailer that has lost its `%`. If it is meant, make the header count it."
        }
        ReaderCode::UnknownDeletion => {
            "No input clause and no earlier step has this id, so a step is missing from the file, or the proof \
             belongs to another formula."
        }
        ReaderCode::MissingHeader | ReaderCode::HeaderMismatch => {
            "The line `p cnf VARIABLES CLAUSES` states the highest variable and the number of clauses. resolint \
             goes by the clauses themselves, but most solvers and checkers refuse the file, and `--strict` makes \
             this an error. The fix writes the right header.\n\n\
             A count of clauses that is too high is different: the file may be cut off, or a line may have lost \
             its 0 and run into the next. The header is the only evidence of that, so no fix changes such a \
             formula. Mend the file, or lower the header with `lint --fix --unsafe-fixes` if it is just wrong."
        }
        ReaderCode::IgnoredText => {
            "SATLIB files end with a `%` line and a `0`. Whatever else follows the `%` is no part of the formula."
        }
        ReaderCode::PlusSign => {
            "`+1` is read as `1`. DIMACS has no such sign, and most solvers and checkers refuse the file. Only the \
             first is reported."
        }
        ReaderCode::NoSuchClause | ReaderCode::DeletedTwice => {
            "The step has no effect and the proof stays valid, but some checkers refuse it. In a solver it often \
             means that a clause was changed without a word in the proof."
        }
        ReaderCode::IdStillLive => {
            "From here on the id means the new lemma, and the old clause is gone. Some checkers refuse the proof."
        }
        ReaderCode::NotFinalized => {
            "FRAT ends by listing each live clause with `f`. resolint does not need the list, but other tools do."
        }
    }
}

/// Every code: the readers', the checker's, then the plugins'.
pub(crate) fn all_codes(registry: &Registry) -> Vec<Code> {
    let mut codes: Vec<_> = ReaderCode::ALL.iter().copied().map(reader_code).chain(Builtin::all()).collect();
    for code in registry.codes() {
        if codes.iter().all(|known| known.code != code.code) {
            codes.push(code.clone());
        }
    }
    codes
}

/// Such a diagnostic stands at the top of a file, but says nothing of the step or clause there.
pub fn is_about_whole_file(name: &str) -> bool {
    let codes = [Builtin::SmallerProof, Builtin::ShortestProof, Builtin::MoreFindings, Builtin::PluginFailed];
    codes.iter().any(|code| code.name() == name)
}

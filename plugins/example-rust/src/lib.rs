//! An example plugin. A lemma with the same literals as an earlier clause is a copy: the steps that
//! cite it can cite the original, and its own step can go.
//!
//! ```sh
//! cargo build --release -p resolint-example-rust
//! resolint plugins test target/release/libresolint_example_rust.so
//! ```

use std::collections::HashMap;

use resolint_plugin_api::{ClauseIndex, Lit, Proof, export_plugin, sdk::*};

const COPIED_CLAUSE: &str = "copied-clause";
const EXPLANATION: &str = "\
An earlier clause has the same literals as this lemma, so deriving it again gains nothing.

The fix removes the step and makes the steps that cite it cite the earlier clause.";

fn as_set(clause: &[Lit]) -> Vec<Lit> {
    let mut literals = clause.to_vec();
    literals.sort_unstable();
    literals.dedup();
    literals
}

fn skip_copies(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
    let derivation = job.derivation();
    let mut originals = HashMap::new();
    // Where each clause of the job is in the result. Input clauses keep their places.
    let mut places: Vec<_> = (0..derivation.input_count()).map(ClauseIndex::new).collect();
    if job.options.flag("inputs") {
        originals.extend(places.iter().rev().map(|&input| (as_set(derivation.clause(input)), input)));
    }
    let mut result = Proof::default();
    for (step, hints) in job.proof.hints.iter().enumerate() {
        if host.should_stop() || !host.add_work(hints.len() as u64) {
            return Ok(Completion::Partial);
        }
        let (lemma, literals) = (derivation.lemma_of(step), job.proof.lemmas.row(step));
        let original = *originals.entry(as_set(literals)).or_insert(lemma);
        // A proof has to end with its empty clause, even if the formula has one.
        if original != lemma && !literals.is_empty() {
            let anchor = Anchor::Clause(lemma);
            if job.parameters.wants_findings {
                let finding = Finding::new(COPIED_CLAUSE, anchor, "this lemma copies an earlier clause");
                let finding = finding.related(Anchor::Clause(original), "the earlier clause");
                host.report(&finding.gain((hints.len() + literals.len()) as u64));
            }
            // The editor's code action runs the pass again with one finding as the focus.
            if [Anchor::File, anchor].contains(&job.parameters.focus) {
                places.push(places[original.index()]);
                continue;
            }
        }
        let hints: Vec<_> = hints.iter().map(|hint| hint.citing(places[hint.index()])).collect();
        places.push(derivation.lemma_of(result.len()));
        result.push(literals, &hints, job.proof.origins[step]);
    }
    host.offer_proof(result.view());
    Ok(Completion::Complete)
}

/// The passes and codes of this library.
pub fn plugin() -> Plugin {
    let summary = "Removes the lemmas that copy an earlier clause";
    let pass = Pass::new("skip-copies", summary, PassKind::ProofToProof, skip_copies)
        .option(OptionSpec::flag("inputs", true, "Also look for originals in the formula"));
    let code = Code::new(COPIED_CLAUSE, Severity::Info, "A lemma that copies an earlier clause", EXPLANATION);
    Plugin::new("example-rust", env!("CARGO_PKG_VERSION"))
        .pass(pass.lints())
        .code(code.fix("Cite the earlier clause instead"))
}

// The name follows the library's file, `libresolint_example_rust.so`.
export_plugin!(resolint_example_rust_entry, plugin);

//! The findings of a formula and its proof together.

use resolint_formats::Source;
use resolint_plugin_api::sdk::PassKind;

use crate::{
    engine::Engine,
    report::{diagnostic::Diagnostic, error::Error, files::Files},
    verify::{checked::CheckedProof, formula::Formula},
};

/// The result of [`Engine::lint`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Linted {
    /// Those of the formula, then those of the proof, each in the order of its file.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that they point into.
    pub files: Files,
    /// `None` if there is no proof.
    pub is_verified: Option<bool>,
    /// The time limit or the user ended the search, so findings may be missing.
    pub stopped: bool,
}

impl Engine {
    /// What is wrong or redundant in a formula, and in its proof if one is given. The time limit ends the search
    /// for findings, but not the check.
    pub fn lint(&self, formula: &Formula, proof: Option<Source>) -> Result<Linted, Error> {
        let engine = self.timed();
        for pass in self.linters(PassKind::FormulaToSubset).chain(self.linters(PassKind::ProofToProof)) {
            let (name, plugin) = (pass.name(), pass.plugin());
            if plugin.codes().is_empty() {
                self.control.warn(&format!(
                    "pass `{name}` can report nothing, as plugin `{}` declares no codes",
                    plugin.name()
                ));
            }
        }
        if let Some(pass) =
            self.linters.0.iter().find(|pass| pass.info().kind == PassKind::ProofToProof && proof.is_none())
        {
            return Err(Error::PassForProofs { pass: pass.name().to_owned() });
        }
        let checked = proof.map(|proof| self.untimed().inspect(formula, proof)).transpose()?;
        let of_proof = checked.as_ref().map(|checked| engine.lint_proof(checked, None)).transpose()?;
        let mut diagnostics = engine.lint_formula(formula, checked.is_some(), None)?.listed;
        diagnostics.extend(of_proof.into_iter().flat_map(|analysis| analysis.listed));
        Ok(Linted {
            diagnostics,
            files: checked.as_ref().map_or_else(|| formula.files(), CheckedProof::files),
            is_verified: checked.map(|checked| checked.verified.is_some()),
            stopped: engine.control.should_stop(),
        })
    }
}

//! Ranks a file's findings, caps them, and sums up the rest.

use resolint_host::Pass;
use resolint_plugin_api::sdk::{Anchor, Code, Finding};
use resolint_system::text::printable;

use crate::{
    engine::Engine,
    ide::lint::analysis::{Analysis, Presenter},
    passes::{findings::KEPT_PER_CODE, run::Outcome},
    report::{
        codes::Builtin,
        diagnostic::Diagnostic,
        error::Error,
        files::Files,
        fix::{Action, Fix},
        location::{Draft, Mark},
        text::grouped,
    },
    verify::formula::Formula,
};

/// The findings of one code, the best first.
#[derive(Clone)]
struct CodeFindings {
    drafts: Vec<Draft>,
    count: u64,
}

/// The diagnostics of one file so far.
#[derive(Clone)]
pub(super) struct Ranking<'a> {
    engine: &'a Engine,
    formula: &'a Formula,
    /// Where remarks on the whole file go.
    top: Mark,
    /// From reading and checking.
    given: &'a [Diagnostic],
    /// Shown whatever the cap.
    remarks: Vec<Draft>,
    by_code: Vec<CodeFindings>,
    /// Whether the findings keep their fixes. The given diagnostics always do.
    pub offers_fixes: bool,
}

impl<'a> Ranking<'a> {
    pub fn new(engine: &'a Engine, formula: &'a Formula, top: Mark, given: &'a [Diagnostic]) -> Self {
        Self { engine, formula, top, given, remarks: Vec::new(), by_code: Vec::new(), offers_fixes: true }
    }

    pub fn remark(&mut self, draft: Draft) {
        self.remarks.push(draft);
    }

    pub fn blame(&mut self, error: impl ToString) {
        self.remark(Draft::new(Builtin::PluginFailed, self.top, printable(&error.to_string())));
    }

    /// Adds `count` findings of one code, of which `drafts` yields the best first.
    pub fn add(&mut self, drafts: impl Iterator<Item = Draft>, count: u64) {
        let drafts: Vec<_> = drafts.take(self.engine.settings.finding_limit().max(KEPT_PER_CODE)).collect();
        if drafts.first().is_some_and(|draft| self.engine.settings.is_on(&draft.code)) {
            self.by_code.push(CodeFindings { drafts, count });
        }
    }

    /// Adds what a pass reported. `mark` gives no place for a lemma that is not in the file.
    pub fn add_outcome(
        &mut self,
        pass: &Pass,
        outcome: Outcome,
        is_shown: &dyn Fn(&str) -> bool,
        mark: &dyn Fn(Anchor) -> Option<Mark>,
        fixes: &dyn Fn(&Code, Anchor) -> Vec<Fix>,
    ) {
        if let Some(error) = outcome.error {
            return self.blame(error);
        }
        for (name, tally) in outcome.findings.into_tallies().filter(|(name, _)| is_shown(name)) {
            let Some(code) = pass.plugin().codes().iter().find(|code| code.code == name) else { continue };
            let draft = |finding: &Finding| {
                let mut draft = Draft::with_code(
                    &name,
                    code.severity,
                    mark(finding.anchor)?,
                    printable(&finding.message),
                );
                let related = finding
                    .related
                    .iter()
                    .filter_map(|(anchor, text)| Some((mark(*anchor)?, printable(text))));
                draft.related = related.collect();
                Some(Draft {
                    gain: finding.gain,
                    faded: code.faded,
                    fixes: fixes(code, finding.anchor),
                    ..draft
                })
            };
            let unplaced = tally.best.iter().filter(|finding| mark(finding.anchor).is_none()).count();
            self.add(tally.best.iter().filter_map(draft), tally.count - unplaced as u64);
        }
    }

    /// What has been found so far.
    pub fn render(&self, files: &Files) -> Result<Analysis, Error> {
        let shares = self.shares();
        let parts = || {
            std::iter::zip(&self.by_code, &shares).map(|(findings, &share)| findings.drafts.split_at(share))
        };
        let listed = self
            .remarks
            .iter()
            .chain(parts().flat_map(|parts| parts.0))
            .cloned()
            .chain(self.summary(&shares));
        let presenter = Presenter {
            role: self.top.file,
            settings: self.engine.settings.clone(),
            formula: self.formula.clone(),
            files: files.clone(),
            offers_fixes: self.offers_fixes,
        };
        Analysis::new(
            presenter,
            self.given,
            listed.collect(),
            parts().flat_map(|parts| parts.1).cloned().collect(),
        )
    }

    /// How many findings of each code are listed. The codes take turns, so that none crowds out the others.
    fn shares(&self) -> Vec<usize> {
        let mut shares = vec![0; self.by_code.len()];
        let longest = self.by_code.iter().map(|findings| findings.drafts.len()).max().unwrap_or(0);
        let turns = (0..longest).flat_map(|rank| {
            (0..self.by_code.len()).filter(move |&findings| rank < self.by_code[findings].drafts.len())
        });
        turns.take(self.engine.settings.finding_limit()).for_each(|findings| shares[findings] += 1);
        shares
    }

    fn summary(&self, shares: &[usize]) -> Option<Draft> {
        let rests = std::iter::zip(&self.by_code, shares)
            .map(|(findings, &share)| (findings.count - share as u64, findings));
        let rests = rests.filter(|&(rest, _)| rest > 0);
        let counts: Vec<_> =
            rests.map(|(rest, findings)| format!("{} {}", grouped(rest), findings.drafts[0].code)).collect();
        let message = format!("more findings with less gain are not listed: {}", counts.join(", "));
        let draft = Draft::new(Builtin::MoreFindings, self.top, message)
            .fixed_by(Fix::new("Fix all findings", Action::All));
        (!counts.is_empty()).then_some(draft)
    }
}

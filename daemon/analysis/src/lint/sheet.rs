//! Ranks a file's findings, caps them, and sums up the rest.

use resolint_formats::{Kind, Source};
use resolint_host::Pass;
use resolint_plugin_api::sdk::{Anchor, Code, Finding};

use super::Context;
use crate::{
    Action, Diagnostic, Error, FileRole, Fix,
    codes::Builtin,
    grouped,
    marks::{self, Draft, Mark},
    printable,
    run::Outcome,
};

/// The findings of one code, the best first.
#[derive(Clone)]
struct Column {
    drafts: Vec<Draft>,
    count: u64,
}

/// All that is known about one file so far.
#[derive(Clone)]
pub(super) struct Sheet<'a> {
    context: Context<'a>,
    /// Where remarks on the whole file go.
    top: Mark,
    /// From reading and checking.
    given: &'a [Diagnostic],
    /// Shown whatever the cap.
    remarks: Vec<Draft>,
    columns: Vec<Column>,
}

impl<'a> Sheet<'a> {
    pub fn new(context: Context<'a>, top: Mark, given: &'a [Diagnostic]) -> Self {
        Self { context, top, given, remarks: Vec::new(), columns: Vec::new() }
    }

    pub fn remark(&mut self, draft: Draft) {
        self.remarks.push(draft);
    }

    pub fn blame(&mut self, error: impl ToString) {
        self.remark(Draft::new(Builtin::PluginFailed, self.top, printable(&error.to_string())));
    }

    /// Adds `count` findings of one code, of which `drafts` yields the best first.
    pub fn add(&mut self, drafts: impl Iterator<Item = Draft>, count: u64) {
        let drafts: Vec<_> = drafts.take(self.context.settings.finding_limit()).collect();
        if drafts.first().is_some_and(|draft| self.context.is_on(&draft.code)) {
            self.columns.push(Column { drafts, count });
        }
    }

    /// Adds what a pass reported. `mark` gives no place for a lemma that is not in the file.
    pub fn add_outcome(
        &mut self,
        pass: &Pass,
        outcome: Outcome,
        mark: &dyn Fn(Anchor) -> Option<Mark>,
        fixes: &dyn Fn(&Code, Anchor) -> Vec<Fix>,
    ) {
        if let Some(error) = outcome.error {
            return self.blame(error);
        }
        for (name, tally) in outcome.findings.into_tallies() {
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

    /// The diagnostics of the file in its order, with the severities that the settings choose.
    pub fn render(&self, files: &[(FileRole, &Source, Kind)]) -> Result<Vec<Diagnostic>, Error> {
        let shares = self.shares();
        let listed =
            std::iter::zip(&self.columns, &shares).flat_map(|(column, &share)| &column.drafts[..share]);
        let drafts = self.remarks.iter().chain(listed).cloned().chain(self.summary(&shares)).collect();
        let placed = marks::place(drafts, files)?;
        let settings = self.context.settings;
        let given = self.given.iter().filter_map(|diagnostic| diagnostic.clone().weighted(settings));
        let found = placed.into_iter().filter_map(|finding| match settings.severity.get(&finding.code) {
            Some(&chosen) => Some(Diagnostic { severity: chosen?, ..finding }),
            None => Some(finding),
        });
        let mut diagnostics: Vec<_> = given.chain(found).collect();
        diagnostics.iter_mut().for_each(|diagnostic| diagnostic.harden(settings.is_strict()));
        diagnostics.sort_by_key(|diagnostic| diagnostic.site);
        Ok(diagnostics)
    }

    /// How many findings of each column are listed. The codes take turns, so that none crowds out the others.
    fn shares(&self) -> Vec<usize> {
        let mut shares = vec![0; self.columns.len()];
        let longest = self.columns.iter().map(|column| column.drafts.len()).max().unwrap_or(0);
        let turns = (0..longest).flat_map(|rank| {
            (0..self.columns.len()).filter(move |&column| rank < self.columns[column].drafts.len())
        });
        turns.take(self.context.settings.finding_limit()).for_each(|column| shares[column] += 1);
        shares
    }

    fn summary(&self, shares: &[usize]) -> Option<Draft> {
        let rests = std::iter::zip(&self.columns, shares)
            .map(|(column, &share)| (column.count - share as u64, column));
        let rests = rests.filter(|&(rest, _)| rest > 0);
        let counts: Vec<_> =
            rests.map(|(rest, column)| format!("{} {}", grouped(rest), column.drafts[0].code)).collect();
        let message = format!("more findings with less gain are not listed: {}", counts.join(", "));
        let draft = Draft::new(Builtin::MoreFindings, self.top, message)
            .fixed_by(Fix::new("Fix all findings", Action::All));
        (!counts.is_empty()).then_some(draft)
    }
}

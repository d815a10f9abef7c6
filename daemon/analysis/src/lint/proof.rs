//! The findings of a proof.

use resolint_formats::ProofFormat;
use resolint_host::Pass;
use resolint_plugin_api::{
    ClauseIndex, Objective,
    sdk::{Anchor, Code, Effort, Parameters, PassKind},
};

use super::{Context, sheet::Sheet};
use crate::{
    Action, CheckedProof, Diagnostic, Error, Event, Fix, FormulaInput, Named, Settings, VerifiedProof,
    check::Contents,
    codes::Builtin,
    compress, grouped,
    marks::{Draft, Mark, Part},
    run::run_pass,
    shorten::SHORTEST_PASS,
};

pub(crate) const UNUSED_LEMMA: &str = "unused-lemma";
/// The shortest proof is searched for only if this one is no longer, since beyond that the search
/// would hardly ever end.
const SEARCHED_LENGTH: u64 = 100;
const SEARCH_WORK: u64 = 20_000_000;

/// All diagnostics of a proof. `preview`, if given, gets the whole list each time it has grown, the
/// errors first. If the work is stopped, the result is what was found until then.
pub fn lint_proof(
    formula: &FormulaInput,
    checked: &CheckedProof,
    context: Context<'_>,
    preview: Option<&dyn Fn(Vec<Diagnostic>)>,
) -> Result<Vec<Diagnostic>, Error> {
    let files = [formula.text_file(), checked.text_file()];
    let sheet = Sheet::new(context, checked.top(), &checked.diagnostics);
    let Some(verified) = &checked.verified else { return sheet.render(&files) };
    let mut linter = Linter { formula, checked, verified, context, sheet };
    let show = |sheet: &Sheet<'_>| preview.map_or(Ok(()), |preview| sheet.render(&files).map(preview));
    linter.add_unused_rows();
    show(&linter.sheet)?;
    for pass in context.linters(PassKind::ProofToProof).take_while(|_| !context.control.should_stop()) {
        linter.add_findings(&pass);
        show(&linter.sheet)?;
    }
    if !context.control.should_stop()
        && let Err(error) = linter.suggest()
    {
        linter.sheet.blame(error);
    }
    linter.sheet.render(&files)
}

struct Linter<'a> {
    formula: &'a FormulaInput,
    checked: &'a CheckedProof,
    verified: &'a VerifiedProof,
    context: Context<'a>,
    sheet: Sheet<'a>,
}

impl Linter<'_> {
    /// In formats without hints the unused lemmas never reach a pass.
    fn add_unused_rows(&mut self) {
        let (checked, codes) = (self.checked, self.context.registry.codes());
        let Some(code) = codes.iter().find(|code| code.code == UNUSED_LEMMA) else { return };
        let Contents::Sketch(file) = &checked.contents else { return };
        let gain = |row: u32| file.sketch.clauses[row as usize].len() as u64;
        let mut rows = checked.unused_rows.clone();
        rows.sort_by_key(|&row| std::cmp::Reverse(gain(row)));
        let drafts = rows.iter().map(|&row| {
            let message = "the empty clause does not depend on this lemma".to_owned();
            let mut draft =
                Draft::with_code(UNUSED_LEMMA, code.severity, checked.mark(row as usize), message);
            if !checked.format.is_binary() {
                draft.fixes.push(Fix::new("Remove unused lemma", Action::RemoveUnusedRows(Some(row))));
                draft.fixes.push(Fix::new("Remove all unused lemmas", Action::RemoveUnusedRows(None)));
            }
            Draft { gain: gain(row), faded: true, ..draft }
        });
        self.sheet.add(drafts, rows.len() as u64);
    }

    fn add_findings(&mut self, pass: &Pass) {
        let Self { formula, checked, verified, context, .. } = *self;
        context.control.notify(Event::Stage(pass.name()));
        let subject = checked.subject(formula);
        let outcome = run_pass(pass, subject, Some(verified), context.parameters(), context.control, &|_| {});
        let fixes = |code: &Code, focus: Anchor| {
            let Some(title) = code.fix_title.as_ref().filter(|_| checked.format == ProofFormat::Lrat) else {
                return Vec::new();
            };
            let run = |focus| Action::RunPass { pass: pass.name().to_owned(), focus };
            let everywhere = match code.code.as_str() {
                UNUSED_LEMMA => "Remove all unused lemmas".to_owned(),
                _ => format!("{title} everywhere"),
            };
            vec![Fix::new(title, run(focus)), Fix::new(&everywhere, run(Anchor::File))]
        };
        self.sheet.add_outcome(pass, outcome, &|anchor| mark(formula, checked, verified, anchor), &fixes);
    }

    /// Says that a smaller proof exists, or that no shorter one does.
    fn suggest(&mut self) -> Result<(), Error> {
        let Self { formula, checked, verified, context, .. } = *self;
        let (subject, top) = (checked.subject(formula), checked.top());
        let length = verified.figures().length();
        let searcher = context.registry.pass(SHORTEST_PASS).ok();
        if let Some(pass) = searcher.filter(|_| length <= SEARCHED_LENGTH && verified.rat_steps().is_empty())
        {
            let objective = Objective::Length;
            let parameters =
                Parameters { objective, work_limit: SEARCH_WORK, ..context.settings.parameters() };
            let outcome = run_pass(&pass, subject, Some(verified), parameters, context.control, &|_| {});
            if outcome.lower_bound == Some(length) {
                let message = format!("this is the shortest possible proof, of length {length}");
                self.sheet.remark(Draft::new(Builtin::ShortestProof, top, message));
                return Ok(());
            }
        }
        if !context.is_on(Builtin::SmallerProof.name()) {
            return Ok(());
        }
        // Finding out must be quick; the fix then takes the effort that the settings ask for.
        let quick = Settings { effort: Some(Effort::Fast), passes: None, ..context.settings.clone() };
        let compressed = compress(subject, verified.clone(), context.registry, &quick, context.control)?;
        let objective = quick.parameters().objective;
        let [trimmed, after] =
            [compressed.trimmed, compressed.after].map(|measure| objective.cost(measure.figures));
        let percent = trimmed.saturating_sub(after) * 100 / trimmed.max(1);
        if percent > 0 {
            let (name, from, to) = (objective.name(), grouped(trimmed), grouped(after));
            let message =
                format!("a proof {percent}% smaller exists: {name} {to} against {from} when trimmed");
            let draft = Draft { gain: trimmed - after, ..Draft::new(Builtin::SmallerProof, top, message) };
            self.sheet.remark(if checked.is_rewritable() { draft.fixed_by(Fix::compress()) } else { draft });
        }
        Ok(())
    }
}

fn mark(
    formula: &FormulaInput,
    checked: &CheckedProof,
    verified: &VerifiedProof,
    anchor: Anchor,
) -> Option<Mark> {
    let origins = &verified.proof().origins;
    let id_of = |clause: ClauseIndex| match clause.index().checked_sub(formula.view().clauses.len()) {
        Some(step) => checked.ids().get(origins[step].step()?).copied(),
        // The other formats give input clauses ids of their own.
        None => checked.format.is_lrat().then_some(clause.index() as u64 + 1),
    };
    match anchor {
        Anchor::Clause(clause) => checked.mark_clause(formula, origins, clause),
        Anchor::Hint { lemma, cited } => {
            let step = checked.mark_clause(formula, origins, lemma)?;
            Some(id_of(cited).map_or(step, |id| step.part(Part::HintCiting(id))))
        }
        _ => Some(checked.top()),
    }
}

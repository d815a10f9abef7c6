//! The findings of a proof.

use resolint_formats::ProofFormat;
use resolint_host::Pass;
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    ClauseIndex, Objective,
    sdk::{Anchor, Code, Effort, Parameters, PassKind},
};

use crate::{
    engine::Engine,
    ide::lint::{analysis::Analysis, ranking::Ranking},
    jobs::shorten::SHORTEST_PASS,
    passes::run::run_pass,
    report::{
        codes::Builtin,
        error::Error,
        fix::{Action, Fix},
        location::{Draft, Mark, Part},
        text::grouped,
    },
    settings::{control::Event, layers::Settings, values::Named},
    verify::checked::{CheckedProof, Contents},
};

pub(crate) const UNUSED_LEMMA: &str = "unused-lemma";
/// The shortest proof is searched for only if this one is no longer, since beyond that the search
/// would hardly ever end.
const SEARCHED_LENGTH: u64 = 100;
const SEARCH_WORK: u64 = 20_000_000;

impl Engine {
    /// All diagnostics of a proof, without those of its formula. `preview` is as for [`Self::lint_formula`].
    pub fn lint_proof(
        &self,
        checked: &CheckedProof,
        preview: Option<&dyn Fn(Analysis)>,
    ) -> Result<Analysis, Error> {
        let (engine, files) = (&self.timed(), checked.files());
        let ranking = Ranking::new(engine, &checked.formula, checked.top(), &checked.diagnostics);
        let Some(verified) = &checked.verified else { return ranking.render(&files) };
        let mut linter = Linter { checked, verified, engine, ranking };
        let show =
            |ranking: &Ranking<'_>| preview.map_or(Ok(()), |preview| ranking.render(&files).map(preview));
        linter.add_unused_rows();
        show(&linter.ranking)?;
        for pass in engine.linters(PassKind::ProofToProof).take_while(|_| !engine.control.should_stop()) {
            linter.add_findings(&pass);
            show(&linter.ranking)?;
        }
        if !engine.control.should_stop()
            && engine.linters.1
            && let Err(error) = linter.suggest()
        {
            linter.ranking.blame(error);
        }
        let mut analysis = linter.ranking.render(&files)?;
        analysis.is_complete = !engine.control.should_stop();
        Ok(analysis)
    }
}

struct Linter<'a> {
    checked: &'a CheckedProof,
    verified: &'a VerifiedProof,
    engine: &'a Engine,
    ranking: Ranking<'a>,
}

impl Linter<'_> {
    /// In formats without hints the unused lemmas never reach a pass.
    fn add_unused_rows(&mut self) {
        let (checked, passes) = (self.checked, Vec::from_iter(self.engine.linters(PassKind::ProofToProof)));
        let mut codes = passes.iter().flat_map(|pass| pass.plugin().codes());
        let Some(code) = codes.find(|code| code.code == UNUSED_LEMMA) else { return };
        let Contents::Unelaborated(file) = &checked.contents else { return };
        let gain = |row: u32| file.unelaborated.clauses[row as usize].len() as u64;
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
        self.ranking.add(drafts, rows.len() as u64);
    }

    fn add_findings(&mut self, pass: &Pass) {
        let Self { checked, verified, engine, .. } = *self;
        engine.control.notify(Event::Stage(pass.name()));
        let subject = &checked.subject();
        let outcome =
            run_pass(pass, subject, Some(verified), engine.lint_parameters(), &engine.control, &|_| {});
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
        self.ranking.add_outcome(pass, outcome, &|_| true, &|anchor| mark(checked, verified, anchor), &fixes);
    }

    /// Says that a smaller proof exists, or that no shorter one does.
    fn suggest(&mut self) -> Result<(), Error> {
        let Self { checked, verified, engine, .. } = *self;
        let (subject, top) = (&checked.subject(), checked.top());
        let length = verified.figures().length();
        let searcher = engine.registry().pass(SHORTEST_PASS).ok();
        if let Some(pass) = searcher.filter(|_| length <= SEARCHED_LENGTH && !verified.has_rat_steps()) {
            let objective = Objective::Length;
            let parameters =
                Parameters { objective, work_limit: SEARCH_WORK, ..engine.settings.parameters() };
            let outcome = run_pass(&pass, subject, Some(verified), parameters, &engine.control, &|_| {});
            if outcome.lower_bound == Some(length) {
                let message = format!("this is the shortest possible proof, of length {length}");
                self.ranking.remark(Draft::new(Builtin::ShortestProof, top, message));
                return Ok(());
            }
        }
        if !engine.settings.is_on(Builtin::SmallerProof.name()) {
            return Ok(());
        }
        // Finding out must be quick; the fix then takes the effort that the settings ask for.
        let objective = engine.settings.objective.filter(|&objective| objective != Objective::Bytes);
        let quick =
            Settings { effort: Some(Effort::Fast), passes: None, objective, ..engine.settings.clone() };
        let compressed = Engine { settings: quick, ..engine.clone() }.compress(checked.refutation()?)?;
        let objective = compressed.objective;
        let [trimmed, after] =
            [compressed.sizes.trimmed, compressed.sizes.after].map(|figures| figures.cost(objective));
        let percent = trimmed.saturating_sub(after) * 100 / trimmed.max(1);
        if percent > 0 {
            let (name, from, to) = (objective.name(), grouped(trimmed), grouped(after));
            let message =
                format!("a proof {percent}% smaller exists: {name} {to} against {from} when trimmed");
            let draft = Draft { gain: trimmed - after, ..Draft::new(Builtin::SmallerProof, top, message) };
            self.ranking.remark(if checked.is_rewritable() {
                draft.fixed_by(Fix::new("Compress proof", Action::Compress))
            } else {
                draft
            });
        }
        Ok(())
    }
}

fn mark(checked: &CheckedProof, verified: &VerifiedProof, anchor: Anchor) -> Option<Mark> {
    let origins = &verified.proof().origins;
    let id_of = |clause: ClauseIndex| match clause.index().checked_sub(checked.formula.clause_count()) {
        Some(step) => checked.ids().get(origins[step].step()?).copied(),
        // The other formats give input clauses ids of their own.
        None => checked.format.is_lrat().then_some(clause.index() as u64 + 1),
    };
    match anchor {
        Anchor::Clause(clause) => checked.mark_clause(origins, clause),
        Anchor::Hint { lemma, cited } => {
            let step = checked.mark_clause(origins, lemma)?;
            Some(id_of(cited).map_or(step, |id| step.part(Part::HintCiting(id))))
        }
        _ => Some(checked.top()),
    }
}

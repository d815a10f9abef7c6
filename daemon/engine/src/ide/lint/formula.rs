//! The findings of a formula.

use std::{collections::HashMap, sync::Arc};

use resolint_formats::Allowance;
use resolint_host::Pass;
use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Anchor, Code},
};

use crate::{
    engine::Engine,
    ide::lint::{
        analysis::Analysis,
        ranking::Ranking,
        redundancy::{Redundancy, clashing_clauses, formula_linters},
    },
    report::{
        codes::Builtin,
        diagnostic::FileRole,
        error::Error,
        fix::{Action, Fix},
        location::{Draft, Mark, Part},
        text::{abridged, counted},
    },
    verify::{
        backbone::Backbone,
        cores::{Core, Question},
        formula::Formula,
        members::all_clauses,
        repeats::Repeats,
    },
};

/// Its findings come at once and are among those of the full search, which then replaces them.
const PREVIEW_PASS: &str = "mes-filters";
/// In a formula without a model these would be nearly all clauses, and say nothing of any one.
const IMPLIED_CODES: [&str; 2] = ["redundant-clause", "redundant-group"];
/// No reader follows a larger clash, and the message still counts all its clauses.
const MOST_CLASHING_SHOWN: usize = 50;

impl Engine {
    /// All diagnostics of a formula. Whether it `has_proof` decides if it is news that it is unsatisfiable.
    ///
    /// `preview`, if given, gets all that is found each time it has grown, the errors first. If the work is stopped,
    /// the result is what was found until then.
    pub fn lint_formula(
        &self,
        formula: &Formula,
        has_proof: bool,
        preview: Option<&dyn Fn(Analysis)>,
    ) -> Result<Analysis, Error> {
        let (engine, files) = (&self.timed(), formula.files());
        let mut ranking = Ranking::new(engine, formula, formula.top(), &formula.diagnostics);
        if !formula.is_parsed() {
            return ranking.render(&files);
        }
        ranking.offers_fixes = formula.ensure_complete().is_ok();
        add_repeated_literals(&mut ranking, formula);
        add_unknown_allowances(&mut ranking, formula, engine);
        let search = |passes: Vec<Pass>| {
            passes.into_iter().map(|pass| Redundancy::find(pass, formula, engine)).collect::<Vec<_>>()
        };
        if let Some(preview) = preview {
            preview(ranking.render(&files)?);
            let found = search(Vec::from_iter(engine.registry().pass(PREVIEW_PASS).ok()));
            if has_proof || !found.iter().any(Redundancy::claims_unsatisfiable) {
                let mut early = ranking.clone();
                found
                    .into_iter()
                    .for_each(|found| add_findings(&mut early, found, formula, Bulk::Offered, &|_| true));
                preview(early.render(&files)?);
            }
        }
        let found = search(formula_linters(formula, engine));
        let clash = if has_proof { None } else { clashing_clauses(formula, &found, engine)? };
        let is_refuted = clash.is_some() || found.iter().any(Redundancy::claims_unsatisfiable);
        let bulk = if is_refuted && !has_proof { Bulk::Withheld } else { Bulk::Offered };
        let mut is_complete = found.iter().all(|found| found.outcome.complete);
        let redundant_clauses = found.iter().map(|found| found.removable.len()).max();
        let mut backbone = clash.as_ref().map(|_| Backbone::without_model(Some(false)));
        let is_reported = clash.is_some() && engine.settings.is_on(Builtin::Unsatisfiable.name());
        for found in found {
            add_findings(&mut ranking, found, formula, bulk, &|code| {
                !is_reported || !IMPLIED_CODES.contains(&code)
            });
        }
        if let Some(clash) = clash {
            let question = Question { formula: formula.view(), background: Default::default() };
            let core =
                question.minimal_core(clash, engine.lint_parameters().work_limit / 10, &engine.control)?;
            ranking.remark(unsatisfiable(formula, &core));
        } else if !is_refuted && !has_proof && engine.settings.is_on(Builtin::ForcedVariable.name()) {
            let work = engine.lint_parameters().work_limit / 5;
            let backbone = backbone.insert(Backbone::search(formula, work, &engine.control)?);
            add_forced_variables(&mut ranking, formula, backbone);
        }
        is_complete &= !engine.control.should_stop();
        let mut analysis = ranking.render(&files)?;
        (analysis.is_complete, analysis.redundant_clauses, analysis.backbone) =
            (is_complete, redundant_clauses, backbone);
        Ok(analysis)
    }
}

/// Whether there is a fix that removes all redundant clauses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bulk {
    Offered,
    Withheld,
}

fn unsatisfiable(formula: &Formula, core: &Core) -> Draft {
    let message = match core.clauses[..] {
        [clause] => format!("the formula is unsatisfiable: clause {} is empty", clause.index() + 1),
        _ => format!(
            "the formula is unsatisfiable: {} clash ({}){}",
            counted(core.clauses.len(), "clause"),
            abridged(core.clauses.iter().map(|clause| clause.index() + 1), ", "),
            if core.is_minimal { "" } else { ", and perhaps fewer of them" }
        ),
    };
    let shown = if core.clauses.len() <= MOST_CLASHING_SHOWN { &core.clauses[..] } else { &[] };
    shown.iter().fold(Draft::new(Builtin::Unsatisfiable, formula.top(), message), |draft, &clause| {
        draft.related_to(
            formula.mark(clause),
            format!("clause {}: {}", clause.index() + 1, formula.clause_in_words(clause)),
        )
    })
}

/// Each stands where its variable first occurs. Dead features come first, since they are more often mistakes.
fn add_forced_variables(ranking: &mut Ranking<'_>, formula: &Formula, backbone: &Backbone) {
    let clauses = formula.view().clauses;
    let mut unstated: HashMap<_, _> =
        backbone.forced.iter().map(|&literal| (literal.var(), literal)).collect();
    for unit in clauses
        .iter()
        .filter_map(|clause| clause.first().filter(|first| clause.iter().all(|own| own == *first)))
    {
        unstated.remove(&unit.var());
    }
    let mut found = Vec::new();
    for (clause, literals) in all_clauses(formula.view()).zip(clauses.iter()) {
        let first = literals
            .iter()
            .enumerate()
            .filter_map(|(position, own)| Some((unstated.remove(&own.var())?, clause, position)));
        found.extend(first.filter(|_| !formula.allows(clause, Builtin::ForcedVariable.name())));
    }
    found.sort_by_key(|(literal, ..)| !literal.is_negative());
    let drafts = found.iter().map(|&(literal, clause, position)| {
        let name = formula.variable_name(formula.file.numbering.file_variable(literal.var()));
        let subject = if formula.has_names() { name } else { format!("variable {name}") };
        let message =
            format!("{subject} is {} in every model, though no unit clause says so", !literal.is_negative());
        Draft::new(Builtin::ForcedVariable, formula.mark(clause).part(Part::Literal(position)), message)
    });
    ranking.add(drafts, found.len() as u64);
}

fn add_unknown_allowances(ranking: &mut Ranking<'_>, formula: &Formula, engine: &Engine) {
    if formula.file.allowances.is_empty() {
        return;
    }
    let codes = engine.plugins.codes();
    let drafts = formula.file.allowances.iter().filter_map(|Allowance { clause, code, span }| {
        let message = match () {
            () if code.is_empty() => "expected `resolint: allow CODE`".to_owned(),
            () if codes.iter().all(|known| known.code != *code) => {
                format!("`{code}` is no code of a finding")
            }
            () if *clause == formula.clause_count() => "no clause follows this comment".to_owned(),
            () => return None,
        };
        Some(Draft::new(Builtin::UnknownAllowance, Mark::span(FileRole::Formula, *span), message))
    });
    let drafts: Vec<_> = drafts.collect();
    let count = drafts.len() as u64;
    ranking.add(drafts.into_iter(), count);
}

fn add_repeated_literals(ranking: &mut Ranking<'_>, formula: &Formula) {
    let mut repeats = Repeats::new(formula.view().highest_variable());
    let first_repeat = |(clause, literals): (usize, &[_])| {
        let position = *repeats.positions(literals).first()?;
        Some((ClauseIndex::new(clause), position, literals[position]))
    };
    let mut found: Vec<_> = formula.view().clauses.iter().enumerate().filter_map(first_repeat).collect();
    found.retain(|&(clause, ..)| !formula.allows(clause, Builtin::RepeatedLiteral.name()));
    let drafts = found.iter().map(|&(clause, position, literal)| {
        let message = format!(
            "literal {} is repeated",
            formula.literal_name(formula.file.numbering.file_literal(literal))
        );
        Draft::new(Builtin::RepeatedLiteral, formula.mark(clause).part(Part::Literal(position)), message)
            .fixed_by(Fix::new("Remove the repeated literals", Action::RemoveRepeats(clause)))
    });
    ranking.add(drafts, found.len() as u64);
}

fn add_findings(
    ranking: &mut Ranking<'_>,
    found: Redundancy,
    formula: &Formula,
    bulk: Bulk,
    is_shown: &dyn Fn(&str) -> bool,
) {
    let needs_proof = found.claims_unsatisfiable();
    let Redundancy { pass, outcome, removable } = found;
    let mut groups: HashMap<u32, Vec<ClauseIndex>> = HashMap::new();
    for (clause, &group) in formula.view().groups.iter().enumerate() {
        groups.entry(group).or_default().push(ClauseIndex::new(clause));
    }
    let clauses_at = |anchor: Anchor| match anchor {
        Anchor::Clause(clause) => vec![clause],
        Anchor::Group(group) => groups.get(&group).cloned().unwrap_or_default(),
        _ => Vec::new(),
    };
    let mark =
        |anchor| Some(clauses_at(anchor).first().map_or(formula.top(), |&clause| formula.mark(clause)));
    let fixes = |code: &Code, anchor: Anchor| {
        let own = clauses_at(anchor);
        if own.first().is_none_or(|clause| removable.binary_search(clause).is_err()) {
            return Vec::new();
        }
        let usual_title =
            if groups.is_empty() { "Remove redundant clause" } else { "Remove redundant group" };
        let has_bulk_fix = own.len() < removable.len() && bulk == Bulk::Offered;
        let title = code.fix_title.as_deref().unwrap_or(usual_title);
        let one = Fix::new(title, Action::RemoveClauses { clauses: own.into(), needs_proof: false });
        let title = format!("Remove all {}", counted(removable.len(), "redundant clause"));
        let all = Fix::new(&title, Action::RemoveClauses { clauses: Arc::clone(&removable), needs_proof });
        [one].into_iter().chain(has_bulk_fix.then_some(all)).collect()
    };
    ranking.add_outcome(&pass, outcome, is_shown, &mark, &fixes);
}

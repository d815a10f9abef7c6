//! The findings of a formula.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use resolint_host::Pass;
use resolint_plugin_api::{
    ClauseIndex, FormulaView,
    sdk::{Anchor, Code, PassKind},
};

use super::{Context, sheet::Sheet};
use crate::{
    Action, Diagnostic, Error, Event, Fix, FormulaInput,
    codes::Builtin,
    counted,
    marks::{Draft, Part},
    mes,
    portable::Repeats,
    run::Outcome,
};

/// Its findings come at once and are among those of the full search, which then replaces them.
const PREVIEW_PASS: &str = "mes-filters";

/// All diagnostics of a formula. `preview`, if given, gets the whole list each time it has grown,
/// the errors first. If the work is stopped, the result is what was found until then.
pub fn lint_formula(
    formula: &FormulaInput,
    context: Context<'_>,
    preview: Option<&dyn Fn(Vec<Diagnostic>)>,
) -> Result<Vec<Diagnostic>, Error> {
    let files = [formula.text_file()];
    let mut sheet = Sheet::new(context, formula.top(), &formula.diagnostics);
    if formula.file.problems.has_errors() {
        return sheet.render(&files);
    }
    add_repeated_literals(&mut sheet, formula);
    if let Some(preview) = preview {
        preview(sheet.render(&files)?);
        if let Ok(pass) = context.registry.pass(PREVIEW_PASS) {
            let mut early = sheet.clone();
            add_findings(&mut early, &pass, formula, context);
            preview(early.render(&files)?);
        }
    }
    for pass in linters(formula, context) {
        add_findings(&mut sheet, &pass, formula, context);
    }
    sheet.render(&files)
}

fn linters(formula: &FormulaInput, context: Context<'_>) -> Vec<Pass> {
    let suits = |pass: &Pass| pass.info().accepts_groups || formula.view().groups.is_empty();
    context.linters(PassKind::FormulaToSubset).filter(suits).collect()
}

fn add_repeated_literals(sheet: &mut Sheet<'_>, formula: &FormulaInput) {
    let mut repeats = Repeats::new(formula.view().highest_variable());
    let first_repeat = |(clause, literals): (usize, &[_])| {
        let position = *repeats.positions(literals).first()?;
        Some((ClauseIndex::new(clause), position, literals[position]))
    };
    let found: Vec<_> = formula.view().clauses.iter().enumerate().filter_map(first_repeat).collect();
    let drafts = found.iter().map(|&(clause, position, literal)| {
        let message = format!("literal {} is repeated", formula.file.numbering.file_literal(literal));
        Draft::new(Builtin::RepeatedLiteral, formula.mark(clause).part(Part::Literal(position)), message)
            .fixed_by(Fix::new("Remove the repeated literals", Action::RemoveRepeats(clause)))
    });
    sheet.add(drafts, found.len() as u64);
}

/// The clauses that a subset pass would remove, in order.
fn removed_clauses(formula: FormulaView<'_>, outcome: &Outcome) -> Vec<ClauseIndex> {
    outcome.subset.as_ref().map_or_else(Vec::new, |subset| mes::removed_clauses(formula, subset))
}

fn run_linter(pass: &Pass, formula: &FormulaInput, context: Context<'_>) -> Outcome {
    let control = context.control;
    mes::run_subset_pass(pass, formula, context.parameters(), control, &control.without_time_limit())
}

/// What the first linting pass would remove, less the clauses whose code the settings turn off.
pub(crate) fn redundant_clauses(
    formula: &FormulaInput,
    context: Context<'_>,
) -> Result<Vec<ClauseIndex>, Error> {
    let Some(pass) = linters(formula, context).into_iter().next() else {
        return Ok(Vec::new());
    };
    let outcome = run_linter(&pass, formula, context);
    let removed = removed_clauses(formula.view(), &outcome);
    if let Some(error) = outcome.error {
        return Err(error.into());
    }
    let muted = outcome.findings.into_tallies().filter(|(code, _)| !context.is_on(code));
    let spared: HashSet<_> = muted.flat_map(|(_, tally)| tally.best).map(|finding| finding.anchor).collect();
    let group_of =
        |clause: ClauseIndex| formula.view().groups.get(clause.index()).copied().map(Anchor::Group);
    let is_wanted =
        |&clause: &ClauseIndex| !spared.contains(&group_of(clause).unwrap_or(Anchor::Clause(clause)));
    Ok(removed.into_iter().filter(is_wanted).collect())
}

fn add_findings(sheet: &mut Sheet<'_>, pass: &Pass, formula: &FormulaInput, context: Context<'_>) {
    context.control.notify(Event::Stage(pass.name()));
    let outcome = run_linter(pass, formula, context);
    let removed: Arc<[_]> = removed_clauses(formula.view(), &outcome).into();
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
        if own.first().is_none_or(|clause| removed.binary_search(clause).is_err()) {
            return Vec::new();
        }
        let usual_title =
            if groups.is_empty() { "Remove redundant clause" } else { "Remove redundant group" };
        let is_one_of_many = own.len() < removed.len();
        let one =
            Fix::new(code.fix_title.as_deref().unwrap_or(usual_title), Action::RemoveClauses(own.into()));
        let title = format!("Remove all {}", counted(removed.len(), "redundant clause"));
        let all = is_one_of_many.then(|| Fix::new(&title, Action::RemoveClauses(Arc::clone(&removed))));
        [one].into_iter().chain(all).collect()
    };
    sheet.add_outcome(pass, outcome, &mark, &fixes);
}

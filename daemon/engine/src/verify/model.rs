//! Checks the model that a solver has printed.

use resolint_formats::{Kind, ModelFile, Numbering, Source, Span, read_model};
use resolint_kernel::{ModelFault, check_model};
use resolint_plugin_api::{ClauseIndex, Lit};
use rustc_hash::FxHashMap;

use crate::{
    report::{
        codes::Builtin,
        diagnostic::{Diagnostic, FileRole},
        error::Error,
        files::Files,
        location::{Draft, Mark, place},
        text::{abridged, counted},
    },
    settings::control::{Control, Event},
    verify::{formula::Formula, memory::Keeping, options::CheckSettings},
};

/// Whether a model satisfies its formula, and if not, why.
#[derive(Clone, Debug)]
pub struct ModelVerdict {
    files: Files,
    diagnostics: Vec<Diagnostic>,
    /// The kernel has accepted each model of the file, and there is one.
    is_accepted: bool,
    pub(crate) has_v_lines: bool,
    pub(crate) is_denial: bool,
}

impl ModelVerdict {
    /// The kernel has found a true literal in every clause, so the formula is satisfiable.
    pub fn is_verified(&self) -> bool {
        self.is_accepted && !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Those of the formula, then those of the model, whose file has the role [`FileRole::Proof`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The files that the diagnostics point into.
    pub fn files(&self) -> Files {
        self.files.clone()
    }
}

pub(crate) fn check_model_file(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<ModelVerdict, Error> {
    control.notify(Event::Stage("checking the model"));
    let numbering = &mut formula.file.numbering.clone();
    let file = read_model(&options.memory(formula).limited(&source, Keeping::WholeFile, control), numbering)?;
    let files = Files { proof: Some((source, Kind::MODEL)), ..formula.files() };
    let mut diagnostics =
        [&formula.diagnostics[..], &Diagnostic::of_problems(&file.problems, FileRole::Proof)].concat();
    // A proof of some of the clauses refutes all of them, but a model of some says nothing.
    let shortfall =
        formula.file.header.filter(|_| formula.file.missing_clauses() > 0).map(|header| header.clauses.span);
    for diagnostic in &mut diagnostics {
        let hides_clauses =
            diagnostic.site.file == FileRole::Formula && Some(diagnostic.site.span) == shortfall;
        diagnostic.harden(options.strict || hides_clauses);
    }
    let is_read = formula.is_parsed() && !file.problems.has_errors();
    let fault = is_read.then(|| first_fault(formula, &file, numbering));
    let is_accepted = matches!(fault, Some(None));
    diagnostics.extend(place(Vec::from_iter(fault.flatten()), &files)?);
    let is_denial = file.denial.is_some() && file.models.is_empty();
    Ok(ModelVerdict { files, diagnostics, is_accepted, has_v_lines: file.has_v_lines, is_denial })
}

/// `None` only if there is a model, and the kernel accepts all.
fn first_fault(formula: &Formula, file: &ModelFile, numbering: &Numbering) -> Option<Draft> {
    let at = |span| Mark::span(FileRole::Proof, span);
    if file.models.is_empty() {
        let why = if file.denial.is_some() { "the solver says unsatisfiable" } else { "it has no `v` lines" };
        return Some(Draft::new(
            Builtin::NoModel,
            at(file.denial.unwrap_or(Span::at(0))),
            format!("the file gives no model: {why}"),
        ));
    }
    file.models.iter().zip(file.models.view().starts()).find_map(|(model, &start)| {
        let fault = check_model(formula.view(), model).err()?;
        let spans = &file.spans[start as usize..];
        let places: FxHashMap<_, _> =
            model.iter().zip(spans).rev().map(|(&literal, &span)| (literal, at(span))).collect();
        Some(match fault {
            ModelFault::Contradiction(position) => {
                let variable = numbering.file_variable(model[position].var());
                let message = format!("the model makes variable {variable} both true and false");
                Draft::new(Builtin::ContradictoryModel, at(spans[position]), message)
                    .related_to(places[&!model[position]], "its other value")
            }
            ModelFault::Unsatisfied(clauses) => {
                let mut draft = unsatisfied(formula, &clauses, &places, numbering);
                if file.is_unclosed {
                    draft.help = Some("the model has no closing 0, so the file may be cut off".to_owned());
                }
                draft
            }
        })
    })
}

/// Names a clause that is false, or else one whose variables have no values. `places` has the model's literals.
fn unsatisfied(
    formula: &Formula,
    clauses: &[ClauseIndex],
    places: &FxHashMap<Lit, Mark>,
    numbering: &Numbering,
) -> Draft {
    /// Of a long clause, only so many values are pointed at.
    const SHOWN: usize = 4;
    let literals = |clause: ClauseIndex| formula.view().clauses.row(clause.index()).iter().copied();
    let open = |clause| literals(clause).filter(|&literal| !places.contains_key(&!literal));
    let clause = clauses.iter().copied().find(|&clause| open(clause).next().is_none()).unwrap_or(clauses[0]);
    let (number, words) = (clause.index() + 1, formula.clause_in_words(clause));
    let name = |literal: Lit| formula.variable_name(numbering.file_variable(literal.var()));
    let message = match abridged(open(clause).map(name), ", ") {
        unset if unset.is_empty() => format!("the model falsifies clause {number}: {words}"),
        unset => format!("the model does not satisfy clause {number}: {words}; it gives no value to {unset}"),
    };
    let mut draft = Draft::new(Builtin::FalsifiedClause, formula.mark(clause), message);
    let value = |literal: Lit| {
        Some((*places.get(&!literal)?, format!("{} is {} here", name(literal), literal.is_negative())))
    };
    draft.related.extend(literals(clause).filter_map(value).take(SHOWN));
    draft.help = (clauses.len() > 1)
        .then(|| format!("it fails to satisfy {} in all", counted(clauses.len(), "clause")));
    draft
}

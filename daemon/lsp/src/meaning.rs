//! What an open formula forces and why, and what its unsaved edits change in meaning.

use resolint_engine::{
    Engine, Error, Formula, OneWay,
    text::{abridged, counted, grouped},
};
use serde_json::{Value, json};

use crate::{
    failure::Failure,
    file::{File, key_of},
    jobs::Ending,
    snapshot::Snapshot,
};

pub fn backbone(snapshot: &Snapshot, engine: &Engine) -> Result<Ending, Failure> {
    let (formula, name) = (snapshot.formula()?, snapshot.file.source.name());
    let backbone = engine.backbone(formula)?;
    let (literals, is_satisfiable) = (backbone.literals(), backbone.is_satisfiable().ok_or(Error::Stopped)?);
    let mut message = match (is_satisfiable, literals.len()) {
        (false, _) => format!("{name} is unsatisfiable, so it has no backbone."),
        (true, 0) => format!("{name} forces no variable."),
        (true, count) => {
            let names = abridged(literals.iter().map(|&literal| formula.literal_name(literal)), ", ");
            let always_true = literals.iter().filter(|&&literal| literal > 0).count();
            let [yes, no] = [always_true, count - always_true].map(|count| grouped(count as u64));
            format!("{name} forces {}, {yes} true and {no} false: {names}.", counted(count, "variable"))
        }
    };
    if !backbone.is_complete() {
        message +=
            &format!(" The time limit left {} undecided.", counted(backbone.undecided().len(), "variable"));
    }
    let result = json!({"satisfiable": is_satisfiable, "complete": backbone.is_complete(), "forced": named(formula, &literals)});
    Ok(Ending { result, ..Ending::info(message) })
}

pub fn why_forced(snapshot: &Snapshot, literal: i64, engine: &Engine) -> Result<Ending, Failure> {
    let formula = snapshot.formula()?;
    let claim = format!("{} is always {}", formula.variable_name(literal.unsigned_abs() as u32), literal > 0);
    let core = engine
        .why_forced(formula, literal)?
        .ok_or_else(|| Failure::refused(format!("it is not so that {claim}")))?;
    let clauses = formula.named_clauses(&core.clauses)?;
    let lines = abridged(clauses.iter().map(|clause| clause.line), ", ");
    let fewer = if core.is_minimal { "" } else { ", and perhaps from fewer" };
    let message =
        format!("{claim}. That follows from {} (line {lines}){fewer}.", counted(clauses.len(), "clause"));
    Ok(Ending { result: json!({"minimal": core.is_minimal, "clauses": clauses}), ..Ending::info(message) })
}

pub fn diff_with_saved(snapshot: &Snapshot, engine: &Engine) -> Result<Ending, Failure> {
    let (new, name) = (snapshot.formula()?, snapshot.file.source.name());
    let saved = File::on_disk(&key_of(&snapshot.file.uri))?.source.named(&format!("the saved {name}"));
    let old = &engine.read_formula(saved)?;
    let difference = engine.diff(old, new)?;
    let (added, lost) = (&difference.added, &difference.lost);
    let part = |what: &str, way: &OneWay, own: &Formula| {
        let texts = abridged(way.clauses.iter().map(|unimplied| own.clause_in_words(unimplied.clause)), "; ");
        let texts = if texts.is_empty() { texts } else { format!(" ({texts})") };
        format!("{} {what}{texts}", counted(way.clauses.len(), "constraint"))
    };
    let is_complete = added.is_complete && lost.is_complete;
    let is_equivalent = difference.is_equivalent().ok_or(Error::Stopped)?;
    let message = match is_equivalent {
        true => format!("{name} means the same as its saved file."),
        false => format!(
            "Against its saved file, {name} has {} and {}.{}",
            part("added", added, new),
            part("lost", lost, old),
            if is_complete { "" } else { " The time limit ended the search, so more may have changed." }
        ),
    };
    let result = json!({
        "equivalent": is_equivalent,
        "complete": is_complete,
        "added": clauses_of(added, new)?,
        "lost": clauses_of(lost, old)?,
        "becameForced": named(new, &added.forced),
        "ceasedForced": named(old, &lost.forced),
    });
    Ok(Ending { result, ..Ending::info(message) })
}

fn named(formula: &Formula, literals: &[i64]) -> Value {
    literals
        .iter()
        .map(|&literal| json!({"literal": literal, "name": formula.literal_name(literal.abs())}))
        .collect()
}

fn clauses_of(way: &OneWay, own: &Formula) -> Result<Value, Error> {
    let clauses = own.named_clauses(&Vec::from_iter(way.clauses.iter().map(|unimplied| unimplied.clause)))?;
    let objects = clauses.iter().zip(&way.clauses).map(|(clause, unimplied)| {
        let mut object = json!(clause);
        object["example"] = json!(unimplied.true_variables);
        object
    });
    Ok(objects.collect())
}

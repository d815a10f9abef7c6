//! `resolint diff`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_engine::{
    Error, Formula, OneWay,
    text::{counted, grouped, printable},
};
use serde_json::{Value, json};

use super::{
    failure::Failure,
    flags::StrictFlags,
    input::usable_formula,
    listing::{MOST_LISTED, clause_line, remainder},
    report::{Exit, Outcome},
    session::Session,
};

/// Of the true variables of an example, the text report shows this many.
const NAMES_SHOWN: usize = 8;

#[derive(Args)]
pub struct Arguments {
    /// The formula before the edit
    old: PathBuf,
    /// The formula after it
    new: PathBuf,
    #[command(flatten)]
    strict: StrictFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(&arguments.new, &[arguments.strict.settings()])?;
    session.try_named_plugins()?;
    let (old, new) = (read(&arguments.old, session)?, read(&arguments.new, session)?);
    if old.has_names() != new.has_names() {
        session.report.warn("only one of the files has names, so variables are matched by number");
    }
    session.catch_interrupts();
    let difference = session.engine.diff(&old, &new)?;
    let is_complete = difference.added.is_complete && difference.lost.is_complete;
    session.report.set("equivalent", difference.is_equivalent());
    session.report.set("complete", is_complete);
    session.report.set("matched_by", if difference.is_by_name { "name" } else { "number" });
    report_clauses("added", &difference.added, [&new, &old], session)?;
    report_clauses("lost", &difference.lost, [&old, &new], session)?;
    report_forced("became_forced", "now", &difference.added, &new, session);
    report_forced("ceased_forced", "no longer", &difference.lost, &old, session);
    let undecided = difference.added.undecided.len() + difference.lost.undecided.len();
    session.report.set("undecided", undecided);
    if !is_complete {
        session.report.state(&format!(
            "stopped early, so more may have changed: {} undecided",
            counted(undecided, "clause")
        ));
    }
    let is_equivalent = difference.is_equivalent().ok_or(Error::Stopped)?;
    session.report.state(
        &match (is_equivalent, difference.added.clauses.len(), difference.lost.clauses.len()) {
            (true, ..) => "the formulas are equivalent".to_owned(),
            (_, added, lost) => format!(
                "the formulas differ: {} added, {} lost",
                counted(added, "constraint"),
                grouped(lost as u64)
            ),
        },
    );
    Ok(if is_equivalent { Exit::Done } else { Exit::WrongInput })
}

/// Exit code 1 says that the formulas differ, so a file that cannot be read gets 2, as with `diff`.
fn read(path: &Path, session: &mut Session) -> Result<Formula, Failure> {
    match usable_formula(path, session) {
        Err(Failure::Engine(Error::WrongKind(wrong))) => Err(Failure::Usage(wrong.to_string())),
        formula => Ok(formula?.ok_or_else(|| Error::HasErrors { name: path.display().to_string() })?),
    }
}

fn report_clauses(
    field: &str,
    way: &OneWay,
    [own, other]: [&Formula; 2],
    session: &mut Session,
) -> Result<(), Error> {
    let named = own.named_clauses(&Vec::from_iter(way.clauses.iter().map(|unimplied| unimplied.clause)))?;
    let [own_name, other_name] = [own, other].map(|formula| printable(formula.source().name()));
    let mut text =
        format!("{field}: {} of {own_name} that {other_name} does not imply", counted(named.len(), "clause"));
    for (clause, unimplied) in named.iter().zip(&way.clauses).take(MOST_LISTED) {
        let names = &unimplied.true_variables;
        let example = match names.len().saturating_sub(NAMES_SHOWN) {
            _ if names.is_empty() => "every variable false".to_owned(),
            0 => format!("just these true: {}", names.join(", ")),
            more => format!(
                "just these true: {} and {} more",
                names[..NAMES_SHOWN].join(", "),
                grouped(more as u64)
            ),
        };
        text += &format!("{}\n    it rules out {example}", clause_line(clause));
    }
    if !named.is_empty() {
        session.report.say(&(text + &remainder(named.len())));
    }
    if way.is_satisfiable == Some(false) {
        session.report.state(&format!("{own_name} is unsatisfiable; `resolint mes` says why"));
    }
    let objects = named.iter().zip(&way.clauses).map(|(clause, unimplied)| {
        let mut object = json!(clause);
        object["example"] = json!(unimplied.true_variables);
        object
    });
    session.report.set(field, objects.collect::<Value>());
    Ok(())
}

fn report_forced(field: &str, when: &str, way: &OneWay, own: &Formula, session: &mut Session) {
    let line =
        |literal: &i64| format!("\n  {} is {when} always {}", own.literal_name(literal.abs()), *literal > 0);
    if !way.forced.is_empty() {
        let (count, lines) =
            (way.forced.len(), way.forced.iter().take(MOST_LISTED).map(line).collect::<String>());
        session.report.say(&format!(
            "{when} forced: {}{lines}{}",
            counted(count, "variable"),
            remainder(count)
        ));
    }
    let object = |&literal: &i64| json!({"literal": literal, "name": own.literal_name(literal.abs()), "value": literal > 0});
    session.report.set(field, way.forced.iter().map(object).collect::<Value>());
}

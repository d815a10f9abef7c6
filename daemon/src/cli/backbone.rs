//! `resolint backbone`.

use std::path::PathBuf;

use clap::Args;
use resolint_engine::{Error, Formula, text::counted};
use serde_json::json;

use super::{
    flags::StrictFlags,
    input::usable_formula,
    listing::core_in_words,
    report::{Exit, Outcome},
    session::Session,
};

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// Give a minimal set of clauses that forces the variable with this name or number
    #[arg(long, value_name = "NAME")]
    why: Option<String>,
    #[command(flatten)]
    strict: StrictFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(&arguments.formula, &[arguments.strict.settings()])?;
    session.try_named_plugins()?;
    let Some(formula) = usable_formula(&arguments.formula, session)? else { return Ok(Exit::WrongInput) };
    let asked = arguments.why.map(|name| formula.variable_named(&name)).transpose()?;
    session.catch_interrupts();
    let backbone = session.engine.backbone(&formula)?;
    let (literals, undecided) = (backbone.literals(), backbone.undecided());
    session.report.set("satisfiable", backbone.is_satisfiable());
    session.report.set("complete", backbone.is_complete());
    session.report.set("literals", &literals[..]);
    session
        .report
        .set("names", Vec::from_iter(literals.iter().map(|&literal| formula.literal_name(literal))));
    session.report.set("undecided", &undecided[..]);
    match (backbone.is_satisfiable(), asked) {
        (None, _) => return Err(Error::Stopped.into()),
        (Some(false), _) => return report_clash(&formula, session),
        (_, Some(variable)) => return report_reason(&formula, variable, [&literals, &undecided], session),
        (_, None) => {}
    }
    for (is_true, value) in [(true, "true"), (false, "false")] {
        let own: Vec<_> = literals.iter().filter(|&&literal| (literal > 0) == is_true).collect();
        let names: String =
            own.iter().map(|literal| format!("\n  {}", formula.literal_name(literal.abs()))).collect();
        session.report.state(&format!("always {value}: {}{names}", counted(own.len(), "variable")));
    }
    if !backbone.is_complete() {
        session.report.state(&format!("stopped early: {} undecided", counted(undecided.len(), "variable")));
    }
    Ok(Exit::Done)
}

fn report_clash(formula: &Formula, session: &mut Session) -> Outcome {
    session.report.state("the formula is unsatisfiable, so it has no backbone");
    if let Some(core) = session.engine.why_unsatisfiable(formula)? {
        let (words, clauses) = core_in_words(formula, &core, "clause")?;
        session.report.say(&format!("that follows from {words}"));
        session.report.set("core", json!(clauses));
        session.report.set("minimal", core.is_minimal);
    }
    Ok(Exit::WrongInput)
}

fn report_reason(formula: &Formula, variable: u32, lists: [&[i64]; 2], session: &mut Session) -> Outcome {
    let name = formula.variable_name(variable);
    let literal = lists.concat().into_iter().find(|literal| literal.abs() == i64::from(variable));
    let core = literal.map(|literal| session.engine.why_forced(formula, literal)).transpose()?.flatten();
    let mut why = json!({"variable": variable, "name": name, "forced": core.is_some()});
    match literal.zip(core) {
        Some((literal, core)) => {
            let (words, clauses) = core_in_words(formula, &core, "clause")?;
            session.report.state(&format!("{name} is always {}: that follows from {words}", literal > 0));
            (why["literal"], why["minimal"]) = (literal.into(), core.is_minimal.into());
            why["implied_by"] = clauses.iter().map(|named| named.clause).collect();
            why["clauses"] = json!(clauses);
        }
        None => {
            session.report.state(&format!("{name} is not forced: some models make it true, and some false"))
        }
    }
    session.report.set("why", why);
    Ok(Exit::Done)
}

//! The report of `resolint mes --why`.

use resolint_engine::{
    ClauseIndex, Error, Formula, Reason,
    text::{counted, grouped},
};
use serde_json::{Value, json};

use super::session::Session;

/// The text report lists no more clauses or variables than this; JSON has them all.
const MOST_LISTED: usize = 100;

pub fn report_reason(
    formula: &Formula,
    clause: ClauseIndex,
    reason: &Reason,
    session: &mut Session,
) -> Result<(), Error> {
    let group = formula.group_of(clause);
    let subject = match group {
        Some(group) => format!("group {group}"),
        None => format!("clause {} ({})", clause.index() + 1, formula.clause_in_words(clause)),
    };
    let (text, mut why) = match reason {
        Reason::Implied(clauses) => describe_implication(formula, clauses)?,
        Reason::Needed(variables) => describe_witness(formula, variables),
    };
    session.report.state(&format!("{subject} {text}"));
    why["clause"] = json!(clause.index() + 1);
    why["group"] = json!(group);
    session.report.set("why", why);
    Ok(())
}

fn describe_implication(formula: &Formula, clauses: &[ClauseIndex]) -> Result<(String, Value), Error> {
    let numbers: Vec<_> = clauses.iter().map(|clause| clause.index() + 1).collect();
    let listed = &clauses[..clauses.len().min(MOST_LISTED)];
    let sites: Vec<_> = listed.iter().filter_map(|&clause| formula.site_of(clause)).collect();
    let locations = formula.files().locate(&sites)?;
    let mut text = match clauses.len() {
        0 => "is redundant: it is always true".to_owned(),
        count => format!("is redundant: it follows from {}", counted(count, "kept clause")),
    };
    for (&clause, site) in listed.iter().zip(&sites) {
        let line = locations[site].place.excerpt.as_ref().map_or(0, |excerpt| excerpt.line);
        text +=
            &format!("\n  clause {}, line {line}: {}", clause.index() + 1, formula.clause_in_words(clause));
    }
    Ok((text + &remainder(clauses.len()), json!({"redundant": true, "implied_by": numbers})))
}

fn describe_witness(formula: &Formula, variables: &[u32]) -> (String, Value) {
    let names: Vec<_> = variables.iter().map(|&variable| formula.variable_name(variable)).collect();
    let assignment = match &names[..names.len().min(MOST_LISTED)] {
        [] => "every variable is false".to_owned(),
        listed => format!("just these variables are true\n  {}{}", listed.join(", "), remainder(names.len())),
    };
    let text = format!("is needed: nothing else rules out the assignment in which {assignment}");
    (text, json!({"redundant": false, "true_variables": variables, "true_names": names}))
}

fn remainder(count: usize) -> String {
    match count.saturating_sub(MOST_LISTED) {
        0 => String::new(),
        more => format!("\n  and {} more; --format json lists all", grouped(more as u64)),
    }
}

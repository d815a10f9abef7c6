//! The report of `resolint mes --why`.

use resolint_engine::{ClauseIndex, Core, Error, Formula, Reason};
use serde_json::{Value, json};

use super::{
    listing::{MOST_LISTED, core_in_words, remainder},
    session::Session,
};

/// The value of `--why`.
#[derive(Clone, Copy)]
pub enum Asked {
    Clause(ClauseIndex),
    Line(u64),
}

impl Asked {
    pub fn parse(text: &str) -> Result<Self, String> {
        let number = |text: &str| {
            let number = text.parse::<u32>().ok().filter(|number| (1..1 << 31).contains(number));
            number.ok_or("expected a clause's position, counted from 1, or `line:N`")
        };
        Ok(match text.strip_prefix("line:") {
            Some(line) => Self::Line(number(line)?.into()),
            None => Self::Clause(ClauseIndex::new(number(text)? as usize - 1)),
        })
    }

    pub fn clause_in(self, formula: &Formula) -> Result<ClauseIndex, Error> {
        let clause = match self {
            Self::Clause(clause) => clause,
            Self::Line(line) => formula.clause_on_line(line)?,
        };
        formula.ensure_explainable(clause).map(|()| clause)
    }
}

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
        Reason::Implied(core) => describe_implication(formula, core)?,
        Reason::Needed(variables) => describe_witness(formula, variables),
    };
    session.report.state(&format!("{subject} {text}"));
    why["clause"] = json!(clause.index() + 1);
    why["line"] = json!(formula.named_clauses(&[clause])?[0].line);
    why["group"] = json!(group);
    session.report.set("why", why);
    Ok(())
}

fn describe_implication(formula: &Formula, core: &Core) -> Result<(String, Value), Error> {
    let (words, clauses) = core_in_words(formula, core, "kept clause")?;
    let text = match clauses.len() {
        0 => "is redundant: it is always true".to_owned(),
        _ => format!("is redundant: it follows from {words}"),
    };
    let numbers: Vec<_> = clauses.iter().map(|named| named.clause).collect();
    Ok((
        text,
        json!({"redundant": true, "implied_by": numbers, "clauses": clauses, "minimal": core.is_minimal}),
    ))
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

//! `resolint mes`.

use std::{
    num::NonZeroU32,
    path::{Path, PathBuf},
};

use clap::Args;
use resolint_analysis::{
    Control, Error, FormulaInput, MES_PASS, Reason, Subformula, counted, explain_member, grouped, minimize,
    minimized_name, pairing::proofs_for,
};
use resolint_formats::{Kind, Span};
use resolint_plugin_api::{ClauseIndex, Var};
use serde_json::{Value, json};

use super::{
    flags::{StrictFlags, single_pass},
    input::usable_formula,
    output::{self, default_output, ensure_replaceable},
    report::{Exit, Outcome},
    session::Session,
};

/// The text report lists no more clauses or variables than this; JSON has them all.
const MOST_LISTED: usize = 100;

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// The file to write; its extension chooses the compression [default: NAME.min.EXTENSION]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Replace the formula with the smaller one, unless a proof belongs to it
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
    /// portfolio, deletion, rotation, improved-rotation, insertion, dichotomic, group-mus, chunks
    /// or backbone [default: portfolio]
    #[arg(long, value_name = "NAME")]
    algorithm: Option<String>,
    /// The one pass to run, with its options; `resolint plugins` lists them
    #[arg(long, value_name = "NAME[:KEY=VALUE],...", value_delimiter = ',', default_value = MES_PASS)]
    passes: Vec<String>,
    /// Check with fresh solvers and the kernel that the result is equivalent and irredundant
    #[arg(long)]
    certify: bool,
    /// Say why this clause, counted from 1, is redundant or needed; writes a file only if told to
    #[arg(long, value_name = "CLAUSE")]
    why: Option<NonZeroU32>,
    #[command(flatten)]
    strict: StrictFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(&arguments.formula, &[arguments.strict.settings()])?;
    let mut pass = session.plugins()?.configured_pass(&single_pass(&arguments.passes, MES_PASS)?)?;
    if let Some(algorithm) = &arguments.algorithm {
        pass = pass.with_option("algorithm", algorithm)?;
    }
    let named = arguments.reserve_named(session)?;
    let Some(formula) = usable_formula(&arguments.formula, session)? else { return Ok(Exit::WrongInput) };
    let asked = arguments.why.map(|number| ClauseIndex::new(number.get() as usize - 1));
    asked.map_or(Ok(()), |clause| formula.ensure_explainable(clause))?;
    if let Some(path) = &arguments.output {
        warn_if_misnamed(path, formula.file.kind(), session);
    }
    let output = match named {
        None if asked.is_none() => Some(arguments.reserve_beside(&formula, session)?),
        named => named,
    };

    session.catch_interrupts();
    let result = minimize(&formula, &pass, &session.settings, &session.control)?;
    // The time limit and a first interrupt end the search, and not what is to be done with its result.
    let control =
        if is_interrupted(session) { Control::default() } else { session.control.without_time_limit() };
    let certified = match arguments.certify.then(|| result.certify(&formula, &session.settings, &control)) {
        None | Some(Err(Error::Stopped)) => false,
        Some(verdict) => verdict.map(|()| true)?,
    };
    report(&formula, &result, certified, session);
    if let Some(path) = output {
        let (done, ()) = output::write(&path, |file| result.write(file, &formula))?;
        session.report.set("output", path.to_string_lossy());
        session.report.say(&done);
    }
    if arguments.certify && !certified {
        return Err(Error::Refused("interrupted before the result was certified".to_owned()));
    }
    if let Some(clause) = asked {
        // This may be the very question that the search gave up on, so it gets the time limit anew.
        let control = control.with_time_limit(session.settings.time_limit);
        let reason = explain_member(&formula, &result.removed_clauses, clause, &control)?;
        report_reason(&formula, clause, &reason, session)?;
    }
    Ok(Exit::Done)
}

/// The result is the input's text with clauses cut out, so its name cannot choose another format.
fn warn_if_misnamed(output: &Path, kind: Kind, session: &Session) {
    if let Some(named) = Kind::from_extension(output).filter(|&named| named != kind) {
        session.report.warn(format!("{} will be {kind}, though its name suggests {named}", output.display()));
    }
}

fn is_interrupted(session: &Session) -> bool {
    session.control.without_time_limit().should_stop()
}

impl Arguments {
    /// The output that the flags name.
    fn reserve_named(&self, session: &mut Session) -> Result<Option<PathBuf>, Error> {
        if self.in_place {
            ensure_replaceable(&self.formula)?;
            if let Some(proof) = proofs_for(&self.formula, &session.settings).first() {
                let (proof, formula) = (proof.display(), self.formula.display());
                return Err(Error::Refused(format!(
                    "{proof} relies on the formula as it is; name the output with -o, or let \
                     `resolint lint {formula} {proof} --fix` change both"
                )));
            }
            return Ok(Some(self.formula.clone()));
        }
        if let Some(path) = &self.output {
            output::reserve(path, &[&self.formula], &mut session.report)?;
        }
        Ok(self.output.clone())
    }

    fn reserve_beside(&self, formula: &FormulaInput, session: &mut Session) -> Result<PathBuf, Error> {
        let path = default_output(&self.formula, minimized_name(&self.formula, formula.file.kind()))?;
        output::reserve(&path, &[&self.formula], &mut session.report)?;
        Ok(path)
    }
}

fn report(formula: &FormulaInput, result: &Subformula, certified: bool, session: &mut Session) {
    let unit = if formula.file.kind() == Kind::Gcnf { "group" } else { "clause" };
    session.report.set("unit", unit);
    session.report.set("kept", result.kept);
    session.report.set("removed", result.removed);
    session.report.set("undecided", result.undecided);
    session.report.set("minimal", result.is_minimal());
    session.report.set("satisfiable", result.satisfiable);
    session.report.set("stopped", result.stopped);
    session.report.set("certified", certified);

    let (kept, removed) = (grouped(result.kept as u64), grouped(result.removed as u64));
    session
        .report
        .say(&format!("kept {kept} of {}, removed {removed}", counted(result.kept + result.removed, unit)));
    let undecided = counted(result.undecided, unit);
    session.report.state(&match (result.is_minimal(), result.satisfiable == Some(false)) {
        (true, false) => format!("the result is minimal: every {unit} in it is needed"),
        (true, true) => "the formula is unsatisfiable, so the result is a MUS".to_owned(),
        (false, false) => format!("the result is equivalent, but may not be minimal: {undecided} undecided"),
        (false, true) => {
            format!("the result is unsatisfiable, but may not be minimal: {undecided} undecided")
        }
    });
    if certified {
        let exception = if result.is_minimal() { "" } else { " apart from what is undecided" };
        session.report.state(&format!("certified: equivalent, and irredundant{exception}"));
    }
}

fn report_reason(
    formula: &FormulaInput,
    clause: ClauseIndex,
    reason: &Reason,
    session: &mut Session,
) -> Result<(), Error> {
    let group =
        formula.view().groups.get(clause.index()).map(|&group| formula.file.numbering.file_group(group));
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

fn describe_implication(formula: &FormulaInput, clauses: &[ClauseIndex]) -> Result<(String, Value), Error> {
    let numbers: Vec<_> = clauses.iter().map(|clause| clause.index() + 1).collect();
    let listed = &clauses[..clauses.len().min(MOST_LISTED)];
    let spans: Vec<_> = listed.iter().map(|clause| Span::at(formula.file.offsets[clause.index()])).collect();
    let mut text = match clauses.len() {
        0 => "is redundant: it is always true".to_owned(),
        count => format!("is redundant: it follows from {}", counted(count, "kept clause")),
    };
    for (&clause, place) in listed.iter().zip(formula.source.places(formula.file.kind(), &spans)?) {
        let line = place.excerpt.map_or(0, |excerpt| excerpt.line);
        text +=
            &format!("\n  clause {}, line {line}: {}", clause.index() + 1, formula.clause_in_words(clause));
    }
    Ok((text + &remainder(clauses.len()), json!({"redundant": true, "implied_by": numbers})))
}

fn describe_witness(formula: &FormulaInput, variables: &[Var]) -> (String, Value) {
    let names: Vec<_> = variables.iter().map(|&variable| formula.variable_name(variable)).collect();
    let numbers: Vec<_> =
        variables.iter().map(|&variable| formula.file.numbering.file_variable(variable)).collect();
    let assignment = match &names[..names.len().min(MOST_LISTED)] {
        [] => "every variable is false".to_owned(),
        listed => format!("just these variables are true\n  {}{}", listed.join(", "), remainder(names.len())),
    };
    let text = format!("is needed: nothing else rules out the assignment in which {assignment}");
    (text, json!({"redundant": false, "true_variables": numbers, "true_names": names}))
}

fn remainder(count: usize) -> String {
    match count.saturating_sub(MOST_LISTED) {
        0 => String::new(),
        more => format!("\n  and {} more; --format json lists all", grouped(more as u64)),
    }
}

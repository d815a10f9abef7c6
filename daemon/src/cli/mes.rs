//! `resolint mes`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_engine::{
    Control, Destination, Error, Formula, Kind, MES_PASS, MemberCounts, Subformula,
    text::{bytes_change, counted, grouped},
};

use super::{
    failure::Failure,
    flags::{StrictFlags, single_pass},
    input::usable_formula,
    listing::clause_lines,
    output::{in_words, reserve},
    report::{Exit, Outcome},
    session::Session,
    why::{Asked, report_reason},
};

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
    /// Also check that the result is minimal; that it is equivalent is always checked
    #[arg(long)]
    certify: bool,
    /// Say why a clause, given by its position or as `line:N`, is redundant or needed; writes a file only if told to
    #[arg(long, value_name = "CLAUSE", value_parser = Asked::parse)]
    why: Option<Asked>,
    #[command(flatten)]
    strict: StrictFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(&arguments.formula, &[arguments.strict.settings()])?;
    session.load_plugins()?;
    let mut pass = session.engine.subset_pass(&single_pass(&arguments.passes, MES_PASS)?)?;
    if let Some(algorithm) = &arguments.algorithm {
        pass = pass.with_option("algorithm", algorithm)?;
    }
    let named = arguments.reserve_named(session)?;
    let Some(formula) = usable_formula(&arguments.formula, session)? else { return Ok(Exit::WrongInput) };
    let asked = arguments.why.map(|asked| asked.clause_in(&formula)).transpose()?;
    if let Some(path) = &arguments.output {
        warn_if_misnamed(path, formula.kind(), session);
    }
    if arguments.in_place {
        formula.ensure_complete()?;
    }
    let destination = match named {
        None if asked.is_none() => {
            let beside = Destination::beside(&arguments.formula, formula.kind())?;
            Some(reserve(beside, &[&arguments.formula], &mut session.report)?)
        }
        named => named,
    };

    session.catch_interrupts();
    let result = session.engine.minimize_with(&formula, &pass)?;
    // The time limit and a first interrupt end the search, and not what is to be done with its result.
    let untimed = session.engine.untimed();
    let engine =
        if untimed.control().should_stop() { untimed.controlled_by(Control::default()) } else { untimed };
    match arguments.certify.then(|| engine.certify(&result)) {
        Some(Err(Error::Stopped)) => {
            report(&formula, &result, false, session);
            return Err(Failure::Usage(
                "interrupted before the result was certified, so nothing was written".to_owned(),
            ));
        }
        certified => certified.transpose()?,
    };
    // The lines are those of the input, which the result may replace.
    let removed =
        session.report.is_json().then(|| formula.named_clauses(result.removed_clauses())).transpose()?;
    let is_clash = result.is_satisfiable() == Some(false);
    let clash = is_clash.then(|| formula.named_clauses(&result.kept_clauses())).transpose()?;
    let saved =
        destination.as_ref().map(|destination| engine.save_subformula(&result, destination)).transpose()?;
    report(&formula, &result, arguments.certify, session);
    session.report.set_serialized("removed_clauses", &removed);
    if let Some(clauses) = clash {
        session.report.say(&format!("these clauses clash:{}", clause_lines(&clauses)));
        session.report.set_serialized("core", &clauses);
    }
    if let Some((saved, destination)) = saved.zip(destination) {
        session.report.set("output", destination.path().to_string_lossy());
        let bytes_before = formula.source().stored_size();
        session.report.set("bytes_before", bytes_before);
        session.report.set("bytes_after", saved.stored_bytes);
        let lengths = bytes_change(bytes_before, saved.stored_bytes);
        session.report.say(&format!("{}: {lengths}", in_words(&saved, &destination)));
    }
    if let Some(clause) = asked {
        // This may be the very question that the search gave up on, so it gets the time limit anew.
        let reason = engine.explain(&result, clause)?;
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

impl Arguments {
    /// The output that the flags name.
    fn reserve_named(&self, session: &mut Session) -> Result<Option<Destination>, Failure> {
        if !self.in_place {
            let named = self.output.as_ref().map(Destination::file);
            return named.map(|named| reserve(named, &[&self.formula], &mut session.report)).transpose();
        }
        let destination = Destination::in_place(&self.formula);
        destination.prepare(&[])?;
        match session.engine.ensure_no_proof_relies_on(&self.formula) {
            Err(ref error @ Error::ProofReliesOnFormula { ref proof }) => Err(Failure::Usage(format!(
                "{error}; name the output with -o, or let `resolint lint {} {} --fix` change both",
                self.formula.display(),
                proof.display()
            ))),
            outcome => Ok(outcome.map(|()| Some(destination))?),
        }
    }
}

fn report(formula: &Formula, result: &Subformula, certified: bool, session: &mut Session) {
    let unit = if formula.kind() == Kind::Gcnf { "group" } else { "clause" };
    let MemberCounts { kept, removed, undecided, allowed, .. } = result.counts();
    session.report.set("unit", unit);
    session.report.set("kept", kept);
    session.report.set("removed", removed);
    session.report.set("undecided", undecided);
    session.report.set("allowed", allowed);
    session.report.set("minimal", result.is_minimal());
    session.report.set("satisfiable", result.is_satisfiable());
    session.report.set("stopped", result.was_stopped());
    session.report.set("certified", certified);

    let all = counted(kept + removed, unit);
    session.report.say(&format!(
        "kept {} of {all}, removed {}",
        grouped(kept as u64),
        grouped(removed as u64)
    ));
    let undecided = counted(undecided, unit);
    session.report.state(&match (result.is_minimal(), result.is_satisfiable() == Some(false)) {
        (true, false) if allowed > 0 => {
            format!("the result is minimal but for {} that comments allow", counted(allowed, unit))
        }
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

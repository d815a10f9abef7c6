//! `resolint compress`.

use std::path::PathBuf;

use clap::Args;
use resolint_analysis::{Keep, OutputChoice, Subject, VerifiedProof, compress};
use resolint_formats::{Numbering, ensure_writable};
use resolint_host::Registry;
use resolint_plugin_api::Figures;

use super::{
    check::verdict,
    flags::{CheckFlags, PassFlags},
    input::verify_pair,
    output::ensure_replaceable,
    proof_output::ProofOutputFlags,
    report::{Exit, Outcome},
    session::Session,
    summary,
};

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// The proof, in LRAT, DRAT, FRAT or TraceCheck
    proof: PathBuf,
    #[command(flatten)]
    output: ProofOutputFlags,
    /// Replace the proof with the smaller one
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
    #[command(flatten)]
    passes: PassFlags,
    #[command(flatten)]
    check: CheckFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(&arguments.proof, &[arguments.check.settings(), arguments.passes.settings()])?;
    let registry = session.plugins()?;
    session.settings.check_passes(&registry)?;
    let inputs = [arguments.formula.as_path(), &arguments.proof];
    if arguments.in_place {
        ensure_replaceable(&arguments.proof)?;
    }
    let named = arguments.output.reserve(&inputs, session)?;
    let control = session.control.without_time_limit();
    let (formula, checked) = verify_pair(inputs, &arguments.check, Keep::Steps, session, &control)?;
    let (Some(proof), Some(before)) = (checked.steps, checked.figures) else {
        return Ok(verdict(false, session));
    };
    session.report.set("verified", true);
    let choice = match named {
        Some(choice) => choice,
        None if arguments.in_place => OutputChoice {
            path: arguments.proof.clone(),
            format: arguments.output.to.unwrap_or(checked.format),
        },
        None => arguments.output.reserve_beside(&inputs, checked.format, session)?,
    };
    ensure_writable(choice.format, false)?;
    let subject = Subject { formula: formula.view(), file_variables: &checked.numbering.table() };
    let job = Job { subject, numbering: &checked.numbering, before, choice };
    job.run(proof, &registry, &arguments.output, session)
}

/// What `compress` and `prove` do once they have a proof.
pub struct Job<'a> {
    pub subject: Subject<'a>,
    pub numbering: &'a Numbering,
    pub before: Figures,
    pub choice: OutputChoice,
}

impl Job<'_> {
    pub fn run(
        self,
        proof: VerifiedProof,
        registry: &Registry,
        output: &ProofOutputFlags,
        session: &mut Session,
    ) -> Outcome {
        session.catch_interrupts();
        let compressed = compress(self.subject, proof, registry, &session.settings, &session.control)?;
        summary::report(self.before, &compressed, session);
        output.write(&self.choice, self.subject, &compressed.proof, self.numbering, session)?;
        // A pass that the user asked for by name is the job itself.
        match compressed.errors.first().filter(|_| session.settings.passes.is_some()) {
            Some(error) => Err(error.clone().into()),
            None => Ok(Exit::Done),
        }
    }
}

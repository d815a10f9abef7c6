//! `resolint compress`.

use std::path::PathBuf;

use clap::Args;
use resolint_analysis::{Error, Keep, OutputChoice, Subject, VerifiedProof, compress};
use resolint_formats::{Compression, Kind, Numbering, ProofFormat, ensure_writable};
use resolint_host::Registry;
use resolint_plugin_api::Figures;

use super::{
    check::verdict,
    flags::{CheckFlags, PassFlags},
    input::{is_stored, verify_pair},
    output::ensure_replaceable,
    proof_output::{Destination, ProofOutputFlags},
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
    /// Replace the proof, if the result is a smaller file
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
        None if arguments.in_place => in_place(&arguments, checked.format)?,
        None => arguments.output.reserve_beside(&inputs, checked.format, session)?,
    };
    ensure_writable(choice.format, false)?;
    let subject = Subject { formula: formula.view(), file_variables: &checked.numbering.table() };
    let is_same_form = choice.format == checked.format
        && is_stored(&arguments.proof)
        && Compression::from_extension(&choice.path) == Compression::from_extension(&arguments.proof);
    let destination = Destination { choice, bytes_before: checked.bytes, in_place: arguments.in_place };
    let job = Job { subject, numbering: &checked.numbering, before, destination, is_same_form };
    job.run(proof, &registry, &arguments.output, session)
}

/// The file keeps its name, so only its encoding may change.
fn in_place(arguments: &Arguments, given: ProofFormat) -> Result<OutputChoice, Error> {
    let (path, to) = (arguments.proof.clone(), arguments.output.to);
    let format = OutputChoice::beside(&path, given, to).format;
    if Kind::Proof(format).is_like(Kind::Proof(given)) {
        return Ok(OutputChoice { path, format });
    }
    let (name, from, to) = (path.display(), given.title(), format.title());
    Err(Error::Refused(format!(
        "--in-place would turn {name} from {from} into {to}; name the output with -o"
    )))
}

/// What `compress` and `prove` do once they have a proof.
pub struct Job<'a> {
    pub subject: Subject<'a>,
    pub numbering: &'a Numbering,
    pub before: Figures,
    pub destination: Destination,
    /// The result has the format and compression of the input, so it is expected to be smaller.
    pub is_same_form: bool,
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
        let stored =
            output.write(&self.destination, self.subject, &compressed.proof, self.numbering, session)?;
        if self.is_same_form
            && stored.zip(self.destination.bytes_before).is_some_and(|(after, before)| after > before)
        {
            session.report.warn(format!(
                "the result is larger than the input: {}",
                why_larger(self.destination.choice.format)
            ));
        }
        // A pass that the user asked for by name is the job itself.
        match compressed.errors.first().filter(|_| session.settings.passes.is_some()) {
            Some(error) => Err(error.clone().into()),
            None => Ok(Exit::Done),
        }
    }
}

fn why_larger(format: ProofFormat) -> &'static str {
    match format {
        ProofFormat::Drat | ProofFormat::DratBinary => {
            "the passes save hints, which DRAT does not store; they pay off in LRAT"
        }
        _ => "the passes lower the size figures, which leave out ids and deletions",
    }
}

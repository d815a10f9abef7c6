//! `resolint compress`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_engine::{
    Compressed, Compression, Destination, Error, ProofFormat, Refutation, Source, Verdict, text::printable,
};

use super::{
    check::verdict,
    flags::{CheckFlags, MemoryFlags, PassFlags},
    input::usable_proof,
    proof_output::ProofOutputFlags,
    report::{Exit, Outcome},
    session::Session,
    summary,
};

#[derive(Args)]
pub struct Arguments {
    /// The formula, in DIMACS CNF or group CNF
    formula: PathBuf,
    /// The proof, in LRAT, DRAT, their PR and SR forms, FRAT or TraceCheck, or as a pack
    proof: PathBuf,
    #[command(flatten)]
    output: ProofOutputFlags,
    /// Replace the proof, if the result is a smaller file
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
    #[command(flatten)]
    passes: PassFlags,
    /// If a pass offers a wrong proof, write that and the pass's job into this folder
    #[arg(long, value_name = "FOLDER")]
    keep_rejected: Option<PathBuf>,
    #[command(flatten)]
    check: CheckFlags,
    #[command(flatten)]
    memory: MemoryFlags,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(
        &arguments.proof,
        &[arguments.check.settings(), arguments.passes.settings(), arguments.memory.settings()],
    )?;
    session.load_plugins()?;
    session.engine.ensure_passes_exist()?;
    let inputs = [arguments.formula.as_path(), &arguments.proof];
    let in_place =
        arguments.in_place.then(|| arguments.output.formatted(Destination::in_place(&arguments.proof)));
    in_place.as_ref().map_or(Ok(()), |in_place| in_place.prepare(&inputs[..1]))?;
    let named = arguments.output.reserve(&inputs, session)?.or(in_place);
    let Some(proof) = usable_proof(inputs, &arguments.check, session)? else {
        return Ok(verdict(false, session));
    };
    session.report.set("verified", true);
    if arguments.in_place {
        proof.formula().ensure_complete()?;
    }
    let destination = match (named, proof.verdict().map(Verdict::format)) {
        (Some(destination), _) => destination,
        (None, format) => arguments.output.reserve_beside(
            &inputs,
            proof.written_like(format.unwrap_or(ProofFormat::Lrat)),
            session,
        )?,
    };
    compress_and_write(proof, &destination, &arguments.output, arguments.keep_rejected.as_deref(), session)
}

/// What `compress` and `prove` do once they have a proof.
pub fn compress_and_write(
    proof: Refutation,
    destination: &Destination,
    output: &ProofOutputFlags,
    keep_rejected: Option<&Path>,
    session: &mut Session,
) -> Outcome {
    let format = destination.proof_format(proof.verdict().map(Verdict::format))?;
    // Only a result with the format and compression of the input is expected to be smaller.
    let has_same_compression =
        |input| Compression::from_extension(input) == Compression::from_extension(destination.path());
    let input = proof.verdict().filter(|input| input.format() == format).map(Verdict::source);
    let bytes_before = input
        .filter(|input| input.path().is_some_and(has_same_compression))
        .and_then(|input| input.stored_size());
    session.catch_interrupts();
    let compressed = session.engine.compress_for(proof, destination)?;
    summary::report(&compressed, session);
    let stored = output.write(&compressed.proof, destination, session)?;
    if stored.zip(bytes_before).is_some_and(|(after, before)| after > before) {
        session.report.warn(format!("the result is larger than the input: {}", why_larger(format)));
    }
    keep_rejected.map_or(Ok(()), |folder| write_rejected(&compressed, folder, destination, session))?;
    compressed.failure().map_or(Ok(Exit::Done), |error| Err(error.clone().into()))
}

fn write_rejected(
    compressed: &Compressed,
    folder: &Path,
    result: &Destination,
    session: &mut Session,
) -> Result<(), Error> {
    let inputs = [compressed.proof.formula().source()]
        .into_iter()
        .chain(compressed.proof.verdict().map(Verdict::source));
    let spared = Vec::from_iter(inputs.filter_map(Source::path).chain([result.path()]));
    let mut names = Vec::new();
    for error in &compressed.errors {
        let paths = session.engine.save_rejected(error, folder, &spared)?;
        names.extend(paths.iter().map(|path| path.to_string_lossy().into_owned()));
    }
    if !names.is_empty() {
        session.report.say(&printable(&format!("wrote the job and the wrong proof: {}", names.join(", "))));
    }
    session.report.set("rejected", names);
    Ok(())
}

fn why_larger(format: ProofFormat) -> &'static str {
    match format.is_hintless() {
        true => {
            "this objective saves hints, which the format does not store; `--objective bytes` makes the file smaller"
        }
        false => {
            "the size figures leave out ids and deletions; `--objective bytes` never gives a larger file"
        }
    }
}

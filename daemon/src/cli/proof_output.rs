//! Where `compress`, `prove` and `shorten` put their proof and its core.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_engine::{
    Checker, Destination, Kind, Named, ProofFormat, Refutation, SaveOutcome, Verdict,
    paths::uncompressed,
    text::{bytes_change, counted},
};

use super::{
    failure::Failure,
    flags::named,
    output::{in_words, reserve},
    session::Session,
};

/// Endings that other tools give to binary proofs.
const BINARY_NAMES: [(&str, ProofFormat); 5] = [
    ("clrat", ProofFormat::LratBinary),
    ("blrat", ProofFormat::LratBinary),
    ("clpr", ProofFormat::LprBinary),
    ("cdrat", ProofFormat::DratBinary),
    ("bdrat", ProofFormat::DratBinary),
];

#[derive(Args)]
pub struct ProofOutputFlags {
    /// The file to write; its extension chooses format and compression [default: NAME.min.EXTENSION]
    #[arg(long, short, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = named::<ProofFormat>())]
    pub to: Option<ProofFormat>,
    /// Write what this checker accepts, in its smallest encoding
    #[arg(long = "for", value_name = "CHECKER", value_parser = named::<Checker>())]
    pub checker: Option<Checker>,
    /// Also write the input clauses that the proof uses, as CNF
    #[arg(long, value_name = "FILE")]
    pub core: Option<PathBuf>,
}

impl ProofOutputFlags {
    /// Reserves the files that the flags name, and gives the proof's if there is one.
    pub fn reserve(&self, inputs: &[&Path], session: &mut Session) -> Result<Option<Destination>, Failure> {
        if let Some(core) = &self.core {
            reserve(
                Destination::file(core),
                &[inputs, self.output.as_deref().as_slice()].concat(),
                &mut session.report,
            )?;
        }
        let Some(path) = &self.output else { return Ok(None) };
        let destination = self.formatted(Destination::file(path));
        destination.proof_format(None)?;
        let destination = reserve(destination, inputs, &mut session.report)?;
        if self.to.is_none() && Kind::from_extension(path).is_some_and(Kind::is_formula) {
            return Err(Failure::Usage(format!(
                "{} is the name of a formula; `--core` writes one",
                path.display()
            )));
        }
        let extension = uncompressed(path).extension().unwrap_or_default().to_ascii_lowercase();
        let promised = BINARY_NAMES.iter().find(|(known, _)| extension == *known);
        if let Some((_, format)) = promised.filter(|_| self.to.is_none() && self.checker.is_none()) {
            let (title, name) = (format.title(), format.name());
            session.report.warn(format!(
                "other tools take the name {} for {title}, but text LRAT is written; add `--to {name}`",
                path.display()
            ));
        }
        Ok(Some(destination))
    }

    /// Reserves the default name, which follows the last of `inputs`.
    pub fn reserve_beside(
        &self,
        inputs: &[&Path],
        format: ProofFormat,
        session: &mut Session,
    ) -> Result<Destination, Failure> {
        let input = inputs[inputs.len() - 1];
        let destination = match self.checker {
            Some(checker) => self.formatted(Destination::beside_for(input, checker, format)?),
            None => Destination::beside(input, Kind::Proof(self.to.unwrap_or(format.nearest_written())))?,
        };
        reserve(destination, &[inputs, self.core.as_deref().as_slice()].concat(), &mut session.report)
    }

    pub fn formatted(&self, destination: Destination) -> Destination {
        let destination = self.checker.into_iter().fold(destination, Destination::for_checker);
        self.to.into_iter().fold(destination, Destination::in_format)
    }

    /// Writes the proof and the core, and reports where they went. Gives the stored length of the proof, unless
    /// the input stays as it is.
    pub fn write(
        &self,
        proof: &Refutation,
        destination: &Destination,
        session: &mut Session,
    ) -> Result<Option<u64>, Failure> {
        let (engine, report) = (&session.engine, &mut session.report);
        report.set("verified", true);
        let format = destination.proof_format(proof.verdict().map(Verdict::format))?;
        let saved = engine.save_proof(proof, destination)?;
        let is_written = saved.outcome != SaveOutcome::KeptInput;
        let bytes_before = proof.verdict().and_then(|verdict| verdict.source().stored_size());
        report.set("output", is_written.then(|| destination.path().to_string_lossy()));
        report.set("format", format.name());
        report.set("bytes", saved.bytes);
        report.set("copied", saved.is_copy);
        report.set("bytes_before", bytes_before);
        report.set("bytes_after", saved.stored_bytes);
        let (done, lengths) = (in_words(&saved, destination), bytes_change(bytes_before, saved.stored_bytes));
        report.say(&match is_written {
            true if saved.is_copy => {
                format!("{done}: a verified copy of the input, since no smaller file was found, {lengths}")
            }
            true => format!("{done}: verified {}, {lengths}", format.title()),
            false => format!("{done}: it is verified, and the result is no smaller ({lengths})"),
        });
        let refusing =
            if is_written && self.checker.is_none() { proof.refused_by(format) } else { Vec::new() };
        report.set("refused_by", Vec::from_iter(refusing.iter().map(|checker| checker.name())));
        if let Some(first) = refusing.first() {
            let names = Vec::from_iter(refusing.iter().map(Checker::to_string)).join(" and ");
            let cause = if proof.is_resolution() { "new variables" } else { "RAT steps" };
            report.say(&format!(
                "note: {names} would reject its {cause}; `--for {}` does without them",
                first.name()
            ));
        }
        if let Some(path) = &self.core {
            let core = Destination::file(path);
            let done = in_words(&engine.save_core(proof, &core)?, &core);
            report.set("core_output", path.to_string_lossy());
            report.say(&format!("{done}: the core, {}", counted(proof.figures().core, "clause")));
            if format == ProofFormat::Pack {
                report.warn("the pack belongs to the whole formula; to keep only the core, pack it again for that with `--from drat-binary`");
            }
        }
        Ok(is_written.then_some(saved.stored_bytes))
    }
}

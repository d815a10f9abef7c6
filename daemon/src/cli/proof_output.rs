//! Where `compress`, `prove` and `shorten` put their proof and its core.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_analysis::{
    Error, OutputChoice, Replacement, Subject, VerifiedProof, counted, grouped, printable, write_core_file,
    write_proof_file,
};
use resolint_formats::{Kind, Numbering, OutputFile, ProofFormat, ensure_writable};

use super::{
    flags::one_of,
    input::is_stored,
    output::{self, default_output},
    report::Report,
    session::Session,
};

#[derive(Args)]
pub struct ProofOutputFlags {
    /// The file to write; its extension chooses format and compression [default: NAME.min.EXTENSION]
    #[arg(long, short, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = one_of(&ProofFormat::WRITTEN))]
    pub to: Option<ProofFormat>,
    /// Also write the input clauses that the proof uses, as CNF
    #[arg(long, value_name = "FILE")]
    pub core: Option<PathBuf>,
}

impl ProofOutputFlags {
    /// Reserves the files that the flags name, and gives the proof's if there is one.
    pub fn reserve(&self, inputs: &[&Path], session: &mut Session) -> Result<Option<OutputChoice>, Error> {
        if let Some(core) = &self.core {
            output::reserve(
                core,
                &[inputs, self.output.as_deref().as_slice()].concat(),
                &mut session.report,
            )?;
        }
        let Some(path) = &self.output else { return Ok(None) };
        let choice = OutputChoice::named(path, self.to);
        ensure_writable(choice.format, false)?;
        output::reserve(path, inputs, &mut session.report)?;
        if self.to.is_none() && Kind::from_extension(path).is_some_and(Kind::is_formula) {
            return Err(Error::Refused(format!(
                "{} is the name of a formula; `--core` writes one",
                path.display()
            )));
        }
        Ok(Some(choice))
    }

    /// Reserves the default name, which follows the last of `inputs`.
    pub fn reserve_beside(
        &self,
        inputs: &[&Path],
        format: ProofFormat,
        session: &mut Session,
    ) -> Result<OutputChoice, Error> {
        let input = inputs[inputs.len() - 1];
        let beside = OutputChoice::beside(input, format, self.to);
        let choice = OutputChoice { path: default_output(input, beside.path)?, format: beside.format };
        output::reserve(
            &choice.path,
            &[inputs, self.core.as_deref().as_slice()].concat(),
            &mut session.report,
        )?;
        Ok(choice)
    }

    /// Writes the proof and the core, and reports where they went. Gives the stored length of the
    /// proof, unless the input stays as it is.
    pub fn write(
        &self,
        destination: &Destination,
        subject: Subject<'_>,
        proof: &VerifiedProof,
        numbering: &Numbering,
        session: &mut Session,
    ) -> Result<Option<u64>, Error> {
        let (format, threads) = (destination.choice.format, session.settings.threads());
        let fill = |file: &mut OutputFile| {
            write_proof_file(file, format, subject.formula, proof, numbering, threads)
        };
        let report = &mut session.report;
        report.set("verified", true);
        let stored = destination.store(fill, report)?;
        if let Some(path) = &self.core {
            let (done, _) =
                output::write(path, |file| write_core_file(file, subject.formula, proof, numbering))?;
            report.set("core_output", path.to_string_lossy());
            report.say(&format!("{done}: the core, {}", counted(proof.figures().core, "clause")));
        }
        Ok(stored)
    }
}

pub struct Destination {
    pub choice: OutputChoice,
    /// The stored length of the proof that was given.
    pub bytes_before: Option<u64>,
    /// It is that proof, which only a smaller file may replace.
    pub in_place: bool,
}

impl Destination {
    fn store(
        &self,
        fill: impl FnOnce(&mut OutputFile) -> Result<u64, Error>,
        report: &mut Report,
    ) -> Result<Option<u64>, Error> {
        let OutputChoice { path, format } = &self.choice;
        let name = printable(&path.to_string_lossy());
        let (done, bytes, stored) = if self.in_place {
            let (replacement, bytes) = Replacement::stage(path, fill)?;
            let stored = replacement.stored_size()?;
            let is_smaller = self.bytes_before.is_some_and(|before| stored < before);
            is_smaller.then(|| replacement.commit()).transpose()?;
            (is_smaller.then(|| format!("replaced {name}")), bytes, stored)
        } else {
            let (done, bytes) = output::write(path, fill)?;
            let file = path.metadata().ok().filter(|_| is_stored(path));
            (Some(done), bytes, file.map_or(bytes, |file| file.len()))
        };
        report.set("output", done.as_ref().map(|_| path.to_string_lossy()));
        report.set("format", format.name());
        report.set("bytes", bytes);
        report.set("bytes_before", self.bytes_before);
        report.set("bytes_after", stored);
        let before = self.bytes_before.map(|before| format!("{} to ", grouped(before))).unwrap_or_default();
        let lengths = before + &counted(stored, "byte");
        report.say(&match &done {
            Some(done) => format!("{done}: verified {}, {lengths}", format.title()),
            None => format!("kept {name}: it is verified, and the result is no smaller ({lengths})"),
        });
        Ok(done.map(|_| stored))
    }
}

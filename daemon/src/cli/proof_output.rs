//! Where `compress`, `prove` and `shorten` put their proof and its core.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_analysis::{
    Error, OutputChoice, Subject, VerifiedProof, counted, printable, write_core_file, write_proof_file,
};
use resolint_formats::{Kind, Numbering, OutputFile, ProofFormat, ensure_writable};

use super::{
    flags::one_of,
    output::{self, default_output},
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

    /// Writes the proof and the core, and reports where they went.
    pub fn write(
        &self,
        choice: &OutputChoice,
        subject: Subject<'_>,
        proof: &VerifiedProof,
        numbering: &Numbering,
        session: &mut Session,
    ) -> Result<(), Error> {
        let mut file = OutputFile::create(&choice.path)?;
        let bytes = write_proof_file(
            &mut file,
            choice.format,
            subject.formula,
            proof,
            numbering,
            session.settings.threads(),
        )?;
        let name = printable(file.name());
        file.commit()?;
        session.report.set("output", choice.path.to_string_lossy());
        session.report.set("format", choice.format.name());
        session.report.set("bytes", bytes);
        session.report.say(&format!(
            "wrote {name}: verified {}, {}",
            choice.format.title(),
            counted(bytes, "byte")
        ));
        if let Some(path) = &self.core {
            let mut file = OutputFile::create(path)?;
            write_core_file(&mut file, subject.formula, proof, numbering)?;
            let name = printable(file.name());
            file.commit()?;
            session
                .report
                .say(&format!("wrote {name}: the core, {}", counted(proof.figures().core, "clause")));
        }
        Ok(())
    }
}

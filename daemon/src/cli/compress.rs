//! `resolint compress`.

use std::path::{Path, PathBuf};

use clap::Args;
use resolint_analysis::{
    Error, Keep, OutputChoice, Subject, VerifiedProof, compress, counted, printable, write_core_file,
    write_proof_file,
};
use resolint_formats::{Kind, Numbering, OutputFile, ProofFormat, ensure_writable};
use resolint_host::Registry;
use resolint_plugin_api::Figures;

use super::{
    check::verdict,
    flags::{CheckFlags, PassFlags, ProofOutputFlags},
    session::{Exit, Outcome, Session, default_output, ensure_replaceable},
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
    let (formula, checked) = session.verify_pair(inputs, &arguments.check, Keep::Steps, &control)?;
    let (Some(proof), Some(before)) = (checked.steps, checked.figures) else {
        return Ok(verdict(false, session));
    };
    session.set("verified", true);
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

impl ProofOutputFlags {
    /// Reserves the files that the flags name, and gives the proof's if there is one.
    pub fn reserve(&self, inputs: &[&Path], session: &mut Session) -> Result<Option<OutputChoice>, Error> {
        if let Some(core) = &self.core {
            session.reserve_output(core, &[inputs, self.output.as_deref().as_slice()].concat())?;
        }
        let Some(path) = &self.output else { return Ok(None) };
        let choice = OutputChoice::named(path, self.to);
        ensure_writable(choice.format, false)?;
        session.reserve_output(path, inputs)?;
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
        session.reserve_output(&choice.path, &[inputs, self.core.as_deref().as_slice()].concat())?;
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
        session.set("output", choice.path.to_string_lossy());
        session.set("format", choice.format.name());
        session.set("bytes", bytes);
        session.say(&format!("wrote {name}: verified {}, {}", choice.format.title(), counted(bytes, "byte")));
        if let Some(path) = &self.core {
            let mut file = OutputFile::create(path)?;
            write_core_file(&mut file, subject.formula, proof, numbering)?;
            let name = printable(file.name());
            file.commit()?;
            session.say(&format!("wrote {name}: the core, {}", counted(proof.figures().core, "clause")));
        }
        Ok(())
    }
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

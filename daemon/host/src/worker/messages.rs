//! What the daemon and a worker say to each other. Each message opens with a tag.

use std::io::{Read, Result, Write};

use resolint_plugin_api::{Formula, Lit, Objective, Proof, ProofView, abi::*, sdk::*};

use super::wire::{Decoder, Encoder, malformed};
use crate::{RunSummary, Task, manifest::Manifest};

/// Opens a worker's first message, so that another program is not mistaken for one.
const GREETING: &str = concat!("resolint ", env!("CARGO_PKG_VERSION"));

mod tag {
    pub const JOB: u64 = 1;
    pub const STOP: u64 = 2;
    pub const PROGRESS: u64 = 3;
    pub const LOG: u64 = 4;
    pub const FINDING: u64 = 5;
    pub const PROOF: u64 = 6;
    pub const SUBSET: u64 = 7;
    pub const BOUND: u64 = 8;
    pub const MODEL: u64 = 9;
    pub const FINISHED: u64 = 10;
    pub const FAILED: u64 = 11;
}

/// A whole message: asks the running pass to stop.
pub const STOP: [u8; 8] = tag::STOP.to_ne_bytes();

/// From the daemon to a worker.
pub enum Request {
    Job(Box<OwnedJob>),
    Stop,
}

pub struct OwnedJob {
    /// The position of the pass in the manifest.
    pub pass: usize,
    pub is_stopped: bool,
    pub values: Vec<OptionValue>,
    pub parameters: Parameters,
    pub file_variables: Vec<u32>,
    pub formula: Formula,
    pub proof: Proof,
}

/// From a worker to the daemon, during a job.
pub enum Reply {
    Progress { done: u64, total: u64 },
    Log(Severity, String),
    Finding(Finding),
    Proof(Proof),
    Subset(Subset),
    Bound(u64),
    Model(Vec<Lit>),
    Finished { summary: RunSummary, resident_memory: u64 },
    Failed(String),
}

impl<W: Write> Encoder<W> {
    pub fn job(
        &mut self,
        pass: usize,
        is_stopped: bool,
        values: &[OptionValue],
        task: Task<'_>,
    ) -> Result<()> {
        let Task { derivation, file_variables, parameters } = task;
        self.numbers(&[tag::JOB, pass as u64, is_stopped.into()])?;
        self.list(values, |encoder, value| {
            encoder.numbers(&[value.integer as u64, value.real.to_bits()])?;
            encoder.texts(&[&value.text])
        })?;
        self.numbers(&[parameters.seed, parameters.work_limit, parameters.memory_limit])?;
        self.numbers(&[parameters.objective.to_abi().into(), parameters.effort as u64])?;
        self.numbers(&[parameters.threads as u64, parameters.wants_findings.into()])?;
        self.anchor(parameters.focus)?;
        self.array(file_variables)?;
        self.rows(derivation.formula.clauses)?;
        self.array(derivation.formula.groups)?;
        // In a job each step is its own origin.
        self.proof_arrays(ProofView { origins: &[], ..derivation.proof })
    }

    /// The library's manifest, or why it cannot be loaded.
    pub fn greeting(&mut self, manifest: std::result::Result<&Manifest, &str>) -> Result<()> {
        self.texts(&[GREETING])?;
        self.numbers(&[manifest.is_ok().into()])?;
        match manifest {
            Ok(manifest) => {
                self.texts(&[&manifest.name, &manifest.version])?;
                self.list(&manifest.passes, Self::pass)?;
                self.list(&manifest.codes, Self::code)
            }
            Err(cause) => self.texts(&[cause]),
        }
    }

    pub fn reply(&mut self, reply: &Reply) -> Result<()> {
        match reply {
            Reply::Progress { done, total } => self.numbers(&[tag::PROGRESS, *done, *total]),
            Reply::Log(severity, message) => {
                self.numbers(&[tag::LOG, *severity as u64])?;
                self.texts(&[message])
            }
            Reply::Finding(finding) => self.finding(finding),
            Reply::Proof(proof) => self.proof(proof.view()),
            Reply::Subset(subset) => {
                self.numbers(&[tag::SUBSET, subset.unsatisfiable.into()])?;
                self.array(&subset.members.iter().map(|&member| member as u8).collect::<Vec<_>>())
            }
            Reply::Bound(bound) => self.numbers(&[tag::BOUND, *bound]),
            Reply::Model(literals) => {
                self.numbers(&[tag::MODEL])?;
                self.array(literals)
            }
            Reply::Finished { summary, resident_memory } => {
                let is_complete = summary.completion == Completion::Complete;
                self.numbers(&[tag::FINISHED, is_complete.into(), summary.work, *resident_memory])
            }
            Reply::Failed(cause) => {
                self.numbers(&[tag::FAILED])?;
                self.texts(&[cause])
            }
        }
    }

    /// A [`Reply::Proof`], straight from the plugin's arrays.
    pub fn proof(&mut self, proof: ProofView<'_>) -> Result<()> {
        self.numbers(&[tag::PROOF])?;
        self.proof_arrays(proof)
    }

    fn proof_arrays(&mut self, proof: ProofView<'_>) -> Result<()> {
        self.rows(proof.lemmas)?;
        self.rows(proof.hints)?;
        self.array(proof.origins)
    }

    fn anchor(&mut self, anchor: Anchor) -> Result<()> {
        let AnchorData { kind, index, cited } = anchor.to_abi();
        self.numbers(&[kind, index, cited].map(u64::from))
    }

    fn finding(&mut self, finding: &Finding) -> Result<()> {
        self.numbers(&[tag::FINDING])?;
        self.texts(&[&finding.code])?;
        self.anchor(finding.anchor)?;
        self.texts(&[&finding.message])?;
        self.numbers(&[finding.gain])?;
        self.list(&finding.related, |encoder, (anchor, message)| {
            encoder.anchor(*anchor)?;
            encoder.texts(&[message])
        })
    }

    fn pass(&mut self, pass: &PassInfo) -> Result<()> {
        self.texts(&[&pass.name, &pass.summary])?;
        self.numbers(&[pass.kind as u64, pass.scheduled_from.map_or(0, |effort| effort as u64)])?;
        self.numbers(&[pass.accepts_rat, pass.accepts_groups, pass.lints].map(u64::from))?;
        self.list(&pass.options, Self::option)
    }

    fn option(&mut self, option: &OptionSpec) -> Result<()> {
        self.texts(&[&option.name])?;
        match &option.kind {
            OptionKind::Flag => self.numbers(&[RESOLINT_OPTION_FLAG.into()]),
            OptionKind::Integer { minimum, maximum } => {
                self.numbers(&[RESOLINT_OPTION_INTEGER.into(), *minimum as u64, *maximum as u64])
            }
            OptionKind::Real => self.numbers(&[RESOLINT_OPTION_REAL.into()]),
            OptionKind::Choice(choices) => {
                self.numbers(&[RESOLINT_OPTION_CHOICE.into()])?;
                self.list(choices, |encoder, choice| encoder.texts(&[choice]))
            }
            OptionKind::Text => self.numbers(&[RESOLINT_OPTION_TEXT.into()]),
            _ => Err(malformed()),
        }?;
        self.texts(&[&option.default, &option.help])
    }

    fn code(&mut self, code: &Code) -> Result<()> {
        self.texts(&[&code.code])?;
        self.numbers(&[code.severity as u64])?;
        self.texts(&[&code.summary, &code.explanation, code.fix_title.as_deref().unwrap_or_default()])?;
        self.numbers(&[code.faded.into()])
    }
}

impl<R: Read> Decoder<R> {
    pub fn request(&mut self) -> Result<Request> {
        match self.tag()? {
            tag::JOB => Ok(Request::Job(Box::new(self.job()?))),
            tag::STOP => Ok(Request::Stop),
            _ => Err(malformed()),
        }
    }

    pub fn greeting(&mut self) -> Result<std::result::Result<Manifest, String>> {
        if self.text()? != GREETING {
            return Err(malformed());
        }
        if !self.flag()? {
            return Ok(Err(self.text()?));
        }
        let (name, version) = (self.text()?, self.text()?);
        Ok(Ok(Manifest { name, version, passes: self.list(Self::pass)?, codes: self.list(Self::code)? }))
    }

    pub fn reply(&mut self) -> Result<Reply> {
        Ok(match self.tag()? {
            tag::PROGRESS => Reply::Progress { done: self.number()?, total: self.number()? },
            tag::LOG => Reply::Log(self.constant(Severity::from_abi)?, self.text()?),
            tag::FINDING => Reply::Finding(self.finding()?),
            tag::PROOF => Reply::Proof(self.proof_arrays()?),
            tag::SUBSET => {
                let unsatisfiable = self.flag()?;
                let members: Option<_> = self.array()?.into_iter().map(Membership::from_abi).collect();
                Reply::Subset(Subset { members: members.ok_or_else(malformed)?, unsatisfiable })
            }
            tag::BOUND => Reply::Bound(self.number()?),
            tag::MODEL => Reply::Model(self.array()?),
            tag::FINISHED => {
                let completion = if self.flag()? { Completion::Complete } else { Completion::Partial };
                let summary = RunSummary { completion, work: self.number()? };
                Reply::Finished { summary, resident_memory: self.number()? }
            }
            tag::FAILED => Reply::Failed(self.text()?),
            _ => return Err(malformed()),
        })
    }

    fn job(&mut self) -> Result<OwnedJob> {
        Ok(OwnedJob {
            pass: self.number()? as usize,
            is_stopped: self.flag()?,
            values: self.list(|decoder| {
                let (integer, real) = (decoder.number()? as i64, f64::from_bits(decoder.number()?));
                Ok(OptionValue { integer, real, text: decoder.text()? })
            })?,
            parameters: Parameters {
                seed: self.number()?,
                work_limit: self.number()?,
                memory_limit: self.number()?,
                objective: self.constant(Objective::from_abi)?,
                effort: self.constant(Effort::from_abi)?,
                threads: self.number()? as usize,
                wants_findings: self.flag()?,
                focus: self.anchor()?,
            },
            file_variables: self.array()?,
            formula: Formula { clauses: self.rows()?, groups: self.array()? },
            proof: self.proof_arrays()?,
        })
    }

    fn proof_arrays(&mut self) -> Result<Proof> {
        Ok(Proof { lemmas: self.rows()?, hints: self.rows()?, origins: self.array()? })
    }

    fn anchor(&mut self) -> Result<Anchor> {
        let (kind, index, cited) = (self.constant(Some)?, self.constant(Some)?, self.constant(Some)?);
        Anchor::from_abi(AnchorData { kind, index, cited }).ok_or_else(malformed)
    }

    fn finding(&mut self) -> Result<Finding> {
        let mut finding = Finding::new(&self.text()?, self.anchor()?, self.text()?).gain(self.number()?);
        finding.related = self.list(|decoder| Ok((decoder.anchor()?, decoder.text()?)))?;
        Ok(finding)
    }

    fn pass(&mut self) -> Result<PassInfo> {
        let mut pass = PassInfo::new(&self.text()?, &self.text()?, self.constant(PassKind::from_abi)?);
        pass.scheduled_from = Effort::from_abi(self.constant(Some)?);
        (pass.accepts_rat, pass.accepts_groups, pass.lints) = (self.flag()?, self.flag()?, self.flag()?);
        pass.options = self.list(Self::option)?;
        Ok(pass)
    }

    fn option(&mut self) -> Result<OptionSpec> {
        let name = self.text()?;
        let kind = match self.constant(Some)? {
            RESOLINT_OPTION_FLAG => OptionKind::Flag,
            RESOLINT_OPTION_INTEGER => {
                OptionKind::Integer { minimum: self.number()? as i64, maximum: self.number()? as i64 }
            }
            RESOLINT_OPTION_REAL => OptionKind::Real,
            RESOLINT_OPTION_CHOICE => OptionKind::Choice(self.list(Self::text)?),
            RESOLINT_OPTION_TEXT => OptionKind::Text,
            _ => return Err(malformed()),
        };
        Ok(OptionSpec::new(&name, kind, self.text()?, &self.text()?))
    }

    fn code(&mut self) -> Result<Code> {
        let (name, severity) = (self.text()?, self.constant(Severity::from_abi)?);
        let mut code = Code::new(&name, severity, &self.text()?, &self.text()?);
        code.fix_title = Some(self.text()?).filter(|title| !title.is_empty());
        code.faded = self.flag()?;
        Ok(code)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::refuted_random_formula;

    fn encoded(write: impl FnOnce(&mut Encoder<&mut Vec<u8>>) -> Result<()>) -> Vec<u8> {
        let mut bytes = Vec::new();
        write(&mut Encoder::new(&mut bytes)).unwrap();
        bytes
    }

    #[test]
    fn a_manifest_arrives_unchanged() {
        let mut pass = PassInfo::new("a", "b", PassKind::FormulaToSubset);
        (pass.accepts_groups, pass.scheduled_from) = (true, Some(Effort::Max));
        pass.options = vec![
            OptionSpec::integer("c", -1, -5..=7, "d"),
            OptionSpec::choice("e", &["f", "g"], "h"),
            OptionSpec::new("i", OptionKind::Real, 0.5, "j"),
        ];
        let codes = vec![Code::new("k", Severity::Hint, "l", "m").fix("n").faded()];
        let manifest = Manifest { name: "o".into(), version: "p".into(), passes: vec![pass], codes };
        let bytes = encoded(|encoder| encoder.greeting(Ok(&manifest)));
        assert_eq!(Decoder::new(&*bytes, 1 << 20).greeting().unwrap(), Ok(manifest));
    }

    #[test]
    fn a_damaged_reply_is_refused_or_stays_within_its_allowance() {
        let (_, proof) = refuted_random_formula(1, 12);
        let bytes = encoded(|encoder| encoder.proof(proof.view()));
        let decode = |bytes: &[u8]| Decoder::new(bytes, bytes.len() as u64).reply();
        assert!(matches!(decode(&bytes), Ok(Reply::Proof(decoded)) if decoded == proof));
        for position in 0..bytes.len() {
            assert!(decode(&bytes[..position]).is_err());
            let mut damaged = bytes.clone();
            damaged[position] ^= 0x80;
            if let Ok(Reply::Proof(decoded)) = decode(&damaged) {
                assert_eq!(decoded.hints.iter().flatten().count(), proof.hints.iter().flatten().count());
            }
        }
    }
}

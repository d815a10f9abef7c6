//! From a worker to the daemon, during a job.

use std::io::{Read, Result, Write};

use resolint_plugin_api::{Lit, Proof, ProofView, sdk::*};

use super::tag;
use crate::{
    RunSummary,
    worker::wire::{Decoder, Encoder, malformed},
};

pub enum Reply {
    Progress { done: u64, total: u64 },
    Log(Severity, String),
    Finding(Finding),
    Proof(Proof),
    Steps(Vec<u32>),
    Subset(Subset),
    Bound(u64),
    Model(Vec<Lit>),
    Finished { summary: RunSummary, resident_memory: u64 },
    Failed(String),
}

impl<W: Write> Encoder<W> {
    pub fn reply(&mut self, reply: &Reply) -> Result<()> {
        match reply {
            Reply::Progress { done, total } => self.numbers(&[tag::PROGRESS, *done, *total]),
            Reply::Log(severity, message) => {
                self.numbers(&[tag::LOG, *severity as u64])?;
                self.texts(&[message])
            }
            Reply::Finding(finding) => self.finding(finding),
            Reply::Proof(proof) => self.proof(proof.view()),
            Reply::Steps(steps) => {
                self.numbers(&[tag::STEPS])?;
                self.array(steps)
            }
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
}

impl<R: Read> Decoder<R> {
    pub fn reply(&mut self) -> Result<Reply> {
        Ok(match self.tag()? {
            tag::PROGRESS => Reply::Progress { done: self.number()?, total: self.number()? },
            tag::LOG => Reply::Log(self.constant(Severity::from_abi)?, self.text()?),
            tag::FINDING => Reply::Finding(self.finding()?),
            tag::PROOF => Reply::Proof(self.proof_arrays()?),
            tag::STEPS => Reply::Steps(self.array()?),
            tag::SUBSET => {
                let unsatisfiable = self.flag()?;
                let members: Option<_> = self.array()?.into_iter().map(Membership::from_abi).collect();
                Reply::Subset(Subset::new(members.ok_or_else(malformed)?, unsatisfiable))
            }
            tag::BOUND => Reply::Bound(self.number()?),
            tag::MODEL => Reply::Model(self.array()?),
            tag::FINISHED => {
                let completion = if self.flag()? { Completion::Complete } else { Completion::Partial };
                let summary = RunSummary { completion, work: self.number()?, ran_out_of_time: false };
                Reply::Finished { summary, resident_memory: self.number()? }
            }
            tag::FAILED => Reply::Failed(self.text()?),
            _ => return Err(malformed()),
        })
    }

    fn finding(&mut self) -> Result<Finding> {
        let mut finding = Finding::new(&self.text()?, self.anchor()?, self.text()?).gain(self.number()?);
        finding.related = self.list(|decoder| Ok((decoder.anchor()?, decoder.text()?)))?;
        Ok(finding)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::refuted_random_formula;

    #[test]
    fn a_damaged_reply_is_refused_or_stays_within_its_allowance() {
        let (_, proof) = refuted_random_formula(1, 12);
        let mut bytes = Vec::new();
        Encoder::new(&mut bytes).proof(proof.view()).unwrap();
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

//! From the daemon to a worker.

use std::io::{Read, Result, Write};

use resolint_plugin_api::{Formula, Mapping, Objective, Proof, ProofView, Witnesses, sdk::*};

use super::tag;
use crate::{
    Task,
    worker::wire::{Decoder, Encoder, malformed},
};

/// A whole message: asks the running pass to stop.
pub const STOP: [u8; 8] = tag::STOP.to_ne_bytes();

pub enum Request {
    Job(Box<OwnedJob>),
    Stop,
}

pub struct OwnedJob {
    /// The position of the pass in the manifest.
    pub pass: usize,
    pub is_stopped: bool,
    pub is_compressed: bool,
    pub has_exports: bool,
    pub imports: Vec<Import>,
    pub witnesses: Witnesses,
    pub values: Vec<OptionValue>,
    pub parameters: Parameters,
    pub file_variables: Vec<u32>,
    pub formula: Formula,
    pub proof: Proof,
}

impl<W: Write> Encoder<W> {
    pub fn job(
        &mut self,
        pass: usize,
        is_stopped: bool,
        values: &[OptionValue],
        task: Task<'_>,
    ) -> Result<()> {
        let Task { derivation, witnesses, file_variables, parameters, is_compressed, has_exports, imports } =
            task;
        self.numbers(&[tag::JOB, pass as u64, is_stopped.into(), is_compressed.into(), has_exports.into()])?;
        self.array(imports)?;
        self.list(&Vec::from_iter(witnesses.iter()), |encoder, &(step, witness)| {
            encoder.numbers(&[step as u64])?;
            encoder.array(witness)
        })?;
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
        // The origins are not sent: the worker gives each step its own position as origin.
        self.proof_arrays(ProofView { origins: &[], ..derivation.proof })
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

    fn job(&mut self) -> Result<OwnedJob> {
        Ok(OwnedJob {
            pass: self.number()? as usize,
            is_stopped: self.flag()?,
            is_compressed: self.flag()?,
            has_exports: self.flag()?,
            imports: self.array()?,
            witnesses: Witnesses::from_iter(
                self.list(|decoder| Ok((decoder.number()? as usize, decoder.array::<Mapping>()?)))?,
            ),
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
}

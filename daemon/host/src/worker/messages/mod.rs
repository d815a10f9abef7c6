//! What the daemon and a worker say to each other: a greeting, then requests and their replies.

mod greeting;
mod reply;
mod request;

use std::io::{Read, Result, Write};

pub use reply::Reply;
pub use request::{OwnedJob, Request, STOP};
use resolint_plugin_api::{Proof, ProofView, abi::AnchorData, sdk::Anchor};

use super::wire::{Decoder, Encoder, malformed};

/// Opens each request and reply.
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
    pub const STEPS: u64 = 12;
}

impl<W: Write> Encoder<W> {
    fn proof_arrays(&mut self, proof: ProofView<'_>) -> Result<()> {
        self.rows(proof.lemmas)?;
        self.rows(proof.hints)?;
        self.array(proof.origins)
    }

    fn anchor(&mut self, anchor: Anchor) -> Result<()> {
        let AnchorData { kind, index, cited } = anchor.to_abi();
        self.numbers(&[kind, index, cited].map(u64::from))
    }
}

impl<R: Read> Decoder<R> {
    fn proof_arrays(&mut self) -> Result<Proof> {
        Ok(Proof { lemmas: self.rows()?, hints: self.rows()?, origins: self.array()? })
    }

    fn anchor(&mut self) -> Result<Anchor> {
        let (kind, index, cited) = (self.constant(Some)?, self.constant(Some)?, self.constant(Some)?);
        Anchor::from_abi(AnchorData { kind, index, cited }).ok_or_else(malformed)
    }
}

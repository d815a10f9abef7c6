//! The parts that both requests and replies have.

use std::io::{Read, Result, Write};

use resolint_plugin_api::{Proof, ProofView, abi::AnchorData, sdk::Anchor};

use crate::worker::wire::{Decoder, Encoder, malformed};

impl<W: Write> Encoder<W> {
    pub(super) fn proof_arrays(&mut self, proof: ProofView<'_>) -> Result<()> {
        self.rows(proof.lemmas)?;
        self.rows(proof.hints)?;
        self.array(proof.origins)
    }

    pub(super) fn anchor(&mut self, anchor: Anchor) -> Result<()> {
        let AnchorData { kind, index, cited } = anchor.to_abi();
        self.numbers(&[kind, index, cited].map(u64::from))
    }
}

impl<R: Read> Decoder<R> {
    pub(super) fn proof_arrays(&mut self) -> Result<Proof> {
        Ok(Proof { lemmas: self.rows()?, hints: self.rows()?, origins: self.array()? })
    }

    pub(super) fn anchor(&mut self) -> Result<Anchor> {
        let (kind, index, cited) = (self.constant(Some)?, self.constant(Some)?, self.constant(Some)?);
        Anchor::from_abi(AnchorData { kind, index, cited }).ok_or_else(malformed)
    }
}

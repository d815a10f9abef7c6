//! How many bytes a proof would take on the disk.

use std::io::{self, Write};

use super::{
    compressor::Compressor,
    deletions::Deletions,
    proof::{ProofWriter, write_lemmas},
};
use crate::{Compression, Numbering, ProofFormat, Redundancy, Steps};

/// The form in which a proof is stored.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Storage {
    pub format: ProofFormat,
    pub compression: Option<Compression>,
}

impl Storage {
    /// Whether what repeats an earlier part of the file takes next to no bytes.
    pub fn is_compressed(self) -> bool {
        self.compression.is_some() || self.format == ProofFormat::Pack
    }

    /// Of DRAT, only the lemmas count. For a compressed file or a pack it is what zstd leaves, which is some tens of times
    /// quicker to find out and ranks proofs much as they do.
    pub fn estimated_bytes(self, proof: Steps<'_>) -> u64 {
        let format = match self.format {
            ProofFormat::Pack => ProofFormat::DratBinary,
            // TraceCheck takes what LRAT does, but could refuse a step.
            ProofFormat::TraceCheck => ProofFormat::Lrat,
            format => format,
        }
        .allowing(Redundancy::of(proof.witnesses()));
        let count = || {
            let numbering = Numbering::default();
            let mut sink = Compressor::new(self.is_compressed().then_some(Compression::Zstd), Counter(0))?;
            if format.is_hintless() {
                write_lemmas(&mut sink, format, proof, &numbering)?;
            } else {
                ProofWriter::new(format, proof, &Deletions::of_steps(proof)?, &numbering)?
                    .write_all(&mut sink)?;
            }
            io::Result::Ok(sink.finish()?.0)
        };
        count().unwrap_or(u64::MAX)
    }

    /// The length of the file that is written for the fewest bytes, were its variables not renumbered.
    pub fn stored_bytes(self, proof: Steps<'_>) -> u64 {
        let count = || {
            let (deletions, numbering) = (Deletions::of_steps(proof)?, Numbering::default());
            let mut sink = Compressor::new(self.compression, Counter(0))?;
            ProofWriter::new(self.format, proof, &deletions, &numbering)?
                .sparing_bytes()?
                .write_all(&mut sink)?;
            io::Result::Ok(sink.finish()?.0)
        };
        count().unwrap_or(u64::MAX)
    }
}

struct Counter(u64);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

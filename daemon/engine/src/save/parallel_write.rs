//! Writes a proof with two threads.

use std::{
    io::{self, Write},
    sync::mpsc,
};

use resolint_formats::ProofWriter;
use resolint_system::cores::side_by_side;

/// How many encoded chunks may wait for their turn.
const BACKLOG: usize = 4;

/// Returns the bytes written.
pub(crate) fn write_in_parallel(
    writer: &ProofWriter<'_>,
    sink: &mut dyn Write,
    threads: usize,
) -> io::Result<u64> {
    let chunks = &writer.chunks();
    if threads == 1 || chunks.len() < 2 {
        return writer.write_all(sink);
    }
    // This thread also does the writing, so it encodes only one chunk in three.
    let is_own = |index: usize| index.is_multiple_of(3);
    let (to_writer, encoded) = mpsc::channel::<io::Result<Vec<u8>>>();
    let (to_encoder, spent) = mpsc::channel();
    let write = move || {
        chunks.iter().enumerate().try_fold(0, |written, (index, steps)| {
            if is_own(index) {
                return Ok(written + writer.write(sink, steps.clone())?);
            }
            let bytes = encoded.recv().map_err(io::Error::other)??;
            let written = sink.write_all(&bytes).map(|()| written + bytes.len() as u64);
            // The encoder may have finished.
            _ = to_encoder.send(bytes);
            written
        })
    };
    let encode = move || {
        let theirs = chunks.iter().enumerate().filter(|(index, _)| !is_own(*index));
        let buffers = std::iter::repeat_with(Vec::new).take(BACKLOG).chain(spent);
        for ((_, steps), mut bytes) in theirs.zip(buffers) {
            bytes.clear();
            if to_writer.send(writer.write(&mut bytes, steps.clone()).map(|_| bytes)).is_err() {
                break;
            }
        }
    };
    side_by_side(write, encode).0
}

#[cfg(test)]
mod tests {
    use resolint_formats::{Deletions, Numbering, ProofFormat, write_proof};
    use resolint_plugin_api::{Derivation, Formula, Proof};

    use super::*;

    #[test]
    fn two_threads_write_the_same_bytes_and_stop_at_a_failure() {
        let formula = Formula::from_dimacs([[1], [-1]]);
        let hints: Vec<_> = (0..5000).map(|step| vec![step + 1; 100]).collect();
        let proof = Proof::from_dimacs(hints.iter().map(|hints| (&[1][..], &hints[..])));
        let (derivation, numbering) = (Derivation::new(formula.view(), proof.view()), Numbering::default());
        let deletions = Deletions::of(derivation);
        for &format in ProofFormat::WRITTEN {
            let writer = ProofWriter::new(format, derivation.into(), &deletions, &numbering).unwrap();
            let (mut by_one, mut by_two) = (Vec::new(), Vec::new());
            write_proof(&mut by_one, format, derivation, &numbering).unwrap();
            assert_eq!(write_in_parallel(&writer, &mut by_two, 2).unwrap(), by_one.len() as u64);
            assert!(by_one == by_two);
            assert!(write_in_parallel(&writer, &mut &mut by_two[..100], 2).is_err());
        }
    }
}

use resolint_formats::{Code, Expected, Kind, Numbering, ProofFormat, detect, read_unelaborated};

use crate::{assert_showable, source};

/// Decoding takes some hundred decisions for each bit at worst, so longer data would only be slow.
const MOST_DATA: usize = 64;

/// The input is read as a pack, and then as the data of one whose checksums are right, or none would get past those.
pub fn pack(input: &[u8]) {
    read(input);
    let Some((&levels, data)) = input.split_first() else { return };
    let data = &data[..data.len().min(MOST_DATA)];
    let mut pack = [&b"\x89RPACK\r\n\x01\x00"[..], &[2 + levels % 31], &[0; 17]].concat();
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(&pack);
    pack.extend(checksum.clone().finalize().to_le_bytes());
    for block in [data, &[]] {
        checksum.update(block);
        pack.extend([block.len() as u16, !(block.len() as u16)].map(u16::to_le_bytes).as_flattened());
        pack.extend(block);
        pack.extend(checksum.clone().finalize().to_le_bytes());
    }
    read(&pack);
}

fn read(bytes: &[u8]) {
    let (source, kind) = (source(bytes), Kind::Proof(ProofFormat::Pack));
    if detect(&source, Expected::Proof).ok() == Some(kind)
        && let Ok(file) = read_unelaborated(&source, ProofFormat::Pack, &mut Numbering::default())
    {
        assert_showable(&source, kind, &file.problems);
        let ends_empty = file.unelaborated.clauses.iter().next_back().is_some_and(<[_]>::is_empty);
        // Reading goes on after a malformed witness, and so may still reach the empty clause.
        let has_bad_witness = file.problems.listed().iter().any(|problem| problem.code == Code::Syntax);
        assert!(has_bad_witness || ends_empty != file.problems.has_errors());
    }
}

//! The first 32 bytes of a pack, and what can be wrong with one.

use std::io::{self, ErrorKind, Read};

use resolint_plugin_api::FormulaView;

use crate::Numbering;

/// The first byte is not ASCII and the line break is a CRLF, so a transfer as text shows at once.
const MAGIC: [u8; 8] = *b"\x89RPACK\r\n";
/// Version 2 adds witnesses. A proof without any is written as version 1.
const VERSION: u16 = 2;
const LENGTH: usize = 32;

/// Why a pack cannot be read.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum PackFault {
    #[error("the pack is cut off at byte {0}")]
    CutOff(u64),
    #[error("the pack is damaged: the checksum of its header is wrong")]
    DamagedHeader,
    #[error("the pack is damaged: the checksum of the block at byte {0} is wrong")]
    DamagedBlock(u64),
    #[error("the pack is damaged: other data follows its end, at byte {0}")]
    Overlong(u64),
    #[error("the pack is damaged: its checksums are right, but it does not decode")]
    Malformed,
    #[error(
        "the pack has version {0}, and this release reads versions up to {VERSION}; a later one is needed"
    )]
    LaterVersion(u16),
}

impl From<PackFault> for io::Error {
    fn from(fault: PackFault) -> Self {
        Self::new(ErrorKind::InvalidData, fault)
    }
}

/// Whether a file begins as a pack does. One wrong byte is allowed, so that its reader gets to report the damage.
pub(crate) fn is_pack(head: &[u8]) -> bool {
    let wrong = head.iter().zip(MAGIC).filter(|&(&byte, expected)| byte != expected).count();
    !head.is_empty() && wrong <= usize::from(head.len() >= MAGIC.len())
}

/// Tells one formula from another, whatever the order of its clauses and their literals.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Fingerprint {
    pub clauses: u64,
    hash: u64,
}

impl Fingerprint {
    pub fn of(formula: FormulaView<'_>, numbering: &Numbering) -> Self {
        let mut codes = Vec::new();
        let hash = formula.clauses.iter().fold(0, |sum: u64, clause| {
            numbering.sorted_codes(clause, &mut codes);
            sum.wrapping_add(codes.iter().fold(mix(0), |hash, &code| mix(hash ^ u64::from(code))))
        });
        Self { clauses: formula.clauses.len() as u64, hash }
    }
}

/// Spreads each bit over the word, with 2^64 over the golden ratio.
#[inline]
pub(super) fn mix(number: u64) -> u64 {
    const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    let product = number.wrapping_add(1).wrapping_mul(FACTOR);
    (product ^ product >> 32).wrapping_mul(FACTOR)
}

pub(crate) struct Header {
    /// The bits of the highest literal's code, from 2 to 32.
    pub(super) levels: u32,
    pub(super) has_witnesses: bool,
    pub fingerprint: Fingerprint,
}

impl Header {
    pub(super) const LENGTH: u64 = LENGTH as u64;

    /// Without the checksum, which the blocks add.
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let Fingerprint { clauses, hash } = self.fingerprint;
        let (version, levels) =
            ((1 + u16::from(self.has_witnesses)).to_le_bytes(), (self.levels as u16).to_le_bytes());
        [&MAGIC[..], &version, &levels, &clauses.to_le_bytes(), &hash.to_le_bytes()].concat()
    }

    pub(crate) fn read(stored: &mut dyn Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        if stored.take(Self::LENGTH).read_to_end(&mut bytes)? < LENGTH {
            return Err(PackFault::CutOff(bytes.len() as u64).into());
        }
        let number = |start: usize, end: usize| {
            bytes[start..end].iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
        };
        let (version, levels) = (number(8, 10) as u16, number(10, 12) as u32);
        if number(28, 32) != u64::from(crc32fast::hash(&bytes[..28])) || bytes[..8] != MAGIC {
            Err(PackFault::DamagedHeader.into())
        } else if version > VERSION {
            Err(PackFault::LaterVersion(version).into())
        } else if version == 0 || !(2..=32).contains(&levels) {
            Err(PackFault::Malformed.into())
        } else {
            Ok(Self {
                levels,
                has_witnesses: version == 2,
                fingerprint: Fingerprint { clauses: number(12, 20), hash: number(20, 28) },
            })
        }
    }
}

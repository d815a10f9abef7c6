//! The limits on input. Beyond them a reader stops with [`Error::Limit`](crate::Error::Limit).

use std::{fmt, sync::LazyLock};

use resolint_plugin_api::{ClauseIndex, Var};
use resolint_system::memory;

/// The highest variable or group number.
pub const VARIABLE: u64 = Var::MAX as u64;
/// The highest clause id.
pub const ID: u64 = i64::MAX as u64;
/// Input clauses and steps together.
pub const CLAUSES: u64 = ClauseIndex::LIMIT as u64 - 1;
/// The literals or the hints of one step.
pub const STEP_LENGTH: u64 = 1 << 27;
/// The size of a file once it is decompressed.
pub const DECODED_BYTES: u64 = 1 << 40;
/// How many times its size a compressed file may grow to, once it has passed [`EXPANSION_FLOOR`].
pub const EXPANSION: u64 = 500;
/// Up to this size any rate of compression is accepted.
pub const EXPANSION_FLOOR: u64 = 1 << 30;
/// The problems of one code that are listed for a file. The rest are only counted.
pub const PROBLEMS_PER_CODE: usize = 100;
/// A reader stops after this many errors.
pub const ERRORS: u64 = 10_000;

/// In bytes, half of what the machine, the container or the limit on address space allows: the default of
/// all memory limits.
pub fn memory() -> u64 {
    const WHERE_UNKNOWN: u64 = 64 << 30;
    static MEMORY: LazyLock<u64> =
        LazyLock::new(|| memory::available().map_or(WHERE_UNKNOWN, |bytes| bytes / 2));
    *MEMORY
}

/// Which limit a file exceeds.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Limit {
    Variable,
    Id,
    Clauses,
    StepLength,
    DecodedBytes,
    Expansion,
    Memory,
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable => write!(formatter, "a variable or group is above the limit of {VARIABLE}"),
            Self::Id => write!(formatter, "a number is above the limit of {ID}"),
            Self::Clauses => write!(formatter, "there are more clauses than the limit of {CLAUSES}"),
            Self::StepLength => write!(formatter, "a step is longer than the limit of {STEP_LENGTH} numbers"),
            Self::DecodedBytes => {
                write!(formatter, "the file is larger than the limit of {} GiB", DECODED_BYTES >> 30)
            }
            Self::Expansion => {
                write!(
                    formatter,
                    "the file decompresses to more than the limit of {EXPANSION} times its size"
                )
            }
            Self::Memory => write!(formatter, "the file needs more memory than the limit allows"),
        }
    }
}

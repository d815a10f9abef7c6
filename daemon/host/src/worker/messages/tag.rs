//! The number that opens each request and reply.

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

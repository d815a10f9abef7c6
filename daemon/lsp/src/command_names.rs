//! The names of the commands of `workspace/executeCommand`.

pub const APPLY_FIX: &str = "resolint.applyFix";
pub const CHECK_FILE: &str = "resolint.checkFile";
pub const COMPRESS_FILE: &str = "resolint.compressFile";
pub const DERIVATION: &str = "resolint.derivation";
pub const EXPLAIN: &str = "resolint.explain";
pub const PAIR: &str = "resolint.pair";
pub const ALL: [&str; 6] = [APPLY_FIX, CHECK_FILE, COMPRESS_FILE, DERIVATION, EXPLAIN, PAIR];

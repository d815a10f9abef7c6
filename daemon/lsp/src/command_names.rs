//! The names of the commands of `workspace/executeCommand`.

pub const APPLY_FIX: &str = "resolint.applyFix";
pub const BACKBONE: &str = "resolint.backbone";
pub const CHECK_FILE: &str = "resolint.checkFile";
pub const COMPRESS_FILE: &str = "resolint.compressFile";
pub const DERIVATION: &str = "resolint.derivation";
pub const DIFF: &str = "resolint.diff";
pub const EXPLAIN: &str = "resolint.explain";
pub const GO_TO_FINDING: &str = "resolint.goToFinding";
pub const PAIR: &str = "resolint.pair";
pub const VIEW: &str = "resolint.view";
pub const WHY_FORCED: &str = "resolint.whyForced";
pub const ALL: [&str; 11] = [
    APPLY_FIX,
    BACKBONE,
    CHECK_FILE,
    COMPRESS_FILE,
    DERIVATION,
    DIFF,
    EXPLAIN,
    GO_TO_FINDING,
    PAIR,
    VIEW,
    WHY_FORCED,
];

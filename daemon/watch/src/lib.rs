//! Compresses the proofs that appear in watched folders.

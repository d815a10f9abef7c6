//! What the tests and benchmarks share.

mod background;
pub mod bench;
mod checkers;
mod dimacs;
pub mod editor;
mod families;
mod generate;
mod native;
mod odd_proofs;
mod oracle;
mod passes;
mod places;
mod rat_shapes;
mod real;
mod referee;
mod refutations;
mod sandbox;
mod witness_shapes;

pub use background::{Background, eventually};
pub use checkers::{RealChecker, stored_certificate, with_solver};
pub use dimacs::{catalogue_formula, cnf_text, lrat_text};
pub use families::{multiplier_miter, mutilated_chessboard};
pub use generate::{mutate, seeded};
pub use native::{build_c_plugin, build_c_plugin_against, build_faulty_plugin};
pub use odd_proofs::{ODD_PROOFS, OddProof};
pub use oracle::{assert_verified, is_satisfiable, models, satisfies};
pub use passes::{Heard, linked_pass, run_pass};
pub use places::{checkout, corpus, plugin_library};
pub use rat_shapes::{Stage, rat_refutation};
pub use real::{Kept, RealProof};
pub use referee::referee;
pub use refutations::{Refutation, read_table, unpack};
pub use resolint_host::samples::*;
pub use sandbox::{Run, Sandbox};
pub use witness_shapes::{any_witness_step, image_of, is_sr, propagate, witness_refutation};

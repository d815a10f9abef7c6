//! Formulas and proofs as flat arrays, laid out as they cross the ABI.

mod figures;
mod formula;
mod index;
mod literal;
mod needed;
mod proof;
mod rows;
mod witness;

pub use figures::{Figures, Objective};
pub use formula::{Formula, FormulaView};
pub use index::{ClauseIndex, Hint, Origin};
pub use literal::{Lit, Var};
pub use needed::Needed;
pub use proof::{Derivation, Proof, ProofView, RatCases, split_rat_hints};
pub use rows::{Rows, RowsView};
pub use witness::{Mapping, Witnesses};

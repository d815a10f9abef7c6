//! The trusted proof checker: the only code that may call a proof verified.
//!
//! A step is accepted if its lemma follows by unit propagation along its hints (RUP), or is a
//! resolution asymmetric tautology (RAT) on its first literal. Both keep a satisfiable formula
//! satisfiable, so a derived empty clause shows that the formula is not.

#![forbid(unsafe_code)]

mod clause;
mod copies;
mod live;
mod slots;
mod step;
mod whole;

pub use copies::Precedent;
pub use live::LiveChecker;
pub use step::{Fault, Rule};
pub use whole::{Report, Settings, check, recheck};

//! The trusted proof checker: the only code that may call a proof verified.
//!
//! A step is accepted if its lemma follows by unit propagation along its hints (RUP), is a resolution
//! asymmetric tautology (RAT) on its first literal, or is redundant by its witness (PR and SR). All keep a
//! satisfiable formula satisfiable, so a derived empty clause shows that the formula is not.
//!
//! A [`VerifiedProof`] holds such a refutation together with its formula. It comes from checking a
//! proof in memory, or from a [`RecordingChecker`] that is given one step at a time. Where a verdict
//! is enough, [`check`], [`LiveChecker`] and [`BackwardChecker`] keep nothing.

#![forbid(unsafe_code)]

mod backward;
mod clause;
mod live;
mod model;
mod normalize;
mod recording;
mod slots;
mod step;
mod unchanged;
mod verified;
mod whole;
mod witness;

pub use backward::BackwardChecker;
pub use live::LiveChecker;
pub use model::{ModelFault, check_model};
pub use recording::RecordingChecker;
pub use step::{Fault, Rule};
pub use verified::{Rejection, VerifiedProof};
pub use whole::{Report, Settings, check};
pub use witness::{Image, Substitution};

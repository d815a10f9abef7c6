//! What the plugins share.
//!
//! A proof pass is a function from a [`Derivation`](resolint_plugin_api::Derivation) and a [`Context`]
//! to a proof. It reads steps through a [`Trail`], which turns any valid step into an exact
//! [`Chain`], and writes them through a [`Rewriter`]. Except for [`trim`], whatever reads a proof here
//! expects a valid one without RAT steps that ends with the empty clause.

mod chain;
mod citations;
mod clauses;
mod context;
mod cursors;
mod exports;
mod lists;
mod marks;
mod plan;
mod renaming;
mod rewriter;
mod safe;
mod sorted;
mod trail;
mod trim;

pub use chain::{Chain, Link, Resolver};
pub use citations::Citations;
pub use clauses::{Clauses, needed_steps, step_size, use_counts};
pub use context::{Context, LEMMA_COST, lemma_cost_option, run_pass, run_with_context};
pub use cursors::Cursors;
pub use exports::{EXPORTS, has_exports, is_exports, run_window_pass};
pub use lists::LiteralLists;
pub use marks::Marks;
pub use plan::Plan;
pub use renaming::Renaming;
pub use rewriter::{Rewriter, tighten};
pub use safe::SafeLiterals;
pub use sorted::{append_sorted, opposed_variable};
pub use trail::{Status, Trail};
pub use trim::trim;

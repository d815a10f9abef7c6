//! What a pass that rewrites proofs needs. The shipped passes are written with it.
//!
//! An algorithm is a function from a [`Derivation`](crate::Derivation) and a [`Context`] to a proof, and [`run_pass`] makes
//! a pass of it.
//!
//! | To | Use |
//! |---|---|
//! | get a step's pivots and resolvents | a [`Chain`], from [`Rewriter::replay`] or [`Trail::replay`] |
//! | see who cites a lemma, and what it costs | [`use_counts`], [`Citations`], [`step_size`] |
//! | build a proof from the first step on, with indices remapped | [`Rewriter`] |
//! | decide from the last step back, and let lemmas gain literals | [`Plan`] |
//! | put a solver's proof in the place of a step | [`Rewriter::splice`] |
//!
//! This algorithm lets a solver derive each long step again from the same clauses, and keeps what is shorter:
//!
//! ```
//! use resolint_plugin_api::{Derivation, Proof, sdk::{rewriting::*, *}};
//!
//! fn solve_steps(old: Derivation<'_>, sat: Sat, context: &mut Context<'_>) -> Proof {
//!     let (mut rewriter, mut chain) = (Rewriter::new(old, context), Chain::default());
//!     for step in needed_steps(old, &use_counts(old)) {
//!         if !rewriter.replay(step, &mut chain) {
//!             continue;
//!         }
//!         if chain.links.len() > 20 && context.spend(100 * chain.links.len()) {
//!             let given = Vec::from_iter(chain.links.iter().map(|link| link.clause));
//!             let assumptions = Vec::from_iter(chain.literals.iter().map(|&literal| !literal));
//!             let mut solver = sat.tracing_solver(context.parameters.seed);
//!             given.iter().for_each(|&clause| solver.add_clause(&rewriter.clauses()[clause]));
//!             solver.solve(Query { assumptions: &assumptions, ..Query::default() });
//!             let shorter = solver.proof().filter(|traced| traced.hints.items().len() < given.len());
//!             if let Some(lemma) = shorter.and_then(|traced| rewriter.splice(&given, traced)) {
//!                 rewriter.set_image(old.lemma_of(step), lemma);
//!                 continue;
//!             }
//!         }
//!         rewriter.commit(step, &chain);
//!     }
//!     rewriter.finish()
//! }
//!
//! fn run(job: &Job<'_>, host: &Host<'_>) -> Result<Completion, String> {
//!     let sat = host.sat()?;
//!     run_pass(job, host, |old, context| solve_steps(old, sat, context))
//! }
//! ```
//!
//! Except for [`trim`], all of this expects what a pass gets unless it asks for more: a valid proof without RAT steps that
//! ends with the empty clause.

mod chain;
mod citations;
mod clauses;
mod context;
mod exports;
mod marks;
mod plan;
mod renaming;
mod rewriter;
mod trail;
mod trim;

pub use chain::{Chain, Link, Resolver};
pub use citations::Citations;
pub use clauses::{Clauses, needed_steps, step_size, use_counts};
pub use context::{Context, LEMMA_COST, lemma_cost_option, run_pass, run_with_context};
pub use exports::{EXPORTS, has_exports, is_exports, run_window_pass};
pub use marks::Marks;
pub use plan::Plan;
pub use renaming::Renaming;
pub use rewriter::{Rewriter, tighten};
pub use trail::{Status, Trail};
pub use trim::trim;

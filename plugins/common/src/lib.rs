//! The data structures that several of our plugins share. What every pass needs is in
//! [`resolint_plugin_api::sdk::rewriting`].

mod cursors;
mod lists;
mod safe;
mod sorted;

pub use cursors::Cursors;
pub use lists::LiteralLists;
/// Release 1.0 has these here.
pub use resolint_plugin_api::sdk::rewriting::{Context, trim};
pub use safe::SafeLiterals;
pub use sorted::{append_sorted, opposed_variable};

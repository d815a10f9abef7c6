//! Runs the passes of a shared library in worker processes.
//!
//! A worker is a program that calls [`serve_if_worker`], started with the arguments
//! `plugin-worker LIBRARY MEMORY_LIMIT`. It opens that one library, describes it, and then does one job at a
//! time. A crash, a hang or a memory blow-up therefore costs one run, and reloading a library is starting a
//! new worker. This guards against mistakes, not malice: the worker has all the rights of the user.

mod isolation;
mod messages;
mod pool;
mod printed;
mod process;
mod protocol;
mod serve;
mod supervise;
mod wire;

pub use isolation::Isolation;
pub(crate) use pool::Pool;
pub use serve::{serve_if_asked, serve_if_worker};

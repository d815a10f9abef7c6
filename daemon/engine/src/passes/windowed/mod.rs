//! Runs passes on a proof that lies in a scratch file, a window of steps at a time.

pub(crate) mod rounds;
mod run;
mod sweep;
mod window;

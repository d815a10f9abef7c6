//! What the daemon and a worker say to each other: a handshake, then requests and their replies.

mod handshake;
mod parts;
mod reply;
mod request;
mod tag;

pub use reply::Reply;
pub use request::{OwnedJob, Request, STOP};

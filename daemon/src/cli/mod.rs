//! The command line. Each command has a file with its arguments, its work and its report.

mod check;
mod check_folders;
pub mod command;
mod compress;
mod explain;
mod failure;
mod flags;
mod input;
mod lean;
mod lint;
mod lsp;
mod manual;
mod mes;
mod output;
mod plugins;
mod progress;
mod proof_output;
mod prove;
mod render;
mod report;
mod session;
mod shorten;
mod statistics;
mod summary;
mod watch;
mod why;

//! The module `resolint._native`. The Python half gives it types and names; a job's options and its result cross as JSON.

#![cfg(feature = "module")]

mod failure;
mod jobs;
mod supervise;
mod values;

use std::{ffi::OsString, process::ExitCode};

use pyo3::prelude::*;
use resolint_engine::process;

#[global_allocator]
static ALLOCATOR: process::Allocator = process::Allocator;

/// Says which command starts the command line in a new process, as workers need.
#[pyfunction]
fn embed(command: Vec<OsString>) {
    process::embed(command);
}

/// Runs the command line, and gives its exit code.
#[pyfunction]
fn main(python: Python<'_>, arguments: Vec<OsString>) -> Option<u8> {
    let exit = python.detach(|| supervise::with_full_stack(|| resolint::main_with(&arguments)));
    (0..=u8::MAX).find(|&code| ExitCode::from(code) == exit)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<values::Input>()?;
    module.add_class::<values::Kept>()?;
    module.add_function(wrap_pyfunction!(embed, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(supervise::run, module)?)
}

//! Finds, loads and runs plugins.

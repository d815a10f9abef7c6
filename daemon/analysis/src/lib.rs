//! Runs pipelines and turns their results into findings and fixes.

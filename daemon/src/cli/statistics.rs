//! The report of `check --stats`.

use resolint_engine::{Lengths, Statistics, text::grouped};
use serde_json::json;

use super::session::Session;

/// As comment lines, so that the verdict stays the only other line of the output.
pub fn report(statistics: &Statistics, inputs: usize, session: &mut Session) {
    let lengths = |lengths: Lengths| {
        format!("mean {:.1}, median {}, max {}", lengths.mean, lengths.median, lengths.max)
    };
    let share = |part: u64, whole: u64| {
        format!("{} ({:.1}%)", grouped(part), 100.0 * part as f64 / whole.max(1) as f64)
    };
    let rows = [
        ("lemmas", Some(grouped(statistics.lemmas))),
        ("deletions", Some(grouped(statistics.deletions))),
        ("RAT steps", statistics.rat_steps.map(grouped)),
        ("witness steps", Some(grouped(statistics.witness_steps))),
        ("used lemmas", statistics.used_lemmas.map(|used| share(used, statistics.lemmas))),
        ("used input clauses", statistics.used_inputs.map(|used| share(used, inputs as u64))),
        ("lemma length", Some(lengths(statistics.lemma_lengths))),
        ("chain length", statistics.chain_lengths.map(lengths)),
        ("peak of live clauses", Some(grouped(statistics.peak_live))),
    ];
    for (name, value) in rows {
        value.into_iter().for_each(|value| session.report.state(&format!("c {name:22}{value}")));
    }
    session.report.set("stats", json!(statistics));
}

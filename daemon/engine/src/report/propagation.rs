//! Where unit propagation gets stuck in a step that fails.

use serde::Serialize;

use crate::report::text::{counted, grouped};

/// The literals that are true when propagation ends without a conflict, numbered as in DIMACS.
#[derive(Clone, Default, PartialEq, Eq, Debug, Serialize)]
#[non_exhaustive]
pub struct Propagation {
    /// The negations of the lemma's literals, and within a case those of its candidate.
    pub assumed: Vec<i64>,
    /// What they propagate, in order.
    pub implied: Vec<i64>,
    /// Of the literals that hold without assumptions, the latest 100. In a format with hints there are none.
    pub units: Vec<i64>,
    /// How many such literals there are.
    pub unit_count: usize,
}

impl Propagation {
    /// One sentence, which has only the ends of long lists.
    pub fn in_words(&self) -> String {
        let assumed =
            (!self.assumed.is_empty()).then(|| latest(&self.assumed, self.assumed.len(), "assumption"));
        let units = (self.unit_count > 0).then(|| latest(&self.units, self.unit_count, "unit"));
        let given: Vec<_> = assumed.into_iter().chain(units).collect();
        let given = if given.is_empty() { "no assumption".to_owned() } else { given.join(" and ") };
        match self.implied.len() {
            0 => format!("propagation is stuck at once: from {given}, nothing more follows"),
            count => format!(
                "propagation is stuck after {}, from {given}",
                latest(&self.implied, count, "literal")
            ),
        }
    }
}

/// "the units 1 -2", or "50 units (... 7 -9)".
fn latest(literals: &[i64], count: usize, noun: &str) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<_> = literals[literals.len().saturating_sub(SHOWN)..].iter().map(i64::to_string).collect();
    match shown.len() == count {
        true => {
            format!("{} {}", counted(count, noun).replacen(&grouped(count as u64), "the", 1), shown.join(" "))
        }
        false => format!("{} (... {})", counted(count, noun), shown.join(" ")),
    }
}

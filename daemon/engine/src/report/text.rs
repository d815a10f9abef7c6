//! Numbers and lists in messages.

use std::fmt::Display;

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

/// `1 lemma`, `2,000 lemmas`.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// The first few items, and `...` for the rest.
pub fn abridged(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    const SHOWN: usize = 20;
    let mut words: Vec<_> = items.into_iter().take(SHOWN + 1).map(|item| item.to_string()).collect();
    if let Some(extra) = words.get_mut(SHOWN) {
        *extra = "...".to_owned();
    }
    words.join(separator)
}

/// "1,200 to 300 bytes", or just the second length if the first is not known.
pub fn bytes_change(before: Option<u64>, after: u64) -> String {
    before.map(|before| format!("{} to ", grouped(before))).unwrap_or_default() + &counted(after, "byte")
}

/// The `v` lines of a solver.
pub fn model_lines(model: &[i64]) -> String {
    const PER_LINE: usize = 12;
    let words: Vec<_> = model.iter().chain([&0]).map(i64::to_string).collect();
    Vec::from_iter(words.chunks(PER_LINE).map(|words| format!("v {}", words.join(" ")))).join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_lists_read_well() {
        assert_eq!([counted(1, "step"), counted(1_002_003, "step")], ["1 step", "1,002,003 steps"]);
        assert!(abridged(1..99, " ").ends_with("19 20 ..."));
    }
}

//! Small helpers for messages.

use std::fmt::Display;

use resolint_host::is_unprintable;

/// The text on one line, without anything that a terminal would act on or that reorders the line.
pub fn printable(text: &str) -> String {
    let shown = |letter: char| match letter {
        '\n' | '\t' => ' ',
        letter if is_unprintable(letter) => char::REPLACEMENT_CHARACTER,
        letter => letter,
    };
    text.chars().map(shown).collect()
}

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
pub(crate) fn abridged(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    const SHOWN: usize = 20;
    let mut words: Vec<_> = items.into_iter().take(SHOWN + 1).map(|item| item.to_string()).collect();
    if let Some(extra) = words.get_mut(SHOWN) {
        *extra = "...".to_owned();
    }
    words.join(separator)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_lists_read_well() {
        assert_eq!([counted(1, "step"), counted(1_002_003, "step")], ["1 step", "1,002,003 steps"]);
        assert!(abridged(1..99, " ").ends_with("19 20 ..."));
    }

    #[test]
    fn escapes_are_defused() {
        assert_eq!(printable("a\x1b[2J\nb\u{202e}é"), "a\u{fffd}[2J b\u{fffd}é");
    }
}

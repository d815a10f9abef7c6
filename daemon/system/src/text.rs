//! Makes text from files and plugins safe to show.

/// The text on one line, without anything that a terminal would act on or that reorders the line.
pub fn printable(text: &str) -> String {
    let shown = |letter: char| match letter {
        '\n' | '\r' | '\t' | '\u{feff}' => ' ',
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    };
    text.chars().map(shown).collect()
}

/// As [`printable`], for bytes that need not be UTF-8.
pub fn printable_bytes(bytes: &[u8]) -> String {
    printable(&String::from_utf8_lossy(bytes))
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_are_defused() {
        assert_eq!(super::printable("a\x1b[2J\r\nb\u{202e}é"), "a\u{fffd}[2J  b\u{fffd}é");
    }
}

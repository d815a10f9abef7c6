//! Makes a plugin's text safe to show: bounded, and free of what a terminal would obey.

const LINE_LIMIT: usize = 1000;
const PARAGRAPHS_LIMIT: usize = 20_000;

/// Whether a terminal would act on it, or it breaks or reorders the line that it stands in.
pub fn is_unprintable(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(crate) fn line(text: String) -> String {
    line_of_at_most(text, LINE_LIMIT)
}

pub(crate) fn line_of_at_most(text: String, bytes: usize) -> String {
    plain(text, bytes, is_unprintable)
}

pub(crate) fn paragraphs(text: String) -> String {
    plain(text, PARAGRAPHS_LIMIT, |letter| is_unprintable(letter) && letter != '\n')
}

fn plain(mut text: String, bytes: usize, is_unsafe: fn(char) -> bool) -> String {
    if text.len() > bytes {
        let end = (0..=bytes).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        text = format!("{}…", &text[..end]);
    }
    if text.contains(is_unsafe) { text.replace(is_unsafe, " ") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_go_and_length_is_bounded() {
        assert_eq!(line("a\x1b[2J\nb".into()), "a [2J b");
        assert_eq!(line("a\u{202e}b\u{2028}c".into()), "a b c");
        assert_eq!(paragraphs("a\r\n\nb".into()), "a \n\nb");
        assert_eq!(line_of_at_most("ééé".into(), 3), "é…");
    }
}

//! Bounds a plugin's text, and makes it safe to show.

use resolint_system::text::printable;

const LINE_LIMIT: usize = 1000;
const PARAGRAPHS_LIMIT: usize = 20_000;

pub(crate) fn line(text: String) -> String {
    printable(&shortened(text, LINE_LIMIT))
}

pub(crate) fn paragraphs(text: String) -> String {
    shortened(text, PARAGRAPHS_LIMIT).split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

fn shortened(text: String, bytes: usize) -> String {
    if text.len() <= bytes {
        return text;
    }
    let end = (0..=bytes).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    format!("{}…", &text[..end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_go_and_length_is_bounded() {
        assert_eq!(line("a\x1b[2J\nb".into()), "a\u{fffd}[2J b");
        assert_eq!(paragraphs("a\r\n\nb".into()), "a \n\nb");
        assert_eq!(shortened("ééé".into(), 3), "é…");
    }
}

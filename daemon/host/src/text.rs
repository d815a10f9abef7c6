//! Makes a plugin's text safe to show: bounded, and free of what a terminal would obey.

const LINE_LIMIT: usize = 1000;
const PARAGRAPHS_LIMIT: usize = 20_000;

pub(crate) fn line(text: String) -> String {
    line_of_at_most(text, LINE_LIMIT)
}

pub(crate) fn line_of_at_most(text: String, bytes: usize) -> String {
    plain(text, bytes, char::is_control)
}

pub(crate) fn paragraphs(text: String) -> String {
    plain(text, PARAGRAPHS_LIMIT, |letter| letter.is_control() && letter != '\n')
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
        assert_eq!(paragraphs("a\r\n\nb".into()), "a \n\nb");
        assert_eq!(line_of_at_most("ééé".into(), 3), "é…");
    }
}

//! Keeps text from files and plugins from being taken for markup.

use resolint_engine::{ide::Block, text::printable};
use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

pub fn render(blocks: &[Block], kind: MarkupKind) -> MarkupContent {
    let is_markdown = kind == MarkupKind::Markdown;
    let rendered = blocks.iter().map(|block| match block {
        Block::Prose(text) if is_markdown => escaped(&printable(text)),
        Block::Table(text) if is_markdown => fenced(text),
        Block::Prose(text) => printable(text),
        Block::Table(text) => text.clone(),
    });
    MarkupContent { kind, value: rendered.collect::<Vec<_>>().join("\n\n") }
}

/// VS Code's notifications turn `[label](target)` into a link that can run a command.
pub fn without_links(text: &str) -> String {
    text.replace("](", "] (")
}

fn escaped(line: &str) -> String {
    let mut escaped = String::new();
    let mut characters = line.trim_start().chars().peekable();
    while let Some(character) = characters.next() {
        // Within a word these two would make a bare address a link.
        let is_in_address = ":.".contains(character) && characters.peek().is_some_and(|next| *next != ' ');
        let opens_block = escaped.is_empty() && character.is_ascii_punctuation();
        if "\\`*_[]<>&|~$@".contains(character) || is_in_address || opens_block {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

fn fenced(text: &str) -> String {
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        let blocks = [Block::Prose("# [a](b) <i> www.c\n* d".into()), Block::Table("```\n[a](b)".into())];
        let expected = "\\# \\[a\\](b) \\<i\\> www\\.c \\* d\n\n````text\n```\n[a](b)\n````";
        assert_eq!(render(&blocks, MarkupKind::Markdown).value, expected);
    }
}

//! The library's edits in the protocol's terms.

use resolint_engine::{
    Error, Kind, Span,
    ide::{Edit, write_edited},
};
use tower_lsp::lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentContentChangeEvent,
    TextDocumentEdit, TextEdit, WorkspaceEdit,
};

use crate::{failure::Failure, file::File, preferences::Capabilities, text::Text};

/// VS Code keeps larger files from its extensions, and so cannot edit them for one.
pub const LARGEST_EDITED_FILE: u64 = 50 << 20;
/// Editors take far longer over more edits than this than over one large replacement.
const MOST_EDITS: usize = 5_000;

pub struct Changes {
    names_versions: bool,
    edited: Vec<(File, Vec<TextEdit>)>,
}

impl Changes {
    pub fn new(capabilities: &Capabilities) -> Self {
        Self { names_versions: capabilities.versions_edits, edited: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.edited.is_empty()
    }

    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.edited.iter().map(|(file, _)| file)
    }

    pub fn edit(&mut self, file: &File, edits: Vec<Edit>) -> Result<(), Error> {
        if edits.is_empty() {
            return Ok(());
        }
        let edits = if edits.len() > MOST_EDITS { vec![merged(file, &edits)?] } else { edits };
        let ranges = file.ranges(Kind::Cnf, &edits.iter().map(|edit| edit.span).collect::<Vec<_>>())?;
        let edits =
            std::iter::zip(ranges, edits).map(|(range, edit)| TextEdit::new(range, edit.text)).collect();
        self.edited.push((file.clone(), edits));
        Ok(())
    }

    /// For the files that `current` gives in place of the edited ones. They must have the same texts.
    pub fn renewed(mut self, current: impl Fn(&File) -> Result<File, Failure>) -> Result<Self, Failure> {
        for (file, _) in &mut self.edited {
            *file = current(file)?;
        }
        Ok(self)
    }

    /// The text that the edits make of an open file. `None` if they leave it alone.
    pub fn text_after(&self, open: &File) -> Option<Text> {
        let (file, edits) = self.edited.iter().find(|(file, _)| file.uri == open.uri)?;
        let mut text = file.text()?.clone();
        for TextEdit { range, new_text } in edits.iter().rev() {
            text.apply(&TextDocumentContentChangeEvent {
                range: Some(*range),
                range_length: None,
                text: new_text.clone(),
            });
        }
        Some(text)
    }

    pub fn finish(self) -> WorkspaceEdit {
        if !self.names_versions {
            return WorkspaceEdit::new(
                self.edited.into_iter().map(|(file, edits)| (file.uri, edits)).collect(),
            );
        }
        let edits = self.edited.into_iter().map(|(file, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { version: file.version(), uri: file.uri },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(edits.collect())),
            ..WorkspaceEdit::default()
        }
    }
}

/// One edit from the first of `edits` to the last.
fn merged(file: &File, edits: &[Edit]) -> Result<Edit, Error> {
    let span = Span::new(edits[0].span.start, edits[edits.len() - 1].span.end);
    let cut = |start, end| Edit { span: Span::new(start, end), text: String::new() };
    let mut text = Vec::new();
    write_edited(
        &mut text,
        file.source.name(),
        &file.source,
        &[&[cut(0, span.start)], edits, &[cut(span.end, u64::MAX)]].concat(),
    )?;
    Ok(Edit { span, text: String::from_utf8_lossy(&text).into_owned() })
}

//! The library's edits in the protocol's terms.

use resolint_engine::{
    Error, Kind, Span,
    ide::{Edit, write_edited},
};
use tower_lsp::lsp_types::{
    CreateFile, DocumentChangeOperation, DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier,
    Range, ResourceOp, TextDocumentEdit, TextEdit, Url, WorkspaceEdit,
};

use crate::{failure::Failure, file::File, preferences::Capabilities};

/// Editors take far longer over more edits than this than over one large replacement.
const MOST_EDITS: usize = 5_000;

pub struct Changes {
    capabilities: Capabilities,
    created: Vec<Url>,
    edited: Vec<(OptionalVersionedTextDocumentIdentifier, Vec<TextEdit>)>,
}

impl Changes {
    pub fn new(capabilities: &Capabilities) -> Self {
        Self { capabilities: capabilities.clone(), created: Vec::new(), edited: Vec::new() }
    }

    pub fn edit(&mut self, file: &File, edits: Vec<Edit>) -> Result<(), Error> {
        if edits.is_empty() {
            return Ok(());
        }
        let edits = if edits.len() > MOST_EDITS { vec![merged(file, &edits)?] } else { edits };
        let ranges = file.ranges(Kind::Cnf, &edits.iter().map(|edit| edit.span).collect::<Vec<_>>())?;
        let edits =
            std::iter::zip(ranges, edits).map(|(range, edit)| TextEdit::new(range, edit.text)).collect();
        self.edited.push((
            OptionalVersionedTextDocumentIdentifier { uri: file.uri.clone(), version: file.version() },
            edits,
        ));
        Ok(())
    }

    pub fn create(&mut self, uri: Url, text: String) -> Result<(), Failure> {
        if !self.capabilities.creates_files {
            return Err(Failure::Refused(
                "this editor cannot create a file for the server; use `resolint prove`".to_owned(),
            ));
        }
        self.created.push(uri.clone());
        self.edited.push((
            OptionalVersionedTextDocumentIdentifier { uri, version: None },
            vec![TextEdit::new(Range::default(), text)],
        ));
        Ok(())
    }

    pub fn finish(self) -> WorkspaceEdit {
        if !self.capabilities.versions_edits && self.created.is_empty() {
            return WorkspaceEdit::new(
                self.edited.into_iter().map(|(document, edits)| (document.uri, edits)).collect(),
            );
        }
        let creation = |uri| {
            DocumentChangeOperation::Op(ResourceOp::Create(CreateFile {
                uri,
                options: None,
                annotation_id: None,
            }))
        };
        let edits = self.edited.into_iter().map(|(text_document, edits)| {
            DocumentChangeOperation::Edit(TextDocumentEdit {
                text_document,
                edits: edits.into_iter().map(OneOf::Left).collect(),
            })
        });
        let operations = self.created.into_iter().map(creation).chain(edits).collect();
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Operations(operations)),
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

//! One version of a file, from an editor's buffer or from disk.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use resolint_engine::{
    Error, Kind, Source, Span,
    paths::{in_real_folder, real_path},
    text::printable,
};
use tower_lsp::lsp_types::{Location, Position, Range, Url};

use crate::{failure::Failure, text::Text};

/// An open file as the editor has it.
#[derive(Clone)]
pub struct Buffer {
    pub uri: Url,
    pub language: String,
    pub version: i32,
    pub text: Text,
}

#[derive(Clone)]
pub struct File {
    pub uri: Url,
    pub source: Source,
    /// With its text in one piece; `None` if the file was read from disk.
    pub buffer: Option<(Buffer, Arc<str>)>,
}

impl File {
    pub fn of_buffer(buffer: Buffer) -> Self {
        let mut contents = buffer.text.contents();
        // Most editors strip a byte order mark, but not all. Three spaces in its place keep all offsets.
        if contents.starts_with('\u{feff}') {
            contents.replace_range(..3, "   ");
        }
        let contents = Arc::<str>::from(contents);
        let source = Source::from_text(&name_of(&key_of(&buffer.uri)), Arc::clone(&contents));
        Self { uri: buffer.uri.clone(), source, buffer: Some((buffer, contents)) }
    }

    pub fn on_disk(path: &Path) -> Result<Self, Failure> {
        // Opening a pipe would wait for its writer, and use up what that sends.
        let uri = Url::from_file_path(path).ok().filter(|_| path.is_file());
        let uri = uri.ok_or_else(|| Failure::Refused(format!("there is no file {}", path.display())))?;
        Ok(Self { uri, source: Source::open_for_long(path)?.named(&name_of(path)), buffer: None })
    }

    pub fn version(&self) -> Option<i32> {
        self.buffer.as_ref().map(|(buffer, _)| buffer.version)
    }

    pub fn text(&self) -> Option<&Text> {
        self.buffer.as_ref().map(|(buffer, _)| &buffer.text)
    }

    /// In a binary file every range is the start of the file.
    pub fn ranges(&self, kind: Kind, spans: &[Span]) -> Result<Vec<Range>, Error> {
        if let Some(text) = self.text() {
            return Ok(spans.iter().map(|&span| text.range(span)).collect());
        }
        // The reader's columns count characters. They are right in any of the protocol's encodings, since
        // only ASCII precedes a number on its line.
        let ends: Vec<_> = spans.iter().flat_map(|span| [span.start, span.end].map(Span::at)).collect();
        let positions: Vec<_> = (self.source.places(kind, &ends)?.into_iter())
            .map(|place| {
                place.excerpt.map_or_else(Position::default, |at| {
                    Position::new(at.line as u32 - 1, at.column as u32 - 1)
                })
            })
            .collect();
        Ok(positions.chunks_exact(2).map(|ends| Range::new(ends[0], ends[1])).collect())
    }

    pub fn locations(&self, kind: Kind, spans: &[Span]) -> Result<Vec<Location>, Error> {
        Ok(self
            .ranges(kind, spans)?
            .into_iter()
            .map(|range| Location::new(self.uri.clone(), range))
            .collect())
    }
}

/// Editors escape one path in different ways, so documents are known by the decoded path.
pub fn key_of(uri: &Url) -> PathBuf {
    path_of(uri).unwrap_or_else(|| uri.as_str().into())
}

/// `None` for a buffer that is no file.
pub fn path_of(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

/// The path without symbolic links, as far as it exists.
pub fn real(path: &Path) -> PathBuf {
    // The key of a buffer that is no file would be taken for a name in the working folder.
    if path.is_relative() {
        return path.to_owned();
    }
    real_path(path).ok().or_else(|| in_real_folder(path)).unwrap_or_else(|| path.to_owned())
}

/// What messages call a file.
pub fn name_of(path: &Path) -> String {
    printable(&path.file_name().unwrap_or_default().to_string_lossy())
}

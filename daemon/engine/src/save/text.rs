//! The text of a file, for editing it.

use resolint_formats::{Edit, Source, write_edited};

use crate::report::error::Error;

/// The decoded text of a file, with the edits made.
pub(crate) fn text_of(source: &Source, edits: &[Edit]) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    write_edited(&mut text, source.name(), source, edits)?;
    Ok(text)
}

/// The line ending that the text uses.
pub(crate) fn newline(text: &[u8]) -> &'static str {
    match text.iter().position(|byte| b"\r\n".contains(byte)).map(|end| &text[end..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

//! Tells what a file is from a sample of its start. The sample grows only while it is inconclusive.

use std::path::Path;

use super::{
    binary,
    sample::{Expected, Sample},
    text,
    witnesses::redundancy_ahead,
};
use crate::{Error, Kind, ProofFormat, Source, scan::Scanner};

const FIRST_SAMPLE: u64 = 1 << 14;
const LARGEST_SAMPLE: u64 = 1 << 26;

/// Tells what a file is by its content; the extension of its name only breaks ties.
///
/// A file with a few broken lines is still told as what it is meant to be, so that its reader can
/// point at them.
pub fn detect(source: &Source, expected: Expected) -> Result<Kind, Error> {
    if source.as_pack()?.is_some() {
        return Ok(Kind::Proof(ProofFormat::Pack));
    }
    let mut scanner = source.scanner()?;
    let full_name = Kind::from_extension(Path::new(source.name()));
    let named =
        full_name.map(|kind| if let Kind::Proof(format) = kind { Kind::Proof(format.plain()) } else { kind });
    if let Some(kind) = by_signature(scanner.ahead(512)) {
        return Ok(kind);
    }
    let mut answer = None;
    while scanner.skip_comments().is_some() {
        let line = scanner.line_ahead(32);
        match text::answer_in(line) {
            Some(kind) => answer = answer.filter(|&known| known == Kind::MODEL).or(Some(kind)),
            None if line.starts_with(b"o proof") => {}
            None => break,
        }
        scanner.skip_line();
    }
    let start = scanner.offset();
    let mut sample = Sample { bytes: Vec::new(), is_whole_file: false, is_last: false, named, expected };
    let mut size = FIRST_SAMPLE;
    let kind = loop {
        scanner.pass_to(start + size, |bytes| sample.bytes.extend_from_slice(bytes));
        sample.is_whole_file = scanner.peek().is_none();
        sample.is_last = sample.is_whole_file || size >= LARGEST_SAMPLE;
        let verdict = match sample.bytes.first() {
            None => Some(answer.unwrap_or_else(|| sample.by_name_alone())),
            Some(_) if binary::is_binary(&sample) => binary::detect(&sample),
            Some(_) => text::detect(&sample),
        };
        match verdict {
            Some(kind) => break kind,
            None => size *= 8,
        }
    };
    // Damaged compressed data can look like anything. Go by the name then, so that the reader gets to report
    // the damage.
    let is_damaged = scanner.close()?.is_some() && matches!(kind, Kind::Other(_));
    let kind = if is_damaged { sample.by_name_alone() } else { kind };
    let Kind::Proof(format) = kind else { return Ok(kind) };
    // Repeated literals are legal in DRAT and LRAT, so a name counts for more than what look like witnesses.
    Ok(Kind::Proof(format.allowing(match full_name {
        Some(Kind::Proof(named)) if named != ProofFormat::Pack => named.redundancy(),
        _ => redundancy_ahead(&mut Scanner::within(&sample.bytes, 0), format),
    })))
}

/// Files that end up in the place of a formula or proof when a download or a command goes wrong.
fn by_signature(head: &[u8]) -> Option<Kind> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"<", "an HTML or XML page"),
        (b"PK\x03\x04", "a zip archive"),
        (b"7z\xbc\xaf", "a 7-Zip archive"),
        (b"%PDF", "a PDF document"),
        (b"\x7fELF", "a program"),
        (b"version https://git-lfs", "a Git LFS pointer"),
        (b"pseudo-Boolean proof", "a VeriPB proof"),
        (b"* #variable=", "a pseudo-Boolean formula (OPB)"),
    ];
    if head.get(257..263).is_some_and(|magic| magic == b"ustar\0" || magic == b"ustar ") && head[99] == 0 {
        return Some(Kind::Other("a tar archive"));
    }
    let known = SIGNATURES.iter().find(|(signature, _)| head.trim_ascii_start().starts_with(signature));
    known.map(|(_, description)| Kind::Other(description))
}

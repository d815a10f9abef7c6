//! The formats of compression, and how to recognise each.

use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Compression {
    Gzip,
    Xz,
    /// The forerunner of xz, in which many benchmarks are still published.
    Lzma,
    Bzip2,
    Zstd,
    Lz4,
}

impl Compression {
    #[doc(hidden)]
    pub const EXTENSIONS: [(&str, Self); 7] = [
        ("gz", Self::Gzip),
        ("xz", Self::Xz),
        ("lzma", Self::Lzma),
        ("bz2", Self::Bzip2),
        ("zst", Self::Zstd),
        ("zstd", Self::Zstd),
        ("lz4", Self::Lz4),
    ];

    /// What the ending of a name asks for.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::EXTENSIONS
            .iter()
            .find(|(known, _)| extension.eq_ignore_ascii_case(known))
            .map(|&(_, kind)| kind)
    }

    pub fn from_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [0x5d, 0, 0, ..] => Some(Self::Lzma),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            // The second is a skippable frame, with which pzstd begins.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            // The second is the legacy format of `lz4 -l`.
            [0x04, 0x22, 0x4d, 0x18, ..] | [0x02, 0x21, 0x4c, 0x18, ..] => Some(Self::Lz4),
            _ => has_lzma_header(head).then_some(Self::Lzma),
        }
    }
}

/// The format has no signature. It begins with a byte of settings, the size of the dictionary, a length that is
/// unknown or below 2^40, and a zero. No proof has four zeros or eight bytes of 255 in a row.
fn has_lzma_header(head: &[u8]) -> bool {
    let [0..225, dictionary @ .., 0] = head.get(..14).unwrap_or_default() else { return false };
    let (dictionary, length) = dictionary.split_at(4);
    dictionary != [0; 4] && (length == [0xff; 8] || length[5..] == [0; 3] && length != [0; 8])
}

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
}

impl Compression {
    #[doc(hidden)]
    pub const EXTENSIONS: [(&str, Self); 6] = [
        ("gz", Self::Gzip),
        ("xz", Self::Xz),
        ("lzma", Self::Lzma),
        ("bz2", Self::Bzip2),
        ("zst", Self::Zstd),
        ("zstd", Self::Zstd),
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
            _ => None,
        }
    }
}

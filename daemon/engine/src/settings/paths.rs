//! The names of files, and whether two of them mean the same one.

use std::path::{Path, PathBuf};

use resolint_formats::{Compression, Kind, ProofFormat};
use resolint_system::{
    environment,
    files::{is_descriptor, real_path},
};

/// The path without its compression ending, if it has one.
pub fn uncompressed(path: &Path) -> PathBuf {
    if Compression::from_extension(path).is_some() { path.with_extension("") } else { path.to_owned() }
}

/// The path with its folder made canonical. The file itself need not exist, and may be a link.
pub fn in_real_folder(path: &Path) -> Option<PathBuf> {
    Some(real_path(&Path::new(".").join(path.parent()?)).ok()?.join(path.file_name()?))
}

/// Whether both paths lead to one file, which need not exist yet.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let resolved = |path: &Path| real_path(path).ok().or_else(|| in_real_folder(path));
    resolved(one).is_some_and(|one| Some(one) == resolved(other))
}

/// Whether this is a file in a folder, and not a pipe, a device or an open descriptor.
pub fn is_stored(path: &Path) -> bool {
    path != Path::new("-") && !is_descriptor(path) && path.is_file()
}

/// Whether this is a name that [`minimized_name`] gives.
pub fn is_minimized(path: &Path) -> bool {
    uncompressed(path).with_extension("").extension().is_some_and(|word| word == "min")
}

/// The default name of a result of this kind: `a.drup.xz` gives `a.min.drup.xz`, or `a.min.lrat.xz` for LRAT.
pub fn minimized_name(input: &Path, kind: Kind) -> PathBuf {
    let (plain, named) = (uncompressed(input), Kind::from_extension(input));
    let mut name = if named.is_some() { plain.with_extension("") } else { plain.clone() }.into_os_string();
    let own = plain.extension().filter(|_| named.is_some_and(|named| named.is_like(kind)));
    name.push(".min.");
    name.push(own.unwrap_or(kind.extension().as_ref()));
    // Nothing makes a pack smaller.
    let is_compressed =
        Compression::from_extension(input).is_some() && kind != Kind::Proof(ProofFormat::Pack);
    if let Some(ending) = input.extension().filter(|_| is_compressed) {
        name.push(".");
        name.push(ending);
    }
    name.into()
}

/// The user's own folder for resolint.
pub(crate) fn config_folder() -> Option<PathBuf> {
    Some(environment::config_folder()?.join("resolint"))
}

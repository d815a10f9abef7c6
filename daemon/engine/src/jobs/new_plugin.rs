//! Writes a plugin to start from. It has a copy of the SDK, so that it builds however resolint was installed.

use std::{
    env::consts::{DLL_PREFIX, DLL_SUFFIX},
    fs,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use include_dir::{Dir, include_dir};

use crate::{engine::Engine, passes::run::TRIM, report::error::Error, settings::layers::AUTO_PASSES};

static RUST_SDK: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../plugin-api/src");
const HEADER: &str = include_str!("../../../../plugin-api/include/resolint.h");
/// Cargo refuses these for a package, or needs them itself.
const RESERVED: [&str; 9] =
    [AUTO_PASSES, TRIM, "build", "deps", "examples", "incremental", "core", "std", "resolint-plugin-api"];

/// What a new plugin is written in.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it")]
pub enum Language {
    Rust,
    C,
}

/// The result of [`Engine::new_plugin`]. Its paths start in the plugin's folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NewPlugin {
    /// Of the plugin and of its pass.
    pub name: String,
    /// The file to edit.
    pub source: &'static str,
    /// The command that builds it.
    pub build: &'static str,
    /// What that makes.
    pub library: String,
}

impl Engine {
    /// Makes `folder`, with a plugin that is named after it and whose one pass only copies a proof.
    pub fn new_plugin(&self, folder: &Path, language: Language) -> Result<NewPlugin, Error> {
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let is_taken = RESERVED.contains(&&*name)
            || self.registry().pass(&name).is_ok()
            || self.registry().plugins().any(|plugin| plugin.name() == name);
        if is_taken || !resolint_host::is_name(&name) {
            let cause = if is_taken { "it is taken" } else { "it is not lower-case words joined by hyphens" };
            return Err(Error::PluginName { name, cause });
        }
        let file = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", name.replace('-', "_"));
        let filled = |template: &str| {
            let text = template.replace("@NAME@", &name).replace("@VERSION@", env!("CARGO_PKG_VERSION"));
            text.replace("@LIBRARY@", &file)
                .replace("@COMPILER@", if cfg!(windows) { "gcc" } else { "$(CC)" })
        };
        let (templates, source, build, library): (&[_], _, _, _) = match language {
            Language::Rust => (
                &[
                    ("Cargo.toml", include_str!("../../templates/manifest.toml")),
                    ("src/lib.rs", include_str!("../../templates/lib.rs")),
                    ("sdk/Cargo.toml", include_str!("../../templates/sdk-manifest.toml")),
                    (".gitignore", "/target\n"),
                ],
                "src/lib.rs",
                "cargo build --release",
                format!("target/release/{file}"),
            ),
            Language::C => (
                &[
                    ("plugin.c", include_str!("../../templates/plugin.c")),
                    ("Makefile", include_str!("../../templates/Makefile")),
                    ("resolint.h", HEADER),
                ],
                "plugin.c",
                "make",
                file.clone(),
            ),
        };
        let mut files = Vec::from_iter(
            templates.iter().map(|(path, text)| (PathBuf::from(path), filled(text).into_bytes())),
        );
        if language == Language::Rust {
            add_sdk(&RUST_SDK, &mut files);
        }
        write_folder(folder, &files)
            .map_err(|cause| Error::unwritable(&folder.display().to_string(), cause))?;
        Ok(NewPlugin { name, source, build, library })
    }
}

fn add_sdk(folder: &Dir<'_>, files: &mut Vec<(PathBuf, Vec<u8>)>) {
    files.extend(
        folder.files().map(|file| (Path::new("sdk/src").join(file.path()), file.contents().to_vec())),
    );
    folder.dirs().for_each(|inner| add_sdk(inner, files));
}

/// Leaves all of the files or none.
fn write_folder(folder: &Path, files: &[(PathBuf, Vec<u8>)]) -> io::Result<()> {
    folder.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::create_dir(folder).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => io::Error::new(error.kind(), "it is there already"),
        _ => error,
    })?;
    let write = |(path, contents): &(PathBuf, Vec<u8>)| {
        let path = folder.join(path);
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, contents))
    };
    files.iter().try_for_each(write).inspect_err(|_| _ = fs::remove_dir_all(folder))
}

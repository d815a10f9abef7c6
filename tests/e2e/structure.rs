//! The rules of docs/architecture.md on what may use what.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use quote::ToTokens;
use resolint_test_support::checkout;
use syn::{Item, UseTree};

/// The library's folders, each of which uses only those before it.
const LAYERS: [&str; 9] =
    ["report", "settings", "verify", "passes", "engine", "save", "jobs", "ide", "process"];

type Module = Vec<String>;

pub fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

fn flatten(tree: &UseTree, prefix: &[String]) -> Vec<Module> {
    let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
    match tree {
        UseTree::Path(path) => flatten(&path.tree, &with(&path.ident)),
        UseTree::Group(group) => group.items.iter().flat_map(|item| flatten(item, prefix)).collect(),
        UseTree::Name(name) => vec![with(&name.ident)],
        UseTree::Rename(rename) => vec![with(&rename.ident)],
        UseTree::Glob(_) => vec![prefix.to_vec()],
    }
}

/// The paths from `crate` or `super` that an item spells out instead of importing them.
fn inline_paths(item: &Item) -> Vec<Module> {
    // Printing puts spaces around each `::` of the code, but leaves those in comments as they are.
    let code = item.to_token_stream().to_string().replace(" :: ", "/");
    let words = code.split(|letter: char| !letter.is_alphanumeric() && !"_/".contains(letter));
    let paths = words.filter(|word| word.starts_with("crate/") || word.starts_with("super/"));
    paths.map(|path| path.split('/').map(str::to_owned).collect()).collect()
}

/// What a file names, as paths from the crate's root, and for each whether it is only re-exported.
fn imports(file: &Path, module: &Module) -> Vec<(Module, bool)> {
    let absolute = |path: Module| {
        let ups = path.iter().take_while(|part| *part == "super").count();
        match path[0].as_str() {
            "crate" => path[1..].to_vec(),
            "self" => [module, &path[1..]].concat(),
            _ => [&module[..module.len() - ups], &path[ups..]].concat(),
        }
    };
    let items = syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap().items;
    let uses = items.iter().filter_map(|item| if let Item::Use(item) = item { Some(item) } else { None });
    let is_export = |item: &syn::ItemUse| !matches!(item.vis, syn::Visibility::Inherited);
    let imported =
        uses.flat_map(|item| flatten(&item.tree, &[]).into_iter().map(|path| (path, is_export(item))));
    let code = items.iter().filter(|item| !matches!(item, Item::Use(_) | Item::Mod(_)));
    let inline = code.flat_map(inline_paths).map(|path| (path, false));
    imported.chain(inline).map(|(path, is_export)| (absolute(path), is_export)).collect()
}

/// For each file of a crate, the files that define what it imports.
fn dependencies(root: &Path) -> BTreeMap<Module, BTreeSet<Module>> {
    let module_of = |file: &Path| -> Module {
        let parts = file.strip_prefix(root).unwrap().with_extension("");
        parts
            .iter()
            .map(|part| part.to_str().unwrap().to_owned())
            .filter(|part| part != "mod" && part != "lib")
            .collect()
    };
    let files: BTreeMap<_, _> =
        rust_files(root).iter().map(|file| (module_of(file), imports(file, &module_of(file)))).collect();
    let definer = |path: &Module| {
        let mut path = path.clone();
        loop {
            let depth = (0..=path.len()).rfind(|&depth| files.contains_key(&path[..depth])).unwrap();
            let mut exports = files[&path[..depth]].iter().filter(|(_, is_export)| *is_export);
            match exports.find(|(export, _)| export.last() == path.get(depth) && *export != path) {
                Some((export, _)) => path = export.clone(),
                None => return path[..depth].to_vec(),
            }
        }
    };
    let used = |(module, imports): (&Module, &Vec<(Module, bool)>)| {
        let others = imports.iter().filter(|(_, is_export)| !is_export).map(|(path, _)| definer(path));
        (module.clone(), others.filter(|other| other != module).collect())
    };
    files.iter().map(used).collect()
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    let crates =
        ["daemon", "plugins"].into_iter().flat_map(|folder| fs::read_dir(checkout().join(folder)).unwrap());
    let sources =
        crates.map(|entry| entry.unwrap().path().join("src")).chain([checkout().join("daemon/src")]);
    let mut circles = Vec::new();
    for source in sources.filter(|source| source.is_dir()) {
        let mut left = dependencies(&source);
        // What remains once all ends are cut off lies on a circle.
        while let Some(end) = left.keys().find(|&module| {
            left[module].iter().all(|used| !left.contains_key(used))
                || left.values().all(|used| !used.contains(module))
        }) {
            left.remove(&end.clone());
        }
        circles.extend(left.keys().map(|module| source.join(module.join("/"))));
    }
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn the_folders_of_the_library_use_only_those_below_them() {
    let layer =
        |module: &Module| LAYERS.iter().position(|layer| module.first().is_some_and(|name| name == layer));
    for (module, used) in
        dependencies(&checkout().join("daemon/engine/src")).iter().filter(|(module, _)| !module.is_empty())
    {
        assert!(
            used.iter().all(|used| layer(used).is_some() && layer(used) <= layer(module)),
            "{module:?} uses {used:?}"
        );
    }
}

#[test]
fn the_front_ends_depend_on_the_library_alone() {
    for manifest in ["Cargo.toml", "lsp/Cargo.toml", "watch/Cargo.toml"] {
        let text = fs::read_to_string(checkout().join("daemon").join(manifest)).unwrap();
        let table = text.split("\n[").find(|table| table.starts_with("dependencies]")).unwrap();
        let ours: Vec<_> = table
            .lines()
            .filter_map(|line| line.strip_prefix("resolint-")?.split(['.', ' ']).next())
            .collect();
        assert!(
            ours.contains(&"engine") && ours.iter().all(|name| ["engine", "lsp", "watch"].contains(name)),
            "{ours:?}"
        );
    }
}

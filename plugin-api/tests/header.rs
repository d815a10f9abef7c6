//! Keeps `include/resolint.h` in step with the crate. `UPDATE_HEADER=1 cargo test` rewrites it.

use std::{env, fs, path::Path};

use cbindgen::{Builder, Config, ItemType};
use resolint_plugin_api::abi::SAT_EXTENSION_NAME;

const ABI_FILES: [&str; 4] = ["abi/arrays.rs", "abi/descriptor.rs", "abi/job.rs", "abi/sat.rs"];

fn generate(root: &Path, config: Config, files: &[&str]) -> String {
    let builder = Builder::new().with_config(config);
    let builder = files.iter().fold(builder, |builder, file| builder.with_src(root.join("src").join(file)));
    let mut text = Vec::new();
    builder.generate().unwrap().write(&mut text);
    String::from_utf8(text).unwrap()
}

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut config = Config::from_file(root.join("cbindgen.toml")).unwrap();
    // The constants carry their prefix already, so they are generated apart from the types.
    let mut plain = Config { header: None, include_guard: None, sys_includes: Vec::new(), ..config.clone() };
    (plain.export.prefix, plain.export.item_types) = (None, vec![ItemType::Constants]);
    let constants = generate(root, plain, &ABI_FILES);
    config.after_includes = Some(format!(
        "\n// The name under which the host offers ResolintSatExtension.\n\
         #define RESOLINT_SAT_EXTENSION {SAT_EXTENSION_NAME:?}\n\n{}",
        constants.trim()
    ));
    let header = generate(root, config, &[&ABI_FILES[..], &["model/literal.rs", "model/index.rs"]].concat());
    let path = root.join("include/resolint.h");
    if env::var_os("UPDATE_HEADER").is_some() {
        fs::write(&path, &header).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == header, "run `UPDATE_HEADER=1 cargo test`");
}

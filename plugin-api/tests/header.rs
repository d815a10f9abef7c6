//! Keeps `include/resolint.h` in step with the crate. `UPDATE_HEADER=1 cargo test` rewrites it.

use std::{env, fs, path::Path};

use cbindgen::{Builder, Config, ItemType};
use resolint_plugin_api::abi::{
    RESOLINT_REWRITE_EXTENSION, RESOLINT_SAT_EXTENSION, RESOLINT_WINDOW_EXTENSION, RESOLINT_WITNESS_EXTENSION,
};

const ABI_FILES: [&str; 7] = [
    "abi/arrays.rs",
    "abi/descriptor.rs",
    "abi/job.rs",
    "abi/rewrite.rs",
    "abi/sat.rs",
    "abi/window.rs",
    "abi/witness.rs",
];

fn generate(root: &Path, config: Config) -> String {
    let builder = Builder::new().with_config(config);
    let builder =
        ABI_FILES.iter().fold(builder, |builder, file| builder.with_src(root.join("src").join(file)));
    let mut text = Vec::new();
    builder.generate().unwrap().write(&mut text);
    String::from_utf8(text).unwrap().trim().to_owned()
}

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = Config::from_file(root.join("cbindgen.toml")).unwrap();
    // The constants carry their prefix already, so they are generated apart from the types.
    let mut plain = config.clone();
    (plain.export.prefix, plain.export.item_types) = (None, vec![ItemType::Constants]);
    let generated = format!(
        "{}\n\n// The name under which the host offers ResolintSatExtension.\n\
         #define RESOLINT_SAT_EXTENSION {RESOLINT_SAT_EXTENSION:?}\n\n\
         // The name under which the host offers ResolintRewriteExtension.\n\
         #define RESOLINT_REWRITE_EXTENSION {RESOLINT_REWRITE_EXTENSION:?}\n\n\
         // The name under which the host offers ResolintWindowExtension.\n\
         #define RESOLINT_WINDOW_EXTENSION {RESOLINT_WINDOW_EXTENSION:?}\n\n\
         // The name under which the host offers ResolintWitnessExtension.\n\
         #define RESOLINT_WITNESS_EXTENSION {RESOLINT_WITNESS_EXTENSION:?}\n\n{}",
        generate(root, plain),
        generate(root, config)
    );
    let header = include_str!("header.template.h").replace("@GENERATED@", &generated);
    let path = root.join("include/resolint.h");
    if env::var_os("UPDATE_HEADER").is_some() {
        fs::write(&path, &header).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == header, "run `UPDATE_HEADER=1 cargo test`");
}

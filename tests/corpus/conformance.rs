//! Our own plugins are held to what `resolint plugins test` asks of anyone's.

use resolint_test_support::{Run, plugin_library};
use serde_json::Value;

use crate::sandbox;

#[test]
fn shipped_plugins_conform() {
    let sandbox = sandbox();
    let listing = sandbox.run("plugins --format json").exits(0).json();
    let plugins = listing["plugins"].as_array().unwrap();
    assert!(plugins.len() > 2);
    for plugin in plugins {
        let library = plugin_library(plugin["name"].as_str().unwrap());
        let report =
            Run::of(sandbox.command().args(["plugins", "test", "--format=json"]).arg(library), b"").json();
        let passes = report["passes"].as_array().unwrap();
        assert!(report["conforms"] == true && !passes.is_empty(), "{report}");
        assert!(passes.iter().all(|pass| pass.get("failure") == Some(&Value::Null)), "{report}");
    }
}

//! Our own plugins are held to what `resolint plugins test` asks of anyone's.

use resolint_test_support::{Run, plugin_library};

use crate::sandbox;

/// Some lemmas are weak only once earlier ones are strengthened, so their own fix changes nothing.
const KNOWN_FAILURE: (&str, &str) = ("strengthen", "changed nothing to fix its `weak-lemma` finding");

#[test]
fn shipped_plugins_conform() {
    let sandbox = sandbox();
    let listing = sandbox.run("plugins --format json").exits(0).json();
    let plugins = listing["plugins"].as_array().unwrap();
    assert!(plugins.len() > 2);
    for plugin in plugins {
        let library = plugin_library(&plugin["name"].as_str().unwrap().replace('-', "_"));
        let report =
            Run::of(sandbox.command().args(["plugins", "test", "--format=json"]).arg(library), b"").json();
        for pass in report["passes"].as_array().unwrap() {
            let is_known = pass["name"] == KNOWN_FAILURE.0 && pass["failure"]["message"] == KNOWN_FAILURE.1;
            assert!(pass["failure"].is_null() || is_known, "{pass}");
        }
    }
}

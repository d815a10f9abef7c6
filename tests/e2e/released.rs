//! What was released keeps working.
//!
//! `tests/fixtures/released.txt` lists what users may rely on, one thing to a line. A release adds its own with
//! `RECORD_RELEASE=1 cargo test`. No line is ever taken out.

#[cfg(unix)]
use std::os::unix::fs::MetadataExt;
use std::{collections::BTreeSet, env, fs};

use quote::ToTokens;
use resolint_test_support::{Sandbox, build_c_plugin, checkout, editor::Editor};
use serde_json::{Value, json};
use syn::{FnArg, ImplItem, Item, Signature, Visibility};

use crate::{
    SQUARE, pair,
    structure::rust_files,
    watch::{WASTEFUL, WRONG},
};

/// Between them, these runs give every JSON field.
const RUNS: [&str; 20] = [
    "check a.cnf",
    "check a.cnf a.lrat",
    "check a.cnf wrong.lrat",
    "check absent.cnf",
    "lint a.cnf a.lrat",
    "lint fixable.cnf --fix",
    "compress a.cnf a.lrat --core core.cnf",
    "compress a.cnf a.min.lrat --in-place",
    "prove a.cnf",
    "prove b.cnf",
    "shorten a.cnf a.lrat",
    "shorten b.cnf",
    "mes b.cnf --certify --why 1 -o out.cnf",
    "mes b.cnf --why 2",
    "watch in --once --mes",
    "plugins",
    "plugins test units.so",
    "plugins trust",
    "explain",
    "completions bash",
];

/// Each command with its flags, and the values that a flag lists.
fn commands(sandbox: &Sandbox, command: &str, surface: &mut BTreeSet<String>) {
    let (help, mut section, mut flag) = (sandbox.run(&format!("{command} -h")).exits(0).stdout, "", "");
    for line in help.lines() {
        let mut words = line.split([' ', ',', '[', '=']).filter(|word| !word.is_empty());
        if !line.starts_with(' ') {
            section = line;
        } else if section == "Commands:" {
            words
                .next()
                .filter(|&name| name != "help")
                .inspect(|name| commands(sandbox, &format!("{command} {name}"), surface));
        } else {
            for name in
                words.take_while(|word| word.starts_with('-') && line.len() - line.trim_start().len() <= 6)
            {
                surface.insert(format!("flag resolint{command} {name}"));
                flag = name;
            }
            let values = line.split_once("[possible values: ").and_then(|(_, rest)| rest.split(']').next());
            surface.extend(
                values
                    .iter()
                    .flat_map(|values| values.split(", "))
                    .map(|value| format!("value resolint{command} {flag} {value}")),
            );
        }
    }
}

/// Each field by its path, with its type.
fn fields(path: &str, value: &Value, surface: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(object) => {
            return object.iter().for_each(|(name, value)| fields(&format!("{path}.{name}"), value, surface));
        }
        Value::Array(items) => {
            items.iter().for_each(|item| fields(&format!("{path}[]"), item, surface));
            "array"
        }
        Value::String(_) => "string",
        Value::Number(_) => "number",
        Value::Bool(_) => "boolean",
        Value::Null => "null",
    };
    surface.insert(format!("{path} {kind}"));
}

fn reports(surface: &mut BTreeSet<String>) {
    let (sandbox, redundant) = (pair(SQUARE, WASTEFUL), "p cnf 2 2\n1 0\n1 2 0\n");
    sandbox
        .write("wrong.lrat", WRONG)
        .write("b.cnf", redundant)
        .write("fixable.cnf", redundant)
        .write("resolint.toml", "");
    sandbox
        .write("in/a.cnf", SQUARE)
        .write("in/a.lrat", WASTEFUL)
        .write("in/a.drat", "1 x\n0\n0\n0\n")
        .write("in/lone.lrat", "");
    build_c_plugin("plugins/example-c/units.c", &sandbox.path("units.so"), &[]);
    for arguments in RUNS {
        let run = sandbox.run(&format!("{arguments} --format json"));
        surface.insert(format!("exit {arguments}: {}", run.exit.unwrap()));
        for line in run.stdout.lines() {
            fields(
                &format!("json {} ", arguments.split(' ').next().unwrap()),
                &serde_json::from_str(line).unwrap(),
                surface,
            );
        }
    }
    let list = |value: &Value| value.as_array().unwrap().clone();
    for code in list(&sandbox.run("explain --format json").json()["codes"]) {
        surface.insert(format!("code {} {}", code["code"], code["severity"]));
    }
    for pass in list(&sandbox.run("plugins --format json").json()["plugins"])
        .iter()
        .flat_map(|plugin| list(&plugin["passes"]))
    {
        surface.insert(format!("pass {}", pass["name"]));
        surface.extend(
            list(&pass["options"]).iter().map(|option| format!("option {} {}", pass["name"], option["name"])),
        );
    }
    // The error for an unknown key lists the known ones.
    for table in ["", "[watch]\n", "[[pair]]\n"] {
        let error =
            sandbox.write("resolint.toml", format!("{table}unknown = 1")).run("explain").exits(2).stderr;
        surface.extend(
            error
                .split('`')
                .skip(3)
                .step_by(2)
                .map(|key| format!("setting {}{key}", table.replace('\n', " "))),
        );
    }
}

fn server_commands(surface: &mut BTreeSet<String>) {
    let sandbox = crate::sandbox();
    let answer = Editor::start(sandbox.command(), sandbox.root(), json!({}), json!({}))
        .server_capabilities
        .to_string();
    surface.extend(
        answer
            .split('"')
            .filter(|word| word.starts_with("resolint."))
            .map(|command| format!("lsp {command}")),
    );
}

/// Without the names of its parameters, which no caller sees.
fn signature(signature: &Signature) -> String {
    let parameter = |input: &FnArg| match input {
        FnArg::Typed(typed) => text(&typed.ty),
        FnArg::Receiver(receiver) => text(receiver).trim_start_matches("mut").to_owned(),
    };
    let parameters: Vec<_> = signature.inputs.iter().map(parameter).collect();
    format!("{}({}){}", signature.ident, parameters.join(", "), text(&signature.output))
}

fn text(tokens: &impl ToTokens) -> String {
    tokens.to_token_stream().to_string().replace(' ', "")
}

/// The public functions, fields, variants and constants in a file. `released_items.rs` holds the paths to them.
fn rust_items(file: &std::path::Path) -> Vec<String> {
    let is_public = |visibility: &Visibility| matches!(visibility, Visibility::Public(_));
    let describe = |item: &Item| match item {
        Item::Fn(item) if is_public(&item.vis) => vec![signature(&item.sig)],
        Item::Const(item) if is_public(&item.vis) => vec![format!("{} = {}", item.ident, text(&item.expr))],
        Item::Enum(item) if is_public(&item.vis) => {
            item.variants.iter().map(|variant| format!("{}::{}", item.ident, variant.ident)).collect()
        }
        Item::Struct(item) if is_public(&item.vis) => {
            let fields = item.fields.iter().filter(|field| is_public(&field.vis));
            fields.map(|field| format!("{}.{}", item.ident, text(&field.ident))).collect()
        }
        Item::Impl(item) => {
            let member = |member: &ImplItem| match member {
                ImplItem::Fn(member) if is_public(&member.vis) => Some(signature(&member.sig)),
                ImplItem::Const(member) if is_public(&member.vis) => Some(member.ident.to_string()),
                _ => None,
            };
            item.items
                .iter()
                .filter_map(member)
                .map(|member| format!("{}::{member}", text(&item.self_ty)))
                .collect()
        }
        _ => Vec::new(),
    };
    syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap().items.iter().flat_map(describe).collect()
}

#[test]
fn all_that_was_released_is_still_there() {
    let mut surface = BTreeSet::new();
    commands(&crate::sandbox(), "", &mut surface);
    reports(&mut surface);
    server_commands(&mut surface);
    let files = rust_files(&checkout().join("plugin-api/src"));
    surface.extend(files.iter().flat_map(|file| rust_items(file)).map(|item| format!("rust {item}")));

    // This one constant rises with the releases.
    surface.retain(|item| !item.starts_with("rust RESOLINT_ABI_MINOR"));

    let path = checkout().join("tests/fixtures/released.txt");
    let released: BTreeSet<_> = fs::read_to_string(&path).unwrap().lines().map(str::to_owned).collect();
    if env::var_os("RECORD_RELEASE").is_some() {
        fs::write(path, released.union(&surface).map(|line| format!("{line}\n")).collect::<String>())
            .unwrap();
    }
    assert!(released.len() > 500);
    assert_eq!(released.difference(&surface).collect::<Vec<_>>(), [""; 0]);
    let _: fn() -> std::process::ExitCode = resolint::main;
}

#[test]
fn a_plugin_built_against_the_header_of_1_0_runs() {
    let sandbox = crate::sandbox();
    build_c_plugin("plugins/example-c/units.c", &sandbox.path("units.so"), &[]);
    sandbox
        .write("a.cnf", "p cnf 2 2\n1 0\n1 2 0\n")
        .run("lint a.cnf --plugin units.so")
        .exits(0)
        .says("satisfied-by-unit");
    sandbox.run("plugins test units.so").exits(0).says("conforms");
}

#[cfg(unix)]
#[test]
fn a_watch_record_of_version_1_spares_its_job() {
    let sandbox = pair(SQUARE, WASTEFUL);
    sandbox.write("a.min.lrat", crate::SQUARE_PROOF);
    let stamp = |name| {
        let file = fs::metadata(sandbox.path(name)).unwrap();
        let times =
            format!("{}.{:09} {}.{:09}", file.mtime(), file.mtime_nsec(), file.ctime(), file.ctime_nsec());
        format!("{} {} {times}", file.ino(), file.len())
    };
    let samples = fs::read_to_string(checkout().join("daemon/watch/samples/records-v1.jsonl")).unwrap();
    let mut record: Value = serde_json::from_str(samples.lines().next().unwrap()).unwrap();
    record["state"]["files"] = json!(["a.lrat", "a.cnf", "a.min.lrat"].map(stamp));
    sandbox.write(".resolint/records/a.lrat", record.to_string());
    let flags = "--effort max --objective resolutions --seed 7 --passes trim --time-limit 1.5 --strict";
    sandbox.run(&format!("watch . --once {flags}")).exits(0).says("a.lrat: up to date");
    assert!(!sandbox.run("watch . --once").exits(0).stdout.contains("up to date"));
}

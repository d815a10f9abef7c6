//! `resolint plugins` without a subcommand.

use std::path::Path;

use resolint_engine::{
    Named,
    plugins::{OptionSpec, PassInfo, PassKind, Plugin},
    text::printable,
};
use serde_json::{Value, json};

use crate::cli::{
    report::{Exit, Outcome},
    session::Session,
};

pub fn run(session: &mut Session) -> Outcome {
    session.configure(Path::new("."), &[])?;
    let plugins = session.plugins_for(session.engine.settings())?;
    let refused =
        plugins.errors().iter().map(|error| json!({"library": error.plugin, "message": error.cause}));
    session.report.set("refused", refused.collect::<Value>());
    session.report.set("plugins", plugins.iter().map(plugin_json).collect::<Value>());
    let texts: Vec<_> = plugins.iter().map(plugin_text).collect();
    session.report.state(&texts.join("\n\n"));
    Ok(Exit::Done)
}

fn kind_name(kind: PassKind) -> &'static str {
    match kind {
        PassKind::ProofToProof => "proof-to-proof",
        PassKind::FormulaToSubset => "formula-to-subset",
        PassKind::FormulaToProof => "formula-to-proof",
        _ => "unknown",
    }
}

fn plugin_json(plugin: &Plugin) -> Value {
    let option = |option: &OptionSpec| {
        json!({
            "name": option.name,
            "help": option.help,
            "default": option.default,
            "values": option.expected(),
        })
    };
    let pass = |pass: &PassInfo| {
        json!({
            "name": pass.name,
            "summary": pass.summary,
            "kind": kind_name(pass.kind),
            "lints": pass.lints,
            "scheduled_from": pass.scheduled_from.map(Named::name),
            "options": pass.options.iter().map(option).collect::<Value>(),
        })
    };
    json!({
        "name": plugin.name(),
        "version": plugin.version(),
        "library": plugin.provenance().path().map(Path::to_string_lossy),
        "passes": plugin.passes().iter().map(pass).collect::<Value>(),
        "codes": plugin.codes().iter().map(|code| code.code.as_str()).collect::<Value>(),
    })
}

fn plugin_text(plugin: &Plugin) -> String {
    let mut lines = vec![format!("{} {} ({})", plugin.name(), plugin.version(), plugin.provenance())];
    for pass in plugin.passes() {
        let traits = [
            Some(kind_name(pass.kind).to_owned()),
            pass.scheduled_from.map(|effort| format!("runs from --effort {}", effort.name())),
            pass.lints.then(|| "lints".to_owned()),
        ];
        lines.push(format!(
            "  {} [{}]",
            pass.name,
            traits.into_iter().flatten().collect::<Vec<_>>().join(", ")
        ));
        lines.push(format!("      {}", pass.summary));
        for option in &pass.options {
            lines.push(format!(
                "      {}={}: {} ({})",
                option.name,
                option.default,
                option.help,
                option.expected()
            ));
        }
    }
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

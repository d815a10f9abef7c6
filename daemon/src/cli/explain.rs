//! `resolint explain`.

use std::path::Path;

use clap::Args;
use resolint_engine::{Named, plugins::Code, text::printable};
use serde_json::{Value, json};

use super::{
    failure::Failure,
    report::{Exit, Outcome},
    session::Session,
};

const LINE_WIDTH: usize = 80;

#[derive(Args)]
pub struct Arguments {
    /// A code such as `unused-lemma`; without one, all are listed
    code: Option<String>,
}

pub fn run(arguments: Arguments, session: &mut Session) -> Outcome {
    session.configure(Path::new("."), &[])?;
    session.load_plugins()?;
    let mut codes = session.engine.plugins().codes();
    if let Some(name) = &arguments.code {
        codes.retain(|code| code.code.eq_ignore_ascii_case(name));
        let code = codes.first().ok_or_else(|| {
            Failure::Usage(format!("there is no code `{name}`; `resolint explain` lists them"))
        })?;
        let paragraphs: Vec<_> = code.explanation.split("\n\n").map(wrapped).collect();
        let (severity, summary) = (Some(code.severity).name(), printable(&code.summary));
        session.report.state(&format!(
            "{} ({severity}): {summary}\n\n{}",
            code.code,
            paragraphs.join("\n\n")
        ));
    } else {
        let line = |code: &Code| {
            format!("{:24} {:8} {}", code.code, Some(code.severity).name(), printable(&code.summary))
        };
        session.report.state(&codes.iter().map(line).collect::<Vec<_>>().join("\n"));
    }
    let entry = |code: &Code| {
        json!({
            "code": code.code,
            "severity": Some(code.severity).name(),
            "summary": code.summary,
            "explanation": code.explanation,
        })
    };
    session.report.set("codes", codes.iter().map(entry).collect::<Value>());
    Ok(Exit::Done)
}

fn wrapped(paragraph: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(paragraph).split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < LINE_WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

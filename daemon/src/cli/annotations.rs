//! Diagnostics for CI systems: as a SARIF 2.1.0 log, and as workflow commands of GitHub Actions.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use resolint_engine::{Located, Location, Severity, plugins::Code};
use serde_json::{Value, json};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    }
}

/// CI systems look for a file from the folder that the job runs in.
fn relative(file: &str) -> &Path {
    let path = Path::new(file);
    let below = std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok());
    below.or(path.strip_prefix(".").ok()).unwrap_or(path)
}

fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

fn uri_of(path: &Path) -> String {
    let text = utf8_percent_encode(&with_slashes(path), ESCAPED_IN_PATHS).to_string();
    match path.is_absolute() {
        false => text,
        true if text.starts_with('/') => format!("file://{text}"),
        // It begins with a drive's letter and colon.
        true => format!("file:///{}", text.replacen("%3A", ":", 1)),
    }
}

/// Brackets would begin a link, and braces a placeholder.
fn sarif_message(text: &str) -> Value {
    let escaped = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    json!({"text": escaped.replace('{', "{{").replace('}', "}}")})
}

fn sarif_location(location: &Location) -> Value {
    let region = location.place.excerpt.as_ref().map_or(json!({"byteOffset": location.place.offset}), |excerpt| {
        json!({"startLine": excerpt.line, "startColumn": excerpt.column, "endColumn": excerpt.column + excerpt.width})
    });
    json!({"physicalLocation": {"artifactLocation": {"uri": uri_of(relative(&location.file))}, "region": region}})
}

pub fn sarif_result(located: &Located<'_>) -> Value {
    let related = located.related.iter().enumerate().map(|(id, (location, message))| {
        let mut related = sarif_location(location);
        (related["id"], related["message"]) = (id.into(), sarif_message(message));
        related
    });
    json!({
        "ruleId": located.diagnostic.code,
        "level": level(located.diagnostic.severity),
        "message": sarif_message(&located.diagnostic.message),
        "locations": [sarif_location(&located.location)],
        "relatedLocations": related.collect::<Value>(),
    })
}

/// `errors` are the reasons why the job could not be done.
pub fn sarif_log(results: &[Value], codes: &[Code], errors: &[String], exit: u8) -> Value {
    let rules =
        codes.iter().filter(|code| results.iter().any(|result| result["ruleId"] == code.code)).map(|code| {
            json!({
                "id": code.code,
                "shortDescription": {"text": code.summary},
                "help": {"text": code.explanation},
                "defaultConfiguration": {"level": level(code.severity)},
            })
        });
    let notifications = errors.iter().map(|error| json!({"level": "error", "message": sarif_message(error)}));
    json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [{
        "tool": {"driver": {"name": "resolint", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Value>()}},
        "invocations": [{
            "executionSuccessful": errors.is_empty(),
            "exitCode": exit,
            "toolExecutionNotifications": notifications.collect::<Value>(),
        }],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }]})
}

fn github_data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

pub fn github_error(message: &str) -> String {
    format!("::error title=resolint::{}", github_data(message))
}

pub fn github_command(located: &Located<'_>) -> String {
    let property = |text: &str| github_data(text).replace(':', "%3A").replace(',', "%2C");
    let Located { diagnostic, location, related } = located;
    let command = Some(level(diagnostic.severity)).filter(|&level| level != "note").unwrap_or("notice");
    let place = location.place.excerpt.as_ref().map_or(String::new(), |excerpt| {
        format!(
            ",line={},col={},endColumn={}",
            excerpt.line,
            excerpt.column,
            excerpt.column + excerpt.width.max(1) - 1
        )
    });
    let notes =
        related.iter().map(|(location, text)| format!("\n{text} ({})", super::render::words(location)));
    let message = github_data(&(diagnostic.message.clone() + &notes.collect::<String>()));
    let (file, title) = (property(&with_slashes(relative(&location.file))), property(&diagnostic.code));
    format!("::{command} file={file}{place},title={title}::{message}")
}

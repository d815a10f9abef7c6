//! What the editor can do, and what its user has chosen.

use std::path::PathBuf;

use resolint_engine::{SETTINGS_FILE, Settings};
use serde::{Deserialize, de::Error as _};
use serde_json::{Map, Value, json};
use tower_lsp::lsp_types::{InitializeParams, MarkupKind};

use crate::text::Encoding;

/// What the program and its flags contribute.
#[derive(Clone, Default)]
pub struct Options {
    pub plugin_libraries: Vec<PathBuf>,
    /// Laid over `resolint.toml` and the editor's settings.
    pub settings: Settings,
}

#[derive(Clone, Debug)]
pub struct Capabilities {
    pub encoding: Encoding,
    pub hover_markup: MarkupKind,
    pub resolves_edits: bool,
    pub versions_edits: bool,
    pub shows_documents: bool,
    pub shows_progress: bool,
    pub refreshes_lenses: bool,
    pub refreshes_inlays: bool,
    pub wants_status: bool,
}

impl Capabilities {
    pub fn of(parameters: &InitializeParams) -> Self {
        let capabilities = serde_json::to_value(&parameters.capabilities).unwrap_or_default();
        let has = |pointer| capabilities.pointer(pointer) == Some(&Value::Bool(true));
        let lists = |pointer, item: &str| {
            capabilities
                .pointer(pointer)
                .and_then(Value::as_array)
                .is_some_and(|items| items.contains(&item.into()))
        };
        let reads_markdown = lists("/textDocument/hover/contentFormat", "markdown");
        let options = parameters.initialization_options.as_ref();
        Self {
            encoding: if lists("/general/positionEncodings", "utf-8") {
                Encoding::Utf8
            } else {
                Encoding::Utf16
            },
            hover_markup: if reads_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
            resolves_edits: lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            versions_edits: has("/workspace/workspaceEdit/documentChanges"),
            shows_documents: has("/window/showDocument/support"),
            shows_progress: has("/window/workDoneProgress"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_inlays: has("/workspace/inlayHint/refreshSupport"),
            wants_status: options.is_some_and(|options| section(options)["statusNotifications"] == true),
        }
    }
}

#[derive(Clone, Default, PartialEq, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Preferences {
    pub auto_compress: bool,
    pub inlay_hints: InlayChoices,
    pub plugins: Vec<PathBuf>,
    /// The plugins that a `resolint.toml` in the workspace names may be loaded.
    pub workspace_trusted: bool,
    /// All other keys, which are those of `resolint.toml`.
    #[serde(skip)]
    pub settings: Settings,
    /// A message for each value that is left out.
    #[serde(skip)]
    pub faults: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct InlayChoices {
    pub clause_numbers: bool,
    pub pivots: bool,
    /// For one request. Some editors ask for a whole file at once, and others draw only so many.
    pub limit: usize,
}

impl Default for InlayChoices {
    fn default() -> Self {
        Self { clause_numbers: true, pivots: true, limit: 10_000 }
    }
}

/// The keys that only the server knows.
const OWN_KEYS: [&str; 6] =
    ["autoCompress", "inlayHints", "plugins", "workspaceTrusted", "statusNotifications", "serverPath"];
/// Keys that the editor may not set: their paths are relative to `resolint.toml`, and mean nothing outside
/// it.
const FILE_ONLY_KEYS: [&str; 2] = ["pair", "watch"];
/// The keys whose values are objects.
const TABLES: [&str; 3] = ["inlayHints", "severity", "watch"];

impl Preferences {
    /// `None` if the value says nothing, as when a client only signals a change. A bad value counts as not set.
    pub fn read(value: &Value) -> Option<Self> {
        let mut section = section(value).as_object()?.clone();
        // Eglot sends the sections of all servers, and without ours those look like its keys.
        if value.get("resolint").is_none() {
            section.retain(|key, value| TABLES.contains(&key.as_str()) || !value.is_object());
        }
        if section.is_empty() {
            return None;
        }
        // An empty list counts as not set, since Neovim's Lua sends an empty table as one.
        section.retain(|_, value| !value.is_null() && value.as_array().is_none_or(|items| !items.is_empty()));
        let mut faults = Vec::new();
        let mut holds = |name: &str, key: &str, value: Value| {
            let alone = Self::parse(Map::from_iter([(key.to_owned(), value)]));
            alone.map_err(|error| faults.push(format!("The setting `{name}` is ignored: {error}"))).is_ok()
        };
        section.retain(|key, value| {
            if let Some(table) = value.as_object_mut().filter(|_| !FILE_ONLY_KEYS.contains(&key.as_str())) {
                table.retain(|inner, value| holds(&format!("{key}.{inner}"), key, json!({inner: value})));
                return !table.is_empty();
            }
            holds(key, key, value.clone())
        });
        Some(Self { faults, ..Self::parse(section).ok()? })
    }

    fn parse(section: Map<String, Value>) -> serde_json::Result<Self> {
        let (own, shared): (Map<_, _>, Map<_, _>) =
            section.into_iter().partition(|(key, _)| OWN_KEYS.contains(&key.as_str()));
        if FILE_ONLY_KEYS.into_iter().any(|key| shared.contains_key(key)) {
            return Err(serde_json::Error::custom(format!("it can be set only in {SETTINGS_FILE}")));
        }
        let shared = shared.into_iter().map(|(key, value)| (kebab_case(&key), value)).collect();
        Ok(Self {
            settings: serde_json::from_value(Value::Object(shared))?,
            ..serde_json::from_value(Value::Object(own))?
        })
    }
}

/// Clients send the section `resolint` either bare or in an object that holds it.
fn section(value: &Value) -> &Value {
    value.get("resolint").unwrap_or(value)
}

fn kebab_case(key: &str) -> String {
    let letters = key
        .chars()
        .flat_map(|letter| [letter.is_ascii_uppercase().then_some('-'), Some(letter.to_ascii_lowercase())]);
    letters.flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_of_the_settings_file_are_refused() {
        for section in
            [json!({"watch": {"mes": true}}), json!({"pair": [{"proofs": "*", "formula": "a.cnf"}]})]
        {
            let refusal = Preferences::read(&section).unwrap().faults.remove(0);
            assert!(refusal.ends_with("can be set only in resolint.toml"), "{refusal}");
        }
    }

    #[test]
    fn one_bad_value_leaves_the_others() {
        let section =
            json!({"effort": "most", "maxFindings": 7, "severity": {"tautology": "off", "syntax": "loud"}});
        let Preferences { settings, faults, .. } = Preferences::read(&section).unwrap();
        assert_eq!((settings.max_findings, settings.severity.len()), (Some(7), 1));
        assert!(
            faults.len() == 2 && faults[0].contains("`effort`") && faults[1].contains("`severity.syntax`"),
            "{faults:?}"
        );
    }

    #[test]
    fn the_sections_of_other_servers_are_no_settings() {
        assert_eq!(Preferences::read(&json!({"pylsp": {"plugins": {}}})), None);
    }

    #[test]
    fn status_notifications_may_be_asked_for_within_the_section() {
        let initialization_options = Some(json!({"resolint": {"statusNotifications": true}}));
        assert!(
            Capabilities::of(&InitializeParams { initialization_options, ..Default::default() }).wants_status
        );
    }
}

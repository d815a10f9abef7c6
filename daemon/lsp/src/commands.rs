//! The commands of `workspace/executeCommand`; docs/editors.md lists their arguments.

use std::sync::Arc;

use resolint_engine::{Control, Settings, text::printable};
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::{jsonrpc, lsp_types::Url};

use crate::{
    actions::FixRequest,
    command_names::{APPLY_FIX, CHECK_FILE, COMPRESS_FILE, DERIVATION, EXPLAIN, PAIR},
    failure::Failure,
    file::key_of,
    language_features, work,
    workspace::Workspace,
};

fn argument<T: DeserializeOwned>(arguments: &[Value], position: usize) -> jsonrpc::Result<T> {
    serde_json::from_value(arguments.get(position).cloned().unwrap_or_default())
        .map_err(|error| jsonrpc::Error::invalid_params(format!("argument {}: {error}", position + 1)))
}

impl Workspace {
    pub async fn execute(self: &Arc<Self>, command: &str, arguments: &[Value]) -> jsonrpc::Result<Value> {
        Ok(match command {
            APPLY_FIX => {
                self.apply_fix(FixRequest { uri: argument(arguments, 0)?, fix: argument(arguments, 1)? })
                    .await?
            }
            CHECK_FILE => self.check_on_disk(argument(arguments, 0)?).await?,
            COMPRESS_FILE => self.compress_on_disk(argument(arguments, 0)?).await?,
            DERIVATION => {
                let (uri, position) = (argument(arguments, 0)?, argument(arguments, 1)?);
                self.revision(&uri).ok_or_else(|| Failure::refused("the file is not open as a proof"))?;
                self.ask(&uri, move |_, snapshot, control| {
                    language_features::graph(snapshot, position, control)
                })
                .await?
            }
            EXPLAIN => self.explain(argument(arguments, 0)?).await?,
            PAIR => self.pair(&argument(arguments, 0)?, argument(arguments, 1)?),
            _ => {
                return Err(jsonrpc::Error::invalid_params(format!(
                    "there is no command {}",
                    printable(command)
                )));
            }
        })
    }

    async fn apply_fix(self: &Arc<Self>, request: FixRequest) -> Result<Value, Failure> {
        let (edit, client) = (self.resolve(request).await?, self.editor.client.clone());
        // Detached, since tower-lsp panics if a request to the client is dropped before its answer.
        match tokio::spawn(async move { client.apply_edit(edit).await }).await {
            Ok(Ok(answer)) if answer.applied => Ok(Value::Null),
            _ => Err(Failure::refused("the editor did not apply the edit")),
        }
    }

    fn pair(self: &Arc<Self>, proof: &Url, formula: Option<Url>) -> Value {
        match formula {
            Some(formula) => drop(self.chosen_formulas.insert(key_of(proof), key_of(&formula))),
            None => drop(self.chosen_formulas.remove(&key_of(proof))),
        }
        self.recheck(&key_of(proof));
        Value::Null
    }

    async fn explain(self: &Arc<Self>, name: String) -> Result<Value, Failure> {
        let workspace = Arc::clone(self);
        let explain = move |_: &Control| {
            let in_use = workspace
                .open_uris()
                .into_iter()
                .filter_map(|uri| Some(workspace.revision(&uri)?.0.newest()?.0.engine.plugins().clone()));
            let mut all_plugins =
                in_use.chain(std::iter::once_with(|| workspace.plugins_for(&Settings::default())));
            let code =
                all_plugins.find_map(|plugins| plugins.codes().into_iter().find(|code| code.code == name));
            let code = code.ok_or_else(|| Failure::refused(format!("there is no code `{name}`")))?;
            let paragraphs: Vec<_> = code.explanation.split("\n\n").map(printable).collect();
            Ok(format!("{}: {}\n\n{}\n", code.code, printable(&code.summary), paragraphs.join("\n\n")).into())
        };
        work::without_progress(explain).await
    }
}

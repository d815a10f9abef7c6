//! The commands of `workspace/executeCommand`; docs/editors.md lists their arguments.

use std::sync::Arc;

use resolint_analysis::{
    Control, Error, OutputChoice, Settings, Sizes, codes, compress, counted, grouped, printable,
    write_proof_file,
};
use resolint_formats::OutputFile;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::{
    jsonrpc,
    lsp_types::{MessageType, Url},
};

use crate::{
    actions::FixRequest,
    diagnostics,
    failure::Failure,
    file::{File, key_of, name_of, real},
    reading,
    snapshot::{Snapshot, role_of},
    status::{State, Status},
    surroundings::Origin,
    work,
    workspace::Workspace,
};

pub const APPLY_FIX: &str = "resolint.applyFix";
pub const CHECK_FILE: &str = "resolint.checkFile";
const COMPRESS_FILE: &str = "resolint.compressFile";
const DERIVATION: &str = "resolint.derivation";
const EXPLAIN: &str = "resolint.explain";
const PAIR: &str = "resolint.pair";
pub const ALL: [&str; 6] = [APPLY_FIX, CHECK_FILE, COMPRESS_FILE, DERIVATION, EXPLAIN, PAIR];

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
            CHECK_FILE => self.on_disk("Checking", argument(arguments, 0)?, Self::tell_verdict).await?,
            COMPRESS_FILE => {
                self.on_disk("Compressing", argument(arguments, 0)?, Self::compress_beside).await?
            }
            DERIVATION => {
                let (uri, position) = (argument(arguments, 0)?, argument(arguments, 1)?);
                self.ticket(&uri).ok_or_else(|| Failure::refused("the file is not open as a proof"))?;
                self.ask(&uri, move |_, snapshot, control| reading::graph(snapshot, position, control))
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
                .filter_map(|uri| Some(workspace.ticket(&uri)?.0.newest()?.0.registry.clone()));
            let mut registries =
                in_use.chain(std::iter::once_with(|| workspace.plugins_for(&Settings::default()).registry));
            let code = registries.find_map(|registry| codes::find(&registry, &name));
            let code = code.ok_or_else(|| Failure::refused(format!("there is no code `{name}`")))?;
            let paragraphs: Vec<_> = code.explanation.split("\n\n").map(printable).collect();
            Ok(format!("{}: {}\n\n{}\n", code.code, printable(&code.summary), paragraphs.join("\n\n")).into())
        };
        work::quietly(explain).await
    }

    /// Checks the file and its formula as they are on disk, and goes on with `then`.
    async fn on_disk(
        self: &Arc<Self>,
        activity: &str,
        uri: Url,
        then: fn(&Self, Snapshot, &Control) -> Result<Value, Failure>,
    ) -> Result<Value, Failure> {
        let (workspace, path) = (Arc::clone(self), key_of(&uri));
        let title = format!("{activity} {}", name_of(&path));
        let job = move |control: &Control| {
            let file = File { uri: uri.clone(), ..File::on_disk(&path)? };
            // The diagnostics of an open file are those of its buffer.
            let (role, is_closed) = (role_of(&file), || workspace.ticket(&uri).is_none());
            let surroundings = workspace.surroundings(&uri, role, Origin::Disk, &|needed| {
                if is_closed() {
                    workspace.disk.record(&uri, needed.iter().cloned().chain([real(&path)]).collect());
                    workspace.disk.watch();
                }
            });
            let snapshot = Snapshot::take(file, role, surroundings, control)?;
            let converted = diagnostics::convert(&snapshot, &snapshot.listed())?;
            // If a file has changed meanwhile, it is no longer recorded.
            if is_closed() && workspace.disk.is_recorded(&path) {
                workspace.editor.publish(uri.clone(), converted, None);
                workspace.editor.report(Status::of(&snapshot, false));
            }
            then(&workspace, snapshot, control)
        };
        self.workers.run(&title, job).await
    }

    fn tell_verdict(&self, snapshot: Snapshot, _: &Control) -> Result<Value, Failure> {
        let status = Status::of(&snapshot, false);
        let kind = if matches!(status.state, State::Verified | State::WellFormed) {
            MessageType::INFO
        } else {
            MessageType::ERROR
        };
        self.editor.show(kind, &verdict_in_words(&snapshot));
        Ok(json!({"state": status.state, "summary": status.summary}))
    }

    fn compress_beside(&self, mut snapshot: Snapshot, control: &Control) -> Result<Value, Failure> {
        let refusal = Failure::refused(format!(
            "only a valid proof can be compressed; {}",
            verdict_in_words(&snapshot)
        ));
        let (Some(proof), Some(pair)) = (snapshot.take_verified(), snapshot.pair()) else {
            return Err(refusal);
        };
        let choice = OutputChoice::beside(&key_of(&snapshot.file.uri), pair.checked.format, None);
        resolint_analysis::ensure_no_link(&choice.path)?;
        let mut output = OutputFile::create(&choice.path)?;
        let (subject, limited) = (
            pair.checked.subject(&pair.formula),
            control.clone().with_time_limit(snapshot.settings.time_limit),
        );
        let compressed = compress(subject, proof, &snapshot.registry, &snapshot.settings, &limited)?;
        if control.should_stop() {
            return Err(Error::Stopped.into());
        }
        compressed.errors.iter().for_each(|error| self.editor.show(MessageType::WARNING, &error.to_string()));
        let bytes = write_proof_file(
            &mut output,
            choice.format,
            subject.formula,
            &compressed.proof,
            &pair.checked.numbering,
            snapshot.settings.threads(),
        )?;
        output.commit()?;
        let sizes = Sizes::new(pair.checked.figures, &compressed);
        let (name, bytes) = (name_of(&choice.path), counted(bytes, "byte"));
        let message = format!(
            "Wrote {name}: verified, {bytes}, size {} against {} when trimmed.",
            grouped(sizes.after.size),
            grouped(sizes.trimmed.size)
        );
        self.editor.show(MessageType::INFO, &message);
        let mut result = json!(sizes);
        result["output"] = json!(Url::from_file_path(choice.path).ok());
        Ok(result)
    }
}

fn verdict_in_words(snapshot: &Snapshot) -> String {
    let (listed, status) = (snapshot.listed(), Status::of(snapshot, false));
    let error = listed.iter().find(|diagnostic| diagnostic.is_error() && status.state == State::Rejected);
    let first = error.map(|error| format!("; the first: {}", error.message));
    format!("{} on disk: {}{}", snapshot.file.source.name(), status.summary, first.unwrap_or_default())
}

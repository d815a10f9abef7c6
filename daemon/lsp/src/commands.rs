//! The commands of `workspace/executeCommand`; docs/editors.md lists their arguments.

use std::{sync::Arc, time::Duration};

use resolint_engine::{Control, Engine, Error, Named, ProofFormat, Settings, text::printable};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc;

use crate::{
    actions::FixRequest,
    command_names::{
        APPLY_FIX, BACKBONE, CHECK_FILE, COMPRESS_FILE, DERIVATION, DIFF, EXPLAIN, GO_TO_FINDING, PAIR, VIEW,
        WHY_FORCED,
    },
    failure::Failure,
    jobs::{Ending, Job},
    language_features, meaning,
    snapshot::Snapshot,
    work,
    workspace::Workspace,
};

/// Eglot gives up on a request after 10 s, and Helix after 20. So a click is answered by then, and its job goes on.
const ANSWER_TO_CLICK: Duration = Duration::from_secs(8);

fn argument<T: DeserializeOwned>(arguments: &[Value], position: usize) -> jsonrpc::Result<T> {
    serde_json::from_value(arguments.get(position).cloned().unwrap_or_default())
        .map_err(|error| jsonrpc::Error::invalid_params(format!("argument {}: {error}", position + 1)))
}

impl Workspace {
    pub async fn execute(self: &Arc<Self>, command: &str, arguments: &[Value]) -> jsonrpc::Result<Value> {
        let (uri, own) = (|| argument(arguments, 0), Arc::clone(self));
        let is_click = arguments.last().is_some_and(|last| last["click"] == true);
        let job = |title: &str| uri().map(|uri| Job { is_click, ..Job::new(title, uri) });
        Ok(match command {
            APPLY_FIX => {
                let fix = argument(arguments, 1)?;
                let job = job(&self.title_of(&FixRequest { uri: uri()?, fix }))?;
                self.start(job.clone(), async move { own.apply_fix(&job, fix).await }).await?
            }
            CHECK_FILE => self.start(job("Check on disk")?, own.check_on_disk(uri()?)).await?,
            COMPRESS_FILE => {
                let format =
                    argument::<Option<String>>(arguments, 1)?.map(|name| ProofFormat::from_name(&name));
                let format = format.transpose().map_err(jsonrpc::Error::invalid_params)?;
                self.start(job("Compress on disk")?, own.compress_on_disk(uri()?, format)).await?
            }
            PAIR => {
                let job = Job { is_click: false, ..job("Choose the formula")? };
                self.start(job, own.pair(uri()?, argument(arguments, 1)?)).await?
            }
            BACKBONE => self.report(job("List the forced variables")?, meaning::backbone).await?,
            DIFF => self.report(job("Compare with the saved file")?, meaning::diff_with_saved).await?,
            WHY_FORCED => {
                let literal = argument(arguments, 1)?;
                let work = move |snapshot: &Snapshot, engine: &Engine| {
                    meaning::why_forced(snapshot, literal, engine)
                };
                self.report(job("Find why it is forced")?, work).await?
            }
            DERIVATION => {
                let (uri, position, step) = (uri()?, argument(arguments, 1)?, argument(arguments, 2)?);
                self.revision(&uri).ok_or_else(|| Failure::refused("the file is not open as a proof"))?;
                self.ask(&uri, move |_, snapshot, control| {
                    language_features::graph(snapshot, position, step, control)
                })
                .await?
            }
            GO_TO_FINDING => {
                let is_backwards = argument::<Option<bool>>(arguments, 2)? == Some(true);
                json!(self.go_to_finding(&uri()?, argument(arguments, 1)?, is_backwards).await?)
            }
            VIEW => json!(self.set_view(&uri()?, argument(arguments, 1)?).await),
            EXPLAIN => self.explain(argument(arguments, 0)?).await?,
            _ => {
                return Err(jsonrpc::Error::invalid_params(format!(
                    "there is no command {}",
                    printable(command)
                )));
            }
        })
    }

    async fn start(
        self: &Arc<Self>,
        job: Job,
        work: impl Future<Output = Result<Ending, Failure>> + Send + 'static,
    ) -> Result<Value, Failure> {
        let (workspace, is_click) = (Arc::clone(self), job.is_click);
        let running = async move { workspace.jobs.run(&job, &workspace.editor, work).await };
        if !is_click {
            return running.await;
        }
        match tokio::time::timeout(ANSWER_TO_CLICK, tokio::spawn(running)).await {
            Ok(ended) => ended.map_err(|panic| Error::Internal(panic.to_string()))?,
            Err(_) => Ok(Value::Null),
        }
    }

    /// A job that only reads an open file.
    async fn report(
        self: &Arc<Self>,
        job: Job,
        work: impl FnOnce(&Snapshot, &Engine) -> Result<Ending, Failure> + Send + 'static,
    ) -> Result<Value, Failure> {
        let (workspace, Job { uri, title, .. }) = (Arc::clone(self), job.clone());
        let work = async move {
            let snapshot = workspace.current(&uri).await?;
            workspace.work_on(&title, &snapshot, None, |_, snapshot, engine| work(snapshot, engine)).await
        };
        self.start(job, work).await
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

//! The protocol's methods. Notifications take effect before their first `await`, and so in order.

use std::{path::PathBuf, sync::Arc};

use resolint_engine::{Error, paths::ChosenFormulas};
use serde_json::Value;
use tower_lsp::{Client, LanguageServer, jsonrpc, lsp_types::*};

use crate::{
    actions,
    auto_compress::AutoCompressor,
    command_names,
    failure::Failure,
    file::{path_of, real},
    language_features,
    lenses::lenses,
    lock::locked,
    preferences::{Options, Preferences},
    text::Encoding,
    workspace::Workspace,
};

pub struct Server {
    workspace: Arc<Workspace>,
    auto_compressor: AutoCompressor,
}

impl Server {
    pub fn new(client: Client, options: Options) -> Self {
        Self {
            workspace: Workspace::new(client, options, Workspace::files_changed),
            auto_compressor: AutoCompressor::default(),
        }
    }

    pub async fn cancel_progress(&self, parameters: WorkDoneProgressCancelParams) {
        self.workspace.workers.cancel(&parameters.token);
    }

    /// Returns whether they differ from those so far.
    fn adopt_preferences(&self, value: &Value) -> bool {
        let Some(new) = Preferences::read(value) else { return false };
        let old = std::mem::replace(&mut *locked(&self.workspace.preferences), new.clone());
        for fault in new.faults.iter().filter(|fault| !old.faults.contains(fault)) {
            self.workspace.editor.show(MessageType::ERROR, fault);
        }
        let mut codes: Vec<_> = new.settings.severity.keys().cloned().collect();
        codes.retain(|code| !old.settings.severity.contains_key(code));
        if !codes.is_empty() {
            let workspace = Arc::clone(&self.workspace);
            tokio::task::spawn_blocking(move || workspace.report_unknown_codes(codes));
        }
        old != new
    }

    fn reconfigure(&self) {
        self.workspace.plugins.clear();
        self.workspace.recheck_all();
        self.auto_compressor.follow(&self.workspace);
    }
}

fn folder_path(uri: &Url) -> Option<PathBuf> {
    path_of(uri).map(|path| real(&path))
}

fn capabilities(encoding: Encoding) -> ServerCapabilities {
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(match encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..TextDocumentSyncOptions::default()
        })),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        code_action_provider: Some(CodeActionProviderCapability::Options(CodeActionOptions {
            code_action_kinds: Some(actions::KINDS.to_vec()),
            resolve_provider: Some(true),
            ..CodeActionOptions::default()
        })),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: command_names::ALL.map(str::to_owned).to_vec(),
            ..ExecuteCommandOptions::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..ServerCapabilities::default()
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, parameters: InitializeParams) -> jsonrpc::Result<InitializeResult> {
        let editor = &self.workspace.editor;
        editor.set_capabilities(&parameters);
        let folders = parameters
            .workspace_folders
            .map(|folders| folders.into_iter().map(|folder| folder.uri).collect());
        let folders: Vec<_> = folders.unwrap_or(Vec::from_iter(parameters.root_uri));
        *locked(&self.workspace.folders) = folders.iter().filter_map(folder_path).collect();
        match ChosenFormulas::read() {
            Ok(chosen) => *locked(&self.workspace.chosen_formulas) = chosen,
            Err(Error::NoHomeFolder) => {}
            Err(error) => {
                editor.show(MessageType::WARNING, &format!("The chosen formulas are not followed: {error}"))
            }
        }
        self.adopt_preferences(&parameters.initialization_options.unwrap_or_default());
        let server_info =
            ServerInfo { name: "resolint".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult {
            capabilities: capabilities(editor.capabilities().encoding),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.auto_compressor.follow(&self.workspace);
    }

    async fn shutdown(&self) -> jsonrpc::Result<()> {
        self.auto_compressor.stop().await;
        Ok(())
    }

    async fn did_change_configuration(&self, parameters: DidChangeConfigurationParams) {
        if self.adopt_preferences(&parameters.settings) {
            self.reconfigure();
        }
    }

    async fn did_change_workspace_folders(&self, parameters: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: &[WorkspaceFolder]| {
            folders.iter().filter_map(|folder| folder_path(&folder.uri)).collect::<Vec<_>>()
        };
        let removed = paths(&parameters.event.removed);
        locked(&self.workspace.folders).retain(|folder| !removed.contains(folder));
        locked(&self.workspace.folders).extend(paths(&parameters.event.added));
        self.reconfigure();
    }

    async fn did_open(&self, parameters: DidOpenTextDocumentParams) {
        self.workspace.open(parameters.text_document);
    }

    async fn did_change(&self, parameters: DidChangeTextDocumentParams) {
        self.workspace.change(parameters);
    }

    async fn did_close(&self, parameters: DidCloseTextDocumentParams) {
        self.workspace.close(&parameters.text_document.uri);
    }

    async fn hover(&self, parameters: HoverParams) -> jsonrpc::Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = parameters.text_document_position_params;
        Ok(self.workspace.hover(&text_document.uri, position).await?)
    }

    async fn goto_definition(
        &self,
        parameters: GotoDefinitionParams,
    ) -> jsonrpc::Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = parameters.text_document_position_params;
        let found = self
            .workspace
            .ask(&text_document.uri, move |_, snapshot, _| language_features::definition(snapshot, position));
        Ok(found.await?.map(GotoDefinitionResponse::Scalar))
    }

    async fn references(&self, parameters: ReferenceParams) -> jsonrpc::Result<Option<Vec<Location>>> {
        let TextDocumentPositionParams { text_document, position } = parameters.text_document_position;
        let found = self.workspace.ask(&text_document.uri, move |workspace, snapshot, control| {
            language_features::references(
                workspace,
                snapshot,
                position,
                parameters.context.include_declaration,
                control,
            )
        });
        Ok(Some(found.await?))
    }

    async fn inlay_hint(&self, parameters: InlayHintParams) -> jsonrpc::Result<Option<Vec<InlayHint>>> {
        let InlayHintParams { text_document, range, .. } = parameters;
        let range = self.workspace.inlay_range(&text_document.uri, range);
        let hints = self.workspace.ask(&text_document.uri, move |workspace, snapshot, _| {
            Ok(language_features::inlay_hints(workspace, snapshot, range))
        });
        Ok(Some(hints.await?))
    }

    async fn code_lens(&self, parameters: CodeLensParams) -> jsonrpc::Result<Option<Vec<CodeLens>>> {
        Ok(Some(
            self.workspace.ask(&parameters.text_document.uri, |_, snapshot, _| Ok(lenses(snapshot))).await?,
        ))
    }

    async fn code_action(&self, parameters: CodeActionParams) -> jsonrpc::Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = parameters;
        let offered = self.workspace.ask(&text_document.uri, move |workspace, snapshot, _| {
            actions::offer(workspace, snapshot, range, context.only.as_deref())
        });
        Ok(Some(offered.await?))
    }

    async fn code_action_resolve(&self, action: CodeAction) -> jsonrpc::Result<CodeAction> {
        let Some(data) = action.data.clone() else { return Ok(action) };
        let request =
            serde_json::from_value(data).map_err(|_| Failure::refused("this is no action of resolint"))?;
        Ok(CodeAction { edit: Some(self.workspace.resolve(request).await?), ..action })
    }

    async fn execute_command(&self, parameters: ExecuteCommandParams) -> jsonrpc::Result<Option<Value>> {
        let result = self.workspace.execute(&parameters.command, &parameters.arguments).await;
        if parameters.command == command_names::PAIR {
            self.auto_compressor.follow(&self.workspace);
        }
        result.map(Some)
    }
}

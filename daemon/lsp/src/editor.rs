//! The client, as workers on any thread see it. What is sent through here arrives in order.

use std::sync::OnceLock;

use resolint_engine::text::printable;
use tokio::sync::mpsc::{self, UnboundedSender};
use tower_lsp::{
    Client,
    lsp_types::{Diagnostic, InitializeParams, MessageType, Url},
};

use crate::{markup::without_links, preferences::Capabilities, status::Status};

enum Outgoing {
    Diagnostics(Url, Vec<Diagnostic>, Option<i32>),
    Status(Status),
    Shown(MessageType, String),
    Logged(MessageType, String),
    Refresh { lenses: bool, inlays: bool },
}

pub struct Editor {
    pub client: Client,
    capabilities: OnceLock<Capabilities>,
    outbox: UnboundedSender<Outgoing>,
}

impl Editor {
    pub fn new(client: Client) -> Self {
        let (outbox, mut queue) = mpsc::unbounded_channel();
        let sender = client.clone();
        tokio::spawn(async move {
            while let Some(message) = queue.recv().await {
                deliver(&sender, message).await;
            }
        });
        Self { client, capabilities: OnceLock::new(), outbox }
    }

    pub fn set_capabilities(&self, parameters: &InitializeParams) {
        self.capabilities.get_or_init(|| Capabilities::of(parameters));
    }

    pub fn capabilities(&self) -> &Capabilities {
        self.capabilities.get_or_init(|| Capabilities::of(&InitializeParams::default()))
    }

    pub fn publish(&self, uri: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        self.send(Outgoing::Diagnostics(uri, diagnostics, version));
    }

    pub fn report(&self, status: Status) {
        if self.capabilities().wants_status {
            self.send(Outgoing::Status(status));
        }
    }

    pub fn show(&self, kind: MessageType, message: &str) {
        self.send(Outgoing::Shown(kind, without_links(&printable(message))));
    }

    pub fn log(&self, kind: MessageType, message: &str) {
        self.send(Outgoing::Logged(kind, printable(message)));
    }

    /// Tells the editor to ask for code lenses and inlay hints again. After an edit it asks for inlay hints
    /// by itself, but it knows of no other cause. The lens shows the verdict, so that is refreshed in any
    /// case.
    pub fn refresh(&self, was_edited: bool) {
        let capabilities = self.capabilities();
        self.send(Outgoing::Refresh {
            lenses: capabilities.refreshes_lenses,
            inlays: capabilities.refreshes_inlays && !was_edited,
        });
    }

    fn send(&self, message: Outgoing) {
        // It fails only once the server is ending.
        let _ = self.outbox.send(message);
    }
}

async fn deliver(client: &Client, message: Outgoing) {
    match message {
        Outgoing::Diagnostics(uri, diagnostics, version) => {
            client.publish_diagnostics(uri, diagnostics, version).await
        }
        Outgoing::Status(status) => client.send_notification::<Status>(status).await,
        Outgoing::Shown(kind, message) => client.show_message(kind, message).await,
        Outgoing::Logged(kind, message) => client.log_message(kind, message).await,
        // These are requests, and nothing should wait for their answers.
        Outgoing::Refresh { lenses, inlays } => {
            let [first, second] = [client.clone(), client.clone()];
            lenses.then(|| tokio::spawn(async move { first.code_lens_refresh().await }));
            inlays.then(|| tokio::spawn(async move { second.inlay_hint_refresh().await }));
        }
    }
}

//! The client, as workers on any thread see it. What is sent through here arrives in order.

use std::{pin::Pin, sync::OnceLock};

use resolint_engine::text::printable;
use tokio::sync::mpsc::{self, UnboundedSender};
use tower_lsp::{
    Client,
    lsp_types::{
        Diagnostic, InitializeParams, MessageActionItem, MessageType, Range, ShowDocumentParams, Url,
        notification::Notification,
    },
};

use crate::{markup::without_links, preferences::Capabilities, status::Status};

pub type Message = (MessageType, String);

type Outgoing = Pin<Box<dyn Future<Output = ()> + Send>>;

pub struct Editor {
    pub client: Client,
    capabilities: OnceLock<Capabilities>,
    outbox: UnboundedSender<Outgoing>,
}

impl Editor {
    pub fn new(client: Client) -> Self {
        let (outbox, mut queue) = mpsc::unbounded_channel::<Outgoing>();
        tokio::spawn(async move {
            while let Some(message) = queue.recv().await {
                message.await;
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
        self.send(|client| async move { client.publish_diagnostics(uri, diagnostics, version).await });
    }

    pub fn report(&self, status: Status) {
        if self.capabilities().wants_status {
            self.notify::<Status>(status);
        }
    }

    pub fn notify<Method: Notification<Params: Send> + 'static>(&self, parameters: Method::Params) {
        self.send(|client| async move { client.send_notification::<Method>(parameters).await });
    }

    pub fn show(&self, kind: MessageType, message: &str) {
        let message = without_links(&printable(message));
        self.send(|client| async move { client.show_message(kind, message).await });
    }

    pub fn show_all(&self, messages: Vec<Message>) {
        messages.iter().for_each(|(kind, message)| self.show(*kind, message));
    }

    pub fn log(&self, kind: MessageType, message: &str) {
        let message = printable(message);
        self.send(|client| async move { client.log_message(kind, message).await });
    }

    pub fn show_document(&self, uri: Url, selection: Option<Range>) {
        if self.capabilities().shows_documents {
            let parameters = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection };
            self.request(|client| async move { drop(client.show_document(parameters).await) });
        }
    }

    /// The user's choice. `None` if there is none, or the editor cannot ask.
    pub async fn ask(&self, question: &str, choices: &[&str]) -> Option<String> {
        let item =
            |title: &&str| MessageActionItem { title: (*title).to_owned(), properties: Default::default() };
        let (client, question) = (self.client.clone(), without_links(&printable(question)));
        let items = Some(choices.iter().map(item).collect());
        // Detached, since tower-lsp panics if a request to the client is dropped before its answer.
        let answer =
            tokio::spawn(
                async move { client.show_message_request(MessageType::WARNING, question, items).await },
            );
        Some(answer.await.ok()?.ok()??.title)
    }

    /// Tells the editor to ask for code lenses and inlay hints again. After an edit it asks for inlay hints
    /// by itself, but it knows of no other cause. The lens shows the verdict, so that is refreshed in any
    /// case.
    pub fn refresh(&self, was_edited: bool) {
        let capabilities = self.capabilities();
        if capabilities.refreshes_lenses {
            self.request(|client| async move { drop(client.code_lens_refresh().await) });
        }
        if capabilities.refreshes_inlays && !was_edited {
            self.request(|client| async move { drop(client.inlay_hint_refresh().await) });
        }
    }

    /// Nothing waits for the answer.
    fn request<Asking: Future<Output = ()> + Send + 'static>(&self, ask: impl FnOnce(Client) -> Asking) {
        let asking = ask(self.client.clone());
        self.send(|_| async move { drop(tokio::spawn(asking)) });
    }

    fn send<Sending: Future<Output = ()> + Send + 'static>(&self, send: impl FnOnce(Client) -> Sending) {
        // It fails only once the server is ending.
        let _ = self.outbox.send(Box::pin(send(self.client.clone())));
    }
}

//! The client, as workers on any thread see it. What is sent through here arrives in order.

use std::sync::OnceLock;

use resolint_engine::text::printable;
use tokio::sync::mpsc::{self, UnboundedSender};
use tower_lsp::{
    Client,
    lsp_types::{Diagnostic, InitializeParams, MessageType, Url},
};

use crate::{markup::without_links, preferences::Abilities, status::Status};

enum News {
    Diagnostics(Url, Vec<Diagnostic>, Option<i32>),
    Status(Status),
    Shown(MessageType, String),
    Logged(MessageType, String),
    Refresh { lenses: bool, inlays: bool },
}

pub struct Editor {
    pub client: Client,
    abilities: OnceLock<Abilities>,
    outbox: UnboundedSender<News>,
}

impl Editor {
    pub fn new(client: Client) -> Self {
        let (outbox, mut queue) = mpsc::unbounded_channel();
        let courier = client.clone();
        tokio::spawn(async move {
            while let Some(news) = queue.recv().await {
                deliver(&courier, news).await;
            }
        });
        Self { client, abilities: OnceLock::new(), outbox }
    }

    pub fn introduce(&self, parameters: &InitializeParams) {
        self.abilities.get_or_init(|| Abilities::of(parameters));
    }

    pub fn abilities(&self) -> &Abilities {
        self.abilities.get_or_init(|| Abilities::of(&InitializeParams::default()))
    }

    pub fn publish(&self, uri: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        self.send(News::Diagnostics(uri, diagnostics, version));
    }

    pub fn report(&self, status: Status) {
        if self.abilities().wants_status {
            self.send(News::Status(status));
        }
    }

    pub fn show(&self, kind: MessageType, message: &str) {
        self.send(News::Shown(kind, without_links(&printable(message))));
    }

    pub fn log(&self, kind: MessageType, message: &str) {
        self.send(News::Logged(kind, printable(message)));
    }

    /// Editors ask for inlay hints again after an edit, but know of no other cause. The lens holds the
    /// verdict, so it is never left to them.
    pub fn refresh(&self, was_edited: bool) {
        let abilities = self.abilities();
        self.send(News::Refresh {
            lenses: abilities.refreshes_lenses,
            inlays: abilities.refreshes_inlays && !was_edited,
        });
    }

    fn send(&self, news: News) {
        // It fails only once the server is ending.
        let _ = self.outbox.send(news);
    }
}

async fn deliver(client: &Client, news: News) {
    match news {
        News::Diagnostics(uri, diagnostics, version) => {
            client.publish_diagnostics(uri, diagnostics, version).await
        }
        News::Status(status) => client.send_notification::<Status>(status).await,
        News::Shown(kind, message) => client.show_message(kind, message).await,
        News::Logged(kind, message) => client.log_message(kind, message).await,
        // These are requests, and nothing should wait for their answers.
        News::Refresh { lenses, inlays } => {
            let [first, second] = [client.clone(), client.clone()];
            lenses.then(|| tokio::spawn(async move { first.code_lens_refresh().await }));
            inlays.then(|| tokio::spawn(async move { second.inlay_hint_refresh().await }));
        }
    }
}

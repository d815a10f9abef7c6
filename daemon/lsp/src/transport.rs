//! Runs the service on standard input and output, and ends when the client does.
//!
//! Left alone, tower-lsp ignores `exit` until the input closes, and after that waits for every handler.

use std::{
    io,
    pin::Pin,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    task::{Context, Poll},
    time::Duration,
};

use tokio::{
    io::{AsyncRead, ReadBuf, Stdin},
    sync::Notify,
};
use tower_lsp::{ClientSocket, Server, jsonrpc::Request};
use tower_service::Service;

/// Handlers that run at once. Slow ones only wait for a worker, and must not keep out a hover.
const CONCURRENT_HANDLERS: usize = 1024;
/// Lets the answers that are ready reach a client that has closed its side.
const LAST_ANSWERS: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Ending {
    got_shutdown: AtomicBool,
    client_left: Notify,
}

/// Returns whether the client sent `shutdown` before it left.
pub async fn run<S>(service: S, socket: ClientSocket) -> bool
where
    S: Service<Request, Response = Option<tower_lsp::jsonrpc::Response>> + Send + 'static,
    S::Error: std::error::Error + Send + Sync,
    S::Future: Send,
{
    let ending = Arc::new(Ending::default());
    let input = Input { stdin: tokio::io::stdin(), ending: ending.clone() };
    let server = Server::new(input, tokio::io::stdout(), socket).concurrency_level(CONCURRENT_HANDLERS);
    let departure = async {
        ending.client_left.notified().await;
        tokio::time::sleep(LAST_ANSWERS).await;
    };
    tokio::select! {
        () = server.serve(Lifecycle { service, ending: ending.clone() }) => {}
        () = departure => {}
    }
    ending.got_shutdown.load(Relaxed)
}

struct Input {
    stdin: Stdin,
    ending: Arc<Ending>,
}

impl AsyncRead for Input {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let room = buffer.remaining();
        let outcome = Pin::new(&mut self.stdin).poll_read(context, buffer);
        if outcome.is_ready() && room > 0 && buffer.remaining() == room {
            self.ending.client_left.notify_one();
        }
        outcome
    }
}

struct Lifecycle<S> {
    service: S,
    ending: Arc<Ending>,
}

impl<S: Service<Request>> Service<Request> for Lifecycle<S> {
    type Response = S::Response;
    type Error = S::Error;
    type Future = S::Future;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.service.poll_ready(context)
    }

    fn call(&mut self, mut request: Request) -> S::Future {
        match (request.method(), request.id()) {
            ("exit", _) => self.ending.client_left.notify_one(),
            ("shutdown", Some(id)) => {
                self.ending.got_shutdown.store(true, Relaxed);
                // Eglot sends `"params": null`, which tower-lsp refuses.
                request = Request::build("shutdown").id(id.clone()).finish();
            }
            _ => {}
        }
        self.service.call(request)
    }
}

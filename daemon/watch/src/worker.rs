//! A worker's side: does one job after another, until its standard input is closed.
//!
//! A file that needs more memory than there is ends the process that works on it. In a worker, that costs the
//! watcher no other file.

use std::{
    collections::HashMap,
    ffi::OsString,
    io::{self, Write},
    panic::{AssertUnwindSafe, catch_unwind},
    path::PathBuf,
    process::exit,
    sync::mpsc,
    thread,
    time::Duration,
};

use resolint_engine::{
    Control, Engine, Error, Event, Settings, Severity,
    plugins::{PluginSources, Plugins},
    process,
    text::abridged,
};

use crate::{
    protocol::{Reply, Request, WORKER_ARGUMENT},
    work::Work,
};

/// How long a job may take to wind up once it is cancelled.
const PATIENCE: Duration = Duration::from_millis(500);

/// If this process was started as a worker of the watcher, does that job and never returns.
pub fn serve_if_asked(arguments: &[OsString]) {
    if arguments.get(1).is_none_or(|first| first != WORKER_ARGUMENT) {
        return;
    }
    process::declare_worker();
    let no_memory =
        Reply::Failed("out of memory: it needs more than the system or `ulimit` allows".to_owned());
    process::on_out_of_memory(line_of(&no_memory), String::new(), 2);
    let control = Control::default().with_observer(|event| {
        match event {
            Event::Log { severity: Severity::Error | Severity::Warning, message } => {
                send(&Reply::Warning(message.to_owned()))
            }
            // The log has one line for each file.
            Event::Printed { pass, text } => send(&Reply::Warning(format!(
                "pass `{pass}` printed: {}",
                abridged(text.split_whitespace(), " ")
            ))),
            _ => {}
        }
    });
    let (sender, requests) = mpsc::channel();
    let on_close = control.clone();
    thread::spawn(move || {
        let received = serde_json::Deserializer::from_reader(io::stdin().lock()).into_iter::<Request>();
        received.map_while(Result::ok).for_each(|request| drop(sender.send(request)));
        // The watcher wants no result any more, or has died.
        on_close.cancel();
        drop(sender);
        thread::sleep(PATIENCE);
        exit(0);
    });
    let mut plugins = HashMap::new();
    for request in requests {
        let outcome = catch_unwind(AssertUnwindSafe(|| prepare(request, &mut plugins, &control).run()));
        send(&match outcome.unwrap_or_else(|_| Err(Error::Internal("a job panicked".to_owned()))) {
            Ok(made) => Reply::Made(made),
            Err(Error::Stopped | Error::InputChanged { .. }) => Reply::Postponed,
            Err(error) => Reply::Failed(error.to_string()),
        });
    }
    drop(plugins);
    exit(0);
}

/// `loaded` keeps the plugins of each settings file from job to job.
fn prepare(request: Request, loaded: &mut HashMap<Option<PathBuf>, Plugins>, control: &Control) -> Work {
    let paths = |names: Vec<_>| names.into_iter().map(PathBuf::from).collect();
    let sources = PluginSources {
        libraries: paths(request.libraries),
        trusted_workspaces: paths(request.trusted_workspaces),
        user_plugins: true,
        ..PluginSources::default()
    };
    let folder_settings = Settings::from(request.folder_settings);
    let plugins = loaded.entry(folder_settings.folder.clone()).or_insert_with(|| Plugins::new(sources));
    plugins.refresh(&folder_settings);
    let settings = Settings::from(request.settings);
    process::keep_within_limit(&settings);
    Work {
        engine: Engine::with_plugins(settings, plugins.clone()).controlled_by(control.clone()),
        input: request.input.into(),
        formula: request.formula.map(PathBuf::from),
        target: request.target.into(),
        staging: request.staging.into(),
    }
}

fn line_of(reply: &Reply) -> String {
    serde_json::to_string(reply).unwrap_or_default() + "\n"
}

/// If the watcher is gone, the closed input ends this process.
fn send(reply: &Reply) {
    _ = io::stdout().write_all(line_of(reply).as_bytes());
}

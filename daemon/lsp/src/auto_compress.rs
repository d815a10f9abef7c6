//! Runs the watcher of `resolint watch` on the workspace while the user wants that, and tells what it does.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use resolint_engine::{
    Settings,
    paths::ChosenFormulas,
    text::{counted, grouped},
};
use resolint_watch::{Event, Fault, Options, Outcome, Report, Watcher};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{
    Diagnostic, DiagnosticSeverity, MessageType, NumberOrString, Position, Range, notification::Notification,
};

use crate::{
    file::{name_of, real},
    lock::locked,
    workspace::Workspace,
};

#[derive(Clone, Default)]
pub struct AutoCompressor {
    running: Arc<Mutex<Option<(Watcher, Setup)>>>,
}

/// All that a watcher depends on. Other settings can change while it goes on.
#[derive(PartialEq)]
struct Setup {
    folders: Vec<PathBuf>,
    settings: Settings,
    plugins: Vec<PathBuf>,
    is_trusted: bool,
    chosen_formulas: ChosenFormulas,
}

/// The parameters of `resolint/autoCompress`: what has happened since the watcher started.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Tally {
    /// The names of the files in hand.
    working: Vec<String>,
    written: usize,
    /// What the results are smaller than their inputs.
    bytes_saved: u64,
    rejected: usize,
    failed: usize,
}

impl Notification for Tally {
    type Params = Self;
    const METHOD: &'static str = "resolint/autoCompress";
}

impl AutoCompressor {
    /// Starts, restarts or stops the watcher to match the preferences. That takes a while, so a worker does it.
    pub fn follow(&self, workspace: &Arc<Workspace>) {
        let (slot, workspace) = (Arc::clone(&self.running), Arc::clone(workspace));
        tokio::task::spawn_blocking(move || {
            let mut running = locked(&slot);
            let preferences = locked(&workspace.preferences).clone();
            let setup = Setup {
                settings: workspace.own_settings(),
                folders: locked(&workspace.folders).clone(),
                plugins: preferences.plugins,
                is_trusted: preferences.workspace_trusted,
                chosen_formulas: locked(&workspace.chosen_formulas).clone(),
            };
            if preferences.auto_compress && running.as_ref().is_some_and(|(_, own)| *own == setup) {
                return;
            }
            *running = None;
            if preferences.auto_compress {
                let warn = |cause: &String| {
                    workspace.editor.show(MessageType::WARNING, &format!("No auto-compression: {cause}"))
                };
                *running = start(&workspace, &setup).inspect_err(warn).ok().map(|watcher| (watcher, setup));
            }
        });
    }

    /// Returns once no temporary file is left.
    pub async fn stop(&self) {
        let slot = Arc::clone(&self.running);
        let _ = tokio::task::spawn_blocking(move || *locked(&slot) = None).await;
    }
}

fn start(workspace: &Arc<Workspace>, setup: &Setup) -> Result<Watcher, String> {
    if setup.folders.is_empty() {
        return Err("no folder is open".to_owned());
    }
    let mut options = Options::new(setup.settings.clone(), workspace.new_plugins());
    options.chosen_formulas = setup.chosen_formulas.clone();
    let mut reporter =
        Reporter { workspace: Arc::clone(workspace), outcomes: HashMap::new(), told: Tally::default() };
    let mut working = Vec::new();
    let on_event = move |event| {
        match event {
            Event::Working(paths) => working = paths,
            Event::Ended => {
                working.clear();
                reporter.outcomes.drain().for_each(|(path, _)| reporter.workspace.set_rejection(&path, None));
            }
            event => reporter.note(event),
        }
        reporter.tell(&working);
    };
    Watcher::start(&setup.folders, options, on_event).map_err(|error| error.to_string())
}

struct Reporter {
    workspace: Arc<Workspace>,
    /// The latest of each file.
    outcomes: HashMap<PathBuf, Outcome>,
    told: Tally,
}

impl Reporter {
    /// A folder may hold thousands of proofs, so news of a single one goes only to the log.
    fn note(&mut self, event: Event) {
        let (editor, line) = (&self.workspace.editor, event.to_string());
        let Event::File(Report { path, formula, outcome, .. }) = event else {
            return if matches!(event, Event::Warning(_)) {
                editor.show(MessageType::WARNING, &line)
            } else {
                editor.log(MessageType::INFO, &line)
            };
        };
        let is_bad = matches!(outcome, Outcome::Rejected(_) | Outcome::Failed { .. });
        editor.log(if is_bad { MessageType::WARNING } else { MessageType::INFO }, &line);
        let rejection = match &outcome {
            Outcome::Rejected(fault) => Some((
                diagnostic(&path, fault),
                formula.iter().chain([&path]).map(|path| real(path)).collect(),
            )),
            _ => None,
        };
        self.workspace.set_rejection(&path, rejection);
        let is_still_written = matches!(outcome, Outcome::Skipped { .. })
            && self.outcomes.get(&path).is_some_and(Outcome::has_result);
        if !is_still_written {
            self.outcomes.insert(path, outcome);
        }
    }

    fn tell(&mut self, working: &[PathBuf]) {
        let mut tally =
            Tally { working: working.iter().map(|path| name_of(path)).collect(), ..Tally::default() };
        for outcome in self.outcomes.values() {
            tally.written += usize::from(outcome.has_result());
            match *outcome {
                Outcome::Compressed { bytes_before, bytes_after, .. }
                | Outcome::Reduced {
                    bytes_before: Some(bytes_before), bytes_after: Some(bytes_after), ..
                } => {
                    tally.bytes_saved += bytes_before.saturating_sub(bytes_after);
                }
                Outcome::Rejected(_) => tally.rejected += 1,
                Outcome::Failed { .. } => tally.failed += 1,
                _ => {}
            }
        }
        let editor = &self.workspace.editor;
        // An editor without our status bar gets one message each time that the work is done.
        if tally == self.told || !editor.capabilities().wants_status && !working.is_empty() {
            return;
        } else if editor.capabilities().wants_status {
            editor.notify::<Tally>(tally.clone());
        } else if tally != Tally::default() {
            let (files, bytes) = (counted(tally.written, "file"), counted(tally.bytes_saved, "byte"));
            let [rejected, failed] = [tally.rejected, tally.failed].map(|count| grouped(count as u64));
            let message = format!(
                "Auto-compression has written {files}, saved {bytes}, rejected {rejected} and failed on {failed}."
            );
            editor.show(MessageType::INFO, &message);
        }
        self.told = tally;
    }
}

fn diagnostic(path: &Path, Fault { code, message, file, offset, line, column }: &Fault) -> Diagnostic {
    let is_here = Path::new(file) == path;
    let place = match line {
        Some(_) if is_here => String::new(),
        Some(line) => format!(" (in {}, line {line})", name_of(file.as_ref())),
        None => format!(" (at byte {offset})"),
    };
    let [line, column] = [line, column]
        .map(|number| number.filter(|_| is_here).map_or(0, |number| number.saturating_sub(1) as u32));
    Diagnostic {
        range: Range::new(Position::new(line, column), Position::new(line, column + 1)),
        severity: Some(DiagnosticSeverity::ERROR),
        code: Some(NumberOrString::String(code.clone())),
        source: Some("resolint".to_owned()),
        message: format!("auto-compression rejected this file: {message}{place}"),
        ..Diagnostic::default()
    }
}

//! What a command prints, as text or as one JSON object, and its exit code.

use std::io::{self, IsTerminal, Write};

use resolint_analysis::{Diagnostic, Error, Event, FileRole, printable};
use resolint_plugin_api::sdk::Severity;
use serde_json::{Map, Value};

use super::{
    flags::{CommonFlags, ReportFormat},
    progress::Progress,
    render::{Files, Located},
};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Exit {
    /// Verified, or done.
    Done = 0,
    WrongInput = 1,
    /// The job could not be done.
    Failed = 2,
}

pub type Outcome = Result<Exit, Error>;

pub struct Report {
    format: ReportFormat,
    quiet: bool,
    progress: Progress,
    /// Of the JSON report.
    fields: Map<String, Value>,
    /// A result goes to standard output, so the report must not.
    stdout_is_taken: bool,
    /// Why the report could not be written.
    write_error: Option<io::Error>,
}

impl Report {
    pub fn new(flags: &CommonFlags, progress: Progress) -> Self {
        let CommonFlags { format, quiet, .. } = *flags;
        Self { format, quiet, progress, fields: Map::new(), stdout_is_taken: false, write_error: None }
    }

    /// Leaves standard output to a result, and goes on on standard error.
    pub fn yield_stdout(&mut self) -> Result<(), Error> {
        match std::mem::replace(&mut self.stdout_is_taken, true) {
            true => Err(Error::Refused("only one file can go to standard output".to_owned())),
            false => Ok(()),
        }
    }

    pub fn is_json(&self) -> bool {
        self.format == ReportFormat::Json
    }

    /// Sets a field of the JSON report.
    pub fn set(&mut self, field: &str, value: impl Into<Value>) {
        self.fields.insert(field.to_owned(), value.into());
    }

    /// Prints a part of the text report, even under `--quiet`.
    pub fn state(&mut self, text: &str) {
        if !self.is_json() {
            self.print(text);
        }
    }

    /// Prints a part of the text report.
    pub fn say(&mut self, text: &str) {
        if !self.quiet {
            self.state(text);
        }
    }

    pub fn warn(&self, message: impl ToString) {
        self.progress.follow(Event::Log { severity: Severity::Warning, message: &message.to_string() });
    }

    /// Prints a line of the report, whatever its format.
    pub fn print(&mut self, text: &str) {
        if self.stdout_is_taken {
            return self.progress.print(text);
        }
        let outcome = self.progress.suspend(|| writeln!(io::stdout(), "{text}"));
        // A reader such as `head` may leave early.
        self.write_error = self
            .write_error
            .take()
            .or(outcome.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe));
    }

    /// Shows diagnostics on standard error, or adds them to the JSON report.
    pub fn show(&mut self, diagnostics: &[Diagnostic], files: Files<'_>) -> Result<(), Error> {
        let texts = self.render(diagnostics, files, io::stderr().is_terminal())?;
        texts.iter().for_each(|text| self.progress.print(text));
        Ok(())
    }

    /// As [`Self::show`], where the diagnostics are themselves the report.
    pub fn list(&mut self, diagnostics: &[Diagnostic], files: Files<'_>) -> Result<(), Error> {
        self.render(diagnostics, files, io::stdout().is_terminal())?.iter().for_each(|text| self.print(text));
        Ok(())
    }

    fn render(
        &mut self,
        diagnostics: &[Diagnostic],
        files: Files<'_>,
        is_terminal: bool,
    ) -> Result<Vec<String>, Error> {
        let is_shown = |diagnostic: &&Diagnostic| self.is_json() || !self.quiet || diagnostic.is_error();
        let located = Located::all(diagnostics.iter().filter(is_shown).collect(), files)?;
        if !self.is_json() {
            let styled = is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
            return Ok(located.iter().map(|diagnostic| diagnostic.to_text(styled) + "\n").collect());
        }
        if let Value::Array(listed) = self.fields.entry("diagnostics").or_insert(Value::Array(Vec::new())) {
            listed.extend(located.iter().map(Located::to_json));
        }
        Ok(Vec::new())
    }

    /// A file that is no formula or proof is wrong input like any other, and so gets a diagnostic.
    fn blame_input(&mut self, error: Error) -> Outcome {
        match error {
            Error::WrongKind(wrong) if wrong.is_unsupported() => {
                let files = Files { formula: (&wrong.file, wrong.kind), proof: None };
                self.show(&[wrong.diagnostic(FileRole::Formula)], files).map(|()| Exit::WrongInput)
            }
            error => Err(error),
        }
    }

    /// Reports the error, if there is one, and prints the JSON report, if it has fields.
    pub fn finish(mut self, outcome: Outcome) -> Exit {
        self.progress.finish();
        let exit = outcome.or_else(|error| self.blame_input(error)).unwrap_or_else(|error| {
            let message = match error {
                Error::Stopped => "the time limit or an interrupt came before there was a result".to_owned(),
                error => printable(&error.to_string()),
            };
            self.progress.print(&format!("error: {message}"));
            self.set("error", message);
            Exit::Failed
        });
        if self.is_json() && !self.fields.is_empty() {
            let object = Value::Object(std::mem::take(&mut self.fields));
            self.print(&object.to_string());
        }
        self.write_error.map_or(exit, |error| {
            self.progress.print(&format!("error: cannot write to standard output: {error}"));
            Exit::Failed
        })
    }
}

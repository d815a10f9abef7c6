//! What a command prints, as text or as one JSON object, and its exit code.

use std::io::{self, IsTerminal, Write};

use resolint_engine::{
    Diagnostic, Error, Event, FileRole, Files, Kind, Located, Severity, plugins::Code, process,
    text::printable,
};
use serde_json::{Map, Value};

use super::{
    annotations::{github_command, github_error, sarif_log, sarif_result},
    failure::Failure,
    flags::{CommonFlags, ReportFormat},
    progress::Progress,
    render::{to_json, to_text},
};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Exit {
    /// Verified, or done.
    Done = 0,
    WrongInput = 1,
    /// The job could not be done.
    Failed = 2,
}

pub type Outcome = Result<Exit, Failure>;

pub struct Report {
    format: ReportFormat,
    quiet: bool,
    progress: Progress,
    /// Of the JSON report.
    fields: Map<String, Value>,
    /// Further fields, each as `"name":value`.
    serialized: Vec<String>,
    /// Of the SARIF log.
    results: Vec<Value>,
    errors: Vec<String>,
    /// A result goes to standard output, so the report must not.
    stdout_is_taken: bool,
    /// Why the report could not be written.
    write_error: Option<io::Error>,
}

impl Report {
    pub fn new(flags: &CommonFlags, progress: Progress) -> Self {
        let CommonFlags { format, quiet, .. } = *flags;
        let report = Self {
            format,
            quiet,
            progress,
            fields: Map::new(),
            serialized: Vec::new(),
            results: Vec::new(),
            errors: Vec::new(),
            stdout_is_taken: false,
            write_error: None,
        };
        report.prepare_for_lack_of_memory("");
        report
    }

    /// Words the report of a run that ends for lack of memory, since nothing can be worded then. It has the
    /// fields that are set by now, or as text the `verdict`.
    pub fn prepare_for_lack_of_memory(&self, verdict: &str) {
        const MESSAGE: &str = "out of memory: the job needs more than the system or `ulimit` allows";
        let mut fields = self.fields.clone();
        fields.insert("error".to_owned(), MESSAGE.into());
        let report = match self.format {
            ReportFormat::Json => format!("{}\n", Value::Object(fields)),
            ReportFormat::Sarif => {
                format!("{}\n", sarif_log(&[], &[], &[MESSAGE.to_owned()], Exit::Failed as u8))
            }
            _ => verdict.to_owned(),
        };
        let error = format!("error: {MESSAGE}\n");
        let (stdout, stderr) =
            if self.stdout_is_taken { (String::new(), error + &report) } else { (report, error) };
        process::on_out_of_memory(stdout, stderr, Exit::Failed as u8);
    }

    /// Leaves standard output to a result, and goes on on standard error.
    pub fn yield_stdout(&mut self) -> Result<(), Failure> {
        if std::mem::replace(&mut self.stdout_is_taken, true) {
            return Err(Failure::Usage("only one file can go to standard output".to_owned()));
        }
        self.prepare_for_lack_of_memory("");
        Ok(())
    }

    pub fn is_json(&self) -> bool {
        self.format == ReportFormat::Json
    }

    /// Sets a field of the JSON report.
    pub fn set(&mut self, field: &str, value: impl Into<Value>) {
        self.fields.insert(field.to_owned(), value.into());
    }

    /// As [`Self::set`], for a long list. Making a [`Value`] of that would take a sixth of the time of `mes`.
    pub fn set_serialized(&mut self, field: &str, value: &impl serde::Serialize) {
        self.serialized.push(format!(
            "{}:{}",
            Value::from(field),
            serde_json::to_string(value).expect("it has no map")
        ));
    }

    pub fn is_for_ci(&self) -> bool {
        self.format.is_for_ci()
    }

    /// Adds a diagnostic to the report for a CI system.
    pub fn annotate(&mut self, located: &Located<'_>) {
        match self.format {
            ReportFormat::Sarif => self.results.push(sarif_result(located)),
            _ => self.print(&github_command(located)),
        }
    }

    /// Prints a part of the text report, even under `--quiet`.
    pub fn state(&mut self, text: &str) {
        if matches!(self.format, ReportFormat::Text | ReportFormat::Github) {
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

    /// An error that does not end the command.
    pub fn complain(&self, message: &str) {
        self.progress.follow(Event::Log { severity: Severity::Error, message });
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
    pub fn show(&mut self, diagnostics: &[Diagnostic], files: &Files) -> Result<(), Error> {
        let texts = self.render(diagnostics, files, io::stderr().is_terminal())?;
        texts.iter().for_each(|text| self.progress.print(text));
        Ok(())
    }

    /// As [`Self::show`], where the diagnostics are themselves the report.
    pub fn list(&mut self, diagnostics: &[Diagnostic], files: &Files) -> Result<(), Error> {
        self.render(diagnostics, files, io::stdout().is_terminal())?.iter().for_each(|text| self.print(text));
        Ok(())
    }

    fn render(
        &mut self,
        diagnostics: &[Diagnostic],
        files: &Files,
        is_terminal: bool,
    ) -> Result<Vec<String>, Error> {
        let is_shown = |diagnostic: &&Diagnostic| {
            self.format != ReportFormat::Text || !self.quiet || diagnostic.is_error()
        };
        let located = files.locate_all(diagnostics.iter().filter(is_shown))?;
        if self.is_for_ci() {
            located.iter().for_each(|located| self.annotate(located));
            return Ok(Vec::new());
        } else if !self.is_json() {
            let styled = is_terminal
                && !anstyle_query::no_color()
                && anstyle_query::windows::enable_ansi_colors() != Some(false);
            return Ok(located.iter().map(|diagnostic| to_text(diagnostic, styled) + "\n").collect());
        }
        if let Value::Array(listed) = self.fields.entry("diagnostics").or_insert(Value::Array(Vec::new())) {
            listed.extend(located.iter().map(to_json));
        }
        Ok(Vec::new())
    }

    /// A file that is no formula or proof is wrong input like any other, and so gets a diagnostic.
    fn blame_input(&mut self, failure: Failure) -> Outcome {
        match failure {
            Failure::Engine(Error::WrongKind(wrong)) if wrong.is_unsupported() => {
                let mut diagnostic = wrong.diagnostic(FileRole::Formula);
                diagnostic.help = (wrong.kind == Kind::MODEL)
                    .then(|| "`resolint check FORMULA --model FILE` checks a model".to_owned());
                self.show(&[diagnostic], &wrong.files())?;
                Ok(Exit::WrongInput)
            }
            failure => Err(failure),
        }
    }

    /// Says why the command ends, on standard error and in the JSON report.
    pub fn fail(&mut self, reason: &str) {
        self.progress.print(&format!("error: {}", printable(reason)));
        self.set("error", printable(reason));
        self.errors.push(printable(reason));
        if self.format == ReportFormat::Github {
            self.print(&github_error(&printable(reason)));
        }
    }

    /// Reports the error, if there is one, and prints the SARIF log or the JSON report, if that has fields.
    pub fn finish(mut self, outcome: Outcome, codes: impl FnOnce() -> Vec<Code>) -> Exit {
        self.progress.finish();
        let exit = outcome.or_else(|error| self.blame_input(error)).unwrap_or_else(|error| {
            self.fail(&error.to_string());
            Exit::Failed
        });
        if self.is_json() && !self.fields.is_empty() {
            let mut object = Value::Object(std::mem::take(&mut self.fields)).to_string();
            object.pop();
            object.extend(self.serialized.iter().flat_map(|field| [",", field]).chain(["}"]));
            self.print(&object);
        } else if self.format == ReportFormat::Sarif {
            self.print(&sarif_log(&self.results, &codes(), &self.errors, exit as u8).to_string());
        }
        self.write_error.map_or(exit, |error| {
            self.progress.print(&format!("error: cannot write to standard output: {error}"));
            Exit::Failed
        })
    }
}

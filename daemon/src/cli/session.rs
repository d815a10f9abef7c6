//! What every command needs: settings, plugins, input files, and a way to report.

use std::{
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
};

use resolint_analysis::{
    CheckOptions, Control, Diagnostic, Error, Event, FormulaInput, Keep, Plugins, Settings, StreamedProof,
    VerifiedProof, check_streaming, is_same_file, printable,
};
use resolint_formats::{Expected, Kind, Numbering, OutputFile, ProofFormat, Source};
use resolint_host::Registry;
use resolint_plugin_api::{Figures, sdk::Severity};
use serde_json::{Map, Value};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::{
    flags::{CheckFlags, CommonFlags, ReportFormat},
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

/// What is left of a proof once it is checked.
pub struct Verdict {
    pub format: ProofFormat,
    pub numbering: Numbering,
    /// Of the file as it stands; `None` unless it is verified.
    pub figures: Option<Figures>,
    pub steps: Option<VerifiedProof>,
}

pub struct Session {
    pub flags: CommonFlags,
    /// Complete once [`Self::configure`] has run.
    pub settings: Settings,
    pub control: Control,
    progress: Progress,
    /// The fields of the JSON report.
    report: Map<String, Value>,
    /// A result goes to standard output, so the report must not.
    stdout_is_taken: bool,
    /// Why the report could not be written.
    write_error: Option<io::Error>,
}

fn is_standard(path: &Path) -> bool {
    ["-", "/dev/stdin", "/dev/stdout"].iter().any(|name| path == Path::new(name))
}

impl Session {
    pub fn new(flags: CommonFlags) -> Self {
        let progress = Progress::new(flags.quiet);
        let observer = progress.clone();
        Self {
            settings: flags.settings(),
            flags,
            control: Control::default().with_observer(move |event| observer.follow(event)),
            progress,
            report: Map::new(),
            stdout_is_taken: false,
            write_error: None,
        }
    }

    /// Reads the `resolint.toml` nearest to `file`, lays the flags over it, and starts the clock.
    pub fn configure(&mut self, file: &Path, flags: &[Settings]) -> Result<(), Error> {
        let folder = file.parent().filter(|_| file.is_file() && !file.starts_with("/dev"));
        let settings =
            Settings::nearest(folder.unwrap_or(Path::new(".")))?.overridden_by(&self.flags.settings());
        self.settings = flags.iter().fold(settings, Settings::overridden_by);
        self.control = self.control.clone().with_time_limit(self.settings.time_limit);
        Ok(())
    }

    /// From here on Ctrl-C winds the work up, and a second one ends the process.
    pub fn catch_interrupts(&self) {
        for signal in [SIGINT, SIGTERM] {
            // Where that fails, the signal just keeps its usual meaning.
            let _ = signal_hook::flag::register_conditional_default(signal, self.control.stop_flag());
            let _ = signal_hook::flag::register(signal, self.control.stop_flag());
        }
    }

    pub fn plugins(&self) -> Result<Registry, Error> {
        Ok(self.plugins_for(&self.settings)?.registry)
    }

    pub fn plugins_for(&self, settings: &Settings) -> Result<Plugins, Error> {
        let plugins = Plugins::discover(crate::linked::PLUGINS, &self.flags.plugin, settings)?;
        plugins.errors.iter().for_each(|error| self.warn(error));
        Ok(plugins)
    }

    /// Reads a formula without showing its diagnostics.
    pub fn read_formula(&self, path: &Path, control: &Control) -> Result<FormulaInput, Error> {
        FormulaInput::read(Source::open(path)?, self.settings.is_strict(), control)
    }

    /// Reads a formula and shows its diagnostics. Gives `None` if one is an error.
    pub fn usable_formula(&mut self, path: &Path) -> Result<Option<FormulaInput>, Error> {
        let formula = self.read_formula(path, &self.control.without_time_limit())?;
        self.show(&formula.diagnostics, Files::new(&formula, None))?;
        Ok(Some(formula).filter(|formula| !formula.has_errors()))
    }

    /// Reads and checks a proof, and shows the diagnostics of both files.
    pub fn verify_pair(
        &mut self,
        [formula, proof]: [&Path; 2],
        flags: &CheckFlags,
        keep: Keep,
        control: &Control,
    ) -> Result<(FormulaInput, Verdict), Error> {
        let proof = open_proof(formula, proof)?;
        let formula = self.read_formula(formula, control)?;
        let options = flags.applied_to(CheckOptions::new(&self.settings));
        let verdict = if let Some(streamed) = check_streaming(&formula, &proof, options, keep, control)? {
            let StreamedProof { format, numbering, figures, steps, diagnostics, .. } = streamed;
            let files = Files { proof: Some((&proof, Kind::Proof(format))), ..Files::new(&formula, None) };
            self.show(&[&formula.diagnostics[..], &diagnostics].concat(), files)?;
            Verdict { format, numbering, figures: Some(figures), steps }
        } else {
            let mut checked = resolint_analysis::check(&formula, proof, options, control)?;
            self.show(
                &[&formula.diagnostics[..], &checked.diagnostics].concat(),
                Files::new(&formula, Some(&checked)),
            )?;
            let steps = checked.take_verified();
            let figures = steps.as_ref().map(|_| checked.figures);
            Verdict { format: checked.format, numbering: checked.numbering, figures, steps }
        };
        Ok((formula, verdict))
    }

    /// Finds out before the work starts that an output cannot be written, or would replace one of `others`.
    pub fn reserve_output(&mut self, output: &Path, others: &[&Path]) -> Result<(), Error> {
        if is_standard(output) {
            return match std::mem::replace(&mut self.stdout_is_taken, true) {
                true => Err(Error::Refused("only one file can go to standard output".to_owned())),
                false => Ok(()),
            };
        }
        if output.exists() && !output.is_file() && !output.is_dir() {
            return Ok(());
        }
        if others.iter().any(|other| *other == output || is_same_file(other, output)) {
            let name = output.display();
            return Err(Error::Refused(format!(
                "{name} would be overwritten; choose another name for the output"
            )));
        }
        Ok(OutputFile::create(output).map(drop)?)
    }

    pub fn is_json(&self) -> bool {
        self.flags.format == ReportFormat::Json
    }

    /// Sets a field of the JSON report.
    pub fn set(&mut self, field: &str, value: impl Into<Value>) {
        self.report.insert(field.to_owned(), value.into());
    }

    /// Prints a part of the text report, even under `--quiet`.
    pub fn state(&mut self, text: &str) {
        if !self.is_json() {
            self.print(text);
        }
    }

    /// Prints a part of the text report.
    pub fn say(&mut self, text: &str) {
        if !self.flags.quiet {
            self.state(text);
        }
    }

    pub fn warn(&self, message: impl ToString) {
        self.control.notify(Event::Log { severity: Severity::Warning, message: &message.to_string() });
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
        let is_shown =
            |diagnostic: &&Diagnostic| self.is_json() || !self.flags.quiet || diagnostic.is_error();
        let located = Located::all(diagnostics.iter().filter(is_shown).collect(), files)?;
        if !self.is_json() {
            let styled = is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
            return Ok(located.iter().map(|diagnostic| diagnostic.to_text(styled) + "\n").collect());
        }
        if let Value::Array(listed) = self.report.entry("diagnostics").or_insert(Value::Array(Vec::new())) {
            listed.extend(located.iter().map(Located::to_json));
        }
        Ok(Vec::new())
    }

    /// Reports the error, if there is one, and prints the JSON report, if it has fields.
    pub fn finish(mut self, outcome: Outcome) -> Exit {
        self.progress.finish();
        let exit = outcome.unwrap_or_else(|error| {
            let (message, exit) = describe(&error);
            self.progress.print(&format!("error: {message}"));
            self.set("error", message);
            exit
        });
        if self.is_json() && !self.report.is_empty() {
            let report = Value::Object(std::mem::take(&mut self.report));
            self.print(&report.to_string());
        }
        self.write_error.map_or(exit, |error| {
            self.progress.print(&format!("error: cannot write to standard output: {error}"));
            Exit::Failed
        })
    }
}

pub fn open_proof(formula: &Path, proof: &Path) -> Result<Source, Error> {
    if is_standard(formula) && is_standard(proof) {
        return Err(Error::Refused("only one of formula and proof can come from standard input".to_owned()));
    }
    Ok(Source::open(proof)?)
}

pub fn ensure_replaceable(input: &Path) -> Result<(), Error> {
    if input.is_file() {
        return Ok(());
    }
    Err(Error::Refused(format!("--in-place needs a file, and {} is none", input.display())))
}

/// Where the result of a piped input goes unless `-o` says otherwise.
pub fn default_output(input: &Path, beside: PathBuf) -> Result<PathBuf, Error> {
    if !input.is_file() || is_standard(input) || input.starts_with("/dev/fd") {
        return Ok("-".into());
    }
    resolint_analysis::ensure_no_link(&beside).map(|()| beside)
}

fn describe(error: &Error) -> (String, Exit) {
    let message = printable(&error.to_string());
    match error {
        Error::WrongKind { kind: Kind::Other(_), .. } => (message, Exit::WrongInput),
        Error::WrongKind { expected: Expected::Formula, .. } => {
            (message + "; are the arguments swapped? The formula comes first, then the proof", Exit::Failed)
        }
        Error::Stopped => {
            ("the time limit or an interrupt came before there was a result".to_owned(), Exit::Failed)
        }
        _ => (message, Exit::Failed),
    }
}
